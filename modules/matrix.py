"""Matrices over any ring. Each method hands over to an algorithm in a file of its own."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence

from bezout.modules import (
    bases,
    divisors,
    elimination,
    forms,
    fractions,
    hermite,
    invariants,
    minors,
    popov,
    reduction,
    smith,
    submodules,
)
from bezout.modules.abilities import is_whole_number, natural_number
from bezout.modules.arithmetic import MatrixArithmetic
from bezout.modules.forms import NormalForm
from bezout.modules.invariants import Invariants
from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.services import by_squaring


class Matrix(MatrixArithmetic):
    """An immutable matrix, made by `bezout.matrix`. ``*`` and ``@`` both multiply.

    >>> import bezout as bz
    >>> M = bz.matrix(bz.QQ["s"], [["s", 1], [0, "s^2"]])
    >>> M.det(), M.rank(), M.is_unimodular()
    (s^3, 2, False)
    """

    __slots__ = ()

    def __pow__(self, exponent: int) -> Matrix:
        self._require_square("a power")
        if not is_whole_number(exponent):
            raise InputError(f"the exponent of a matrix must be an int, not {type(exponent).__name__}")
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent <= 1:
            return self if exponent else self._identity(self._ncols)
        return by_squaring(self, int(exponent), lambda M: (entry for row in M.rows() for entry in row), self._ncols)

    def det(self) -> Element:
        """The determinant."""
        self._require_square("the determinant")
        return elimination.determinant(self)

    def rank(self) -> int:
        """The rank over the fraction field."""
        return elimination.rank(self)

    def is_unimodular(self) -> bool:
        """Whether the matrix has an inverse over its ring."""
        return self.is_square() and self.det().is_unit()

    def charpoly(self, variable: str = "s") -> Element:
        """det(variable·I - M), a polynomial over the ring of the entries."""
        self._require_square("the characteristic polynomial")
        return self._ring[variable](elimination.characteristic_coefficients(self))

    def inverse(self) -> Matrix:
        """The inverse: over the ring if the matrix is unimodular, and over the fraction field otherwise."""
        self._require_square("the inverse")
        solved = elimination.solve_scaled(self, self._identity(self._ncols))
        if solved is None:
            raise InputError("the matrix is singular, and has no inverse")
        return (solved[0] / solved[1])._after(self, self)

    def _facing(self, row_wise: bool, shifts: Sequence[int] | None) -> tuple[Matrix, tuple[int, ...]]:
        """The matrix whose rows are the lines in question, and the checked shifts."""
        return self if row_wise else self.transpose(), forms.shifts_for(self, shifts, row_wise)

    # Minors

    def minors(self, k: int) -> list[Element]:
        """The k×k minors: sets of rows in lexicographic order, and for each the sets of columns.

        >>> import bezout as bz
        >>> bz.matrix(bz.ZZ, "[1 2 3; 4 5 6]").minors(2)
        [-3, -6, -3]
        """
        return minors.listed_minors(self, natural_number(k, "the order of a minor"))

    def compound(self, k: int) -> Matrix:
        """The k-th compound matrix: the k×k minors, with a row for each set of rows."""
        return minors.compound(self, natural_number(k, "the order of a minor"))

    def adjugate(self) -> Matrix:
        """The transposed cofactors, so that ``M * M.adjugate()`` is det M times the identity."""
        self._require_square("the adjugate")
        return minors.adjugate(self)._after(self, self)

    # Hermite and Smith forms

    def hermite_form(self, row_wise: bool = True) -> NormalForm:
        """The row echelon form with normalized pivots and reduced entries above them, or its mirror image for columns.

        >>> import bezout as bz
        >>> bz.matrix(bz.ZZ, "[5 8 12; 0 0 1]").hermite_form().form
        [5  8  0]
        [0  0  1]
        """
        return forms.hermite_form(self, row_wise)

    def smith_form(self) -> NormalForm:
        """The diagonal form in which each entry divides the next, with both multipliers.

        >>> import bezout as bz
        >>> bz.matrix(bz.PseudopolynomialRing(delay=1), [["s - 1", 0], [0, "z"]]).smith_form().form.diagonal()
        [1, s*z - z]
        """
        return forms.smith_form(self)

    def is_hermite(self, *, row_wise: bool = True) -> bool:
        """Whether the matrix is in Hermite form, with its zero rows (or columns) last."""
        return hermite.is_hermite(self._facing(row_wise, None)[0])

    def is_smith(self) -> bool:
        """Whether the matrix is diagonal, with normalized entries that each divide the next."""
        return smith.is_smith(self)

    def invariant_factors(self) -> Invariants[Element]:
        """The nonzero entries of the Smith form, as a list that also has ``assumptions``.

        >>> import bezout as bz
        >>> bz.matrix(bz.ZZ, "[4 0 0; 0 6 0]").invariant_factors()
        [2, 12]
        """
        return invariants.invariant_factors(self)

    def determinantal_divisors(self) -> Invariants[Element]:
        """The normalized gcds of the k×k minors, for k from 1 to the rank."""
        return invariants.determinantal_divisors(self)

    def elementary_divisors(self, *, right_of: object = None, box: object = None) -> Invariants[tuple[Element, int]]:
        """The prime powers in the invariant factors, as (prime, exponent). The ring must be able to factor.

        Over ℰ, ``right_of`` or ``box`` selects those that vanish in a region, as for an element's ``roots``.

        >>> import bezout as bz
        >>> bz.matrix(bz.ZZ, "[4 0 0; 0 6 0]").elementary_divisors()
        [(2, 1), (2, 2), (3, 1)]
        """
        return invariants.elementary_divisors(self, right_of, box)

    # Matrices of polynomials

    def _mapped(self, function: Callable[[Element], Element]) -> Matrix:
        """The images of the entries, over the ring in which the image of zero lies."""
        return self.apply_map(function, function(self._ring.zero()).parent())._after(self, self)

    @property
    def __call__(self) -> Callable[[object], Matrix]:
        """``M(point)`` is the matrix of the entries' values."""
        # python-control takes whatever has __call__ for a nonlinear system, and must see a matrix in control.ss(A, …).
        if sys._getframe(1).f_globals.get("__package__") == "control":
            raise AttributeError("__call__")
        return lambda point: self._mapped(lambda entry: entry(point))

    def degree(self, variable: Element | str | None = None) -> int:
        """The highest degree of an entry.

        >>> import bezout as bz
        >>> M = bz.matrix(bz.PseudopolynomialRing(delay=1), "[s^2 z; 1 s*z^3]")
        >>> M.degree(), M.degree("z")
        (2, 3)
        """
        return max(entry.degree(variable) for row in ((self._ring.zero(),), *self._rows) for entry in row)

    def coefficient_matrix(self, power: int, *, variable: Element | str | None = None) -> Matrix:
        """The coefficient of one power in each entry."""
        return self._mapped(lambda entry: entry.coefficient(power, variable))

    def polynomial_part(self) -> Matrix:
        """The polynomial part of each entry."""
        return self._mapped(Element.polynomial_part)

    # Degrees and reduction

    def column_degrees(self, *, shifts: Sequence[int] | None = None) -> list[int]:
        """The highest degree in each column, after adding ``shifts[i]`` in row i.

        A zero column has the degree of zero (-1 over K[s], -inf over ℰ) plus the least shift.
        """
        return reduction.row_degrees(*self._facing(False, shifts))

    def row_degrees(self, *, shifts: Sequence[int] | None = None) -> list[int]:
        """The column degrees of the transpose."""
        return reduction.row_degrees(*self._facing(True, shifts))

    def leading_matrix(self, *, row_wise: bool = True, shifts: Sequence[int] | None = None) -> Matrix:
        """The coefficients at the degree of each row, or of each column: constants over K[s], polynomials in z over ℰ.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], "[2*s 1; 3*s 5*s^2]").leading_matrix(row_wise=False)
        [2  0]
        [3  5]
        """
        leading = reduction.leading_matrix(*self._facing(row_wise, shifts))
        return leading if row_wise else leading.transpose()

    def is_reduced(self, *, row_wise: bool = True, shifts: Sequence[int] | None = None) -> bool:
        """Whether the nonzero rows (or columns) have a leading matrix of full rank."""
        return reduction.is_reduced(*self._facing(row_wise, shifts))

    def column_reduced_form(self, degrees: Sequence[int] | None = None) -> NormalForm:
        """A form whose nonzero columns come first and have a leading matrix of full rank.

        ``degrees`` prescribes their degrees: over ℰ any with the right sum, over K[s] the right ones in any order.

        >>> import bezout as bz
        >>> D = bz.matrix(bz.PseudopolynomialRing(delay=1), "[s^3 0; z s]")
        >>> D.column_reduced_form([2, 2]).form.column_degrees()
        [2, 2]
        """
        return forms.reduced_form(self, False, degrees)

    def row_reduced_form(self, degrees: Sequence[int] | None = None) -> NormalForm:
        """`column_reduced_form` for rows."""
        return forms.reduced_form(self, True, degrees)

    # Popov forms over K[s]

    def popov_form(self, row_wise: bool = True, shifts: Sequence[int] | None = None) -> NormalForm:
        """The canonical reduced form over K[s], with SageMath's conventions. Zero rows come last.

        A pivot is the rightmost entry of highest shifted degree in its row. Pivots are monic, move right from row to
        row, and have the highest degree in their columns.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], "[s^2 s^3+1; s s^2]").popov_form().form
        [s  0]
        [0  1]
        """
        return forms.popov_form(self, row_wise, shifts)

    def weak_popov_form(self, row_wise: bool = True, shifts: Sequence[int] | None = None) -> NormalForm:
        """A form over K[s] whose pivots move right from row to row. Zero rows come last."""
        return forms.weak_popov_form(self, row_wise, shifts)

    def is_popov(self, *, row_wise: bool = True, shifts: Sequence[int] | None = None) -> bool:
        """Whether the matrix is in Popov form, with its zero rows (or columns) last."""
        return popov.is_popov(*self._facing(row_wise, shifts))

    def is_weak_popov(self, *, row_wise: bool = True, shifts: Sequence[int] | None = None) -> bool:
        """Whether the pivots of the nonzero rows lie in distinct columns, or the same for columns."""
        return popov.is_weak_popov(*self._facing(row_wise, shifts))

    # Bases and equations

    def right_kernel_basis(self, shifts: Sequence[int] | None = None) -> Matrix:
        """Columns that are a basis of {x : M·x = 0}. Over K[s] it is minimal, and in column-wise shifted Popov form.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], "[s^2-1 s+1]").right_kernel_basis()
        [   -1]
        [s - 1]
        """
        return bases.right_kernel_basis(self, shifts)

    def left_kernel_basis(self, shifts: Sequence[int] | None = None) -> Matrix:
        """Rows that are a basis of {x : x·M = 0}. Over K[s] it is minimal, and in shifted Popov form."""
        return bases.left_kernel_basis(self, shifts)

    def image_basis(self) -> Matrix:
        """Columns that are a basis of the module that the columns generate."""
        return bases.image_basis(self)

    def saturation(self) -> Matrix:
        """Columns that are a basis of the vectors with a nonzero multiple in the image.

        >>> import bezout as bz
        >>> bz.matrix(bz.ZZ, [4, 6]).saturation()
        [2]
        [3]
        """
        return bases.saturation(self)

    def minimal_basis(self, *, shifts: Sequence[int] | None = None) -> Matrix:
        """Forney's minimal basis of the rational column space of a matrix over K[s] or K(s), in column-wise Popov form.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"].fraction_field(), ["1/s", "1/(s + 1)"]).minimal_basis()
        [s + 1]
        [    s]
        """
        return bases.minimal_basis(self, shifts)

    def minimal_indices(self) -> list[int]:
        """Forney's indices: the column degrees of a minimal basis, ascending."""
        return sorted(self.minimal_basis().column_degrees())

    def approximant_basis(
        self, order: int | Sequence[int], *, row_wise: bool = True, shifts: Sequence[int] | None = None
    ) -> Matrix:
        """The shifted Popov basis of the rows p with p·M = 0 modulo s^order, or of the columns with M·p = 0.

        A list gives each column (or row) of M its own order.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], ["1 + s + s^2/2", -1]).approximant_basis(3)[1, :]
        [-s + 2  s + 2]
        """
        return bases.approximant_basis(self, order, row_wise, shifts)

    def solve_right(self, B: Matrix) -> Matrix:
        """X over the ring with ``M * X == B``, or an `InputError` that says why there is none.

        >>> import bezout as bz
        >>> A = bz.matrix(bz.ZZ, [[6, 10, 15]])
        >>> A * A.solve_right(bz.matrix(bz.ZZ, [1]))
        [1]
        """
        return bases.solution(self, self._given(B), "right")

    def solve_left(self, B: Matrix) -> Matrix:
        """X over the ring with ``X * M == B``, or an `InputError` that says why there is none."""
        return bases.solution(self, self._given(B), "left")

    def unimodular_completion(self) -> Matrix:
        """A unimodular matrix that starts with the columns of a tall matrix, or with the rows of a wide one.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], ["s", "s^2 + 1"]).unimodular_completion().is_unimodular()
        True
        """
        return bases.unimodular_completion(self)

    def _given(self, other: object, ring: Ring | None = None, name: str = "the second matrix") -> Matrix:
        """A user's second matrix, which may also be a list of rows or text."""
        from bezout.modules.construction import converted

        return other if isinstance(other, Matrix) else converted(ring or self._ring, other, name)

    # Common divisors and division

    def right_gcd(self, B: Matrix) -> Matrix:
        """A greatest common right divisor. Its rows are independent, so it is square if [M; B] has full column rank.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"], "[s^2 0; 0 1]").right_gcd("[s s]")
        [s  0]
        [0  1]
        """
        return divisors.gcd(self, self._given(B), "right")

    def left_gcd(self, B: Matrix) -> Matrix:
        """A greatest common left divisor, with independent columns."""
        return divisors.gcd(self, self._given(B), "left")

    def right_xgcd(self, B: Matrix) -> divisors.MatrixBezoutIdentity:
        """``G, X, Y`` with ``X*M + Y*B == G``, a greatest common right divisor: the identity if they are coprime."""
        return divisors.xgcd(self, self._given(B), "right")

    def left_xgcd(self, B: Matrix) -> divisors.MatrixBezoutIdentity:
        """``G, X, Y`` with ``M*X + B*Y == G``, a greatest common left divisor: the identity if they are coprime."""
        return divisors.xgcd(self, self._given(B), "left")

    def is_right_coprime(self, B: Matrix) -> bool:
        """Whether [M; B] has a left inverse over the ring."""
        return divisors.are_coprime(self, self._given(B), "right")

    def is_left_coprime(self, B: Matrix) -> bool:
        """Whether [M, B] has a right inverse over the ring."""
        return divisors.are_coprime(self, self._given(B), "left")

    def right_quo_rem(self, B: Matrix) -> divisors.MatrixDivision:
        """``Q, R`` with ``M == Q*B + R`` and R·B⁻¹ strictly proper. B is nonsingular; over ℰ its determinant is monic.

        >>> import bezout as bz
        >>> tuple(bz.matrix(bz.QQ["s"], "[s^2 s]").right_quo_rem("[s 1; 0 s]"))
        ([s  0], [0  0])
        """
        return divisors.quo_rem(self, self._given(B), "right")

    def left_quo_rem(self, B: Matrix) -> divisors.MatrixDivision:
        """``Q, R`` with ``M == B*Q + R`` and B⁻¹·R strictly proper."""
        return divisors.quo_rem(self, self._given(B), "left")

    # Matrices of fractions

    def right_coprime_fraction(self) -> fractions.CoprimeFraction:
        """Right coprime N and D over the ring of numerators, with M = N·D⁻¹. Over K[s], D is in column-wise Popov form.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"].fraction_field(), "[1/s 1/s]").right_coprime_fraction().denominator.det()
        s
        """
        return fractions.coprime_fraction(self, "right")

    def left_coprime_fraction(self) -> fractions.CoprimeFraction:
        """Left coprime N and D over the ring of numerators, with M = D⁻¹·N. Over K[s], D is in Popov form."""
        return fractions.coprime_fraction(self, "left")

    def smith_mcmillan_form(self) -> fractions.SmithMcMillanForm:
        """The diagonal form of a matrix of fractions, by multipliers that are unimodular over the ring of numerators.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ["s"].fraction_field(), "[1/s 1; 0 1/s^2]").smith_mcmillan_form().denominators
        (s^2, s)
        """
        return fractions.smith_mcmillan_form(self)

    # Modules

    def column_module(self) -> submodules.Submodule:
        """The submodule of Rⁿ that the columns generate."""
        return submodules.column_module(self)

    def cokernel(self) -> submodules.QuotientModule:
        """Rⁿ modulo the column module."""
        return self._identity(self.nrows()).column_module() / self.column_module()
