"""Laws through a reduction to one input: which reduction to take, and whether to write its constants out."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from functools import partial

from bezout.algorithms.assignment import predictor
from bezout.algorithms.assignment.closing import Design, as_feedback
from bezout.algorithms.assignment.defined import can_define, defined_design
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.one_input import OneInput
from bezout.algorithms.assignment.pair import Pair, joined_rows
from bezout.algorithms.assignment.ranking import Search
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import DivisionByZero, InputError
from bezout.rings.constants.words import is_plainly_rational
from bezout.rings.element import Element
from bezout.rings.standard.numbers import GF, QQ
from bezout.rings.words import known_quotient, valuation

MAX_TRIALS = 40
# Beyond this, Ackermann's formula is not tried where it could at best equal a predictor.
FEW_STATES = 3
_RESIDUES = GF(2**61 - 1)
# The size of the largest unimodular completion that is written out. With delays of one unit alone, it is cheaper.
_MOST_TO_COMPLETE, _ALLOWANCE = 32, 4
_FEW_POLES = 30  # reductions with no more are cheap enough to be compared


def batches(pair: Pair) -> Iterator[list[tuple[Matrix, Matrix]]]:
    choices = itertools.islice(pair.input_choices(), pair.m + MAX_TRIALS)
    yield list(itertools.islice(choices, pair.m + 1))
    yield from ([choice] for choice in choices)


def foretold_gain(single: OneInput, target: Element) -> tuple[Matrix, Element]:
    """Ackermann's gain, for its degrees alone. Those only rank the reductions, so a prime may propose them."""
    pair, target = single.pair, single.stand_in(target)
    if pair.n > FEW_STATES and predictor.is_rational(pair):
        with contextlib.suppress(DivisionByZero, InputError):  # the prime divides a denominator
            image = Pair(pair.A.change_ring(_RESIDUES["z"]), pair.B.change_ring(_RESIDUES["z"]), pair.ring)
            if image.at(-1).is_controllable_over_field:
                return OneInput(image).gain(_RESIDUES["s"](QQ["s"](target)))
    return single.gain(target)


def by_ackermann(single: OneInput, V: Matrix, F: Matrix, pair: Pair, target: Element) -> Design | None:
    """Through one of the `input_choices`. A large law for a whole plant keeps its constants defined."""
    is_large = pair.is_whole and can_define(pair, [target]) and single.is_large(single.stand_in(target))
    if is_large and (design := defined_design([(single.rational_row, V, F)], pair, [target])):
        return design
    rows = joined_rows(V, F, partial(single.row, target))
    return None if rows is None else as_feedback(rows, pair, "Ackermann's formula")


def defined_with_fixed_modes(pair: Pair, target: Element) -> Design | None:
    """The same for a pair that is not controllable over K(z), if the law of its reachable part would be large."""
    if not (pair.is_whole and can_define(pair, [target]) and is_plainly_rational(target) and reach(pair.A)):
        return None
    for V, F in next(batches(pair)):
        part, coordinates, rest = pair.with_one_input(V, F).reachable_part
        if part.n and rest.degree("z") <= 0 and rest.divides(target):
            single, movable = OneInput(part), known_quotient(target, rest)
            if not single.is_large(movable):
                return None
            *on_state, on_input = single.rational_row(movable)
            row = (*(Matrix(pair.ring, [on_state], part.n) * coordinates).rows()[0], on_input)
            return defined_design([(lambda _, row=row: row, V, F)], pair, [target])  # type: ignore[misc]
    return None


def _is_large_to_complete(pair: Pair, factors: Sequence[Element]) -> bool:
    """Sylvester's system has a row for each power of z in the minors, and its determinant a degree of n for each."""
    powers = pair.characteristic.degree("z") + sum(reach(pair.adjugate_times(pair.B[:, j])) for j in range(pair.m))
    size = pair.n * (powers + sum(x.degree() > 0 for x in factors[:-1]))
    return size > _MOST_TO_COMPLETE * (_ALLOWANCE if reach(pair.A, pair.B) <= 1 and pair.m <= 2 else 1)


def try_defined_factors(search: Search, factors: Sequence[Element]) -> bool:
    """Whether a large law with these invariant factors was defined. The fewest poles other than z = 0 go first."""
    pair = search.pair
    if not can_define(pair, factors) or not _is_large_to_complete(pair, factors):
        return False
    stand_in = (pair.ring.gens()[0] + 1) ** pair.n

    def poles(single: OneInput) -> tuple[int, int]:
        p = foretold_gain(single, stand_in)[1]
        return p.degree() - valuation(p), p.degree()

    for batch in batches(pair):
        singles = [(OneInput(pair.with_one_input(V, F)), V, F) for V, F in batch]
        ranked = sorted(((poles(x[0]), x) for x in singles if x[0].pair.is_controllable_over_field), key=lambda x: x[0])
        reductions = [(single.rational_row, V, F) for _, (single, V, F) in ranked]
        light = max(1, sum(count <= _FEW_POLES for (count, _), _ in ranked))
        for group in (reductions[:light], *([x] for x in reductions[light:])):
            if search.attempt(partial(defined_design, group, pair, factors, exact=True, shortest=search.shortest)):
                return True
    return False
