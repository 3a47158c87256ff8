"""What algorithms may say about constants, and about polynomials and pseudopolynomials with constant coefficients."""

from __future__ import annotations

from collections.abc import Iterable

from bezout.rings.constants.field import constant_element, smallest_field
from bezout.rings.domains import Field
from bezout.rings.element import Element
from bezout.rings.formulas import division, functions
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.valued import formula_of, from_formula


def _formula(x: Element) -> Formula:
    formula = formula_of(x)
    assert formula is not None, f"{x.parent()} is not built on real or complex numbers"
    return formula


def has_constant_coefficients(x: Element) -> bool:
    """Whether the words below apply to x: not over GF(p), a user's field, or variables other than s and z."""
    return formula_of(x) is not None


def is_plainly_rational(x: Element) -> bool:
    """Whether x is written without parameters and irrational constants."""
    return not _formula(x).symbols()


def is_plainly_real(x: Element) -> bool:
    """Whether x is written with real constants alone."""
    return _formula(x).is_plainly_real()


def field_of_coefficients(elements: Iterable[Element]) -> Field:
    """QQ, a parameter field or a constant field, whichever first holds all their coefficients."""
    return smallest_field(map(_formula, elements))


def squarefree_factors(polynomial: Element) -> list[tuple[Element, int]]:
    """Monic, squarefree, pairwise coprime factors of a nonzero polynomial in s. Rational ones are irreducible."""
    ring = polynomial.parent()
    return [(ring.element(from_formula(ring, f)), k) for f, k in division.coprime_factors(_formula(polynomial))]


def closed_form_roots(polynomial: Element) -> list[Element]:
    """The roots of a nonzero polynomial in s, with multiplicity: all of them if it is rational, else those in reach."""
    factors = division.coprime_factors(_formula(polynomial))
    return [constant_element(root) for f, k in factors for root in functions.exact_roots(f) or () for _ in range(k)]
