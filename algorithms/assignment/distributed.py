"""Laws for plants with distributed delays in A or B."""

from __future__ import annotations

import itertools
import math

from bezout.algorithms.assignment.closing import Design, as_feedback
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.search import spectrum_design
from bezout.algorithms.assignment.theorem import theorem_7
from bezout.methods.pseudo.completion import completing_row
from bezout.modules.construction import block_matrix, identity_matrix
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.pseudo.words import has_integrals
from bezout.rings.words import known_quotient

_MORE_CHOICES = 4


def undelayed_pair(pair: Pair) -> Pair:
    """For a constant A, the pair (A, B̂) of Artstein's predictor: B̂ is B with the matrix A in the place of s."""
    A, polynomials = pair.A.change_ring(pair.ring.base_ring()), pair.ring.leading_ring()
    columns = [[b(A)[:, i] for i, b in enumerate(column)] for column in pair.B.columns()]
    B = block_matrix([[sum(parts[1:], parts[0]) for parts in columns]])
    return Pair(A.change_ring(polynomials), B.change_ring(polynomials), pair.ring)


def pulled_back(rows: Matrix, pair: Pair) -> Matrix:
    """Rows in (x, u), from rows in (p, u). The predicted state is p = x + X·u, where (sI - A)·X = B̂ - B."""
    scaled = pair.adjugate_times(undelayed_pair(pair).B.change_ring(pair.ring) - pair.B)
    X = scaled.apply_map(lambda x: known_quotient(x, pair.characteristic))
    on_state, on_input = rows[:, : pair.n].change_ring(pair.ring), rows[:, pair.n :]
    return on_state.augment(on_state * X + on_input)


def _by_prediction(pair: Pair, target: Element) -> Design | None:
    static = spectrum_design(undelayed_pair(pair), target, False)
    return None if static is None else Design(pulled_back(static.rows, pair), "predictor")


def _through_one_input(pair: Pair, target: Element) -> Design | None:
    """All inputs but one are closed by constant gains, and one Bézout identity completes the loop."""
    for V, F in itertools.islice(pair.input_choices(), pair.m + _MORE_CHOICES):
        closed = (-F).augment(V[:-1, :])
        if (last := completing_row(pair.pencil.stack(closed))) is not None:
            return as_feedback(closed.stack(last * target), pair, "unimodular completion")
    return None


def distributed_spectrum(pair: Pair, target: Element) -> Design | None:
    """A law with this determinant, a monic polynomial in s; None if a mode that cannot move is not among its roots."""
    if pair.n == 0:
        return Design(identity_matrix(pair.ring, pair.m), "no feedback")
    if reach(pair.A) == 0 and pair.m == 1:
        return _by_prediction(pair, target)
    if (design := _through_one_input(pair, target)) is not None:
        return design
    fixed = math.prod(pair.pencil.invariant_factors(), start=pair.ring.one())
    if not fixed.divides(target) or has_integrals(rest := known_quotient(target, fixed).normalized()):
        return None
    return Design(theorem_7(pair, [*[pair.ring.one()] * (pair.m - 1), rest]).rows, "Theorem 7")
