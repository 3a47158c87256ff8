"""Laws that move only the roots to the right of a line, and the check that each passes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from bezout.algorithms.assignment.law import FeedbackLaw, Observer
from bezout.algorithms.design.modes import Block, Generator, Modes, Numerators
from bezout.algorithms.systems.adapters import output_matrix
from bezout.algorithms.systems.plants import DelaySystem
from bezout.methods.pseudo.at_roots import seen_flaw
from bezout.proofs.errors import Undecided
from bezout.rings.element import Element
from bezout.rings.words import known_quotient


@dataclass(frozen=True, repr=False, kw_only=True)
class StabilizingLaw(FeedbackLaw):
    """A `FeedbackLaw` under which every root has Re s < -decay.

    The plant's roots ``moved`` have gone to ``poles``, and the others have stayed. Both list a root as often as it
    occurs, rightmost first.
    """

    decay: Element
    moved: tuple[Element, ...]
    poles: tuple[Element, ...]
    _generators: tuple[Generator, ...] = field(compare=False)
    _blocks: tuple[Block, ...] = field(compare=False)
    _numerators: Numerators = field(compare=False)
    _open_loop: Element = field(compare=False)

    def _spectrum_lines(self) -> list[str]:
        claim = f"Every root of the loop has Re s < {-self.decay}."
        if not self.moved:
            return [f"{claim} None had to move."]
        return [f"Roots moved: {_listed(self.moved)}", f"New places: {_listed(self.poles)}", claim]


@dataclass(frozen=True, repr=False)
class StabilizingObserver(Observer):
    """An `Observer` whose ``dual`` is a `StabilizingLaw`."""

    dual: StabilizingLaw

    @property
    def moved(self) -> tuple[Element, ...]:
        """The plant's roots that the error does not have."""
        return self.dual.moved

    @property
    def poles(self) -> tuple[Element, ...]:
        """The roots that it has in their place."""
        return self.dual.poles


def dual_plant(plant: DelaySystem) -> DelaySystem:
    C = output_matrix(plant, "an observer")
    return DelaySystem(plant.A.transpose(), C.transpose(), delay=plant.delay, parameters=plant.parameters)


def observer_of(plant: DelaySystem, dual: StabilizingLaw) -> StabilizingObserver:
    return StabilizingObserver(plant, dual.F.transpose(), dual.H.transpose(), dual.characteristic, dual)


def _listed(roots: Sequence[Element]) -> str:
    """To six digits, with each conjugate pair as one item."""
    points = (point for point in map(complex, roots) if point.imag >= 0)
    return ", ".join(f"{point.real:.6g}" + f" ± {point.imag:.6g}j" * bool(point.imag) for point in points)


def _repeated(roots: Sequence[tuple[Element, int]]) -> tuple[Element, ...]:
    return tuple(root for root, order in roots for _ in range(order))


def _flaw(law: StabilizingLaw, roots: Sequence[tuple[Element, int]]) -> str | None:
    if len(law.poles) != len(law.moved):
        return f"it has {len(law.poles)} new poles for {len(law.moved)} roots"
    for pole in law.poles:
        if not pole + pole.conjugate() < -2 * law.decay:
            return f"the pole {pole} does not have Re s < {-law.decay}"
    return seen_flaw(law.closed_loop(), law.characteristic, roots)


def law_with(modes: Modes, generators: Sequence[Generator], blocks: Sequence[Block]) -> StabilizingLaw:
    """The law for these blocks, checked. Their degrees, and the generators' lengths, sum to the number of roots."""
    q = math.prod((block.factor for block in blocks), start=modes.ring.one())
    numerators = modes.numerators(generators, blocks)
    law = StabilizingLaw(
        modes.plant,
        *modes.gains(numerators.L, numerators.N),
        known_quotient(modes.characteristic * q, modes.p),
        method="moving only the roots right of a line",
        decay=modes.decay,
        moved=_repeated(modes.roots),
        poles=_repeated(q.roots()),
        _generators=tuple(generators),
        _blocks=tuple(blocks),
        _numerators=numerators,
        _open_loop=modes.characteristic,
    )
    if (found := _flaw(law, modes.roots)) is not None:
        raise Undecided(f"the law that was found failed its check, and is withheld: {found}")
    return law
