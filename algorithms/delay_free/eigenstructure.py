"""The feedbacks that give a pair the same poles, by their invariant subspaces. All of this is exact, over QQ.

Let the block J have the characteristic polynomial f. The solutions of A·V + B·U = V·J are V = Σ N_l·G·J^l and
U = Σ D_l·G·J^l for any G, where (sI - A)·N = B·D. With one block for each elementary divisor, F = U·V⁻¹ gives the
loop those divisors whenever V is nonsingular. So G is free to optimize, and to round.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains, block_slices, polynomial_columns
from bezout.algorithms.delay_free.denominators import centre
from bezout.algorithms.delay_free.gains import feedback_for
from bezout.modules.construction import identity_matrix, matrix
from bezout.modules.matrix import Matrix
from bezout.rings.constants.words import log_norm, rounded, rounded_roots, squarefree_factors
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

# Beyond this multiplicity a single Jordan chain is too ill-conditioned to try, if there is another choice.
_LONGEST_CHAIN = 8


def elementary_divisors(factors: Sequence[Element]) -> list[Element]:
    return [f**k for factor in factors for f, k in squarefree_factors(factor)]


def structures(target: Element, lengths: Sequence[int]) -> list[list[Element]]:
    """Elementary divisors for a spectrum: as many as Rosenbrock's condition allows, and as few as there can be."""
    pieces = squarefree_factors(target)

    def spread(count: int) -> list[list[Element]]:
        return [[f ** ((k - i - 1) // count + 1) for f, k in pieces if k > i] for i in range(count)]

    def is_assignable(factors: list[list[Element]]) -> bool:
        degrees = itertools.accumulate(sum(f.degree() for f in factor) for factor in factors)
        return all(have >= need for have, need in zip(degrees, itertools.accumulate(lengths)))

    most = next(filter(is_assignable, map(spread, range(len(lengths), 0, -1))))
    divisors, (cyclic,) = [f for factor in most for f in factor], spread(1)
    return [divisors] + [cyclic] * (len(cyclic) < len(divisors) and max(k for _, k in pieces) <= _LONGEST_CHAIN)


def block(f: Element) -> Matrix:
    """A well-scaled matrix with the minimal polynomial f: its companion in (s - mean root)/(largest root)."""
    k, middle = f.degree(), centre(f)
    radius = rounded(QQ(max(abs(root) for root, _ in rounded_roots(f)) or 1), 1)
    g = f(QQ["s"].gen() * radius + middle).normalized()
    companion = matrix(QQ, [[*(int(i == j + 1) for j in range(k - 1)), -g.coefficient(i)] for i in range(k)])
    return companion * radius + identity_matrix(QQ, k) * middle


def _shortest_within(x: Element, bound: float) -> Element:
    """A short decimal whose distance from x has at most this logarithm."""
    fewest = max(1, math.floor((log_norm([x]) - bound) / math.log(10)) - 1) if x else 1
    return next(y for digits in itertools.count(fewest) if log_norm([(y := rounded(x, digits)) - x]) <= bound)


class Subspace:
    """The G of one block whose V is nearest to ``aim``, when each state counts with its weight."""

    def __init__(self, chains: Chains, J: Matrix, aim: Matrix, weights: Sequence[Element]) -> None:
        self.lengths, k = chains.lengths, J.nrows()
        self.powers = list(itertools.accumulate([J] * self.lengths[0], Matrix.__mul__, initial=identity_matrix(QQ, k)))
        units = [spaces.above(power[i, :] for power in self.powers) for i in range(k)]
        images = []
        for chain, length in zip(block_slices(self.lengths), self.lengths):
            beside = chains.basis[:, chain] * spaces.beside(units)[:length, :]
            images += [beside[:, place] for place in block_slices([k] * k)]
        rows = ([x * w for row, w in zip(V.rows(), weights) for x in row] for V in (*images, aim))
        both = Matrix(QQ, rows, aim.nrows() * k)
        products = both * both.transpose()
        self.nearest = spaces.solution(products[:-1, :-1], products[:-1, -1:]).columns()[0]
        *effects, size = map(log_norm, both.rows())
        self.leeways = [size - effect - math.log(len(effects)) / 2 for effect in effects]

    def coordinates(self, tolerance: float) -> Matrix:
        """V in Luenberger's basis, above the rows G_j·J^(k_j), for a short G that moves V by about this share."""
        bounds, k = (leeway + math.log(tolerance) for leeway in self.leeways), self.powers[0].nrows()
        flat = matrix(QQ, [list(map(_shortest_within, self.nearest, bounds))])
        G = [flat[:, j * k : (j + 1) * k] for j in range(len(self.lengths))]
        lower = [row * power for row, length in zip(G, self.lengths) for power in self.powers[:length]]
        return spaces.above([*lower, *(row * self.powers[length] for row, length in zip(G, self.lengths))])


def feedback_near(chains: Chains, subspaces: Sequence[Subspace], tolerance: float) -> Matrix | None:
    """The feedback whose invariant subspaces are these, rounded. None if they are then dependent."""
    columns, n = spaces.beside(subspace.coordinates(tolerance) for subspace in subspaces), chains.dimension
    V, top = columns[:n, :], columns[n:, :]
    if V.rank() < n:
        return None
    low = spaces.solution(V.transpose(), -top.transpose()).transpose()
    return feedback_for(chains, chains.powers + polynomial_columns(low, chains.lengths))
