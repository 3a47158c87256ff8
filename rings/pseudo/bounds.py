"""How far the zeros in a right half plane can lie from the origin.

Write n = Σ c_i(z)·s^i, with degree N in s. In Re s ≥ a, z ranges over a disc. If c_N has no root in it, the term of
degree N outweighs the others for large s. Each root w of c_N starts a chain of zeros that tends to the line where
|z| = |w|, and the root 0 one whose real parts grow without bound (Bellman and Cooke 1963, chapter 12).
"""

from __future__ import annotations

from flint import acb, arb, fmpq

from bezout.proofs.errors import InputError
from bezout.rings.formulas.curve import Enclosure, enclose_roots
from bezout.rings.formulas.decide import dyadic, is_zero, precisions
from bezout.rings.formulas.division import coprime_factors
from bezout.rings.formulas.formula import ZERO, Formula, S
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import rounded_text
from bezout.rings.pseudo.chains import RADII, InfinitelyMany, height_at_the_edge
from bezout.rings.pseudo.winding import MAX_SEGMENTS, TOO_FAR


def _sizes(row: Formula, delay: Formula) -> dict[int, arb]:
    return {j: abs(p[0]) for j, p in Enclosure(row, delay).rows.items()}


def _is_plainly_stable(lead: Formula, delay: Formula, left: arb) -> bool:
    """Whether the constant term of a polynomial in z is twice the sum of the others in Re s ≥ left."""
    sizes, size = _sizes(lead, delay), (-left * delay.ball().real).exp()
    return bool(sizes[0] > 2 * sum((c * size**j for j, c in sizes.items() if j), arb(0)))


def _last_chain(lead: Formula, delay: Formula) -> arb | None:
    """The largest real part that a chain tends to, at the working precision."""
    balls = [enclose_roots(f) for f, _ in coprime_factors(lead.substitute({1: S}))]
    if any(roots is None for roots in balls):
        return None
    first, *others = (abs(w) for roots in balls for w in roots or ())
    for size in others:
        first = first.min(size)
    return -first.log() / delay.ball().real


def _room_on_the_left(n: Formula, delay: Formula, left: Formula, wanted: fmpq) -> fmpq | None:
    """How far, up to ``wanted``, a half plane can grow and still hold finitely many zeros; None if not at all."""
    lead = n.top(0)
    if is_zero(lead.split(1).get(0, ZERO)):
        raise InfinitelyMany("it is of advanced type, so their real parts grow without bound")
    with working_precision(128):
        if lead.degree(1) == 0 or _is_plainly_stable(lead, delay, left.ball().real - 2 * wanted):
            return wanted
    for precision in precisions(1024, 128):
        with working_precision(precision):
            if (line := _last_chain(lead, delay)) is None:
                continue
            if (gap := left.ball().real - line) < 0:
                raise InfinitelyMany(f"a chain of them tends to the line Re s = {rounded_text(acb(line))}")
            if gap > 0 and gap.rel_accuracy_bits() > 8:
                return min(wanted, dyadic(gap) / 8)
    return None


def _least_modulus(lead: Formula, delay: Formula, size: arb) -> arb:
    """A positive lower bound on a polynomial in z on the circle |z| = size, where it has no root."""
    terms = {j: p[0] * size**j for j, p in Enclosure(lead, delay).rows.items()}
    if (plain := 2 * abs(terms[0]) - sum(map(abs, terms.values()), arb(0))) > abs(terms[0]) / 8:
        return plain
    slope = sum((abs(c) * j for j, c in terms.items()), arb(0)) * arb.pi()
    least, arcs = abs(terms[0]), [(fmpq(0), fmpq(1))]  # middles and half lengths, in half turns
    for _ in range(MAX_SEGMENTS):
        if not arcs:
            return least
        middle, half = arcs.pop()
        value = abs(sum((c * acb(middle * j).exp_pi_i() for j, c in terms.items()), acb(0)))
        if value > 2 * slope * half:
            least = least.min(value - slope * half)
        else:
            arcs += [(middle - half / 2, half / 2), (middle + half / 2, half / 2)]
    raise InputError("a chain of roots lies too near to the half plane: move that to the right, or give a box")


def _radius(n: Formula, delay: Formula, left: fmpq) -> fmpq:
    """A bound on the zeros in Re s ≥ left, a half plane with no chain, by Cauchy's bound for polynomials."""
    with working_precision(256):
        size, degree = (-left * delay.ball().real).exp(), n.degree(0)
        least, bounds = _least_modulus(n.top(0), delay, size), [arb(0)] * degree
        for j, row in Enclosure(n, delay).rows.items():
            for i, c in enumerate(row.coeffs()[:degree]):
                bounds[i] += abs(c) * size**j
        for r in RADII:
            if least * r**degree > sum((c * r**i for i, c in enumerate(bounds)), arb(0)):
                return r
    raise InputError(TOO_FAR)


def rounded(x: Formula, error: fmpq) -> fmpq:
    """A rational within ``error`` of a real number."""
    for precision in precisions():
        with working_precision(precision):
            if (ball := x.ball().real).rad() < error:
                return dyadic(ball)
    raise InputError(TOO_FAR)


def reach(n: Formula, delay: Formula, left: Formula, wanted: fmpq) -> tuple[fmpq, fmpq]:
    """A bound on the real and imaginary parts of the zeros in Re s ≥ left, and the room for a contour left of that."""
    room = _room_on_the_left(n, delay, left, wanted)
    if room is not None:
        return _radius(n, delay, rounded(left, room / 8) - room), room
    height, beyond = height_at_the_edge(n, delay, left), rounded(left, wanted) + 32 * wanted
    return max(height, beyond, _radius(n, delay, beyond)), wanted
