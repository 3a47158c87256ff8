"""What canonical forms, subspaces and decouplings claim. The checker finds all ranks itself, without witnesses."""

from __future__ import annotations

from bezout.algorithms.delay_free import attaining, canonical, reading, spaces
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.decoupling import DisturbanceDecoupling, OutputDecoupling
from bezout.algorithms.delay_free.families import SubspaceFamily
from bezout.algorithms.delay_free.higher_order import ControllabilityTests, as_model
from bezout.algorithms.delay_free.invariant import InvariantSubspace
from bezout.algorithms.delay_free.listings import CyclicListing
from bezout.algorithms.delay_free.over_rings import is_reachable
from bezout.algorithms.delay_free.supremal import SupremalSubspace
from bezout.algorithms.systems.adapters import any_system
from bezout.algorithms.systems.over_rings import as_ring_system
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace
from bezout.certificates.matrices import diagonalized, fields
from bezout.certificates.produced import by_operation, kept
from bezout.certificates.reachability import new_matrices, reachability
from bezout.certificates.writers import _about, document_of, plant_head
from bezout.modules.matrix import Matrix
from bezout.proofs.certificate import Document
from bezout.proofs.history import Step
from bezout.proofs.result import Derived
from bezout.rings.element import Element


def of_pair(pair: StateSpace, source: Derived | Step, claim: str, result: Document, **inputs: object) -> Document:
    return _about(pair, source, claim, inputs=fields(pair, "A B") | inputs, result=result)


def _form(found: canonical._Form, claim: str, names: str) -> Document:
    C = None if found.C is None else found.system.C
    return of_pair(found.system, found, claim, fields(found, f"T {names}") | new_matrices(found), C=C)


@document_of.register
def _kalman_decomposition(found: canonical.KalmanDecomposition) -> Document:
    return _form(found, "kalman decomposition", "dimension sizes fixed_factor")


@document_of.register
def _luenberger_form(found: canonical.LuenbergerForm) -> Document:
    return _form(found, "luenberger form", "blocks inputs S delta B_m")


@document_of.register
def _brunovsky_form(found: canonical.BrunovskyForm) -> Document:
    return _form(found, "brunovsky form", "blocks F G")


@by_operation("fundamental series")
def _fundamental_series(step: Step, basis: Matrix) -> Document:
    return of_pair(as_pair(step.inputs["pair"]), step, "fundamental series", {"basis": basis})


@by_operation("controllability matrix")
def _controllability_matrix(step: Step, W: Matrix) -> Document:
    if system := as_ring_system(step.inputs["pair"]):
        return reachability(system, is_reachable(system), W)
    return of_pair(as_pair(step.inputs["pair"]), step, "controllability matrix", {"matrix": W})


@by_operation("controllability indices")
def _controllability_indices(step: Step, indices: tuple[int, ...]) -> Document:
    return of_pair(as_pair(step.inputs["pair"]), step, "controllability indices", {"indices": indices})


@by_operation("uncontrollable modes")
def _uncontrollable_modes(step: Step, modes: tuple[Element, ...]) -> Document:
    pair = as_pair(step.inputs["system"])
    factors, multipliers = diagonalized(pair.pencil())
    result = {"spectral": not modes, "factor": chains_of(pair).fixed, "modes": modes}
    parts = {"inputs": fields(pair, "A B"), "result": result, "witnesses": {"factors": factors} | multipliers}
    return _about(pair, step, "fixed factor", **parts)


def _of_model(step: Step, claim: str, result: Document) -> Document:
    model = as_model(step.inputs["model"])
    return _about(model, step, claim, inputs=fields(model, "coefficients B"), result=result)


@by_operation("companion form", "first-order form")
def _companion_form(step: Step, found: StateSpace | DelaySystem) -> Document:
    model = any_system(step.inputs["model"])
    if not isinstance(model, HigherOrderSystem):
        model = HigherOrderSystem([-model.A, model.A**0], model.B, model.C, getattr(model, "delay", None))
    result = new_matrices(found) | {"new_C": None} if model.C is None else new_matrices(found)
    return _about(model, step, "companion form", inputs=fields(model, "coefficients B C"), result=result)


