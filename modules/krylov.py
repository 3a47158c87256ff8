"""The vectors v, Av, A²v, … and the polynomials that annihilate them, over any integral domain."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import echelon
from bezout.proofs.assumptions import unheard
from bezout.rings.element import Element

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


@Algorithm
def krylov(A: Matrix, v: Matrix, count: int) -> Matrix:
    """The columns v, Av, …, ``count`` of them and at least one."""
    columns = [v]
    while len(columns) < count:
        columns.append(A * columns[-1])
    return A._like(zip(*(column.columns()[0] for column in columns)), count)


@Algorithm
def minimal_polynomial(A: Matrix, variable: str) -> Element:
    """Each unit vector e multiplies the polynomial m by the least one that annihilates m(A)·e.

    The coefficients are integral over the ring. They lie in it if it has gcds, and else perhaps among its fractions.
    """
    size, identity = A.nrows(), A._identity(A.nrows())
    minimal = A._ring[variable].one()
    for i in range(size):
        if (degree := minimal.degree()) == size:
            break
        A = A.change_ring(minimal.leading_coefficient().parent())
        weights = A._like(([c] for c in minimal.coefficients()), 1)
        v = krylov(A, identity[:, i].change_ring(A._ring), degree + 1) * weights
        if v:
            with unheard():
                rows, minor, pivots, _ = echelon(krylov(A, v, size - degree + 1))
            minor._assume_nonzero()
            lower = -rows[:, len(pivots)] / minor
            minimal *= lower._ring[variable]([*lower.columns()[0], 1])
    return minimal
