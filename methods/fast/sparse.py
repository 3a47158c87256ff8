"""Large sparse matrices over any ring. Their pattern does what it can, and the ring's own methods get the rest."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import cast

from bezout.methods.fast import modular
from bezout.methods.fast.constant import is_constant_ring, wrapped
from bezout.methods.fast.elimination import is_rational, raw
from bezout.modules import elimination, patterns
from bezout.modules.abilities import is_polynomial_ring
from bezout.modules.construction import diagonal_matrix
from bezout.modules.elimination import Echelon
from bezout.modules.hermite import hermite
from bezout.modules.kernels import left_kernel
from bezout.modules.krylov import krylov
from bezout.modules.matrix import Matrix
from bezout.modules.patterns import Line, from_lines, lines_of, sparse_lines
from bezout.modules.peeling import Peeled, Pivot, add_multiple, chain, combination, combinations, divides_all, is_plain
from bezout.modules.popov import Shifts, popov
from bezout.modules.smith import invariant_factors, smith
from bezout.modules.triangular import towards_diagonal
from bezout.proofs.errors import Undecided
from bezout.rings.domains import ElementaryDivisorDomain, EuclideanDomain, Polynomials
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.standard.flint_polynomials import PrimeFieldPolynomials

_WIDEST = 8  # an expansion keeps up to 70 minors then
_FEW = 4  # entries in a row


def _worth_eliminating(M: Matrix, least: int = patterns.LEAST_SIZE) -> list[Line] | None:
    """`sparse_lines`, unless FLINT has matrices over the ring and these rows would soon fill."""
    rows = sparse_lines(M, least)
    return None if rows and is_constant_ring(M._ring) and sum(map(len, rows)) > _FEW * max(M.shape) else rows


def _narrow_order(rows: list[Line]) -> list[int] | None:
    return patterns.narrow_order(rows, min(_WIDEST, len(rows) // 3))


@elimination.determinant.method(lambda ring: True, first=True)
def _determinant(M: Matrix) -> Element | None:
    if (rows := sparse_lines(M)) is None:
        return None
    if (columns := patterns.transversal(rows)) is None:
        return M._ring.zero()
    place = {j: i for i, j in enumerate(columns)}
    blocks = patterns.diagonal_blocks([[place[j] for j in row] for row in rows])
    if len(blocks) == 1:
        order = _narrow_order(rows)
        return None if order is None else patterns.expansion(M._ring, rows, order)
    sides = [(block, sorted(columns[i] for i in block)) for block in blocks]
    signs = (elimination.permutation_sign(tuple(itertools.chain(*side))) for side in zip(*sides))
    parts = (from_lines(M, (rows[i] for i in block), others).det() for block, others in sides)
    return math.prod(parts, start=M._ring(math.prod(signs)))


@elimination.characteristic_coefficients.method(lambda ring: not ring._is_users, first=True)
def _characteristic_coefficients(M: Matrix) -> list[Element] | None:
    """A polynomial tests its highest coefficient for zero, which the generic algorithm never does."""
    try:
        return None if (rows := sparse_lines(M)) is None else _of_pencil(M, rows)
    except Undecided:
        return None


def _of_pencil(M: Matrix, rows: list[Line]) -> list[Element] | None:
    taken = M._ring._reading_ring().names()
    ring = M._ring[next(name for k in itertools.count() if (name := f"x{k}") not in taken)]
    if len(blocks := patterns.diagonal_blocks(rows)) > 1:
        parts = (from_lines(M, (rows[i] for i in block), block) for block in blocks)
        factors = map(ring, map(elimination.characteristic_coefficients, parts))
        return math.prod(factors, start=ring.one()).coefficients()
    if (order := _narrow_order([row | {i: None} for i, row in enumerate(rows)])) is None:
        return None
    pencil = [{j: ring([-M[i, j], int(i == j)])._raw for j in (*row, i)} for i, row in enumerate(rows)]
    return patterns.expansion(ring, pencil, order).coefficients()


@elimination.echelon.method(lambda ring: True, last=True)
def _echelon(M: Matrix, reduced: bool = True) -> Echelon | None:
    """Back substitution reads the few entries of a triangular form, where Jordan's elimination would fill it."""
    if not reduced or sparse_lines(M) is None:
        return None
    ring, found = M._ring, elimination.echelon.generic(M, reduced=False)
    minor, solved = found.denominator._raw, dict[int, Line]()
    for pivot, row in zip(reversed(found.pivots), reversed(lines_of(found.rows))):
        divisor, later = row.pop(pivot), [(ring.raw_neg(row.pop(j)), solved[j]) for j in row.keys() & solved.keys()]
        solved[pivot] = {j: ring._quotient(x, divisor) for j, x in combination(ring, [(minor, row), *later]).items()}
    return found._replace(rows=from_lines(M, (solved[j] | {j: minor} for j in found.pivots), range(M._ncols)))


