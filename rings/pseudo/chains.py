"""Chains of zeros that tend to the boundary of a half plane, Re s = a. They may keep to either side of it.

With u = 1/(s - a), a simple root w of the leading coefficient continues to a root w·exp(g(u)) of n in z. Far zeros
near w solve delay·Re(s - a) + Re g(u) = 0, and the left side grows with Re s. So they lie left of the line exactly if
Re g is positive at both its ends. The first term of g's series that is not imaginary on the line decides that.
"""

from __future__ import annotations

import itertools
import math

from flint import arb, fmpq

from bezout.proofs.errors import InputError, Undecided
from bezout.rings.constants.regions import Zero
from bezout.rings.formulas.curve import Enclosure, series_quotient
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.division import coprime_factors, divide, leading_constant
from bezout.rings.formulas.formula import ZERO, Formula, S, Z
from bezout.rings.formulas.functions import conjugate, exp, sign
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import polynomial_roots
from bezout.rings.formulas.symbols import I
from bezout.rings.pseudo.winding import TOO_FAR

_TERMS = 8  # of g
RADII = [fmpq(2) ** (k // 2) * fmpq(2 + k % 2, 2) for k in range(-128, 800)]


class InfinitelyMany(InputError):
    """The message says why the zeros are infinitely many."""


def _series(G: Formula, w: Formula) -> list[Formula]:
    """The coefficients of g from the first power on, where G(u, w·exp(g)) = 0 and s stands for u."""
    slope, z = G.derivative(1).substitute({0: ZERO, 1: w}), w
    for k in range(1, _TERMS + 1):
        value, rows = ZERO, G.split(1)
        for j in range(G.degree(1), -1, -1):
            value = divide(value * z + rows.get(j, ZERO), S ** (k + 1), 0)[1]
        z -= value.split(0).get(k, ZERO) / slope * S**k
    terms = [z.split(0).get(k, ZERO) for k in range(_TERMS + 1)]
    return [c / k for k, c in enumerate(series_quotient([c * k for k, c in enumerate(terms)][1:], terms), 1)]


def _deciding_terms(n: Formula, G: Formula, w: Formula, left: Formula, size: Formula) -> list[Formula]:
    """The series of Re g on the line in powers of 1/Im s, if its first term shows the chain to lie on the left."""
    turned = [c * (-I) ** k for k, c in enumerate(_series(G, w), 1)]
    terms = [ZERO, *((c + conjugate(c)) / 2 for c in turned)]
    first = next((k for k, c in enumerate(terms) if not is_zero(c)), None)
    if first is None:
        mirror = conjugate(n).substitute({0: 2 * left - S, 1: size**2 / Z}).numerator()
        if is_zero(divide(mirror, n, 1)[1]):
            raise InfinitelyMany("a chain of them lies on the boundary")
        raise Undecided(f"cannot decide on which side of Re s = {left} a chain of roots lies: give a box")
    if first % 2 or sign(terms[first]) < 0:
        raise InfinitelyMany("a chain of them tends to the boundary from within")
    return [ZERO] * first + terms[first:]


def _analytic_radius(G: Formula, delay: Formula, on: list[Zero], outside: list[Zero], size: arb) -> fmpq:
    """An R such that, for |u| ≤ 1/R, every root of G in |z| ≤ size continues a root w on the circle, with |g| < 1.

    By Rouché's theorem, on discs of radius η ≤ size/2 that keep the roots of the leading coefficient apart.
    """
    balls = [(w.ball(), k) for w, k in on + outside]
    gaps = [abs(a - b) for (a, _), (b, _) in itertools.combinations(balls, 2)]
    eta = min(gap.lower() for gap in (size, *gaps, *(abs(w.ball()) - size for w, _ in outside))) / 2
    products = (math.prod((eta.max(abs(a - b) / 2) ** k for b, k in balls), start=arb(1)) for a, _ in balls)
    least = abs(leading_constant(G.substitute({0: ZERO})).ball()) * min(p.lower() for p in products)
    rows = Enclosure(G, delay).rows
    sizes = [(i, abs(c) * (size + eta) ** j) for j, row in rows.items() for i, c in enumerate(row.coeffs()) if i]
    for R in RADII:
        if eta > 0 and sum((c / R**i for i, c in sizes), arb(0)) < least:
            return R
    raise InputError(TOO_FAR)


def height_at_the_edge(n: Formula, delay: Formula, left: Formula) -> fmpq:
    """A bound on |Im s| for the zeros in Re s ≥ left, where chains may tend to the boundary."""
    size = exp(-delay * left)
    roots = [(w, k) for f, k in coprime_factors(n.top(0).substitute({1: S})) for w in polynomial_roots(f)]
    sides = [sign(w * conjugate(w) - size**2) for w, _ in roots]
    if min(sides) < 0:
        raise InfinitelyMany("a chain of them tends to a line just right of the boundary")
    critical = [root for root, side in zip(roots, sides) if side == 0]
    outside = [root for root, side in zip(roots, sides) if side > 0]
    G = (n.substitute({0: left + 1 / S}) * S ** n.degree(0)).lean()
    series = [_deciding_terms(n, G, w, left, size) for w, order in critical if order == 1]
    if len(series) < len(critical) or not critical:
        raise Undecided(f"cannot decide on which side of Re s = {left} some chains of roots lie: give a box")
    with working_precision(256):
        inner = _analytic_radius(G, delay, critical, outside, size.ball().real)

        def is_positive(terms: list[Formula], R: fmpq) -> bool:
            """Cauchy's estimate bounds the terms that are not listed."""
            first, *others = (abs(c.ball()) / R**k for k, c in enumerate(terms) if c)
            return bool(first > sum(others, arb(2 * (inner / R) ** (_TERMS + 1))))

        for R in RADII:
            if 2 * inner <= R and delay.ball().real > 2 * inner / R**2 and all(is_positive(g, R) for g in series):
                return R
    raise InputError(TOO_FAR)
