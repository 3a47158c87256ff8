"""Lowering the sensitivity peak over the invariant subspaces, in floating point. It proposes and decides nothing.

With A·V + B·U = V·J and F = U·V⁻¹, the sensitivity at the plant's input is S = I + U·(sI - J)⁻¹·V⁻¹·B. Where the pair
stands in for a plant with delays, W(s) takes the place of B, and C(s)·[V; U] that of U. The cost is a p-norm of the
singular values of S over frequency, plus a small multiple of log(‖V⁻¹‖·‖[V; U]‖), which keeps the gains and the poles'
own sensitivity in check.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.linalg import inv, norm, qr, solve

from bezout.algorithms.delay_free.chains import Chains, block_slices
from bezout.algorithms.frequency.peaks import frequency_grid, largest_singular_values, peak
from bezout.algorithms.frequency.response import Transform
from bezout.algorithms.frequency.softening import adjoint, descended, soft_peak

# The exponent p, the weight of the conditioning, and the most iterations. Every start takes the first stages.
Stage = tuple[int, float, int]
_OPENING = ((2, 0.5, 25), (8, 0.05, 35))
_CLOSING = ((24, 0.01, 80), (100, 0.003, 80))
_STARTS, _FREQUENCIES_PER_DECADE, _RIPPLES = 4, 8, 40
# Up to this many states the effort is full. Beyond, it shrinks so that its cost grows slowly.
_FEW_STATES = 16


class Model:
    """A pair in floats, on its controllable subspace. Each state is scaled by its response to the inputs."""

    def __init__(
        self, chains: Chains, poles: Sequence[complex], drive: Transform | None = None, readout: Transform | None = None
    ) -> None:
        """``drive`` is W and ``readout`` is C."""
        self.poles, self.drive, self.readout = poles, drive, readout
        A, B = chains.A.to_numpy(), chains.B.to_numpy()
        points = np.unique(np.abs(poles))[:, None, None] * complex(0.31, 0.95)
        sizes = np.abs(solve(points * np.eye(len(A)) - A, B[None])).max(axis=(0, 2))
        is_reached = np.array([any(row) for row in chains.subspace.rows()]) & (sizes > 0)
        self.scales = 2 ** np.round(np.log2(np.where(is_reached, sizes, 1)))
        orthonormal = qr(chains.subspace.to_numpy() / self.scales[:, None])[0]
        self.states, self.coordinates = self.scales[:, None] * orthonormal, orthonormal.T / self.scales
        self.inputs = qr(chains.idle.to_numpy(), mode="complete")[0][:, chains.idle.ncols() :]
        self.A, self.B = self.coordinates @ A @ self.states, self.coordinates @ B
        self.span = sum(part.memory for part in (drive, readout) if part)

    def driven(self, frequencies: np.ndarray) -> np.ndarray:
        """W at these frequencies."""
        return self.coordinates @ self.drive(1j * frequencies) if self.drive else self.B[None].astype(complex)

    def read(self, frequencies: np.ndarray) -> np.ndarray:
        """C at these frequencies."""
        n, m = self.states.shape[0], self.B.shape[1]
        C = self.readout(1j * frequencies) if self.readout else np.eye(m, n + m, n)[None]
        return np.concatenate([C[:, :, :n] @ self.states, C[:, :, n:]], axis=2)

    def peak(self, F: np.ndarray) -> float:
        """The sensitivity peak under a gain on the pair's own states."""
        gain = F @ self.states
        closed, identity = self.A + self.B @ gain, np.eye(len(self.A))

        def largest(frequencies: np.ndarray) -> np.ndarray:
            response = solve(1j * frequencies[:, None, None] * identity - closed, self.driven(frequencies))
            return largest_singular_values(
                np.eye(len(F)) + self.read(frequencies) @ np.vstack([identity, gain]) @ response
            )

        return max(1.0, peak(largest, frequency_grid(self.poles, self.span, ripples=10 * _RIPPLES)).value)


class Proposal(NamedTuple):
    """``subspaces`` holds V for each block of one of the structures, in the pair's own states."""

    peak: float
    structure: int
    subspaces: list[np.ndarray]
    condition: float


def _block_diagonal(blocks: Sequence[np.ndarray]) -> np.ndarray:
    """For matrices, or for arrays of them."""
    rows, columns = (block_slices([M.shape[side] for M in blocks]) for side in (-2, -1))
    whole = np.zeros((*blocks[0].shape[:-2], rows[-1].stop, columns[-1].stop), blocks[0].dtype)
    for M, i, j in zip(blocks, rows, columns):
        whole[..., i, j] = M
    return whole


