import pickle
from random import Random

import pytest

import bezout as bz

sage = pytest.importorskip("passagemath_modules")

CUBIC = bz.NumberField("x^3 - 2", "a", near="-0.6+1j")


def random_matrix(ring, nrows, ncols):
    rng = Random(9)
    return bz.matrix(ring, [[ring.random_element(rng) for _ in range(ncols)] for _ in range(nrows)])


@pytest.mark.parametrize(
    "ring",
    [
        *(bz.ZZ, bz.QQ, bz.GF(7), bz.QQ["s"], bz.GF(7)["s"], bz.QQ["z"]["s"], bz.QQ["z"].fraction_field()["s"]),
        *(bz.ParameterField("a"), bz.ParameterField("a, k")["s"], CUBIC, bz.NumberField("x^2 - 2", "r", near=-1)["s"]),
    ],
    ids=str,
)
def test_both_ways(ring):
    M = random_matrix(ring, 2, 2)
    theirs = M.to_sage()
    assert bz.from_sage(theirs.base_ring()) is ring
    assert bz.from_sage(theirs) == bz.matrix(ring, theirs) == M
    assert ring(theirs[0, 0] * theirs[1, 1] - theirs[0, 1] * theirs[1, 0]) == M.det()
    assert bz.from_sage(bz.zero_matrix(ring, 0, 3).to_sage()).shape == (0, 3)


def test_constants_and_pseudopolynomials_are_symbolic_expressions():
    symbolics = pytest.importorskip("passagemath_symbolics")
    E, K, s = bz.PseudopolynomialRing("1/2"), bz.ConstantField(), symbolics.SR.var("s")
    assert E((1 - symbolics.exp(-s / 2)) / s + symbolics.pi) == E("(1 - z)/s + pi")
    for x in (E("z").xgcd(E("s^2 + 1"))[1], K("e*i + log(3)*2^(1/3)"), K(CUBIC.gen())):
        assert x.parent()(x.to_sage()) == x
    assert complex(E("(1 - z)/s").to_sage()(s=2)) == pytest.approx(complex(E("(1 - z)/s")(2)))


def test_elements_mix_and_make_plants():
    R, s = bz.QQ["s"], sage.QQ["s"].gen()
    assert R.gen() + s == sage.ZZ(2) * R.gen() == R("2s")
    assert bz.matrix(R, [["s", 1]]) * sage.matrix([[s], [1]]) == bz.matrix(R, [["s^2 + 1"]])
    z, k = sage.QQ["z, k"].gens()
    plant = bz.DelaySystem(sage.matrix([[k * z]]), sage.vector([sage.RDF(0.1)]), delay=sage.QQ(1) / 2)
    assert plant == bz.DelaySystem([["k*z"]], ["1/10"], delay="1/2", parameters="k")
    for foreign in (sage.GF(7)(3), sage.GF(9, "a").gen(), sage.QQ["x"].gen(), sage.QQ):
        with pytest.raises(bz.InputError):
            R(foreign)


@pytest.mark.parametrize("parent", [sage.ZZ, sage.QQ["s"], sage.GF(9, "a")["x"], sage.GF(9, "a")], ids=str)
def test_our_algorithms_run_over_a_wrapped_ring(parent):
    ring = bz.SageRing(parent)
    assert bz.check_ring(ring, samples=5)
    M = random_matrix(ring, 3, 3) * bz.diagonal_matrix(ring, [1, 2, ring.random_element(Random(4))])
    smith = M.smith_form()
    assert smith.left.to_sage() * M.to_sage() * smith.right.to_sage() == smith.form.to_sage()
    assert smith.form.diagonal() == [ring(d).normalized() for d in M.to_sage().smith_form()[0].diagonal()]
    assert pickle.loads(pickle.dumps(smith)).form.base_ring() is ring


def test_a_wrapped_polynomial_ring_has_popov_forms():
    M = random_matrix(bz.from_sage(sage.GF(9, "a")["x"]), 2, 3)
    assert M.popov_form().form.to_sage() == M.to_sage().popov_form()


def test_rings_that_cannot_be_wrapped():
    for parent, cause in [(sage.RR["s"], "not exact"), (sage.ZZ["x"], "Euclidean"), (3, "ring of SageMath")]:
        with pytest.raises(bz.BezoutError, match=cause):
            bz.SageRing(parent)


def test_number_fields_and_long_floats_come_back_as_they_were():
    x = sage.QQ["x"].gen()
    own = bz.NumberField("x^2 - 2", "a")
    for field in (
        sage.NumberField(x**2 - 2, "a"),
        sage.QuadraticField(2, "a"),
        sage.CyclotomicField(5),
        sage.NumberField(2 * x**3 - 3, "b"),
    ):
        for M in (sage.matrix([[field.gen(), 1]]), sage.matrix([[field["s"].gen() + field.gen()]])):
            back = bz.from_sage(M).to_sage()
            assert back == M and back.parent() is M.parent() and back + M == 2 * M
    assert bz.from_sage(sage.NumberField(x**2 - 2, "a").gen()) * own.gen() == 2
    assert bz.ZZ(sage.RealField(100)(2**99 + 1)) == 2**99 + 1 and bz.QQ(sage.RealField(100)("0.1")) == bz.QQ("1/10")


@pytest.mark.parametrize(
    "ring", [bz.GF(9, "a")["s"], bz.GF(8, "b", "b^3 + b^2 + 1")["s"], bz.LaurentPolynomialRing(bz.QQ, "z")], ids=str
)
def test_smith_forms_over_finite_fields_and_laurent_polynomials(ring):
    M = random_matrix(ring, 2, 2) * ring.gen() * (ring.gen() + 1)
    theirs = M.to_sage()
    assert bz.from_sage(theirs) == M and bz.from_sage(theirs.base_ring()) is ring
    divisors = [sage.gcd(theirs.list()), theirs.det()]
    assert M.determinantal_divisors() == [ring(d).normalized() for d in divisors]
    wrapped = M.change_ring(bz.SageRing(theirs.base_ring()))
    assert wrapped.invariant_factors() == M.invariant_factors() and hash(wrapped) == hash(M)


def test_wrapped_laurent_polynomials_keep_the_laws():
    assert bz.check_ring(bz.SageRing(sage.LaurentPolynomialRing(sage.QQ, "z")), samples=3)


@pytest.mark.parametrize("ring", [bz.QQ["s", "z"], bz.GF(9)["x", "y"], bz.CausalRationalRing(), bz.ProperStableRing()])
def test_rings_that_come_back_as_related_ones(ring):
    M = random_matrix(ring, 2, 2)
    assert bz.matrix(ring, M.to_sage()) == bz.from_sage(M.to_sage()) == M and M.to_sage().det() == M.det().to_sage()
    assert bz.from_sage(sage.QQ["s, z"]) is bz.QQ["z"]["s"] and bz.GF(9).to_sage() is sage.GF(9, "a")
