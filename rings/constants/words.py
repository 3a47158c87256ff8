"""What algorithms may say about constants, and about polynomials and pseudopolynomials with constant coefficients."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Sequence

from flint import arb, fmpq, fmpq_mat, fmpz

from bezout.proofs.assumptions import is_collecting
from bezout.proofs.errors import MissingAbility
from bezout.rings.constants.field import FormulaField, constant_element, is_field_of_constants, smallest_field
from bezout.rings.domains import Field
from bezout.rings.element import Element
from bezout.rings.formulas import division, functions
from bezout.rings.formulas.decide import approximate_ball, as_rational, assume_nonzero, bits_for, dyadic
from bezout.rings.formulas.formula import ONE, VARIABLES, Formula, S
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.symbols import Algebraic, Parameter
from bezout.rings.formulas.valued import formula_of, from_formula, holds_formulas, number_of
from bezout.rings.ring import Ring
from bezout.rings.standard.fractions import FractionField
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import coefficient_ring


def _formula(x: Element) -> Formula:
    formula = formula_of(x)
    assert formula is not None, f"{x.parent()} is not built on real or complex numbers"
    return formula


def has_constant_coefficients(x: Element) -> bool:
    """Whether the words below apply to x: not over GF(p), a user's field, or variables other than s and z."""
    return formula_of(x) is not None


def is_closed_field(ring: Ring) -> bool:
    """Whether data in this field stay in it: GF(p), a number field or a user's field.

    QQ, the parameter fields and the constant fields are not so. They widen to hold what a computation meets.
    """
    if not ring.is_field() or ring is QQ or isinstance(ring, FormulaField):
        return False
    return is_field_of_constants(ring) or not has_constant_coefficients(ring.one()) and "s" not in ring.names()


def is_known_infinite(field: Ring) -> bool:
    """True for fields of numbers and of rational functions, and for any whose ``characteristic()`` is 0."""
    return is_field_of_constants(field) or isinstance(field, FractionField) or _characteristic(field) == 0


def _characteristic(field: Ring) -> int | None:
    try:
        return field.characteristic()  # type: ignore[attr-defined]
    except (AttributeError, MissingAbility):
        return None


def in_smallest_field(constant: Element) -> Element:
    return constant_element(_formula(constant))


def by_value(x: Element, ring: Ring) -> Element | None:
    """x in another ring, or None. Unlike calling the ring, it never brings a fraction to lowest terms first."""
    raw = from_formula(ring, _formula(x))
    return None if raw is None else ring.element(raw)


def is_written_with(x: Element, variable: str) -> bool:
    """Whether s, or z, stands in the numerator or the denominator."""
    formula, index = _formula(x), list(VARIABLES).index(variable)
    return formula.degree(index) > 0 or formula.divides_by(index)


def log_norm(numbers: Iterable[Element]) -> float:
    """About the logarithm of the Euclidean norm. It serves to rank candidates, and decides nothing."""
    balls = (arb(x._raw) if x._ring is QQ else number_of(x).ball() for x in numbers)
    square = sum((abs(ball).mid() ** 2 for ball in balls), arb(0)).mid()
    return float(square.log()) / 2 if square > 0 else -math.inf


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
    """The roots of a nonzero polynomial in s, with multiplicity: all if it is algebraic, else those in reach."""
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


def rounded(x: Element, digits: int) -> Element:
    """A real number as a decimal of about so many digits."""
    value = x._raw if x._ring is QQ else dyadic(approximate_ball(_formula(x).ball, bits_for(digits)).real)
    if not value:
        return QQ.zero()
    bits = math.floor(math.log2(abs(int(value.p))) - math.log2(int(value.q))) + 1
    unit = fmpq(10) ** (math.ceil(bits * math.log10(2)) - digits)
    return QQ.element((value / unit + fmpq(1, 2)).floor() * unit)


def rounded_roots(polynomial: Element) -> list[tuple[complex, int]]:
    """The roots of a polynomial over QQ in floating point, with their multiplicities. Real ones are exactly real."""
    with working_precision(128):
        return [(complex(root), int(count)) for root, count in polynomial._raw.complex_roots()]


def with_roots(roots: Iterable[Element]) -> Element:
    """The monic polynomial in s with these roots, over the smallest field that holds its coefficients."""
    terms = math.prod((S - _formula(root) for root in roots), start=ONE).split(0)
    rationals = {power: as_rational(c) for power, c in terms.items()}
    product = Formula.sum((c if rationals[k] is None else Formula.of(rationals[k])) * S**k for k, c in terms.items())
    ring = smallest_field([product])["s"]
    return ring.element(from_formula(ring, product))


def denominator_of(numbers: Iterable[Element]) -> Element:
    """The least common denominator of those that are elements of QQ, as one of QQ."""
    return QQ.element(fmpq(functools.reduce(fmpz.lcm, (x._raw.q for x in numbers if x._ring is QQ), fmpz(1))))


def longest_number(x: Element) -> int:
    """The bits of the longest rational that x is written with."""
    return max(c.height_bits() for part in (_formula(x).num, _formula(x).den) for c in part.coeffs())


def count_constants(x: Element) -> int:
    """How many irrational constants and parameters x is written with."""
    return len(_formula(x).symbols())


def ratio_in_constants(x: Element, y: Element) -> Element | None:
    """The rational c for which x - c·y is free of the last constant of y, if there is one and it is not zero."""
    a, b = _formula(x).beside(_formula(y))
    if not (symbols := b.symbols()):
        return None
    ratio = a.derivative(a.scope.index[symbols[-1]]) / b.derivative(a.scope.index[symbols[-1]])
    return QQ.element(value) if (value := ratio.rational()) else None


def polynomial_remainder(x: Element, f: Element) -> Element:
    """x modulo a polynomial in s, for x without s in its denominator."""
    return x._ring.element(from_formula(x._ring, division.divide(_formula(x), _formula(f), 0)[1]))


def combinations(weights: Sequence[Sequence[Element]], terms: Sequence[Element]) -> list[Element]:
    """For each row of weights, Σ weight·term in the ring of the terms. Rational weights take one matrix product."""
    ring, formulas = terms[0]._ring, Formula.together([_formula(x) for x in terms])
    if not all(f.den.is_one() for f in formulas) or any(c._ring is not QQ for row in weights for c in row):
        return [sum((ring(c) * x for c, x in zip(row, terms)), ring.zero()) for row in weights]
    parts = [dict(f.num.terms()) for f in formulas]
    monomials = list({powers: None for part in parts for powers in part})
    table = fmpq_mat(len(parts), len(monomials), [part.get(powers, 0) for part in parts for powers in monomials])
    rows = (fmpq_mat(len(weights), len(parts), [c._raw for row in weights for c in row]) * table).tolist()
    sums = (formulas[0].polynomial(formulas[0].scope.context.from_dict(dict(zip(monomials, row)))) for row in rows)
    return [ring.element(from_formula(ring, total)) for total in sums]
