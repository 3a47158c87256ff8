"""The context of one claim: its ring, its names, and its formulas as values."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable

from sympy import ZZ, isprime

from . import curve, document
from .constants import S, Z
from .decide import Field
from .document import Document, Json
from .errors import BadFile, Refuted, Unsettled, clipped, require
from .linear import Matrix
from .names import defined_name, free_name, new_name
from .syntax import FUNCTIONS, NAME, evaluate
from .values import Value
from .zeros import Zero

_RING = re.compile(rf"ZZ|E|(?:QQ|K|GF\(([0-9]{{1,300}})\))((?:\({NAME}\))*)(?:\[({NAME})\])?")


class Reader:
    """``kind`` says what the ring is: "integers", "field", "polynomials" or "E". Its variable is the symbol S."""

    def __init__(self, data: Document, ring: Json) -> None:
        self.data, self.steps, self.statement = data, list[str](), ""
        found = _RING.fullmatch(ring) if isinstance(ring, str) else None
        if not found or found[1] and not isprime(int(found[1])):
            raise BadFile(f"{clipped(ring)} is not a ring such as ZZ, QQ[s], GF(7)[s], K(z)[s] or E")
        if (ring == "E") != ("delay" in data):
            raise BadFile('the ring E needs a "delay", and no other ring has one')
        self.kind = {"ZZ": "integers", "E": "E"}.get(ring, "polynomials" if found[3] else "field")
        self.is_rational = ring.startswith(("ZZ", "QQ"))
        K = self.K = Field(int(found[1] or 0))
        if K.characteristic >= 2**64:
            K.assumptions.append(f"{K.characteristic} is prime, as the Baillie-PSW test suggests")
        self.number, self.power, self.sum = K.number, K.power, K.sum
        variables = ["s", "z"] if ring == "E" else [found[3] or "<s>", "<z>", *re.findall(NAME, found[2] or "")]
        self.names: dict[str, Value] = {}
        constants = ("pi", "I") if ring.startswith("K") else ()
        for name in variables:
            self.names[name if name[0] == "<" else free_name(name, self.names, constants)] = K.variable(name)
        for name in data["parameters"]:
            self.names[name] = K.parameter(free_name(name, self.names, ("s", "z", "pi", "I")))
        self.ring, self.delay, self._delay_pending = ring, K.number(0), ring == "E"

    def read_definitions(self) -> None:
        for kind, definition in document.definitions(self.data):
            self._define(kind, definition)
        self._checked_delay()
        for formula in self.data["assumptions"]:
            require(self.K.is_nonzero(self.constant(formula, "an assumption")), "an assumption can never hold")

    def _checked_delay(self) -> Value:
        """The delay is read when it is first needed, since it may use definitions."""
        if self._delay_pending:
            self._delay_pending, K = False, self.K
            delay = self.constant(self.data["delay"], "the delay")
            if K.has_parameters(delay):  # an interval at the sample value says nothing about its sign
                require(K.is_real(delay) and not K.is_zero(delay), "the delay is not a positive number")
                K.assumptions.append(f"{K.show(delay)} > 0")
            else:
                is_positive = K.is_real(delay) and K.refine(lambda: K.ball(delay).is_positive())
                require(is_positive, "the delay is not a positive number")
            self.delay = delay
        return self.delay

    def _define(self, kind: str, data: Document) -> None:
        K = self.K
        if K.characteristic and kind != "value":
            raise BadFile("there are no roots or interpolants over GF(p)")
        if kind in ("solution", "loop"):
            raise Unsettled("the checker does not reason about the solutions of linear systems")
        if kind == "interpolant":
            names = [defined_name(name, self.names) for name in document.listed(data["names"], "names")]
            a, q, f = (self._on_the_curve(data[key], f"a {key}") for key in ("numerator", "denominator", "modulus"))
            k, delay = document.whole(data["order"], "an order", 1, 1000), self.constant(data["delay"], "a delay")
            values = curve.Interpolant(K, names, a, q, f, k, delay).symbols
        else:
            names = [name := defined_name(data["name"], self.names)]
            if kind == "root":
                given = [
                    self.constant(c, f"a coefficient of {name}") for c in document.listed(data["root_of"], "root_of")
                ]
                near = self.constant(data["near"], f"the place of {name}")
                if (
                    len(given) < 2
                    or not given[-1].num
                    or not all(map(Value.is_rational, given))
                    or K.has_parameters(near)
                ):
                    raise BadFile(f"{name} needs a polynomial over QQ of positive degree, and a number to be near")
                values = [K.root(given, functools.partial(K.ball, near), name, near)]
            elif kind == "zero":
                numbers = (self.constant(data[key], f"the {key} of {name}") for key in ("delay", "near", "radius"))
                values = [Zero(K, self._on_the_curve(data["zero_of"], f"the function of {name}"), *numbers).named(name)]
            else:
                values = [self.value(data["value"], name)]
        for name, value in zip(names, values):
            self.names[new_name(name, self.names)] = value

    def _on_the_curve(self, formula: Json, place: str) -> Value:
        """A formula in s and z, whatever the ring."""
        outside, self.names = self.names, self.names | {"s": self.K.symbol(S), "z": self.K.symbol(Z)}
        value = self.value(formula, place)
        self.names = outside
        return value

    # The arithmetic that the parser calls

    def named(self, name: str) -> Value:
        if name in self.names:
            return self.names[name]
        if name not in ("pi", "e", "I") or self.K.characteristic:
            raise BadFile(f"unknown name {clipped(name)}; the built-in names are pi, e, I, {', '.join(FUNCTIONS)}")
        return (
            self.K.pi() if name == "pi" else self.K.root_of_minus_one(2) if name == "I" else self.K.exp(self.number(1))
        )

    def call(self, function: str, x: Value) -> Value:
        K, shift = self.K, self.number(1)
        if function == "exp" and S in x.symbols() and self.kind == "E" and self._checked_delay().num:
            steps = (-x.derivative(S) / self.delay).cancelled()
            if not steps.is_rational() or steps.num.LC.denominator != 1:
                raise BadFile(f"exp({x}) does not delay by a whole multiple of the delay")
            x, shift = x + steps * self.delay * K.symbol(S), K.power(K.symbol(Z), int(steps.num.LC.numerator))
        if K.of_kind(x, "variable") or K.characteristic:
            raise BadFile("functions, and exponents other than plain whole numbers, apply to complex constants only")
        return getattr(K, function)(x) * shift

    # Reading

    def value(self, formula: Json, place: str) -> Value:
        try:
            return evaluate(formula, self, place, ZZ.dtype)
        except (Refuted, Unsettled) as error:
            raise type(error)(f"in {place}, {error}") from None

    def constant(self, formula: Json, place: str) -> Value:
        x = self.value(formula, place)
        if self.K.of_kind(x, "variable"):
            raise Refuted(f"{place} is not a constant")
        return x

    def element(self, formula: Json, place: str) -> Value:
        """A formula that must lie in the ring."""
        return self.member(self.value(formula, place), place)

    def matrix(self, data: Json, place: str, read: Callable[[Json, str], Value] | None = None) -> Matrix:
        """A matrix over the ring, unless ``read`` reads the entries in another way."""
        (rows, width), read = document.table(data, place), read or self.element
        return Matrix(
            self.K, ([read(x, f"{place}[{i}, {j}]") for j, x in enumerate(row)] for i, row in enumerate(rows)), width
        )

    def part(self, name: str, required: str, optional: str = "") -> Document:
        return document.keyed(self.data[name], name, required, optional)

    def proved(self, step: str) -> None:
        self.steps.append(step)

    # The ring

    def ring_text(self) -> str:
        if self.kind == "E":
            return f"E, the entire functions n(s, z)/d(s) with z = exp(-delay*s) and delay = {self.K.show(self.delay)}"
        return self.ring + ", where K is generated by the constants and parameters" * self.ring.startswith("K")

    def fraction(self, formula: Json, place: str) -> Value:
        """A formula that must lie in the ring's field of fractions."""
        x = self.value(formula, place)
        require(self._has_own_constants(x), f"{place} is not a fraction over {self.ring}")
        return x

    def _has_own_constants(self, x: Value) -> bool:
        return not self.is_rational or len(self.K.of_kind(x, "variable")) == len(x.symbols())

    def member(self, x: Value, place: str) -> Value:
        """x as an element of the ring: without the variable in its denominator, or over ℰ without z there."""
        K, outside = self.K, f"{place} is not in {self.ring}"
        require(self._has_own_constants(x), outside)
        if self.kind == "integers":
            require(x.is_rational() and x.num.LC.denominator == 1, outside)
        variable = Z if self.kind == "E" else S
        if any(f.degree(variable) > 0 for f in x.den):
            x = x.cancelled()
            above = {f: k for f, k in x.den.items() if f.degree(variable) > 0}
            rest = Value(K, x.num, {f: k for f, k in x.den.items() if f not in above})
            divisor = Value(K, K.expand(above))
            is_exact = K.is_zero(rest.remainder(divisor, variable))
            require(is_exact, f"{outside}: it has {K.texts[variable]} in its denominator")
            x = rest.quotient(divisor, variable).cancelled()
        if self.kind == "E" and (where := curve.pole(x, self.delay)):
            raise Refuted(f"{outside}: it has a pole at {where}")
        return x

    def require_divides(self, a: Value, b: Value, failure: str) -> None:
        if not self.K.is_zero(b):
            require(not self.K.is_zero(a), failure)
            self.member(b / a, f"{failure}: the quotient")

    def is_unit(self, x: Value) -> bool:
        """For an x of the ring. The units of K[s] and of ℰ are the nonzero constants."""
        if self.kind == "integers":
            return self.K.is_zero(x * x - 1)
        if not self.K.is_nonzero(x):
            return False
        return self.K.is_zero(x - self.leading(self.leading(x), Z))

    def degree(self, x: Value) -> float:
        """The degree in the ring's variable; minus infinity for zero. With parameters, an upper bound."""
        return max(x.terms(S), default=float("-inf")) - max(x.denominator().terms(S))

    def leading(self, x: Value, variable: int = S) -> Value:
        """The leading coefficient of a nonzero x, which is assumed not to vanish."""
        top, bottom = (part.coefficients(variable)[-1] for part in (x.numerator(), x.denominator()))
        self.K.assume_nonzero(top)
        self.K.assume_nonzero(bottom)
        return top / bottom

    def is_normalized(self, x: Value) -> bool:
        """Whether x is zero, or positive in ZZ, or has 1 at the lowest power of z in its leading coefficient in s."""
        if self.kind == "integers":
            return bool(x.num.LC >= 0)
        return self.K.is_zero(x) or self.K.is_zero(
            next(c for c in self.leading(x).coefficients(Z) if self.K.is_nonzero(c)) - 1
        )
