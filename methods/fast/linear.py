"""Linear algebra on FLINT's matrices. A prime finds the independent rows, and exact arithmetic confirms them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from flint import (
    fmpq,
    fmpq_mat,
    fmpq_poly,
    fmpz,
    fmpz_mat,
    fmpz_mod,
    fmpz_mod_mat,
    fmpz_mod_poly,
    fmpz_poly,
    nmod,
    nmod_mat,
    nmod_poly,
)

PRIME = 2**50 - 27

# FLINT's values over ZZ, QQ and GF(p). It takes an int wherever it takes a scalar.
Scalar: TypeAlias = fmpz | fmpq | nmod | fmpz_mod
Poly: TypeAlias = fmpz_poly | fmpq_poly | nmod_poly | fmpz_mod_poly
FlintMatrix: TypeAlias = fmpz_mat | fmpq_mat | nmod_mat | fmpz_mod_mat
Table: TypeAlias = list[list[Scalar | Poly]]  # the rows of a matrix


def transposed(rows: Table) -> Table:
    return [list(column) for column in zip(*rows)]


def pivot_columns(rows: Iterable[Sequence[Scalar]]) -> list[int]:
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


def leading_columns(form: FlintMatrix, rank: int) -> list[int]:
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


def solve_by_lifting(A: fmpz_mat, B: fmpz_mat) -> tuple[fmpz_mat, fmpz] | None:
    """X and d with A·X = d·B, for a nonsingular A, or None (Dixon).

    One combination of the columns suggests d, up to small primes. X is then integral, and takes half the digits that
    fractions would. A residual of zero proves it.
    """
    p, shape = 2**62 - 57, (B.nrows(), B.ncols())
    if not (residues := nmod_mat(A, p)).det():
        return None
    sample, denominator = A.solve(B * fmpz_mat(shape[1], 1, range(1, shape[1] + 1))).numer_denom()
    inverse, X, residual = residues.inv(), fmpz_mat(*shape), B * (denominator := denominator * 720720)
    for k in range(max(x.bit_length() for x in sample.entries()) // 61 + 4):
        digits = map(int, (inverse * nmod_mat(residual, p)).entries())
        step = fmpz_mat(*shape, [x - p if 2 * x > p else x for x in digits])
        X, residual = X + step * fmpz(p) ** k, (residual - A * step) / p
        if residual.is_zero():
            return X, denominator
    return None
