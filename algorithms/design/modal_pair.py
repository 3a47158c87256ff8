"""The modes that must move, as a small pair in floating point. It proposes and decides nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from bezout.algorithms.design.modes import Generator, Modes
from bezout.algorithms.frequency.response import Transform
from bezout.methods.pseudo.balancing import balanced
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import Undecided

_SPARE_GENERATORS = 4


@dataclass(frozen=True)
class ModalPair:
    """η' = A·η + B·u, where η is ``states``·x and integrals over the past.

    The coordinates make (A + shift) + (A + shift)ᵀ = B·Bᵀ. Then u = -Bᵀ·η is the gain of least energy that mirrors
    the roots in the line Re s = -shift.
    """

    generators: tuple[Generator, ...]
    A: np.ndarray
    B: np.ndarray
    states: np.ndarray
    inputs: Transform

    def driven(self, frequencies: np.ndarray) -> np.ndarray:
        """What a disturbance at the plant's input does to η'."""
        return self.states @ self.inputs(1j * frequencies)


def modal_pair(modes: Modes, shift: float) -> ModalPair:
    """For roots that can all move, and that lie strictly to the right of -shift.

    A seeded combination of the adjugate's rows almost surely generates as much as any can, so one is needed for each
    eigenvector of a root.
    """
    (n, m), rng = modes.B.shape, Random(0)
    choices = [
        tuple(rng.choice((-1, 1)) * rng.randint(1, 99) if n > 1 else 1 for _ in range(n))
        for _ in range(m + _SPARE_GENERATORS)
    ]

    def rows() -> Iterator[Matrix]:
        return (w.augment(modes.reduced(modes.driven(w))) for w in map(modes.row, choices))

    sizes = [abs(complex(root) + shift) for root, _ in modes.roots]
    lengths, A, leading = balanced(rows, modes.p, m, shift, math.sqrt(min(sizes) * max(sizes)))
    generators = tuple(Generator(weights, length) for weights, length in zip(choices, lengths) if length)
    if not np.isfinite(leading).all():
        raise Undecided("a gain is too large for floating point")
    states, B = np.hsplit(np.array(leading), [n])
    return ModalPair(generators, np.array(A), B, states, Transform(modes.B))
