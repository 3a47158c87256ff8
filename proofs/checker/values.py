"""Formal arithmetic: fractions of SymPy's sparse polynomials, in variables and named constants.

A denominator is kept as a product of powers, so that sums need no gcd. Fractions need not be in lowest terms.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from sympy import GF, QQ
from sympy.polys.rings import PolyRing

from .errors import Unsettled, require
from .syntax import digits_of, limit_power

if TYPE_CHECKING:
    from .decide import Field

Polynomial = Any  # SymPy's PolyElement
Coefficient = Any  # an element of SymPy's QQ or GF(p)
MAX_PRODUCTS = 10**8


class Value:
    """num divided by the product of f^k over the items of den. Every such f has been shown not to be zero."""

    __slots__ = ("K", "den", "num")

    def __init__(self, K: Any, num: Polynomial, den: Mapping[Polynomial, int] | None = None) -> None:
        self.K: Field = K
        self.num, self.den = num, den if den and num else {}

    def __add__(self, other: Value | int) -> Value:
        return self.K.sum([self, self.K.number(other) if isinstance(other, int) else other])

    def __neg__(self) -> Value:
        return Value(self.K, -self.num, self.den)

    def __sub__(self, other: Value | int) -> Value:
        return self + -other

    def __mul__(self, other: Value | int) -> Value:
        if isinstance(other, int):
            return Value(self.K, self.num * other, self.den)
        den = Counter(self.den) + Counter(other.den) if self.den and other.den else self.den or other.den
        return Value(self.K, self.K.times(self.num, other.num), den)

    def __truediv__(self, other: Value | int) -> Value:
        return self * (self.K.number(1, other) if isinstance(other, int) else other.inverse())

    def __pow__(self, exponent: int) -> Value:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self.K.number(1)
        if len(self.num) == 1 and not self.den and not self.K.relations:
            return Value(self.K, self.num**exponent)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> Value:
        require(not self.K.is_zero(self), "a formula divides by zero")
        self.K.assume_nonzero(self)
        unit, factors = self.K.factor(self.num)
        return Value(self.K, self.K.expand(self.den).quo_ground(unit), factors)

    def cancelled(self) -> Value:
        """The same value, without the factors of the denominator that formally divide a numerator of modest size."""
        num, den = self.num, Counter(self.den)
        for f in self.den:
            while den[f] and len(num) < 3000 and not (division := num.div(f))[1]:
                num, den[f] = division[0], den[f] - 1
        return Value(self.K, num, +den)

    def numerator(self) -> Value:
        return Value(self.K, self.num)

    def denominator(self) -> Value:
        return Value(self.K, self.K.expand(self.den))

    def symbols(self) -> set[int]:
        return {i for p in (self.num, *self.den) for i, powers in enumerate(zip(*p)) if any(powers)}

    def is_rational(self) -> bool:
        return not self.den and self.num.is_ground

    def key(self) -> Hashable:
        return self.num, frozenset(self.den.items())

    def split(self, symbols: Iterable[int]) -> dict[tuple[int, ...], Value]:
        """The coefficients of the numerator as a polynomial in these symbols, each over the denominator."""
        places, parts = list(symbols), defaultdict(dict)  # type: ignore[var-annotated]
        for monomial, c in self.num.items():
            rest = list(monomial)
            for i in places:
                rest[i] = 0
            parts[tuple(monomial[i] for i in places)][tuple(rest)] = c
        return {powers: Value(self.K, self.num.new(terms), self.den) for powers, terms in parts.items()}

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
        return Value(self.K, self.num.diff(self.K.ring.gens[variable]), self.den)

    def substitute(self, images: Mapping[int, Value]) -> Value:
        """Replace symbols in the numerator, all at once."""
        return self.K.sum(
            math.prod((image**k for image, k in zip(images.values(), powers) if k), start=c)
            for powers, c in self.split(images).items()
        )

    def _long_division(self, divisor: Value, variable: int) -> tuple[dict[int, Value], dict[int, Value]]:
        """The terms of quotient and remainder, where neither denominator holds the variable."""
        lower = divisor.terms(variable)
        degree, quotient = max(lower), {}
        scale, rest = lower.pop(degree).inverse(), {k: c for (k,), c in self.split([variable]).items()}
        while rest and (top := max(rest)) >= degree:
            c = quotient[top - degree] = rest.pop(top) * scale
            for k, b in lower.items():
                rest[top - degree + k] = rest.get(top - degree + k, self.K.number(0)) + c * -b
        return quotient, rest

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
    return max(int(c.numerator * c.denominator).bit_length() for c in p.values())


def _packed_product(p: Polynomial, q: Polynomial) -> Polynomial:
    """p·q over QQ, on integers alone: a monomial is a number whose digits are its exponents, in bases with no carry."""
    bases = (a + b + 1 for a, b in zip(p.degrees(), q.degrees()))
    weights = list(itertools.accumulate(bases, operator.mul, initial=1))
    (p_scale, p), (q_scale, q) = p.clear_denoms(), q.clear_denoms()
    left, right = ([(sum(map(operator.mul, m, weights)), m, int(c)) for m, c in x.items()] for x in (p, q))
    total, monomials = dict[int, int](), {}
    for (i, m, a), (j, n, b) in itertools.product(left, right):
        if (k := i + j) in total:
            total[k] += a * b
        else:
            total[k], monomials[k] = a * b, p.ring.monomial_mul(m, n)
    return p.new({monomials[k]: QQ(c, p_scale * q_scale) for k, c in total.items() if c})


class OutOfSymbols(Exception):
    """The polynomial ring has too few generators, and the check must start again with more."""


class Formal:
    """The polynomial ring of one check. ``relations[i]`` is (d, p) if symbol i is algebraic, with x_i^d = p."""

    def __init__(self, size: int, characteristic: int) -> None:
        self.ring = PolyRing([f"x{i}" for i in range(size)], GF(characteristic) if characteristic else QQ)
        self.characteristic = characteristic
        self.texts: list[str] = []
        self.relations: dict[int, tuple[int, Polynomial]] = {}
        self._powers: dict[Hashable, Value] = {}
        self._factored: dict[Polynomial, tuple[Coefficient, dict[Polynomial, int]]] = {}

    def symbol(self, index: int) -> Value:
        if index >= self.ring.ngens:
            raise OutOfSymbols
        return Value(self, self.ring.gens[index])

    def number(self, numerator: int, denominator: int = 1) -> Value:
        domain = self.ring.domain
        require(domain(denominator), "a formula divides by zero")
        return Value(self, self.ring.ground_new(domain(numerator) / domain(denominator)))

    def polynomial(self, terms: Mapping[int, Value], variable: int) -> Value:
        return self.sum(c * self.symbol(variable) ** k for k, c in terms.items())

    def times(self, p: Polynomial, q: Polynomial) -> Polynomial:
        if len(p) * len(q) > MAX_PRODUCTS:
            raise Unsettled(f"a product of {len(p)} by {len(q)} terms is too large")
        if len(p) <= 1 and p.is_ground or len(q) <= 1 and q.is_ground:
            return q.mul_ground(p.LC) if len(p) <= 1 and p.is_ground else p.mul_ground(q.LC)
        is_large = min(len(p), len(q)) > 8 and not self.characteristic
        return self.reduced(_packed_product(p, q) if is_large else p * q)

    def reduced(self, p: Polynomial) -> Polynomial:
        for i, (degree, image) in self.relations.items():
            while high := {(*m[:i], m[i] - degree, *m[i + 1 :]): c for m, c in p.items() if m[i] >= degree}:
                p = p.new({m: c for m, c in p.items() if m[i] < degree}) + p.new(high) * image
        return p

    def expand(self, factors: Mapping[Polynomial, int]) -> Polynomial:
        return math.prod((Value(self, f) ** k for f, k in factors.items()), start=self.number(1)).num

    def sum(self, terms: Iterable[Value]) -> Value:
        alike: dict[frozenset[tuple[Polynomial, int]], list[Polynomial]] = defaultdict(list)
        for x in terms:
            alike[frozenset(x.den.items())].append(x.num)
        common: Counter[Polynomial] = Counter()
        for den in alike:
            common |= Counter(dict(den))
        parts = []
        for den, numerators in alike.items():
            missing = common - Counter(dict(den)) if len(alike) > 1 else None
            parts += [self.times(self._added(numerators), self.expand(missing))] if missing else numerators
        return Value(self, self._added(parts), common)

    def _added(self, polynomials: list[Polynomial]) -> Polynomial:
        total, *others = sorted(polynomials, key=len, reverse=True) or [self.ring.zero]
        total = total.copy()
        for p in others:
            for monomial, c in p.items():
                if value := total.pop(monomial, 0) + c:
                    total[monomial] = value
        return total

    def power(self, base: Value, exponent: int) -> Value:
        """A power that a file asks for, unless it would be huge."""
        if (key := (base.key(), exponent)) not in self._powers:
            for p in (base.num, self.expand(base.den)) if abs(exponent) > 1 and base.num else ():
                limit_power(len(p), p.degrees(), 1 if self.characteristic else _height(p), abs(exponent))
            self._powers[key] = base**exponent
        return self._powers[key]

    def factor(self, p: Polynomial) -> tuple[Coefficient, dict[Polynomial, int]]:
        """A number and monic factors whose product is p. They are irreducible over QQ unless p is large."""
        if len(p) == 1:
            return p.LC, {x: k for x, k in zip(self.ring.gens, p.LM) if k}
        if p not in self._factored:
            used, factors = [x for x, d in zip(self.ring.symbols, p.degrees()) if d], [(p, 1)]
            is_small = sum(p.degrees()) <= (200 if len(used) == 1 else 60) and (len(used) == 1 or len(p) <= 150)
            if is_small and len(used) <= 8 and not self.characteristic and (len(used) == 1 or _height(p) <= 2000):
                factors = [(f.set_ring(self.ring), k) for f, k in p.set_ring(PolyRing(used, QQ)).factor_list()[1]]
            self._factored[p] = p.LC, {f.monic(): k for f, k in factors}
        return self._factored[p]

    def show(self, x: Value, most: int | None = None) -> str:
        """Text for a value; with ``most``, for that many terms of each polynomial."""

        def term(monomial: tuple[int, ...], c: Coefficient) -> str:
            factors = [name if k == 1 else f"{name}^{k}" for name, k in zip(self.texts, monomial) if k]
            p, q = (int(c), 1) if self.characteristic else (int(c.numerator), int(c.denominator))
            is_long = most and (p * q).bit_length() > 200
            number = "(a long fraction)" if is_long else digits_of(p) + f"/{digits_of(q)}" * (q > 1)
            return (
                number[:-1] + "*".join(factors) if factors and number in ("1", "-1") else "*".join([number, *factors])
            )

        def text(p: Polynomial) -> str:
            shown = [term(*item) for item in p.terms()[:most]] + ["..."] * (len(p) > (most or len(p)))
            return " + ".join(shown).replace("+ -", "- ") or "0"

        below = "".join(f"/({text(f)})" + f"^{k}" * (k > 1) for f, k in x.den.items())
        return f"({text(x.num)}){below}" if below else text(x.num)
