"""The Smith form over an elementary divisor domain (Kaplansky's theorem; Loiseau 2001, Theorem 3)."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from bezout.modules.abilities import gcd_of
from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import rank
from bezout.modules.hermite import eliminate, make_hermite
from bezout.modules.minors import minors
from bezout.modules.specialization import can_sharpen, work_on
from bezout.modules.worksheet import Worksheet
from bezout.proofs.errors import InputError
from bezout.rings.domains import BezoutDomain, ElementaryDivisorDomain, EuclideanDomain
from bezout.rings.element import Element

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix

_HERMITE_ROUNDS = 4


@Algorithm
def smith(M: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """(form, left, right) with left·M·right = form, whose diagonal is normalized, each entry dividing the next."""
    M._ring._as(ElementaryDivisorDomain, "the Smith form")
    sheet = Worksheet(M)
    work_on(sheet, _make_smith)
    return sheet.form(), sheet.left(), sheet.right()


@Algorithm
def invariant_factors(M: Matrix) -> list[Element]:
    """The nonzero invariant factors, normalized. Without Euclid's algorithm they come from gcds of minors."""
    ring = M._ring._as(BezoutDomain, "computing invariant factors")
    if not isinstance(ring, EuclideanDomain):
        return _from_minors(M)
    sheet = Worksheet(M, multipliers=can_sharpen(ring))
    work_on(sheet, _make_smith)
    return [entry for entry in sheet.form().diagonal() if entry]


def _from_minors(M: Matrix) -> list[Element]:
    """The k-th factor is d_k/d_(k-1), and a multiple of the one before. The search stops when it has fallen to that."""
    factors: list[Element] = []
    divisor = factor = M._ring.one()
    for order in range(1, rank(M) + 1):
        known = divisor * factor
        factor = (factor * gcd_of(M._ring, (minor._exact(known) for minor in minors(M, order)))).normalized()
        divisor *= factor
        factors.append(factor)
    return factors


def _make_smith(sheet: Worksheet) -> None:
    """Every loop is bounded by the shape, since a chain of divisors need not end in the ring."""
    if isinstance(sheet.ring, EuclideanDomain):
        _thin_out(sheet)
    for k in range(min(len(sheet.rows), sheet.ncols)):
        if not _choose_pivot(sheet, k):
            return
        _clear_row(sheet, k)
        for i in range(k + 1, len(sheet.rows)):
            _absorb_row(sheet, k, i)
        for i in range(k + 1, len(sheet.rows)):
            if not sheet.ring.raw_is_zero(sheet.rows[i][k]):
                eliminate(sheet, k, i, k)
        sheet.normalize(k, k)


def _thin_out(sheet: Worksheet) -> None:
    """Hermite forms of rows and columns in turn leave few entries off the diagonal, and keep those small."""
    is_zero = sheet.ring.raw_is_zero
    for _ in range(_HERMITE_ROUNDS):
        for _side in ("rows", "columns"):
            make_hermite(sheet)
            sheet.transpose()
        if all(i == j or is_zero(x) for i, row in enumerate(sheet.rows) for j, x in enumerate(row)):
            return


def _choose_pivot(sheet: Worksheet, k: int) -> bool:
    """Move a unit, or else a light entry, of the remaining block to its corner. False if that block is zero."""
    ring, rows = sheet.ring, sheet.rows
    places = [(i, j) for i in range(k, len(rows)) for j in range(k, sheet.ncols) if not ring.raw_is_zero(rows[i][j])]
    if not places:
        return False
    places.sort(key=lambda place: ring._weight(rows[place[0]][place[1]]))
    i, j = next(((i, j) for i, j in places if ring.element(rows[i][j]).is_unit()), places[0])
    sheet.swap(k, i)
    if j != k:
        sheet.transpose()
        sheet.swap(k, j)
        sheet.transpose()
    return True


def _clear_row(sheet: Worksheet, k: int) -> None:
    """Column operations leave the gcd of row k on the diagonal, and zeros to its right."""
    is_zero = sheet.ring.raw_is_zero
    columns = [j for j in range(k + 1, sheet.ncols) if not is_zero(sheet.rows[k][j])]
    if columns:
        sheet.transpose()
        for j in columns:
            if is_zero(sheet.rows[k][k]):
                sheet.swap(k, j)
            else:
                eliminate(sheet, k, j, k)
        sheet.transpose()


def _absorb_row(sheet: Worksheet, k: int, i: int) -> None:
    """Row k is (a, 0, …, 0). Make a the gcd of all entries of rows k and i."""
    ring = sheet.ring
    a, (b, *rest) = ring.element(sheet.rows[k][k]), map(ring.element, sheet.rows[i][k:])
    if a.is_unit() or all(map(a.divides, (b, *rest))):
        return
    if any(rest):
        _kaplansky_step(sheet, k, i, a, b, gcd_of(ring, rest))
        _clear_row(sheet, k)
    else:
        eliminate(sheet, k, i, k)


def _kaplansky_step(sheet: Worksheet, k: int, i: int, a: Element, b: Element, c: Element) -> None:
    """Rows k and i are (a, 0) and (b, entries with gcd c). Put into row k a combination whose gcd is gcd(a, b, c)."""
    ring = cast(ElementaryDivisorDomain, sheet.ring)
    common = gcd_of(ring, (c, b, a))
    a, b, c = (x._exact(common) for x in (a, b, c))
    if b.gcd(c).is_unit():
        return sheet.swap(k, i)
    p, q = map(ring.element, ring.raw_kaplansky(c._raw, b._raw, a._raw))
    if not (p * c).gcd(p * b + q * a).is_unit():
        raise InputError(f"raw_kaplansky of {ring} left a common factor for a = {c}, b = {b}, c = {a}")
    if p.is_unit():
        sheet.swap(k, i)
        sheet.add(k, i, q._exact(p)._raw)
    else:
        _, u, v = q._xgcd(p)
        sheet.block(k, i, q._raw, p._raw, (-v)._raw, u._raw)


def is_smith(M: Matrix) -> bool:
    diagonal = M.diagonal()
    return (
        not any(entry for i, row in enumerate(M._rows) for j, entry in enumerate(row) if i != j)
        and all(entry.unit_part().is_one() for entry in diagonal)
        and all(map(Element.divides, diagonal, diagonal[1:]))
    )
