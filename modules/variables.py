"""Values and derivatives of a matrix, in variables that are called by name."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from bezout.modules.abilities import is_whole_number, natural_number
from bezout.modules.arithmetic import MatrixArithmetic
from bezout.modules.series import mapped
from bezout.proofs.errors import InputError
from bezout.proofs.showing import shown
from bezout.rings.domains import Polynomials, RingWithDegree
from bezout.rings.element import Element
from bezout.rings.ring import Ring

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


def _numerators(ring: Ring) -> Ring:
    return ring.one().numerator().parent()


def _variables(ring: Ring) -> list[str]:
    """The main variable, and then those of the coefficients. ℰ has s alone, since z follows it."""
    ring = _numerators(ring)
    if isinstance(ring, Polynomials):
        return [ring.variable_name(), *_variables(ring.base_ring())]
    variable = ring.term(ring.leading_ring().one(), 1) if isinstance(ring, RingWithDegree) else None
    return [] if variable is None else [str(variable)]


def _checked_variable(ring: Ring, variable: object) -> str:
    name, names = str(variable) if isinstance(variable, str | Element) else shown(variable), _variables(ring)
    if not names:
        raise ring._lacks("variables", "this operation")
    if name not in names:
        raise InputError(f"{name} is not a free variable of {ring}, which has {' and '.join(names)}")
    return name


def _substituted(x: Element, points: Mapping[str, object]) -> Element:
    """All variables are replaced at once. The others stay."""
    names = _variables(x._ring)
    if not points.keys() & names[1:]:
        return x(points[names[0]]) if names and names[0] in points else x
    if _numerators(x._ring) is not x._ring:
        return _substituted(x.numerator(), points) / _substituted(x.denominator(), points)
    variable = x._ring.names()[names[0]]
    point = variable(points[names[0]]) if names[0] in points else variable
    terms = [_substituted(c, points) for c in x.coefficients() or [x.coefficient(0)]]
    return functools.reduce(lambda total, c: total * point + c, reversed(terms), 0 * point)


def value(M: Matrix, point: object, named: Mapping[str, object]) -> Matrix:
    if (point is None) == (not named):
        raise InputError("give either a point, as in M(2), or points by name, as in M(s=2)")
    if any(isinstance(x, MatrixArithmetic | list | tuple) for x in (point, *named.values())):
        raise InputError("a matrix has values at numbers and elements, not at matrices or lists")
    points = {_checked_variable(M._ring, name): x for name, x in named.items()}
    return mapped(M, lambda x: _substituted(x, points) if points else x(point))


def _partial(x: Element, name: str | None) -> Element:
    if name is None or name == _variables(x._ring)[0]:
        return x.derivative()
    if _numerators(x._ring) is x._ring:
        return x._ring([_partial(c, name) for c in x.coefficients()])
    n, d = x.numerator(), x.denominator()
    return x._ring(_partial(n, name) * d - n * _partial(d, name)) / x._ring(d * d)


def derivative(M: Matrix, arguments: Sequence[object]) -> Matrix:
    """A number says how often to take the variable before it, or the main one if there is none."""
    steps: list[tuple[str | None, int]] = []
    for before, argument in zip((0, *arguments), arguments):
        if not is_whole_number(argument):
            steps.append((_checked_variable(M._ring, argument), 1))
        else:
            name = None if is_whole_number(before) else steps.pop()[0]
            steps.append((name, natural_number(argument, "the order of a derivative")))
    for name, order in steps or [(None, 1)]:
        for _ in range(order):
            if not (M := mapped(M, functools.partial(_partial, name=name))):
                break
    return M
