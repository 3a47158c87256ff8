"""The three kinds of plant."""

from __future__ import annotations

import functools
import operator
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from bezout.algorithms.systems.delay_units import common_unit, each_entry, listed_delay, stated_delays
from bezout.modules.construction import converted, identity_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.matrix_text import COMMA_ADVICE, may_hold_decimal_commas
from bezout.modules.services import to_control
from bezout.proofs.errors import InputError
from bezout.proofs.result import Derived
from bezout.rings.constants.field import ConstantField, constant_element, parameter_names, smallest_field
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign, is_sage, is_sympy
from bezout.rings.formulas.division import as_polynomial, trimmed
from bezout.rings.formulas.formula import S
from bezout.rings.formulas.functions import is_real
from bezout.rings.formulas.valued import from_formula
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField, checked_delay
from bezout.rings.ring import Ring
from bezout.rings.services import sage_variables, sympy_variables
from bezout.rings.text.syntax import quote

_REALIZE = "If it is a transfer function, `minimal_realization` makes a plant from it"


def _declared(parameters: str | Iterable[str], matrices: Mapping[str, Any]) -> tuple[str, ...]:
    """The parameters named outright, and those that elements and SymPy expressions bring along. Text brings none."""
    names, expressions = set(parameter_names(parameters)), []
    for _, entry in each_entry(matrices):
        if isinstance(entry, Element):
            names.update(entry._ring._parameters())
        elif is_sympy(entry):
            expressions.append(entry)
        elif is_sage(entry):
            names.update(sage_variables(entry))
    names.update(sympy_variables(expressions) if expressions else ())
    return parameter_names(names - {"s", "z", "nabla", "∇"})


def _sum_over_delays(listed: Mapping[Any, Any], name: str, source: Ring, convert: Callable[[Any], Element]) -> Matrix:
    """A0 + A1·z^k + ... from ``{0: A0, k·delay: A1, ...}``."""
    terms: dict[Element, Matrix] = {}
    for key, data in listed.items():
        label, exponent = f"{name} at delay {key}", source.element(-listed_delay(key, name) * S)
        try:
            shift = source._apply("exp", exponent)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        if shift in terms:
            raise InputError(f"{name} lists the delay {key} twice")
        terms[shift] = M = converted(source, data, label, convert)
        if M.shape != (first := next(iter(terms.values()))).shape:
            raise InputError(f"{label} is {M._shape_text()}, and the first in the list is {first._shape_text()}")
    if not terms:
        raise InputError(f"{name} is empty")
    return functools.reduce(operator.add, (M * shift for shift, M in terms.items()))


def _refuse_decimal_commas(matrices: Mapping[str, Any]) -> None:
    """``[0,5; 1,5]`` fits B as one input or as two, unless other text in the plant has commas between entries."""
    labelled = [
        (name, data) for name, M in matrices.items() for data in (M.values() if isinstance(M, Mapping) else [M])
    ]
    texts = [(name, data) for name, data in labelled if isinstance(data, str) and re.search(r"\S,\S", data)]
    if texts and all(
        name == "B" and may_hold_decimal_commas(text) and re.search("[;\n]", text) for name, text in texts
    ):
        raise InputError(f"B: the commas in {quote(texts[0][1])} are ambiguous: {COMMA_ADVICE}")


