"""Histories and reference inputs."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from bezout.algorithms.simulation.arguments import vector
from bezout.algorithms.simulation.cells import Cells

_MOST_JUMPS = 64


class Signal:
    """A constant vector, or a function from a time to a vector."""

    def __init__(self, given: object, size: int, name: str, meaning: str) -> None:
        self.size, self._name, self._meaning = size, name, meaning
        is_value = hasattr(given, "parent") or hasattr(given, "nrows")  # elements and matrices can be called too
        self._function = given if callable(given) and not is_value else None
        self._constant = None if self._function else vector(given, size, name, meaning)

    def __call__(self, when: ArrayLike) -> np.ndarray:
        """One row for each time."""
        times = np.ravel(when).tolist()
        if self._function is None:
            return np.full((len(times), self.size), self._constant)
        values = [self._function(time) for time in times]
        try:
            table = np.array(values)
            if table.dtype.kind in "bfiu" and np.isfinite(table).all():
                return table.astype(float).reshape(len(times), self.size)
        except ValueError:
            pass
        named = (
            vector(value, self.size, f"{self._name} at t = {t:g}", self._meaning) for t, value in zip(times, values)
        )
        return np.array(list(named)).reshape(len(times), self.size)

    @property
    def is_zero(self) -> bool:
        return self._constant is not None and not self._constant.any()

    def through(self, gain: np.ndarray) -> Signal:
        given = gain @ self(0.0)[0] if self._function is None else lambda time: gain @ self(time)[0]
        return Signal(given, len(gain), self._name, self._meaning)

    def series(self, cells: Cells, first: int, count: int, earliest: float = -np.inf) -> np.ndarray:
        """The series in ``count`` cells, by cell, signal and degree. The function is not asked about earlier times."""
        if self._function is None:
            return self(np.zeros(count))[:, :, None] * (np.arange(cells.p) == 0)
        times = np.maximum(np.add.outer(np.arange(first, first + count), cells.nodes) * cells.length, earliest)
        return np.einsum("an,knj->kja", cells.projection(), self(times).reshape(count, cells.p, self.size))

    def jumps(self, start: float, end: float) -> list[float]:
        """Where the signal jumps, as far as a thousand samples show. A grid does well to have edges there."""
        if self._function is None or start >= end:
            return []
        times = np.linspace(start, end, 1025)
        values = self(times)
        steps = np.pad(np.abs(np.diff(values, axis=0)).sum(axis=1), 1, mode="reflect")
        excess = steps[1:-1] - (steps[:-2] + steps[2:]) / 2
        least, found = 1e-7 * np.abs(values).max(initial=0), []
        for k in sorted(np.flatnonzero(excess > least), key=lambda k: -excess[k])[:_MOST_JUMPS]:
            a, b = times[k : k + 2]
            for _ in range(46):
                before, after = np.abs(np.diff(self([a, (a + b) / 2, b]), axis=0)).sum(axis=1)
                a, b = (a, (a + b) / 2) if before > after else ((a + b) / 2, b)
            if max(before, after) > least:
                found.append(float(b))
        return found
