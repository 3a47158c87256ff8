"""Matrices over any ring. Each method hands over to an algorithm in a file of its own."""

from __future__ import annotations

from collections.abc import Sequence

from bezout.modules import (
    bases,
    elimination,
    forms,
    frobenius,
    hermite,
    invariants,
    jordan,
    krylov,
    minors,
    similarity,
    smith,
    submodules,
)
from bezout.modules.abilities import is_whole_number, natural_number
from bezout.modules.arithmetic import MatrixArithmetic
from bezout.modules.divisor_methods import DivisorMethods
from bezout.modules.forms import NormalForm
from bezout.modules.invariants import Invariants
from bezout.modules.polynomial_methods import PolynomialMethods
from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.services import by_squaring


class Matrix(PolynomialMethods, DivisorMethods, MatrixArithmetic):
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

    def minpoly(self, variable: str = "s") -> Element:
        """The monic polynomial of least degree that vanishes at the matrix.

        >>> import bezout as bz
        >>> bz.diagonal_matrix(bz.QQ["z"], ["z", "z", 0]).minpoly()
        s^2 - z*s
        """
        self._require_square("the minimal polynomial")
        return krylov.minimal_polynomial(self, variable)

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

    # Similarity

    def frobenius_form(self, *, variable: str | None = None) -> similarity.FrobeniusForm:
        """The similar matrix of companion blocks over the fraction field, that of the minimal polynomial first.

        >>> import bezout as bz
        >>> bz.diagonal_matrix(bz.QQ, [1, 1, 2]).frobenius_form().polynomials
        (s^2 - 3*s + 2, s - 1)
        """
        return similarity.frobenius_form(self, variable)

    def jordan_form(self, base_ring: Ring | None = None, *, eigenvalues: object = None) -> similarity.JordanForm:
        """The similar matrix of Jordan blocks, over the fractions of ``base_ring``, which must hold the eigenvalues.

        ``eigenvalues`` gives them as pairs (eigenvalue, multiplicity), to order them, or if the field cannot factor.

        >>> import bezout as bz
        >>> bz.matrix(bz.QQ, "[0 1; -4 4]").jordan_form().form
        [2  1]
        [0  2]
        """
        return similarity.jordan_form(self, base_ring, eigenvalues)

    def is_frobenius(self) -> bool:
        """Whether the matrix consists of companion blocks whose polynomials are each a multiple of the next."""
        return frobenius.is_frobenius(self)

    def is_jordan(self) -> bool:
        """Whether the matrix consists of Jordan blocks, in any order."""
        return jordan.is_jordan(self)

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

    # Modules

    def column_module(self) -> submodules.Submodule:
        """The submodule of Rⁿ that the columns generate."""
        return submodules.column_module(self)

    def cokernel(self) -> submodules.QuotientModule:
        """Rⁿ modulo the column module."""
        return self._identity(self.nrows()).column_module() / self.column_module()
