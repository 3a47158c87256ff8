"""Products, determinants, ranks and Popov forms with steep shifts over GF(p)[s], from constant matrices."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import cast

from bezout.methods.fast.companion import Companion, column_degrees
from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.linear import FlintMatrix, Poly, Table, leading_columns, transposed
from bezout.methods.fast.reduction import is_steep, reduce_rows
from bezout.methods.fast.scalars import scalars_of
from bezout.modules import arithmetic, elimination
from bezout.modules.arithmetic import MatrixArithmetic
from bezout.modules.matrix import Matrix
from bezout.modules.popov import Shifts, popov
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.standard.flint_polynomials import ModularPolynomials
from bezout.rings.standard.numbers import GF

_LOW = 4  # up to this mean degree the characteristic polynomial is quicker than interpolation


def is_modular(ring: Ring) -> bool:
    return type(ring) is ModularPolynomials


def _field(M: MatrixArithmetic) -> GF:
    return cast(ModularPolynomials, M._ring)._base


def characteristic(M: Matrix) -> int:
    return _field(M).characteristic()


def _companion(M: Matrix, degrees: Sequence[int]) -> Companion:
    field = _field(M)
    return Companion(field._context or int(field._modulus), degrees)


def is_worth_a_companion(degrees: Sequence[int]) -> bool:
    """Its cost is cubic in the degree, where that of elimination on the polynomials is nearly linear."""
    return sum(degrees) ** 2 <= 30 * len(degrees) ** 3


def _layers(M: MatrixArithmetic) -> list[FlintMatrix]:
    entries, matrix = [x._raw for row in M._rows for x in row], scalars_of(M._ring).matrix
    return [matrix(*M.shape, [x[k] for x in entries]) for k in range(max(1, *map(len, entries)))]


def _at(M: Matrix, point: int) -> FlintMatrix:
    return scalars_of(M._ring).matrix(*M.shape, [x._raw(point) for row in M._rows for x in row])


def columns_at_a_point(M: Matrix) -> list[int]:
    """They are independent, and in a large field nearly always the first that are."""
    return leading_columns(*_at(M, 1021).rref())


def _interpolated(M: Matrix, degree: int) -> Poly:
    """The determinant from its values at 0, 1, …, by Newton's formula."""
    total, nodes, layers = M._ring._zero._raw, M._ring._one._raw, _layers(M)[::-1]
    for point in range(degree + 1):
        value = layers[0]
        for layer in layers[1:]:
            value = value * point + layer
        total += nodes * ((value.det() - total(point)) / nodes(point))
        nodes = nodes.left_shift(1) - nodes * point
    return total


@arithmetic.product.method(is_modular)
def _product(a: MatrixArithmetic, b: MatrixArithmetic) -> list[list[Element]] | None:
    """By the products of the matrices of coefficients, if they are few for the size."""
    if min(*a.shape, b._ncols) < 12:
        return None
    entries = [[x._raw for row in M._rows for x in row] for M in (a, b)]
    (p, q), filled = (max(1, *map(len, side)) for side in entries), sum(map(bool, entries[0])) / a.nrows()
    if p * q > 400 or p + q > filled:
        return None
    sums: dict[int, FlintMatrix] = {}
    for (i, A), (j, B) in itertools.product(enumerate(_layers(a)), enumerate(_layers(b))):
        sums[i + j] = sums[i + j] + A * B if i + j in sums else A * B
    rows = zip(*(sums[k].tolist() for k in range(p + q - 1)))
    return wrapped(a._ring, [list(map(cast(ModularPolynomials, a._ring)._make, zip(*lines))) for lines in rows])


@elimination.determinant.method(is_modular)
def _determinant(M: Matrix) -> Element | None:
    if (n := M._ncols) < 6:
        return None
    rows: Table = raw(M)
    rows, degrees = min(((x, column_degrees(x)) for x in (rows, transposed(rows))), key=lambda pair: sum(pair[1]))
    if _LOW * n < sum(degrees) < characteristic(M) and n > 16:
        return M._ring.element(_interpolated(M, sum(degrees)))
    if not is_worth_a_companion(degrees):
        return None
    companion = _companion(M, degrees)
    return M._ring.element(companion.determinant(companion.held(rows)))


@elimination.rank.method(is_modular)
def _rank(M: Matrix) -> int | None:
    """A full rank at a point is a proof. In a small field the first points may all be roots."""
    if min(M.shape) < 4:
        return None
    if any(_at(M, point).rank() == min(M.shape) for point in (1021, 2026)):
        return min(M.shape)
    if M.is_square() and characteristic(M) < 100 and M.det():
        return M._ncols
    return reduce_rows(M, multiplier=False, tails=False).basis.nrows()


@popov.method(is_modular)
def _popov(M: Matrix, shifts: Shifts) -> tuple[Matrix, Matrix] | None:
    """For independent columns and shifts so far apart that row reduction would take many steps."""
    n, ring = M._ncols, M._ring
    if not 6 <= n <= M.nrows() or not is_steep(M, shifts):
        return None
    if not is_worth_a_companion(degrees := column_degrees(rows := raw(M))):
        return None
    companion, kernel = _companion(M, degrees), M[:0, :]
    if M.is_square() and (found := companion.regular(companion.held(rows), min(n // 2, companion.dimension))):
        layers = [companion.ones(n, n, zip(range(n), range(n)))]
    else:
        P, left, kernel = reduce_rows(M)
        if not P.is_square():
            return None
        companion, layers = _companion(M, column_degrees(raw(P))), _layers(left)
        found = companion.held(raw(P)), []
    form, product = companion.popov(*found, shifts, layers)
    zeros = [[ring._zero] * n] * kernel.nrows()
    return M._like(wrapped(ring, form) + zeros), M._like((*wrapped(ring, product), *kernel._rows), M.nrows())
