"""Rational models of a plant, with a law and an observer for each, in floating point. They are only proposals."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import linalg

from bezout.algorithms.design.paces import plant_values
from bezout.algorithms.design.process import Process

_MOST_STATES, _SAMPLES = 30, 120
_LIKENESS = 0.25  # how far the maps of the true loop may be from those of the model's, relative to their peak


class Model(NamedTuple):
    """x' = Ax + Bu, y = Cx, with A + BF and A + LC stable."""

    A: np.ndarray
    B: np.ndarray
    C: np.ndarray
    F: np.ndarray
    L: np.ndarray


def _loewner_models(s: np.ndarray, G: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """(A, B, C) of rising order that nearly interpolate G at the points s and their conjugates (Mayo and Antoulas)."""
    (_, p, m), weights = G.shape, np.sqrt(np.abs(s) / (1 + np.linalg.norm(G, axis=(1, 2)) ** 2))

    def half(start: int, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Every other point with its conjugate, and the weighted change of basis that makes their data real."""
        points, values = (np.stack([x[start::2], x[start::2].conj()], 1).reshape(-1, *x.shape[1:]) for x in (s, G))
        return points, values, np.kron(np.diag(weights[start::2]), np.kron([[1, 1], [1j, -1j]], np.eye(size)))

    (mu, V, left), (lam, W, right) = half(0, p), half(1, m)

    def pencil(power: int) -> np.ndarray:
        above = (mu[:, None, None] ** power * V)[:, None] - (lam[:, None, None] ** power * W)[None]
        blocks = above / (mu[:, None] - lam)[:, :, None, None]
        return (left @ blocks.transpose(0, 2, 1, 3).reshape(len(mu) * p, -1) @ right.T).real

    (U, sizes, Vh), shifted = np.linalg.svd(pencil(0)), pencil(1)
    inputs, outputs = (left @ np.vstack(list(V))).real, (np.hstack(list(W)) @ right.T).real
    for order in range(1, min(_MOST_STATES, int((sizes > 1e-12 * sizes[0]).sum())) + 1):
        before, after = U[:, :order].T / np.sqrt(sizes[:order, None]), Vh[:order].T / np.sqrt(sizes[:order])
        yield before @ shifted @ after, -before @ inputs, outputs @ after


def _regulated(A: np.ndarray, B: np.ndarray, C: np.ndarray) -> Model:
    """The gains of the normalized coprime factors."""
    P, S = (linalg.solve_continuous_are(a, b, c.T @ c, np.eye(b.shape[1])) for a, b, c in ((A, B, C), (A.T, C.T, B.T)))
    return Model(A, B, C, -B.T @ P, -S @ C.T)


def _is_alike(model: Model, s: np.ndarray, G: np.ndarray) -> bool:
    A, B, C, F, L = model
    shifts = s[:, None, None] * np.eye(len(A))
    K = F @ np.linalg.solve(shifts - A - B @ F - L @ C, L[None])

    def maps(plant: np.ndarray) -> np.ndarray:
        identity = np.broadcast_to(np.eye(len(C)), (len(s), len(C), len(C)))
        return np.hstack([identity, K]) @ np.linalg.solve(identity + plant @ K, np.dstack([identity, plant]))

    wanted = maps(C @ np.linalg.solve(shifts - A, B[None]))
    return bool(np.abs(maps(G) - wanted).max() < _LIKENESS * np.abs(wanted).max())


def _shows(A: np.ndarray, roots: list[complex]) -> bool:
    """Whether a model has a mode near each root that is clearly unstable. Its pace is 1."""
    modes = np.linalg.eigvals(A)
    return all(np.abs(modes - root).min() < root.real / 2 for root in roots if root.real > 0.1)


def proposed_models(process: Process, unstable: list[complex], pace: float) -> Iterator[Model]:
    """Those whose controller gives the true plant about the model's loop, the small ones first.

    The loop's gain crosses 1 near the pace or, if no model will do, well beyond: high gain forgives a coarse model.
    """
    slowest, fastest = min([pace, *(abs(root) for root in unstable if root)]), max([pace, *map(abs, unstable)])
    size = np.median(np.linalg.norm(plant_values(process, 1j * pace * np.array([0.71, 1.01, 1.43])), axis=(1, 2)))
    for boost in (1, 10):
        s, checked = (1j * np.geomspace(slowest / 30, 10 * boost * fastest, k) for k in (_SAMPLES, 5 * _SAMPLES))
        gain = float(size) / boost
        G = plant_values(process, checked) / gain
        for A, B, C in _loewner_models(s / pace, plant_values(process, s) / gain):
            with contextlib.suppress(np.linalg.LinAlgError, ValueError):
                if _shows(A, [x / pace for x in unstable]) and _is_alike(
                    model := _regulated(A, B, C), checked / pace, G
                ):
                    yield Model(A * pace, B * pace, C * gain, model.F, model.L * pace / gain)
