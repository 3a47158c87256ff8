"""Minors of dense matrices in a few variables over QQ, interpolated from those in one variable."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import fmpq_mat, fmpq_mpoly, fmpq_poly

from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.exponents import HIGH
from bezout.methods.fast.linear import Table, transposed
from bezout.modules import elimination
from bezout.modules.matrix import Matrix
from bezout.modules.patterns import expansion, lines_of
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.standard.multivariate import FlintMultivariate
from bezout.rings.standard.numbers import QQ

Minors = Callable[[Matrix], Sequence[Element]]


def degree_bounds(rows: Table) -> dict[int, int]:
    """For each variable that occurs, a degree that no minor exceeds. The highest comes last."""
    table = [[x.degrees() for x in row] for row in rows]
    bounds = (
        min(sum(max(0, *(int(x[v]) for x in line)) for line in side) for side in (table, transposed(table)))
        for v in range(len(table[0][0]))
    )
    return dict(sorted(((v, bound) for v, bound in enumerate(bounds) if bound), key=lambda item: item[1]))


class _Costs(NamedTuple):
    """Estimates for a determinant, in products of two terms."""

    expansion: int
    elimination: int
    interpolation: int


def _costs(rows: Table, bounds: dict[int, int]) -> _Costs:
    """Minors of half the size cost most. Expansion multiplies them by entries, elimination by each other."""
    points, k, n = math.prod(bound + 1 for bound in bounds.values()), len(bounds), len(rows)
    mean = -(-sum(len(x) for row in rows for x in row) // (n * len(rows[0])))
    terms = 1 + min(points // (2**k * math.factorial(k)), mean ** (n // 2))
    return _Costs(n * 2 ** (n - 1) * mean * terms, n**3 * terms**2, 2 * n**3 * (points + 1))


def _in_one_variable(x: fmpq_mpoly, variable: int) -> fmpq_poly:
    coefficients = [0] * (x.degrees()[variable] + 1)
    for powers, c in zip(x.monoms(), x.coeffs()):
        coefficients[powers[variable]] = c
    return fmpq_poly(coefficients)


def _interpolated(rows: Table, bounds: Sequence[tuple[int, int]], minors: Minors) -> list[list[fmpq_poly]]:
    """For each minor, its coefficients in all variables but the last, in lexicographic order."""
    (variable, bound), *others = bounds
    if not others:
        ring, rows = QQ["s"], [[_in_one_variable(x, variable) for x in row] for row in rows]
        return [[x._raw] for x in minors(Matrix(ring, wrapped(ring, rows), len(rows[0])))]
    points = range(-(bound // 2), bound - bound // 2 + 1)
    values = [_interpolated([[x.subs({variable: t}) for x in row] for row in rows], others, minors) for t in points]
    inverse, length = fmpq_mat([[t**k for k in range(bound + 1)] for t in points]).inv(), bounds[-1][1] + 1
    found = []
    for samples in zip(*values):
        table = fmpq_mat([[c for x in sample for c in x.coeffs() + [0] * (length - len(x))] for sample in samples])
        solved = (inverse * table).entries()
        found.append([fmpq_poly(solved[start : start + length]) for start in range(0, len(solved), length)])
    return found


def _by_interpolation(M: Matrix, minors: Minors) -> list[Element]:
    """Some minors of M, which is not constant. ``minors`` gives them for a matrix over QQ[s]."""
    bounds = degree_bounds(rows := raw(M))
    context, (*outer, last), found = rows[0][0].context(), bounds, []
    for parts in _interpolated(rows, list(bounds.items()), minors):
        terms, powers = {}, [0] * context.nvars()
        for place, part in enumerate(parts):
            for variable in reversed(outer):
                place, powers[variable] = divmod(place, bounds[variable] + 1)
            for powers[last], c in enumerate(part.coeffs()):
                if c:
                    terms[tuple(powers)] = c
        found.append(M._ring.element(context.from_dict(terms)))
    return found


def _is_multivariate(ring: Ring) -> bool:
    return isinstance(ring, FlintMultivariate) and ring._scalars is QQ


@elimination.determinant.method(_is_multivariate)
def _determinant(M: Matrix) -> Element | None:
    """High powers of one variable come here from QQ[s] to be kept as lists of terms, and must not go back."""
    if M._ncols < 4 or not (bounds := degree_bounds(rows := raw(M))):
        return None
    costs = _costs(rows, bounds)
    if costs.expansion == min(costs):
        return expansion(M._ring, lines_of(M), range(M._ncols))
    if costs.interpolation > min(costs) or len(bounds) == 1 and M.degree() >= HIGH:
        return None
    return _by_interpolation(M, lambda M: [M.det()])[0]


def _cofactors(M: Matrix) -> list[Element]:
    rows, minor, pivots, order = elimination.echelon(M)
    if len(pivots) < M.nrows():
        return [M._ring.zero()] * M._ncols
    free = next(j for j in range(M._ncols) if j not in pivots)
    sign = elimination.permutation_sign(order) * (-1) ** free
    return [x * sign for x in elimination.null_basis(rows, pivots, minor).columns()[0]]


def cofactors(M: Matrix) -> list[Element]:
    """The maximal minors, with alternating signs, of a matrix with one column more than rows. M takes them to zero."""
    costs = _costs(rows := raw(M), degree_bounds(rows)) if M._rows else None
    return _by_interpolation(M, _cofactors) if costs and costs.interpolation < costs.elimination else _cofactors(M)
