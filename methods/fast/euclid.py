"""Hermite and Smith forms by Euclid's algorithm on FLINT's polynomials, where the entries have no room to swell.

Each row carries its multiplier at its end, and nothing is listed. The time is that of the calls to FLINT, so none is
made for an entry that is known.
"""

from __future__ import annotations

from bezout.methods.fast.linear import Poly
from bezout.modules.matrix import Matrix

Row = list[Poly]

_ALL = 2**31 - 1  # a product with so many terms is whole, and that call is a third cheaper than the operator
_UNREDUCED = 3  # so many rows enter before the form is first reduced
_SHORT = 3  # the cofactors of a gcd stay small beside a pivot of so many coefficients


def _with_multipliers(M: Matrix) -> list[Row]:
    zeros = [M._ring._zero._raw] * len(M._rows)
    rows = [[x._raw for x in row] + zeros for row in M._rows]
    for i, row in enumerate(rows, M._ncols):
        row[i] = M._ring._one._raw
    return rows


def _minus(row: Row, factor: Poly, other: Row) -> Row:
    times = factor.mul_low
    return [x - times(y, _ALL) if y else x for x, y in zip(row, other)]


def _divided(row: Row, by: Row, j: int, zero: Poly) -> Row:
    """The row with a remainder in column j."""
    lead, by[j] = by[j], zero
    quotient, remainder = (row[j], zero) if lead.is_one() else divmod(row[j], lead)
    row = _minus(row, quotient, by)
    by[j], row[j] = lead, remainder
    return row


def _eliminated(upper: Row, lower: Row, j: int, zero: Poly) -> tuple[Row, Row]:
    """Leave the gcd of the entries in column j in the first row, and zero in the second."""
    a, b = upper[j], lower[j]
    if len(a) == 1 or len(a) <= len(b) and not b % a:
        return upper, _divided(lower, upper, j, zero)
    g, u, v = a.xgcd(b)
    if len(g) > 1:
        a, b = a // g, b // g
    b, first, second, upper[j], lower[j] = -b, [], [], zero, zero
    for x, y in zip(upper, lower):
        if x and y:
            x, y = u.mul_low(x, _ALL) + v.mul_low(y, _ALL), b.mul_low(x, _ALL) + a.mul_low(y, _ALL)
        elif x:
            x, y = (u, b) if x.is_one() else (u.mul_low(x, _ALL), b.mul_low(x, _ALL))
        elif y:
            x, y = (v, a) if y.is_one() else (v.mul_low(y, _ALL), a.mul_low(y, _ALL))
        first.append(x)
        second.append(y)
    first[j] = g
    return first, second


def _monic(row: Row, j: int) -> Row:
    if row[j].is_one() or (leading := row[j].leading_coefficient()) == 1:
        return row
    return [x / leading if x else x for x in row]


def _reduce(pivots: dict[int, Row], zero: Poly) -> None:
    """Make the pivots monic, and the entries above them remainders. Lower rows go first."""
    reduced: list[tuple[int, Row]] = []
    for j in sorted(pivots, reverse=True):
        row = _monic(pivots[j], j)
        for k, lower in reduced:
            if len(row[k]) >= len(lower[k]):
                row = _divided(row, lower, k, zero)
        pivots[j] = row
        reduced.insert(0, (j, row))


def _split(M: Matrix, rows: list[Row], width: int) -> tuple[Matrix, Matrix]:
    ring, zero, element = M._ring, M._ring._zero, M._ring._element_class
    form, left = [], []
    for row in rows:
        entries = [element(ring, x) if x else zero for x in row]
        form.append(entries[:width])
        left.append(entries[width:])
    return Matrix(ring, form, width), Matrix(ring, left, len(rows))


def hermite(M: Matrix) -> tuple[Matrix, Matrix]:
    """The order of work is that of the generic algorithm."""
    height, width, zero = len(M._rows), M._ncols, M._ring._zero._raw
    pivots: dict[int, Row] = {}
    kernel, is_reduced = [], True
    for count, row in enumerate(_with_multipliers(M), 1):
        for j in range(width):
            if row[j]:
                if (upper := pivots.get(j)) is None:
                    pivots[j], is_reduced = row, False
                    break
                pivots[j], row = _eliminated(upper, row, j, zero)
                is_reduced = is_reduced and pivots[j] is upper
        else:
            kernel.append(row)
        if not is_reduced and (count >= _UNREDUCED or count == height):
            _reduce(pivots, zero)
            is_reduced = True
    return _split(M, [pivots[j] for j in sorted(pivots)] + kernel, width)


def hermite_by_remainders(M: Matrix) -> tuple[Matrix, Matrix]:
    """All rows descend together in each column. That undoes a unimodular factor, whose degrees a gcd would multiply."""
    rows, zero, pivots = _with_multipliers(M), M._ring._zero._raw, {}
    for j in range(M._ncols):
        while places := sorted((len(row[j]), sum(map(len, row)), i) for i, row in enumerate(rows) if row[j]):
            (length, _, k), *others = places
            for *_, i in others:
                if length <= _SHORT or len(others) == 1:
                    rows[k], rows[i] = _eliminated(rows[k], rows[i], j, zero)
                else:
                    rows[i] = _divided(rows[i], rows[k], j, zero)
            if not others:
                pivots[j] = rows.pop(k)
    _reduce(pivots, zero)
    return _split(M, [*pivots.values(), *rows], M._ncols)


def smith(M: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """An entry of least degree divides its column, and then its row, until it is alone and divides all that remain."""
    rows, width, zero = _with_multipliers(M), M._ncols, M._ring._zero._raw
    right = [[x._raw for x in column] for column in M._identity(width)._rows]
    k = 0
    while places := [(len(x), j, i) for i, row in enumerate(rows[k:], k) for j, x in enumerate(row[:width]) if x]:
        length, j, i = min(places)
        rows[k], rows[i], right[k], right[j] = rows[i], rows[k], right[j], right[k]
        for row in rows[k:] if j != k else ():
            row[k], row[j] = row[j], row[k]
        for i in range(k + 1, len(rows)):
            if rows[i][k] and length <= _SHORT:
                rows[k], rows[i] = _eliminated(rows[k], rows[i], k, zero)
            elif rows[i][k]:
                rows[i] = _divided(rows[i], rows[k], k, zero)
        lead = rows[k] = _monic(rows[k], k)
        if any(row[k] for row in rows[k + 1 :]):
            continue
        if len(lead[k]) > 1 and not any(x % lead[k] for x in lead[k + 1 : width] if x):
            other = next((row for row in rows[k + 1 :] if any(x % lead[k] for x in row[k + 1 : width] if x)), None)
            lead = rows[k] = lead if other is None else [x + y for x, y in zip(lead, other)]
        for j in range(k + 1, width):
            if lead[j]:
                quotient, lead[j] = (lead[j], zero) if len(lead[k]) == 1 else divmod(lead[j], lead[k])
                right[j] = _minus(right[j], quotient, right[k])
        k += not any(lead[k + 1 : width])
    return *_split(M, rows, width), _split(M, [list(row) for row in zip(*right)], 0)[1]
