"""What a realization returns: systems that also have a direct term, y = Cx + Du."""

from __future__ import annotations

from dataclasses import dataclass

from bezout.algorithms.systems.entries import read_matrices
from bezout.algorithms.systems.plants import DelaySystem, StateSpace, _FirstOrderSystem, unit_delay
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.words import parameters_of


class _WithDirectTerm(_FirstOrderSystem):
    C: Matrix
    D: Matrix

    def _matrices_text(self) -> str:
        return super()._matrices_text() + ("" if self.D.is_zero() else f"\nD =\n{self.D}")


@dataclass(frozen=True, init=False, repr=False)
class RationalRealization(_WithDirectTerm, StateSpace):
    """A `StateSpace` with a direct term ``D``."""

    D: Matrix

    def __init__(self, A: object, B: object, C: object, D: object) -> None:
        self.__dict__.update(read_matrices({"A": A, "B": B, "C": C, "D": D}, (), None), description={})


@dataclass(frozen=True, init=False, repr=False)
class DelayRealization(_WithDirectTerm, DelaySystem):
    """A `DelaySystem` with a direct term ``D``, a polynomial matrix in z."""

    D: Matrix

    def __init__(self, A: Matrix, B: Matrix, C: Matrix, D: Matrix, delay: Element, note: str = "") -> None:
        delay = unit_delay(delay)
        matrices = read_matrices({"A": A, "B": B, "C": C, "D": D}, parameters_of(A.base_ring()), delay)
        self.__dict__.update(matrices, delay=delay, description={"note": note} if note else {})

    def __repr__(self) -> str:
        return super().__repr__() + (f"\nNote: {self.description['note']}" if self.description else "")


@dataclass(frozen=True, init=False, repr=False)
class DistributedRealization(_WithDirectTerm):
    """x' = Ax + Bu, y = Cx + Du, with entries in ℰ of degree at most 0: point delays and distributed delays."""

    D: Matrix
    delay: Element

    def __init__(self, A: Matrix, B: Matrix, C: Matrix, D: Matrix, delay: Element) -> None:
        self.__dict__.update(A=A, B=B, C=C, D=D, delay=unit_delay(delay), description={})

    def pencil(self) -> Matrix:
        """[sI - A, -B] over ℰ."""
        return self._pencil_over(self.A.base_ring())

    def __repr__(self) -> str:
        return f"System with distributed delays, and z a delay of {self.delay}\n{self._matrices_text()}"
