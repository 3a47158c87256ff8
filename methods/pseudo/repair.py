"""Removing the poles of a row over K(s)[z] by adding multiples of the rows of a matrix over ℰ."""

from __future__ import annotations

from collections.abc import Iterable

from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.rings.constants.field import smallest_field
from bezout.rings.element import Element
from bezout.rings.formulas.division import divide
from bezout.rings.formulas.formula import ONE, ZERO, Formula, S
from bezout.rings.formulas.interpolation import expanded, interpolate
from bezout.rings.formulas.valued import from_formula
from bezout.rings.pseudo.gcd import regular
from bezout.rings.pseudo.words import ring_of
from bezout.rings.pseudo.zeros import has_no_common_zero
from bezout.rings.ring import Ring

# Each shared symbol multiplies the denominators at all the other roots, so few are affordable here.
_MAX_SHARED_SYMBOLS = 16


def principal_parts(row: Matrix, P: Matrix, f: Element, order: int) -> Matrix | None:
    """Y with denominator f^order such that row + Y·P has no pole at the roots of f; None if there is none.

    ``row`` is written over ℰ, though it may have poles there up to this order.
    """
    found = None if f._raw == S else _by_a_minor(row, P, f._raw, order)
    return _by_linear_equations(row, P, f._raw, order) if found is None else found


def repaired(row: Matrix, parts: Iterable[Matrix | None], P: Matrix) -> Matrix | None:
    """row + (the sum of the parts)·P, unless one is None. They move to one scope first, while they are still short."""
    ring, size, found = P.base_ring(), P.nrows(), []
    for Y in parts:
        if Y is None:
            return None
        found.append(Y)
    entries = Formula.together([x._raw for Y in found for x in Y.rows()[0]])
    return row + Matrix(ring, [[ring.element(Formula.sum(entries[j::size])) for j in range(size)]], size) * P


def _row_over(ring: Ring, numerators: list[Formula], denominator: Formula) -> Matrix:
    return Matrix(ring, [[ring.element(h / denominator) for h in numerators]], len(numerators))


def _by_a_minor(row: Matrix, P: Matrix, f: Formula, order: int) -> Matrix | None:
    """Where a maximal minor of P is not zero, Cramer's rule clears its columns, and the last one follows."""
    ring = ring_of(P.base_ring().one())
    delay, size = ring._delay, P.nrows()
    for dropped in reversed(range(size + 1)):
        kept = [j for j in range(size + 1) if j != dropped]
        minor = regular(P[:, kept].det()._raw, f, order, delay)
        if minor and has_no_common_zero([minor.numerator()], f, delay):
            cleared = row[:, kept].apply_map(lambda x: ring.element(-x._raw * f**order)) * P[:, kept].adjugate()
            numerators = [regular(x._raw, f, order, delay) for x in cleared.rows()[0]]
            return _row_over(ring, interpolate(numerators, minor, f, order, delay, _MAX_SHARED_SYMBOLS), f**order)
    return None


def _by_linear_equations(row: Matrix, P: Matrix, f: Formula, order: int) -> Matrix | None:
    """Solve h·P = -row·f^order modulo f^order for the coefficients of h. This works where P loses rank, too."""
    ring = ring_of(P.base_ring().one())
    delay, modulus = ring._delay, f**order
    length = modulus.degree(0)

    def jet(x: Formula) -> Formula:
        h = interpolate([regular(x, f, order, delay)], ONE, f, order, delay)[0]
        return expanded(h) or h

    def coefficients(jets: list[Formula]) -> list[Formula]:
        return [terms.get(k, ZERO) for terms in (x.split(0) for x in jets) for k in range(length)]

    table = []
    for entries in P.rows():
        jets = [jet(x._raw) for x in entries]
        for _ in range(length):
            table.append(coefficients(jets))
            jets = [divide(x * S, modulus, 0)[1] for x in jets]
    table.append(coefficients([jet(-x._raw * modulus) for x in row.rows()[0]]))
    field = smallest_field(c for line in table for c in line)
    system = Matrix(field, ([field.element(from_formula(field, c)) for c in line] for line in zip(*table)), len(table))
    solved = solve_scaled(system[:, :-1], system[:, -1:])
    if solved is None:
        return None
    unknowns = [ring(c / solved[1])._raw for c in solved[0].columns()[0]]
    h = [Formula.sum(unknowns[i * length + k] * S**k for k in range(length)) for i in range(P.nrows())]
    return _row_over(ring, h, modulus)
