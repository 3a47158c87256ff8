"""Fractions of ℰ whose denominators have no zero with Re s ≥ 0.

Such a denominator is kept as a list of its factors. So a common multiple needs no gcd, and the closed loop's
determinant comes out in factors that can each be shown stable.
"""

from __future__ import annotations

import functools
import math
import operator
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from bezout.modules.construction import diagonal_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import Undecided
from bezout.rings.constants.words import evident_factors, is_plainly_rational
from bezout.rings.element import Element
from bezout.rings.pseudo.words import has_integrals, is_polynomial, ring_of, tidied
from bezout.rings.ring import Ring
from bezout.rings.routh import has_stable_roots
from bezout.rings.words import known_quotient

Factors = Counter[Element]  # monic elements of ℰ, with their exponents


def factors_of(x: Element) -> Factors:
    """The monic factors of a monic element of ℰ, as far as they are evident."""
    return Counter({x.normalized(): 1} if has_integrals(x) else dict(evident_factors(x)))


def product(ring: Ring, factors: Factors) -> Element:
    return math.prod((f**k for f, k in factors.items()), start=ring.one())


def total_degree(factors: Factors) -> int:
    return sum(f.degree() * k for f, k in factors.items())


def unstable_roots(factors: Factors) -> list[Element]:
    """The zeros of the product with Re s ≥ 0, each as often as it occurs."""
    return [root for f, k in factors.items() for root, order in f.roots(right_of=0) * k for _ in range(order)]


def least_multiple(several: Iterable[Factors]) -> Factors:
    return functools.reduce(operator.or_, several, Counter())


def is_stable(factor: Element) -> bool:
    """Whether a monic element of ℰ has no zero with Re s ≥ 0."""
    if not is_polynomial(factor):
        return not factor.roots(right_of=0)
    verdict = has_stable_roots(ring_of(factor).base_ring()["s"](factor))
    if verdict is None:
        raise Undecided(f"cannot decide whether the roots of {factor} are stable")
    return verdict


@dataclass(frozen=True)
class StableRows:
    """A matrix whose row i is that of ``above``, over ℰ, divided by the product of ``below[i]``."""

    above: Matrix
    below: tuple[Factors, ...]

    @staticmethod
    def whole(M: Matrix) -> StableRows:
        return StableRows(M, tuple(Counter() for _ in M.rows()))

    @staticmethod
    def over(M: Matrix, below: Iterable[Factors]) -> StableRows:
        """From a matrix of fractions, whose rows are known to have no poles but the zeros of these factors."""
        field, below = M.base_ring(), tuple(below)
        ring = ring_of(field.one())
        rows = ([tidied(x * product(field, factors)) for x in row] for row, factors in zip(M.rows(), below))
        return StableRows(Matrix(field, rows, M.ncols()).change_ring(ring), below)

    def fractions(self) -> Matrix:
        field = self.above.base_ring().fraction_field()
        rows = zip(self.above.rows(), (product(field, factors) for factors in self.below))
        return Matrix(field, ([field(x) / d for x in row] for row, d in rows), self.above.ncols())

    def denominator(self) -> Matrix:
        """The diagonal matrix by which ``above`` is divided."""
        ring = self.above.base_ring()
        return diagonal_matrix(ring, [product(ring, factors) for factors in self.below])

    def stack(self, other: StableRows) -> StableRows:
        return StableRows(self.above.stack(other.above), self.below + other.below)

    def __mul__(self, other: StableRows) -> StableRows:
        ring, rows, below = self.above.base_ring(), [], []
        for row, own in zip(self.above.rows(), self.below):
            common = least_multiple(factors for x, factors in zip(row, other.below) if x)
            rows.append([x * product(ring, common - factors) for x, factors in zip(row, other.below)])
            below.append(own + common)
        return StableRows((Matrix(ring, rows, other.above.nrows()) * other.above).apply_map(tidied), tuple(below))

    def cancelled(self) -> StableRows:
        """The same matrix, without the polynomials that divide both a row of rational data and its denominator."""
        rows, below = list(self.above.rows()), tuple(map(Counter, self.below))
        for i, factors in enumerate(below):
            for f in filter(is_polynomial, list(factors)):
                while factors[f] and all(is_plainly_rational(x) and f.divides(x) for x in rows[i]):
                    rows[i] = tuple(known_quotient(x, f) for x in rows[i])
                    factors[f] -= 1
        return StableRows(Matrix(self.above.base_ring(), rows, self.above.ncols()), tuple(+f for f in below))
