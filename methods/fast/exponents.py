"""Matrices over QQ[z] with high powers and few terms, whose cost should follow the terms.

If all exponents are multiples of g, the work is done in w = z^g. QQ[z] is free over QQ[w], so that ranks, gcds and
kernels stay what they are. Otherwise, what takes only ring operations and exact division is done on lists of terms.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeVar, cast

from flint import fmpq_poly, fmpz_poly

from bezout.methods.fast.elimination import is_rational
from bezout.modules import arithmetic, elimination
from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import Echelon
from bezout.modules.hermite import hermite
from bezout.modules.kernels import left_kernel
from bezout.modules.matrix import Matrix
from bezout.modules.popov import popov, weak_popov
from bezout.modules.reduction import reduced
from bezout.modules.smith import invariant_factors, smith
from bezout.rings.element import Element
from bezout.rings.ring import Raw, RawMap, Ring
from bezout.rings.standard.numbers import QQ

T = TypeVar("T")
Change = tuple[Ring, RawMap, RawMap]  # another ring, the way there and the way back

_HIGH = 64  # lower degrees cost little, however they are stored
_SPARSITY = 8  # a polynomial has few terms if at most one in so many of its coefficients is not zero


def _mapped(value: T, ring: Ring, image: RawMap) -> T:
    """An argument or an answer, with the image of each element in it."""
    found: object = value
    if isinstance(value, Element):
        found = ring.element(image(value._raw)) if value._raw else ring._zero
    elif isinstance(value, Matrix):
        found = Matrix(ring, _mapped(value._rows, ring, image), value._ncols)
    elif isinstance(value, list | tuple):
        items = [_mapped(item, ring, image) for item in value]
        found = Echelon._make(items) if isinstance(value, Echelon) else type(value)(items)
    return cast(T, found)


def _deflation(matrices: list[Matrix]) -> Change | None:
    step = 0
    for x in (entry._raw for M in matrices for row in M._rows for entry in row):
        if len(x) > 1 and (step := 1 if x[1] else math.gcd(step, x.numer().deflation()[1])) == 1:
            return None
    if not step:
        return None
    return (
        matrices[0]._ring,
        lambda x: fmpq_poly(x.numer().deflate(step), x.denom()),
        lambda x: fmpq_poly(x.numer().inflate(step), x.denom()),
    )


def _few_terms(x: fmpq_poly, most: int) -> dict[tuple[int, int], Raw] | None:
    terms, rest = {}, x.numer()
    while (k := rest.degree()) >= 0:
        if len(terms) == most:
            return None
        terms[k, 0], rest = x[k], rest.truncate(k)
    return terms


def _from_terms(x: Raw) -> fmpq_poly:
    numerator, denominator = fmpz_poly(), math.lcm(*(int(c.q) for c in x.coeffs()))
    for (k, _), c in x.terms():
        numerator[k] = c.p * (denominator // c.q)
    return fmpq_poly(numerator, denominator)


def _termwise(matrices: list[Matrix]) -> Change | None:
    """It pays if a product of entries, one from each row or else from each factor, has few terms too."""
    longest = [max(len(x._raw) for x in row) for M in matrices for row in M._rows if row]
    if max(longest, default=0) <= _HIGH:
        return None
    factors, degree = (2, 2 * max(longest)) if len(matrices) > 1 else (min(matrices[0].shape), sum(longest))
    known, exponents = {}, set[tuple[int, int]]()
    for x in (entry._raw for M in matrices for row in M._rows for entry in row):
        if (terms := _few_terms(x, min(_HIGH, max(longest) // _SPARSITY))) is None:
            return None
        known[id(x)] = terms
        exponents.update(terms)
    if math.comb(factors + len(exponents) - 1, factors) ** 2 > 200 * degree:
        return None
    ring = QQ["s", "t"]  # FLINT lists terms only in several variables
    return ring, lambda x: ring._from_monomials(known[id(x)]), _from_terms  # type: ignore[attr-defined]


def _register(change_for: Callable[[list[Matrix]], Change | None], algorithm: Algorithm[..., T]) -> None:
    @algorithm.method(is_rational, first=True)
    def in_another_ring(M: Matrix, *args: object, **options: object) -> T | None:
        """Shifts count in the degrees of the given ring. A product of few entries is not worth the change."""
        if algorithm is arithmetic.product and min(M.shape) < 4:
            return None
        change = change_for([M, *args] if algorithm is arithmetic.product else [M])  # type: ignore[list-item]
        if change is None or any(isinstance(x, tuple) and any(x) for x in args):
            return None
        ring, there, back = change
        return _mapped(algorithm(*_mapped((M, *args), ring, there), **options), M._ring, back)


_EXACT: tuple[Algorithm[..., object], ...] = (
    arithmetic.product,
    elimination.determinant,
    elimination.echelon,
    elimination.characteristic_coefficients,
)
for _algorithm in _EXACT:
    _register(_termwise, _algorithm)
for _algorithm in (
    *_EXACT,
    elimination.rank,
    hermite,
    smith,
    invariant_factors,
    popov,
    weak_popov,
    reduced,
    left_kernel,
):
    _register(_deflation, _algorithm)
