"""Accepting a plant in the forms that users have it."""

from __future__ import annotations

from typing import Any

from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace, first_order_system
from bezout.modules.construction import table
from bezout.modules.matrix import Matrix
from bezout.modules.services import state_matrices
from bezout.proofs.errors import InputError
from bezout.rings.constants.field import ConstantField
from bezout.rings.foreign import is_model

System = DelaySystem | StateSpace | HigherOrderSystem
FEEDTHROUGH = "C is left out, because the system has a feedthrough D and outputs here are y = Cx"


def quadruple(value: object) -> tuple[object, object, object, object] | None:
    """A, B, C and D of another library's state space, or of a list of four matrices as ``control.ssdata`` gives it."""
    if not isinstance(value, tuple | list):
        return state_matrices(value)
    is_quadruple = len(value) == 4 and all(len(getattr(M, "shape", ())) == 2 and not is_model(M) for M in value[:3])
    return (value[0], value[1], value[2], value[3]) if is_quadruple else None


def _split_off_feedthrough(value: object) -> tuple[System, bool]:
    """The system with its C, and whether it came with a D that is not zero."""
    if isinstance(value, System):
        return value, False
    matrices = value if isinstance(value, tuple | list) else state_matrices(value)
    if matrices is not None and len(matrices) in (2, 3, 4):
        A, B, C, D = (*matrices, None, None)[:4]
        return first_order_system(A, B, C), D is not None and not is_zero_table(D, "D")
    if hasattr(value, "pencil") and hasattr(value, "delay"):
        raise InputError("this system has distributed delays, and this function takes point delays only")
    if (
        is_model(value)
        or isinstance(value, Matrix)
        and value.base_ring().is_field()
        and "s" in value.base_ring().names()
    ):
        raise InputError("expected a system, not a transfer function: `minimal_realization` makes one from it")
    raise InputError(
        f"expected a system (DelaySystem, StateSpace, HigherOrderSystem or a pair (A, B)), not {type(value).__name__}"
    )


def is_zero_table(data: object, name: str) -> bool:
    """Whether a matrix, as a user gives it, holds only the number 0."""
    K = ConstantField()
    return all(entry in K and not K(entry) for row in table(data, name)[0] for entry in row)


def as_system(value: object) -> System:
    """One of our systems, from itself, a tuple (A, B), (A, B, C) or (A, B, C, D), or another library's state space.

    D matters to no question about the state, so it costs the system only its output.
    """
    system, has_feedthrough = _split_off_feedthrough(value)
    if not has_feedthrough or isinstance(system, HigherOrderSystem):
        return system
    delay = system.delay if isinstance(system, DelaySystem) else None
    return first_order_system(system.A, system.B, None, delay, description={"note": FEEDTHROUGH})


def without_feedthrough(value: object) -> Any:
    """For questions about the output that D has no bearing on, such as observability: the system keeps its C."""
    return _split_off_feedthrough(value)[0]


def feedthrough(system: object) -> Matrix | None:
    """The direct term D of one of our realizations, unless it is zero."""
    D = getattr(system, "D", None)
    return D if isinstance(D, Matrix) and not D.is_zero() else None


def output_matrix(system: DelaySystem | StateSpace, purpose: str) -> Matrix:
    """C, or the error that says why there is none."""
    if system.C is None:
        is_dropped = FEEDTHROUGH in str(system.description.get("note"))
        raise InputError(f"{purpose} needs an output: " + (FEEDTHROUGH if is_dropped else "give the system its C"))
    return system.C


def as_state_space(value: object) -> StateSpace:
    """A first-order system without delays."""
    system = as_system(value)
    if isinstance(system, HigherOrderSystem):
        raise InputError("this needs a first-order system: take the companion form of the higher-order one")
    if isinstance(system, StateSpace):
        return system
    matrices = [M for M in (system.A, system.B, system.C) if M is not None]
    if any(entry.degree() > 0 for M in matrices for row in M.rows() for entry in row):
        raise InputError(
            "this needs a system without delays, and the matrices hold z: see `controllability` and `assign_spectrum`"
        )
    constants = (M.change_ring(M.base_ring().leading_ring()) for M in matrices)  # type: ignore[attr-defined]
    return StateSpace(*constants, parameters=system.parameters, description=system.description)
