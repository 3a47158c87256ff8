"""Matrices of values: products, determinants, ranks and kernels over the field of fractions."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from sympy import ZZ
from sympy.polys.matrices import DomainMatrix

from .constants import S, Z
from .decide import Field
from .errors import Refuted, require
from .polynomials import Foreign, Integer, Polynomial, by_integers, by_sympy, common_multiple, dot
from .roots import horner
from .values import Value


def _length(line: list[Value]) -> int:
    return sum(len(x.num) for x in line)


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

    def _combined(self, other: Matrix, operation: Callable[[Value, Value], Value]) -> Matrix:
        require((self.height, self.width) == (other.height, other.width), "the shapes of two matrices do not fit")
        return Matrix(self.K, (map(operation, *pair) for pair in zip(self.rows, other.rows)), self.width)

    def __add__(self, other: Matrix) -> Matrix:
        return self._combined(other, Value.__add__)

    def __sub__(self, other: Matrix) -> Matrix:
        return self._combined(other, Value.__sub__)

    def __matmul__(self, other: Matrix) -> Matrix:
        require(self.width == other.height, "the shapes of two matrices do not fit")
        if self.is_rational() and other.is_rational():
            return self._of_numbers(self._numbers().matmul(other._numbers()))
        columns = other.T.rows
        return Matrix(self.K, ([self.K.dot(row, column) for column in columns] for row in self.rows), other.width)

    def require_equal(self, other: Matrix, claim: str) -> None:
        require((self.height, self.width) == (other.height, other.width), f"{claim} fails: the shapes differ")
        for i, j, x in (self - other).entries():
            if not self.K.is_zero(x):
                raise Refuted(f"{claim} fails in entry [{i}, {j}], where the sides differ by {x}")

    def require_zero(self, name: str) -> None:
        self.require_equal(self * self.K.number(0), f"{name} = 0")

    def is_rational(self) -> bool:
        return all(x.is_rational() for row in self.rows for x in row)

    def _numbers(self) -> DomainMatrix:
        return DomainMatrix([[x.num.LC for x in row] for row in self.rows], (self.height, self.width), self.K.domain)

    def _of_numbers(self, M: DomainMatrix) -> Matrix:
        K = self.K
        number = (lambda c: K.number(int(c))) if K.characteristic else lambda c: K.number(c.numerator, c.denominator)
        return Matrix(K, (map(number, row) for row in M.to_list()), M.shape[1])

    def _cleared(self, line: list[Value]) -> tuple[list[Polynomial], Value]:
        """Polynomials with whole coefficients, and the factor that makes them this line."""
        K, common = self.K, Counter[Polynomial]()
        for x in line:
            common |= Counter(x.den)
        found = [K.reduced(x.num * K.expand(common - Counter(x.den))) if common else x.num for x in line]
        scale = common_multiple(p.scale for p in found)
        return [p.new(p.terms, ZZ.one).scaled(scale // p.scale) for p in found], Value(
            K, K.number(1, scale).num, common
        )

    def _value(self, p: Polynomial) -> Value:
        return Value(self.K, self.K.reduced(p))

    def _minors(self, rows: list[list[Polynomial]], method: Callable[[DomainMatrix], list[Foreign]]) -> list[Value]:
        """Sums of principal minors, by a method of SymPy's."""
        modulus, symbols = self.K.characteristic, {i for row in rows for p in row for i in p.symbols}
        domain, there, back = by_integers(rows, modulus) or by_sympy(symbols, modulus)
        M = DomainMatrix([list(map(there, row)) for row in rows], (self.height, self.width), domain)
        return [self._value(back(x)) for x in method(M)]

    def thinned(self) -> Matrix:
        """The same determinant: the row of the longest entry is subtracted from those that nearly repeat it."""
        i, j, longest = max(self.entries(), key=lambda entry: len(entry[2].num), default=(0, 0, self.K.number(0)))
        rows, p, last = list(self.rows), longest.num, max(longest.num.terms, default=-1)
        for k, row in enumerate(rows):
            if k != i and last in (q := row[j].num).terms:
                ratio = self.K.number(q.terms[last] * p.scale, p.terms[last] * q.scale)
                difference = [x - y * ratio for x, y in zip(row, rows[i])]
                rows[k] = min(row, difference, key=_length)
        return Matrix(self.K, rows, self.width)

    def ordered(self) -> Matrix:
        """The same determinant, with the shortest rows or columns first: their minors often cancel the rest's bulk."""
        lines = min(self.rows, self.T.rows, key=lambda lines: sorted(map(_length, lines)))
        is_odd = sum(_length(a) > _length(b) for a, b in itertools.combinations(lines, 2)) % 2
        lines = sorted(lines, key=_length)
        return Matrix(self.K, [[-x for x in lines[0]], *lines[1:]] if is_odd else lines, self.width)

    def det(self) -> Value:
        """By Laplace's expansion along the rows while the matrix is small or sparse, and otherwise by SymPy."""
        require(self.height == self.width, "a matrix that must be square is not")
        minors = {frozenset[int](): self.K.one}
        for row in self.rows:
            terms: dict[frozenset[int], list[tuple[Value, Value]]] = {}
            if len(minors) > 40:
                rows, scales = zip(*map(self._cleared, self.rows))
                return product(self.K, [*scales, *self._minors(list(rows), lambda M: [M.det()])])
            for used, minor in minors.items():
                for j, x in enumerate(row):
                    if x.num and j not in used:
                        terms.setdefault(used | {j}, []).append((minor, -x if sum(k > j for k in used) % 2 else x))
            minors = {used: self.K.dot(*zip(*pairs)) for used, pairs in terms.items()}
        return self.K.sum(minors.values())

    def characteristic(self) -> list[Value]:
        """The coefficients of det(sI - M)."""
        (found, scale), n = self._cleared([x for row in self.rows for x in row]), self.width
        rows = [found[i * n : (i + 1) * n] for i in range(self.height)]
        return [c * scale**k for k, c in enumerate(self._minors(rows, DomainMatrix.charpoly))][::-1]

    def _eliminated(self, is_reduced: bool) -> tuple[list[list[Polynomial]], list[int], Polynomial]:
        """Bareiss's elimination. The last pivot is a largest minor that is not zero."""
        K, pivots, last = self.K, list[int](), self.K.one.num
        rows = [self._cleared(row)[0] for row in self.rows]

        def step(*pairs: tuple[Polynomial, Polynomial]) -> Polynomial:
            quotient = dot(pairs, K.characteristic).divided(last)
            assert quotient is not None, "the last pivot divides each minor that borders it"
            return quotient

        for j in range(self.width):
            r = len(pivots)
            choices = sorted(range(r, self.height), key=lambda i: len(rows[i][j]))
            i = next((i for i in choices if not K.is_zero(self._value(rows[i][j]))), None)
            if i is not None:
                rows[r], rows[i] = rows[i], rows[r]
                top = rows[r]
                for i in range(0 if is_reduced else r, self.height):
                    if i != r:
                        factor = rows[i][j].scaled(-1)
                        rows[i] = [step((top[j], x), (factor, y)) for x, y in zip(rows[i], top)]
                pivots, last = [*pivots, j], top[j]
        K.assume_nonzero(self._value(last))
        return rows, pivots, last

    def rank(self) -> int:
        return len(self._numbers().rref()[1] if self.is_rational() else self._eliminated(False)[1])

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
            M, pivots = self._numbers().rref()
            return self._of_numbers(M[: len(pivots), :]), list(pivots)
        rows, pivots, last = self._eliminated(True)
        scale = self._value(last).inverse()
        found = ([(self._value(x) * scale).cancelled() for x in row] for row in rows[: len(pivots)])
        return Matrix(self.K, found, self.width), pivots

    def kernel(self) -> Matrix:
        """Columns that are a basis of the right kernel."""
        (M, pivots), unit = self.echelon(), Matrix.identity(self.K, self.width)
        return (unit - unit.columns(pivots) @ M).columns(j for j in range(self.width) if j not in pivots)


