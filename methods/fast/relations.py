"""Popov bases of relations by one linear system: kernels, approximants, and the rows of a nonsingular matrix.

A relation is a row p whose monomials s^k·e_i have images that add up to zero. Its basis is known once the *staircase*
is: the monomials that are no multiple of a pivot. The staircase is found modulo a prime, where its images are
independent, so they are independent over QQ too. If each pivot's image is exactly a combination of those of earlier
monomials, the guess was right. Otherwise another method does the work.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence

from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.linear import FlintMatrix, Scalar, leading_columns
from bezout.methods.fast.reduction import is_steep, pivots, reduce_rows, row_degrees
from bezout.methods.fast.scalars import scalars_of, shadow
from bezout.modules.matrix import Matrix
from bezout.rings.ring import Ring

Monomial = tuple[int, int]  # (i, k) stands for s^k·e_i
Images = Callable[[int, int], list[Scalar]]

_MAX_UNKNOWNS = 2500  # a system is stored densely


def _stacked(ring: Ring, image: Images, monomials: Sequence[Monomial], width: int) -> FlintMatrix:
    entries = list(itertools.chain.from_iterable(image(i, k) for i, k in monomials))
    return scalars_of(ring).matrix(len(monomials), width, entries)


def staircase(ring: Ring, image: Images, width: int, shifts: Sequence[int]) -> list[int]:
    """For each i, the least k for which the image of s^k·e_i depends on earlier ones. The ring is GF(p)[s]."""
    limits = [width // len(shifts) + 1] * len(shifts)
    while True:
        monomials = [(i, k) for i, limit in enumerate(limits) for k in range(limit + 1)]
        monomials.sort(key=lambda monomial: (monomial[1] + shifts[monomial[0]], monomial[0]))
        independent = {
            monomials[j] for j in leading_columns(*_stacked(ring, image, monomials, width).transpose().rref())
        }
        degrees = [next(k for k in itertools.count() if (i, k) not in independent) for i in range(len(shifts))]
        if all(degree <= limit for degree, limit in zip(degrees, limits)):
            return degrees
        limits = [degree if degree <= limit else min(2 * degree, width) for degree, limit in zip(degrees, limits)]


def relation_basis(
    ring: Ring, image: Images, width: int, degrees: Sequence[int], leads: Sequence[int], shifts: Sequence[int]
) -> Matrix | None:
    """The relations s^degrees[i]·e_i + (terms of the staircase), for i in ``leads``, if they are in Popov form."""
    scalars, size = scalars_of(ring), len(degrees)
    steps = [(i, k) for i, degree in enumerate(degrees) for k in range(degree)]
    solved = _combinations(
        ring, _stacked(ring, image, steps, width), _stacked(ring, image, [(i, degrees[i]) for i in leads], width)
    )
    if solved is None:
        return None
    lines, denominator = solved
    ends = list(itertools.pairwise(itertools.accumulate(degrees, initial=0)))
    rows = [
        [
            scalars.quotient(scalars.polynomial(line[a:b] + [denominator] * (i == lead)), denominator)
            for i, (a, b) in enumerate(ends)
        ]
        for lead, line in zip(leads, lines)
    ]
    basis = Matrix(ring, wrapped(ring, rows), size)
    return basis if pivots(basis, shifts) == [(i, degrees[i]) for i in leads] else None


def _combinations(ring: Ring, A: FlintMatrix, B: FlintMatrix) -> tuple[list[list[Scalar]], Scalar] | None:
    """The rows of X, and d, with X·A + d·B = 0, if the rows of A are independent and span those of B."""
    scalars, size = scalars_of(ring), A.nrows()
    if size == 0:
        return ([[]] * B.nrows(), 1) if all(x == 0 for x in B.entries()) else None
    A, B = A.transpose(), -B.transpose()
    try:
        if A.nrows() == size:
            X, denominator = scalars.solve(A, B)
            return X.transpose().tolist(), denominator
        chosen = leading_columns(*scalars.residues(A).transpose().rref())
        if len(chosen) < size:
            return None
        X, denominator = scalars.solve(*(_rows_of(ring, side, chosen) for side in (A, B)))
    except ZeroDivisionError:
        return None
    return (X.transpose().tolist(), denominator) if B * denominator == A * X else None


def _rows_of(ring: Ring, A: FlintMatrix, chosen: Sequence[int]) -> FlintMatrix:
    rows = A.tolist()
    return scalars_of(ring).matrix(len(chosen), A.ncols(), [x for i in chosen for x in rows[i]])


def _windows(M: Matrix, lengths: Sequence[int]) -> Images:
    """The image of s^k·e_i is the list of the lowest ``lengths[j]`` coefficients of each s^k·M[i, j]."""
    columns = scalars_of(M._ring).working([[entry._raw for entry in column] for column in M.columns()])[0]
    padded = [[x.coeffs() + [0] * length for x in column] for column, length in zip(columns, lengths)]

    def image(i: int, k: int) -> list[Scalar]:
        line: list[Scalar] = []
        for column, length in zip(padded, lengths):
            line += [0] * min(k, length) + column[i][: max(length - k, 0)]
        return line

    return image


def approximants_by_reduction(M: Matrix, orders: Sequence[int], shifts: Sequence[int]) -> Matrix:
    """The approximants are the first entries of the kernel of M above diag(s^orders)."""
    ring, zero = M._ring, M._ring.zero()
    rows = [[ring.element(x._raw.truncate(order)) for x, order in zip(row, orders)] for row in M._rows]
    for j, order in enumerate(orders):
        rows.append([ring.element(ring._one._raw.left_shift(order)) if k == j else zero for k in range(M._ncols)])
    kernel = reduce_rows(M._like(rows), tails=False).kernel[:, : M.nrows()]
    return reduce_rows(kernel, shifts, multiplier=False).basis


def approximants(M: Matrix, orders: Sequence[int], shifts: Sequence[int]) -> Matrix | None:
    """At a high order the system is large, and reduction is quicker. Over QQ long entries or steep shifts swell it."""
    guide, width, degree = shadow(M.transpose()).transpose(), sum(orders), max(row_degrees(M))
    swells = guide._ring is not M._ring and (4 * degree > max(orders) or is_steep(M, shifts))
    if not swells and width > min(40 * M.nrows(), _MAX_UNKNOWNS):
        return approximants_by_reduction(M, orders, shifts)
    if width > _MAX_UNKNOWNS:
        return None
    degrees = staircase(guide._ring, _windows(guide, orders), width, shifts)
    return relation_basis(M._ring, _windows(M, orders), width, degrees, range(M.nrows()), shifts)


def kernel_by_reduction(M: Matrix, shifts: Sequence[int]) -> Matrix:
    kernel = reduce_rows(M, tails=False).kernel
    return reduce_rows(kernel, shifts, multiplier=False).basis if kernel._rows else kernel


def _is_worth_a_system(M: Matrix, unknowns: int) -> bool:
    """Row reduction is the quicker for a sparse matrix with a long kernel, and it needs less memory."""
    filled = sum(bool(len(entry._raw)) for row in M._rows for entry in row) / (M.nrows() * M._ncols)
    return unknowns <= min(100 * M.nrows(), _MAX_UNKNOWNS if filled > 0.2 else 400)


def left_kernel(M: Matrix, shifts: Sequence[int]) -> Matrix:
    """The kernel modulo a prime gives the terms of the basis, and a block Toeplitz system gives their coefficients.

    A solution has as many rows as the kernel can have. It is a basis, since a common factor of its maximal minors would
    divide the monic minor on its pivots, and so survive modulo the prime.
    """
    guide = kernel_by_reduction(shadow(M.transpose()).transpose(), shifts)
    if guide._ring is M._ring or not guide._rows:
        return guide if guide._rows else M._like([], M.nrows())
    leads = dict(pivots(guide, shifts))
    degrees = [leads.get(i, max(len(x._raw) for x in column)) for i, column in enumerate(guide.columns())]
    if _is_worth_a_system(M, sum(degrees)):
        lengths = [
            max([0] + [len(x._raw) + degree for x, degree in zip(column, degrees) if len(x._raw)])
            for column in M.columns()
        ]
        basis = relation_basis(M._ring, _windows(M, lengths), sum(lengths), degrees, list(leads), shifts)
        if basis is not None:
            return basis
    return kernel_by_reduction(M, shifts)
