"""The four lists of controllability indices (Sename, Lafay and Rabah 1995, section 3), and the true counts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bezout.algorithms.reachability.listing import Settling
from bezout.algorithms.reachability.submodule import (
    Plant,
    checked_plant,
    class_columns,
    classes_present,
    polynomial_pair,
)
from bezout.algorithms.reachability.wording import aligned, stretches
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.modules.ranks import independent_columns, krylov_columns, krylov_orders
from bezout.proofs.history import recorded
from bezout.proofs.result import Result

Row = tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Indices(Result):
    """Indices of one ``kind``, "class" or "order", for k = 0, 1, ...

    ``first[k][i]`` counts the independent columns that A^i B adds, and ``second[k][j]`` those that input j adds. The
    lists stop where nothing changes any more, and answer for every later k as well.
    """

    kind: str
    first: Settling[Row]
    second: Settling[Row]

    def __repr__(self) -> str:
        table = [(self.kind, "first type", "second type")]
        rows = list(zip(self.first, self.second))
        table += [(span, str(a), str(b)) for span, (a, b) in stretches(rows, endless=False)]
        return aligned(table)


def _both_types(columns: Iterable[int], n: int, m: int) -> tuple[Row, Row]:
    """Count independent columns of [B, AB, ...] by their power of A, and by their input."""
    first, second = [0] * n, [0] * m
    for j in columns:
        first[j // m] += 1
        second[j % m] += 1
    return tuple(first), tuple(second)


def _indices(kind: str, rows: Sequence[tuple[Row, Row]], limit: tuple[Row, Row]) -> Indices:
    first, second = (Settling.of(column, last) for column, last in zip(zip(*rows), limit))
    return Indices(kind, first, second)


@recorded("class indices", "Sename, Lafay and Rabah 1995, Definitions 3.1.2 and 3.1.4")
def class_indices(plant: Plant) -> Indices:
    """The dimensions that the k-th delay adds to the reachable subspace, by power of A and by input.

    Feedback and constant changes of basis keep them (Theorem 4.1).

    >>> import bezout as bz
    >>> bz.class_indices(bz.DelaySystem([[0, "z"], [0, 0]], [0, 1], delay=1))
    class  first type  second type
    0      (1, 0)      (1,)
    1      (0, 1)      (1,)
    """
    plant = checked_plant(plant)
    chosen = class_columns(kalman_matrix(*polynomial_pair(plant)))
    n, m, last = plant.nstates, plant.ninputs, max((k for k, _ in chosen), default=0)
    rows = [_both_types((j for power, j in chosen if power == k), n, m) for k in range(last + 1)]
    return _indices("class", rows, _both_types((), n, m))


@recorded("order indices", "Sename, Lafay and Rabah 1995, Definitions 3.2.2 and 3.2.4")
def order_indices(plant: Plant) -> Indices:
    """The ranks over K(z) in the Kalman matrix cut off after z^k, by power of A and by input, up to its degree.

    Cutting can raise a rank, so these prove nothing before the last order, and feedback can change them. The
    invariants are `assignable_counts`.

    >>> import bezout as bz
    >>> bz.order_indices(bz.DelaySystem([["z", 0], [0, "z"]], [1, "z"], delay=1)).second
    ((1,), (2,), (1,))
    """
    plant = checked_plant(plant)
    A, B = polynomial_pair(plant)
    K = kalman_matrix(A, B)
    n, m, changes = plant.nstates, plant.ninputs, set(classes_present(K))
    rows, row = [], _both_types((), n, m)
    for k in range(max(changes, default=0)):
        if k in changes:
            row = _both_types(independent_columns(K.truncate(k + 1)), n, m)
        rows.append(row)
    last = _both_types(krylov_columns(K, A, B), n, m)
    return _indices("order", [*rows, last], last)


def counts_from(orders: Sequence[int]) -> Settling[int]:
    return Settling.of((sum(order <= k for order in orders) for k in range(max(orders, default=0) + 1)), len(orders))


@recorded("assignable counts", "Sename, Lafay and Rabah 1995, Theorem 5.1, corrected")
def assignable_counts(plant: Plant) -> Settling[int]:
    """For k = 0, 1, ... until it settles, how many invariant factors of the Kalman matrix z divides at most k times.

    With one input, this many coefficients of z^k in the characteristic polynomial can be chosen once those of the
    lower powers are fixed. Feedback and changes of basis keep the counts.

    >>> import bezout as bz
    >>> bz.assignable_counts(bz.DelaySystem([["z^2", 0], [0, 0]], ["z", "z^2"], delay=1))
    (0, 1, 1, 1, 2)
    """
    plant = checked_plant(plant)
    A, B = polynomial_pair(plant)
    K = kalman_matrix(A, B)
    if not plant.parameters and K.coefficient_matrix(0).rank() == K.nrows():
        return counts_from([0] * K.nrows())
    return counts_from(krylov_orders(K, A, B))
