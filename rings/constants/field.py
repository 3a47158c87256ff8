"""Fields whose raw values are formulas: parameters, and the real and complex constants."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from random import Random
from typing import Any

from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import InputError
from bezout.proofs.service import Service
from bezout.rings.domains import Field
from bezout.rings.element import Element
from bezout.rings.formulas import functions
from bezout.rings.formulas.decide import assume_nonzero, formula_hash, is_zero
from bezout.rings.formulas.division import as_polynomial, trimmed
from bezout.rings.formulas.formula import ONE, Formula
from bezout.rings.formulas.interpolation import expanded
from bezout.rings.formulas.symbols import PI, I, Parameter
from bezout.rings.formulas.valued import FormulaValued, formula_of
from bezout.rings.names import checked_name
from bezout.rings.ring import RawMap, Ring
from bezout.rings.standard.numbers import QQ, ZZ, NativeArithmetic

# With a delay, z becomes exp(-delay·s).
formula_to_sympy: Service[[Formula, Formula | None], Any] = Service()
formula_latex: Service[[Formula, Formula | None], str] = Service()

_MAX_TERMS_FOR_SYMPY = 24


def parameter_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """Sorted names from a list, or from text such as ``"a, k"``."""
    if not isinstance(names, Iterable):
        raise InputError(f"parameters are a list of names, not {names!r}")
    listed = re.findall(r"[^,\s]+", names) if isinstance(names, str) else names
    checked = sorted({checked_name(name) for name in listed})
    for name in checked:
        if name in ("s", "z", "pi", "I"):
            raise InputError(f"{name} already has a meaning, and cannot name a parameter")
    return tuple(checked)


class FormulaRing(NativeArithmetic, FormulaValued):
    """What the rings of formulas share."""

    _has_costly_zero_test = True
    _names_of_parameters: tuple[str, ...]

    def raw_from_int(self, n: int) -> Formula:
        return Formula.of(n)

    def raw_is_zero(self, a: Formula) -> bool:
        return is_zero(a)

    def raw_equal(self, a: Formula, b: Formula) -> bool:
        return a == b or is_zero(a - b)

    def raw_hash(self, a: Formula) -> int:
        return formula_hash(a)

    def raw_to_sympy(self, a: Formula) -> Any:
        return formula_to_sympy(a, None)

    def _long_latex(self, a: Formula, delay: Formula | None = None) -> str | None:
        return formula_latex(a, delay) if len(a.num) + len(a.den) > _MAX_TERMS_FOR_SYMPY else None

    def names(self) -> Mapping[str, Element]:
        return self._names

    @cached_property
    def _names(self) -> dict[str, Element]:
        return {name: self.element(Parameter(name).formula()) for name in self._names_of_parameters}

    def _is_plainly_zero(self, a: Formula) -> bool:
        return not a

    def _weight(self, a: Formula) -> int:
        return len(a.num) + len(a.den) + 8 * len(a.symbols())

    def _parameters(self) -> tuple[str, ...]:
        return self._names_of_parameters

    def _convert_by_structure(self, value: Element) -> None:
        """The value as a formula tells all."""

    def _from_rational(self, value: Any) -> Element:
        return self.element(Formula.of(value))

    def _to_formula(self, a: Formula) -> Formula:
        return a

    def _knows(self, parameters: Iterable[str]) -> bool:
        return set(parameters) <= set(self._names_of_parameters)

    def _formula_map(self, source: Ring) -> RawMap | None:
        return source._to_formula if isinstance(source, FormulaValued) and self._knows(source._parameters()) else None


class NamedConstants(FormulaRing):
    """A ring of formulas whose text may use e, pi, i, exp, log and the like."""

    def _constant(self, name: str) -> Element:
        return self.element(PI if name == "pi" else functions.exp(ONE) if name in "eE" else I)

    def _apply(self, function: str, argument: Element) -> Element:
        formula = formula_of(argument)
        if formula is None or not formula.is_constant():
            raise InputError(f"the argument of {function} must be a constant here, and {argument} is not")
        return self.element(functions.BY_NAME[function](formula))


class FormulaField(FormulaRing, Field):
    def raw_inverse(self, a: Formula) -> Formula:
        assume_nonzero(a)
        return 1 / a

    def _assume_nonzero(self, a: Formula) -> None:
        assume_nonzero(a)

    def _assume_defined(self, values: Iterable[Formula]) -> None:
        for denominator in dict.fromkeys(a.denominator() for a in values):
            assume_nonzero(denominator)

    def _key(self) -> Hashable:
        return self._names_of_parameters

    def _from_formula(self, formula: Formula) -> Formula | None:
        for variable in (0, 1):
            polynomial = as_polynomial(formula, variable)
            if polynomial is None or (formula := trimmed(polynomial, variable)).degree(variable) > 0:
                return None
        return formula.lean() if self._knows(formula.parameters()) else None


class ParameterField(FormulaField):
    """Rational functions over QQ in named parameters. Results hold generically, and list what they divided by.

    >>> import bezout as bz
    >>> K = bz.ParameterField("a", "k")
    >>> K("(a^2 - k^2)/(a + k)"), K["s"]("s^2 - a^2").factor()
    (a - k, [(s + a, 1), (s - a, 1)])
    """

    def __init__(self, *names: str) -> None:
        given = [checked_name(name) for text in names for name in re.findall(r"[^,\s]+", str(text))]
        self._names_of_parameters = parameter_names(given)
        if not given:
            raise InputError("a parameter field needs at least one name")

    def __repr__(self) -> str:
        return f"QQ({', '.join(self._names_of_parameters)})"

    def _embedding(self, source: Ring) -> RawMap | None:
        return self._formula_map(source) if source in (ZZ, QQ) or isinstance(source, ParameterField) else None

    def _enlargements(self, other: Ring) -> Iterable[Ring]:
        names = (*self._parameters(), *other._parameters())
        return [ParameterField(*names), ConstantField(names)]

    def _from_formula(self, formula: Formula) -> Formula | None:
        constant = super()._from_formula(formula)
        return constant if constant is not None and constant.has_only_parameters() else None

    def _factor_polynomial(self, polynomial: Element) -> list[tuple[Element, int]]:
        ring: Any = polynomial._ring
        packed = ring._packed(polynomial._raw)
        factors = [(packed.polynomial(f), int(k)) for f, k in packed.num.factor()[1] if f.degrees()[0] > 0]
        return [(ring.element(ring._unpacked(f)), k) for f, k in factors]


class Constant(Element):
    """An element of `ConstantField`."""

    __slots__ = ()

    def closed_form(self) -> Element:
        """The same constant in roots and exponentials, without the symbols that Bézout identities create."""
        return self._ring.element(written_out(self._raw))


def written_out(x: Formula) -> Formula:
    with unheard():
        closed = expanded(x)
    if closed is None:
        raise InputError("the closed form is too large to write out; .n(digits) and .to_sympy() give values")
    return closed


class ConstantField(NamedConstants, FormulaField):
    """The exact real and complex numbers, and optionally parameters. The field grows as constants are named.

    >>> import bezout as bz
    >>> K = bz.ConstantField()
    >>> K("exp(1/2)")**2 == K("e"), K("exp(i*pi)"), K("sqrt(2)*sqrt(3) - sqrt(6)")
    (True, -1, 0)
    """

    _element_class = Constant

    def __init__(self, parameters: str | Iterable[str] = ()) -> None:
        self._names_of_parameters = parameter_names(parameters)

    def __reduce__(self) -> tuple[Any, ...]:
        return ConstantField, (self._names_of_parameters,)

    def __repr__(self) -> str:
        return f"ConstantField({', '.join(self._names_of_parameters)})"

    def raw_random(self, rng: Random) -> Formula:
        value = super().raw_random(rng)
        return value + rng.choice((PI, functions.exp(ONE), functions.sqrt(2 * ONE))) if rng.random() < 0.2 else value

    def _embedding(self, source: Ring) -> RawMap | None:
        return self._formula_map(source) if is_field_of_constants(source) or source is ZZ else None

    def _enlargements(self, other: Ring) -> Iterable[Ring]:
        return [ConstantField((*self._parameters(), *other._parameters()))]


def is_field_of_constants(ring: Ring) -> bool:
    """Whether the ring is a subfield of some `ConstantField`."""
    return ring is QQ or isinstance(ring, FormulaField) or getattr(ring, "_is_number_field", False)


def smallest_field(constants: Iterable[Formula]) -> Field:
    """QQ, a parameter field or a constant field, whichever first holds the coefficients of all these formulas."""
    listed = list(constants)
    names = frozenset().union(*(c.parameters() for c in listed))
    if all(c.has_only_parameters() for c in listed):
        return ParameterField(*names) if names else QQ
    return ConstantField(names)


def constant_element(c: Formula) -> Element:
    return smallest_field([c])(ConstantField(c.parameters()).element(c))


def natural_element(value: Any, near: Ring) -> Element:
    """A number that ``near`` does not hold, in the smallest field that does."""
    return constant_element(ConstantField(near._parameters())(value)._raw)
