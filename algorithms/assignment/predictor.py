"""The predictor, for plants whose inputs alone are delayed. It reaches back no further than the plant does.

Let X(s) agree with 1/β(s, z) at the eigenvalues of A, and let the constant B̂ be X(A)·B(z) with z taken there too. Then
Q = (sI - A)⁻¹·(B̂ - X(A)·B) is a distributed delay, and p = X(A)·x + Q·u obeys p' = A·p + B̂·u, which has no delays.
The classical choice is β = 1. A β that makes B̂ rational spares all later work its constants.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any

from bezout.algorithms.assignment.flat import FlatOutput, luenberger_output
from bezout.algorithms.assignment.law import formulas
from bezout.algorithms.assignment.pair import Pair, z_coefficient, z_degree
from bezout.modules.construction import zero_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.constants.field import smallest_field
from bezout.rings.element import Element
from bezout.rings.formulas.division import coprime_factors
from bezout.rings.formulas.formula import ZERO, Formula, S, Z
from bezout.rings.formulas.interpolation import interpolate
from bezout.rings.pseudo.zeros import has_no_common_zero


def _at_eigenvalues(numerators: Sequence[Formula], beta: Formula, pair: Pair) -> list[Matrix] | None:
    """The matrix functions a(A)/β(A) on the curve; None if β vanishes at an eigenvalue."""
    ring = pair.ring
    characteristic, polynomials = pair.characteristic._raw, [ZERO] * len(numerators)
    for f, order in coprime_factors(characteristic):
        if not has_no_common_zero([beta.numerator()], f, ring._delay):
            return None
        others = characteristic / f**order
        parts = interpolate(numerators, beta * others, f, order, ring._delay)
        polynomials = [total + h * others for total, h in zip(polynomials, parts)]
    powers = list(itertools.accumulate([pair.A] * (pair.n - 1), Matrix.__mul__, initial=pair.A._identity(pair.n)))
    zero = zero_matrix(ring, pair.n)
    return [sum((powers[k] * ring.element(c.lean()) for k, c in h.split(0).items()), zero) for h in polynomials]


def undelayed_pair(B_hat: Matrix, pair: Pair) -> Pair:
    A = pair.A.change_ring(pair.ring)
    constants = smallest_field(formulas(A, B_hat))["z"]
    return Pair(A.change_ring(constants), B_hat.change_ring(constants), pair.ring)


def pulled_back(rows: Matrix, X: Matrix, B_hat: Matrix, pair: Pair) -> Matrix:
    """Rows in (p, u), rewritten in (x, u)."""
    determinant, on_state = pair.characteristic._raw, rows[:, : pair.n]
    Q = on_state * pair.adjugate_times(B_hat - X * pair.B)
    on_input = Q.apply_map(lambda x: pair.ring.element(x._raw / determinant)) + rows[:, pair.n :]
    return (on_state * X).augment(on_input)


def _predicted(X: Matrix, B_hat: Matrix, pair: Pair) -> FlatOutput | None:
    flat = luenberger_output(undelayed_pair(B_hat, pair))
    return None if flat is None else FlatOutput(pulled_back(flat.T, X, B_hat, pair), flat.degrees)


def input_delays(pair: Pair) -> list[int]:
    return sorted({k for x in formulas(pair.B.change_ring(pair.ring)) for k in x.split(1)}) or [0]


def estimated_terms(pair: Pair) -> int:
    """About how many terms det [B̂, AB̂, ...] has in the constants of `predicted_output`, which divides by it."""
    delays, terms = input_delays(pair), 1
    if all(not x for i, row in enumerate(pair.A.rows()) for j, x in enumerate(row) if i != j):
        return math.prod(len(set().union(*(pair.ring(x)._raw.split(1) for x in row))) for row in pair.B.rows())
    with unheard():
        factors = coprime_factors(pair.characteristic._raw)
    for f, order in factors:
        size = f.degree(0) * order
        if f != S:
            terms *= math.comb(size + (len(delays) - 1) * (1 if f.degree(0) == 1 else size), size)
    return terms


def prediction(pair: Pair) -> tuple[Matrix, Matrix]:
    """X(A) and B̂ for all inputs. β is the shortest delay, which serves best when it is the only one."""
    delays = input_delays(pair)
    functions = _at_eigenvalues([Z**k for k in (0, *delays)], Z ** delays[0], pair)
    assert functions is not None
    terms = (X * z_coefficient(pair.B, k) for X, k in zip(functions[1:], delays))
    return functions[0], sum(terms, zero_matrix(pair.ring, *pair.B.shape))


def predicted_output(pair: Pair) -> FlatOutput | None:
    """A flat output that uses every input."""
    return _predicted(*prediction(pair), pair)


def predicted_single_output(pair: Pair) -> FlatOutput | None:
    """For one input: b(z) = β(A, z)·b̂ with a constant cyclic vector b̂, so that one interpolant is enough."""
    samples = map(pair.at, range(1, z_degree(pair.B) * pair.n + 2))
    sample = next((sample for sample in samples if sample.is_controllable_over_field), None)
    if sample is None:
        return None
    ring = pair.ring
    solved: Any = solve_scaled(sample.kalman, pair.B)
    beta = Formula.sum(ring(c / solved[1])._raw * S**k for k, c in enumerate(solved[0].columns()[0]))
    functions = _at_eigenvalues([Z**0], beta, pair)
    return None if functions is None else _predicted(functions[0], sample.B.change_ring(ring), pair)


def predicted_row(pair: Pair, target: Element) -> Matrix | None:
    """[-F, 1 - H] for one input, controllable or not: the constant F that makes (ψ + F·N)/det(sI - A) entire."""
    ring, n = pair.ring, pair.n
    determinant, N = pair.characteristic._raw, pair.adjugate_times(pair.B.change_ring(ring))
    equations = []
    for f, order in coprime_factors(determinant):
        jets = [h.split(0) for h in interpolate([*formulas(N), -target._raw], Z**0, f, order, ring._delay)]
        equations += [[jet.get(k, ZERO) for jet in jets] for k in range(f.degree(0) * order)]
    field = ring.base_ring()
    system = Matrix(field, (map(field.element, row) for row in equations), n + 1)
    solved = solve_scaled(system[:, :n], system[:, n:])
    if solved is None:
        return None
    F = (solved[0] / solved[1]).transpose().change_ring(ring)
    return (-F).augment(Matrix(ring, [[ring.element((target + (F * N)[0, 0])._raw / determinant)]], 1))
