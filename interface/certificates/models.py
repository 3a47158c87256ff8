"""Finding the system of higher order that a result was asked for, behind the first-order form that it used."""

from __future__ import annotations

from bezout.algorithms.systems.descriptors import companion, has_state_equations
from bezout.algorithms.systems.plants import HigherOrderSystem
from bezout.modules.matrix import Matrix
from bezout.proofs.certificate import Document
from bezout.proofs.history import Step, origin_of, steps_behind


def _is_same(M: Matrix | None, stated: object) -> bool:
    return M is not None and isinstance(stated, Matrix) and M.shape == stated.shape and stated == M


def model_behind(source: object, inputs: object, delay: object) -> Document | None:
    """The key "model" of a certificate with these inputs, if they are the first-order form of one in its history."""
    step = source if isinstance(source, Step) else origin.step if (origin := origin_of(source)) else None
    if step is None or not isinstance(inputs, dict) or "A" not in inputs:
        return None
    for model in (value for earlier in steps_behind(step)[::-1] for value in earlier.inputs.values()):
        if isinstance(model, HigherOrderSystem) and model.delay in (None, delay) and has_state_equations(model):
            solved = companion(model)
            same = {name for name in "ABC" if _is_same(getattr(solved, name), inputs.get(name))}
            if same >= {"A", "B"} & set(inputs):
                return {"coefficients": model.coefficients} | {x: getattr(model, x) for x in "BC" if x in same}
    return None
