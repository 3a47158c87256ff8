"""From a higher-order system to a first-order one."""

from __future__ import annotations

from bezout.algorithms.delay_free import spaces
from bezout.algorithms.systems.adapters import as_state_space, as_system
from bezout.algorithms.systems.plants import HigherOrderSystem, StateSpace
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded


def without_delay(value: object) -> StateSpace | HigherOrderSystem:
    system = as_system(value)
    return system if isinstance(system, HigherOrderSystem) else as_state_space(system)


def require_regular(model: HigherOrderSystem) -> None:
    rank, n = spaces.dimension(model.coefficients[-1]), model.B.nrows()
    if rank < n:
        raise InputError(
            f"the leading coefficient A{model.order} is singular: its rank is {rank}, not {n}. The equations then "
            "constrain the state, and this theory of controllability does not apply"
        )


def first_order(system: StateSpace | HigherOrderSystem) -> StateSpace:
    if isinstance(system, StateSpace):
        return system
    require_regular(system)
    *lower, leading = system.coefficients
    n, size = system.B.nrows(), system.B.nrows() * system.order
    last = spaces.solution(leading, spaces.beside([*(-M for M in lower), system.B]))
    A = spaces.identity(leading, size)[n:, :].stack(last[:, :size])
    B = spaces.zeros(last, size - n, system.ninputs).stack(last[:, size:])
    return StateSpace(A, B, parameters=system.parameters)


def as_pair(value: object) -> StateSpace:
    """Any system without delay as a pair: a higher-order one through its companion form."""
    return first_order(without_delay(value))


@recorded("companion form", "Kalogeropoulos and Psarrakos 2004, equations (3) to (5)")
def companion_form(model: object) -> StateSpace:
    """The first-order system of a higher-order one, with the state (q, q', …, q^(l-1)).

    >>> import bezout as bz
    >>> bz.companion_form(bz.HigherOrderSystem([[[6]], [[4]], [[2]]], [[1]])).A
    [ 0   1]
    [-3  -2]
    """
    return as_pair(model)
