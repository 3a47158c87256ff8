"""Accepting a plant in the forms that users have it."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import cast

from bezout.algorithms.services import realized
from bezout.algorithms.systems.delay_units import free_variables
from bezout.algorithms.systems.descriptors import companion, has_state_equations
from bezout.algorithms.systems.plants import (
    DelaySystem,
    HigherOrderSystem,
    StateSpace,
    are_distributed,
    first_order_system,
)
from bezout.algorithms.systems.shapes import is_flat
from bezout.modules.construction import table
from bezout.modules.matrix import Matrix
from bezout.modules.services import state_matrices
from bezout.proofs.errors import InputError
from bezout.proofs.history import standing_for
from bezout.rings.foreign import is_model

System = DelaySystem | StateSpace | HigherOrderSystem


def _is_matrix(item: object) -> bool:
    """Whether an item of a list is a matrix by its form, and so no row or entry of a transfer matrix."""
    if isinstance(item, list | tuple):
        return not is_flat(item)
    if isinstance(item, str):
        return "[" in item
    return isinstance(item, Mapping) or len(getattr(item, "shape", ())) == 2 and not is_model(item)


def stated_system(value: object) -> System | None:
    """The system that a value plainly is: one of ours, another library's state space, or (A, B) with its C and D."""
    if isinstance(value, System):
        return value
    matrices = value if isinstance(value, tuple | list) else state_matrices(value)
    if matrices is None or len(matrices) not in (2, 3, 4) or not _is_matrix(matrices[0]):
        return None
    A, B, C, D = (*matrices, None, None)[:4]
    return first_order_system(A, B, C, D=D)


def _variables_in(value: object) -> set[str]:
    """Which of s, z and exp(-h·s) a matrix is written with. Anything else has none."""
    with contextlib.suppress(InputError):
        return {name for row in table(value)[0] for entry in row for name in free_variables(entry)}
    return set()


def _is_flat_pair(value: object, variables: set[str]) -> bool:
    """(0, "exp(-s)") is the plant x' = u(t - 1), and no transfer matrix."""
    if not isinstance(value, tuple | list) or len(value) not in (2, 3, 4) or "s" in variables:
        return False
    return value[0] is None or table(value[0], "A")[1] == len(table(value[0], "A")[0])


def any_system(value: object) -> System:
    """One of our systems, neutral ones included. A transfer matrix stands for its minimal realization."""
    if (system := stated_system(value)) is not None:
        return system
    variables = _variables_in(value)
    if isinstance(value, tuple | list) and _is_flat_pair(value, variables):
        A, B, C, D = (*value, None, None)[:4]
        return first_order_system(A, B, C, D=D)
    if variables or is_model(value):
        return cast(System, realized(value))
    raise InputError(
        "expected a system (DelaySystem, StateSpace, HigherOrderSystem, a pair (A, B) or a transfer matrix in s), "
        f"not {type(value).__name__}"
    )


def as_system(value: object) -> System:
    """A plant in any form as a system with states. It is of higher order only if it has no delay."""
    system = any_system(value)
    return companion(system) if isinstance(system, HigherOrderSystem) and system.delay is not None else system


def as_first_order(value: object) -> DelaySystem | StateSpace:
    """A plant in any form as x' = Ax + Bu, y = Cx + Du."""
    system = any_system(value)
    return companion(system) if isinstance(system, HigherOrderSystem) else system


def first_order_or_neutral(value: object) -> System:
    """Likewise, but one with delays that cannot be solved for its highest derivative stays a `HigherOrderSystem`."""
    system = any_system(value)
    if isinstance(system, HigherOrderSystem) and (system.delay is None or has_state_equations(system)):
        return companion(system)
    return system


def as_delay_system(value: object) -> DelaySystem:
    """In first order, where a plant without delays gets the unit 1."""
    system = as_first_order(value)
    if isinstance(system, DelaySystem):
        return system
    A, B, C, D = system.A, system.B, system.C, system.D
    return standing_for(
        system, DelaySystem(A, B, C, 1, D=D, parameters=system.parameters, description=system.description)
    )


def with_point_delays(value: object, purpose: str = "this") -> DelaySystem | StateSpace:
    """A first-order system over K or K[z], for a question about A and B. An output with integrals is left out."""
    system = as_first_order(value)
    if isinstance(system, StateSpace) or not are_distributed(system.A, system.B, system.C, system.D):
        return system
    if are_distributed(system.A, system.B):
        raise InputError(
            f"{purpose} is defined for point delays, and A or B holds a distributed one. `controllability` gives the "
            "spectral verdict, and `assign_spectrum` a law"
        )
    return DelaySystem(system.A, system.B, None, system.delay, parameters=system.parameters)


def feedthrough(system: System) -> Matrix | None:
    """The direct term D, unless it is zero."""
    return system.D or None


def output_matrix(system: DelaySystem | StateSpace, purpose: str) -> Matrix:
    """C, or the error that says that there is none."""
    if system.C is None:
        raise InputError(f"{purpose} needs an output: give the system its C")
    return system.C


def as_state_space(value: object) -> StateSpace:
    """A first-order system without delays."""
    system = as_first_order(value)
    if isinstance(system, StateSpace):
        return system
    matrices = [M for M in (system.A, system.B, system.C, system.D) if M is not None]
    if any(M.degree("z") > 0 for M in matrices):
        raise InputError(
            "this needs a system without delays, and the matrices hold z: see `controllability` and `assign_spectrum`"
        )
    constants = (M.change_ring(M.base_ring().leading_ring()) for M in matrices)  # type: ignore[attr-defined]
    return StateSpace(*constants, parameters=system.parameters, description=system.description)
