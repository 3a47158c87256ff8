"""The Kalman matrix of a pair over any ring."""

from __future__ import annotations

from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.rings.domains import Polynomials


def kalman_matrix(A: Matrix, B: Matrix) -> Matrix:
    """[B, AB, ..., A^(n-1)·B]. Polynomials that are all constant are multiplied as constants."""
    ring, n = A.base_ring(), A.nrows()
    if isinstance(ring, Polynomials) and all(x.degree() <= 0 for x in entries(A, B)):
        A, B = (M.apply_map(lambda x: x.coefficient(0), ring.base_ring()) for M in (A, B))
    K = B if n else B[:, :0]
    for _ in range(n - 1):
        B = A * B
        K = K.augment(B)
    return K.change_ring(ring)
