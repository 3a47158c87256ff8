"""Minors, compound matrices and the adjugate, over any integral domain."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import comb
from typing import TYPE_CHECKING

from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import determinant, echelon, permutation_sign
from bezout.proofs.assumptions import unheard
from bezout.rings.element import Element
from bezout.rings.limits import check_memory

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


def minors(M: Matrix, order: int) -> Iterator[Element]:
    """The minors one at a time: sets of rows in lexicographic order, and for each the sets of columns."""
    for rows in combinations(M._rows, order):
        for columns in combinations(range(M._ncols), order):
            yield determinant(M._like(([row[j] for j in columns] for row in rows), order))


def listed_minors(M: Matrix, order: int) -> list[Element]:
    if order > min(M.shape):
        return []
    check_memory(64 * comb(M.nrows(), order) * comb(M.ncols(), order), "the list of these minors")
    return list(minors(M, order))


@Algorithm
def compound(M: Matrix, order: int) -> Matrix:
    height, width = (comb(size, order) for size in M.shape)
    entries = listed_minors(M, order)
    return M._like((entries[i * width : (i + 1) * width] for i in range(height)), width)


@Algorithm
def adjugate(M: Matrix) -> Matrix:
    """By one elimination when M is large and nonsingular, and by cofactors, which decide nothing, otherwise."""
    size = M._ncols
    if size > (5 if M._ring._has_costly_zero_test else 3):
        with unheard():
            found = echelon(M.augment(M._identity(size)))
        if found.pivots[-1] < size:
            return found.rows[:, size:] * permutation_sign(found.pivot_rows)
        if found.pivots[-2] >= size:
            return M * 0
    others = [[k for k in range(size) if k != i] for i in range(size)]
    return M._like([determinant(M[others[j], others[i]]) * (-1) ** (i + j) for j in range(size)] for i in range(size))
