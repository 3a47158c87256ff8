"""What holds between samples: a matrix stays invertible while its entries change by less than given bounds."""

from __future__ import annotations

import numpy as np


def solved_stack(M: np.ndarray, right: np.ndarray) -> np.ndarray:
    """M⁻¹·right for a stack of matrices; NaN where M is singular."""
    try:
        return np.linalg.solve(M, right)
    except np.linalg.LinAlgError:
        is_regular = np.isfinite(np.linalg.slogdet(M)[1])[:, None, None]
        return np.where(is_regular, np.linalg.solve(np.where(is_regular, M, np.eye(M.shape[1])), right), np.nan)


def inverse_sizes(M: np.ndarray) -> np.ndarray:
    return np.abs(solved_stack(M, np.eye(M.shape[1])[None]))


def spectral_radius(M: np.ndarray) -> float:
    return float(np.abs(np.linalg.eigvals(M)).max(initial=0))


def drift(N: np.ndarray) -> np.ndarray:
    """A bound on |log det(I + X)| for |X| ≤ N entrywise; infinite unless I + X is sure to be invertible.

    For X = M⁻¹Δ this is how far log det M moves. The series Σ ±tr(Xᵏ)/k is at most -log det(I - N), and converges if
    the spectral radius of N is below 1, which is so exactly when (I - N)⁻¹ takes a positive vector to a positive one.
    """
    rest = np.eye(N.shape[1]) - N
    converges = (solved_stack(rest, np.ones((1, N.shape[1], 1))) > 0.5).all(axis=(1, 2))
    return np.where(converges, -np.linalg.slogdet(rest)[1], np.inf)


def inverse_on_circle(taps: np.ndarray) -> np.ndarray:
    """An entrywise bound on (Σ taps[k]·zᵏ)⁻¹ over the unit circle; infinite if it is too nearly singular."""
    if len(taps) == 1:
        return inverse_sizes(taps)[0]
    slopes, count = np.tensordot(np.arange(len(taps)), np.abs(taps), 1), 512 * len(taps)
    while True:
        sizes = inverse_sizes(np.fft.rfft(taps, count, axis=0))
        N = sizes @ slopes * (np.pi / count)
        if np.isfinite(drift(2 * N)).all():
            return solved_stack(np.eye(len(slopes)) - N, sizes).max(axis=0)
        if (count := 4 * count) * slopes.size > 2**22:
            return np.full(slopes.shape, np.inf)
