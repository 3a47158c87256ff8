"""Factorization in ℰ. Its primes are z and the s - λ; among real elements, conjugate pairs of these stay together."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from bezout.rings.constants.regions import Region, Zero
from bezout.rings.element import Element
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.division import divide, formal_factors, monic
from bezout.rings.formulas.formula import Formula, S, Z
from bezout.rings.formulas.functions import algebraic_number, conjugate, is_real
from bezout.rings.powers import Powers
from bezout.rings.pseudo.roots import zeros

_MAX_DEGREE_TO_TIDY = 6


class Factorization(Powers):
    """A list of primes with their exponents. Their product times ``cofactor`` is the element."""

    def __init__(self, element: Element, powers: Iterable[tuple[Element, int]], is_complete: bool) -> None:
        super().__init__(powers)
        self._element, self._powers, self._is_complete = element, tuple(self), is_complete

    @cached_property
    def cofactor(self) -> Element:
        """What remains. It has no root in the region, and is a constant if no region was given."""
        if self._is_complete:
            return self._element.unit_part()
        x: Formula = self._element._raw
        above, below = x.numerator(), x.denominator()
        for prime, power in self._powers:
            cancelling = _evident_power(prime._raw, x.numerator(), power)  # one at a time, since they are coprime
            above, below = divide(above, prime._raw**cancelling, 0)[0], below * prime._raw ** (power - cancelling)
        return self._element._ring.element((above / below).lean())


def _evident_power(prime: Formula, n: Formula, most: int) -> int:
    """How often, up to ``most``, a polynomial in s divides each coefficient of a polynomial in z."""
    return next(k for k in range(most, -1, -1) if is_zero(divide(n, prime**k, 0)[1]))


def _tidied(c: Formula) -> Formula:
    """An algebraic number of low degree in square roots, if it has such a form."""
    degrees = [symbol.relation.degree() if symbol.relation else math.inf for symbol in c.symbols()]
    if not 2 < max(degrees, default=0) <= _MAX_DEGREE_TO_TIDY or (norm := (S - c).norm().to_flint(0)) is None:
        return c
    simpler = algebraic_number(norm, c.ball)
    return simpler if simpler.is_free() else c


def _quadratic(root: Formula, mirror: Formula, x: Formula) -> Formula:
    """(s - root)·(s - mirror), written like a factor of x if it is one."""
    prime = S**2 - _tidied(root + mirror) * S + _tidied(root * mirror)
    parts = (f for f, _ in formal_factors(x.numerator()) if f.degrees()[:2] == (2, 0))
    written = (monic(f) for f in map(x.polynomial, parts) if not is_zero(f.top(0)))
    return prime if prime.is_free() else next((f for f in written if is_zero(f - prime)), prime)


def _real_primes(found: list[Zero], x: Formula) -> Iterator[tuple[Formula, int]]:
    """A root whose conjugate lies outside the region stays alone."""
    waiting = list(found)
    while waiting:
        root, order = waiting.pop(0)
        mirror = conjugate(root)
        place = None if is_real(root) else next((i for i, (y, _) in enumerate(waiting) if is_zero(y - mirror)), None)
        if place is None:
            yield S - root, order
        else:
            del waiting[place]
            yield (S - root) * (S - mirror) if root.rests_on_roots() else _quadratic(root, mirror, x), order


def factorizations(elements: Sequence[Element], delay: Formula, region: Region | None) -> list[Factorization]:
    """Those of some nonzero elements, into real primes if all are real up to a unit."""
    are_real = all(x.is_real() or x.normalized().is_real() for x in elements)

    def factorization(x: Element) -> Factorization:
        found = zeros(x._raw, delay, region)
        powers = list(_real_primes(found, x._raw)) if are_real else [(S - root, order) for root, order in found]
        if region is None and (steps := x.degree("z")):
            powers.append((Z, steps))
        return Factorization(x, ((x._ring.element(prime.lean()), power) for prime, power in powers), region is None)

    return [factorization(x) for x in elements]
