"""Trying the constructions from the simplest up, and keeping the law that a person would rather implement."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from bezout.algorithms.assignment import predictor
from bezout.algorithms.assignment.closing import Design, as_feedback, from_flat_output, with_stages
from bezout.algorithms.assignment.completion import flat_outputs
from bezout.algorithms.assignment.deflation import BoundedDeflation, deflated, is_controllable_over_ring, real_factors
from bezout.algorithms.assignment.flat import FlatOutput, flat_design, luenberger_output, shared_out
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.one_input import OneInput
from bezout.algorithms.assignment.pair import Pair, joined_rows
from bezout.algorithms.assignment.ranking import Search
from bezout.algorithms.assignment.rational_pairs import predicted_output, quick_prediction
from bezout.algorithms.assignment.stages import CLOSES, INNER_PENCIL
from bezout.algorithms.assignment.theorem import theorem_7
from bezout.algorithms.assignment.through_one_input import (
    FEW_STATES,
    MAX_TRIALS,
    batches,
    by_ackermann,
    defined_with_fixed_modes,
    foretold_gain,
    try_defined_factors,
)
from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.gains import MAX_SIMPLE_STATES
from bezout.algorithms.delay_free.placement import placed
from bezout.modules.construction import block_matrix, identity_matrix, zero_matrix
from bezout.modules.elimination import null_space
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.assumptions import unheard
from bezout.proofs.derivation import embed, note
from bezout.rings.constants.words import field_of_coefficients, is_plainly_rational
from bezout.rings.element import Element
from bezout.rings.pseudo.words import has_integrals
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import known_quotient, parameters_of, valuation

# Deflation gives up at this many times the number of states times the plant's own reach.
_POINT_DELAY_BOUND = 2
_MAX_STATES_TO_DEFLATE_WITH_CONSTANTS = 3
# Each pole of Ackermann's gain, z = 0 apart, costs exponentials. Beyond this many, a shorter memory is not worth them.
_MANY_POLES = 30
# Whether a reduction integrates, its memory and its poles; Ackermann's formula for it; its pair; and its V and F.
Foreseen = tuple[tuple[bool, int, int], OneInput | None, Pair, Matrix, Matrix]


def _undelayed_output(pair: Pair) -> FlatOutput | None:
    """A constant flat output through the combinations of inputs that act without delay. The others stay at zero."""
    delayed = block_matrix([[pair.B.coefficient_matrix(k)] for k in range(1, reach(pair.B) + 1)])
    prompt = null_space(delayed.change_ring(pair.B.base_ring()))
    if not prompt.ncols():
        return None
    flat = luenberger_output(Pair(pair.A, pair.B * prompt, pair.ring))
    if flat is None:
        return None
    others = null_space(prompt.transpose())
    coordinates, n, count = prompt.augment(others).inverse(), pair.n, prompt.ncols()
    T = flat.T[:, :n].augment(flat.T[:, n:] * coordinates[:count, :])
    idle = zero_matrix(pair.A.base_ring(), others.ncols(), n).augment(coordinates[count:, :])
    return FlatOutput(idle.stack(T), [0] * others.ncols() + flat.degrees, others.ncols())


def _through(
    output: Callable[[Pair], FlatOutput | None],
    diagonal: Callable[[list[int]], Sequence[Element]],
    pair: Pair,
    method: str,
) -> Design | None:
    flat = output(pair)
    if flat is None:
        return None
    entries = diagonal(sorted(flat.degrees))
    return flat_design(flat, entries, pair, method) if all(x.is_one() for x in entries[: flat.idle]) else None


def _try_flat_outputs(search: Search, diagonal: Callable[[list[int]], Sequence[Element]], may_mix: bool) -> None:
    pair = search.pair
    only_inputs = reach(pair.A) == 0 < reach(pair.B)
    if only_inputs and pair.m > 1:
        search.attempt(partial(_through, _undelayed_output, diagonal, pair, "the undelayed inputs"))
    search.attempt(partial(_through, luenberger_output, diagonal, pair, "Brunovský form over K[z]"))
    if only_inputs and pair.m > 1 and search.could_improve(True, reach(pair.B)):
        search.attempt(partial(_through, partial(predicted_output, may_mix=may_mix), diagonal, pair, "predictor"))


def _predicted_rows(pair: Pair, target: Element, quick: bool) -> Matrix | None:
    """A static gain on the predicted state. Unlike a flat output, it exists with fixed modes too."""
    is_cyclic = pair.m == 1 and pair.is_controllable_over_field
    predicted = None if is_cyclic else quick_prediction(pair, may_mix=True)
    predicted = predicted or (predictor.prediction(pair) if is_cyclic or not quick else None)
    if predicted is None or (static := spectrum_design(predicted.undelayed_pair(), target, False)) is None:
        return None
    predicted.note()
    embed(static.stages, "ψ")
    note("back to the plant's state", "invariance of the determinant under the predictor", "R == K_1*Z")
    return predicted.pulled_back(static.rows)


def _by_prediction(
    pair: Pair, target: Element, choice: tuple[Matrix, Matrix] | None = None, quick: bool = False
) -> Design | None:
    """With all inputs, or with one of the `input_choices`. With ``quick``, not by a large classical predictor."""
    predicted = partial(_predicted_rows, pair if choice is None else pair.with_one_input(*choice), target, quick)
    rows = joined_rows(*choice, predicted) if choice else predicted()
    return None if rows is None else as_feedback(rows, pair, "predictor")


def _by_deflation(pair: Pair, factors: Sequence[Element]) -> Design | None:
    is_rational = all(map(is_plainly_rational, (*factors, *entries(pair.pencil))))
    if not is_rational and pair.n > _MAX_STATES_TO_DEFLATE_WITH_CONSTANTS or not is_controllable_over_ring(pair):
        return None
    return deflated(pair, factors, BoundedDeflation(pair.ring, _POINT_DELAY_BOUND * pair.n * reach(pair.A, pair.B)))


def _try_one_input(search: Search, target: Element, choices: Iterable[tuple[Matrix, Matrix]]) -> None:
    """Build the reductions in the order of what Ackermann's gain foretells, for as long as they could do better."""
    pair, foreseen = search.pair, list[Foreseen]()
    crowded = foreseen[:]
    for V, F in choices:
        with unheard():
            reduced = pair.with_one_input(V, F)
            if not reduced.is_controllable_over_field:
                continue
            if pair.n > FEW_STATES and predictor.must_integrate(reduced, target):
                foreseen.append(((True, reach(reduced.B), pair.n), None, reduced, V, F))
                continue
            single = OneInput(reduced)
            g, p = foretold_gain(single, target) if pair.m > 1 else single.gain(single.stand_in(target))
        integrates = p.degree() > 0
        memory = max(reach(g) - p.degree(), reach(reduced.A, reduced.B) * integrates)
        choice = (integrates, memory, p.degree()), single, reduced, V, F
        (crowded if p.degree() - valuation(p) > _MANY_POLES and not search.shortest else foreseen).append(choice)
    built = False

    def cost(entry: Foreseen) -> tuple[int, ...]:
        return search.cost(*entry[0])

    for (integrates, memory, _), chosen, reduced, V, F in sorted(foreseen, key=cost) + sorted(crowded, key=cost):
        if parameters_of(pair.ring):  # what was worked out unheard is worked out again, to hear its assumptions
            chosen = OneInput(replace(reduced))
        if chosen and not built and search.could_improve(integrates, memory):
            built = search.attempt(partial(by_ackermann, chosen, V, F, pair, target))
        if reach(reduced.A) == 0 and search.could_improve(True, reach(reduced.B), pair.n):
            search.attempt(partial(_by_prediction, pair, target, (V, F)))


