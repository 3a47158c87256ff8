"""Bézout identities among many elements of K(s)[z], with few poles."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from flint import fmpq_mat

from bezout.methods.pseudo.rows import Row, Rows, cleared, exact, is_rational, weight
from bezout.rings.formulas.division import common_factor, trimmed
from bezout.rings.formulas.formula import ONE, ZERO, Formula, S, Z
from bezout.rings.pseudo.gcd import _identity_with_poles

_MAX_PAIRS = 6
_MAX_UNKNOWNS = 900
_FEW_TERMS = 12
_MAX_PRODUCT_OF_DEGREES = 100


def _is_pure_delay(x: Formula) -> bool:
    return len(x.split(1)) == 1


def _chained(values: Sequence[Formula], order: list[int]) -> Row:
    """Take up the values one at a time, preferring the one that leaves the least common factor."""
    g, weights = values[order[0]], [ONE if i == order[0] else ZERO for i in range(len(values))]
    while trimmed(g, 1).degree(1) > 0:
        best = None
        for i in order[1:]:
            shared = common_factor(g, values[i], 1)
            if best is None or shared.degree(1) < best[1].degree(1):
                best = i, shared
            if shared.degree(1) == 0:
                break
        assert best is not None and best[1].degree(1) < g.degree(1), "the values are not coprime"
        i, shared = best
        a, b = _identity_with_poles(exact(g, shared), exact(values[i], shared))
        g, weights = shared, [a * w for w in weights]
        weights[i] += b
    return [exact(w, g) for w in weights]


def _combined(first: Row, second: Row) -> Row:
    """An identity whose denominator is the gcd of the two denominators, if that is any gain."""
    (top, r), (other_top, other_r) = cleared(first), cleared(second)
    one, other = r.to_flint(0), other_r.to_flint(0)
    assert one is not None and other is not None
    parts = one.xgcd(other)
    if parts[0].degree() in (one.degree(), other.degree()):
        return first if parts[0].degree() == one.degree() else second
    g, a, b = (Formula.from_flint(part, 0) for part in parts)
    return [(a * x + b * y) / g for x, y in zip(top, other_top)]


def unit_combination(values: Sequence[Formula], fewest_poles: bool) -> Row:
    """Weights in K(s)[z] under which coprime nonzero values sum to 1.

    Each pair of values gives an identity with poles where the two vanish together in the (s, z) plane. Several of
    them combine to one that has poles only where all the values do, which is most often nowhere.
    """
    order = sorted(range(len(values)), key=lambda i: (not _is_pure_delay(values[i]), weight(values[i])))
    weights = _chained(values, order)
    if not fewest_poles or not is_rational([list(values)]):
        return weights
    pairs = sorted(itertools.combinations(order, 2), key=lambda pair: order.index(pair[1]))
    for i, j in pairs[1:_MAX_PAIRS]:
        if not any(w.divides_by(0) for w in weights):
            break
        x, y = values[i], values[j]
        is_cheap = _is_pure_delay(x) or x.degree(1) * y.degree(1) <= _MAX_PRODUCT_OF_DEGREES
        if is_cheap and common_factor(x, y, 1).degree(1) == 0:
            weights = _combined(weights, _chained(values, [i, j]))
    return weights


def small_left_inverse(A: Rows, terms: int) -> Rows | None:
    """A left inverse over QQ[s, z] by undetermined coefficients, to replace one with about so many terms an entry.

    Its monomials are the products of ever more monomials of A. None once that is no gain, or takes too many unknowns.
    """
    if terms <= _FEW_TERMS or not is_rational(A) or any(x.divides_by(0) for row in A for x in row):
        return None
    entries = [[{tuple(map(int, powers)): c for powers, c in x.lean().num.terms()} for x in row] for row in A]
    steps = {powers for row in entries for x in row for powers in x} | {(0, 0), (1, 0), (0, 1)}
    monomials = [(0, 0)]
    while len(monomials) <= terms and len(monomials) * len(A) <= _MAX_UNKNOWNS:
        if (found := _inverse_on(entries, monomials)) is not None:
            return found
        monomials = sorted({(i + k, j + l) for i, j in monomials for k, l in steps}, key=lambda m: (m[1], m[0]))
    return None


def _inverse_on(A: list[list[dict[tuple[int, ...], object]]], monomials: list[tuple[int, int]]) -> Rows | None:
    unknowns, width = list(itertools.product(monomials, range(len(A)))), len(A[0])
    equations: dict[tuple[int, ...], dict[int, object]] = {(j, 0, 0): {len(unknowns) + j: 1} for j in range(width)}
    for place, ((a, b), i) in enumerate(unknowns):
        for j, x in enumerate(A[i]):
            for (k, l), c in x.items():
                equations.setdefault((j, a + k, b + l), {})[place] = c
    system = fmpq_mat([[row.get(k, 0) for k in range(len(unknowns) + width)] for row in equations.values()])
    reduced, rank = system.rref()
    X, place = [[ZERO] * len(A) for _ in range(width)], 0
    for row in range(rank):
        while not reduced[row, place]:
            place += 1
        if place >= len(unknowns):
            return None
        (a, b), i = unknowns[place]
        for j in range(width):
            X[j][i] += S**a * Z**b * reduced[row, len(unknowns) + j]
    return X
