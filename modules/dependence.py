"""How the columns of a matrix over a field depend on each other: the reduced echelon form, read on demand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import echelon
from bezout.proofs.assumptions import unheard

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


class Dependence(NamedTuple):
    """``pivots`` are the first independent columns of M, and M[:, pivots]·weights(columns) = M[:, columns]."""

    pivots: Sequence[int]
    weights: Callable[[Sequence[int]], Matrix]


@Algorithm
def dependence(M: Matrix) -> Dependence:
    """With parameters it holds wherever the last pivot is nonzero, whatever the earlier ones do."""
    with unheard():
        found = echelon(M)
    scale = 1 / found.denominator
    return Dependence(found.pivots, lambda columns: found.rows[:, columns] * scale)
