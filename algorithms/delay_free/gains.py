"""Choosing small gains among the feedbacks that place the same poles."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import arb

from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains, coefficient_columns, polynomial_columns
from bezout.algorithms.delay_free.denominators import with_determinant
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.formulas.valued import number_of
from bezout.rings.standard.numbers import QQ

# Beyond this size the exact correction makes the entries of F too long to be worth a smaller norm.
MAX_TUNED_STATES = 32
# Up to this size every candidate is made exact, so that the length of its entries can count.
MAX_SIMPLE_STATES = 12
# Fractions of fewer bits above and below are easy to read, and are given up only for a far smaller norm.
SIMPLE_BITS = 20
ADVANTAGE, ADVANTAGE_OVER_SIMPLE = 2, 20


def size(F: Matrix) -> Any:
    """About the square of the Frobenius norm; with parameters, the length of the formulas."""
    ring, entries = F.base_ring(), [x for row in F.rows() for x in row]
    if ring._parameters():
        return sum(ring._weight(x._raw) for x in entries)
    return sum((abs(arb(x._raw) if ring is QQ else number_of(x).ball()).mid() ** 2 for x in entries), arb(0)).mid()


def height(F: Matrix) -> int:
    """The bits of the longest numerator or denominator in a rational matrix."""
    return max((int(x._raw.height_bits()) for row in F.rows() for x in row), default=0)


def shared_out(chains: Chains, F: Matrix) -> Matrix:
    """The same B·F, spread over redundant inputs."""
    idle = chains.idle
    return F - idle * (spaces.left_inverse(idle) * F) if idle.ncols() and chains.field is QQ else F


def feedback_for(chains: Chains, denominator: Matrix) -> Matrix:
    """Over QQ, solving F·P = U for a few rows is much cheaper than inverting P."""
    U = shared_out(chains, chains.inputs_for(denominator))
    if U.base_ring() is QQ and chains.is_controllable:
        return spaces.solution(chains.basis.transpose(), U.transpose()).transpose()
    return U * chains.coordinates


def smallest(feedbacks: Iterable[Matrix]) -> Matrix:
    return min(feedbacks, key=size)


def _corrected(M: Matrix, lengths: Sequence[int], target: Element) -> Matrix | None:
    """M with its first row changed so that the determinant, which is linear in that row, is exactly the target."""
    cofactors, s = M.adjugate()[:, 0], target.parent()("s")
    effects = M._like(([cofactors[j, 0] * s**l] for j, k in enumerate(lengths) for l in range(k)), 1)
    error = M._like([[target - (M[0, :] * cofactors)[0, 0]]], 1)
    change = spaces.solve(*(coefficient_columns(x, [sum(lengths)]).transpose() for x in (effects, error)))
    return None if change is None else (M[0, :] + polynomial_columns(change.transpose(), lengths)).stack(M[1:, :])


def _tuned(chains: Chains, target: Element, denominators: Sequence[Matrix]) -> Matrix:
    """The shortest of these denominators' feedbacks with a nearly least norm, unless moving eigenvectors gains much.

    The floating-point optimum is rounded to as few digits as keep its advantage, and then made exact.
    """
    from bezout.algorithms.delay_free.descent import Descent, precision

    with precision(chains):
        search = Descent(chains, shared_out(chains, chains.low), shared_out(chains, chains.lead))
        ranked = sorted(((search.gain_of(M), M) for M in denominators), key=lambda pair: pair[0])
        least = ranked[0][0]
        near = ranked[:1] if chains.dimension > MAX_SIMPLE_STATES else [x for x in ranked if x[0] <= least * ADVANTAGE]
        plain = min((feedback_for(chains, M) for _, M in near), key=height)
        if chains.dimension <= MAX_TUNED_STATES:
            goal = least / (ADVANTAGE_OVER_SIMPLE if height(plain) <= SIMPLE_BITS else ADVANTAGE)
            for rounded, hoped in search.run(target, goal):
                exact = _corrected(rounded, chains.lengths, target)
                if exact is not None and search.gain_of(exact) < min(goal, hoped * 1.25):
                    return feedback_for(chains, exact)
    return plain


def small_feedback(chains: Chains, target: Element) -> Matrix:
    """A feedback with this characteristic polynomial on the controllable subspace."""
    if (chains.B_m * chains.D).det() == target:
        return spaces.zeros(chains.B, chains.B.ncols(), chains.B.nrows())
    deals = 1 if len(chains.lengths) < 2 else 8 if target.parent() is QQ["s"] else 2
    denominators = list(dict.fromkeys(with_determinant(chains, target, deals)))
    if len(chains.lengths) < 2 or target.parent() is not QQ["s"]:
        return smallest(feedback_for(chains, M) for M in denominators)
    return _tuned(chains, target, denominators)
