"""The Hermite form of a nonsingular matrix over QQ[s] when all its pivots but the last are 1, which is the usual case.

The rows h of A satisfy h·v ≡ 0 modulo det A for each column v of the adjugate. If the last entry of v is invertible,
the solutions of that congruence have the same determinant as A, and so are the module of its rows.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.kronecker import cleared, is_dense, unpack
from bezout.methods.fast.linear import Poly, Scalar, Table
from bezout.modules.matrix import Matrix

DIRECT = 7  # up to this size the adjugate is the quickest way
_POINT = fmpz(1021)
_PACKED_BITS = 3000  # up to this length Python multiplies integers about as fast as FLINT

Row = list[fmpq_poly]


def last_column(last: list[fmpz_poly], above: Callable[[int], list[fmpz_poly]], determinant: fmpz_poly) -> Row | None:
    """The last column of the form, from integer multiples of det A, of the last row of adj A, and of a column above."""
    j = next((j for j, x in enumerate(last) if x.gcd(determinant).degree() == 0), None)
    if j is None:
        return None
    modulus = fmpq_poly(determinant, determinant.leading_coefficient())
    factor = -(fmpq_poly(last[j]) % modulus).xgcd(modulus)[1]
    return [factor * x % modulus for x in above(j)] + [modulus]


def form_with(A: Matrix, column: list[fmpq_poly]) -> Matrix:
    zero, one, element, size = A._ring._zero, A._ring._one, A._ring.element, len(column) - 1
    return A._like([[one if j == i else zero for j in range(size)] + [element(x)] for i, x in enumerate(column)])


def _adjugate(rows: Table) -> tuple[Table, Scalar | Poly]:
    """±(adj A, det A) of a nonsingular matrix, by fraction-free Gauss-Jordan elimination.

    Each step drops the first column and appends a column of the inverse, so the rows keep their length.
    """
    size, previous = len(rows), rows[0][0] ** 0
    order = list(range(size))
    for k in range(size):
        if not rows[k][0]:
            best = next(i for i in range(k, size) if rows[i][0])
            rows[k], rows[best], order[k], order[best] = rows[best], rows[k], order[best], order[k]
        pivot, *lead = rows[k]
        for i, (factor, *rest) in enumerate(rows):
            if i == k:
                rows[i] = [*lead, previous]
            else:
                rows[i] = [(pivot * x - factor * y) // previous for x, y in zip(rest, lead)] + [-factor]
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

    H·adj A is a multiple of det A, so the remainders of its terms cancel, and most entries of the adjugate, being of
    a lower degree, are not needed. Short entries are packed into Python's integers, which cost less than a call.
    """
    if not A.is_square() or A._ncols > DIRECT and is_dense(raw(A)):
        return None
    rows, scales = cleared(raw(A))
    if not _looks_cyclic(rows):
        return None
    width = (sum([max(map(fmpz_poly.height_bits, row)) + sum(map(len, row)).bit_length() for row in rows]) + 9) // 8 * 8
    if is_packed := width * sum([max(map(len, row)) for row in rows]) < _PACKED_BITS:
        point = fmpz(1) << width
        rows = [[int(x(point)) for x in row] for row in rows]
    found = _adjugate(rows)
    entry = (lambda x: unpack(x, width)) if is_packed else fmpz_poly
    (*others, last), determinant = found[0], entry(found[1])
    last, degree = list(map(entry, last)), determinant.degree()
    if (column := last_column(last, lambda j: [entry(row[j]) for row in others], determinant)) is None:
        return None
    content, left = determinant.content(), []
    primitive = determinant // content
    for row, h in zip(others, column):
        numerator, scale = h.numer(), h.denom()
        high = [x.bit_length() >= degree * width if is_packed else len(x) > degree for x in row]
        terms = [numerator * y + entry(x) * scale if needed else numerator * y for x, y, needed in zip(row, last, high)]
        left.append([fmpq_poly(x // primitive, scale * content) for x in terms])
    left.append([fmpq_poly(y, determinant[degree]) for y in last])
    if any(scale != 1 for scale in scales):
        left = [[x * scale for x, scale in zip(row, scales)] for row in left]
    return form_with(A, column), A._like(wrapped(A._ring, left))
