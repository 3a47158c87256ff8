"""Equivalences that take a block triangular matrix over a Euclidean domain towards a diagonal one, at a small cost."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from bezout.modules.patterns import Line, diagonal_blocks, from_lines, lines_of, transposed, transversal
from bezout.modules.peeling import add_multiple
from bezout.modules.smith import smith
from bezout.rings.domains import EuclideanDomain

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix

Multipliers = tuple[list[Line], list[Line]]  # the rows of the left one, and the columns of the right one


def _of_blocks(M: Matrix, blocks: Sequence[list[int]]) -> Multipliers:
    """Those of the Smith forms of the diagonal blocks."""
    sides: Multipliers = [], []
    for block in blocks:
        _, left, right = smith(M[block, block])
        for side, lines in zip(sides, map(lines_of, (left, right.transpose()))):
            side.extend({block[k]: x for k, x in line.items()} for line in lines)
    return sides


def _decoupling(M: Matrix, order: Sequence[int]) -> Multipliers | None:
    """Clear each entry c that is a combination α·a + β·b of the diagonal entries in its row and its column.

    A row has entries only in columns that come before it in the order. None if no entry goes.
    """
    ring, rows = cast(EuclideanDomain, M._ring), lines_of(M)
    left, right = (lines_of(M._identity(len(rows))) for _ in range(2))
    has_cleared = False
    for count, i in enumerate(order):
        a, later = rows[i][i], [row for k, row in enumerate(rows) if i in row and k != i]
        for k in (k for k in reversed(order[:count]) if k in rows[i]):
            g, _, v = ring.raw_xgcd(a, rows[k][k])
            if (share := ring.raw_divide(rows[i][k], g)) is None:
                continue
            beta = ring.raw_quo_rem(ring.raw_neg(ring.raw_mul(share, v)), ring._quotient(a, g))[1]
            for lines in rows, left:
                add_multiple(ring, lines[i], beta, lines[k])
            alpha, has_cleared = ring.raw_neg(ring._quotient(rows[i].pop(k, ring._zero._raw), a)), True
            add_multiple(ring, right[k], alpha, right[i])
            for row in later:
                add_multiple(ring, row, alpha, {k: row[i]})
    return (left, right) if has_cleared else None


def towards_diagonal(M: Matrix) -> tuple[Matrix, Matrix] | None:
    """Unimodular L and R for which L·M·R is triangular, or if M is so already, sparser. None if the pattern fails."""
    if not M.is_square() or (columns := transversal(lines_of(M))) is None:
        return None
    N, places = M[:, columns], range(M._ncols)
    if len(blocks := diagonal_blocks(lines_of(N))) == 1:
        return None
    found = _of_blocks(N, blocks) if len(blocks) < M._ncols else _decoupling(N, [i for (i,) in blocks])
    if found is None:
        return None
    right = dict(zip(columns, transposed(found[1], M._ncols)))
    return from_lines(M, found[0], places), from_lines(M, map(right.__getitem__, places), places)
