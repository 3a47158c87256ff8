"""Polynomials in one variable over any ring, as lists of coefficients. `flint_polynomials` has the fast cases."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from random import Random
from typing import Any

from bezout.proofs.errors import InputError
from bezout.rings import printing, services
from bezout.rings.domains import EuclideanDomain, Field, Polynomials
from bezout.rings.element import Element
from bezout.rings.formulas.decide import formula_hash
from bezout.rings.formulas.division import coefficients_in
from bezout.rings.formulas.formula import VARIABLES, Formula
from bezout.rings.formulas.symbols import Parameter
from bezout.rings.formulas.valued import FormulaValued, formula_to_hash, from_formula, to_formula
from bezout.rings.limits import check_memory
from bezout.rings.ring import Raw, RawMap, Ring, _common_ring
from bezout.rings.standard.factorial import Monomials, Tower

_HASH_MODULUS = sys.hash_info.modulus


class PolynomialRing(FormulaValued, Tower, Polynomials):
    """Polynomials over an integral domain, made by ``base["s"]``. A list converts as coefficients, constant first.

    >>> import bezout as bz
    >>> R = bz.QQ["s"]
    >>> R("s^2 + 0.1") == R([0.1, 0, 1])
    True
    """

    _degree_of_zero = -1

    def __init__(self, base: Ring, variable: str) -> None:
        self._base, self._variable = base, variable
        self._letters = (variable, *base._letters) if isinstance(base, Tower) else (variable,)
        self._scalars = base._scalars if isinstance(base, Tower) else base

    def __repr__(self) -> str:
        return f"{self._base}[{self._variable}]"

    def __call__(self, value: Any = 0) -> Element:
        if isinstance(value, list | tuple):
            return self.element(self._make([self._base(entry)._raw for entry in value]))
        return super().__call__(value)

    def base_ring(self) -> Ring:
        return self._base

    def variable_name(self) -> str:
        return self._variable

    def names(self) -> Mapping[str, Element]:
        return self._names

    @cached_property
    def _names(self) -> dict[str, Element]:
        return {self._variable: self([0, 1])} | {name: self([value]) for name, value in self._base.names().items()}

    # Raw values: tuples of the base's raw values, whose last one is not zero

    def _make(self, coefficients: Sequence[Raw]) -> Raw:
        length = len(coefficients)
        while length and self._base.raw_is_zero(coefficients[length - 1]):
            length -= 1
        return tuple(coefficients[:length])

    def _list(self, a: Raw) -> Sequence[Raw]:
        return a

    def raw_from_int(self, n: int) -> Raw:
        return self._make([self._base.raw_from_int(n)])

    def raw_is_zero(self, a: Raw) -> bool:
        return not a

    def raw_equal(self, a: Raw, b: Raw) -> bool:
        return len(a) == len(b) and all(map(self._base.raw_equal, a, b))

    def raw_add(self, a: Raw, b: Raw) -> Raw:
        return self._make([*map(self._base.raw_add, a, b), *a[len(b) :], *b[len(a) :]])

    def raw_neg(self, a: Raw) -> Raw:
        return tuple(map(self._base.raw_neg, a))

    def _terms(self, a: Raw) -> list[tuple[int, Raw]]:
        return [(power, c) for power, c in enumerate(self._list(a)) if not self._base._is_plainly_zero(c)]

    def raw_mul(self, a: Raw, b: Raw) -> Raw:
        if not a or not b:
            return ()
        base = self._base
        product = [base._zero._raw] * (len(a) + len(b) - 1)
        for (i, x), (j, y) in itertools.product(self._terms(a), self._terms(b)):
            product[i + j] = base.raw_add(product[i + j], base.raw_mul(x, y))
        return self._make(product) if self._is_users else tuple(product)  # a user's ring may have zero divisors

    def _long_division(self, a: Raw, b: Raw) -> tuple[Raw, Raw] | None:
        base, degree = self._base, len(b) - 1
        remainder, lower = list(a), self._terms(b[:-1])
        quotient = [base._zero._raw] * max(0, len(a) - degree)
        for power in reversed(range(len(quotient))):
            if not base._is_plainly_zero(remainder[power + degree]):
                quotient[power] = factor = base.raw_divide(remainder[power + degree], b[-1])
                if factor is None:
                    return None
                for i, c in lower:
                    remainder[power + i] = base.raw_sub(remainder[power + i], base.raw_mul(factor, c))
        return self._make(quotient), self._make(remainder[:degree])

    def raw_divide(self, a: Raw, b: Raw) -> Raw | None:
        division = self._long_division(a, b)
        return None if division is None or division[1] else division[0]

    def raw_unit(self, a: Raw) -> Raw:
        return self._make([self._base.raw_unit(self._list(a)[-1])])

    def raw_hash(self, a: Raw) -> int:
        formula = self._formula_to_hash(a)
        if formula is not None:
            return formula_hash(formula)
        if len(a) <= 1:
            return self._base.raw_hash(a[0]) if len(a) else 0
        point = hash(self._variable)  # a value at a point does not depend on how the variables are nested
        return sum(self._base.raw_hash(c) * pow(point, k, _HASH_MODULUS) for k, c in self._terms(a)) % _HASH_MODULUS

    def raw_str(self, a: Raw) -> str:
        return printing.signed_sum(
            printing.product(self._base.raw_str(c), printing.power(self._variable, power))
            for power, c in reversed(self._terms(a))
        )

    def raw_to_sympy(self, a: Raw) -> Any:
        terms = {power: self._base.raw_to_sympy(c) for power, c in self._terms(a)}
        return services.sympy_polynomial(terms, self._variable)

    def raw_random(self, rng: Random) -> Raw:
        return self._make([self._base.raw_random(rng) for _ in range(rng.randint(1, 3))])

    def _assume_nonzero(self, a: Raw) -> None:
        if self._parameters():
            self._base._assume_nonzero(self._list(a)[-1])

    def _weight(self, a: Raw) -> int:
        return self.raw_degree(a)

    def _state(self, a: Raw) -> Any:
        return [self._base._state(c) for c in self._list(a)]

    def _restore(self, state: Any) -> Raw:
        return self._make([self._base._restore(c) for c in state])

    # Degree and coefficients

    def raw_degree(self, a: Raw) -> int:
        return len(a) - 1

    def leading_ring(self) -> Ring:
        return self._base

    def raw_leading_coefficient(self, a: Raw) -> Element:
        return self._base.element(a[len(a) - 1])

    def term(self, coefficient: Any, degree: int) -> Element | None:
        check_memory(8 * degree, "a polynomial of this degree")
        return None if degree < 0 else self.element(self._shifted(self([coefficient])._raw, degree))

    def _shifted(self, a: Raw, power: int) -> Raw:
        return a[-power:] if power < 0 else (self._base._zero._raw,) * power + a if a else a

    def _truncated(self, a: Raw, length: int) -> Raw:
        return self._make(a[:length])

    def _reversed(self, a: Raw, length: int) -> Raw:
        kept = self._list(self._truncated(a, length))
        return self._shifted(self._make(kept[::-1]), length - len(kept))

    def _from_coefficients(self, coefficients: Sequence[Element]) -> Element:
        return self(list(coefficients))

    def _coefficient_elements(self, a: Raw) -> list[Element]:
        return [self._base.element(c) for c in self._list(a)]

    def _coefficient(self, a: Raw, power: int) -> Element:
        return self._base.element(a[power]) if 0 <= power < len(a) else self._base._zero

    def _without(self, variable: str) -> Ring:
        """Where the coefficients in this variable lie. It may be that of a ring further down."""
        if variable == self._variable:
            return self._base
        if not isinstance(self._base, PolynomialRing):
            raise InputError(f"{variable!r} is not a variable of these polynomials")
        return self._base._without(variable)[self._variable]

    def _degree_in(self, a: Raw, variable: str) -> int:
        if variable == self._variable:
            return len(a) - 1
        self._without(variable)
        return max((c.degree(variable) for c in self._coefficient_elements(a)), default=-1)

    def _coefficient_in(self, a: Raw, power: int, variable: str) -> Element:
        if variable == self._variable:
            return self._coefficient(a, power)
        return self._without(variable)([c.coefficient(power, variable) for c in self._coefficient_elements(a)])

    def _coefficients_in(self, a: Raw, variable: str) -> list[Element]:
        return [self._coefficient_in(a, power, variable) for power in range(self._degree_in(a, variable) + 1)]

    def _derivative_in(self, a: Raw, variable: str) -> Raw:
        if variable == self._variable:
            return self._derivative(a)
        self._without(variable)
        return self([c.derivative(variable) for c in self._coefficient_elements(a)])._raw

    def _monomials(self, a: Raw) -> Monomials:
        base = self._base
        if not isinstance(base, Tower):
            return {(k,): c for k, c in self._terms(a)}
        return {(k, *powers): c for k, inner in self._terms(a) for powers, c in base._monomials(inner).items()}

    def _from_monomials(self, terms: Monomials) -> Raw:
        base, groups = self._base, dict[int, dict[tuple[int, ...], Raw]]()
        for powers, c in terms.items():
            groups.setdefault(powers[0], {})[powers[1:]] = c
        coefficients = [base._zero._raw] * (max(groups, default=-1) + 1)
        for k, group in groups.items():
            coefficients[k] = base._from_monomials(group) if isinstance(base, Tower) else group[()]
        return self._make(coefficients)

    def _polynomial_part(self, a: Raw) -> Element:
        return self.element(a)

    # Reading and coercion

    def _reading_ring(self) -> Ring:
        base = self._base._reading_ring()
        return self if base is self._base or self._scalars._host is None else base[self._variable]

    def _from_rational(self, value: Any) -> Element:
        constant = self._base._from_rational(value)
        return self(constant) if constant._ring is self._base else super()._from_rational(value)

    def _constant(self, name: str) -> Element:
        return self(self._base._constant(name))

    def _apply(self, function: str, argument: Element) -> Element:
        if argument not in self._base:
            raise InputError(f"{function}({argument}) is not a polynomial")
        return self(self._base._apply(function, self._base(argument)))

    def _parameters(self) -> tuple[str, ...]:
        return self._base._parameters()

    def _is_modular(self) -> bool:
        return self._base._is_modular()

    def _relations(self) -> Iterable[str]:
        return self._base._relations()

    @cached_property
    def _is_users(self) -> bool:
        return self._base._is_users

    def _is_like(self, other: Ring) -> bool:
        return isinstance(other, PolynomialRing) and other._variable == self._variable

    def _embedding(self, source: Any) -> RawMap | None:
        if self._is_like(source):
            inner = self._base._map_from(source._base)
            return inner and (lambda a: self._make([inner(c) for c in source._list(a)]))
        if self._variable in getattr(source, "_variables", ())[1:] and isinstance(source, Tower):
            turned = source._led_by(self._variable)  # type: ignore[attr-defined]
            turn, onward = turned._map_from(source), self._map_from(turned)
            return onward and (lambda a: onward(turn(a)))
        constant = self._base._map_from(source)
        return constant and (lambda a: self._make([constant(a)]))

    def _enlargements(self, other: Any) -> Iterable[Ring]:
        if self._is_like(other) or self._variable not in other._reading_ring().names():
            base = _common_ring(self._base, other._base if self._is_like(other) else other)
            if base is not None and not (isinstance(other, PolynomialRing) and not self._is_like(other)):
                yield base[self._variable]

    def _convert_by_structure(self, value: Element) -> Raw | None:
        if self._is_like(value._ring):
            return self(value.coefficients())._raw
        if self._variable not in value._ring._reading_ring().names() and value in self._base:
            return self([value])._raw
        return super()._convert_by_structure(value)

    def _retract(self, a: Raw) -> Element | None:
        return self._coefficient(a, 0) if len(a) <= 1 else None

    def _to_formula(self, a: Raw) -> Formula | None:
        if self._variable not in VARIABLES or to_formula(self._base, self._base._zero._raw) is None:
            return None
        variable = VARIABLES[self._variable]
        terms: list[tuple[int, Any]] = [(power, to_formula(self._base, c)) for power, c in self._terms(a)]
        return Formula.sum(c * variable**power for power, c in terms)

    def _formula_to_hash(self, a: Raw) -> Formula | None:
        formula = self._to_formula(a)
        if formula is not None or formula_to_hash(self._base, self._base._zero._raw) is None:
            return formula
        variable = VARIABLES.get(self._variable) or Parameter(self._variable).formula()
        terms: list[tuple[int, Any]] = [(power, formula_to_hash(self._base, c)) for power, c in self._terms(a)]
        return Formula.sum(c * variable**power for power, c in terms)

    def _from_formula(self, formula: Formula) -> Raw | None:
        if self._variable in VARIABLES:
            terms = coefficients_in(formula, list(VARIABLES).index(self._variable))
        else:
            terms = {0: formula}
        if terms is None:
            return None
        coefficients = [self._base._zero._raw] * (max(terms, default=-1) + 1)
        for power, c in terms.items():
            coefficients[power] = from_formula(self._base, c)
        return None if any(c is None for c in coefficients) else self._make(coefficients)


class PolynomialsOverField(PolynomialRing, EuclideanDomain):
    """K[s] for a field K."""

    _base: Field

    def raw_quo_rem(self, a: Raw, b: Raw) -> tuple[Raw, Raw]:
        self._assume_nonzero(b)
        division = self._long_division(a, b)
        assert division is not None
        return division

    def raw_size(self, a: Raw) -> int:
        return len(a) - 1

    def raw_factor(self, a: Raw) -> list[tuple[Raw, int]]:
        return [(prime._raw, power) for prime, power in self._base._factor_polynomial(self.element(a))]

    def _cancelled(self, a: Raw, b: Raw) -> tuple[Raw, Raw]:
        """a and b without their common factor, which takes nothing for granted about parameters."""
        g = self.raw_gcd(a, b)
        return self._quotient(a, g), self._quotient(b, g)
