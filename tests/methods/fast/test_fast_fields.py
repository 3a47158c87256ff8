"""The methods for finite fields and number fields, against the generic algorithms."""

import itertools
from random import Random

import pytest

import bezout as bz
from bezout.methods.fast import extensions, from_popov, split_primes
from bezout.modules.dispatch import generic_only

CONSTANTS = bz.ConstantField()
NUMBERS = {
    "i": (bz.NumberField("i^2 + 1", "i"), ["i"]),
    "not integral": (bz.NumberField("3*a^3 - 2*a - 1/2"), ["a/2", "a^2"]),
    "rational entries": (bz.NumberField("a^2 - 2"), []),
    "text": (CONSTANTS, ["sqrt(2)/3"]),
    "two generators": (CONSTANTS, ["i", "sqrt(3)"]),
    "related generators": (CONSTANTS, ["sqrt(2)", "2^(1/4)"]),
}
FINITE = {"2": (bz.GF(2), []), "7": (bz.GF(7), []), "word": (bz.GF(2**64 - 59), []), "large": (bz.GF(2**89 - 1), [])}


def drawn(rng, field, nrows, ncols, degree=1):
    K, names = field
    basis = [K(x) for x in (1, *names)]

    def entry():
        return K["s"]([sum(x * rng.randint(-2, 2) for x in basis) for _ in range(degree + 1)])

    return bz.matrix(K["s"], [[entry() for _ in range(ncols)] for _ in range(nrows)])


def shaped(field, n, shape):
    rng, R = Random(shape), field[0]["s"]
    if shape == "singular":
        return drawn(rng, field, n, n - 1) * drawn(rng, field, n - 1, n, 0)
    if shape == "repeated":
        D = bz.diagonal_matrix(R, [1] * (n - 2) + ["s + 1", "(s + 1)*s"])
        return drawn(rng, field, n, n, 0) * D * drawn(rng, field, n, n, 0)
    if shape == "uneven":
        return drawn(rng, field, n, 1, 0).augment(drawn(rng, field, n, n - 2)).augment(drawn(rng, field, n, 1, 3))
    M = drawn(rng, field, n + (shape == "tall"), n)
    return (M[:, :1] * 0).augment(M[:, :1] * R.gen()).augment(M) if shape == "wide" else M


def check_forms(M):
    with generic_only():
        form, factors, rank = M.hermite_form().form, M.invariant_factors(), M.rank()
        determinant = M.is_square() and M.det()
    hermite, smith = M.hermite_form(), M.smith_form()
    assert hermite.form == form == hermite.left * M and hermite.left.is_unimodular()
    assert smith.form == smith.left * M * smith.right and smith.left.is_unimodular() and smith.right.is_unimodular()
    assert smith.form.is_smith() and smith.form.diagonal()[:rank] == M.invariant_factors() == factors
    assert M.rank() == rank and (M.is_square() and M.det()) == determinant


SHAPES = ["square", "singular", "repeated", "uneven", "tall", "wide"]


def cases(names):
    """Each field and each shape is in the quick run, and all pairs are in the slow one."""
    for (i, name), (j, shape) in itertools.product(enumerate(names), enumerate(SHAPES)):
        yield pytest.param(name, shape, marks=() if (i - j) % len(names) == 0 else pytest.mark.slow)


@pytest.mark.parametrize("name, shape", list(cases(FINITE)))
def test_forms_over_finite_fields(name, shape):
    check_forms(shaped(FINITE[name], 8, shape))


@pytest.mark.parametrize("name, shape", list(cases(NUMBERS)))
def test_forms_over_number_fields(name, shape, monkeypatch):
    monkeypatch.setattr(extensions, "_SMALL", 1)
    check_forms(shaped(NUMBERS[name], 3, shape))


@pytest.mark.parametrize("field", [NUMBERS["i"], NUMBERS["text"]])
def test_bases_over_extensions(field, monkeypatch):
    monkeypatch.setattr(extensions, "_SMALL", 1)
    M, shifts = drawn(Random(0), field, 3, 2), [2, 0, -1]
    calls = [
        lambda: M.transpose().popov_form(shifts=shifts).form,
        lambda: M.left_kernel_basis(shifts=shifts),
        lambda: M.approximant_basis([2, 1], shifts=shifts),
        lambda: M * M.transpose(),
    ]
    with generic_only():
        expected = [call() for call in calls]
    assert [call() for call in calls] == expected
    assert (found := M.row_reduced_form()).left * M == found.form and found.left.is_unimodular()