def has_characteristic(A: Matrix, B: Matrix, F: Matrix, target: Value) -> bool:
    """Whether det(sI - A - BF) is the target, over QQ, without forming BF: a long F then costs few products.

    With A, B and t = s scaled to whole numbers, and DF whole too, det(D·chi - DF·adj(tI - A)·B) is det D·chi^(m-1)
    times the determinant in question (Schur). That has degree n, so n + 1 points decide.
    """
    K, n, m = A.K, B.height, B.width

    def whole(line: list[Value]) -> tuple[list[Integer], Value]:
        found, scale = A._cleared(line)
        return [p.terms.get(0, ZZ.zero) for p in found], scale

    (plant, unit), (rows, scales) = whole([x for _, _, x in A.beside(B).entries()]), zip(*map(whole, F.rows))
    pair, f = DomainMatrix.from_list_flat(plant, (n, n + m), ZZ).to_dense(), DomainMatrix(list(rows), (m, n), ZZ)
    a, b = pair[:, :n], pair[:, n:]
    chi, D = a.charpoly(), DomainMatrix.diag([x.num.scale for x in scales], ZZ).to_dense()
    layer, G, scale = b, [D], D.det()
    for c in chi[1:]:
        layer, G = a * layer + b * c, [D * c - f * layer, *G]
    for t in itertools.islice((ZZ(t) for t in itertools.count() if horner(chi[::-1], t)), n + 1):
        expected = target.substitute({S: unit * int(t)}) / unit**n
        if (expected * K.number(horner(chi[::-1], t) ** (m - 1) * scale) - K.number(horner(G, t).det())).num:
            return False
    return target.num.degree(S) == n


def product(K: Field, factors: Iterable[Value]) -> Value:
    return math.prod(factors, start=K.one)
