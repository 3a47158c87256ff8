"""Minimal realizations (Loiseau 2001, Theorem 8).

Let T = N·D⁻¹ be coprime over ℰ, and n = deg det D. A spectrally controllable and observable x' = Ax + Bu makes sI - A
equivalent to D, up to identity blocks. So T must be proper, det D monic, and D may have at most n invariant factors
that are not units. These conditions are also enough.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import TypeVar

from bezout.algorithms.realization.states import Quadruple, controller_form, observable_part, observed_rows
from bezout.algorithms.realization.transfer import given_system, outputs_of, read_transfer
from bezout.algorithms.systems.plants import DelaySystem, StateSpace, pseudopolynomials
from bezout.algorithms.systems.realizations import DelayRealization, DistributedRealization, RationalRealization
from bezout.modules.construction import diagonal_matrix, identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.smith import invariant_factors
from bezout.modules.words import entries
from bezout.proofs.errors import BezoutError
from bezout.proofs.history import recorded
from bezout.rings.constants.words import field_of_coefficients, is_written_with
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.pseudo.words import cleared, has_integrals
from bezout.rings.words import coefficient_ring

Realization = RationalRealization | DelayRealization | DistributedRealization
Found = TypeVar("Found", bound=Realization)

_UNIT_NOTE = (
    "delay= is the unit by which z delays, and adds no dead time. This transfer matrix holds no z: "
    'for a dead time write it in, as in "z/(s + 2)" or "exp(-2*s)/(s + 2)"'
)


class NotRealizable(BezoutError):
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
    transfer_matrix: object, *, delay: object = None, parameters: str | Iterable[str] = ()
) -> Realization:
    """A spectrally controllable and observable system with the given transfer matrix, or that of the given system.

    It has ``A``, ``B``, ``C`` and a direct term ``D``, and the least number of states: the McMillan degree. It is a
    `StateSpace` for rational input, and a `DelaySystem` whenever point delays suffice. Otherwise its matrices lie over
    ℰ and hold distributed delays. Raises `NotRealizable` if there is no such system.

    ``delay`` is the unit by which z delays, and adds no dead time. Fractions over GF(p), a number field or a field of
    your own give a system over that field.

    >>> import bezout as bz
    >>> bz.minimal_realization([["1/s", 0], [0, "1/s"]]).nstates
    2
    >>> bz.minimal_realization("(1 - z)/s^2", delay=1).C
    [(-z + 1)/s]
    """
    source = given_system(transfer_matrix, delay, parameters)
    if isinstance(source, StateSpace | DelaySystem):
        C = outputs_of(source)
        given = Quadruple(
            source.A, source.B, C, getattr(source, "D", zero_matrix(C.base_ring(), C.nrows(), source.ninputs))
        )
        if isinstance(source, StateSpace):
            least = observable_part(observable_part(given.dual()).dual())
            return _checked_rational(least, None if least.A is given.A else read_transfer(source))
        if _is_minimal(given.over(pseudopolynomials(source))):
            return DelayRealization(*given, source.delay)
    T = read_transfer(transfer_matrix, delay, parameters)
    field = T.base_ring()
    if not isinstance(field, TransferField):
        return _rational(T)
    note = ""
    if delay is not None and not any(is_written_with(x, "z") for x in entries(T)):
        note = _UNIT_NOTE
        if hasattr(transfer_matrix, "den"):  # another library's transfer function cannot hold z
            warnings.warn(note, stacklevel=3)
    return _with_delays(T, field.ring(), note)


def _rational(T: Matrix) -> RationalRealization:
    fraction = T.right_coprime_fraction()
    N, D = fraction.numerator, fraction.denominator
    _require_proper(T, D.det())
    return _checked_rational(controller_form(N, D).over(coefficient_ring(D.base_ring())), T)


def _with_delays(T: Matrix, E: PseudopolynomialRing, note: str) -> DelayRealization | DistributedRealization:
    system = _with_point_delays(T, E)
    if system is not None and _is_minimal(system):
        return _checked(DelayRealization(*system, E.delay(), note), T, True)
    is_wide = T.nrows() < T.ncols()  # the smaller denominator needs fewer constants, and has the same determinant
    fraction = (T.transpose() if is_wide else T).right_coprime_fraction()
    determinant = fraction.denominator.det().normalized()
    _require_realizable(T, determinant)
    system = _from_fraction(fraction.numerator, fraction.denominator, determinant)
    system = system.dual() if is_wide else system
    is_minimal = system.characteristic_matrix().det() == determinant and all(x.degree() <= 0 for x in entries(*system))
    kind = DistributedRealization if any(map(has_integrals, entries(*system))) else DelayRealization
    return _checked(kind(*system, E.delay()), T, is_minimal)


def _degree(x: Element) -> int:
    """The degree in s of a nonzero fraction. Over ℰ it is found without lowest terms, which are costly."""
    (above,), below = cleared([x]) if isinstance(x.parent(), TransferField) else ([x.numerator()], x.denominator())
    return above.degree() - below.degree()


def _improper_entry(T: Matrix) -> tuple[int, int] | None:
    return next(((i, j) for i, row in enumerate(T.rows()) for j, x in enumerate(row) if x and _degree(x) > 0), None)


def _with_point_delays(T: Matrix, E: PseudopolynomialRing) -> Quadruple | None:
    """The least realization over K[z], if there is any. It is minimal whenever some realization over K[z] is.

    For it is reachable on one side, and on the other it can hide only modes that cancel on the curve z = exp(-delay·s).
    """
    columns, rows = ([cleared(line)[1] if line else E.one() for line in lines] for lines in (T.columns(), T.rows()))
    if _improper_entry(T) or not all(d.is_monic() for d in columns):
        return None
    is_dual = sum(d.degree() for d in rows) < sum(d.degree() for d in columns)
    P = diagonal_matrix(E, rows if is_dual else columns)
    R = ((T.transpose() if is_dual else T) * P).change_ring(E)
    field = field_of_coefficients(entries(T))
    system = observable_part(controller_form(R, P).over(field["z"])).over(E)
    return system.dual() if is_dual else system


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


def _require_proper(T: Matrix, determinant: Element) -> None:
    if (place := _improper_entry(T)) is not None:
        raise NotRealizable(
            f"no realization in states: the entry in row {place[0] + 1}, column {place[1] + 1} has degree "
            f"{_degree(T[place])}, so the transfer matrix is not proper and differentiates its input (its coprime "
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
    _require_proper(T, determinant)
    if not determinant.is_monic():
        raise NotRealizable(
            f"no realization in states: the coprime denominator, of degree {n}, leads with "
            f"{determinant.leading_coefficient()} and not with a constant, so the system is neutral or advanced",
            "monic denominator",
            determinant,
        )


def _is_minimal(system: Quadruple) -> bool:
    """Whether [sI - A, B] and [sI - A; C] have full rank at every s."""
    pencils = (side.characteristic_matrix().augment(side.B) for side in (system, system.dual()))
    return all(factor.is_unit() for pencil in pencils for factor in invariant_factors(pencil))


def _checked_rational(system: Quadruple, T: Matrix | None) -> RationalRealization:
    is_minimal = all(observed_rows(side.A, side.C)[1] == system.A.nrows() for side in (system, system.dual()))
    return _checked(RationalRealization(*system), T, is_minimal)


def _checked(system: Found, T: Matrix | None, is_minimal: bool) -> Found:
    if not is_minimal or T is not None and read_transfer(system) != T:
        raise BezoutError("the realization failed its own check, which is a fault in bezout: please report it")
    return system