@pytest.mark.parametrize("field", [*NUMBERS.values(), (bz.NumberField("a^6 - a - 1"), ["a", "10^30*a^5"])])
def test_determinants_over_number_fields(field):
    M = drawn(Random(0), field, 4, 4, 2)
    with generic_only():
        expected = M.det()
    assert split_primes._determinant(M) == expected


@pytest.mark.parametrize("p, n, degree", [(2, 7, 3), (3, 6, 4), (65537, 17, 9)])
def test_determinants_of_higher_degree(p, n, degree):
    M = drawn(Random(0), (bz.GF(p), []), n, n, degree)
    with generic_only():
        expected = M.det()
    assert M.det() == expected


@pytest.mark.parametrize("field", [NUMBERS["not integral"], pytest.param(NUMBERS["text"], marks=pytest.mark.slow)])
def test_constant_matrices_over_number_fields(field):
    M = drawn(Random(0), field, 7, 7, 0).apply_map(lambda x: x.coefficient(0), field[0])
    calls = [M.det, M.inverse, M.charpoly, M[[0, 0, 1, 2, 3, 4, 5], :].rank, M[[0, 0, 1, 2, 3, 4, 5], :].adjugate]
    with generic_only():
        expected = [call() for call in calls]
    assert [call() for call in calls] == expected


def test_sums_of_related_numbers_are_reduced_before_they_are_read():
    M = drawn(Random(0), (CONSTANTS, []), 4, 4, 2) * (CONSTANTS("2^(1/4)") ** 2 + CONSTANTS("sqrt(2)") + 1)
    M += bz.identity_matrix(M.base_ring(), 4) * (CONSTANTS("2^(1/4)") ** 3 + CONSTANTS("sqrt(2)"))
    with generic_only():
        expected = M.det()
    assert split_primes._determinant(M) == expected


def test_adjugates_over_number_fields():
    M = drawn(Random(0), NUMBERS["i"], 6, 6)
    assert M * M.adjugate() == bz.identity_matrix(M.base_ring(), 6) * M.det() != 0


@pytest.mark.parametrize("name", ["2", "large"])
def test_products_over_finite_fields(name):
    A, B = drawn(Random(0), FINITE[name], 12, 16), drawn(Random(1), FINITE[name], 16, 13, 2)
    with generic_only():
        expected = A * B
    assert expected == A * B


@pytest.mark.parametrize("shape", ["square", "wide"])
def test_a_column_that_vanishes_at_the_point_of_the_guess(shape):
    M = shaped(FINITE["word"], 8, shape)
    check_forms(M[:, :2].augment(M[:, 2:3] * M.base_ring()("s - 1021")).augment(M[:, 3:]))


def test_other_constants_and_lone_powers_are_left_to_the_generic_algorithms():
    assert not from_popov._pays(drawn(Random(0), (CONSTANTS, ["i", "pi"]), 5, 5))
    M = drawn(Random(0), NUMBERS["i"], 5, 5)
    assert from_popov._pays(M) and not from_popov._pays(M * M.base_ring()("s^400"))


@pytest.mark.parametrize("ring", [bz.QQ["s"].fraction_field(), bz.GF(3)["s"].fraction_field(), bz.ZZ["z"]["s"]])
@pytest.mark.parametrize("rows", [[0, 1, 2, 3], [0, 1, 0, 2]])
def test_fractions_and_nested_polynomials(ring, rows):
    rng = Random(0)
    M = bz.matrix(ring, [[ring.random_element(rng) for _ in range(4)] for _ in range(4)])[rows, :]
    calls = [M.det, M.rank, M.adjugate] + [lambda: M.hermite_form().form, lambda: M.smith_form().form] * ring.is_field()
    with generic_only():
        expected = [call() for call in calls]
    assert [call() for call in calls] == expected
    assert not ring.is_field() or (found := M.smith_form()).left * M * found.right == found.form


def test_a_common_factor_that_the_prime_hides_beside_a_minor_of_zero():
    R = NUMBERS["i"][0]["s"]
    factor = R([1, next(p for p in split_primes._primes() if p % 4 == 1)])
    assert bz.matrix(R, [[0, factor * R("(s + i)^40"), factor]]).invariant_factors() == [factor.normalized()]
