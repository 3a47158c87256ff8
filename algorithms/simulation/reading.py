"""What a user's controller means: a law on the state, or something that measures the output."""

from __future__ import annotations

import numpy as np

from bezout.algorithms.assignment.law import Observer
from bezout.algorithms.realization.minimal import NotRealizable, quadruple_of
from bezout.algorithms.realization.plants import realized
from bezout.algorithms.realization.transfer import read_transfer
from bezout.algorithms.simulation.results import Controller
from bezout.algorithms.stability.loops import real_ring, shows_states
from bezout.algorithms.systems.adapters import System, first_order_or_neutral, stated_system
from bezout.algorithms.systems.delay_units import free_variables, needs_unit
from bezout.algorithms.systems.plants import HigherOrderSystem, first_order_system
from bezout.modules.construction import identity_matrix, table
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.foreign import is_model, is_sympy
from bezout.rings.pseudo.balls import written_factors
from bezout.rings.pseudo.ring import TransferField
from bezout.rings.pseudo.words import cleared


class ImproperController(InputError):
    def __init__(self, *_: object) -> None:
        super().__init__("the controller is not proper: give each derivative a filter, as in kd*s/(0.1*s + 1)")


def has_fraction(controller: object) -> bool:
    """Whether it is given as M·u = R·r - Y·y."""
    return all(isinstance(getattr(controller, name, None), Matrix) for name in "MYR")


def has_observer(law: object) -> bool:
    return isinstance(law, tuple | list) and len(law) == 2 and any(isinstance(part, Observer) for part in law)


def reads_output(law: object) -> bool:
    """Whether a controller, as `read_controller` returns it, measures y."""
    if isinstance(law, Controller):
        return law.output_taps is not None
    return isinstance(law, System) or has_fraction(law) or has_observer(law)


def own_plant(law: object) -> object:
    """The plant that a law or a controller was made for, or None. Of a pair it is the observer's, which has a C."""
    parts = [part for part in law if isinstance(part, Observer)] if has_observer(law) else [law]  # type: ignore[attr-defined]
    return getattr(parts[0], "plant", None)


def state_count(system: System) -> int:
    return system.B.nrows() * system.order if isinstance(system, HigherOrderSystem) else system.nstates


def output_count(system: System) -> int:
    """Without C the output is the state, or the first part of it for a system of higher order."""
    return (system.B if system.C is None else system.C).nrows()


def _transfer(K: object, system: System | None) -> Matrix:
    """A z whose delay is not told is the plant's."""
    try:
        return read_transfer(K, getattr(system, "delay", None) if needs_unit({"K": K}) else None)
    except InputError as error:
        raise InputError(str(error).replace("the transfer matrix", "the controller")) from None


def _is_dynamic(x: Element) -> bool:
    """Whether a fraction has a derivative, or poles other than those of a recursion in z."""
    (above,), below = cleared([x])
    if not x or not below.degree():
        return above.degree() > 0
    rest = x.parent()(above)
    for factor, count in written_factors(below):
        rest /= factor**count
    return above.degree() > below.degree() or rest not in above.parent()


def _is_transfer(K: object, system: System | None, prefers: bool) -> bool:
    """A matrix without poles is a gain on the state if it has a column for each, unless the caller ``prefers`` not."""
    if isinstance(K, str | int | float | Element | np.number) or is_model(K) or is_sympy(K) and not hasattr(K, "shape"):
        return not isinstance(K, bool)
    if isinstance(K, list | tuple) and not all(isinstance(row, list | tuple) or np.ndim(row) for row in K):
        return False
    try:
        rows, width = table(K)
        if any("s" in free_variables(entry) for row in rows for entry in row):
            T = _transfer(K, system)
            if not isinstance(T.base_ring(), TransferField) or any(map(_is_dynamic, entries(T))):
                return True
    except InputError:
        return False
    return system is not None and width == output_count(system) and (prefers or width != state_count(system))


def read_controller(law: object, system: System | None, prefers_transfer: bool = False) -> object:
    """A transfer matrix becomes its minimal realization, which hides no mode. Anything else stays as it is."""
    if isinstance(law, Observer):
        raise InputError("an observer alone closes no loop: pass the pair (law, observer)")
    if law is None or hasattr(law, "F") or isinstance(law, Controller) or has_fraction(law) or has_observer(law):
        return law
    if not isinstance(law, list | tuple) and stated_system(law) is not None:
        return first_order_or_neutral(law)
    if not _is_transfer(law, system, prefers_transfer):
        return law
    T = _transfer(law, system)
    if T.shape == (1, 1) and system is not None and system.ninputs == output_count(system):
        T = identity_matrix(T.base_ring(), system.ninputs) * T[0, 0]
    try:
        return first_order_or_neutral(realized(T))
    except NotRealizable as error:
        if error.condition != "proper":
            raise
    raise ImproperController


def with_derivative(plant: object, K: object, rate: int) -> tuple[System, object]:
    """The loop of (s + rate)·G and K/(s + rate). The plant's states give y', so K may have one derivative."""
    system = first_order_or_neutral(plant)
    if isinstance(system, HigherOrderSystem) or system.D:
        raise ImproperController
    ring, T = real_ring(system), _transfer(K, system)
    A, B, C, _ = quadruple_of(system).over(ring)
    faster = first_order_system(A, B, C * A + C * rate, ring.delay(), D=C * B)
    return faster, read_controller(T / (T.base_ring()("s") + rate), faster, prefers_transfer=True)


def read_loop(plant: object, law: object, has_setpoint: bool = False) -> tuple[System, object]:
    system = first_order_or_neutral(plant)
    return system, read_controller(law, system, has_setpoint or not shows_states(plant))
