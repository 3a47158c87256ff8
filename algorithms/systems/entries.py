"""Reading the matrices of a plant, and finding the field that they lie over."""

from __future__ import annotations

import functools
import operator
import re
from collections.abc import Callable, Iterable, Mapping

from bezout.algorithms.systems.delay_units import Named, all_entries, listed_delay
from bezout.modules.construction import converted
from bezout.modules.matrix import Matrix
from bezout.modules.matrix_text import COMMA_ADVICE, may_hold_decimal_commas
from bezout.modules.words import entries, shape_text, with_history_of
from bezout.proofs.errors import InputError
from bezout.proofs.showing import as_text
from bezout.rings import limits
from bezout.rings.constants.field import ConstantField, is_field_of_constants, parameter_names
from bezout.rings.constants.words import (
    by_value,
    field_of_coefficients,
    has_constant_coefficients,
    is_closed_field,
    is_written_with,
)
from bezout.rings.domains import Polynomials
from bezout.rings.element import Element
from bezout.rings.foreign import is_sage, is_sympy
from bezout.rings.pseudo.ring import Pseudopolynomial, TransferField
from bezout.rings.pseudo.words import has_degree_above
from bezout.rings.ring import Ring, common_ring
from bezout.rings.services import sage_variables, sympy_variables
from bezout.rings.standard.fractions import FractionField
from bezout.rings.standard.numbers import QQ, ZZ
from bezout.rings.text.syntax import quote
from bezout.rings.words import parameters_of

_TRANSFER_ADVICE = 'If it is a transfer function, pass it as the whole plant or as "G", or see `minimal_realization`'


def declared_parameters(parameters: str | Iterable[str], matrices: Named) -> tuple[str, ...]:
    """The parameters named outright, and those that elements and SymPy expressions bring along. Text brings none."""
    names, expressions = set(parameter_names(parameters)), []
    for entry in all_entries(matrices):
        if isinstance(entry, Element):
            names.update(parameters_of(entry.parent()))
        elif is_sympy(entry):
            expressions.append(entry)
        elif is_sage(entry):
            names.update(sage_variables(entry))
    names.update(sympy_variables(expressions) if expressions else ())
    return parameter_names(names - {"s", "z", "nabla", "∇"})


def _scalars(ring: Ring) -> Ring:
    """K, for K itself, K[s] and K(s)."""
    inner = ring.ring() if isinstance(ring, FractionField) else ring
    return inner.base_ring() if isinstance(inner, Polynomials) and inner.variable_name() == "s" else ring


def over_closed_field(
    read: Callable[[Ring], dict[str, Matrix]], matrices: Named, names: Iterable[str], field: Ring = QQ
) -> dict[str, Matrix] | None:
    """``read(K)`` for the closed field K that ``field`` or some entry brings along, and None if there is none.

    Data that do not fit in a number field also give None, since the constants hold that field too.
    """
    rings = [field, *(M.base_ring() for M in matrices.values() if isinstance(M, Matrix))]
    rings += [x.parent() for x in all_entries(matrices) if isinstance(x, Element)]
    closed = list(filter(is_closed_field, map(_scalars, dict.fromkeys(rings))))
    if not closed or not is_closed_field(K := functools.reduce(common_ring, closed)):
        return None
    try:
        if unknown := sorted(set(names) - set(parameters_of(K))):
            raise InputError(f"the entries lie in {K}, which has no parameter {unknown[0]}")
        return read(K)
    except InputError:
        if is_field_of_constants(K):
            return None
        raise


def _refuse_decimal_commas(matrices: Named) -> None:
    """``[0,5; 1,5]`` fits B as one input or as two, unless other text in the plant has commas between entries."""
    labelled = [
        (name, data) for name, M in matrices.items() for data in (M.values() if isinstance(M, Mapping) else [M])
    ]
    texts = [(name, data) for name, data in labelled if isinstance(data, str) and re.search(r"\S,\S", data)]
    if texts and all(
        name == "B" and may_hold_decimal_commas(text) and re.search("[;\n]", text) for name, text in texts
    ):
        raise InputError(f"B: the commas in {quote(texts[0][1])} are ambiguous: {COMMA_ADVICE}")


def _entry(ring: Ring, value: object) -> Element:
    """The value in the ring, or an error that says what to do."""
    try:
        return ring(value)
    except InputError as error:
        if "unknown name 'z'" in str(error):
            raise InputError(f'{error}: z is the delay operator, and this system has no "delay"') from None
        if isinstance(value, Matrix) or re.search(r"unknown name 's'|\bs\b.* is not in ", str(error)):
            raise InputError(f"{error}. {_TRANSFER_ADVICE}") from None
        if "unknown name" in str(error) and not is_closed_field(ring):
            raise InputError(f'{error}. If it is a parameter, list it under "parameters"') from None
        raise


