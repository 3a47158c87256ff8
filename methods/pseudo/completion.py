"""The row that completes a matrix over ℰ to a unimodular one, with the least degree in z."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from bezout.methods.pseudo.repair import principal_parts, repaired
from bezout.modules.abilities import gcd_of
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.constants.field import smallest_field
from bezout.rings.element import Element
from bezout.rings.formulas.division import common_denominator, coprime_factors
from bezout.rings.formulas.formula import ZERO, Z
from bezout.rings.formulas.valued import formula_of, from_formula


def least_identity(minors: Sequence[Element]) -> list[Element]:
    """t over K(s)[z], of least degree in z, with t·minors = 1. It is raised until Sylvester's system is solvable."""
    w = [x._raw for x in minors]
    scale = common_denominator(w)
    parts = [(x * scale).split(1) for x in w]
    ring = smallest_field(c for part in parts for c in part.values())["s"]
    coefficients = [{k: ring.element(from_formula(ring, c)) for k, c in part.items()} for part in parts]
    top = max(k for part in parts for k in part)
    for degree in itertools.count():
        unknowns = list(itertools.product(range(degree + 1), range(len(w))))
        rows = [[coefficients[j].get(power - k, ring.zero()) for k, j in unknowns] for power in range(top + degree + 1)]
        sylvester = Matrix(ring, rows, len(unknowns))
        solved = solve_scaled(sylvester, sylvester._identity(len(rows))[:, :1])
        if solved is not None:
            break
    assert solved is not None
    values = [formula_of(x) or ZERO for x in (*solved[0].columns()[0], solved[1])]
    t = [ZERO] * len(w)
    for (k, j), value in zip(unknowns, values):
        t[j] += value * scale / values[-1] * Z**k
    return list(map(minors[0]._ring.element, t))


def completing_row(P: Matrix) -> Matrix | None:
    """The one row over ℰ that completes P to determinant 1; None unless P is left prime."""
    ring, size = P.base_ring(), P.nrows()
    with unheard():
        w = [minor * (-1) ** (size + j) for j, minor in enumerate(reversed(P.minors(size)))]  # det [P; t] = t·w
    if not gcd_of(ring, sorted(w, key=lambda x: x._raw.degree(1))).is_one():
        return None
    t = least_identity(w)
    row = Matrix(ring, [t], len(t))
    poles = coprime_factors(common_denominator([x._raw for x in t]))
    return repaired(row, (principal_parts(row, P, ring.element(f), order) for f, order in poles), P)
