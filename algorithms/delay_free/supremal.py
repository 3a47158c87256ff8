"""The largest controllability subspace in a kernel, with its direct decomposition."""

from __future__ import annotations

from dataclasses import dataclass

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.chains import block_slices, coefficient_columns, coefficients_at, polynomial_columns
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.families import how_many
from bezout.algorithms.delay_free.generators import generators
from bezout.algorithms.delay_free.invariant import invariance, largest_invariant
from bezout.algorithms.systems.plants import StateSpace
from bezout.modules.matrix import Matrix
from bezout.proofs.history import recorded
from bezout.proofs.result import Result


@dataclass(frozen=True, repr=False)
class SupremalSubspace(Result):
    """R*, the largest controllability subspace in the kernel of ``constraint``: the span of ``basis``.

    It equals ⟨A + BF | im BG⟩, and is the direct sum of ``components``, each reached through one column of ``G``.
    ``F`` keeps each of them invariant, and also V*, the span of ``invariant``. The columns of ``decoupling_vectors``
    and ``generating_functions`` are N*(s) and X*(s) of Theorem 8; ``numerator`` is C·S(s).
    """

    system: StateSpace
    constraint: Matrix
    basis: Matrix
    components: tuple[Matrix, ...]
    numerator: Matrix
    decoupling_vectors: Matrix
    generating_functions: Matrix
    F: Matrix
    G: Matrix
    invariant: Matrix

    @property
    def dimension(self) -> int:
        return self.basis.ncols()

    @property
    def count(self) -> str:
        """How many nonzero controllability subspaces the kernel holds, in the words of `controllability_subspaces`."""
        sizes = [component.ncols() for component in self.components]
        return how_many(sizes, max(sizes, default=1), self.basis.base_ring())

    def __repr__(self) -> str:
        sizes = " + ".join(str(component.ncols()) for component in self.components)
        split = f" = {sizes}" if len(self.components) > 1 else ""
        return f"Controllability subspace of dimension {self.dimension}{split}, spanned by\n{self.basis}"


@recorded("supremal controllability subspace", "Stoyle and Vardulakis 1979, Theorems 7 and 8")
def supremal_controllability_subspace(pair: object, *, inside: object = None) -> SupremalSubspace:
    """R*: the largest controllability subspace in ker C, or in the span of ``inside``.

    >>> import bezout as bz
    >>> pair = bz.StateSpace("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]", "[0 1 -1]")
    >>> found = bz.supremal_controllability_subspace(pair)
    >>> found.dimension, found.decoupling_vectors.transpose()
    (2, [1  s])
    """
    system = as_pair(pair)
    A, B, C, chains = system.A, system.B, reading.constraint(system, inside), chains_of(system)
    vectors, lengths, X = generators(chains, C)
    inputs, V = chains.D * vectors, largest_invariant(A, B, C)
    demand, rest = invariance(A, B, V), spaces.extension(X, V)
    assert demand is not None
    values = coefficient_columns(inputs, lengths).augment(demand.U * spaces.solution(V, rest))
    F, G = values * spaces.left_inverse(X.augment(rest)), coefficients_at(inputs, lengths)
    functions = polynomial_columns(X, lengths)
    spaces.require((C * X).is_zero() and (system.pencil() * functions.stack(inputs)).is_zero(), "R* is not in ker C")
    spaces.require(spaces.dimension(B * demand.G) == len(lengths), "R* and V* differ in im B")
    components = tuple(X[:, block] for block in block_slices(lengths))
    numerator = polynomial_columns(C * chains.basis, chains.lengths)
    return SupremalSubspace(system, C, spaces.span(X), components, numerator, vectors, functions, F, G, V)
