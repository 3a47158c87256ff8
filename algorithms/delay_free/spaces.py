"""Subspaces of Kⁿ, each held as a matrix whose columns span it."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from typing import Any

from bezout.algorithms.delay_free.reduced import Reduced
from bezout.algorithms.systems.adapters import feedthrough, output_matrix
from bezout.algorithms.systems.plants import StateSpace, _read
from bezout.modules.construction import table, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.rings.standard.numbers import QQ


def beside(matrices: Iterable[Matrix]) -> Matrix:
    return functools.reduce(Matrix.augment, matrices)


def above(matrices: Iterable[Matrix]) -> Matrix:
    return functools.reduce(Matrix.stack, matrices)


def zeros(like: Matrix, nrows: int, ncols: int) -> Matrix:
    return zero_matrix(like.base_ring(), nrows, ncols)


def dimension(M: Matrix) -> int:
    return len(Reduced(M).pivots) if M.base_ring()._parameters() else M.rank()


def _split(M: Matrix) -> tuple[Sequence[int], list[int], Matrix]:
    """The pivot columns, the others, and the weights that give the others."""
    form = Reduced(M)
    free = [j for j in range(M.ncols()) if j not in form.pivots]
    return form.pivots, free, form.weights(free)


def _scattered(M: Matrix, places: Sequence[int]) -> Matrix:
    """The matrix that has row i of M at places[i]."""
    return M[sorted(range(len(places)), key=places.__getitem__), :]


def span(M: Matrix) -> Matrix:
    """The basis of the column space in reduced echelon form: equal subspaces give equal matrices."""
    pivots, free, weights = _split(M.transpose())
    return _scattered(M._identity(len(pivots)).stack(weights.transpose()), [*pivots, *free])


def kernel(M: Matrix) -> Matrix:
    pivots, free, weights = _split(M)
    return _scattered((-weights).stack(M._identity(len(free))), [*pivots, *free])


def annihilator(V: Matrix) -> Matrix:
    """Independent rows whose kernel is the span of V."""
    return kernel(V.transpose()).transpose()


def solve(M: Matrix, Y: Matrix) -> Matrix | None:
    """Some X with M·X = Y, or None."""
    size, form = M.ncols(), Reduced(M.augment(Y))
    if any(j >= size for j in form.pivots):
        return None
    weights, free = form.weights(range(size, size + Y.ncols())), [j for j in range(size) if j not in form.pivots]
    return _scattered(weights.stack(zeros(weights, len(free), Y.ncols())), [*form.pivots, *free])


def solution(M: Matrix, Y: Matrix) -> Matrix:
    """`solve`, where a theorem says that there is a solution."""
    X = solve(M, Y)
    require(X is not None, "a linear system has no solution")
    assert X is not None
    return X


def inverse(M: Matrix) -> Matrix:
    return solution(M, M._identity(M.nrows()))


def left_inverse(V: Matrix) -> Matrix:
    """L with L·V = I. Over QQ it is the least one, which keeps gains small."""
    if V.base_ring() is QQ and not V.is_square():
        return solution(V.transpose() * V, V.transpose())
    return solution(V.transpose(), V._identity(V.ncols())).transpose()


def extension(V: Matrix, W: Matrix) -> Matrix:
    """The first columns of W that extend the span of V to the sum of both spans."""
    return W[:, [j - V.ncols() for j in Reduced(V.augment(W)).pivots if j >= V.ncols()]]


def complement(V: Matrix) -> Matrix:
    """Unit vectors that complete the independent columns of V to a basis."""
    return V[:, :0] if V.is_square() else extension(V, V._identity(V.nrows()))


def preimage(M: Matrix, V: Matrix) -> Matrix:
    """A basis of the vectors that M sends into the span of V."""
    return kernel(annihilator(V) * M)


def contains(V: Matrix, W: Matrix) -> bool:
    return solve(V, W) is not None


def require(holds: bool, failure: str) -> None:
    """The check that every answer passes before it is returned."""
    if not holds:
        raise AssertionError(f"internal check failed, please report this plant: {failure}")


def read_matrix(data: Any, name: str, parameters: Iterable[str]) -> Matrix:
    """A user's constant matrix, over the smallest field that holds it and the parameters."""
    return _read({name: data}, parameters, None)[name]


def read_columns(pair: StateSpace, data: Any, name: str) -> Matrix:
    """Vectors of the state space, from a matrix or from a result that has a basis."""
    data = getattr(data, "basis", data)
    if not table(data, name)[0]:
        return zeros(pair.A, pair.nstates, 0)
    V = read_matrix(data, name, pair.parameters)
    if V.nrows() != pair.nstates:
        raise InputError(f"{name} has {V.nrows()} rows, and must have {pair.nstates}: write its vectors as columns")
    return V


def output(pair: StateSpace, purpose: str) -> Matrix:
    """C, for a question that holds only for y = Cx."""
    if feedthrough(pair) is not None:
        raise InputError(f"{purpose} needs an output y = Cx, and this system has a feedthrough D")
    return output_matrix(pair, purpose)


def constraint(pair: StateSpace, inside: Any) -> Matrix:
    """Rows whose kernel is the subspace ``inside``, or else C."""
    if inside is not None:
        return annihilator(read_columns(pair, inside, "the subspace"))
    return output(pair, "a subspace of ker C, with no inside= given,")