def _on_reachable_part(pair: Pair, target: Element, shortest: bool) -> Design | None:
    part, coordinates, rest = pair.reachable_part
    if not rest.divides(target) or has_integrals(quotient := known_quotient(target, rest)):
        return None
    design = spectrum_design(part, quotient, shortest)
    if design is None:
        return None
    identities = "B_1 == Θ*B", "Θ*A*kalman(A, B) == A_1*Θ*kalman(A, B)", "det(s*I - A) == ρ*det(s*I - A_1)"
    objects = {"Θ": coordinates, "A_1": part.A, "ρ": rest}
    note("the reachable part", "Kalman's decomposition over K[z]", *identities, "ψ_1 == ψ/ρ", INNER_PENCIL, **objects)
    embed(design.stages)
    note("back to the whole state", "the block triangular form of the loop", "K == K_1*diag(Θ, I)")
    return Design((design.rows[:, : part.n] * coordinates).augment(design.rows[:, part.n :]), design.method)


def _with_fixed_modes(pair: Pair, target: Element, shortest: bool) -> Design | None:
    """The coordinates of the reachable part may hold z. Where that costs memory, a predictor is tried as well."""
    search = Search(pair, shortest, reach(pair.B) if reach(pair.A) == 0 else None)
    choices = [*next(batches(pair)), None] if pair.m > 1 else [None]
    for choice in choices if pair.n > FEW_STATES and predictor.must_integrate(pair, target) else ():
        if search.could_improve(True, reach((pair.with_one_input(*choice) if choice else pair).B), pair.n):
            search.attempt(partial(_by_prediction, pair, target, choice, quick=True))
    if search.best is None and not search.attempt(partial(defined_with_fixed_modes, pair, target)):
        search.attempt(partial(_on_reachable_part, pair, target, shortest))
    for choice in choices:
        if search.reaches_too_far:
            search.attempt(partial(_by_prediction, pair, target, choice))
    return search.outcome()


