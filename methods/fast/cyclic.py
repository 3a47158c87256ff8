"""The Hermite form of a nonsingular matrix over QQ[s] when all its pivots but the last are 1, which is the usual case.

The rows h of A satisfy h·v ≡ 0 modulo det A for each column v of the adjugate. If the last entry of v is invertible,
the solutions of that congruence have the same determinant as A, and so are the module of its rows.
"""

from __future__ import annotations

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.kronecker import cleared, is_dense
from bezout.methods.fast.linear import Table
from bezout.modules.matrix import Matrix

DIRECT = 7  # up to this size the adjugate is the quickest way
_POINT = fmpz(1021)


def last_column(adjugate: Table, determinant: fmpz_poly) -> list[fmpq_poly] | None:
    """The last column of the form, from integer multiples of adj A and det A."""
    j = next((j for j, x in enumerate(adjugate[-1]) if x.gcd(determinant).degree() == 0), None)
    if j is None:
        return None
    modulus = fmpq_poly(determinant, determinant.leading_coefficient())
    factor = -(fmpq_poly(adjugate[-1][j]) % modulus).xgcd(modulus)[1]
    return [factor * row[j] % modulus for row in adjugate[:-1]] + [modulus]


def form_with(A: Matrix, column: list[fmpq_poly]) -> Matrix:
    zero, one, element, size = A._ring._zero, A._ring._one, A._ring.element, len(column) - 1
    return A._like([[one if j == i else zero for j in range(size)] + [element(x)] for i, x in enumerate(column)])


def _adjugate(rows: Table) -> tuple[Table, fmpz_poly]:
    """±(adj A, det A) of a nonsingular matrix, by fraction-free Gauss-Jordan elimination.

    Each step drops the first column and appends a column of the inverse, so the rows keep their length.
    """
    size, previous = len(rows), fmpz_poly([1])
    order = list(range(size))
    for k in range(size):
        if not rows[k][0]:
            best = next(i for i in range(k, size) if rows[i][0])
            rows[k], rows[best], order[k], order[best] = rows[best], rows[k], order[best], order[k]
        pivot, *lead = rows[k]
        for i, (factor, *rest) in enumerate(rows):
            if i == k:
                rows[i] = [*lead, previous]
            elif k:
                rows[i] = [(pivot * x - factor * y) // previous for x, y in zip(rest, lead)] + [-factor]
            else:
                rows[i] = [pivot * x - factor * y for x, y in zip(rest, lead)] + [-factor]
        previous = pivot
    columns = sorted(range(size), key=order.__getitem__)
    return [[row[j] for j in columns] for row in rows], previous


def _looks_cyclic(rows: Table) -> bool:
    """True proves the matrix nonsingular. A common factor of the adjugate shows in its values at a point.

    That test is only worth its cost for the smallest matrices, where a failed attempt is much of the whole time.
    """
    values = fmpz_mat([[x(_POINT) for x in row] for row in rows])
    determinant = abs(values.det())
    if not determinant or determinant.bit_length() > 256:
        return bool(determinant)
    H = values.hnf()
    return bool(2 * determinant < _POINT * H[len(rows) - 1, len(rows) - 1])


def by_adjugate(A: Matrix) -> tuple[Matrix, Matrix] | None:
    """(H, H·A⁻¹) with few calls, if A is square and small, or has a few entries of high degree.

    H·adj A is a multiple of det A, so the remainders of its terms cancel.
    """
    if not A.is_square() or A._ncols > DIRECT and is_dense(raw(A)):
        return None
    rows, scales = cleared(raw(A))
    if not _looks_cyclic(rows):
        return None
    found = _adjugate(rows)
    if (column := last_column(*found)) is None:
        return None
    (*others, last), determinant, degree = found[0], fmpq_poly(found[1]), found[1].degree()
    last = [fmpq_poly(y) for y in last]
    left = [
        [(h * y if len(x) <= degree else h * y + x) // determinant for x, y in zip(row, last)]
        for row, h in zip(others, column)
    ]
    left.append([y / determinant[degree] for y in last])
    if any(scale != 1 for scale in scales):
        left = [[x * scale for x, scale in zip(row, scales)] for row in left]
    return form_with(A, column), A._like(wrapped(A._ring, left))
