"""Transfer matrices of plants, and their coprime fractions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from bezout.algorithms.systems.adapters import quadruple
from bezout.algorithms.systems.delay_units import common_unit, stated_delays
from bezout.algorithms.systems.plants import HigherOrderSystem, _declared, _FirstOrderSystem
from bezout.algorithms.systems.realizations import RationalRealization
from bezout.modules import fractions
from bezout.modules.construction import converted, table
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.rings.constants.field import constant_element, smallest_field
from bezout.rings.element import Element
from bezout.rings.formulas.valued import formula_of
from bezout.rings.pseudo.ring import TransferField, _DelayRing

_NAME = "the transfer matrix"


def outputs_of(system: Any) -> Matrix:
    """C, or the identity for a plant without one."""
    return system.A._identity(system.nstates) if system.C is None else system.C


def _of_equations(left: Matrix, B: Matrix, C: Matrix) -> Matrix:
    """C·left⁻¹·B."""
    ring = left._ring
    if not left.det():
        raise InputError("the model is singular: the determinant of its polynomial matrix is zero for every s")
    solved = solve_scaled(left, B.change_ring(ring))
    assert solved is not None
    field = ring.fraction_field()
    return (C.change_ring(ring) * solved[0]).change_ring(field) / field(solved[1])


def _of_system(system: Any) -> Matrix:
    if isinstance(system, HigherOrderSystem):
        s = system.B.base_ring()["s"].gen()
        first, *others = (A * s**k for k, A in enumerate(system.coefficients))
        return _of_equations(sum(others, first), system.B, first._identity(first.nrows()))
    T = _of_equations(system.pencil()[:, : system.nstates], system.B, outputs_of(system))
    return T + system.D.change_ring(T._ring) if hasattr(system, "D") else T


def _delay_of(source: Any, names: tuple[str, ...]) -> Element | None:
    """The delay of the ring that the entries lie in, or the common unit of entries such as exp(-0.5*s)."""
    rings = [source._ring] if isinstance(source, Matrix) else []
    rings += [x._ring for row in table(source, _NAME)[0] for x in row if isinstance(x, Element)]
    known = next((ring.delay() for ring in rings if isinstance(ring, _DelayRing)), None)
    if known is None and stated_delays({_NAME: source}, names):
        return constant_element(common_unit({_NAME: source}, names))
    return known


def _entry(field: TransferField, value: Any) -> Element:
    if isinstance(value, Element) and (value._ring._is_modular() or formula_of(value) is None):
        raise InputError(f"{value} lies in {value._ring}, and not among the real or complex fractions in s and z")
    return field(value)


def _of_entries(source: Any, delay: Any, parameters: str | Iterable[str]) -> Matrix:
    table(source, _NAME)  # refuses what is no matrix
    names = _declared(parameters, {_NAME: source})
    delay = _delay_of(source, names) if delay is None else delay
    field = TransferField(1 if delay is None else delay, names)
    T = converted(field, source, _NAME, lambda value: _entry(field, value))
    if delay is not None:
        return T
    entries = [x._raw for row in T.rows() for x in row]
    if any(x.degree(1) > 0 or x.divides_by(1) for x in entries):
        raise InputError(f"{_NAME} holds z, so it needs delay=…: the time by which z delays")
    return T.change_ring(smallest_field([*entries, *(field(name)._raw for name in names)])["s"].fraction_field())


def given_system(source: Any, delay: Any, parameters: str | Iterable[str]) -> Any:
    """The system that ``source`` is, with the direct term of one from python-control or SciPy; None for a matrix."""
    if not isinstance(source, _FirstOrderSystem | HigherOrderSystem):
        if (matrices := quadruple(source)) is None:
            return None
        source = RationalRealization(*matrices)
    if delay is not None or parameters:
        raise InputError("a system has its own delay and parameters: give them only with a transfer matrix")
    return source


def read_transfer(source: Any, delay: Any = None, parameters: str | Iterable[str] = ()) -> Matrix:
    """A matrix over K(s), or over the fractions of ℰ when there is a delay."""
    system = given_system(source, delay, parameters)
    return _of_entries(source, delay, parameters) if system is None else _of_system(system)


@recorded("transfer matrix")
def transfer_matrix(source: Any, *, delay: Any = None, parameters: str | Iterable[str] = ()) -> Matrix:
    """C(sI - A)⁻¹B + D for a system, whose state is the output if it has no C. Text and the like are read as they are.

    The result lies over K(s), or over the fractions of ℰ when there is a delay.

    >>> import bezout as bz
    >>> bz.transfer_matrix(bz.DelaySystem([[0, 1], [0, "-z"]], [0, "z"], [[1, 0]], delay=1))
    [z/(s^2 + s*z)]
    """
    return read_transfer(source, delay, parameters)


def coprime_fraction(
    source: Any, *, side: str = "right", delay: Any = None, parameters: str | Iterable[str] = ()
) -> fractions.CoprimeFraction:
    """Coprime N and D with N·D⁻¹ (or D⁻¹·N, on the left) equal to the `transfer_matrix`, over ℰ or K[s].

    >>> import bezout as bz
    >>> bz.coprime_fraction("(1 - z)/s^2", delay=1).denominator
    [s]
    """
    if side not in ("right", "left"):
        raise InputError(f"side is 'right' or 'left', not {side!r}")
    return fractions.coprime_fraction(transfer_matrix(source, delay=delay, parameters=parameters), side)
