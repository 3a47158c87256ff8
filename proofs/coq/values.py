"""Fractions of polynomials in s, z and constants, with their denominators in factors."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from bezout.proofs.coq.text import Refused

S, Z = 0, 1
MAX_MINORS, _MAX_NORM_DEGREE = 4000, 256


class Field:
    """``factors`` numbers the known divisors.

    ``algebraic`` maps a variable x to the n and t with x^n = t, in which earlier ones may occur. These generate a
    field, and every value is reduced by them. ``relations`` maps each other root to a value that is zero, and to its
    degree in that root, in which it is monic. Only `vanishes` uses those.
    """

    def __init__(self, size: int) -> None:
        self.context = fmpq_mpoly_ctx.get(("x", size), "lex")
        self.algebraic: dict[int, tuple[int, fmpq_mpoly]] = {}
        self.relations: dict[int, tuple[int, Value]] = {}
        self.factors: list[fmpq_mpoly] = []

    def vanishes(self, x: Value) -> bool:
        for i, (n, relation) in reversed(self.relations.items()):
            x = Value(self, x.top)
            while (k := x.degree(i)) >= n:
                x -= x.terms(i)[k] * self.variable(i) ** (k - n) * relation
        return not x

    def number(self, numerator: int | fmpq, denominator: int = 1) -> Value:
        return Value(self, self.context.constant(fmpq(numerator) / denominator))

    def variable(self, index: int) -> Value:
        return Value(self, self.context.gen(index))

    def sum(self, terms: Iterable[Value]) -> Value:
        return sum(terms, self.number(0))

    def product(self, factors: Iterable[Value]) -> Value:
        return math.prod(factors, start=self.number(1))

    def factor(self, index: int) -> Value:
        return Value(self, self.factors[index])

    def numbered(self, p: fmpq_mpoly) -> int:
        if p not in self.factors:
            self.factors.append(p)
        return self.factors.index(p)

    def expanded(self, powers: Counter[int]) -> fmpq_mpoly:
        return math.prod((self.factors[i] ** k for i, k in powers.items()), start=self.context.constant(1))


def variables_of(p: fmpq_mpoly) -> set[int]:
    return {i for i, k in enumerate(p.degrees()) if k > 0}


class Value:
    def __init__(self, K: Field, top: fmpq_mpoly, bottom: Counter[int] | None = None) -> None:
        for i, (n, lower) in reversed(K.algebraic.items()):
            while top.degrees()[i] >= n:
                high, low = divmod(top, K.context.gen(i) ** n)
                top = high * lower + low
        self.K, self.top, self.bottom = K, top, bottom if bottom and not top.is_zero() else Counter[int]()

    def _of(self, other: Value | int | fmpq) -> Value:
        return other if isinstance(other, Value) else self.K.number(other)

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> Value:
        return Value(self.K, -self.top, self.bottom)

    def __add__(self, other: Value | int) -> Value:
        other = self._of(other)
        if self.bottom == other.bottom:
            return Value(self.K, self.top + other.top, self.bottom)
        common = self.bottom | other.bottom
        a, b = (x.top * self.K.expanded(common - x.bottom) for x in (self, other))
        return Value(self.K, a + b, common)

    def __sub__(self, other: Value | int) -> Value:
        return self + -other

    def __mul__(self, other: Value | int | fmpq) -> Value:
        other = self._of(other)
        return Value(self.K, self.top * other.top, self.bottom + other.bottom)

    def __truediv__(self, other: Value | int) -> Value:
        return (self * self._of(other).inverse()).cancelled()

    def __pow__(self, k: int) -> Value:
        if k < 0:
            return self.inverse() ** -k
        return Value(self.K, self.top**k, +Counter({i: n * k for i, n in self.bottom.items()}))

    def norm(self) -> tuple[Value, Value]:
        """y and self·y, which is free of algebraic numbers. The method is Faddeev's."""
        K, cofactor, x = self.K, self.K.number(1), self
        for i, (n, _) in reversed(K.algebraic.items()):
            if i in x.variables():
                y, powers = K.number(1), [K.variable(i) ** j for j in range(n)]
                for k in range(1, n):
                    y *= x
                    trace = K.sum((y * power).terms(i).get(j, K.number(0)) for j, power in enumerate(powers))
                    y -= trace * fmpq(1, k)
                cofactor, x = cofactor * y, x * y
        return cofactor, x

    def inverse(self) -> Value:
        """Algebraic numbers leave the denominator of a constant, so that equal constants are written alike."""
        K, x = self.K, self.cancelled()
        if not x:
            raise Refused("a formula divides by zero")
        below = Value(K, x.top)
        cofactor, below = below.norm() if below.is_constant() else (K.number(1), below)
        unit, factors = below.top.factor()
        above = K.expanded(x.bottom) * cofactor.top / unit
        return Value(K, above, Counter({K.numbered(f): int(k) for f, k in factors}))

    def cancelled(self) -> Value:
        top, bottom = self.top, Counter(self.bottom)
        for i in bottom:
            while bottom[i] and (division := divmod(top, self.K.factors[i]))[1].is_zero():
                top, bottom[i] = division[0], bottom[i] - 1
        return Value(self.K, top, +bottom)

    def variables(self) -> set[int]:
        return variables_of(self.top).union(*(variables_of(self.K.factors[i]) for i in self.bottom))

    def is_constant(self) -> bool:
        return not self.variables() & {S, Z}

    def poles(self) -> Counter[int]:
        """The factors of the denominator that are not constant."""
        return Counter({i: k for i, k in self.bottom.items() if not self.K.factor(i).is_constant()})

    def without_poles(self) -> Value:
        return Value(self.K, self.top, self.bottom - self.poles())

    def rational(self) -> fmpq | None:
        x = self.cancelled()
        return None if x.variables() else x.top.leading_coefficient() if x else fmpq(0)

    def degree(self, variable: int = S) -> int:
        """Of the numerator, and -1 for zero."""
        return int(self.top.degrees()[variable]) if self else -1

    def terms(self, variable: int = S) -> dict[int, Value]:
        """The coefficients that are not zero, by their powers of a variable that the denominator lacks."""
        found, rest, x, k = {}, self.top, self.K.context.gen(variable), 0
        while not rest.is_zero():
            gap = int(rest.term_content().degrees()[variable])
            rest, c = divmod(rest / x**gap, x)
            found[k + gap], k = Value(self.K, c, self.bottom), k + gap + 1
        return found

    def coefficients(self) -> list[Value]:
        terms = self.terms()
        return [terms.get(k, self.K.number(0)) for k in range(self.degree() + 1)]

    def substitute(self, variable: int, image: Value) -> Value:
        return self.K.sum(c * image**k for k, c in self.terms(variable).items())

    def monic(self) -> Value:
        return self / self.terms()[self.degree()]

    def derivative(self, variable: int = S) -> Value:
        return Value(self.K, self.top.derivative(variable), self.bottom)

    def __divmod__(self, divisor: Value) -> tuple[Value, Value]:
        """As polynomials in s."""
        n, s, quotient, rest = divisor.degree(), self.K.variable(S), self.K.number(0), self
        scale = divisor.terms()[n].inverse()
        if not (monic := (divisor * scale).cancelled()).bottom:  # s comes first in the order of monomials
            whole, left = divmod(self.top, monic.top)
            return (Value(self.K, whole, self.bottom) * scale).cancelled(), Value(self.K, left, self.bottom).cancelled()
        while (k := rest.degree()) >= n:
            term = rest.terms()[k] * scale * s ** (k - n)
            quotient, rest = quotient + term, (rest - term * divisor).cancelled()
        return quotient.cancelled(), rest

    def __mod__(self, divisor: Value) -> Value:
        return divmod(self, divisor)[1]

    def gcd(self, other: Value) -> Value:
        if not other:
            return self.monic()
        other = other.monic()
        return other.gcd(self % other)

    def split(self) -> list[Value]:
        """The monic factors of a polynomial in s over the algebraic numbers at hand, by Trager's method."""
        K, s = self.K, self.K.variable(S)
        if self.degree() < 2 or not K.algebraic or not self.variables() <= {S, *K.algebraic}:
            return [self.monic()]
        if (degree := self.degree() * math.prod(n for n, _ in K.algebraic.values())) > _MAX_NORM_DEGREE:
            raise Refused(f"factoring over its algebraic numbers takes the degree {degree}, above {_MAX_NORM_DEGREE}")
        if (common := self.gcd(self.derivative())).degree() > 0:
            return common.split() + divmod(self, common)[0].split()
        for t in itertools.count(1):
            shift = K.sum(K.variable(i) * t ** (k + 1) for k, i in enumerate(K.algebraic))
            shifted = self.substitute(S, s + shift)
            _, factors = shifted.norm()[1].top.factor()
            if sum(f.degrees()[S] for f, _ in factors) == degree:
                found = []
                for f, _ in sorted(factors, key=lambda pair: pair[0].degrees()[S])[:-1]:
                    found.append(Value(K, f).gcd(shifted))
                    shifted = divmod(shifted, found[-1])[0]
                return [x.substitute(S, s - shift) for x in (*found, shifted.monic())]
        raise AssertionError

    def inverse_modulo(self, modulus: Value) -> Value:
        a, b, u, v = modulus, self % modulus, self.K.number(0), self.K.number(1)
        while b.degree() > 0:
            quotient, rest = divmod(a, b)
            a, b, u, v = b, rest, v, u - quotient * v
        if not b:
            raise Refused("two factors of a denominator share a root that has no closed form")
        return v / b


