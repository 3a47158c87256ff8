"""Transfer matrices of plants, and their coprime fractions."""

from __future__ import annotations

from collections.abc import Iterable

from bezout.algorithms.systems.adapters import quadruple
from bezout.algorithms.systems.delay_units import common_unit, stated_delays
from bezout.algorithms.systems.entries import declared_parameters, over_closed_field
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace
from bezout.algorithms.systems.realizations import DistributedRealization, RationalRealization
from bezout.modules import fractions
from bezout.modules.construction import converted, identity_matrix, table
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.rings.constants.words import field_of_coefficients, has_constant_coefficients, is_written_with
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.ring import Ring
from bezout.rings.standard.fractions import FractionField

_NAME = "the transfer matrix"

System = StateSpace | DelaySystem | DistributedRealization | HigherOrderSystem


def outputs_of(system: StateSpace | DelaySystem | DistributedRealization) -> Matrix:
    """C, or the identity for a plant without one."""
    return identity_matrix(system.A.base_ring(), system.nstates) if system.C is None else system.C


def _of_equations(left: Matrix, B: Matrix, C: Matrix) -> Matrix:
    """C·left⁻¹·B."""
    ring = left.base_ring()
    if not left.det():
        raise InputError("the model is singular: the determinant of its polynomial matrix is zero for every s")
    solved = solve_scaled(left, B.change_ring(ring))
    assert solved is not None
    field = ring.fraction_field()
    return (C.change_ring(ring) * solved[0]).change_ring(field) / field(solved[1])


def _of_system(system: System) -> Matrix:
    if isinstance(system, HigherOrderSystem):
        s = system.B.base_ring()["s"].gen()
        first, *others = (A * s**k for k, A in enumerate(system.coefficients))
        return _of_equations(sum(others, first), system.B, identity_matrix(first.base_ring(), first.nrows()))
    T = _of_equations(system.pencil()[:, : system.nstates], system.B, outputs_of(system))
    return T + system.D.change_ring(T.base_ring()) if hasattr(system, "D") else T


def _rings_of(source: object) -> list[Ring]:
    own = [source.base_ring()] if isinstance(source, Matrix) else []
    return own + [x.parent() for row in table(source, _NAME)[0] for x in row if isinstance(x, Element)]


def _delay_of(source: object, names: tuple[str, ...]) -> Element | None:
    """The delay of the ring that the entries lie in, or the common unit of entries such as exp(-0.5*s)."""
    rings = _rings_of(source)
    known = next((ring.delay() for ring in rings if isinstance(ring, PseudopolynomialRing)), None)
    if known is None and stated_delays({_NAME: source}, names):
        return common_unit({_NAME: source}, names)
    return known


def _entry(field: TransferField, value: object) -> Element:
    if isinstance(value, Element) and not has_constant_coefficients(value):
        raise InputError(f"{value} lies in {value.parent()}, and not among the real or complex fractions in s and z")
    return field(value)


def _of_entries(source: object, delay: object, parameters: str | Iterable[str]) -> Matrix:
    table(source, _NAME)  # refuses what is no matrix
    names = declared_parameters(parameters, {_NAME: source})

    def over(K: Ring) -> dict[str, Matrix]:
        if isinstance(K, FractionField) and not any("s" in ring.names() for ring in _rings_of(source)):
            raise InputError(f"{_NAME} lies over {K}, and its variable must be s: substitute, as in M(s) or M(1/s)")
        return {_NAME: converted(K["s"].fraction_field(), source, _NAME)}

    if delay is None and (closed := over_closed_field(over, {_NAME: source}, names)):
        return closed[_NAME]
    delay = _delay_of(source, names) if delay is None else delay
    field = TransferField(1 if delay is None else delay, names)
    T = converted(field, source, _NAME, lambda value: _entry(field, value))
    if delay is not None:
        return T
    if any(is_written_with(x, "z") for x in entries(T)):
        raise InputError(f"{_NAME} holds z, so it needs delay=…: the time by which z delays")
    return T.change_ring(field_of_coefficients([*entries(T), *map(field, names)])["s"].fraction_field())


def given_system(source: object, delay: object, parameters: str | Iterable[str]) -> System | None:
    """The system that ``source`` is, with the direct term of one from python-control or SciPy; None for a matrix."""
    if not isinstance(source, System):
        if (matrices := quadruple(source)) is None:
            return None
        source = RationalRealization(*matrices)
    if delay is not None or parameters:
        raise InputError("a system has its own delay and parameters: give them only with a transfer matrix")
    return source


def read_transfer(source: object, delay: object = None, parameters: str | Iterable[str] = ()) -> Matrix:
    """A matrix over K(s), or over the fractions of ℰ when there is a delay."""
    system = given_system(source, delay, parameters)
    return _of_entries(source, delay, parameters) if system is None else _of_system(system)


@recorded("transfer matrix")
def transfer_matrix(source: object, *, delay: object = None, parameters: str | Iterable[str] = ()) -> Matrix:
    """C(sI - A)⁻¹B + D for a system, whose state is the output if it has no C. Text and the like are read as they are.

    The result lies over K(s), or over the fractions of ℰ when there is a delay.

    >>> import bezout as bz
    >>> bz.transfer_matrix(bz.DelaySystem([[0, 1], [0, "-z"]], [0, "z"], [[1, 0]], delay=1))
    [z/(s^2 + s*z)]
    """
    return read_transfer(source, delay, parameters)


def coprime_fraction(
    source: object, *, side: str = "right", delay: object = None, parameters: str | Iterable[str] = ()
) -> fractions.CoprimeFraction:
    """Coprime N and D with N·D⁻¹ (or D⁻¹·N, on the left) equal to the `transfer_matrix`, over ℰ or K[s].

    >>> import bezout as bz
    >>> bz.coprime_fraction("(1 - z)/s^2", delay=1).denominator
    [s]
    """
    if side not in ("right", "left"):
        raise InputError(f"side is 'right' or 'left', not {side!r}")
    return fractions.coprime_fraction(transfer_matrix(source, delay=delay, parameters=parameters), side)
