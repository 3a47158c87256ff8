"""The order of preference among laws: the one that a person would rather implement comes first."""

from __future__ import annotations

from collections.abc import Callable

from bezout.algorithms.assignment.closing import Design, with_stages
from bezout.algorithms.assignment.pair import Pair
from bezout.proofs.assumptions import Assumption, assume, collect_assumptions, unheard
from bezout.proofs.errors import Undecided


class Search:
    """Holds the best law so far, with the assumptions that were made on the way to it alone."""

    def __init__(self, pair: Pair, shortest: bool, limit: int | None = None) -> None:
        self.pair, self.shortest, self.limit = pair, shortest, limit
        self.best: Design | None = None
        self.assumed: list[Assumption] = []
        self.doubt: Undecided | None = None

    def cost(self, integrates: bool, memory: int, exponentials: int) -> tuple[int, ...]:
        too_long = self.limit is not None and memory > self.limit
        return (memory, integrates, exponentials) if self.shortest else (too_long, integrates, memory, exponentials)

    @property
    def reaches_too_far(self) -> bool:
        return self.best is not None and self.limit is not None and self.best.memory > self.limit

    def could_improve(self, integrates: bool, memory: int, exponentials: int = 0) -> bool:
        best = self.best
        return best is None or self.cost(integrates, memory, exponentials) < self.cost(
            best.has_integrals, best.memory, best.exponentials
        )

    def attempt(self, construction: Callable[[], Design | None]) -> bool:
        """Whether the construction gave a law, better or not."""
        try:
            with unheard(), collect_assumptions() as assumed:
                design = with_stages(construction)
        except Undecided as error:
            self.doubt, design = error, None
        if design is not None and self.could_improve(design.has_integrals, design.memory, design.exponentials):
            self.best, self.assumed = design, assumed
        return design is not None

    def outcome(self) -> Design | None:
        if self.best is None and self.doubt is not None:
            raise self.doubt
        for assumption in self.assumed:
            assume(assumption)
        return self.best
