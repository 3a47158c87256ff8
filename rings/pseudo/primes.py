"""Factorization in ℰ. Its primes are z and the s - λ; among real elements, conjugate pairs of these stay together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from bezout.rings.constants.regions import Region, Zero
from bezout.rings.element import Element
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.division import as_polynomial, divide, trimmed
from bezout.rings.formulas.formula import Formula, S, Z
from bezout.rings.formulas.functions import conjugate, is_real
from bezout.rings.pseudo.roots import zeros


class Factorization(list[tuple[Element, int]]):
    """A list of primes with their exponents. Their product times ``cofactor`` is the element."""

    def __init__(self, element: Element, powers: Iterable[tuple[Element, int]]) -> None:
        super().__init__(powers)
        self._element, self._powers = element, tuple(self)

    @cached_property
    def cofactor(self) -> Element:
        """What remains. It has no root in the region, and is a constant if no region was given."""
        x: Formula = self._element._raw
        above, below = x.numerator(), x.denominator()
        for prime in (prime._raw for prime, power in self._powers for _ in range(power)):
            variable = int(prime == Z)
            quotient, remainder = divide(above, prime, variable)
            above, below = (quotient, below) if is_zero(remainder) else (above, below * prime)
        ratio = above / below
        return self._element._ring.element((trimmed(ratio, 1).degree(1) == 0 and as_polynomial(ratio, 0)) or ratio)


def _real_primes(found: list[Zero]) -> Iterator[tuple[Formula, int]]:
    """A root whose conjugate lies outside the region stays alone."""
    waiting = list(found)
    while waiting:
        root, order = waiting.pop(0)
        mirror = conjugate(root)
        place = None if is_real(root) else next((i for i, (x, _) in enumerate(waiting) if is_zero(x - mirror)), None)
        if place is None:
            yield S - root, order
        else:
            del waiting[place]
            yield (S - root) * (S - mirror), order


def factorizations(elements: Sequence[Element], delay: Formula, region: Region | None) -> list[Factorization]:
    """Those of some nonzero elements, into real primes if all are real up to a unit."""
    are_real = all(x.is_real() or x.normalized().is_real() for x in elements)

    def factorization(x: Element) -> Factorization:
        found = zeros(x._raw, delay, region)
        powers = list(_real_primes(found)) if are_real else [(S - root, order) for root, order in found]
        if region is None and (steps := x.degree("z")):
            powers.append((Z, steps))
        return Factorization(x, ((x._ring.element(prime.lean()), power) for prime, power in powers))

    return [factorization(x) for x in elements]
