"""Kernels, images, saturation and linear equations over a Bézout domain."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bezout.modules.abilities import as_polynomial_ring, gcd_of, is_polynomial_ring
from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import null_space, rank, solve_scaled
from bezout.modules.hermite import hermite
from bezout.modules.popov import popov
from bezout.modules.relations import relations
from bezout.rings.domains import BezoutDomain, EuclideanDomain
from bezout.rings.element import Element

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


@Algorithm
def left_kernel(M: Matrix, shifts: tuple[int, ...] | None) -> Matrix:
    """Rows that are a basis of {x : x·M = 0}.

    They are in shifted Popov form over K[s], and in Hermite form over other Euclidean domains.
    """
    ring, size = M._ring._as(BezoutDomain, "a kernel basis"), M.nrows()
    if shifts is not None or is_polynomial_ring(ring):
        as_polynomial_ring(ring, "a shifted kernel basis")
        r = rank(M)
        degrees = sorted((max((x.degree() for x in row if x), default=0) for row in M._rows), reverse=True)
        return relations(M, shifts or (0,) * size, size - r, bound=sum(degrees[:r]))
    basis = null_space(M.transpose()).transpose()
    if basis.nrows() == 1:
        common = gcd_of(ring, basis._rows[0])
        common *= next(filter(None, basis._rows[0]))._exact(common).unit_part()
        return basis._like([[entry._exact(common) for entry in basis._rows[0]]])
    if 0 < basis.nrows() < size and not ring.is_field():
        basis = hermite(M)[1][size - basis.nrows() :, :]
    return hermite(basis)[0] if isinstance(ring, EuclideanDomain) else basis


def right_kernel(M: Matrix, shifts: tuple[int, ...] | None = None) -> Matrix:
    return left_kernel(M.transpose(), shifts).transpose()


def row_basis(M: Matrix) -> tuple[Matrix, Matrix]:
    """(basis, U) with U·M = basis, a basis of the row module: in Popov form over K[s], and else in Hermite form."""
    form, left = popov(M, (0,) * M._ncols) if is_polynomial_ring(M._ring) else hermite(M)
    r = sum(map(any, form._rows))
    return form[:r, :], left[:r, :]


def image(M: Matrix) -> Matrix:
    """Columns that are a basis of the column module. Where no basis is canonical, independent columns are kept."""
    ring = M._ring._as(BezoutDomain, "a basis of the image")
    if not isinstance(ring, EuclideanDomain) and rank(M) == M._ncols:
        return M
    return row_basis(M.transpose())[0].transpose()


def saturation(M: Matrix, shifts: tuple[int, ...] | None = None) -> Matrix:
    """Columns that are a basis of the vectors with a nonzero multiple in the column module.

    That is the kernel of any matrix whose rows span the left kernel of M over the fraction field.
    """
    M._ring._as(BezoutDomain, "saturation")
    annihilator = left_kernel(M, None).transpose() if is_polynomial_ring(M._ring) else null_space(M.transpose())
    return left_kernel(annihilator, shifts).transpose()


@Algorithm
def solve(A: Matrix, B: Matrix) -> Matrix | None:
    """X over the ring of A and B with A·X = B, or None."""
    scaled = solve_scaled(A, B)
    if scaled is None:
        return None
    X = _divided(*scaled)
    if X is not None or rank(A) == A._ncols:
        return X
    A._ring._as(BezoutDomain, "solving equations with dependent columns")
    basis, U = row_basis(A.transpose())
    scaled = solve_scaled(basis.transpose(), B)
    Y = None if scaled is None else _divided(*scaled)
    return None if Y is None else U.transpose() * Y


def _divided(M: Matrix, divisor: Element) -> Matrix | None:
    ring, rows = M._ring, []
    for row in M._rows:
        quotients = [ring.raw_divide(entry._raw, divisor._raw) for entry in row]
        if any(quotient is None for quotient in quotients):
            return None
        rows.append(map(ring.element, quotients))
    return M._like(rows)


@Algorithm
def compressed_rows(M: Matrix) -> Matrix:
    """A basis of the row module, where the rows are many and no multiplier is wanted."""
    return image(M.transpose()).transpose()
