"""Transfer matrices of plants, and their coprime fractions."""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable

from bezout.algorithms.systems.adapters import System, stated_system
from bezout.algorithms.systems.delay_units import common_unit, greatest_unit, listed_delay, stated_delays
from bezout.algorithms.systems.descriptors import characteristic_matrix
from bezout.algorithms.systems.entries import declared_parameters, over_closed_field
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace
from bezout.algorithms.systems.shapes import is_flat
from bezout.modules import fractions
from bezout.modules.construction import block_matrix, converted, identity_matrix, table, zero_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.rings.constants.words import field_of_coefficients, has_constant_coefficients, is_written_with
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import DelayFunction, PseudopolynomialRing, TransferField
from bezout.rings.pseudo.words import cleared, ring_of
from bezout.rings.ring import Ring, common_ring
from bezout.rings.standard.fractions import FractionField
from bezout.rings.words import is_plainly_zero, parameters_of

_NAME = "the transfer matrix"


def outputs_of(system: StateSpace | DelaySystem) -> Matrix:
    """C, or the identity for a plant without one."""
    return identity_matrix(system.A.base_ring(), system.nstates) if system.C is None else system.C


def degree_of(x: Element) -> int:
    """The degree in s of a nonzero fraction. Over ℰ it is found without lowest terms, which are costly."""
    (above,), below = cleared([x]) if isinstance(x.parent(), TransferField) else ([x.numerator()], x.denominator())
    return above.degree() - below.degree()


def steps_late(x: Element) -> int:
    """The power of z that divides a nonzero fraction of ℰ: for so many delays its impulse response stays at zero."""
    (above,), below = cleared([x])
    first, second = (next(k for k, c in enumerate(part.coefficients("z")) if c) for part in (above, below))
    return first - second


def as_rational(T: Matrix, *constants: Element) -> Matrix:
    """A matrix without delays over K(s), for the smallest field K that holds its coefficients and these constants."""
    return T.change_ring(field_of_coefficients([*entries(T), *constants])["s"].fraction_field())


def _blocks(M: Matrix) -> list[list[int]]:
    """The sets of indices that no nonzero entry of a square matrix connects."""
    block_of = [{i} for i in range(M.nrows())]
    for i, row in enumerate(M.rows()):
        joined = block_of[i].union(*(block_of[j] for j, x in enumerate(row) if not is_plainly_zero(x)))
        for j in joined:
            block_of[j] = joined
    return [sorted(block) for i, block in enumerate(block_of) if i == min(block)]


def _of_equations(left: Matrix, B: Matrix, C: Matrix) -> Matrix:
    """C·left⁻¹·B, block by block."""
    ring = left.base_ring()
    field, B, C = ring.fraction_field(), B.change_ring(ring), C.change_ring(ring)
    total = zero_matrix(field, C.nrows(), B.ncols())
    for block in _blocks(left):
        if not left[block, block].det():
            raise InputError("the model is singular: the determinant of its polynomial matrix is zero for every s")
        solved = solve_scaled(left[block, block], B[block, :])
        assert solved is not None
        total += (C[:, block] * solved[0]).change_ring(field) / field(solved[1])
    return total


def _of_system(system: System) -> Matrix:
    if isinstance(system, HigherOrderSystem):
        left = characteristic_matrix(system)
        q, s = identity_matrix(left.base_ring(), left.nrows()), left.base_ring()("s")
        derivatives = block_matrix([[q * s**k] for k in range(system.order)])
        C = q if system.C is None else system.C.change_ring(q.base_ring()) * derivatives[: system.C.ncols(), :]
    else:
        left, C = system.pencil()[:, : system.nstates], outputs_of(system)
    T = _of_equations(left, system.B, C)
    return T + system.D.change_ring(T.base_ring()) if system.D else T


def _rings_of(source: object) -> list[Ring]:
    own = [source.base_ring()] if isinstance(source, Matrix) else []
    return own + [x.parent() for row in table(source, _NAME)[0] for x in row if isinstance(x, Element)]


