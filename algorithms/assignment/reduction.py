"""The predictor as a tool: a plant's pair without delays, and the law for any gain on it."""

from __future__ import annotations

from dataclasses import dataclass

from bezout.algorithms.assignment import distributed
from bezout.algorithms.assignment.assign import checked, pair_of
from bezout.algorithms.assignment.closing import Design
from bezout.algorithms.assignment.conditions import assuming_only_its_needs
from bezout.algorithms.assignment.law import FeedbackLaw, reach
from bezout.algorithms.assignment.predictor import Prediction, input_delays, prediction
from bezout.algorithms.assignment.rational_pairs import by_one_delay, by_subspaces
from bezout.algorithms.assignment.stages import note_problem
from bezout.algorithms.delay_free import reading
from bezout.algorithms.delay_free.placement import Placement
from bezout.algorithms.systems.adapters import as_delay_system
from bezout.algorithms.systems.plants import DelaySystem, StateSpace, are_distributed, pseudopolynomials
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.derivation import note
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.result import Result


@dataclass(frozen=True, repr=False)
class Predictor(Result):
    """The predicted state p of ``plant`` obeys p' = A p + B̂ u, which is ``pair``.

    With one delay h, p(t) is x(t + h), and the pair is the plant's own without its delay.
    """

    plant: DelaySystem
    pair: StateSpace

    def law(self, F: object) -> FeedbackLaw:
        """The plant's law for u = F p. Its closed-loop determinant is exactly det(sI - A - B̂F).

        F is a matrix, an array or the result of `place`. A gain K for u = -K p, as from python-control, goes in as -K.
        """
        gain = reading.gain(self.pair.B, F.F if isinstance(F, Placement) else F, "F")
        if not reading.is_real(gain):
            raise InputError("F must be real")
        return _law(self.plant, self.pair, gain)

    def __repr__(self) -> str:
        return f"Predictor whose state obeys p' = A p + B u, with\nA =\n{self.pair.A}\nB =\n{self.pair.B}"


def _prediction(plant: DelaySystem) -> Prediction:
    pair = pair_of(plant)
    if plant.parameters:
        return prediction(pair)
    return by_one_delay(pair) if len(input_delays(pair.B)) == 1 else by_subspaces(pair) or prediction(pair)


@recorded("gain on the predicted state", "the reduction of input delays by a predictor")
@assuming_only_its_needs
def _law(plant: DelaySystem, pair: StateSpace, F: Matrix) -> FeedbackLaw:
    rows = (-F).augment(identity_matrix(F.base_ring(), plant.ninputs))
    target = pseudopolynomials(plant)((pair.A + pair.B * F).charpoly())
    note_problem(plant.A, plant.B, target)
    if are_distributed(plant.B):
        rows = distributed.pulled_back(rows, pair_of(plant))
    else:
        (predicted := _prediction(plant)).note()
        rows = predicted.pulled_back(rows)
    note(
        "the given gain",
        "invariance of the determinant under the predictor",
        "det(s*I - A_1 - B_1*G) == ψ",
        "K == [-G, I]*Z",
        G=F,
    )
    return checked(plant, Design(rows, "predictor"), target, None)


@recorded("predictor", "the reduction of input delays by a predictor")
def predictor(plant: object) -> Predictor:
    """For a plant whose inputs alone are delayed: ``.pair`` has no delays, and ``.law(F)`` makes a gain on it a law.

    >>> import bezout as bz
    >>> reduced = bz.predictor(bz.DelaySystem([[0]], [["z"]], delay=1))
    >>> reduced.pair.B
    [1]
    >>> reduced.law([[-2]]).characteristic
    s + 2
    """
    system = as_delay_system(plant)
    if reach(system.A) > 0:
        raise InputError("a predictor is for delays in the inputs alone, and A has delays: see `assign_spectrum`")
    is_distributed = are_distributed(system.B)
    pair = distributed.undelayed_pair(pair_of(system)) if is_distributed else _prediction(system).undelayed_pair()
    C = (
        None
        if system.C is None or is_distributed or system.D or reach(system.C) > 0
        else system.C.coefficient_matrix(0)
    )
    A, B = (M.coefficient_matrix(0) for M in (pair.A, pair.B))
    return Predictor(system, StateSpace(A, B, C, parameters=system.parameters))
