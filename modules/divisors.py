"""Common divisors of two matrices (Loiseau 2001, Theorem 2), and division with remainder.

Everything is written for the right side. The left side is its transpose.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bezout.modules import division
from bezout.modules.kernels import row_basis
from bezout.modules.smith import invariant_factors
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.domains import BezoutDomain, EuclideanDomain, RingWithDegree

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


def labelled(title: str, result: Result, *fields: str) -> str:
    """A title, the matrices in these fields under their names, and the assumptions."""
    lines = [title, *(f"{name} =\n{getattr(result, name)}" for name in fields)]
    return "\n".join(lines + [f"assuming {', '.join(map(str, result.assumptions))}"] * bool(result.assumptions))


@dataclass(frozen=True, repr=False)
class MatrixBezoutIdentity(Result):
    """``X*A + Y*B == gcd`` if ``side`` is "right", and ``A*X + B*Y == gcd`` if it is "left". Unpacks as gcd, X, Y."""

    gcd: Matrix
    X: Matrix
    Y: Matrix
    side: str

    def __iter__(self) -> Iterator[Matrix]:
        return iter((self.gcd, self.X, self.Y))

    def __repr__(self) -> str:
        identity = "X*A + Y*B" if self.side == "right" else "A*X + B*Y"
        return labelled(f"{self.side} gcd = {identity} over {self.gcd._ring}", self, "gcd", "X", "Y")


@dataclass(frozen=True, repr=False)
class MatrixDivision(Result):
    """``A == quotient*B + remainder`` if ``side`` is "right", and ``B*quotient + remainder`` if it is "left"."""

    quotient: Matrix
    remainder: Matrix
    side: str

    def __iter__(self) -> Iterator[Matrix]:
        return iter((self.quotient, self.remainder))

    def __repr__(self) -> str:
        return labelled(f"{self.side} division over {self.quotient._ring}", self, "quotient", "remainder")


def turned(M: Matrix, side: str) -> Matrix:
    return M if side == "right" else M.transpose()


def _pair(A: Matrix, B: Matrix, side: str, purpose: str) -> tuple[Matrix, Matrix]:
    """Both matrices over one ring, turned so that the question is about the right side."""
    A, B = (turned(M, side) for M in A._beside(B))
    if A._ncols != B._ncols:
        lines = "columns" if side == "right" else "rows"
        raise InputError(f"{purpose} needs as many {lines} in both matrices, not {A._ncols} and {B._ncols}")
    return A, B


def _stacked(A: Matrix, B: Matrix, side: str) -> Matrix:
    A, B = _pair(A, B, side, f"a common {side} divisor")
    A._ring._as(BezoutDomain, f"a common {side} divisor")
    return A.stack(B)


def _has_left_inverse(M: Matrix) -> bool:
    factors = invariant_factors(M)
    return len(factors) == M._ncols and all(factor.is_unit() for factor in factors[-1:])


def are_coprime(A: Matrix, B: Matrix, side: str) -> bool:
    return _has_left_inverse(_stacked(A, B, side))


@recorded("greatest common divisor of matrices", "Loiseau 2001, Theorem 2")
def gcd(A: Matrix, B: Matrix, side: str) -> Matrix:
    """A basis of the module that the rows of A and B generate. Coprime matrices need no cofactors to find it."""
    M = _stacked(A, B, side)
    if not isinstance(M._ring, EuclideanDomain) and _has_left_inverse(M):
        return M._identity(M._ncols)
    return turned(row_basis(M)[0], side)


@recorded("Bézout identity of matrices", "Loiseau 2001, Theorem 2")
def xgcd(A: Matrix, B: Matrix, side: str) -> MatrixBezoutIdentity:
    G, U = row_basis(_stacked(A, B, side))
    height = turned(A, side).nrows()
    return MatrixBezoutIdentity(turned(G, side), turned(U[:, :height], side), turned(U[:, height:], side), side)


@recorded("division of matrices", "the division theorem for polynomial matrices")
def quo_rem(A: Matrix, B: Matrix, side: str) -> MatrixDivision:
    A, B = _pair(A, B, side, f"{side} division")
    A._ring._as(RingWithDegree, "division of matrices")
    if (quotient := division.quotient(A, B)) is None:
        cause = "singular" if B.is_square() else "not square"
        lines = "column" if side == "right" else "row"
        raise InputError(f"the divisor is {cause}, and no remainder has lower {lines} degrees than it")
    return MatrixDivision(turned(quotient, side), turned(A - quotient * B, side), side)
