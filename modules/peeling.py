"""Diagonalizing a sparse matrix as far as division alone goes, with multipliers that stay sparse.

A pivot divides its row and its column, as a unit does. Pivots that form a triangular submatrix stay what they are, in
whatever order they are eliminated. The cheapest goes first (Markowitz), which on a band is cyclic reduction: the
multipliers get about n·log n entries, where working from one end would fill a triangle.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, cast

from bezout.modules.patterns import Line, from_lines, lines_of, transposed
from bezout.proofs.assumptions import collect_assumptions, unheard
from bezout.proofs.errors import Undecided
from bezout.rings.domains import BezoutDomain, EuclideanDomain
from bezout.rings.ring import Raw, Ring

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


class Pivot(NamedTuple):
    """An entry of a diagonal form, with its row of the left multiplier and its column of the right one, if wanted."""

    entry: Raw
    left: Line
    right: Line


def is_plain(ring: Ring) -> bool:
    """Whether divisions and gcds are cheap, and assume nothing."""
    return isinstance(ring, EuclideanDomain) and not ring._has_costly_zero_test and not ring._parameters()


def divides_all(ring: Ring, x: Raw, others: Iterable[Raw]) -> bool:
    """In a ring that is not plain, only a unit counts, and only if it is one for all values of the parameters."""
    if is_plain(ring):
        return all(y is x or ring.raw_divide(y, x) is not None for y in others)
    with unheard(), collect_assumptions() as assumed:
        try:
            if ring.raw_is_zero(x) or ring.raw_divide(ring._one._raw, x) is None:
                return False
            ring._assume_nonzero(x)
        except Undecided:
            return False
    return not assumed


def add_multiple(ring: Ring, line: Line, factor: Raw, other: Line) -> None:
    add, mul, is_zero = ring.raw_add, ring.raw_mul, ring._is_plainly_zero
    for j, y in () if is_zero(factor) else other.items():
        if j not in line:
            line[j] = mul(factor, y)
        elif is_zero(total := add(line[j], mul(factor, y))):
            del line[j]
        else:
            line[j] = total


def combination(ring: Ring, terms: Iterable[tuple[Raw, Line]]) -> Line:
    total: Line = {}
    for factor, line in terms:
        add_multiple(ring, total, factor, line)
    return total


def combinations(weights: Matrix, lines: Sequence[Line]) -> list[Line]:
    """The product of a matrix and the one whose rows are these lines."""
    return [combination(weights._ring, ((x, lines[k]) for k, x in row.items())) for row in lines_of(weights)]


class Peeled:
    """``rows`` is what remains beside the ``pivots``, and ``columns`` holds the places of its entries.

    ``left`` has the rows of one multiplier and ``right`` the columns of the other. They are empty unless wanted.
    """

    def __init__(self, M: Matrix, rows: list[Line], *, left: bool = False, right: bool = False) -> None:
        self.M, self.ring, one = M, M._ring, M._ring._one._raw
        self.rows = dict(enumerate(rows))
        self.columns = dict(enumerate(map(set, transposed(rows, M._ncols))))
        self.left: list[Line] = [{i: one} if left else {} for i in self.rows]
        self.right: list[Line] = [{j: one} if right else {} for j in self.columns]
        self.pivots: list[Pivot] = []
        while waiting := sorted((self._cost(i, j), i, j) for i, j in self._triangle()):
            while waiting:
                known, i, j = heapq.heappop(waiting)
                if (cost := self._cost(i, j)) > known:
                    heapq.heappush(waiting, (cost, i, j))
                else:
                    self._eliminate(i, j)

    def _is_pivot(self, i: int, j: int) -> bool:
        row = self.rows[i]
        return divides_all(self.ring, row[j], [*row.values(), *(self.rows[k][j] for k in self.columns[j])])

    def _triangle(self) -> Iterator[tuple[int, int]]:
        """No pivot's column has an entry in the row of an earlier pivot. The row that rules out fewest is next."""
        open_columns = {i: set(row) for i, row in self.rows.items()}
        waiting = sorted((len(row), i) for i, row in self.rows.items())
        while waiting:
            i = heapq.heappop(waiting)[1]
            places = sorted(open_columns.pop(i, ()), key=lambda j: (-len(self.columns[j]), j))
            if (pivot := next((j for j in reversed(places) if self._is_pivot(i, j)), None)) is not None:
                yield i, pivot
                for k in set().union(*(self.columns[j] for j in places)) & open_columns.keys():
                    open_columns[k].difference_update(places)
                    heapq.heappush(waiting, (len(open_columns[k]), k))

    def _cost(self, i: int, j: int) -> int:
        across, down = len(self.rows[i]) - 1, len(self.columns[j]) - 1
        return down * (across + len(self.left[i])) + across * len(self.right[j])

    def _eliminate(self, i: int, j: int) -> None:
        ring, row, below = self.ring, self.rows.pop(i), self.columns.pop(j) - {i}
        self.pivots.append(Pivot(row.pop(j), self.left[i], self.right[j]))
        negated = ring.raw_neg(self.pivots[-1].entry)
        for k in below:
            factor = ring._quotient(self.rows[k].pop(j), negated)
            add_multiple(ring, self.rows[k], factor, row)
            add_multiple(ring, self.left[k], factor, self.left[i])
        for column, x in row.items():
            self.columns[column] -= below | {i}
            self.columns[column].update(k for k in below if column in self.rows[k])
            if self.right[j]:
                add_multiple(ring, self.right[column], ring._quotient(x, negated), self.right[j])

    def blocks(self) -> Iterator[tuple[list[int], list[int], Matrix]]:
        """The rows, columns and entries of each direct summand that remains. A ring that is not plain has one."""
        waiting = {i for i, row in self.rows.items() if row}
        while waiting:
            rows, columns = [min(waiting)] if is_plain(self.ring) else list(waiting), set[int]()
            waiting.difference_update(rows)
            for i in rows:
                for j in self.rows[i].keys() - columns:
                    columns.add(j)
                    rows += self.columns[j] & waiting
                    waiting -= self.columns[j]
            rows.sort()
            yield rows, sorted(columns), from_lines(self.M, map(self.rows.__getitem__, rows), sorted(columns))


