"""A plant and a law as users give them, brought to exact matrices."""

from __future__ import annotations

from bezout.algorithms.assignment.law import reach
from bezout.algorithms.systems.adapters import System, as_first_order, stated_system
from bezout.algorithms.systems.plants import DelaySystem, StateSpace, are_distributed
from bezout.modules.construction import converted, identity_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import InputError, Undecided
from bezout.proofs.showing import shown
from bezout.rings.constants.field import ConstantField
from bezout.rings.constants.words import (
    field_of_coefficients,
    has_constant_coefficients,
    in_smallest_field,
    is_written_with,
)
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import delayed_denominator, parameters_in
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import ring_of
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import parameters_of, require_values

Plant = DelaySystem | StateSpace
DELAY_IN_OUTPUT = (
    "the plant's delay sits in C, outside this loop, which feeds back the state. For a loop through the "
    "output, move the delay from C to B, and give the gain on the state without it"
)
_MOST_STEPS = 5000  # of a common unit in the plant's delay or the law's
_LARGEST_DETERMINANT = 20_000  # its degrees in s and in z, multiplied
_MOST_WITH_CONSTANTS = 32  # states, if the data are not rational


def _require_real(M: Matrix, ring: PseudopolynomialRing, name: str) -> None:
    if not has_constant_coefficients(one := M.base_ring().one()) and one not in ring.fraction_field():
        raise InputError(f"this call needs real coefficients, and those of the {name} lie in {M.base_ring()}")


def shows_states(plant: object) -> bool:
    """A plant that is given as a transfer matrix has none for a gain to act on."""
    return isinstance(plant, tuple) or stated_system(plant) is not None


def real_ring(system: System) -> PseudopolynomialRing:
    """ℰ for a real plant, with the unit 1 if it has no delay."""
    ring = PseudopolynomialRing(getattr(system, "delay", None) or 1, system.parameters)
    _require_real(system.B, ring, "plant")
    return ring


def _has_rows(law: object) -> bool:
    """A list of rows, or a matrix of another library. A flat list is no gain: it may well be the poles."""
    if isinstance(law, list | tuple):
        return bool(law) and all(isinstance(row, list | tuple) or bool(getattr(row, "shape", ())) for row in law)
    return not isinstance(law, Matrix) and (len(getattr(law, "shape", ())) == 2 or hasattr(law, "nrows"))


def law_matrix(law: object, plant: System | None = None) -> Matrix:
    """[F, H] over ℰ. A bare matrix F in z counts in the delay of ``plant``."""
    if _has_rows(law):
        law = converted(real_ring(plant) if plant is not None else PseudopolynomialRing(1), law, "F")
    F = law if isinstance(law, Matrix) else getattr(law, "F", None)
    if not isinstance(F, Matrix):
        raise InputError(
            "expected a feedback law (from assign_spectrum, place and the like, or a matrix F for u = F x), "
            f"not {type(law).__name__}"
        )
    source = F.base_ring()
    if isinstance(source, PseudopolynomialRing):
        ring = source
    else:
        ring = PseudopolynomialRing(getattr(getattr(law, "plant", plant), "delay", 1), parameters_of(source))
    _require_real(F, ring, "law")
    if isinstance(H := getattr(law, "H", None), Matrix):
        return F.change_ring(ring).augment(H)
    # F = N(z)/d(z) with d(0) = 1 is the recursion u = N x + (1 - d) u.
    fractions, d = F.change_ring(ring.fraction_field()), ring.one()
    for entry in entries(fractions):
        d = d.lcm(ring(delayed_denominator(entry)))
    if not (constant := d.coefficient(0, "z")):
        raise InputError("the law divides by z, and so needs the future")
    d = ring(d / constant)
    return (fractions * d).change_ring(ring).augment(identity_matrix(ring, F.nrows()) * (1 - d))


def require_shape(shape: tuple[int, ...], n: int, m: int) -> None:
    if shape != (m, n):
        raise InputError(
            f"the law is for {shape[1]} states and {shape[0]} inputs, and the plant has {n} states and {m} inputs"
        )


def require_fit(gains: Matrix, n: int, m: int) -> None:
    """Likewise for [F, H]."""
    require_shape((gains.nrows(), gains.ncols() - gains.nrows()), n, m)


def real_number(value: object, name: str) -> Element:
    try:
        number = None if isinstance(value, bool) else ConstantField()(value)
    except InputError:
        number = None
    if number is None or not number.is_real():
        raise InputError(f"{name} must be a finite real number, not {shown(value)}")
    return in_smallest_field(number)


def _common_unit(own: Element, other: Element) -> Element:
    ratio = ConstantField()(own) / other
    if ratio not in QQ or max(int(QQ(ratio).numerator()), int(QQ(ratio).denominator())) > _MOST_STEPS:
        raise Undecided(f"the delays {own} and {other} of plant and law are not small multiples of one unit")
    return own / QQ(ratio).numerator()


