"""The maps of the loop along the imaginary axis, as affine functions of Q, in floating point."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from bezout.algorithms.design.convex import Affine
from bezout.algorithms.design.paces import longest_delay, rough_roots
from bezout.algorithms.design.stable_fractions import StableRows, least_multiple, product
from bezout.algorithms.design.tracking import Tracking
from bezout.algorithms.frequency.peaks import frequency_grid
from bezout.algorithms.frequency.response import Transform
from bezout.algorithms.realization.transfer import steps_late
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.rings.pseudo.words import is_polynomial

_CIRCLE = np.exp(2j * np.pi * np.arange(16) / 16)


class RowValues:
    """Stable fractions on arrays of s."""

    def __init__(self, rows: StableRows) -> None:
        ring = rows.above.base_ring()
        self.above = Transform(rows.above)
        self.below = Transform(Matrix(ring, ([product(ring, factors)] for factors in rows.below), 1))

    def __call__(self, s: np.ndarray) -> np.ndarray:
        return self.above(s) / self.below(s)


class Maps:
    """With [X̃, N; -Ỹ, D] the inverse of [D̃, -Ñ; Y, X] at these points."""

    def __init__(self, rows: np.ndarray, p: int) -> None:
        inverse, D_left, N_left = np.linalg.inv(rows), rows[:, :p, :p], -rows[:, :p, p:]
        X, Y, self.N, self.D = inverse[:, :p, :p], -inverse[:, p:, :p], inverse[:, :p, p:], inverse[:, p:, p:]
        self.identity = np.broadcast_to(np.eye(p), D_left.shape)
        self.error = Affine(X, -self.N, self.identity)  # X̃ - N·Q, which the next two share
        self.sensitivity = Affine(X @ D_left, -self.N, D_left)  # from a disturbance of y to y
        self.load = Affine(X @ N_left, -self.N, N_left)  # from a disturbance of u to y
        self.effort = Affine(Y @ D_left, self.D, D_left)  # from noise to u


class Scales:
    """The paces of a plant, and the values of its factorization."""

    def __init__(self, tracking: Tracking) -> None:
        self.process, self.found = tracking.found.process, tracking.found
        self.rows, self.delay = RowValues(tracking.found.rows), longest_delay(self.process)
        self.modes = [(complex(mode), order) for mode, order in tracking.modes]
        self.poles = [root for factor in self.process.every_pole for root in rough_roots(factor) if root]
        self.poles += [
            complex(root) for f in self.found.moved if not is_polynomial(f) for root, _ in f.roots(right_of=0) if root
        ]
        self.central = [root for f in least_multiple(self.found.rows.below) for root in rough_roots(f) if root]

    def maps(self, s: np.ndarray) -> Maps:
        return Maps(self.rows(s), self.process.noutputs)

    @cached_property
    def pace(self) -> float:
        """A first guess at the loop's bandwidth."""
        rates = [abs(pole) for pole in self.poles] or [1.0]
        guess = 1 / self.delay if self.delay else math.prod(rate ** (1 / len(rates)) for rate in rates)
        return max([guess, *(2 * pole.real for pole in self.poles)])

    @cached_property
    def fastest(self) -> float:
        """Beyond this the plant's model says nothing new: its shortest dead time, or else its fastest mode."""
        steps = [late for x in entries(self.process.G) if x and (late := steps_late(x))]
        unstable = [10 * pole.real for pole in self.poles] + [3 * abs(mode) for mode, _ in self.modes]
        if steps:
            return max([4 / (min(steps) * float(self.process.ring.delay())), *unstable])
        return max([5 * self.pace, *(5 * abs(pole) for pole in self.poles), *unstable])

    def grid(self, rates: list[float], per_decade: int, ripples: int) -> np.ndarray:
        """It passes close by the resonances and the signals' modes, and meets none."""
        resonant = [*self.poles, *self.central, *(mode for mode, _ in self.modes if mode)]
        poles = [complex(-max(abs(x.real), 1e-3 * abs(x)), x.imag) for x in resonant]
        grid = frequency_grid([*poles, *(-rate for rate in rates)], self.rows.above.memory, per_decade, ripples)
        offsets = np.geomspace(0.5, 1000, per_decade // 2)
        near = [x.imag + side * x.real * offsets for x in poles if x.imag > -4 * x.real for side in (1, -1)]
        grid = np.unique(np.concatenate([grid, grid[-1:] * 1000, *near]))
        return grid[grid > 0] * (1 + 1e-7 * math.pi)

    def circles(self, slowest: float) -> tuple[np.ndarray, np.ndarray]:
        """Points around the modes, and rows that take a real function's values there to its Taylor coefficients.

        The coefficients are the real parts of the products.
        """
        upper = [(mode, order) for mode, order in self.modes if mode.imag >= 0]
        room = min(
            [slowest, 1 / (self.rows.above.memory or 1 / slowest), *(abs(x.real) for x in self.central if x.real)]
        )
        rows = [
            np.kron(np.eye(len(upper))[place], part * _CIRCLE**-k)
            for place, (mode, order) in enumerate(upper)
            for k in range(order)
            for part in ((1, 1j) if mode else (1,))
        ]
        points = np.array([mode + room / 10 * _CIRCLE for mode, _ in upper]).ravel()
        return points, np.reshape(rows, (len(rows), len(points)))
