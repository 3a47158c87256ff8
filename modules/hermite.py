"""The Hermite form over a Bézout domain."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from bezout.modules.dispatch import Algorithm
from bezout.modules.specialization import work_on
from bezout.modules.worksheet import Worksheet
from bezout.rings.domains import BezoutDomain, EuclideanDomain

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


@Algorithm
def hermite(M: Matrix) -> tuple[Matrix, Matrix]:
    """(form, left) with left·M = form in row echelon form, of the shape of M, with zero rows last.

    Pivots are normalized, and the entries above them are reduced by ``raw_residue``.
    """
    M._ring._as(BezoutDomain, "the Hermite form")
    sheet = Worksheet(M)
    work_on(sheet, make_hermite)
    return sheet.form(), sheet.left()


def make_hermite(sheet: Worksheet) -> int:
    """Bring the rows to Hermite form, and return the rank.

    Rows enter one at a time, and the form so far is reduced after each (Kannan and Bachem), which bounds the entries.
    """
    is_zero = sheet.ring.raw_is_zero
    row_of: dict[int, int] = {}
    for i in range(len(sheet.rows)):
        for column in range(sheet.ncols):
            if not is_zero(sheet.rows[i][column]):
                if column not in row_of:
                    row_of[column] = i
                    sheet.normalize(i, column)
                    break
                eliminate(sheet, row_of[column], i, column)
        _reduce_above_pivots(sheet, sorted(row_of.items()))
    sheet.arrange([row_of[column] for column in sorted(row_of)])
    return len(row_of)


def eliminate(sheet: Worksheet, i: int, j: int, column: int) -> None:
    """Leave the normalized gcd of two nonzero entries of a column in row i, and zero in row j."""
    ring = cast(BezoutDomain, sheet.ring)
    a, b = sheet.rows[i][column], sheet.rows[j][column]
    if (quotient := ring.raw_divide(b, a)) is not None:
        sheet.add(j, i, ring.raw_neg(quotient))
    elif (quotient := ring.raw_divide(a, b)) is not None:
        sheet.swap(i, j)
        sheet.add(j, i, ring.raw_neg(quotient))
    else:
        g, u, v = ring.raw_xgcd(a, b)
        sheet.block(i, j, u, v, ring.raw_neg(ring._quotient(b, g)), ring._quotient(a, g))
    sheet.rows[j][column] = ring._zero._raw
    sheet.normalize(i, column)


def _reduce_above_pivots(sheet: Worksheet, pivots: list[tuple[int, int]]) -> None:
    """``pivots`` are (column, row), from left to right. Lower rows go first, so that only reduced rows are added."""
    ring = cast(BezoutDomain, sheet.ring)
    is_remainder = type(ring).raw_residue is EuclideanDomain.raw_residue
    for k in reversed(range(len(pivots))):
        i = pivots[k][1]
        for column, j in pivots[k + 1 :]:
            entry, pivot = sheet.rows[i][column], sheet.rows[j][column]
            if ring.raw_is_zero(entry):
                continue
            if is_remainder:
                sheet.add(i, j, ring.raw_neg(cast(EuclideanDomain, ring).raw_quo_rem(entry, pivot)[0]))
            else:
                residue = ring.raw_residue(entry, pivot)
                if residue is not entry and not ring.raw_equal(residue, entry):
                    sheet.add(i, j, ring._quotient(ring.raw_sub(residue, entry), pivot))
                    sheet.rows[i][column] = residue


@Algorithm
def is_hermite(M: Matrix) -> bool:
    ring = M._ring._as(BezoutDomain, "the Hermite form")
    last = -1
    for i, row in enumerate(M._rows):
        column = next((j for j, entry in enumerate(row) if entry), None)
        if column is None:
            return M[i:, :].is_zero()
        pivot, above = row[column], (M[k, column] for k in range(i))
        if column <= last or not pivot.unit_part().is_one():
            return False
        if any(x and x != ring.element(ring.raw_residue(x._raw, pivot._raw)) for x in above):
            return False
        last = column
    return True
