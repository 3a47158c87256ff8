"""Linear algebra on FLINT's matrices. A prime finds the independent rows, and exact arithmetic confirms them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpz_mat, nmod_mat

PRIME = 2**50 - 27

Table = list[list[Any]]  # the rows of a matrix, as FLINT's values


def transposed(rows: Table) -> Table:
    return [list(column) for column in zip(*rows)]


def pivot_columns(rows: Iterable[Sequence[Any]]) -> list[int]:
    """Where the nonzero rows of an echelon form start."""
    pivots: list[int] = []
    j = 0
    for row in rows:
        while j < len(row) and row[j] == 0:
            j += 1
        if j == len(row):
            break
        pivots.append(j)
    return pivots


def submatrix(A: fmpz_mat, rows: Sequence[int], columns: Sequence[int]) -> fmpz_mat:
    table = A.tolist()
    return fmpz_mat(len(rows), len(columns), [table[i][j] for i in rows for j in columns])


def leading_columns(form: Any, rank: int) -> list[int]:
    """`pivot_columns` of a FLINT matrix in echelon form, which reads few of its entries."""
    pivots, j = [], 0
    for i in range(rank):
        while form[i, j] == 0:
            j += 1
        pivots.append(j)
        j += 1
    return pivots


def independent_rows(A: fmpz_mat) -> list[int]:
    """Rows that make a nonsingular matrix, when the columns are independent."""
    if A.nrows() == A.ncols():
        return list(range(A.nrows()))
    form, rank = nmod_mat(A.transpose(), PRIME).rref()
    if rank < A.ncols():
        form, _, rank = A.transpose().rref()
    return leading_columns(form, rank)
