"""A plant as output feedback sees it: a transfer matrix, and the states behind it if it was given with any."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from bezout.algorithms.design.stable_fractions import Factors, factors_of, least_multiple, product
from bezout.algorithms.realization.plants import matrices_of
from bezout.algorithms.realization.states import Quadruple
from bezout.algorithms.realization.transfer import degree_of, read_transfer
from bezout.algorithms.systems.adapters import System, stated_system
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import InputError, NotAssignable
from bezout.rings.constants.words import has_constant_coefficients
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.words import parameters_of, require_values

Plant = System | Matrix


def pole_factors(M: Matrix, name: str) -> list[list[Factors]]:
    """The denominators of the entries of a proper matrix of fractions. They must be of retarded type."""

    def of_entry(x: Element, place: str) -> Factors:
        if x and degree_of(x) > 0:
            raise InputError(f"{place} is not proper: it has degree {degree_of(x)}, and so differentiates its input")
        below = x.denominator()
        if below.is_monic():
            return factors_of(below)
        if not below.leading_coefficient()(0):
            raise InputError(f"{place} is not causal: it needs values of its input that lie in the future")
        raise NotAssignable(
            f"{place} is of neutral type: its denominator leads with {below.leading_coefficient()} and not with a "
            "constant, so its poles form a chain along a vertical line. Design needs a retarded system, in which "
            "only finitely many poles lie to the right of any line",
            "the plant must be of retarded type",
            proved=False,
        )

    def place(i: int, j: int) -> str:
        return name if M.shape == (1, 1) else f"row {i + 1}, column {j + 1} of {name}"

    return [[of_entry(x, place(i, j)) for j, x in enumerate(row)] for i, row in enumerate(M.rows())]


@dataclass(frozen=True)
class Process:
    """``G`` lies over the fractions of ℰ, and ``states`` over ℰ. A plant without delays gets the unit 1."""

    plant: Plant
    ring: PseudopolynomialRing
    G: Matrix
    poles: list[list[Factors]]  # the denominator of each entry
    states: Quadruple | None

    @property
    def ninputs(self) -> int:
        return self.G.ncols()

    @property
    def noutputs(self) -> int:
        return self.G.nrows()

    @property
    def every_pole(self) -> Factors:
        """The least common multiple of the entries' denominators."""
        return least_multiple(factors for row in self.poles for factors in row)

    @cached_property
    def modes(self) -> Factors:
        """The factors of det(sI - A), and none for a transfer matrix."""
        return Counter() if self.states is None else factors_of(self.states.characteristic_matrix().det())

    @cached_property
    def has_feedthrough(self) -> bool:
        return any(x and degree_of(x) == 0 for x in entries(self.G))

    def determinant(self, denominator: Matrix | None) -> Element:
        """The plant's own: det(sI - A) or, without states, that of a left denominator of G."""
        return product(self.ring, self.modes) if denominator is None else denominator.det()


def process_of(plant: object) -> Process:
    system = stated_system(plant)
    G = read_transfer(plant if system is None else system)
    require_values(parameters_of(G.base_ring()), "output feedback")
    if not all(has_constant_coefficients(x) and x.is_real() for x in entries(G)):
        raise InputError("output feedback needs a plant with real coefficients")
    if 0 in G.shape:
        raise InputError(f"the plant has no {'input' if G.nrows() else 'output'}")
    field = G.base_ring()
    ring = field.ring() if isinstance(field, TransferField) else PseudopolynomialRing(1)
    stated, G = G if system is None else system, G.change_ring(ring.fraction_field())
    poles = pole_factors(G, "the plant")
    return Process(stated, ring, G, poles, None if system is None else matrices_of(system))
