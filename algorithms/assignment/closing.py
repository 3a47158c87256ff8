"""From rows that close the loop to a feedback law.

Let P = [sI - A, -B]. Every construction ends with rows K over ℰ for which [P; K] has the determinant that is wanted.
Row operations keep that determinant and the invariant factors, and bring K to the form [-F, I - H].
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.modules.construction import block_matrix, diagonal_matrix, identity_matrix, zero_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.derivation import aside, note
from bezout.proofs.history import Stage
from bezout.rings.element import Element
from bezout.rings.pseudo.words import count_exponentials, has_integrals, polynomial_terms
from bezout.rings.words import is_plainly_zero


@dataclass(frozen=True)
class Design:
    """A candidate law. ``rows`` is [-F, I - H]."""

    rows: Matrix
    method: str
    factorization: tuple[Matrix, Matrix] | None = None
    stages: tuple[Stage, ...] = ()

    @cached_property
    def memory(self) -> int:
        return reach(self.rows)

    @cached_property
    def exponentials(self) -> int:
        return count_exponentials(entries(self.rows))

    @property
    def has_integrals(self) -> bool:
        return any(map(has_integrals, entries(self.rows)))


def with_stages(construction: Callable[[], Design | None]) -> Design | None:
    """A candidate that carries its own derivation, which is dropped with it."""
    with aside() as stages:
        design = construction()
    return design and replace(design, stages=(*stages, *design.stages))


def _polynomial_terms(M: Matrix) -> list[Matrix]:
    """The coefficients of 1, s, s², … in the polynomial part of M."""
    ring, terms = M.base_ring(), [[polynomial_terms(x) for x in row] for row in M.rows()]
    powers = range(1 + max([0, *(k for row in terms for x in row for k in x)]))
    return [Matrix(ring, ([x.get(k, ring.zero()) for x in row] for row in terms), M.ncols()) for k in powers]


def _quotient_by_pencil(F: Matrix, pair: Pair) -> Matrix:
    """The quotient of ``F.right_quo_rem(sI - A)``, by Horner's rule, which needs no adjugate."""
    A, coefficient = pair.A.change_ring(pair.ring), zero_matrix(pair.ring, *F.shape)
    quotient = coefficient
    for term in reversed(_polynomial_terms(F)[1:]):
        coefficient = coefficient * A + term
        quotient = quotient * pair.ring.gens()[0] + coefficient
    return quotient


def _reduced(K: Matrix, pair: Pair) -> tuple[Matrix, Matrix, Matrix]:
    """(E·K - C·P, E, C) in the form [-F, I - H], with E unimodular.

    Rows of P remove the derivatives of x. The rows of K that hold no derivative of u must suffice to remove those.
    """
    n, m, ring = pair.n, pair.m, pair.ring
    identity = identity_matrix(ring, m)
    E, C = identity, zero_matrix(ring, m, n)
    while True:
        step = _quotient_by_pencil(K[:, :n], pair)
        K, C = K - step * pair.pencil, C + step
        lead, *higher = _polynomial_terms(K[:, n:])
        if not higher:
            break
        proper = [i for i in range(m) if all(is_plainly_zero(x) for M in higher for x in M.rows()[i])]
        solved = solve_scaled(lead[proper, :].transpose(), higher[-1].transpose())
        assert solved is not None, "the determinant has degree n, so the leading matrix is singular"
        weights = (solved[0] / solved[1]).transpose() * ring.gens()[0] ** len(higher)
        operation = identity - weights * identity[proper, :]
        K, E, C = operation * K, operation * E, operation * C
    G = lead.inverse()
    E, C = G * E, G * C
    if all(map(is_plainly_zero, entries(C, E - identity))):
        note("the rows are a law", "their degrees, which are those of a law", "K == R")
    else:
        theorem = "division by sI - A; row operations keep the invariant factors"
        note("removing derivatives", theorem, "K == E*R - C*P", "unimodular(E)", E=E, C=C)
    return G * K, E, C


def as_feedback(K: Matrix, pair: Pair, method: str) -> Design:
    return Design(_reduced(K.change_ring(pair.ring), pair)[0], method)


def from_flat_output(left: Matrix, factors: Sequence[Element], T: Matrix, pair: Pair, method: str) -> Design:
    """The law left·diag(factors)·T·(x, u) = 0, where ``left`` and [P; T] are unimodular."""
    n, m, ring = pair.n, pair.m, pair.ring
    rows, E, C = _reduced(left * diagonal_matrix(ring, factors) * T, pair)
    U = block_matrix([[identity_matrix(ring, n), zero_matrix(ring, n, m)], [-C, E * left]])
    return Design(rows, method, (U, pair.pencil.stack(T)))
