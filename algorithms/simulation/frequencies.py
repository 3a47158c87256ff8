"""The frequency response of a system, a controller or a matrix."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

import numpy as np

from bezout.algorithms.frequency.values import POLE, MatrixValues, Quotient
from bezout.algorithms.realization.minimal import quadruple_of
from bezout.algorithms.realization.transfer import read_transfer
from bezout.algorithms.simulation.arguments import reals
from bezout.algorithms.simulation.blocks import Block, block_of
from bezout.algorithms.simulation.bounds import solved_stack
from bezout.algorithms.simulation.loops import ported_loop
from bezout.algorithms.simulation.operators import require_numbers
from bezout.algorithms.simulation.reading import has_fraction, has_observer, read_loop
from bezout.algorithms.simulation.results import Controller
from bezout.algorithms.simulation.sensitivities import Axis
from bezout.algorithms.stability.loops import law_matrix, real_ring
from bezout.algorithms.systems.adapters import stated_system
from bezout.algorithms.systems.plants import DelaySystem, StateSpace
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.result import Derived
from bezout.rings.pseudo.ring import PseudopolynomialRing

# From an array of s to an array len(s) × outputs × inputs.
Values = Callable[[np.ndarray], np.ndarray]
_recent: deque[tuple[object, Values]] = deque(maxlen=4)


def _left_quotient(P: Matrix, B: Matrix) -> Values:
    ring, m = P.base_ring(), P.nrows()
    return Quotient(P, B, identity_matrix(ring, m), zero_matrix(ring, *B.shape))


def _of_block(block: Block) -> Values:
    """From what it measures to u, with the sign of negative feedback if that is y."""

    def values(s: np.ndarray) -> np.ndarray:
        M = np.zeros((len(s), block.size, block.size + block.measured + block.commands), complex)
        for (i, j), operator in block.entries.items():
            M[:, i, j] = operator.transform(s)
        left = np.eye(block.size) * np.where(np.arange(block.size) < block.order, s[:, None], 1)[:, None]
        solved = solved_stack(left - M[:, :, : block.size], M[:, :, block.size : block.size + block.measured])
        return np.where(np.isnan(solved), POLE, solved if block.reads_state else -solved)[:, block.size - block.m :]

    return values


def _prepared(x: object) -> Values:
    if isinstance(x, Controller) or has_observer(x):
        return _of_block(block_of(x))
    if has_fraction(x):
        return _left_quotient(x.M, x.Y)  # type: ignore[attr-defined]
    if isinstance(getattr(x, "F", None), Matrix):
        gains = law_matrix(x)
        n = gains.ncols() - gains.nrows()
        return _left_quotient(gains[:, n:] ** 0 - gains[:, n:], gains[:, :n])
    if isinstance(system := stated_system(x), DelaySystem | StateSpace):
        require_numbers(system.parameters)
        matrices = quadruple_of(system).over(real_ring(system))
        return Quotient(matrices.characteristic_matrix(), *matrices[1:])
    is_entire = isinstance(x, Matrix) and isinstance(x.base_ring(), PseudopolynomialRing)
    return MatrixValues(x if is_entire else read_transfer(x))  # type: ignore[arg-type]


def values_of(x: object) -> Values:
    """Enclosing the exact constants costs far more than the values, so the last few immutable objects keep theirs."""
    found = next((values for known, values in list(_recent) if known is x), None)
    if found is None:
        found = _prepared(x)
        if isinstance(x, Derived | Matrix):
            _recent.append((x, found))
    return found


def loop_gains(plant: object, controller: object) -> tuple[Values, float]:
    """The gain around the loop that is opened at one input, for each input; and the highest frequency that it has."""
    axis = Axis(ported_loop(*read_loop(plant, controller)))

    def values(s: np.ndarray) -> np.ndarray:
        returned = np.einsum("kii->ki", axis.at(s.imag).returned)
        return returned / np.where(np.abs(1 - returned) > 1e-12, 1 - returned, np.nan)

    return values, np.pi / axis.loop.sampling if axis.loop.sampling else np.inf


def response_at(x: object, w: object) -> np.ndarray:
    return np.moveaxis(values_of(x)(1j * reals(w, "w")), 0, -1)
