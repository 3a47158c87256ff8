"""Gcds and factors of polynomials whose coefficients lie in no field: ℤ[s], K[z][s], and several variables.

Over ℤ, ℚ and GF(p) they are FLINT's. Elsewhere the gcd comes from primitive remainders, and the factors from those of
a polynomial in one variable, by Kronecker's substitution.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TypeAlias

from flint import fmpq_mpoly_ctx, fmpz_mod_mpoly_ctx, fmpz_mpoly_ctx, nmod_mpoly_ctx

from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.resultants import pseudo_remainder
from bezout.rings.ring import Raw, Ring
from bezout.rings.standard.numbers import GF, QQ, ZZ

# Nonzero raw coefficients by their exponents, that of the outermost variable first.
Monomials: TypeAlias = Mapping[tuple[int, ...], Raw]
Powers: TypeAlias = list[tuple[Raw, int]]

_MAX_COMBINATIONS = 50_000


def has_flint_polynomials(scalars: Ring) -> bool:
    return scalars is ZZ or scalars is QQ or type(scalars) is GF


class Tower(Ring):
    """Polynomials in the variables ``_letters`` over the ring ``_scalars``, however they are nested."""

    _letters: tuple[str, ...]
    _scalars: Ring

    def _monomials(self, a: Raw) -> Monomials:
        raise NotImplementedError

    def _from_monomials(self, terms: Monomials) -> Raw:
        raise NotImplementedError

    def _content(self, a: Raw) -> Element:
        """The gcd of the coefficients in the outermost variable, as a constant of this ring."""
        coefficients = self.element(a).coefficients(self._letters[0])
        common = coefficients[-1]
        for c in coefficients[:-1]:
            common = common if common.is_unit() else common.gcd(c)
        return self(common)

    # Through FLINT

    @cached_property
    def _flint(self) -> Raw:
        """FLINT's ring of these polynomials, or None."""
        scalars, names = self._scalars, ("x", len(self._letters))
        if not has_flint_polynomials(scalars):
            return None
        if not isinstance(scalars, GF):
            return (fmpq_mpoly_ctx if scalars is QQ else fmpz_mpoly_ctx).get(names, "lex")
        kind = nmod_mpoly_ctx if scalars._context is None else fmpz_mod_mpoly_ctx
        return kind.get(names, modulus=scalars.characteristic(), ordering="lex")

    def _packed_terms(self, terms: Monomials) -> Raw:
        is_modular = self._scalars._is_modular()
        return self._flint.from_dict({powers: int(c) if is_modular else c for powers, c in terms.items()})

    def _unpacked_terms(self, f: Raw) -> Monomials:
        scalars, is_modular = self._scalars, self._scalars._is_modular()
        return {tuple(map(int, powers)): scalars.raw_from_int(int(c)) if is_modular else c for powers, c in f.terms()}

    def _to_flint(self, a: Raw) -> Raw:
        return self._packed_terms(self._monomials(a))

    def _from_flint(self, f: Raw) -> Raw:
        return self._from_monomials(self._unpacked_terms(f))

    def _with_content(self, content: Raw, parts: Powers) -> Powers:
        primes = ZZ.raw_factor(content) if self._scalars is ZZ else []
        return [(self.raw_from_int(int(p)), k) for p, k in primes] + [(self._from_flint(f), int(k)) for f, k in parts]

    # The gcd

    def _has_gcd(self) -> bool:
        """Not over ℰ, where each gcd of coefficients is too dear for fractions to cancel."""
        scalars = self._scalars
        return scalars.is_field() or scalars._has_gcd() and not scalars._has_costly_zero_test

    def _gcd_method(self) -> Callable[[Raw, Raw], Raw]:
        return self._gcd if self._has_gcd() and not hasattr(self, "raw_gcd") else super()._gcd_method()

    def _gcd(self, a: Raw, b: Raw) -> Raw:
        if self._flint is not None:
            return self._from_flint(self._to_flint(a).gcd(self._to_flint(b)))
        contents = self._content(a), self._content(b)
        f, g = (self.element(x)._exact(content) for x, content in zip((a, b), contents))
        while g.degree() > 0:
            g._assume_nonzero()
            remainder = self(pseudo_remainder(f.coefficients(), g.coefficients()))
            if not remainder:
                break
            f, g = g, remainder._exact(self._content(remainder._raw)).normalized()
        first, second = (content.coefficient(0) for content in contents)
        return (g * self(first.gcd(second)))._raw

    # Factors

    def raw_factor(self, a: Raw) -> Powers:
        if self._flint is not None:
            return self._with_content(*self._to_flint(a).factor())
        if not self._scalars.is_field():
            raise self._lacks("factorization", "factoring")
        return self._by_substitution(a)

    def _squarefree_parts(self, a: Raw) -> Powers | None:
        if len(self._letters) == 1 and self._scalars.is_field() or not self._has_gcd():
            return None
        if self._flint is not None:
            return self._with_content(*self._to_flint(a).factor_squarefree())
        if (content := self._content(a)).is_unit():
            return None
        halves = content.coefficient(0), self.element(a)._exact(content)
        return [(self(part)._raw, k) for x in halves for part, k in x.squarefree_decomposition()]

    def _by_substitution(self, a: Raw) -> Powers:
        """With x_i = t^(w_i), each factor becomes a product of primes in t. The shortest products are tried first."""
        terms, line = self._monomials(a), self._scalars[self._letters[0]]
        bounds = [max(column) + 1 for column in zip(*terms)]
        weights = [math.prod(bounds[i + 1 :]) for i in range(len(bounds))]
        image = (line.gen() ** sum(map(int.__mul__, e, weights)) * self._scalars.element(c) for e, c in terms.items())
        primes = sum(image, line.zero()).factor()
        left = [count for _, count in primes]
        if math.prod(count + 1 for count in left) > _MAX_COMBINATIONS:
            raise InputError(f"factoring this in {self} would pass the limit of {_MAX_COMBINATIONS} trial divisions")
        found: Powers = []
        for choice in sorted(itertools.product(*(range(count + 1) for count in left)), key=sum)[1:]:
            if any(map(int.__gt__, choice, left)):
                continue
            product = math.prod((prime**k for (prime, _), k in zip(primes, choice)), start=line.one())
            listed = ((k, c) for k, c in enumerate(product.coefficients()) if c)
            factor = self._from_monomials(
                {tuple(k // w % d for w, d in zip(weights, bounds)): c._raw for k, c in listed}
            )
            exponent = 0
            while (quotient := self.raw_divide(a, factor)) is not None:
                a, exponent, left = quotient, exponent + 1, list(map(int.__sub__, left, choice))
            found += [(factor, exponent)] * bool(exponent)
        return found
