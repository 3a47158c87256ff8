"""Feedback laws and observers."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from bezout.algorithms.assignment.sensitivity import lost_digits
from bezout.algorithms.systems.plants import DelaySystem
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.proofs.result import Result
from bezout.rings.element import Element
from bezout.rings.formulas.division import common_denominator, coprime_factors, divide, trimmed
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.functions import exact_roots
from bezout.rings.formulas.interpolation import interpolants_in


def formulas(*matrices: Matrix) -> list[Formula]:
    return [entry._raw for M in matrices for row in M.rows() for entry in row]


def reach(*matrices: Matrix) -> int:
    """The highest power of z in matrices over ℰ."""
    return max([0, *(trimmed(x, 1).degree(1) for x in formulas(*matrices))])


def count_exponentials(*matrices: Matrix) -> int:
    """The distinct roots of the denominators, without the conjugates that clearing algebraic numbers brings in."""
    entries = [x for x in formulas(*matrices) if x.divides_by(0)]
    with unheard():
        factors = [f for f, _ in coprime_factors(common_denominator(entries))]
        if all(symbol.relation is None for x in entries for symbol in x.symbols()):
            return sum(f.degree(0) for f in factors)
        moduli = {h.f for x in entries for h in interpolants_in(x)}
        return sum(_roots_in_use(f, moduli, entries) for f in factors)


def _roots_in_use(f: Formula, moduli: set[Formula], entries: list[Formula]) -> int:
    if inner := [g for g in moduli if not divide(f, g, 0)[1]]:
        return min(f.degree(0), sum(g.degree(0) for g in inner))
    roots = exact_roots(f) if f.degree(0) == 2 else None
    if roots is None:
        return f.degree(0)
    over_f = [x for x in entries if not divide(x.denominator(), f, 0)[1]]
    repeated = any(not divide(x.denominator(), f * f, 0)[1] for x in over_f)
    return sum(repeated or any(x.numerator().substitute({0: root}) for x in over_f) for root in roots)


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
        return (-self.F).augment(self.H._identity(self.H.nrows()) - self.H)

    @property
    def memory(self) -> Element:
        """How far back in time the law reaches."""
        return self.plant.delay * reach(self.F, self.H)

    @property
    def exponentials(self) -> int:
        """The number of distinct rates λ, 0 included, among the kernels' terms t^k·exp(λt)."""
        return count_exponentials(self.F, self.H)

    @cached_property
    def _safe_digits(self) -> int:
        """Rounding to these moves the determinant by about a hundredth at most, along the imaginary axis."""
        return lost_digits(self, reach(self.F, self.H)) + 3

    def _digits(self, asked: int | None) -> int:
        return max(6, self._safe_digits) if asked is None else asked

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

    def _repr_latex_(self) -> Any:
        from bezout.algorithms.assignment.writing import observer_latex

        return f"${observer_latex(self)}$"
