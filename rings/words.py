"""What algorithms may say about the elements of any ring, beyond their public methods."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Collection, Iterable, Iterator

from bezout.proofs.errors import InputError
from bezout.rings.domains import Polynomials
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


def is_ring_apart(ring: Ring) -> bool:
    """Whether the ring is no field and no K[s], and is a user's, a localization or one in several variables."""
    if isinstance(ring, Polynomials):
        return is_ring_apart(ring.base_ring())
    return not ring.is_field() and (ring._is_users or ring._host is not None)


def free_variable(ring: Ring) -> str:
    """s, or else the first of x, x1, x2, … that means nothing in the ring."""
    candidates = itertools.chain("sx", (f"x{k}" for k in itertools.count(1)))
    return next(name for name in candidates if name not in ring._reading_ring().names())


def require_values(parameters: Collection[str], purpose: str) -> None:
    """Refuse work that needs numbers, and say how to supply them."""
    if names := sorted(parameters):
        example = ", ".join(f"{name}=…" for name in names)
        raise InputError(
            f"{purpose} needs numbers: give values to the parameters {', '.join(names)}, as in .subs({example})"
        )


def assume_nonzero(x: Element) -> None:
    """Record what the parameters must satisfy for x to stay nonzero."""
    x._assume_nonzero()


def complexity(constant: Element) -> int:
    """`cost` for choosing which constant to assume nonzero. All plain numbers count alike."""
    return cost(constant) if constant._ring._has_costly_zero_test else 0


# Polynomials in one variable


def coefficient_ring(ring: Ring) -> Ring:
    """K, for the ring K[z]."""
    return ring._as(Polynomials, "this operation").base_ring()


def variable_of(ring: Ring) -> Element:
    """z, for the ring K[z]."""
    return ring._as(Polynomials, "this operation").gen()


def terms(x: Element) -> dict[int, Element]:
    """The nonzero coefficients, by rising power."""
    return {power: x.coefficient(power) for power in powers(x)}


def powers(x: Element) -> Iterator[int]:
    """The powers that occur, rising."""
    is_zero = coefficient_ring(x._ring).raw_is_zero
    return (power for power, c in x._supplied("_terms", "coefficients")(x._raw) if not is_zero(c))


def valuation(x: Element) -> int:
    """How often the variable divides a nonzero polynomial."""
    return next(powers(x))


def truncated(x: Element, power: int) -> Element:
    """The terms up to this power."""
    return x._ring.element(x._supplied("_truncated", "coefficients")(x._raw, min(power + 1, sys.maxsize)))


def assume_not_identically_zero(x: Element) -> None:
    """Record that the simplest coefficient of a polynomial, or a constant itself, is not zero."""
    if parameters_of(x._ring):
        assume_nonzero(min(terms(x).values(), key=complexity) if isinstance(x._ring, Polynomials) else x)


def assume_defined(polynomials: Iterable[Element]) -> None:
    """Record what the parameters must satisfy for the coefficients to have values."""
    for x in polynomials:
        if parameters_of(x._ring):
            coefficient_ring(x._ring)._assume_defined(c._raw for c in terms(x).values())
