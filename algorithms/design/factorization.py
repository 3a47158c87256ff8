"""A doubly coprime factorization of a plant, as one square matrix that is invertible over the stable fractions.

    [Ñ and D̃, the residual:   D̃  -Ñ]   [ X̃  N]
    [one controller:          Y   X]   [-Ỹ  D]  = I,    G = D̃⁻¹·Ñ = N·D⁻¹.

Adding Q times the first block row to the second leaves the determinant alone, and gives every other controller
(Youla, Jabr and Bongiorno; Kučera).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from bezout.algorithms.design.process import Process
from bezout.algorithms.design.stable_fractions import Factors, StableRows, factors_of, is_stable, product
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import NotControllable
from bezout.rings.element import Element
from bezout.rings.words import known_quotient

# From the factors of the modes that move, to the poles of the law and those of the observer.
Choice = Callable[[Factors], tuple[list[Element], list[Element]]]


@dataclass(frozen=True)
class Factorization:
    """``residual`` is [D̃, -Ñ] and ``central`` is [Y, X], where X tends to I at infinity.

    A loop's determinant is the product of ``fixed`` and of the denominators of the controller's rows. For a plant
    without states it is that of the equations ``denominator``·(y - G·u) = 0 together with the controller's. If what
    moves is rational, then ``rest`` is the remainder of G.
    """

    process: Process
    residual: StableRows
    central: StableRows
    fixed: Factors
    denominator: Matrix | None
    moved: Factors
    rest: Matrix | None

    @cached_property
    def rows(self) -> StableRows:
        return self.residual.stack(self.central)


def hidden_modes(process: Process, moved: Factors) -> Factors:
    """The modes of a plant with states that stay, because they are stable or because G does not show them."""
    ring = process.ring
    left = factors_of(known_quotient(product(ring, process.modes - moved), product(ring, moved - process.modes)))
    for factor in (factor for factor in left if not is_stable(factor)):
        modes = [root for root, order in factor.roots(right_of=0) for _ in range(order * left[factor])]
        raise NotControllable(
            f"no controller makes this plant stable: the unstable mode s = {modes[0]} is hidden, because the inputs "
            "do not reach it or the outputs do not show it",
            modes,
            factor ** left[factor],
        )
    return left
