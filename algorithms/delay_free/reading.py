"""What a user gives beside a pair: vectors, gains, polynomials and spectra, each read into the pair's field."""

from __future__ import annotations

import re

from bezout.algorithms.delay_free import spaces
from bezout.algorithms.systems.adapters import feedthrough, output_matrix
from bezout.algorithms.systems.entries import declared_parameters, over_closed_field, read_matrices
from bezout.algorithms.systems.plants import StateSpace
from bezout.algorithms.systems.poles import read_poles, target_polynomial
from bezout.modules.construction import converted, table
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries, shape_text
from bezout.proofs.errors import InputError
from bezout.rings.constants.field import ConstantField, ParameterField
from bezout.rings.constants.words import field_of_coefficients, has_constant_coefficients, is_closed_field
from bezout.rings.element import Element
from bezout.rings.foreign import is_sympy
from bezout.rings.ring import Ring, common_ring
from bezout.rings.standard.numbers import QQ
from bezout.rings.text.unknowns import new_names
from bezout.rings.words import parameters_of


def is_real(*data: Matrix | Element) -> bool:
    """Whether these are real. Nothing is, over a field that does not lie in the complex numbers."""
    listed = (entries(x) if isinstance(x, Matrix) else [x] for x in data)
    return all(x.parent() is QQ or has_constant_coefficients(x) and x.is_real() for part in listed for x in part)


def matrix(field: Ring, data: object, name: str) -> Matrix:
    return read_matrices({name: data}, parameters_of(field), None, field)[name]


def gain(B: Matrix, data: object, name: str) -> Matrix:
    """A feedback from the states to the inputs of B. With one input it may be a flat list."""
    (n, m), F = B.shape, matrix(B.base_ring(), data, name)
    F = F.transpose() if (m, F.shape) == (1, (n, 1)) else F
    if F.shape != (m, n):
        raise InputError(f"{name} must be {m}×{n}, not {shape_text(F)}")
    return F


def columns(pair: StateSpace, data: object, name: str) -> Matrix:
    """Vectors of the state space, from a matrix or from a result that has a basis."""
    data = getattr(data, "basis", data)
    if not table(data, name)[0]:
        return pair.A[:, :0]
    V = matrix(pair.A.base_ring(), data, name)
    if V.nrows() != pair.nstates:
        raise InputError(f"{name} has {V.nrows()} rows, and must have {pair.nstates}: write its vectors as columns")
    return V


def polynomials(field: Ring, data: object, name: str) -> Matrix:
    """A matrix of polynomials in s, over the smallest field that holds it and ``field``."""
    names = declared_parameters(parameters_of(field), {name: data})
    if closed := over_closed_field(lambda K: {name: converted(K["s"], data, name)}, {name: data}, names, field):
        return closed[name].change_ring(common_ring(field["s"], closed[name].base_ring()))
    M = converted(ConstantField(names)["s"], data, name)
    return M.change_ring(common_ring(field, field_of_coefficients(entries(M)))["s"])


def is_polynomial(poles: object) -> bool:
    """Whether a polynomial in s stands in place of its roots."""
    if isinstance(poles, Element):
        return "s" in poles.parent().names()
    is_expression = isinstance(poles, str) or is_sympy(poles) and not hasattr(poles, "shape")
    return is_expression and bool(re.search(r"\b\d*s\b", str(poles)))


def roots(field: Ring, poles: object) -> list[Element]:
    return read_poles(poles, parameters_of(field), field)


def characteristic(field: Ring, poles: object, degree: int, real: bool) -> Element:
    """The monic polynomial that is given, or whose roots are."""
    if not is_polynomial(poles):
        return target_polynomial(poles, degree, parameters_of(field), real, field)
    if isinstance(poles, str) and not is_closed_field(field) and (names := new_names(poles, parameters_of(field))):
        field = common_ring(field, ParameterField(*names))
    target = polynomials(field, [[poles]], "the characteristic polynomial")[0, 0]
    if target.degree() != degree or not target.is_monic():
        raise InputError(f"the characteristic polynomial must be monic and of degree {degree}, and {target} is not")
    if real and not is_closed_field(target.leading_coefficient().parent()) and not is_real(target):
        raise InputError(f"a real law needs a real characteristic polynomial, and {target} is not real")
    return target


def output(pair: StateSpace, purpose: str) -> Matrix:
    """C, for a question that holds only for y = Cx."""
    if feedthrough(pair) is not None:
        raise InputError(f"{purpose} needs an output y = Cx, and this system has a feedthrough D")
    return output_matrix(pair, purpose)


def constraint(pair: StateSpace, inside: object) -> Matrix:
    """Rows whose kernel is the subspace ``inside``, or else C."""
    if inside is not None:
        return spaces.annihilator(columns(pair, inside, "the subspace"))
    return output(pair, "a subspace of ker C, with no inside= given,")