def _by_placement(pair: Pair, target: Element) -> Design | None:
    """For a large rational pair without delays."""
    chains = Chains(pair.A.change_ring(QQ), pair.B.change_ring(QQ))
    movable, remainder = (field_of_coefficients([target])["s"](target)).quo_rem(chains.fixed)
    if remainder:
        return None
    G = placed(chains, movable)
    note("a static gain", "pole placement over a field", "det(s*I - A - B*G) == ψ", "R == [-G, I]", CLOSES, G=G)
    return as_feedback((-G).augment(identity_matrix(G.base_ring(), pair.m)), pair, "static gain")


def spectrum_design(pair: Pair, target: Element, shortest: bool) -> Design | None:
    """A law with this determinant, a monic polynomial in s; None if no construction gives one."""
    if pair.n == 0:
        idle = identity_matrix(pair.ring, pair.m)
        return Design(idle, "no feedback", stages=(("no feedback", "the absence of modes to move", (), {"K": idle}),))
    if pair.n > MAX_SIMPLE_STATES and not reach(pair.A, pair.B) and predictor.is_rational(pair):
        return with_stages(partial(_by_placement, pair, target))
    if not pair.is_controllable_over_field:
        return _with_fixed_modes(pair, target, shortest)
    # With one input, point delays come first even if they reach further back than a predictor would.
    limit = reach(pair.B) if reach(pair.A) == 0 and pair.m > 1 else None
    search, factors = Search(pair, shortest, limit), real_factors(target) if pair.m > 1 else [target]
    if pair.m > 1:
        _try_flat_outputs(search, lambda degrees: shared_out(factors, degrees, pair.ring), may_mix=False)
    least = 0 if limit is None else predictor.input_delays(pair.B)[0]  # no input acts sooner
    for batch in batches(pair):
        if search.best is not None and search.best.memory <= least:
            break
        _try_one_input(search, target, batch)
        if limit is not None and search.best is None and len(batch) > 1:  # later choices bring delays into A
            search.attempt(partial(_by_prediction, pair, target))
        if search.best is not None:
            break
    if search.reaches_too_far:
        search.attempt(partial(_by_prediction, pair, target))
    if pair.m > 1 and (search.best is None or search.best.has_integrals) and not parameters_of(pair.ring):
        search.attempt(partial(_by_deflation, pair, factors))
    design = search.outcome()
    return design and replace(design, factorization=None)


def _by_spectrum(pair: Pair, factors: Sequence[Element]) -> Design | None:
    """The point delays that give the determinant, if they happen to give these invariant factors as well."""
    target = math.prod(factors, start=pair.ring.one())
    if target.degree("z") > 0 or has_integrals(target) or not is_controllable_over_ring(pair):
        return None
    design = spectrum_design(pair, target, False)
    if design is None or design.has_integrals:
        return None
    return design if pair.pencil.stack(design.rows).invariant_factors()[pair.n :] == list(factors) else None


def invariant_factor_design(pair: Pair, factors: Sequence[Element], shortest: bool) -> Design | None:
    """A law with these m invariant factors, for a spectrally controllable pair."""
    search = Search(pair, shortest)
    _try_flat_outputs(search, lambda _: factors, may_mix=True)
    if pair.m > 1 and (search.best is None or search.best.has_integrals) and not parameters_of(pair.ring):
        search.attempt(partial(_by_spectrum, pair, factors))
    least = max(1, reach(pair.A, pair.B))
    is_open = search.could_improve(True, least, 10**9)
    if is_open and try_defined_factors(search, factors):
        return search.outcome()
    outputs = flat_outputs(pair, [factor.degree() for factor in factors])

    def by_completion() -> Design | None:
        T = next(outputs, None)
        note("imposing the factors", "Loiseau 2001, Theorem 7", "R == Ψ*T")
        return (
            None
            if T is None
            else from_flat_output(identity_matrix(pair.ring, pair.m), factors, T, pair, "unimodular completion")
        )

    for _ in range(pair.m + MAX_TRIALS if search.best is None else pair.m + 2):
        if not search.could_improve(True, least, 10**9) or search.attempt(by_completion):
            break
    if search.best is None:
        search.attempt(partial(theorem_7, pair, factors))
    return search.outcome()