def _require_numbers(system: Plant, M: Matrix | None) -> None:
    """A plant with states, a law [F, H] that fits it, and no parameter in either."""
    require_values(set(system.parameters).union(*map(parameters_in, [] if M is None else entries(M))), "counting roots")
    if not system.nstates:
        raise InputError("the plant has no state")
    if M is not None:
        require_fit(M, system.nstates, system.ninputs)


def require_point_delays(system: Plant) -> None:
    if are_distributed(system.A, system.B):
        raise InputError(
            "the plant has distributed delays, and how a kernel stretches with the delay is not defined: "
            "test single values of the delay with `stability`"
        )


def with_variable_delay(plant: object, has_law: bool) -> DelaySystem:
    """Under a law, a plant without a delay is given one at its input. A symbol for the delay needs no value."""
    system = as_first_order(plant)
    require_point_delays(system)
    if system.parameters and isinstance(system, DelaySystem):
        free = set(parameters_in(system.delay)).difference(*map(parameters_in, entries(system.A, system.B)))
        system = system.subs(dict.fromkeys(free, 1)) if free else system
    _require_numbers(system, None)
    if isinstance(system, DelaySystem):
        return system
    ring = real_ring(system)
    return DelaySystem(system.A, system.B.change_ring(ring) * ring("z") ** has_law, system.C, delay=1, D=system.D)


def _through_output(system: DelaySystem, C: Matrix, M: Matrix) -> Matrix:
    """[F, H] for u = -K·y, from [K, H]."""
    if system.D is not None and any(entries(system.D)):
        raise InputError("a gain on the output needs D = 0: with a delay, a feedthrough makes the loop neutral")
    require_values(set().union(*map(parameters_in, entries(M))), "counting roots")
    F = -M[:, : C.nrows()] * C.change_ring(real_ring(system)).change_ring(M.base_ring())
    return F.augment(M[:, C.nrows() :])


def point_gain(system: DelaySystem, law: object, has_states: bool) -> Matrix:
    """F, for a law without delays, or for a bare matrix in the plant's own z.

    As in simulation, a bare matrix with a column for each output means u = -K·y, unless it fits states that are shown.
    """
    M = None if hasattr(law, "state_taps") else law_matrix(law, system)
    if M is not None:
        width, C = M.ncols() - M.nrows(), None if hasattr(law, "F") else system.C
        if C is not None and width == C.nrows() and not (has_states and width == system.nstates):
            M = _through_output(system, C, M if reach(M) else M.change_ring(real_ring(system)))
        _require_numbers(system, M)
        F, H = M[:, : system.nstates], M[:, system.nstates :]
        is_own = not hasattr(law, "F") and ring_of(M[0, 0]).delay() == system.delay
        if (is_own or not reach(M)) and not any(entries(H)) and not any(is_written_with(x, "s") for x in entries(F)):
            if system.C is not None and reach(system.C) and not reach(system.A, system.B, F):
                raise InputError(DELAY_IN_OUTPUT)
            return F.change_ring(real_ring(system))
    raise InputError(
        "this law has delays of its own, which stay as they are when the plant's delay moves: delay_margin(plant, law) "
        "gives the range of that delay. For point delays that move with it, pass the matrix F alone"
    )


def in_one_unit(plant: object, law: object) -> tuple[DelaySystem, Matrix | None, Matrix | None]:
    """The plant, and the law's F and H over its ring ℰ, with a delay that is a unit for both."""
    system = as_first_order(plant)
    n, own = system.nstates, real_ring(system)
    M = None if law is None else law_matrix(law, system)
    _require_numbers(system, M)
    unit = own.delay()
    if M is not None and M.degree("z") > 0:
        other = ring_of(M[0, 0]).delay()
        unit = _common_unit(unit, other) if isinstance(system, DelaySystem) and reach(system.A, system.B) else other
    ring = PseudopolynomialRing(unit)
    if not isinstance(system, DelaySystem) or system.delay != unit:
        A, B = (X.change_ring(own).change_ring(ring) for X in (system.A, system.B))
        system = DelaySystem(A, B, delay=unit)
    return (system, None, None) if M is None else (system, M[:, :n].change_ring(ring), M[:, n:].change_ring(ring))


def characteristic_of(system: Plant, F: Matrix | None) -> Element:
    """det(sI - A - BF) in ℰ, for a gain with point delays. `Undecided` if it is too large to write out."""
    ring = real_ring(system)
    A = system.A.change_ring(ring)
    if F is not None:
        A += system.B.change_ring(ring) * F.change_ring(ring)
    if are_distributed(A):
        return (identity_matrix(ring, system.nstates) * ring("s") - A).det()
    field = field_of_coefficients(entries(A))
    n, largest = system.nstates, _LARGEST_DETERMINANT // (1 if field is QQ else 20)
    if n * n * reach(A) > largest * max(1, 20 // n) or field is not QQ and n > _MOST_WITH_CONSTANTS:
        raise Undecided("the plant is too large for its determinant to be written out")
    return ring(A.change_ring(field["z"]).charpoly())
