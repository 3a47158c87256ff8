"""What algorithms may say about constants, and about polynomials and pseudopolynomials with constant coefficients."""

from __future__ import annotations

from collections.abc import Iterable

from bezout.proofs.assumptions import is_collecting
from bezout.rings.constants.field import constant_element, smallest_field
from bezout.rings.domains import Field
from bezout.rings.element import Element
from bezout.rings.formulas import division, functions
from bezout.rings.formulas.decide import assume_nonzero
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.symbols import Algebraic, Parameter
from bezout.rings.formulas.valued import formula_of, from_formula, holds_formulas
from bezout.rings.words import coefficient_ring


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


def is_plainly_algebraic(x: Element) -> bool:
    """Whether x is written with algebraic numbers and parameters alone."""
    return all(isinstance(symbol, Algebraic | Parameter) for symbol in _formula(x).symbols())


def evident_factors(polynomial: Element) -> list[tuple[Element, int]]:
    """The monic factors in s of a polynomial in s and z, as far as they show with each constant read as an unknown."""
    ring, formula = polynomial.parent(), _formula(polynomial)
    found = ((formula.polynomial(f), int(k)) for f, k in formula.num.factor()[1] if f.degrees()[0] > 0)
    return [(ring.element(from_formula(ring, (f / f.top(0)).lean())), k) for f, k in found]


def factor_without_delay(x: Element) -> Element:
    """The polynomial in s that evidently divides the numerator of each coefficient in z of a nonzero x."""
    content = numerator = _formula(x).numerator()
    for part in numerator.split(1).values() if numerator.degree(1) > 0 else ():
        content = content.polynomial(content.num.gcd(part.num))
    return x._ring.element(from_formula(x._ring, content))


def polynomial_gcd(x: Element, y: Element) -> Element:
    """The monic gcd in K[z]. With symbols, where Euclid's remainders swell, it is formal and rests on a resultant."""
    ring = x.parent()
    if not holds_formulas(coefficient_ring(ring)) or min(x.degree(), y.degree()) <= 0 or "z" not in ring.names():
        return x.gcd(y)
    a, b = _formula(x).numerator().beside(_formula(y).numerator())
    if not (a.has_only_parameters() and b.has_only_parameters()):
        common = division.common_factor(a, b, 1)
    else:
        common = a.polynomial(a.num.gcd(b.num))
        if is_collecting():
            assume_nonzero(a.polynomial((a.num / common.num).resultant(b.num / common.num, 1)))
    return ring.element(from_formula(ring, common)).normalized()
