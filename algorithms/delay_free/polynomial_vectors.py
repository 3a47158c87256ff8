"""Reading vectors of polynomials in s, and their degrees."""

from __future__ import annotations

from typing import Any

from bezout.algorithms.systems.plants import StateSpace, _declared
from bezout.modules.construction import converted
from bezout.modules.matrix import Matrix
from bezout.rings.constants.field import ConstantField, smallest_field
from bezout.rings.ring import common_ring


def read_polynomials(pair: StateSpace, data: Any, name: str) -> Matrix:
    """A user's matrix of polynomials in s, over the smallest field that holds it and the pair."""
    M = converted(ConstantField(_declared(pair.parameters, {name: data}))["s"], data, name)
    field = smallest_field(c._raw for row in M.rows() for x in row for c in x.coefficients())
    return M.change_ring(common_ring(pair.A.base_ring(), field)["s"])


def column_lengths(M: Matrix) -> list[int]:
    """The number of coefficients in each column: its degree plus one."""
    return [1 + max((x.degree() for x in column), default=-1) for column in M.columns()]
