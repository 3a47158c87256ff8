"""With parameters: the values at which a normal form over K[s] may fail, read from the answer and not from the work.

Euclid's algorithm divides by many leading coefficients that leave no trace. Wherever the form and its multipliers are
defined and the multipliers stay unimodular, the identity holds, and the pivots, being monic, keep their degrees.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import cast

from bezout.modules.abilities import is_polynomial_ring
from bezout.modules.worksheet import Worksheet
from bezout.proofs.assumptions import is_collecting, unheard
from bezout.rings.domains import RingWithDegree
from bezout.rings.ring import Ring


def can_sharpen(ring: Ring) -> bool:
    """Whether the ring is K[s] for a field K of formulas in parameters, and somebody wants the assumptions."""
    return (
        bool(ring._parameters())
        and is_collecting()
        and is_polynomial_ring(ring)
        and ring._as(RingWithDegree, "").leading_ring()._has_costly_zero_test
    )


def work_on(sheet: Worksheet, algorithm: Callable[[Worksheet], object]) -> None:
    """Run an algorithm that leaves monic pivots, and assume no more than its outcome needs."""
    ring = cast(RingWithDegree, sheet.ring)
    if not can_sharpen(ring):
        algorithm(sheet)
        return
    with unheard():
        algorithm(sheet)
    field = ring.leading_ring()
    math.prod(map(ring.element, sheet.units), start=ring.one())._assume_nonzero()
    entries = (entry for M in (sheet.form(), sheet.left(), sheet.right()) for row in M._rows for entry in row)
    field._assume_defined(c._raw for entry in entries for c in entry.coefficients())
