"""A loop's matrix on the imaginary axis as the plant's delay changes, with bounds on its two derivatives."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Protocol

import numpy as np
from numpy.polynomial import chebyshev

from bezout.algorithms.simulation.characteristic import Characteristic, SampledCharacteristic
from bezout.algorithms.simulation.loops import Loop
from bezout.algorithms.simulation.operators import power_sum


class Surface(Protocol):
    """A matrix in a frequency ω and a second coordinate p, which grows with the change of the delay."""

    size: int

    def change(self, w: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The change of the delay. It does not grow with ω."""

    def matrix(self, w: np.ndarray, p: np.ndarray) -> np.ndarray: ...

    def slopes(self, w: np.ndarray, p: np.ndarray, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Entrywise bounds on the derivatives by ω and by p, within the radius of ω and up to p."""

    def rates(self, w: np.ndarray, p: np.ndarray) -> tuple[np.ndarray | float, np.ndarray | float]:
        """How fast a term of the determinant turns with ω and with p, up to these."""


def delay_degree(loop: Loop) -> int:
    """A bound on the degree of the characteristic function in the plant's z."""
    return round(loop.span_of(loop.with_delay(1.0).plant))


class ContinuousSurface:
    """The plant's delay is delay + sign·p/ω, so that 0 ≤ p ≤ 2π covers every delay."""

    def __init__(self, loop: Loop, delay: float, sign: int) -> None:
        self.loop, self.delay, self.sign, self.size = loop, delay, sign, loop.size
        self._rest, self._degree = Characteristic(replace(loop, plant={})), delay_degree(loop)
        self._by_phase = np.zeros((self.size, self.size))
        for place, operator in loop.plant.items():
            self._by_phase[place] = np.abs(operator.weights) @ operator.powers

    def change(self, w: np.ndarray, p: np.ndarray) -> np.ndarray:
        return p / w

    def matrix(self, w: np.ndarray, p: np.ndarray) -> np.ndarray:
        distinct, places = np.unique(w, return_inverse=True)
        M, phases = self._rest.matrix(1j * distinct)[places], -1j * (w * self.delay + self.sign * p)
        for (i, j), operator in self.loop.plant.items():
            M[:, i, j] -= power_sum(phases, operator.powers, operator.weights)
        return M

    def slopes(self, w: np.ndarray, p: np.ndarray, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._rest.slopes(np.zeros(len(w)), w - radius) + self.delay * self._by_phase, self._by_phase

    def rates(self, w: np.ndarray, p: np.ndarray) -> tuple[float, float]:
        return self.loop.span, self._degree


class SampledSurface:
    """The plant's delay is delay + sign·p. A delay reads two cells, with weights that are polynomials in its rest."""

    def __init__(self, loop: Loop, delay: float, sign: int) -> None:
        self.loop, self.delay, self.sign, self._degree = loop, delay, sign, delay_degree(loop)
        cells = SampledCharacteristic(loop).cells
        self._rest = SampledCharacteristic(replace(loop, plant={}), cells)
        self.size, self._step = self._rest.size, cells.length
        self._left = [cells.integration()] * loop.n + [np.eye(cells.p)] * loop.m  # by row
        nodes = chebyshev.chebpts1(2 * cells.p)
        reads = np.array([list(cells.shift(self._step * (x + 1) / 2).values()) for x in nodes])
        self._reads = np.linalg.solve(chebyshev.chebvander(nodes, len(nodes) - 1), reads.reshape(len(nodes), -1))
        # A shift's derivative projects the signal's: each Legendre polynomial varies by at most 2k, and jumps twice.
        k = np.arange(cells.p)
        self._sizes = np.outer(np.sqrt(2 * k + 1), np.ones(cells.p))
        self._variations = np.outer(2 * k + 1, 2 * k + 2) / self._step
        self._of_constant = 2 * k + 1  # times ω

    def change(self, w: np.ndarray, p: np.ndarray) -> np.ndarray:
        return p

    def _shifts(self, w: np.ndarray, delays: np.ndarray) -> np.ndarray:
        lags, parts = np.divmod(delays / self._step, 1)
        reads = chebyshev.chebvander(2 * parts - 1, len(self._reads) - 1) @ self._reads
        factors = np.exp(-1j * self._step * w[:, None] * (lags[:, None] + [0, 1]))
        return np.einsum("kl,klab->kab", factors, reads.reshape(-1, 2, *self._sizes.shape))

    def matrix(self, w: np.ndarray, p: np.ndarray) -> np.ndarray:
        M, delays = self._rest.matrix(1j * w), np.maximum(self.delay + self.sign * p, 0)
        shifts = {k: self._shifts(w, k * delays) for k in {k for op in self.loop.plant.values() for k in op.powers}}
        for (i, j), operator in self.loop.plant.items():
            read = sum(gain * shifts[k] for k, gain in zip(operator.powers, operator.weights))
            M[:, self._rest.places[i], self._rest.places[j]] -= (self._left[i] @ read)[:, :, : self._rest.widths[j]]
        return M

    def slopes(self, w: np.ndarray, p: np.ndarray, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        by_w = self._rest.slopes(np.zeros(len(w)), w)
        by_p, variations = np.zeros_like(by_w), np.tile(self._variations, (len(w), 1, 1))
        variations[:, :, 0] = np.outer(w + radius, self._of_constant)
        longest = self.delay + max(self.sign, 0) * p[:, None, None]
        for (i, j), operator in self.loop.plant.items():
            place, width = (slice(None), self._rest.places[i], self._rest.places[j]), self._rest.widths[j]
            gains, left = np.abs(operator.weights), np.abs(self._left[i])
            lags = gains @ operator.powers * longest + 2 * self._step * (gains @ (operator.powers > 0))
            by_w[place] += math.sqrt(2) * lags * (left @ self._sizes[:, :width])
            by_p[place] += gains @ operator.powers * (left @ variations[:, :, :width])
        return by_w, by_p

    def rates(self, w: np.ndarray, p: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._rest.span + self._degree * (self.delay + p), self._degree * w
