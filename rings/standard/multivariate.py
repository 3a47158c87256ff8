"""Polynomials in several variables. K[s, z] is K[z][s] seen flat, with the raw values of FLINT if it has any."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping
from functools import cached_property
from random import Random

from bezout.proofs.errors import InputError
from bezout.rings import printing
from bezout.rings.element import Element
from bezout.rings.ring import Raw, RawMap, Ring, _common_ring
from bezout.rings.standard.factorial import Monomials, Powers, Tower
from bezout.rings.standard.hosted import Hosted
from bezout.rings.standard.numbers import NativeArithmetic
from bezout.rings.standard.polynomials import PolynomialRing


class MultivariateRing(Hosted, Tower):
    """Made by ``base["s", "z"]``. Terms are ordered lexicographically, and ``degree()`` is the total degree.

    >>> import bezout as bz
    >>> s, z = bz.QQ["s", "z"].gens()
    >>> (s**2 - z**2).factor(), (s**2 - z**2) / (s * z + z**2)
    ([(s + z, 1), (s - z, 1)], (s - z)/z)
    """

    _host: PolynomialRing
    _converts_by_names = True

    def __init__(self, base: Ring, variables: tuple[str, ...]) -> None:
        self._base, self._variables = base, variables
        self._host = functools.reduce(Ring.__getitem__, reversed(variables), base)  # type: ignore[assignment]
        self._letters, self._scalars = self._host._letters, self._host._scalars

    def __repr__(self) -> str:
        return f"{self._base}[{', '.join(self._variables)}]"

    def base_ring(self) -> Ring:
        """The ring of coefficients."""
        return self._base

    def variable_names(self) -> tuple[str, ...]:
        return self._variables

    def gens(self) -> tuple[Element, ...]:
        """The variables."""
        return tuple(self._names[name] for name in self._variables)

    def names(self) -> Mapping[str, Element]:
        return self._names

    @cached_property
    def _names(self) -> dict[str, Element]:
        return {name: self.element(self._from_host(x._raw)) for name, x in self._host.names().items()}

    def _monomials(self, a: Raw) -> Monomials:
        return self._host._monomials(a)

    def _from_monomials(self, terms: Monomials) -> Raw:
        return self._host._from_monomials(terms)

    def raw_unit(self, a: Raw) -> Raw:
        return self._host.raw_unit(a)

    def raw_str(self, a: Raw) -> str:
        def term(powers: tuple[int, ...], c: Raw) -> str:
            monomial = "*".join(filter(None, map(printing.power, self._letters, powers)))
            return printing.product(self._scalars.raw_str(c), monomial)

        terms = self._monomials(a)
        return printing.signed_sum(term(powers, terms[powers]) for powers in sorted(terms, reverse=True))

    def raw_random(self, rng: Random) -> Raw:
        drawn = (self._scalars.random_element(rng) for _ in range(rng.randint(1, 3)))
        return self._from_monomials({tuple(rng.randint(0, 1) for _ in self._letters): c._raw for c in drawn if c})

    def _gcd(self, a: Raw, b: Raw) -> Raw:
        return self._host._gcd(a, b)

    def _squarefree_parts(self, a: Raw) -> Powers | None:
        return [(part._raw, k) for part, k in self._host.element(a).squarefree_decomposition()]

    def _weight(self, a: Raw) -> int:
        return self._degree(a)

    # Degrees, coefficients and values

    def _degree(self, a: Raw) -> int:
        return max((sum(powers[: len(self._variables)]) for powers in self._monomials(a)), default=-1)

    def _degree_in(self, a: Raw, variable: str) -> int:
        return self._hosted(a).degree(variable)

    def _coefficient_in(self, a: Raw, power: int, variable: str) -> Element:
        return self(self._hosted(a).coefficient(power, variable))

    def _coefficients_in(self, a: Raw, variable: str) -> list[Element]:
        return list(map(self, self._hosted(a).coefficients(variable)))

    def _derivative_in(self, a: Raw, variable: str) -> Raw:
        return self._from_host(self._hosted(a).derivative(variable)._raw)

    def _value_at(self, a: Raw, point: object) -> Element:
        if not isinstance(point, list | tuple) or len(point) != len(self._variables):
            raise InputError(f"a point of {self} is a list of {len(self._variables)} values, one for each variable")
        values = [x if isinstance(x, Element) else self._base.one()._pair(x)[1] for x in point]

        def horner(x: Element, rest: list[Element]) -> Element:
            if not rest:
                return x
            inner = (horner(c, rest[1:]) for c in reversed(x.coefficients()))
            return functools.reduce(lambda total, c: total * rest[0] + c, inner, self._base.zero())

        return horner(self._hosted(a), values)

    # Reading and coercion

    def _reading_ring(self) -> Ring:
        return self if self._scalars._host is None else self._base._reading_ring()[self._variables]

    def _from_rational(self, value: Raw) -> Element:
        constant = self._base._from_rational(value)
        return self(constant) if constant._ring is self._base else super()._from_rational(value)

    def _constant(self, name: str) -> Element:
        return self(self._host._constant(name))

    def _apply(self, function: str, argument: Element) -> Element:
        return self(self._host._apply(function, argument))

    def _led_by(self, variable: str) -> Ring:
        """The same polynomials with another variable first."""
        return self._base[tuple(dict.fromkeys((variable, *self._variables)))]

    def _embedding(self, source: Ring) -> RawMap | None:
        """Variables go by their names, in whatever order they are nested."""
        if not isinstance(source, MultivariateRing) and (nested := self._host._map_from(source)) is not None:
            return lambda a: self._from_host(nested(a))
        if not isinstance(source, Tower) or not set(source._letters) <= set(self._letters):
            return None
        if (scalar := self._scalars._map_from(source._scalars)) is None:
            return None

        def placed(powers: tuple[int, ...]) -> tuple[int, ...]:
            named = dict(zip(source._letters, powers))
            return tuple(named.get(letter, 0) for letter in self._letters)

        return lambda a: self._from_monomials({placed(e): scalar(c) for e, c in source._monomials(a).items()})

    def _enlargements(self, other: Ring) -> Iterable[Ring]:
        scalars, letters = (other._scalars, other._letters) if isinstance(other, Tower) else (other, ())
        common = _common_ring(self._scalars, scalars)
        joined = tuple(dict.fromkeys((*self._letters, *letters)))
        if common is not None and not set(joined) & set(common._reading_ring().names()):
            yield common[joined]
        yield from super()._enlargements(other)


class FlintMultivariate(NativeArithmetic, MultivariateRing):
    """Over ℤ, ℚ and GF(p)."""

    def _monomials(self, a: Raw) -> Monomials:
        return self._unpacked_terms(a)

    def _from_monomials(self, terms: Monomials) -> Raw:
        return self._packed_terms(terms)

    def _to_flint(self, a: Raw) -> Raw:
        return a

    def _from_flint(self, f: Raw) -> Raw:
        return f

    def _to_host(self, a: Raw) -> Raw:
        return self._host._from_monomials(self._monomials(a))

    def _from_host(self, a: Raw) -> Raw:
        return self._from_monomials(self._host._monomials(a))

    def raw_from_int(self, n: int) -> Raw:
        return self._from_monomials({(0,) * len(self._letters): self._scalars.raw_from_int(n)})

    def raw_is_zero(self, a: Raw) -> bool:
        return a.is_zero()

    def raw_equal(self, a: Raw, b: Raw) -> bool:
        return a == b

    def raw_divide(self, a: Raw, b: Raw) -> Raw | None:
        quotient, remainder = divmod(a, b)
        return quotient if remainder.is_zero() else None

    def _quotient(self, a: Raw, b: Raw) -> Raw:
        return a / b

    def raw_unit(self, a: Raw) -> Raw:
        leading = a.leading_coefficient()
        return self._flint.constant(leading if self._scalars.is_field() else 1 if leading > 0 else -1)

    def _gcd(self, a: Raw, b: Raw) -> Raw:
        return a.gcd(b)

    def _squarefree_parts(self, a: Raw) -> Powers | None:
        return self._with_content(*a.factor_squarefree())

    def _degree(self, a: Raw) -> int:
        return int(a.total_degree())
