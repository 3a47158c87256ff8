"""Fraction-free elimination over any integral domain (Bareiss), and what follows from it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from bezout.modules.dispatch import Algorithm
from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import MissingAbility
from bezout.rings.element import Element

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
    """Gauss-Jordan elimination whose entries are minors of M. Unless ``reduced``, ``rows`` is only triangular."""
    ring = M._ring
    mul, sub, quotient, is_zero = ring.raw_mul, ring.raw_sub, ring._quotient, ring._is_plainly_zero
    zero, previous = ring._zero._raw, ring._one._raw
    rows = [[entry._raw for entry in row] for row in M._rows]
    order: list[int] = list(range(len(rows)))
    pivots: list[int] = []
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
        lead, pivot = rows[r], rows[r][j]
        ring._assume_nonzero(pivot)
        if ring._is_users:
            ring._guard.require_divisor(pivot, lead[-1])
        for i in range(0 if reduced else r, len(rows)):
            if i != r:
                factor = rows[i][j]
                scaled = [x if is_zero(x) else mul(pivot, x) for x in rows[i]]
                if not is_zero(factor):
                    scaled = [x if is_zero(y) else sub(x, mul(factor, y)) for x, y in zip(scaled, lead)]
                rows[i] = [x if is_zero(x) else quotient(x, previous) for x in scaled] if r else scaled
        previous = pivot
        pivots.append(j)
    rank = len(pivots)
    form = M._like(map(ring.element, row) for row in rows[:rank])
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
        return _by_minors(M)
    try:
        with unheard():
            found = echelon(M, reduced=False)
    except MissingAbility:
        ring._require_laws(domain=False)  # zero divisors forbid elimination, and leave the determinant defined
        return characteristic_coefficients(-M)[0]
    return found.denominator * permutation_sign(found.pivot_rows) if len(found.pivots) == size else ring.zero()


def _by_minors(M: Matrix) -> Element:
    """Laplace expansion row by row, keeping each minor under the bit mask of its columns."""
    minors = {0: M._ring.one()}
    for row in M._rows:
        larger: dict[int, Element] = {}
        for j, entry in enumerate(row):
            if not entry._is_plainly_zero():
                for columns, minor in minors.items():
                    if not columns >> j & 1:
                        term = minor * (-entry if (columns >> j).bit_count() % 2 else entry)
                        key = columns | 1 << j
                        larger[key] = larger[key] + term if key in larger else term
        minors = larger
    return next(iter(minors.values()), M._ring.zero())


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
