"""The check that every law passes before it is returned, and that a law from elsewhere can be put to."""

from __future__ import annotations

import math
from typing import Any

from bezout.algorithms.assignment.law import FeedbackLaw
from bezout.algorithms.assignment.pair import Pair
from bezout.modules.construction import diagonal_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.element import Element
from bezout.rings.formulas.division import common_denominator, common_factor
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.functions import is_real
from bezout.rings.pseudo.zeros import pole


def is_squarefree_polynomial(x: Element) -> bool:
    f = x._raw
    if f.degree(1) > 0 or f.divides_by(0):
        return False
    return f.degree(0) < 2 or common_factor(f, f.derivative(0), 0).degree(0) == 0


def _entry_flaw(name: str, M: Matrix, most: int | None) -> str | None:
    for i, row in enumerate(M.rows()):
        for j, entry in enumerate(row):
            place, x = f"{name}[{i}, {j}]", entry._raw
            if x.divides_by(1):
                return f"{place} is not in ℰ: it divides by z"
            if (factor := pole(x, M.base_ring()._delay)) is not None:  # type: ignore[attr-defined]
                return f"{place} is not in ℰ: it has a pole at a root of {factor}"
            if most is None:
                continue
            if x.degree(0) - x.denominator().degree(0) > most and entry.degree() > most:
                return f"{place} has degree {entry.degree()}, and must have degree at most {most}"
            if not is_real(x):
                return f"{place} is not real"
    return None


def _factor_flaw(law: FeedbackLaw, M: Matrix, factors: tuple[Element, ...]) -> str | None:
    """M = UΛV with det M = det Λ makes U and V unimodular. A squarefree determinant leaves only one chain."""
    ring = M.base_ring()
    wanted = [ring.one()] * (M.nrows() - len(factors)) + list(factors)
    if math.prod(factors, start=ring.one()) != law.characteristic:
        return f"the determinant is {law.characteristic}, which is not the product of the invariant factors"
    if law._factorization is not None:
        U, V = law._factorization
        if U * (diagonal_matrix(ring, wanted) * V) != M:
            return "the factorization of the closed loop does not hold"
        return _entry_flaw("U", U, None) or _entry_flaw("V", V, None)
    if is_squarefree_polynomial(law.characteristic):
        return None
    found = M.invariant_factors()
    if found != wanted:
        return f"the invariant factors other than 1 are {[x for x in found if not x.is_one()]}"
    return None


def flaw(law: FeedbackLaw) -> str | None:
    """What is wrong with a law, or None when all that it claims is proved."""
    found = _entry_flaw("F", law.F, 0) or _entry_flaw("H", law.H, -1)
    if found:
        return found
    with unheard():
        determinant = closed_loop_determinant(law)
    if determinant != law.characteristic:
        return f"the closed-loop determinant is {determinant}, not {law.characteristic}"
    return None if law.invariant_factors is None else _factor_flaw(law, law.closed_loop(), law.invariant_factors)


def closed_loop_determinant(law: FeedbackLaw) -> Element:
    """By Schur's formula, det((I - H)·χ - F·N)/χ^(m - 1), where χ = det(sI - A) and N = adj(sI - A)·B.

    Most of a law's constants cancel in that product, before the determinant could multiply them with each other.
    """
    ring: Any = law.F.base_ring()
    pair, m = Pair(law.plant.A, law.plant.B, ring), law.H.nrows()
    kernel = pair.adjugate_times(pair.B.change_ring(ring)).stack(law.H._identity(m) * pair.characteristic)
    rows = []
    for row in law._rows().rows():
        entries = Formula.together([entry._raw for entry in row])
        below = common_denominator(entries)
        above = Matrix(ring, [[ring.element(x * below) for x in entries]], len(entries)) * kernel
        rows.append([ring.element(x._raw.lean() / below) for x in above.rows()[0]])
    return Matrix(ring, rows, m).det()._exact(pair.characteristic ** (m - 1)) if m else pair.characteristic