def _delay_of(source: object, names: tuple[str, ...]) -> Element | None:
    """The unit of the rings that the entries lie in and of entries such as exp(-0.5*s); None without any."""
    units = [ring.delay() for ring in _rings_of(source) if isinstance(ring, PseudopolynomialRing | TransferField)]
    stated = stated_delays({_NAME: source}, names)
    if units:
        return greatest_unit(stated if len(set(units)) > 1 and stated else units[:1] + stated)
    return common_unit({_NAME: source}, names) if stated else None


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
    return as_rational(T, *map(field, names))


def given_system(source: object, delay: object, parameters: str | Iterable[str]) -> System | None:
    """The system that ``source`` plainly is; None for a matrix."""
    system = stated_system(source)
    if system is not None and (delay is not None or parameters):
        raise InputError("a system has its own delay and parameters: give them only with a transfer matrix")
    return system


def read_transfer(source: object, delay: object = None, parameters: str | Iterable[str] = ()) -> Matrix:
    """The transfer matrix of a plant in any form: over K(s), or over the fractions of ℰ when there is a delay."""
    system = given_system(source, delay, parameters)
    return _of_entries(source, delay, parameters) if system is None else _of_system(system)


def over_one_field(*matrices: Matrix) -> list[Matrix]:
    """Matrices over K(s), ℰ or the like, over one field of fractions whose unit of delay divides all of theirs."""
    rings = [M.base_ring() for M in matrices]
    units = [ring.delay() for ring in rings if isinstance(ring, PseudopolynomialRing | TransferField)]
    if not units:
        field = functools.reduce(common_ring, rings)
        field = (field if "s" in field.names() else field["s"]).fraction_field()
        return [M.change_ring(field) for M in matrices]
    used = [ring_of(x).delay() for x in entries(*matrices) if isinstance(x, DelayFunction) and is_written_with(x, "z")]
    field = TransferField(greatest_unit(used or units[:1]), {name for ring in rings for name in parameters_of(ring)})
    return [M.apply_map(functools.partial(_entry, field), field) for M in matrices]


def _dead_times(given: object, shape: tuple[int, int]) -> Matrix:
    """exp(-time·s) for each entry. One time serves them all, a row has one for each input, a column for each output."""
    rows = table(given, "dead_time")[0]
    rows = [[row[0] for row in rows]] if is_flat(given) else rows
    if not rows or len(rows) not in (1, shape[0]) or len(rows[0]) not in (1, shape[1]):
        raise InputError(
            f"dead_time is one time, a list with one for each of the {shape[1]} inputs, a column with one for each of "
            f"the {shape[0]} outputs, or a matrix with one for each entry"
        )
    times = [[listed_delay(time, "dead_time") for time in row] for row in rows]
    field = TransferField(greatest_unit([time for row in times for time in row]))
    steps = [[int(time / field.delay()) for time in row] * (shape[1] // len(row)) for row in times]
    return Matrix(field, ([field("z") ** k for k in row] for row in steps * (shape[0] // len(steps))), shape[1])


def with_dead_times(T: Matrix, dead_time: object) -> Matrix:
    T, lags = over_one_field(T, _dead_times(dead_time, T.shape))
    return Matrix(T.base_ring(), (map(operator.mul, *rows) for rows in zip(T.rows(), lags.rows())), T.ncols())


@recorded("transfer matrix")
def transfer_matrix(
    source: object, *, delay: object = None, parameters: str | Iterable[str] = (), dead_time: object = None
) -> Matrix:
    """C(sI - A)⁻¹B + D for a system, whose state is the output if it has no C. Text and the like are read as they are.

    The result lies over K(s), or over the fractions of ℰ when there is a delay. ``dead_time`` delays the entries, which
    python-control cannot: it is one time, a list with one for each input, or a matrix with one for each entry.

    >>> import bezout as bz
    >>> bz.transfer_matrix(bz.DelaySystem([[0, 1], [0, "-z"]], [0, "z"], [[1, 0]], delay=1))
    [z/(s^2 + s*z)]
    >>> bz.transfer_matrix([["1/s", 2]], dead_time=[1.5, 1])
    [z^3/s  2*z^2]
    """
    T = read_transfer(source, delay, parameters)
    return T if dead_time is None else with_dead_times(T, dead_time)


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
