"""What algorithms may say about the elements of any ring, beyond their public methods."""

from __future__ import annotations

from bezout.rings.element import Element
from bezout.rings.ring import Ring


def known_quotient(a: Element, b: Element) -> Element:
    """a/b in their one ring, when a theorem says that the nonzero b divides a. Unlike `exact_div`, it tests nothing."""
    return a._exact(b)


def is_plainly_zero(x: Element) -> bool:
    """A cheap test that may miss a zero, and never raises `Undecided`. For skipping work."""
    return x._is_plainly_zero()


def cost(x: Element) -> int:
    """A rough measure of how costly x is to compute with, for choosing pivots."""
    return x._ring._weight(x._raw)


def parameters_of(ring: Ring) -> tuple[str, ...]:
    return ring._parameters()


def assume_nonzero(x: Element) -> None:
    """Record what the parameters must satisfy for x to stay nonzero."""
    x._assume_nonzero()
