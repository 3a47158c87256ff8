"""Where a rational polynomial p(s, z) vanishes with s on the imaginary axis and z on the unit circle, exactly.

There the conjugate of p is p(-s, 1/z). So s is a root of the resultant of the two, and z is a root of their gcd at s.
No sign is consulted: a root that only touches the axis is found like any other.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly

from bezout.proofs.errors import Undecided
from bezout.rings.element import Element
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.balls import precisions, rational_terms

_LARGEST_GCD = 300  # the degrees in z and of the number field, multiplied

# A polynomial in z, by its coefficients from the constant up.
InZ = list[fmpq_poly]


class AxisPoint(NamedTuple):
    """s = i·frequency is a root at each delay (phase + 2πk)/frequency. The frequency is positive."""

    frequency: arb
    phase: arb
    minimal_polynomial: fmpq_poly  # of s


def _in_z(terms: dict[tuple[int, int], fmpq]) -> InZ:
    n, d = map(max, zip(*terms))
    return [fmpq_poly([terms.get((i, j), 0) for i in range(n + 1)]) for j in range(d + 1)]


def _reduced(p: InZ, modulus: fmpq_poly) -> InZ:
    p = [c % modulus for c in p]
    while p and not p[-1]:
        p.pop()
    return p


def _quo_rem(a: InZ, b: InZ, modulus: fmpq_poly) -> tuple[InZ, InZ]:
    """Over the number field in which s is a root of the modulus."""
    inverse, quotient = b[-1].xgcd(modulus)[1], [fmpq_poly(0)] * len(a)
    while (shift := len(a) - len(b)) >= 0:
        quotient[shift] = c = a[-1] * inverse % modulus
        a = _reduced(a[:shift] + [x - c * y for x, y in zip(a[shift:], b)], modulus)
    return _reduced(quotient, modulus), a


def _gcd(a: InZ, b: InZ, modulus: fmpq_poly) -> InZ:
    a, b = _reduced(a, modulus), _reduced(b, modulus)
    while b:
        a, b = b, _quo_rem(a, b, modulus)[1]
    return a


def _roots_at(p: InZ, s: acb) -> list[acb] | None:
    """Disjoint balls; None if the degree drops at s, a root is multiple, or the precision is too low."""
    coefficients = [acb_poly(c)(s) for c in p]
    if coefficients[-1].contains(0):
        return None
    try:
        return acb_poly(coefficients).roots(tol=arb(2) ** (-ctx.prec // 2), maxprec=2 * ctx.prec) if p[1:] else []
    except ValueError:
        return None


def _mirrors(root: acb, roots: list[acb]) -> list[acb]:
    """The balls that may hold its reflection in the unit circle."""
    return [other for other in roots if (root.conjugate() * other).contains(1)]


def _on_circle(p: InZ, reflected: InZ, modulus: fmpq_poly, s: acb) -> list[acb] | None:
    """The roots that p shares with its reflection are closed under reflection, and there is at least one."""
    roots = _roots_at(p, s)
    if roots is not None and len(shared := [root for root in roots if _mirrors(root, roots)]) == 1:
        return shared
    if len(p) * modulus.degree() > _LARGEST_GCD:
        raise Undecided("several roots cross the axis at one frequency, whose number field is too large")
    common = _gcd(p, reflected, modulus)
    repeated = _gcd(common, [k * c for k, c in enumerate(common)][1:], modulus)
    roots = _roots_at(_quo_rem(common, repeated, modulus)[0], s)
    if roots is None:
        return None
    near = [root for root in roots if abs(root).contains(1)]
    return near if all(len(_mirrors(root, roots)) == 1 for root in near) else None


def _phase(z: acb) -> arb:
    """-arg z, on a branch whose cut is far from z."""
    return -z.arg() if z.real > 0 else arb.pi() - (-z).arg()


def _points(p: InZ, reflected: InZ, modulus: fmpq_poly, stride: int) -> list[AxisPoint]:
    """A polynomial that is irreducible and has a root on the axis, other than 0, is one in s² with a negative root."""
    in_square = fmpq_poly(modulus.coeffs()[::2])
    for precision in precisions(2**14, 256):
        with working_precision(precision):
            squares = [root.real for root, _ in in_square.complex_roots() if root.imag.is_zero() and root.real < 0]
            frequencies = [(-square).sqrt() for square in squares]
            circles = [_on_circle(p, reflected, modulus, acb(0, w)) for w in frequencies]
            if all(found is not None for found in circles):
                pairs = ((w, _phase(z)) for w, found in zip(frequencies, circles) for z in found or ())
                turns = [2 * k * arb.pi() for k in range(stride)]
                return [AxisPoint(w, (phase + turn) / stride, modulus) for w, phase in pairs for turn in turns]
    raise Undecided("the roots that cross the imaginary axis cannot be told apart")


def axis_points(factor: Element) -> list[AxisPoint]:
    """All of them, for an irreducible polynomial over QQ in which no z multiplies the highest power of s."""
    if not (d := factor.degree("z")):
        return []
    terms = rational_terms(factor)
    stride = math.gcd(*(j for _, j in terms))  # it is a polynomial in this power of z
    terms, d = {(i, j // stride): c for (i, j), c in terms.items()}, d // stride
    reflected = {(i, d - j): -c if i % 2 else c for (i, j), c in terms.items()}
    ring = fmpq_mpoly_ctx.get(("s", "z"), "lex")
    (resultant,) = _in_z(ring.from_dict(terms).resultant(ring.from_dict(reflected), "z").to_dict())
    even = (modulus for modulus, _ in resultant.factor()[1] if not any(modulus.coeffs()[1::2]))
    return [point for modulus in even for point in _points(_in_z(terms), _in_z(reflected), modulus, stride)]
