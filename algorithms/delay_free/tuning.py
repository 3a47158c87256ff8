"""Lowering the sensitivity peak over the invariant subspaces, in floating point. It proposes and decides nothing.

With A·V + B·U = V·J and F = U·V⁻¹, the sensitivity at the plant's input is S = I + U·(sI - J)⁻¹·V⁻¹·W(s). Here W is B,
or what the delayed inputs do to a predicted state. The cost is a p-norm of the singular values of S over frequency,
plus a small multiple of log(‖V⁻¹‖·‖(V, U)‖), which keeps the gains and the poles' own sensitivity in check.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.linalg import inv, norm, qr, solve

from bezout.algorithms.delay_free.chains import Chains, block_slices
from bezout.algorithms.frequency.peaks import frequency_grid, largest_singular_values, peak
from bezout.algorithms.frequency.response import Transform

# The exponent p, the weight of the conditioning, and the most iterations. Every start takes the first stages.
_OPENING = ((2, 0.5, 25), (8, 0.05, 35))
_CLOSING = ((24, 0.01, 80), (100, 0.003, 80))
_STARTS, _FREQUENCIES_PER_DECADE, _RIPPLES = 4, 8, 40
# Up to this many states the effort is full. Beyond, it shrinks so that its cost grows slowly.
_FEW_STATES = 16


class Model:
    """A pair in floats, on its controllable subspace. Each state is scaled by its response to the inputs."""

    def __init__(self, chains: Chains, poles: Sequence[complex], drive: Transform | None = None) -> None:
        self.poles, self.drive = poles, drive
        A, B = chains.A.to_numpy(), chains.B.to_numpy()
        points = np.unique(np.abs(poles))[:, None, None] * complex(0.31, 0.95)
        sizes = np.abs(solve(points * np.eye(len(A)) - A, B[None])).max(axis=(0, 2))
        is_reached = np.array([any(row) for row in chains.subspace.rows()]) & (sizes > 0)
        self.scales = 2 ** np.round(np.log2(np.where(is_reached, sizes, 1)))
        orthonormal = qr(chains.subspace.to_numpy() / self.scales[:, None])[0]
        self.states, self.coordinates = self.scales[:, None] * orthonormal, orthonormal.T / self.scales
        self.inputs = qr(chains.idle.to_numpy(), mode="complete")[0][:, chains.idle.ncols() :]
        self.A, self.B = self.coordinates @ A @ self.states, self.coordinates @ B
        self.span = drive.memory if drive else 0.0

    def driven(self, frequencies: np.ndarray) -> np.ndarray:
        """W at these frequencies."""
        return self.coordinates @ self.drive(1j * frequencies) if self.drive else self.B[None].astype(complex)

    def peak(self, F: np.ndarray) -> float:
        """The sensitivity peak under a gain on the pair's own states."""
        gain = F @ self.states
        closed, identity = self.A + self.B @ gain, np.eye(len(self.A))

        def largest(frequencies: np.ndarray) -> np.ndarray:
            response = solve(1j * frequencies[:, None, None] * identity - closed, self.driven(frequencies))
            return largest_singular_values(np.eye(len(F)) + gain @ response)

        return max(1.0, peak(largest, frequency_grid(self.poles, self.span, ripples=10 * _RIPPLES)).value)


class Proposal(NamedTuple):
    """``subspaces`` holds V for each block of one of the structures, in the pair's own states."""

    peak: float
    structure: int
    subspaces: list[np.ndarray]
    condition: float


