"""Predictors whose pair has no new constants, even if the inputs have several different delays.

The classical B̂ = Σ exp(-A·h_k)·B_k is transcendental, and a gain that places poles on it divides by a determinant in
those constants. With a rational B̂ the gain is rational, and the law is linear in its constants.
"""

from __future__ import annotations

import itertools

from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.predictor import (
    Prediction,
    at_eigenvalues,
    evaluated,
    in_a_cyclic_vector,
    input_delays,
    prediction,
)
from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.gains import MAX_SIMPLE_STATES
from bezout.methods.pseudo.unexpanded import unexpanded_inverse
from bezout.modules.construction import identity_matrix, matrix
from bezout.rings.constants.words import rounded
from bezout.rings.pseudo.words import interpolants, pade_remainder
from bezout.rings.standard.numbers import QQ


def by_one_delay(pair: Pair) -> Prediction:
    """The classical predictor, X = exp(A·h) and B̂ = B. For a large plant its constants are left unexpanded."""
    (delay,) = input_delays(pair.B)
    if pair.n <= MAX_SIMPLE_STATES or not delay:
        return prediction(pair)
    h = unexpanded_inverse(pair.ring.gens()[1] ** delay, pair.characteristic)
    return Prediction(pair, [(h, pair.A**0)], pair.B.coefficient_matrix(delay).change_ring(pair.ring))


def by_subspaces(pair: Pair) -> Prediction | None:
    """If each delay drives its own invariant subspace, X is exp(A·h_k) on it. None if the subspaces overlap.

    So it is when the entries of a transfer matrix have different poles. Integrators need no X, and may be shared.
    """
    A, ring, delays = pair.A.coefficient_matrix(0), pair.ring, input_delays(pair.B)
    gains, power = [pair.B.coefficient_matrix(k) for k in delays], A**pair.n
    bases = [*(Chains(A, power * B).subspace for B in gains), spaces.kernel(power)]
    basis = spaces.beside(bases)
    if basis.ncols() != pair.n or spaces.dimension(basis) < pair.n:
        return None
    inverse, ends = spaces.inverse(basis), list(itertools.accumulate(V.ncols() for V in bases))
    *coordinates, at_zero = (inverse[end - V.ncols() : end, :] for V, end in zip(bases, ends))
    parts, integrators = [(ring.one(), bases[-1] * at_zero)], bases[-1] * at_zero
    B_hat = (sum(gains[1:], gains[0]) - integrators * sum(gains[1:], gains[0])).change_ring(ring)
    for k, V, W in zip(delays, bases, coordinates):
        if V.ncols():
            parts.append((at_eigenvalues([0], k, ring((W * A * V).charpoly()))[0], V * W))
    if count := at_zero.nrows():
        for shift, B in zip(at_eigenvalues(delays, 0, ring.gens()[0] ** count), gains):
            B_hat += evaluated(shift, A, integrators * B)
    return Prediction(pair, parts, B_hat)


def by_mixing(pair: Pair, digits: int) -> Prediction | None:
    """For a rational pair with an input that reaches every mode. None if there is none.

    X makes that input's column a rational b̂, and the other columns of X·B are rounded. What the rounding leaves is
    t_j(A)·b̂, where t_j is a small distributed delay: the pair's one input is that of the plant plus Σ t_j·u_j.
    """
    ring, chi = pair.ring, pair.characteristic
    for column in range(pair.m):
        found = in_a_cyclic_vector(pair, column)
        polynomials = found and interpolants([ring.one(), *found[1]], found[1][column], chi)
        if not found or not polynomials:
            continue
        (cyclic, betas), (h, *ratios), remainder = found, polynomials, pade_remainder(ring, pair.n)
        exact = spaces.beside(cyclic.B if j == column else evaluated(r, pair.A, cyclic.B) for j, r in enumerate(ratios))
        near = matrix(QQ, [[rounded(x, digits) for x in row] for row in exact.rows()])
        B_hat = spaces.beside(cyclic.B.change_ring(QQ) if j == column else near[:, j] for j in range(pair.m))
        kept = spaces.solution(cyclic.kalman.change_ring(QQ), B_hat).columns()
        left = [beta - ring(QQ["s"](ratio)) * betas[column] for beta, ratio in zip(betas, kept)]
        if (weights := interpolants(left, betas[column] * remainder, chi)) is not None:
            identity = identity_matrix(ring, pair.m)
            T = identity + identity[:, column] * matrix(ring, [weights]) * remainder
            return Prediction(pair, [(h, pair.A**0)], B_hat.change_ring(ring), T)
    return None
