"""Matrices over QQ[z] with high powers and few terms, whose cost should follow the terms.

If all exponents are multiples of g, the work is done in w = z^g. QQ[z] is free over QQ[w], so that ranks, gcds and
kernels stay what they are. Otherwise, what takes only ring operations and exact division is done on lists of terms.
Minors are affine in each entry, so one that dwarfs the others is put in afterwards.
"""

from __future__ import annotations

import functools
import heapq
import itertools
import math
from collections.abc import Callable
from typing import TypeVar, cast

from flint import fmpq, fmpq_poly

from bezout.methods.fast.elimination import is_rational
from bezout.methods.fast.kronecker import from_terms, terms_of
from bezout.modules import arithmetic, elimination
from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import Echelon
from bezout.modules.hermite import hermite
from bezout.modules.kernels import left_kernel
from bezout.modules.matrix import Matrix
from bezout.modules.minors import adjugate
from bezout.modules.popov import popov, weak_popov
from bezout.modules.reduction import reduced
from bezout.modules.smith import invariant_factors, smith
from bezout.rings.element import Element
from bezout.rings.ring import Raw, RawMap, Ring
from bezout.rings.standard.numbers import QQ

T = TypeVar("T")
Change = tuple[Ring, RawMap, RawMap]  # another ring, the way there and the way back

HIGH = 64  # lower degrees cost little, however they are stored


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
    for M in matrices:
        for row in M._rows:
            for entry in row:
                if len(x := entry._raw) > 1 and (x[1] or (step := math.gcd(step, x.numer().deflation()[1])) == 1):
                    return None
    if not step:
        return None
    return (
        matrices[0]._ring,
        lambda x: fmpq_poly(x.numer().deflate(step), x.denom()),
        lambda x: fmpq_poly(x.numer().inflate(step), x.denom()),
    )


def _from_terms(x: Raw) -> fmpq_poly:
    denominator = math.lcm(*(int(c.q) for c in x.coeffs()))
    return fmpq_poly(from_terms((k, c.p * (denominator // c.q)) for (k, _), c in x.terms()), denominator)


def _termwise(matrices: list[Matrix], eliminates: bool = False) -> Change | None:
    """It pays if a product of entries, one from each row or else from each factor, has few terms too.

    Elimination multiplies two such products, at a cost that is quadratic in their terms.
    """
    longest = [max(len(x._raw) for x in row) for M in matrices for row in M._rows if row]
    if max(longest, default=0) <= HIGH:
        return None
    factors, degree = (2, 2 * max(longest)) if len(matrices) > 1 else (min(matrices[0].shape), sum(longest))
    known, exponents = {}, set[tuple[int, int]]()
    for x in (entry._raw for M in matrices for row in M._rows for entry in row):
        known[id(x)] = {(k, 0): fmpq(c, x.denom()) for k, c in itertools.islice(terms_of(x.numer()), HIGH)}
        exponents.update(known[id(x)])
        terms = math.comb(factors + len(exponents), factors) * len(exponents) // (factors + len(exponents))
        if len(exponents) >= HIGH or (terms**2 > 20 * degree if eliminates else 3 * terms > degree):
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


def _outlier(M: Matrix) -> tuple[int, int] | None:
    """The place of the largest entry, if at most two others come near its size."""
    if M._ncols < 6:
        return None
    sizes = [len(x._raw) * (8 + x._raw.numer().height_bits()) for row in M._rows for x in row]
    largest, *_, fourth = heapq.nlargest(4, sizes)
    return divmod(sizes.index(largest), M._ncols) if largest > 2000 + 30 * fourth else None


def _register_affine(algorithm: Algorithm[[Matrix], T], combined: Callable[[T, T, Element], T]) -> None:
    @algorithm.method(is_rational)
    def without_the_outlier(M: Matrix) -> T | None:
        if (place := _outlier(M)) is None:
            return None
        (i, j), rows, answers = place, [list(row) for row in M._rows], []
        for rows[i][j] in M._ring.zero(), M._ring.one():
            answers.append(algorithm(M._like(rows)))
        return combined(answers[0], answers[1], M[place])


def _between(a: Raw, b: Raw, x: Element) -> Raw:
    return a + (b - a) * x


_register_affine(elimination.determinant, _between)
_register_affine(adjugate, _between)
_register_affine(elimination.characteristic_coefficients, lambda a, b, x: [_between(*pair, x) for pair in zip(a, b)])
_algorithms: list[Algorithm[..., Raw]] = [elimination.determinant, elimination.echelon]
_algorithms += [arithmetic.product, elimination.characteristic_coefficients]
for _algorithm in _algorithms:
    _register(functools.partial(_termwise, eliminates=_algorithm in _algorithms[:2]), _algorithm)
_algorithms += [elimination.rank, hermite, smith, invariant_factors, popov, weak_popov, reduced, left_kernel]
for _algorithm in _algorithms:
    _register(_deflation, _algorithm)