class _Family:
    """The (V, U) for one list of blocks, as a linear function of a vector."""

    def __init__(self, model: Model, blocks: Sequence[np.ndarray]) -> None:
        self.model, self.n = model, len(model.A)
        self.columns = block_slices([len(J) for J in blocks])
        self.J, self.bases = np.zeros((self.n, self.n)), []
        plant = np.hstack([model.A, model.B @ model.inputs])
        self.height = plant.shape[1]
        for J, place in zip(blocks, self.columns):
            self.J[place, place] = J
            equations = np.kron(np.eye(len(J)), plant) - np.kron(J.T, np.eye(*plant.shape))
            self.bases.append(qr(equations.T, mode="complete")[0][:, len(equations) :])
        self.frequencies = frequency_grid(model.poles, model.span, _FREQUENCIES_PER_DECADE, _RIPPLES)
        self.W = model.driven(self.frequencies)

    @cached_property
    def basis(self) -> object:
        from scipy.sparse import block_diag

        return block_diag(self.bases, format="csr")

    @cached_property
    def resolvents(self) -> np.ndarray:
        return inv(1j * self.frequencies[:, None, None] * np.eye(self.n) - self.J)

    def parts(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        both = (self.basis @ x).reshape(self.n, self.height).T
        return both[: self.n], self.model.inputs @ both[self.n :]

    def cost(self, x: np.ndarray, p: float, weight: float) -> tuple[float, np.ndarray]:
        """The cost and its gradient."""
        V, U = self.parts(x)
        inverse = inv(V)
        Z, Y = inverse @ self.W, U @ self.resolvents
        S = np.eye(len(U)) + Y @ Z
        squares, left = np.linalg.eigh(S @ _adjoint(S))
        top = squares.max()
        shares = (np.maximum(squares, 0) / top) ** (p / 2 - 1)
        total = (shares * squares).sum()
        slope = (left * shares[:, None, :] / total) @ _adjoint(left) @ S @ _adjoint(Z)
        by_U = (slope @ _adjoint(self.resolvents)).real.sum(axis=0)
        by_V = -inverse.T @ np.tensordot(Y.conj(), slope, ((0, 1), (0, 1))).real
        by_V -= weight * inverse.T @ inverse @ inverse.T / norm(inverse) ** 2
        value = math.log(top) / 2 + math.log(total / top) / p + weight * math.log(norm(inverse) * norm(x))
        gradient = self.basis.T @ np.vstack([by_V, self.model.inputs.T @ by_U]).T.ravel()
        return value, gradient + weight * x / (x @ x)

    def descended(
        self, x: np.ndarray, stages: Sequence[tuple[int, float, int]], effort: float
    ) -> tuple[float, np.ndarray]:
        from scipy.optimize import minimize

        for p, weight, iterations in stages:
            options = {"maxiter": math.ceil(effort * iterations), "gtol": 1e-3}
            found = minimize(self.cost, x * math.sqrt(self.n) / norm(x), (p, weight), "BFGS", True, options=options)
            x = found.x
        return found.fun, x

    def proposal(self, x: np.ndarray, structure: int) -> Proposal:
        V, U = self.parts(x)
        found = self.model.peak(U @ inv(V) @ self.model.coordinates)
        subspaces = [self.model.states @ V[:, place] for place in self.columns]
        return Proposal(found, structure, subspaces, float(np.linalg.cond(V)))


def _adjoint(M: np.ndarray) -> np.ndarray:
    return M.conj().swapaxes(-1, -2)


def proposed(model: Model, structures: Sequence[Sequence[np.ndarray]]) -> Proposal:
    """The best of a few seeded starts for each structure, taken further. The effort is counted in iterations."""
    rng, effort = Random(0), min(1.0, _FEW_STATES / len(model.A))
    families, starts = [_Family(model, blocks) for blocks in structures], []
    for index, family in enumerate(families):
        for _ in range(math.ceil(_STARTS * effort**2 / len(families))):
            x = np.array([rng.gauss(0, 1) for _ in range(family.basis.shape[1])])
            starts.append((*family.descended(x, _OPENING, 1), index))
    _, x, index = min(starts, key=lambda start: start[0])
    return families[index].proposal(families[index].descended(x, _CLOSING, min(1, 2 * effort))[1], index)
