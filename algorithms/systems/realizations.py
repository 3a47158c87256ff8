"""What a realization returns: systems that also have a direct term, y = Cx + Du."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from bezout.algorithms.systems.plants import DelaySystem, StateSpace, _FirstOrderSystem, _read
from bezout.modules.matrix import Matrix
from bezout.rings.constants.field import constant_element
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import checked_delay


class _WithDirectTerm(_FirstOrderSystem):
    C: Matrix
    D: Matrix

    def _matrices_text(self) -> str:
        return super()._matrices_text() + ("" if self.D.is_zero() else f"\nD =\n{self.D}")


@dataclass(frozen=True, init=False, repr=False)
class RationalRealization(_WithDirectTerm, StateSpace):
    """A `StateSpace` with a direct term ``D``."""

    D: Matrix

    def __init__(self, A: Any, B: Any, C: Any, D: Any) -> None:
        self.__dict__.update(_read({"A": A, "B": B, "C": C, "D": D}, (), None), description={})


@dataclass(frozen=True, init=False, repr=False)
class DelayRealization(_WithDirectTerm, DelaySystem):
    """A `DelaySystem` with a direct term ``D``, a polynomial matrix in z."""

    D: Matrix

    def __init__(self, A: Matrix, B: Matrix, C: Matrix, D: Matrix, delay: Element) -> None:
        delay = constant_element(checked_delay(delay))
        matrices = _read({"A": A, "B": B, "C": C, "D": D}, A._ring._parameters(), delay)
        self.__dict__.update(matrices, delay=delay, description={})


@dataclass(frozen=True, init=False, repr=False)
class DistributedRealization(_WithDirectTerm):
    """x' = Ax + Bu, y = Cx + Du, with entries in ℰ of degree at most 0: point delays and distributed delays."""

    D: Matrix
    delay: Element

    def __init__(self, A: Matrix, B: Matrix, C: Matrix, D: Matrix, delay: Element) -> None:
        self.__dict__.update(A=A, B=B, C=C, D=D, delay=constant_element(checked_delay(delay)), description={})

    def pencil(self) -> Matrix:
        """[sI - A, -B] over ℰ."""
        return self._pencil_over(self.A.base_ring())

    def __repr__(self) -> str:
        return f"System with distributed delays, and z a delay of {self.delay}\n{self._matrices_text()}"
