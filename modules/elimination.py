"""Fraction-free elimination over any integral domain (Bareiss), and what follows from it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from bezout.modules.dispatch import Algorithm
from bezout.modules.patterns import expansion, lines_of
from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import MissingAbility
from bezout.rings.element import Element
from bezout.rings.ring import Raw

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


class Echelon(NamedTuple):
    """``rows / denominator`` is the row echelon form over the fraction field, without its zero rows.

    ``pivots`` are the first independent columns, and ``pivot_rows`` are independent rows of the original matrix.
    ``denominator`` is the minor on those rows, in that order, and those columns.
    """

    rows: Matrix
    denominator: Element
    pivots: tuple[int, ...]
    pivot_rows: tuple[int, ...]


@Algorithm
def echelon(M: Matrix, reduced: bool = True) -> Echelon:
    """Gauss-Jordan elimination whose entries are minors of M. Unless ``reduced``, ``rows`` is only triangular.

    A step would only rescale a row that has a zero in its column. Such a row waits, and ``scales`` has the pivot of the
    last step that it took part in, so that a sparse matrix costs few operations on rows.
    """
    ring = M._ring
    mul, sub, quotient, is_zero = ring.raw_mul, ring.raw_sub, ring._quotient, ring._is_plainly_zero
    zero, one, previous = ring._zero._raw, ring._one._raw, ring._one._raw
    rows = [[entry._raw for entry in row] for row in M._rows]
    order: list[int] = list(range(len(rows)))
    pivots: list[int] = []
    scales = dict.fromkeys(order, one)

    def combined(i: int, a: Raw, b: Raw, other: list[Raw]) -> list[Raw]:
        row, scale = [x if is_zero(x) else mul(a, x) for x in rows[i]], scales[order[i]]
        if not is_zero(b):
            row = [x if is_zero(y) else sub(x, mul(b, y)) for x, y in zip(row, other)]
        return row if scale is one else [x if is_zero(x) else quotient(x, scale) for x in row]

    def current(i: int) -> list[Raw]:
        return rows[i] if scales[order[i]] is previous else combined(i, previous, zero, [])

    for j in range(M._ncols):
        r = len(pivots)
        candidates = sorted(
            (i for i in range(r, len(rows)) if not is_zero(rows[i][j])), key=lambda i: ring._weight(rows[i][j])
        )
        best = next((i for i in candidates if not ring.raw_is_zero(rows[i][j])), None)
        if best is None:
            for i in candidates:
                rows[i][j] = zero
            continue
        rows[r], rows[best], order[r], order[best] = rows[best], rows[r], order[best], order[r]
        lead = rows[r] = current(r)
        pivot = scales[order[r]] = lead[j]
        ring._assume_nonzero(pivot)
        if ring._is_users:
            ring._guard.require_divisor(pivot, lead[-1])
        for i in range(0 if reduced else r, len(rows)):
            if i != r and not is_zero(rows[i][j]):
                rows[i], scales[order[i]] = combined(i, pivot, rows[i][j], lead), pivot
        previous = pivot
        pivots.append(j)
    rank = len(pivots)
    form = M._like(map(ring.element, current(i) if reduced else rows[i]) for i in range(rank))
    return Echelon(form, ring.element(previous), tuple(pivots), tuple(order[:rank]))


def permutation_sign(order: tuple[int, ...]) -> int:
    return -1 if sum(a > b for i, a in enumerate(order) for b in order[i + 1 :]) % 2 else 1


@Algorithm
def rank(M: Matrix) -> int:
    return len(echelon(M, reduced=False).pivots)


@Algorithm
def determinant(M: Matrix) -> Element:
    """Small determinants, over formulas and users' rings above all, use no division, and so decide nothing."""
    size, ring = M.nrows(), M._ring
    if size <= 3 or size <= 10 and ring._has_costly_zero_test or size <= 8 and ring._is_users:
        return expansion(ring, lines_of(M), range(size))
    try:
        with unheard():
            found = echelon(M, reduced=False)
    except MissingAbility:
        ring._require_laws(domain=False)  # zero divisors forbid elimination, and leave the determinant defined
        return characteristic_coefficients(-M)[0]
    return found.denominator * permutation_sign(found.pivot_rows) if len(found.pivots) == size else ring.zero()


@Algorithm
def characteristic_coefficients(M: Matrix) -> list[Element]:
    """The coefficients of det(xI - M) from the constant up, without division (Berkowitz)."""
    ring = M._ring
    coefficients = [ring.one()]
    for k in range(M.nrows()):
        block, row, column = M[:k, :k], M[k : k + 1, :k], M[:k, k : k + 1]
        toeplitz = [ring.one(), -M[k, k]]
        for _ in range(k):
            toeplitz.append(-(row * column)[0, 0])
            column = block * column
        coefficients = [
            sum((toeplitz[i - j] * c for j, c in enumerate(coefficients) if j <= i), ring.zero()) for i in range(k + 2)
        ]
    return coefficients[::-1]


determinant.needs = characteristic_coefficients.needs = "commute"


@Algorithm
def null_space(M: Matrix) -> Matrix:
    """Columns over the ring that are a basis of the right kernel over the fraction field.

    Column k expresses the k-th column of M that depends on earlier ones in the independent ones, up to a factor.
    """
    rows, denominator, pivots, _ = echelon(M)
    return null_basis(rows, pivots, denominator)


def null_basis(rows: Matrix, pivots: Sequence[int], denominator: Element) -> Matrix:
    """The null space of a reduced echelon form, whose pivots all equal ``denominator``."""
    free = [j for j in range(rows._ncols) if j not in pivots]
    basis = [[denominator if i == j else rows._ring.zero() for j in free] for i in range(rows._ncols)]
    for row, pivot in zip(rows._rows, pivots):
        basis[pivot] = [-row[j] for j in free]
    return rows._like(basis, len(free))


def solve_scaled(A: Matrix, B: Matrix) -> tuple[Matrix, Element] | None:
    """(X, d) over the ring with A·X = d·B and d nonzero, or None. Unknowns that are not needed are zero."""
    size = A._ncols
    rows, denominator, pivots, _ = echelon(A.augment(B))
    if pivots and pivots[-1] >= size:
        return None
    solution = [(rows._ring.zero(),) * B._ncols] * size
    for row, pivot in zip(rows._rows, pivots):
        solution[pivot] = row[size:]
    return rows._like(solution, B._ncols), denominator
