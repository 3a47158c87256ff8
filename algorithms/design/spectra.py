"""Where the modes that move are to go."""

from __future__ import annotations

from bezout.algorithms.design.factorization import Choice
from bezout.algorithms.design.process import Process
from bezout.algorithms.design.stable_fractions import Factors
from bezout.modules.words import entries
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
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
    import numpy as np

    from bezout.rings.pseudo.balls import rounded_terms

    coefficients = np.zeros(factor.degree() + 1)
    for (power, _), c in rounded_terms(factor.polynomial_part()).items():
        coefficients[power] += c
    return [complex(root) for root in np.roots(coefficients[::-1])]


def mirrored(process: Process) -> Choice:
    """Each mode goes to about its mirror image, and no nearer to the axis than the plant's own pace."""

    def choose(modes: Factors) -> tuple[list[Element], list[Element]]:
        roots = [root for factor in modes.elements() for root in rough_roots(factor)]
        others = [abs(root) for row in process.poles for entry in row for f in entry for root in rough_roots(f) if root]
        delay, unit = longest_delay(process), ConstantField()("I")
        least = 1 / (2 * delay) if delay else min(others, default=1.0)
        poles = [unit * decimal(root.imag) - decimal(max(abs(root.real), least)) for root in roots]
        return poles, poles

    return choose
