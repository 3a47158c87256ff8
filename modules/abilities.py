"""What the algorithms of this layer ask of a ring, beyond membership of one class, and of their other arguments."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import SupportsIndex, TypeGuard, cast

from bezout.proofs.errors import InputError
from bezout.proofs.showing import shown
from bezout.rings.domains import EuclideanDomain, RingWithDegree
from bezout.rings.element import Element
from bezout.rings.ring import Ring


class EuclideanWithDegree(EuclideanDomain, RingWithDegree):
    """The type of a ring that `is_polynomial_ring` accepts. It is for annotations: a ring need not derive from it."""


def has_degree(ring: RingWithDegree, degree: int) -> bool:
    """Whether some element of this degree has the leading coefficient 1."""
    return ring.term(ring.leading_ring().one(), degree) is not None


def is_polynomial_ring(ring: Ring) -> bool:
    """Whether the ring is K[s]: Euclidean, with leading coefficients in a field and the degrees 0, 1, 2, …"""
    return getattr(ring, "_is_polynomial_ring", False)


def as_polynomial_ring(ring: Ring, purpose: str) -> EuclideanWithDegree:
    """The ring, if it is K[s], or the error that names what is missing."""
    if not is_polynomial_ring(ring):
        ring._as(RingWithDegree, purpose)
        raise ring._lacks("division with a remainder of lower degree (polynomials over a field)", purpose)
    return cast(EuclideanWithDegree, ring)


def checked_ring(ring: object, name: str = "the first argument") -> Ring:
    if not isinstance(ring, Ring):
        raise InputError(f"{name} must be a ring, such as QQ['s'], not {type(ring).__name__}")
    return ring


def is_whole_number(value: object) -> TypeGuard[int]:
    """An integer of Python, NumPy or the like. Truth values and arrays have ``__index__`` too."""
    if type(value) is int:
        return True
    if isinstance(value, bool):
        return False
    try:
        operator.index(cast(SupportsIndex, value))
    except TypeError:
        return False
    return True


def natural_number(value: object, name: str) -> int:
    if not is_whole_number(value) or value < 0:
        raise InputError(f"{name} must be a natural number, not {shown(value)}")
    return int(value)


def whole_numbers(values: object, count: int, name: str, each: str) -> tuple[int, ...]:
    """A user's list of shifts, orders or degrees, checked."""
    if isinstance(values, str | bytes | dict | set) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list of whole numbers, one for each {each}, not {shown(values)}")
    numbers = tuple(values)
    for value in numbers:
        if not is_whole_number(value):
            raise InputError(f"{name} must be whole numbers, and {shown(value)} is not one")
    if len(numbers) != count:
        raise InputError(f"{name} must have one entry for each {each}: {count}, not {len(numbers)}")
    return tuple(map(int, numbers))


def checked_shifts(shifts: object, count: int, each: str) -> tuple[int, ...]:
    return (0,) * count if shifts is None else whole_numbers(shifts, count, "shifts", each)


def gcd_of(ring: Ring, elements: Iterable[Element]) -> Element:
    """The normalized gcd of any number of elements. It reads no further than the first unit."""
    common = ring.zero()
    for element in elements:
        common = common.gcd(element)
        if common.is_unit():
            break
    return common


def known_term(ring: RingWithDegree, coefficient: Element, degree: int) -> Element:
    """`RingWithDegree.term` where the ring is known to have that degree."""
    return cast(Element, ring.term(coefficient, degree))
