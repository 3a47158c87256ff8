"""The three kinds of plant."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from bezout.algorithms.systems.delay_units import common_unit, stated_delays
from bezout.algorithms.systems.entries import declared_parameters, read_matrices
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.services import to_control
from bezout.modules.words import shape_text
from bezout.proofs.errors import InputError
from bezout.proofs.result import Derived
from bezout.rings.constants.words import in_smallest_field
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.ring import Ring
from bezout.rings.words import parameters_of

Description = Mapping[str, Any] | None


def _input_matrix(B: Matrix, n: int, given: object) -> Matrix:
    """A flat list is one input, in text too."""
    parts = given.values() if isinstance(given, Mapping) else [given]
    if B.shape == (1, n) and all(isinstance(part, str) for part in parts):
        return B.transpose()
    if B.nrows() != n:
        hint = ": write one input as a column" if B.shape == (1, n) else ""
        raise InputError(f"B has {B.nrows()} rows, and must have {n}, one for each state{hint}")
    return B


def _named(A: object, B: object, C: object) -> dict[str, object]:
    return {"A": A, "B": B} | ({} if C is None else {"C": C})


@dataclass(frozen=True, init=False, repr=False)
class _FirstOrderSystem(Derived):
    A: Matrix
    B: Matrix
    C: Matrix | None
    description: Mapping[str, Any] = field(compare=False)

    def _fill(
        self,
        A: object,
        B: object,
        C: object,
        delay: Element | None,
        parameters: str | Iterable[str],
        description: Description,
    ) -> None:
        read = read_matrices(_named(A, B, C), parameters, delay)
        A, outputs = read["A"], read.get("C")
        if not A.is_square():
            raise InputError(f"A must be square, not {shape_text(A)}")
        n = A.nrows()
        if outputs is not None and outputs.ncols() != n:
            if outputs.shape != (n, 1):
                raise InputError(f"C has {outputs.ncols()} columns, and must have {n}, one for each state")
            outputs = outputs.transpose()
        self.__dict__.update(A=A, B=_input_matrix(read["B"], n, B), C=outputs, description=dict(description or {}))

    @property
    def nstates(self) -> int:
        return self.A.nrows()

    @property
    def ninputs(self) -> int:
        return self.B.ncols()

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the symbolic parameters."""
        return parameters_of(self.A.base_ring())

    def _pencil_over(self, ring: Ring) -> Matrix:
        return (identity_matrix(ring, self.nstates) * ring("s") - self.A).augment(-self.B)

    def _matrices_text(self) -> str:
        named = {"A": self.A, "B": self.B, "C": self.C}
        return "\n".join(f"{name} =\n{M}" for name, M in named.items() if M is not None)


@dataclass(frozen=True, init=False, repr=False)
class StateSpace(_FirstOrderSystem):
    """x' = Ax + Bu, y = Cx, over QQ or the smallest field that holds the entries.

    Entries in GF(p), a number field or a field of your own keep that field, and the others are read into it.

    >>> import bezout as bz
    >>> bz.StateSpace([[0, 1], [0, 0]], [0, 1]).pencil()
    [s  -1   0]
    [0   s  -1]
    """

    def __init__(
        self,
        A: object,
        B: object,
        C: object = None,
        *,
        parameters: str | Iterable[str] = (),
        description: Description = None,
    ) -> None:
        self._fill(A, B, C, None, parameters, description)

    def pencil(self) -> Matrix:
        """[sI - A, -B] over K[s]."""
        return self._pencil_over(self.A.base_ring()["s"])

    def to_control(self) -> Foreign:
        """The python-control system, in floating point. Without C, the output is the state."""
        C = identity_matrix(self.A.base_ring(), self.nstates) if self.C is None else self.C
        return to_control(self.A, self.B, C, getattr(self, "D", None))

    def __repr__(self) -> str:
        return f"StateSpace\n{self._matrices_text()}"


