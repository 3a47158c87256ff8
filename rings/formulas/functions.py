"""exp, log, roots and conjugation on constants, with the relations that are applied as soon as a constant is made."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from flint import acb, fmpq, fmpq_poly, fmpz, fmpz_poly

from bezout.proofs.errors import InputError, Undecided
from bezout.rings import limits
from bezout.rings.formulas.decide import MAX_BITS, is_provably_zero, is_zero, precisions, shown
from bezout.rings.formulas.formula import ONE, ZERO, Formula, S
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.symbols import PI, Algebraic, Exp, I, Log, integer_coefficients, root_near

_MAX_POWER_OF_ONE_EXPONENTIAL = 64
_MAX_DEGREE_OF_NORM = 256


def _terms(x: Formula) -> Iterator[tuple[fmpq, Formula]]:
    """x as a sum of rationals times monomials over the denominator."""
    for powers, c in x.num.terms():
        yield c, Formula.fraction(x.scope.context.term(1, powers), x.den, x.scope).lean()


def is_algebraic(x: Formula) -> bool:
    return all(isinstance(symbol, Algebraic) for symbol in x.symbols())


def _small_factors(n: fmpz) -> list[tuple[fmpz, int]]:
    """A factorization that is complete unless that would take long."""
    return [(p, int(k)) for p, k in (n.factor() if n.bit_length() <= 100 else n.factor_smooth(16))]


def _rational_sqrt(x: fmpq) -> Formula:
    """A product of roots of primes and i, which are linearly disjoint."""
    root = Formula.of(fmpq(1, x.q)) * (I if x < 0 else 1)
    for prime, power in _small_factors(abs(x.p) * x.q):
        root *= prime ** (power // 2)
        if power % 2 and prime.is_square():
            root *= prime.isqrt()
        elif power % 2:
            root *= Algebraic((-int(prime), 0, 1), 1).formula()
    return root


def _rational_roots(f: fmpq_poly) -> list[Formula]:
    if f.degree() == 1:
        return [Formula.of(-f[0] / f[1])]
    if f.degree() == 2:
        radical = _rational_sqrt(f[1] ** 2 - 4 * f[0] * f[2])
        return [(radical * side - f[1]) / (2 * f[2]) for side in (1, -1)]
    coefficients = integer_coefficients(f)
    return [Algebraic(coefficients, position).formula() for position in range(f.degree())]


def algebraic_number(polynomial: fmpq_poly, enclose: Callable[[], acb]) -> Formula:
    """The root of a rational polynomial that ``enclose()`` encloses ever more tightly as the precision grows."""
    factors, precision = [f for f, _ in polynomial.factor()[1]], 64
    while len(factors) > 1:
        with working_precision(precision):
            factors = [f for f in factors if f.numer()(enclose()).contains(0)]
        precision *= 2
    if factors[0].degree() > 2:
        return root_near(integer_coefficients(factors[0]), enclose).formula()
    candidates = _rational_roots(factors[0])
    while len(candidates) > 1:
        with working_precision(precision):
            candidates = [root for root in candidates if root.ball().overlaps(enclose())]
        precision *= 2
    return candidates[0]


def _some_sqrt(x: Formula) -> Formula | None:
    """Either square root, if x is a rational times a formal square."""
    if not x:
        return ZERO
    content, factors = (x.num * x.den).factor_squarefree()
    if any(power % 2 for _, power in factors):
        return None
    square_part = math.prod((x.polynomial(f) ** (int(power) // 2) for f, power in factors), start=ONE)
    return _rational_sqrt(content) * square_part / x.denominator()


def _among_roots_of_norm(f: Formula) -> list[Formula] | None:
    """The roots of a squarefree f are among those of its rational norm, and balls rule out all the others."""
    degree = math.prod(len(x.coefficients) - 1 for x in f.symbols() if isinstance(x, Algebraic)) * f.degree(0)
    norm = f.norm() if degree <= _MAX_DEGREE_OF_NORM else ZERO
    candidates, terms = exact_roots(norm) or [], f.split(0)
    for precision in precisions():
        with working_precision(precision):
            values = (sum((c.ball() * x.ball() ** k for k, c in terms.items()), acb(0)) for x in candidates)
            candidates = [x for x, value in zip(candidates, values) if value.contains(0)]
        if len(candidates) == f.degree(0):
            return candidates
    return None


def exact_roots(f: Formula) -> list[Formula] | None:
    """The roots of a squarefree polynomial in s, if its coefficients are algebraic or its degree is at most 2."""
    rational = f.to_flint(0)
    if rational is not None:
        return [root for factor, _ in rational.factor()[1] for root in _rational_roots(factor)]
    terms = f.split(0)
    c, b, a = (terms.get(power, ZERO) for power in range(3))
    if f.degree(0) == 1:
        return [(-c / b).lean()]
    if (evident := f.evident_roots()) is not None:
        return evident
    if f.degree(0) > 2:
        return _among_roots_of_norm(f) if is_algebraic(f) else None
    discriminant = b * b - 4 * a * c
    radical = _some_sqrt(discriminant)
    if radical is None and discriminant.parameters():
        return None
    radical = sqrt(discriminant) if radical is None else radical
    return [((radical * side - b) / (2 * a)).lean() for side in (1, -1)]


def _root(x: Formula, order: int) -> Formula | None:
    """The principal root of an algebraic x, as an algebraic number."""
    if order > limits.MAX_ROOT_ORDER or not is_algebraic(x):
        return None
    norm = (1 / (S**order - x)).denominator().to_flint(0)
    return None if norm is None else algebraic_number(norm, lambda: (x.ball().log() / order).exp())


def _half_turns(turns: fmpq) -> Formula:
    """exp(iπ·turns)."""
    order = int(turns.q)
    if order in (4, 6):
        root = (1 + I) / _rational_sqrt(fmpq(2)) if order == 4 else (_rational_sqrt(fmpq(3)) + I) / 2
    else:
        root = algebraic_number(fmpq_poly(fmpz_poly.cyclotomic(2 * order)), lambda: acb(fmpq(1, order)).exp_pi_i())
    return root ** int(turns.p % (2 * order))


def split_exponent(x: Formula) -> tuple[Formula, Formula]:
    """(factor, rest) with exp(x) = factor·exp(rest), by exp(iπ) = -1 and exp(log y) = y."""
    factor, rest = ONE, ZERO
    for c, monomial in _terms(x):
        symbol = next(iter(monomial.symbols()), None)
        if monomial == I * PI and c.q <= limits.MAX_ROOT_ORDER:
            factor *= _half_turns(c)
        elif isinstance(symbol, Log) and monomial == symbol.formula() and abs(c) <= limits.MAX_DEGREE:
            whole = int(c.floor())
            part = c - whole
            root = _root(symbol.argument, int(part.q)) if part else ONE
            factor *= symbol.argument**whole * (ONE if root is None else root ** int(part.p))
            rest += monomial * part if root is None else ZERO
        else:
            rest += monomial * c
    return factor, rest


def exp(x: Formula) -> Formula:
    value, rest = split_exponent(x)
    for c, monomial in _terms(rest):
        if monomial.rests_on_roots():  # so that the value of z at a root is a symbol, and not the inverse of one
            c, monomial = -c, -monomial
        if c.q == 1 and abs(c) <= _MAX_POWER_OF_ONE_EXPONENTIAL:
            value *= Exp(monomial).formula() ** int(c)
        else:
            value *= Exp(monomial * abs(c)).formula() ** (1 if c > 0 else -1)
    return value.lean()


def log(x: Formula) -> Formula:
    """The principal logarithm."""
    if x.parameters():
        raise InputError("a logarithm or root of a parameter has no single value: name it as a parameter of its own")
    if is_zero(x):
        raise InputError("log(0) is not defined")
    if not is_real(x):
        is_imaginary = is_provably_zero(x + conjugate(x))
        return I * PI * sign(x / I) / 2 + log(x / I * sign(x / I)) if is_imaginary else Log(x).formula()
    if sign(x) < 0:
        return log(-x) + I * PI
    with working_precision(256):
        has_positive_factors = all(symbol.is_real and symbol.ball().real > 0 for symbol in x.symbols())
    if len(x.num) > 1 or len(x.den) > 1 or not has_positive_factors:
        return Log(x).formula()
    c = x.num.leading_coefficient()
    terms = [
        Log(Formula.of(prime)).formula() * (power * side)
        for whole, side in ((c.p, 1), (c.q, -1))
        for prime, power in _small_factors(whole)
    ]
    for symbol, above, below in zip(x.scope.symbols, x.num.degrees()[2:], x.den.degrees()[2:]):
        if above == below:
            continue
        if isinstance(symbol, Algebraic) and (radicand := symbol.radicand()) is not None:
            inner = log(Formula.of(radicand)) / (len(symbol.coefficients) - 1)
        else:
            inner = symbol.argument if isinstance(symbol, Exp) else Log(symbol.formula()).formula()
        terms.append(inner * (above - below))
    return Formula.sum(terms)


def sqrt(x: Formula) -> Formula:
    """The principal square root."""
    rational = x.rational()
    if rational is not None:
        return _rational_sqrt(rational) if rational else ZERO
    return ZERO if is_zero(x) else exp(log(x) / 2)


def conjugate(x: Formula) -> Formula:
    """Conjugate the coefficients. s, z and parameters stay as they are."""
    images: dict[object, Formula] = {}
    for symbol in x.symbols():
        if symbol.is_real:
            continue
        if isinstance(symbol, Algebraic) and (order := fmpz_poly(list(symbol.coefficients)).is_cyclotomic()):
            images[symbol] = symbol.formula() ** (int(order) - 1)
        elif isinstance(symbol, Algebraic):
            images[symbol] = symbol.conjugate().formula()
        elif isinstance(symbol, Exp | Log):
            images[symbol] = (exp if isinstance(symbol, Exp) else log)(conjugate(symbol.argument))
        else:
            images[symbol] = symbol.mirrored(conjugate)
    return x.substitute(images) if images else x


def is_real(x: Formula) -> bool:
    return x.is_plainly_real() or is_zero(x - conjugate(x))


def sign(x: Formula) -> int:
    """The sign of a real number."""
    if is_zero(x):
        return 0
    if not is_real(x):
        raise InputError(f"{x} is not real, so it has no sign")
    for precision in precisions(32 * MAX_BITS):
        with working_precision(precision):
            value = x.ball().real
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
    raise Undecided(f"cannot decide the sign of {x}", shown(x))


def _cosh(x: Formula) -> Formula:
    return (exp(x) + exp(-x)) / 2


def _sinh(x: Formula) -> Formula:
    return (exp(x) - exp(-x)) / 2


def _tan(x: Formula) -> Formula:
    try:
        if is_zero(_cosh(I * x)):
            raise InputError(f"tan has a pole at {x}")
    except Undecided as error:
        raise Undecided(f"cannot decide whether tan has a pole at {x}", error.constant) from None
    return _sinh(I * x) / (I * _cosh(I * x))


BY_NAME: dict[str, Callable[[Formula], Formula]] = {
    "exp": exp,
    "log": log,
    "ln": log,
    "sqrt": sqrt,
    "cosh": _cosh,
    "sinh": _sinh,
    "cos": lambda x: _cosh(I * x),
    "sin": lambda x: _sinh(I * x) / I,
    "tan": _tan,
}