def _peeled(M: Matrix, *, left: bool = False, right: bool = False) -> Peeled | None:
    """None if there is nothing to peel off and nothing to split."""
    if (rows := _worth_eliminating(M)) is None:
        return None
    peeled = Peeled(M, rows, left=left, right=right)
    return peeled if peeled.pivots or all(block.shape != M.shape for *_, block in peeled.blocks()) else None


def _has_smith_forms(ring: Ring) -> bool:
    return isinstance(ring, ElementaryDivisorDomain)


def _chain(ring: Ring, pivots: Sequence[Pivot]) -> Sequence[Pivot]:
    """In a ring that is not plain, units come before the Smith form of one block."""
    return chain(ring, pivots) if is_plain(ring) else pivots


@invariant_factors.method(_has_smith_forms, first=True)
def _invariant_factors(M: Matrix) -> list[Element] | None:
    if (peeled := _peeled(M)) is None:
        return None
    blocks = [block for *_, block in peeled.blocks()]
    if any(block.nrows() > _WIDEST for block in blocks) and is_rational(M._ring) and _is_pencil(M):
        return None  # ranks of constant matrices cost less than so large a block of a high degree
    found = [Pivot(x._raw, {}, {}) for block in blocks for x in invariant_factors(block)]
    return [M._ring.element(pivot.entry).normalized() for pivot in _chain(M._ring, peeled.pivots + found)]


def _is_pencil(M: Matrix) -> bool:
    """Whether M is large, and is D·s - N over a prime field for a nonsingular diagonal D."""
    is_served = M.nrows() == M._ncols >= patterns.LEAST_SIZE and isinstance(M._ring, PrimeFieldPolynomials)
    return is_served and modular.is_pencil(raw(M))


def _smith_by_similarity(M: Matrix) -> tuple[Matrix, Matrix, Matrix] | None:
    """A pencil is equivalent to the sparse one of a companion matrix, if its busiest state generates all."""
    ring, n = cast(Polynomials, M._ring), M._ncols
    inverse = diagonal_matrix(ring.base_ring(), [1 / x.leading_coefficient() for x in M.diagonal()])
    A = inverse * inverse._like(wrapped(inverse._ring, [[-x[0] for x in row] for row in raw(M)]))
    K = krylov(A, A._identity(n)[:, max(range(n), key=lambda j: sum(bool(row[j]) for row in A._rows))], n + 1)
    if K[:, :n].rank() < n:
        return None
    coordinates, variable = hermite(K[:, :n])[1], ring.gen()
    companion = A._identity(n)[:, 1:].augment(coordinates * K[:, n])
    form, left, right = smith(M._identity(n) * variable - companion)
    return form, left * (coordinates * inverse), K[:, :n] * right


@smith.method(_has_smith_forms, first=True)
def _smith(M: Matrix) -> tuple[Matrix, Matrix, Matrix] | None:
    peeled = _peeled(M, left=True, right=True)
    largest = M._ncols if peeled is None else max((len(rows) for rows, *_ in peeled.blocks()), default=0)
    if largest > 3 and is_plain(M._ring) and _worth_eliminating(M) and (sides := towards_diagonal(M)):
        form, left, right = smith(sides[0] * M * sides[1])
        return form, left * sides[0], sides[1] * right
    if 3 * largest > M._ncols and _is_pencil(M) and (found := _smith_by_similarity(M)):
        return found
    if peeled is None:
        return None
    ring, pivots = M._ring, peeled.pivots
    null_rows = [peeled.left[i] for i, row in peeled.rows.items() if not row]
    null_columns = [peeled.right[j] for j, column in peeled.columns.items() if not column]
    for rows, columns, block in peeled.blocks():
        form, left, right = smith(block)
        factors = [x._raw for x in form.diagonal() if x]
        lefts = combinations(left, [peeled.left[i] for i in rows])
        rights = combinations(right.transpose(), [peeled.right[j] for j in columns])
        pivots += map(Pivot, factors, lefts, rights)
        null_rows += lefts[len(factors) :]
        null_columns += rights[len(factors) :]
    diagonal, lefts, rights = [], [], []
    for k, pivot in enumerate(_chain(ring, pivots)):
        inverse = ring._quotient(ring._one._raw, ring.raw_unit(pivot.entry))
        diagonal.append({k: ring.raw_mul(inverse, pivot.entry)})
        lefts.append(combination(ring, [(inverse, pivot.left)]))
        rights.append(pivot.right)
    return (
        from_lines(M, diagonal + [{}] * len(null_rows), range(M._ncols)),
        from_lines(M, lefts + null_rows, range(M.nrows())),
        from_lines(M, rights + null_columns, range(M._ncols)).transpose(),
    )


