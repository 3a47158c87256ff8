"""Hermite and Smith forms over ZZ, from FLINT's Hermite form."""

from __future__ import annotations

from flint import fmpz_mat

from bezout.methods.fast import lattices
from bezout.methods.fast.constant import to_flint, wrapped
from bezout.methods.fast.linear import Table, pivot_columns, submatrix
from bezout.modules.hermite import hermite
from bezout.modules.matrix import Matrix
from bezout.modules.smith import invariant_factors, smith
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.standard.numbers import ZZ

_LARGE = 32  # below this size, FLINT finds the multiplier sooner


def _is_integers(ring: Ring) -> bool:
    return ring is ZZ


def _matrix(A: fmpz_mat) -> Matrix:
    return Matrix(ZZ, wrapped(ZZ, A.tolist()), A.ncols())


def _triangular(M: Matrix) -> tuple[Table, Table]:
    """The Hermite form and its multiplier."""
    entries = [x._raw for row in M._rows for x in row]
    if M.nrows() == M._ncols >= _LARGE and (found := lattices.hermite(M._ncols, entries)):
        return found
    form, left = fmpz_mat(*M.shape, entries).hnf(transform=True)
    return form.tolist(), left.tolist()


@hermite.method(_is_integers)
def _hermite(M: Matrix) -> tuple[Matrix, Matrix] | None:
    if min(M.shape) < 3:
        return None
    form, left = _triangular(M)
    return M._like(wrapped(ZZ, form)), M._like(wrapped(ZZ, left), M.nrows())


def _unit_pivots(H: fmpz_mat) -> tuple[list[int], list[int], list[int], list[int]]:
    """The rows of a Hermite form whose pivot is 1, the other rows, and likewise the columns."""
    rows = H.tolist()
    units = {i: j for i, j in enumerate(pivot_columns(rows)) if rows[i][j] == 1}
    others = [i for i in range(H.nrows()) if i not in units]
    return list(units), others, list(units.values()), sorted(set(range(H.ncols())) - set(units.values()))


def _after_identity(size: int, block: Matrix) -> fmpz_mat:
    """diag(I, block)."""
    whole = fmpz_mat(size + block.nrows(), size + block._ncols)
    for i in range(size):
        whole[i, i] = 1
    for i, row in enumerate(block._rows):
        for j, entry in enumerate(row):
            whole[size + i, size + j] = entry._raw
    return whole


@smith.method(_is_integers)
def _smith(M: Matrix) -> tuple[Matrix, Matrix, Matrix] | None:
    """A pivot 1 is alone in its column, and clears its row. What remains is small, and is treated by columns."""
    if min(M.shape) < 4:
        return None
    H, U = map(fmpz_mat, _triangular(M))
    unit_rows, rows, unit_columns, columns = _unit_pivots(H)
    clearing = fmpz_mat(M._ncols, M._ncols)
    for k, j in enumerate(unit_columns + columns):
        clearing[j, k] = 1
    for i, pivot in zip(unit_rows, unit_columns):
        for k, j in enumerate(columns, len(unit_columns)):
            clearing[pivot, k] = -H[i, j]
    core = _matrix(submatrix(H, rows, columns).transpose())
    found = smith(core) if unit_rows else smith.generic(core)
    form, right, left = (_after_identity(len(unit_rows), part.transpose()) for part in found)
    return _matrix(form), _matrix(left * submatrix(U, unit_rows + rows, range(M.nrows()))), _matrix(clearing * right)


def _form(A: fmpz_mat) -> fmpz_mat:
    """Without a multiplier FLINT counts on few pivots other than 1, and is many times slower on a sparse matrix."""
    is_sparse = A.nrows() >= _LARGE and 3 * sum(map(bool, A.entries())) < A.nrows() * A.ncols()
    return A.hnf(transform=True)[0] if is_sparse else A.hnf()


@invariant_factors.method(_is_integers)
def _invariant_factors(M: Matrix) -> list[Element] | None:
    """Hermite forms of rows and columns in turn end in a diagonal, which gcds and lcms make a chain."""
    if 0 in M.shape:
        return None
    H = _form(to_flint(M))
    count = 0
    while not H.is_diagonal():
        unit_rows, rows, _, columns = _unit_pivots(H)
        count += len(unit_rows)
        if not rows or not columns:
            return [ZZ.one()] * count
        H = _form(submatrix(H, rows, columns).transpose())
    factors = [H[i, i] for i in range(min(H.nrows(), H.ncols())) if H[i, i]]
    for i in range(len(factors)):
        for j in range(i + 1, len(factors)):
            factors[i], factors[j] = factors[i].gcd(factors[j]), factors[i].lcm(factors[j])
    return [ZZ.one()] * count + wrapped(ZZ, [factors])[0]
