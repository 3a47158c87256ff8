"""The controller whose loop has given poles: a law, an observer, and the simplest Q that removes the offset."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field

from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.factorization import Factorization
from bezout.algorithms.design.family import checked, controller_rows
from bezout.algorithms.design.process import Process
from bezout.algorithms.design.routes import moving_every_mode
from bezout.algorithms.design.stable_fractions import Factors, StableRows, factors_of, product, total_degree
from bezout.algorithms.design.tracking import Tracking
from bezout.algorithms.realization.transfer import as_rational
from bezout.algorithms.systems.poles import read_poles, target_polynomial
from bezout.modules.construction import diagonal_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.derivation import note
from bezout.proofs.errors import InputError, NotControllable
from bezout.rings.constants.words import is_plainly_rational, with_roots
from bezout.rings.element import Element
from bezout.rings.pseudo.words import polynomial_remainder, tidied
from bezout.rings.text.words import factored
from bezout.rings.words import known_quotient

Group = tuple[Element, ...]  # a real pole, or a pair of conjugates
_MOST_MODES_TO_REDUCE = 4


def _groups(poles: object, name: str) -> list[Group]:
    waiting, groups = read_poles(poles), list[Group]()
    target_polynomial(waiting, len(waiting))  # asks for the conjugates
    while waiting:
        pole = waiting.pop(0)
        if not pole + pole.conjugate() < 0:
            raise InputError(f"{name} must have negative real parts, for a stable loop, and {pole} has not")
        groups.append((pole,) if pole.is_real() else (pole, waiting.pop(waiting.index(pole.conjugate()))))
    return groups


def _taken(groups: list[Group], count: int) -> list[Element] | None:
    """Remove the first groups that hold exactly so many poles, if there are such."""
    chosen: list[Element] = []
    for group in list(groups):
        rest, later = count - len(chosen) - len(group), [len(other) for other in groups[groups.index(group) + 1 :]]
        if 0 <= rest <= sum(later) and (rest % 2 == 0 or 1 in later):
            chosen += group
            groups.remove(group)
    return chosen if len(chosen) == count else None


@dataclass
class Wishes:
    """The poles that are yet to be given out: first to the law, then to the observer, and the rest to Q."""

    process: Process
    poles: list[Group]
    observer_poles: list[Group] | None
    spare: list[Group] = field(default_factory=list)

    def _without_hidden(self, groups: list[Group], moved: Factors) -> list[Group]:
        """A stable mode that the transfer matrix does not show stays, so it must have been asked for."""
        ring, left = self.process.ring, list(groups)
        hidden = known_quotient(product(ring, self.process.modes or moved), product(ring, moved))
        for group in groups:
            if (factor := ring(with_roots(group))).divides(hidden):
                hidden = known_quotient(hidden, factor)
                left.remove(group)
        if not hidden.is_one() and groups is self.poles:
            raise NotControllable(
                f"the zeros of {factored(hidden)} are modes that the inputs do not reach or the outputs do not show: "
                "the poles must include them",
                factor=hidden,
            )
        return left

    def __call__(self, moved: Factors) -> tuple[list[Element], list[Element]]:
        n = total_degree(moved)
        first, second = (self._without_hidden(groups or [], moved) for groups in (self.poles, self.observer_poles))
        for name, groups in (("poles", first), ("observer_poles", first if self.observer_poles is None else second)):
            if (count := sum(map(len, groups))) < n:
                raise InputError(f"{name} needs at least {n}, one for each mode of the plant, and has {count}")
        self.spare = first + second
        if (law := _taken(self.spare, n)) is None:
            raise InputError(f"the number of modes to move, {n}, is odd: so one of the poles must be real")
        others = list(self.spare)
        if (estimate := _taken(others, n)) is None:
            return law, law
        self.spare = others
        return law, estimate

    def denominators(self, least: list[int]) -> tuple[Factors, ...]:
        """For the rows of Q, of at least these degrees. If the spare poles do not suffice, poles are repeated."""
        ring, rows = self.process.ring, [list[Group]() for _ in least]
        given, spare = self.poles + (self.observer_poles or []), list(self.spare)
        repeated = itertools.cycle(sorted(given, key=len))

        def lack(i: int) -> int:
            return least[i] - sum(map(len, rows[i]))

        while spare or max(map(lack, range(len(rows)))) > 0:
            if not given:
                raise InputError("the model of the signals needs at least one pole")
            rows[max(range(len(rows)), key=lack)].append(spare.pop(0) if spare else next(repeated))
        return tuple(sum((factors_of(ring(with_roots(group))) for group in row), Factors()) for row in rows)


def _is_reducible(found: Factorization) -> bool:
    """Whether the rows can share one copy of the observer's poles: elimination swells with many exponentials."""
    is_small = total_degree(found.moved) <= _MOST_MODES_TO_REDUCE
    return found.rest is not None and (is_small or all(map(is_plainly_rational, entries(found.rest))))


def _least_denominator(found: Factorization, rows: StableRows, wanted: Factors) -> Matrix:
    """Λ over K[s], row reduced and with the determinant ``wanted``, for which Λ·rows lies over ℰ."""
    ring, p = found.process.ring, found.process.noutputs
    assert found.rest is not None
    fractions = rows.fractions()
    rational = fractions[:, :p].augment(fractions[:, p:-p] + fractions[:, :p] * found.rest).apply_map(tidied)
    least = as_rational(rational).left_coprime_fraction().denominator.change_ring(ring)
    whole, own = product(ring, wanted), least.det()
    # The remainder is zero, but relations among the constants may hide that from a formal quotient.
    idle = known_quotient(whole - polynomial_remainder(whole, own), own)
    return diagonal_matrix(ring, [idle, *[1] * (least.nrows() - 1)]) * least


def assigned(
    process: Process, poles: object, observer_poles: object, signals: Element, outputs: tuple[int, ...]
) -> OutputFeedback:
    """For steps the set point enters through a constant gain, so that its response has the law's poles alone."""
    ring, (p, m) = process.ring, process.G.shape
    second = None if observer_poles is None else _groups(observer_poles, "the observer's poles")
    wishes = Wishes(process, _groups(poles, "the poles"), second)
    found = moving_every_mode(process, wishes)
    tracking = Tracking(found, signals, outputs)
    tracking.require_no_zero()
    degree = signals.degree() and signals.degree() - 1 + process.has_feedthrough
    below = wishes.denominators([degree * any(row) for row in tracking.inputs.rows()] if degree else [0] * m)
    rows = controller_rows(found, tracking.corrected(StableRows(zero_matrix(ring, m, 2 * p), below)))
    factors, fractions, least = sum(rows.below, Factors()), rows.fractions(), rows.denominator()
    if m > 1 and _is_reducible(found):
        factors = sum(below, found.central.below[0])
        least = _least_denominator(found, rows, factors)
    if is_step := signals == ring.gens()[0]:
        fractions = fractions[:, :-p].augment(fractions[:, :p](0))
        note("a constant gain for the set point", "the final value theorem, for steps", "Z_c == value(Z_r, 0)")
    whole = (least * fractions).apply_map(tidied).change_ring(ring)
    method = "a law and an observer with the given poles"
    return tracking.promised(checked(found, whole, factors, method, "Z_c" if is_step else "Z_r"))
