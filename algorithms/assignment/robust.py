"""Replacing a law by one of the same kind, and no longer memory, whose sensitivity peak is clearly lower."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from bezout.algorithms.assignment.closing import Design, from_flat_output, with_stages
from bezout.algorithms.assignment.flat import FlatOutput, luenberger_output
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.one_input import OneInput
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.predictor import estimated_terms, input_delays, inputs_within
from bezout.algorithms.assignment.rational_pairs import rational_prediction
from bezout.algorithms.assignment.stages import INNER_PENCIL
from bezout.algorithms.assignment.through_one_input import by_ackermann
from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains, block_slices
from bezout.algorithms.delay_free.eigenstructure import elementary_divisors, structures
from bezout.algorithms.delay_free.gains import MAX_SIMPLE_STATES
from bezout.algorithms.delay_free.robust import (
    ACCEPTED_PEAK,
    goal,
    has_freedom,
    proposing,
    stable_poles,
    tuned_feedback,
)
from bezout.modules.construction import identity_matrix, matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.derivation import note
from bezout.proofs.errors import Undecided
from bezout.rings.constants.words import is_plainly_rational, longest_number, rounded
from bezout.rings.element import Element
from bezout.rings.pseudo.words import has_integrals
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import parameters_of

# Beyond this many terms in the classical predictor's constants, the plain law takes seconds and leaves inputs tied.
_MANY_TERMS = 64
# Dense gains make a sparse plant dense. They may raise the exponentials of its law to this many.
_FEW_EXPONENTIALS, _REDUCTION_DIGITS = 30, 2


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
        if factors and factors[0] == factors[-1]:  # they leave a gain no freedom
            return None
        poles = stable_poles(QQ["s"](target))
        return Task(pair, QQ["s"](target), poles, factors) if poles else None

    def choices(self, chains: Chains) -> list[list[Element]]:
        """The elementary divisors that a gain on this pair may have. There are none if a fixed mode is in the way."""
        movable, remainder = self.target.quo_rem(chains.fixed)
        if self.factors is None:
            return [] if remainder else structures(movable, chains.lengths)
        degrees = itertools.accumulate(factor.degree() for factor in reversed(self.factors))
        is_plain = chains.is_controllable and len(chains.lengths) == self.pair.m
        is_plain = is_plain and all(have >= need for have, need in zip(degrees, itertools.accumulate(chains.lengths)))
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
    if reach(pair.B) <= memory:
        return pair
    prompt = inputs_within(pair.B, memory)
    return Pair(pair.A, pair.B * (prompt * spaces.left_inverse(prompt) if prompt.ncols() else 0), pair.ring)


def _tuned(
    task: Task, chains: Chains, below: float, method: str, pulled_back: Callable[[Matrix], Matrix], *wiring: Matrix
) -> Design | None:
    """The law for a tuned gain on a pair that stands in for the plant. ``wiring`` is W, or W and C, of its `Model`.

    For invariant factors it is written Δ(s)·y = 0 in the heads y of the chains, where the Smith form of Δ shows them.
    """
    from bezout.algorithms.delay_free.tuning import Model
    from bezout.algorithms.frequency.response import Transform

    ring, m = task.pair.ring, task.pair.m
    if not has_freedom(chains) or not (choices := task.choices(chains)):
        return None
    if (K := tuned_feedback(chains, Model(chains, task.poles, *map(Transform, wiring)), choices, below)) is None:
        return None
    theorem = "exact placement, after a floating-point search for a low peak"
    note("a gain on that pair", theorem, "det(s*I - A_1 - B_1*G) == ψ", G=K)
    if task.factors is None:
        rows = "[-G, I]*Z" if method.startswith("predictor") else "inv(Γ)*[-G, I]*Z"
        note("back to the plant's state", "invariance of the determinant under the change of variables", f"K == {rows}")
        return Design(pulled_back((-K).augment(identity_matrix(QQ, m))), method)
    heads = chains.coordinates[[chain.start for chain in block_slices(chains.lengths)], :]
    T, smith = pulled_back(heads.augment(spaces.zeros(heads, m, m))), chains.denominator_under(K).smith_form()
    identities, Delta = ("invariants(Δ, Ψ)", "R == Δ*[J, 0]*Z"), smith.matrix
    note(
        "the loop in the heads of the chains",
        "the structure theorem of Wolovich and Falb",
        *identities,
        J=heads,
        Δ=Delta,
    )
    left, right = (M.inverse().change_ring(ring) for M in (smith.left, smith.right))
    return from_flat_output(left, smith.form.change_ring(ring).diagonal(), right * T, task.pair, method)


def _by_prediction(task: Task, memory: int, below: float) -> Design | None:
    """For delays in the inputs alone: a gain on the predicted state, tuned for the peak at the plant's own input."""
    pair = _prompt_inputs(task.pair, memory)
    predicted = rational_prediction(pair) if _count_inputs(pair) > 1 else None
    if predicted is None:
        return None
    chains = Chains(pair.A.change_ring(QQ), predicted.B_hat.change_ring(QQ))
    predicted.note(prompt=pair is not task.pair)
    return _tuned(task, chains, below, "predictor, tuned", predicted.pulled_back, predicted.times(task.pair.B))


