"""The zeros that two functions share on the curve z = exp(-delay·s). They are among the roots of an eliminant."""

from __future__ import annotations

import math

from bezout.rings.formulas.division import (
    common_denominator,
    common_factor,
    coprime_factors,
    divide,
    monic,
    product,
    trimmed,
)
from bezout.rings.formulas.formula import Formula, S, Z
from bezout.rings.formulas.functions import is_algebraic
from bezout.rings.pseudo.splitting import pieces
from bezout.rings.pseudo.zeros import has_no_common_zero, vanishes

Orders = list[tuple[Formula, int]]


def eliminant(p: Formula, q: Formula) -> Formula:
    """A nonzero combination of p and q without z, once both are rid of the factor z, which has no zero.

    For polynomials in z^k, the resultant in z would be a k-th power.
    """
    rows = [{k - min(terms): c for k, c in terms.items()} for terms in (p.split(1), q.split(1))]
    if constant := [row[0] for row in reversed(rows) if len(row) == 1]:
        return constant[0]
    step = math.gcd(*rows[0], *rows[1])
    p, q = (Formula.sum(c * Z ** (k // step) for k, c in row.items()) for row in rows)
    return p.resultant(q, 1)


def _orders_in(d: Formula, f: Formula) -> Orders:
    """Factors of f, each with the order of a polynomial d(s) at its roots."""
    shared = common_factor(d, f, 0) if d.degree(0) > 0 else d
    if shared.degree(0) == 0:
        return [(f, 0)]
    rest = [(monic(divide(f, shared, 0)[0]), 0)] if shared.degree(0) < f.degree(0) else []
    return rest + [(g, k + 1) for g, k in _orders_in(divide(d, shared, 0)[0], monic(shared) if rest else f)]


def _common_order(p: Formula, q: Formula, f: Formula, known: int, most: int, delay: Formula) -> Orders:
    """How often both vanish at the roots of f, beyond the order that is known, and up to so much more."""
    for more in range(most):
        order = known + more + 1
        if has_no_common_zero([p, q], f, delay, order):
            return [(f, more)]
        if not (vanishes(p, f, order, delay) and vanishes(q, f, order, delay)):
            if f.degree(0) == 1:
                return [(f, more)]
            return [pair for g in pieces(f, [p, q], delay) for pair in _common_order(p, q, g, known, most, delay)]
    return [(f, most)]


def common_zeros(x: Formula, y: Formula, delay: Formula) -> Formula:
    """The gcd, a polynomial in s, of two elements of ℰ that share no factor in K(s)[z].

    That the numerators vanish where the denominators do needs no proof.
    """
    x, y = trimmed(x, 1).beside(trimmed(y, 1))
    d = common_denominator([x, y])
    p, q = (x * d).numerator(), (y * d).numerator()
    if not x.symbols() and not y.symbols() and is_algebraic(delay):
        content = common_factor(p, q, 1)
        p, q, order = p / content, q / content, 0
        # Any other common zero has algebraic coordinates, and exp takes an algebraic value only at 0 (Lindemann).
        while not has_no_common_zero([p, q], S, delay, order + 1):
            order += 1
        return content * S**order / d
    factors = coprime_factors(eliminant(x.numerator(), y.numerator()))
    places = ((g, known, most) for f, most in factors for g, known in _orders_in(d, f))
    return product(pair for place in places for pair in _common_order(p, q, *place, delay))
