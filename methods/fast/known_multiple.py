"""Invariant factors and row modules over K[z], from a known multiple of the factors: a minor, or the gcd of two.

Euclid's algorithm on the whole matrix swells, and with parameters it assumes each coefficient that it divides by.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from random import Random

from bezout.methods.fast.elimination import is_rational
from bezout.modules import kernels, ranks
from bezout.modules.abilities import is_polynomial_ring
from bezout.modules.construction import identity_matrix
from bezout.modules.elimination import echelon
from bezout.modules.local import local_pivots
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import Places
from bezout.proofs.assumptions import unheard
from bezout.rings.constants.words import polynomial_gcd
from bezout.rings.domains import Polynomials
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.words import terms, valuation, variable_of


def _is_over_a_field(ring: Ring) -> bool:
    return isinstance(ring, Polynomials) and is_polynomial_ring(ring)


def _factors_dividing(K: Matrix, multiple: Element, rank: int) -> list[Element]:
    """At full rank, K matters modulo that multiple only."""
    if rank == K.nrows() and multiple.degree() < K.degree():
        K = K.apply_map(lambda entry: entry % multiple).augment(K._identity(rank) * multiple)
    return list(K.invariant_factors())


def _powers_at_zero(K: Matrix) -> list[Element]:
    """The power of z in each invariant factor."""
    return [variable_of(K._ring) ** pivot.order for pivot in local_pivots(K)]


@ranks.minors_divisor.method(_is_over_a_field)
def _minors_divisor(K: Matrix, columns: Places) -> Element:
    """One minor, or its gcd with a second, is most often a power of z already."""
    one, rank = K._ring.one(), len(columns)
    if K.degree() <= 0:
        return one
    with unheard():
        minor = echelon(K[:, columns], reduced=False).denominator
    if sum(map(any, K.rows())) == sum(map(any, K.columns())) == rank:
        minor._assume_nonzero()
        return minor.normalized()
    if len(terms(minor)) > 1 and rank == K.nrows():
        with unheard():
            second = echelon(K[:, [*range(rank - 1), rank]], reduced=False)
        minor = polynomial_gcd(minor, second.denominator) if len(second.pivots) == rank else minor
    if len(terms(minor)) > 1:
        return math.prod(_factors_dividing(K, minor, rank), start=one)
    minor._assume_nonzero()
    return math.prod(_powers_at_zero(K), start=one) if minor.degree() else one


@ranks.krylov_factors.method(lambda ring: _is_over_a_field(ring) and not is_rational(ring))
def _krylov_factors(K: Matrix, A: Matrix, B: Matrix, columns: Places) -> list[Element]:
    """A prime that divides the product once divides the last factor alone."""
    divisor = ranks.minors_divisor(K, columns)
    ones = [K._ring.one()] * len(columns)
    if divisor.is_one():
        return ones
    rest = divisor._exact(variable_of(K._ring) ** valuation(divisor))
    if not polynomial_gcd(rest, rest.derivative()).is_one():
        return _factors_dividing(K, divisor, len(columns))
    *first, last = ones if rest == divisor else _powers_at_zero(K)
    return [*first, last * rest]


def _triangular(rows: Iterable[Sequence[Element]], n: int, d: Element) -> list[list[Element]]:
    """Hermite's basis of the span of these rows and of d·I. It is kept reduced as the rows come in."""
    H = [list(row) for row in (identity_matrix(d.parent(), n) * d).rows()]

    def cancelled(row: list[Element], j: int) -> list[Element]:
        quotient = row[j] // H[j][j]
        return [(x - quotient * y) % d if y else x for x, y in zip(row, H[j])] if quotient else row

    for given in rows:
        row, changed = [x % d for x in given], 0
        for j in range(n):
            if (row := cancelled(row, j))[j]:
                g, u, v = H[j][j].xgcd(row[j])
                a, b, pairs = H[j][j]._exact(g), row[j]._exact(g), list(zip(H[j], row))
                H[j], row = [(u * x + v * y) % d for x, y in pairs], [(a * y - b * x) % d for x, y in pairs]
                changed = j + 1
        for i in reversed(range(changed)):
            for j in range(i + 1, n):
                if quotient := H[i][j] // H[j][j]:
                    H[i] = [x - quotient * y if y else x for x, y in zip(H[i], H[j])]
    return H


def _prime_by_prime(M: Matrix, d: Element) -> Matrix:
    """A basis of a span that holds d·I. Modulo one prime power of d, the numbers swell far less than modulo d."""
    n, rows = M.ncols(), []
    for prime, exponent in d.factor():
        cofactor = d._exact(power := prime**exponent)
        rows += [[x * cofactor for x in row] for row in _triangular(M.rows(), n, power)]
    return M._like(_triangular(rows, n, d), n)


@kernels.compressed_rows.method(_is_over_a_field)
def _compressed_rows(M: Matrix) -> Matrix | None:
    """At full rank the span holds d·I, with d its last invariant factor. Those rows keep the others small."""
    ring, (count, n), rng = M._ring, M.shape, Random(0)
    if count <= n:
        return None
    multiple = polynomial_gcd(*((ranks.random_matrix(ring, n, count, rng) * M).det() for _ in range(2)))
    if not multiple:
        return None
    if is_rational(ring):
        M = _prime_by_prime(M, multiple)
    else:
        is_power = len(terms(multiple)) == 1
        d = (_powers_at_zero(M.transpose()) if is_power else _factors_dividing(M.transpose(), multiple, n))[-1]
        M = (M._identity(n) * d).stack(M.apply_map(lambda entry: entry % d))
    return kernels.compressed_rows.generic(M)
