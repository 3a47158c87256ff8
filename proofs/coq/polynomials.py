"""Matrices over QQ[s]: reading them, solving for the witnesses that Coq needs, and writing them."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz

from bezout.proofs.checker import document
from bezout.proofs.checker.errors import clipped
from bezout.proofs.checker.syntax import evaluate
from bezout.proofs.coq.text import Refused, power, signed_sum, times

ZERO, ONE = fmpq_poly(0), fmpq_poly(1)
_MAX_PLAIN_BITS = 40
_MAX_DENOMINATOR_BITS = 60  # above, the terms of a polynomial go over one denominator


class Reader:
    """The arithmetic that the parser of formulas calls."""

    def __init__(self, variable: str | None) -> None:
        self.names = {variable: fmpq_poly([0, 1])} if variable else {}

    def number(self, numerator: int, denominator: int = 1) -> fmpq_poly:
        return fmpq_poly([fmpq(numerator, denominator)])

    def named(self, name: str) -> fmpq_poly:
        if name not in self.names:
            raise Refused(f"it holds the constant {clipped(name)}, and over a ring only rational numbers are exported")
        return self.names[name]

    def call(self, function: str, argument: fmpq_poly) -> fmpq_poly:
        raise Refused(f"it holds a value of {function}, and over a ring only rational numbers are exported")

    def power(self, base: fmpq_poly, exponent: int) -> fmpq_poly:
        if exponent < 0 and base.degree() != 0:
            raise Refused("one of its entries is written as a fraction of polynomials")
        return base**exponent if exponent >= 0 else fmpq_poly([base[0] ** exponent])

    def sum(self, terms: list[fmpq_poly]) -> fmpq_poly:
        return sum(terms, ZERO)

    def element(self, formula: object, place: str) -> fmpq_poly:
        return evaluate(formula, self, place)

    def matrix(self, data: object, place: str) -> Table:
        rows, width = document.table(data, place)
        return Table([[self.element(x, place) for x in row] for row in rows], width)


class Table:
    def __init__(self, rows: Sequence[Sequence[fmpq_poly]], width: int) -> None:
        self.rows, self.height, self.width = [list(row) for row in rows], len(rows), width

    @staticmethod
    def identity(n: int) -> Table:
        return Table([[ONE if i == j else ZERO for j in range(n)] for i in range(n)], n)

    @property
    def T(self) -> Table:
        return Table([[row[j] for row in self.rows] for j in range(self.width)], self.height)

    def __matmul__(self, other: Table) -> Table:
        columns = other.T.rows
        return Table([[sum(map(fmpq_poly.__mul__, row, c), ZERO) for c in columns] for row in self.rows], other.width)

    def __sub__(self, other: Table) -> Table:
        return Table([[x - y for x, y in zip(*pair)] for pair in zip(self.rows, other.rows)], self.width)

    def solve(self, B: Table) -> tuple[Table, fmpq_poly]:
        """X and a monic d with self·X = d·B, by Bareiss's elimination."""
        rows, pivots, last = [a + b for a, b in zip(self.rows, B.rows)], list[int](), ONE
        for j in range(self.width):
            r = len(pivots)
            i = min((i for i in range(r, self.height) if rows[i][j]), key=lambda i: rows[i][j].degree(), default=None)
            if i is not None:
                rows[r], rows[i] = rows[i], rows[r]
                top = rows[r]
                rows = [
                    row if row is top else [(top[j] * x - row[j] * y) // last for x, y in zip(row, top)] for row in rows
                ]
                pivots, last = [*pivots, j], top[j]
        if any(x for row in rows[len(pivots) :] for x in row):
            raise Refused("a rank is not as it claims")
        found = {j: row[self.width :] for j, row in zip(pivots, rows)}
        common = functools.reduce(fmpq_poly.gcd, (x for row in found.values() for x in row), last)
        common *= last.leading_coefficient() / common.leading_coefficient()
        X = [[x // common for x in found.get(j, [ZERO] * B.width)] for j in range(self.width)]
        return Table(X, B.width), last // common

    def right_inverse(self) -> Table:
        inverse, divisor = self.solve(Table.identity(self.height))
        if divisor != ONE:
            raise Refused("a multiplier is not unimodular")
        return inverse


def _natural(n: fmpz) -> str:
    return f"Big {n}" if n.bit_length() > _MAX_PLAIN_BITS else str(n)


def written(p: fmpq_poly) -> str:
    scale = p.denom() if p.denom().bit_length() > _MAX_DENOMINATOR_BITS else fmpz(1)
    terms = [
        times(c, power("s", k), _natural(abs(c.p)) + f"/{_natural(c.q)}" * (c.q != 1))
        for k, c in reversed(list(enumerate((p * scale).coeffs())))
        if c
    ]
    return signed_sum(terms) if scale == 1 else f"({signed_sum(terms)})/{_natural(scale)}"
