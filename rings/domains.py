"""The abilities that decide which algorithms apply to a ring.

    Ring (an integral domain) → BezoutDomain → ElementaryDivisorDomain → EuclideanDomain → Field

`RingWithDegree` is independent of that chain.
"""

from __future__ import annotations

import abc
import functools
from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar, cast

from bezout.proofs.errors import InputError
from bezout.rings import services
from bezout.rings.element import Element
from bezout.rings.foreign import is_number
from bezout.rings.ring import Raw, Ring


class BezoutDomain(Ring):
    """A domain in which two elements have a gcd that is a combination of them."""

    _ability = "an extended gcd (a Bézout domain)"

    def _bezout(self, purpose: str) -> BezoutDomain:
        return self

    @abc.abstractmethod
    def raw_xgcd(self, a: Raw, b: Raw) -> tuple[Raw, Raw, Raw]:
        """(g, u, v) with u*a + v*b = g, a gcd of the nonzero a and b. It need not be normalized."""

    def raw_gcd(self, a: Raw, b: Raw) -> Raw:
        """A gcd of the nonzero a and b, where that is cheaper without cofactors."""
        return self.raw_xgcd(a, b)[0]

    def raw_residue(self, a: Raw, b: Raw) -> Raw:
        """The representative of a modulo the nonzero b.

        Hermite forms are unique when it depends on the class of a alone.
        """
        return self._zero._raw if self.raw_divide(a, b) is not None else a


class ElementaryDivisorDomain(BezoutDomain):
    """A Bézout domain over which every matrix has a Smith form."""

    _ability = "Kaplansky's step (an elementary divisor domain)"

    @abc.abstractmethod
    def raw_kaplansky(self, a: Raw, b: Raw, c: Raw) -> tuple[Raw, Raw]:
        """For nonzero a and c with gcd(a, b, c) = 1, a pair (p, q) such that p*a and p*b + q*c are coprime."""


class EuclideanDomain(ElementaryDivisorDomain):
    """A domain with division with remainder. A subclass defines `raw_from_int`, `raw_quo_rem` and `raw_size`."""

    _ability = "division with remainder (a Euclidean domain)"

    def _euclidean(self, purpose: str) -> EuclideanDomain:
        return self

    @abc.abstractmethod
    def raw_quo_rem(self, a: Raw, b: Raw) -> tuple[Raw, Raw]:
        """(q, r) with a = q*b + r, where r is zero or smaller than the nonzero b."""

    @abc.abstractmethod
    def raw_size(self, a: Raw) -> int:
        """The Euclidean size of the nonzero a: a natural number that multiplication does not lower."""

    def raw_divide(self, a: Raw, b: Raw) -> Raw | None:
        quotient, remainder = self.raw_quo_rem(a, b)
        return quotient if self.raw_is_zero(remainder) else None

    def raw_residue(self, a: Raw, b: Raw) -> Raw:
        return self.raw_quo_rem(a, b)[1]

    def _weight(self, a: Raw) -> int:
        return self.raw_size(a)

    def _remainders(self, a: Raw, b: Raw, cofactor: bool) -> tuple[Raw, Raw]:
        """Euclid's algorithm with normalized remainders: a gcd, and on request its cofactor for a."""
        u, next_u = self._one._raw, self._zero._raw
        while True:
            quotient, remainder = self.raw_quo_rem(a, b)
            if self.raw_is_zero(remainder):
                return b, next_u
            if self.raw_size(remainder) >= self.raw_size(b):
                raise InputError(f"raw_quo_rem of {self} left a remainder that is not smaller than the divisor")
            scale = self._quotient(self._one._raw, self.raw_unit(remainder))
            a, b = b, self.raw_mul(remainder, scale)
            if cofactor:
                u, next_u = next_u, self.raw_mul(self.raw_sub(u, self.raw_mul(quotient, next_u)), scale)

    def raw_gcd(self, a: Raw, b: Raw) -> Raw:
        return self._remainders(a, b, cofactor=False)[0]

    def raw_xgcd(self, a: Raw, b: Raw) -> tuple[Raw, Raw, Raw]:
        g, u = self._remainders(a, b, cofactor=True)
        return g, u, self._quotient(self.raw_sub(g, self.raw_mul(u, a)), b)

    def raw_kaplansky(self, a: Raw, b: Raw, c: Raw) -> tuple[Raw, Raw]:
        """p = 1, and q is the largest divisor of a that is coprime to b."""
        q = self.element(a)
        while not (common := q.gcd(self.element(b))).is_unit():
            q = q._exact(common)
        return self._one._raw, q._raw


