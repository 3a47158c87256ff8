"""Least squares under bounds on the norms of matrices that are affine in the unknowns, by Kelley's cutting planes.

Floating point: it proposes the parameter Q, and proves nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

_MOST_ROUNDS, _CUTS_A_ROUND = 70, 24


class Affine(NamedTuple):
    """base + left·Q·right at each frequency, where Q = Σ basis[:, k]·X[k] with real matrices X[k]."""

    base: np.ndarray
    left: np.ndarray
    right: np.ndarray

    def __call__(self, Q: np.ndarray) -> np.ndarray:
        return self.base + self.left @ Q @ self.right

    def between(self, before: np.ndarray, after: np.ndarray) -> Affine:
        return Affine(before @ self.base @ after, before @ self.left, self.right @ after)


@dataclass(frozen=True)
class Bound:
    """The largest singular value, or the largest row sum, is to stay below ``level``, give or take ``slack``."""

    matrices: Affine
    level: float
    slack: float
    by_rows: bool = False

    def _directions(self, M: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Rows u and columns v for which u·M·v is the norm of M, and Re u·M'·v at most that of any M'."""
        if self.by_rows:
            worst = np.abs(M).sum(axis=2).argmax(axis=1)
            return np.eye(M.shape[1])[worst], np.exp(-1j * np.angle(M[np.arange(len(M)), worst]))
        U, _, Vh = np.linalg.svd(M)
        return U[:, :, 0].conj(), Vh[:, 0].conj()

    def norms(self, M: np.ndarray) -> np.ndarray:
        """Exact wherever they may be above the level."""
        if self.by_rows:
            return np.abs(M).sum(axis=2).max(axis=1)
        norms = np.linalg.norm(M, axis=(1, 2))
        if min(M.shape[1:]) > 1 and (high := norms > self.level).any():
            norms[high] = np.sqrt(np.linalg.eigvalsh(M[high] @ M[high].conj().transpose(0, 2, 1))[:, -1])
        return norms

    def cuts(self, basis: np.ndarray, Q: np.ndarray) -> tuple[np.ndarray, np.ndarray, bool]:
        """Tangents rows·X ≤ limits where the bound fails, at its summits first, and whether it fails beyond slack."""
        M = self.matrices(Q)
        norms = self.norms(M)
        padded, failing = np.pad(norms, 1), np.flatnonzero(norms > self.level)
        summits = failing[(norms[failing] >= padded[failing]) & (norms[failing] >= padded[failing + 2])]
        summits = summits[np.argsort(-norms[summits])[:_CUTS_A_ROUND]]
        places = np.union1d(summits, failing[:: 1 + len(failing) // _CUTS_A_ROUND])
        (u, v), (base, left, right) = self._directions(M[places]), (part[places] for part in self.matrices)
        rows = np.einsum(
            "wk,wi,wj->wkij", basis[places], np.einsum("wa,wai->wi", u, left), np.einsum("wjb,wb->wj", right, v)
        )
        limits = self.level - np.einsum("wa,wab,wb->w", u, base, v).real
        unknowns = basis.shape[1] * Q[0].size
        return rows.real.reshape(len(places), unknowns), limits, bool(norms.max() > self.level + self.slack)


def _triangle(M: np.ndarray) -> np.ndarray:
    """The R of M = QR."""
    return np.asarray(np.linalg.qr(M, mode="r"))


class Family:
    """The X = start + directions·x that solve equations·X = values, on a basis with these values at the frequencies."""

    def __init__(self, basis: np.ndarray, shape: tuple[int, int], equations: np.ndarray, values: np.ndarray) -> None:
        self.basis, self.shape = basis, (basis.shape[1], *shape)
        scales = np.linalg.norm(equations, axis=1)
        equations, values = equations / scales[:, None], values / scales
        Q, R = linalg.qr(equations.T)
        self.start = Q[:, : len(values)] @ linalg.solve_triangular(R[: len(values)], values, trans="T")
        self.directions = Q[:, len(values) :]

    def coefficients(self, x: np.ndarray) -> np.ndarray:
        return (self.start + self.directions @ x).reshape(self.shape)

    def values(self, x: np.ndarray) -> np.ndarray:
        return np.tensordot(self.basis, self.coefficients(x), 1)

    def square_error(self, matrices: Affine, weights: np.ndarray) -> np.ndarray:
        """A triangular T for which ‖T·[x; 1]‖² is the weighted sum of the squared norms of the matrices."""
        used = weights > 0
        rows = jacobian(Affine(*(part[used] for part in matrices)), self.basis[used])
        rows = (rows * np.sqrt(weights[used])[:, None, None]).reshape(-1, rows.shape[2])
        rows = np.concatenate([rows.real, rows.imag])
        columns = np.column_stack([rows[:, :-1] @ self.directions, rows @ np.append(self.start, 1)])
        return _triangle(columns)


def jacobian(matrices: Affine, basis: np.ndarray) -> np.ndarray:
    """At each frequency, the matrix that takes [X; 1] to the entries."""
    base, left, right = matrices
    parts = np.einsum("wai,wjb->wabij", left, right).reshape(len(base), base[0].size, 1, -1)
    rows = (parts * basis[:, None, :, None]).reshape(len(base), base[0].size, -1)
    return np.concatenate([rows, base.reshape(len(base), -1, 1)], axis=2)


def _nearest(rows: np.ndarray, limits: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """The shortest w with rows·w ≤ limits, and its multipliers, as Lawson and Hanson find it. None if there is none."""
    system, target = -np.vstack([rows.T, limits]), np.eye(rows.shape[1] + 1)[-1]
    try:
        multipliers, _ = optimize.nnls(system, target, maxiter=10 * len(limits) + 100)
    except RuntimeError:
        return None
    residual = system @ multipliers - target
    return (-residual[:-1] / residual[-1], multipliers) if -residual[-1] > 1e-9 else None


def minimized(family: Family, cost: np.ndarray, bounds: Sequence[Bound]) -> np.ndarray | None:
    """The x of least ‖cost·[x; 1]‖ within the bounds. None if there is none, or if the rounds run out first."""
    count = family.directions.shape[1]
    T = _triangle(np.vstack([cost, np.zeros((count + 1, count + 1))]))
    inverse = linalg.pinv(T[:count, :count], rtol=1e-13)
    whitening = inverse * (abs(T[count, count]) + 1e-3 * np.linalg.norm(T[:, -1]))
    centre = -inverse @ T[:count, count]
    x, kept, ages = centre, np.zeros((0, count + 1)), np.zeros(0)
    moves, origin = family.directions @ whitening, family.start + family.directions @ centre
    for _ in range(_MOST_ROUNDS):
        Q = family.values(x)
        rows, limits, failures = zip(*(bound.cuts(family.basis, Q) for bound in bounds))
        if not any(failures):
            return x
        new = np.column_stack([np.vstack(rows) @ moves, np.concatenate(limits) - np.vstack(rows) @ origin])
        kept = np.vstack([kept, new / np.linalg.norm(new, axis=1, keepdims=True)])
        if (found := _nearest(kept[:, :-1], kept[:, -1])) is None:
            return None
        ages = np.where(found[1] > 0, 0, np.append(ages, np.zeros(len(new))) + 1)
        x, kept, ages = centre + whitening @ found[0], kept[ages < 4], ages[ages < 4]
    return None
