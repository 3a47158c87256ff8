"""Choosing a reduction to one input for a low sensitivity peak, in floating point. It proposes and decides nothing.

All inputs but one follow u_i = F_i·x + w_i·u_last, and the last row of the law then gives the determinant. That is a
linear equation for the row. Here its kernels are Legendre series, fitted by least squares along the imaginary axis,
so that the peak and its gradient in (F, w) cost a millisecond where the exact law costs a second.
"""

from __future__ import annotations

import math
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.linalg import det, inv
from scipy.linalg import qr, solve_triangular
from scipy.special import spherical_jn

from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.frequency.peaks import frequency_grid, largest_singular_values
from bezout.algorithms.frequency.response import Transform
from bezout.algorithms.frequency.softening import adjoint, descended, soft_peak
from bezout.modules.construction import matrix
from bezout.rings.element import Element

# A gain of 1 counts as a misfit of _RIDGE, and misfits begin to cost at _MISFIT.
_RIDGE, _MISFIT = 1e-5, 1e-3
_TERMS, _MOST_UNKNOWNS = 8, 240
_STARTS, _FINALISTS, _OPENING, _CLOSING = 6, 2, 30, 80


class Reduction(NamedTuple):
    """``rows`` is [F, w] for the inputs other than ``last``."""

    peak: float
    last: int
    rows: np.ndarray


class _Fit:
    """The loop at the frequencies, with the input ``last`` moved to the end."""

    def __init__(self, pencil: np.ndarray, target: np.ndarray, basis: np.ndarray, points: int, last: int) -> None:
        """``basis`` holds the transforms that an entry of the last row is made of, its point delays first."""
        self.n, self.last = pencil.shape[1], last
        self.m = pencil.shape[2] - self.n
        inputs = [self.n + j for j in (*range(last), *range(last + 1, self.m), last)]
        G = np.linalg.solve(pencil[:, :, : self.n], -pencil[:, :, inputs])
        self.kernel = np.concatenate([G, np.broadcast_to(np.eye(self.m), (len(G), self.m, self.m))], axis=1)
        self.ratio = det(pencil[:, :, : self.n]) / target
        self.places = [*range(self.n), self.n + self.m - 1]
        self.basis, self.is_used = basis, np.ones((self.n + 1, basis.shape[1]), bool)
        self.is_used[-1, :points] = False  # H has no point delays

    def _row(self, coefficients: np.ndarray) -> np.ndarray:
        table, row = np.zeros(self.is_used.shape), np.zeros(self.kernel.shape[:2], complex)
        table[self.is_used] = coefficients
        row[:, self.places] = self.basis @ table.T
        return row

    def _over(self, first: np.ndarray, row: np.ndarray) -> np.ndarray:
        """The return difference under these first rows and this last one."""
        return np.concatenate([first @ self.kernel, row[:, None] @ self.kernel], axis=1)

    def closed(self, x: np.ndarray) -> tuple[np.ndarray, ...]:
        """The first rows, the fit's matrix and its triangle, the fitted coefficients, the last row, and S."""
        first = np.eye(self.n + self.m)[self.n : -1]
        first[:, self.places] = -x.reshape(self.m - 1, -1)
        unit = np.zeros(self.kernel.shape[:2])
        unit[:, -1] = 1
        R = self._over(first, unit)
        effects = (self.kernel @ inv(R)[:, :, -1:])[:, :, 0] * (self.ratio * det(R))[:, None]
        fit = (effects[:, self.places, None] * self.basis[:, None])[:, self.is_used]
        both = np.column_stack([fit, 1 - effects[:, -1]])
        triangle = qr(np.vstack([both.real, both.imag, _RIDGE * np.eye(fit.shape[1], both.shape[1])]), mode="r")[0]
        square = triangle[: fit.shape[1], :-1]
        coefficients = solve_triangular(square, triangle[: fit.shape[1], -1])
        row = unit + self._row(coefficients)
        on_inputs = np.concatenate([np.tile(first[:, self.n :], (len(row), 1, 1)), row[:, None, self.n :]], axis=1)
        return first, fit, square, coefficients, row, np.linalg.solve(self._over(first, row), on_inputs)

    def cost(self, x: np.ndarray, p: int) -> tuple[float, np.ndarray]:
        """The cost and its gradient. The fit moves with x, and its adjoint equation accounts for that."""
        first, fit, square, coefficients, row, S = self.closed(x)
        R = self._over(first, row)
        value, slope = soft_peak(S, p)
        misfit = self.ratio * det(R) - 1
        excess = _MISFIT**2 + np.vdot(misfit, misfit).real + _RIDGE**2 * coefficients @ coefficients
        by_rows = (np.eye(self.n + self.m)[:, self.n :] - self.kernel @ S) @ adjoint(slope) @ inv(R)
        by_fit = (by_rows[:, self.places, -1].T @ self.basis).real[self.is_used]
        dual = solve_triangular(square, solve_triangular(square, by_fit, trans="T"))
        weighted = (misfit / excess - fit @ dual).conj()[:, None] * row - misfit.conj()[:, None] * self._row(dual)
        R = self._over(first, weighted)
        by_rows += self.kernel @ inv(R) * (self.ratio * det(R))[:, None, None]
        return value + math.log(excess) / 2, -by_rows[:, self.places, :-1].real.sum(axis=0).T.ravel()


