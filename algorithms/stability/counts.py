"""The proved number of roots that a plant, or its loop with a law, has in a right half plane."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from bezout.algorithms.assignment.checks import closed_loop_determinant
from bezout.algorithms.assignment.law import FeedbackLaw
from bezout.algorithms.stability.loops import characteristic_of, in_one_unit, real_number
from bezout.algorithms.systems.plants import DelaySystem
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import Undecided
from bezout.proofs.history import origin_of, recorded
from bezout.proofs.result import Result
from bezout.rings.constants.words import is_written_with
from bezout.rings.element import Element
from bezout.rings.pseudo.counts import count_zeros, is_retarded, written_terms

_MOST_TERMS = 200_000  # of the rows of a law with integrals, multiplied


@dataclass(frozen=True, repr=False)
class RootCount(Result):
    """``characteristic`` has ``right`` zeros with Re s > -decay, and those ``on_line``, with their multiplicities.

    ``F`` is None without a law, and ``H`` if the law has point delays alone. No other zero is within ``strip`` of
    the line.
    """

    plant: DelaySystem
    F: Matrix | None
    H: Matrix | None
    characteristic: Element
    decay: Element
    right: int
    on_line: tuple[tuple[Element, int], ...]
    strip: Element = field(compare=False)
    _law: object = field(default=None, compare=False)

    @property
    def total(self) -> int:
        """The number of zeros with Re s ≥ -decay."""
        return self.right + sum(order for _, order in self.on_line)

    def __repr__(self) -> str:
        line, on_line = -self.decay, self.total - self.right
        if not self.total:
            return f"no root has Re s ≥ {line}"
        roots = {0: "no root has", 1: "1 root has"}.get(self.right, f"{self.right} roots have")
        return f"{roots} Re s > {line}, and {on_line or 'none'} {'have' if on_line > 1 else 'has'} Re s = {line}"


def _with_integrals(plant: DelaySystem, F: Matrix, H: Matrix, law: object) -> Element:
    """A law that the library made or loaded has had its determinant on its own plant proved."""
    ring = F.base_ring()
    if isinstance(law, FeedbackLaw) and origin_of(law):
        own = law.plant
        if own.delay == plant.delay and own.A == plant.A and own.B == plant.B:
            return ring(law.characteristic)
    if math.prod(sum(map(written_terms, row)) + 1 for row in F.augment(H).rows()) > _MOST_TERMS:
        raise Undecided("the law is too long for its determinant with this plant to be written out")
    return closed_loop_determinant(FeedbackLaw(plant, F, H, ring.one()))


@recorded("root count", "the argument principle, in ball arithmetic")
def root_count(plant: object, law: object = None, decay: object = 0) -> RootCount:
    """`Undecided` if the loop is neutral, its delays have no common unit, or the work is too much."""
    rate, (system, F, H) = real_number(decay, "decay"), in_one_unit(plant, law)
    if F is not None and H is not None and (any(entries(H)) or any(is_written_with(x, "s") for x in entries(F))):
        x = _with_integrals(system, F, H, law)
    else:
        x, H = characteristic_of(system, F), None
    if not x or not is_retarded(x):
        raise Undecided("the loop is neutral, and roots are counted for retarded loops only")
    return RootCount(system, F, H, x, rate, *count_zeros(x, -rate), law if isinstance(law, FeedbackLaw) else None)