def _read(matrices: Mapping[str, Any], parameters: str | Iterable[str], delay: Element | None) -> dict[str, Matrix]:
    """The matrices over the smallest field K that holds them, or over K[z] when there is a delay."""
    names = _declared(parameters, matrices)
    _refuse_decimal_commas(matrices)
    source: Ring = ConstantField(names) if delay is None else TransferField(delay, names)

    def constant(value: Any) -> Element:
        try:
            return source(value)
        except InputError as error:
            if "unknown name 'z'" in str(error):
                raise InputError(f'{error}: z is the delay operator, and this system has no "delay"') from None
            if re.search("unknown name '(?!s')", str(error)):
                raise InputError(f'{error}. If it is a parameter, list it under "parameters"') from None
            if isinstance(value, Matrix) or re.search(r"unknown name 's'|\bs\b.* is not in ", str(error)):
                raise InputError(f"{error}. {_REALIZE}") from None
            raise

    def polynomial(value: Any) -> Element:
        given = constant(value)._raw
        x = as_polynomial(given, 1)
        if x is None:
            raise InputError(
                f"{given} is not a polynomial in z: dividing by z makes an advance or an endless recursion"
            )
        if x.divides_by(0) or (x := trimmed(x, 0)).degree(0) > 0:
            raise InputError(
                f"{given} holds s, but an entry may depend on s only through a delay, z or exp(-delay*s). {_REALIZE}"
            )
        if not is_real(x):
            raise InputError(f"{given} is not real")
        return source.element(x)

    convert = constant if delay is None else polynomial
    read = {}
    for name, data in matrices.items():
        if not isinstance(data, Mapping):
            read[name] = converted(source, data, name, convert)
        elif delay is None:
            raise InputError(f"{name} must be a list of rows: only a DelaySystem lists its matrices by delay")
        else:
            read[name] = _sum_over_delays(data, name, source, convert)
    formulas = [entry._raw for M in read.values() for row in M.rows() for entry in row]
    K = smallest_field([*formulas, *(source(name)._raw for name in names)])
    ring = K if delay is None else K["z"]
    for name, M in read.items():
        read[name] = M.apply_map(lambda entry: ring.element(from_formula(ring, entry._raw)), ring)
        if isinstance(matrices[name], Matrix):
            read[name]._origin = matrices[name]._origin
    return read


def _input_matrix(B: Matrix, n: int, given: Any) -> Matrix:
    """A flat list is one input, in text too."""
    parts = given.values() if isinstance(given, Mapping) else [given]
    if B.shape == (1, n) and all(isinstance(part, str) for part in parts):
        return B.transpose()
    if B.nrows() != n:
        hint = ": write one input as a column" if B.shape == (1, n) else ""
        raise InputError(f"B has {B.nrows()} rows, and must have {n}, one for each state{hint}")
    return B


def _named(A: Any, B: Any, C: Any) -> dict[str, Any]:
    return {"A": A, "B": B} | ({} if C is None else {"C": C})


