"""A flat output with any relative degrees, for any spectrally controllable plant (Loiseau, Theorem 7).

ψ_i·y_i = 0 is a feedback law when y_i = T_i·(x, u) has degree -deg ψ_i and leads with an input. So all rows of T but
the last are chosen freely in that shape, from Padé remainders, which are rational and reach back one delay. The last
row completes [P; T] to a unimodular matrix: one Bézout identity, whose constants are the only ones in the law.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from bezout.algorithms.assignment.one_input import OneInput
from bezout.algorithms.assignment.pair import Pair, joined_rows
from bezout.algorithms.assignment.repair import principal_parts, repaired
from bezout.modules.construction import matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.constants.field import smallest_field
from bezout.rings.element import Element
from bezout.rings.formulas.division import common_denominator, coprime_factors
from bezout.rings.formulas.formula import ZERO, Formula, Z
from bezout.rings.formulas.valued import from_formula, to_formula
from bezout.rings.pseudo.expansion import pade_remainder


def _signed_minors(P: Matrix) -> list[Element]:
    """w with det [P; t] = t·w."""
    size = P.nrows()
    return [P[:, [k for k in range(size + 1) if k != j]].det() * (-1) ** (size + j) for j in range(size + 1)]


def _are_coprime(elements: Sequence[Element]) -> bool:
    common = elements[0].parent().zero()
    for x in sorted(elements, key=lambda x: x._raw.degree(1)):
        common = common.gcd(x)
        if common.is_one():
            return True
    return False


def _identity_with_poles(w: Sequence[Formula]) -> list[Formula]:
    """t over K(s)[z], of least degree in z, with t·w = 1. The degree is raised until Sylvester's system is solvable."""
    scale = common_denominator(w)
    parts = [(x * scale).split(1) for x in w]
    ring = smallest_field(c for part in parts for c in part.values())["s"]
    coefficients = [{k: ring.element(from_formula(ring, c)) for k, c in part.items()} for part in parts]
    top = max(k for part in parts for k in part)
    for degree in itertools.count():
        unknowns = list(itertools.product(range(degree + 1), range(len(w))))
        rows = [[coefficients[j].get(power - k, ring.zero()) for k, j in unknowns] for power in range(top + degree + 1)]
        sylvester = Matrix(ring, rows, len(unknowns))
        solved: Any = solve_scaled(sylvester, sylvester._identity(len(rows))[:, :1])
        if solved is not None:
            break
    values: list[Any] = [to_formula(ring, x._raw) for x in (*solved[0].columns()[0], solved[1])]
    t = [ZERO] * len(w)
    for (k, j), value in zip(unknowns, values):
        t[j] += value * scale / values[-1] * Z**k
    return t


def _last_row(P: Matrix) -> Matrix | None:
    """A row over ℰ that completes P to determinant 1; None unless P is left prime."""
    ring = P.base_ring()
    with unheard():
        w = _signed_minors(P)
    if not _are_coprime(w):
        return None
    t = _identity_with_poles([x._raw for x in w])
    row, parts = Matrix(ring, [map(ring.element, t)], len(t)), []
    for f, order in coprime_factors(common_denominator(t)):
        Y = principal_parts(row, P, f, order)
        if Y is None:
            return None
        parts.append(Y)
    return repaired(row, parts, P)


def _free_rows(pair: Pair, degrees: Sequence[int], V: Matrix, F: Matrix, rng: Random, dense: bool) -> Matrix:
    """Row i has degree -degrees[i], and leads with the input V_i·u."""
    ring, n, m = pair.ring, pair.n, pair.m
    rows = (-F).augment(V[:-1, :]).change_ring(ring)
    built = rows[:0, :]
    for i, degree in enumerate(degrees):
        if degree > 0:
            on_state = ring.element(pade_remainder(degree, ring._delay))
            on_input = ring.term(1, -degree - 1) if dense else ring.zero()
            lower = [[rng.choice((-2, -1, 1, 2)) * (on_state if j < n else on_input) for j in range(n + m)]]
            built = built.stack(rows[i, :] * ring.term(1, -degree) + matrix(ring, lower))
        else:
            built = built.stack(rows[i, :n].augment(rows[i, n:] * (ring.gens()[0] + i + 1) ** -degree))
    return built


def flat_outputs(pair: Pair, degrees: Sequence[int]) -> Iterator[Matrix | None]:
    """For each choice of the free rows, T whose rows have the negatives of these degrees, or None if it fails."""
    rng = Random(0)
    for trial, (V, F) in enumerate(pair.input_choices()):
        if not any(degrees[:-1]):
            single = pair.with_one_input(V, F)
            last = OneInput(single).row(pair.ring.one()) if single.is_controllable_over_field else None
            yield None if last is None else joined_rows(V, F, last)
        else:
            free = _free_rows(pair, degrees[:-1], V, F, rng, dense=trial >= pair.m)
            last = _last_row(pair.pencil.stack(free))
            yield None if last is None else free.stack(last)
