"""y = Cx + Du, from signals that are known as series in cells."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from bezout.algorithms.frequency.kernels import Kernel
from bezout.algorithms.simulation.operators import Entries

# From times, past ones included, to all the signals by times.
Trajectory = Callable[[np.ndarray], np.ndarray]
_NODES, _WEIGHTS = legendre.leggauss(12)


def _integral(kernel: Kernel, w: Trajectory, j: int, times: np.ndarray, cell: float) -> np.ndarray:
    """∫ kernel(τ)·w_j(t - τ) dτ by Gauss's rule on each cell that a panel meets, since w may jump between cells."""
    total = np.zeros(len(times))
    for panel in kernel.panels:
        first = np.floor((times - panel.end) / cell)
        for k in range(int((panel.end - panel.start) / cell) + 2):
            a, b = (np.clip((first + k + side) * cell, times - panel.end, times - panel.start) for side in (0, 1))
            used = b > a
            halves = (b - a)[used, None] / 2
            when = a[used, None] + halves * (_NODES + 1)
            total[used] += (
                panel(times[used, None] - when) * w(when.ravel())[j].reshape(when.shape) * halves
            ) @ _WEIGHTS
    return total


def outputs(entries: Entries, count: int, w: Trajectory, times: np.ndarray, cell: float) -> np.ndarray:
    y = np.zeros((count, len(times)))
    for (i, j), operator in entries.items():
        for delay, gain in zip(operator.delays, operator.weights):
            y[i] += gain * w(times - delay)[j]
        if operator.kernel:
            y[i] += _integral(operator.kernel, w, j, times, cell)
    return y
