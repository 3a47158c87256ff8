"""The Popov basis of the relations among the rows of a matrix over K[s], by linear algebra over K.

The multiples s^k·(row i) are taken in the order of (k + shift, i). The first multiple of a row that depends on earlier
ones gives the basis vector with its pivot in column i. Coefficients are quotients of minors, so they do not swell.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from bezout.modules.abilities import EuclideanWithDegree, known_term
from bezout.rings.domains import RingWithDegree
from bezout.rings.ring import Raw

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix

Vector = list[Raw]


def relations(
    M: Matrix, shifts: tuple[int, ...], count: int, bound: int, reduce: Callable[[Vector], Vector] = list
) -> Matrix:
    """The ``count`` basis vectors p, all of degree at most ``bound``, for which ``reduce`` takes p·M to zero."""
    ring = cast(EuclideanWithDegree, M._ring)
    size, width = M.shape
    s = known_term(ring, ring.leading_ring().one(), 1)._raw
    images = [reduce([entry._raw for entry in row]) for row in M._rows]
    monomials = [[entry._raw for entry in row] for row in M._identity(size)._rows]
    waiting = sorted(zip(shifts, range(size)))
    independent: dict[tuple[int, int], Vector] = {}
    found: dict[int, Vector] = {}
    while len(found) < count:
        degree, i = heapq.heappop(waiting)
        rest = _sift(ring, images[i] + monomials[i], width, independent)
        if rest is not None:
            found[i] = rest[width:]
        elif degree - shifts[i] < bound:
            images[i] = reduce([ring.raw_mul(s, x) for x in images[i]])
            monomials[i][i] = ring.raw_mul(s, monomials[i][i])
            heapq.heappush(waiting, (degree + 1, i))
    return M._like((map(ring.element, found[i]) for i in sorted(found)), size)


def _sift(
    ring: RingWithDegree, vector: Vector, width: int, independent: dict[tuple[int, int], Vector]
) -> Vector | None:
    """Cancel leading terms of the first ``width`` entries. Return the vector if they vanish, and else file it."""
    sub, mul, is_zero = ring.raw_sub, ring.raw_mul, ring.raw_is_zero
    while term := max(((ring.raw_degree(x), j) for j, x in enumerate(vector[:width]) if not is_zero(x)), default=None):
        leading = ring.raw_leading_coefficient(vector[term[1]])
        if term not in independent:
            inverse = known_term(ring, 1 / leading, 0)._raw
            independent[term] = [mul(inverse, x) for x in vector]
            return None
        c = known_term(ring, leading, 0)._raw
        vector = [x if is_zero(y) else sub(x, mul(c, y)) for x, y in zip(vector, independent[term])]
    return vector
