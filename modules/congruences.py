"""Bases of the rows p for which p·F lies in a given module: relation bases, and interpolant bases among them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import TYPE_CHECKING

from bezout.modules.abilities import is_polynomial_ring, known_term
from bezout.modules.division import polynomial_quotient
from bezout.modules.elimination import rank
from bezout.modules.forms import checked_side, shifts_for
from bezout.modules.kernels import left_kernel
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.showing import shown
from bezout.rings.domains import BezoutDomain, RingWithDegree
from bezout.rings.element import Element

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


def _relations(F: Matrix, modulus: Matrix, shifts: Sequence[int] | None, row_wise: bool) -> Matrix:
    """The first entries p of the kernel of F above the modulus, both turned so that the question is about rows.

    Over K[s], F·modulus⁻¹ is strictly proper. The other entries then have lower degrees than p, and hold no pivot.
    """
    size, weights = F.nrows(), None
    if shifts is not None or is_polynomial_ring(F._ring):
        weights = shifts_for(F if row_wise else F.transpose(), shifts, not row_wise)
        weights += (min(weights, default=0),) * modulus.nrows()
    basis = left_kernel(F.stack(modulus), weights)[:, :size]
    return basis if row_wise else basis.transpose()


@recorded("relation basis", "relations modulo a matrix are the projection of a kernel")
def relation_basis(matrix: Matrix, mod: Matrix, shifts: Sequence[int] | None, row_wise: bool) -> Matrix:
    F, modulus = (M if checked_side(row_wise) else M.transpose() for M in matrix._beside(mod))
    F._ring._as(BezoutDomain, "a relation basis")
    if modulus.shape != (F._ncols, F._ncols):
        raise InputError(f"the modulus must be {F._ncols}×{F._ncols} here, not {mod._shape_text()}")
    if rank(modulus) < F._ncols:
        raise InputError("the modulus is singular")
    if is_polynomial_ring(F._ring):
        F -= polynomial_quotient(F, modulus) * modulus
    return _relations(F, modulus, shifts, row_wise)


def _is_listed(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def _lists_of_points(points: object, count: int, each: str) -> list[list[object]]:
    if not isinstance(points, Iterable) or not _is_listed(points):
        raise InputError(f"the points must be a list, or a list for each {each}, not {shown(points)}")
    given = list(points)
    nested = [isinstance(x, list | tuple | range) or getattr(x, "ndim", 0) > 0 for x in given]
    if not any(nested):
        return [given] * count
    if not all(nested) or len(given) != count:
        raise InputError(f"the points must be one list, or a list for each {each}: {count} in all")
    return list(map(list, given))


def _vanishing_at(ring: RingWithDegree, points: Sequence[object]) -> Element:
    field = ring.base_ring() if hasattr(ring, "base_ring") else ring.leading_ring()
    s = ring.term(ring.leading_ring().one(), 1)
    if s is None:
        raise ring._lacks("a variable", "an interpolant basis")
    return math.prod((s - known_term(ring, field(point), 0) for point in points), start=ring.one())


@recorded("interpolant basis", "interpolants are the relations modulo products of linear factors")
def interpolant_basis(matrix: Matrix, points: object, shifts: Sequence[int] | None, row_wise: bool) -> Matrix:
    F = matrix if checked_side(row_wise) else matrix.transpose()
    ring = F._ring._as(RingWithDegree, "an interpolant basis")
    residue = ring._as(BezoutDomain, "an interpolant basis").raw_residue
    lists = _lists_of_points(points, F._ncols, "column" if row_wise else "row")
    moduli = [_vanishing_at(ring, listed) for listed in lists]
    F = F._like([ring.element(residue(x._raw, m._raw)) for x, m in zip(row, moduli)] for row in F._rows)
    modulus = F._like([m if i == j else ring.zero() for j in range(F._ncols)] for i, m in enumerate(moduli))
    return _relations(F, modulus, shifts, row_wise)
