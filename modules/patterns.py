"""What the places of the nonzero entries tell: blocks, and an order in which Laplace's expansion keeps few minors.

Rows and columns are the vertices of one graph, whose edges are the entries. Of a square matrix of size n, row i is the
vertex i and column j the vertex n + j. A set of vertices is a bit mask.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from bezout.rings.element import Element
from bezout.rings.ring import Raw, Ring

if TYPE_CHECKING:
    from bezout.modules.arithmetic import MatrixArithmetic
    from bezout.modules.matrix import Matrix

Line = dict[int, Raw]  # the entries of a row or column that are not plainly zero

LEAST_SIZE = 10  # in a smaller matrix, looking for a pattern costs more than it saves


def lines_of(M: MatrixArithmetic) -> list[Line]:
    zero, is_zero = M._ring._zero, M._ring._is_plainly_zero
    return [{j: x._raw for j, x in enumerate(row) if x is not zero and not is_zero(x._raw)} for row in M._rows]


def sparse_lines(M: MatrixArithmetic, least: int = LEAST_SIZE) -> list[Line] | None:
    """The rows of a matrix that is not small, and has little more than a triangle's worth of entries.

    A sample without a zero spares a dense matrix the search.
    """
    if len(M._rows) < least or M._ncols < least:
        return None
    is_zero, sample = M._ring._is_plainly_zero, M._rows[1::4]
    if not any(is_zero(x._raw) for row in sample for x in row[::3]):
        return None
    rows = lines_of(M)
    return rows if 5 * sum(map(len, rows)) <= 3 * len(rows) * M._ncols else None


def is_scattered(M: MatrixArithmetic) -> bool:
    """Whether M is diagonal in some order of its rows and columns."""
    rows = lines_of(M)
    return all(len(line) <= 1 for line in (*rows, *transposed(rows, M._ncols)))


def from_lines(M: Matrix, rows: Iterable[Line], columns: Sequence[int]) -> Matrix:
    """The matrix over the ring of M that has these columns of these rows."""
    ring, place, filled = M._ring, {j: k for k, j in enumerate(columns)}, []
    for row in rows:
        filled.append(entries := [ring._zero] * len(columns))
        for j, x in row.items():
            if j in place:
                entries[place[j]] = ring._element_class(ring, x)
    return M._like(filled, len(columns))


def transposed(rows: Sequence[Line], ncols: int) -> list[Line]:
    columns: list[Line] = [{} for _ in range(ncols)]
    for i, row in enumerate(rows):
        for j, x in row.items():
            columns[j][i] = x
    return columns


def transversal(rows: Sequence[Line]) -> list[int] | None:
    """For each row a column of its own in which it has an entry, by augmenting paths. None proves them dependent."""
    row_of: dict[int, int] = {}
    column_of = [-1] * len(rows)
    for start in range(len(rows)):
        reached_from: dict[int, int] = {}
        waiting = [start]
        for i in waiting:
            if (free := next((j for j in rows[i] if j not in row_of), -1)) >= 0:
                break
            for j in rows[i].keys() - reached_from.keys():
                reached_from[j] = i
                waiting.append(row_of[j])
        else:
            return None
        reached_from[free] = i
        while free >= 0:
            row_of[free] = i = reached_from[free]
            column_of[i], free = free, column_of[i]
    return column_of


def diagonal_blocks(rows: Sequence[Iterable[int]]) -> list[list[int]]:
    """The sets of indices that reach each other, when i leads to those in row i (Warshall).

    Each comes after those that it reaches, so that in this order the matrix is lower block triangular.
    """
    reach = [sum(1 << j for j in row) | 1 << i for i, row in enumerate(rows)]
    for k in range(len(rows)):
        bit, onward = 1 << k, reach[k]
        reach = [mask | onward if mask & bit else mask for mask in reach]
    blocks: dict[int, list[int]] = {}
    for i, mask in enumerate(reach):
        blocks.setdefault(mask, []).append(i)
    return [blocks[mask] for mask in sorted(blocks, key=int.bit_count)]


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def narrow_order(rows: Sequence[Line], widest: int) -> list[int] | None:
    """An order of the vertices in which at most ``widest`` later ones ever touch earlier ones, if greed finds one."""
    n = len(rows)
    near = [sum(1 << n + j for j in row) for row in rows] + [sum(1 << i for i in c) for c in transposed(rows, n)]
    waiting, order, front, seen = set(range(2 * n)), [], 0, 0

    def growth(v: int) -> tuple[int, bool, int]:
        return ((near[v] | 1 << v) & ~seen).bit_count(), not front >> v & 1, v

    while waiting:
        best = min(map(growth, _members(front)), default=None)
        v = (best if best and best[0] <= 2 else min(map(growth, waiting)))[2]
        front, seen = (front | near[v] & ~seen) & ~(1 << v), seen | near[v] | 1 << v
        if front.bit_count() > widest:
            return None
        waiting.remove(v)
        order.append(v)
    return order


def expansion(ring: Ring, rows: Sequence[Line], order: Iterable[int]) -> Element:
    """The determinant by Laplace's expansion along each vertex in turn, which neither divides nor decides.

    The order holds all rows, at least. Each minor is kept under the mask of its vertices, the ones passed among them.
    """
    n, add, mul, neg = len(rows), ring.raw_add, ring.raw_mul, ring.raw_neg
    columns, all_rows = transposed(rows, n), (1 << n) - 1
    minors = {0: ring._one._raw}
    for v in order:
        larger = {used: minor for used, minor in minors.items() if used >> v & 1}
        without = [(used, minor) for used, minor in minors.items() if used not in larger]
        for k, entry in (rows[v] if v < n else columns[v - n]).items():
            i, j = (v, n + k) if v < n else (k, v)
            pair, later, signed = 1 << i | 1 << j, all_rows >> i << i | -1 << j, (entry, neg(entry))
            for used, minor in without:
                if not used & pair:
                    term = mul(minor, signed[(used & later).bit_count() & 1])
                    larger[used | pair] = add(larger[used | pair], term) if used | pair in larger else term
        minors = larger
    return ring.element(minors.popitem()[1]) if minors else ring.zero()
