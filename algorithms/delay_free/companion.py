"""From a higher-order system to a first-order one."""

from __future__ import annotations

from bezout.algorithms.systems.adapters import as_first_order, as_state_space, as_system
from bezout.algorithms.systems.descriptors import companion
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace
from bezout.proofs.history import recorded


def without_delay(value: object) -> StateSpace | HigherOrderSystem:
    system = as_system(value)
    return system if isinstance(system, HigherOrderSystem) else as_state_space(system)


def first_order(system: StateSpace | HigherOrderSystem) -> StateSpace:
    return system if isinstance(system, StateSpace) else as_state_space(companion(system))


def as_pair(value: object) -> StateSpace:
    """Any system without delay as a pair: a higher-order one through its companion form."""
    return as_state_space(value)


@recorded("companion form", "Kalogeropoulos and Psarrakos 2004, equations (3) to (5)")
def companion_form(model: object) -> StateSpace | DelaySystem:
    """The first-order system of a higher-order one, with the state (q, q', …, q^(l-1)) and the same delay.

    >>> import bezout as bz
    >>> bz.companion_form(bz.HigherOrderSystem([[[6]], [[4]], [[2]]], [[1]])).A
    [ 0   1]
    [-3  -2]
    """
    return as_first_order(model)
