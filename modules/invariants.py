"""Invariant factors and their relatives, as lists that remember what they assumed."""

from __future__ import annotations

from itertools import accumulate
from operator import mul
from typing import TYPE_CHECKING, TypeVar

from bezout.modules import smith
from bezout.proofs.history import recorded
from bezout.proofs.result import Derived
from bezout.rings.element import Element
from bezout.rings.ring import Ring

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix

T = TypeVar("T")


class Invariants(list[T], Derived):
    """A list that also has ``assumptions`` and a ``history()``."""


@recorded("invariant factors", "Kaplansky's theorem; Loiseau 2001, Theorem 3")
def invariant_factors(matrix: Matrix) -> Invariants[Element]:
    return Invariants(smith.invariant_factors(matrix))


@recorded("determinantal divisors", "the k-th is the product of the first k invariant factors")
def determinantal_divisors(matrix: Matrix) -> Invariants[Element]:
    return Invariants(divisor.normalized() for divisor in accumulate(smith.invariant_factors(matrix), mul))


@recorded("elementary divisors", "the prime powers in the invariant factors")
def elementary_divisors(matrix: Matrix, right_of: object, box: object) -> Invariants[tuple[Element, int]]:
    ring = matrix._ring
    if type(ring).raw_factor is Ring.raw_factor:
        raise ring._lacks("factorization", "computing elementary divisors")
    factorizations = ring._factorizations(smith.invariant_factors(matrix), right_of, box)
    return Invariants(power for powers in factorizations for power in powers)
