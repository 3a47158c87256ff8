"""Products and elimination over ZZ, QQ and GF(p), by FLINT's matrices."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_mod_mat, nmod_mat

from bezout.methods.fast.linear import PRIME, FlintMatrix, independent_rows, leading_columns, pivot_columns, submatrix
from bezout.modules import arithmetic, elimination, krylov
from bezout.modules.elimination import Echelon
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.ring import Raw, Ring
from bezout.rings.standard.numbers import GF, QQ, ZZ


def is_constant_ring(ring: Ring) -> bool:
    return ring is QQ or ring is ZZ or type(ring) is GF


def to_flint(M: arithmetic.MatrixArithmetic) -> FlintMatrix:
    ring = M._ring
    entries = [entry._raw for row in M._rows for entry in row]
    if ring is QQ or ring is ZZ:
        return (fmpq_mat if ring is QQ else fmpz_mat)(*M.shape, entries)
    assert isinstance(ring, GF)
    if ring._context is None:
        return nmod_mat(*M.shape, entries, ring._modulus)
    return fmpz_mod_mat(*M.shape, entries, ring._context)


def wrapped(ring: Ring, rows: Sequence[Sequence[Raw]]) -> list[list[Element]]:
    """Rows of raw values as rows of elements."""
    element, zero = ring._element_class, ring._zero
    return [[element(ring, raw) if raw else zero for raw in row] for row in rows]


def integer_echelon(A: fmpz_mat) -> tuple[list[list[fmpz]], fmpz, list[int], list[int]]:
    """The fields of `Echelon` for an integer matrix, as raw values."""
    form, denominator, rank = A.rref()
    rows = form.tolist()[:rank]
    pivots = pivot_columns(rows)
    columns = submatrix(A, range(A.nrows()), pivots)
    pivot_rows = independent_rows(columns)
    minor = submatrix(columns, pivot_rows, range(rank)).det()
    if minor != denominator:
        common = minor.gcd(denominator)
        up, down = minor // common, denominator // common
        rows = [[x // down * up for x in row] for row in rows]
    return rows, minor, pivots, pivot_rows


def reduced_form(M: Matrix, A: FlintMatrix) -> tuple[FlintMatrix, int]:
    """The reduced echelon form of M, which A holds, and the rank.

    Over QQ a linear system costs what its solution weighs, which is often far less than the minors do. Its place is
    guessed modulo a prime, and the guess is right if the solution is in echelon form and its rows span those of M.
    """
    if M._ring is not QQ or min(M.shape) <= 12:
        return A.rref()
    residues = nmod_mat(A.numer_denom()[0], PRIME)
    pivots, rows = leading_columns(*residues.rref()), leading_columns(*residues.transpose().rref())
    if pivots:
        form = to_flint(M[rows, pivots]).solve(to_flint(M[rows, :]), algorithm="dixon")
        is_echelon = not any(form[i, j] for i, pivot in enumerate(pivots) for j in range(pivot))
        if is_echelon and (len(rows) == M.nrows() or to_flint(M[:, pivots]) * form == A):
            return form, len(pivots)
    return A.rref()


@arithmetic.product.method(is_constant_ring)
def product(a: arithmetic.MatrixArithmetic, b: arithmetic.MatrixArithmetic) -> list[list[Element]] | None:
    if not (a._rows and b._rows and b._ncols):
        return None
    return wrapped(a._ring, (to_flint(a) * to_flint(b)).tolist())


@elimination.echelon.method(is_constant_ring)
def echelon(M: Matrix, reduced: bool = True) -> Echelon | None:
    if min(M.shape) < 3:
        return None
    ring, A = M._ring, to_flint(M)
    if ring is ZZ:
        rows, minor, pivots, pivot_rows = integer_echelon(A)
    else:
        form, rank = reduced_form(M, A)
        if rank == 0:
            return None
        pivots = leading_columns(form, rank)
        columns = to_flint(M[:, pivots])
        if ring is QQ:
            pivot_rows = independent_rows(columns.numer_denom()[0])
        else:
            pivot_rows = leading_columns(*columns.transpose().rref())
        minor = to_flint(M[pivot_rows, pivots]).det()
        rows = (form * minor).tolist()[:rank]
    return Echelon(M._like(wrapped(ring, rows)), ring.element(minor), tuple(pivots), tuple(pivot_rows))


@elimination.rank.method(is_constant_ring)
def rank(M: Matrix) -> int | None:
    """A full rank modulo a prime is a proof, and the usual case."""
    if 0 in M.shape:
        return None
    A = to_flint(M)
    if M._ring is QQ or M._ring is ZZ:
        if nmod_mat(A.numer_denom()[0] if M._ring is QQ else A, PRIME).rank() == min(M.shape):
            return min(M.shape)
        return int(reduced_form(M, A)[1] if M._ring is QQ else A.rank())
    return int(A.rank())


@elimination.determinant.method(is_constant_ring)
def determinant(M: Matrix) -> Element | None:
    return M._ring.element(to_flint(M).det()) if M._rows else None


@elimination.characteristic_coefficients.method(is_constant_ring)
def characteristic_coefficients(M: Matrix) -> list[Element] | None:
    return wrapped(M._ring, [to_flint(M).charpoly().coeffs()])[0] if M._rows else None


@krylov.krylov.method(is_constant_ring)
def krylov_matrix(A: Matrix, v: Matrix, count: int) -> Matrix:
    action, columns = to_flint(A), [to_flint(v)]
    while len(columns) < count:
        columns.append(action * columns[-1])
    return A._like(zip(*wrapped(A._ring, [column.entries() for column in columns])), count)


@krylov.minimal_polynomial.method(is_constant_ring)
def minimal_polynomial(A: Matrix, variable: str) -> Element | None:
    return A._ring[variable](wrapped(A._ring, [to_flint(A).minpoly().coeffs()])[0]) if A else None
