"""Proving a constant zero, or not zero, from the definitions of its symbols.

Interpolants are written out in roots and exponentials. Terms are then gathered by their total exponent, and what
multiplies each exponential is a polynomial in the other symbols with algebraic coefficients. Whether an algebraic
number is zero is decidable.
"""

from __future__ import annotations

import math
from collections import Counter

from flint import acb, arb, fmpq_poly, fmpz_poly

from bezout.proofs.assumptions import unheard
from bezout.rings.formulas.division import divide
from bezout.rings.formulas.formula import ZERO, Formula, S
from bezout.rings.formulas.functions import is_algebraic, split_exponent
from bezout.rings.formulas.interpolation import expanded, interpolants_in
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.residues import without_linear_interpolants
from bezout.rings.formulas.root_relations import is_zero_by_equations, roots_in
from bezout.rings.formulas.symbols import Algebraic, Exp

_MAX_SEPARATION_BITS = 2**20
_MAX_EXPONENTIALS = 3000


def _is_zero_by_vieta(x: Formula, symbols: list[Algebraic]) -> bool:
    """Each further root of a polynomial solves its quotient by the factors of the roots before (Cauchy)."""
    equations: list[tuple[Algebraic, Formula]] = []
    quotients = {symbol.coefficients: Formula.from_flint(fmpq_poly(list(symbol.coefficients)), 0) for symbol in symbols}
    for symbol in symbols:
        equations.append((symbol, f := quotients[symbol.coefficients]))
        quotients[symbol.coefficients] = divide(f, S - symbol.formula(), 0)[0]
    for symbol, f in reversed(equations):
        x = divide(x.substitute({symbol: S}), f, 0)[1].substitute({0: symbol.formula()})
    return not x


def _algebraic_is_zero(x: Formula) -> bool | None:
    """Liouville: a nonzero algebraic integer with D conjugates, each at most B, is at least B^(1-D) in size."""
    if x.is_free():
        return not x
    x = x.minimal()
    if x.scope.is_field:
        return x.scope.reduced(x.num).is_zero()
    symbols = [symbol for symbol in x.scope.symbols if isinstance(symbol, Algebraic)]
    counts = Counter(symbol.coefficients for symbol in symbols)
    conjugates = math.prod(math.perm(len(polynomial) - 1, count) for polynomial, count in counts.items())
    coefficients = fmpq_poly(x.num.coeffs())
    height = coefficients.numer().height_bits() + len(x.num).bit_length()
    for symbol, degree in zip(symbols, x.num.degrees()[2:]):
        height += int(degree) * (fmpz_poly(list(symbol.coefficients)).height_bits() + 1)
    bits = conjugates * int(height)
    for precision in (256, 2 * bits + 256):
        if precision > 256 and len(counts) < len(symbols) and _is_zero_by_vieta(x, symbols):
            return True
        if precision > _MAX_SEPARATION_BITS:
            return None
        with working_precision(precision):
            ball = x.ball() * coefficients.denom()
            if not ball.contains(0):
                return False
            if abs(ball) < arb(2) ** -bits:
                return True
    return None


def _coefficientwise_zero(x: Formula) -> bool | None:
    """Whether x is zero as a polynomial in its transcendental symbols."""
    x = x.numerator()
    others = [symbol for symbol in x.symbols() if not isinstance(symbol, Algebraic)]
    verdict: bool | None = True
    for _, c in x.by_powers([0, 1, *others]):
        outcome = _algebraic_is_zero(c)
        if outcome is False:
            return False
        verdict = verdict and outcome
    return verdict


def is_algebraically_zero(x: Formula) -> bool:
    """Whether x is zero formally, or by relations among its algebraic numbers alone."""
    return x.scope.reduced(x.num).is_zero() if x.scope.is_field else bool(_coefficientwise_zero(x))


def _same_exponent(first: Formula, second: Formula) -> bool | None:
    difference = (first - second).numerator()
    if roots_in(difference) or any(isinstance(symbol, Exp) for symbol in difference.symbols()):
        return zero_by_relations(difference)
    return _coefficientwise_zero(difference)


def _gathered(exponents: list[Formula]) -> tuple[Formula, Formula]:
    """`split_exponent` of a sum. Fractions come last, since their denominator would hide a logarithm or iπ."""
    factor, rest = split_exponent(Formula.sum(x for x in exponents if x.den.is_one()))
    if fractions := [x for x in exponents if not x.den.is_one()]:
        more, rest = split_exponent(Formula.sum([rest, *fractions]))
        factor *= more
    return factor, rest


def zero_by_relations(c: Formula) -> bool | None:
    """True or False when that is proved, and None otherwise."""
    with unheard():
        while interpolants_in(c) and (simpler := without_linear_interpolants(c)) is not None:
            c = simpler
        written_out = expanded(c)
        if written_out is not None and is_zero_by_equations(written_out.numerator()):
            return True
    x = (c if written_out is None else written_out).numerator()  # interpolants that stay count as indeterminates
    exponentials = [symbol for symbol in x.symbols() if isinstance(symbol, Exp)]
    if written_out is None and not exponentials:
        return None
    terms = list(x.by_powers(exponentials))
    if len(terms) > _MAX_EXPONENTIALS:
        return None

    exponents: list[Formula] = []
    balls: list[acb] = []
    factors, distinct = [], True
    for powers, coefficient in terms:
        factor, rest = _gathered([symbol.argument * power for symbol, power in zip(exponentials, powers) if power])
        with working_precision(128):
            ball = rest.ball()
        for place, other in enumerate(balls):
            if ball.overlaps(other):
                same = _same_exponent(rest, exponents[place])
                if same:
                    break
                distinct = distinct and same is False
        else:
            place = len(exponents)
            exponents.append(rest)
            balls.append(ball)
            factors.append(ZERO)
        factors[place] += coefficient * factor

    outcomes = [_coefficientwise_zero(factor) for factor in factors]
    if all(outcome or exponentials and is_zero_by_equations(c.numerator()) for outcome, c in zip(outcomes, factors)):
        return True
    left = [i for i, outcome in enumerate(outcomes) if not outcome]
    if False not in outcomes or not distinct:
        return None
    if all(is_algebraic(exponents[i]) and is_algebraic(factors[i]) for i in left):
        return False  # Lindemann and Weierstrass
    if len(left) == 1 and all(symbol.is_free or symbol.relation is not None for symbol in factors[left[0]].symbols()):
        return False  # π is transcendental
    return None
