"""Gcds and Bézout identities in ℰ (Loiseau 2001, Theorem 1).

ℰ lies in the principal ideal domain K(s)[z]. A Bézout identity is found there, and then its poles are repaired.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator

from flint import fmpq

from bezout.proofs.errors import Undecided
from bezout.rings.formulas.conjugates import lowest_terms, pole_factors
from bezout.rings.formulas.decide import assume_nonzero, is_zero, tidied
from bezout.rings.formulas.division import (
    as_polynomial,
    as_written_in,
    common_denominator,
    common_factor,
    coprime_factors,
    divide,
    euclid,
    is_formal_multiple,
    leading_constant,
    trimmed,
)
from bezout.rings.formulas.formula import ONE, ZERO, Formula, Z
from bezout.rings.formulas.functions import is_algebraic
from bezout.rings.formulas.interpolation import (
    interpolate,
    inverse_modulo,
    is_free_of_delays,
    named_interpolant,
    would_swell,
)
from bezout.rings.pseudo.common_zeros import common_zeros, eliminant
from bezout.rings.pseudo.resultants import eliminated_combination
from bezout.rings.pseudo.zeros import has_no_common_zero, is_shown_to_vanish

# Values for a constant that need only avoid an unlucky few, simplest first.
MULTIPLIERS = (0, *(k * side for k in range(1, 20) for side in (1, -1)), *(fmpq(1, k) for k in (2, 3, 101, 10007)))
_MAX_TERMS_TO_INVERT = 6


def _has_costly_conjugates(y: Formula) -> bool:
    """Whether long division in z is better than x/y, which multiplies both by all the conjugates of y."""
    return y.degree(1) > 0 and y.has_algebraic_numbers() and not y.divides_by(1)


def quotient_if_any(x: Formula, y: Formula) -> Formula | None:
    """x/y with a denominator free of z, or None if y does not divide x in K(s)[z]. Both lie in that ring."""
    if not _has_costly_conjugates(y) or y.parameters():
        return as_polynomial(x / y, 1)
    whole, rest = divide(x, y, 1)
    return whole if is_zero(rest) else None


def quotient(x: Formula, y: Formula) -> Formula:
    """x/y with a denominator free of z, when y is known to divide x in K(s)[z]."""
    if y.parameters():
        assume_nonzero(leading_constant(y))
    if _has_costly_conjugates(y) and not x.divides_by(1):
        return divide(x, y, 1)[0]
    ratio = x / y
    return divide(ratio.numerator(), ratio.denominator(), 1)[0] if ratio.divides_by(1) else ratio


def gcd(x: Formula, y: Formula, delay: Formula) -> Formula:
    """A gcd of nonzero elements: their common factor as polynomials, times their other common zeros."""
    factor = common_factor(x.numerator(), y.numerator(), 1)
    if factor.degree(1) == 0:
        return common_zeros(x, y, delay).lean()
    d = common_denominator([x, y])
    if not factor.has_only_parameters():  # clearing algebraic numbers from a denominator may have left a content in s
        parts = (c for c in factor.split(1).values() if not is_zero(c))
        factor = divide(factor, functools.reduce(lambda a, b: common_factor(a, b, 0), parts), 0)[0]
    p, q = quotient(x * d, factor), quotient(y * d, factor)
    scale = common_denominator([p, q])
    return (factor * common_zeros(p * scale, q * scale, delay) / (d * scale)).lean()


def _identity_with_poles(x: Formula, y: Formula) -> tuple[Formula, Formula]:
    """a and b in K(s)[z] of least degree with a*x + b*y = 1."""
    x, y = trimmed(x, 1), trimmed(y, 1)
    if min(x.degree(1), y.degree(1)) == 0:
        return (ZERO, quotient(ONE, y)) if y.degree(1) == 0 else (quotient(ONE, x), ZERO)
    if len(y.split(1)) == 1:  # a pure delay: invert x as a power series, which keeps long delays sparse
        length, lowest = y.degree(1), x.split(1).get(0, ONE)
        assume_nonzero(leading_constant(lowest))
        a, term, ratio = ZERO, ONE / lowest, 1 - x / lowest
        while term := divide(term, Z**length, 1)[1]:
            a, term = a + term, term * ratio
        return a, quotient(1 - a * x, y)
    if len(x.split(1)) == 1:
        return _identity_with_poles(y, x)[::-1]
    if x.parameters() or y.parameters() or not (x.symbols() or y.symbols()):
        return euclid(x, y, 1)[1:]
    (p, *below_x), (q, *below_y) = (lowest_terms(w, w.denominator()) for w in (x, y))
    r, a, b = eliminated_combination(p, q)
    return a * math.prod(below_x) / r, b * math.prod(below_y) / r


def is_regular(x: Formula, f: Formula) -> bool:
    """Whether the denominator has no root in common with f."""
    return not x.divides_by(0) or common_factor(x.denominator(), f, 0).degree(0) == 0


def regular(x: Formula, f: Formula, order: int, delay: Formula) -> Formula:
    """A formula that agrees with x to this order at the roots of f, with a denominator that does not vanish there.

    x is analytic at these roots, but may be written as 0/0.
    """
    if is_regular(x, f):
        return x
    num, den, far = lowest_terms(x, f)
    shared, depth = ONE, order
    while (more := common_factor(den, f, 0)).degree(0) > 0:
        shared, den, depth = shared * more, divide(den, more, 0)[0], depth + 1
    if depth > order:
        num = divide(interpolate([num], ONE, f, depth, delay)[0], shared, 0)[0]
    if den.degree(0) == 0 or not den.has_algebraic_numbers():
        return num / (den * far)
    # Dividing would clear the algebraic numbers from den, and its conjugates may vanish at the roots of f again.
    return divide(num * interpolate([ONE], den, f, order, delay)[0], f**order, 0)[1] / far


def _suspected_poles(x: Formula, y: Formula) -> list[Formula]:
    """The factors of the eliminant, where the conjugates of transcendental ones would be costly to tell from them."""
    both = [trimmed(n, 1).numerator() for n in (x, y)]
    if x.parameters() or y.parameters() or all(map(is_algebraic, both)):
        return []
    return [f for f, _ in coprime_factors(eliminant(*both))] if any(n.has_algebraic_numbers() for n in both) else []


def _quotient_without_delays(a: Formula, q: Formula, f: Formula) -> Formula | None:
    """a/q modulo a short f that divides the leading coefficient of q in z, if it is free of z.

    It is so where two elements meet only at z = ∞, as the cofactors of one identity do. The pole then cancels formally.
    """
    if len(f.num) > _MAX_TERMS_TO_INVERT or not is_formal_multiple(q.top(1), f) or not is_regular(a, f):
        return None
    a, q = (divide(x, f, 0)[1] for x in (a.numerator() * q.denominator(), q.numerator() * a.denominator()))
    if not is_free_of_delays(a, q, f, f):
        return None
    return divide(a.top(1) * inverse_modulo(q.top(1), f), f, 0)[1]


def _repair(a: Formula, b: Formula, x: Formula, y: Formula, f: Formula, order: int, delay: Formula) -> Formula:
    """The part of t that has its poles at the roots of f. An element that is written as 0/0 there comes last."""
    near = functools.cache(lambda side: regular((x, y)[side], f, order, delay))

    def weight(side: int) -> tuple[bool, int]:
        w = (x, y)[side]
        return not is_regular(w, f), len(w.split(1))

    def choices() -> Iterator[tuple[Formula, Formula]]:
        yield from (((b, -a)[side], near(side)) for side in sorted((0, 1), key=weight))
        yield from ((b * k - a, near(1) + near(0) * k) for k in MULTIPLIERS[1:])

    for top, bottom in choices():
        if has_no_common_zero([bottom.numerator()], f, delay):
            if would_swell(top, bottom, f, order):
                if order == 1 and (h := _quotient_without_delays(top * f, bottom, f)) is not None:
                    return h / f
                below = as_written_in(top.denominator(), f) ** order
                top = regular(top * below, f, order, delay)
                is_apparent = is_shown_to_vanish(top.numerator(), f, order, delay)
                return ZERO if is_apparent else named_interpolant(top, bottom, f, order, delay) / below
            return interpolate([regular(top * f**order, f, order, delay)], bottom, f, order, delay)[0] / f**order
    raise Undecided(f"cannot show that two coprime elements stay apart at the roots of {f}")


def cofactors(x: Formula, y: Formula, delay: Formula) -> tuple[Formula, Formula]:
    """u and v in ℰ with u*x + v*y = 1, for coprime nonzero x and y.

    With a*x + b*y = 1, every (a + t*y, b - t*x) is a solution too. Where y + k*x does not vanish, both are analytic
    if t has the principal part of (k*b - a)/(y + k*x).
    """
    a, b = _identity_with_poles(x, y)
    poles = pole_factors([a, b], beside=[x, y], suspects=_suspected_poles(x, y))
    t = Formula.sum(_repair(a, b, x, y, f, order, delay) for f, order in poles)
    u, v = (a + t * y).lean(), (b - t * x).lean()
    return (tidied(u), tidied(v)) if x.has_algebraic_numbers() or y.has_algebraic_numbers() else (u, v)