def _by_brunovsky(task: Task, flat: FlatOutput, below: float) -> Design | None:
    """For point delays: with the state T·x and the inputs v = Φ·x + Γ·u, the plant is chains of integrators."""
    pair = task.pair
    heads = flat.T[:, : pair.n].change_ring(pair.A.base_ring())
    rows = [[heads[i, :] * pair.A**power for power in range(degree)] for i, degree in enumerate(flat.degrees)]
    T, ends = spaces.above(row for chain in rows for row in chain), spaces.above(chain[-1] for chain in rows)
    inverse, Gamma = T.inverse(), ends * pair.B
    undone = Gamma.inverse()
    B = T * pair.B * undone
    chains = Chains((T * pair.A * inverse - B * ends * pair.A * inverse).change_ring(QQ), B.change_ring(QQ))

    def pulled_back(rows: Matrix) -> Matrix:
        on_state, on_input = rows[:, : pair.n], rows[:, pair.n :]
        both = (on_state * T + on_input * ends * pair.A).augment(on_input * Gamma)
        return (both if on_input.is_zero() else undone * both).change_ring(pair.ring)

    identities = "Z == [[T, 0], [Φ*A, Γ]]", "Γ == Φ*B", INNER_PENCIL, "P_1*Z == T*P", "unimodular(Z)"
    note("chains of integrators", "Brunovský's form over K[z]", *identities, T=T, Φ=ends, Γ=Gamma, A_1=chains.A, B_1=B)
    wiring = (T * pair.B, (-undone * ends * pair.A * inverse).augment(undone))
    method = "Brunovský form over K[z], tuned"
    return _tuned(task, chains, below, method, pulled_back, *(M.change_ring(pair.ring) for M in wiring))


def _by_reduction(task: Task, memory: int, below: float) -> Design | None:
    """For state delays and integrals: Ackermann's formula on one input, after tuned constant gains on the others."""
    from bezout.algorithms.assignment.collocation import proposed_reduction

    pair = task.pair
    found = proposed_reduction(pair, task.target, task.poles, memory) if below > ACCEPTED_PEAK else None
    if found is None or not found.peak < below:
        return None
    rows = matrix(QQ, found.rows.tolist()).apply_map(partial(rounded, digits=_REDUCTION_DIGITS))
    inputs = identity_matrix(QQ, pair.m)
    others, last = inputs[[j for j in range(pair.m) if j != found.last], :], inputs[found.last, :]
    V, F = (M.change_ring(pair.A.base_ring()) for M in ((others - rows[:, -1:] * last).stack(last), rows[:, :-1]))
    reduced = pair.with_one_input(V, F)
    if not reduced.is_controllable_over_field:
        return None
    design = by_ackermann(OneInput(reduced), V, F, pair, pair.ring(task.target))
    return design and replace(design, method=f"{design.method}, tuned")


def _may_reduce(task: Task, plain: Design) -> bool:
    from bezout.algorithms.assignment.collocation import can_propose

    pair, longest = task.pair, reach(task.pair.A, task.pair.B)
    if task.factors is not None or longest > plain.memory or not can_propose(pair, task.poles, plain.memory):
        return False
    exponentials = longest * pair.n * (pair.n + 1) // 2
    return exponentials <= max(_FEW_EXPONENTIALS, plain.exponentials) and pair.is_controllable_over_field


def _rival(task: Task, plain: Design) -> Callable[[float], Design | None] | None:
    """The search for a law of the plain one's kind with a peak below a goal, if there is such a search."""
    if reach(task.pair.A) == 0 and (plain.has_integrals or plain.memory == 0):
        has_choice = _count_inputs(_prompt_inputs(task.pair, plain.memory)) > 1
        return partial(_by_prediction, task, plain.memory) if has_choice else None
    if not plain.has_integrals:
        flat = luenberger_output(task.pair)
        return partial(_by_brunovsky, task, flat) if flat and all(flat.degrees) else None
    return partial(_by_reduction, task, plain.memory) if _may_reduce(task, plain) else None


def _more_robust(task: Task, plain: Design) -> Design:
    """The plain law, unless another is clearly better and stands no later in the order of preference."""
    with proposing():
        rival = _rival(task, plain)
        below = goal(task.peak(plain), max(map(longest_number, entries(plain.rows)))) if rival else 0
        design = with_stages(partial(rival, below)) if rival and below > 1 else None
        is_as_simple = design and design.memory <= plain.memory and design.has_integrals <= plain.has_integrals
        if design and is_as_simple and task.peak(design) < below:
            return design
    return plain


def _count_inputs(pair: Pair) -> int:
    return spaces.above(pair.B.coefficient_matrix(k) for k in input_delays(pair.B)).rank()


def _needs(task: Task, memory: int) -> bool:
    """Whether the inputs that act sooner than this cannot give the target by themselves."""
    prompt = _prompt_inputs(task.pair, memory - 1)
    if _count_inputs(prompt) < sum(x.degree() > 0 for x in task.factors or ()):
        return True
    if not prompt.B:
        return task.pair.characteristic != task.target
    columns = spaces.beside(prompt.B.coefficient_matrix(k) for k in input_delays(prompt.B))
    return not Chains(task.pair.A.change_ring(QQ), columns.change_ring(QQ)).fixed.divides(task.target)


def _is_unrivalled(task: Task) -> bool:
    """Whether the plain law would be slow to build, and yet a predictor with the plant's whole memory."""
    pair = task.pair
    if reach(pair.A) > 0 or not reach(pair.B) or pair.n <= MAX_SIMPLE_STATES and estimated_terms(pair) <= _MANY_TERMS:
        return False
    return _needs(task, reach(pair.B)) and (not pair.B(0) or _needs(replace(task, pair=pair.at(0)), 1))


def preferring_robust(task: Task | None, plain: Callable[[], Design | None]) -> Design | None:
    """The law for a task, or the plain one if there is no task."""
    if task and _is_unrivalled(task):
        with proposing():
            if design := with_stages(partial(_by_prediction, task, reach(task.pair.B), math.inf)):
                return design
        return plain()
    design = plain()
    return _more_robust(task, design) if task and design else design
