"""The integers, the rationals and the prime fields."""

from __future__ import annotations

import math
import operator
from collections.abc import Hashable, Iterable
from random import Random
from typing import Any

from flint import fmpq, fmpz, fmpz_mod_ctx, nmod

from bezout.proofs.errors import InputError
from bezout.proofs.showing import shown
from bezout.rings.domains import EuclideanDomain, Field
from bezout.rings.element import Element
from bezout.rings.formulas.decide import as_rational
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.valued import FormulaValued
from bezout.rings.ring import Raw, RawMap, Ring
from bezout.rings.standard.finite_fields import finite_field


class NativeArithmetic(Ring):
    """For rings whose raw values have fast operators of their own."""

    raw_add: Any = operator.add
    raw_sub: Any = operator.sub
    raw_mul: Any = operator.mul
    raw_neg: Any = operator.neg

    def raw_is_zero(self, a: Raw) -> bool:
        return not a

    def _raw_power(self, a: Raw, n: int) -> Raw:
        return a**n


class IntegerRing(NativeArithmetic, FormulaValued, EuclideanDomain):
    """The integers. Remainders are never negative."""

    _is_integers = True

    def __repr__(self) -> str:
        return "ZZ"

    def raw_from_int(self, n: int) -> fmpz:
        return fmpz(n)

    def raw_quo_rem(self, a: fmpz, b: fmpz) -> tuple[fmpz, fmpz]:
        quotient, remainder = divmod(a, abs(b))
        return quotient if b > 0 else -quotient, remainder

    def raw_size(self, a: fmpz) -> int:
        return abs(int(a))

    def raw_unit(self, a: fmpz) -> fmpz:
        return fmpz(1 if a > 0 else -1)

    def raw_gcd(self, a: fmpz, b: fmpz) -> fmpz:
        return a.gcd(b)

    def raw_xgcd(self, a: fmpz, b: fmpz) -> tuple[fmpz, fmpz, fmpz]:
        g = math.gcd(int(a), int(b))
        u = fmpz(pow(int(a) // g, -1, abs(int(b)) // g))
        if 2 * u * g > abs(b):
            u -= abs(b) // g
        return fmpz(g), u, (g - u * a) // b

    def raw_factor(self, a: fmpz) -> list[tuple[fmpz, int]]:
        return [(prime, int(power)) for prime, power in a.factor()]

    def _is_irreducible(self, a: fmpz) -> bool:
        return bool(abs(a).is_prime())

    def raw_random(self, rng: Random) -> fmpz:
        return fmpz(rng.randint(-9, 9))

    def fraction_field(self) -> Field:
        return QQ

    def _to_formula(self, a: fmpz) -> Formula:
        return Formula.of(a)

    def _from_formula(self, formula: Formula) -> fmpz | None:
        value = as_rational(formula)
        return value.p if value is not None and value.q == 1 else None


class RationalField(NativeArithmetic, FormulaValued, Field):
    """The rational numbers."""

    def __repr__(self) -> str:
        return "QQ"

    def raw_from_int(self, n: int) -> fmpq:
        return fmpq(n)

    def raw_inverse(self, a: fmpq) -> fmpq:
        return 1 / a

    def raw_divide(self, a: fmpq, b: fmpq) -> fmpq:
        return a / b

    def raw_random(self, rng: Random) -> fmpq:
        return fmpq(rng.randint(-9, 9), rng.choice((1, 1, 1, 2, 3)))

    def _weight(self, a: fmpq) -> int:
        return int(a.height_bits())

    def _from_rational(self, value: fmpq) -> Element:
        return self.element(value)

    def _split(self, a: fmpq) -> tuple[Element, Element]:
        return ZZ.element(a.p), ZZ.element(a.q)

    def _retract(self, a: fmpq) -> Element | None:
        return ZZ.element(a.p) if a.q == 1 else None

    def _to_formula(self, a: fmpq) -> Formula:
        return Formula.of(a)

    def _from_formula(self, formula: Formula) -> fmpq | None:
        return as_rational(formula)


def _prime_power(q: Any) -> tuple[int, int]:
    if not isinstance(q, bool) and hasattr(q, "__index__") and q >= 2:
        order = fmpz(int(q))
        for degree in range(order.bit_length(), 0, -1) if order.is_perfect_power() else [1]:
            if (p := order.root(degree)) ** degree == order and p.is_prime():
                return int(p), degree
    raise InputError(f"GF(p) needs a prime or a power of one, and {shown(q)} is not one")


class GF(NativeArithmetic, Field):
    """The finite field of p elements, where p is a prime or a power of one.

    For a power, ``name`` is that of the generator, and ``modulus`` its minimal polynomial: Conway's by default.

    >>> import bezout as bz
    >>> bz.GF(7)("1/2"), bz.GF(9, "a")("a^2"), bz.GF(9, "i", "i^2 + 1")("1/i")
    (4, a + 1, 2*i)
    """

    def __new__(cls, p: int, name: str = "a", modulus: object = None) -> Any:
        prime, degree = _prime_power(p)
        if degree == 1 and modulus is not None:
            raise InputError(f"GF({prime}) is a prime field, and takes no modulus")
        return object.__new__(cls) if degree == 1 else finite_field(GF(prime), degree, name, modulus)

    def __init__(self, p: int, name: str = "a", modulus: object = None) -> None:
        self._modulus = int(p)
        self._context = fmpz_mod_ctx(self._modulus) if p >= 2**63 else None

    def _key(self) -> Hashable:
        return self._modulus

    def __repr__(self) -> str:
        return f"GF({self._modulus})"

    def characteristic(self) -> int:
        return self._modulus

    def order(self) -> int:
        """The number of elements."""
        return self._modulus

    def raw_from_int(self, n: int) -> Any:
        return nmod(n % self._modulus, self._modulus) if self._context is None else self._context(n)

    def raw_is_zero(self, a: Any) -> bool:
        return a == 0

    def raw_inverse(self, a: Any) -> Any:
        return 1 / a

    def raw_hash(self, a: Any) -> int:
        return hash(int(a))

    def raw_str(self, a: Any) -> str:
        return str(fmpz(int(a)))

    def raw_random(self, rng: Random) -> Any:
        return self.raw_from_int(rng.randrange(self._modulus))

    def _is_modular(self) -> bool:
        return True

    def _relations(self) -> Iterable[str]:
        return [str(fmpz(self._modulus))]

    def _integer(self, a: Any) -> int:
        return int(a)

    def _state(self, a: Any) -> int:
        return int(a)

    def _restore(self, state: int) -> Any:
        return self.raw_from_int(state)


def from_rationals(ring: Ring, source: Ring) -> RawMap | None:
    """The map from ZZ or QQ into a field of characteristic zero."""
    return (lambda a: ring._from_rational(fmpq(a))._raw) if source is ZZ or source is QQ else None


ZZ: IntegerRing = IntegerRing()
QQ: RationalField = RationalField()
