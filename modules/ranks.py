"""Ranks and gcds of minors, also of a Krylov matrix [B, AB, ...], for which a method may work on the pair.

A rank rests on one minor, and not on every pivot that led to it. With parameters, that minor alone is assumed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, product
from random import Random

from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import echelon
from bezout.modules.local import local_pivots
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.domains import Polynomials
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.words import assume_not_identically_zero

Places = tuple[int, ...]


def lowered(M: Matrix) -> Matrix:
    """A matrix of constant polynomials as one of constants, where elimination is cheaper. Any other stays as it is."""
    if isinstance(M._ring, Polynomials) and all(x.degree() <= 0 for row in M._rows for x in row):
        return M.apply_map(lambda x: x.coefficient(0), M._ring.base_ring())
    return M


def independent_columns(M: Matrix) -> Places:
    """The columns that are independent of those before them, over the fraction field."""
    columns = [j for j, column in enumerate(M.columns()) if any(column)]
    return tuple(columns[j] for j in pivots(lowered(M[[i for i, row in enumerate(M._rows) if any(row)], columns])))


@Algorithm
def pivots(M: Matrix) -> Places:
    """`independent_columns` without zero rows and columns. The leading square is tried first."""
    with unheard():
        found = echelon(M[:, : M.nrows()], reduced=False)
        if len(found.pivots) < M.nrows() < M.ncols():
            found = echelon(M, reduced=False)
    assume_not_identically_zero(found.denominator)
    return found.pivots


@Algorithm
def minors_divisor(K: Matrix, columns: Places) -> Element:
    """The normalized gcd of the largest nonzero minors, given the `independent_columns`."""
    return math.prod(K.invariant_factors(), start=K._ring.one())


@Algorithm
def krylov_columns(K: Matrix, A: Matrix, B: Matrix) -> Places:
    """The `independent_columns` of K = [B, AB, ...]."""
    return independent_columns(K)


@Algorithm
def krylov_factors(K: Matrix, A: Matrix, B: Matrix, columns: Places) -> list[Element]:
    """The nonzero invariant factors of K = [B, AB, ...], given its `krylov_columns`."""
    return list(K.invariant_factors())


@Algorithm
def krylov_orders(K: Matrix, A: Matrix, B: Matrix) -> list[int]:
    """How often the variable divides each nonzero invariant factor of K = [B, AB, ...]."""
    return [pivot.order for pivot in local_pivots(K)]


def random_matrix(ring: Ring, nrows: int, ncols: int, rng: Random) -> Matrix:
    """Small nonzero integers, for a combination in general position."""
    return Matrix(ring, ([ring(rng.choice((-3, -2, -1, 1, 2, 3))) for _ in range(ncols)] for _ in range(nrows)), ncols)


def scaled_minors(M: Matrix, divisor: Element) -> Iterator[tuple[Places, Places, Element]]:
    """(rows, columns, minor/divisor^(k-1)) for the orders k = 1, 2, …, when a theorem says that these are exact.

    Each order is expanded in the quotients of the one before, so the minors themselves never arise.
    """
    found: dict[tuple[Places, Places], Element] = {}
    for order in range(1, min(M.shape) + 1):
        for rows, columns in product(*(combinations(range(size), order) for size in M.shape)):
            minor = M[rows[0], columns[0]]
            if order > 1:
                parts = (M[i, columns[0]] * found[rows[:k] + rows[k + 1 :], columns[1:]] for k, i in enumerate(rows))
                with unheard():
                    minor = sum((-x if k % 2 else x for k, x in enumerate(parts)), M._ring.zero())._exact(divisor)
            found[rows, columns] = minor
            yield rows, columns, minor
