"""The certificate of a proved "no". An error keeps the recorded calls that it ended, and they hold the question."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import cast

from bezout.algorithms.coefficients import assign
from bezout.algorithms.coefficients.changes import possible_changes
from bezout.algorithms.coefficients.constraints import breach, constraints_on
from bezout.algorithms.coefficients.reductions import independent_inputs
from bezout.algorithms.delay_free import decoupling, noninteraction, reading
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.invariant import supremal_invariant_subspace
from bezout.algorithms.reachability import minors
from bezout.algorithms.reachability.verdicts import controllability
from bezout.algorithms.realization.minimal import NotRealizable
from bezout.algorithms.systems.adapters import as_first_order, stated_system
from bezout.algorithms.systems.plants import DelaySystem, StateSpace
from bezout.algorithms.systems.poles import split_list
from bezout.certificates.delay_free import of_pair
from bezout.certificates.encoding import Encoder
from bezout.certificates.matrices import diagonalized, fields, left_inverse
from bezout.certificates.peaks import no_controller
from bezout.certificates.produced import kept
from bezout.certificates.reachability import reachability
from bezout.certificates.realization import transfer_of
from bezout.certificates.writers import _about, document_of, plant_head
from bezout.proofs.certificate import Document
from bezout.proofs.errors import InputError, NotAssignable, NotControllable, Refusal
from bezout.proofs.history import Step
from bezout.rings.constants.field import ConstantField
from bezout.rings.constants.words import has_constant_coefficients
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.ring import Ring
from bezout.rings.text.unknowns import new_names


def _unproved(error: Refusal) -> InputError:
    if not getattr(error, "proved", True):
        return InputError("this refusal has no certificate: only a search failed, and nothing is proved impossible")
    return InputError("this refusal has no certificate: the checker knows no claim for its reason")


def _plant_of(step: Step) -> DelaySystem | StateSpace | None:
    """None for a transfer matrix."""
    if "pair" in step.inputs:
        return as_pair(step.inputs["pair"])
    given = step.inputs.get("plant")
    is_system = given is not None and (step.operation == "observer" or stated_system(given) is not None)
    return as_first_order(given) if is_system else None


def _items(given: object) -> list[object]:
    return list(split_list(given) if isinstance(given, str) else cast(Iterable[object], given))


def _functions_for(plant: DelaySystem | StateSpace, items: list[object]) -> Ring:
    """A ring that holds the plant's pencil, and these polynomials."""
    if not has_constant_coefficients(plant.B.base_ring().one()):
        return plant.B.base_ring()["s"]
    names = {*plant.parameters, *(name for x in items for name in new_names(x, plant.parameters))}
    return PseudopolynomialRing(getattr(plant, "delay", 1), sorted(names))


def _target(plant: DelaySystem | StateSpace, given: Document) -> Element | None:
    if "factors" in given:
        ring = _functions_for(plant, items := _items(given["factors"]))
        return math.prod(map(ring, items), start=ring.one())
    poles = given.get("poles")
    if poles is None:
        return None
    own = plant.B.base_ring()
    field = ConstantField(plant.parameters) if has_constant_coefficients(own.one()) else own
    return reading.characteristic(field, poles, plant.nstates, False)


@document_of.register
def _not_controllable(error: NotControllable) -> Document:
    if error._steps and error._steps[0].operation == "pole assignment over a ring":
        return reachability(error._steps[0].inputs["system"], False)
    step, plant = next(((step, plant) for step in error._steps[::-1] if (plant := _plant_of(step))), (None, None))
    if step is None or plant is None:
        raise _unproved(error)
    given, factor, modes = kept(step).inputs, error.factor, error.modes
    inputs = fields(plant, "A C" if step.operation == "observer" else "A B")
    ring = _functions_for(plant, [factor])
    if "decay" in given and step.operation in ("observer", "stabilization"):
        inputs["decay"] = ConstantField()(given["decay"])
    elif step.operation in _ASSIGNMENTS:
        target = _target(plant, given)
        ring = ring if target is None else _functions_for(plant, [factor, target])
        inputs["target"] = None if target is None or ring(factor).divides(ring(target)) else target
    else:  # a controller measures the output, so either side may hide a mode
        own = ring(controllability(plant).fixed_factor).gcd(ring(factor))
        inputs = fields(plant, "A C" if own.is_unit() else "A B")
        if not ring(factor).divides(own):
            factor = own if not own.is_unit() else _hidden_part(plant, ring(factor))
            modes = tuple(dict.fromkeys(x for x in modes if (ring("s") - ring(x)).divides(factor)))
        if any(x + x.conjugate() >= 0 for x in modes):
            inputs["decay"] = 0
    return _about(plant, step, "fixed modes", inputs=inputs, result={"factor": factor, "modes": modes})


