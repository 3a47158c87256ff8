"""Interpolants whose coefficients are all new constants, where written ones would have thousands of digits."""

from __future__ import annotations

from bezout.rings.element import Element
from bezout.rings.formulas.division import coprime_factors, divide
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.interpolation import Interpolant
from bezout.rings.pseudo.words import ring_of
from bezout.rings.pseudo.zeros import has_no_common_zero


def unexpanded_interpolant(above: Element, below: Element, f: Element) -> Element | None:
    """The `interpolant` of above/below at the monic f. None if the numerator of ``below`` may vanish there.

    Each factor of f has constants of its own, with no inverse modulo the others. So the numbers stay as short as in f.
    """
    ring, terms = ring_of(f), []
    a, q = (above._raw.numerator() * below._raw.denominator()).lean(), below._raw.numerator() * above._raw.denominator()
    for g, order in coprime_factors(f._raw):
        if not has_no_common_zero([q], g, ring._delay):
            return None
        others = divide(f._raw, g**order, 0)[0]
        if divide(a, g**order, 0)[1]:
            terms.append(others * Interpolant(a, (q * others).lean(), g, order, ring._delay).polynomial())
    return ring.element(Formula.sum(terms))
