"""Matrices that hold a single constant or parameter α, such as i, computed with over QQ."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence

from flint import fmpq_poly

from bezout.methods.fast.constant import wrapped
from bezout.modules import elimination, minors
from bezout.modules.dependence import Dependence, dependence
from bezout.modules.matrix import Matrix
from bezout.rings.constants.field import ConstantField, FormulaField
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


def over_rationals(M: Matrix) -> tuple[Matrix, list[Element]] | None:
    """A matrix over QQ(α), α algebraic of degree d, as a linear map over QQ, and the basis 1, α, …, α^(d-1).

    Each entry becomes a d×d block, so column d·j + k holds the coordinates of α^k times column j.
    """
    found = _in_powers(x for row in M.rows() for x in row) if min(M.shape) > 3 else None
    if found is None or (relation := found[0].relation) is None or (d := relation.degree()) > _MAX_DEGREE:
        return None
    (symbol, parts), width = found, d * M.ncols()
    multiples = [part.left_shift(k) % relation for part in parts for k in range(d)]
    rows = [[x[l] for x in multiples[i * width : (i + 1) * width]] for i in range(M.nrows()) for l in range(d)]
    return Matrix(QQ, wrapped(QQ, rows), width), [M.base_ring().element(symbol.formula() ** k) for k in range(d)]


@elimination.rank.method(lambda ring: isinstance(ring, ConstantField))
def rank(M: Matrix) -> int | None:
    found = over_rationals(M)
    return None if found is None else found[0].rank() // len(found[1])


@dependence.method(lambda ring: isinstance(ring, ConstantField))
def _dependence(M: Matrix) -> Dependence | None:
    if (found := over_rationals(M)) is None:
        return None
    image, powers, d = dependence(found[0]), found[1], len(found[1])

    def weights(columns: Sequence[int]) -> Matrix:
        W = image.weights([d * j for j in columns])
        return functools.reduce(Matrix.__add__, (W[k::d, :] * power for k, power in enumerate(powers)))

    return Dependence([j // d for j in image.pivots[::d]], weights)
