"""Choosing small gains among the feedbacks that place the same poles."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains, coefficient_columns, polynomial_columns
from bezout.algorithms.delay_free.denominators import with_determinant
from bezout.methods.fast.rounded import norm_of_solution
from bezout.modules.construction import matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.rings.constants.field import is_field_of_constants
from bezout.rings.constants.words import log_norm, rounded
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import cost, parameters_of

# Beyond this size the exact correction makes the entries of F too long to be worth a smaller norm.
MAX_TUNED_STATES = 32
# Up to this size every candidate is made exact, so that the length of its entries can count.
MAX_SIMPLE_STATES = 12
# Beyond this size, the candidates for a pair with long entries take longer to rank than one takes to make.
MAX_RANKED_STATES = 64
# Fractions of fewer bits above and below are easy to read, and are given up only for a far smaller norm.
SIMPLE_BITS = 20
ADVANTAGE, ADVANTAGE_OVER_SIMPLE = math.log(2), math.log(20)
# Rounding may cost this much of the proposed norm, and keeps fewer than so many digits.
LOSS, MAX_DIGITS = math.log(1.25), 64


def size(F: Matrix) -> float:
    """About the logarithm of the Frobenius norm. Where the entries are no numbers, the length of their formulas."""
    field = F.base_ring()
    if not is_field_of_constants(field):
        return sum(1 + cost(x) for x in entries(F) if x)
    return sum(map(cost, entries(F))) if parameters_of(field) else log_norm(entries(F))


def height(F: Matrix) -> int:
    """The bits of the longest numerator or denominator in a rational matrix."""
    return max(map(cost, entries(F)), default=0)


def shared_out(chains: Chains, F: Matrix) -> Matrix:
    """The same B·F, spread over redundant inputs."""
    idle = chains.idle
    return F - idle * (spaces.left_inverse(idle) * F) if idle.ncols() and chains.field is QQ else F


def feedback_for(chains: Chains, denominator: Matrix) -> Matrix:
    """Over QQ, solving F·P = U for a few rows is much cheaper than inverting P."""
    if chains.is_long and denominator.base_ring() is QQ["s"]:
        F = chains.ackermann.gain(denominator)
        rows = [chains.inputs.index(j) if j in chains.inputs else -1 for j in range(chains.B.ncols())]
        return shared_out(chains, F.stack(spaces.zeros(F, 1, F.ncols()))[rows, :])
    U = shared_out(chains, chains.inputs_for(denominator))
    if U.base_ring() is QQ and chains.is_controllable:
        return spaces.solution(chains.basis.transpose(), U.transpose()).transpose()
    return U * chains.coordinates


def smallest(feedbacks: Iterable[Matrix]) -> Matrix:
    return min(feedbacks, key=size)


def _corrected(M: Matrix, lengths: Sequence[int], target: Element) -> Matrix | None:
    """M with its first row changed so that the determinant, which is linear in that row, is exactly the target."""
    cofactors, s = M.adjugate()[:, 0], target.parent()("s")
    effects = Matrix(s.parent(), ([cofactors[j, 0] * s**l] for j, k in enumerate(lengths) for l in range(k)), 1)
    error = Matrix(s.parent(), [[target - (M[0, :] * cofactors)[0, 0]]], 1)
    change = spaces.solve(*(coefficient_columns(x, [sum(lengths)]).transpose() for x in (effects, error)))
    return None if change is None else (M[0, :] + polynomial_columns(change.transpose(), lengths)).stack(M[1:, :])


def _roundings(chains: Chains, F: Matrix) -> Iterator[Matrix]:
    """The denominator under F, with its coefficients rounded to more and more digits."""
    exact, digits = chains.B_m * (chains.low - F * chains.basis), 2
    while digits < MAX_DIGITS:
        yield chains.powers + polynomial_columns(exact.apply_map(partial(rounded, digits=digits)), chains.lengths)
        digits += max(1, digits // 2)


def _tuned(chains: Chains, target: Element, denominators: Sequence[Matrix]) -> Matrix:
    """The shortest of these denominators' feedbacks with a nearly least norm, unless moving eigenvectors gains much.

    The floating-point optimum is rounded to as few digits as keep its advantage, and then made exact. Norms are
    compared by their logarithms.
    """
    from bezout.algorithms.delay_free.descent import proposed_feedback

    sketch = chains.sketch
    low, lead = shared_out(sketch, sketch.low), shared_out(sketch, sketch.lead)
    norm_for = norm_of_solution(sketch.basis, lambda: sketch.coordinates)

    def gain_of(denominator: Matrix) -> float:
        return norm_for(low - lead * coefficient_columns(denominator, chains.lengths))

    ranked = sorted(((gain_of(M), M) for M in denominators), key=lambda pair: pair[0])
    least = ranked[0][0]
    near = ranked[:1] if chains.dimension > MAX_SIMPLE_STATES else [x for x in ranked if x[0] <= least + ADVANTAGE]
    plain = min((feedback_for(chains, M) for _, M in near), key=height)
    if chains.dimension <= MAX_TUNED_STATES and (rows := proposed_feedback(chains, target)):
        proposal = matrix(QQ, rows)
        hoped, goal = size(proposal), least - (ADVANTAGE_OVER_SIMPLE if height(plain) <= SIMPLE_BITS else ADVANTAGE)
        for short in _roundings(sketch, proposal) if hoped < goal else ():
            exact = _corrected(short, chains.lengths, target)
            if exact is not None and gain_of(exact) < min(goal, hoped + LOSS):
                return feedback_for(chains, exact)
    return plain


def small_feedback(chains: Chains, target: Element) -> Matrix:
    """A feedback with this characteristic polynomial on the controllable subspace."""
    is_long = chains.is_long and target.parent() is QQ["s"]
    has_its_trace = not is_long or chains.A.trace() == -target.coefficient(chains.dimension - 1)
    if has_its_trace and (chains.A.charpoly() if is_long else (chains.B_m * chains.D).det()) == target:
        return spaces.zeros(chains.B, chains.B.ncols(), chains.B.nrows())
    if is_long and (len(chains.lengths) < 2 or chains.dimension > MAX_RANKED_STATES):
        return feedback_for(chains, next(with_determinant(chains, target, 1)))
    deals = 1 if len(chains.lengths) < 2 else 8 if target.parent() is QQ["s"] else 2
    tried = list(with_determinant(chains.sketch if is_long else chains, target, deals))
    denominators = [M for i, M in enumerate(tried) if M not in tried[:i]]
    if len(chains.lengths) < 2 or target.parent() is not QQ["s"]:
        return smallest(feedback_for(chains, M) for M in denominators)
    return _tuned(chains, target, denominators)
