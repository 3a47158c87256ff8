"""Right inverses: the witnesses of the four kinds of controllability."""

from __future__ import annotations

from bezout.algorithms.reachability.submodule import ControllabilitySubmodule
from bezout.algorithms.systems.plants import DelaySystem
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import lowered
from bezout.proofs.history import recorded

_PAPER = "Sename, Lafay and Rabah 1995"


def _scattered(X: Matrix, places: list[int], nrows: int) -> Matrix:
    """The matrix with the rows of X at these places, and zero elsewhere."""
    rows = list(zero_matrix(X.base_ring(), nrows, X.ncols()).rows())
    for place, row in zip(places, X.rows()):
        rows[place] = row
    return Matrix(X.base_ring(), rows, X.ncols())


@recorded("right inverse of the classes", f"{_PAPER}, Theorem 2.1.2")
def of_classes(module: ControllabilitySubmodule) -> Matrix:
    width = module.matrix.ncols()
    places = [k * width + j for k, j in module._class_columns]
    return _scattered(module.reachable_subspace().inverse(), places, (module.least_delays + 1) * width)


@recorded("right inverse over the field", f"{_PAPER}, Definition 2.3")
def over_field(module: ControllabilitySubmodule) -> Matrix:
    K, columns = module.matrix, list(module._columns)
    inverse = lowered(K[:, columns]).inverse().change_ring(K.base_ring().fraction_field())
    return _scattered(inverse, columns, K.ncols())


@recorded("right inverse over the ring", f"{_PAPER}, Definition 2.2")
def over_ring(module: ControllabilitySubmodule) -> Matrix:
    K, columns = module.matrix, list(module._columns)
    square = lowered(K[:, columns])
    if square.is_unimodular():
        return _scattered(square.inverse().change_ring(K.base_ring()), columns, K.ncols())
    return K.solve_right(identity_matrix(K.base_ring(), K.nrows()))


def _from_kalman_inverse(P: Matrix, R: Matrix) -> Matrix:
    """From K·R = I to P·Y = I, by dividing s^i·B by sI - A with remainder A^i·B."""
    ring, n = P.base_ring(), P.nrows()
    m, s = P.ncols() - n, ring("s")
    A, B = identity_matrix(ring, n) * s - P[:, :n], -P[:, n:]
    X, U = zero_matrix(ring, n), zero_matrix(ring, m, n)
    for i in reversed(range(n)):
        X, U = A * X + B * U, U * s + R[i * m : (i + 1) * m, :].change_ring(ring)
    return -X.stack(U)


@recorded("right inverse of [sI - A, -B]", "Bézout's identity")
def of_pencil(module: ControllabilitySubmodule, ring_inverse: Matrix | None) -> Matrix:
    P = module.plant.pencil()
    if ring_inverse is None:
        return P.solve_right(identity_matrix(P.base_ring(), P.nrows()))
    is_delayed = isinstance(module.plant, DelaySystem)
    return _from_kalman_inverse(P, ring_inverse if is_delayed else lowered(ring_inverse))
