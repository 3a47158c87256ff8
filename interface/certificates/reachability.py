"""What results about the Kalman matrix and the assignable polynomials claim, and their witnesses."""

from __future__ import annotations

from bezout.algorithms.coefficients.assign import AssignablePolynomials, _best_reduction
from bezout.algorithms.coefficients.reductions import independent_inputs
from bezout.algorithms.coefficients.single_input import SingleInput
from bezout.algorithms.reachability.distributed import SpectralControllability, SpectralObservability
from bezout.algorithms.reachability.indices import Indices
from bezout.algorithms.reachability.operations import ControllableDecomposition
from bezout.algorithms.reachability.submodule import ControllabilitySubmodule, checked_plant, controllability_submodule
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.algorithms.systems.over_rings import RingSystem
from bezout.certificates.encoding import ring_name
from bezout.certificates.matrices import diagonalized, fields, left_inverse, solved
from bezout.certificates.produced import by_operation, written
from bezout.certificates.writers import _about, _over, document_of
from bezout.modules import kernels
from bezout.modules.construction import block_matrix, diagonal_matrix, identity_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.proofs.certificate import Document
from bezout.proofs.history import Step
from bezout.proofs.listing import Listing

document_of.register(Listing, written)


@document_of.register
def _indices(found: Indices) -> Document:
    plant = checked_plant(found._step.inputs["plant"])
    return _about(
        plant, found, f"{found.kind} indices", inputs=fields(plant, "A B"), result=fields(found, "first second")
    )


@by_operation("assignable counts")
def _assignable_counts(step: Step, counts: tuple[int, ...]) -> Document:
    plant = checked_plant(step.inputs["plant"])
    return _about(plant, step, "assignable counts", inputs=fields(plant, "A B"), result={"counts": counts})


@document_of.register
def _submodule(found: ControllabilitySubmodule) -> Document:
    result = fields(found, "matrix rank least_delays") | {
        "factors": found.invariant_factors,
        "reachable": found.reachable_subspace(),
    }
    parts = {"inputs": fields(found.plant, "A B"), "result": result, "witnesses": diagonalized(found.matrix)[1]}
    return _about(found.plant, found, "controllability submodule", **parts)


@by_operation("invariant factors of the Kalman matrix")
def _kalman_factors(step: Step, _: object) -> Document:
    return _submodule(controllability_submodule(step.inputs["plant"]))


@by_operation(*(f"right inverse {x}" for x in ("of the classes", "over the field", "over the ring", "of [sI - A, -B]")))
def _right_inverse(step: Step, X: Matrix) -> Document:
    module, ring = step.inputs["module"], X.base_ring()
    A = module.plant.pencil() if "sI" in step.operation else module.matrix
    if "classes" in step.operation:
        A = block_matrix([[A.coefficient_matrix(k) for k in range(module.least_delays + 1)]])
    inputs = {"A": A, "B": identity_matrix(ring, A.nrows()), "side": "right"}
    return _over(ring, step, "solution", inputs=inputs, result={"X": X})


def reachability(system: RingSystem, verdict: bool, W: Matrix | None = None) -> Document:
    ring_name(ring := system.A.base_ring())  # raises before a Smith form is tried
    factors, multipliers = diagonalized(kalman_matrix(system.A, system.B))
    parts = {"inputs": fields(system, "A B"), "result": {"reachable": verdict, "matrix": W}}
    return _over(ring, Step("", "", {}), "reachability", **parts, witnesses={"factors": factors} | multipliers)


def new_matrices(system: object) -> Document:
    return {f"new_{name}": M for name, M in fields(system, "A B C").items()}


@document_of.register
def _decomposition(found: ControllableDecomposition) -> Document:
    result = {"U": found.U, "dimension": found.controllable.nstates} | new_matrices(found.system)
    return _about(found.plant, found, "controllable decomposition", inputs=fields(found.plant, "A B C"), result=result)


def _sufficiency(found: AssignablePolynomials, pair: SingleInput) -> Document:
    """All changes that keep the constraints, as combinations of the generators over one denominator."""
    ring, n = pair.S.base_ring(), pair.S.nrows()
    weights = Matrix(ring, (c.weights for c in found.constraints), n)
    N = kernels.right_kernel(weights.augment(diagonal_matrix(ring, [c.modulus for c in found.constraints])))
    X, scale = solve_scaled(pair.basis.transpose(), N[:n, :]) or (N, ring.one())
    common = scale
    for entry in (entry for row in X.rows() for entry in row):
        common = common.gcd(entry)
    X = pair._compression.transpose() * X.apply_map(lambda x: x.exact_div(common))
    return {"kernel": N, "inverse": left_inverse(N), "combinations": X, "scale": scale.exact_div(common)}


@document_of.register
def _assignable_polynomials(found: AssignablePolynomials) -> Document:
    plant, V = found.plant, independent_inputs(found.plant.B)
    A, b = _best_reduction(plant.A, plant.B * V, found.rational)
    witnesses = {"F": solved(plant.B, A - plant.A), "g": solved(plant.B, b)}
    witnesses |= _sufficiency(found, SingleInput(A, b)) if found.exact else {}
    result = fields(found, "base generators exact counts") | {"constraints": list(map(vars, found.constraints))}
    result["free"] = [found.free_coefficients(k) for k in range(len(found.counts))]
    inputs = fields(plant, "A B") | {"rational": found.rational}
    return _about(plant, found, "assignable polynomials", inputs=inputs, result=result, witnesses=witnesses)


@document_of.register(SpectralControllability)
@document_of.register(SpectralObservability)
def _fixed_factor(found: SpectralControllability | SpectralObservability) -> Document:
    plant, P = found.plant, found.plant.pencil()
    is_dual = isinstance(found, SpectralObservability)
    if is_dual:
        assert plant.C is not None
        P = P[:, : plant.nstates].stack(-plant.C).transpose()
    factors, multipliers = diagonalized(P)
    parts = {"inputs": fields(plant, "A C" if is_dual else "A B"), "witnesses": {"factors": factors} | multipliers}
    return _about(plant, found, "fixed factor", **parts, result={"spectral": found.spectral, "factor": found._factor})
