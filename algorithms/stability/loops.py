"""A plant and a law as users give them, brought to exact matrices."""

from __future__ import annotations

from bezout.algorithms.assignment.law import reach
from bezout.algorithms.delay_free.companion import first_order
from bezout.algorithms.systems.adapters import as_system
from bezout.algorithms.systems.plants import DelaySystem, StateSpace
from bezout.modules.construction import converted, identity_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError, Undecided
from bezout.rings.constants.field import ConstantField
from bezout.rings.constants.words import field_of_coefficients, in_smallest_field
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import delayed_denominator, parameters_in
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import ring_of as ring_of_entries
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import parameters_of

Plant = DelaySystem | StateSpace
_MOST_STEPS = 5000  # of a common unit in the plant's delay or the law's


def first_order_plant(plant: object) -> Plant:
    system = as_system(plant)
    return system if isinstance(system, DelaySystem) else first_order(system)


def ring_of(system: Plant) -> PseudopolynomialRing:
    return PseudopolynomialRing(getattr(system, "delay", 1), system.parameters)


def _has_rows(law: object) -> bool:
    """A list of rows, or a matrix of another library. A flat list is no gain: it may well be the poles."""
    if isinstance(law, list | tuple):
        return bool(law) and all(isinstance(row, list | tuple) or bool(getattr(row, "shape", ())) for row in law)
    return not isinstance(law, Matrix) and (len(getattr(law, "shape", ())) == 2 or hasattr(law, "nrows"))


def law_matrix(law: object, plant: Plant | None = None) -> Matrix:
    """[F, H] over ℰ. A bare matrix F in z counts in the delay of ``plant``."""
    if _has_rows(law):
        law = converted(ring_of(plant) if plant is not None else PseudopolynomialRing(1), law, "F")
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
    if isinstance(H := getattr(law, "H", None), Matrix):
        return F.change_ring(ring).augment(H)
    # F = N(z)/d(z) with d(0) = 1 is the recursion u = N x + (1 - d) u.
    fractions, d = F.change_ring(ring.fraction_field()), ring.one()
    for entry in (entry for row in fractions.rows() for entry in row):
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


def real_number(value: object, name: str) -> Element:
    try:
        number = None if isinstance(value, bool) else ConstantField()(value)
    except InputError:
        number = None
    if number is None or not number.is_real():
        raise InputError(f"{name} must be a finite real number, not {value!r}")
    return in_smallest_field(number)


def _common_unit(own: Element, other: Element) -> Element:
    ratio = ConstantField()(own) / other
    if ratio not in QQ or max(int(QQ(ratio).numerator()), int(QQ(ratio).denominator())) > _MOST_STEPS:
        raise Undecided(f"the delays {own} and {other} of plant and law are not small multiples of one unit")
    return own / QQ(ratio).numerator()


def in_one_unit(plant: object, law: object) -> tuple[DelaySystem, Matrix | None, Matrix | None]:
    """The plant, and the law's F and H over its ring ℰ, with a delay that is a unit for both."""
    system = first_order_plant(plant)
    (n, m), own = system.B.shape, ring_of(system)
    M = None if law is None else law_matrix(law, system)
    if names := {
        *system.parameters,
        *(a for row in (() if M is None else M.rows()) for x in row for a in parameters_in(x)),
    }:
        raise InputError(f"roots are counted for numbers: give values to the parameters {', '.join(sorted(names))}")
    if n == 0:
        raise InputError("the plant has no state")
    unit = own.delay()
    if M is not None:
        require_shape((M.nrows(), M.ncols() - M.nrows()), n, m)
        if M.degree("z") > 0:
            other = ring_of_entries(M[0, 0]).delay()
            unit = _common_unit(unit, other) if isinstance(system, DelaySystem) and reach(system.A, system.B) else other
    ring = PseudopolynomialRing(unit)
    if not isinstance(system, DelaySystem) or system.delay != unit:
        system = DelaySystem(*(X.change_ring(own).change_ring(ring) for X in (system.A, system.B)), delay=unit)
    return (system, None, None) if M is None else (system, M[:, :n].change_ring(ring), M[:, n:].change_ring(ring))


def characteristic_of(system: Plant, F: Matrix | None) -> Element:
    """det(sI - A - BF) in ℰ, for a gain with point delays."""
    ring = ring_of(system)
    A = system.A.change_ring(ring)
    if F is not None:
        A += system.B.change_ring(ring) * F.change_ring(ring)
    field = field_of_coefficients(entry for row in A.rows() for entry in row)
    return ring(A.change_ring(field["z"]).charpoly())
