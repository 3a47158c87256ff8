"""A smooth stand-in for the peak of a frequency response, and a descent on it whose effort is counted in iterations."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

Cost = Callable[[np.ndarray], tuple[float, np.ndarray]]  # a value and its gradient
Point = tuple[np.ndarray, float, np.ndarray]
_FLAT, _TRIALS = 1e-3, 16


def adjoint(M: np.ndarray) -> np.ndarray:
    """The conjugate transpose of each matrix in an array of them."""
    return M.conj().swapaxes(-1, -2)


def soft_peak(S: np.ndarray, p: int) -> tuple[float, np.ndarray]:
    """The logarithm of the p-norm of all singular values, for an even p, and Γ such that it changes by Re Σ tr(Γᴴ·dS).

    Powers of S·Sᴴ cost far less than its eigenvalues. Frequencies whose share is below a float's last bit are left out.
    """
    squares = (S.real**2 + S.imag**2).sum(axis=(1, 2))
    top, slope = squares.max(), np.zeros_like(S)
    counts = squares > top / S.shape[1] * 2 ** (-106 / p)
    S = S[counts]
    weighted = np.linalg.matrix_power(S @ adjoint(S) / top, p // 2 - 1) @ S if p > 2 else S
    total = np.vdot(S, weighted).real
    slope[counts] = weighted / total
    return math.log(top) / 2 + math.log(total / top) / p, slope


def _step(cost: Cost, x: np.ndarray, value: float, slope: float, direction: np.ndarray, length: float) -> Point | None:
    """A point along a direction that meets Wolfe's weak conditions, or else the last one that was lower."""
    low, high, found = 0.0, math.inf, None
    for _ in range(_TRIALS):
        reached, gradient = cost(moved := x + length * direction)
        if not reached <= value + 1e-4 * length * slope:
            high, share = length, slope * length / 2 / (value + slope * length - reached)  # a parabola's vertex
            length = low + (high - low) * (0.5 if low else share if share > 0.1 else 0.1)
            continue
        found = moved, reached, gradient
        if gradient @ direction >= 0.9 * slope:
            break
        low, length = length, min(4 * length, (length + high) / 2)
    return found


def descended(cost: Cost, x: np.ndarray, iterations: int) -> tuple[float, np.ndarray]:
    """The cost and the point that BFGS reaches from x. SciPy's takes longer to load than this takes to run."""
    (value, gradient), inverse = cost(x), np.eye(len(x))
    gain = float(np.linalg.norm(gradient)) / 2
    for _ in range(iterations):
        direction = -inverse @ gradient
        if np.abs(gradient).max() < _FLAT or not (slope := float(gradient @ direction)) < 0:
            break
        if (found := _step(cost, x, value, slope, direction, min(1, -2.02 * gain / slope))) is None:
            break
        step, change, gain = found[0] - x, found[2] - gradient, value - found[1]
        x, value, gradient = found
        if (curvature := step @ change) > 0:
            image = inverse @ change / curvature
            update = np.outer(step, step * (1 + change @ image) / (2 * curvature) - image)
            inverse += update + update.T
    return float(value), x
