"""Elimination over fractions and nested polynomials, done in a ring whose arithmetic needs no gcd and is FLINT's."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from bezout.modules import elimination
from bezout.modules.elimination import Echelon
from bezout.modules.fractions import cleared_columns
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.standard.fractions import FractionField
from bezout.rings.standard.polynomials import PolynomialRing, PolynomialsOverField


class _Lift(NamedTuple):
    """``back`` takes a minor on some rows of ``matrix`` to that of the given matrix."""

    matrix: Matrix
    back: Callable[[Sequence[int]], Callable[[Element], Element]]


def can_lift(ring: Ring) -> bool:
    """Not with parameters, where a common denominator would have to be assumed."""
    if isinstance(ring, FractionField):
        return isinstance(ring._inner, PolynomialsOverField) and not ring._parameters() and not ring._is_users
    return type(ring) is PolynomialRing and len(ring._letters) > 1 and ring._flint is not None


def _lifted(M: Matrix) -> _Lift:
    ring = M._ring
    if isinstance(ring, PolynomialRing):
        flat = ring._scalars[ring._letters]
        lifted = M.apply_map(lambda x: flat.element(ring._to_flint(x._raw)), flat)
        return _Lift(lifted, lambda rows: lambda x: ring.element(ring._from_flint(x._raw)))
    field, (numerators, scales) = cast(FractionField, ring), cleared_columns(M.transpose())

    def back(rows: Sequence[int]) -> Callable[[Element], Element]:
        scale = functools.reduce(Element.__mul__, (scales[i] for i in rows), field._inner.one())._raw
        return lambda x: field.element(field._make(x._raw, scale))

    return _Lift(numerators.transpose(), back)


@elimination.determinant.method(can_lift)
def _determinant(M: Matrix) -> Element | None:
    if M._ncols < 4:
        return None
    matrix, back = _lifted(M)
    return back(range(M._ncols))(matrix.det())


@elimination.rank.method(can_lift)
def _rank(M: Matrix) -> int | None:
    return None if min(M.shape) < 4 else _lifted(M).matrix.rank()


@elimination.echelon.method(can_lift)
def _echelon(M: Matrix, reduced: bool = True) -> Echelon | None:
    if min(M.shape) < 4:
        return None
    matrix, back = _lifted(M)
    rows, minor, pivots, pivot_rows = elimination.echelon(matrix)
    image = back(pivot_rows)
    return Echelon(M._like(map(image, row) for row in rows._rows), image(minor), pivots, pivot_rows)
