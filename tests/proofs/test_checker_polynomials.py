"""The checker's own polynomials and determinants, against SymPy's."""

import random

import pytest
from sympy import GF, QQ
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyRing

from bezout.proofs.checker.decide import Field
from bezout.proofs.checker.errors import Unsettled
from bezout.proofs.checker.linear import Matrix
from bezout.proofs.checker.polynomials import by_integers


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
