"""Questions at the roots of one monic squarefree polynomial f(s): orders of zeros, and principal parts."""

from __future__ import annotations

from collections.abc import Iterable

from bezout.rings.formulas.division import common_denominator, common_factor, coprime_factors, divide, product
from bezout.rings.formulas.formula import ONE, ZERO, Formula, S, Z
from bezout.rings.formulas.functions import exact_roots, exp
from bezout.rings.formulas.interpolation import (
    Interpolant,
    interpolate,
    is_free_of_delays,
    named_interpolant,
    would_swell,
)
from bezout.rings.formulas.symbols import Exp
from bezout.rings.pseudo.gcd import regular
from bezout.rings.pseudo.splitting import halves, linear_factors, pieces
from bezout.rings.pseudo.zeros import has_no_common_zero, is_shown_to_vanish, vanishes


def _part_at_roots(den: Formula, f: Formula) -> tuple[Formula, int]:
    """The largest factor of den whose roots are roots of f, and the least power of f that it divides."""
    part, power = ONE, 0
    while den.degree(0) > 0 and (shared := common_factor(den, f, 0)).degree(0) > 0:
        part, den, power = part * shared, divide(den, shared, 0)[0], power + 1
    return part, power


def parted(f: Formula, values: Iterable[Formula], delay: Formula) -> list[Formula]:
    """Factors of f, for the rare case that one of these analytic values is zero at some of its roots only."""
    splits = (halves(f, gcd_with_polynomial(f, x, delay)) for x in values)
    return next(filter(None, splits), None) or linear_factors(f)


def _orders(n: Formula, f: Formula, most: int, delay: Formula) -> list[tuple[Formula, int]]:
    order = 0
    while order < most and vanishes(n, f, order + 1, delay):
        order += 1
    if order == most or has_no_common_zero([n], f, delay, order + 1) or f.degree(0) == 1:
        return [(f, order)]
    return [pair for factor in pieces(f, [n], delay) for pair in _orders(n, factor, most, delay)]


def gcd_with_polynomial(g: Formula, x: Formula, delay: Formula) -> Formula:
    """The gcd in ℰ of a polynomial g(s) and x. Only the roots of g are looked at."""
    hidden = _part_at_roots(x.denominator(), g)[0]
    bound, n = (g * hidden).numerator().beside(x.numerator())
    formal = n.polynomial(n.num.gcd(bound.num))
    n, found = n / formal, []
    for f, most in coprime_factors(bound / formal):
        found += _orders(n, f, most, delay)
    return divide(formal * product(found), hidden, 0)[0].lean()


def has_no_zero(x: Formula, f: Formula, delay: Formula) -> bool:
    """Whether x, which is analytic at the roots of f, is zero at none of them."""
    return bool(x) and gcd_with_polynomial(f, x, delay).degree(0) == 0


def principal_part(a: Formula, q: Formula, f: Formula, delay: Formula, factor: Formula = ONE) -> Formula:
    """The strictly proper function of s that has the poles of factor·a/q at the roots of f, and no other.

    a lies in K(s)[z]. q is analytic and nonzero at the roots. ``factor`` is a rational function of s. It is
    multiplied in afterwards, so that no interpolant is defined in terms of another.
    """
    if not a or not factor:
        return ZERO
    own, borrowed = (_part_at_roots(x.denominator(), f)[1] for x in (a, factor))
    order = own + borrowed
    if order == 0 or not borrowed and a.symbols() and is_shown_to_vanish(a.numerator(), f, own, delay):
        return ZERO  # poles may be apparent through a relation among constants, as in (1 - e·z)/(s - 1)
    a, q, factor = (_regular(x, f, order, delay) for x in (a * f**own, q, factor * f**borrowed))
    if factor.divides_by(0):
        q, factor = q * factor.denominator(), factor.numerator()
    return (divide(_interpolant(a, q, f, order, delay) * factor, f**order, 0)[1] / f**order).lean()


def _regular(x: Formula, f: Formula, order: int, delay: Formula) -> Formula:
    """x to this order at the roots of f, with a denominator that does not vanish there."""
    if x.degree(1) > 0 and _has_plain_exponentials(f, delay):
        depth = order + _part_at_roots(x.denominator(), f)[1]
        z = Interpolant(Z, ONE, f, depth, delay).closed_form
        if z is not None:
            n, terms = ZERO, x.numerator().split(1)
            for power in range(x.degree(1), -1, -1):
                n = divide(n * z + terms.get(power, ZERO), f**depth, 0)[1]
            x = n / x.denominator()
    return regular(x, f, order, delay)


def _has_plain_exponentials(f: Formula, delay: Formula) -> bool:
    """Whether z takes values without exponentials at the roots of f, as it does at s = ±iπ. Zeros may hide there."""
    if f == S or f.degree(0) > 2 or f.parameters() or not f.symbols() and not delay.symbols():
        return False
    roots = exact_roots(f) or ()
    return not any(isinstance(x, Exp) for root in roots for x in (*root.symbols(), *exp(-delay * root).symbols()))


def _interpolant(a: Formula, q: Formula, f: Formula, order: int, delay: Formula) -> Formula:
    """a/q modulo f^order. A quotient of sums gets symbols of its own, which keeps the multipliers sparse."""
    if would_swell(a, q, f, order):
        return named_interpolant(a, q, f, order, delay)
    modulus, common = f**order, common_denominator([a, q])
    a, q = a * common, q * common
    top, bottom = (divide(x, modulus, 0)[1].lean() for x in (a, q))
    if not top:
        return ZERO
    if f == S or len(bottom.split(1)) == 1 and (f.degree(0) == 1 or len(top.split(1)) == 1):
        return interpolate([top], bottom, f, order, delay)[0]
    if is_free_of_delays(top, bottom, f, modulus):
        return interpolate([top.top(1)], bottom.top(1), f, order, delay)[0]
    if not f.symbols():
        a, q = top, bottom
    return Interpolant(a.lean(), q.lean(), f, order, delay).polynomial()
