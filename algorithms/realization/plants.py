"""A plant in any form, as the other rooms need it."""

from __future__ import annotations

from bezout.algorithms.realization.minimal import NotRealizable, minimal_realization, quadruple_of
from bezout.algorithms.realization.neutral import implicit_realization
from bezout.algorithms.realization.states import Quadruple
from bezout.algorithms.realization.transfer import read_transfer
from bezout.algorithms.systems.adapters import System, any_system, as_delay_system
from bezout.algorithms.systems.plants import HigherOrderSystem, pseudopolynomials


def realized(source: object) -> System:
    """The minimal realization of a transfer matrix or, if it is neutral, equations with the same roots."""
    T = read_transfer(source)
    try:
        return minimal_realization(T, real_time=True)
    except NotRealizable as error:
        if error.condition not in ("monic denominator", "enough states"):
            raise
        return implicit_realization(T)


def matrices_of(plant: object) -> Quadruple:
    """(A, B, C, D) over ℰ, with the plant's transfer matrix. A plant without delays gets the unit 1.

    A neutral plant raises `InputError` with the reason why design cannot go on.
    """
    given = any_system(plant)
    system = as_delay_system(given)
    A, B, C, D = quadruple_of(system).over(pseudopolynomials(system))
    outputs = given.B.nrows() if isinstance(given, HigherOrderSystem) and given.C is None else C.nrows()
    return Quadruple(A, B, C[:outputs, :], D[:outputs, :])
