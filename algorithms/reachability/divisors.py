"""Invariant factors of the Kalman matrix and their product, the gcd of its largest nonzero minors."""

from __future__ import annotations

import math
from typing import Any

from bezout.algorithms.reachability import ranks
from bezout.methods.fast import staircase
from bezout.modules.construction import identity_matrix
from bezout.modules.elimination import echelon
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ


def minors_divisor(K: Matrix, columns: tuple[int, ...]) -> Element:
    """The monic gcd of the largest nonzero minors of K, given columns that are a basis over K(z)."""
    ring: Any = K.base_ring()
    if ranks.is_constant(K) or not columns:
        return ring.one()
    with unheard():
        minor = echelon(K[:, columns], reduced=False).denominator
    if sum(map(any, K.rows())) == sum(map(any, K.columns())) == len(columns):
        minor._assume_nonzero()
        return minor.normalized()
    if len(ranks.terms(minor)) > 1 and len(columns) == K.nrows():
        minor = _with_other_minors(K, minor)
    if len(ranks.terms(minor)) == 1:
        minor._assume_nonzero()
        return ring.gen() ** (sum(pivot.order for pivot in ranks.short_local_pivots(K)) if minor.degree() else 0)
    return math.prod(_factors_dividing(K, minor, len(columns)), start=ring.one())


def _factors_dividing(K: Matrix, multiple: Element, rank: int) -> list[Element]:
    """The invariant factors, given a multiple of them. At full rank, K matters modulo that multiple only."""
    if rank == K.nrows() and multiple.degree() < ranks.degree(K):
        K = K.apply_map(lambda entry: entry % multiple).augment(identity_matrix(K.base_ring(), rank) * multiple)
    return list(K.invariant_factors())


def last_invariant_factor(K: Matrix, multiple: Element) -> Element:
    """That of a matrix with independent rows, given a multiple of it."""
    ring: Any = K.base_ring()
    if len(ranks.terms(multiple)) == 1:
        return ring.gen() ** ranks.short_local_pivots(K)[-1].order
    return _factors_dividing(K, multiple, K.nrows())[-1]


def _with_other_minors(K: Matrix, minor: Element) -> Element:
    """The gcd of a maximal minor and of one more, which most often is 1 already."""
    with unheard():
        found = echelon(K[:, [*range(K.nrows() - 1), K.nrows()]], reduced=False)
    return ranks.gcd(minor, found.denominator) if len(found.pivots) == K.nrows() else minor


def _is_for_staircase(K: Matrix) -> bool:
    return ranks.coefficient_field(K) is QQ and not ranks.is_constant(K)


def kalman_columns(A: Matrix, B: Matrix, K: Matrix) -> tuple[int, ...]:
    """The first independent columns of K = [B, AB, ...] over K(z)."""
    if not _is_for_staircase(K):
        return ranks.independent_columns(K)
    leading = tuple(range(K.nrows()))
    return leading if tuple(ranks.columns_at_a_point(K)) == leading else staircase.first_columns(A, B)


def _nonzero_minor(span: Matrix) -> Element:
    """A maximal minor of independent columns."""
    rows = ranks.columns_at_a_point(span.transpose())
    return span[rows, :].det() if len(rows) == span.ncols() else echelon(span, reduced=False).denominator


def kalman_factors(A: Matrix, B: Matrix, K: Matrix, columns: tuple[int, ...]) -> list[Element]:
    """The nonzero invariant factors of K = [B, AB, ...], given columns that are a basis over K(z)."""
    ring: Any = K.base_ring()
    if _is_for_staircase(K):
        minor = _nonzero_minor(K[:, columns])
        return staircase.local_factors(A, B, minor) if minor.degree() else [ring.one()] * len(columns)
    divisor = minors_divisor(K, columns)
    if divisor.is_one():
        return [divisor] * len(columns)
    rest = divisor._exact(ring.gen() ** ranks.valuation(divisor))
    if not ranks.gcd(rest, rest.derivative()).is_one():
        return _factors_dividing(K, divisor, len(columns))
    # A prime that divides the product once divides the last factor alone.
    orders = [pivot.order for pivot in ranks.short_local_pivots(K)] if rest != divisor else [0] * len(columns)
    *first, last = (ring.gen() ** order for order in orders)
    return [*first, last * rest]


def is_ring_controllable(A: Matrix, B: Matrix, K: Matrix) -> bool:
    """Whether the columns of K = [B, AB, ...] span all of K[z]^n."""
    columns = kalman_columns(A, B, K)
    if len(columns) < A.nrows():
        return False
    if ranks.coefficient_field(K) is QQ:
        return all(factor.is_one() for factor in kalman_factors(A, B, K, columns))
    return minors_divisor(K, columns).is_one()
