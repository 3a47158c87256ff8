"""Laws through a flat output: m signals y = T·(x, u) that obey no equation, and from which x and u follow.

When the plant has a Brunovský form over its own ring, y_i has a relative degree κ_i. Any matrix Δ with these column
degrees and a unimodular leading matrix can then be imposed as Δ·y = 0.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from bezout.algorithms.assignment.closing import Design, from_flat_output
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.modules.construction import diagonal_matrix, identity_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.proofs.derivation import note
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing


class FlatOutput(NamedTuple):
    """The first ``idle`` outputs are inputs that must stay at zero: the degrees of the others hold only then."""

    T: Matrix
    degrees: list[int]
    idle: int = 0
    formula: str = ""  # for T, in the names of the stages so far


def luenberger_output(pair: Pair) -> FlatOutput | None:
    """The flat output over K[z] of Luenberger's form, if the first independent Kalman columns are a basis."""
    n, m, ring = pair.n, pair.m, pair.A.base_ring()
    inputs = identity_matrix(ring, m)
    if reach(pair.B) > 0:
        if not all(factor.is_one() for factor in pair.B.invariant_factors()):
            return None
        reduced = pair.B.popov_form(row_wise=False)
        pair, inputs = Pair(pair.A, reduced.form, pair.ring), reduced.right.inverse()
    if not pair.is_controllable_over_field:
        return None
    chosen = pair.independent
    degrees = [sum(column % m == i for column in chosen) for i in range(m)]
    ends = [chosen.index((degree - 1) * m + i) for i, degree in enumerate(degrees) if degree]
    solved = solve_scaled(pair.kalman[:, chosen].transpose(), identity_matrix(ring, n)[:, ends])
    if solved is None or not solved[1].is_unit():
        return None
    states = iter((solved[0] / solved[1]).columns())
    rows = [
        (*next(states), *[ring.zero()] * m) if degree else (*[ring.zero()] * n, *inputs.rows()[i])
        for i, degree in enumerate(degrees)
    ]
    return FlatOutput(Matrix(ring, rows, n + m).change_ring(pair.ring), degrees)


def _elementary(ring: PseudopolynomialRing, size: int, i: int, j: int, entry: Element) -> Matrix:
    rows = [list(row) for row in identity_matrix(ring, size).rows()]
    rows[i][j] = entry
    return Matrix(ring, rows, size)


def _leading(M: Matrix, degrees: Sequence[int], ring: PseudopolynomialRing) -> Matrix:
    return Matrix(
        ring, ([ring(x.coefficient(degree)) for x, degree in zip(row, degrees)] for row in M.rows()), M.ncols()
    )


def with_degrees(
    diagonal: Sequence[Element], wanted: Sequence[int], ring: PseudopolynomialRing
) -> tuple[Matrix, Matrix]:
    """Unimodular U and V such that U·diag·V has the ascending column degrees ``wanted`` and leading matrix I.

    Each step moves one degree from column j to column i. That needs an element of degree c_j - c_i - 1: a power of s
    under Rosenbrock's condition, and a distributed delay otherwise (Loiseau, Theorem 6).
    """
    size, degrees = len(diagonal), [x.degree() for x in diagonal]
    M = diagonal_matrix(ring, diagonal)
    U = V = identity_matrix(ring, size)
    while degrees != list(wanted):
        i = max(k for k in range(size) if degrees[k] < wanted[k])
        excess = [k for k in range(size) if degrees[k] > wanted[k]]
        j = next((k for k in excess if k > i), excess[-1])
        raising = _elementary(ring, size, j, i, ring.gens()[0])
        M = raising * M
        lowering = _elementary(
            ring, size, i, j, -ring.term(M[j, j].coefficient(degrees[j]), degrees[j] - degrees[i] - 1)
        )
        M = M * lowering
        degrees[i], degrees[j] = degrees[i] + 1, degrees[j] - 1
        scaling = _leading(M, degrees, ring).inverse()
        M, U, V = scaling * M, scaling * raising * U, V * lowering
    return U, V


def shared_out(factors: Sequence[Element], degrees: Sequence[int], ring: PseudopolynomialRing) -> list[Element]:
    """Products of the factors with about these ascending degrees. Whatever does not fit goes to the last one."""
    shares: list[list[Element]] = [[] for _ in degrees]
    for factor in sorted(factors, key=lambda factor: -factor.degree()):
        room = [degree - sum(x.degree() for x in share) for degree, share in zip(degrees, shares)]
        shares[room.index(max(room)) if max(room) >= factor.degree() else -1].append(factor)
    return [math.prod(share, start=ring.one()) for share in shares]


def flat_design(flat: FlatOutput, diagonal: Sequence[Element], pair: Pair, method: str) -> Design:
    """The law whose closed loop is equivalent to this diagonal, listed by ascending degree of the outputs."""
    order = sorted(range(pair.m), key=flat.degrees.__getitem__)
    U, V = with_degrees(diagonal, sorted(flat.degrees), pair.ring)
    T, is_flat = flat.T[order, :], "unimodular([[P], [T]])"
    if flat.formula:
        note("flat output", "the predictor's invertibility", f"T == {flat.formula}", is_flat)
    else:
        note("flat output", "Brunovský's form", is_flat, T=T)
    identities = "Δ == U*Λ*V", "unimodular(U)", "unimodular(V)", "degrees(Δ) == κ", "det(Λ) == ψ"
    objects = {"Λ": diagonal_matrix(pair.ring, diagonal), "κ": tuple(sorted(flat.degrees)), "U": U, "V": V}
    note("a denominator with the output's degrees", "Loiseau 2001, Theorem 6", *identities, **objects)
    note("imposing it on the output", "Loiseau 2001, Theorem 7", "R == Δ*T")
    return from_flat_output(U, diagonal, V * T, pair, method)
