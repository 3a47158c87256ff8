"""Formal arithmetic: fractions of polynomials, in variables and named constants.

A denominator is kept as a product of powers, so that sums need no gcd. Fractions need not be in lowest terms.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from sympy import ZZ

from .errors import require
from .polynomials import Coefficient, Polynomial, by_sympy, domain_of, dot, monomial, powers_of
from .syntax import digits_of, limit_power

if TYPE_CHECKING:
    from .decide import Field

Factors = Mapping[Polynomial, int]


def _joined(a: Factors, b: Factors) -> Factors:
    return {f: a.get(f, 0) + b.get(f, 0) for f in (*a, *b)} if a and b else a or b


class Value:
    """num divided by the product of f^k over the items of den. Every such f has been shown not to be zero."""

    __slots__ = ("K", "den", "num")

    def __init__(self, K: Any, num: Polynomial, den: Factors | None = None) -> None:
        self.K: Field = K
        self.num, self.den = num, den if den and num else {}

    def __add__(self, other: Value | int) -> Value:
        return self.K.sum([self, self.K.number(other) if isinstance(other, int) else other])

    def __neg__(self) -> Value:
        return self * -1

    def __sub__(self, other: Value | int) -> Value:
        return self + -other if isinstance(other, int) else self.K.dot([self, other], self.K.signs)

    def __mul__(self, other: Value | int) -> Value:
        if isinstance(other, int):
            return Value(self.K, self.num.scaled(other), self.den)
        return Value(self.K, self.K.reduced(self.num * other.num), _joined(self.den, other.den))

    def __truediv__(self, other: Value | int) -> Value:
        return self * (self.K.number(1, other) if isinstance(other, int) else other.inverse())

    def __pow__(self, exponent: int) -> Value:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self.K.number(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> Value:
        require(not self.K.is_zero(self), "a formula divides by zero")
        self.K.assume_nonzero(self)
        return Value(self.K, self.K.expand(self.den).over_lead_of(self.num), self.K.factor(self.num)[1])

    def cancelled(self) -> Value:
        """The same value, without the factors of the denominator that formally divide the numerator."""
        num, den = self.num, Counter(self.den)
        for f in self.den:
            while den[f] and (quotient := num.divided(f)):
                num, den[f] = quotient, den[f] - 1
        return Value(self.K, num, +den)

    def numerator(self) -> Value:
        return Value(self.K, self.num)

    def denominator(self) -> Value:
        return Value(self.K, self.K.expand(self.den))

    def symbols(self) -> frozenset[int]:
        return self.num.symbols.union(*(f.symbols for f in self.den))

    def is_rational(self) -> bool:
        return not self.den and self.num.is_ground

    def key(self) -> Hashable:
        return self.num, frozenset(self.den.items())

    def split(self, symbols: Iterable[int]) -> dict[tuple[int, ...], Value]:
        """The coefficients of the numerator as a polynomial in these symbols, each over the denominator."""
        places = list(symbols)
        parts = ((powers_of(m), Value(self.K, c, self.den)) for m, c in self.num.split(places).items())
        return {tuple(powers.get(i, 0) for i in places): c for powers, c in parts}

    def terms(self, variable: int) -> dict[int, Value]:
        """The coefficients in one variable, without leading ones that are zero through the constants' definitions."""
        terms = {power: c for (power,), c in self.split([variable]).items()}
        while terms and self.K.is_zero(terms[max(terms)]):
            del terms[max(terms)]
        return terms

    def coefficients(self, variable: int) -> list[Value]:
        terms = self.terms(variable)
        return [terms.get(power, self.K.number(0)) for power in range(max(terms, default=-1) + 1)]

    def derivative(self, variable: int) -> Value:
        """For a denominator without the variable."""
        return Value(self.K, self.num.derivative(variable), self.den)

    def substitute(self, images: Mapping[int, Value], cancel: bool = False) -> Value:
        """Replace symbols in the numerator, all at once. Their coefficients may ``cancel`` the images' denominators."""
        K, parts = self.K, self.num.split(images)

        @functools.cache
        def power(i: int, k: int) -> Value:
            return images[i] if k == 1 else power(i, k // 2) * power(i, k - k // 2)

        products = [math.prod(itertools.starmap(power, powers_of(m).items()), start=K.one) for m in parts]
        left = (Value(K, c, _joined(self.den, x.den)) for c, x in zip(parts.values(), products))
        return K.dot(map(Value.cancelled, left) if cancel else left, map(Value.numerator, products))

    def _long_division(self, divisor: Value, variable: int) -> tuple[dict[int, Value], dict[int, Value]]:
        """The terms of quotient and remainder, where neither denominator holds the variable."""
        K, lower, quotient = self.K, {k: -b for k, b in divisor.terms(variable).items()}, {}
        scale = -lower.pop(degree := max(lower)).inverse()
        rest = defaultdict(list, {k: [(c, K.one)] for (k,), c in self.split([variable]).items()})  # sums of products
        while rest and (top := max(rest)) >= degree:
            c = quotient[top - degree] = K.dot(*zip(*rest.pop(top))) * scale
            for k, b in lower.items() if c.num else ():
                rest[top - degree + k].append((c, b))
        return quotient, {k: K.dot(*zip(*pairs)) for k, pairs in rest.items()}

    def quotient(self, divisor: Value, variable: int) -> Value:
        return self.K.polynomial(self._long_division(divisor, variable)[0], variable)

    def remainder(self, divisor: Value, variable: int) -> Value:
        return self.K.polynomial(self._long_division(divisor, variable)[1], variable)

    def text(self, most: int | None = None) -> str:
        return self.K.show(self.cancelled() if len(self.num) < 300 else self, most)

    def __str__(self) -> str:
        """Cut short, for a message. A statement needs the whole `text`."""
        return self.text(8)


def _height(p: Polynomial) -> int:
    """The bits of the longest coefficient over QQ. To factor in several variables, SymPy seeks a prime as long."""
    return max(int(c.numerator * c.denominator).bit_length() for _, c in p.items())


class Formal:
    """The polynomial ring of one check. ``relations[i]`` is (d, p) if symbol i is algebraic, with x_i^d = p."""

    def __init__(self, characteristic: int) -> None:
        self.characteristic, self.domain = characteristic, domain_of(characteristic)
        self.one, _ = self.signs = self.number(1), self.number(-1)
        self.texts: list[str] = []
        self.relations: dict[int, tuple[int, Polynomial]] = {}
        self._powers: dict[Hashable, Value] = {}
        self._factored: dict[Polynomial, tuple[Coefficient, dict[Polynomial, int]]] = {}

    def symbol(self, index: int, power: int = 1) -> Value:
        return Value(self, Polynomial({monomial([(index, power)]): ZZ.one}, ZZ.one, self.characteristic))

    def number(self, numerator: int, denominator: int = 1) -> Value:
        p = Polynomial({0: ZZ.dtype(numerator)} if numerator else {}, ZZ.one, self.characteristic)
        require(denominator % self.characteristic if self.characteristic else denominator, "a formula divides by zero")
        return Value(self, p if denominator == 1 else p.scaled(1, denominator).lowest())

    def polynomial(self, terms: Mapping[int, Value], variable: int) -> Value:
        return self.dot(terms.values(), (self.symbol(variable, k) for k in terms))

    def reduced(self, p: Polynomial) -> Polynomial:
        for i, (degree, image) in self.relations.items():
            p = p.rewritten(i, degree, image)
        return p

    def expand(self, factors: Factors) -> Polynomial:
        return math.prod((Value(self, f) ** k for f, k in factors.items()), start=self.one).num

    def dot(self, left: Iterable[Value], right: Iterable[Value]) -> Value:
        """The sum of the products, over the least common multiple of their denominators' factors."""
        alike = defaultdict[frozenset[tuple[Polynomial, int]], list[tuple[Polynomial, Polynomial]]](list)
        for x, y in zip(left, right):
            if x.num.terms and y.num.terms:
                alike[frozenset(_joined(x.den, y.den).items())].append((x.num, y.num))
        sums = [Value(self, self.reduced(dot(pairs, self.characteristic)), dict(den)) for den, pairs in alike.items()]
        if len(sums) == 1:
            return sums[0]
        common = functools.reduce(Counter.__or__, (Counter(x.den) for x in sums), Counter[Polynomial]())
        parts = ((x.num, self.expand(common - Counter(x.den))) for x in sums if x.num)
        return Value(self, self.reduced(dot(parts, self.characteristic)), common)

    def sum(self, terms: Iterable[Value]) -> Value:
        return self.dot(terms, itertools.repeat(self.one))

    def power(self, base: Value, exponent: int) -> Value:
        """A power that a file asks for, unless it would be huge."""
        if exponent == -1 and base.is_rational() and base.num:
            return Value(self, self.one.num.over_lead_of(base.num))
        if (key := (base.key(), exponent)) not in self._powers:
            for p in (base.num, self.expand(base.den)) if abs(exponent) > 1 and base.num else ():
                degrees = [0, *map(p.degree, p.symbols)]
                limit_power(len(p), degrees, 1 if self.characteristic else _height(p), abs(exponent))
            self._powers[key] = base**exponent
        return self._powers[key]

    def factor(self, p: Polynomial) -> tuple[Coefficient, dict[Polynomial, int]]:
        """A number and monic factors whose product is p. They are irreducible over QQ unless p is large."""
        if len(p) == 1:
            return p.LC, {self.symbol(i).num: k for i, k in powers_of(*p.terms).items()}
        if p not in self._factored:
            count, degree, factors = len(p.symbols), sum(map(p.degree, p.symbols)), [(p, 1)]
            is_small = degree <= 200 if count == 1 else degree <= 60 and len(p) <= 150 and count <= 8
            if is_small and degree > 1 and not self.characteristic and (count == 1 or _height(p) <= 2000):
                _, there, back = by_sympy(p.symbols, 0)
                factors = [(back(f), k) for f, k in there(p).factor_list()[1]]
            self._factored[p] = p.LC, {f.over_lead_of(f).lowest(): k for f, k in factors}
        return self._factored[p]

    def show(self, x: Value, most: int | None = None) -> str:
        """Text for a value; with ``most``, for that many terms of each polynomial."""

        def term(powers: dict[int, int], c: Coefficient) -> str:
            factors = [self.texts[i] + f"^{k}" * (k > 1) for i, k in powers.items()]
            p, q = (int(c), 1) if self.characteristic else (c.numerator, c.denominator)
            is_long = most and (p * q).bit_length() > 200
            number = "(a long fraction)" if is_long else digits_of(p) + f"/{digits_of(q)}" * (q > 1)
            return (
                number[:-1] + "*".join(factors) if factors and number in ("1", "-1") else "*".join([number, *factors])
            )

        def text(p: Polynomial) -> str:
            shown = [term(*item) for item in p.items(most)] + ["..."] * (len(p) > (most or len(p)))
            return " + ".join(shown).replace("+ -", "- ") or "0"

        below = "".join(f"/({text(f)})" + f"^{k}" * (k > 1) for f, k in x.den.items())
        return f"({text(x.num)}){below}" if below else text(x.num)
