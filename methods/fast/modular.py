"""Determinants and echelon forms over QQ[s], from their images modulo as many primes as Hadamard's bound asks for.

Unlike Kronecker's substitution, this pays for a long coefficient or a high degree once, and not in every entry.
"""

from __future__ import annotations

import collections
import contextlib
import functools
import heapq
import itertools
import math
import operator
import re
from collections.abc import Callable
from random import Random

from flint import fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod, nmod_mat, nmod_poly

from bezout.methods.fast.companion import Companion, column_degrees, flattened
from bezout.methods.fast.kronecker import IntegerEchelon, at_a_point, from_terms, minor_width, scaled, terms_of
from bezout.methods.fast.linear import Table, leading_columns, transposed

_PACKED_TIME = 1 / 400  # of an operation on packed entries, for each word to the power 1.4


def _from_residues(residue: Callable[[int], nmod_poly], bits: int) -> fmpz_poly:
    """The polynomial with these images and with coefficients below 2^(bits - 1) in size (Garner).

    A prime at which ``residue`` divides by zero is passed over.
    """
    total, modulus, p = fmpz_poly(), 1, 2**62 + 1
    while modulus.bit_length() <= bits:
        if fmpz(p := p - 2).is_prime():
            with contextlib.suppress(ZeroDivisionError):
                digits = (residue(p) - nmod_poly(total, p)) * pow(modulus, -1, p)
                total += fmpz_poly([c - p if 2 * c > p else c for c in map(int, digits.coeffs())]) * modulus
                modulus *= p
    return total


class _Samples:
    """Maximal minors of an integer matrix that is not tall, from their values.

    ``layers`` are its coefficient matrices. A minor has no other ``exponents`` than sums of one from each row, and of
    one from each of as many columns.
    """

    def __init__(self, rows: Table) -> None:
        n, width = len(rows), len(rows[0])
        self.layers: dict[int, fmpz_mat] = collections.defaultdict(lambda: fmpz_mat(n, width))
        across, down = [set[int]() for _ in rows], [{0} if width > n else set() for _ in rows[0]]
        for (i, row), j in itertools.product(enumerate(rows), range(width)):
            for k, c in terms_of(row[j]):
                self.layers[k][i, j] = c
                across[i].add(k)
                down[j].add(k)
        top, masks = sum(heapq.nlargest(n, column_degrees(rows))), [1, 1]
        for side, lines in enumerate((across, down)):
            for line in lines:
                masks[side] = functools.reduce(operator.or_, (masks[side] << k for k in line), 0)
        self.exponents = [found.start() for found in re.finditer("1", bin(masks[0] & masks[1])[::-1][: top + 1])]

    def _residues(self, values_at: Callable[[nmod_mat], list[nmod]], p: int) -> nmod_poly:
        """The values at g, g², … are the coefficients at infinity of the sum of c·r/(x - r), with r = g^e."""
        g, poles, samples = Random(p).randrange(p), nmod_poly([1], p), []
        (top, leading), *others = ((k, nmod_mat(layer, p)) for k, layer in self.layers.items())
        roots = [pow(g, e, p) for e in self.exponents]
        for count, root in enumerate(roots, 1):
            x = nmod(g, p) ** count
            samples.append(values_at(sum((layer * x**k for k, layer in others), leading * x**top)))
            poles *= nmod_poly([-root, 1], p)
        slope = poles.derivative()
        weights = [1 / (slope(root) * root) for root in roots]
        numerators = ((poles * nmod_poly(list(values), p)).right_shift(len(roots)) for values in zip(*samples[::-1]))
        return nmod_poly([x(root) * weight for x in numerators for root, weight in zip(roots, weights)], p)

    def minors(self, values_at: Callable[[nmod_mat], list[nmod]], count: int, bits: int) -> list[fmpz_poly]:
        """Those that ``values_at`` finds of a constant matrix."""
        size, found = len(self.exponents), _from_residues(functools.partial(self._residues, values_at), bits).coeffs()
        return [from_terms(zip(self.exponents, found[k * size : (k + 1) * size])) for k in range(count)]


def is_pencil(rows: Table) -> bool:
    """Whether a square matrix is D·s - N for a nonsingular diagonal D."""
    return all(len(x) == 2 if i == j else len(x) < 2 for i, row in enumerate(rows) for j, x in enumerate(row))


def _of_pencil(rows: Table) -> fmpq_poly:
    slopes = [-row[i][1] for i, row in enumerate(rows)]
    A = fmpq_mat([[x[0] / slope if x else 0 for x in row] for row, slope in zip(rows, slopes)])
    return A.charpoly() * math.prod(-slope for slope in slopes)


def determinant(rows: Table) -> fmpq_poly | None:
    """None if the degree is so high for the size that elimination on long polynomials or integers is quicker."""
    if is_pencil(rows):
        return _of_pencil(rows)
    (integral, row_scales, column_scales), n = scaled(rows), len(rows)
    sides = ((side, column_degrees(side)) for side in (integral, transposed(integral)))
    integral, degrees = min(sides, key=lambda side: sum(side[1]))
    bits, scale = minor_width(integral), math.prod(row_scales + column_scales)
    if sum(degrees) ** 2 <= n**3:
        W = fmpz_mat(n, sum(degrees) + n, flattened(integral, degrees))
        return fmpq_poly(_from_residues(lambda p: Companion(p, degrees).determinant(nmod_mat(W, p)), bits), scale)
    samples = _Samples(integral)
    if not samples.exponents or len(samples.layers) > 2 * n or len(samples.exponents) > n**3:
        return None
    return fmpq_poly(samples.minors(lambda A: [A.det()], 1, bits)[0], scale)


def echelon(rows: Table, bits: int) -> IntegerEchelon | None:
    """The echelon form of an integer matrix with independent rows, if that promises to beat Kronecker's substitution.

    The pivots are guessed at a point, and were right if the outcome is in echelon form. The times are in microseconds.
    """
    n, width = len(rows), len(rows[0])
    packed_time = n * n * width * (sum(heapq.nlargest(n, column_degrees(rows))) * bits / 64) ** 1.4 * _PACKED_TIME
    if n > width or packed_time < 10_000 or len(pivots := leading_columns(*at_a_point(rows).rref())) < n:
        return None
    samples, free = _Samples(rows), [j for j in range(width) if j not in pivots]
    size, count = len(samples.exponents), 1 + n * len(free)
    point_time = 20 + n * n * width / 300 + len(samples.layers) * (2 + n * width / 200) + count * (2 + size / 250)
    if (bits // 61 + 1) * size * point_time > packed_time:
        return None

    @functools.cache
    def choices(p: int) -> list[nmod_mat]:
        return [nmod_mat(width, len(x), [int(j == k) for j in range(width) for k in x], p) for x in (pivots, free)]

    def values_at(A: nmod_mat) -> list[nmod]:
        square, others = (A * choice for choice in choices(A.modulus()))
        return [minor := square.det(), *((square.solve(others) * minor).entries() if free else ())]

    minor, *entries = samples.minors(values_at, count, bits)
    known = dict(zip(itertools.product(range(n), free), entries)) | dict.fromkeys(enumerate(pivots), minor)
    form = [[known.get((i, j), fmpz_poly()) for j in range(width)] for i in range(n)]
    return None if any(any(row[:j]) for row, j in zip(form, pivots)) else (form, minor, pivots, range(n))
