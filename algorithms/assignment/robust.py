"""Replacing a law by one of the same kind, and no longer memory, whose sensitivity peak is clearly lower."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bezout.algorithms.assignment.closing import Design, from_flat_output
from bezout.algorithms.assignment.law import entries, reach
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.predictor import Prediction, input_delays, prediction
from bezout.algorithms.assignment.rational_pairs import by_mixing, by_subspaces
from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains, block_slices
from bezout.algorithms.delay_free.eigenstructure import elementary_divisors, structures
from bezout.algorithms.delay_free.gains import MAX_SIMPLE_STATES
from bezout.algorithms.delay_free.robust import goal, has_freedom, proposing, stable_poles, tuned_feedback
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import Undecided
from bezout.rings.constants.words import is_plainly_rational, longest_number
from bezout.rings.element import Element
from bezout.rings.pseudo.words import has_integrals
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import parameters_of

# The digits to which a predictor's pair is rounded, until the mixing of the inputs that makes up for it is slight.
_DIGITS, _SLIGHT = (8, 16, 32, 64), 1e-3
_MAX_STATES_TO_MIX = 12


@dataclass(frozen=True)
class Task:
    """A rational pair with several inputs, and a stable rational target with these distinct poles."""

    pair: Pair
    target: Element
    poles: list[complex]
    factors: Sequence[Element] | None

    @staticmethod
    def of(pair: Pair, target: Element, factors: Sequence[Element] | None = None) -> Task | None:
        data = (target, *(factors or ()), *entries(pair.A, pair.B))
        if pair.m < 2 or pair.n < 2 or parameters_of(pair.ring) or not all(map(is_plainly_rational, data)):
            return None
        if any(x.degree("z") > 0 or has_integrals(x) for x in factors or ()):
            return None
        poles = stable_poles(QQ["s"](target))
        return Task(pair, QQ["s"](target), poles, factors) if poles else None

    def choices(self, chains: Chains) -> list[list[Element]]:
        """The elementary divisors that a gain on this pair may have. There are none if a fixed mode is in the way."""
        movable, remainder = self.target.quo_rem(chains.fixed)
        if self.factors is None:
            return [] if remainder else structures(movable, chains.lengths)
        is_plain = chains.is_controllable and len(chains.lengths) == self.pair.m
        return [elementary_divisors([QQ["s"](factor) for factor in self.factors])] if is_plain else []

    def peak(self, design: Design) -> float:
        """Infinite for a loop so sensitive that floating point cannot tell."""
        from bezout.algorithms.frequency.peaks import sensitivity_peak

        try:
            return sensitivity_peak(self.pair.pencil.stack(design.rows), self.pair.n, self.poles, 0.1).value
        except Undecided:
            return math.inf


def _prompt_inputs(pair: Pair, memory: int) -> Pair:
    """The pair on the combinations of inputs that are delayed by no more than ``memory``. The others stay at zero."""
    late = [pair.B.coefficient_matrix(k).change_ring(QQ) for k in input_delays(pair.B) if k > memory]
    if not late:
        return pair
    prompt = spaces.kernel(spaces.above(late))
    return Pair(pair.A, pair.B * (prompt * spaces.left_inverse(prompt)), pair.ring)


def _rational_prediction(pair: Pair, poles: Sequence[complex]) -> Prediction | None:
    from bezout.algorithms.frequency.peaks import frequency_grid
    from bezout.algorithms.frequency.response import Transform

    found = prediction(pair) if len(input_delays(pair.B)) == 1 else by_subspaces(pair)
    if found is not None and all(map(is_plainly_rational, entries(found.B_hat))):
        return found
    for digits in _DIGITS if pair.n <= _MAX_STATES_TO_MIX else ():
        if (found := by_mixing(pair, digits)) is None or found.mixing is None:
            break
        change = Transform(found.mixing - found.mixing**0)
        if abs(change(1j * frequency_grid(poles, change.memory, ripples=100))).max() < _SLIGHT:
            return found
    return None


def _with_factorization(task: Task, predicted: Prediction, chains: Chains, K: Matrix) -> Design:
    """The law Δ(s)·y = 0 for the heads y of the chains, where the Smith form of Δ shows its invariant factors."""
    ring, m = task.pair.ring, task.pair.m
    heads = chains.coordinates[[chain.start for chain in block_slices(chains.lengths)], :]
    T, smith = predicted.pulled_back(heads.augment(spaces.zeros(heads, m, m))), chains.denominator_under(K).smith_form()
    left, right = (M.inverse().change_ring(ring) for M in (smith.left, smith.right))
    return from_flat_output(left, smith.form.change_ring(ring).diagonal(), right * T, task.pair, "predictor, tuned")


def _by_prediction(task: Task, memory: int, below: float) -> Design | None:
    """For delays in the inputs alone: a gain on the predicted state, tuned for the peak at the plant's own input."""
    from bezout.algorithms.delay_free.tuning import Model
    from bezout.algorithms.frequency.response import Transform

    pair = _prompt_inputs(task.pair, memory)
    predicted = _rational_prediction(pair, task.poles) if pair.B.rank() > 1 or len(input_delays(pair.B)) > 1 else None
    if predicted is None:
        return None
    chains = Chains(pair.A.change_ring(QQ), predicted.B_hat.change_ring(QQ))
    if not has_freedom(chains) or not (choices := task.choices(chains)):
        return None
    K = tuned_feedback(chains, Model(chains, task.poles, Transform(predicted.times(task.pair.B))), choices, below)
    if K is None:
        return None
    if task.factors is not None:
        return _with_factorization(task, predicted, chains, K)
    return Design(predicted.pulled_back((-K).augment(identity_matrix(QQ, pair.m))), "predictor, tuned")


def _candidates(task: Task, plain: Design, below: float) -> Iterator[Design | None]:
    if reach(task.pair.A) == 0 and (plain.has_integrals or plain.memory == 0):
        yield _by_prediction(task, plain.memory, below)


def more_robust(task: Task, plain: Design) -> Design:
    """The plain law, unless another is clearly better and stands no later in the order of preference."""
    with proposing():
        below = goal(task.peak(plain), max(map(longest_number, entries(plain.rows))))
        for design in filter(None, _candidates(task, plain, below) if below > 1 else ()):
            is_as_simple = design.memory <= plain.memory and design.has_integrals <= plain.has_integrals
            if is_as_simple and task.peak(design) < below:
                return design
    return plain


def without_a_rival(task: Task) -> Design | None:
    """A tuned law for a large plant with one input delay. No law is simpler there, and the plain one is not short."""
    pair, delays = task.pair, input_delays(task.pair.B)
    if pair.n > MAX_SIMPLE_STATES and reach(pair.A) == 0 and len(delays) == 1 and delays[0] > 0:
        with proposing():
            return _by_prediction(task, delays[0], math.inf) if task.target != pair.characteristic else None
    return None
