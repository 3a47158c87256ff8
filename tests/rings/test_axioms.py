import pickle
from fractions import Fraction
from random import Random

import pytest
import sympy

import bezout as bz

GAUSS = bz.NumberField("i^2 + 1", "i")
RINGS = [
    bz.ZZ,
    bz.QQ,
    bz.GF(7),
    bz.GF(2**89 - 1),
    bz.QQ["s"],
    bz.QQ["x"],
    bz.GF(3)["s"],
    bz.GF(2**89 - 1)["z"],
    bz.QQ["z"].fraction_field(),
    bz.GF(5)["s"].fraction_field(),
    bz.QQ["z"].fraction_field()["s"],
    GAUSS,
    GAUSS["s"],
    bz.NumberField("a^3 - a - 1")["s"],
    bz.ParameterField("a", "b"),
    bz.ParameterField("a")["s"],
    bz.ParameterField("a")["z"].fraction_field(),
    bz.ConstantField(),
    bz.ConstantField()["z"],
    bz.PseudopolynomialRing(delay=1),
    bz.PseudopolynomialRing(delay="0.33"),
    bz.PseudopolynomialRing(delay=1).fraction_field(),
]
every_ring = pytest.mark.parametrize("ring", RINGS, ids=str)


def triples(ring, count=8):
    rng = Random(1)
    return [[ring.random_element(rng) for _ in range(3)] for _ in range(count)]


@every_ring
def test_arithmetic(ring):
    for a, b, c in triples(ring):
        assert (a + b) * c == a * c + b * c
        assert a - a == 0 and a**3 == a * a * a and 2 * a == a + a
        assert hash((a + b) - b) == hash(a)
        if b:
            assert b.divides(a * b) and (a * b).exact_div(b) == a and (a / b) * b == a


@every_ring
def test_gcds(ring):
    for a, b, c in [*triples(ring), (ring(0), ring(2), ring(1)), (ring(2), ring(0), ring(1)), [ring(0)] * 3]:
        x, y = a * c, b * c
        g, u, v = x.xgcd(y)
        assert u * x + v * y == g == x.gcd(y) == g.normalized()
        assert g.divides(x) and g.divides(y) and c.divides(g)
        assert g * x.lcm(y) == (x * y).normalized()


@every_ring
def test_text_and_pickles_round_trip(ring):
    assert pickle.loads(pickle.dumps(ring)) is ring
    for a, _, _ in triples(ring):
        assert ring(str(a)) == a == pickle.loads(pickle.dumps(a))
        assert ring(a.to_sympy()) == a


def test_mixed_arithmetic_finds_a_common_parent():
    E = bz.PseudopolynomialRing(delay=1)
    s, z = bz.QQ["s"].gen(), bz.QQ["∇"].gen()
    assert (bz.ZZ(1) + bz.QQ("1/2")).parent() is bz.QQ
    assert (bz.ZZ(3) + Fraction(1, 2)).parent() is bz.QQ
    assert (bz.ZZ(9) + bz.GF(7)(1)) == bz.GF(7)(3)
    assert (s + 1 / s).parent() is bz.QQ["s"].fraction_field()
    assert (s * GAUSS.gen()).parent() is GAUSS["s"]
    assert s + 1j == bz.ConstantField()["s"]("s + I")
    assert (s * bz.ParameterField("a")("a")).parent() is bz.ParameterField("a")["s"]
    assert (E(s) + z).parent() is E and (E(s) + 1 / z).parent() is E.fraction_field()
    assert bz.QQ["s"](E("s + 1")) == s + 1 and bz.ZZ(E(4)) == 4 and bz.QQ["z"](E("z")) == z
    with pytest.raises(bz.InputError, match="no common ring"):
        bz.GF(7)(1) + bz.GF(5)(1)
    with pytest.raises(bz.InputError, match="no common ring"):
        E("z") + bz.PseudopolynomialRing(delay=2)("z")


def test_equal_values_hash_alike_across_rings():
    E, K = bz.PseudopolynomialRing(delay=1), bz.ConstantField()
    assert len({bz.ZZ(2), bz.QQ(2), bz.QQ["s"](2), E(2), K("2*exp(1/2)^2/e"), GAUSS(2), 2}) == 1
    assert len({bz.QQ["s"]("s/3"), E("s/3"), K["s"]("s/3")}) == 1
    assert hash(bz.QQ("1/3")) == hash(Fraction(1, 3))


def test_decimals_are_exact():
    R = bz.QQ["s"]
    assert R("0.1") == R(0.1) == R(sympy.Float(0.1)) == Fraction(1, 10)
    assert R("1e-3*s") == R.gen() / 1000 and R("-1/1.964") == Fraction(-250, 491)


def test_a_missing_ability_is_named():
    with pytest.raises(bz.MissingAbility, match="Bézout domain"):
        bz.ZZ["s"]("s").xgcd(2)
    with pytest.raises(bz.MissingAbility, match="a degree"):
        bz.ZZ(3).degree()


def test_factors_agree_with_sympy():
    s = sympy.Symbol("s")
    expression = (s**4 - 1) * (s**2 + 2 * s + 5) ** 2 * (s**2 - 3)
    found = {(sympy.expand(f.to_sympy()), k) for f, k in GAUSS["s"](expression).factor()}
    assert found == {(sympy.expand(f), k) for f, k in sympy.factor_list(expression, gaussian=True)[1]}


def test_parameters_report_what_was_divided_by():
    R = bz.ParameterField("a")["s"]
    identity = R("s - a").xgcd(R("s - 1"))
    assert identity[0] == 1 and [str(x) for x in identity.assumptions] == ["a - 1 != 0"]
