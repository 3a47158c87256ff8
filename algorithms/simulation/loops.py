"""A plant, alone or with a law, as one set of equations for w = (x, u)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bezout.algorithms.simulation.operators import Operator, require_numbers
from bezout.algorithms.simulation.results import Controller
from bezout.algorithms.stability.loops import law_matrix, require_shape, ring_of
from bezout.algorithms.systems.adapters import first_order_or_neutral
from bezout.algorithms.systems.descriptors import hale_form
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem
from bezout.modules.construction import zero_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.rings.ring import Ring

Entries = dict[tuple[int, int], Operator]


@dataclass(frozen=True, eq=False)
class Loop:
    """x' = plant·w, and u = law·w + r. With a ``cutoff`` f the second is u' = -f·u + law·w + f·r.

    With a ``sampling`` period the law reads w at its multiples, and u is held between them.
    """

    n: int
    m: int
    plant: Entries
    law: Entries
    cutoff: float | None = None
    sampling: float | None = None

    @property
    def size(self) -> int:
        return self.n + self.m

    @property
    def order(self) -> int:
        """The number of differential equations, which come first."""
        return self.n if self.cutoff is None else self.size

    @cached_property
    def entries(self) -> Entries:
        return self.plant | self.law

    @cached_property
    def delayed(self) -> list[Operator]:
        """The entries that look into the past, the law's first."""
        return [operator for operator in (*self.law.values(), *self.plant.values()) if operator.memory]

    @cached_property
    def memory(self) -> float:
        return max((operator.memory for operator in self.delayed), default=0.0)

    @cached_property
    def span(self) -> float:
        return self.span_of(self.entries)

    def span_of(self, entries: Entries) -> float:
        """A bound on the longest delay that these entries bring into the characteristic function."""
        memories = np.zeros((self.size, self.size))
        for place, operator in entries.items():
            memories[place] = operator.memory
        if not self.law:
            memories[:, self.n :] = 0
        return float(min(memories.max(axis=0).sum(), memories.max(axis=1).sum()))

    @cached_property
    def recursion(self) -> Entries:
        """The entries that feed u back through point delays, without a filter. They make the loop neutral."""
        if self.cutoff is not None or self.sampling is not None:
            return {}
        return {(i, j): operator for (i, j), operator in self.law.items() if j >= self.n and len(operator.powers)}

    def with_delay(self, delay: float) -> Loop:
        """The same law around the plant with another delay."""
        return replace(self, plant={place: replace(operator, unit=delay) for place, operator in self.plant.items()})

    def law_alone(self) -> Loop:
        """The equation u = H·u."""
        entries = {(i - self.n, j - self.n): operator for (i, j), operator in self.law.items() if j >= self.n}
        return Loop(0, self.m, {}, entries)


def entries_of(M: Matrix, ring: Ring, top: int = 0) -> Entries:
    places = (((top + i, j), entry) for i, row in enumerate(M.rows()) for j, entry in enumerate(row))
    return {place: Operator.exact(ring(entry)) for place, entry in places if not entry.is_zero()}


def _tap_entries(controller: Controller) -> Entries:
    taps = np.concatenate([controller.state_taps, controller.input_taps], axis=2)
    n = controller.state_taps.shape[2]
    return {(n + i, j): Operator.of_taps(controller.step, taps[:, i, j]) for i, j in np.argwhere(taps.any(0)).tolist()}


def closed_by(loop: Loop, controller: Controller) -> Loop:
    require_shape(controller.state_taps.shape[1:], loop.n, loop.m)
    sampling = controller.step if controller.method == "sampled" else None
    return Loop(loop.n, loop.m, loop.plant, _tap_entries(controller), controller.cutoff, sampling)


def _neutral_loop(model: HigherOrderSystem, law: object) -> Loop:
    """With w = (ξ, x, u): the difference equations for x stand where a law's do, and before them."""
    _, differential, difference = hale_form(model)
    ring, r, n, m = differential.base_ring(), differential.nrows(), difference.nrows(), model.ninputs
    rows = entries_of(difference, ring, r)
    if isinstance(law, Controller):
        raise InputError("a neutral plant takes an exact law, and no controller from `implement`")
    if law is not None:
        M = law_matrix(law, DelaySystem(0, delay=model.delay))
        require_shape((M.nrows(), M.ncols() - M.nrows()), n, m)
        rows |= entries_of(zero_matrix(ring, m, r).augment(M.change_ring(ring)), ring, r + n)
    return Loop(r, n + m, entries_of(differential, ring), rows)


def loop_of(plant: object, law: object = None) -> Loop:
    system = first_order_or_neutral(plant)
    require_numbers(system.parameters)
    if isinstance(system, HigherOrderSystem):
        return _neutral_loop(system, law)
    n, m = system.nstates, system.ninputs
    if n == 0:
        raise InputError("the plant has no state")
    loop = Loop(n, m, entries_of(system.A.augment(system.B), ring_of(system)), {})
    if law is None:
        return loop
    if isinstance(law, Controller):
        return closed_by(loop, law)
    M = law_matrix(law, system)
    require_shape((M.nrows(), M.ncols() - M.nrows()), n, m)
    return replace(loop, law=entries_of(M, M.base_ring(), n))


def law_loop(law: object) -> Loop:
    """The law's equations without a plant."""
    M = law_matrix(law)
    n = M.ncols() - M.nrows()
    return Loop(n, M.nrows(), {}, entries_of(M, M.base_ring(), n))
