"""The exact factors of a loop with point delays. Repeated channels give repeated factors, which floats would blur."""

from __future__ import annotations

import numpy as np

from bezout.algorithms.simulation.characteristic import Characteristic
from bezout.algorithms.simulation.loops import Loop
from bezout.algorithms.simulation.operators import entries_of
from bezout.algorithms.simulation.results import Controller
from bezout.algorithms.stability.loops import Plant, characteristic_of, law_matrix, real_ring
from bezout.modules.construction import identity_matrix, matrix
from bezout.proofs.errors import Undecided
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import written_factors

_MOST_STATES, _LARGEST_DETERMINANT = 64, 4200  # the second is of the degrees in s and in z, multiplied

Factors = list[tuple[Element, int]]


def factors_of(system: Plant, law: object, loop: Loop, input_delays: int = 0) -> Factors:
    """Those of det(sI - A - BF), with B delayed further; none if the loop is large or has no such polynomial."""
    ring, n = real_ring(system), loop.n
    unit = float(ring.delay())
    is_other = any(j >= n or op.kernel or op.memory and op.unit != ring.delay() for (_, j), op in loop.law.items())
    if isinstance(law, Controller) or is_other or n > _MOST_STATES or n * loop.span / unit > _LARGEST_DETERMINANT:
        return []
    F = None if law is None else law_matrix(law, system)[:, :n].change_ring(ring) * ring("z") ** input_delays
    try:
        return written_factors(characteristic_of(system, F))
    except Undecided:
        return []


def companion(factor: Element) -> Loop:
    """A plant with this characteristic function."""
    ring, n = factor.parent(), factor.degree()
    rows = [*identity_matrix(ring, n).rows()[1:], [-ring(c) for c in factor.coefficients("s")[:n]]]
    return Loop(n, 0, entries_of(matrix(ring, rows), ring), {})


class Product:
    """A characteristic function, evaluated factor by factor."""

    def __init__(self, factors: Factors, span: float) -> None:
        self.span, self._parts = span, [(Characteristic(companion(factor)), count) for factor, count in factors]

    def log(self, s: np.ndarray) -> np.ndarray:
        return np.sum([count * part.log(s) for part, count in self._parts], axis=0)

    def drift(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.sum([count * part.drift(a, b) for part, count in self._parts], axis=0)
