"""Ranks of matrices over K[z]: over K(z), and at z = 0.

A rank rests on one minor, and not on every pivot that led to it. With parameters, that minor alone is assumed.
"""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterator
from random import Random
from typing import Any, NamedTuple

from bezout.methods.fast.elimination import raw
from bezout.methods.fast.kronecker import at_a_point, cleared
from bezout.methods.fast.linear import leading_columns
from bezout.modules.elimination import echelon
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import is_collecting, unheard
from bezout.rings.element import Element
from bezout.rings.formulas.decide import assume_nonzero
from bezout.rings.formulas.division import common_factor
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.valued import from_formula, holds_formulas, to_formula
from bezout.rings.ring import Ring
from bezout.rings.standard.numbers import QQ


def coefficient_field(M: Matrix) -> Any:
    """K, for a matrix over K[z]."""
    ring: Any = M.base_ring()
    return ring.base_ring()


def terms(x: Element) -> dict[int, Element]:
    """The nonzero coefficients of a polynomial, by rising power."""
    ring: Any = x.parent()
    found = ((power, ring.base_ring().element(c)) for power, c in ring._terms(x._raw))
    return {power: c for power, c in found if c}


def powers(x: Element) -> Iterator[int]:
    """The powers that occur in a polynomial, rising."""
    ring: Any = x.parent()
    return (power for power, c in ring._terms(x._raw) if not ring.base_ring().raw_is_zero(c))


def valuation(x: Element) -> int:
    """How often the variable divides a nonzero polynomial."""
    return min(powers(x))


def degree(M: Matrix) -> int:
    """The highest power in a matrix, and 0 for the zero matrix."""
    return max(0, max((entry.degree() for row in M.rows() for entry in row), default=0))


def is_constant(M: Matrix) -> bool:
    return all(entry.degree() <= 0 for row in M.rows() for entry in row)


def coefficient(M: Matrix, power: int) -> Matrix:
    """The matrix over K that multiplies one power."""
    return M.apply_map(lambda entry: entry.coefficient(power), coefficient_field(M))


def truncated(K: Matrix, k: int) -> Matrix:
    """The terms up to z^k."""
    ring: Any = K.base_ring()
    return K.apply_map(lambda entry: ring.element(ring._truncated(entry._raw, min(k + 1, sys.maxsize))))


def lowered(M: Matrix) -> Matrix:
    """The same matrix over K if it is constant, where elimination is cheaper."""
    return M if M.base_ring().is_field() or not is_constant(M) else coefficient(M, 0)


def formula_of(x: Element) -> Formula:
    formula = to_formula(x.parent(), x._raw)
    assert formula is not None
    return formula


def gcd(x: Element, y: Element) -> Element:
    """The monic gcd in K[z]. With symbols, where Euclid's remainders swell, it is formal and rests on a resultant."""
    ring: Any = x.parent()
    if not holds_formulas(ring.base_ring()) or min(x.degree(), y.degree()) <= 0:
        return x.gcd(y)
    a, b = formula_of(x).numerator().beside(formula_of(y).numerator())
    if not (a.has_only_parameters() and b.has_only_parameters()):
        common = common_factor(a, b, 1)
    else:
        common = a.polynomial(a.num.gcd(b.num))
        if is_collecting():
            assume_nonzero(a.polynomial((a.num / common.num).resultant(b.num / common.num, 1)))
    return ring.element(from_formula(ring, common)).normalized()


def _complexity(c: Element) -> int:
    return c.parent()._weight(c._raw) if holds_formulas(c.parent()) else 0


def assume_not_identically_zero(x: Element) -> None:
    """Record that the simplest coefficient of a polynomial, or a constant itself, is not zero."""
    if x.parent()._parameters():
        (x if x.parent().is_field() else min(terms(x).values(), key=_complexity))._assume_nonzero()


def _at_a_point(M: Matrix) -> Any:
    return at_a_point(cleared(raw(M))[0])


