"""Many balls with one exponent, so that a sum of products takes integers alone and is rounded once."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from operator import mul
from typing import NamedTuple

from .intervals import Ball, Imprecise, exp, size_of

_MAX_SPREAD = 2**24  # bits between the least and the greatest entry
Rows = dict[int, list[Ball]]  # by the power of z, the coefficients in s


def _dot(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(map(mul, a, b))


def _lowest(balls: Iterable[Ball]) -> int:
    exponents = [x.exponent for x in balls if x.re or x.im or x.radius] or [0]
    if max(exponents) - min(exponents) > _MAX_SPREAD:
        raise Imprecise
    return min(exponents)


class Vector(NamedTuple):
    """``size`` bounds the moduli. In a product, the shorter vector goes on with zeros."""

    bits: int
    exponent: int
    is_real: bool
    re: Sequence[int]
    im: Sequence[int]
    radius: Sequence[int]
    size: Sequence[int]

    @staticmethod
    def of(balls: Sequence[Ball], exponent: int | None = None) -> Vector:
        low = _lowest(balls) if exponent is None else exponent
        parts = ((x.re << up, x.im << up, x.radius << up) for x in balls for up in [max(x.exponent - low, 0)])
        return _joined(balls[0].bits, low, all(x.is_real for x in balls), parts)

    @staticmethod
    def powers(x: Ball, count: int) -> Vector:
        return Vector.of(list(itertools.accumulate([x] * (count - 1), mul, initial=Ball(x.bits, 1))))

    def _parts(self, other: Vector) -> tuple[int, int, int]:
        re, im = _dot(self.re, other.re), _dot(self.re, other.im)
        if not self.is_real:
            re, im = re - _dot(self.im, other.im), im + _dot(self.im, other.re)
        return re, im, _dot(self.size, other.radius) + _dot(self.radius, other.size)

    def dot(self, other: Vector) -> Ball:
        return Ball(self.bits, *self._parts(other), self.exponent + other.exponent, self.is_real and other.is_real)

    def bound(self, other: Vector) -> Ball:
        """At least the sum of the products of the moduli."""
        return Ball(self.bits, _dot(self.size, other.size), 0, 0, self.exponent + other.exponent)


def _joined(bits: int, exponent: int, is_real: bool, parts: Iterable[tuple[int, int, int]]) -> Vector:
    re, im, radius = zip(*parts)
    return Vector(bits, exponent, is_real, re, im, radius, [size_of(a, b) + r for a, b, r in zip(re, im, radius)])


class Table:
    """Rows of balls, to multiply vectors by."""

    def __init__(self, rows: Sequence[Sequence[Ball]]) -> None:
        self._exponent = _lowest(itertools.chain(*rows))
        self._rows = [Vector.of(row, self._exponent) for row in rows]

    def times(self, v: Vector) -> Vector:
        is_real = v.is_real and all(row.is_real for row in self._rows)
        return _joined(v.bits, self._exponent + v.exponent, is_real, (row._parts(v) for row in self._rows))

    def bound(self, weights: Vector, v: Vector) -> Ball:
        """At least the sum of the moduli of the terms of weights·(table·v)."""
        total = _dot(weights.size, [_dot(row.size, v.size) for row in self._rows])
        return Ball(v.bits, total, 0, 0, self._exponent + weights.exponent + v.exponent)


class Derivatives:
    """Those of Σ rows[j](s)·z^j over factorials, each as a table of coefficients."""

    def __init__(self, rows: Rows, delay: Ball) -> None:
        self._rows, self._delay, self._found = rows, delay, list[Table]()
        self.delays, self.length = tuple(rows), max(map(len, rows.values()))

    def factors(self, x: Ball) -> Vector:
        """exp(delay·x)^j for each row j."""
        z = exp(self._delay * x)
        return Vector.of([z**j for j in self.delays])

    def _derivative(self, j: int, row: list[Ball]) -> list[Ball]:
        rate = self._delay * -j
        return [c * rate + above * (i + 1) for i, (c, above) in enumerate(zip(row, [*row[1:], row[0] * 0]))]

    def __getitem__(self, order: int) -> Table:
        while (k := len(self._found)) <= order:
            if k:
                self._rows = {j: [c / k for c in self._derivative(j, row)] for j, row in self._rows.items()}
            self._found.append(Table(list(self._rows.values())))
        return self._found[order]
