"""What floating-point work may say about constants and elements of ℰ. Balls are at the working precision."""

from __future__ import annotations

from functools import cached_property

from flint import acb, ctx

from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import Undecided
from bezout.rings.element import Element
from bezout.rings.formulas.curve import Enclosure, enclose_roots
from bezout.rings.formulas.decide import precisions as precisions  # noqa: PLC0414
from bezout.rings.formulas.division import coprime_factors, trimmed
from bezout.rings.formulas.formula import ONE, Formula
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.valued import formula_of
from bezout.rings.pseudo.ring import DelayFunction
from bezout.rings.pseudo.time_domain import KernelPiece, Mode


def _formula(x: Element) -> Formula:
    formula = formula_of(x)
    assert formula is not None, f"{x.parent()} is not built on real or complex numbers"
    return formula


def parameters_in(x: Element) -> frozenset[str]:
    """Those that the values of x depend on."""
    formula = _formula(x)
    is_delayed = isinstance(x, DelayFunction) and (formula.degree(1) > 0 or formula.divides_by(1))
    return formula.parameters() | (
        x._ring._delay.parameters() if isinstance(x, DelayFunction) and is_delayed else set()
    )


def is_polynomial_in_s(x: Element) -> bool:
    """Whether x is written as a polynomial in s whose coefficients are numbers."""
    f = formula_of(x)
    return f is not None and not (f.parameters() or f.divides_by(0) or f.divides_by(1) or trimmed(f, 1).degree(1) > 0)


def delayed_denominator(x: Element) -> Element:
    """The denominator with which a fraction of ℰ is written, if z occurs in it, and otherwise 1."""
    return x.parent().element(_formula(x).denominator() if _formula(x).divides_by(1) else ONE)


def written_factors(x: Element) -> list[tuple[Element, int]]:
    """The factors of a polynomial in s and z that hold s, with multiplicities. Named constants count as variables."""
    f = _formula(x)
    factors = ((f.polynomial(factor), count) for factor, count in f.num.factor()[1])
    return [(x.parent().element(p / p.top(0)), count) for p, count in factors if p.degree(0) > 0]


def ball(constant: Element) -> acb:
    return _formula(constant).ball()


def rounded_terms(x: Element) -> dict[tuple[int, int], float]:
    """The coefficients of a real polynomial in s and z, by their powers: right to the last bit, or negligible."""
    f = _formula(x)
    for precision in precisions(first=128):
        with working_precision(precision):
            below = f.denominator().ball()
            terms = {powers: c / below for powers, c in f.ball_terms().items()}
        if all(c.rel_accuracy_bits() > 53 or abs(c) < 1e-200 for c in terms.values()):
            return {powers: float(c.real) for powers, c in terms.items()}
    raise Undecided("a constant cancels beyond the precision that is available")


def enclosed_modes(piece: KernelPiece) -> list[Mode] | None:
    """The exponential terms of a kernel; None if the precision is too low to tell their rates apart."""
    return piece._enclosed_modes()


class Enclosed:
    """An element of ℰ, or a polynomial in s, as a function on balls."""

    def __init__(self, x: Element) -> None:
        self._formula = trimmed(_formula(x), 1)
        self._delay = x._ring._delay if isinstance(x, DelayFunction) else ONE
        self._parts: dict[int, list[Enclosure]] = {}

    def __call__(self, s: acb) -> acb:
        """The value. It is not finite where ``s`` meets a zero of the denominator."""
        if ctx.prec not in self._parts:
            parts = self._formula.numerator(), self._formula.denominator()
            self._parts[ctx.prec] = [Enclosure(part, self._delay) for part in parts]
        above, below = self._parts[ctx.prec]
        return above.taylor(s, 1)[0] / below.taylor(s, 1)[0]

    @cached_property
    def _factors(self) -> list[tuple[Formula, int]]:
        with unheard():
            return coprime_factors(self._formula)

    def roots(self) -> list[acb] | None:
        """Those of a polynomial, with multiplicity; None if the precision is too low to tell them apart."""
        balls = [(enclose_roots(f), order) for f, order in self._factors]
        if any(found is None for found, _ in balls):
            return None
        return [root for found, order in balls for root in (found or []) * order]
