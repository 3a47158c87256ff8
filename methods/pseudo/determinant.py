"""Determinants of matrices whose rows or columns hold interpolation constants."""

from __future__ import annotations

import math

from bezout.methods.pseudo.rows import Row, Rows, cleared, transposed
from bezout.modules.elimination import permutation_sign
from bezout.rings.formulas.formula import ONE, ZERO, Formula
from bezout.rings.formulas.interpolation import Coefficient, interpolants_in

Minors = dict[int, Formula]

_MAX_MINORS = 1000


def _cost(row: Row) -> tuple[int, int]:
    return len({symbol for x in row for symbol in x.symbols()}), sum(len(x.num) for x in row)


def _with_line(minors: Minors, row: Row) -> Minors:
    """The nonzero maximal minors after one more line, each under the bit mask of its places."""
    terms: dict[int, list[tuple[Formula, Formula]]] = {}
    for j, x in enumerate(row):
        for used, minor in minors.items() if x else ():
            if not used >> j & 1:
                terms.setdefault(used | 1 << j, []).append((minor, -x if (used >> j).bit_count() % 2 else x))
    sums = ((used, Formula.sum(x * y for x, y in pairs)) for used, pairs in terms.items())
    return {used: total.lean() for used, total in sums if total}


def _without_interpolants(row: Row, plain: Minors) -> Row:
    """Drop the terms with interpolants, if together they are a combination of the lines that have these minors."""
    kept = [x.substitute({c: ZERO for c in x.symbols() if isinstance(c, Coefficient)}) for x in row]
    return row if _with_line(plain, [x - y for x, y in zip(row, kept)]) else kept


def expanded_determinant(A: Rows) -> Formula | None:
    """Laplace's expansion on polynomials, from the lightest line on. None if it would keep too many minors.

    The constants of a multiplier come in as multiples of its lighter lines, so in this order they cancel at once.
    """
    A = min(A, transposed(A), key=lambda rows: math.prod((1 + symbols) * terms for symbols, terms in map(_cost, rows)))
    order = tuple(sorted(range(len(A)), key=lambda i: _cost(A[i])))
    lines = [cleared(A[i]) for i in order]
    minors, plain = {0: ONE * permutation_sign(order)}, None
    for row, _ in lines:
        if any(map(interpolants_in, row)):
            row = row if plain is None else _without_interpolants(row, plain)
            plain = plain or minors
        minors = _with_line(minors, row)
        if len(minors) > _MAX_MINORS:
            return None
    return next(iter(minors.values()), ZERO) / math.prod((scale for _, scale in lines), start=ONE)
