"""Stabilization by moving only the roots that matter."""

from __future__ import annotations

from bezout.algorithms.assignment import assign
from bezout.algorithms.assignment.law import Observer, reach
from bezout.algorithms.delay_free.robust import Preference, wants_robust
from bezout.algorithms.design.modes import Block, Generator, Modes
from bezout.algorithms.design.stabilizer import StabilizingLaw, StabilizingObserver, dual_plant, law_with, observer_of
from bezout.algorithms.reachability.verdicts import controllability
from bezout.algorithms.reachability.wording import counted
from bezout.algorithms.stability.loops import real_number
from bezout.algorithms.systems.adapters import as_delay_system
from bezout.algorithms.systems.plants import DelaySystem
from bezout.algorithms.systems.poles import read_poles, target_polynomial
from bezout.methods.pseudo.at_roots import are_rows_seen_independent
from bezout.proofs.errors import InputError, NotControllable, Undecided
from bezout.proofs.history import recorded
from bezout.rings.constants.words import squarefree_factors
from bezout.rings.element import Element
from bezout.rings.pseudo.words import polynomial_with_roots
from bezout.rings.words import parameters_of, require_values

# The new poles keep clear of the line by this share of the decay, or without one, of the plant's own pace.
_SHARE_OF_DECAY, _SHARE_OF_PACE = 0.05, 0.1


def _listed(roots: tuple[Element, ...]) -> str:
    return f"the mode{'s' * (len(roots) > 1)} {', '.join(f's = {root}' for root in roots)}"


def _require_movable(modes: Modes) -> None:
    if are_rows_seen_independent(modes.pencil, [root for root, _ in modes.roots]):
        return
    fixed = modes.ring(controllability(modes.plant).fixed_factor).roots(right_of=-modes.decay)
    if fixed:
        roots = tuple(root for root, _ in fixed)
        message = f"{_listed(roots)} cannot be moved to Re s < {-modes.decay}: [sI - A, B] loses rank there"
        raise NotControllable(message, roots, polynomial_with_roots(modes.ring, fixed))


def _factors(modes: Modes, poles: object) -> list[tuple[Element, int]]:
    """Those of the polynomial with the given poles, which must suit the roots that move."""
    places, k, line = read_poles(poles), modes.count, -modes.decay
    require_values({name for pole in places for name in parameters_of(pole.parent())}, "keeping poles left of a line")
    if len(places) != k:
        roots = f"{counted(k, 'root')} with Re s ≥ {line}"
        raise InputError(f"the plant has {roots}, so it needs {counted(k, 'pole')}, not {len(places)}")
    for pole in places:
        if not pole + pole.conjugate() < 2 * line:
            raise InputError(f"the new poles must have Re s < {line}, and {pole} does not")
    return squarefree_factors(modes.ring(target_polynomial(places, k))) if k else []


def _clearance(modes: Modes) -> float:
    if modes.decay:
        return _SHARE_OF_DECAY * abs(float(modes.decay))
    memory = float(modes.plant.delay) * reach(modes.plant.A, modes.plant.B)
    paces = [max(abs(complex(root)) for root, _ in modes.roots), 1 / memory if memory > 0 else 0]
    return _SHARE_OF_PACE * min(filter(None, paces), default=1.0)


def _proposal(modes: Modes, factors: list[tuple[Element, int]] | None) -> tuple[tuple[Generator, ...], list[Block]]:
    from bezout.algorithms.design import modal_gains
    from bezout.algorithms.design.modal_pair import modal_pair

    decay, clearance = float(modes.decay), _clearance(modes)
    nearest = min(complex(root).real for root, _ in modes.roots) + decay
    pair = modal_pair(modes, decay + max(0, clearance - nearest))
    if factors is not None:
        return pair.generators, modal_gains.blocks_with(modes.ring, pair, factors)
    K = modal_gains.tuned_gain(pair, decay + clearance / 2)
    return pair.generators, modal_gains.blocks_near(modes.ring, pair, K, decay + clearance / 4)


