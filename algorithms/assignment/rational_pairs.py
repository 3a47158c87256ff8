"""Predictors whose pair has no new constants, even if the inputs have several different delays.

The classical B̂ = Σ exp(-A·h_k)·B_k is transcendental, and a gain that places poles on it divides by a determinant in
those constants. With a rational B̂ the gain is rational, and the law is linear in its constants.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import cached_property

from bezout.algorithms.assignment.flat import FlatOutput, luenberger_output
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.mixing import by_mixing
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.predictor import (
    Prediction,
    at_eigenvalues,
    estimated_terms,
    evaluated,
    input_delays,
    is_rational,
    prediction,
)
from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.gains import MAX_SIMPLE_STATES
from bezout.algorithms.delay_free.robust import proposing
from bezout.methods.pseudo.unexpanded import unexpanded_interpolant
from bezout.modules.construction import matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.derivation import note
from bezout.rings.constants.words import is_plainly_rational
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

_MAX_STATES_TO_MIX = 32
# Terms in the determinant that a gain on the classical pair divides by: it is quick up to the first, and bearable up
# to the second.
_FEW_TERMS, _MANY_TERMS = 64, 100


@dataclass(frozen=True)
class _RowByRow(Prediction):
    """X = exp(A·h), with constants for each row of a gain. Its long numbers then stand in their definitions alone.

    Modulo χ, adj(sI - A) has rank one at most. So on the modes at which c·adj·b is not zero, any row k acts as the row
    of ones c does, times (k·adj·b)/(c·adj·b). Here b is the sum of the inputs' columns.
    """

    @cached_property
    def _resolvent(self) -> Matrix:
        return self._undelayed * self._delay

    @cached_property
    def _delay(self) -> Element:
        return self.pair.ring.gens()[1] ** reach(self.pair.B)

    @cached_property
    def _column(self) -> Matrix:
        """adj·b."""
        return self._undelayed * matrix(QQ, [[1]] * self.pair.m)

    @cached_property
    def _split(self) -> tuple[Element, Element, Element]:
        """c·adj·b, and the factors of the minimal polynomial of A for those modes and for the others."""
        ring, minimal = self.pair.ring, self.pair.A.change_ring(QQ).minpoly("s")
        below = sum(entries(self._column), ring.zero())
        unseen = (QQ["s"](below).gcd(minimal) ** self.pair.n).gcd(minimal)
        return below, ring(minimal // unseen), ring(unseen)

    def _terms(self, row: Matrix) -> list[tuple[Matrix, Element]]:
        if row.base_ring() is QQ:
            below, seen, unseen = self._split
            own = unexpanded_interpolant((row * self._column)[0, 0], below * unseen * self._delay, seen)
            shared = unexpanded_interpolant(self.pair.ring.one(), seen * self._delay, unseen)
            if own is not None and shared is not None:
                return [(matrix(QQ, [[1] * self.pair.n]), own * unseen), (row, shared * seen)]
        return super()._terms(row)


def by_one_delay(pair: Pair) -> Prediction:
    """The classical predictor, X = exp(A·h) and B̂ = B. For a large plant its constants are left unexpanded."""
    (delay,) = input_delays(pair.B)
    if pair.n <= MAX_SIMPLE_STATES or not delay:
        return prediction(pair)
    h = unexpanded_interpolant(pair.ring.one(), pair.ring.gens()[1] ** delay, pair.characteristic)
    assert h is not None
    kind = _RowByRow if is_rational(pair) else Prediction
    return kind(pair, [(h, pair.A**0)], pair.B.coefficient_matrix(delay).change_ring(pair.ring))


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


def rational_prediction(pair: Pair, may_mix: bool = True) -> Prediction | None:
    """The simplest of these that applies, for a pair without parameters."""
    if not is_rational(pair):
        return None
    found = by_one_delay(pair) if len(input_delays(pair.B)) == 1 else by_subspaces(pair)
    if found is not None and all(map(is_plainly_rational, entries(found.B_hat))):
        return found
    if may_mix and pair.n <= _MAX_STATES_TO_MIX:
        with proposing():
            return by_mixing(pair)
    return None


def quick_prediction(pair: Pair, may_mix: bool) -> Prediction | None:
    """One on which a gain is quick to find. A mixing is longer than a small determinant in classical constants."""
    terms = estimated_terms(pair)
    found = rational_prediction(pair, may_mix and (terms > _FEW_TERMS or pair.m == 1 and terms > 1))
    return found or (prediction(pair) if terms <= (_MANY_TERMS if may_mix else _FEW_TERMS) else None)


def predicted_output(pair: Pair, may_mix: bool) -> FlatOutput | None:
    """A flat output that uses every input."""
    predicted = quick_prediction(pair, may_mix)
    flat = predicted and luenberger_output(predicted.undelayed_pair())
    if not predicted or not flat:
        return None
    T = flat.T[sorted(range(pair.m), key=flat.degrees.__getitem__), :]
    predicted.note()
    note("flat output without delays", "Brunovský's form", "unimodular([[P_1], [T_1]])", T_1=T)
    return FlatOutput(predicted.pulled_back(T), sorted(flat.degrees), formula="T_1*Z")
