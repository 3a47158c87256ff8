"""How finely Coq must cut a half plane, to show that a quasi-polynomial has no zeros there but some that are known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, acb_poly, arb

from bezout.proofs.coq.enclosures import Balls, precision, square
from bezout.proofs.coq.symbols import Symbols
from bezout.proofs.coq.values import Value, Z

MAX_SQUARES = 3000
_SPARE_BITS, _SPARE_DEPTH = 16, 4


@dataclass(frozen=True)
class Covering:
    """No zero lies beyond the radius, and within it the squares are halved at most ``depth`` times."""

    bits: int
    radius: int
    depth: int
    squares: int


class _Function:
    def __init__(self, balls: Balls, f: Value) -> None:
        self.delay = balls.of(balls.K.delay)
        self.terms = {k: acb_poly([balls.of(c) for c in p.coefficients()]) for k, p in f.terms(Z).items()}
        self.slopes = {k: p.derivative() - p * (self.delay * k) for k, p in self.terms.items()}

    def at(self, s: acb, of_slope: bool = False) -> acb:
        z = (-self.delay * s).exp()
        return sum((p(s) * z**k for k, p in (self.slopes if of_slope else self.terms).items()), acb(0))

    def is_settled(self, centre: acb, offset: acb, zeros: Sequence[acb]) -> bool:
        s = centre + offset
        if not self.at(s).contains(0) or not (self.at(centre) + offset * self.at(s, True)).contains(0):
            return True
        return any(not self.at(s.union(zero), True).contains(0) for zero in zeros)


def _radius(balls: Balls, f: Value, line: acb) -> int:
    z, (*lower, _) = square((-balls.of(balls.K.delay) * line).exp().real), f.coefficients()
    sizes = [
        abs(sum((balls.of(c) * z**k * 2 ** (k // 2) for k, c in x.terms(Z).items()), acb(0))).upper() for x in lower
    ]
    radius = 1
    while not (radius > -line.real and sum(x * arb(radius) ** (k - len(sizes)) for k, x in enumerate(sizes)) < 0.9):
        radius *= 2
    return radius


def covering(K: Symbols, f: Value, line: Value, zeros: Sequence[Value]) -> Covering | None:
    """For a monic f and the half plane right of the line. None if it takes too many squares."""
    for bits in (44, 160):
        with precision(bits):
            balls = Balls(K)
            function, known, edge = _Function(balls, f), list(map(balls.of, zeros)), balls.of(line)
            radius, depth, count = _radius(balls, f, edge), 0, 0
            centres, half = [edge + radius], arb(radius)
            while centres and (count := count + len(centres)) <= MAX_SQUARES and depth < bits + radius.bit_length():
                rest = [c for c in centres if not function.is_settled(c, square(half), known)]
                half, depth = half / 2, depth + 1
                centres = [c + acb(x, y) for c in rest for x in (half, -half) for y in (half, -half)]
            if not centres:
                return Covering(bits + _SPARE_BITS, radius, depth + _SPARE_DEPTH, count)
    return None
