"""Determinants over QQ[s], from their images modulo as many primes as Hadamard's bound asks for.

Unlike Kronecker's substitution, this pays for a long coefficient or a high degree once, and not in every entry.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

from flint import fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from bezout.methods.fast.companion import Companion, column_degrees, flattened
from bezout.methods.fast.kronecker import minor_width, scaled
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


def _layers(rows: Table) -> Layers:
    layers: Layers = {}
    for i, row in enumerate(rows):
        for j, x in enumerate(row):
            for k, c in enumerate(x.coeffs()):
                if c:
                    if k not in layers:
                        layers[k] = fmpz_mat(len(rows), len(rows))
                    layers[k][i, j] = c
    return layers


def _interpolated(layers: Layers, degree: int, p: int) -> nmod_poly:
    """The determinant modulo p from its values at 0, 1, …, by Newton's formula."""
    (top, leading), *others = ((k, nmod_mat(layer, p)) for k, layer in layers.items())
    total, nodes = nmod_poly([], p), nmod_poly([1], p)
    for x in range(degree + 1):
        value = sum((layer * pow(x, k, p) for k, layer in others), leading * pow(x, top, p)).det()
        total += nodes * ((value - total(x)) / nodes(x))
        nodes = nodes.left_shift(1) - nodes * x
    return total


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
    if sum(degrees) ** 2 <= n**3:
        W = fmpz_mat(n, sum(degrees) + n, flattened(integral, degrees))

        def residue(p: int) -> nmod_poly:
            return Companion(p, degrees).determinant(nmod_mat(W, p))
    elif sum(degrees) <= n**3 and len(layers := _layers(integral)) <= 2 * n:
        residue = functools.partial(_interpolated, layers, sum(degrees))
    else:
        return None
    return fmpq_poly(_from_residues(residue, minor_width(integral)), math.prod(row_scales + column_scales))
