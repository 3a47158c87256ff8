"""The resultant of two polynomials in s and z. Over QQ it is interpolated, which is far faster than subresultants."""

from __future__ import annotations

import itertools

from flint import fmpq_mpoly, fmpq_poly, fmpz, fmpz_poly

from bezout.rings.formulas.division import trimmed
from bezout.rings.formulas.formula import ZERO, Formula, S, Z
from bezout.rings.formulas.scopes import split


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


def _without_content(row: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """A remainder and its two cofactors, less what their coefficients in z all share."""
    common = 0 * row[0]
    for c in sorted((c for x in row[1:] for c in split(x, 1).values()), key=len):
        if (common := common.gcd(c)).is_one():
            break
    return [x / common for x in row]


def eliminated_combination(p: Formula, q: Formula) -> tuple[Formula, Formula, Formula]:
    """Polynomials r, a and b with a·p + b·q = r ≠ 0 and no z in r, for p and q that are coprime in K(s)[z].

    Euclid's algorithm without fractions. Algebraic numbers are reduced last, since that hides what may cancel.
    """
    p, q = p.beside(q)
    scope, z = p.scope, p.scope.context.gen(1)
    previous, current = [p.num, scope.one, 0 * z], [q.num, 0 * z, scope.one]
    while (degree := current[0].degrees()[1]) > 0:
        lead = current[0] // z**degree
        while (highest := previous[0].degrees()[1]) >= degree:
            top = previous[0] // z**highest
            common = top.gcd(lead)
            scale, factor = lead / common, top / common * z ** (highest - degree)
            previous = [x * scale - y * factor for x, y in zip(previous, current)]
        previous, current = current, _without_content(previous)
        current[0] %= z ** (trimmed(p.polynomial(scope.reduced(current[0])), 1).degree(1) + 1)
    r, a, b = (p.polynomial(scope.reduced(x)) for x in current)
    return r, a, b


def reflected(p: Formula) -> Formula:
    """z^d·p(-s, 1/z). For a real p, it vanishes with p where s is imaginary and |z| = 1."""
    return Formula.sum(c.substitute({0: -S}) * Z ** (p.degree(1) - j) for j, c in p.split(1).items())
