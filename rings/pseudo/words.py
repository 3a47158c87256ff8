"""What algorithms may say about elements of ℰ and of its fractions, beyond their public methods.

Most of these go by how an element is written. They decide nothing, and so are cheap however many constants it holds.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import cast

from bezout.proofs.assumptions import unheard
from bezout.rings.element import Element
from bezout.rings.formulas import roots as defined_roots
from bezout.rings.formulas.division import common_denominator, coprime_factors, divide, product
from bezout.rings.formulas.formula import ONE, Formula
from bezout.rings.formulas.functions import exact_roots
from bezout.rings.formulas.interpolation import interpolants_in
from bezout.rings.formulas.solutions import LinearSystem
from bezout.rings.pseudo import conditions, expansion, poles
from bezout.rings.pseudo.delays import looks_negative
from bezout.rings.pseudo.ring import DelayFunction, PseudopolynomialRing


def ring_of(x: Element) -> PseudopolynomialRing:
    """ℰ, for one of its elements or fractions."""
    return cast(DelayFunction, x)._ring._entire


def tidied(x: Element) -> Element:
    """The same element, rid of the constants that have cancelled in it, so that later arithmetic is faster."""
    return x._ring.element(x._raw.lean())


def side_by_side(elements: Sequence[Element]) -> list[Element]:
    """The same elements, each written over the constants of all, so that long sums of them are fast."""
    return [x._ring.element(raw) for x, raw in zip(elements, Formula.together([x._raw for x in elements]))]


def has_integrals(x: Element) -> bool:
    """Whether x is written with s in its denominator."""
    return x._raw.divides_by(0)


def is_polynomial(x: Element) -> bool:
    """Whether an element of ℰ is free of delays."""
    return not has_integrals(x) and x.degree("z") <= 0


def is_written_negative(time: Element) -> bool:
    """Whether every term of an expression in parameters has a minus sign."""
    return looks_negative(time._raw)


def written_bits(x: Element) -> int:
    """The length of the numbers that the numerator is written with."""
    return sum(c.height_bits() for c in x._raw.num.coeffs())


def has_degree_above(x: Element, bound: int) -> bool:
    return x._raw.degree(0) - x._raw.denominator().degree(0) > bound and x.degree() > bound


def polynomial_terms(x: Element) -> dict[int, Element]:
    """The coefficients of the polynomial part of x in ℰ, by the powers of s that it is written with."""
    return {k: x._ring.element(c) for k, c in expansion.truncated(x._raw, ONE, 0).lean().split(0).items()}


def delayed_terms(x: Element) -> dict[int, Element]:
    """The coefficients of x, which has no integrals, by the powers of z that it is written with."""
    return {k: x._ring.element(c) for k, c in x._raw.split(1).items()}


def polynomial_remainder(x: Element, f: Element) -> Element:
    """x modulo a polynomial in s, for x without integrals."""
    return x._ring.element(divide(x._raw, f._raw, 0)[1])


def cleared(elements: Sequence[Element]) -> tuple[list[Element], Element]:
    """Polynomials in s and z, and the one denominator over which they are these elements. There is at least one."""
    ring, together = ring_of(elements[0]), Formula.together([x._raw for x in elements])
    below = common_denominator(together)
    return [ring.element(x * below) for x in together], ring.element(below)


def assume_defined(elements: Iterable[Element]) -> None:
    """Record what the parameters must satisfy for the elements to have values, in the time domain too."""
    conditions.assume_defined(x._raw for x in elements)


def interpolants(numerators: Sequence[Element], below: Element, f: Element) -> list[Element] | None:
    """The `interpolant` of each a/below at the roots of f, with constants in common so that relations stay visible.

    None unless ``below`` is shown to have no zero there.
    """
    ring = ring_of(f)
    found = poles.interpolants([x._raw for x in numerators], below._raw, f._raw, ring._delay)
    return None if found is None else [ring.element(h) for h in found]


def polynomial_with_roots(ring: PseudopolynomialRing, roots: Sequence[tuple[Element, int]]) -> Element:
    """The product of the (s - λ)^k over distinct roots, as `roots` lists them, with one constant for each coefficient.

    It is plainly real if the list holds the conjugates. Interpolants at it, and quotients by it, stay short.
    """
    orders = sorted({k for _, k in roots})
    groups = (([ring(root)._raw.lean() for root, k in roots if k == order], order) for order in orders)
    return ring.element(product((defined_roots.polynomial_with_roots(xs, ring._delay), k) for xs, k in groups))


def defined_solution(M: Sequence[Sequence[Element]], right: Sequence[Sequence[Element]]) -> list[list[Element]] | None:
    """The rows of X with M·X = right, for constants of ℰ. None unless M is shown to be nonsingular.

    Its entries are new constants, unless they are short when written out.
    """
    ring = ring_of(M[0][0])
    system = LinearSystem(*(tuple(tuple(x._raw.lean() for x in row) for row in rows) for rows in (M, right)))
    if not system.is_regular():
        return None
    return [[ring.element(x) for x in row] for row in system.short_solution() or system.unknowns()]


def pade_remainder(ring: PseudopolynomialRing, k: int) -> Element:
    """The simplest element of degree -k < 0. It is rational, reaches back one delay, and is not monic."""
    return ring.element(expansion.pade_remainder(k, ring._delay))


def count_exponentials(elements: Iterable[Element]) -> int:
    """The distinct roots of the denominators, without the conjugates that clearing algebraic numbers brings in."""
    entries = [x._raw for x in elements if has_integrals(x)]
    with unheard():
        factors = [f for f, _ in coprime_factors(common_denominator(entries))]
        if all(symbol.relation is None for x in entries for symbol in x.symbols()):
            return sum(f.degree(0) for f in factors)
        moduli = {h.f for x in entries for h in interpolants_in(x)}
        return sum(_roots_in_use(f, moduli, entries) for f in factors)


def _roots_in_use(f: Formula, moduli: set[Formula], entries: list[Formula]) -> int:
    if inner := [g for g in moduli if not divide(f, g, 0)[1]]:
        return min(f.degree(0), sum(g.degree(0) for g in inner))
    roots = exact_roots(f) if f.degree(0) == 2 else None
    if roots is None:
        return f.degree(0)
    over_f = [x for x in entries if not divide(x.denominator(), f, 0)[1]]
    repeated = any(not divide(x.denominator(), f * f, 0)[1] for x in over_f)
    return sum(repeated or any(x.numerator().substitute({0: root}) for x in over_f) for root in roots)
