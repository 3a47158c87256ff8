"""Rings that lie in another one, their host, and leave arithmetic, hashing and storage to it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from bezout.rings.element import Element
from bezout.rings.foreign import Foreign
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.valued import FormulaValued, formula_to_hash, from_formula, to_formula
from bezout.rings.ring import Raw, Ring, _common_ring


class Hosted(FormulaValued):
    """The raw values are the host's, unless a subclass says how to translate them and does the arithmetic itself."""

    _host: Ring

    def _from_host(self, a: Raw) -> Raw | None:
        """None if the value lies outside this ring."""
        return a

    def _hosted(self, a: Raw) -> Element:
        return self._host.element(self._to_host(a))

    def raw_from_int(self, n: int) -> Raw:
        return self._host.raw_from_int(n)

    def raw_add(self, a: Raw, b: Raw) -> Raw:
        return self._host.raw_add(a, b)

    def raw_neg(self, a: Raw) -> Raw:
        return self._host.raw_neg(a)

    def raw_mul(self, a: Raw, b: Raw) -> Raw:
        return self._host.raw_mul(a, b)

    def raw_equal(self, a: Raw, b: Raw) -> bool:
        return self._host.raw_equal(a, b)

    def raw_is_zero(self, a: Raw) -> bool:
        return self._host.raw_is_zero(a)

    def raw_divide(self, a: Raw, b: Raw) -> Raw | None:
        quotient = self._host.raw_divide(a, b)
        return None if quotient is None else self._from_host(quotient)

    def _quotient(self, a: Raw, b: Raw) -> Raw:
        return self._host._quotient(a, b)

    def raw_hash(self, a: Raw) -> int:
        return self._host.raw_hash(self._to_host(a))

    def raw_str(self, a: Raw) -> str:
        return self._host.raw_str(self._to_host(a))

    def raw_to_sympy(self, a: Raw) -> Foreign:
        return self._host.raw_to_sympy(self._to_host(a))

    def _assume_nonzero(self, a: Raw) -> None:
        if self._parameters():
            self._host._assume_nonzero(self._to_host(a))

    def _state(self, a: Raw) -> object:
        return self._host._state(self._to_host(a))

    def _restore(self, state: object) -> Raw:
        return self._from_host(self._host._restore(state))

    def _parameters(self) -> tuple[str, ...]:
        return self._host._parameters()

    def _is_modular(self) -> bool:
        return self._host._is_modular()

    def _relations(self) -> Iterable[str]:
        return self._host._relations()

    @cached_property
    def _is_users(self) -> bool:
        return self._host._is_users

    def _enlargements(self, other: Ring) -> Iterable[Ring]:
        common = _common_ring(self._host, other._host or other)
        return [] if common is None else [common]

    def _convert_by_structure(self, value: Element) -> Raw | None:
        return self._from_host(self._host(value)._raw) if value in self._host else None

    def _retract(self, a: Raw) -> Element | None:
        return self._hosted(a)

    def _to_formula(self, a: Raw) -> Formula | None:
        return to_formula(self._host, self._to_host(a))

    def _formula_to_hash(self, a: Raw) -> Formula | None:
        return formula_to_hash(self._host, self._to_host(a))

    def _from_formula(self, formula: Formula) -> Raw | None:
        raw = from_formula(self._host, formula)
        return None if raw is None else self._from_host(raw)
