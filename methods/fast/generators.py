"""Generators of QQ[s]^n/P that split it into cyclic modules, found modulo a prime.

A vector of the largest order generates a direct summand, and the search goes on in the quotient by it. A random vector
shows what that order is. The one chosen is a sum of as few unit vectors as reach it, which keeps multipliers small.
"""

from __future__ import annotations

import itertools
from random import Random

from flint import fmpz_mat, nmod_mat

from bezout.methods.fast.linear import PRIME

_FACTORS = (1, -1, 2, -2, 3, -3, 5, -7, 11, -13)


def _krylov(vector: nmod_mat, action: nmod_mat, length: int) -> nmod_mat:
    powers = itertools.accumulate(itertools.repeat(action, length - 1), nmod_mat.__mul__, initial=vector)
    return nmod_mat(length, action.nrows(), [x for power in powers for x in power.entries()], PRIME)


def _of_order(order: int, orbits: dict[int, nmod_mat], projection: nmod_mat) -> dict[int, int] | None:
    """The coefficients of a combination of generators that has this order. The first coefficient is 1."""
    seen = {}
    for j in reversed(orbits):
        seen[j] = orbits[j] * projection
        if seen[j].rank() == order:
            return {j: 1}
    first, *others = sorted(seen, key=lambda j: -seen[j].rank())
    combination, total = {first: 1}, seen[first]
    for factor, j in itertools.product(_FACTORS, others):
        if (larger := total + seen[j] * factor).rank() > total.rank():
            combination[j], total = combination.get(j, 0) + factor, larger
            if total.rank() == order:
                return combination
    return None


def splitting_change(generators: nmod_mat, action: nmod_mat) -> fmpz_mat | None:
    """A unimodular integer matrix whose rows combine the generators, the one of largest order last, or None."""
    size, dimension, rng = generators.nrows(), action.nrows(), Random(0)
    weights = nmod_mat(1, size, [rng.randrange(PRIME) for _ in range(size)], PRIME)
    length = _krylov(weights * generators, action, dimension).rank()
    orbits = {j: _krylov(nmod_mat([row], PRIME), action, length) for j, row in enumerate(generators.tolist())}
    projection = nmod_mat(dimension, dimension, PRIME)  # onto the quotient by the cyclic modules so far
    for i in range(dimension):
        projection[i, i] = 1
    chosen: list[dict[int, int]] = []
    zero = nmod_mat(length, dimension, PRIME)
    while order := (sum((orbit * rng.randrange(PRIME) for orbit in orbits.values()), zero) * projection).rank():
        if (combination := _of_order(order, orbits, projection)) is None:
            return None
        projection *= (sum((orbits[j] * c for j, c in combination.items()), zero) * projection).nullspace()[0]
        chosen.append(combination)
        del orbits[next(iter(combination))]
    rows = [{j: 1} for j in orbits] + chosen[::-1]
    return fmpz_mat([[row.get(j, 0) for j in range(size)] for row in rows])
