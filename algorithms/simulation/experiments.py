"""Runs to a stated accuracy: finer cells, longer series or more bits, until two runs agree."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from bezout.algorithms.simulation.cells import DOUBLE, Cells, kernel_breaks, plant_rate, terms_for, undelayed_rate
from bezout.algorithms.simulation.loops import Loop
from bezout.algorithms.simulation.marching import Recurrence
from bezout.algorithms.simulation.operators import Number, as_float
from bezout.algorithms.simulation.outputs import outputs
from bezout.algorithms.simulation.signals import Signal
from bezout.proofs.errors import InputError

# Limits on one run, in floating-point multiplications or what takes as long: to refine, to add bits, and to begin.
_REFINING, _ADDING_BITS, _BEGINNING = 2e10, 2e11, 1e11
SAMPLES = 2001


class Grid(NamedTuple):
    cells: int  # in one unit
    p: int
    bits: int = DOUBLE


class Feed(NamedTuple):
    """A signal, and the places in w that it goes to."""

    places: Sequence[int]
    signal: Signal


@dataclass(frozen=True)
class Experiment:
    """A loop with its signals. Runs are compared at ``times``, which are evenly spaced from 0.

    ``histories`` give w up to time 0, which is otherwise 0. ``drives`` are added to its equations from then on.
    """

    loop: Loop
    histories: Sequence[Feed]
    drives: Sequence[Feed]
    times: np.ndarray

    @cached_property
    def _jumps(self) -> list[float]:
        past = [time for _, signal in self.histories for time in signal.jumps(-self.loop.memory, 0)]
        return past + [time for _, signal in self.drives for time in signal.jumps(0, self.times[-1])]

    def history(self, times: np.ndarray) -> np.ndarray:
        w = np.zeros((self.loop.size, len(times)))
        for places, signal in self.histories:
            w[places] = signal(times).T
        return w

    @cached_property
    def _start(self) -> np.ndarray:
        """w just before 0."""
        w, y = self.history(np.zeros(1))[:, 0], self.loop.ports.y if self.loop.ports else range(0)
        rows = {(i - y.start, j): operator for (i, j), operator in self.loop.plant.items() if i in y}
        w[y] = outputs(rows, len(y), self.history, np.zeros(1), self.loop.memory / 16)[:, 0]
        return w

    @cached_property
    def unit(self) -> Number:
        """The length that the cells divide exactly: the law's delay, or else the plant's."""
        return self.loop.sampling or (self.loop.delayed[0].unit if self.loop.delayed else float(self.times[-1]))

    @cached_property
    def _breaks(self) -> np.ndarray:
        """In units, the times that should be whole numbers of cells."""
        delays = (delay for operator in self.loop.plant.values() for delay in operator.delays)
        ends = (
            end for operator in self.loop.plant.values() if operator.kernel for end in kernel_breaks(operator.kernel)
        )
        return np.unique([*delays, *ends, *self._jumps, 0]) / as_float(self.unit)

    def misfit(self, counts: int | np.ndarray) -> np.ndarray:
        """How far, in cells, a break is from an edge at worst."""
        cells = np.multiply.outer(counts, self._breaks)
        return np.maximum(np.abs(cells - np.round(cells)) - 1e-13 * (1 + np.abs(cells)), 0).max(axis=-1)

    def work(self, grid: Grid) -> float:
        per_time = grid.cells / as_float(self.unit)
        spread = {j: op.memory * per_time for (_, j), op in self.loop.entries.items() if op.kernel}
        taps = sum(len(op.powers) for op in self.loop.law.values())
        points = sum(np.count_nonzero(op.powers) for op in self.loop.plant.values())
        blocks = self.loop.m * (sum(spread.values()) + taps) + self.loop.n * points + 2 * self.loop.size**2
        steps = (self.times[-1] + self.loop.memory) * per_time
        marching = steps * blocks * grid.p**2 + (self.loop.size * grid.p) ** 3
        setting_up = 3000 * self.loop.m * sum(spread.values()) * grid.p**2
        return float(2e4 * steps + setting_up + marching * (1 if grid.bits == DOUBLE else grid.bits / 2))

    def _fitted(self, least: int, most: int) -> int:
        counts = np.arange(least, min(most, least + 4096) + 1)
        return int(counts[np.argmin(self.misfit(counts) / counts)])

    @cached_property
    def first_grid(self) -> Grid:
        unit, until = as_float(self.unit), self.times[-1]
        rate = max(plant_rate(self.loop), self.loop.cutoff or 0, 32 / until if not self.loop.memory else 0)
        if self.loop.sampling:
            return Grid(1, terms_for(rate * unit))
        if self.loop.ports:
            rate = max(rate, undelayed_rate(self.loop))
        rate = max([min(rate, 8000 / until), *(op.kernel.rate for op in self.loop.entries.values() if op.kernel)])
        least = max(1, math.ceil(unit * rate / 3))
        coarsest = max(1, least // 64)
        while least > coarsest and self.work(Grid(least, 12)) > _REFINING / 4:
            least = (least + 1) // 2
        count = self._fitted(least, 2 * least + 4096)
        if self.misfit(count) or 2 * self.work(Grid(count, 6)) > _REFINING:
            count = self._fitted(least, 2 * least)
        return Grid(count, 8 if count < 64 * least else 4)

    def finer(self, grid: Grid) -> Grid:
        """Longer series where the signals are smooth in each cell, and shorter cells otherwise."""
        if self.loop.sampling:
            return grid._replace(p=grid.p + 4)
        if self.misfit(grid.cells):
            return grid._replace(cells=self._fitted(3 * grid.cells // 2 + 1, 3 * grid.cells), p=6)
        if grid.p < 16 and grid.cells <= self.first_grid.cells:
            return grid._replace(p=grid.p + (4 if grid.p >= 8 and grid.bits == DOUBLE else 2))
        return grid._replace(cells=2 * grid.cells)

    def _forcing(self, cells: Cells, past: np.ndarray, steps: int) -> np.ndarray:
        """The drives, and the jump from the end of the history's last series to the value at 0."""
        loop, n = self.loop, self.loop.first_held
        forcing = np.zeros((steps, loop.size, cells.p))
        jump = self._start - past[-1].sum(axis=1)
        for places, signal in self.drives:
            if loop.sampling and places and places[0] >= n:
                forcing[:, places, 0] += signal(np.arange(steps) * cells.length * (1 + 1e-15))
            else:
                forcing[:, places] += signal.series(cells, 0, steps)
        for (i, j), operator in loop.law.items() if loop.sampling else ():
            soon = operator.powers < steps
            forcing[operator.powers[soon], i, 0] += operator.weights[soon] * jump[j] * (j < n)
        if loop.cutoff:
            forcing[:, n:] = loop.cutoff * forcing[:, n:] @ cells.integration().astype(float).T
        forcing[0, : loop.order, 0] += jump[: loop.order]
        return forcing

    def run(self, grid: Grid) -> Run:
        cells = Cells(self.unit, *grid)
        recurrence = Recurrence(self.loop, cells)
        depth, steps = recurrence.depth, int(self.times[-1] / cells.length * (1 + 1e-12)) + 1
        past = np.zeros((depth, self.loop.size, cells.p))
        for places, signal in self.histories:
            past[:, places] = signal.series(cells, -depth, depth, -self.loop.memory)
        forcing = self._forcing(cells, past, steps)
        return Run(grid, recurrence, past, forcing, recurrence.solve(past, forcing))

    def values(self, run: Run, times: np.ndarray) -> np.ndarray:
        """A run's values, with the initial state as it was given."""
        w = run.values(times)
        w[: self.loop.n, times == 0] = self._start[: self.loop.n, None]
        return w

    def gap(self, rough: Run, fine: Run, tolerance: float) -> Gap:
        """Sizes are taken within a twentieth of the horizon. A state counts as at least a millionth of the input."""
        with np.errstate(all="ignore"):
            loop = self.loop
            shown = [*loop.ports.x, *loop.ports.y, *loop.inputs] if loop.ports else range(loop.size)
            w, n = fine.values(self.times)[shown], len(shown) - len(loop.inputs)
            differences = np.abs(rough.values(self.times)[shown] - w)
            states, both = (maximum_filter1d(np.abs(part).max(axis=0, initial=0), SAMPLES // 10) for part in (w[:n], w))
            sizes = np.vstack([np.tile(states + 1e-6 * both, (n, 1)), np.tile(both, (len(w) - n, 1))]) + 1e-290
            relative = np.nan_to_num(differences / sizes, nan=np.inf)
            return Gap(float(relative.max()), float(differences[relative > tolerance].max(initial=0) / sizes.max()))


class Gap(NamedTuple):
    """How two runs differ: relative to the size at the same time and, where that is too much, to the peak."""

    local: float
    of_peak: float


@dataclass(frozen=True)
class Run:
    grid: Grid
    recurrence: Recurrence
    past: np.ndarray
    forcing: np.ndarray
    series: np.ndarray

    def values(self, times: np.ndarray) -> np.ndarray:
        """(x, u) by times, just after any jump."""
        cells = self.recurrence.cells
        places = times / cells.length
        indices = (places * (1 + 1e-12)).astype(int)
        return np.einsum("kja,ka->jk", self.series[indices], cells.basis(places - indices))

    def jittered(self) -> Run:
        return replace(self, series=self.recurrence.solve(self.past, self.forcing, jitter=True))


def _first_runs(experiment: Experiment) -> tuple[Run, Run]:
    first = experiment.first_grid
    if experiment.work(experiment.finer(first)) > _BEGINNING:
        length = as_float(experiment.unit) / first.cells
        raise InputError(
            f"the loop needs steps of {length:.3g}, too many for a memory of {experiment.loop.memory:g} and a "
            f"horizon of {experiment.times[-1]:g}: simulate a shorter time"
        )
    return experiment.run(first), experiment.run(experiment.finer(first))


def converged(experiment: Experiment, tolerance: float) -> tuple[Run, Gap]:
    """The last run within the limits on work, and its gap from the one before."""
    rough, fine = _first_runs(experiment)
    gap, precise = experiment.gap(rough, fine, tolerance), rough.grid._replace(bits=192)
    if gap.local <= tolerance or not (np.isfinite(rough.series).all() or np.isfinite(fine.series).all()):
        return fine, gap
    rounding = experiment.gap(fine.jittered(), fine, tolerance).local
    can_add_bits = not experiment.misfit(precise.cells) and experiment.work(precise) < _ADDING_BITS / 3
    if can_add_bits and rounding > max(tolerance / 4, min(gap.local, 1) / 300):
        fine, gap = experiment.run(precise), Gap(math.inf, math.inf)
    while gap.local > tolerance:
        grid = experiment.finer(fine.grid)
        if grid.bits > DOUBLE:
            grid = grid._replace(bits=grid.bits + 64)
        if experiment.work(grid) > (_REFINING if grid.bits == DOUBLE else _ADDING_BITS) or grid.p > 48:
            break
        rough, fine, before = fine, experiment.run(grid), gap
        gap = experiment.gap(rough, fine, tolerance)
        if before.of_peak / 10 < gap.of_peak < 1e-13:  # all that is left is the rounding of the signals given
            break
    return fine, gap
