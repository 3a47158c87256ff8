"""Bases, solutions and completions as recorded results."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bezout.modules import approximants, kernels
from bezout.modules.abilities import (
    as_polynomial_ring,
    checked_shifts,
    is_polynomial_ring,
    is_whole_number,
    whole_numbers,
)
from bezout.modules.elimination import rank
from bezout.modules.forms import checked_side, shifts_for
from bezout.modules.fractions import cleared_columns
from bezout.modules.hermite import hermite
from bezout.modules.minors import adjugate
from bezout.modules.smith import invariant_factors
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.showing import shown
from bezout.rings.domains import BezoutDomain, EuclideanDomain
from bezout.rings.limits import check_memory

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


@recorded("left kernel basis", "kernels are free over a Bézout domain")
def left_kernel_basis(matrix: Matrix, shifts: Sequence[int] | None) -> Matrix:
    return kernels.left_kernel(matrix, None if shifts is None else checked_shifts(shifts, matrix.nrows(), "row"))


@recorded("right kernel basis", "kernels are free over a Bézout domain")
def right_kernel_basis(matrix: Matrix, shifts: Sequence[int] | None) -> Matrix:
    return kernels.right_kernel(matrix, None if shifts is None else checked_shifts(shifts, matrix._ncols, "column"))


@recorded("image basis", "finitely generated submodules are free over a Bézout domain")
def image_basis(matrix: Matrix) -> Matrix:
    return kernels.image(matrix)


@recorded("saturation", "a saturated submodule is a kernel")
def saturation(matrix: Matrix) -> Matrix:
    return kernels.saturation(matrix)


@recorded("minimal basis", "Forney's theorem on minimal bases")
def minimal_basis(matrix: Matrix, shifts: Sequence[int] | None) -> Matrix:
    M = cleared_columns(matrix)[0] if matrix._ring.is_field() else matrix
    as_polynomial_ring(M._ring if is_polynomial_ring(M._ring) else matrix._ring, "a minimal basis")
    return kernels.saturation(M, shifts_for(M, shifts, row_wise=False))


@recorded("approximant basis", "the Beckermann-Labahn algorithm")
def approximant_basis(
    matrix: Matrix, order: int | Sequence[int], row_wise: bool, shifts: Sequence[int] | None
) -> Matrix:
    M = matrix if checked_side(row_wise) else matrix.transpose()
    listed = [order] * M._ncols if is_whole_number(order) else order
    orders = whole_numbers(listed, M._ncols, "orders", "column" if row_wise else "row")
    if any(k < 0 for k in orders):
        raise InputError(f"an order of approximation cannot be negative, and {shown(min(orders))} is")
    check_memory(8 * sum(orders) * (M.nrows() + 1), "an approximant basis of this order")
    basis = approximants.approximant_basis(M, orders, shifts_for(matrix, shifts, not row_wise))
    return basis if row_wise else basis.transpose()


@recorded("solution of linear equations")
def solution(A: Matrix, B: Matrix, side: str) -> Matrix:
    """X with A·X = B if ``side`` is "right", and with X·A = B if it is "left"."""
    A, B = A._beside(B)
    equation, lines, others = ("A·X = B", "column", "rows") if side == "right" else ("X·A = B", "row", "columns")
    if side == "left":
        A, B = A.transpose(), B.transpose()
    if A.nrows() != B.nrows():
        raise InputError(f"{equation} needs as many {others} in B as in A: {A.nrows()}, not {B.nrows()}")
    X = kernels.solve(A, B)
    if X is not None:
        return X if side == "right" else X.transpose()
    if rank(A.augment(B)) > rank(A):
        raise InputError(f"{equation} has no solution: a {lines} of B is independent of the {lines}s of A")
    raise InputError(f"{equation} has no solution over {A._ring}: every solution needs fractions")


@recorded("completion to a unimodular matrix", "Loiseau 2001, Theorem 2")
def unimodular_completion(matrix: Matrix) -> Matrix:
    """The image of a tall M is the kernel of its left kernel K, so a right inverse of K completes it.

    Without Euclid's algorithm, a K of several rows holds Bézout cofactors already. Then one Hermite form, U·M = [I; 0],
    is used in place of two solvings: the last columns of the adjugate of U complete M.
    """
    ring = matrix._ring._as(BezoutDomain, "completion to a unimodular matrix")
    is_wide = matrix.nrows() < matrix._ncols
    M = matrix.transpose() if is_wide else matrix
    size, given = M.shape
    factors = invariant_factors(M)
    if len(factors) < given or not all(factor.is_unit() for factor in factors):
        cause = f"its last invariant factor is {factors[-1]}" if len(factors) == given else "it lacks full rank"
        raise InputError(f"the matrix is not part of a unimodular one: {cause}")
    if isinstance(ring, EuclideanDomain) or size - given <= 1:
        rest = kernels.solve(kernels.left_kernel(M, None), M._identity(size - given))
        assert rest is not None
    else:
        rest = adjugate(hermite(M)[1])[:, given:]
    return M.augment(rest).transpose() if is_wide else M.augment(rest)
