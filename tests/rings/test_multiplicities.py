"""Resultants, valuations, inverses and squarefree parts, against their definitions."""

import math
from random import Random

import pytest
from forms import GF4, E, GaussianIntegers, OwnPolynomials

import bezout as bz

K = bz.ParameterField("a")
OVER_FIELDS = [bz.QQ["s"], bz.GF(2)["s"], bz.GF(2**89 - 1)["s"], GF4()["s"], OwnPolynomials(), K["s"]]


def sylvester(f, g):
    a, b = f.coefficients()[::-1], g.coefficients()[::-1]
    rows = [[0] * i + x + [0] * (len(y) - 2 - i) for x, y in ((a, b), (b, a)) for i in range(len(y) - 1)]
    return bz.matrix(f.parent().leading_ring(), rows).det() if rows else 1


@pytest.mark.parametrize("ring", [*OVER_FIELDS, bz.ZZ["s"], bz.GF(3)["z"]["s"], GaussianIntegers()["s"]], ids=str)
def test_resultants_are_determinants(ring):
    rng = Random(0)
    samples = [*map(ring, ("1", "s", "s^3 + 1", "s^4 + s^2 - 1")), *(ring.random_element(rng) for _ in range(3))]
    for f in filter(None, samples):
        assert all(f.resultant(g) == sylvester(f, g) for g in samples if g) and f.resultant(0) == 0
    f, g = ring("s^3 + s + 1"), ring("5*s^2 + s - 1")
    assert (
        (f * g).discriminant()
        == f.discriminant() * g.discriminant() * f.resultant(g) ** 2
        == -31 * 21 * sylvester(f, g) ** 2
    )


def test_elimination_with_delays():
    assert E("s + z").resultant("z^2 - 2", "z") == E("s^2 - 2") and E("s^2 + z").discriminant("s") == E("-4*z")
    with pytest.raises(bz.MissingAbility):
        E("s + z").discriminant()


@pytest.mark.parametrize("ring", [*OVER_FIELDS, bz.ConstantField()["s"], bz.GF(2)["t"].fraction_field()["s"]], ids=str)
def test_squarefree_parts_valuations_and_inverses(ring):
    a, b, c = map(ring, ("s", "s + 1", "s^2 + s + 1"))
    for exponents in ((1, 2, 3), (2, 4, 6), (1, 3, 8)):
        x = -math.prod(p**k for p, k in zip((a, b, c), exponents))
        assert x.squarefree_decomposition() == list(zip((a, b, c), exponents))
        assert (x.valuation(), x.valuation(b), x.valuation(c)) == exponents
    assert ring(1).squarefree_decomposition() == [] and ring(0).valuation() == ring(0).valuation(b) == math.inf
    inverse = (c**3).inverse_mod(a * b**2)
    assert (inverse * c**3) % (a * b**2) == 1 and inverse.degree() < 3
    assert a.is_irreducible() and not ring(1).is_irreducible() and not ring(0).is_irreducible()


def test_roots_of_coefficients_in_characteristic_p():
    for ring, part in ((GF4()["s"], "s + w"), (bz.GF(2)["t"].fraction_field()["s"], "s + t/(t + 1)")):
        assert (ring(part) ** 4).squarefree_decomposition() == [(ring(part), 4)]
    with pytest.raises(bz.MissingAbility, match="perfect field"):
        ring("s^2 + t").squarefree_decomposition()


def test_with_delays():
    x = E("z^2*(1 - z)^3*(s - z)/s")
    assert x.squarefree_decomposition() == [
        (E(p).normalized(), k) for p, k in (("s - z", 1), ("s*z", 2), ("(1 - z)/s", 3))
    ]
    assert (x.valuation(), x.valuation("z"), x.valuation("s - 2*pi*i"), (1 / x).valuation()) == (2, 2, 3, -2)
    assert E("s^2 - 1").divides(E("z").inverse_mod("s^2 - 1") * E("z") - 1)
    texts = ("2*z", "3*s + pi", "z^2", "s*z", "s - z", "(1 - z)/s", "s^2 + 1")
    assert not bz.ConstantField()["s"]("s^2 + pi").is_irreducible()
    assert [E(text).is_irreducible() for text in texts] == [True] * 2 + [False] * 5


def test_with_parameters_the_conditions_are_heard():
    x = K["s"]("s*(s - a)^2")
    for call in (x.squarefree_decomposition, x.valuation, lambda: x.valuation("s - a")):
        with bz.collect_assumptions() as heard:
            call()
        assert list(map(str, heard)) == ["a != 0"]
    with bz.collect_assumptions() as heard:
        assert bz.PseudopolynomialRing(1, "a")("s^2*(a + s - z)").valuation() == 2
    assert list(map(str, heard)) == ["a - 1 != 0"]


def test_integers_and_errors():
    assert bz.ZZ(-360).squarefree_decomposition() == [(5, 1), (3, 2), (2, 3)] and bz.ZZ(3**999).valuation(9) == 499
    assert bz.ZZ(1 - 2**127).is_irreducible() and not bz.ZZ((2**521 - 1) * (2**607 - 1)).is_irreducible()
    with pytest.raises(ZeroDivisionError, match="both are multiples of 2"):
        bz.ZZ(4).inverse_mod(6)
    for call in (lambda: bz.ZZ(4).valuation(-1), lambda: bz.ZZ(4).valuation(0), bz.ZZ(0).squarefree_decomposition):
        with pytest.raises(bz.InputError, match="zero"):
            call()
    for call in (bz.ZZ(4).valuation, bz.ZZ(4).discriminant, GaussianIntegers()(3).is_irreducible):
        with pytest.raises(bz.MissingAbility):
            call()