def _constant_matrix(K: Ring, data: object, name: str) -> Matrix:
    if isinstance(data, Mapping):
        raise InputError(
            f"{name} must be a list of rows: a StateSpace does not list its matrices by delay, only a DelaySystem"
        )
    return converted(K, data, name, functools.partial(_entry, K))


def _operator(source: TransferField, value: object) -> Element:
    """A real polynomial in z, or an element of ℰ that adds distributed delays to one."""
    if isinstance(value, Element) and not has_constant_coefficients(value) and value not in source:
        raise InputError(f"{value} lies in {value.parent()}, and a system with delays has real coefficients")
    given = _entry(source, value)
    try:
        given.degree("z")
    except InputError as error:
        advice = _TRANSFER_ADVICE if is_written_with(given, "s") else "Dividing by z makes an advance or a recursion"
        raise InputError(f"{error}. {advice}") from None
    is_point = not is_written_with(given, "s") or by_value(given, source.base_ring()["z"]) is not None
    if not is_point and (given not in source.ring() or has_degree_above(source.ring()(given), 0)):
        rule = "an entry may do so only in a delay, such as z or exp(-2*s), or a distributed one, such as (1 - z)/s"
        raise InputError(f"{given} holds s, but {rule}. {_TRANSFER_ADVICE}")
    if not isinstance(value, Pseudopolynomial) and not given.is_real():
        raise InputError(f"{given} is not real")
    return given


def _in_z(source: TransferField, listed: object, name: str) -> Matrix:
    """A matrix of delay operators, which may be given as ``{0: A0, k·delay: A1, ...}`` for A0 + A1·z^k + ..."""
    convert, delay, z = functools.partial(_operator, source), source.delay(), source.gens()[1]
    if not isinstance(listed, Mapping):
        return converted(source, listed, name, convert)
    terms: dict[int, Matrix] = {}
    for key, data in listed.items():
        label, time = f"{name} at delay {as_text(key)}", listed_delay(key, name, parameters_of(source))
        if time / delay not in ZZ:
            raise InputError(f"{label}: the delay {time} is not a whole multiple of the unit {delay}")
        if (steps := int(time / delay)) > limits.MAX_DEGREE:
            raise InputError(f"{label}: its degree is above the limit of {limits.MAX_DEGREE}")
        if steps in terms:
            raise InputError(f"{name} lists the delay {as_text(key)} twice")
        terms[steps] = M = converted(source, data, label, convert)
        if M.shape != (first := next(iter(terms.values()))).shape:
            raise InputError(f"{label} is {shape_text(M)}, and the first in the list is {shape_text(first)}")
    if not terms:
        raise InputError(f"{name} is empty")
    return functools.reduce(operator.add, (M * z**steps for steps, M in terms.items()))


def read_matrices(
    matrices: Named, parameters: str | Iterable[str], delay: Element | None = None, field: Ring = QQ
) -> dict[str, Matrix]:
    """The matrices over their closed field or the smallest field K that holds them; with a delay, over K[z] or ℰ."""
    names = declared_parameters(parameters, matrices)
    _refuse_decimal_commas(matrices)

    def over(K: Ring) -> dict[str, Matrix]:
        return {name: _constant_matrix(K, data, name) for name, data in matrices.items()}

    if delay is not None or (read := over_closed_field(over, matrices, names, field)) is None:
        if delay is None:
            read = over(ConstantField(names))
        else:
            read = {name: _in_z(TransferField(delay, names), data, name) for name, data in matrices.items()}
        distinct = {id(x): x for x in entries(*read.values())}
        K = field_of_coefficients([*distinct.values(), *map(ConstantField(names), names)])
        ring: Ring = K if delay is None else K["z"]
        values = {key: by_value(x, ring) for key, x in distinct.items()}
        if any(value is None for value in values.values()):
            ring = TransferField(delay, names).ring()
            values = {key: ring(x) for key, x in distinct.items()}
        elif delay is not None and (unreal := [x for x in distinct.values() if not x.is_real()]):
            raise InputError(f"{unreal[0]} is not real")  # only a realization over ℰ may be complex
        read = {name: M.apply_map(lambda x: values[id(x)], ring) for name, M in read.items()}
    return {name: with_history_of(matrices[name], M) for name, M in read.items()}
