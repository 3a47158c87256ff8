"""Smith forms over QQ[s].

Row and column reduction leave a nonsingular block P. After a suitable constant change of columns, each pivot of the
Hermite form of P divides its row and the next pivot (the Kaltofen-Krishnamoorthy-Saunders idea), and column operations
finish the work. The change is found modulo a prime, and the divisions confirm it.
"""

from __future__ import annotations

import itertools

from flint import fmpq_poly

from bezout.methods.fast import cyclic
from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.kronecker import cleared
from bezout.methods.fast.quotient import Quotient, quotient_by, reduced_quotient
from bezout.methods.fast.reduction import reduce_rows
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element

Parts = tuple[list[Element], Matrix, Matrix]  # the invariant factors, and the left and right multipliers


def _unit_triangular(H: Matrix) -> Matrix | None:
    """T with H = diag(H)·T, if that exists and the diagonal is a chain of divisors."""
    diagonal, rows = H.diagonal(), []
    if not all(map(Element.divides, diagonal, diagonal[1:])):
        return None
    for row, pivot in zip(H._rows, diagonal):
        quotients = [x._raw if pivot.is_one() else H._ring.raw_divide(x._raw, pivot._raw) for x in row]
        if any(x is None for x in quotients):
            return None
        rows.append(quotients)
    return H._like(wrapped(H._ring, rows))


def _inverse(T: Matrix) -> Matrix:
    """The inverse of an upper triangular matrix with ones on its diagonal, by back substitution."""
    rows = [list(row) for row in T._identity(T._ncols)._rows]
    for i, j in sorted(itertools.combinations(range(T._ncols), 2), reverse=True):
        if factor := T._rows[i][j]:
            rows[i] = [x - factor * y if len(y._raw) else x for x, y in zip(rows[i], rows[j])]
    return T._like(rows)


def _of_independent_columns(quotient: Quotient | None, left: Matrix | None, kernel: Matrix) -> Parts | None:
    if quotient is None:
        return None
    H, change = quotient.cyclic_form(), None
    if H is None and (change := quotient.splitting_change()) is not None:
        H = quotient.hermite_form(change)
    if H is None or (T := _unit_triangular(H)) is None:
        return None
    right = _inverse(T)
    if change is not None:
        right = H._like(wrapped(H._ring, [[fmpq_poly([c]) for c in row] for row in change.inv().tolist()])) * right
    return H.diagonal(), quotient.multiplied(H, left, change).stack(kernel), right


def _transposed(parts: Parts | None) -> Parts | None:
    return None if parts is None else (parts[0], parts[2].transpose(), parts[1].transpose())


def _by_adjugate(M: Matrix) -> Parts | None:
    if (found := cyclic.by_adjugate(M)) is None:
        return None
    H, left = found
    return H.diagonal(), left, cyclic.form_with(M, [-row[-1]._raw for row in H._rows[:-1]] + [fmpq_poly([1])])


def _by_reduction(M: Matrix) -> Parts | None:
    if M.nrows() < M._ncols:
        return _transposed(_by_reduction(M.transpose()))
    if quotient := quotient_by(M):
        return _of_independent_columns(quotient, None, M._like([]))
    basis, left, kernel = reduce_rows(M)
    if basis.is_square() or not basis._rows:
        return _of_independent_columns(quotient_by(basis), left, kernel)
    parts = _transposed(_of_independent_columns(*reduced_quotient(basis.transpose())))
    return None if parts is None else (parts[0], (parts[1] * left).stack(kernel), parts[2])


def _balanced(left: Matrix, right: Matrix, rank: int) -> tuple[Matrix, Matrix]:
    """Of row i of ``left`` and column i of ``right``, the one with fewer terms takes the other's denominator."""
    rows, columns = ([[x._raw for x in line] for line in side] for side in (left._rows, right.columns()))
    for i in range(rank):
        shorter, longer = sorted((rows[i], columns[i]), key=lambda line: sum(map(len, line)))
        [numerators], [scale] = cleared([longer])
        if scale != 1:
            longer[:], shorter[:] = map(fmpq_poly, numerators), [x / scale for x in shorter]
    return left._like(wrapped(left._ring, rows)), right._like(zip(*wrapped(left._ring, columns)))


def smith(M: Matrix, *, reduce: bool = True) -> tuple[Matrix, Matrix, Matrix] | None:
    """Without ``reduce``, only the adjugate is tried."""
    if (parts := _by_adjugate(M) or (_by_reduction(M) if reduce else None)) is None:
        return None
    (factors, left, right), zero = parts, M._ring.zero()
    rows = ([factors[i] if i == j < len(factors) else zero for j in range(M._ncols)] for i in range(M.nrows()))
    return M._like(rows), *_balanced(left, right, len(factors))
