"""The finite fields that are not prime, on FLINT's `fq_default`. `GF` makes them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from random import Random

from flint import fmpz, fmpz_mod_poly_ctx, fq_default, fq_default_ctx

from bezout.proofs.errors import InputError
from bezout.rings.domains import Field
from bezout.rings.element import Element
from bezout.rings.names import checked_name
from bezout.rings.ring import RawMap, Ring

MAX_DEGREE = 1000


def standard_modulus(p: int, degree: int) -> tuple[int, ...]:
    """Conway's polynomial where FLINT's table has it, and else FLINT's choice."""
    return tuple(map(int, fq_default_ctx(p, degree).modulus().coeffs()))


class FiniteField(Field):
    """GF(p)[name] modulo a monic irreducible polynomial, whose coefficients are listed from the constant up."""

    def __init__(self, prime_field: Ring, name: str, modulus: tuple[int, ...]) -> None:
        self._prime_field, self._name, self._coefficients = prime_field, name, modulus
        self._p = int(-prime_field.one()) + 1
        self._polynomials = prime_field[name]
        self._context = fq_default_ctx(modulus=fmpz_mod_poly_ctx(self._p)(list(modulus)))

    def __repr__(self) -> str:
        is_standard = self._coefficients == standard_modulus(self._p, self.degree())
        return f"GF({fmpz(self.order())}, {self._name}{'' if is_standard else f' | {self.modulus()} = 0'})"

    def characteristic(self) -> int:
        return self._p

    def degree(self) -> int:
        """The dimension over the prime field."""
        return len(self._coefficients) - 1

    def order(self) -> int:
        """The number of elements."""
        return self._p ** self.degree()

    def modulus(self) -> Element:
        """The minimal polynomial of the generator."""
        return self._polynomials(self._coefficients)

    def gen(self) -> Element:
        """The generator over the prime field."""
        return self.element(self._context.gen())

    def names(self) -> Mapping[str, Element]:
        return {self._name: self.gen()}

    def raw_from_int(self, n: int) -> fq_default:
        return self._context(n % self._p)

    def raw_sub(self, a: fq_default, b: fq_default) -> fq_default:
        return a - b

    def raw_is_zero(self, a: fq_default) -> bool:
        return a.is_zero()

    def raw_inverse(self, a: fq_default) -> fq_default:
        return a.inverse()

    def raw_hash(self, a: fq_default) -> int:
        first, *rest = self._state(a)
        return hash((first, *rest)) if any(rest) else hash(first)

    def raw_str(self, a: fq_default) -> str:
        return str(self._polynomials(self._state(a)))

    def raw_random(self, rng: Random) -> fq_default:
        return self._restore([rng.randrange(self._p) for _ in range(self.degree())])

    def _raw_power(self, a: fq_default, n: int) -> fq_default:
        return a**n

    def _state(self, a: fq_default) -> list[int]:
        return list(map(int, a.to_list()))

    def _restore(self, state: Sequence[int]) -> fq_default:
        return self._context(list(state))

    def _is_modular(self) -> bool:
        return True

    def _relations(self) -> Iterable[str]:
        return *self._prime_field._relations(), str(self.modulus())

    def _embedding(self, source: Ring) -> RawMap | None:
        return (lambda a: self.raw_from_int(int(a))) if source is self._prime_field else super()._embedding(source)

    def _convert_by_structure(self, value: Element) -> fq_default | None:
        if value._ring is self._polynomials:
            return self(value(self.gen()))._raw
        return super()._convert_by_structure(value)

    def _retract(self, a: fq_default) -> Element | None:
        first, *rest = self._state(a)
        return None if any(rest) else self._prime_field(first)


def finite_field(prime_field: Ring, degree: int, name: object, modulus: object) -> FiniteField:
    """The extension of this degree. A modulus is written in the generator's name or in x, or lists its coefficients."""
    if degree > MAX_DEGREE:
        raise InputError(f"the degree of a finite field is above the limit of {MAX_DEGREE}")
    letter = checked_name(name)
    if modulus is None:
        return FiniteField(prime_field, letter, standard_modulus(int(-prime_field.one()) + 1, degree))
    given = modulus.coefficients() if isinstance(modulus, Element) else modulus
    f = (prime_field["x"] if given in prime_field["x"] else prime_field[letter])(given)
    if f.degree() != degree or not f.is_irreducible():
        raise InputError(f"the modulus must be irreducible over {prime_field} and of degree {degree}, and {f} is not")
    return FiniteField(prime_field, letter, tuple(map(int, f.normalized().coefficients())))
