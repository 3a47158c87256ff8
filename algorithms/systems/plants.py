"""The three kinds of plant."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bezout.algorithms.services import as_control
from bezout.algorithms.systems.delay_units import Named, common_unit, stated_delays
from bezout.algorithms.systems.entries import declared_parameters, read_matrices
from bezout.algorithms.systems.over_rings import RingSystem, ring_apart
from bezout.algorithms.systems.shapes import fitted, ports
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.services import to_control
from bezout.modules.words import entries, shape_text
from bezout.proofs.errors import InputError
from bezout.proofs.result import Derived
from bezout.rings.constants.words import in_smallest_field
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import has_integrals
from bezout.rings.ring import Ring
from bezout.rings.words import parameters_of

Description = Mapping[str, Any] | None

UNIT_NOTE = (
    "delay= is the unit by which z delays, and adds no dead time. This transfer matrix holds no z: "
    'for a dead time give dead_time=, or write it in, as in "exp(-2*s)/(s + 2)"'
)


class _System(Derived):
    B: Matrix
    C: Matrix | None = None

    @cached_property
    def D(self) -> Matrix | None:
        """The feedthrough. Pickles from before it was a field come here."""
        return None if self.C is None else zero_matrix(self.B.base_ring(), self.C.nrows(), self.ninputs)

    @property
    def ninputs(self) -> int:
        return self.B.ncols()

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the symbolic parameters."""
        return parameters_of(self.B.base_ring())

    def to_control(self, pade: int = 6) -> Foreign:
        """The python-control system, with Padé's approximant of this degree for each delay."""
        return as_control(self, pade)

    def _text(self, title: str, first: Mapping[str, Matrix]) -> str:
        named = {**first, "B": self.B if self.ninputs else None, "C": self.C, "D": self.D or None}
        return "\n".join([title, *(f"{name} =\n{M}" for name, M in named.items() if M is not None)])


@dataclass(frozen=True, init=False, repr=False)
class _FirstOrderSystem(_System):
    A: Matrix
    B: Matrix
    C: Matrix | None
    D: Matrix | None
    description: Mapping[str, Any] = field(compare=False)

    def _fill(self, given: Named, delay: Element | None, names: str | Iterable[str], description: Description) -> None:
        read = read_matrices(given, names, delay)
        A = read["A"]
        if not A.is_square():
            raise InputError(f"A must be square, not {shape_text(A)}")
        self.__dict__.update(A=A, **fitted(read, given, A), description=dict(description or {}))

    @property
    def nstates(self) -> int:
        return self.A.nrows()

    def _pencil_over(self, ring: Ring) -> Matrix:
        return (identity_matrix(ring, self.nstates) * ring("s") - self.A).augment(-self.B)


@dataclass(frozen=True, init=False, repr=False)
class StateSpace(_FirstOrderSystem):
    """x' = Ax + Bu, y = Cx + Du, over QQ or the smallest field that holds the entries. Only A is needed.

    Entries in GF(p), a number field or a field of your own keep that field, and the others are read into it.
    Entries in a ring of your own, a localization or a ring in several variables make a `RingSystem` instead.

    >>> import bezout as bz
    >>> bz.StateSpace([[0, 1], [0, 0]], [0, 1]).pencil()
    [s  -1   0]
    [0   s  -1]
    """

    if not TYPE_CHECKING:

        def __new__(
            cls, A: object = None, B: object = None, C: object = None, D: object = None, **options: object
        ) -> object:
            is_apart = not options.get("parameters") and ring_apart(A, B, C, D) is not None
            return RingSystem(A, B, C, D) if is_apart else super().__new__(cls)

    def __init__(
        self,
        A: object,
        B: object = None,
        C: object = None,
        D: object = None,
        *,
        parameters: str | Iterable[str] = (),
        description: Description = None,
    ) -> None:
        self._fill({"A": A} | ports(B, C, D), None, parameters, description)

    def pencil(self) -> Matrix:
        """[sI - A, -B] over K[s]."""
        return self._pencil_over(self.A.base_ring()["s"])

    def to_control(self, pade: int = 6) -> Foreign:
        """The python-control system, in floating point. Without C, the output is the state."""
        C = identity_matrix(self.A.base_ring(), self.nstates) if self.C is None else self.C
        return to_control(self.A, self.B, C, self.D)

    def __repr__(self) -> str:
        return self._text("StateSpace", {"A": self.A})


@dataclass(frozen=True, init=False, repr=False)
class DelaySystem(_FirstOrderSystem):
    """x' = A(z)x + B(z)u, y = C(z)x + D(z)u, where z delays by ``delay``. Only A is needed.

    The entries are real polynomials in z. With a distributed delay such as (1 - z)/s, all the matrices lie over ℰ.
    A matrix may also be listed by delay, as in ``{0: A0, 2.8: A1}``. Without ``delay``, the greatest common unit of
    such keys and of entries like ``exp(-0.5*s)`` is found. A name in text counts as a parameter only when
    ``parameters`` lists it, or when it stands in the delay, as in ``delay="h"``.

    >>> import bezout as bz
    >>> bz.DelaySystem([[0, 1], [0, 0]], [0, "exp(-s)"], delay="0.5").B
    [  0]
    [z^2]
    >>> plant = bz.DelaySystem({0: [[1]], 2.8: [[2]]}, {1.2: [1]})
    >>> plant.delay, plant.A, plant.B
    (2/5, [2*z^7 + 1], [z^3])
    """

    delay: Element

    def __init__(
        self,
        A: object,
        B: object = None,
        C: object = None,
        delay: object = None,
        *,
        D: object = None,
        parameters: str | Iterable[str] = (),
        description: Description = None,
    ) -> None:
        matrices = {"A": A} | ports(B, C, D)
        parameters = declared_parameters(parameters, matrices)
        self.__dict__["delay"] = common_unit(matrices, parameters) if delay is None else unit_delay(delay, parameters)
        self._fill(matrices, self.delay, (*parameters, *parameters_of(self.delay.parent())), description)

    def pencil(self) -> Matrix:
        """[sI - A, -B] over ℰ."""
        return self._pencil_over(pseudopolynomials(self))

    def __repr__(self) -> str:
        note = f"\nNote: {UNIT_NOTE}" * (self.description.get("note") == UNIT_NOTE)
        return self._text(f"DelaySystem with delay {self.delay}", {"A": self.A}) + note


