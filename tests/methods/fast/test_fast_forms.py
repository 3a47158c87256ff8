"""Each fast normal form against the generic algorithm, on seeded matrices of every shape."""

from random import Random

import pytest
from fast_cases import FAMILIES, POLYNOMIAL_RINGS, cases, dense

import bezout as bz
from bezout.methods.fast import cyclic, euclid, forms, hermite, invariants, kernels, relations, smith
from bezout.methods.fast.linear import PRIME
from bezout.modules.approximants import approximant_basis
from bezout.modules.dispatch import generic_only
from bezout.modules.hermite import hermite as hermite_form
from bezout.modules.kernels import left_kernel
from bezout.modules.popov import is_weak_popov, popov, weak_popov
from bezout.modules.reduction import reduced
from bezout.modules.smith import invariant_factors
from bezout.modules.smith import smith as smith_form

everywhere = pytest.mark.parametrize(
    ("ring", "family"), [(ring, family) for ring in POLYNOMIAL_RINGS for family in FAMILIES], ids=str
)


@pytest.fixture(autouse=True)
def no_matrix_is_small(monkeypatch):
    monkeypatch.setattr(forms, "SMALL", 0)
    monkeypatch.setattr(forms, "TINY", 0)
    monkeypatch.setattr(forms, "FEW", 0)
    monkeypatch.setattr(forms, "hermite_by_columns", lambda M, least: None)


def generic(algorithm, *args):
    with generic_only():
        return algorithm(*args)


def some_shifts(size, rng):
    yield (0,) * size
    yield tuple(rng.randint(-3, 3) for _ in range(size))
    yield tuple(rng.choice((-(10**9), 0, 2, 40)) for _ in range(size))


def check_hermite(M):
    form, left = hermite_form(M)
    assert form == generic(hermite_form, M)[0]
    assert left * M == form and left.is_unimodular()


def check_smith(M):
    form, left, right = smith_form(M)
    expected = generic(invariant_factors, M)
    assert invariant_factors(M) == expected
    assert form.shape == M.shape and form.is_smith() and [x for x in form.diagonal() if x] == expected
    assert left * M * right == form and left.is_unimodular() and right.is_unimodular()


def check_popov(M, shifts):
    form, left = popov(M, shifts)
    assert form == generic(popov, M, shifts)[0]
    assert left * M == form and left.is_unimodular()
    form, left = weak_popov(M, shifts)
    assert is_weak_popov(form, shifts) and left * M == form and left.is_unimodular()


def check_relations(M, orders, shifts):
    assert left_kernel(M, shifts) == generic(left_kernel, M, shifts)
    expected = generic(approximant_basis, M, orders, shifts)
    assert approximant_basis(M, orders, shifts) == expected
    assert 0 in M.shape or relations.approximants_by_reduction(M, orders, shifts) == expected


def test_approximants_of_an_order_that_no_dense_system_would_hold():
    R = bz.QQ["s"]
    basis = bz.matrix(R, "[s 1; 0 s^2]").approximant_basis(10_000)
    assert basis == bz.matrix(R, "[s^9999 -s^9997; 0 s^9998]").popov_form().form


@pytest.mark.parametrize("direct", [0, cyclic.DIRECT])
@pytest.mark.parametrize("family", FAMILIES)
def test_hermite_smith_and_invariant_factors(family, direct, monkeypatch):
    monkeypatch.setattr(cyclic, "DIRECT", direct)
    for M in cases(bz.QQ["s"], family):
        check_hermite(M)
        check_smith(M)


@everywhere
def test_hermite_by_euclid(ring, family):
    for M in cases(ring, family):
        form, left = euclid.hermite(M)
        assert form == generic(hermite_form, M)[0]
        assert left * M == form and left.is_unimodular()


