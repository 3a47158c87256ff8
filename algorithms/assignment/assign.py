"""Assigning a spectrum or invariant factors, observers, and checking a law from elsewhere."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import partial
from typing import overload

from bezout.algorithms.assignment.cascade import by_cascade
from bezout.algorithms.assignment.checks import closed_loop_determinant, flaw, is_squarefree_polynomial
from bezout.algorithms.assignment.closing import Design, with_stages
from bezout.algorithms.assignment.conditions import assuming_only_its_needs
from bezout.algorithms.assignment.deflation import point_delay_design
from bezout.algorithms.assignment.distributed import distributed_spectrum
from bezout.algorithms.assignment.law import FeedbackLaw, Observer
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.robust import Task, preferring_robust
from bezout.algorithms.assignment.search import invariant_factor_design, spectrum_design
from bezout.algorithms.assignment.stages import note_duality, note_problem
from bezout.algorithms.assignment.targets import read_factors
from bezout.algorithms.assignment.theorem import theorem_7
from bezout.algorithms.delay_free.placement import Placement, place
from bezout.algorithms.delay_free.robust import Preference, wants_robust
from bezout.algorithms.delay_free.rosenbrock import place_invariant_factors
from bezout.algorithms.reachability.verdicts import controllability
from bezout.algorithms.systems.adapters import as_delay_system, as_system, output_matrix, with_point_delays
from bezout.algorithms.systems.over_rings import as_ring_system
from bezout.algorithms.systems.plants import (
    DelaySystem,
    HigherOrderSystem,
    StateSpace,
    are_distributed,
    pseudopolynomials,
    with_parameters,
)
from bezout.algorithms.systems.poles import read_poles, target_polynomial
from bezout.modules.construction import converted, identity_matrix, zero_matrix
from bezout.proofs.derivation import conclude, extend, note, stages_of
from bezout.proofs.errors import BezoutError, InputError, NotAssignable, NotControllable, Undecided
from bezout.proofs.history import recorded
from bezout.rings.element import Element
from bezout.rings.pseudo.words import tidied
from bezout.rings.text.words import factored
from bezout.rings.words import parameters_of


class _FixedModes(NotControllable, NotAssignable):
    """Spectral controllability is the condition of Theorem 7 that fails."""

    def __init__(self, message: str, modes: Iterable[Element] = (), factor: Element | None = None) -> None:
        BezoutError.__init__(self, message)
        self.modes, self.factor = tuple(modes), factor
        self.condition, self.proved = "the plant must be spectrally controllable", False


_FixedModes.__name__ = "NotControllable"


def _fixed_modes_text(factor: Element, modes: tuple[Element, ...]) -> str:
    if factor.degree("z") > 0 or len(modes) != factor.degree():
        count = "infinitely many modes" if factor.degree("z") > 0 else "modes"
        return f"{count}, the zeros of {factored(factor)},"
    listed = ", ".join(f"s = {mode}" for mode in modes)
    return f"the mode {listed}" if len(modes) == 1 else f"the modes {listed}"


def _why_not(plant: DelaySystem, target: Element) -> BezoutError:
    verdict = controllability(plant)
    factor, modes = verdict.fixed_factor, verdict.fixed_modes
    if factor.divides(target) and factor.degree("z") <= 0:
        return Undecided("no construction gave a law, although the fixed modes do not forbid one")
    advice = "" if factor.degree("z") > 0 else "; the poles must include what is fixed"
    text = _fixed_modes_text(factor, modes)
    return NotControllable(f"{text} cannot be moved: [sI - A, B] loses rank there{advice}", modes, factor)


def pair_of(plant: DelaySystem) -> Pair:
    if plant.ninputs == 0:
        raise InputError("the plant has no input")
    states = plant if are_distributed(plant.A, plant.B) else with_point_delays(plant)
    return Pair(states.A, states.B, pseudopolynomials(plant), is_whole=True)


def checked(plant: DelaySystem, design: Design, target: Element, factors: tuple[Element, ...] | None) -> FeedbackLaw:
    n, rows = plant.nstates, design.rows.apply_map(tidied)
    H = identity_matrix(rows.base_ring(), plant.ninputs) - rows[:, n:]
    law = FeedbackLaw(plant, -rows[:, :n], H, target, factors, design.method, design.factorization)
    found = flaw(law)
    if found is not None:
        raise Undecided(f"the law that was found ({design.method}) failed its check, and is withheld: {found}")
    extend(design.stages)
    claims = "entire(K)", "det([[P], [K]]) == ψ", *["invariants([[P], [K]], Ψ)"] * (factors is not None)
    note("check of the law", "Loiseau 2001, equation (4), in exact arithmetic", *claims)
    conclude("[-F, I - H] == K")
    return law


def _spectrum_design(pair: Pair, target: Element, shortest: bool, prefer: Preference) -> Design | None:
    is_wanted = wants_robust(prefer)
    if are_distributed(pair.A, pair.B):
        return with_stages(lambda: distributed_spectrum(pair, target))
    if design := with_stages(
        lambda: by_cascade(pair, target, partial(_spectrum_design, shortest=shortest, prefer=prefer))
    ):
        return design
    task = Task.of(pair, target) if is_wanted else None
    return preferring_robust(task, lambda: spectrum_design(pair, target, shortest))


@recorded("spectrum assignment", "Loiseau 2001, Corollary 1")
@assuming_only_its_needs
def _assign_spectrum(
    plant: DelaySystem, poles: object, shortest: bool, prefer: Preference, point_delays: bool = False
) -> FeedbackLaw:
    poles = list(poles) if isinstance(poles, Iterator) else poles
    polynomial = target_polynomial(poles, plant.nstates, plant.parameters)
    plant = with_parameters(plant, parameters_of(polynomial.parent()))
    pair = pair_of(plant)
    target = pair.ring(polynomial)
    note_problem(pair.A, pair.B, target)
    design = _spectrum_design(pair, target, shortest, prefer)
    if design is None:
        raise _why_not(plant, target)
    if point_delays and design.has_integrals:
        design = point_delay_design(pair, target, read_poles(poles, plant.parameters))
    return checked(plant, design, target, None)


@overload
def assign_spectrum(
    plant: DelaySystem,
    poles: object,
    *,
    shortest: bool = False,
    prefer: Preference = "robust",
    point_delays: bool = False,
) -> FeedbackLaw: ...
@overload
def assign_spectrum(
    plant: StateSpace | HigherOrderSystem,
    poles: object,
    *,
    shortest: bool = False,
    prefer: Preference = "robust",
    point_delays: bool = False,
) -> Placement: ...
@overload
def assign_spectrum(
    plant: object, poles: object, *, shortest: bool = False, prefer: Preference = "robust", point_delays: bool = False
) -> FeedbackLaw | Placement: ...
def assign_spectrum(
    plant: object, poles: object, *, shortest: bool = False, prefer: Preference = "robust", point_delays: bool = False
) -> FeedbackLaw | Placement:
    """A `FeedbackLaw` whose closed-loop determinant is exactly the product of (s - pole).

    There is one pole for each state. Complex ones come in conjugate pairs, and modes that cannot move must be among
    them, or `NotControllable` names these. A static gain is preferred, then point delays, then the shortest memory
    that is found; ``shortest`` puts memory first. Within that order, the freedom of several inputs goes to a low
    sensitivity peak, or with ``prefer="small"`` to short formulas. A plant without delays goes to `place`.

    ``point_delays=True`` forbids integrals. By Morse's theorem there is such a law for real poles whenever the plant is
    controllable over K[z], though it may reach far back.

    >>> import bezout as bz
    >>> bz.assign_spectrum(bz.DelaySystem([[0]], [["z"]], delay=1), [-2])
    u(t) = -2*x(t)
         - ∫[0, 1] 2*u(t - τ) dτ
    <BLANKLINE>
    Closed-loop determinant: s + 2
    Memory: 1. Exponentials: 1.
    """
    system: object = as_ring_system(plant) or as_system(plant)
    if isinstance(system, DelaySystem):
        return _assign_spectrum(system, poles, shortest, prefer, point_delays)
    return place(system, poles, prefer=prefer)


@recorded("assignment of invariant factors", "Loiseau 2001, Theorem 7")
@assuming_only_its_needs
def _assign_invariant_factors(plant: DelaySystem, factors: object, shortest: bool, prefer: Preference) -> FeedbackLaw:
    chain = read_factors(plant, factors)
    plant = with_parameters(plant, (name for x in chain for name in parameters_of(x.parent())))
    pair = pair_of(plant)
    target = math.prod(chain, start=pair.ring.one())
    note_problem(pair.A, pair.B, target, chain)
    if is_squarefree_polynomial(target):  # the determinant leaves no choice
        design = _spectrum_design(pair, target, shortest, prefer)
        if design is not None:
            return checked(plant, design, target, chain)
    verdict = controllability(plant)
    if not verdict.spectral:
        text = _fixed_modes_text(verdict.fixed_factor, verdict.fixed_modes)
        message = f"invariant factors are assigned for spectrally controllable plants, and {text} cannot be moved"
        error = _FixedModes(message, verdict.fixed_modes, verdict.fixed_factor)
        error.proved = not verdict.fixed_factor.divides(target)
        raise error
    if are_distributed(pair.A, pair.B):
        return checked(plant, theorem_7(pair, chain), target, chain)
    task = Task.of(pair, target, chain) if wants_robust(prefer) else None
    design = preferring_robust(task, lambda: invariant_factor_design(pair, chain, shortest))
    if design is None:
        raise Undecided("no construction gave a law, although Theorem 7 promises one")
    return checked(plant, design, target, chain)


@overload
def assign_invariant_factors(
    plant: DelaySystem, factors: object, *, shortest: bool = False, prefer: Preference = "robust"
) -> FeedbackLaw: ...
@overload
def assign_invariant_factors(
    plant: StateSpace | HigherOrderSystem, factors: object, *, shortest: bool = False, prefer: Preference = "robust"
) -> Placement: ...
@overload
def assign_invariant_factors(
    plant: object, factors: object, *, shortest: bool = False, prefer: Preference = "robust"
) -> FeedbackLaw | Placement: ...
def assign_invariant_factors(
    plant: object, factors: object, *, shortest: bool = False, prefer: Preference = "robust"
) -> FeedbackLaw | Placement:
    """A `FeedbackLaw` whose closed loop has these invariant factors (Loiseau 2001, Theorem 7).

    They are monic polynomials or pseudopolynomials, at most one for each input. Each divides the next, and their
    degrees sum to the number of states; otherwise `NotAssignable` gives the condition that fails. A `StateSpace`
    has no delay to build with, so it gets a static gain under Rosenbrock's condition. ``shortest`` and ``prefer`` are
    as for `assign_spectrum`.

    >>> import bezout as bz
    >>> plant = bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], delay=1)
    >>> law = bz.assign_invariant_factors(plant, ["s + 1", "s + 1"])
    >>> law.invariant_factors, law.memory
    ((s + 1, s + 1), 1)
    """
    system = as_system(plant)
    if isinstance(system, DelaySystem):
        return _assign_invariant_factors(system, factors, shortest, prefer)
    try:
        return place_invariant_factors(system, factors, prefer=prefer)
    except NotAssignable as error:
        if "Rosenbrock" not in str(error):
            raise
        advice = "Feedback with delays is free of this limit: give the plant a delay for the law to use"
        raise NotAssignable(f"{error}. {advice}", error.condition) from None


@recorded("observer", "Loiseau 2001, Corollary 1, by duality")
def observer(plant: object, poles: object, *, shortest: bool = False, prefer: Preference = "robust") -> Observer:
    """An `Observer` whose error has exactly these poles. `NotControllable` names the modes that the output hides.

    ``shortest`` and ``prefer`` choose the dual law, as in `assign_spectrum`: the peak is that at the outputs.

    >>> import bezout as bz
    >>> bz.observer(bz.DelaySystem([[1]], [[1]], [["z"]], delay=1), [-1]).L
    [-2*e]
    """
    system = as_delay_system(plant)
    C = output_matrix(system, "an observer")
    dual = DelaySystem(system.A.transpose(), C.transpose(), delay=system.delay, parameters=system.parameters)
    try:
        law = _assign_spectrum(dual, poles, shortest, prefer)
    except NotControllable as error:
        text = _fixed_modes_text(error.factor, error.modes)
        message = f"{text} cannot be seen in the output: [sI - A; C] loses rank there"
        raise NotControllable(message, error.modes, error.factor) from None
    system = with_parameters(system, law.plant.parameters)
    note_duality(system, stages_of(law))
    return Observer(system, law.F.transpose(), law.H.transpose(), law.characteristic, law)


@recorded("check of a given law", "Loiseau 2001, equation (4)")
@assuming_only_its_needs
def check_law(
    plant: object, F: object, H: object = None, *, poles: object = None, invariant_factors: object = None
) -> FeedbackLaw:
    """Put u = F x + H u from elsewhere to the check that our own laws pass, and return it as a `FeedbackLaw`.

    `NotAssignable` says where it fails. With neither poles nor invariant factors, the law is only held to the form of
    a feedback, and ``.characteristic`` tells what it does.

    >>> import bezout as bz
    >>> bz.check_law(bz.DelaySystem([[0]], [["z"]], delay=1), [[-2]], [["-2*(1 - z)/s"]]).characteristic
    s + 2
    """
    system = as_delay_system(plant)
    polynomial = None if poles is None else target_polynomial(poles, system.nstates, system.parameters)
    factors = None if invariant_factors is None else read_factors(system, invariant_factors)
    goals = [*([] if polynomial is None else [polynomial]), *(factors or ())]
    system = with_parameters(system, (name for x in goals for name in parameters_of(x.parent())))
    ring, n, m = pseudopolynomials(system), system.nstates, system.ninputs
    given = []
    for name, data, shape in (("F", F, (m, n)), ("H", zero_matrix(ring, m) if H is None else H, (m, m))):
        M = converted(ring.fraction_field(), data, name)
        M = M.transpose() if m == 1 and M.shape == shape[::-1] else M
        if M.shape != shape:
            raise InputError(f"{name} is {M.nrows()}×{M.ncols()}, and must be {shape[0]}×{shape[1]}")
        try:
            given.append(converted(ring, M, name))
        except InputError as error:
            raise NotAssignable(f"the law does not hold: {error}", "every entry must be in ℰ", False) from None
    if polynomial is not None:
        target = ring(polynomial)
    elif factors is not None:
        target = math.prod(factors, start=ring.one())
    else:
        target = closed_loop_determinant(FeedbackLaw(system, given[0], given[1], ring.one()))
    law = FeedbackLaw(system, given[0], given[1], target, factors, "given")
    found = flaw(law)
    if found is not None:
        raise NotAssignable(f"the law does not hold: {found}", found, False)
    return law
