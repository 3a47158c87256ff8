"""The Hermite form by Euclid's algorithm on FLINT's polynomials, for matrices whose entries have no room to swell.

The order of work is that of the generic algorithm. Each row carries its multiplier at its end, and nothing is listed.
"""

from __future__ import annotations

from bezout.methods.fast.linear import Poly
from bezout.modules.matrix import Matrix

Row = list[Poly]

_UNREDUCED = 3  # so many rows enter before the form is first reduced


def _eliminated(upper: Row, lower: Row, j: int) -> tuple[Row, Row]:
    """Both rows start in column j. Leave the gcd there in the first, and zero in the second."""
    a, b = upper[j], lower[j]
    if len(a) <= len(b):
        quotient, remainder = divmod(b, a)
        if not remainder:
            return upper, [x - quotient * y if y else x for x, y in zip(lower, upper)]
    g, u, v = a.xgcd(b)
    if len(g) > 1:
        a, b = a // g, b // g
    b, zero = -b, a - a
    first, second = [zero] * j + [g], [zero] * (j + 1)
    for x, y in zip(upper[j + 1 :], lower[j + 1 :]):
        if x and y:
            x, y = u * x + v * y, b * x + a * y
        elif x:
            x, y = u * x, b * x
        elif y:
            x, y = v * y, a * y
        first.append(x)
        second.append(y)
    return first, second


def _reduce(pivots: dict[int, Row]) -> None:
    """Make the pivots monic, and the entries above them remainders. Lower rows go first."""
    reduced: list[tuple[int, Row]] = []
    for j in sorted(pivots, reverse=True):
        row = pivots[j]
        if (leading := row[j].leading_coefficient()) != 1:
            row = [x / leading if x else x for x in row]
        for k, lower in reduced:
            if len(row[k]) >= len(lower[k]):
                quotient = row[k] // lower[k]
                row = [x - quotient * y if y else x for x, y in zip(row, lower)]
        pivots[j] = row
        reduced.insert(0, (j, row))


def hermite(M: Matrix) -> tuple[Matrix, Matrix]:
    ring, height, width = M._ring, len(M._rows), M._ncols
    zero, element = ring._zero, ring._element_class
    pivots: dict[int, Row] = {}
    kernel, is_reduced = [], True
    for i, entries in enumerate(M._rows):
        row = [x._raw for x in entries] + [zero._raw] * height
        row[width + i] = ring._one._raw
        for j in range(width):
            if row[j]:
                if (upper := pivots.get(j)) is None:
                    pivots[j], is_reduced = row, False
                    break
                pivots[j], row = _eliminated(upper, row, j)
                is_reduced = is_reduced and pivots[j] is upper
        else:
            kernel.append(row)
        if not is_reduced and (i + 1 >= _UNREDUCED or i + 1 == height):
            _reduce(pivots)
            is_reduced = True
    rows = [[element(ring, x) if x else zero for x in row] for row in [pivots[j] for j in sorted(pivots)] + kernel]
    return Matrix(ring, [row[:width] for row in rows], width), Matrix(ring, [row[width:] for row in rows], height)