@pytest.mark.parametrize("family", [name for name in FAMILIES if name != "lacunary"])
def test_forms_by_remainders(family):
    for M in cases(bz.QQ["s"], family)[:5] + cases(bz.GF(2)["s"], family):
        form, left = euclid.hermite_by_remainders(M)
        assert form.is_hermite() and left * M == form and left.is_unimodular()
        form, left, right = euclid.smith(M)
        assert form.is_smith() and left * M * right == form and left.is_unimodular() and right.is_unimodular()


@pytest.mark.parametrize("shape", [(9, 12), (9, 3), (8, 8)])
def test_many_rows_of_one_degree(shape):
    rng, R = Random(0), bz.QQ["s"]
    M = dense(R, rng, *shape) / 3
    for N in M, M[[0, *range(shape[0])], :]:
        form, left = popov(N, (0,) * shape[1])
        assert form.is_popov() and left * N == form and left.is_unimodular()


@pytest.mark.parametrize("seed", range(12))
def test_kernels_of_column_reduced_matrices(seed):
    """The first rows may be dependent, and the columns have any degrees, 0 among them."""
    rng, R = Random(seed), bz.QQ["s"]
    M = bz.block_matrix([[dense(R, rng, 6, 1, rng.randint(0, 2)) / rng.randint(1, 3) for _ in range(3)]])
    M = M[[rng.randint(0, 1), *range(6)], :]
    assert kernels.left_kernel(M, (0,) * 7) == generic(left_kernel, M, None)


@everywhere
def test_reduced_forms(ring, family):
    for M in cases(ring, family):
        form, left = reduced(M)
        assert form.is_reduced() and left * M == form and left.is_unimodular()
        assert sorted(form.row_degrees()) == sorted(generic(popov, M, (0,) * M.ncols())[0].row_degrees())
        basis = form[: M.rank(), :][::-1, :] * -1
        assert form[M.rank() :, :].is_zero() and reduced(basis)[0] == basis


@everywhere
def test_popov(ring, family):
    rng = Random(1)
    for M in cases(ring, family):
        for shifts in some_shifts(M.ncols(), rng):
            check_popov(M, shifts)


@everywhere
def test_kernels_and_approximants(ring, family):
    rng = Random(2)
    for M in cases(ring, family):
        for shifts in some_shifts(M.nrows(), rng):
            check_relations(M, tuple(rng.randint(0, 5) for _ in range(M.ncols())), shifts)
            assert M.is_zero() or relations.kernel_by_reduction(M, shifts) == left_kernel(M, shifts)


@pytest.mark.parametrize("family", [name for name in FAMILIES if name not in ("empty", "zero", "lacunary")])
def test_structured_matrices_over_the_rationals_never_fall_back_to_euclid(family):
    for M in cases(bz.QQ["s"], family):
        if not M.is_zero():
            assert None not in (hermite.hermite(M), smith.smith(M), invariants.invariant_factors(M))


@pytest.mark.parametrize("seed", range(40))
def test_a_prime_that_misleads_every_guess_changes_no_answer(seed, monkeypatch):
    """Modulo the prime these matrices lose rank or degree, gain factors, or have no value."""
    monkeypatch.setattr(cyclic, "DIRECT", 0)
    rng, R = Random(seed), bz.QQ["s"]
    values = [0, 0, 0, 1, -1, PRIME, PRIME, PRIME + 1, f"1/{PRIME}"][: 8 + seed % 2]
    nrows, ncols = rng.randint(2, 4), rng.randint(2, 3)
    M = bz.matrix(R, [[R(rng.choices(values, k=2)) for _ in range(ncols)] for _ in range(nrows)])
    check_hermite(M)
    check_smith(M)
    check_popov(M, tuple(10 * j for j in range(ncols)))
    check_relations(M, (3,) * ncols, (0,) * nrows)


def test_smith_multipliers_of_a_permuted_chain_are_permutations():
    R = bz.QQ["s"]
    result = bz.diagonal_matrix(R, ["s^2", 1, "s^3", "s", 1, "s"]).smith_form()
    for multiplier in (result.left, result.right):
        assert sorted(map(str, filter(None, sum(multiplier.rows(), ())))) == ["1"] * 6
