"""The Smith form of a polynomial matrix near the point 0, by fraction-free elimination."""

from __future__ import annotations

from typing import NamedTuple

from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.element import Element
from bezout.rings.words import complexity, valuation


class LocalPivot(NamedTuple):
    """``order`` is that of an invariant factor at 0, and ``column`` is where elimination met it."""

    order: int
    column: int


def local_pivots(M: Matrix) -> list[LocalPivot]:
    """One for each nonzero invariant factor. At full rank, terms above the highest order do not matter."""
    k, degree = 0, M.degree()
    while 2 * k < degree and not M._ring._parameters():
        pivots = _eliminated(M.truncate(k + 1))
        if len(pivots) == M.nrows() and all(pivot.order <= k for pivot in pivots):
            return pivots
        k = 4 * k + 3
    return _eliminated(M)


def _preference(x: Element) -> tuple[int, int, int]:
    power = valuation(x)
    return power, complexity(x.coefficient(power)), x.degree()


def _eliminated(M: Matrix) -> list[LocalPivot]:
    """Each step takes an entry of least valuation, which is the minor of all the steps so far."""
    rows = [dict(enumerate(row)) for row in M._rows]
    pivots: list[LocalPivot] = []
    minors, total = [M._ring.one()], 0
    with unheard():
        while places := [(*_preference(x), -j, i) for i, row in enumerate(rows) for j, x in row.items() if x]:
            lowest, *_, from_right, i = min(places)
            lead, j = rows.pop(i), -from_right
            pivot = lead.pop(j)
            rows = [{k: (pivot * row[k] - row[j] * y)._exact(minors[-1]) for k, y in lead.items()} for row in rows]
            pivots.append(LocalPivot(lowest - total, j))
            minors.append(pivot)
            total = lowest
    # The valuations of the minors are convex and can only rise, so their corners hold the others in place.
    for minor, here, after in zip(minors[1:], pivots, [*pivots[1:], None]):
        if after is None or after.order > here.order:
            minor.coefficient(valuation(minor))._assume_nonzero()
    return pivots
