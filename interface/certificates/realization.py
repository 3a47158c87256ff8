"""What transfer matrices, realizations, predictors and doubly coprime factorizations claim, and their witnesses."""

from __future__ import annotations

from bezout.algorithms.assignment import distributed, reduction
from bezout.algorithms.assignment.assign import pair_of
from bezout.algorithms.design.family import StabilizingControllers
from bezout.algorithms.design.stable_fractions import factors_of, least_multiple
from bezout.algorithms.realization.minimal import quadruple_of
from bezout.algorithms.realization.transfer import transfer_matrix
from bezout.algorithms.systems.adapters import as_first_order, stated_system
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace, are_distributed
from bezout.certificates.encoding import Encoder
from bezout.certificates.matrices import fields, left_inverse
from bezout.certificates.produced import by_operation, written
from bezout.certificates.writers import _about, _is_algebraic, document_of
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.certificate import Document
from bezout.proofs.errors import InputError
from bezout.proofs.history import Step

document_of.register(StateSpace, written)
document_of.register(DelaySystem, written)


def transfer_of(step: Step) -> Matrix:
    """The transfer matrix that `minimal_realization` was given."""
    options = dict(step.inputs)
    options.pop("real_time", None)
    return transfer_matrix(options.pop("transfer_matrix"), **options)


@by_operation("transfer matrix")
def _transfer_matrix(step: Step, G: Matrix) -> Document:
    system = stated_system(step.inputs["source"])
    if system is None or step.inputs.get("dead_time") is not None:
        raise InputError("this matrix has no certificate: it was read, and not computed from a system")
    plant = as_first_order(system)
    states = quadruple_of(plant)
    if isinstance(system, HigherOrderSystem) and system.C is None:
        states = states._replace(C=states.C[: G.nrows(), :], D=states.D[: G.nrows(), :])
    return _about(plant, step, "transfer matrix", inputs=states._asdict(), result={"G": G})


@by_operation("minimal realization")
def _minimal_realization(step: Step, system: StateSpace | DelaySystem) -> Document:
    states, witnesses = quadruple_of(system), {}
    if isinstance(system, DelaySystem):
        for name, side in ("controllable", states), ("observable", states.dual()):
            pair = DelaySystem(side.A, side.B, delay=system.delay, parameters=system.parameters)
            if are_distributed(pair.A, pair.B) or not _is_algebraic(pair):
                witnesses[name] = left_inverse(pair.pencil().transpose()).transpose()
    parts = {"inputs": {"G": transfer_of(step)}, "result": states._asdict(), "witnesses": witnesses}
    return _about(system, step, "minimal realization", **parts)


@document_of.register
def _predictor(found: reduction.Predictor) -> Document:
    plant, n = found.plant, found.plant.nstates
    rows = identity_matrix(found.pair.A.base_ring(), n + plant.ninputs)[:n, :]
    if are_distributed(plant.B):
        rows = distributed.pulled_back(rows, pair_of(plant))
    else:
        rows = reduction._prediction(plant).pulled_back(rows)
    parts = {"inputs": fields(plant, "A B"), "result": {"new_A": found.pair.A, "new_B": found.pair.B}}
    return _about(plant, found, "predictor", **parts, witnesses={"X": rows[:, :n], "Q": rows[:, n:]})


@document_of.register
def _doubly_coprime_factorization(found: StabilizingControllers) -> Document:
    process, result = found._found.process, fields(found, "X Y N_left D_left N D X_right Y_right")
    below = least_multiple(factors_of(x.denominator().normalized()) for x in entries(*result.values()))
    witnesses = {"factors": [{"factor": f, "power": k} for f, k in below.items()]}
    parts = {"inputs": {"G": process.G}, "result": result, "witnesses": witnesses}
    head = {"delay": process.ring.delay()}
    return Encoder(process.ring).document("doubly coprime factorization", found.assumptions, head, **parts)
