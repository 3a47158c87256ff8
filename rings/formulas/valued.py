"""Rings whose elements may have a value as a formula. The library's own rings convert and compare through it."""

from __future__ import annotations

from typing import Any

from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.formulas import functions
from bezout.rings.formulas.decide import approximate, as_rational
from bezout.rings.formulas.formula import Formula
from bezout.rings.ring import Raw, Ring


class FormulaValued(Ring):
    """A ring that lies in the field of formulas, or does if the ring that it is built on does."""

    def _to_formula(self, a: Raw) -> Formula | None:
        """a as a fraction in s, z and constants."""
        raise NotImplementedError

    def _from_formula(self, formula: Formula) -> Raw | None:
        raise NotImplementedError

    def _formula_to_hash(self, a: Raw) -> Formula | None:
        """a with other variables read as parameters, so that equal elements of two rings hash alike."""
        return self._to_formula(a)

    def _convert_by_value(self, value: Element) -> Raw | None:
        formula = formula_of(value)
        return None if formula is None else self._from_formula(formula)

    def _sign(self, a: Raw) -> int:
        return functions.sign(number_of(self.element(a)))

    def _approximation(self, a: Raw, digits: int) -> Any:
        return approximate(number_of(self.element(a)), digits)

    def _integer(self, a: Raw) -> int:
        formula = self._to_formula(a)
        value = None if formula is None else as_rational(formula)
        return int(value.p) if value is not None and value.q == 1 else super()._integer(a)

    def _conjugate(self, a: Raw) -> Raw:
        formula = self._to_formula(a)
        raw = None if formula is None else self._from_formula(functions.conjugate(formula))
        return super()._conjugate(a) if raw is None else raw

    def _is_real(self, a: Raw) -> bool:
        formula = self._to_formula(a)
        return super()._is_real(a) if formula is None else functions.is_real(formula)


def to_formula(ring: Ring, a: Raw) -> Formula | None:
    return ring._to_formula(a) if isinstance(ring, FormulaValued) else None


def from_formula(ring: Ring, formula: Formula) -> Raw | None:
    return ring._from_formula(formula) if isinstance(ring, FormulaValued) else None


def formula_to_hash(ring: Ring, a: Raw) -> Formula | None:
    return ring._formula_to_hash(a) if isinstance(ring, FormulaValued) else None


def holds_formulas(ring: Ring) -> bool:
    """Whether the raw values themselves are formulas."""
    return type(ring._zero._raw) is Formula


def formula_of(x: Element) -> Formula | None:
    return to_formula(x._ring, x._raw)


def number_of(x: Element) -> Formula:
    formula = formula_of(x)
    if formula is None or not formula.is_constant():
        raise x._ring._no_number(x._raw)
    if names := ", ".join(sorted(formula.parameters())):
        raise InputError(f"{x._ring._no_number(x._raw)}: give values to the parameters {names}, with subs")
    return formula
