"""A predictor with a rational pair, for modes that feel several different delays.

On the modes of one factor of det(sI - A), some leading inputs reach all that the others do: B(z) = G·β(s, z), where the
columns G are rational and A takes the place of s. X undoes the square part β₀ of the leading inputs, and turns each
other column into G·ρ, with ρ = β₀⁻¹·β. That is rounded to G·γ. What the rounding leaves is made up for exactly by a
slight distributed delay τ ≡ ρ - γ, which mixes that input into the leading ones. So T = I + τ is triangular.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import partial, reduce
from operator import add
from typing import NamedTuple

from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.predictor import Prediction, evaluated, input_delays, prediction
from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import block_slices, polynomial_columns
from bezout.methods.pseudo.unexpanded import unexpanded_interpolant
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.krylov import krylov
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.rings.constants.words import is_plainly_rational, polynomial_remainder, rounded, squarefree_factors
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import rounded_terms
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import interpolants, pade_remainder
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import known_quotient

# B̂ is rounded to as many digits as keep the mixing slight. It then leaves the sensitivity as it is.
_FEWEST_DIGITS, _MOST_DIGITS, _SLIGHT = 6, 80, 0.01


class _Component(NamedTuple):
    """The modes of one factor, as a pair in the coordinates W·x of the invariant subspace V."""

    pair: Pair
    V: Matrix
    W: Matrix


class _Share(NamedTuple):
    """What a component adds to X and to B̂. Modulo ``modulus``, τ must be ``left``/``below``."""

    parts: list[tuple[Element, Matrix]]
    B_hat: Matrix
    modulus: Element
    left: Matrix
    below: Element


def _components(pair: Pair) -> list[_Component]:
    A, polynomials = pair.A.change_ring(QQ), pair.A.base_ring()
    factors = squarefree_factors(QQ["s"](pair.characteristic))
    bases = [spaces.kernel((f**k)(A)) for f, k in factors] if len(factors) > 1 else [A**0]
    inverse = spaces.inverse(spaces.beside(bases))
    coordinates = (inverse[place, :] for place in block_slices([V.ncols() for V in bases]))
    return [
        _Component(Pair((W * A * V).change_ring(polynomials), W * pair.B, pair.ring), V, W)
        for V, W in zip(bases, coordinates)
    ]


def _leading_chains(A: Matrix, B: Matrix, order: Sequence[int]) -> dict[int, Matrix]:
    """For each input that reaches further than those before it, its independent vectors b, Ab, …"""
    chains: dict[int, Matrix] = {}
    for j in order:
        reached = spaces.beside([B[:, :0], *chains.values()])
        if reached.ncols() < A.nrows() and not spaces.contains(reached, B[:, j]):
            vectors = krylov(A, B[:, j], A.nrows())
            chains[j] = vectors[:, : vectors.rank()]
    return chains


def _classical_share(component: _Component) -> _Share | None:
    """It is rational for integrators, and under one delay."""
    pair, V, W = component
    predicted, one = prediction(pair), pair.ring.one()
    if not all(map(is_plainly_rational, entries(predicted.B_hat))):
        return None
    parts = [(h, V * projector.change_ring(QQ) * W) for h, projector in predicted.parts]
    left = zero_matrix(pair.ring, pair.m)
    return _Share(
        parts, V * predicted.B_hat.change_ring(QQ), pair.ring(pair.A.minpoly("s")) if pair.B else one, left, one
    )


def _share(component: _Component, order: Sequence[int], digits: int, value: int) -> _Share | None:
    """With G taken from B at this value of z. None unless the chains of G are independent, and equally long."""
    pair, V, W = component
    ring, A, sample = pair.ring, pair.A.change_ring(QQ), pair.B(value).change_ring(QQ)
    if not (chains := _leading_chains(A, sample, order)):
        return None
    leading, basis, lengths = list(chains), spaces.beside(chains.values()), [G.ncols() for G in chains.values()]
    if len(chains) > 1 and not (len(set(lengths)) == 1 and basis.ncols() == pair.n == basis.rank()):
        return None
    beta, z = zero_matrix(ring, len(leading), pair.m), ring.gens()[1]
    for k in input_delays(pair.B):
        if (weights := spaces.solve(basis, pair.B.coefficient_matrix(k))) is None:
            return None
        beta += polynomial_columns(weights.transpose(), lengths).transpose().change_ring(ring) * z**k
    modulus, unit = ring(A.minpoly("s")), identity_matrix(QQ, pair.m)
    if len(chains) == 1 and basis.ncols() < pair.n:
        modulus = ring(spaces.solution(basis, A * basis).charpoly())
    reduced = partial(polynomial_remainder, f=modulus)
    adjugate, below = beta[:, leading].adjugate(), reduced(beta[:, leading].det())
    above = (adjugate * beta).apply_map(reduced)
    if not (found := interpolants(entries(adjugate, above), below, modulus)):
        return None
    duals = [spaces.inverse(basis)[place, :] for place in block_slices(lengths)] if len(chains) > 1 else []
    maps = [G * dual for G in chains.values() for dual in duals] or [A**0]
    parts, ratios = [(h, V * M * W) for h, M in zip(found, maps) if h], found[len(maps) :]
    columns = []
    for j in range(pair.m):
        terms = [(h, G) for h, G in zip(ratios[j :: pair.m], chains.values()) if h]
        exact = sum((evaluated(h, A, G[:, 0]) for h, G in terms), zero_matrix(ring, pair.n, 1))
        if not all(map(is_plainly_rational, entries(exact))):
            span = spaces.span(spaces.beside(G for _, G in terms))
            pivots = [next(i for i, x in enumerate(column) if x) for column in span.columns()]
            exact = span * exact[pivots, :].apply_map(partial(rounded, digits=digits), QQ)
        columns.append(exact.change_ring(QQ))
    B_hat = spaces.beside(columns)
    gamma = polynomial_columns(spaces.solution(basis, B_hat).transpose(), lengths).transpose()
    left = unit[:, leading] * (above - gamma.change_ring(ring) * below).apply_map(reduced)
    return (
        None
        if any(left[i, j] for k, i in enumerate(order) for j in order[:k])
        else _Share(parts, V * B_hat, modulus, left, below)
    )


class _Trial(NamedTuple):
    """τ is ``weights`` times the Padé remainder, and has about this ``size`` along the imaginary axis."""

    size: float
    order: Sequence[int]
    shares: list[_Share]
    weights: Matrix
    remainder: Element


def _size(weights: Matrix, k: int, span: float) -> float:
    """The remainder of degree -k is level up to a corner, and then falls as 2/ω^k, faster than the weights rise."""
    level = k * math.log(span) + math.lgamma(k) - math.lgamma(2 * k)
    corner = (math.log(2) - level) / k
    terms = (rounded_terms(w).items() for w in entries(weights))
    return max(sum(abs(c) * math.exp(level + corner * power) for (power, _), c in entry) for entry in terms)


def _trial(pair: Pair, components: Sequence[_Component], order: Sequence[int], digits: int) -> _Trial | None:
    """The remainder is as long as the plant's memory. A shorter one would need far larger weights."""
    ring, shares = pair.ring, []
    for component in components:
        if len(input_delays(component.pair.B)) == 1 or not component.pair.characteristic.coefficient(0):
            share = _classical_share(component)
        else:
            share = next(filter(None, (_share(component, order, digits, value) for value in (1, 2, -1))), None)
        if share is None:
            return None
        shares.append(share)
    whole, span = math.prod((share.modulus for share in shares), start=ring.one()), ring.delay() * reach(pair.B)
    remainder = ring(pade_remainder(PseudopolynomialRing(span), whole.degree()))
    rows = [[ring.zero()] * pair.m for _ in range(pair.m)]
    for share in shares:
        others = known_quotient(whole, share.modulus)
        for i, j in itertools.combinations(order, 2):
            if left := share.left[i, j]:
                if (w := unexpanded_interpolant(left, share.below * others * remainder, share.modulus)) is None:
                    return None
                rows[i][j] += w * others
    weights = Matrix(ring, rows, pair.m)
    return _Trial(_size(weights, whole.degree(), float(span)), order, shares, weights, remainder)


