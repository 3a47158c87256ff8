"""The delays at which a real, retarded polynomial p(s, z) has a zero on the imaginary axis, exactly.

There |z| = 1, and the conjugate of p is p(-s, 1/z). So s = iω is a root of the resultant of the two, and the delays are
(2πk - arg z)/ω. As the delay passes one, the number of zeros on the right changes by the local degree of
p(iω, exp(-iφ)) as a map of (ω, φ), which is the same for every k. No sign finds a crossing: a touch is found as well.
"""

from __future__ import annotations

import itertools
import math
from fractions import Fraction
from functools import cached_property

from flint import acb, acb_poly, arb, ctx

from bezout.proofs.errors import Undecided
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
from bezout.rings.formulas.curve import Enclosure, enclose_roots
from bezout.rings.formulas.decide import dyadic, is_zero, precisions
from bezout.rings.formulas.division import common_factor, coprime_factors, trimmed
from bezout.rings.formulas.formula import ONE, ZERO, Formula, S, Z
from bezout.rings.formulas.functions import conjugate, log
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import has_real_coefficients, polynomial_roots
from bezout.rings.formulas.symbols import PI, I
from bezout.rings.pseudo.closed_forms import simple_angle
from bezout.rings.pseudo.resultants import eliminated, reflected
from bezout.rings.pseudo.squarefree import squarefree_parts
from bezout.rings.pseudo.words import ring_of

LARGEST = 500  # the degrees in s and in z of a rational factor, multiplied; the resultant has twice this degree
_LARGEST_WITH_CONSTANTS = (LARGEST, 40, 16)  # by their number: none, one, or more
_LARGEST_GCD = 300  # the degrees in z and of the frequency, multiplied


def _root_in(f: Formula, ball: acb, bits: int) -> Formula:
    """The root of a polynomial in s that lies in a small ball."""
    with working_precision(bits):
        factors = [g for g, _ in coprime_factors(f) if Enclosure(g, ONE).taylor(ball, 1)[0].contains(0)]
    roots = [root for g in factors for root in polynomial_roots(g)]
    for precision in precisions(2 * bits, 64):
        with working_precision(precision):
            roots = [root for root in roots if root.ball().overlaps(ball)]
        if len(roots) == 1:
            return roots[0]
    raise Undecided("the roots that cross the imaginary axis cannot be told apart")


def _on_axis(modulus: Formula, w: arb, bits: int) -> Formula:
    """iω, where ω² is a root of the modulus."""
    return _root_in(modulus.substitute({0: -S * S}), acb(0, w), bits)


def _fractions(x: arb) -> tuple[Fraction, Fraction]:
    low, high = (dyadic(end) for end in (x.lower(), x.upper()))
    return Fraction(int(low.p), int(low.q)), Fraction(int(high.p), int(high.q))


