"""Matrices as lists of rows of formulas. On the way to a result their entries lie in K(s)[z], and may have poles."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.rings.formulas.division import common_denominator
from bezout.rings.formulas.formula import ONE, ZERO, Formula
from bezout.rings.formulas.scopes import exact_quotient
from bezout.rings.pseudo.gcd import quotient
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.ring import Ring

Row = list[Formula]
Rows = list[Row]


def rows_of(M: Matrix) -> Rows:
    return [[entry._raw for entry in row] for row in M._rows]


def matrix_of(ring: Ring, rows: Rows, ncols: int) -> Matrix:
    return Matrix(ring, ([ring.element(x.lean()) for x in row] for row in rows), ncols)


def transposed(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows)]


def identity(size: int) -> Rows:
    return [[ONE if i == j else ZERO for j in range(size)] for i in range(size)]


def block(A: Rows, rows: Iterable[int], columns: Sequence[int]) -> Rows:
    return [[A[i][j] for j in columns] for i in rows]


def dot(row: Iterable[Formula], column: Iterable[Formula]) -> Formula:
    return Formula.sum(x * y for x, y in zip(row, column) if x and y)


def combination(weights: Sequence[Formula], rows: Rows) -> Row:
    return [dot(weights, column) for column in zip(*rows)]


def times(A: Rows, B: Rows) -> Rows:
    return [combination(row, B) for row in A]


def added(row: Row, factor: Formula, other: Row) -> Row:
    """row + factor·other."""
    return [x + factor * y if y else x for x, y in zip(row, other)] if factor else row


def cleared(row: Row) -> tuple[Row, Formula]:
    """The row times its common denominator, and that denominator."""
    common = common_denominator(row)
    return (row if common == ONE else [x * common for x in row]), common


def exact(x: Formula, y: Formula) -> Formula:
    """x/y, when y is known to divide x in K(s)[z]."""
    x, y = x.beside(y)
    if x.den.is_one() and y.den.is_one() and (whole := exact_quotient(x.num, y.num)) is not None:
        return x.polynomial(whole)
    return quotient(x, y)


def weight(x: Formula) -> tuple[int, int, int, int]:
    """A key that puts first what is cheapest to compute with."""
    return len(x.symbols()), x.degree(1), len(x.num) + len(x.den), x.degree(0)


def is_rational(rows: Rows) -> bool:
    return not any(x.symbols() for row in rows for x in row)


def adjugate(A: Rows) -> tuple[Rows, Formula]:
    """(X, d) with X/d the inverse of the nonsingular A, and d its determinant up to sign."""
    M = matrix_of(PseudopolynomialRing(), A, len(A))
    solved = solve_scaled(M, M._identity(len(A)))
    assert solved is not None
    return rows_of(solved[0]), solved[1]._raw


class Core(NamedTuple):
    """left·A·right is an identity matrix of ``size`` rows, followed on the diagonal by ``rows``."""

    size: int
    rows: Rows
    left: Rows
    right: Rows


def core(A: Rows, ncols: int) -> Core:
    """Eliminate with entries that are plainly units, for as long as there are any. This creates no constant."""
    A, left, columns, k = [list(row) for row in A], identity(len(A)), identity(ncols), 0
    while (place := _unit_pivot(A, k)) is not None:
        i, j = place
        A[k], A[i], left[k], left[i], columns[k], columns[j] = A[i], A[k], left[i], left[k], columns[j], columns[k]
        for row in A:
            row[k], row[j] = row[j], row[k]
        pivot = A[k][k]
        A[k], left[k] = [x / pivot for x in A[k]], [x / pivot for x in left[k]]
        for i in range(k + 1, len(A)):
            A[i], left[i] = added(A[i], -A[i][k], A[k]), added(left[i], -A[i][k], left[k])
        for j in range(k + 1, ncols):
            columns[j] = added(columns[j], -A[k][j], columns[k])
        k += 1
    return Core(k, [row[k:] for row in A[k:]], left, transposed(columns))


def _unit_pivot(A: Rows, k: int) -> tuple[int, int] | None:
    """The place of a unit past the first k rows and columns that causes the least fill (Markowitz)."""

    def fill(place: tuple[int, int]) -> int:
        row, column = A[place[0]][k:], [row[place[1]] for row in A[k:]]
        return (sum(len(x.num) for x in row) - 1) * (sum(len(x.num) for x in column) - 1)

    places = [(i, j) for i in range(k, len(A)) for j in range(k, len(A[i])) if _is_plain_unit(A[i][j])]
    return min(places, key=fill, default=None)


def _is_plain_unit(x: Formula) -> bool:
    return bool(x) and x.is_constant() and x.is_free() and not x.parameters()