def _chained(blocks: list[Block]) -> list[Block]:
    """Blocks with the same factor as one Jordan chain, with a weak link: the same poles, and nearly the same gain.

    Equal parts of a plant with equal poles do not act on each other, and named constants hide those zeros in the gain.
    """
    chains: dict[Element, Block] = {}
    for f, direction in blocks:
        if f in chains:
            (power, before), link = chains[f], (f.coefficient(0) or f.parent().one()) / 100
            chains[f] = Block(power * f, tuple(g * link + h * power for g, h in zip(before, direction)))
        else:
            chains[f] = Block(f, direction)
    return list(chains.values())


@recorded("stabilization", "a static gain on the modes at the roots right of a line")
def stabilized(plant: DelaySystem, decay: object, poles: object) -> StabilizingLaw:
    if plant.parameters:
        raise InputError(f"which roots must move depends on numbers: give values to {', '.join(plant.parameters)}")
    if plant.ninputs == 0 or plant.nstates == 0:
        raise InputError(f"the plant has no {'state' if plant.ninputs else 'input'}")
    modes = Modes(plant, real_number(decay, "decay"))
    factors = None if poles is None else _factors(modes, poles)
    _require_movable(modes)
    generators, blocks = _proposal(modes, factors) if modes.count else ((), [])
    try:
        return law_with(modes, generators, blocks)
    except Undecided:
        if len(chains := _chained(blocks)) == len(blocks):
            raise
    return law_with(modes, generators, chains)


def stabilize(plant: object, decay: object = 0, poles: object = None) -> StabilizingLaw:
    """A `FeedbackLaw` that moves the roots with Re s ≥ -decay to the left of that line, and leaves the others.

    ``.moved`` lists those roots, and ``.poles`` their new places. These are chosen for a low sensitivity peak, unless
    ``poles`` gives one for each root that moves. The law is exact, reaches back no further than the plant, and has one
    exponential for each root. `NotControllable` names a root that must move and cannot.

    >>> import bezout as bz
    >>> law = bz.stabilize(bz.DelaySystem("[1 0; z -3]", "[z; 0]", delay=1), poles=[-1])
    >>> law.moved, law.F, law.characteristic
    ((1,), [-2*e  0], s^2 + 4*s + 3)
    """
    return stabilized(as_delay_system(plant), decay, poles)


@recorded("observer", "stabilization, by duality")
def _stabilized_error(plant: DelaySystem, decay: object, poles: object) -> StabilizingObserver:
    try:
        return observer_of(plant, stabilized(dual_plant(plant), decay, poles))
    except NotControllable as error:
        message = f"{_listed(error.modes)} cannot be seen in the output: [sI - A; C] loses rank there"
        raise NotControllable(message, error.modes, error.factor) from None


def observer(
    plant: object, poles: object = None, *, decay: object = None, shortest: bool = False, prefer: Preference = "robust"
) -> Observer:
    """An `Observer` whose error has exactly these poles. `NotControllable` names the modes that the output hides.

    ``shortest`` and ``prefer`` choose the dual law, as in `assign_spectrum`: the peak is that at the outputs. With
    ``decay``, the dual law is that of `stabilize`: only the roots with Re s ≥ -decay move, and ``poles`` is optional.

    >>> import bezout as bz
    >>> bz.observer(bz.DelaySystem([[1]], [[1]], [["z"]], delay=1), [-1]).L
    [-2*e]
    >>> bz.observer(bz.DelaySystem("[1 0; z -3]", "[1; 0]", "[z 0]", delay=1), decay=2).moved
    (1,)
    """
    if decay is not None:
        if shortest or not wants_robust(prefer):
            raise InputError("shortest and prefer choose among laws that move every root, and do not go with decay")
        return _stabilized_error(as_delay_system(plant), decay, poles)
    if poles is None:
        raise InputError("an observer needs its poles, or a decay")
    return assign.observer(plant, poles, shortest=shortest, prefer=prefer)
