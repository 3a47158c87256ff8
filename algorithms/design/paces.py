"""A plant's numbers in floating point, for proposals, and short decimals for what is proposed."""

from __future__ import annotations

import numpy as np

from bezout.algorithms.design.process import Process
from bezout.modules.words import entries
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import rounded_terms
from bezout.rings.pseudo.words import cleared
from bezout.rings.standard.numbers import QQ


def decimal(value: float, digits: int = 2) -> Element:
    """The rational number that is written with so many digits."""
    return QQ(f"{value:.{digits - 1}e}")


def longest_delay(process: Process) -> float:
    above, below = zip(*(cleared([x]) for x in entries(process.G)))
    return float(process.ring.delay()) * max(0, *(x.degree("z") for x in (*below, *(row[0] for row in above))))


def rough_roots(factor: Element) -> list[complex]:
    """The roots of a monic element of ℰ in floating point, once its delays are set to zero."""
    coefficients = np.zeros(factor.degree() + 1)
    for (power, _), c in rounded_terms(factor.polynomial_part()).items():
        coefficients[power] += c
    return [complex(root) for root in np.roots(coefficients[::-1])]


def plant_values(process: Process, s: np.ndarray, stretch: float = 1.0) -> np.ndarray:
    """G as it is written, with each delay multiplied by ``stretch``."""
    delay = stretch * float(process.ring.delay())

    def value(x: Element) -> np.ndarray:
        return sum((c * s**k * np.exp(-j * delay * s) for (k, j), c in rounded_terms(x).items()), 0 * s)

    parts = ((cleared([x]) for x in row) for row in process.G.rows())
    return np.moveaxis(np.array([[value(above) / value(below) for (above,), below in row] for row in parts]), 2, 0)
