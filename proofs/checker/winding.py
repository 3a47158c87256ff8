"""How many zeros f(s) = n(s, exp(-delay·s)) has right of a vertical line, or in a box, by the argument principle.

The line is moved to the imaginary axis, where |z| = 1. Far from 0 in the right half plane, f is near its leading term.
The rest of the axis is cut into segments, on each of which f stays within a quarter turn of one Gaussian integer.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from operator import mul

from . import intervals
from .constants import S, Z
from .errors import Unsettled
from .intervals import PRECISIONS, Ball, Imprecise
from .values import Value

Rows = dict[int, list[Ball]]  # by the power of z, the coefficients in s
Direction = tuple[int, int]

_MAX_ORDER, _MAX_WORK = 100, 2 * 10**7  # the second is of segments and terms, multiplied
_AXES = [(1, 0), (0, 1), (-1, 0), (0, -1)]


class _Vector:
    """Balls with one exponent, so that a sum of products takes integers alone. ``size`` bounds the moduli."""

    def __init__(self, balls: list[Ball]) -> None:
        self.bits = balls[0].bits
        self.exponent = low = min((x.exponent for x in balls if x.re or x.im or x.radius), default=0)
        parts = ([part and part << x.exponent - low for part in (x.re, x.im, x.radius, x._size())] for x in balls)
        self.re, self.im, self.radius, centres = zip(*parts)
        self.size, self.is_real = [a + b for a, b in zip(centres, self.radius)], not any(self.im)

    def dot(self, other: _Vector) -> Ball:
        re, im = sum(map(mul, self.re, other.re)), sum(map(mul, self.re, other.im))
        if not self.is_real:
            re, im = re - sum(map(mul, self.im, other.im)), im + sum(map(mul, self.im, other.re))
        radius = sum(map(mul, self.size, other.radius)) + sum(map(mul, self.radius, other.size))
        return Ball(self.bits, re, im, radius, self.exponent + other.exponent, False)

    def bound(self, other: _Vector) -> Ball:
        """At least the sum of the products of the moduli."""
        return Ball(self.bits, sum(map(mul, self.size, other.size)), 0, 0, self.exponent + other.exponent)


class _Series:
    """The derivatives of Σ rows[j](s)·z^j over factorials, each as a vector of coefficients."""

    def __init__(self, rows: Rows, delay: Ball) -> None:
        self._rows, self._delay, self._found = rows, delay, list[_Vector]()

    def _derivative(self, j: int, row: list[Ball]) -> list[Ball]:
        rate = self._delay * -j
        return [c * rate + above * (i + 1) for i, (c, above) in enumerate(zip(row, [*row[1:], row[0] * 0]))]

    def __getitem__(self, order: int) -> _Vector:
        while (k := len(self._found)) <= order:
            if k:
                self._rows = {j: [c / k for c in self._derivative(j, row)] for j, row in self._rows.items()}
            self._found.append(_Vector([c for row in self._rows.values() for c in row]))
        return self._found[order]


def _powers(x: Ball, count: int) -> list[Ball]:
    return list(itertools.accumulate([x] * (count - 1), mul, initial=Ball(x.bits, 1)))


def _direction(parts: list[_Series], monomials: _Vector, largest: _Vector, radius: Ball) -> Direction | None:
    """A number w such that, on a segment, |first part - w| and the moduli of the other parts add up to less than |w|.

    This is Taylor's formula with the remainder bounded by the next derivative, whose monomials are at most ``largest``.
    """
    value = parts[0][0].dot(monomials)
    w, power = value.centre(value.bits), radius**0
    room = abs(w) - abs(value - w)
    for k in range(_MAX_ORDER):
        for part in parts[not k :]:
            room -= abs(part[k].dot(monomials)) * power
        if not room.is_positive():
            break
        power *= radius
        if (room - sum((part[k + 1].bound(largest) for part in parts), radius * 0) * power).is_positive():
            return w.re, w.im
    return None


def _directions(rows: Rows, delay: Ball, start: int, end: int) -> Iterator[Direction]:
    """Those of consecutive segments from i·start to at least i·end. Where rows[0] outweighs the rest, they are long."""
    bits, length, terms = delay.bits, len(rows[0]), sum(map(len, rows.values()))
    whole, apart = _Series(rows, delay), [_Series({0: row}, delay) for row in rows.values()]
    place, half = start << bits, end << bits - 4  # in units of 2^-bits
    for _ in range(_MAX_WORK // (terms + 200)):
        if not half:
            raise Imprecise
        s, radius = Ball(bits, 0, place + half, 0, -bits), Ball(bits, half, 0, 0, -bits)
        powers, sizes = _powers(s, length), _powers(abs(s) + radius, length)
        found = _direction(apart, _Vector(powers), _Vector(sizes), radius)
        if found is None and len(rows) > 1:
            z = intervals.exp(-delay * s)
            delayed = ((z**j, row) for j, row in rows.items())
            monomials = _Vector([x * power for power, row in delayed for x in powers[: len(row)]])
            largest = _Vector([x for row in rows.values() for x in sizes[: len(row)]])
            found = _direction([whole], monomials, largest, radius)
        if found is None:
            half //= 2
            continue
        yield found
        place, half = place + 2 * half, half + half // 4
        if place >= end << bits:
            return
    raise Unsettled("counting the zeros takes too many steps")


def _quarter_turns(directions: list[Direction]) -> int:
    """From one axis to another, where each step is less than a half turn."""

    def quadrant(re: int, im: int) -> int:
        return 0 if re > 0 <= im else 1 if im > 0 else 2 if re < 0 else 3

    total = 0
    for (a, b), (c, d) in itertools.pairwise(directions):
        step = (quadrant(c, d) - quadrant(a, b)) % 4
        total += step - 4 * (step == 3 or step == 2 and a * d < b * c)
    return total


def _height(rows: Rows) -> int:
    """Beyond this modulus in the right half plane, the leading term s^N outweighs the others (Cauchy)."""
    bits, degree = rows[0][0].bits, len(rows[0]) - 1
    sizes = [sum((abs(row[i]) for row in rows.values() if i < len(row)), Ball(bits, 0)) for i in range(degree)]
    for height in (2**k for k in range(bits // 2)):
        if sum((c * -(height**i) for i, c in enumerate(sizes)), Ball(bits, height**degree)).is_positive():
            return height
    raise Imprecise


def zeros_right_of(n: Value, delay: Value, line: Value) -> int:
    """With multiplicity, for a nonzero polynomial in s and z. It is also shown that none lies on the line."""
    K, columns = n.K, n.terms(S)
    lead = columns.pop(degree := max(columns)).terms(Z)
    if max(lead):
        raise Unsettled("the highest power of s is delayed, and zeros are counted for retarded equations only")
    terms = {(i, j): c for i, column in sorted(columns.items()) for (j,), c in column.split([Z]).items()}

    def shifted_rows() -> Rows:
        scale, shift, zero = K.ball(lead[0]).inverse(), K.ball(line), Ball(K.bits, 0)
        rows = {0: [zero] * degree + [zero + 1]}
        for (i, j), c in terms.items():
            row = rows.setdefault(j, [])
            row += [zero] * (i + 1 - len(row))
            row[i] = K.ball(c) * scale
        for j, row in rows.items() if line.num else ():
            for first in range(len(row)):
                for i in reversed(range(first, len(row) - 1)):
                    row[i] += row[i + 1] * shift
            size = intervals.exp(K.ball(delay) * shift * -j) if j else 1
            row[:] = [c * size for c in row]
        return rows

    def count() -> tuple[int]:
        rows = shifted_rows()
        height, is_real = _height(rows), all(c.is_real for row in rows.values() for c in row)
        first = _AXES[-degree % 4]
        if is_real:  # the lower half of the axis mirrors the upper
            if not (at_zero := sum((row[0] for row in rows.values()), Ball(K.bits, 0))).excludes_zero():
                raise Imprecise
            first = (at_zero.re, 0)
        path = [first, *_directions(rows, K.ball(delay), 0 if is_real else -height, height), _AXES[degree % 4]]
        return ((2 * degree - _quarter_turns(path) * (1 + is_real)) // 4,)

    found = K.refine(count, PRECISIONS[:3]) if degree else (0,)
    if found is None:
        raise Unsettled(f"a zero lies on the line Re s = {line}, or too near it")
    return found[0]


def zeros_in_box(n: Value, delay: Value, corners: list[Value], depth: int) -> int | None:
    """With multiplicity, for corners in counterclockwise order. None if a zero is within about 2^-depth of a side."""
    K, terms = n.K, {j: row.coefficients(S) for j, row in n.terms(Z).items() if not n.K.is_zero(row)}

    def count() -> tuple[int] | None:
        rows, time, path = {j: list(map(K.ball, row)) for j, row in terms.items()}, K.ball(delay), list[Direction]()
        series, length = _Series(rows, time), max(map(len, rows.values()))
        waiting = list(itertools.pairwise(map(K.ball, [*corners, corners[0]])))[::-1]
        for _ in range(_MAX_WORK // (sum(map(len, rows.values())) + 200)):
            if not waiting:
                return (_quarter_turns([*path, path[0]]) // 4,)
            a, b = waiting.pop()
            s, radius = (a + b) / 2, abs(b - a) / 2
            monomials, largest = (
                _Vector([x * z**j for j, row in rows.items() for x in powers[: len(row)]])
                for powers, z in (
                    (_powers(s, length), intervals.exp(-time * s)),
                    (_powers(abs(s) + radius, length), intervals.exp(time * (radius - s.real()))),
                )
            )
            if found := _direction([series], monomials, largest, radius):
                path.append(found)
            elif radius.magnitude() < -depth:
                return None
            else:
                waiting += [(s, b), (a, s)]
        raise Unsettled("counting the zeros takes too many steps")

    found = K.refine(count, (256 + 8 * depth,))
    return found[0] if found else None
