"""Accepting a plant in the forms that users have it."""

from __future__ import annotations

from typing import Any

from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace, first_order_system
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError

_FEEDTHROUGH = "C is left out, because the system has a feedthrough D and outputs here are y = Cx"


def _from_foreign(system: Any) -> StateSpace:
    """D matters to no question about the state, so it costs the system only its output."""
    if getattr(system, "dt", None):
        raise InputError(
            "this system is in discrete time, and results here speak of x' = Ax + Bu. Where only the matrices matter, "
            "as in pole placement, pass (system.A, system.B)"
        )
    if any(getattr(getattr(system, "D", None), "flat", ())):
        return StateSpace(system.A, system.B, description={"note": _FEEDTHROUGH})
    return StateSpace(system.A, system.B, system.C)


def as_system(value: Any) -> DelaySystem | StateSpace | HigherOrderSystem:
    """One of our systems, from itself, a tuple (A, B) or (A, B, C), or a python-control or SciPy state space."""
    if isinstance(value, DelaySystem | StateSpace | HigherOrderSystem):
        return value
    if isinstance(value, tuple | list) and len(value) in (2, 3):
        return first_order_system(*value)
    if all(hasattr(getattr(value, name, None), "ndim") for name in "ABC"):
        return _from_foreign(value)
    if hasattr(value, "pencil") and hasattr(value, "delay"):
        raise InputError("this system has distributed delays, and this function takes point delays only")
    if hasattr(value, "num") and hasattr(value, "den"):
        raise InputError("expected a system, not a transfer function: `minimal_realization` makes one from it")
    raise InputError(
        f"expected a system (DelaySystem, StateSpace, HigherOrderSystem or a pair (A, B)), not {type(value).__name__}"
    )


def without_feedthrough(value: Any) -> Any:
    """For questions about the output that D has no bearing on, such as observability: the system keeps its C."""
    system = as_system(value)
    is_dropped = system is not value and system.description.get("note") == _FEEDTHROUGH
    return StateSpace(value.A, value.B, value.C) if is_dropped else system


def feedthrough(system: Any) -> Matrix | None:
    """The direct term D of one of our realizations, unless it is zero."""
    D = getattr(system, "D", None)
    return D if isinstance(D, Matrix) and not D.is_zero() else None


def output_matrix(system: DelaySystem | StateSpace, purpose: str) -> Matrix:
    """C, or the error that says why there is none."""
    if system.C is None:
        is_dropped = system.description.get("note") == _FEEDTHROUGH
        raise InputError(f"{purpose} needs an output: " + (_FEEDTHROUGH if is_dropped else "give the system its C"))
    return system.C


def as_state_space(value: Any) -> StateSpace:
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