@dataclass(frozen=True, init=False, repr=False)
class _FirstOrderSystem(Derived):
    A: Matrix
    B: Matrix
    C: Matrix | None
    description: Mapping[str, Any] = field(compare=False)

    def _fill(self, A: Any, B: Any, C: Any, delay: Element | None, parameters: Any, description: Any) -> None:
        read = _read(_named(A, B, C), parameters, delay)
        A, C = read["A"], read.get("C")
        if not A.is_square():
            raise InputError(f"A must be square, not {A._shape_text()}")
        n = A.nrows()
        if C is not None and C.ncols() != n:
            if C.shape != (n, 1):
                raise InputError(f"C has {C.ncols()} columns, and must have {n}, one for each state")
            C = C.transpose()
        self.__dict__.update(A=A, B=_input_matrix(read["B"], n, B), C=C, description=dict(description or {}))

    @property
    def nstates(self) -> int:
        return self.A.nrows()

    @property
    def ninputs(self) -> int:
        return self.B.ncols()

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the symbolic parameters."""
        return self.A.base_ring()._parameters()

    def _pencil_over(self, ring: Ring) -> Matrix:
        return (identity_matrix(ring, self.nstates) * ring("s") - self.A).augment(-self.B)

    def _matrices_text(self) -> str:
        named = {"A": self.A, "B": self.B, "C": self.C}
        return "\n".join(f"{name} =\n{M}" for name, M in named.items() if M is not None)


@dataclass(frozen=True, init=False, repr=False)
class StateSpace(_FirstOrderSystem):
    """x' = Ax + Bu, y = Cx, over QQ or the smallest field that holds the entries.

    >>> import bezout as bz
    >>> bz.StateSpace([[0, 1], [0, 0]], [0, 1]).pencil()
    [s  -1   0]
    [0   s  -1]
    """

    def __init__(
        self,
        A: Any,
        B: Any,
        C: Any = None,
        *,
        parameters: str | Iterable[str] = (),
        description: Mapping[str, Any] | None = None,
    ) -> None:
        self._fill(A, B, C, None, parameters, description)

    def pencil(self) -> Matrix:
        """[sI - A, -B] over K[s]."""
        return self._pencil_over(self.A.base_ring()["s"])

    def to_control(self) -> Foreign:
        """The python-control system, in floating point. Without C, the output is the state."""
        C = self.A._identity(self.nstates) if self.C is None else self.C
        return to_control(self.A, self.B, C, getattr(self, "D", None))

    def __repr__(self) -> str:
        return f"StateSpace\n{self._matrices_text()}"


@dataclass(frozen=True, init=False, repr=False)
class DelaySystem(_FirstOrderSystem):
    """x' = A(z)x + B(z)u, y = C(z)x, where z delays by ``delay``. The entries are real polynomials in z.

    A matrix may also be listed by delay, as in ``{0: A0, 2.8: A1}``. Without ``delay``, the greatest common unit of
    such keys and of entries like ``exp(-0.5*s)`` is found. A name in text counts as a parameter only when
    ``parameters`` lists it.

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
        A: Any,
        B: Any,
        C: Any = None,
        delay: Any = None,
        *,
        parameters: str | Iterable[str] = (),
        description: Mapping[str, Any] | None = None,
    ) -> None:
        matrices = _named(A, B, C)
        parameters = _declared(parameters, matrices)
        unit = common_unit(matrices, parameters) if delay is None else checked_delay(delay)
        self.__dict__["delay"] = constant_element(unit)
        self._fill(A, B, C, self.delay, parameters, description)

    @property
    def _pseudopolynomials(self) -> PseudopolynomialRing:
        return pseudopolynomials(self)

    def pencil(self) -> Matrix:
        """[sI - A, -B] over ℰ."""
        return self._pencil_over(pseudopolynomials(self))

    def __repr__(self) -> str:
        return f"DelaySystem with delay {self.delay}\n{self._matrices_text()}"


def pseudopolynomials(plant: DelaySystem) -> PseudopolynomialRing:
    """The ring ℰ of the plant's delay and parameters."""
    return PseudopolynomialRing(plant.delay, plant.parameters)


def first_order_system(
    A: Any, B: Any, C: Any = None, delay: Any = None, *, parameters: str | Iterable[str] = (), description: Any = None
) -> DelaySystem | StateSpace:
    """A `DelaySystem` if a delay is stated in any way, and a `StateSpace` otherwise."""
    matrices = _named(A, B, C)
    parameters = _declared(parameters, matrices)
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
        coefficients: Sequence[Any],
        B: Any,
        *,
        parameters: str | Iterable[str] = (),
        description: Mapping[str, Any] | None = None,
    ) -> None:
        if isinstance(coefficients, str | Mapping) or not hasattr(coefficients, "__len__") or len(coefficients) < 2:
            raise InputError("the coefficients are a list of at least two matrices, A0 first")
        read = _read({f"A{k}": data for k, data in enumerate(coefficients)} | {"B": B}, parameters, None)
        inputs = read.pop("B")
        n = read["A0"].nrows()
        for name, M in read.items():
            if M.shape != (n, n):
                raise InputError(f"{name} is {M._shape_text()}, and every coefficient must be {n}×{n}")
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
        return self.B.base_ring()._parameters()

    def __repr__(self) -> str:
        named = {f"A{k}": M for k, M in enumerate(self.coefficients)} | {"B": self.B}
        return "HigherOrderSystem\n" + "\n".join(f"{name} =\n{M}" for name, M in named.items())
