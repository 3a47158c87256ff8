"""How many zeros f(s) = n(s, exp(-delay·s)) has right of a vertical line, or in a box, by the argument principle.

The line is moved to the imaginary axis, where |z| = 1. Far from 0 in the right half plane, f is near its leading term.
The rest of the axis is cut into segments, on each of which f stays within a quarter turn of one Gaussian integer.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from . import intervals
from .constants import S, Z
from .errors import Unsettled
from .intervals import PRECISIONS, Ball, Imprecise
from .values import Value
from .vectors import Derivatives, Rows, Vector

Direction = tuple[int, int]

_MAX_ORDER, _MAX_WORK = 100, 2 * 10**7  # the second is of segments and terms, multiplied
_AXES = [(1, 0), (0, 1), (-1, 0), (0, -1)]


def _direction(f: Derivatives, s: Ball, radius: Ball, z: Vector, loose: Vector, largest: Vector) -> Direction | None:
    """A number w such that |f - w| < |w| within a radius of s, by Taylor's formula with the next derivative's bound.

    At s, the rows of f have the factors z, give or take ``loose``. Near s, these are at most ``largest``.
    """
    powers, sizes = Vector.powers(s, f.length), Vector.powers(abs(s) + radius, f.length)
    rows, power = f[0].times(powers), radius
    w = (value := rows.dot(z)).centre(s.bits)
    room = abs(w) - abs(value - w) - rows.bound(loose)
    for k in range(1, _MAX_ORDER):
        if not room.is_positive():
            break
        if (room - f[k].bound(largest, sizes) * power).is_positive():
            return w.re, w.im
        rows = f[k].times(powers)
        room, power = room - (abs(rows.dot(z)) + rows.bound(loose)) * power, power * radius
    return None


def _directions(rows: Rows, delay: Ball, start: int, end: int) -> Iterator[Direction]:
    """Those of consecutive segments from i·start to at least i·end. Where rows[0] outweighs the rest, they are long."""
    bits, terms, degree = delay.bits, sum(map(len, rows.values())), len(rows[0]) - 1
    whole, apart = Derivatives(rows, delay), Derivatives(rows, delay * 0)
    turned = Derivatives({j: [delay * 0] * (degree + 1 - len(row)) + row[::-1] for j, row in rows.items()}, delay * 0)
    far = max(row[0].magnitude() for row in rows.values()) / degree  # the log₂ of a typical root's modulus
    first, others, none, every = (
        Vector.of([Ball(bits, b if j else a) for j in rows]) for a, b in ((1, 0), (0, 1), (0, 0), (1, 1))
    )
    place, half = start << bits, end << bits - 4  # in units of 2^-bits
    for _ in range(_MAX_WORK // (terms + 200)):
        if not half:
            raise Imprecise
        s, radius = Ball(bits, 0, place + half, 0, -bits), Ball(bits, half, 0, 0, -bits)
        if abs(place + half) > 2 * half and s.magnitude() > far + 1:  # f/s^degree, in 1/s, varies more slowly there
            a, b = (Ball(bits, 0, y, 0, -bits).inverse() for y in (place, place + 2 * half))
            found = _direction(turned, (a + b) / 2, abs(a - b) / 2, first, others, every)
            for _ in range((degree if place > 0 else -degree) % 4):
                found = found and (-found[1], found[0])
        else:
            found = _direction(apart, s, radius, first, others, every)
        if found is None and len(rows) > 1:
            found = _direction(whole, s, radius, whole.factors(-s), none, every)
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
        f, none = Derivatives(rows, time), Vector.of([time * 0])
        waiting = list(itertools.pairwise(map(K.ball, [*corners, corners[0]])))[::-1]
        for _ in range(_MAX_WORK // (sum(map(len, rows.values())) + 200)):
            if not waiting:
                return (_quarter_turns([*path, path[0]]) // 4,)
            a, b = waiting.pop()
            s, radius = (a + b) / 2, abs(b - a) / 2
            if found := _direction(f, s, radius, f.factors(-s), none, f.factors(radius - s.real())):
                path.append(found)
            elif radius.magnitude() < -depth:
                return None
            else:
                waiting += [(s, b), (a, s)]
        raise Unsettled("counting the zeros takes too many steps")

    found = K.refine(count, (256 + 8 * depth,))
    return found[0] if found else None
