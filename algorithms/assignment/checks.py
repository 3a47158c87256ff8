"""The check that every law passes before it is returned, and that a law from elsewhere can be put to."""

from __future__ import annotations

import itertools
import math

from bezout.algorithms.assignment.law import FeedbackLaw
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.systems.plants import pseudopolynomials
from bezout.methods.pseudo.loops import definition_of
from bezout.modules.construction import block_matrix, diagonal_matrix, identity_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import InputError
from bezout.rings.constants.words import count_constants, is_plainly_rational, ratio_in_constants
from bezout.rings.element import Element
from bezout.rings.pseudo.words import cleared, has_degree_above, has_integrals, is_polynomial, tidied
from bezout.rings.words import known_quotient, parameters_of


def is_squarefree_polynomial(x: Element) -> bool:
    return is_polynomial(x) and (x.degree() < 2 or x.gcd(x.derivative()).is_one())


def _entry_flaw(name: str, M: Matrix, most: int | None) -> str | None:
    """The constructions divide without a test, so membership in ℰ is proved here."""
    ring = M.base_ring()
    for i, row in enumerate(M.change_ring(ring.fraction_field()).rows()):
        for j, fraction in enumerate(row):
            try:
                entry = ring(fraction)
            except InputError as error:
                return f"{name}[{i}, {j}] is not in ℰ: {str(error).rpartition('is not in ℰ: ')[2]}"
            if most is not None and has_degree_above(entry, most):
                return f"{name}[{i}, {j}] has degree {entry.degree()}, and must have degree at most {most}"
            if most is not None and not entry.is_real():
                return f"{name}[{i}, {j}] is not real"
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


def _thinned(rows: Matrix) -> list[Matrix]:
    """Rows with the same determinant. Where others repeat the constants of the longest row, it is subtracted."""
    lines = [rows[i, :] for i in range(rows.nrows())]
    i, j = max(
        itertools.product(range(rows.nrows()), range(rows.ncols())), key=lambda place: count_constants(rows[place])
    )
    for k, line in enumerate(lines):
        if k != i and (ratio := ratio_in_constants(line[0, j], rows[i, j])) is not None:
            difference = (line - lines[i] * ratio).apply_map(tidied)
            lines[k] = difference if all(map(is_plainly_rational, entries(difference))) else line
    return lines


def _polynomial_product(row: Matrix, kernel: Matrix, n: int) -> Matrix:
    """row·kernel, which is a polynomial. An F without integrals is spared the denominator of H."""
    ring, (line,) = row.base_ring(), row.rows()
    if parameters_of(ring) or not n or any(map(has_integrals, line[:n])):
        (above, below), plain = cleared(line), kernel[:1, :] * 0
    elif kernel[n:, :].is_square():  # it is χ·I, and cancels the denominator of a predictor at once
        return (row[:, :n] * kernel[:n, :] + row[:, n:] * kernel[n, 0]).apply_map(tidied)
    else:
        (above, below), plain, kernel = cleared(line[n:]), row[:, :n] * kernel[:n, :], kernel[n:, :]
    product = Matrix(ring, [above], len(above)) * kernel + plain * below
    return product.apply_map(lambda x: known_quotient(tidied(x), below))


def closed_loop_determinant(law: FeedbackLaw) -> Element:
    """By Schur's formula, det((I - H)·χ - F·N)/χ^(m - 1), where χ = det(sI - A) and N = adj(sI - A)·B.

    The constants of a predictor cancel in that product, before the determinant could multiply them with each other.
    Those of a reduction to one input stand in one row, and cancel against the kernel of the plant and the other rows.
    """
    ring, (n, m) = pseudopolynomials(law.plant), law.plant.B.shape
    pair = Pair(law.plant.A, law.plant.B, ring)
    if not m:
        return pair.characteristic
    if definition := definition_of(law.closed_loop()):
        return math.prod(definition.factors, start=ring.one())
    kernel = pair.adjugate_times(pair.B).stack(identity_matrix(ring, m) * pair.characteristic)
    rows, scale = _thinned(law._rows().change_ring(ring)), pair.characteristic ** (m - 1)
    heavy = [i for i, row in enumerate(rows) if not all(map(is_plainly_rational, entries(row)))]
    if m > 1 and len(heavy) == 1 and not any(map(has_integrals, entries(*rows[: heavy[0]], *rows[heavy[0] + 1 :]))):
        others = block_matrix([[row * kernel * int(i != heavy[0])] for i, row in enumerate(rows)])
        kernel = (kernel * others.adjugate()[:, heavy[0]]).apply_map(lambda x: known_quotient(x, scale))
        return _polynomial_product(rows[heavy[0]], kernel, n)[0, 0]
    return known_quotient(block_matrix([[_polynomial_product(row, kernel, n)] for row in rows]).det(), scale)
