"""Rational functions with poles in some places only: Laurent polynomials, and the causal and the proper stable ones.

Each such ring is Euclidean. The size of an element counts its zeros at the places where no element has a pole.
"""

from __future__ import annotations

import abc
import math
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from random import Random

from bezout.proofs.errors import InputError, Undecided
from bezout.rings import printing
from bezout.rings.domains import EuclideanDomain, Field
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign
from bezout.rings.ring import Raw, RawMap, Ring, _common_ring
from bezout.rings.routh import has_stable_roots
from bezout.rings.standard.hosted import Hosted
from bezout.rings.standard.numbers import QQ


class _RationalFunctions(Hosted):
    """What a localization shares with its fractions."""

    def _reading_ring(self) -> Ring:
        return self._host

    def names(self) -> Mapping[str, Element]:
        return self._names

    @cached_property
    def _names(self) -> dict[str, Element]:
        return {name: self(x) for name, x in self._host.names().items() if x in self}

    def _value_at(self, a: Raw, point: object) -> Foreign:
        return self._hosted(a)(point)

    def _derivative(self, a: Raw) -> Raw:
        return self._hosted(a).derivative()._raw


class Localization(_RationalFunctions, EuclideanDomain):
    """A ring between K and K(x). A subclass says which poles it forbids."""

    _rule: str

    def __init__(self, base: Ring, variable: str) -> None:
        if not isinstance(base, Ring) or not base.is_field():
            raise InputError(f"{type(self).__name__} needs a field of coefficients, such as QQ, not {base!r}")
        if not isinstance(variable, str):
            raise InputError(f"{type(self).__name__} takes the name of one variable, not {variable!r}")
        self._base, self._polynomials = base, base[variable]
        self._host = self._polynomials.fraction_field()

    def _key(self) -> Hashable:
        return self._polynomials

    def __call__(self, value: object = 0) -> Element:
        if isinstance(value, Element) and value._ring is self._host and self._from_host(value._raw) is None:
            raise InputError(f"{value} is not in {self}: {self._rule}")
        return super().__call__(value)

    def base_ring(self) -> Ring:
        """The field of coefficients."""
        return self._base

    def variable_name(self) -> str:
        return self._polynomials.variable_name()

    @abc.abstractmethod
    def _clearing(self, f: Element) -> Element:
        """The normalized element of least size whose product with a rational function lies in the ring."""

    def _from_host(self, a: Raw) -> Raw | None:
        return a if self._clearing(self._host.element(a)).is_one() else None

    def _normal(self, a: Raw) -> Element:
        return self._clearing(1 / self._hosted(a))

    def raw_unit(self, a: Raw) -> Raw:
        return self._quotient(a, self._normal(a)._raw)

    def raw_size(self, a: Raw) -> int:
        normal = self._normal(a)
        return max(normal.numerator().degree(), normal.denominator().degree())

    def _residue(self, f: Element, normal: Element) -> Element:
        modulus = normal.numerator()
        return self._host(f.numerator() * f.denominator().inverse_mod(modulus) % modulus)

    def raw_quo_rem(self, a: Raw, b: Raw) -> tuple[Raw, Raw]:
        """The remainder depends on the class of a alone."""
        remainder = self._residue(self._hosted(a), self._normal(b))._raw
        return self._quotient(self.raw_sub(a, remainder), b), remainder

    def raw_factor(self, a: Raw) -> list[tuple[Raw, int]]:
        return [(self._host(prime)._raw, k) for prime, k in self._normal(a).numerator().factor()]

    def _squarefree_parts(self, a: Raw) -> list[tuple[Raw, int]] | None:
        return [(self._host(part)._raw, k) for part, k in self._normal(a).numerator().squarefree_decomposition()]

    def raw_random(self, rng: Random) -> Raw:
        x = self._polynomials.gen()
        f = self._host(self._polynomials.random_element(rng)) / (x + rng.randint(0, 2)) ** rng.randint(0, 1)
        return (f * self._clearing(f))._raw

    def _as_quotient(self, a: Raw) -> tuple[Element, Element]:
        return self._hosted(a).numerator(), self._hosted(a).denominator()

    def _degree(self, a: Raw) -> float:
        numerator, denominator = self._as_quotient(a)
        return numerator.degree() - denominator.degree() if numerator else -math.inf

    def _valuation(self, a: Raw) -> float:
        return self._hosted(a).valuation()

    @cached_property
    def _fraction_field(self) -> Field:
        return LocalFractions(self)

    def _holds_all_of(self, source: Ring) -> bool:
        return self._polynomials._map_from(source) is not None

    def _embedding(self, source: Ring) -> RawMap | None:
        is_like = type(source) is type(self) and self._polynomials._map_from(source._polynomials)
        return self._host._map_from(source) if is_like or self._holds_all_of(source) else None

    def _enlargements(self, other: Ring) -> Iterable[Ring]:
        wider = _common_ring(self._polynomials, other._polynomials if type(other) is type(self) else other)
        if wider is not None and self._polynomials._is_like(wider) and self._allows(wider.base_ring()):  # type: ignore[attr-defined]
            yield type(self)(wider.base_ring(), self.variable_name())  # type: ignore[attr-defined]
        yield from super()._enlargements(other)

    def _allows(self, base: Ring) -> bool:
        return base.is_field()


