"""Shifted weak Popov and Popov forms over K[s], by the Mulders-Storjohann algorithm, with SageMath's conventions.

The pivot of a row is its rightmost entry of highest shifted degree. Rows are ordered by the column of their pivot.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from bezout.modules.abilities import EuclideanWithDegree, as_polynomial_ring, known_term
from bezout.modules.dispatch import Algorithm
from bezout.modules.specialization import work_on
from bezout.modules.worksheet import Worksheet
from bezout.rings.domains import RingWithDegree
from bezout.rings.ring import Raw, Ring

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix

Shifts = tuple[int, ...]


@Algorithm
def popov(M: Matrix, shifts: Shifts) -> tuple[Matrix, Matrix]:
    """(form, left) with left·M = form in row-wise Popov form, of the shape of M, with zero rows last."""
    as_polynomial_ring(M._ring, "the Popov form")
    sheet = Worksheet(M)
    work_on(sheet, lambda sheet: _make_popov(sheet, shifts, weak=False))
    return sheet.form(), sheet.left()


@Algorithm
def weak_popov(M: Matrix, shifts: Shifts) -> tuple[Matrix, Matrix]:
    """As `popov`, but the other entries in a pivot's column may have any degree."""
    as_polynomial_ring(M._ring, "the weak Popov form")
    sheet = Worksheet(M)
    _make_popov(sheet, shifts, weak=True)
    return sheet.form(), sheet.left()


def leading_term(ring: Ring, row: Sequence[Raw], shifts: Shifts) -> tuple[int, int] | None:
    """The shifted degree of a row and the column of its pivot, or None for a zero row."""
    degree, is_zero = cast(RingWithDegree, ring).raw_degree, ring.raw_is_zero
    return max(((degree(x) + shifts[j], j) for j, x in enumerate(row) if not is_zero(x)), default=None)


def _divide(sheet: Worksheet, i: int, j: int, column: int) -> None:
    ring = cast(EuclideanWithDegree, sheet.ring)
    sheet.add(i, j, ring.raw_neg(ring.raw_quo_rem(sheet.rows[i][column], sheet.rows[j][column])[0]))


def _make_monic(sheet: Worksheet, i: int, column: int) -> None:
    """A ring need not prefer monic associates, or any at all."""
    ring = cast(EuclideanWithDegree, sheet.ring)
    sheet.normalize(i, column)
    if not (leading := ring.raw_leading_coefficient(sheet.rows[i][column])).is_one():
        sheet.scale(i, known_term(ring, 1 / leading, 0)._raw)


def _make_popov(sheet: Worksheet, shifts: Shifts, weak: bool) -> None:
    """Rows enter one at a time. ``row_of`` maps the column of each pivot to its row."""
    row_of: dict[int, int] = {}
    for i in range(len(sheet.rows)):
        _insert(sheet, i, row_of, shifts)
    if not weak:
        for i in sorted(row_of.values(), key=lambda i: leading_term(sheet.ring, sheet.rows[i], shifts) or ()):
            _reduce_row(sheet, i, row_of, shifts)
    sheet.arrange([row_of[column] for column in sorted(row_of)])


def _insert(sheet: Worksheet, i: int, row_of: dict[int, int], shifts: Shifts) -> None:
    """Divide until row i, or a row that it displaces, vanishes or has a column to itself. Pivots are kept monic."""
    ring = cast(EuclideanWithDegree, sheet.ring)
    while (term := leading_term(ring, sheet.rows[i], shifts)) is not None:
        column = term[1]
        j = row_of.get(column)
        if j is None or ring.raw_degree(sheet.rows[i][column]) < ring.raw_degree(sheet.rows[j][column]):
            _make_monic(sheet, i, column)
            row_of[column] = i
            if j is None:
                return
            i, j = j, i
        _divide(sheet, i, j, column)


def _reduce_row(sheet: Worksheet, i: int, row_of: dict[int, int], shifts: Shifts) -> None:
    """Lower the entries of row i below the pivots of the other rows in ``row_of``, highest term first."""
    ring = cast(EuclideanWithDegree, sheet.ring)
    degree, rows = ring.raw_degree, sheet.rows
    while excess := [
        (degree(x) + shifts[column], column)
        for column, j in row_of.items()
        if j != i and not ring.raw_is_zero(x := rows[i][column]) and degree(x) >= degree(rows[j][column])
    ]:
        column = max(excess)[1]
        _divide(sheet, i, row_of[column], column)


def pivot_columns(M: Matrix, shifts: Shifts) -> list[int | None]:
    """The column of each row's pivot, and None for a zero row."""
    terms = (leading_term(M._ring, [entry._raw for entry in row], shifts) for row in M._rows)
    return [None if term is None else term[1] for term in terms]


def is_weak_popov(M: Matrix, shifts: Shifts) -> bool:
    as_polynomial_ring(M._ring, "the weak Popov form")
    columns = [column for column in pivot_columns(M, shifts) if column is not None]
    return len(set(columns)) == len(columns)


def is_popov(M: Matrix, shifts: Shifts) -> bool:
    as_polynomial_ring(M._ring, "the Popov form")
    columns = pivot_columns(M, shifts)
    used = sorted({column for column in columns if column is not None})
    return columns == used + [None] * columns.count(None) and all(
        M[i, j].is_monic()
        and all(k == i or not x or x.degree() < M[i, j].degree() for k, x in enumerate(M.columns()[j]))
        for i, j in enumerate(used)
    )
