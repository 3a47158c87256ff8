"""Feedback laws and observers."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from bezout.algorithms.services import as_control
from bezout.algorithms.systems.plants import DelaySystem
from bezout.methods.pseudo.sensitivity import lost_digits
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.result import Result
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign
from bezout.rings.pseudo.words import count_exponentials
from bezout.rings.text.words import factored


def reach(*matrices: Matrix) -> int:
    """The highest power of z in matrices over K[z] or ℰ; 0 if there is none."""
    return max(0, *(M.degree("z") for M in matrices))


@dataclass(frozen=True, repr=False)
class FeedbackLaw(Result):
    """u = F x + H u, over ℰ. F holds point and distributed delays, and H distributed delays alone.

    ``characteristic`` is the determinant of `closed_loop`. ``invariant_factors`` has one entry for each input if they
    were asked for, and is None otherwise. ``method`` names the construction in words, which may change.
    Printing gives the time domain.
    """

    plant: DelaySystem
    F: Matrix
    H: Matrix
    characteristic: Element
    invariant_factors: tuple[Element, ...] | None = None
    method: str = ""
    # U and V over ℰ with closed_loop() = U·diag(1, ..., 1, invariant factors)·V.
    _factorization: tuple[Matrix, Matrix] | None = field(default=None, compare=False)

    def closed_loop(self) -> Matrix:
        """[[sI - A, -B], [-F, I - H]] over ℰ."""
        return self.plant.pencil().stack(self._rows())

    def _rows(self) -> Matrix:
        return (-self.F).augment(self.H**0 - self.H)

    @property
    def memory(self) -> Element:
        """How far back in time the law reaches."""
        return self.plant.delay * reach(self.F, self.H)

    @property
    def exponentials(self) -> int:
        """The number of distinct rates λ, 0 included, among the kernels' terms t^k·exp(λt)."""
        return count_exponentials(entries(self.F, self.H))

    @cached_property
    def _safe_digits(self) -> int:
        """Rounding to these moves the determinant by about a hundredth at most, along the imaginary axis."""
        return lost_digits(self.closed_loop(), self.plant.nstates, self.characteristic) + 3

    def _digits(self, asked: int | None) -> int:
        return max(6, self._safe_digits) if asked is None else asked

    def _spectrum_lines(self) -> list[str]:
        return [f"Closed-loop determinant: {factored(self.characteristic)}"]

    def to_control(self, pade: int = 6) -> Foreign:
        """The python-control system from r and then x to u, with Padé's approximant of this degree for each delay."""
        return as_control(self, pade)

    def text(self, *, digits: int | None = None) -> str:
        """The law in the time domain, with ``digits`` correct digits wherever it is rounded.

        By default these are 6, or more if the loop is so sensitive that rounding to 6 would spoil it.
        """
        from bezout.algorithms.assignment.writing import law_text

        return law_text(self, self._digits(digits))

    def latex(self, *, digits: int | None = None) -> str:
        """The equations of `text` in LaTeX."""
        from bezout.algorithms.assignment.writing import law_latex

        return law_latex(self, self._digits(digits))

    def __repr__(self) -> str:
        return self.text()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


@dataclass(frozen=True, repr=False)
class Observer(Result):
    """ξ' = A ξ + B u + L w with w = C ξ - y + H w, where ξ estimates the state.

    The error has the spectrum ``characteristic``, the determinant of `error_matrix`. ``dual`` is the feedback law of
    (Aᵀ, Cᵀ) whose transpose this is.
    """

    plant: DelaySystem
    L: Matrix
    H: Matrix
    characteristic: Element
    dual: FeedbackLaw

    def error_matrix(self) -> Matrix:
        """[[sI - A, -L], [-C, I - H]] over ℰ."""
        return self.dual.closed_loop().transpose()

    @property
    def memory(self) -> Element:
        """How far back in time L and H reach."""
        return self.dual.memory

    def __repr__(self) -> str:
        from bezout.algorithms.assignment.writing import observer_text

        return observer_text(self)

    def latex(self) -> str:
        """The observer's equations in LaTeX."""
        from bezout.algorithms.assignment.writing import observer_latex

        return observer_latex(self)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"