def _hidden_part(plant: DelaySystem | StateSpace, factor: Element) -> Element:
    assert plant.C is not None
    P = plant.pencil()[:, : plant.nstates].stack(plant.C).change_ring(factor.parent())
    return math.prod(P.invariant_factors(), start=factor.parent().one()).gcd(factor)


def _coefficients(step: Step) -> Document:
    rational = step.inputs.get("rational", False)
    plant = assign._checked(step.inputs["plant"], rational)
    target = assign._read_target(plant, step.inputs["target"])
    A, B = (M.change_ring(target.leading_coefficient().parent()) for M in (plant.A, plant.B))
    constraints = constraints_on(minors.characteristic(A), possible_changes(A, B * independent_inputs(B)), rational)
    broken = breach(constraints, target)
    assert broken is not None
    inputs = fields(plant, "A B") | {"rational": rational, "target": target}
    return _about(plant, step, "unassignable polynomial", inputs=inputs, result={"constraints": [vars(broken[0])]})


def _factors(step: Step) -> Document:
    plant, items = _plant_of(step), _items(step.inputs["factors"])
    assert plant is not None
    factors, multipliers = diagonalized(plant.pencil())
    inputs = fields(plant, "A B") | {"factors": list(map(_functions_for(plant, items), items))}
    parts = {"inputs": inputs, "result": {"assignable": False}, "witnesses": {"pencil_factors": factors} | multipliers}
    return _about(plant, step, "unassignable factors", **parts)


def _disturbance(step: Step) -> Document:
    pair = as_pair(step.inputs["pair"])
    inputs = {
        "C": pair.C,
        "E": reading.columns(pair, step.inputs["E"], "E"),
        "measured": bool(step.inputs.get("measured")),
    }
    result = {"dimension": supremal_invariant_subspace(pair).dimension}
    return of_pair(pair, step, "no disturbance decoupling", result, **inputs)


def _outputs(step: Step) -> Document:
    pair, given = as_pair(step.inputs["pair"]), step.inputs.get("blocks")
    C = reading.output(pair, "decoupling")
    blocks = decoupling._read_blocks([[row] for row in range(C.nrows())] if given is None else given, C.nrows())
    dimensions = [sum(X.ncols() for X in parts) for parts in noninteraction._components(chains_of(pair), C, blocks)]
    return of_pair(pair, step, "no output decoupling", {"dimensions": dimensions}, C=C, blocks=blocks)


_UNASSIGNABLE: dict[str, Callable[[Step], Document]] = {
    "coefficient assignment": _coefficients,
    "assignment of invariant factors": _factors,
    "static assignment of invariant factors": _factors,
    "disturbance decoupling": _disturbance,
    "decoupling of output blocks": _outputs,
}
_ASSIGNMENTS = {"observer", "spectrum assignment", "pole placement", *_UNASSIGNABLE}


@document_of.register
def _not_assignable(error: NotAssignable) -> Document:
    """An error that was only reworded has its calls in the one that it replaced."""
    steps = error._steps or getattr(error.__context__, "_steps", ())
    if error.proved and steps and steps[-1].operation == "output feedback":
        return no_controller(kept(steps[-1]), error.condition)
    if not error.proved or not steps or steps[-1].operation not in _UNASSIGNABLE:
        raise _unproved(error)
    return _UNASSIGNABLE[steps[-1].operation](kept(steps[-1]))


def _realization(error: NotRealizable) -> Step | None:
    return next((step for step in error._steps if step.operation == "minimal realization"), None)


@document_of.register
def _not_realizable(error: NotRealizable) -> Document:
    """Where equations of another kind were tried as well, the first refusal is the one about states."""
    error = error.__context__ if isinstance(error.__context__, NotRealizable) and not _realization(error) else error
    step = _realization(error)
    if step is None:
        raise _unproved(error)
    G = transfer_of(step)
    fraction = G.right_coprime_fraction()
    N, D = fraction.numerator, fraction.denominator
    witnesses: Document = {"numerator": N, "denominator": D, "inverse": left_inverse(N.stack(D))}
    if error.condition == "enough states":
        factors, multipliers = diagonalized(D)
        witnesses |= {"factors": factors} | multipliers
    ring, result = D.base_ring(), {"condition": error.condition, "determinant": error.denominator}
    head = plant_head(ring, ring.delay() if isinstance(ring, PseudopolynomialRing) else None)
    return Encoder(ring).document("no realization", (), head, inputs={"G": G}, result=result, witnesses=witnesses)
