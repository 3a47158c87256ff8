"""The field of fractions of any ring."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from functools import cached_property
from random import Random
from typing import Any

from bezout.proofs.assumptions import unheard
from bezout.rings import printing
from bezout.rings.domains import Field
from bezout.rings.element import Element
from bezout.rings.formulas.decide import formula_hash
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.valued import FormulaValued, formula_to_hash, from_formula, to_formula
from bezout.rings.ring import Raw, RawMap, Ring, _common_ring
from bezout.rings.standard.factorial import Tower
from bezout.rings.standard.polynomials import PolynomialsOverField


class FractionField(FormulaValued, Field):
    """Made by ``R.fraction_field()``. Fractions are kept in lowest terms when R has gcds.

    >>> import bezout as bz
    >>> bz.QQ["z"].fraction_field()("(1 - z^2)/(2*z - 2*z^2)")
    (1/2*z + 1/2)/z
    """

    def __init__(self, ring: Ring) -> None:
        self._inner = ring

    def __repr__(self) -> str:
        inner = self._inner
        return f"{inner._base}({inner._variable})" if isinstance(inner, PolynomialsOverField) else f"Frac({inner})"

    def ring(self) -> Ring:
        """The ring of numerators and denominators."""
        return self._inner

    def names(self) -> Mapping[str, Element]:
        return self._names

    @cached_property
    def _names(self) -> dict[str, Element]:
        return {name: self(value) for name, value in self._inner.names().items()}

    def gen(self) -> Element:
        """The variable of a field of rational functions."""
        return next(iter(self._names.values()))

    # Raw values: pairs of the inner ring's raw values

    def _make(self, a: Raw, b: Raw) -> Raw:
        inner = self._inner
        if inner.raw_is_zero(a):
            return a, inner._one._raw
        if inner.raw_equal(b, inner._one._raw):
            return a, b
        if isinstance(inner, PolynomialsOverField):
            if self._parameters():
                with unheard():
                    a, b = inner._cancelled(a, b)
            else:
                a, b = inner._cancelled(a, b)
        elif inner._has_gcd():
            with unheard() if self._parameters() else nullcontext():
                g = inner._gcd_method()(a, b)
            a, b = inner._quotient(a, g), inner._quotient(b, g)
        elif (quotient := inner.raw_divide(a, b)) is not None:
            return quotient, inner._one._raw
        unit = inner.raw_unit(b)
        return inner._quotient(a, unit), inner._quotient(b, unit)

    def raw_from_int(self, n: int) -> Raw:
        return self._inner.raw_from_int(n), self._inner._one._raw

    def raw_is_zero(self, a: Raw) -> bool:
        return self._inner.raw_is_zero(a[0])

    def raw_equal(self, a: Raw, b: Raw) -> bool:
        inner = self._inner
        return inner.raw_equal(inner.raw_mul(a[0], b[1]), inner.raw_mul(b[0], a[1]))

    def raw_add(self, a: Raw, b: Raw) -> Raw:
        add, mul = self._inner.raw_add, self._inner.raw_mul
        if self._inner.raw_equal(a[1], b[1]):
            return self._make(add(a[0], b[0]), a[1])
        return self._make(add(mul(a[0], b[1]), mul(b[0], a[1])), mul(a[1], b[1]))

    def raw_neg(self, a: Raw) -> Raw:
        return self._inner.raw_neg(a[0]), a[1]

    def raw_mul(self, a: Raw, b: Raw) -> Raw:
        return self._make(self._inner.raw_mul(a[0], b[0]), self._inner.raw_mul(a[1], b[1]))

    def raw_inverse(self, a: Raw) -> Raw:
        return self._make(a[1], a[0])

    def raw_hash(self, a: Raw) -> int:
        inner = self._inner
        if inner.raw_equal(a[1], inner._one._raw):
            return inner.raw_hash(a[0])
        formula = self._formula_to_hash(a)
        if formula is not None:
            return formula_hash(formula)
        is_canonical = inner._has_gcd() and type(inner).raw_unit is not Ring.raw_unit
        return hash(tuple(map(inner.raw_hash, a))) if is_canonical else 1

    def raw_str(self, a: Raw) -> str:
        return printing.quotient(*map(self._inner.raw_str, a))

    def raw_to_sympy(self, a: Raw) -> Any:
        return self._inner.raw_to_sympy(a[0]) / self._inner.raw_to_sympy(a[1])

    def raw_random(self, rng: Random) -> Raw:
        numerator, denominator = self._inner.random_element(rng), self._inner.random_element(rng)
        return self._make(numerator._raw, (denominator or self._inner._one)._raw)

    def _assume_nonzero(self, a: Raw) -> None:
        self._inner._assume_nonzero(a[0])

    def _weight(self, a: Raw) -> int:
        return sum(map(self._inner._weight, a))

    def _state(self, a: Raw) -> Any:
        return tuple(map(self._inner._state, a))

    def _restore(self, state: Any) -> Raw:
        """Older pickles of fractions of ℤ[s] and K[z][s] are not in lowest terms."""
        a, b = map(self._inner._restore, state)
        return self._make(a, b) if isinstance(self._inner, Tower) and not hasattr(self._inner, "raw_gcd") else (a, b)

    def _split(self, a: Raw) -> tuple[Element, Element]:
        return self._inner.element(a[0]), self._inner.element(a[1])

    def _value_at(self, a: Raw, point: Any) -> Any:
        numerator, denominator = self._split(a)
        above, below = numerator(point), denominator(point)
        return above / below if isinstance(below, Element) else above * below.inverse()

    def _polynomial_part(self, a: Raw) -> Element:
        if not isinstance(self._inner, PolynomialsOverField):
            raise self._lacks("a polynomial part", "this operation")
        numerator, denominator = self._split(a)
        return numerator // denominator

    def _derivative(self, a: Raw) -> Raw:
        n, d = self._split(a)
        return self._make((n.derivative() * d - n * d.derivative())._raw, (d * d)._raw)

    # Reading and coercion

    def _reading_ring(self) -> Ring:
        return self._inner._reading_ring()

    def _parameters(self) -> tuple[str, ...]:
        return self._inner._parameters()

    def _is_modular(self) -> bool:
        return self._inner._is_modular()

    def _relations(self) -> Iterable[str]:
        return self._inner._relations()

    @cached_property
    def _is_users(self) -> bool:
        return self._inner._is_users

    def _embedding(self, source: Any) -> RawMap | None:
        inner = self._inner
        whole = inner._map_from(source)
        if whole is not None:
            return lambda a: (whole(a), inner._one._raw)
        if source.is_field() and hasattr(source, "_split") and source._host is None:
            part = inner._map_from(source._one.numerator()._ring)
            if part is not None and self._is_modular() == source._is_modular():
                return lambda a: self._make(*(part(x._raw) for x in source._split(a)))
        return None

    def _enlargements(self, other: Ring) -> Iterable[Ring]:
        ring = _common_ring(self._inner, other._inner if isinstance(other, FractionField) else other)
        return [] if ring is None else [ring.fraction_field()]

    def _convert_by_structure(self, value: Element) -> Raw | None:
        value = value._ring._host(value) if value._ring._host else value
        numerator, denominator = value.numerator(), value.denominator()
        if numerator in self._inner and denominator in self._inner:
            return self._make(self._inner(numerator)._raw, self._inner(denominator)._nonzero())
        return None

    def _retract(self, a: Raw) -> Element | None:
        numerator, denominator = self._split(a)
        return numerator._exact(denominator) if denominator.is_unit() else None

    def _to_formula(self, a: Raw) -> Formula | None:
        numerator, denominator = (to_formula(self._inner, part) for part in a)
        return None if numerator is None or denominator is None else numerator / denominator

    def _formula_to_hash(self, a: Raw) -> Formula | None:
        numerator, denominator = (formula_to_hash(self._inner, part) for part in a)
        return None if numerator is None or denominator is None else numerator / denominator

    def _from_formula(self, formula: Formula) -> Raw | None:
        parts = formula.numerator(), formula.denominator()
        scale = math.lcm(*(int(c.q) for part in parts for c in part.num.coeffs()))  # for a ring over ZZ
        numerator, denominator = (from_formula(self._inner, part * scale) for part in parts)
        return None if numerator is None or denominator is None else self._make(numerator, denominator)
