"""Finite fields, localizations and polynomials in several variables."""

import math
import pickle
from random import Random

import pytest

import bezout as bz

F9, ROOT = bz.GF(9, "a"), bz.NumberField("r^2 - 2", "r")
LAURENT, CAUSAL, STABLE = bz.LaurentPolynomialRing(bz.QQ, "z"), bz.CausalRationalRing(), bz.ProperStableRing()
FLAT, NESTED = bz.QQ["s", "z"], bz.QQ["z"]["s"]
FACTORIAL = [bz.ZZ["s"], NESTED, FLAT, bz.ZZ["x", "y"], bz.GF(3)["s", "z"], bz.GF(4)["s", "z"], ROOT["z"]["s"]]
FACTORIAL += [bz.GF(2**89 - 1)["x", "y"], bz.ParameterField("k")["s", "z"], bz.GF(2)["x", "y"]["t"]]
RINGS = [F9, bz.GF(8, "b", "b^3 + b^2 + 1"), bz.GF((2**89 - 1) ** 2), F9["s"], LAURENT, CAUSAL, STABLE, *FACTORIAL]
RINGS += [bz.LaurentPolynomialRing(F9, "D"), bz.ProperStableRing(ROOT), STABLE.fraction_field(), STABLE["x"]]
RINGS += [FLAT.fraction_field(), bz.CausalRationalRing(bz.ParameterField("k")), LAURENT["s"]]


@pytest.mark.parametrize("ring", [FLAT], ids=str)
def test_laws(ring):
    report = bz.check_ring(ring, samples=3)
    assert report and not report.notes, report


@pytest.mark.slow
@pytest.mark.parametrize(
    "ring", [F9, F9["s"], LAURENT, CAUSAL, STABLE, STABLE.fraction_field(), *FACTORIAL[:6]], ids=str
)
def test_laws_of_more_rings(ring):
    assert bz.check_ring(ring, samples=5)


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_text_pickles_and_files(ring, tmp_path):
    rng = Random(1)
    M = bz.matrix(ring, [[ring.random_element(rng) for _ in range(3)] + [0]])
    M.save(tmp_path / "M.json")
    for copy in (M.apply_map(str), pickle.loads(pickle.dumps(M)), bz.load(tmp_path / "M.json")):
        assert copy == M and copy.base_ring() is ring and hash(copy) == hash(M)


@pytest.mark.parametrize(
    ("text", "rings"),
    [
        ("z^2 + 1/2", [bz.QQ["z"], LAURENT, CAUSAL, FLAT, bz.QQ["z", "s"], bz.PseudopolynomialRing(1)]),
        ("s*z + 1", [FLAT, bz.QQ["z", "s"], NESTED, LAURENT["s"]]),
        ("z + 1/z", [LAURENT, bz.QQ["z"].fraction_field(), CAUSAL.fraction_field(), FLAT.fraction_field()]),
        ("1/(s + 2)", [STABLE, bz.QQ["s"].fraction_field(), STABLE.fraction_field(), bz.ZZ["s"].fraction_field()]),
        ("x*y + x", [bz.GF(3)["x", "y"], bz.GF(3)["y", "x"], F9["x", "y"], bz.GF(3)["y", "t", "x"]]),
        ("2", [bz.GF(3), F9, F9["s"], bz.LaurentPolynomialRing(F9)]),
    ],
)
def test_equal_elements_of_related_rings(text, rings):
    for x in (ring(text) for ring in rings):
        for ring in rings:
            assert ring(x) == ring(text) == x and hash(x) == hash(ring(text)), (x.parent(), ring)


