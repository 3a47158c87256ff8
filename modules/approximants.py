"""Approximant bases over K[s], by the Beckermann-Labahn algorithm."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bezout.modules.abilities import as_polynomial_ring, known_term
from bezout.modules.dispatch import Algorithm
from bezout.modules.relations import Vector, relations

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


@Algorithm
def approximant_basis(M: Matrix, orders: tuple[int, ...], shifts: tuple[int, ...]) -> Matrix:
    """The shifted Popov basis of the rows p for which s^orders[j] divides entry j of p·M. Orders are not negative."""
    ring = as_polynomial_ring(M._ring, "an approximant basis")
    moduli = [known_term(ring, ring.leading_ring().one(), order)._raw for order in orders]

    def truncated(vector: Vector) -> Vector:
        return list(map(ring.raw_residue, vector, moduli))

    return relations(M, shifts, M.nrows(), max(orders, default=0), truncated)
