"""The resultant of two polynomials in s and z. Over QQ it is interpolated, which is far faster than subresultants."""

from __future__ import annotations

import itertools

from flint import fmpq_poly, fmpz, fmpz_poly

from bezout.rings.formulas.formula import ZERO, Formula, S, Z


def _integer_rows(x: Formula, variable: int) -> list[fmpz_poly]:
    """The coefficients in one variable of a multiple of x, as polynomials in the other."""
    terms = x.split(variable)
    rows = [terms.get(j, ZERO).to_flint(1 - variable) or fmpq_poly(0) for j in range(max(terms) + 1)]
    scale = fmpz(1)
    for row in rows:
        scale = scale.lcm(row.denom())
    return [(row * scale).numer() for row in rows]


def _interpolated(nodes: list[int], values: list[fmpz]) -> fmpz_poly:
    """Newton's divided differences, which are integers since the polynomial's coefficients are."""
    leading = []
    for gap in range(1, len(nodes) + 1):
        leading.append(values[0])
        values = [(b - a) // (nodes[k + gap] - nodes[k]) for k, (a, b) in enumerate(itertools.pairwise(values))]
    total = fmpz_poly(0)
    for node, c in zip(reversed(nodes), reversed(leading)):
        total = total * fmpz_poly([-node, 1]) + c
    return total


def eliminated(a: Formula, b: Formula, variable: int) -> Formula:
    """A nonzero multiple of the resultant in one variable, with the other written as s."""
    if a.symbols() or b.symbols():
        found = a.resultant(b, variable)
        return found if variable else found.substitute({1: S})
    degree = a.degree(0) * b.degree(1) + a.degree(1) * b.degree(0)
    first, second = _integer_rows(a, variable), _integer_rows(b, variable)
    integers = (k // 2 * (-1) ** k for k in itertools.count(1))
    nodes = list(itertools.islice((k for k in integers if first[-1](k) and second[-1](k)), degree + 1))
    values = [fmpz_poly([c(k) for c in first]).resultant(fmpz_poly([c(k) for c in second])) for k in nodes]
    return Formula.from_flint(fmpq_poly(_interpolated(nodes, values)), 0)


def reflected(p: Formula) -> Formula:
    """z^d·p(-s, 1/z). For a real p, it vanishes with p where s is imaginary and |z| = 1."""
    return Formula.sum(c.substitute({0: -S}) * Z ** (p.degree(1) - j) for j, c in p.split(1).items())