def columns_at_a_point(M: Matrix) -> list[int]:
    """The first columns of a matrix over QQ[z] that are independent at one point, and so independent."""
    return leading_columns(*_at_a_point(M).rref()) if min(M.shape) else []


def _has_its_rank_at_the_point(M: Matrix) -> bool:
    """Only the rows that take part in a relation at the point can have a higher rank elsewhere."""
    relations, count = _at_a_point(M).transpose().nullspace()
    rows = [i for i, weights in enumerate(relations.tolist()) if any(weights)]
    involved = M[rows, [j for j, column in enumerate(M[rows, :].columns()) if any(column)]]
    return involved.rank() == len(rows) - count


def _proved_at_a_point(M: Matrix) -> list[int] | None:
    """`columns_at_a_point`, if the rank stays put wherever they skip a column."""
    columns = columns_at_a_point(M)
    stops = columns if len(columns) == M.nrows() else [*columns, M.ncols()]
    gaps = (stop for before, stop in itertools.pairwise([-1, *stops]) if stop > before + 1)
    return columns if all(_has_its_rank_at_the_point(M[:, :stop]) for stop in gaps) else None


def independent_columns(M: Matrix) -> tuple[int, ...]:
    """The columns that are independent of those before them, over the fraction field."""
    columns = [j for j, column in enumerate(M.columns()) if any(column)]
    M = lowered(M[[i for i, row in enumerate(M.rows()) if any(row)], columns])
    if not M.base_ring().is_field() and coefficient_field(M) is QQ and (proved := _proved_at_a_point(M)):
        return tuple(columns[j] for j in proved)
    with unheard():
        found = echelon(M[:, : M.nrows()], reduced=False)
        if len(found.pivots) < M.nrows() < M.ncols():
            found = echelon(M, reduced=False)
    assume_not_identically_zero(found.denominator)
    return tuple(columns[j] for j in found.pivots)


class LocalPivot(NamedTuple):
    """One step of elimination at z = 0. ``minor`` is that of all the steps so far."""

    order: int
    column: int
    minor: Element


def short_local_pivots(M: Matrix) -> list[LocalPivot]:
    """`local_pivots` for its orders and columns: at full rank, terms above the highest order do not matter."""
    k = 0
    while 2 * k < degree(M) and not M.base_ring()._parameters():
        pivots = local_pivots(truncated(M, k))
        if len(pivots) == M.nrows() and all(pivot.order <= k for pivot in pivots):
            return pivots
        k = 4 * k + 3
    return local_pivots(M)


def local_pivots(M: Matrix) -> list[LocalPivot]:
    """Elimination that always takes an entry of least valuation. The orders are those of the invariant factors at 0."""
    rows = [dict(enumerate(row)) for row in M.rows()]
    pivots: list[LocalPivot] = []
    previous, total = M.base_ring().one(), 0
    with unheard():
        while places := [(*_preference(x), -j, i) for i, row in enumerate(rows) for j, x in row.items() if x]:
            lowest, *_, from_right, i = min(places)
            lead, j = rows.pop(i), -from_right
            pivot = lead.pop(j)
            rows = [{k: (pivot * row[k] - row[j] * y)._exact(previous) for k, y in lead.items()} for row in rows]
            pivots.append(LocalPivot(lowest - total, j, pivot))
            previous, total = pivot, lowest
    # The valuations of the minors are convex and can only rise, so their corners hold the others in place.
    for here, after in zip(pivots, [*pivots[1:], None]):
        if after is None or after.order > here.order:
            here.minor.coefficient(valuation(here.minor))._assume_nonzero()
    return pivots


def _preference(x: Element) -> tuple[int, int, int]:
    power = valuation(x)
    return power, _complexity(x.coefficient(power)), x.degree()


def random_matrix(ring: Ring, nrows: int, ncols: int, rng: Random) -> Matrix:
    """Small nonzero integers, for a combination in general position."""
    return Matrix(ring, ([ring(rng.choice((-3, -2, -1, 1, 2, 3))) for _ in range(ncols)] for _ in range(nrows)), ncols)
