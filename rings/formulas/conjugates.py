"""Lowest terms over a number field.

A formula clears algebraic numbers out of its denominator, so 1/(s - √2) is written (s + √2)/(s² - 2). The conjugate
roots that this brings in are no poles. Whatever works at the poles of a formula first takes them out again here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from bezout.proofs.assumptions import unheard
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.division import (
    common_denominator,
    common_factor,
    coprime_base,
    coprime_factors,
    divide,
    formal_factors,
    monic,
    seem_coprime,
    shared_with_coefficients,
)
from bezout.rings.formulas.formula import ONE, Formula
from bezout.rings.formulas.functions import is_algebraic


def _cancelling(x: Formula, d: Formula, suspects: Sequence[Formula]) -> Formula:
    """What a factor d of the denominator shares with the numerator.

    With transcendental constants Euclid's algorithm swells, so suspected poles are first tried by division.
    """
    if d.degree(0) == 0 or d.parameters() or not x.has_algebraic_numbers():
        return ONE
    if not is_algebraic(d) and not x.parameters() and seem_coprime(x.numerator(), d, 0):
        return ONE
    with unheard():
        if not is_algebraic(d):
            rest = d
            for f in suspects:
                rest = divide(rest, f ** _multiplicity(f, rest), 0)[0]
            if 0 < rest.degree(0) < d.degree(0) and is_zero(divide(x.numerator(), rest, 0)[1]):
                return monic(rest)
        return shared_with_coefficients(d.lean(), x.numerator())


def lowest_terms(x: Formula, f: Formula) -> tuple[Formula, Formula, Formula]:
    """(n, near, far) with x = n/(near·far). far has no root of f, and is free of algebraic numbers."""
    n, den = x.numerator(), x.denominator()
    if not x.has_algebraic_numbers():
        return n, den, ONE
    near, far = ONE, den
    for part, power in formal_factors(den):
        factor = den.polynomial(part)
        if factor.has_algebraic_numbers() or factor.degree(0) > 0 and common_factor(factor, f, 0).degree(0) > 0:
            d = den.polynomial(part**power)
            shared = _cancelling(x, d, [f])
            n, near, far = divide(n, shared, 0)[0], near * divide(d, shared, 0)[0], far.polynomial(far.num / d.num)
    return n.numerator(), (near * n.denominator()).lean(), far


def _true_denominators(values: Iterable[Formula], power: Formula, suspects: Sequence[Formula]) -> list[Formula]:
    """For the values that have poles among the roots of a polynomial, the factor of it that they need."""
    written = ((x, common_factor(x.denominator(), power, 0)) for x in values if x.divides_by(0))
    needed = (divide(d, _cancelling(x, d, suspects), 0)[0] for x, d in written)
    return list(dict.fromkeys(monic(d) for d in needed if d.degree(0) > 0))


def _multiplicity(f: Formula, d: Formula) -> int:
    quotient, remainder = divide(d, f, 0)
    return 1 + _multiplicity(f, quotient) if is_zero(remainder) else 0


def pole_factors(
    values: Sequence[Formula], beside: Sequence[Formula] = (), suspects: Sequence[Formula] = ()
) -> list[tuple[Formula, int]]:
    """The `coprime_factors` of the least common denominator over the number field of the values.

    The denominators of the formulas ``beside`` them vanish at all the roots of a factor, or at none. ``suspects`` are
    polynomials that are likely to be among the factors, and only save time.
    """
    factors = coprime_factors(common_denominator(values))
    if not any(x.has_algebraic_numbers() for x in (*values, *beside)):
        return factors
    found = []
    for f, order in factors:
        if f.degree(0) == 1 or f.parameters():
            found.append((f, order))
            continue
        own, others = (_true_denominators(group, f**order, suspects) for group in (values, beside))
        parts = dict.fromkeys(part for d in own + others for part, _ in coprime_factors(d))
        for piece, _ in coprime_base([(part, 1) for part in parts]):
            found.append((piece.lean(), max((_multiplicity(piece, d) for d in own), default=0)))
    return [(f, order) for f, order in found if order]