@dataclass(frozen=True, init=False, repr=False)
class DelaySystem(_FirstOrderSystem):
    """x' = A(z)x + B(z)u, y = C(z)x, where z delays by ``delay``. The entries are real polynomials in z.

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
        B: object,
        C: object = None,
        delay: object = None,
        *,
        parameters: str | Iterable[str] = (),
        description: Description = None,
    ) -> None:
        matrices = _named(A, B, C)
        parameters = declared_parameters(parameters, matrices)
        self.__dict__["delay"] = common_unit(matrices, parameters) if delay is None else unit_delay(delay, parameters)
        self._fill(A, B, C, self.delay, (*parameters, *parameters_of(self.delay.parent())), description)

    def pencil(self) -> Matrix:
        """[sI - A, -B] over ℰ."""
        return self._pencil_over(pseudopolynomials(self))

    def __repr__(self) -> str:
        return f"DelaySystem with delay {self.delay}\n{self._matrices_text()}"


def unit_delay(delay: object, parameters: Iterable[str] = ()) -> Element:
    """A positive real number or an expression in parameters, in the smallest field that holds it."""
    return in_smallest_field(PseudopolynomialRing(delay, parameters).delay())


def pseudopolynomials(plant: DelaySystem) -> PseudopolynomialRing:
    """The ring ℰ of the plant's delay and parameters."""
    return PseudopolynomialRing(plant.delay, plant.parameters)


def with_parameters(plant: DelaySystem, names: Iterable[str]) -> DelaySystem:
    """The plant over a field that holds these parameters too, such as those of its poles."""
    if (known := {*plant.parameters, *names}) == set(plant.parameters):
        return plant
    return DelaySystem(plant.A, plant.B, plant.C, plant.delay, parameters=known, description=plant.description)


def first_order_system(
    A: object,
    B: object,
    C: object = None,
    delay: object = None,
    *,
    parameters: str | Iterable[str] = (),
    description: Description = None,
) -> DelaySystem | StateSpace:
    """A `DelaySystem` if a delay is stated in any way, and a `StateSpace` otherwise."""
    matrices = _named(A, B, C)
    parameters = declared_parameters(parameters, matrices)
    if delay is None and not stated_delays(matrices, parameters):
        return StateSpace(A, B, C, parameters=parameters, description=description)
    return DelaySystem(A, B, C, delay, parameters=parameters, description=description)


@dataclass(frozen=True, init=False, repr=False)
class HigherOrderSystem(Derived):
    """A_l x^(l) + ... + A_1 x' + A_0 x = Bu, with the coefficients listed from A_0 up. The data may be complex."""

    coefficients: tuple[Matrix, ...]
    B: Matrix
    description: Mapping[str, Any] = field(compare=False)

    def __init__(
        self,
        coefficients: Sequence[object],
        B: object,
        *,
        parameters: str | Iterable[str] = (),
        description: Description = None,
    ) -> None:
        if isinstance(coefficients, str | Mapping) or not hasattr(coefficients, "__len__") or len(coefficients) < 2:
            raise InputError("the coefficients are a list of at least two matrices, A0 first")
        read = read_matrices({f"A{k}": data for k, data in enumerate(coefficients)} | {"B": B}, parameters, None)
        inputs = read.pop("B")
        n = read["A0"].nrows()
        for name, M in read.items():
            if M.shape != (n, n):
                raise InputError(f"{name} is {shape_text(M)}, and every coefficient must be {n}×{n}")
        self.__dict__.update(
            coefficients=tuple(read.values()), B=_input_matrix(inputs, n, B), description=dict(description or {})
        )

    @property
    def order(self) -> int:
        """The highest derivative, l."""
        return len(self.coefficients) - 1

    @property
    def ninputs(self) -> int:
        return self.B.ncols()

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the symbolic parameters."""
        return parameters_of(self.B.base_ring())

    def __repr__(self) -> str:
        named = {f"A{k}": M for k, M in enumerate(self.coefficients)} | {"B": self.B}
        return "HigherOrderSystem\n" + "\n".join(f"{name} =\n{M}" for name, M in named.items())
