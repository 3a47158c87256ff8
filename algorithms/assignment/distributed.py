"""Laws for plants with distributed delays in A or B."""

from __future__ import annotations

import itertools
import math

from bezout.algorithms.assignment.closing import Design, as_feedback
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.search import spectrum_design
from bezout.algorithms.assignment.stages import INNER_PENCIL
from bezout.algorithms.assignment.theorem import theorem_7
from bezout.methods.pseudo.completion import completing_row
from bezout.modules.construction import block_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.derivation import embed, note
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
    B_hat = undelayed_pair(pair).B.change_ring(pair.ring)
    identities = "Q == inv(s*I - A)*(B_1 - B)", "entire(Q)", "Z == [[I, Q], [0, I]]", "A_1 == A", INNER_PENCIL
    note("predictor", "Artstein's reduction: x + Q u obeys a pair without delays", *identities, B_1=B_hat)
    scaled = pair.adjugate_times(B_hat - pair.B)
    X = scaled.apply_map(lambda x: known_quotient(x, pair.characteristic))
    on_state, on_input = rows[:, : pair.n].change_ring(pair.ring), rows[:, pair.n :]
    return on_state.augment(on_state * X + on_input)


def _by_prediction(pair: Pair, target: Element) -> Design | None:
    static = spectrum_design(undelayed_pair(pair), target, False)
    if static is None:
        return None
    rows = pulled_back(static.rows, pair)
    embed(static.stages, "ψ")
    note("back to the plant's state", "invariance of the determinant under the predictor", "K == K_1*Z")
    return Design(rows, "predictor")


def _through_one_input(pair: Pair, target: Element) -> Design | None:
    """All inputs but one are closed by constant gains, and one Bézout identity completes the loop."""
    for V, F in itertools.islice(pair.input_choices(), pair.m + _MORE_CHOICES):
        closed = (-F).augment(V[:-1, :])
        if (last := completing_row(pair.pencil.stack(closed))) is not None:
            note("unimodular completion", "Loiseau 2001, Theorem 2", "unimodular([[P], [Φ], [t]])", Φ=closed, t=last)
            note("imposing the determinant", "linearity of the determinant in a row", "R == [[Φ], [ψ*t]]")
            return as_feedback(closed.stack(last * target), pair, "unimodular completion")
    return None


def distributed_spectrum(pair: Pair, target: Element) -> Design | None:
    """A law with this determinant, a monic polynomial in s; None if a mode that cannot move is not among its roots."""
    if pair.n == 0:
        return spectrum_design(pair, target, False)
    if reach(pair.A) == 0 and pair.m == 1:
        return _by_prediction(pair, target)
    if (design := _through_one_input(pair, target)) is not None:
        return design
    fixed = math.prod(pair.pencil.invariant_factors(), start=pair.ring.one())
    if not fixed.divides(target) or has_integrals(rest := known_quotient(target, fixed).normalized()):
        return None
    return Design(theorem_7(pair, [*[pair.ring.one()] * (pair.m - 1), rest]).rows, "Theorem 7")
