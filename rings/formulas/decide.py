"""Deciding questions about constants. A ball may prove that a value is not zero; only an identity proves that it is."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpq, fmpz

from bezout.proofs import showing
from bezout.proofs.assumptions import Assumption, accepted_digits, assume, is_collecting
from bezout.proofs.errors import InputError, Undecided
from bezout.proofs.service import Service
from bezout.rings.element import Element
from bezout.rings.formulas.formula import SAMPLE, ZERO, Formula
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.symbols import Parameter

# A constant as an element, for messages and assumptions.
shown: Service[[Formula], Element] = Service()
# A proof from the definitions of the symbols. Writing those out takes zero tests in turn, on simpler constants.
zero_by_relations: Service[[Formula], bool | None] = Service()

_BITS_BEFORE_PROOF = 1024
MAX_BITS = 2**15
_MAX_TERMS_TO_TIDY = 2000
# Bounds on the rationals that are recognized when they are written some other way.
_DENOMINATOR_BITS, _MAGNITUDE_BITS = 150, 4096


def precisions(last: int = MAX_BITS, first: int = 64) -> Iterator[int]:
    """Precisions in bits that double up to ``last``."""
    while first < last:
        yield first
        first *= 2
    yield last


def _excludes_zero(c: Formula, first: int, last: int) -> bool:
    for precision in precisions(last, first):
        with working_precision(precision):
            if not c.ball().contains(0):
                return True
    return False


def _constant_is_zero(c: Formula) -> bool:
    if c.is_free() or _excludes_zero(c, 64, _BITS_BEFORE_PROOF):
        return not c
    verdict = zero_by_relations(c)
    if verdict is not None:
        return verdict
    digits = accepted_digits()
    last = max(MAX_BITS, 8 * (digits or 0))
    if _excludes_zero(c, 2 * _BITS_BEFORE_PROOF, last):
        return False
    if digits is not None and not c.parameters():
        with working_precision(last):
            if abs(c.ball()) < arb(10) ** -digits:
                assume(Assumption("numerical", shown(c), digits))
                return True
    text = str(c) if len(c.num) <= 20 else f"a constant of {len(c.num)} terms"
    raise Undecided(
        f"cannot decide whether {text if len(text) < 200 else text[:197] + '...'} is zero: {last} bits do not "
        "separate it from zero, and no known relation applies. Inside `with bz.numerical_evidence():` it counts as "
        "zero, and results say so",
        shown(c),
    )


def is_zero(x: Formula) -> bool:
    """Whether x is zero, identically in s, z and the parameters. Raises `Undecided` rather than guess."""
    if not x or x.scope.is_free or x.known_nonzero:
        return not x
    numerator, doubt = x.numerator(), None
    if _excludes_zero(numerator.top(0).top(1), 64, 64):
        x.known_nonzero = True
        return False
    constants = [c for part in numerator.split(0).values() for c in part.split(1).values()]
    if len(constants) > 1 and any(_excludes_zero(c, 128, 128) for c in constants):
        x.known_nonzero = True
        return False
    for c in constants:
        try:
            if not _constant_is_zero(c.lean()):
                x.known_nonzero = True
                return False
        except Undecided as error:
            doubt = error
    if doubt:
        raise doubt
    return True


def is_provably_zero(c: Formula) -> bool:
    """Whether a known relation makes the constant c zero. For tidying, where a miss does no harm."""
    if not c or c.is_free():
        return not c
    return not _excludes_zero(c.numerator(), 64, 256) and bool(zero_by_relations(c.numerator().lean()))


def tidied(x: Formula) -> Formula:
    """x, or a plain zero if known relations make it zero. A long formula is left as it is, to save time."""
    if x.is_free() or len(x.num) > _MAX_TERMS_TO_TIDY or not is_provably_zero(x.numerator().top(0).top(1)):
        return x
    return ZERO if all(is_provably_zero(c) for _, c in x.by_powers([0, 1])) else x


def assume_nonzero(x: Formula) -> None:
    """Record the conditions on parameters under which the constant x is defined and not zero."""
    if not is_collecting() or not x.parameters():
        return
    for part in (x.num, x.den):
        for factor, _ in part.factor()[1]:
            condition = x.polynomial(factor)
            if condition.parameters() and (len(factor) > 1 or condition.symbols()[0].rank != 4):  # exp is never zero
                assume(Assumption("nonzero", shown(condition.lean())))


def dyadic(value: arb) -> fmpq:
    """The midpoint of a ball, exactly."""
    mantissa, exponent = value.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def _is_modest(value: fmpq) -> bool:
    return value.q <= 2**_DENOMINATOR_BITS and abs(value) < 2**_MAGNITUDE_BITS


def _nearby_rational(x: Formula) -> fmpq | None:
    """The only rational of modest size that the constant x could be, if a ball leaves one."""
    for precision in precisions(MAX_BITS // 2, 512):
        with working_precision(precision):
            ball = x.ball()
            if not ball.imag.contains(0) or abs(ball) > arb(2) ** _MAGNITUDE_BITS:
                return None
            if not ball.is_finite() or not ball.rad() < arb(2) ** (-3 * _DENOMINATOR_BITS):
                continue
            if abs(ball) < arb(2) ** (-2 * _DENOMINATOR_BITS):
                return fmpq(0) if ball.contains(0) else None
            middle = dyadic(ball.real)
            guess = Fraction(int(middle.p), int(middle.q)).limit_denominator(2**_DENOMINATOR_BITS)
            candidate = fmpq(guess.numerator, guess.denominator)
            return candidate if ball.real.overlaps(arb(candidate)) else None
    return None


def as_rational(x: Formula) -> fmpq | None:
    """The value of x if it is plainly rational, or provably equal to a rational of modest size."""
    if x.is_free() or not x.is_constant() or x.parameters():
        return x.rational()
    candidate = _nearby_rational(x)
    return candidate if candidate is not None and is_zero(x - candidate) else None


def formula_hash(x: Formula) -> int:
    """A hash of the value at a sample point, so that equal formulas agree however they are written."""
    if (value := x.rational()) is not None:
        return hash(value)
    point: dict[Any, Formula] = {0: Formula.of(SAMPLE[0].p), 1: Formula.of(-SAMPLE[1].p)}
    point |= {symbol: Formula.of(symbol.sample()) for symbol in x.symbols() if isinstance(symbol, Parameter)}
    if not x.denominator().substitute(point):
        return 1
    x = x.substitute(point)
    value = _nearby_rational(x) if x.rational() is None else x.rational()
    if value is not None and _is_modest(value):
        return hash(value)
    return hash(complex(approximate_ball(lambda: x.ball() * acb("1.2345678901", "0.7654321098"), 120)))


def approximate_ball(enclose: Callable[[], acb], bits: int, may_be_zero: Callable[[], bool] = lambda: True) -> acb:
    """Call ``enclose`` at rising precision until ``bits`` bits are right, or the value is zero to far more bits."""
    precision = 1 << (bits + 24).bit_length()
    while True:
        with working_precision(precision):
            ball = enclose()
            if ball.is_finite() and ball.rel_accuracy_bits() >= bits:
                return ball
            if precision >= 4096 and abs(ball) < arb(2) ** (-bits - 2048) and ball.contains(0) and may_be_zero():
                return acb(0)
        if precision > max(2**21, 16 * bits):
            raise Undecided(f"{precision} bits of working precision do not give {bits} correct ones")
        precision *= 2


def to_mpmath(ball: acb, bits: int) -> Any:
    """The midpoint as an mpf, or an mpc when the ball lies off the real axis."""
    import mpmath
    from mpmath.libmp import from_man_exp

    def raw(part: arb) -> Any:
        mantissa, exponent = (fmpz(0), fmpz(0)) if part.contains(0) else part.mid().man_exp()
        return from_man_exp(int(mantissa), int(exponent), bits, "n")

    real, imaginary = raw(ball.real), raw(ball.imag)
    return mpmath.mp.make_mpf(real) if ball.imag.contains(0) else mpmath.mp.make_mpc((real, imaginary))


def bits_for(digits: int) -> int:
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= 1_000_000:
        raise InputError(f"digits must be a whole number from 1 to 1000000, not {showing.shown(digits)}")
    return int(digits * 3.33) + 8


def approximate(x: Formula, digits: int) -> Any:
    def may_be_zero() -> bool:
        try:
            return is_zero(x)
        except Undecided:
            return True

    bits = bits_for(digits)
    return to_mpmath(approximate_ball(x.ball, bits, may_be_zero), bits)
