"""Polynomial rings whose arithmetic is FLINT's: over QQ, over finite fields, and gcds over fields of formulas."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from flint import fmpq_poly, fmpz_mod_poly_ctx, fq_default_poly_ctx, nmod_poly

from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.formulas.formula import Formula, S
from bezout.rings.formulas.valued import holds_formulas
from bezout.rings.names import checked_name
from bezout.rings.ring import Raw, Ring
from bezout.rings.standard.factorial import has_flint_polynomials
from bezout.rings.standard.finite_fields import FiniteField
from bezout.rings.standard.multivariate import FlintMultivariate, MultivariateRing
from bezout.rings.standard.numbers import GF, QQ, NativeArithmetic
from bezout.rings.standard.polynomials import PolynomialRing, PolynomialsOverField


class FlintPolynomials(NativeArithmetic, PolynomialsOverField):
    def _list(self, a: Raw) -> Sequence[Raw]:
        return a.coeffs()

    def raw_is_zero(self, a: Raw) -> bool:
        return a.is_zero()

    def raw_equal(self, a: Raw, b: Raw) -> bool:
        return a == b

    def raw_quo_rem(self, a: Raw, b: Raw) -> tuple[Raw, Raw]:
        return divmod(a, b)

    def raw_divide(self, a: Raw, b: Raw) -> Raw | None:
        quotient, remainder = divmod(a, b)
        return quotient if remainder.is_zero() else None

    def _quotient(self, a: Raw, b: Raw) -> Raw:
        return a // b

    def raw_unit(self, a: Raw) -> Raw:
        return self._make([a.leading_coefficient()])

    def raw_gcd(self, a: Raw, b: Raw) -> Raw:
        return a.gcd(b)

    def raw_xgcd(self, a: Raw, b: Raw) -> tuple[Raw, Raw, Raw]:
        return a.xgcd(b)

    def raw_factor(self, a: Raw) -> list[tuple[Raw, int]]:
        return list(a.factor()[1])

    def _shifted(self, a: Raw, power: int) -> Raw:
        return a.left_shift(power) if power >= 0 else a.right_shift(-power)

    def _truncated(self, a: Raw, length: int) -> Raw:
        return a.truncate(length)

    def _derivative(self, a: Raw) -> Raw:
        return a.derivative()

    def _value_at(self, a: Raw, point: Any) -> Any:
        if type(point) is int or isinstance(point, Element) and point._ring is self._base:
            return self._base.element(a(self._base(point)._raw))
        return super()._value_at(a, point)

    def _squarefree_parts(self, a: Raw) -> list[tuple[Raw, int]] | None:
        return list(a.factor_squarefree()[1])


class ExtensionPolynomials(FlintPolynomials):
    """GF(q)[s]. Raw values are `fq_default_poly`."""

    _base: FiniteField

    @cached_property
    def _context(self) -> Any:
        return fq_default_poly_ctx(self._base._context)

    def _make(self, coefficients: Sequence[Raw]) -> Raw:
        return self._context(list(coefficients))


class PrimeFieldPolynomials(FlintPolynomials):
    def _resultant(self, a: Raw, b: Raw) -> Element:
        """Modulo p, FLINT answers 0 for any polynomial and itself, a constant included."""
        return self._base._one if len(a) == len(b) == 1 else self._base.element(a.resultant(b))


class RationalPolynomials(PrimeFieldPolynomials):
    """QQ[s]. Raw values are `fmpq_poly`."""

    def _make(self, coefficients: Sequence[Raw]) -> Raw:
        return fmpq_poly(list(coefficients))

    def _reversed(self, a: Raw, length: int) -> Raw:
        kept = a.numer().coeffs()[:length]
        return fmpq_poly(kept[::-1], a.denom()).left_shift(length - len(kept))

    def _to_formula(self, a: Raw) -> Formula | None:
        return Formula.from_flint(a, "sz".index(self._variable)) if self._variable in ("s", "z") else None

    def _from_formula(self, formula: Formula) -> Raw | None:
        direct = formula.to_flint("sz".index(self._variable)) if self._variable in ("s", "z") else None
        return super()._from_formula(formula) if direct is None else direct


class ModularPolynomials(PrimeFieldPolynomials):
    """GF(p)[s]. Raw values are `nmod_poly`, or `fmpz_mod_poly` when p exceeds a machine word."""

    _base: GF

    @cached_property
    def _context(self) -> Any:
        return fmpz_mod_poly_ctx(self._base._context)

    def _make(self, coefficients: Sequence[Raw]) -> Raw:
        if self._base._context is None:
            return nmod_poly(list(coefficients), self._base._modulus)
        return self._context(list(coefficients))

    def _reversed(self, a: Raw, length: int) -> Raw:
        return a.reverse(length - 1) if length else self._zero._raw


class FormulaPolynomials(PolynomialsOverField):
    """Polynomials over parameters and constants. Fractions of them cancel by one multivariate gcd."""

    def _packed(self, a: Raw) -> Formula:
        return Formula.sum(c * S**power for power, c in self._terms(a))

    def _unpacked(self, formula: Formula) -> Raw:
        terms = formula.split(0)
        return self._make([terms.get(power, self._base._zero._raw) for power in range(max(terms, default=-1) + 1)])

    def raw_mul(self, a: Raw, b: Raw) -> Raw:
        if min(len(a), len(b)) < 3:
            return super().raw_mul(a, b)
        return self._unpacked(self._packed(a) * self._packed(b))

    def _squarefree_parts(self, a: Raw) -> list[tuple[Raw, int]] | None:
        x = self._packed(a)
        if not x.has_only_parameters():
            return None
        parts = x.num.factor_squarefree()[1]
        return [(self._unpacked(x.polynomial(f)), k) for f, k in parts if f.degrees()[0] > 0]

    def _cancelled(self, a: Raw, b: Raw) -> tuple[Raw, Raw]:
        x, y = self._packed(a), self._packed(b)
        if not x.has_only_parameters() or not y.has_only_parameters():
            return super()._cancelled(a, b)
        ratio = x / y
        return self._unpacked(ratio.numerator()), self._unpacked(ratio.denominator())


def _ring_class(base: Ring) -> type[PolynomialRing]:
    if base is QQ:
        return RationalPolynomials
    if isinstance(base, GF):
        return ModularPolynomials
    if isinstance(base, FiniteField):
        return ExtensionPolynomials
    if not base.is_field():
        return PolynomialRing
    return FormulaPolynomials if holds_formulas(base) and not {"s", "z"} & set(base.names()) else PolynomialsOverField


def _free_name(base: Ring, variable: object) -> str:
    name, taken = checked_name(variable), base._reading_ring().names()
    if name in taken:
        free = next(x for k in itertools.count() if (x := f"x{k or ''}") not in taken)
        raise InputError(
            f"the name {name} is already in use in {base}: give the new variable another, as in R['{free}'] "
            f"or M.charpoly('{free}')"
        )
    return name


def polynomial_ring(base: Ring, variable: str | tuple[str, ...]) -> Ring:
    cache = base.__dict__.setdefault("_polynomial_rings", {})
    if isinstance(variable, str) and variable in cache:
        return cache[variable]
    listed = variable.split(",") if isinstance(variable, str) else variable
    names = tuple(_free_name(base, x) for x in (listed if isinstance(listed, tuple | list) and listed else [listed]))
    if len(set(names)) < len(names):
        raise InputError(f"the variables {', '.join(names)} must all differ")
    if len(names) > 1:
        return (FlintMultivariate if has_flint_polynomials(base) else MultivariateRing)(base, names)
    return cache.setdefault(variable if isinstance(variable, str) else names[0], _ring_class(base)(base, names[0]))
