"""A smooth stand-in for the peak of a frequency response, and a descent on it whose effort is counted in iterations."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np


def adjoint(M: np.ndarray) -> np.ndarray:
    """The conjugate transpose of each matrix in an array of them."""
    return M.conj().swapaxes(-1, -2)


def soft_peak(S: np.ndarray, p: float) -> tuple[float, np.ndarray]:
    """The logarithm of the p-norm of all singular values, and Γ such that it changes by Re Σ tr(Γᴴ·dS)."""
    squares, left = np.linalg.eigh(S @ adjoint(S))
    top = squares.max()
    shares = (np.maximum(squares, 0) / top) ** (p / 2 - 1)
    total = (shares * squares).sum()
    return math.log(top) / 2 + math.log(total / top) / p, (left * shares[:, None, :] / total) @ adjoint(left) @ S


def descended(
    cost: Callable[..., tuple[float, np.ndarray]], x: np.ndarray, arguments: tuple[float, ...], iterations: int
) -> tuple[float, np.ndarray]:
    """The cost and the point that BFGS reaches from x. ``cost(x, *arguments)`` gives a value and a gradient."""
    from scipy.optimize import minimize

    found = minimize(cost, x, arguments, "BFGS", True, options={"maxiter": iterations, "gtol": 1e-3})
    return float(found.fun), found.x