def _basis(frequencies: np.ndarray, delay: float, memory: int, terms: int) -> np.ndarray:
    """The transforms of point delays up to ``memory``, and of Legendre's polynomials between each two."""
    shifts, orders = np.exp(-1j * delay * np.outer(frequencies, range(memory + 1))), np.arange(terms)
    half = frequencies[:, None] * delay / 2
    legendre = np.exp(-1j * half) * (-1j) ** orders * spherical_jn(orders, half) * np.sqrt(2 * orders + 1)
    return np.hstack([shifts, *(shifts[:, k, None] * legendre for k in range(memory))])


def _count_terms(pair: Pair, poles: list[complex]) -> int:
    return _TERMS + math.ceil(min(max(map(abs, poles)) * float(pair.ring.delay()) / 2, _TERMS))


def can_propose(pair: Pair, poles: list[complex], memory: int) -> bool:
    """Whether the fit is small enough."""
    return (pair.n + 1) * memory * _count_terms(pair, poles) <= _MOST_UNKNOWNS


def proposed_reduction(pair: Pair, target: Element, poles: list[complex], memory: int) -> Reduction:
    """The best of a few seeded starts, taken further."""
    delay, rng, terms = float(pair.ring.delay()), Random(0), _count_terms(pair, poles)
    steps = pair.n * reach(pair.A, pair.B) + memory
    even = np.arange(0.37, terms * steps) * 2.2 / (steps * delay)
    frequencies = np.concatenate([even, frequency_grid([*poles, 1 / delay], 0, per_decade=5) * 1.013])
    pencil, basis = Transform(pair.pencil)(1j * frequencies), _basis(frequencies, delay, memory, terms)
    wanted = Transform(matrix(target.parent(), [[target]]))(1j * frequencies)[:, 0, 0]
    # A gain of this size moves the poles about as far as is asked.
    sizes = np.abs(pencil[:, :, pair.n :]).max()
    scale = np.append(np.full(pair.n, np.mean(np.abs(poles)) / (4 * sizes)), 1)
    starts = []
    for start in range(_STARTS):
        fit = _Fit(pencil, wanted, basis, memory + 1, start % pair.m)
        x = np.array([rng.gauss(0, 1) * size for _ in range(pair.m - 1) for size in scale])
        starts.append((*descended(partial(fit.cost, p=8), x, _OPENING), fit))
    found = []
    for _, x, fit in sorted(starts, key=lambda start: start[0])[:_FINALISTS]:
        x = descended(partial(fit.cost, p=32), x, _CLOSING)[1]
        peak = float(largest_singular_values(fit.closed(x)[-1]).max())
        found.append(Reduction(peak, fit.last, x.reshape(pair.m - 1, -1)))
    return min(found, key=lambda reduction: reduction.peak)
