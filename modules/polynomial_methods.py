"""The methods of `Matrix` for entries that have variables and degrees."""

# The methods of a part take the whole as self.
# mypy: disable-error-code="misc"

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from bezout.modules import bases, congruences, forms, popov, reduction, series, variables
from bezout.modules.forms import NormalForm
from bezout.modules.series import Degrees
from bezout.rings.element import Element

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


class _HiddenFromControl:
    """A method that python-control does not see. It takes whatever has ``__call__`` for a nonlinear system, and must
    find a matrix in ``control.ss(A, B, C, D)``.
    """

    def __init__(self, method: Callable[..., Matrix]) -> None:
        self._method = method
        functools.update_wrapper(self, method)  # type: ignore[arg-type]

    def __get__(self, instance: object, owner: type | None = None) -> Callable[..., Matrix]:
        if sys._getframe(1).f_globals.get("__package__") == "control":
            raise AttributeError("__call__")
        return self._method if instance is None else functools.partial(self._method, instance)


class PolynomialMethods:
    """A part of `Matrix`."""

    __slots__ = ()

    @_HiddenFromControl
    def __call__(self: Matrix, point: object = None, /, **points: object) -> Matrix:
        """The value of each entry at a point, or at points for the variables that are named.

        >>> import bezout as bz
        >>> M = bz.matrix(bz.QQ["z"]["s"], "[s*z s+1]")
        >>> M(2), M(z=3), M(s=2, z=3)
        ([2*z  3], [3*s  s + 1], [6  3])
        """
        return variables.value(self, point, points)

    def derivative(self: Matrix, *variables_and_orders: Element | str | int) -> Matrix:
        """The derivative of each entry. ``M.derivative(2)`` is the second, and ``M.derivative("z")`` is that in z."""
        return variables.derivative(self, variables_and_orders)

    def degree(self: Matrix, variable: Element | str | None = None) -> int:
        """The highest degree of an entry.

        >>> import bezout as bz
        >>> M = bz.matrix(bz.PseudopolynomialRing(delay=1), "[s^2 z; 1 s*z^3]")
        >>> M.degree(), M.degree("z")
        (2, 3)
        """
        return max(entry.degree(variable) for row in ((self._ring.zero(),), *self._rows) for entry in row)

    def polynomial_part(self: Matrix) -> Matrix:
        """The polynomial part of each entry."""
        return series.mapped(self, Element.polynomial_part)

    # Coefficients. A list of degrees has one for each row, or for each column if row_wise is false.

    def coefficient_matrix(
        self: Matrix, d: Degrees, row_wise: bool = True, *, variable: Element | str | None = None
    ) -> Matrix:
        """The coefficients of the power d. A list gives each row (or column) its own power."""
        return series.coefficient_matrix(self, d, row_wise, variable)

    def truncate(self: Matrix, d: Degrees, row_wise: bool = True) -> Matrix:
        """The terms of degree below d; over ℰ, of the Taylor series. A list gives each row (or column) its own d."""
        return series.truncate(self, d, row_wise)

    def shift(self: Matrix, d: Degrees, row_wise: bool = True) -> Matrix:
        """M·s^d without the terms of negative degree. A list gives each row (or column) its own d."""
        return series.shift(self, d, row_wise)

    def reverse(self: Matrix, degree: Degrees | None = None, row_wise: bool = True, entry_wise: bool = False) -> Matrix:
        """s^degree·M(1/s) without the terms of negative degree. A list gives each row (or column) its own degree.

        By default the degree is that of the matrix, and with ``entry_wise`` it is that of each entry.

        >>> import bezout as bz
        >>> M = bz.matrix(bz.QQ["s"], "[s^2+2 s+3]")
        >>> M.reverse(), M.reverse(entry_wise=True)
        ([2*s^2 + 1  3*s^2 + s], [2*s^2 + 1  3*s + 1])
        """
        return series.reverse(self, degree, row_wise, entry_wise)

    def inverse_series_trunc(self: Matrix, d: int) -> Matrix:
        """The inverse modulo s^d, of degree below d. M(0) must be invertible.

        >>> import bezout as bz
        >>> bz.matrix(bz.PseudopolynomialRing(delay=1), "[z]").inverse_series_trunc(3)
        [1/2*s^2 + s + 1]
        """
        return series.inverse_series_trunc(self, d)

    # Degrees and reduction

    def column_degrees(self: Matrix, *, shifts: Sequence[int] | None = None) -> list[int]:
        """The highest degree in each column, after adding ``shifts[i]`` in row i.

        A zero column has the degree of zero (-1 over K[s], -inf over ℰ) plus the least shift.
        """
        return reduction.row_degrees(*self._facing(False, shifts))

    def row_degrees(self: Matrix, *, shifts: Sequence[int] | None = None) -> list[int]:
        """The column degrees of the transpose."""
        return reduction.row_degrees(*self._facing(True, shifts))

    def leading_matrix(self: Matrix, *, row_wise: bool = True, shifts: Sequence[int] | None = None) -> Matrix:
        """The coefficients at the degree of each row, or of each column: constants over K[s], polynomials in z over ℰ.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], "[2*s 1; 3*s 5*s^2]").leading_matrix(row_wise=False)
        [2  0]
        [3  5]
        """
        leading = reduction.leading_matrix(*self._facing(row_wise, shifts))
        return leading if row_wise else leading.transpose()

    def is_reduced(self: Matrix, *, row_wise: bool = True, shifts: Sequence[int] | None = None) -> bool:
        """Whether the nonzero rows (or columns) have a leading matrix of full rank."""
        return reduction.is_reduced(*self._facing(row_wise, shifts))

    def column_reduced_form(self: Matrix, degrees: Sequence[int] | None = None) -> NormalForm:
        """A form whose nonzero columns come first and have a leading matrix of full rank.

        ``degrees`` prescribes their degrees: over ℰ any with the right sum, over K[s] the right ones in any order.

        >>> import bezout as bz
        >>> D = bz.matrix(bz.PseudopolynomialRing(delay=1), "[s^3 0; z s]")
        >>> D.column_reduced_form([2, 2]).form.column_degrees()
        [2, 2]
        """
        return forms.reduced_form(self, False, degrees)

    def row_reduced_form(self: Matrix, degrees: Sequence[int] | None = None) -> NormalForm:
        """`column_reduced_form` for rows."""
        return forms.reduced_form(self, True, degrees)

    # Popov forms over K[s]

    def popov_form(self: Matrix, row_wise: bool = True, shifts: Sequence[int] | None = None) -> NormalForm:
        """The canonical reduced form over K[s], with SageMath's conventions. Zero rows come last.

        A pivot is the rightmost entry of highest shifted degree in its row. Pivots are monic, move right from row to
        row, and have the highest degree in their columns.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], "[s^2 s^3+1; s s^2]").popov_form().form
        [s  0]
        [0  1]
        """
        return forms.popov_form(self, row_wise, shifts)

    def weak_popov_form(self: Matrix, row_wise: bool = True, shifts: Sequence[int] | None = None) -> NormalForm:
        """A form over K[s] whose pivots move right from row to row. Zero rows come last."""
        return forms.weak_popov_form(self, row_wise, shifts)

    def is_popov(self: Matrix, *, row_wise: bool = True, shifts: Sequence[int] | None = None) -> bool:
        """Whether the matrix is in Popov form, with its zero rows (or columns) last."""
        return popov.is_popov(*self._facing(row_wise, shifts))

    def is_weak_popov(self: Matrix, *, row_wise: bool = True, shifts: Sequence[int] | None = None) -> bool:
        """Whether the pivots of the nonzero rows lie in distinct columns, or the same for columns."""
        return popov.is_weak_popov(*self._facing(row_wise, shifts))

    # Minimal bases

    def minimal_basis(self: Matrix, *, shifts: Sequence[int] | None = None) -> Matrix:
        """Forney's minimal basis of the rational column space of a matrix over K[s] or K(s), in column-wise Popov form.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"].fraction_field(), ["1/s", "1/(s + 1)"]).minimal_basis()
        [s + 1]
        [    s]
        """
        return bases.minimal_basis(self, shifts)

    def minimal_indices(self: Matrix) -> list[int]:
        """Forney's indices: the column degrees of a minimal basis, ascending."""
        return sorted(self.minimal_basis().column_degrees())

    def approximant_basis(
        self: Matrix, order: int | Sequence[int], *, row_wise: bool = True, shifts: Sequence[int] | None = None
    ) -> Matrix:
        """The shifted Popov basis of the rows p with p·M = 0 modulo s^order, or of the columns with M·p = 0.

        A list gives each column (or row) of M its own order.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], ["1 + s + s^2/2", -1]).approximant_basis(3)[1, :]
        [-s + 2  s + 2]
        """
        return bases.approximant_basis(self, order, row_wise, shifts)

    def minimal_interpolant_basis(
        self: Matrix,
        points: object,
        shifts: Sequence[int] | None = None,
        row_wise: bool = True,
        normal_form: bool = True,
    ) -> Matrix:
        """A basis of the rows p for which p·M vanishes at the points, or of the columns for which M·p does.

        A list of lists gives each column (or row) of M its own points. Repeated points count with multiplicity.
        Over K[s] the basis is in shifted Popov form, whatever ``normal_form`` says.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], ["s^2", -1]).minimal_interpolant_basis([1, 2], shifts=[5, 0])
        [1        3*s - 2]
        [0  s^2 - 3*s + 2]
        """
        return congruences.interpolant_basis(self, points, shifts, row_wise)

    def minimal_relation_basis(
        self: Matrix,
        mod: Matrix,
        shifts: Sequence[int] | None = None,
        row_wise: bool = True,
        normal_form: bool = True,
        reduced_input: bool = False,
    ) -> Matrix:
        """A basis of the rows p with p·M in the row module of the nonsingular ``mod``, or the same for columns.

        Over K[s] it is in shifted Popov form. SageMath's ``normal_form`` and ``reduced_input`` change nothing.
        """
        return congruences.relation_basis(self, self._given(mod, name="the modulus"), shifts, row_wise)