Rows = Sequence[Sequence[Value]]


def product(A: Rows, B: Rows) -> list[list[Value]]:
    return [[row[0].K.sum(x * y for x, y in zip(row, column) if x and y) for column in zip(*B)] for row in A]


def determinant(K: Field, M: Rows) -> Value:
    """By the same expansion that Coq will compute, so that one too large for it is refused here."""
    minors = {0: K.number(1)}
    for row in M:
        wider: dict[int, Value] = {}
        for used, minor in minors.items():
            for j, x in enumerate(row):
                if x and not used >> j & 1:
                    term, key = minor * (-x if (used >> j).bit_count() % 2 else x), used | 1 << j
                    wider[key] = wider[key] + term if key in wider else term
            if len(wider) > MAX_MINORS:
                raise Refused(f"its {len(M)} by {len(M)} determinant needs more than {MAX_MINORS} minors of one size")
        minors = wider
    return K.sum(minors.values())


def inverse(K: Field, M: Rows, most_terms: float = math.inf) -> list[list[Value]]:
    """Gauss and Jordan's elimination, for a square matrix of constants."""
    n = len(M)
    rows = [[*row, *(K.number(int(i == j)) for j in range(n))] for i, row in enumerate(M)]
    for j in range(n):
        i = min(range(j, n), key=lambda i: (not rows[i][j], len(rows[i][j].top)))
        if max(len(x.top) for row in rows for x in row) > most_terms:
            raise Refused(f"solving for its gains takes formulas of more than {most_terms} terms")
        scale = rows[i][j].inverse()
        rows[i], rows[j] = rows[j], [(x * scale).cancelled() for x in rows[i]]
        rows = [
            [(x - row[j] * y).cancelled() for x, y in zip(row, rows[j])] if k != j else row
            for k, row in enumerate(rows)
        ]
    return [row[n:] for row in rows]