@elimination.rank.method(lambda ring: True, last=True)
def _rank(M: Matrix) -> int | None:
    peeled = _peeled(M)
    return None if peeled is None else len(peeled.pivots) + sum(block.rank() for *_, block in peeled.blocks())


@left_kernel.method(is_plain, first=True)
def _left_kernel(M: Matrix, shifts: Shifts | None) -> Matrix | None:
    if shifts is not None and not is_polynomial_ring(M._ring) or (peeled := _peeled(M, left=True)) is None:
        return None
    null_rows = [peeled.left[i] for i, row in peeled.rows.items() if not row]
    for rows, _, block in peeled.blocks():
        null_rows += combinations(left_kernel(block, None), [peeled.left[i] for i in rows])
    K = from_lines(M, null_rows, range(M.nrows()))
    return (popov(K, shifts or (0,) * M.nrows()) if is_polynomial_ring(M._ring) else hermite(K))[0]


def _cleared(ring: EuclideanDomain, rows: list[Line], j: int, width: int, heaviest: int) -> Line | None:
    """Leave one of these rows with an entry in column j, and return it. None if that takes a gcd in a heavy row."""
    entries = [row[j] for row in rows]
    if (best := next((row for row in sorted(rows, key=len) if divides_all(ring, row[j], entries)), None)) is None:
        if any(ring._weight(x) > heaviest for row in rows for k, x in row.items() if k < width):
            return None
        best = rows[0]
    for row in rows:
        while row is not best and j in row:
            add_multiple(ring, row, ring.raw_neg(ring.raw_quo_rem(row[j], best[j])[0]), best)
            if j in row:
                row, best = best, row
    return best


def hermite_by_columns(M: Matrix, least: int = patterns.LEAST_SIZE) -> tuple[Matrix, Matrix] | None:
    """Columns are cleared from the left while nothing swells. Each row carries its multiplier at its end."""
    if (rows := _worth_eliminating(M, least)) is None:
        return None
    ring, (height, width) = M._ring._as(EuclideanDomain, "the Hermite form"), M.shape
    heaviest = 4 + max((ring._weight(x) for row in rows for x in row.values()), default=0) if height <= width else -1
    rows = [row | {width + i: ring._one._raw} for i, row in enumerate(rows)]
    upper: list[Line] = []
    for j in range(width):
        if not (holding := [row for row in rows if j in row]):
            continue
        if (pivot := _cleared(ring, holding, j, width, heaviest)) is None:
            if 2 * len(upper) < min(M.shape):
                return None
            rows = combinations(hermite(from_lines(M, rows, range(j, width)))[1], rows)
            break
        upper.append(pivot)
        rows = [row for row in rows if row is not pivot]
    rows, reduced = upper + rows, dict[int, Line]()
    for row in reversed(rows):
        if (start := min(row)) < width:
            inverse = ring._quotient(ring._one._raw, ring.raw_unit(row[start]))
            row.update({j: ring.raw_mul(inverse, x) for j, x in row.items()})
            for j in reversed(reduced):
                if j in row:
                    add_multiple(ring, row, ring.raw_neg(ring.raw_quo_rem(row[j], reduced[j][j])[0]), reduced[j])
            reduced[start] = row
    return from_lines(M, rows, range(width)), from_lines(M, rows, range(width, width + height))


def _reduces_by_division(ring: Ring) -> bool:
    return is_plain(ring) and type(cast(EuclideanDomain, ring)).raw_residue is EuclideanDomain.raw_residue


hermite.method(_reduces_by_division, first=True)(hermite_by_columns)
