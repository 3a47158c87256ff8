"""(A, B)-invariant subspaces and their friends, the feedbacks F with (A + BF)V ⊂ V."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.systems.plants import StateSpace
from bezout.modules.construction import block_matrix
from bezout.modules.dependence import dependence
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element


class Demand(NamedTuple):
    """F·V = U + G·Y for some Y."""

    V: Matrix
    U: Matrix
    G: Matrix


def invariance(A: Matrix, B: Matrix, V: Matrix) -> Demand | None:
    """What a friend of the span of V must satisfy, or None if it has no friend."""
    W = spaces.annihilator(V)
    U = spaces.solve(W * B, -(W * (A * V)))
    return None if U is None else Demand(V, U, spaces.kernel(W * B))


def friend(A: Matrix, B: Matrix, V: Matrix) -> Matrix | None:
    demand = invariance(A, B, V)
    return None if demand is None else demand.U * spaces.left_inverse(V)


def meet(demands: Sequence[Demand]) -> tuple[Matrix, list[Matrix]] | None:
    """One F that meets every demand, with each Y, or None.

    F exists when the values U + G·Y obey the linear relations Z among the columns of all the V, which is linear in Y.
    """
    V, U = spaces.beside(demand.V for demand in demands), spaces.beside(demand.U for demand in demands)
    Z, start, columns = spaces.kernel(V), 0, []
    for demand in demands:
        relations = Z[start : start + demand.V.ncols(), :].transpose()
        start += demand.V.ncols()
        columns += [block_matrix([[relations * x] for x in g]) for g in demand.G.columns()]
    defect = U * Z
    right = Matrix(defect.base_ring(), ([-x] for x in entries(defect)), 1)
    unknowns = spaces.solve(spaces.beside([right[:, :0], *columns]), right)
    if unknowns is None:
        return None
    rest = iter(unknowns.columns()[0])
    Y = [
        Matrix(unknowns.base_ring(), ([next(rest) for _ in range(d.V.ncols())] for _ in d.G.columns()), d.V.ncols())
        for d in demands
    ]
    values = spaces.beside(demand.U + demand.G * y for demand, y in zip(demands, Y))
    independent = dependence(V).pivots
    F = values[:, independent] * spaces.left_inverse(V[:, independent])
    spaces.require(values == F * V, "a common feedback misses one of its demands")
    return F, Y


def common_friend(A: Matrix, B: Matrix, subspaces: Sequence[Matrix]) -> Matrix | None:
    demands = [demand for V in subspaces if (demand := invariance(A, B, V)) is not None]
    found = meet(demands) if len(demands) == len(subspaces) else None
    return None if found is None else found[0]


def largest_invariant(A: Matrix, B: Matrix, C: Matrix) -> Matrix:
    """V*, the limit of V ← ker C ∩ A⁻¹(V + im B), computed on the rows W that annihilate V.

    Each combination of rows that the input does not reach is differentiated, once. ``felt`` are rows that it reaches.
    """
    W, felt, rows = C[:0, :], C[:0, :], C
    while (fresh := spaces.extension(W.transpose(), rows.transpose()).transpose()).nrows():
        W, rows = W.stack(fresh), felt.stack(fresh)
        effects = rows * B
        felt, rows = rows[dependence(effects.transpose()).pivots, :], spaces.annihilator(effects) * rows * A
    return spaces.span(spaces.kernel(W))


def invariant_zeros(A: Matrix, B: Matrix, V: Matrix) -> Element:
    """The characteristic polynomial on V*/R*, which is the same for every friend of V*."""
    demand = invariance(A, B, V)
    assert demand is not None
    return Chains(spaces.solution(V, A * V + B * demand.U), spaces.solution(V, B * demand.G)).fixed


@dataclass(frozen=True, repr=False)
class InvariantSubspace(Result):
    """V*, the largest subspace of the kernel of ``constraint`` that a feedback keeps invariant, and such an ``F``."""

    system: StateSpace
    constraint: Matrix
    basis: Matrix
    F: Matrix

    @property
    def dimension(self) -> int:
        return self.basis.ncols()

    @property
    def zeros(self) -> Element:
        """The monic polynomial of the invariant zeros: the modes in V* that every friend leaves in place."""
        return invariant_zeros(self.system.A, self.system.B, self.basis)

    def __repr__(self) -> str:
        return f"(A, B)-invariant subspace of dimension {self.dimension}, spanned by\n{self.basis}"


@recorded("supremal invariant subspace", "Wonham's invariant subspace algorithm")
def supremal_invariant_subspace(pair: object, *, inside: object = None) -> InvariantSubspace:
    """V*: the largest (A, B)-invariant subspace in ker C, or in the span of ``inside``.

    >>> import bezout as bz
    >>> bz.supremal_invariant_subspace(bz.StateSpace([[0, 1], [0, 0]], [0, 1], [[2, 1]])).basis.transpose()
    [1  -2]
    """
    system = as_pair(pair)
    C = reading.constraint(system, inside)
    V = largest_invariant(system.A, system.B, C)
    F = friend(system.A, system.B, V)
    assert F is not None
    spaces.require((C * V).is_zero() and spaces.contains(V, (system.A + system.B * F) * V), "V* is not invariant")
    return InvariantSubspace(system, C, V, F)