@by_operation("Plücker matrix")
def _plucker_matrix(step: Step, P: Matrix) -> Document:
    return _of_model(step, "plucker matrix", {"matrix": P, "rank": spaces.dimension(P)})


@document_of.register
def _controllability_tests(found: ControllabilityTests) -> Document:
    result = fields(found, "eigenvectors rank closed_loop kalman plucker fixed_factor")
    return _of_model(found._step, "controllability tests", result)


def _constraint(found: InvariantSubspace | SupremalSubspace) -> Document:
    return {"C" if found._step.inputs.get("inside") is None else "constraint": found.constraint}


@document_of.register
def _invariant_subspace(found: InvariantSubspace) -> Document:
    return of_pair(found.system, found, "invariant subspace", fields(found, "basis F zeros"), **_constraint(found))


@document_of.register
def _supremal_subspace(found: SupremalSubspace) -> Document:
    pair, names = found.system, "basis components G invariant generating_functions decoupling_vectors numerator"
    inputs, witnesses = fields(pair, "A B") | _constraint(found), {"F": found.F, "S": chains_of(pair).N}
    return _about(
        pair, found, "controllability subspace", inputs=inputs, result=fields(found, names), witnesses=witnesses
    )


@document_of.register
def _subspace_family(found: SubspaceFamily) -> Document:
    pair, inside = found.system, found._step.inputs.get("inside")
    C = pair.A[:0, :] if inside is None else reading.constraint(pair, inside)
    result = fields(found, "count basis blocks coordinates")
    if found.count == "infinite" and "GF" in plant_head(pair.B.base_ring(), None).get("ring", ""):
        result["count"] = "several"
    return of_pair(pair, found, "subspace family", result, constraint=C, dimension=found.dimension)


def _functions(listing: CyclicListing) -> Document:
    return {"x": listing.generating_function, "u": listing.input_function}


@document_of.register
def _cyclic_listing(found: CyclicListing) -> Document:
    pair, result = found.system, _functions(found) | fields(found, "basis germ decoupling_vector")
    return _about(
        pair, found, "cyclic listing", inputs=fields(pair, "A B"), result=result, witnesses={"S": chains_of(pair).N}
    )


@document_of.register
def _attaining_feedbacks(found: attaining.FeedbackFamily) -> Document:
    poles, chains = ([item[k] for item in found.jordan_chains] for k in (0, 1))
    result = {"F": found.F, "freedom": len(found.parameters), "poles": poles, "chains": chains}
    inputs = _functions(found.listing) | {"characteristic": found.characteristic}
    return of_pair(found.listing.system, found, "attaining feedbacks", result, **inputs)


@document_of.register
def _compatibility(found: attaining.Compatibility) -> Document:
    pair, given, result = (
        found.system,
        kept(found._step).inputs,
        {"compatible": bool(found)} | fields(found, "F polynomials"),
    )
    if "subspaces" in given:
        spans = [reading.columns(pair, V, "a subspace") for V in attaining._listed(given["subspaces"], "subspaces")]
        return of_pair(pair, found, "compatible subspaces", result, subspaces=spans)
    listings, poles = (
        list(map(attaining._checked, attaining._listed(given["listings"], "listings"))),
        given.get("poles"),
    )
    targets = None if poles is None else [attaining._target(*item)[0] for item in zip(listings, poles)]
    return of_pair(
        pair, found, "compatible listings", result, listings=list(map(_functions, listings)), targets=targets
    )


@document_of.register
def _disturbance_decoupling(found: DisturbanceDecoupling) -> Document:
    inputs = {"C": found.system.C, "E": found.E, "measured": bool(found._step.inputs.get("measured"))}
    result = fields(found, "F H invariant characteristic")
    return of_pair(found.system, found, "disturbance decoupling", result, **inputs)


@document_of.register
def _output_decoupling(found: OutputDecoupling) -> Document:
    result = fields(found, "F G inputs subspaces characteristic")
    return of_pair(found.system, found, "output decoupling", result, C=found.system.C, blocks=found.blocks)