def _orders(pair: Pair) -> Iterator[list[int]]:
    """The latest inputs lead first: for a stable plant, their predictions have decayed the most."""
    inputs = sorted(range(pair.m), key=lambda j: -reach(pair.B[:, j]))
    return ([first, *(j for j in inputs if j != first)] for first in inputs)


def by_mixing(pair: Pair) -> Prediction | None:
    """For a rational pair. None if a repeated mode has chains of different lengths, or no input leads."""
    components, digits, tried = _components(pair), _FEWEST_DIGITS, list[_Trial]()
    for order in _orders(pair):
        if not any(trial.size < _SLIGHT for trial in tried) and (trial := _trial(pair, components, order, digits)):
            tried.append(trial)
    best = min(tried, key=lambda trial: trial.size, default=None)
    while best and best.size >= _SLIGHT:
        digits += math.ceil(math.log10(best.size / _SLIGHT) + 0.5)
        best = _trial(pair, components, best.order, digits) if digits <= _MOST_DIGITS else None
    if best is None:
        return None
    parts, B_hat = [part for share in best.shares for part in share.parts], reduce(add, (x.B_hat for x in best.shares))
    T = identity_matrix(pair.ring, pair.m) + best.weights * best.remainder
    return Prediction(pair, parts, B_hat.change_ring(pair.ring), T if best.weights else None)