class LocalFractions(_RationalFunctions, Field):
    """K(x), with numerators and denominators that are coprime in a localization."""

    def __init__(self, ring: Localization) -> None:
        self._local, self._host = ring, ring._host

    def __repr__(self) -> str:
        return f"Frac({self._local})"

    def ring(self) -> Ring:
        """The ring of numerators and denominators."""
        return self._local

    def raw_inverse(self, a: Raw) -> Raw:
        return (1 / self._hosted(a))._raw

    def raw_random(self, rng: Random) -> Raw:
        return self._host.raw_random(rng)

    def _split(self, a: Raw) -> tuple[Element, Element]:
        denominator = self._local._clearing(self._hosted(a))._raw
        return self._local.element(self.raw_mul(a, denominator)), self._local.element(denominator)

    def _valuation(self, a: Raw) -> float:
        return self._hosted(a).valuation()

    def _embedding(self, source: Ring) -> RawMap | None:
        return self._host._map_from(source)


class _WithVariable(Localization):
    def gen(self) -> Element:
        """The variable."""
        return self._names[self.variable_name()]

    def gens(self) -> tuple[Element, ...]:
        return (self.gen(),)

    def _power_in(self, polynomial: Element) -> Element:
        return self._polynomials.gen() ** polynomial.valuation()

    def _coefficient(self, a: Raw, power: int) -> Element:
        """That of the expansion in rising powers."""
        numerator, denominator = self._as_quotient(a)
        place = power + denominator.valuation()
        if place < 0:
            return self._base.zero()
        inverse = denominator._exact(self._power_in(denominator)).inverse_mod(self._polynomials.gen() ** (place + 1))
        return (numerator * inverse).coefficient(place)


class LaurentPolynomialRing(_WithVariable):
    """K[z, 1/z], for a field K. The units are the nonzero monomials, so a delay may be undone by an advance.

    >>> import bezout as bz
    >>> z = bz.LaurentPolynomialRing(bz.QQ, "z").gen()
    >>> z - 2 / z, (z - 1 / z).gcd(z**3 - z**2)
    (z - 2*z^-1, z - 1)
    """

    _rule = "its denominator is no power of the variable"

    def __init__(self, base: Ring = QQ, variable: str = "z") -> None:
        super().__init__(base, variable)

    def __repr__(self) -> str:
        return f"{self._base}[{self.variable_name()}, 1/{self.variable_name()}]"

    def _clearing(self, f: Element) -> Element:
        return self._host(f.denominator()._exact(self._power_in(f.denominator())))

    def raw_str(self, a: Raw) -> str:
        numerator, denominator = self._as_quotient(a)
        terms = [(power - denominator.degree(), c) for power, c in enumerate(numerator.coefficients()) if c]
        name = self.variable_name()
        return printing.signed_sum(printing.product(str(c), printing.power(name, k)) for k, c in reversed(terms))


