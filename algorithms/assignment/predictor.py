"""The predictor, for plants whose inputs alone are delayed. It reaches back no further than the plant does.

Let X(s) agree with 1/β(s, z) at the eigenvalues of A, and let the constant B̂ be X(A)·B(z) with z taken there too. Then
Q = (sI - A)⁻¹·(B̂ - X(A)·B) is a distributed delay, and p = X(A)·x + Q·u obeys p' = A·p + B̂·u, which has no delays.
The classical choice is β = 1. A β that makes B̂ rational spares all later work its constants.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from bezout.algorithms.assignment.flat import FlatOutput, luenberger_output
from bezout.algorithms.assignment.law import entries, reach
from bezout.algorithms.assignment.pair import Pair
from bezout.modules.construction import zero_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.constants.words import field_of_coefficients, squarefree_factors
from bezout.rings.element import Element
from bezout.rings.pseudo.words import interpolants, polynomial_terms
from bezout.rings.words import known_quotient


class Prediction(NamedTuple):
    """X(A) and B̂, over ℰ."""

    pair: Pair
    X: Matrix
    B_hat: Matrix

    def undelayed_pair(self) -> Pair:
        A = self.pair.A.change_ring(self.pair.ring)
        constants = field_of_coefficients(entries(A, self.B_hat))["z"]
        return Pair(A.change_ring(constants), self.B_hat.change_ring(constants), self.pair.ring)

    def pulled_back(self, rows: Matrix) -> Matrix:
        """Rows in (p, u), rewritten in (x, u)."""
        pair, on_state = self.pair, rows[:, : self.pair.n]
        Q = on_state * pair.adjugate_times(self.B_hat - self.X * pair.B)
        on_input = Q.apply_map(lambda x: known_quotient(x, pair.characteristic)) + rows[:, pair.n :]
        return (on_state * self.X).augment(on_input)


def _at_state_matrix(numerators: Sequence[Element], beta: Element, pair: Pair) -> list[Matrix] | None:
    """The matrix functions (a/β)(A), with their constants in common; None if β vanishes at an eigenvalue."""
    polynomials = interpolants(numerators, beta, pair.characteristic)
    if polynomials is None:
        return None
    powers = list(itertools.accumulate([pair.A] * (pair.n - 1), Matrix.__mul__, initial=pair.A**0))
    zero = zero_matrix(pair.ring, pair.n)
    return [sum((powers[k] * c for k, c in polynomial_terms(h).items()), zero) for h in polynomials]


def input_delays(B: Matrix) -> list[int]:
    """The powers of z in B."""
    return sorted({k for x in entries(B) for k, c in enumerate(x.coefficients()) if c}) or [0]


def estimated_terms(pair: Pair) -> int:
    """About how many terms det [B̂, AB̂, ...] has in the constants of `prediction`. A law divides by it."""
    if all(not x for i, row in enumerate(pair.A.rows()) for j, x in enumerate(row) if i != j):
        return math.prod(len(input_delays(pair.B[i, :])) for i in range(pair.n))
    with unheard():
        factors = [(f.degree(), k) for f, k in squarefree_factors(pair.characteristic) if f != pair.ring.gens()[0]]
    others = len(input_delays(pair.B)) - 1
    return math.prod(math.comb(d * k + others * (1 if d == 1 else d * k), d * k) for d, k in factors)


def _by_a_cyclic_vector(pair: Pair) -> Prediction | None:
    """For one input: b(z) = β(A, z)·b̂ with a constant cyclic vector b̂, so that one interpolant is enough."""
    samples = map(pair.at, range(1, reach(pair.B) * pair.n + 2))
    sample = next((sample for sample in samples if sample.is_controllable_over_field), None)
    solved = None if sample is None else solve_scaled(sample.kalman, pair.B)
    if sample is None or solved is None:
        return None
    beta = pair.ring(pair.B.base_ring()["s"]((solved[0] / solved[1]).columns()[0]))
    functions = _at_state_matrix([pair.ring.one()], beta, pair)
    return None if functions is None else Prediction(pair, functions[0], sample.B.change_ring(pair.ring))


def prediction(pair: Pair) -> Prediction:
    """Failing a cyclic vector, β is the shortest delay, which serves best when it is the only one."""
    if pair.m == 1 and pair.is_controllable_over_field and (found := _by_a_cyclic_vector(pair)):
        return found
    delays, z = input_delays(pair.B), pair.ring.gens()[1]
    functions = _at_state_matrix([z**k for k in (0, *delays)], z ** delays[0], pair)
    assert functions is not None
    terms = (X * pair.B.coefficient_matrix(k) for X, k in zip(functions[1:], delays))
    return Prediction(pair, functions[0], sum(terms, zero_matrix(pair.ring, *pair.B.shape)))


def predicted_output(pair: Pair) -> FlatOutput | None:
    """A flat output that uses every input."""
    predicted = prediction(pair)
    flat = luenberger_output(predicted.undelayed_pair())
    return None if flat is None else FlatOutput(predicted.pulled_back(flat.T), flat.degrees)