def chain(ring: Ring, pivots: Sequence[Pivot]) -> list[Pivot]:
    """An equivalent diagonal in which each entry divides the next. It is a merge sort, by gcd and lcm."""
    if len(pivots) < 2:
        return list(pivots)
    a, b = sorted((chain(ring, pivots[: len(pivots) // 2]), chain(ring, pivots[len(pivots) // 2 :])), key=len)
    units = [x for x in a + b if ring.element(x.entry).is_unit()]
    a, b = sorted(([x for x in side if not ring.element(x.entry).is_unit()] for side in (a, b)), key=len)
    pairs = [_in_order(ring, x, y) for x, y in zip(a, b[len(b) - len(a) :])]
    merged = b[: len(b) - len(a)] + [x for x, _ in pairs] + [y for _, y in pairs]
    for start in range(1, len(merged)):
        for k in range(start, 0, -1):
            if ring.raw_divide(merged[k].entry, merged[k - 1].entry) is not None:
                break
            merged[k - 1 : k + 1] = _in_order(ring, merged[k - 1], merged[k])
    return units + merged


def _in_order(ring: Ring, x: Pivot, y: Pivot) -> tuple[Pivot, Pivot]:
    """diag(x, y) as diag(gcd, lcm)."""
    for first, second in (x, y), (y, x):
        if ring.raw_divide(second.entry, first.entry) is not None:
            return first, second
    domain, mul, one, zero = cast(BezoutDomain, ring), ring.raw_mul, ring._one._raw, ring._zero._raw
    g, u, v = domain.raw_xgcd(x.entry, y.entry) if x.left else (domain.raw_gcd(x.entry, y.entry), zero, zero)
    a, b = ring._quotient(x.entry, g), ring.raw_neg(ring._quotient(y.entry, g))

    def mixed(entry: Raw, left: tuple[Raw, Raw], right: tuple[Raw, Raw]) -> Pivot:
        rows, columns = zip(left, (x.left, y.left)), zip(right, (x.right, y.right))
        return Pivot(entry, combination(ring, rows), combination(ring, columns))

    return mixed(g, (u, v), (one, one)), mixed(mul(a, y.entry), (b, a), (mul(v, b), mul(u, a)))