class CausalRationalRing(_WithVariable):
    """The rational functions of the delay z with no pole at z = 0: the filters that need no future values.

    Sename, Lafay and Rabah 1995 take realizable feedback from this ring. Its one prime is z.

    >>> import bezout as bz
    >>> R = bz.CausalRationalRing(bz.QQ, "z")
    >>> R("1 - z").is_unit(), R("z^2/(1 - z)").normalized(), "1/z" in R
    (True, z^2, False)
    """

    _rule = "it has a pole at 0"

    def __init__(self, base: Ring = QQ, variable: str = "z") -> None:
        super().__init__(base, variable)

    def __repr__(self) -> str:
        return f"Causal({self._host})"

    def _clearing(self, f: Element) -> Element:
        f.denominator().coefficient(f.denominator().valuation())._assume_nonzero()
        return self._host(self._power_in(f.denominator()))

    def raw_factor(self, a: Raw) -> list[tuple[Raw, int]]:
        return [(self.gen()._raw, size)] if (size := self.raw_size(a)) else []


def _is_hurwitz(polynomial: Element) -> bool:
    verdict = has_stable_roots(polynomial)
    if verdict is None:
        raise Undecided(f"cannot decide whether the roots of {polynomial} are stable")
    return verdict


class ProperStableRing(Localization):
    """The rational functions with no pole at infinity or in Re s ≥ 0, over QQ or a real number field.

    The primes are 1/(s + 1), and p/(s + 1)^deg p for each irreducible p with a root in Re s ≥ 0. A Bézout identity here
    is a stabilizing controller.

    >>> import bezout as bz
    >>> plant = bz.ProperStableRing(bz.QQ, "s").fraction_field()("1/(s - 1)")
    >>> plant.denominator(), plant.numerator().xgcd(plant.denominator())
    ((s - 1)/(s + 1), (1, 2, 1))
    """

    _rule = "it has a pole at infinity or in the closed right half plane"

    def __init__(self, base: Ring = QQ, variable: str = "s") -> None:
        super().__init__(base, variable)
        if not self._allows(base):
            raise InputError(f"stability is decided over QQ and real number fields, and {base} is neither")
        self._x = self._host(self._polynomials.gen())

    def __repr__(self) -> str:
        return f"ProperStable({self._host})"

    def _allows(self, base: Ring) -> bool:
        return base is QQ or hasattr(base, "_is_number_field") and all(x.is_real() for x in base.names().values())

    def _holds_all_of(self, source: Ring) -> bool:
        return self._base._map_from(source) is not None

    def _from_host(self, a: Raw) -> Raw | None:
        return a if self._degree(a) <= 0 and _is_hurwitz(self._hosted(a).denominator()) else None

    def _clearing(self, f: Element) -> Element:
        below = f.denominator()
        primes = [] if _is_hurwitz(below) else below.factor()
        unstable = math.prod((p**k for p, k in primes if not _is_hurwitz(p)), start=below**0)
        return unstable / (self._x + 1) ** (unstable.degree() + int(max(0, self._degree(f._raw))))

    def _residue(self, f: Element, normal: Element) -> Element:
        """In the variable 1/(s + 1), a normalized element is a polynomial."""
        inward = 1 / self._x - 1
        return self._host(super()._residue(self._host(f(inward)), self._host(normal(inward)))(1 / (self._x + 1)))

    def raw_factor(self, a: Raw) -> list[tuple[Raw, int]]:
        normal, lag = self._normal(a), 1 / (self._x + 1)
        finite = [((prime * lag ** prime.degree())._raw, k) for prime, k in normal.numerator().factor()]
        return finite + [(lag._raw, order)] if (order := -int(self._degree(a))) else finite

    def _squarefree_parts(self, a: Raw) -> list[tuple[Raw, int]] | None:
        return self.raw_factor(a)
