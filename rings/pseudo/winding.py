"""The argument principle in ball arithmetic, for a polynomial in s and z on the curve z = exp(-delay·s).

A segment is halved until the function's values on it lie in a disc that excludes zero. Its argument then changes by
less than π there, so the values at the ends tell by how much.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_poly, fmpq

from bezout.proofs.errors import InputError, Undecided
from bezout.rings.formulas.curve import Enclosure
from bezout.rings.formulas.decide import dyadic
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import MAX_BITS_TO_SEPARATE, rounded_text

Point = tuple[fmpq, fmpq]

MAX_SEGMENTS = 60_000  # of one contour
TOO_FAR = "the region reaches too far for its roots to be counted: take a smaller one"
_HIGH_DEGREE = 8  # from which the leading term alone makes segments short
_LONGEST = fmpq(2**600)  # a segment, relative to the shortest: each halving takes a frame of the stack
_TERMS = 14  # of the series of an exponential
_CLEARANCE = fmpq(1, 2**14)  # how near to a zero a contour may pass, relative to the scale of its box


class Blocked(Exception):
    """A zero lies on the contour or near it, so another must be taken."""


class Box(NamedTuple):
    left: fmpq
    right: fmpq
    bottom: fmpq
    top: fmpq

    @property
    def size(self) -> fmpq:
        return max(self.right - self.left, self.top - self.bottom)

    def centre(self) -> acb:
        return acb((self.left + self.right) / 2, (self.bottom + self.top) / 2)

    def sides(self) -> Iterator[tuple[Point, Point, int]]:
        """Each side rightwards or upwards, with its sign in the counterclockwise contour."""
        left, right, bottom, top = self
        yield (left, bottom), (right, bottom), 1
        yield (right, bottom), (right, top), 1
        yield (left, top), (right, top), -1
        yield (left, bottom), (left, top), -1

    def cut(self, ratio: fmpq) -> tuple[Box, Box]:
        left, right, bottom, top = self
        if right - left > top - bottom:
            at = left + (right - left) * ratio
            return Box(left, at, bottom, top), Box(at, right, bottom, top)
        at = bottom + (top - bottom) * ratio
        return Box(left, right, bottom, at), Box(left, right, at, top)

    def clearances(self, point: acb) -> list[arb]:
        """All are positive inside."""
        return [point.real - self.left, self.right - point.real, point.imag - self.bottom, self.top - point.imag]


def _norm(p: acb_poly) -> arb:
    """A bound on the unit disc."""
    return sum(map(abs, p.coeffs()), arb(0))


class Winding:
    """Counts the zeros of one function in boxes. It remembers segments, and raises its precision as it must."""

    def __init__(self, n: Formula, delay: Formula, most_segments: int = MAX_SEGMENTS) -> None:
        self.n, self.delay, self._most_segments = n, delay, most_segments
        self._turns: dict[str, arb] = {}  # by text, since FLINT's rationals are slow to hash
        self._steps = 0
        self._set_precision(128)
        with working_precision(64):
            # The length over which the longest delay changes the function.
            self.scale = dyadic(1 / (delay.ball().real * n.degree(1)))

    def _set_precision(self, bits: int) -> None:
        self.bits = bits
        self._values: dict[str, acb] = {}
        self._series: dict[str, tuple[acb_poly, arb] | None] = {}
        with working_precision(bits):
            self.enclosure = Enclosure(self.n, self.delay)
            self._majorants = {j: arb_poly(list(map(abs, row.coeffs()))) for j, row in self.enclosure.rows.items()}

    def is_out_of_reach(self, left: fmpq) -> bool:
        """Whether a vertical line takes too many segments. They are short while the delayed terms weigh most."""
        with working_precision(128):
            s, decay = acb(left, 4 * self._most_segments * self.scale), -self.enclosure.delay.real * left
            sizes = {j: abs(row(s)) * (decay * j).exp() for j, row in self.enclosure.rows.items()}
            return bool(sum(sizes.values()) > 2 * sizes[0])

    def _value(self, point: Point) -> acb:
        """With enough correct bits."""
        while (key := str(point)) not in self._values:
            with working_precision(self.bits):
                value = self.enclosure.taylor(where := acb(*point), 1)[0]
            if value.rel_accuracy_bits() >= 48:
                self._values[key] = value
            elif self.bits < MAX_BITS_TO_SEPARATE:
                self._set_precision(2 * self.bits)
            else:
                raise Undecided(
                    f"cannot decide whether the roots near {rounded_text(where)} are one multiple root: {self.bits} "
                    "bits do not separate them, and no known relation applies"
                )
        return self._values[key]

    def _exponential(self, power: int, radius: fmpq) -> tuple[acb_poly, arb] | None:
        """The start of the series of z^power at t·radius, and a bound on the rest for |t| ≤ 1; None if it is slow."""
        if (key := f"{power} {radius}") not in self._series:
            x, terms = -self.enclosure.delay * power * radius, [acb(1)]
            for k in range(1, _TERMS + 1):
                terms.append(terms[-1] * x / k)
            self._series[key] = (acb_poly(terms[:-1]), 2 * abs(terms[-1])) if abs(x) < 3 else None
        return self._series[key]

    def _avoids_zero(self, middle: Point, radius: fmpq, leftmost: fmpq) -> bool:
        """Terms that are slight, or whose delay turns too fast, are bounded by their modulus, the others by series."""
        slight = abs(self._value(middle)) / (32 * len(self._majorants))
        with working_precision(self.bits):
            centre, delay = acb(*middle), self.enclosure.delay
            shift, total, rest = acb_poly([centre, radius]), acb_poly(0), arb(0)
            for power, row in self.enclosure.rows.items():
                largest = (-delay.real * power * leftmost).exp()
                if (size := self._majorants[power](abs(centre) + radius) * largest) < slight:
                    rest += size
                    continue
                local = row(shift)
                if power == 0:
                    total += local
                elif (series := self._exponential(power, radius)) is None:
                    rest += _norm(local) * largest
                else:
                    local *= (-delay * power * centre).exp()
                    total += local * series[0]
                    rest += _norm(local) * series[1]
            return bool(1.9 * abs(total[0]) > _norm(total) + rest)

    def _distant_turn(self, start: Point, end: Point) -> arb | None:
        """The change of argument along a segment so far out that a constant times s^N outweighs all other terms."""
        degree, lead = self.n.degree(0), self.enclosure.rows.get(0, acb_poly(0))
        with working_precision(self.bits):
            nearest = abs(acb(*(max(a, -b, fmpq(0)) for a, b in zip(start, end))))
            rate = -self.enclosure.delay.real * start[0]
            total = sum((row(nearest) * (rate * j).exp() for j, row in self._majorants.items()), arb(0))
            if not (nearest > 0 and total < 2 * abs(lead[degree]) * nearest**degree):
                return None
            first, last = (self._value(point) / (lead[degree] * acb(*point) ** degree) for point in (start, end))
            return degree * (acb(*end) / acb(*start)).arg() + last.arg() - first.arg()

    def _turn(self, start: Point, end: Point, shortest: fmpq) -> arb:
        """The change of argument along a segment that runs rightwards or upwards."""
        if (key := str((start, end))) not in self._turns:
            self._steps += 1
            middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
            radius = end[0] + end[1] - middle[0] - middle[1]
            if self._steps > self._most_segments or radius > shortest * _LONGEST:
                raise InputError(TOO_FAR)
            if self.n.degree(0) >= _HIGH_DEGREE and (distant := self._distant_turn(start, end)) is not None:
                turn = distant
            elif self._avoids_zero(middle, radius, start[0]):
                turn = (self._value(end) / self._value(start)).arg()
            elif radius < shortest:
                raise Blocked
            else:
                turn = self._turn(start, middle, shortest) + self._turn(middle, end, shortest)
            self._turns[key] = turn
        return self._turns[key]

    def count(self, box: Box) -> int:
        """The number of zeros inside, with multiplicity. None lies on the boundary, or else `Blocked` is raised."""
        shortest = min(box.right - box.left, box.top - box.bottom, self.scale) * _CLEARANCE
        self._steps = 0
        with working_precision(64):
            total = sum((self._turn(start, end, shortest) * side for start, end, side in box.sides()), arb(0))
            count = (total / (2 * arb.pi())).unique_fmpz()
        if count is None:
            raise Blocked
        return int(count)

    def count_right_of(self, left: fmpq, far: fmpq) -> int:
        """The same for a half plane, in which a real n is led by a constant times s^N beyond the modulus ``far``."""
        self._steps, degree = 0, self.n.degree(0)
        with working_precision(64):
            turn = self._turn((left, fmpq(0)), (left, far), min(far, self.scale) * _CLEARANCE)
            top = acb(left, far)
            rest = self._value((left, far)) / (self.enclosure.rows[0][degree] * top**degree)
            count = ((degree * top.arg() + rest.arg() - turn) / arb.pi()).unique_fmpz()
        if count is None:
            raise Blocked
        return int(count)
