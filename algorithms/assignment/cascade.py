"""Large plants whose inputs have different delays, where a predictor for all of them at once would be very long.

The soonest inputs move all the modes that they reach. The other modes do not feel those inputs, and are left to the
later ones. The loop is block triangular, so each block needs a law of its own and no more.
"""

from __future__ import annotations

from collections.abc import Callable

from bezout.algorithms.assignment.closing import Design, as_feedback
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.predictor import input_delays, inputs_within, is_rational
from bezout.algorithms.assignment.rational_pairs import by_subspaces
from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains
from bezout.proofs.derivation import depth, embed, note
from bezout.rings.constants.words import is_plainly_rational, rounded_roots, squarefree_factors
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

_MAX_STATES_AT_ONCE = 16


def _nearest_factor(target: Element, modes: Element) -> Element | None:
    """A rational factor of the target with the degree of ``modes``: all that they share, and then the nearest roots."""
    chosen = target.gcd(modes)
    waiting = [root for root, k in rounded_roots(modes // chosen) for _ in range(k)]
    factors = [(f, rounded_roots(f)[0][0]) for f, k in squarefree_factors(target // chosen) for _ in range(k)]
    while waiting:
        if not (fitting := [entry for entry in factors if entry[0].degree() <= len(waiting)]):
            return None
        f, root = min(fitting, key=lambda entry: min(abs(entry[1] - mode) for mode in waiting))
        factors.remove((f, root))
        chosen, waiting = chosen * f, sorted(waiting, key=lambda mode: abs(abs(mode) - abs(root)))[f.degree() :]
    return chosen


def by_cascade(pair: Pair, target: Element, design: Callable[[Pair, Element], Design | None]) -> Design | None:
    """``design`` gives the law of a block. None if the plant is not of this kind, or the target does not split so."""
    if pair.n <= _MAX_STATES_AT_ONCE or reach(pair.A) > 0 or not (is_rational(pair) and is_plainly_rational(target)):
        return None
    delays, A = input_delays(pair.B), pair.A.change_ring(QQ)
    soon = inputs_within(pair.B, delays[0])
    if not 0 < soon.ncols() < pair.m or not (gain := pair.B.coefficient_matrix(delays[0]) * soon) or by_subspaces(pair):
        return None
    reached = Chains(A, gain).subspace
    states, inputs = ((V, spaces.complement(V)) for V in (reached, soon))
    W, U = (spaces.inverse(spaces.beside(bases)) for bases in (states, inputs))
    coordinates, mixtures = ((M[:k, :], M[k:, :]) for M, k in ((W, reached.ncols()), (U, soon.ncols())))
    blocks = [Pair(W * pair.A * V, W * pair.B * J, pair.ring) for W, V, J in zip(coordinates, states, inputs)]
    if (last := _nearest_factor(QQ["s"](target), QQ["s"](blocks[1].characteristic))) is None:
        return None
    rows, names, index = [], [], 1
    for block, factor, W, U in zip(blocks, (QQ["s"](target) // last, last), coordinates, mixtures):
        if (found := design(block, pair.ring(factor))) is None:
            return None
        objects: dict[str, object] = {"A": block.A, "B": block.B, "ψ": pair.ring(factor), "Θ_c": W, "U_c": U}
        stages = [("a block of the cascade", "Kalman's decomposition", ("P == [s*I - A, -B]",), objects), *found.stages]
        embed(stages, shift=index)
        names.append(f"[K_{index}*diag(Θ_c_{index}, U_c_{index})]")
        rows.append((found.rows[:, : block.n] * W).augment(found.rows[:, block.n :] * U))
        index += depth(stages) + 1
    note("the blocks together", "the block triangular form of the loop", f"R == [{', '.join(names)}]")
    return as_feedback(spaces.above(rows), pair, "cascade of predictors")
