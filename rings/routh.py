"""Routh's test, in exact arithmetic."""

from __future__ import annotations

from bezout.proofs.errors import InputError, Undecided
from bezout.rings.element import Element


def has_stable_roots(polynomial: Element) -> bool | None:
    """Whether every root of a monic polynomial has a negative real part. None if a sign cannot be decided."""
    try:
        real = polynomial if polynomial.is_real() else polynomial * polynomial.conjugate()
        descending = real.coefficients()[::-1]
        upper, lower = descending[0::2], descending[1::2]
        while lower:
            if not lower[0] > 0:
                return False
            ratio = upper[0] / lower[0]
            upper, lower = lower, [x - ratio * y for x, y in zip(upper[1:], [*lower[1:], 0 * ratio])]
    except (InputError, Undecided):
        return None
    return True
