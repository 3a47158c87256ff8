"""Rings and seeded matrices for the tests of normal forms, and checks that do not use the library's predicates."""

import doctest
import math
from pathlib import Path
from random import Random

import pytest

import bezout as bz


def _manual_rings():
    """The two classes exactly as the manual prints them."""
    page = (Path(__file__).resolve().parents[2] / "docs" / "adding-a-ring.md").read_text(encoding="utf-8")
    scope = {}
    for example in doctest.DocTestParser().get_examples(page):
        if example.source.startswith(("import ", "def ", "class ", "S, X =", "s_in_x")):
            exec(example.source, scope)
    return scope["GaussianIntegers"], scope["ProperStable"]


GaussianIntegers, ProperStable = _manual_rings()


class BezoutIntegers(bz.BezoutDomain):
    """The integers without division with remainder."""

    def raw_from_int(self, n):
        return n

    def raw_divide(self, a, b):
        return None if a % b else a // b

    def raw_unit(self, a):
        return 1 if a > 0 else -1

    def raw_xgcd(self, a, b):
        g = math.gcd(a, b)
        u = pow(a // g, -1, abs(b) // g)
        return g, u, (g - u * a) // b

    def raw_random(self, rng):
        return rng.choice((0, 1, -2, 3, 4, -6, 9, 10, 12, 15, 30))


class KaplanskyIntegers(BezoutIntegers, bz.ElementaryDivisorDomain):
    """Its step avoids p = ±1, so that the general 2×2 block is needed."""

    def raw_kaplansky(self, a, b, c):
        return next((p, q) for p in range(2, 99) for q in range(99) if math.gcd(p * a, p * b + q * c) == 1)


E = bz.PseudopolynomialRing(delay=1)
POLYNOMIAL_RINGS = [
    bz.QQ["s"],
    bz.GF(2)["s"],
    bz.GF(97)["s"],
    bz.NumberField("i^2 + 1", "i")["s"],
    bz.NumberField("a^3 - a - 1")["s"],
    bz.ParameterField("a")["s"],
]
RINGS = [bz.ZZ, bz.QQ, bz.GF(7), *POLYNOMIAL_RINGS, GaussianIntegers(), ProperStable(), KaplanskyIntegers(), E]
every_ring = pytest.mark.parametrize("ring", RINGS, ids=str)
every_polynomial_ring = pytest.mark.parametrize("ring", POLYNOMIAL_RINGS, ids=str)


def is_dear(ring):
    return ring is E or isinstance(ring, ProperStable) or str(ring).startswith("QQ(a)")


def random_matrix(ring, rng, height, width):
    rows = [[ring.random_element(rng) if rng.random() < 0.8 else 0 for _ in range(width)] for _ in range(height)]
    return bz.matrix(ring, rows) if height and width else bz.zero_matrix(ring, height, width)


def random_unimodular(ring, rng, size):
    """Lower times upper unit triangular, with the rows reversed."""

    def triangular():
        rows = [[ring.random_element(rng) if j < i else int(i == j) for j in range(size)] for i in range(size)]
        return bz.matrix(ring, rows)

    return (triangular() * triangular().transpose())[::-1, :]


def awkward_matrices(ring, seed=0):
    """Empty, zero, tall, wide, square and rank-deficient matrices, and one with common factors."""
    rng, n = Random(seed), 2 if is_dear(ring) else 3
    yield from (bz.zero_matrix(ring, *shape) for shape in ((0, 0), (0, 2), (2, 0), (2, 3), (2, 1)))
    yield from (random_matrix(ring, rng, *shape) for shape in ((1, 1), (2, 1), (1, 3), (n + 1, n), (n, n + 1), (n, n)))
    yield random_matrix(ring, rng, n, n - 1) * random_matrix(ring, rng, n - 1, n + 1)
    a, b, c = (ring.random_element(rng) for _ in range(3))
    yield bz.matrix(ring, [[0, 0, 0], [a * b, 0, a], [0, 0, c * b]])


def assert_equivalent(found, M):
    assert found.form.shape == M.shape and found.matrix == M
    assert found.left * M * found.right == found.form
    assert found.left.is_unimodular() and found.right.is_unimodular()


def gcd_of_minors(M, order):
    common = M.base_ring().zero()
    for minor in M.minors(order):
        common = common.gcd(minor)
    return common


class GF4(bz.Field):
    """GF(4), with no factorization and no stated characteristic. A raw value holds the bits of a polynomial in w."""

    def names(self):
        return {"w": self.element(2)}

    def raw_from_int(self, n):
        return n % 2

    def raw_add(self, a, b):
        return a ^ b

    def raw_neg(self, a):
        return a

    def raw_mul(self, a, b):
        product = (a if b & 1 else 0) ^ (a << 1 if b & 2 else 0)
        return product ^ 7 if product & 4 else product

    def raw_inverse(self, a):
        return self.raw_mul(a, a)

    def raw_str(self, a):
        return ("0", "1", "w", "w + 1")[a]

    def raw_random(self, rng):
        return rng.randrange(4)


class OwnPolynomials(bz.EuclideanDomain, bz.RingWithDegree):
    """QQ[s] with nothing but the methods that the manual asks for."""

    inner = bz.QQ["s"]

    def names(self):
        return {"s": self.element(self.inner.gen())}

    def raw_from_int(self, n):
        return self.inner(n)

    def raw_quo_rem(self, a, b):
        return a.quo_rem(b)

    def raw_size(self, a):
        return a.degree()

    raw_degree = raw_size

    def raw_unit(self, a):
        return a.unit_part()

    def leading_ring(self):
        return bz.QQ

    def raw_leading_coefficient(self, a):
        return a.leading_coefficient()

    def term(self, coefficient, degree):
        return None if degree < 0 else self.element(self.inner.term(coefficient, degree))


def with_blocks(field, blocks, rng):
    """A disguised matrix with these Jordan blocks, each a pair (eigenvalue, size)."""
    diagonal = [(root, k) for root, size in blocks for k in range(size)]
    size = len(diagonal)
    rows = [
        [root if i == j else int(j == i + 1 and k > 0) for j, (root, k) in enumerate(diagonal)] for i in range(size)
    ]
    P = random_unimodular(bz.ZZ, rng, size).apply_map(int, field)
    return P * bz.matrix(field, rows) * P.inverse()
