"""An interpolant for moduli of high degree, where inverses modulo their factors would have thousands of digits."""

from __future__ import annotations

from bezout.rings.element import Element
from bezout.rings.formulas.division import coprime_factors, divide
from bezout.rings.formulas.formula import ONE, Formula
from bezout.rings.formulas.interpolation import Interpolant
from bezout.rings.pseudo.words import ring_of


def unexpanded_inverse(below: Element, f: Element) -> Element:
    """The `interpolant` of 1/below, for a polynomial without a zero at any root of the monic f.

    Each factor of f has constants of its own, with no inverse modulo the others. So the numbers stay as short as in f.
    """
    ring, total = ring_of(f), Formula.of(0)
    for g, order in coprime_factors(f._raw):
        others = divide(f._raw, g**order, 0)[0]
        total += others * Interpolant(ONE, (below._raw * others).lean(), g, order, ring._delay).polynomial()
    return ring.element(total)
