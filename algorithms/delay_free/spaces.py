"""Subspaces of Kⁿ, each held as a matrix whose columns span it."""

from __future__ import annotations

import functools
from collections.abc import Iterable

from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.dependence import dependence
from bezout.modules.elimination import null_basis
from bezout.modules.matrix import Matrix
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import parameters_of


def beside(matrices: Iterable[Matrix]) -> Matrix:
    return functools.reduce(Matrix.augment, matrices)


def above(matrices: Iterable[Matrix]) -> Matrix:
    return functools.reduce(Matrix.stack, matrices)


def zeros(like: Matrix, nrows: int, ncols: int) -> Matrix:
    return zero_matrix(like.base_ring(), nrows, ncols)


def identity(like: Matrix, size: int) -> Matrix:
    return identity_matrix(like.base_ring(), size)


def dimension(M: Matrix) -> int:
    return len(dependence(M).pivots) if parameters_of(M.base_ring()) else M.rank()


def span(M: Matrix) -> Matrix:
    """The basis of the column space in reduced echelon form: equal subspaces give equal matrices."""
    return dependence(M.transpose()).weights(range(M.nrows())).transpose()


def kernel(M: Matrix) -> Matrix:
    pivots, weights = dependence(M)
    return null_basis(weights(range(M.ncols())), pivots, M.base_ring().one())


def annihilator(V: Matrix) -> Matrix:
    """Independent rows whose kernel is the span of V."""
    return kernel(V.transpose()).transpose()


def solve(M: Matrix, Y: Matrix) -> Matrix | None:
    """Some X with M·X = Y, or None."""
    size, (pivots, weights) = M.ncols(), dependence(M.augment(Y))
    if any(j >= size for j in pivots):
        return None
    X = weights(range(size, size + Y.ncols()))
    return X.stack(zeros(X, 1, Y.ncols()))[[pivots.index(j) if j in pivots else -1 for j in range(size)], :]


def solution(M: Matrix, Y: Matrix) -> Matrix:
    """`solve`, where a theorem says that there is a solution."""
    X = solve(M, Y)
    require(X is not None, "a linear system has no solution")
    assert X is not None
    return X


def inverse(M: Matrix) -> Matrix:
    return solution(M, identity(M, M.nrows()))


def left_inverse(V: Matrix) -> Matrix:
    """L with L·V = I. Over QQ it is the least one, which keeps gains small."""
    if V.base_ring() is QQ and not V.is_square():
        return solution(V.transpose() * V, V.transpose())
    return solution(V.transpose(), identity(V, V.ncols())).transpose()


def extension(V: Matrix, W: Matrix) -> Matrix:
    """The first columns of W that extend the span of V to the sum of both spans."""
    return W[:, [j - V.ncols() for j in dependence(V.augment(W)).pivots if j >= V.ncols()]]


def complement(V: Matrix) -> Matrix:
    """Unit vectors that complete the independent columns of V to a basis."""
    return V[:, :0] if V.is_square() else extension(V, identity(V, V.nrows()))


def preimage(M: Matrix, V: Matrix) -> Matrix:
    """A basis of the vectors that M sends into the span of V."""
    return kernel(annihilator(V) * M)


def contains(V: Matrix, W: Matrix) -> bool:
    return solve(V, W) is not None


def require(holds: bool, failure: str) -> None:
    """The check that every answer passes before it is returned."""
    if not holds:
        raise AssertionError(f"internal check failed, please report this plant: {failure}")