@dataclass(frozen=True, init=False, repr=False)
class HigherOrderSystem(_System):
    """A_l x^(l) + ... + A_1 x' + A_0 x = Bu, y = Cx + Du, with the coefficients listed from A_0 up.

    C acts on x, or on (x, x', …, x^(l-1)). Delays are given as in a `DelaySystem`, and one in A_l makes the system
    neutral. Without any, ``delay`` is None and the data may be complex.

    >>> import bezout as bz
    >>> bz.transfer_matrix(bz.HigherOrderSystem([2, "1 - z/2"], 1, delay=1))
    [-2/(s*z - 2*s - 4)]
    """

    coefficients: tuple[Matrix, ...]
    B: Matrix
    C: Matrix | None
    D: Matrix | None
    description: Mapping[str, Any] = field(compare=False)
    delay: Element | None = None

    def __init__(
        self,
        coefficients: Sequence[object],
        B: object = None,
        C: object = None,
        delay: object = None,
        *,
        D: object = None,
        parameters: str | Iterable[str] = (),
        description: Description = None,
    ) -> None:
        if isinstance(coefficients, str | Mapping) or not hasattr(coefficients, "__len__") or len(coefficients) < 2:
            raise InputError("the coefficients are a list of at least two matrices, A0 first")
        given = {f"A{k}": data for k, data in enumerate(coefficients)} | ports(B, C, D)
        unit = _unit_if_any(given, delay, parameters := declared_parameters(parameters, given))
        read = read_matrices(given, (*parameters, *(parameters_of(unit.parent()) if unit else ())), unit)
        listed = tuple(M for name, M in read.items() if name.startswith("A"))
        n, order = listed[0].nrows(), len(listed) - 1
        for k, M in enumerate(listed):
            if M.shape != (n, n):
                raise InputError(f"A{k} is {shape_text(M)}, and every coefficient must be {n}×{n}")
        if are_distributed(listed[-1]):
            raise InputError(
                f"A{order} holds a distributed delay. Applied to a derivative, that is an operator on a lower "
                f"derivative: multiply it by s, and add it to A{order - 1}"
            )
        self.__dict__.update(fitted(read, given, listed[0], order))
        self.__dict__.update(coefficients=listed, delay=unit, description=dict(description or {}))

    @property
    def order(self) -> int:
        """The highest derivative, l."""
        return len(self.coefficients) - 1

    def __repr__(self) -> str:
        title = "HigherOrderSystem" + ("" if self.delay is None else f" with delay {self.delay}")
        return self._text(title, {f"A{k}": M for k, M in enumerate(self.coefficients)})


def unit_delay(delay: object, parameters: Iterable[str] = ()) -> Element:
    """A positive real number or an expression in parameters, in the smallest field that holds it."""
    return in_smallest_field(PseudopolynomialRing(delay, parameters).delay())


def _unit_if_any(matrices: Named, delay: object, parameters: tuple[str, ...]) -> Element | None:
    if delay is not None:
        return unit_delay(delay, parameters)
    return common_unit(matrices, parameters) if stated_delays(matrices, parameters) else None


def pseudopolynomials(plant: DelaySystem | HigherOrderSystem) -> PseudopolynomialRing:
    """The ring ℰ of the plant's delay and parameters."""
    return PseudopolynomialRing(plant.delay, plant.parameters)


def with_parameters(plant: DelaySystem, names: Iterable[str]) -> DelaySystem:
    """The plant over a field that holds these parameters too, such as those of its poles."""
    if (known := {*plant.parameters, *names}) == set(plant.parameters):
        return plant
    A, B, C, D = plant.A, plant.B, plant.C, plant.D
    return DelaySystem(A, B, C, plant.delay, D=D, parameters=known, description=plant.description)


def are_distributed(*matrices: Matrix | None) -> bool:
    """Whether any of these matrices of a plant holds a distributed delay."""
    over_E = (M for M in matrices if M is not None and isinstance(M.base_ring(), PseudopolynomialRing))
    return any(map(has_integrals, entries(*over_E)))


def first_order_system(
    A: object,
    B: object = None,
    C: object = None,
    delay: object = None,
    *,
    D: object = None,
    parameters: str | Iterable[str] = (),
    description: Description = None,
) -> DelaySystem | StateSpace:
    """A `DelaySystem` if a delay is stated in any way, and a `StateSpace` otherwise."""
    if delay is None and not parameters and (ring := ring_apart(A, B, C, D)) is not None:
        raise InputError(f"a system over {ring} has only `controllability_matrix`, `is_controllable` and `place`")
    matrices = {"A": A} | ports(B, C, D)
    parameters = declared_parameters(parameters, matrices)
    unit = _unit_if_any(matrices, delay, parameters)
    if unit is None:
        return StateSpace(A, B, C, D, parameters=parameters, description=description)
    return DelaySystem(A, B, C, unit, D=D, parameters=parameters, description=description)
