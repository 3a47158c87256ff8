"""Our rings inside SageMath, and our results as its objects."""

import pickle

import pytest

import bezout as bz

sage = pytest.importorskip("passagemath_modules")
E = bz.PseudopolynomialRing(delay="1/2")
P = E.sage_parent()
s, z = P.gens()


@pytest.mark.parametrize("ring", [E, E.fraction_field(), bz.ZZ["s"]], ids=str)
def test_the_test_suite_of_sagemath(ring):
    from sage.misc.sage_unittest import TestSuite

    TestSuite(ring.sage_parent()).run(raise_on_failure=True)


def test_coercions():
    t, w = sage.QQ["s"].gen(), sage.QQ["z"].gen()
    assert (t * z + w / 2).parent() is P and bz.from_sage(t * z + w / 2) == E("s*z + z/2")
    assert P.has_coerce_map_from(sage.ZZ["s", "z"]) and P.fraction_field().has_coerce_map_from(P)
    for other in (sage.QQ["t"], sage.GF(7), sage.RDF, bz.PseudopolynomialRing(delay=3).sage_parent()):
        assert not P.has_coerce_map_from(other)
    assert (1 - z) / s in P and 1 / s not in P and (1 - z) // s == P("(1 - z)/s") == E("(1 - z)/s")
    assert pickle.loads(pickle.dumps(P)) is P and bz.from_sage(P) is E and E(z) == E("z")


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("rows", ["[s-1 0; 0 z]", "[s 1-z 0; z s 1]", "[s 1-z; s*z z-z^2]", "[0 0]"])
def test_its_matrices_run_our_algorithms(rows, sparse):
    ours = bz.matrix(E, rows)
    M = sage.matrix(P, ours.rows(), sparse=sparse)
    (D, U, V), (H, left), kernel = M.smith_form(), M.hermite_form(transformation=True), M.right_kernel_matrix()
    assert U * M * V == D and left * M == H and all(X.det().is_unit() for X in (U, V, left))
    assert bz.from_sage(D) == ours.smith_form().form and bz.from_sage(H) == ours.hermite_form().form
    assert bz.from_sage(kernel) == ours.right_kernel_basis().transpose() and M.rank() == ours.rank()
    assert M.right_kernel().matrix() == kernel and (M.left_kernel().matrix() * M).is_zero()
    assert pickle.loads(pickle.dumps(M)) == M


def test_results_and_modules():
    M = bz.matrix(bz.ZZ, "[2 0; 0 6; 0 0]")
    assert M.cokernel().to_sage().invariants() == (2, 6, 0)
    assert M.column_module().to_sage() == M.to_sage().column_module()
    assert bz.ZZ(12).xgcd(18).to_sage()[0] == 6 and M.invariant_factors().to_sage() == [2, 6]
    law = bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay="1/2"), [-1])
    assert law.to_sage().H.base_ring() is P and bz.from_sage(law.to_sage().H) == law.H
    assert bz.matrix(E, ["s", "1 - z"]).cokernel().to_sage().base_ring() is P
    assert bz.matrix(E, ["s", "1 - z"]).column_module().to_sage().base_ring() is P


@pytest.mark.parametrize(
    "ring", [sage.QQ["t"], sage.GF(7)["t"], sage.GF(4, "a")["t"], sage.QQ["t"].change_var("x")], ids=str
)
def test_one_call_gives_sagemaths_own_answer(ring):
    t = ring.gen()
    M = sage.matrix(ring, [[t**2 - 1, t / 3, 1], [t + 1, t**3, t]])
    D, U, V = bz.for_sage(M).smith_form()
    assert U * M * V == D and D.parent() is M.parent()
    assert bz.for_sage(M).popov_form().form == M.popov_form() and bz.for_sage(M).rank() == 2
    assert M * bz.for_sage(M).solve_right(M[:, :1]) == M[:, :1]
    with pytest.raises(bz.InputError, match="matrix of SageMath"):
        bz.for_sage([[1]])


@pytest.mark.parametrize("ring", [P, sage.QQ["s", "z"], sage.QQ["s", "z"].fraction_field(), sage.ZZ["s"]], ids=str)
def test_a_round_trip_keeps_the_parent(ring):
    M = sage.matrix(ring, [[ring.gen() ** 2 + 3, ring.gens()[-1]], [1, 0]])
    ours = bz.from_sage(M)
    assert ours.to_sage() == M and ours.to_sage().parent() is M.parent()
    assert pickle.loads(pickle.dumps(ours)) == ours and bz.for_sage(M).det() == M.det()


@pytest.mark.parametrize("field", [bz.QQ, bz.GF(2**61 - 1), bz.GF(2**89 - 1)], ids=str)
def test_long_coefficients_cross_both_ways(field):
    M = bz.matrix(field["s"], [["2^40", "3^70*s + 1/5^30", 0, "-1/2^33"]])
    t = M.to_sage().base_ring().gen()
    assert M.to_sage().list() == [
        t**0 * sage.ZZ(2) ** 40,
        sage.ZZ(3) ** 70 * t + ~(t**0 * sage.ZZ(5) ** 30),
        0,
        -(t**0) / sage.ZZ(2) ** 33,
    ]
    assert bz.from_sage(M.to_sage()) == M
