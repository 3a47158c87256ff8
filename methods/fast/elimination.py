"""Registers the products and eliminations over QQ[s]."""

from __future__ import annotations

import math

from flint import fmpq_poly

from bezout.methods.fast import kronecker, modular
from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.linear import Table
from bezout.modules import arithmetic, elimination
from bezout.modules.arithmetic import MatrixArithmetic
from bezout.modules.elimination import Echelon
from bezout.modules.matrix import Matrix
from bezout.modules.patterns import sparse_lines
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.standard.flint_polynomials import RationalPolynomials


def is_rational(ring: Ring) -> bool:
    return type(ring) is RationalPolynomials


def raw(M: MatrixArithmetic) -> Table:
    return [[entry._raw for entry in row] for row in M._rows]


def _is_thin(M: MatrixArithmetic) -> bool:
    """Whether the generic algorithms, which skip zeros, are the quicker."""
    rows = sparse_lines(M)
    return rows is not None and 5 * sum(map(len, rows)) <= len(rows) * M._ncols


@arithmetic.product.method(is_rational)
def product(a: MatrixArithmetic, b: MatrixArithmetic) -> list[list[Element]] | None:
    if min(*a.shape, b._ncols) < 4 or any(map(_is_thin, (a, b))):
        return None
    return wrapped(a._ring, kronecker.product(raw(a), raw(b)))


@elimination.echelon.method(is_rational)
def echelon(M: Matrix, reduced: bool = True) -> Echelon | None:
    if min(M.shape) < 4 or _is_thin(M):
        return None
    integral, row_scales, column_scales = kronecker.scaled(raw(M))
    heights, width = [max(x.height_bits() for x in row) for row in integral], kronecker.minor_width(integral)
    if max(heights) > 1000 and 2 * max(heights) > sum(heights):
        order = sorted(range(M.nrows()), key=heights.__getitem__)  # long numbers spread only from a pivot's row
        found = elimination.echelon.generic(M[order, :], reduced)
        return found._replace(pivot_rows=tuple(order[i] for i in found.pivot_rows))
    if (fields := modular.echelon(integral, width)) is None and not kronecker.is_dense(integral):
        return None
    form, minor, pivots, pivot_rows = fields or kronecker.echelon(integral, width)
    scale = math.prod(row_scales[i] for i in pivot_rows) * math.prod(column_scales[j] for j in pivots)
    form = [
        [fmpq_poly(x, scale // column_scales[pivot] * c) for x, c in zip(row, column_scales)]
        for row, pivot in zip(form, pivots)
    ]
    return Echelon(
        M._like(wrapped(M._ring, form)), M._ring.element(fmpq_poly(minor, scale)), (*pivots,), (*pivot_rows,)
    )


@elimination.rank.method(is_rational)
def rank(M: Matrix) -> int | None:
    if min(M.shape) < 3:
        return None
    if kronecker.at_a_point(kronecker.cleared(rows := raw(M))[0]).rank() == min(M.shape):
        return min(M.shape)
    is_short = all(x.numer().height_bits() <= 1000 for row in rows for x in row)
    return kronecker.rank(rows) if is_short and kronecker.is_dense(rows) and not _is_thin(M) else None


@elimination.determinant.method(is_rational)
def determinant(M: Matrix) -> Element | None:
    if (size := M._ncols) < 4:
        return None
    is_dense = kronecker.is_dense(rows := raw(M))
    is_light = size <= 8 or size <= 14 and is_dense and all(x.numer().height_bits() < 200 for row in rows for x in row)
    found = None if is_light else modular.determinant(rows)
    if found is None and is_dense:
        found = kronecker.determinant(rows)
    return None if found is None else M._ring.element(found)


@elimination.characteristic_coefficients.method(is_rational)
def characteristic_coefficients(M: Matrix) -> list[Element] | None:
    if not M._rows or not kronecker.is_dense(rows := raw(M)):
        return None
    return wrapped(M._ring, [kronecker.characteristic_coefficients(rows)])[0]
