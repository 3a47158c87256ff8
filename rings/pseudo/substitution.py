"""Putting values in for parameters. Each constant is made again from its definition."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from bezout.proofs.assumptions import Assumption, collect_assumptions, unheard
from bezout.proofs.errors import InputError
from bezout.proofs.showing import as_text
from bezout.rings import services
from bezout.rings.constants.field import ConstantField, ParameterField
from bezout.rings.domains import Polynomials
from bezout.rings.element import Element
from bezout.rings.formulas.decide import assume_nonzero, is_zero
from bezout.rings.formulas.division import leading_constant
from bezout.rings.formulas.formula import ZERO, Formula, Symbol
from bezout.rings.formulas.functions import exp, is_real
from bezout.rings.formulas.interpolation import Coefficient, Interpolant
from bezout.rings.formulas.symbols import Exp
from bezout.rings.formulas.valued import from_formula, holds_formulas
from bezout.rings.names import checked_name
from bezout.rings.pseudo.delays import assume_positive
from bezout.rings.pseudo.poles import interpolants
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.ring import Ring
from bezout.rings.standard.fractions import FractionField
from bezout.rings.standard.hosted import Hosted
from bezout.rings.standard.localizations import LocalFractions, Localization
from bezout.rings.standard.multivariate import MultivariateRing
from bezout.rings.standard.numbers import QQ


def _real_value(name: str, value: object, known: Collection[str]) -> Formula:
    try:
        x: Formula = ConstantField((*known, *services.new_names(value, known)))(value)._raw.minimal()
    except InputError as error:
        raise InputError(f"the value of {name}: {error}") from None
    if not is_real(x):
        raise InputError(f"parameters are real, and the value {as_text(value)} of {name} is not")
    return x


class Substitution:
    """A map on elements that replaces parameters, all at once, by real numbers or by expressions in parameters."""

    def __init__(self, values: Mapping[str, object], known: Collection[str]) -> None:
        with unheard():
            self._values = {checked_name(name): _real_value(name, x, known) for name, x in values.items()}
        self._interpolants: dict[str, dict[int, Formula]] = {}
        self._rings: dict[Ring, Ring] = {}

    @property
    def names(self) -> Collection[str]:
        return self._values.keys()

    def _cause(self, x: Element | Formula | None, problem: str) -> InputError:
        """Only the values that matter are named."""
        raw = x._raw if isinstance(x, Element) else x
        used = [name for name in self._values if not isinstance(raw, Formula) or name in raw.parameters()]
        listed = ", ".join(f"{name} = {self._values[name]}" for name in used or self._values)
        return InputError(f"cannot put in {listed}: {problem}")

    def require(self, assumptions: Iterable[Assumption]) -> None:
        """Refuse values that violate an assumption, and record what remains of the others."""
        undefined = None
        for assumption in assumptions:
            try:
                holds = assumption._holds_under(self)
            except InputError as error:  # another assumption is likely to say why
                undefined = undefined or error
                continue
            if not holds:
                raise self._cause(assumption.expression, f"that violates the assumption {assumption}")
        if undefined:
            raise undefined

    def _interpolant(self, h: Interpolant) -> dict[int, Formula]:
        """Its roots may meet, or become rational."""
        if h.name not in self._interpolants:
            a, q, f, delay = map(self._formula, h.parts())
            found = None if is_zero(q) else interpolants([a], q, f**h.order, delay)
            if found is None:
                raise self._cause(None, f"a constant divides by {h.q} at the roots of {h.f}, and it vanishes at one")
            self._interpolants[h.name] = found[0].split(0)
        return self._interpolants[h.name]

    def _symbol(self, symbol: Symbol) -> Formula:
        if isinstance(symbol, Coefficient):
            return self._interpolant(symbol.interpolant).get(symbol.power, ZERO)
        return exp(self._formula(symbol.argument)) if isinstance(symbol, Exp) else self._values[symbol.key[1]]

    def _formula(self, x: Formula) -> Formula:
        images = {y: self._symbol(y) for y in x.symbols() if not y.parameters.isdisjoint(self._values)}
        if not images:
            return x
        if is_zero(below := x.denominator().substitute(images)):
            raise self._cause(x.denominator(), f"the denominator {x.denominator()} becomes zero")
        assume_nonzero(leading_constant(below))
        return (x.numerator().substitute(images) / below).lean()

    def _ring(self, ring: Ring) -> Ring:
        if ring not in self._rings:
            self._rings[ring] = ring if set(ring._parameters()).isdisjoint(self._values) else self._new_ring(ring)
        return self._rings[ring]

    def _new_ring(self, ring: Ring) -> Ring:
        values = [self._values[name] for name in ring._parameters() if name in self._values]
        names = (set(ring._parameters()) - set(self._values)).union(*(x.parameters() for x in values))
        if isinstance(ring, PseudopolynomialRing | TransferField):
            with unheard(), collect_assumptions() as assumed:
                assume_positive(ring._delay)
            self.require(assumed)
            return type(ring)(self(ring.delay()), names)
        if isinstance(ring, ParameterField) and all(x.has_only_parameters() for x in values):
            return ParameterField(*names) if names else QQ
        if isinstance(ring, ParameterField | ConstantField):
            return ConstantField(names)
        if isinstance(ring, Polynomials):
            if ring.variable_name() in names:
                raise self._cause(None, f"{ring.variable_name()} is the variable of {ring}, and cannot be a parameter")
            return self._ring(ring.base_ring())[ring.variable_name()]
        if isinstance(ring, MultivariateRing):
            return self._ring(ring.base_ring())[ring.variable_names()]
        if isinstance(ring, Localization):
            return type(ring)(self._ring(ring.base_ring()), ring.variable_name())
        if isinstance(ring, FractionField | LocalFractions):
            return self._ring(ring.ring()).fraction_field()
        raise InputError(f"values cannot be put into the elements of {ring}")

    def __call__(self, x: Element) -> Element:
        """By continuity, an element of ℰ stays entire as long as its denominator is not zero."""
        source, ring = x.parent(), self._ring(x.parent())
        if set(source._parameters()).isdisjoint(self._values):
            return x
        if holds_formulas(source):
            image = self._formula(x._raw)
            return ring.element(image if holds_formulas(ring) else from_formula(ring, image))
        if isinstance(source, Hosted):
            return ring(self(source._host(x)))
        if isinstance(source, Polynomials):
            return ring([self(c) for c in x.coefficients()])
        # Coefficients in lowest terms may have poles where the fraction has none, so these are cleared first.
        if (whole := source._to_formula(x._raw) if isinstance(source, FractionField) else None) is not None:
            return ring.element(from_formula(ring, self._formula(whole)))
        if not (below := self(x.denominator())):
            raise self._cause(None, f"the denominator {x.denominator()} becomes zero")
        return ring(self(x.numerator())) / ring(below)