def test_mixed_arithmetic():
    z = bz.QQ["z"].gen()
    assert (LAURENT("1/z") + z).parent() is LAURENT and (CAUSAL("z") * z).parent() is CAUSAL
    assert (LAURENT("1/z") * CAUSAL("1/(1 - z)")).parent() is bz.QQ["z"].fraction_field()
    assert (LAURENT("1/z") * ROOT.gen()).parent() is bz.LaurentPolynomialRing(ROOT)
    assert (STABLE("1/(s + 1)") * bz.QQ["s"].gen()).parent() is bz.QQ["s"].fraction_field()
    assert (bz.ZZ["x", "y"]("x") + bz.QQ["y", "t"]("t")).parent() is bz.QQ["x", "y", "t"]
    assert bz.QQ["x"]["y"](bz.QQ["x", "y"]("x^2*y")).degree() == 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: bz.GF(12), "a prime or a power"),
        (lambda: bz.GF(9, "a", "a^2 - 1"), "irreducible"),
        (lambda: bz.GF(3)(F9.gen()), "not in"),
        (lambda: bz.QQ["s", "s"], "differ"),
        (lambda: bz.LaurentPolynomialRing(bz.ZZ), "field"),
        (lambda: bz.ProperStableRing(bz.GF(3)), "real number fields"),
        (lambda: LAURENT("1/(1 + z)"), "no power"),
        (lambda: CAUSAL("1/z"), "pole at 0"),
        (lambda: STABLE("s"), "pole at infinity"),
        (lambda: STABLE("1/(s^2 + 1)"), "right half plane"),
        (lambda: STABLE["s"], "already in use"),
        (lambda: FLAT("(s + z + 1)^100000"), "limit"),
        (lambda: FLAT("s").xgcd("z"), "extended gcd"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(bz.BezoutError, match=cause):
        make()


@pytest.mark.parametrize("ring", FACTORIAL, ids=str)
def test_gcds_and_factors_of_known_primes(ring):
    x, y = [*ring.names().values(), ring(2)][:2]
    p, q, r = x * y + 1, x**2 + y, y
    f = -(p**2) * q * r
    assert dict(f.factor()) == {p: 2, q: 1, r: 1} and f.squarefree_decomposition() == [(q * r, 1), (p, 2)]
    assert f.gcd(p * r**2 * (x + 1)) == p * r and q.is_irreducible() and not (q * r).is_irreducible()
    assert ((p * r) / (q * r)).denominator() == q


def test_factors_depend_on_the_field():
    assert FLAT("s^2 - 2*z^2").is_irreducible() and len(ROOT["s", "z"]("s^2 - 2*z^2").factor()) == 2
    assert F9["s"]("s^9 - s").factor() == [(p, 1) for p, _ in F9["s"]("s^9 - s").factor() if p.degree() == 1]
    assert bz.ConstantField()["z"]["s"]("s^2 - pi^2*z^2").gcd("z*s - pi*z^2") == bz.ConstantField()["z"]["s"](
        "s - pi*z"
    )


def test_a_stored_fraction_that_was_not_in_lowest_terms():
    field = bz.ZZ["s"].fraction_field()
    old = field.element((bz.ZZ["s"]("2*s^2 + 2*s").raw, bz.ZZ["s"]("4*s^2").raw))
    new = pickle.loads(pickle.dumps(old))
    assert new == field("(s + 1)/(2*s)") and new.denominator() == bz.ZZ["s"]("2*s")


def test_several_variables():
    f = FLAT("s^2*z^2 + s - z^3")
    assert (f.degree(), f.degree("z"), f(2, "1/2"), f.coefficient(2, "s")) == (4, 3, bz.QQ("23/8"), FLAT("z^2"))
    assert f.derivative("z") == FLAT("2*s^2*z - 3*z^2") and f.resultant("s - z", "s") == FLAT("z^4 - z^3 + z")


def test_values_for_parameters():
    K = bz.ParameterField("k")
    assert K["s", "z"]("k*s + z").subs(k=2) == FLAT("2*s + z")
    assert bz.CausalRationalRing(K)("1/(k - z)").subs(k=2) == CAUSAL("1/(2 - z)")
    with pytest.raises(bz.InputError, match="pole at 0"):
        bz.CausalRationalRing(K)("1/(k - z)").subs(k=0)


def test_expansions():
    x = LAURENT("3/z^2 + z")
    assert (x.degree(), x.valuation(), x.coefficient(-2), x.coefficient(-1), x(3)) == (1, -2, 3, 0, bz.QQ("10/3"))
    assert [CAUSAL("z/(1 - z - z^2)").coefficient(k) for k in range(7)] == [0, 1, 1, 2, 3, 5, 8]


@pytest.mark.parametrize("ring", [LAURENT, CAUSAL, STABLE], ids=str)
def test_smith_forms_are_those_of_polynomials_up_to_units(ring):
    """Each ring is a localization of QQ[x], with x = z or x = 1/(s + 1)."""
    x = ring("1/(s + 1)" if ring is STABLE else "z")
    M = bz.matrix(bz.QQ["x"], "[x*(x+1) x^2 0; 0 x^2*(2*x-1) x*(x+1)^2; 0 0 x^3*(x^2+x-1)]")
    over_ring = M.apply_map(lambda f: f(x), ring)
    found = over_ring.smith_form()
    assert found.left * over_ring * found.right == found.form and found.left.is_unimodular()
    assert found.form.diagonal() == [ring(f(x)).normalized() for f in M.invariant_factors()]
    last = found.form[2, 2]
    assert math.prod(p**k for p, k in last.factor()) == last


def test_a_stable_coprime_fraction():
    G = bz.matrix(STABLE.fraction_field(), [["1/(s - 1)", "s"], [0, "1/(s + 3)"]])
    found = G.right_coprime_fraction()
    assert found.numerator.base_ring() is STABLE and found.numerator == G * found.denominator
    assert found.denominator.det().normalized() == STABLE("(s - 1)/(s + 1)^2")
