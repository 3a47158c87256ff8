"""The Hermite form of a nonsingular integer matrix A and its multiplier, from two linear systems in place of n.

The rows of A are the solutions of x·y ∈ ZZ for the vectors y with A·y integral, and a few such y usually generate all.
The multiplier H·A⁻¹ is near the part that comes from the last column of H, so rounding that part nearly gives it.
"""

from __future__ import annotations

import math
from random import Random

from flint import fmpz, fmpz_mat, fmpz_poly, nmod_mat

from bezout.methods.fast.linear import PRIME, Table

Columns = dict[int, list[int]]

_TRIES = 4
_SHORT = 2**10  # a pivot up to this is left to the correction
_LARGEST_INDEX = 2**20


def _dual_basis(vectors: list[list[int]], modulus: int) -> dict[int, list[int]]:
    """An echelon basis of these vectors and the multiples of the modulus, each under the place of its last entry.

    Those that are multiples of the modulus are left out.
    """
    basis = {}
    for j in reversed(range(len(vectors[0]))):
        if not any(vector[j] for vector in vectors):
            continue
        pivot, rest = [0] * j + [modulus], []
        for vector in vectors:
            g = math.gcd(pivot[j], vector[j])
            a, b = pivot[j] // g, vector[j] // g
            rest.append([(a * y - b * x) % modulus for x, y in zip(pivot[:j], vector)])
            if a > 1:
                v = pow(b, -1, a)
                u = (1 - v * b) // a
                pivot = [(u * x + v * y) % modulus for x, y in zip(pivot[:j], vector)] + [g]
        basis[j], vectors = pivot, list(filter(any, rest))
    return basis


def _columns(basis: dict[int, list[int]], modulus: int) -> Columns:
    """The columns of H whose pivot is not 1, down to the pivot, from its `_dual_basis`."""
    columns: Columns = {}
    for j, y in sorted(basis.items()):
        sums = [0 if i in columns else x for i, x in enumerate(y[:j])]
        for k, column in columns.items():
            sums[: k + 1] = [total + x * y[k] for total, x in zip(sums, column)]
        columns[j] = [-total % modulus // y[j] for total in sums] + [modulus // y[j]]
    return columns


def _form(A: fmpz_mat, determinant: int) -> Columns | None:
    """``determinant`` is that of A modulo the prime, and only tells when to stop.

    A random system gives most of the dual lattice, and null vectors modulo the primes of its index nearly all the rest.
    """
    n, rng, vectors = A.nrows(), Random(0), list[list[int]]()
    for _ in range(_TRIES):
        solution, denominator = A.solve(fmpz_mat(n, 1, list(rng.randbytes(n)))).numer_denom()
        if not vectors:
            index = determinant * pow(int(denominator), -1, PRIME) % PRIME
            if (index := min(index, PRIME - index)) > _LARGEST_INDEX:
                return None
            modulus = int(denominator) * index
            for p in (int(p) for p, _ in fmpz(index).factor()):
                kernel, count = nmod_mat(A, p).nullspace()
                vectors += [[int(kernel[i, k]) * (modulus // p) for i in range(n)] for k in range(count)]
        if modulus % denominator:
            return None
        vectors.append([int(x) * (modulus // int(denominator)) % modulus for x in solution.entries()])
        basis = _dual_basis(vectors, modulus)
        if math.prod(modulus // y[j] for j, y in basis.items()) == modulus:
            return _columns(basis, modulus)
    return None


def _rounded(A: fmpz_mat, column: list[int]) -> Table:
    """The last column of H times the last row of A⁻¹, in fixed point and with errors below 1."""
    n = A.nrows()
    numerators, denominator = A.transpose().solve(fmpz_mat(n, 1, [0] * (n - 1) + [1])).numer_denom()
    row = numerators.entries()
    bits = 32 + max(x.bit_length() for x in row)
    half, factors = fmpz(1) << bits - 1, [(fmpz(h) << bits) // denominator for h in column]
    return [[(factor * x + half) >> bits for x in row] for factor in factors]


def hermite(n: int, entries: list[fmpz]) -> tuple[Table, Table] | None:
    """(H, U) for a square matrix with short entries, if it is nonsingular and only the last pivot is long.

    U·A - H has small entries by construction. If it vanishes modulo the prime, it is zero.
    """
    if (bound := n << fmpz_poly(entries).height_bits()) > PRIME >> 10:
        return None
    residues = nmod_mat(A := fmpz_mat(n, n, entries), PRIME)
    if not (determinant := int(residues.det())) or (columns := _form(A, determinant)) is None:
        return None
    if any(column[-1] > _SHORT for j, column in columns.items() if j < n - 1):
        return None
    H, error = [[fmpz()] * n for _ in range(n)], nmod_mat(n, n, PRIME)
    for j in range(n):
        for i, x in enumerate(columns[j]) if j in columns else [(j, 1)]:
            H[i][j], error[i, j] = fmpz(x), x % PRIME
    near = fmpz_mat(U := _rounded(A, [row[-1] for row in H]))
    if (error := error - nmod_mat(near, PRIME) * residues) == nmod_mat(n, n, PRIME):
        return H, U
    correction = [x - PRIME if 2 * x > PRIME else x for x in map(int, (error * residues.inv()).entries())]
    is_small = (max(map(abs, correction)) + 1) * bound + _SHORT < PRIME
    return (H, (near + fmpz_mat(n, n, correction)).tolist()) if is_small else None
