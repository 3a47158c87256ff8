"""A plant, alone or with a law, as one set of equations for w = (x, u)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bezout.algorithms.simulation.blocks import Block, block_of, system_block
from bezout.algorithms.simulation.operators import (
    Entries,
    Operator,
    entries_of,
    memory_of,
    require_numbers,
    tap_entries,
    wires,
)
from bezout.algorithms.simulation.reading import read_loop, reads_output, state_count
from bezout.algorithms.simulation.results import Controller
from bezout.algorithms.stability.loops import law_matrix, real_ring, require_fit, require_shape
from bezout.algorithms.systems.adapters import System
from bezout.algorithms.systems.descriptors import hale_form
from bezout.algorithms.systems.plants import HigherOrderSystem
from bezout.modules.construction import zero_matrix
from bezout.proofs.errors import InputError

ILL_POSED = "the loop's equations do not determine the present input"
_NEUTRAL_WITH_TAPS = "a neutral plant takes an exact law, and no controller from `implement`"


class Ports(NamedTuple):
    """The places in w of the plant's state, output and input v = u + load, and of the controller's u and commands."""

    x: range
    y: range
    v: range
    u: range
    r: range


@dataclass(frozen=True, eq=False)
class Loop:
    """x' = plant·w, and u = law·w + r. With a ``cutoff`` f the second is u' = -f·u + law·w + f·r.

    With a ``sampling`` period the law reads w at its multiples, and u is held between them.

    With ``ports``, w holds more: n differential signals of the plant and the controller, the plant's other signals,
    and the controller's. Each row belongs to ``plant`` or to ``law``.
    """

    n: int
    m: int
    plant: Entries
    law: Entries
    cutoff: float | None = None
    sampling: float | None = None
    ports: Ports | None = None

    @property
    def first_held(self) -> int:
        """The signals from here on are a sampled law's."""
        return self.ports.v.stop if self.ports else self.n

    @property
    def inputs(self) -> range:
        return self.ports.u if self.ports else range(self.n, self.size)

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
        return memory_of(self.entries)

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
        """The point gains among the signals that are not differential. A delayed one on a cycle makes it neutral."""
        if self.cutoff is not None or self.sampling is not None:
            return {}
        return {place: op for place, op in self.entries.items() if min(place) >= self.n and len(op.powers)}

    @cached_property
    def cycles(self) -> Entries:
        """The delayed entries of the recursion whose signal comes back to them."""
        reaches = np.eye(self.m, dtype=bool)
        for i, j in self.recursion:
            reaches[i - self.n, j - self.n] = True
        reaches = np.linalg.matrix_power(reaches, self.m)
        return {
            (i, j): op for (i, j), op in self.recursion.items() if op.powers.any() and reaches[j - self.n, i - self.n]
        }

    def with_delay(self, delay: float) -> Loop:
        """The same law around the plant with another delay."""
        return replace(self, plant={place: replace(operator, unit=delay) for place, operator in self.plant.items()})

    def law_alone(self) -> Loop:
        """The equation u = H·u."""
        entries = {(i - self.n, j - self.n): operator for (i, j), operator in self.law.items() if j >= self.n}
        return Loop(0, self.m, {}, entries)


def connected(plant: Block, states: int, controller: Block, commands: bool = False) -> Loop:
    """The loop with ports. The controller's commands are signals of it only if they are asked for."""
    m, p = plant.measured, plant.m
    if controller.reads_state:
        require_shape((controller.m, controller.measured), states, m)
    elif (controller.m, controller.measured) != (m, p):
        raise InputError(
            f"the controller reads {controller.measured} outputs and sets {controller.m} inputs, and the plant has "
            f"{p} and {m}"
        )
    n = plant.order + controller.order
    v = range(plant.size + controller.order, plant.size + controller.order + m)
    end = plant.size + m + controller.size
    of_plant, own = [*range(plant.order), *range(n, v.stop)], [*range(plant.order, n), *range(v.stop, end)]
    first = of_plant[plant.size - p - states] if states else 0
    x, y, u = range(first, first + states), range(v.start - p, v.start), range(own[-m], own[-1] + 1)
    r = range(end, end + controller.commands * commands)
    own += [*(x if controller.reads_state else y), *r]
    inside = {(of_plant[i], of_plant[j]): operator for (i, j), operator in plant.entries.items()} | wires(v, u)
    law = {(own[i], own[j]): operator for (i, j), operator in controller.entries.items() if j < len(own)}
    return Loop(n, r.stop - n, inside, law, None, controller.sampling, Ports(x, y, v, u, r))


def ported_loop(system: System, law: object, commands: bool = False) -> Loop:
    """For what `read_loop` returns. With commands it is for simulation, and has y wherever the plant has a C."""
    if not system.ninputs:
        raise InputError("the plant has no input")
    n, m = state_count(system), system.ninputs
    idle = Block(0, m, m, n, m, wires(range(m), range(m + n, 2 * m + n)), reads_state=True, tracks=False)
    controller = idle if law is None else block_of(law, system)
    plant = system_block(system, not controller.reads_state or commands and system.C is not None)
    if controller.sampling and plant.size - plant.m > plant.order:
        raise InputError(_NEUTRAL_WITH_TAPS)
    return connected(plant, n, controller, commands)


def closed_by(loop: Loop, controller: Controller) -> Loop:
    require_shape(controller.state_taps.shape[1:], loop.n, loop.m)
    sampling = controller.step if controller.method == "sampled" else None
    law = tap_entries(controller.step, np.dstack([controller.state_taps, controller.input_taps]), loop.n)
    return Loop(loop.n, loop.m, loop.plant, law, controller.cutoff, sampling)


def _neutral_loop(model: HigherOrderSystem, law: object) -> Loop:
    """With w = (ξ, x, u): the difference equations for x stand where a law's do, and before them."""
    _, differential, difference = hale_form(model)
    ring, r, n, m = differential.base_ring(), differential.nrows(), difference.nrows(), model.ninputs
    rows = entries_of(difference, ring, r)
    if isinstance(law, Controller):
        raise InputError(_NEUTRAL_WITH_TAPS)
    if law is not None:
        M = law_matrix(law, model)
        require_fit(M, n, m)
        rows |= entries_of(zero_matrix(ring, m, r).augment(M.change_ring(ring)), ring, r + n)
    return Loop(r, n + m, entries_of(differential, ring), rows)


def loop_of(plant: object, law: object = None) -> Loop:
    system, law = read_loop(plant, law)
    if reads_output(law):
        return ported_loop(system, law)
    require_numbers(system.parameters)
    if isinstance(system, HigherOrderSystem):
        return _neutral_loop(system, law)
    n, m = system.nstates, system.ninputs
    if n == 0:
        raise InputError("the plant has no state")
    loop = Loop(n, m, entries_of(system.A.augment(system.B), real_ring(system)), {})
    if law is None:
        return loop
    if isinstance(law, Controller):
        return closed_by(loop, law)
    M = law_matrix(law, system)
    require_fit(M, n, m)
    return replace(loop, law=entries_of(M, M.base_ring(), n))


def law_loop(law: object) -> Loop:
    """The law's equations without a plant."""
    M = law_matrix(law)
    n = M.ncols() - M.nrows()
    return Loop(n, M.nrows(), {}, entries_of(M, M.base_ring(), n))
