"""The kinds of symbol, apart from interpolants: parameters, π, algebraic numbers, exponentials and logarithms."""

from __future__ import annotations

import functools
import hashlib
import zlib
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz_poly

from bezout.rings import printing
from bezout.rings.formulas.formula import Formula, Symbol
from bezout.rings.formulas.precision import working_precision


def digest(*parts: str) -> str:
    return hashlib.sha256("|".join(parts).encode()).hexdigest()[:32]


class Parameter(Symbol):
    """An indeterminate that stands for a real number."""

    rank, is_free = 3, True

    def __new__(cls, name: str) -> Parameter:
        self = object.__new__(cls)
        self.parameters = frozenset({name})
        return self.interned(name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Parameter, (self.key[1],)

    def sample(self) -> fmpq:
        return 1 + fmpq(zlib.crc32(self.key[1].encode()), 2**32 + 15)

    def _enclose(self) -> acb:
        return acb(self.sample())


class Pi(Symbol):
    rank, is_free = 2, True

    def __new__(cls) -> Pi:
        return object.__new__(cls).interned("pi")

    def __reduce__(self) -> tuple[Any, ...]:
        return Pi, ()

    def _enclose(self) -> acb:
        return acb(arb.pi())


@functools.lru_cache(maxsize=256)
def _isolated(coefficients: tuple[int, ...], precision: int) -> list[acb]:
    with working_precision(precision):
        return [root for root, _ in fmpz_poly(list(coefficients)).complex_roots()]


def integer_coefficients(polynomial: fmpq_poly) -> tuple[int, ...]:
    return tuple(map(int, (polynomial / polynomial.leading_coefficient()).numer().coeffs()))


def root_balls(coefficients: tuple[int, ...]) -> list[acb]:
    """Disjoint enclosures of the distinct roots at the working precision; real roots have no imaginary part."""
    return _isolated(coefficients, 1 << max(6, (ctx.prec - 1).bit_length()))


class Algebraic(Symbol):
    """A root of an irreducible integer polynomial, by its position among the roots as isolated at 64 bits."""

    rank = 1
    coefficients: tuple[int, ...]
    position: int

    def __new__(cls, coefficients: tuple[int, ...], position: int) -> Algebraic:
        self = object.__new__(cls)
        self.coefficients, self.position = coefficients, position
        self.relation = fmpq_poly(list(coefficients)) / coefficients[-1]
        self.is_real = self.enclosure().imag.is_zero()
        radicand = self.radicand()
        self.is_free = radicand is not None and len(coefficients) == 3 and _is_prime_or_minus_one(radicand)
        return self.interned(digest(str(fmpz_poly(list(coefficients))), str(position)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Algebraic, (self.coefficients, self.position)

    def enclosure(self) -> acb:
        """A ball that holds this root and no other."""
        return _isolated(self.coefficients, 64)[self.position]

    def radicand(self) -> fmpq | None:
        """c, if this is the positive n-th root of c, or i for c = -1."""
        ball = self.enclosure()
        if any(self.coefficients[1:-1]):
            return None
        if self.coefficients == (1, 0, 1) and ball.imag > 0 or ball.imag.is_zero() and ball.real > 0:
            return fmpq(-self.coefficients[0], self.coefficients[-1])
        return None

    def conjugate(self) -> Algebraic:
        return root_near(self.coefficients, lambda: self.ball().conjugate())

    def _enclose(self) -> acb:
        precision = ctx.prec
        while True:
            with working_precision(precision):
                near = [root for root in root_balls(self.coefficients) if root.overlaps(self.enclosure())]
            if len(near) == 1:
                return near[0]
            precision *= 2

    def text(self, exponent: int = 1) -> str:
        radicand, degree = self.radicand(), len(self.coefficients) - 1
        if radicand is None:
            near = str(complex(self.enclosure()).real if self.is_real else complex(self.enclosure())).strip("()")
            polynomial = str(Formula.from_flint(fmpq_poly(list(self.coefficients)), 0)).replace("s", "x")
            return printing.power(f"root({polynomial}, {near})", exponent)
        if degree == 2:
            return "I" if radicand == -1 else f"sqrt({radicand})"
        return f"{radicand if radicand.q == 1 else f'({radicand})'}^({fmpq(exponent, degree)})"


def _is_prime_or_minus_one(value: fmpq) -> bool:
    return value == -1 or value.q == 1 and value.p < 2**64 and bool(value.p.is_prime())


def root_near(coefficients: tuple[int, ...], enclose: Any) -> Algebraic:
    """The root of an irreducible polynomial that ``enclose()`` encloses ever more tightly as the precision grows."""
    precision = 64
    while True:
        with working_precision(precision):
            ball = enclose()
        near = [i for i, root in enumerate(_isolated(coefficients, 64)) if root.overlaps(ball)]
        if len(near) == 1:
            return Algebraic(coefficients, near[0])
        assert near, "the value is not a root"
        precision *= 2


class Exp(Symbol):
    """e to a constant. Make it with `functions.exp`, which applies the known relations."""

    rank = 4
    argument: Formula

    def __new__(cls, argument: Formula) -> Exp:
        self = object.__new__(cls)
        self.argument = argument = argument.lean()
        self.is_real, self.parameters = argument.is_plainly_real(), argument.parameters()
        return self.interned(digest(argument.key()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Exp, (self.argument,)

    def _enclose(self) -> acb:
        return self.argument.ball().exp()

    def text(self, exponent: int = 1) -> str:
        return "e" if self.argument * exponent == 1 else f"exp({self.argument * exponent})"


class Log(Symbol):
    """The principal logarithm of a constant that is not zero or negative. Make it with `functions.log`."""

    rank = 5
    argument: Formula

    def __new__(cls, argument: Formula) -> Log:
        self = object.__new__(cls)
        self.argument = argument = argument.lean()
        self.is_real, self.parameters = argument.is_plainly_real(), argument.parameters()
        return self.interned(digest(argument.key()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Log, (self.argument,)

    def _enclose(self) -> acb:
        return self.argument.ball().log()

    def text(self, exponent: int = 1) -> str:
        return printing.power(f"log({self.argument})", exponent)


PI = Pi().formula()
I = root_near((1, 0, 1), lambda: acb(0, 1)).formula()
