"""The two kinds of coefficients that the fast normal forms serve: QQ, computed with integers, and GF(p)."""

from __future__ import annotations

import abc
import functools
from collections.abc import Sequence

from flint import fmpq_mat, fmpq_poly, fmpz_mod_mat, fmpz_poly, nmod_mat, nmod_poly

from bezout.methods.fast.kronecker import cleared
from bezout.methods.fast.linear import PRIME, FlintMatrix, Poly, Scalar, Table, solve_by_lifting
from bezout.modules.matrix import Matrix
from bezout.rings.ring import Ring
from bezout.rings.standard.flint_polynomials import ModularPolynomials, RationalPolynomials
from bezout.rings.standard.numbers import GF

Pair = tuple[Poly, Poly]  # a packed row, and the packed multiplier that makes it


class Scalars(abc.ABC):
    """Working values are integers for QQ, and residues for GF(p). Raw values are those of the polynomial ring."""

    @abc.abstractmethod
    def working(self, rows: Table) -> tuple[Table, Sequence[Scalar]]:
        """Multiples of the rows with working coefficients, and the factors."""

    @abc.abstractmethod
    def polynomial(self, coefficients: list[Scalar]) -> Poly:
        """The polynomial with these working coefficients."""

    @abc.abstractmethod
    def quotient(self, polynomial: Poly, divisor: Scalar) -> Poly:
        """A working polynomial over a working scalar, as a raw value."""

    @abc.abstractmethod
    def cancel(self, row: Pair, by: Pair, place: int, offsets: tuple[int, int]) -> Pair:
        """A nonzero multiple of ``row`` minus the multiple of the shifted ``by`` that clears the term at ``place``."""

    @abc.abstractmethod
    def matrix(self, nrows: int, ncols: int, entries: list[Scalar]) -> FlintMatrix:
        """A FLINT matrix over the field."""

    @abc.abstractmethod
    def residues(self, A: FlintMatrix) -> FlintMatrix:
        """A matrix over the field, modulo a prime. ZeroDivisionError if that prime divides a denominator."""

    @abc.abstractmethod
    def solve(self, A: FlintMatrix, B: FlintMatrix) -> tuple[FlintMatrix, Scalar]:
        """The working matrix X and scalar d with A·X = d·B, for a nonsingular A over the field."""


class Rationals(Scalars):
    def working(self, rows: Table) -> tuple[Table, Sequence[Scalar]]:
        return cleared(rows)

    def polynomial(self, coefficients: list[Scalar]) -> Poly:
        return fmpz_poly(coefficients)

    def quotient(self, polynomial: Poly, divisor: Scalar) -> Poly:
        return fmpq_poly(polynomial, divisor)

    def cancel(self, row: Pair, by: Pair, place: int, offsets: tuple[int, int]) -> Pair:
        """Without fractions, and with the content removed, which keeps coefficients about the size of minors."""
        a, b = by[0].leading_coefficient(), row[0][place]
        common = a.gcd(b)
        a, b = a // common, b // common
        values = row[0] * a - (by[0] * b).left_shift(offsets[0])
        multiplier = row[1] * a - (by[1] * b).left_shift(offsets[1])
        content = values.content()
        if content != 1:
            content = content.gcd(multiplier.content())
        return (values // content, multiplier // content) if content > 1 else (values, multiplier)

    def matrix(self, nrows: int, ncols: int, entries: list[Scalar]) -> FlintMatrix:
        return fmpq_mat(nrows, ncols, entries)

    def residues(self, A: FlintMatrix) -> FlintMatrix:
        numerators, denominator = A.numer_denom()
        if denominator % PRIME == 0:
            raise ZeroDivisionError
        return nmod_mat(numerators, PRIME) * pow(int(denominator), -1, PRIME)

    def solve(self, A: FlintMatrix, B: FlintMatrix) -> tuple[FlintMatrix, Scalar]:
        if A.nrows() > 32 and B.ncols() > 3:
            (a, first), (b, second) = A.numer_denom(), B.numer_denom()
            if first == second == 1 and (found := solve_by_lifting(a, b)):
                return found
        return A.solve(B, algorithm="dixon" if A.nrows() > 12 else "fflu").numer_denom()


class Residues(Scalars):
    def __init__(self, ring: ModularPolynomials) -> None:
        self._make, self._modulus, self._context = ring._make, ring._base._modulus, ring._base._context

    def working(self, rows: Table) -> tuple[Table, Sequence[Scalar]]:
        return rows, [1] * len(rows)

    def polynomial(self, coefficients: list[Scalar]) -> Poly:
        return self._make(coefficients)

    def quotient(self, polynomial: Poly, divisor: Scalar) -> Poly:
        return polynomial if divisor == 1 else polynomial * (1 / divisor)

    def cancel(self, row: Pair, by: Pair, place: int, offsets: tuple[int, int]) -> Pair:
        c = row[0][place] / by[0].leading_coefficient()
        return row[0] - (by[0] * c).left_shift(offsets[0]), row[1] - (by[1] * c).left_shift(offsets[1])

    def matrix(self, nrows: int, ncols: int, entries: list[Scalar]) -> FlintMatrix:
        if self._context is None:
            return nmod_mat(nrows, ncols, entries, self._modulus)
        return fmpz_mod_mat(nrows, ncols, entries, self._context)

    def residues(self, A: FlintMatrix) -> FlintMatrix:
        return A

    def solve(self, A: FlintMatrix, B: FlintMatrix) -> tuple[FlintMatrix, Scalar]:
        return A.solve(B), 1


def is_served(ring: Ring) -> bool:
    return type(ring) in (RationalPolynomials, ModularPolynomials)


def scalars_of(ring: Ring) -> Scalars:
    return Residues(ring) if isinstance(ring, ModularPolynomials) else Rationals()


@functools.cache
def _shadow_ring() -> Ring:
    return GF(PRIME)["s"]


def shadow_ring(ring: Ring) -> Ring:
    """GF(p)[s]: where guesses are made for this ring."""
    return _shadow_ring() if type(ring) is RationalPolynomials else ring


def shadow(M: Matrix) -> Matrix:
    """M, up to a constant factor on each row, over `shadow_ring`."""
    ring = shadow_ring(M._ring)
    if ring is M._ring:
        return M
    rows = cleared([[entry._raw for entry in row] for row in M._rows])[0]
    return Matrix(ring, ([ring.element(nmod_poly(x, PRIME)) for x in row] for row in rows), M._ncols)
