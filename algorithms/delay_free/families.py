"""All controllability subspaces of one dimension (Vardulakis 1978)."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.free_values import fresh_names, read_values, symbols
from bezout.algorithms.delay_free.generators import generators, spanning_weights, stripes
from bezout.algorithms.systems.plants import StateSpace
from bezout.modules.abilities import natural_number
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.proofs.showing import as_text
from bezout.rings.constants.words import is_known_infinite
from bezout.rings.element import Element
from bezout.rings.ring import Ring


def how_many(indices: Sequence[int], dimension: int, field: Ring) -> str:
    """Proposition 5: compare d with the sum of the indices that are at most d."""
    rows = sum(k for k in indices if k <= dimension)
    if rows > dimension:
        return "infinite" if is_known_infinite(field) else "several"
    return "unique" if rows == dimension else "none"


@dataclass(frozen=True, repr=False)
class SubspaceFamily(Result):
    """The controllability subspaces of one dimension. ``count`` is "none", "unique" or "infinite".

    Over a field that is not known to be infinite, such as GF(p), "several" stands in place of "infinite".

    ``basis`` spans one of them, and has no columns if there is none. All of them are the spans of ``general``, which is
    ``coordinates * structure``, at those values of ``parameters`` that give it full rank.
    """

    system: StateSpace
    dimension: int
    count: str
    basis: Matrix
    blocks: tuple[int, ...]
    coordinates: Matrix

    def _sizes(self) -> list[int]:
        return [max(0, self.dimension - k + 1) for k in self.blocks]

    def _stripes(self, values: Sequence[Element]) -> Matrix:
        rest = iter(values)
        weights = [list(itertools.islice(rest, size)) for size in self._sizes()]
        return stripes(weights, self.blocks, self.dimension, self.basis)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """``ai_j`` is the coefficient of s^j in a_i(s). As in the paper, i counts from the smallest index up."""
        names = [f"a{len(self.blocks) - i}_{j}" for i, size in enumerate(self._sizes()) for j in range(size)]
        return fresh_names(names, self.coordinates.base_ring())

    @cached_property
    def structure(self) -> Matrix:
        """The basis structure matrix R_d(a), in Luenberger's coordinates."""
        return self._stripes(symbols(self.parameters, self.coordinates.base_ring()))

    @cached_property
    def general(self) -> Matrix:
        """R_d(a) in the plant's coordinates."""
        return self.coordinates * self.structure

    def member(self, values: object) -> Matrix:
        """A basis of the member at these values: a list in the order of ``parameters``, or a mapping from names."""
        if self.count == "none":
            raise InputError(f"there is no controllability subspace of dimension {as_text(self.dimension)}")
        R = self._stripes(read_values(values, self.parameters, self.coordinates))
        if (rank := spaces.dimension(R)) < self.dimension:
            raise InputError(f"at these values the structure matrix has rank {rank}, not {self.dimension}")
        return self.coordinates * R

    def __repr__(self) -> str:
        what = f"of dimension {as_text(self.dimension)}"
        if self.count == "none":
            return f"No controllability subspace {what}"
        if self.count == "unique":
            return f"One controllability subspace {what}, spanned by\n{self.basis}"
        many = "Infinitely many" if self.count == "infinite" else "Several"
        return f"{many} controllability subspaces {what}, among them the span of\n{self.basis}"


@recorded("controllability subspaces", "Vardulakis 1978, Proposition 5")
def controllability_subspaces(pair: object, d: int, *, inside: object = None) -> SubspaceFamily:
    """All controllability subspaces of dimension d: in the whole state space, or in the span of ``inside``.

    For those in ker C, pass the result of `supremal_controllability_subspace` as ``inside``.

    >>> import bezout as bz
    >>> pair = bz.StateSpace("[0 1 0 0; 0 0 1 0; 0 0 0 0; 0 0 0 0]", "[0 0; 0 0; 1 0; 0 1]")
    >>> [bz.controllability_subspaces(pair, d).count for d in (1, 2, 3, 4)]
    ['unique', 'none', 'infinite', 'unique']
    """
    system = as_pair(pair)
    d = natural_number(d, "the dimension")
    _, lengths, coordinates = generators(
        chains_of(system), None if inside is None else reading.constraint(system, inside)
    )
    count, basis = how_many(lengths, d, coordinates.base_ring()), coordinates[:, :0]
    if count != "none":
        weights = spanning_weights(lengths, d, coordinates.base_ring()["s"].gen())
        basis = coordinates * stripes([weight.coefficients() for weight in weights], lengths, d, coordinates)
    return SubspaceFamily(system, d, count, spaces.span(basis) if count == "unique" else basis, lengths, coordinates)


def is_controllability_subspace(pair: object, subspace: object) -> bool:
    """Whether the columns span a subspace ⟨A + BF | im BG⟩, for some F and G.

    >>> import bezout as bz
    >>> pair = bz.StateSpace("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]")
    >>> bz.is_controllability_subspace(pair, [0, 0, 1]), bz.is_controllability_subspace(pair, [1, 0, 0])
    (True, False)
    """
    system = as_pair(pair)
    W = spaces.annihilator(reading.columns(system, subspace, "the subspace"))
    return sum(generators(chains_of(system), W).lengths) == system.nstates - W.nrows()
