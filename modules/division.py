"""Division of matrices with remainder, on the right: A = Q·B + R, where R has lower column degrees than B."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bezout.modules.abilities import is_polynomial_ring
from bezout.modules.elimination import rank, solve_scaled
from bezout.modules.popov import pivot_columns, popov
from bezout.modules.series import inverse_series, reverse, truncate
from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import InputError
from bezout.rings.element import Element

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


def _polynomial_part(numerators: Matrix, determinant: Element) -> Matrix:
    if not determinant.leading_coefficient().is_unit():
        raise InputError(f"the determinant of the divisor must be monic, and it is {determinant.normalized()}")
    return numerators.apply_map(lambda entry: entry // determinant)


def polynomial_quotient(A: Matrix, B: Matrix) -> Matrix:
    """The polynomial part of A·B⁻¹, for a nonsingular B. If B is column reduced, it is a power series in 1/s."""
    if is_polynomial_ring(B._ring) and not B._ring._parameters() and B.is_reduced(row_wise=False):
        degrees = B.column_degrees()
        excess = max((a - b for a, b in zip(A.column_degrees(), degrees)), default=-1)
        if excess < 0:
            return A * 0
        inverse = inverse_series(reverse(B, degrees, row_wise=False), excess + 1)
        return reverse(truncate(reverse(A, [b + excess for b in degrees], False), excess + 1) * inverse, excess)
    inverse_and_determinant = solve_scaled(B, B._identity(B._ncols))
    assert inverse_and_determinant is not None
    adjugate, determinant = inverse_and_determinant
    return _polynomial_part(A * adjugate, determinant)


def quotient(A: Matrix, B: Matrix) -> Matrix | None:
    """Q, or None if there is none. Where A = X·B has just one solution in fractions, Q is its polynomial part."""
    with unheard():
        is_injective = rank(B) == B.nrows()
    if is_injective and B.is_square():
        return polynomial_quotient(A, B)
    solved = solve_scaled(B.T, A.T) if is_injective or not is_polynomial_ring(B._ring) else None
    return _by_normal_form(A, B) if solved is None else _polynomial_part(solved[0].T, solved[1])


def _by_normal_form(A: Matrix, B: Matrix) -> Matrix | None:
    """Under the shifts that bring each column of B to degree 0, the least remainder has negative degree if any has."""
    if not is_polynomial_ring(B._ring):
        ability = "division with a remainder of lower degree (polynomials over a field)"
        raise B._ring._lacks(ability, "division by a matrix that is singular or not square, and leaves no fraction,")
    degrees = B.column_degrees()
    shifts = tuple(-degree for degree in degrees)
    form, left = popov(B, shifts)
    columns = [j for j in pivot_columns(form, shifts) if j is not None]
    Q = polynomial_quotient(A[:, columns], form[: len(columns), columns]) * left[: len(columns), :]
    is_lower = all(not x or x.degree() < degree for row in (A - Q * B)._rows for x, degree in zip(row, degrees))
    return Q if is_lower else None
