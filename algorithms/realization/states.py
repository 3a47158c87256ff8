"""From fractions to states, and from states to fewer states."""

from __future__ import annotations

import itertools
from typing import NamedTuple

from bezout.modules.construction import block_matrix, diagonal_matrix, identity_matrix, zero_matrix
from bezout.modules.elimination import rank
from bezout.modules.kernels import left_kernel, right_kernel, row_basis, solve
from bezout.modules.matrix import Matrix
from bezout.modules.smith import invariant_factors
from bezout.modules.words import entries
from bezout.rings.element import Element
from bezout.rings.ring import Ring


class Quadruple(NamedTuple):
    """x' = Ax + Bu, y = Cx + Du, over one ring."""

    A: Matrix
    B: Matrix
    C: Matrix
    D: Matrix

    def dual(self) -> Quadruple:
        return Quadruple(*(M.transpose() for M in (self.A, self.C, self.B, self.D)))

    def over(self, ring: Ring) -> Quadruple:
        return Quadruple(*(M.change_ring(ring) for M in self))

    def plus(self, other: Quadruple) -> Quadruple:
        """The two side by side, with the sum of their transfer matrices."""
        gap = zero_matrix(self.A.base_ring(), self.A.nrows(), other.A.nrows())
        A = block_matrix([[self.A, gap], [gap.transpose(), other.A]])
        return Quadruple(A, self.B.stack(other.B), self.C.augment(other.C), self.D + other.D)

    def characteristic_matrix(self) -> Matrix:
        """sI - A, over ℰ."""
        ring = self.A.base_ring()
        return identity_matrix(ring, self.A.nrows()) * ring("s") - self.A

    def is_minimal(self) -> bool:
        """Whether [sI - A, B] and [sI - A; C], over ℰ, have full rank at every s."""
        pencils = (side.characteristic_matrix().augment(side.B) for side in (self, self.dual()))
        return all(factor.is_unit() for pencil in pencils for factor in invariant_factors(pencil))


def by_powers(x: Element, count: int) -> list[Element]:
    """a_0, …, a_(count-1) of degree at most 0 with x = Σ a_k·s^k. The distributed part of x goes into a_0."""
    ring, whole = x.parent(), x.polynomial_part()
    terms = [*map(ring, whole.coefficients("s")), *[ring.zero()] * count][:count]
    return [a if k else a + (x - whole) for k, a in enumerate(terms)]


def on_derivatives(M: Matrix, counts: list[int]) -> Matrix:
    """M·ξ as a matrix on the first ``counts[j]`` derivatives of each ξ_j."""
    rows = ([a for x, count in zip(row, counts) for a in by_powers(x, count)] for row in M.rows())
    return Matrix(M.base_ring(), rows, sum(counts))


def controller_form(R: Matrix, P: Matrix, Q: Matrix | None = None) -> Quadruple:
    """Realize the proper R·P⁻¹·Q over ℰ or K[s] with deg det P states (Wolovich's structure theorem).

    P is column reduced with a monic determinant, and any column of degree 0 is constant. Q is I by default.
    With P·ξ = Q·u and y = R·ξ, the states are the derivatives of each ξ_j below the degree of column j.
    """
    ring, degrees = P.base_ring(), P.column_degrees()
    inverse = P.leading_matrix(row_wise=False).inverse().change_ring(ring)
    P, Q, n = inverse * P, inverse if Q is None else inverse * Q, sum(degrees)
    direct, R = R.right_quo_rem(P)
    lower = on_derivatives(diagonal_matrix(ring, [ring("s") ** d for d in degrees]) - P, degrees)
    A, B = list(identity_matrix(ring, n + 1)[1:, :n].rows()), list(zero_matrix(ring, n, Q.ncols()).rows())
    for j, end in enumerate(itertools.accumulate(degrees)):
        if degrees[j]:
            A[end - 1], B[end - 1] = lower.rows()[j], Q.rows()[j]
    C = on_derivatives(R, degrees)
    return _without_input_derivatives(Quadruple(Matrix(ring, A, n), Matrix(ring, B, Q.ncols()), C, direct * Q))


def _without_input_derivatives(system: Quadruple) -> Quadruple:
    """With B = (sI - A)·X + B', the state x - X·u is driven through B', which has degree at most 0."""
    if all(x.degree() <= 0 for x in entries(system.B)):
        return system
    X, B = system.B.left_quo_rem(system.characteristic_matrix())
    return Quadruple(system.A, B, system.C, system.D + system.C * X)


def observed_rows(A: Matrix, C: Matrix) -> tuple[Matrix, int]:
    """C, CA, CA², … for as long as the rank grows, and that rank."""
    rows, last, count = C, C, rank(C)
    while count < A.nrows():
        last = last * A
        rows, before = rows.stack(last), count
        if (count := rank(rows)) == before:
            break
    return rows, count


def observable_part(system: Quadruple) -> Quadruple:
    """Over K or K[z], the quotient by the states that the output never shows (Kalman). It stays reachable if it was."""
    A, B, C, D = system
    rows, count = observed_rows(A, C)
    if count == A.nrows():
        return system
    W = left_kernel(right_kernel(rows), None)
    V = solve(W, identity_matrix(W.base_ring(), count))
    assert V is not None
    return Quadruple(W * A * V, W * B, C * V, D)


def in_real_time(system: Quadruple) -> Quadruple:
    """An observable system over K[z], in states that are sums of present and past values of y, u and their derivatives.

    The new states are a basis of the module of the rows of C, CA, …, and so lag behind the old as far as y does.
    """
    A, B, C, D = system
    rows, last = C, C
    while True:
        W = row_basis(rows)[0]
        if W.is_square() and (shifted := solve(W.transpose(), (W * A).stack(C).transpose())) is not None:
            break
        last = last * A
        rows = W.stack(last)
    n = A.nrows()
    return Quadruple(shifted.transpose()[:n, :], W * B, shifted.transpose()[n:, :], D)
