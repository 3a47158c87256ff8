"""Minimal realizations (Loiseau 2001, Theorem 8).

Let T = N·D⁻¹ be coprime over ℰ, and n = deg det D. A spectrally controllable and observable x' = Ax + Bu makes sI - A
equivalent to D, up to identity blocks. So T must be proper, det D monic, and D may have at most n invariant factors
that are not units. These conditions are also enough.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import TypeVar

from bezout.algorithms.realization.point_delays import with_point_delays
from bezout.algorithms.realization.states import Quadruple, controller_form, observable_part, observed_rows
from bezout.algorithms.realization.transfer import degree_of, given_system, outputs_of, read_transfer, with_dead_times
from bezout.algorithms.systems.adapters import System
from bezout.algorithms.systems.plants import UNIT_NOTE, DelaySystem, Description, StateSpace, pseudopolynomials
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.smith import invariant_factors
from bezout.modules.words import entries
from bezout.proofs.errors import BezoutError, Refusal
from bezout.proofs.history import recorded
from bezout.rings.constants.words import is_written_with
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.pseudo.words import cleared
from bezout.rings.words import coefficient_ring, parameters_of

Found = TypeVar("Found", bound=System)


class NotRealizable(Refusal):
    """A transfer matrix has no spectrally controllable and observable realization x' = Ax + Bu, y = Cx + Du.

    ``denominator`` is the determinant of its coprime denominator, and ``degree`` the degree of that. ``condition`` is
    the first of these that fails: "nonnegative degree", "proper", "monic denominator", "enough states".
    """

    def __init__(self, message: str, condition: str = "", denominator: Element | None = None) -> None:
        super().__init__(message)
        self.condition, self.denominator = condition, denominator
        self.degree = None if denominator is None else denominator.degree()


@recorded("minimal realization", "Loiseau 2001, Theorem 8")
def minimal_realization(
    transfer_matrix: object,
    *,
    delay: object = None,
    parameters: str | Iterable[str] = (),
    dead_time: object = None,
    real_time: bool = False,
) -> StateSpace | DelaySystem:
    """A spectrally controllable and observable system with the given transfer matrix, or that of the given system.

    Its number of states is the McMillan degree. It is a `StateSpace` for rational input, and otherwise a
    `DelaySystem`, with distributed delays only if point delays do not suffice. With ``real_time`` its states do not
    run ahead of its outputs: dead times stand in B where they can. Raises `NotRealizable` if there is none.

    ``delay`` is the unit by which z delays, and ``dead_time`` is as in `transfer_matrix`. Fractions over GF(p), a
    number field or a field of your own give a system over that field.

    >>> import bezout as bz
    >>> bz.minimal_realization([["1/s", 0], [0, "1/s"]]).nstates
    2
    >>> bz.minimal_realization("(1 - z)/s^2", delay=1).C
    [(-z + 1)/s]
    """
    source = given_system(transfer_matrix, delay, parameters)
    if isinstance(source, StateSpace | DelaySystem) and dead_time is None:
        given = quadruple_of(source)
        if isinstance(source, StateSpace):
            least = observable_part(observable_part(given.dual()).dual())
            return _checked_rational(least, None if least.A is given.A else read_transfer(source))
        if given.over(pseudopolynomials(source)).is_minimal():
            return _delay_system(given, pseudopolynomials(source))
    T = read_transfer(transfer_matrix, delay, parameters)
    T = T if dead_time is None else with_dead_times(T, dead_time)
    field = T.base_ring()
    if not isinstance(field, TransferField):
        return _rational(T)
    description = None
    if delay is not None and not any(is_written_with(x, "z") for x in entries(T)):
        description = {"note": UNIT_NOTE}
        if hasattr(transfer_matrix, "den"):  # another library's transfer function cannot hold z
            warnings.warn(UNIT_NOTE, stacklevel=3)
    return checked(_delay_system(_with_delays(T, field.ring(), real_time), field.ring(), description), T)


def quadruple_of(system: StateSpace | DelaySystem) -> Quadruple:
    """Its matrices, with the state for the output if it has no C."""
    C = outputs_of(system)
    D = zero_matrix(C.base_ring(), C.nrows(), system.ninputs) if system.D is None else system.D
    return Quadruple(system.A, system.B, C, D)


def _delay_system(system: Quadruple, E: PseudopolynomialRing, description: Description = None) -> DelaySystem:
    A, B, C, D = system
    return DelaySystem(A, B, C, E.delay(), D=D, parameters=parameters_of(E), description=description)


def _rational(T: Matrix) -> StateSpace:
    fraction = T.right_coprime_fraction()
    N, D = fraction.numerator, fraction.denominator
    require_proper(T, D.det())
    return _checked_rational(controller_form(N, D).over(coefficient_ring(D.base_ring())), T)


def _with_delays(T: Matrix, E: PseudopolynomialRing, real_time: bool) -> Quadruple:
    system = None if _improper_entry(T) else with_point_delays(T, E, real_time)
    if system is not None:
        return system
    # The smaller denominator needs fewer constants. For real time the left one wins a tie: it puts dead times into B.
    has_dead_times = T.shape == (1, 1) or not any(is_written_with(cleared([x])[1], "z") for x in entries(T))
    is_dual = T.nrows() < T.ncols() + (real_time and has_dead_times)
    fraction = (T.transpose() if is_dual else T).right_coprime_fraction()
    determinant = fraction.denominator.det().normalized()
    _require_realizable(T, determinant)
    system = _from_fraction(fraction.numerator, fraction.denominator, determinant)
    _require(system.characteristic_matrix().det() == determinant and all(x.degree() <= 0 for x in entries(*system)))
    return system.dual() if is_dual else system


def _improper_entry(T: Matrix) -> tuple[int, int] | None:
    return next(((i, j) for i, row in enumerate(T.rows()) for j, x in enumerate(row) if x and degree_of(x) > 0), None)


def _from_fraction(N: Matrix, D: Matrix, determinant: Element) -> Quadruple:
    """Give every column of D a positive degree (Theorem 6). If there are too many, first drop the unit factors."""
    n, Q = determinant.degree(), identity_matrix(D.base_ring(), D.nrows())
    direct = zero_matrix(N.base_ring(), *N.shape)
    if n < D.nrows():
        units = sum(factor.is_unit() for factor in invariant_factors(D))
        if D.nrows() - units > n:
            raise NotRealizable(
                f"no minimal realization in states: the coprime denominator has degree {n}, and the number of its "
                f"invariant factors that are not units is {D.nrows() - units}. Each needs a state, or else a column "
                "of degree 0, which is an integral equation and not a differential one",
                "enough states",
                determinant,
            )
        smith = D.smith_form()
        N = N * smith.right
        direct = N[:, :units] * smith.left[:units, :]
        N, D, Q = N[:, units:], smith.form[units:, units:], smith.left[units:, :]
    reduced = D.column_reduced_form()
    degrees = reduced.form.column_degrees()
    if min(degrees, default=1) < 1:
        while min(degrees) < 1:
            degrees[degrees.index(min(degrees))] += 1
            degrees[degrees.index(max(degrees))] -= 1
        reduced = D.column_reduced_form(degrees)
    system = controller_form(N * reduced.right, reduced.form, Q)
    return system._replace(D=system.D + direct)


def require_proper(T: Matrix, determinant: Element) -> None:
    if (place := _improper_entry(T)) is not None:
        raise NotRealizable(
            f"no realization in states: the entry in row {place[0] + 1}, column {place[1] + 1} has degree "
            f"{degree_of(T[place])}, so the transfer matrix is not proper and differentiates its input (its coprime "
            f"denominator has degree {determinant.degree()})",
            "proper",
            determinant,
        )


def _require_realizable(T: Matrix, determinant: Element) -> None:
    n = determinant.degree()
    if n < 0:
        raise NotRealizable(
            f"no minimal realization: the coprime denominator has degree {n}, and a number of states cannot be "
            f"negative. Its determinant is {determinant}",
            "nonnegative degree",
            determinant,
        )
    require_proper(T, determinant)
    if not determinant.is_monic():
        raise NotRealizable(
            f"no realization in states: the coprime denominator, of degree {n}, leads with "
            f"{determinant.leading_coefficient()} and not with a constant, so the system is neutral or advanced",
            "monic denominator",
            determinant,
        )


def _checked_rational(system: Quadruple, T: Matrix | None) -> StateSpace:
    _require(all(observed_rows(side.A, side.C)[1] == system.A.nrows() for side in (system, system.dual())))
    return checked(StateSpace(*system), T)


def checked(system: Found, T: Matrix | None) -> Found:
    """The system, whose transfer matrix is T unless that is None."""
    _require(T is None or read_transfer(system) == T)
    return system


def _require(holds: bool) -> None:
    if not holds:
        raise BezoutError("the realization failed its own check, which is a fault in bezout: please report it")