class _Family:
    """The (V, U) for one list of blocks, as a linear function of a vector."""

    def __init__(self, model: Model, blocks: Sequence[np.ndarray]) -> None:
        self.model, self.n = model, len(model.A)
        self.columns, bases = block_slices([len(J) for J in blocks]), []
        plant = np.hstack([model.A, model.B @ model.inputs])
        for J in blocks:
            equations = np.kron(np.eye(len(J)), plant) - np.kron(J.T, np.eye(*plant.shape))
            bases.append(qr(equations.T, mode="complete")[0][:, len(equations) :])
        self.basis = _block_diagonal(bases)
        frequencies = frequency_grid(model.poles, model.span, _FREQUENCIES_PER_DECADE, _RIPPLES)
        self.C, W = model.read(frequencies), model.driven(frequencies)
        resolvents = _block_diagonal([inv(1j * frequencies[:, None, None] * np.eye(len(J)) - J) for J in blocks])
        # With the frequencies side by side, a constant matrix multiplies them all in one product.
        self.W, self.resolvents = (np.ascontiguousarray(np.hstack(list(M))) for M in (W, resolvents))

    def parts(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        both = (self.basis @ x).reshape(self.n, -1).T
        return both[: self.n], self.model.inputs @ both[self.n :]

    def cost(self, x: np.ndarray, p: int, weight: float) -> tuple[float, np.ndarray]:
        """The cost and its gradient. S is I + Y·Z, with Z = V⁻¹·W."""
        V, U = self.parts(x)
        inverse, both, n, m, is_constant = inv(V), np.vstack([V, U]), self.n, len(U), len(self.C) == 1
        Z = (inverse @ self.W.view(float)).view(complex).reshape(n, -1, m).swapaxes(0, 1)
        Y = ((self.C[0].real @ both if is_constant else both) @ self.resolvents.view(float)).view(complex)
        Y = Y.reshape(len(Y), -1, n).swapaxes(0, 1)
        Y = Y if is_constant else self.C @ Y
        value, slope = soft_peak(np.eye(m) + Y @ Z, p)
        by_Y = slope @ adjoint(Z)
        by_rows = (by_Y if is_constant else adjoint(self.C) @ by_Y).swapaxes(0, 1)
        by_both = by_rows.reshape(len(by_rows), -1).view(float) @ self.resolvents.view(float).T
        by_both = self.C[0].real.T @ by_both if is_constant else by_both
        size = norm(inverse)
        pull = (adjoint(Y.reshape(-1, n)) @ by_Y.reshape(-1, n)).real + weight * inverse @ inverse.T / size**2
        gradient = np.vstack([by_both[:n] - inverse.T @ pull, self.model.inputs.T @ by_both[n:]]).T.ravel() @ self.basis
        return value + weight * math.log(size * norm(x)), gradient + weight * x / (x @ x)

    def staged(self, x: np.ndarray, stages: Sequence[Stage], effort: float) -> tuple[float, np.ndarray]:
        for p, weight, iterations in stages:
            cost = partial(self.cost, p=p, weight=weight)
            value, x = descended(cost, x * math.sqrt(self.n) / norm(x), math.ceil(effort * iterations))
        return value, x

    def proposal(self, x: np.ndarray, structure: int) -> Proposal:
        V, U = self.parts(x)
        found = self.model.peak(U @ inv(V) @ self.model.coordinates)
        subspaces = [self.model.states @ V[:, place] for place in self.columns]
        return Proposal(found, structure, subspaces, float(np.linalg.cond(V)))


def proposed(model: Model, structures: Sequence[Sequence[np.ndarray]]) -> Proposal:
    """The best of a few seeded starts for each structure, taken further. The effort is counted in iterations."""
    rng, effort = Random(0), min(1.0, _FEW_STATES / len(model.A))
    families, starts = [_Family(model, blocks) for blocks in structures], []
    for index, family in enumerate(families):
        for _ in range(math.ceil(_STARTS * effort**2 / len(families))):
            x = np.array([rng.gauss(0, 1) for _ in range(family.basis.shape[1])])
            starts.append((*family.staged(x, _OPENING, 1), index))
    _, x, index = min(starts, key=lambda start: start[0])
    return families[index].proposal(families[index].staged(x, _CLOSING, min(1, 2 * effort))[1], index)