class Crossing:
    """±i·frequency are zeros at the delays numbered 0, 1, 2, ..., which are evenly spaced.

    At each positive one, the number of zeros on the right grows by ``jump``. That is None at a multiple root in z.
    """

    def __init__(self, p: Formula, stride: int, modulus: Formula, w: arb, z: acb, jump: int | None) -> None:
        """p is in the power z^stride, and ω² is a root of the modulus."""
        self._p, self._stride, self._modulus, self._w, self._z, self._bits = p, stride, modulus, w, z, ctx.prec
        self.frequency, self.jump = float(w), jump
        self.starts_at_zero = self._is_at(1)
        phase = arb(0) if self.starts_at_zero else -z.arg() if z.real > 0 else arb.pi() - (-z).arg()
        if not self.starts_at_zero and phase.contains(0):
            raise Undecided("a root crosses the imaginary axis at a delay too near to 0")
        self._phase = phase + 2 * arb.pi() if phase < 0 else phase
        self._first, self.period = (_fractions(x / (w * stride)) for x in (self._phase, 2 * arb.pi()))

    def bounds(self, k: int) -> tuple[Fraction, Fraction]:
        """Rationals just below and above delay k."""
        return self._first[0] + k * self.period[0], self._first[1] + k * self.period[1]

    def _is_at(self, z: int) -> bool:
        return self._z.contains(z) and is_zero(
            self._p.substitute({0: _on_axis(self._modulus, self._w, self._bits), 1: z * ONE})
        )

    def _angle(self) -> Formula:
        """Some -arg z, as 2·arctan t. Written with the real t and i alone, it is evidently real."""
        if self.starts_at_zero or self._is_at(-1):
            return ZERO if self.starts_at_zero else PI
        rows, degree = self._p.substitute({0: I * S}).split(1).items(), self._p.degree(1)
        in_t = Formula.sum(c * (1 - I * Z) ** j * (1 + I * Z) ** (degree - j) for j, c in rows)
        real, imaginary = (in_t + conjugate(in_t)).lean(), ((in_t - conjugate(in_t)) * I).lean()
        with working_precision(self._bits):
            tangent = acb((self._phase / 2).tan())
        t = _root_in(eliminated(real, imaginary, 0), tangent, self._bits)
        simple = simple_angle(1 + I * t)
        return ((log(1 - I * t) - log(1 + I * t)) * I if simple is None else -2 * I * simple).lean()

    @cached_property
    def _exact(self) -> tuple[Formula, Formula]:
        """The phase, and the time that a radian takes."""
        angle, degree = self._angle(), self._modulus.degree(0)
        inverted = Formula.sum(c * S ** (2 * (degree - k)) for k, c in self._modulus.split(0).items())
        with working_precision(64):
            turns = ((self._phase - angle.ball().real) / (2 * arb.pi())).unique_fmpz()
        with working_precision(self._bits):
            time = acb(1 / self._w)
        return angle + 2 * PI * turns, _root_in(inverted, time, self._bits) / self._stride

    def radian(self) -> Element:
        """1/frequency, exactly."""
        return ConstantField().element((self._exact[1] * self._stride).lean())

    def delay(self, k: int) -> Element:
        phase, time = self._exact
        return ConstantField().element(((phase + 2 * k * PI) * time).lean())


