"""A matrix of polynomials as a power series: its coefficients, truncations, shifts, reversal and inverse."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from bezout.modules.abilities import is_whole_number, known_term, whole_numbers
from bezout.modules.forms import checked_side
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.showing import shown
from bezout.rings.domains import RingWithDegree
from bezout.rings.element import Element
from bezout.rings.limits import check_memory
from bezout.rings.ring import common_ring

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix

Degrees = int | Sequence[int]


def mapped(M: Matrix, function: Callable[[Element], Element]) -> Matrix:
    """The images of the entries, over the ring that holds them and the image of zero."""
    return _by_lines(M, 0, True, lambda x, _: function(x))


def _by_lines(M: Matrix, d: Degrees, row_wise: bool, function: Callable[[Element, int], Element]) -> Matrix:
    """``function`` of each entry and a degree: one for all, or one for each row or column."""
    count, each = (M.nrows(), "row") if checked_side(row_wise) else (M._ncols, "column")
    degrees = whole_numbers([d] * count if is_whole_number(d) else d, count, "the degrees", each)
    ring = function(M._ring.zero(), 0)._ring
    rows = [[function(x, degrees[i if row_wise else j]) for j, x in enumerate(row)] for i, row in enumerate(M._rows)]
    if others := {x._ring for row in rows for x in row} - {ring}:
        ring = functools.reduce(common_ring, others, ring)
        rows = [list(map(ring, row)) for row in rows]
    return type(M)(ring, rows, M._ncols)._after(M, M)


def coefficient_matrix(M: Matrix, d: Degrees, row_wise: bool, variable: Element | str | None) -> Matrix:
    return _by_lines(M, d, row_wise, lambda x, power: x.coefficient(power, variable))


def truncate(M: Matrix, d: Degrees, row_wise: bool = True) -> Matrix:
    ring, truncated = M._ring, M._ring.zero()._supplied("_truncated", "coefficients")
    return _by_lines(M, d, row_wise, lambda x, k: ring.element(truncated(x._raw, min(max(k, 0), sys.maxsize))))


def shift(M: Matrix, d: Degrees, row_wise: bool = True) -> Matrix:
    ring, shifted = M._ring, M._ring.zero()._supplied("_shifted", "coefficients")
    room = 8 * M.nrows() * M._ncols

    def entry(x: Element, power: int) -> Element:
        if x._is_plainly_zero():
            return x
        check_memory(room * power, "a matrix of this degree")
        return ring.element(shifted(x._raw, max(power, -sys.maxsize)))

    return _by_lines(M, d, row_wise, entry)


def reverse(M: Matrix, degree: Degrees | None, row_wise: bool = True, entry_wise: bool = False) -> Matrix:
    ring, room = M._ring._as(RingWithDegree, "reversal"), 8 * M.nrows() * M._ncols

    def entry(x: Element, power: int) -> Element:
        check_memory(room * power, "a matrix of this degree")
        return ring.element(ring._reversed(x._raw, max(power + 1, 0)))

    ring.zero().coefficients()  # ℰ has a degree, and yet no list of coefficients
    if entry_wise:
        return mapped(M, lambda x: entry(x, x.degree() if x else 0))
    return _by_lines(M, max(M.degree(), 0) if degree is None else degree, row_wise, entry)


@recorded("inverse as a power series", "Newton's iteration")
def inverse_series_trunc(matrix: Matrix, d: int) -> Matrix:
    matrix._require_square("an inverse series")
    if not is_whole_number(d) or d < 1:
        raise InputError(f"the precision must be a positive whole number, not {shown(d)}")
    check_memory(32 * int(d) * matrix._ncols**2, "an inverse series of this precision")
    return inverse_series(matrix, int(d))


def inverse_series(M: Matrix, precision: int) -> Matrix:
    """If M·X = I + s^k·E, then X - s^k·X·E is right to twice as many terms."""
    ring = M._ring._as(RingWithDegree, "an inverse series")
    if precision > 1:
        known = (precision + 1) // 2
        M = truncate(M, precision)
        X = inverse_series(M, known)
        error = truncate(shift(M * X, -known), precision - known)
        return X - shift(truncate(X * error, precision - known), known)
    constant = truncate(M, 1)(0)
    if not (determinant := constant.det()).is_unit():
        raise InputError(f"there is no inverse series over {ring}: the constant term has the determinant {determinant}")
    return constant.inverse().apply_map(lambda c: known_term(ring, c, 0), ring)
