"""Minors of matrices that hold a single constant or parameter α, such as i, computed with over QQ."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq_poly

from bezout.modules import minors
from bezout.modules.matrix import Matrix
from bezout.rings.constants.field import FormulaField
from bezout.rings.domains import Polynomials
from bezout.rings.element import Element
from bezout.rings.formulas.formula import Formula, Symbol
from bezout.rings.standard.numbers import QQ

# The rational problem grows with the degree in α, and beyond this one it is no cheaper than the formulas.
_MAX_DEGREE = 4


def _in_powers(entries: Iterable[Element]) -> tuple[Symbol, list[fmpq_poly]] | None:
    """α and each entry as a rational polynomial in α, if the entries are such."""
    formulas = [x._raw for x in entries]
    if not all(isinstance(x, Formula) and x.den.is_one() for x in formulas):
        return None
    symbols = {symbol for x in formulas for symbol in x.symbols()}
    if len(symbols) != 1:
        return None
    (symbol,), polynomials = symbols, []
    for x in formulas:
        terms = {sum(powers): c for powers, c in x.num.terms()}
        if max(terms, default=0) > _MAX_DEGREE:
            return None
        polynomials.append(fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)]))
    return symbol, polynomials


@minors.compound.method(lambda ring: isinstance(ring, Polynomials) and isinstance(ring.base_ring(), FormulaField))
def maximal_minors(M: Matrix, order: int) -> Matrix | None:
    """The maximal minors of a wide matrix over K[s].

    Over QQ[α], Kronecker's substitution α = t, s = t^gap leaves one variable, with a gap that no minor bridges.
    """
    n, length = M.nrows(), max((x.degree() for row in M.rows() for x in row), default=0) + 1
    constants = [x.coefficient(k) for row in M.rows() for x in row for k in range(length)]
    if order != n or (found := _in_powers(constants)) is None:
        return None
    symbol, parts = found
    field, ring, gap = constants[0].parent(), QQ["s"], n * max(part.degree() for part in parts) + 1
    packed = [
        ring.element(sum(part.left_shift(gap * k) for k, part in enumerate(parts[start : start + length])))
        for start in range(0, len(parts), length)
    ]
    rows = (packed[start : start + M.ncols()] for start in range(0, len(packed), M.ncols()))
    alpha = symbol.formula()

    def unpacked(minor: Element) -> list[Element]:
        digits, scope = minor._raw.coeffs(), alpha.scope
        pieces = (scope.univariate(fmpq_poly(digits[k : k + gap]), 2) for k in range(0, len(digits), gap))
        return [field.element(alpha.polynomial(scope.reduced(piece)).lean()) for piece in pieces]

    row = [M._ring(unpacked(minor)) for minor in Matrix(ring, rows, M.ncols()).minors(n)]
    return M._like([row], len(row))
