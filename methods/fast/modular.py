"""Determinants over QQ[s], from their images modulo as many primes as Hadamard's bound asks for.

Unlike Kronecker's substitution, this pays for a long coefficient or a high degree once, and not in every entry.
"""

from __future__ import annotations

import collections
import functools
import itertools
import math
import operator
import re
from collections.abc import Callable

from flint import fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from bezout.methods.fast.companion import Companion, column_degrees, flattened
from bezout.methods.fast.kronecker import from_terms, minor_width, scaled, terms_of
from bezout.methods.fast.linear import Table, transposed

Layers = dict[int, fmpz_mat]  # the nonzero coefficient matrices, by their exponents


def _from_residues(residue: Callable[[int], nmod_poly], bits: int) -> fmpz_poly:
    """The polynomial with these images and with coefficients below 2^(bits - 1) in size (Garner)."""
    total, modulus, p = fmpz_poly(), 1, 2**62 + 1
    while modulus.bit_length() <= bits:
        if fmpz(p := p - 2).is_prime():
            digits = (residue(p) - nmod_poly(total, p)) * pow(modulus, -1, p)
            total += fmpz_poly([c - p if 2 * c > p else c for c in map(int, digits.coeffs())]) * modulus
            modulus *= p
    return total


def _layers(rows: Table) -> tuple[Layers, list[int]] | None:
    """The layers, and the exponents that the determinant can have: sums of one from each row. None if they are many."""
    n, sums = len(rows), 1
    layers: Layers = collections.defaultdict(lambda: fmpz_mat(n, n))
    for i, row in enumerate(rows):
        exponents = set()
        for j, x in enumerate(row):
            for k, c in terms_of(x):
                layers[k][i, j] = c
                exponents.add(k)
        sums = functools.reduce(operator.or_, (sums << k for k in exponents), 0)
        if len(layers) > 2 * n or sums.bit_count() > n**3:
            return None
    return layers, [match.start() for match in re.finditer("1", bin(sums)[::-1])]


def _interpolated(layers: Layers, exponents: list[int], p: int) -> nmod_poly:
    """The coefficients of the determinant at these exponents, from its values at the powers of a point g.

    Those values are the coefficients of the sum of c/(x - g^e) at infinity, of which each c is a residue.
    """
    g = next(g for g in itertools.count(3) if len({pow(g, e, p) for e in exponents}) == len(exponents))
    (top, leading), *others = ((k, nmod_mat(layer, p)) for k, layer in layers.items())
    roots, values, poles = [pow(g, e, p) for e in exponents], [], nmod_poly([1], p)
    for count, root in enumerate(roots):
        x = pow(g, count, p)
        values.append(sum((layer * pow(x, k, p) for k, layer in others), leading * pow(x, top, p)).det())
        poles *= nmod_poly([-root, 1], p)
    numerator, slope = (poles * nmod_poly(values[::-1], p)).right_shift(len(roots)), poles.derivative()
    return nmod_poly([numerator(root) / slope(root) for root in roots], p)


def _of_pencil(rows: Table) -> fmpq_poly | None:
    """det(s·D - A) for a nonsingular diagonal D is a characteristic polynomial."""
    if not all(len(x) == 2 if i == j else len(x) < 2 for i, row in enumerate(rows) for j, x in enumerate(row)):
        return None
    slopes = [-row[i][1] for i, row in enumerate(rows)]
    A = fmpq_mat([[x[0] / slope if x else 0 for x in row] for row, slope in zip(rows, slopes)])
    return A.charpoly() * math.prod(-slope for slope in slopes)


def determinant(rows: Table) -> fmpq_poly | None:
    """None if the degree is so high for the size that elimination on long polynomials or integers is quicker."""
    if (found := _of_pencil(rows)) is not None:
        return found
    (integral, row_scales, column_scales), n = scaled(rows), len(rows)
    sides = ((side, column_degrees(side)) for side in (integral, transposed(integral)))
    integral, degrees = min(sides, key=lambda side: sum(side[1]))
    bits, scale = minor_width(integral), math.prod(row_scales + column_scales)
    if sum(degrees) ** 2 <= n**3:
        W = fmpz_mat(n, sum(degrees) + n, flattened(integral, degrees))
        return fmpq_poly(_from_residues(lambda p: Companion(p, degrees).determinant(nmod_mat(W, p)), bits), scale)
    if (layers := _layers(transposed(integral))) is None:
        return None
    coefficients = _from_residues(functools.partial(_interpolated, *layers), bits).coeffs()
    return fmpq_poly(from_terms(zip(layers[1], coefficients)), scale)