def _roots_at(p: Enclosure, w: arb, is_tight: bool = True) -> list[acb] | None:
    """Disjoint balls for z; None if the degree drops at s = iω, a root is multiple, or the precision is too low."""
    coefficients = [p.rows[j](acb(0, w)) if j in p.rows else acb(0) for j in range(max(p.rows) + 1)]
    if coefficients[-1].contains(0):
        return None
    try:
        tolerance = arb(2) ** (-ctx.prec * 5 // 8) if is_tight else None
        return acb_poly(coefficients).roots(tol=tolerance, maxprec=2 * ctx.prec)
    except ValueError:
        return None


def _mirrors(root: acb, roots: list[acb]) -> list[acb]:
    """The balls that may hold its reflection in the unit circle."""
    return [other for other in roots if (root.conjugate() * other).contains(1)]


def _around(w: arb) -> arb:
    return w * arb(1, arb(2) ** (-ctx.prec // 4))


def _jumps(p: Enclosure, w: arb, near: list[acb]) -> list[int] | None:
    """2 for each simple root in z that leaves the unit circle as the frequency passes ω, and -2 for one that enters."""
    span = _around(w)
    paths, ends = _roots_at(p, span, False), [_roots_at(p, end) for end in (span.lower(), span.upper())]
    jumps = []
    for z in near:
        own = [path for path in paths or () if path.overlaps(z)]
        sizes = [[abs(x) for x in roots or () if any(path.overlaps(x) for path in own)] for roots in ends]
        if len(own) != 1 or any(len(size) != 1 or size[0].contains(1) for size in sizes):
            return None
        jumps.append(2 * ((sizes[1][0] > 1) - (sizes[0][0] > 1)))
    return jumps


def _by_gcd(p: Formula, modulus: Formula, w: arb) -> list[acb] | None:
    """The roots that p shares with its reflection are closed under reflection. Those on the circle are their own."""
    s = {0: _on_axis(modulus, w, ctx.prec)}
    common = common_factor(p.substitute(s), reflected(p).substitute(s), 1).substitute({1: S})
    found = [enclose_roots(f) for f, _ in coprime_factors(common)]
    roots = [root for balls in found for root in balls or ()]
    near = [root for root in roots if abs(root).contains(1)]
    return near if None not in found and all(len(_mirrors(root, roots)) == 1 for root in near) else None


def _on_circle(p: Formula, modulus: Formula, w: arb) -> list[tuple[acb, int | None]] | None:
    """The roots in z on the unit circle, with their jumps. No other root of the resultant is `_around` ω.

    So a root that passes through the circle there does so at ω. And since some root has its mirror among the roots, a
    lone candidate is its own. The rest takes exact arithmetic.
    """
    enclosed = Enclosure(p, ONE)
    if (roots := _roots_at(enclosed, w)) is not None:
        near = [root for root in roots if abs(root).contains(1)]
        jumps = _jumps(enclosed, w, near) if near else []
        if jumps is not None and (all(jumps) or sum(bool(_mirrors(root, roots)) for root in roots) == 1):
            return list(zip(near, jumps))
    shared = _by_gcd(p, modulus, w) if 2 * modulus.degree(0) * p.degree(1) <= _LARGEST_GCD else None
    return None if shared is None else [(z, None) for z in shared]


def _frequencies(moduli: list[Formula]) -> list[tuple[Formula, arb]] | None:
    """The square roots of the positive roots of real, squarefree polynomials, if they are well apart."""
    found = []
    for modulus in moduli:
        if (roots := enclose_roots(modulus)) is None:
            return None
        for x in (x for x in roots if x.imag.contains(0) and not x.real < 0):
            if not x.real > 0 or sum(x.conjugate().overlaps(other) for other in roots) > 1:
                return None
            found.append((modulus, x.real.sqrt()))
    return None if any(_around(a).overlaps(b) for (_, a), (_, b) in itertools.permutations(found, 2)) else found


def distinct_factors(x: Element) -> list[Element]:
    """Squarefree factors of a polynomial in s and z, with its zeros. One with z has no factor in s alone."""
    return [ring_of(x).element(n) for n, _ in squarefree_parts(x._raw.numerator())]


def crossings(factor: Element, largest: int = LARGEST) -> list[Crossing]:
    """All of them, for one of the `distinct_factors` of a retarded polynomial. Its ring's own delay plays no part."""
    rows = trimmed(factor._raw.numerator(), 1).split(1)
    if not (stride := math.gcd(*rows)):
        return []
    p = Formula.sum(c * Z ** (j // stride) for j, c in rows.items()).lean()
    if p.degree(0) * p.degree(1) > min(largest, _LARGEST_WITH_CONSTANTS[min(2, len(p.symbols()))]):
        degrees = f"{p.degree(0)} in s and {p.degree(1)} in z"
        raise Undecided(
            f"a factor of the characteristic function has the degrees {degrees}: too high for exact crossings"
        )
    even = trimmed(eliminated(p, reflected(p), 1), 0).split(0)
    in_square = Formula.sum(c * (-S) ** (k // 2) for k, c in even.items())
    while is_zero(constant := in_square.split(0).get(0, ZERO)):  # ω = 0 is no crossing: z is 1 there at every delay
        in_square = (in_square - constant) / S
    moduli = [g for g, _ in coprime_factors(in_square)]
    if not all(map(has_real_coefficients, (p, *moduli))):
        raise Undecided("a factor of the characteristic function is not shown to be real")
    for precision in precisions(4096, 256):
        with working_precision(precision):
            if (frequencies := _frequencies(moduli)) is None:
                continue
            found = [(g, w, _on_circle(p, g, w)) for g, w in frequencies]
            if all(points is not None for _, _, points in found):
                return [Crossing(p, stride, g, w, z, jump) for g, w, points in found for z, jump in points or ()]
    raise Undecided("the roots that cross the imaginary axis cannot be told apart")


def at_delay(x: Element, delay: Fraction) -> Element:
    """The same polynomial in s and z, with another delay. At the delay 0, z is 1."""
    ring = ring_of(x)
    return type(ring)(delay).element(x._raw) if delay else ring.element(x._raw.substitute({1: ONE}))
