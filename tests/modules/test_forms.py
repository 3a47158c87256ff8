import pickle
from contextlib import nullcontext
from random import Random

import pytest
from forms import (
    BezoutIntegers,
    E,
    GaussianIntegers,
    KaplanskyIntegers,
    assert_equivalent,
    awkward_matrices,
    every_polynomial_ring,
    every_ring,
    gcd_of_minors,
    is_dear,
    random_matrix,
    random_unimodular,
)

import bezout as bz
from bezout.modules.dispatch import generic_only

both_ways = pytest.mark.parametrize("mode", [generic_only, nullcontext], ids=["generic", "dispatched"])
R = bz.QQ["s"]


@every_ring
@both_ways
def test_hermite(ring, mode):
    for M in awkward_matrices(ring):
        for row_wise in (True, False):
            with mode():
                found = M.hermite_form(row_wise=row_wise)
            assert_equivalent(found, M)
            assert found.form.is_hermite(row_wise=row_wise)


@every_ring
@both_ways
def test_smith_has_the_gcds_of_the_minors(ring, mode):
    for M in awkward_matrices(ring, seed=1):
        with mode():
            found, factors, divisors = M.smith_form(), M.invariant_factors(), M.determinantal_divisors()
        assert_equivalent(found, M)
        assert found.form.is_smith() and factors == [x for x in found.form.diagonal() if x]
        assert divisors == [gcd_of_minors(M, k + 1) for k in range(M.rank())]


@pytest.mark.parametrize("ring", [bz.ZZ, KaplanskyIntegers()], ids=str)
def test_smith_recovers_a_hidden_diagonal(ring):
    rng = Random(2)
    for _ in range(40):
        D = bz.diagonal_matrix(ring, [rng.choice((2, 3, 4, 5, 6, 9, 10, 0)) for _ in range(3)])
        M = random_unimodular(ring, rng, 3) * D * random_unimodular(ring, rng, 3)
        with generic_only():
            found = M.smith_form()
        assert_equivalent(found, M)
        assert found.form.is_smith()
        assert [gcd_of_minors(found.form, k) for k in (1, 2, 3)] == [gcd_of_minors(D, k) for k in (1, 2, 3)]


@every_polynomial_ring
@both_ways
def test_popov(ring, mode):
    rng = Random(4)
    for M in awkward_matrices(ring, seed=2):
        row_wise = rng.random() < 0.5
        shifts = rng.choice((None, [rng.randint(-3, 3) for _ in range(M.shape[row_wise])]))
        with mode():
            strong, weak = M.popov_form(row_wise, shifts), M.weak_popov_form(row_wise, shifts)
        assert_equivalent(strong, M)
        assert_equivalent(weak, M)
        assert strong.form.is_popov(row_wise=row_wise, shifts=shifts)
        assert weak.form.is_weak_popov(row_wise=row_wise, shifts=shifts)
        assert weak.form.is_reduced(row_wise=row_wise, shifts=shifts)


@every_ring
def test_canonical_forms_depend_on_the_module_alone(ring):
    rng, n = Random(5), 2 if is_dear(ring) else 3
    M, U = random_matrix(ring, rng, n, n), random_unimodular(ring, rng, n)
    assert (U * M).invariant_factors() == M.invariant_factors()
    if isinstance(ring, bz.EuclideanDomain):
        assert (U * M).hermite_form().form == M.hermite_form().form
    if str(ring).endswith("[s]"):
        assert (U * M).popov_form().form == M.popov_form().form


@both_ways
def test_smith_forms_with_delays(mode):
    s, z = E.gens()
    with mode():
        assert bz.diagonal_matrix(E, [s - 1, z]).smith_form().form.diagonal() == [1, (s - 1) * z]
        assert bz.diagonal_matrix(E, [s, 1 - z]).smith_form().form.diagonal() == [s, 1 - z]


@pytest.mark.parametrize(
    ("text", "predicate"),
    [
        ("[0 1; 1 0]", "is_hermite"),
        ("[0 0; 1 0]", "is_hermite"),
        ("[2 0; 0 1]", "is_hermite"),
        ("[1 s; 0 s]", "is_hermite"),
        ("[s 0; 0 s+1]", "is_smith"),
        ("[0 0; 0 1]", "is_smith"),
        ("[1 1; 0 1]", "is_smith"),
        ("[2 0; 0 s]", "is_smith"),
        ("[1 s; 0 s]", "is_weak_popov"),
        ("[0 s; s 0]", "is_popov"),
        ("[s 0; s s]", "is_popov"),
        ("[2*s 0; 0 s]", "is_popov"),
        ("[0 0; 0 s]", "is_popov"),
        ("[s s; 1 1]", "is_reduced"),
    ],
)
def test_predicates_can_say_no(text, predicate):
    assert not getattr(bz.matrix(R, text), predicate)()


def test_elementary_divisors():
    s = R.gen()
    M = bz.diagonal_matrix(R, [s**2 * (s + 1), s * (s**2 + 1)])
    assert sorted(M.elementary_divisors(), key=str) == sorted([(s, 1), (s, 2), (s + 1, 1), (s**2 + 1, 1)], key=str)


def test_results_pickle_print_and_have_a_history():
    M = bz.matrix(R, "[s 1; 0 s]")
    found = pickle.loads(pickle.dumps(M.popov_form(shifts=[0, 2])))
    assert repr(found).startswith("row-wise Popov form with shifts [0, 2] over QQ[s]")
    assert "Popov form" in dict(found.history().nodes(data="label")).values()
    factors = pickle.loads(pickle.dumps(M.invariant_factors()))
    assert factors == [1, R("s^2")] and factors.assumptions == ()


@pytest.mark.parametrize(
    ("ring", "call", "missing"),
    [
        (bz.ZZ["s"], "hermite_form", "extended gcd"),
        (bz.ZZ["s"], "invariant_factors", "extended gcd"),
        (bz.ZZ["s"], "right_kernel_basis", "extended gcd"),
        (bz.ZZ["s"], "column_module", "extended gcd"),
        (bz.ZZ["s"], "popov_form", "remainder of lower degree"),
        (BezoutIntegers(), "smith_form", "Kaplansky"),
        (bz.ZZ, "column_degrees", "a degree"),
        (bz.ZZ, "column_reduced_form", "a degree"),
        (bz.QQ, "minimal_basis", "a degree"),
        (E, "popov_form", "remainder of lower degree"),
        (E, "minimal_basis", "remainder of lower degree"),
        (GaussianIntegers(), "elementary_divisors", "factorization"),
    ],
    ids=str,
)
def test_a_missing_ability_is_named(ring, call, missing):
    with pytest.raises(bz.MissingAbility, match=missing) as caught:
        getattr(bz.matrix(ring, [[1, 2]]), call)()
    assert missing in caught.value.ability


@pytest.mark.parametrize(
    ("shifts", "cause"), [([1], "each column: 2, not 1"), ([1, 0.5], "0.5 is not one"), (3, "a list of whole numbers")]
)
def test_bad_shifts(shifts, cause):
    with pytest.raises(bz.InputError, match=cause):
        bz.matrix(R, "[s 1]").popov_form(shifts=shifts)


def test_shifts_in_the_place_of_the_side():
    with pytest.raises(bz.InputError, match=r"row_wise must be True or False, not \[0, 1\]"):
        bz.matrix(R, "[s 1]").popov_form([0, 1])
