"""Matrices of values: products, determinants, ranks and kernels over the field of fractions."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from sympy.polys.matrices import DomainMatrix

from .constants import S, Z
from .decide import Field
from .errors import Refuted, require
from .values import Polynomial, Value


class Matrix:
    def __init__(self, K: Field, rows: Iterable[Iterable[Value]], width: int) -> None:
        self.K, self.rows, self.width = K, [list(row) for row in rows], width
        self.height = len(self.rows)

    @staticmethod
    def diagonal(K: Field, entries: list[Value]) -> Matrix:
        zero, n = K.number(0), len(entries)
        return Matrix(K, ([zero] * i + [x] + [zero] * (n - i - 1) for i, x in enumerate(entries)), n)

    @staticmethod
    def identity(K: Field, n: int) -> Matrix:
        return Matrix.diagonal(K, [K.number(1)] * n)

    def __str__(self) -> str:
        text = "; ".join(", ".join(map(Value.text, row)) for row in self.rows)
        return f"[{text}]" if self.height and self.width else f"[{self.height}x{self.width}, empty]"

    def entries(self) -> Iterator[tuple[int, int, Value]]:
        return ((i, j, x) for i, row in enumerate(self.rows) for j, x in enumerate(row))

    def map(self, function: Callable[[Value], Value]) -> Matrix:
        return Matrix(self.K, (map(function, row) for row in self.rows), self.width)

    @property
    def T(self) -> Matrix:
        return Matrix(self.K, ([row[j] for row in self.rows] for j in range(self.width)), self.height)

    def columns(self, chosen: Iterable[int]) -> Matrix:
        places = list(chosen)
        return Matrix(self.K, ([row[j] for j in places] for row in self.rows), len(places))

    def above(self, other: Matrix) -> Matrix:
        require(self.width == other.width, "the shapes of two matrices do not fit")
        return Matrix(self.K, self.rows + other.rows, self.width)

    def beside(self, other: Matrix) -> Matrix:
        return self.T.above(other.T).T

    def __neg__(self) -> Matrix:
        return self.map(Value.__neg__)

    def __mul__(self, scalar: Value) -> Matrix:
        return self.map(lambda x: x * scalar)

    def __add__(self, other: Matrix) -> Matrix:
        require((self.height, self.width) == (other.height, other.width), "the shapes of two matrices do not fit")
        return Matrix(self.K, (map(Value.__add__, *pair) for pair in zip(self.rows, other.rows)), self.width)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + -other

    def __matmul__(self, other: Matrix) -> Matrix:
        require(self.width == other.height, "the shapes of two matrices do not fit")
        if self.is_rational() and other.is_rational():
            return self._of_numbers(self._cleared()[0].matmul(other._cleared()[0]))
        K, columns = self.K, [self._integral(column) for column in other.T.rows]

        def dot(row: list[Value], column: list[Value], scale: int) -> Value:
            total = K.sum(x * y for x, y in zip(row, column) if x.num and y.num)
            return total if scale == 1 else total / scale

        rows = ([dot(row, column, a * b) for column, b in columns] for row, a in map(self._integral, self.rows))
        return Matrix(K, rows, other.width)

    def _integral(self, line: list[Value]) -> tuple[list[Value], int]:
        """A multiple of a line with long entries, and its factor. Sums of integers are spared a gcd for each term."""
        if self.K.characteristic or all(len(x.num) <= 8 for x in line):
            return line, 1
        scale = math.lcm(*{int(c.denominator) for x in line for c in x.num.values()})
        return [x * scale for x in line], scale

    def require_equal(self, other: Matrix, claim: str) -> None:
        require((self.height, self.width) == (other.height, other.width), f"{claim} fails: the shapes differ")
        for i, j, x in (self - other).entries():
            if not self.K.is_zero(x):
                raise Refuted(f"{claim} fails in entry [{i}, {j}], where the sides differ by {x}")

    def require_zero(self, name: str) -> None:
        self.require_equal(self * self.K.number(0), f"{name} = 0")

    def is_rational(self) -> bool:
        return all(x.is_rational() for row in self.rows for x in row)

    def _cleared(self) -> tuple[DomainMatrix, Value]:
        """A SymPy matrix of numbers or of polynomials, and the scale that makes it this one."""
        K, shape = self.K, (self.height, self.width)
        if self.is_rational():
            return DomainMatrix([[x.num.LC for x in row] for row in self.rows], shape, K.ring.domain), K.number(1)
        common: Counter[Polynomial] = Counter()
        for _, _, x in self.entries():
            common |= Counter(x.den)
        rows = [[K.times(x.num, K.expand(common - Counter(x.den))) for x in row] for row in self.rows]
        return DomainMatrix(rows, shape, K.ring.to_domain()), Value(K, K.ring.one, common)

    def _value(self, x: Polynomial) -> Value:
        return Value(self.K, self.K.reduced(self.K.ring(x)))

    def _of_numbers(self, M: DomainMatrix) -> Matrix:
        return Matrix(self.K, (map(self._value, row) for row in M.to_list()), M.shape[1])

    def thinned(self) -> Matrix:
        """The same determinant: the row of the longest entry is subtracted from those that nearly repeat it."""
        i, j, longest = max(self.entries(), key=lambda entry: len(entry[2].num), default=(0, 0, self.K.number(0)))
        rows, last = list(self.rows), max(longest.num, key=lambda monomial: monomial[::-1], default=None)
        for k, row in enumerate(rows):
            if k != i and last in row[j].num:
                ratio = self._value(row[j].num[last] / longest.num[last])
                difference = [x - y * ratio for x, y in zip(row, rows[i])]
                rows[k] = min(row, difference, key=lambda line: sum(len(x.num) for x in line))
        return Matrix(self.K, rows, self.width)

    def det(self) -> Value:
        """By Laplace's expansion along the rows while the matrix is small or sparse, and otherwise by SymPy."""
        require(self.height == self.width, "a matrix that must be square is not")
        minors = {frozenset[int](): self.K.number(1)}
        for row in self.rows:
            terms: dict[frozenset[int], list[Value]] = {}
            if len(minors) > 40:
                M, scale = self._cleared()
                return self._value(M.det()) * scale**self.height
            for used, minor in minors.items():
                for j, x in enumerate(row):
                    if x.num and j not in used:
                        terms.setdefault(used | {j}, []).append(minor * (x * (-1) ** sum(k > j for k in used)))
            minors = {used: self.K.sum(parts) for used, parts in terms.items()}
        return self.K.sum(minors.values())

    def characteristic(self) -> list[Value]:
        """The coefficients of det(sI - M)."""
        M, scale = self._cleared()
        return [self._value(c) * scale**k for k, c in enumerate(M.charpoly())][::-1]

    def _eliminated(self, is_reduced: bool) -> tuple[list[list[Polynomial]], list[int], Polynomial]:
        """Bareiss's elimination. The last pivot is a largest minor that is not zero."""
        K, pivots, last = self.K, [], self.K.ring.one  # type: ignore[var-annotated]
        rows = [[K.ring(x) for x in Matrix(K, [row], self.width)._cleared()[0].to_list()[0]] for row in self.rows]
        for j in range(self.width):
            r = len(pivots)
            choices = sorted(range(r, self.height), key=lambda i: len(rows[i][j]))
            i = next((i for i in choices if not K.is_zero(self._value(rows[i][j]))), None)
            if i is not None:
                rows[r], rows[i] = rows[i], rows[r]
                top = rows[r]
                for i in range(0 if is_reduced else r, self.height):
                    if i != r:
                        rows[i] = [(top[j] * x - rows[i][j] * y).exquo(last) for x, y in zip(rows[i], top)]
                pivots, last = [*pivots, j], top[j]
        K.assume_nonzero(self._value(last))
        return rows, pivots, last

    def rank(self) -> int:
        return len(self._cleared()[0].rref()[1] if self.is_rational() else self._eliminated(False)[1])

    def has_rank_at_least(self, rank: int) -> bool:
        """The rank at one value of s and z is a lower bound, and is cheaper."""
        if not any(x.denominator().symbols() & {S, Z} for _, _, x in self.entries()):
            for s, z in ((3, 1), (-7, 2)):
                point = {S: self.K.number(s), Z: self.K.number(z)}
                if self.map(lambda x, point=point: x.substitute(point)).rank() >= rank:  # type: ignore[misc]
                    return True
        return self.rank() >= rank

    def echelon(self) -> tuple[Matrix, list[int]]:
        """The nonzero rows of the reduced echelon form, and the columns of its pivots."""
        if self.is_rational():
            M, pivots = self._cleared()[0].rref()
            return self._of_numbers(M[: len(pivots), :]), list(pivots)
        rows, pivots, last = self._eliminated(True)
        scale = self._value(last).inverse()
        rows = [[(self._value(x) * scale).cancelled() for x in row] for row in rows[: len(pivots)]]
        return Matrix(self.K, rows, self.width), pivots

    def kernel(self) -> Matrix:
        """Columns that are a basis of the right kernel."""
        (M, pivots), unit = self.echelon(), Matrix.identity(self.K, self.width)
        return (unit - unit.columns(pivots) @ M).columns(j for j in range(self.width) if j not in pivots)


def product(K: Field, factors: Iterable[Value]) -> Value:
    return math.prod(factors, start=K.number(1))
