"""The Mulders-Storjohann reduction to Popov form, on rows that are packed into one polynomial each.

The term s^k of entry j sits at the place (k + shift_j)·n + j. The leading term of a row is then that of its polynomial,
and a row operation is a few calls to FLINT. The row with the highest term always moves next, so that all rows descend
together: reducing one row to the end before the next enters makes multipliers of far higher degree.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpz_mat, fmpz_poly

from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.elimination import is_rational, raw
from bezout.methods.fast.linear import Poly, Scalar
from bezout.methods.fast.scalars import Pair, scalars_of
from bezout.modules.matrix import Matrix


class Reduced(NamedTuple):
    """``left``·M = ``basis``, the nonzero rows of the form. ``kernel`` completes ``left`` to a unimodular matrix."""

    basis: Matrix
    left: Matrix
    kernel: Matrix


def row_degrees(M: Matrix) -> list[int]:
    return [max([0] + [entry._raw.degree() for entry in row]) for row in M._rows]


def is_steep(M: Matrix, shifts: Sequence[int]) -> bool:
    return max(shifts) - min(shifts) > 2 * max(row_degrees(M))


def degree_bound(M: Matrix) -> int:
    """No minor has a higher degree."""
    size = min(M.shape)
    return min(sum(sorted(row_degrees(side), reverse=True)[:size]) for side in (M, M.transpose()))


def narrowed(shifts: Sequence[int], gap: int) -> list[int]:
    """Shifts from zero up that order the terms of degree below ``gap`` as the given ones do."""
    levels = sorted(set(shifts))
    steps = (min(b - a, gap) for a, b in itertools.pairwise(levels))
    level_of = dict(zip(levels, itertools.accumulate(steps, initial=0)))
    return [level_of[shift] for shift in shifts]


class _Reducer:
    def __init__(self, M: Matrix, shifts: Sequence[int]) -> None:
        self.M, self.scalars = M, scalars_of(M._ring)
        self.height, self.width = M.shape
        self.starts = [shift * self.width + j for j, shift in enumerate(shifts)]
        self.pivots: dict[int, Pair] = {}
        self.null: list[Pair] = []

    def pack(self, row: Sequence[Poly]) -> Poly:
        n = self.width
        line = (
            [0] * max(start + len(x) * n for start, x in zip(self.starts, row) if len(x)) if any(map(len, row)) else []
        )
        for start, x in zip(self.starts, row):
            line[start : start + len(x) * n : n] = x.coeffs()
        return self.scalars.polynomial(line)

    def unpack(self, packed: Sequence[Poly], divisors: Sequence[Scalar], starts: Sequence[int]) -> Matrix:
        polynomial, quotient, n = self.scalars.polynomial, self.scalars.quotient, len(starts)
        lines = (x.coeffs() for x in packed)
        rows = [[quotient(polynomial(line[start::n]), d) for start in starts] for line, d in zip(lines, divisors)]
        return self.M._like(wrapped(self.M._ring, rows), n)

    def cancel(self, row: Pair, by: Pair, place: int) -> Pair:
        offset = place - by[0].degree()
        return self.scalars.cancel(row, by, place, (offset, offset // self.width * self.height))

    def separate_pivots(self, rows: Sequence[Pair]) -> None:
        turn = itertools.count()
        waiting = sorted((-row[0].degree(), next(turn), row) for row in rows)
        while waiting:
            place, _, row = heapq.heappop(waiting)
            if place > 0:
                self.null.append(row)
                continue
            other = self.pivots.get(-place % self.width)
            if other is None or other[0].degree() > -place:
                self.pivots[-place % self.width] = row
                if other is None:
                    continue
                row = other
            else:
                row = self.cancel(row, other, -place)
            heapq.heappush(waiting, (-row[0].degree(), next(turn), row))

    def reduce_tails(self) -> None:
        """Lower rows go first, so that only reduced rows are subtracted."""
        leads = {j: row[0].degree() for j, row in self.pivots.items()}
        lowest = min(leads.values(), default=0)
        for column in sorted(leads, key=leads.__getitem__):
            row, place = self.pivots[column], leads[column] - 1
            while place >= lowest:
                if leads.get(place % self.width, place + 1) > place:
                    place -= 1
                elif row[0][place] == 0:
                    place = row[0].truncate(place).degree()
                else:
                    row = self.cancel(row, self.pivots[place % self.width], place)
            self.pivots[column] = row


def _in_echelon_form(rows: list[Pair], width: int) -> list[Pair]:
    """All steps that need no power of s, in one call. It pays for many rows of one low degree and with few zeros."""
    length, height = max((len(row) for row, _ in rows), default=0), len(rows)
    if height < 8 or not 0 < length <= 8 * width or sum(len(row) + 3 >= length for row, _ in rows) < height * 2 / 3:
        return rows
    lines = []
    for row, unit in rows:
        lines.append([0] * (length - len(row)) + row.coeffs()[::-1] + unit.coeffs() + [0] * (height - len(unit)))
    found = []
    for line in fmpz_mat(lines).rref()[0].tolist():
        row, unit = fmpz_poly(line[length - 1 :: -1]), fmpz_poly(line[length:])
        content = row.content().gcd(unit.content())
        found.append((row // content, unit // content) if content > 1 else (row, unit))
    return found


def reduce_rows(
    M: Matrix, shifts: Sequence[int] | None = None, *, multiplier: bool = True, tails: bool = True
) -> Reduced:
    """The Popov form, or without ``tails`` a weak one. Without ``multiplier``, only ``basis`` has rows."""
    shifts = narrowed(shifts, 2 * degree_bound(M) + 1) if shifts and any(shifts) else [0] * M._ncols
    reducer = _Reducer(M, shifts)
    rows, scales = reducer.scalars.working(raw(M))
    units = [reducer.scalars.polynomial([0] * i + [scale] if multiplier else []) for i, scale in enumerate(scales)]
    pairs = list(zip(map(reducer.pack, rows), units))
    reducer.separate_pivots(_in_echelon_form(pairs, M._ncols) if is_rational(M._ring) else pairs)
    if tails:
        reducer.reduce_tails()
    found = [reducer.pivots[column] for column in sorted(reducer.pivots)]
    leads = [row[0].leading_coefficient() for row in found]
    basis = reducer.unpack([row[0] for row in found], leads, reducer.starts)
    if not multiplier:
        return Reduced(basis, M._like([], M.nrows()), M._like([], M.nrows()))
    left = reducer.unpack([row[1] for row in found], leads, range(M.nrows()))
    kernel = reducer.unpack([row[1] for row in reducer.null], [1] * len(reducer.null), range(M.nrows()))
    return Reduced(basis, left, kernel)


def pivots(basis: Matrix, shifts: Sequence[int] | None = None) -> list[tuple[int, int]]:
    """The column and the degree of each nonzero row's pivot."""
    shifts = shifts or [0] * basis._ncols
    terms = (
        max((entry._raw.degree() + shifts[j], j) for j, entry in enumerate(row) if len(entry._raw))
        for row in basis._rows
    )
    return [(j, degree - shifts[j]) for degree, j in terms]
