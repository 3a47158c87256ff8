"""Determinants over number fields and their polynomials, from their images modulo primes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from bezout.methods.fast.companion import Companion, column_degrees
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.extensions import (
    Extension,
    coefficients,
    field_of,
    field_under,
    from_coefficients,
    may_be_algebraic,
)
from bezout.methods.fast.kronecker import cleared
from bezout.methods.fast.linear import transposed
from bezout.modules import elimination
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element


def _primes() -> Iterator[int]:
    return (p for p in range(2**60 - 1, 0, -2) if fmpz(p).is_prime())


def images(K: Extension, row: Matrix) -> list[nmod_poly]:
    """A multiple of a row over K[s], modulo a prime ideal of degree 1."""
    p, root = next((p, root) for p in _primes() for root, _ in nmod_poly(K.modulus.numer(), p).roots())
    [parts], e = cleared(raw(K.restricted(row, 1)))[0], K.degree
    return [sum(nmod_poly(x, p) * root**k for k, x in enumerate(parts[j : j + e])) for j in range(0, len(parts), e)]


def _points(modulus: fmpz_poly, count: int) -> Iterator[tuple[int, list[int]]]:
    """Primes, with points whose values fix a polynomial in θ of ``count`` terms modulo the prime and the modulus.

    Where the modulus splits, its roots do. Such primes may be rare, so the search for each is cut short.
    """
    primes, e = _primes(), modulus.degree()
    while True:
        for p in itertools.islice(primes, count):
            f, x = nmod_poly(modulus, p), nmod_poly([0, 1], p)
            if x.pow_mod(p, f) == x % f:
                yield p, [int(root) for root, _ in f.roots()]
                break
        else:
            yield p, list(range(max(count, e)))


def _integer_determinant(parts: Sequence[fmpz_mat], degrees: Sequence[int], modulus: fmpz_poly, bound: int) -> fmpz_mat:
    """det Σ θ^k·parts[k], by Chinese remainders, with a row for each power of θ and a column for each of s."""
    n, e, length = len(degrees), len(parts), sum(degrees) + 1
    total, product = fmpz_mat(e, length), 1
    for p, points in _points(modulus, n * (e - 1) + 1):
        companion, residues, values = Companion(p, degrees), [nmod_mat(part, p) for part in parts], []
        for x in points:
            W = residues[-1]
            for part in reversed(residues[:-1]):
                W = W * x + part
            value = companion.determinant(W)
            values.append(value.coeffs() + [0] * (length - len(value)))
        vandermonde = nmod_mat([[pow(x, k, p) for k in range(len(points))] for x in points], p)
        remainders = [nmod_poly([0] * k + [1], p) % nmod_poly(modulus, p) for k in range(len(points))]
        found = nmod_mat([[r[k] for r in remainders] for k in range(e)], p) * vandermonde.solve(nmod_mat(values, p))
        digits = map(int, ((found - nmod_mat(total, p)) * pow(product, -1, p)).entries())
        total += fmpz_mat(e, length, [d - p if 2 * d > p else d for d in digits]) * product
        if (product := product * p) > 2 * bound:
            break
    return total


@elimination.determinant.method(may_be_algebraic)
def _determinant(M: Matrix) -> Element | None:
    """Hadamard's bound on |s| = |θ| = 1 holds for the coefficients before the powers of θ are reduced."""
    if (n := M._ncols) < 4 or (K := field_of(M)) is None:
        return None
    rows = [[tuple(coefficients(x)) for x in row] for row in M._rows]
    rows = min(rows, transposed(rows), key=lambda rows: sum(column_degrees(rows)))
    e, degrees, zero = K.degree, column_degrees(rows), field_under(M._ring)._zero._raw
    ends = list(itertools.pairwise(itertools.accumulate((e * (d + 1) for d in degrees), initial=0)))
    numbers, scale, square = [], fmpz(1), 1
    for row in rows:
        padded = [c for x, d in zip(row, degrees) for c in x + (zero,) * (d + 1 - len(x))]
        numerators, denominator = fmpq_mat(K.coordinates(padded)).numer_denom()
        line = list(map(int, numerators.entries()))
        numbers += line
        scale, square = scale * denominator, square * sum(sum(map(abs, line[a:b])) ** 2 for a, b in ends)
    modulus = K.modulus.numer()
    remainders = [fmpz_poly([0] * k + [1]) % modulus for k in range(n * (e - 1) + 1)]
    bound = (math.isqrt(square) + 1) * max(sum(abs(int(r[k])) for r in remainders) for k in range(e))
    parts = [fmpz_mat(n, len(numbers) // (n * e), numbers[k::e]) for k in range(e)]
    found = _integer_determinant(parts, degrees, modulus, bound).transpose() * fmpq(1, scale)
    return from_coefficients(M._ring, K.values(found.tolist()))


@elimination.characteristic_coefficients.method(lambda ring: may_be_algebraic(ring) and ring.is_field())
def _characteristic_coefficients(M: Matrix) -> list[Element] | None:
    if field_of(M) is None:
        return None
    ring = M._ring["s"]
    rows = ([ring([-x, int(i == j)]) for j, x in enumerate(row)] for i, row in enumerate(M._rows))
    return Matrix(ring, rows, M._ncols).det().coefficients()
