"""Popov forms over K[s] for a field K of rational functions, on rows of polynomials without a common factor in K.

A row holds its entries, and after them the multiplier that gives them. Rows become monic only at the end, so their
leading coefficients are just the denominators of the answer.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Sequence

from flint import fmpq_mpoly

from bezout.methods.fast.companion import column_degrees
from bezout.methods.fast.coprime import bezout_identity
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.flat import Flat, content, degree, has_functions, leading
from bezout.methods.fast.parameters import flat_of
from bezout.modules.matrix import Matrix
from bezout.modules.popov import Shifts, popov, weak_popov
from bezout.proofs.assumptions import unheard
from bezout.rings.formulas.scopes import split

Row = list[fmpq_mpoly]
Term = tuple[int, int]  # the degree and the column


def _coefficient(x: fmpq_mpoly, power: int) -> fmpq_mpoly:
    return (x // x.context().gen(0) ** power).subs({0: 0})


def _primitive(row: Row) -> tuple[Row, fmpq_mpoly]:
    """A nonzero row over its content in K, and that content up to a rational. Most entries need no gcd."""
    common = content(sorted((leading(x) for x in row if x), key=len)[:3])
    quotients: Row = []
    for x in row:
        quotient, remainder = divmod(x, common)
        if remainder:
            smaller = common.gcd(x)
            quotient, quotients, common = x / smaller, [y * (common / smaller) for y in quotients], smaller
        quotients.append(quotient)
    unit = next(filter(None, quotients)).leading_coefficient()
    return [x / unit for x in quotients], common


def _combined(row: Row, by: Row, term: Term, power: int) -> tuple[Row, fmpq_mpoly]:
    """a·row - b·s^power·by without that term, and a."""
    k, j = term
    a, b = _coefficient(by[j], k - power), _coefficient(row[j], k)
    common = a.gcd(b)
    a, b = a / common, b / common * a.context().gen(0) ** power
    return [a * x - b * y for x, y in zip(row, by)], a


class _Reducer:
    """The Mulders-Storjohann algorithm. ``above``/``below`` is the determinant of the multiplier, up to sign."""

    def __init__(self, flat: Flat, shifts: Shifts) -> None:
        self.shifts, self.pivots, self.null = shifts, dict[int, Row](), list[Row]()
        self.above, self.below, zero = math.prod(flat.scales, start=flat.scope.one), flat.scope.one, 0 * flat.scope.one
        rows = enumerate(zip(raw(flat.matrix), flat.scales))
        self._separate_pivots([row + [zero] * i + [c] + [zero] * (len(flat.scales) - i - 1) for i, (row, c) in rows])
        for j in sorted(self.pivots, key=lambda j: self._lead(self.pivots[j])):
            self.pivots[j] = self.remainder(self.pivots.pop(j))

    def _lead(self, row: Row) -> tuple[float, int]:
        terms = ((degree(x) + shift, j) for j, (x, shift) in enumerate(zip(row, self.shifts)) if x)
        return max(terms, default=(-math.inf, -1))

    def _cancelled(self, row: Row, j: int, is_step: bool = True) -> Row:
        k = degree(row[j])
        row, factor = _combined(row, self.pivots[j], (k, j), k - degree(self.pivots[j][j]))
        row, common = _primitive(row)
        if is_step:
            above, below = self.above * factor, self.below * common
            self.above, self.below = above / (common := above.gcd(below)), below / common
        return row

    def _separate_pivots(self, waiting: list[Row]) -> None:
        """The highest row moves next, and of those the shortest."""
        while waiting:
            waiting.sort(key=lambda row: (self._lead(row), -sum(map(len, row))))
            row = waiting.pop()
            if (j := self._lead(row)[1]) < 0:
                self.null.append(row)
            elif j in self.pivots and degree(self.pivots[j][j]) <= degree(row[j]):
                waiting.append(self._cancelled(row, j))
            else:
                waiting += [self.pivots[j]] if j in self.pivots else []
                self.pivots[j] = row

    def remainder(self, row: Row, is_step: bool = True) -> Row:
        while excess := [j for j, pivot in self.pivots.items() if degree(row[j]) >= degree(pivot[j])]:
            row = self._cancelled(row, max(excess, key=lambda j: (degree(row[j]) + self.shifts[j], j)), is_step)
        return row

    def change_order(self, shifts: Shifts) -> None:
        """To the Popov form for other shifts, by the FGLM algorithm. Each column has a pivot.

        A remainder is followed by the monomials that it stands for. Dividing a relation by the old basis then gives its
        multiplier.
        """
        n, pivots = len(shifts), self.pivots
        s = pivots[0][0].context().gen(0)
        self.pivots = {j: row[:n] + [0 * s] * n for j, row in pivots.items()}
        images = {i: [s**0 * int(j % n == i) for j in range(2 * n)] for i in range(n)}
        orders, independent, relations = list(shifts), dict[Term, Row](), dict[int, Row]()
        while images:
            i = min(images, key=lambda i: (orders[i], i))
            row = image = self.remainder(images.pop(i), False)
            for (k, j), other in independent.items():
                if _coefficient(row[j], k):
                    row = _primitive(_combined(row, other, (k, j), 0)[0])[0]
            if terms := [(len(c), k, j) for j in range(n) for k, c in split(row[j], 0).items()]:
                independent[min(terms)[1:]], images[i], orders[i] = row, [x * s for x in image], orders[i] + 1
            else:
                relations[i] = row[n:]
        self.pivots = {
            j: row[:n] + [0 * s] * n + [-(s**0) * int(k == j) for k in range(n)] for j, row in pivots.items()
        }
        divisions = {i: self.remainder(row + row + [0 * s] * n, False)[n:] for i, row in relations.items()}
        columns = list(zip(*(pivots[j][n:] for j in range(n))))
        for i, row in divisions.items():
            self.pivots[i] = _primitive(row[:n] + [sum(map(operator.mul, row[n:], column)) for column in columns])[0]
        self.below *= math.prod(leading(row[j]) for j, row in pivots.items())
        self.above *= math.prod(leading(row[j]) for j, row in self.pivots.items())


def _cyclic_hermite(flat: Flat) -> list[Row] | None:
    """The rows of the Hermite form of a square matrix, if all pivots but the last are 1.

    Let w be the last row of the adjugate, and w·u = c in K. The form has -adj·u/c in its last column. Its multiplier
    is adj·(I - u·w/c)/det above w, where det divides each 2×2 minor of the adjugate (Jacobi).
    """
    F, zero = flat.matrix, 0 * flat.scope.one
    if not (determinant := F.det()._raw):
        return None
    *others, w = raw(F.adjugate())
    if degree(content(w)) > 0:
        return None
    columns = [k for k, x in enumerate(w) if x]
    u = {k: x for k, x in zip(columns, bezout_identity(F._ring, [w[k] for k in columns])) if x}
    last = [zero] * len(others) + [determinant, *w]
    rows, c = [], sum(x * w[k] for k, x in u.items())
    for i, line in enumerate(others):
        row = [zero] * i + [c] + [zero] * (len(others) - i - 1) + [-sum(x * line[k] for k, x in u.items())]
        row += [sum(x * ((a * w[k] - line[k] * b) / determinant) for k, x in u.items()) for a, b in zip(line, w)]
        while (k := degree(row[len(others)])) >= degree(determinant):
            row = _combined(row, last, (k, len(others)), k - degree(determinant))[0]
        rows.append(row)
    scales = [flat.scope.one] * len(w) + flat.scales
    return [_primitive([x * scale for x, scale in zip(row, scales)])[0] for row in (*rows, last)]


def _answer(M: Matrix, flat: Flat, pivots: dict[int, Row], null: Sequence[Row]) -> tuple[Matrix, Matrix]:
    divisors = [leading(row[j]) for j, row in sorted(pivots.items())] + [flat.scope.one] * len(null)
    flat.assume_nonzero(*flat.scales, *divisors)
    rows = [flat.quotients(row, d) for row, d in zip([*(pivots[j] for j in sorted(pivots)), *null], divisors)]
    return M._like(row[: M._ncols] for row in rows), M._like((row[M._ncols :] for row in rows), M.nrows())


@weak_popov.method(has_functions)
@popov.method(has_functions)
def _popov(M: Matrix, shifts: Shifts) -> tuple[Matrix, Matrix] | None:
    """The form holds wherever it and its multiplier are defined, and the determinant of that is not zero."""
    if (flat := flat_of(M)) is None:
        return None
    degrees = column_degrees(raw(M))
    is_hermite = M.is_square() and all(a - b > sum(degrees) for a, b in itertools.pairwise(shifts))
    if is_hermite and M._ncols > 1 and (rows := _cyclic_hermite(flat)):
        return _answer(M, flat, dict(enumerate(rows)), [])
    with unheard():
        is_changed = max(shifts) - min(shifts) > 2 * max(degrees) and M.rank() == M._ncols
    reducer = _Reducer(flat, (0,) * M._ncols if is_changed else shifts)
    if is_changed:
        reducer.change_order(shifts)
    below = reducer.below * math.prod(leading(row[j]) for j, row in reducer.pivots.items())
    flat.assume_nonzero(reducer.above / reducer.above.gcd(below))
    return _answer(M, flat, reducer.pivots, reducer.null)
