"""Algorithms take a ring to be a commutative domain. For a user's ring they test that, on the values that they meet."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterable
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

from bezout.proofs.errors import MissingAbility

if TYPE_CHECKING:
    from bezout.rings.element import Element
    from bezout.rings.ring import Raw, Ring

_MAX_CHARACTERISTIC = 256
_SAMPLES = 4


class Guard:
    """The tests for one ring. A broken law is remembered, so the ring is refused from then on."""

    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        self._last_divisor: Raw = None
        self._disorder: str | None = None
        self._zero_divisor: str | None = None

    @cached_property
    def characteristic(self) -> int:
        """The one that the ring states, or a small one that is found, or 0."""
        stated = getattr(self._ring, "characteristic", None)
        small = (n for n in range(2, _MAX_CHARACTERISTIC + 1) if not self._ring(n))
        return int(stated()) if callable(stated) else next(small, 0)

    @cached_property
    def _probes(self) -> list[Element]:
        """-1, the named elements and a few random ones, on which the laws are tried once."""
        ring, rng = self._ring, Random(0)
        probes = [-ring.one(), *ring.names().values()]
        with contextlib.suppress(Exception):  # no algorithm depends on raw_random
            probes += [ring.random_element(rng) for _ in range(_SAMPLES)]
        probes = [x for x in probes if x]
        n = self.characteristic
        halves = [(ring(k), ring(n // k)) for k in range(2, min(n, _MAX_CHARACTERISTIC)) if n % k == 0]
        for a, b in [*halves, *itertools.combinations_with_replacement(probes, 2)]:
            self._product(a, b)
        return probes

    def _product(self, a: Element, b: Element) -> Element:
        product = a * b
        if product != b * a:
            self._disorder = self._disorder or f"a·b = b·a for a = {a}, b = {b}"
        elif not product and a and b:
            self._zero_divisor = self._zero_divisor or f"a·b = 0 only if a = 0 or b = 0, for a = {a}, b = {b}"
        return product

    def _cancel(self, divisor: Element, other: Element) -> None:
        ring = self._ring
        quotient = ring.raw_divide(self._product(other, divisor)._raw, divisor._raw)
        if quotient is None or not ring.raw_equal(quotient, other._raw):
            law = f"(a·b)/b = a for a = {other}, b = {divisor}, so b is a zero divisor or the division is at fault"
            self._zero_divisor = self._zero_divisor or law

    def _refuse(self, domain: bool) -> None:
        law = self._disorder or domain and self._zero_divisor
        if law:
            ability = "a commutative ring" if self._disorder else "a ring without zero divisors"
            raise MissingAbility(f"this needs {ability}, and {self._ring} breaks the law {law}", ability)

    def require(self, elements: Iterable[Element] = (), domain: bool = True) -> None:
        """Refuse if a law is known to be broken, or if an element does not commute with a mixture of them all."""
        ring, listed = self._ring, [x for x in elements if x]
        add, mul, mixture = ring.raw_add, ring.raw_mul, self._probes[-1]._raw
        for weight, x in zip(itertools.cycle(self._weights), listed):
            mixture = add(mixture, mul(weight, x._raw))
        for x in listed:
            if not ring.raw_equal(mul(x._raw, mixture), mul(mixture, x._raw)):
                self._product(x, ring.element(mixture))
        self._refuse(domain)

    @cached_property
    def _weights(self) -> list[Raw]:
        """Small integers that do not vanish in the ring."""
        return [weight._raw for weight in map(self._ring, (1, 2, 3, 5, 7, 11, 13)) if weight]

    def require_divisor(self, divisor: Raw, nearby: Raw) -> None:
        """Refuse a divisor or a pivot unless it cancels from two probes, and from a value of the work at hand."""
        if divisor is not self._last_divisor:
            for probe in (self._probes[0], self._probes[-1], self._ring.element(nearby)):
                self._cancel(self._ring.element(divisor), probe)
            self._last_divisor = divisor
        self._refuse(domain=True)
