"""The largest gain of a frequency response, and the sensitivity peak of a loop. They rest on samples, not on bounds."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bezout.algorithms.frequency.response import Transform
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import Undecided

_PER_DECADE, _MOST_RIPPLES = 24, 1500
_CANDIDATES, _ZOOMS, _ZOOM_POINTS = 6, 4, 9
_MOST_ENTRIES = 2**20  # in one batch of matrices


class Peak(NamedTuple):
    """``frequency`` is infinite if the value is only approached there."""

    value: float
    frequency: float


def frequency_grid(
    poles: Sequence[complex], span: float, per_decade: int = _PER_DECADE, ripples: int = _MOST_RIPPLES
) -> np.ndarray:
    """Ascending frequencies around and beyond these poles: by decades, at each resonance, and along a delay's ripple.

    ``span`` is the longest delay in the response, and at most ``ripples`` even steps follow it.
    """
    rates = [abs(pole) for pole in poles if pole] + ([1 / span] if span else []) or [1.0]
    low, high = min(rates) / 100, max(rates) * 30
    parts = [np.geomspace(low, high, 2 + round(per_decade * math.log10(high / low))), np.array([low / 1000])]
    parts += [pole.imag + pole.real * np.array([-0.7, 0, 0.7]) for pole in poles if pole.imag > abs(pole.real)]
    if span:
        step = 12 / (per_decade * span)
        parts.append(step * np.arange(1, min(ripples, math.ceil(high / step))))
    return np.unique(np.concatenate(parts))


def largest_singular_values(matrices: np.ndarray) -> np.ndarray:
    return np.linalg.svd(matrices, compute_uv=False)[:, 0]


def peak(gain: Callable[[np.ndarray], np.ndarray], grid: np.ndarray) -> Peak:
    """The maximum of a function of arrays of frequencies: the highest summits on the grid are each closed in on."""
    values = gain(grid)
    padded = np.pad(values, 1)
    summits = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    summits = summits[np.argsort(-values[summits])[:_CANDIDATES]]
    best = Peak(float(values.max()), float(grid[values.argmax()]))
    low, high = grid[np.maximum(summits - 1, 0)], grid[np.minimum(summits + 1, len(grid) - 1)]
    for _ in range(_ZOOMS):
        points = np.linspace(low, high, _ZOOM_POINTS, axis=1)
        values = gain(points.ravel()).reshape(points.shape)
        best = max(best, Peak(float(values.max()), float(points.flat[values.argmax()])))
        centres, step = points[np.arange(len(points)), values.argmax(axis=1)], (high - low) / (_ZOOM_POINTS - 1)
        low, high = np.maximum(centres - step, low), np.minimum(centres + step, high)
    return best


class InputSensitivity:
    """S = (I - (I - H)⁻¹·F·G)⁻¹, from a disturbance at the plant's input to what the plant then receives.

    ``loop`` is [[sI - A, -B], [-F, I - H]] with n states. S is the lower block of loop⁻¹·[0; I - H], so neither the
    plant's poles nor the law's need to be avoided.
    """

    def __init__(self, loop: Matrix, n: int) -> None:
        self.loop, self.n = Transform(loop), n

    def _solved(self, M: np.ndarray) -> np.ndarray:
        right = M[:, :, self.n :].copy()
        right[:, : self.n] = 0
        return np.linalg.solve(M, right)

    def __call__(self, frequencies: np.ndarray) -> np.ndarray:
        batches = np.array_split(frequencies, 1 + len(frequencies) * math.prod(self.loop.shape) // _MOST_ENTRIES)
        return np.concatenate([self._solved(self.loop(1j * batch))[:, self.n :] for batch in batches])

    def error(self, frequencies: np.ndarray) -> np.ndarray:
        """To first order, the most that the errors of the loop's entries move the norm of S."""
        M, errors = self.loop(1j * frequencies), self.loop.error(1j * frequencies)
        moved = errors @ np.abs(self._solved(M)) + errors[:, :, self.n :]
        return np.linalg.norm(np.abs(np.linalg.inv(M))[:, self.n :] @ moved, axis=(1, 2))


def sensitivity_peak(loop: Matrix, n: int, poles: Sequence[complex], tolerance: float = 0.01) -> Peak:
    """The largest singular value of the `InputSensitivity` of a strictly proper plant's loop, which has these poles.

    `Undecided` is raised if rounding may have changed it by more than the relative ``tolerance``.
    """
    S = InputSensitivity(loop, n)
    grid = frequency_grid(poles, S.loop.memory)
    try:
        with np.errstate(all="ignore"):
            found = peak(lambda frequencies: largest_singular_values(S(frequencies)), grid)
            error = S.error(np.append(grid[:: 1 + len(grid) // 40], found.frequency)).max()
    except np.linalg.LinAlgError:
        error = math.inf
    if not (math.isfinite(error) and error <= tolerance * found.value):
        raise Undecided("the loop's terms cancel beyond floating point")
    return found if found.value > 1 else Peak(1.0, math.inf)
