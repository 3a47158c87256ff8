"""Number fields QQ(a), each with a chosen place in the complex numbers."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from flint import fmpq_poly

from bezout.proofs.errors import InputError
from bezout.rings.constants.field import ConstantField
from bezout.rings.domains import Field
from bezout.rings.element import Element
from bezout.rings.formulas.decide import as_rational, formula_hash, is_zero
from bezout.rings.formulas.formula import Formula, S, Z
from bezout.rings.formulas.functions import exact_roots, is_algebraic
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.valued import FormulaValued
from bezout.rings.names import checked_name
from bezout.rings.ring import RawMap, Ring
from bezout.rings.standard.numbers import QQ, NativeArithmetic, from_rationals


def _preferred(roots: list[Formula], target: Formula | None) -> Formula:
    """The nearest root, or the largest real one, or the highest. Of those that tie, the first or the rightmost."""
    if target is None:
        roots = [root for root in roots if root.is_plainly_real()] or roots
    scores = [lambda x: x.imag, lambda x: x.real] if target is None else [lambda x: -abs(x - target.ball())]
    for score, precision in itertools.product(scores, (128, 1024, 8192)):
        if len(roots) > 1:
            with working_precision(precision):
                values = [score(root.ball()) for root in roots]
                best = max(value.lower() for value in values)
                roots = [root for root, value in zip(roots, values) if not value < best]
    return roots[0]


class NumberField(NativeArithmetic, FormulaValued, Field):
    """QQ(a) for a root a of an irreducible polynomial, written in the generator's name or in x.

    As a complex number, a is the root nearest to ``near``. By default it is the largest real root, or failing that
    the one with the largest imaginary part.

    >>> import bezout as bz
    >>> K = bz.NumberField("i^2 + 1", "i")
    >>> 1 / K("1 + i"), K["s"]("s^2 + 1").factor()
    (-1/2*i + 1/2, [(s + i, 1), (s - i, 1)])
    """

    _is_number_field = True

    def __init__(self, polynomial: Any, name: str = "a", near: Any = None) -> None:
        self._name = checked_name(name)
        if self._name in ("s", "z"):
            raise InputError(f"{name} already has a meaning, and cannot name the generator of a number field")
        self._polynomials = QQ[self._name]
        if isinstance(polynomial, Element):
            polynomial = polynomial.coefficients()
        f = (QQ["x"] if polynomial in QQ["x"] else self._polynomials)(polynomial)._raw
        if f.degree() < 1 or [k for _, k in f.factor()[1]] != [1]:
            raise InputError(f"a number field needs a polynomial that is irreducible over QQ, and {polynomial} is not")
        self._polynomial = f / f.leading_coefficient()
        roots = exact_roots(Formula.from_flint(f, 0)) or []
        self._root = _preferred(roots, None if near is None else ConstantField()(near)._raw)

    def _key(self) -> Hashable:
        return self._name, self._root

    def __repr__(self) -> str:
        return f"QQ({self._name} | {self._polynomials.raw_str(self._polynomial)} = 0)"

    def gen(self) -> Element:
        """The generator a."""
        return self.element(fmpq_poly([0, 1]) % self._polynomial)

    def names(self) -> Mapping[str, Element]:
        return {self._name: self.gen()}

    def raw_from_int(self, n: int) -> fmpq_poly:
        return fmpq_poly([n])

    def raw_mul(self, a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
        return a * b % self._polynomial

    def raw_inverse(self, a: fmpq_poly) -> fmpq_poly:
        return a.xgcd(self._polynomial)[1]

    def raw_hash(self, a: fmpq_poly) -> int:
        return formula_hash(self._to_formula(a))

    def raw_str(self, a: fmpq_poly) -> str:
        return self._polynomials.raw_str(a)

    def raw_to_sympy(self, a: fmpq_poly) -> Any:
        return ConstantField().raw_to_sympy(self._to_formula(a))

    def _raw_power(self, a: fmpq_poly, n: int) -> fmpq_poly:
        return Ring._raw_power(self, a, n)

    def _state(self, a: fmpq_poly) -> Any:
        return a.coeffs()

    def _restore(self, state: Any) -> fmpq_poly:
        return fmpq_poly(state)

    def _from_rational(self, value: Any) -> Element:
        return self.element(fmpq_poly([value]))

    def _constant(self, name: str) -> Element:
        return self(ConstantField()._constant(name))

    def _apply(self, function: str, argument: Element) -> Element:
        return self(ConstantField()._apply(function, argument))

    def _relations(self) -> Iterable[str]:
        return [self.raw_str(self._polynomial)]

    def _embedding(self, source: Ring) -> RawMap | None:
        return from_rationals(self, source)

    def _enlargements(self, other: Ring) -> Iterable[Ring]:
        return [ConstantField(other._parameters())]

    def _to_formula(self, a: fmpq_poly) -> Formula:
        return Formula.from_flint(a, 0).substitute({0: self._root})

    def _from_formula(self, formula: Formula) -> fmpq_poly | None:
        """Look among the roots here of the number's own polynomial."""
        if not formula.is_constant() or formula.parameters():
            return None
        if (rational := as_rational(formula)) is not None:
            return fmpq_poly([rational])
        norm = (S - formula).norm().to_flint(0) if is_algebraic(formula) else None
        if not norm:
            return None
        ring = self["x" if self._name != "x" else "y"]
        linear = [f for f, _ in ring(norm.coeffs()).factor() if f.degree() == 1]
        roots = ((-f.coefficient(0))._raw for f in linear)
        return next((root for root in roots if is_zero(self._to_formula(root) - formula)), None)

    def _factor_polynomial(self, polynomial: Element) -> list[tuple[Element, int]]:
        """Trager's method: shift until the norm is squarefree, factor that over QQ, and take gcds."""
        ring: Any = polynomial._ring
        if polynomial.degree() == 0:
            return []
        squarefree = polynomial._exact(polynomial.gcd(polynomial.derivative()))
        modulus = Formula.from_flint(self._polynomial, 1)
        lifted = Formula.sum(Formula.from_flint(c._raw, 1) * S**k for k, c in enumerate(squarefree.coefficients()))
        for shift in itertools.count():
            norm = modulus.polynomial(lifted.substitute({0: S - shift * Z}).num.resultant(modulus.num, 1))
            parts = norm.num.factor()[1]
            if all(power == 1 for _, power in parts):
                break
        factors = []
        for part, _ in parts:
            rational: Any = norm.polynomial(part).to_flint(0)
            prime = squarefree.gcd(ring(rational.coeffs())(ring.gen() + shift * self.gen()))
            power = next(k for k in itertools.count(1) if not (prime ** (k + 1)).divides(polynomial))
            factors.append((prime, power))
        return factors
