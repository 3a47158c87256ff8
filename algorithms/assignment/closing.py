"""From rows that close the loop to a feedback law.

Let P = [sI - A, -B]. Every construction ends with rows K over ℰ for which [P; K] has the determinant that is wanted.
Row operations keep that determinant and the invariant factors, and bring K to the form [-F, I - H].
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from bezout.algorithms.assignment.law import count_exponentials, formulas, reach
from bezout.algorithms.assignment.pair import Pair
from bezout.modules.construction import block_matrix, diagonal_matrix, zero_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.formulas.formula import ONE
from bezout.rings.pseudo.expansion import truncated


@dataclass(frozen=True)
class Design:
    """A candidate law. ``rows`` is [-F, I - H]."""

    rows: Matrix
    method: str
    factorization: tuple[Matrix, Matrix] | None = None

    @cached_property
    def memory(self) -> int:
        return reach(self.rows)

    @cached_property
    def exponentials(self) -> int:
        return count_exponentials(self.rows)

    @property
    def has_integrals(self) -> bool:
        return any(x.divides_by(0) for x in formulas(self.rows))


def polynomial_part(M: Matrix, lowest: int = 0) -> Matrix:
    """The terms at infinity down to s^lowest."""
    return M.apply_map(lambda x: x._ring.element(truncated(x._raw, ONE, lowest).lean()))


def _coefficient(polynomials: Matrix, power: int) -> Matrix:
    ring = polynomials.base_ring()
    return polynomials.apply_map(lambda x: ring.element(x._raw.split(0).get(power, ring.zero()._raw)))


def _degree(polynomials: Matrix) -> int:
    return max([-1, *(x.degree(0) for x in formulas(polynomials))])


def _quotient_by_pencil(F: Matrix, pair: Pair) -> Matrix:
    """The polynomial C for which F - C·(sI - A) has degree at most 0, by Horner's rule."""
    high, s = polynomial_part(F, 1), pair.ring.gens()[0]
    coefficient = quotient = zero_matrix(pair.ring, *F.shape)
    A = pair.A.change_ring(pair.ring)
    for power in range(_degree(high), 0, -1):
        coefficient = coefficient * A + _coefficient(high, power)
        quotient = quotient * s + coefficient
    return quotient


def _reduced(K: Matrix, pair: Pair) -> tuple[Matrix, Matrix, Matrix]:
    """(E·K - C·P, E, C) in the form [-F, I - H], with E unimodular.

    Rows of P remove the derivatives of x. The rows of K that hold no derivative of u must suffice to remove those.
    """
    n, m, ring = pair.n, pair.m, pair.ring
    E, C = K._identity(m), zero_matrix(ring, m, n)
    while True:
        step = _quotient_by_pencil(K[:, :n], pair)
        K, C = K - step * pair.pencil, C + step
        lead = polynomial_part(K[:, n:])
        degree = _degree(lead)
        if degree <= 0:
            break
        proper = [i for i in range(m) if _degree(lead[i, :]) <= 0]
        solved = solve_scaled(lead[proper, :].transpose(), _coefficient(lead, degree).transpose())
        assert solved is not None, "the determinant has degree n, so the leading matrix is singular"
        weights = (solved[0] / solved[1]).transpose() * ring.gens()[0] ** degree
        operation = E._identity(m) - weights * E._identity(m)[proper, :]
        K, E, C = operation * K, operation * E, operation * C
    G = lead.inverse()
    return G * K, G * E, G * C


def as_feedback(K: Matrix, pair: Pair, method: str) -> Design:
    return Design(_reduced(K.change_ring(pair.ring), pair)[0], method)


def from_flat_output(left: Matrix, factors: Sequence[Element], T: Matrix, pair: Pair, method: str) -> Design:
    """The law left·diag(factors)·T·(x, u) = 0, where ``left`` and [P; T] are unimodular."""
    n, m, ring = pair.n, pair.m, pair.ring
    rows, E, C = _reduced(left * diagonal_matrix(ring, factors) * T, pair)
    U = block_matrix([[T._identity(n), zero_matrix(ring, n, m)], [-C, E * left]])
    return Design(rows, method, (U, pair.pencil.stack(T)))