class Field(EuclideanDomain):
    """A field. A subclass defines `raw_from_int` and `raw_inverse`."""

    _ability = "inverses (a field)"

    @abc.abstractmethod
    def raw_inverse(self, a: Raw) -> Raw:
        """1/a for nonzero a."""

    def raw_divide(self, a: Raw, b: Raw) -> Raw:
        return self.raw_mul(a, self.raw_inverse(b))

    def raw_quo_rem(self, a: Raw, b: Raw) -> tuple[Raw, Raw]:
        return self.raw_divide(a, b), self._zero._raw

    def raw_size(self, a: Raw) -> int:
        return 0

    def raw_unit(self, a: Raw) -> Raw:
        return a

    def raw_factor(self, a: Raw) -> list[tuple[Raw, int]]:
        return []

    def is_field(self) -> bool:
        return True

    def fraction_field(self) -> Field:
        return self

    def _factor_polynomial(self, polynomial: Element) -> list[tuple[Element, int]]:
        raise polynomial._ring._lacks("factorization", "factoring")


class RingWithDegree(Ring):
    """A ring with a degree: deg(ab) = deg a + deg b and deg(a + b) ≤ max(deg a, deg b). Column reduction needs it."""

    _ability = "a degree"
    _degree_of_zero: ClassVar[Any] = float("-inf")

    def _graded(self, purpose: str) -> RingWithDegree:
        return self

    @abc.abstractmethod
    def raw_degree(self, a: Raw) -> int:
        """The degree of the nonzero a."""

    @abc.abstractmethod
    def leading_ring(self) -> Ring:
        """Where leading coefficients lie: a Euclidean domain, K for K[s] and K[z] for ℰ."""

    @abc.abstractmethod
    def raw_leading_coefficient(self, a: Raw) -> Element:
        """The leading coefficient of the nonzero a, as an element of `leading_ring`."""

    @abc.abstractmethod
    def term(self, coefficient: Element, degree: int) -> Element | None:
        """An element with this leading coefficient and degree, or None if there is none."""

    # Any ring of the form K[s] has coefficients, by its leading terms. The library's own rings have quicker ways.

    @cached_property
    def _is_polynomial_ring(self) -> bool:
        """Whether the ring is K[s]: Euclidean, with leading coefficients in a field and the degrees 0, 1, 2, …"""
        if not isinstance(self, EuclideanDomain) or not self.leading_ring().is_field():
            return False
        one = self.leading_ring().one()
        return self.term(one, 1) is not None and self.term(one, -1) is None

    def _monomial(self, c: Element, power: int) -> Element:
        """`term` may have lower terms too, so the variable is fixed as that of degree 1."""
        return cast(Element, self.term(c, 0)) * cast(Element, self.term(c.parent().one(), 1)) ** power

    def _coefficient_elements(self, a: Raw) -> list[Element]:
        if not self._is_polynomial_ring:
            raise self._lacks("coefficients", "this operation")
        x, found = self.element(a), []
        for power in reversed(range(x.degree() + 1 if x else 0)):
            found.append(x.leading_coefficient() if x.degree() == power else self.leading_ring().zero())
            x -= self._monomial(found[-1], power) if found[-1] else 0
        return found[::-1]

    def _from_coefficients(self, coefficients: Sequence[Element]) -> Element:
        return sum((self._monomial(c, power) for power, c in enumerate(coefficients) if c), self._zero)

    def _coefficient(self, a: Raw, power: int) -> Element:
        coefficients = self._coefficient_elements(a)
        return coefficients[power] if 0 <= power < len(coefficients) else self.leading_ring().zero()

    def _truncated(self, a: Raw, length: int) -> Raw:
        """The terms of degree below ``length``."""
        return self._from_coefficients(self._coefficient_elements(a)[:length])._raw

    def _shifted(self, a: Raw, power: int) -> Raw:
        """a times a power of the variable; a negative power drops the terms that would have negative degree."""
        kept = self._coefficient_elements(a)[max(-power, 0) :]
        return self._from_coefficients([self.leading_ring().zero()] * power + kept)._raw

    def _reversed(self, a: Raw, length: int) -> Raw:
        """The first ``length`` coefficients, in the opposite order."""
        kept = self._coefficient_elements(a)[:length]
        return self._shifted(self._from_coefficients(kept[::-1])._raw, length - len(kept))

    def _derivative(self, a: Raw) -> Raw:
        return self._from_coefficients([power * c for power, c in enumerate(self._coefficient_elements(a))][1:])._raw

    def _value_at(self, a: Raw, point: Any) -> Any:
        """Horner's rule, at a number, an element or a square matrix."""
        base = self.leading_ring()
        if isinstance(point, str) or is_number(point):
            point = services.scalar(point, base)
        if isinstance(point, Element) and point._ring is self and not self._map_from(base):
            terms = (self._from_coefficients([c]) for c in reversed(self._coefficient_elements(a)))
            return functools.reduce(lambda total, c: total * point + c, terms, self._zero)
        one = point**0
        return functools.reduce(
            lambda total, c: total * point + one * c, reversed(self._coefficient_elements(a)), one * base._zero
        )


class Polynomials(RingWithDegree):
    """What ``base["s"]`` returns: polynomials in one variable."""

    @abc.abstractmethod
    def base_ring(self) -> Ring:
        """The ring of coefficients."""

    @abc.abstractmethod
    def variable_name(self) -> str:
        """The name of the variable."""

    def gen(self) -> Element:
        """The variable."""
        return self.names()[self.variable_name()]

    def gens(self) -> tuple[Element, ...]:
        return (self.gen(),)
