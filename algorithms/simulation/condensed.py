"""The surface of a stable loop with many states, condensed to the few signals that the plant delays."""

from __future__ import annotations

import copy

import numpy as np
from numpy.polynomial import chebyshev

from bezout.algorithms.simulation.loops import Loop
from bezout.algorithms.simulation.operators import power_sum
from bezout.algorithms.simulation.sensitivities import Axis, Maps, series_values
from bezout.algorithms.simulation.surfaces import delay_degree


class _Around(Axis):
    """One map: from the rows that hold the plant's delays to the signals that these delay."""

    def __init__(self, loop: Loop, rows: list[int], columns: list[int]) -> None:
        super().__init__(loop)
        self._into, self._from = np.eye(loop.size)[:, rows], np.eye(loop.size)[columns]

    def _split(self, both: np.ndarray) -> Maps:
        return Maps(both, both[..., :0], both[..., :0])


class Condensed:
    """As `ContinuousSurface`, with the matrix I - X·Δ: X is the loop as it stands, and Δ the change in the plant."""

    def __init__(self, loop: Loop, delay: float, high: float) -> None:
        delayed = {place: operator for place, operator in loop.plant.items() if operator.powers.any()}
        rows, columns = (sorted(set(part)) for part in zip(*delayed))
        self._terms = {(rows.index(i), columns.index(j)): operator for (i, j), operator in delayed.items()}
        self.loop, self.delay, self.sign, self.size = loop, delay, 1, len(columns)
        self._shape, self._degree, axis = (len(rows), len(columns)), delay_degree(loop), _Around(loop, rows, columns)
        panels = axis.panels(axis.cut(0, high))
        order = np.argsort(panels.ends[:, 0])
        (self._starts, ends), self._series = panels.ends[order].T, panels.series.returned[order]
        self._halves = (ends - self._starts) / 2
        derivatives = chebyshev.chebder(self._series, axis=1) / self._halves[:, None, None, None]
        # Bounds on X and its derivative, from each panel on.
        self._bounds = [np.maximum.accumulate(np.abs(S).sum(axis=1)[::-1])[::-1] for S in (self._series, derivatives)]

    def towards(self, sign: int) -> Condensed:
        turned = copy.copy(self)
        turned.sign = sign
        return turned

    def _panel(self, w: np.ndarray) -> np.ndarray:
        return np.maximum(self._starts.searchsorted(w, "right") - 1, 0)

    def change(self, w: np.ndarray, p: np.ndarray) -> np.ndarray:
        return p / w

    def matrix(self, w: np.ndarray, p: np.ndarray) -> np.ndarray:
        k, change = self._panel(w), np.zeros((len(w), *self._shape), complex)
        for (i, j), op in self._terms.items():
            new, old = (power_sum(-1j * (w * self.delay + q), op.powers, op.weights) for q in (self.sign * p, 0))
            change[:, i, j] = new - old
        X = series_values(self._series[k], ((w - self._starts[k]) / self._halves[k] - 1)[:, None])[:, 0]
        return np.eye(self.size) - X @ change

    def slopes(self, w: np.ndarray, p: np.ndarray, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        sizes, by_w, by_p = np.zeros((3, len(w), *self._shape))
        for (i, j), operator in self._terms.items():
            changes = np.minimum(2, np.outer(p, operator.powers)) * np.abs(operator.weights)
            sizes[:, i, j], by_w[:, i, j] = changes.sum(axis=1), changes @ operator.powers * self.delay
            by_p[:, i, j] = np.abs(operator.weights) @ operator.powers
        X, derivative = (bound[self._panel(w - radius)] for bound in self._bounds)
        return derivative @ sizes + X @ by_w, X @ by_p

    def rates(self, w: np.ndarray, p: np.ndarray) -> tuple[float, float]:
        return self.loop.span, self._degree
