"""The rows of the benchmark and their seeded input. A matrix is nested lists, and an entry lists its coefficients.

Over QQ(i) it lists their real and imaginary parts in turn.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from fractions import Fraction
from random import Random
from typing import NamedTuple

Polynomial = list[int]
Rows = list[list[Polynomial]]

WORK = {
    "smith": "Smith form with multipliers",
    "invariants": "Invariant factors",
    "hermite": "Hermite form with multiplier",
    "kernel": "Minimal kernel basis",
    "popov": "Popov form with multiplier",
    "det": "Determinant",
}
PRIME = 65537
MODULUS = 2**255 - 19  # a prime, modulo which answers are compared
IMAGINARY_UNIT = pow(2, (MODULUS - 1) // 4, MODULUS)
RINGS = {"QQ": "", "GF": f"over GF({PRIME})[s]", "ZZ": "over ZZ", "QI": "over QQ(i)[s]"}


class Case(NamedTuple):
    """``target`` is the least ratio that is wanted of the time of the fastest peer to ours."""

    work: str
    nrows: int
    ncols: int
    family: str = "dense"
    ring: str = "QQ"
    target: float | None = None
    has_peers: bool = True

    @property
    def name(self) -> str:
        parts = [self.work, f"{self.nrows}x{self.ncols}", self.family, self.ring.lower()]
        return "-".join(part for part in parts if part not in ("dense", "qq"))

    @property
    def title(self) -> str:
        parts = [WORK[self.work], f"{self.nrows} × {self.ncols}", FAMILIES[self.family][0], RINGS[self.ring]]
        return ", ".join(filter(None, parts))

    def matrix(self, seed: int) -> Rows:
        rng = Random(f"{seed} {self.nrows} {self.ncols} {self.family}")
        if self.ring == "QI":
            return dense(rng, self.nrows, self.ncols, 5)
        rows = FAMILIES[self.family][1](rng, self.nrows, self.ncols)
        return [[[sum(c * 10**k for k, c in enumerate(x))] for x in row] for row in rows] if self.ring == "ZZ" else rows


def gaussian(parts: Iterable[object]) -> tuple[int, int]:
    """A fraction that is congruent to the number with these rational parts, the real one first."""
    total = sum(Fraction(str(part)) * IMAGINARY_UNIT**k for k, part in enumerate(parts))
    return total.numerator, total.denominator


def dense(rng: Random, nrows: int, ncols: int, degree: int = 2) -> Rows:
    return [[[rng.randint(-9, 9) for _ in range(degree + 1)] for _ in range(ncols)] for _ in range(nrows)]


def _dot(row: list[Polynomial], column: tuple[Polynomial, ...]) -> Polynomial:
    total = [0] * (max(map(len, row)) + max(map(len, column)))
    for x, y in zip(row, column):
        for i, a in enumerate(x):
            for j, b in enumerate(y):
                total[i + j] += a * b
    while total and not total[-1]:
        total.pop()
    return total


def _product(*factors: Rows) -> Rows:
    return functools.reduce(lambda a, b: [[_dot(row, column) for column in zip(*b)] for row in a], factors)


def _diagonal(entries: list[Polynomial]) -> Rows:
    return [[entry if i == j else [] for j in range(len(entries))] for i, entry in enumerate(entries)]


def _unimodular(rng: Random, size: int, degree: int) -> Rows:
    """A dense lower triangular matrix of the given degree times a constant upper one, both with unit diagonals."""
    a, b = dense(rng, size, size, degree), dense(rng, size, size, 0)
    lower = [[a[i][j] if j < i else [int(i == j)] for j in range(size)] for i in range(size)]
    upper = [[b[i][j] if j > i else [int(i == j)] for j in range(size)] for i in range(size)]
    return _product(upper, lower)


def _chain(size: int) -> list[Polynomial]:
    """A quarter each of 1, s + 1, (s + 1)² and (s + 1)²(s² + 2)."""
    return [[[1], [1, 1], [1, 2, 1], [2, 4, 3, 2, 1]][4 * i // size] for i in range(size)]


def singular(rng: Random, nrows: int, ncols: int) -> Rows:
    rank = min(nrows, ncols) - 2
    return _product(dense(rng, nrows, rank, 1), dense(rng, rank, ncols, 1))


def repeated(rng: Random, size: int, _: int) -> Rows:
    return _product(_unimodular(rng, size, 1), _diagonal(_chain(size)), _unimodular(rng, size, 1))


def both(rng: Random, size: int, _: int) -> Rows:
    return _product(_unimodular(rng, size, 1), _diagonal([*_chain(size - 2), [], []]), _unimodular(rng, size, 1))


def mixed(rng: Random, size: int, _: int) -> Rows:
    return _product(dense(rng, size, size, 1), _diagonal(_chain(size)), dense(rng, size, size, 1))


def tridiagonal(rng: Random, size: int, _: int) -> Rows:
    """sI - T, where the three middle diagonals of T hold no zero."""

    def entry(distance: int) -> Polynomial:
        return [rng.choice((-1, 1)) * rng.randint(1, 9), 1][: max(0, 2 - distance)]

    return [[entry(abs(i - j)) for j in range(size)] for i in range(size)]


FAMILIES: dict[str, tuple[str, Callable[[Random, int, int], Rows]]] = {
    "dense": ("", dense),
    "singular": ("singular", singular),
    "repeated": ("repeated factors", repeated),
    "both": ("singular with repeated factors", both),
    "mixed": ("repeated and simple factors", mixed),
    "tridiagonal": ("tridiagonal", tridiagonal),
}
FORMS = ("smith", "hermite")

FULL = [
    Case("smith", 16, 16, target=30),
    Case("invariants", 16, 16, target=100),
    Case("hermite", 12, 12, target=100),
    Case("kernel", 24, 32, target=50),
    Case("popov", 24, 32, target=10),
    Case("det", 24, 24, target=10),
    *(Case(work, 12, 12, family, target=5) for family in ("singular", "repeated", "both", "mixed") for work in FORMS),
    *(Case(work, 4, 4, family, target=1) for family in ("dense", "singular", "repeated") for work in FORMS),
    Case("smith", 32, 32, has_peers=False),
    *(Case(work, 20, 20, "tridiagonal", target=1) for work in ("det", "smith")),
    Case("det", 200, 200, "tridiagonal", target=1),
    Case("smith", 200, 200, "tridiagonal", has_peers=False),
    Case("hermite", 7, 7, ring="QI", target=10),
    Case("det", 12, 12, ring="QI", target=10),
    *(Case(work, n, n, ring="GF", target=5) for n in (24, 100) for work in ("hermite", "det")),
    Case("smith", 24, 24, ring="GF", target=1),
    *(Case(work, 24, 32, ring="GF", target=1) for work in ("kernel", "popov")),
    *(Case(work, 40, 40, ring="ZZ", target=1) for work in (*FORMS, "invariants")),
]
QUICK = [
    *(Case(work, 4, 4) for work in (*FORMS, "invariants", "det")),
    *(Case(work, 4, 6) for work in ("kernel", "popov")),
    Case("hermite", 5, 5, "both"),
    Case("smith", 4, 4, ring="GF"),
    Case("hermite", 6, 6, ring="ZZ"),
    Case("hermite", 3, 3, ring="QI"),
]
