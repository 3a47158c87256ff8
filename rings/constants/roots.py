"""The roots of a polynomial in one variable that lie in a given ring, as in SageMath."""

from __future__ import annotations

from bezout.proofs.errors import InputError
from bezout.rings.constants.field import ConstantField, is_field_of_constants
from bezout.rings.constants.regions import region_of, zeros_within
from bezout.rings.domains import Polynomials
from bezout.rings.element import Element
from bezout.rings.formulas.division import coprime_factors
from bezout.rings.formulas.formula import Formula, S
from bezout.rings.formulas.roots import polynomial_roots
from bezout.rings.powers import Powers
from bezout.rings.ring import Ring


def checked_ring(ring: object) -> Ring:
    if not isinstance(ring, Ring):
        raise InputError(f"the roots are sought in a ring, not in {ring!r}; a half plane is given as right_of=...")
    return ring


def _in_field(coefficients: list[Element], field: Ring, variable: str) -> list[tuple[Element, int]]:
    if isinstance(field, ConstantField):
        f = Formula.sum(field(c)._raw * S**k for k, c in enumerate(coefficients))
        return [(field.element(root), k) for g, k in coprime_factors(f) for root in polynomial_roots(g)]
    primes = field[variable](coefficients).factor()
    return [(-prime.coefficient(0), k) for prime, k in primes if prime.degree() == 1]


def roots_in_ring(x: Element, ring: object, right_of: object, box: object) -> list[tuple[Element, int]]:
    polynomials = x.parent()
    if not isinstance(polynomials, Polynomials):
        raise polynomials._lacks("a variable", "finding roots")
    if x.is_zero():
        raise InputError("every number is a root of zero")
    target, region = polynomials.base_ring() if ring is None else checked_ring(ring), region_of(right_of, box)
    field = target.fraction_field()
    found = [pair for pair in _in_field(x.coefficients(), field, polynomials.variable_name()) if pair[0] in target]
    if is_field_of_constants(field):
        constants = ConstantField(field._parameters())
        given = {constants(root)._raw: root for root, _ in found}
        kept = zeros_within(((constants(root)._raw, k) for root, k in found), region)
        found = [(given[root], k) for root, k in kept]
    elif region is not None:
        raise InputError(f"the elements of {target} are not complex numbers, so they lie in no half plane or box")
    listed = Powers((target(root), k) for root, k in found)
    return listed._answering("roots", x, right_of, box)
