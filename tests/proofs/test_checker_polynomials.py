"""The checker's own polynomials, determinants, sums of balls and roots, against SymPy and exact fractions."""

import random
from fractions import Fraction

import pytest
from sympy import GF, QQ
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyRing

import bezout as bz
from bezout.proofs.checker.decide import Field
from bezout.proofs.checker.errors import Unsettled
from bezout.proofs.checker.intervals import Ball
from bezout.proofs.checker.linear import Matrix
from bezout.proofs.checker.polynomials import by_integers
from bezout.proofs.checker.roots import isolate
from bezout.proofs.checker.vectors import Table, Vector


class Pair:
    """The same random polynomials in both arithmetics."""

    def __init__(self, modulus, count, exponents):
        self.K, self.ring = Field(modulus), PolyRing([f"x{i}" for i in range(count)], GF(modulus) if modulus else QQ)
        self.gens, self.exponents = [self.K.variable(f"x{i}") for i in range(count)], exponents
        self.rng = random.Random(f"{modulus} {count} {exponents}")

    def sample(self, terms):
        ours, theirs = self.K.number(0), self.ring.zero
        for _ in range(terms):
            p, q = self.rng.randint(-99, 99), self.rng.randint(1, 6)
            a, b = self.K.number(p, q), self.ring(p).quo_ground(q)
            for x, y, k in zip(self.gens, self.ring.gens, self.rng.choices(self.exponents, k=len(self.gens))):
                a, b = a * x**k, b * y**k
            ours, theirs = ours + a, theirs + b
        return ours, theirs

    def agree(self, ours, theirs):
        places = range(len(self.gens))
        return not ours.den and theirs.terms() == [
            (tuple(powers.get(i, 0) for i in places), c) for powers, c in ours.num.items()
        ]


@pytest.mark.parametrize("modulus", [0, 7])
def test_arithmetic(modulus):
    both = Pair(modulus, 3, [0, 0, 1, 2, 400])
    for _ in range(15):
        (a, p), (b, q), (c, r) = both.sample(6), both.sample(3), both.sample(1)
        assert both.agree(a * b - c, p * q - r) and both.agree((a + b) * (a - b), p * p - q * q)
        assert both.agree(a.derivative(1), p.diff(both.ring.gens[1]))
        assert [a.num.degree(i) for i in range(3)] == list(p.degrees())
        assert (a * 6 / 6).key() == a.key() != (a * 2).key()
        if q:
            assert (a * b).num.divided(b.num) == a.num
            assert ((a * b + c).num.divided(b.num) is None) == bool(r % q)


def test_a_monomial_does_not_borrow_from_its_neighbour():
    K = Field(0)
    x, y = K.variable("x"), K.variable("y")
    assert y.num.divided(x.num) is None and (x * y**2).num.divided((x**2 * y).num) is None
    with pytest.raises(Unsettled, match="degree is too high"):
        x ** (2**30)


@pytest.mark.parametrize(
    ("modulus", "count", "exponents", "is_packed"),
    [(0, 1, [0, 1], True), (0, 1, [0, 400], True), (7, 2, [0, 1], True), (0, 1, [0, 1, 400], False)],
)
def test_determinants(modulus, count, exponents, is_packed):
    both, n = Pair(modulus, count, exponents), 8 - 2 * count + 2 * is_packed
    rows = [[both.sample(2) for _ in range(n)] for _ in range(n)]
    ours = Matrix(both.K, ([x for x, _ in row] for row in rows), n)
    theirs = DomainMatrix([[x for _, x in row] for row in rows], (n, n), both.ring.to_domain()).charpoly()
    assert bool(by_integers([ours._cleared(row)[0] for row in ours.rows], modulus)) == is_packed
    assert all(map(both.agree, ours.characteristic(), theirs[::-1])) and both.agree(ours.det(), theirs[-1])


def distance_squared(ball, re, im):
    """From the centre, in the ball's own units."""
    unit = Fraction(2) ** ball.exponent
    return (re / unit - ball.re) ** 2 + (im / unit - ball.im) ** 2


def test_a_table_encloses_products_of_points_on_the_edges():
    rng = random.Random(0)

    def sample():
        x = Ball(12, rng.randint(-999, 999), rng.randint(-999, 999), rng.randint(0, 99), rng.randint(-9, 9), False)
        re, im = rng.choice([(1, 0), (-1, 0), (0, 1), (0, -1)])
        return x, complex(x.re + re * x.radius, x.im + im * x.radius) * 2.0**x.exponent

    for _ in range(200):
        (a, p), (b, q), (c, r), (d, t), (e, u) = (sample() for _ in range(5))
        table, v, weights = Table([[a, b]]), Vector.of([c, d]), Vector.of([e])
        found, exact, bound = table.times(v).dot(weights), (p * r + q * t) * u, table.bound(weights, v)
        assert distance_squared(found, Fraction(exact.real), Fraction(exact.imag)) <= found.radius**2
        assert (abs(p * r) + abs(q * t)) * abs(u) <= (bound.re + bound.radius) * 2.0**bound.exponent


@pytest.mark.parametrize(
    "roots", [range(25), [10**300, Fraction(1, 10**300), -1], [1, 1 + Fraction(1, 10**30), 1 - Fraction(1, 10**30), 0]]
)
def test_roots_that_are_many_or_far_apart_or_close(roots):
    f = [Fraction(1)]
    for root in roots:
        f = [a - b * root for a, b in zip([0, *f], [*f, 0])]
    balls = isolate([Ball(512, c.numerator) / c.denominator for c in f])
    assert all(ball.is_real for ball in balls)
    assert all(sum(distance_squared(x, Fraction(root), 0) <= x.radius**2 for x in balls) == 1 for root in roots)


def test_long_fractions_are_written_over_one_denominator():
    s = bz.PseudopolynomialRing(delay=1).gens()[0]
    identity = sum(s**k * (3 * k + 1) / 3**900 for k in range(4)).xgcd(s)
    written = identity.certificate().to_dict()
    assert written["inputs"]["a"] == f"(10*s^3 + 7*s^2 + 4*s + 1)/{3**900}" and bz.verify(written)
