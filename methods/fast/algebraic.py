"""Matrices over K[s] for a number field K, computed with over QQ[s].

Where the columns of a block share their shift, the blocks of a Popov matrix make a Popov matrix. Since that form is
unique, it is the one that the methods for QQ[s] find.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from bezout.methods.fast.companion import Companion, column_degrees
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.extensions import Extension, coefficients, extension_of, may_be_algebraic
from bezout.modules import arithmetic, elimination
from bezout.modules.approximants import approximant_basis
from bezout.modules.kernels import left_kernel
from bezout.modules.matrix import Matrix
from bezout.modules.popov import Shifts, popov, weak_popov
from bezout.modules.reduction import is_reduced, reduced
from bezout.rings.element import Element

_SMALL = 40  # below so many coefficients the generic algorithms are as quick, and their multipliers are plainer


def field_of(*matrices: Matrix) -> Extension | None:
    """The field of the coefficients, if it is a number field and the matrices are not tiny."""
    entries = [x for M in matrices for row in M._rows for x in row]
    if sum(len(x._raw) for x in entries) < _SMALL:
        return None
    return extension_of(matrices[0]._ring.base_ring(), [c for x in entries for c in coefficients(x)])


def _repeated(numbers: Sequence[int], K: Extension) -> Shifts:
    return tuple(number for number in numbers for _ in range(K.degree))


def _of_blocks(M: Matrix, blocks: Matrix, K: Extension) -> Matrix:
    return K.extended(M._ring, blocks._rows[:: K.degree], blocks._ncols // K.degree)


@elimination.rank.method(may_be_algebraic)
def _rank(M: Matrix) -> int | None:
    return None if (K := field_of(M)) is None else K.restricted(M).rank() // K.degree


@arithmetic.product.method(may_be_algebraic)
def _product(a: Matrix, b: Matrix) -> Sequence[Sequence[Element]] | None:
    if min(*a.shape, b._ncols) < 2 or (K := field_of(a, b)) is None:
        return None
    return K.extended(a._ring, (K.restricted(a, 1) * K.restricted(b))._rows, b._ncols)._rows


@left_kernel.method(may_be_algebraic)
def _left_kernel(M: Matrix, shifts: Shifts | None) -> Matrix | None:
    if (K := field_of(M)) is None:
        return None
    return _of_blocks(M, left_kernel(K.restricted(M), shifts and _repeated(shifts, K)), K)


@approximant_basis.method(may_be_algebraic)
def _approximant_basis(M: Matrix, orders: Shifts, shifts: Shifts) -> Matrix | None:
    if (K := field_of(M)) is None:
        return None
    return _of_blocks(M, approximant_basis(K.restricted(M), _repeated(orders, K), _repeated(shifts, K)), K)


@weak_popov.method(may_be_algebraic)
@popov.method(may_be_algebraic)
def _popov(M: Matrix, shifts: Shifts) -> tuple[Matrix, Matrix] | None:
    """A basis of the kernel completes any rows that give the form to a unimodular matrix."""
    if (K := field_of(M)) is None:
        return None
    blocks = K.restricted(M)
    form, left = popov(blocks, _repeated(shifts, K))
    if (rank := sum(map(any, form._rows))) < form.nrows():
        left = left[:rank, :].stack(left_kernel(blocks, None))
    return _of_blocks(M, form, K), _of_blocks(M, left, K)


@reduced.method(may_be_algebraic)
def _row_reduced(M: Matrix) -> tuple[Matrix, Matrix] | None:
    shifts = (0,) * M._ncols
    return None if field_of(M) is None or is_reduced(M, shifts) else _popov(M, shifts)


def _points(modulus: fmpz_poly, count: int) -> Iterator[tuple[int, list[int]]]:
    """Primes, with points whose values fix a polynomial in θ of ``count`` terms modulo the prime and the modulus.

    Where the modulus splits, its roots do. Such primes may be rare, so the search for each is cut short.
    """
    primes, e = (p for p in range(2**60 - 1, 0, -2) if fmpz(p).is_probable_prime()), modulus.degree()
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
    rows = min(raw(M), raw(M.transpose()), key=lambda rows: sum(column_degrees(rows)))
    e, degrees, zero = K.degree, column_degrees(rows), M._ring.base_ring()._zero._raw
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
    return M._ring.element(M._ring._make(K.values(found.tolist())))
