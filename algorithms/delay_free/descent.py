"""Lowering ‖F‖ by moving one closed-loop eigenvector at a time, in floating point. It proposes and decides nothing.

The eigenvector x of a pole λ and its input u = F·x solve (λI - A)·x = B·u, so (x, u) = (N·g, D·g) for any g. Changing
one g changes F by a matrix of rank one, and the best g solves a small least-squares problem.
"""

from __future__ import annotations

from random import Random

import numpy as np
from numpy.linalg import norm, qr, solve
from numpy.typing import NDArray

from bezout.algorithms.delay_free.chains import Chains
from bezout.proofs.errors import InputError
from bezout.rings.constants.words import rounded_roots
from bezout.rings.element import Element

MAX_SWEEPS = 40

Array = NDArray[np.inexact]


def _poles(target: Element, inputs: int) -> list[complex]:
    """The roots with no negative imaginary part. Those that repeat too often to have eigenvectors are parted."""
    poles = []
    for root, count in rounded_roots(target):
        gap = (abs(root) + 1) / 2**16 if count > inputs else 0
        poles += [root + gap * (2 * i + 1 - count) for i in range(count) if root.imag >= 0]
    return poles


class _Eigenvector:
    """The choice g for one pole. A complex pole takes two columns of X, the real and the imaginary part of x."""

    def __init__(self, A: Array, B: Array, pole: complex, aim: Array) -> None:
        n, self.width = len(A), 1 + bool(pole.imag)
        pencil = np.hstack([(pole if pole.imag else pole.real) * np.eye(n) - A, -B])
        self.N, self.D = np.split(qr(pencil.conj().T, mode="complete")[0][:, n:], [n])
        self.g = np.linalg.lstsq(self.N, aim, rcond=None)[0]

    def columns(self, g: Array) -> tuple[Array, Array]:
        X, U = (np.column_stack([v.real, v.imag][: self.width]) for v in (self.N @ g, self.D @ g))
        return X, U

    def improve(self, F: Array, rows: Array) -> None:
        """Minimize ‖F + (D - FN)·g·y‖ subject to y·N·g = 1, where the left eigenvector y is held in ``rows``."""
        y = rows[0] if self.width == 1 else (rows[0] - 1j * rows[1]) / 2
        gain, length = norm(F), norm(y)
        E = (self.D - F @ self.N) * length
        system = np.vstack([E, gain * y @ self.N, gain * length / 2**20 * self.N])
        right = np.concatenate([-F @ y.conj() / length, np.zeros(len(y) + 1)])
        step = np.linalg.lstsq(system, right, rcond=None)[0]
        for g in (self.g + step * 0.4**k for k in range(4)):
            X, U = self.columns(g)
            if norm(F + (U - F @ X) @ solve(rows @ X, rows)) < gain:
                self.g = g
                return


def _descent(vectors: list[_Eigenvector]) -> Array:
    X, U = map(np.hstack, zip(*(vector.columns(vector.g) for vector in vectors)))
    F = solve(X.T, U.T).T
    for _ in range(MAX_SWEEPS):
        before, start = norm(F), 0
        for vector in vectors:
            place = slice(start, start := start + vector.width)
            vector.improve(F, np.linalg.inv(X)[place])
            X[:, place], U[:, place] = vector.columns(vector.g)
            F = solve(X.T, U.T).T
        if not norm(F) < before * 0.98:
            break
    return F


def proposed_feedback(chains: Chains, target: Element) -> list[list[float]] | None:
    """A small F with about these poles on the controllable subspace, for rational data. None if the search fails."""
    rng = Random(0)
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            states = qr(chains.subspace.to_numpy())[0]
            inputs = qr(chains.idle.to_numpy(), mode="complete")[0][:, chains.idle.ncols() :]
            A, B = states.T @ chains.A.to_numpy() @ states, states.T @ chains.B.to_numpy() @ inputs
            vectors = []
            for pole in _poles(target, len(chains.lengths)):
                aim = np.array([complex(rng.gauss(0, 1), rng.gauss(0, 1)) for _ in states]) @ states
                vectors.append(_Eigenvector(A, B, pole, aim if pole.imag else aim.real))
            F = inputs @ _descent(vectors) @ states.T
    except (ArithmeticError, InputError, np.linalg.LinAlgError):
        return None
    return F.tolist() if np.isfinite(F).all() else None
