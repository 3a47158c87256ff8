"""Fast products and eliminations, and the forms over ZZ, against the generic algorithms."""

from random import Random

import pytest
from fast_cases import FAMILIES, POLYNOMIAL_RINGS, cases, dense, fractional, repeated, singular, unbalanced
from flint import fmpz, fmpz_mat, fmpz_poly

import bezout as bz
from bezout.methods.fast import kronecker, lattices, modular
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.linear import PRIME, solve_by_lifting
from bezout.modules.dispatch import generic_only
from bezout.modules.elimination import echelon, null_space

CONSTANT_RINGS = [bz.ZZ, bz.QQ, bz.GF(2), bz.GF(97), bz.GF(2**89 - 1)]


def sparse(ring, rng, nrows, ncols):
    rows = [[ring.random_element(rng) * int(rng.random() < 0.7) for _ in range(ncols)] for _ in range(nrows)]
    return bz.Matrix(ring, rows, ncols)


def check_elimination(M):
    def results():
        return M * M.transpose(), M.rank(), (M.det(), M.charpoly("x")) if M.is_square() else None

    fast, found, kernel = results(), echelon(M), null_space(M)
    with generic_only():
        expected = echelon(M)
        assert fast == results()
        assert found.pivots == expected.pivots
        assert found.rows * expected.denominator == expected.rows * found.denominator
        assert found.denominator == M[found.pivot_rows, found.pivots].det()
        reference, free = null_space(M), [j for j in range(M.ncols()) if j not in found.pivots]
        assert kernel.shape == reference.shape
        for j, column, other in zip(free, kernel.columns(), reference.columns()):
            assert column[j] and [x * other[j] for x in column] == [x * column[j] for x in other]


def check_forms(M):
    hermite, smith, factors = M.hermite_form(), M.smith_form(), M.invariant_factors()
    with generic_only():
        assert (hermite.form, smith.form, factors) == (
            M.hermite_form().form,
            M.smith_form().form,
            M.invariant_factors(),
        )
    for result in (hermite, smith):
        assert result.left * M * result.right == result.form
        assert result.left.is_unimodular() and result.right.is_unimodular()


@pytest.mark.parametrize("ring", [*CONSTANT_RINGS, bz.QQ["z"], bz.GF(3)["z"]], ids=str)
def test_random_shapes_and_ranks(ring):
    rng = Random(str(ring))
    for trial in range(40):
        nrows, rank, ncols = (rng.randint(0, 8) for _ in range(3))
        ncols = nrows if trial % 2 else ncols
        a, b = sparse(ring, rng, nrows, rank), sparse(ring, rng, rank, ncols)
        with generic_only():
            expected = a * b
        assert a * b == expected
        check_elimination(expected)


@pytest.mark.parametrize("family", FAMILIES)
def test_structured_polynomial_matrices(family):
    for ring in POLYNOMIAL_RINGS:
        for M in cases(ring, family):
            check_elimination(M)


@pytest.mark.parametrize("ring", [bz.ZZ, bz.QQ, bz.QQ["s"]], ids=str)
def test_a_rank_that_falls_modulo_the_prime(ring):
    rng = Random(0)
    for shape in [(4, 4), (6, 4), (4, 6)]:
        check_elimination(sparse(ring, rng, *shape) * PRIME)


@pytest.mark.parametrize(("nrows", "rank", "ncols"), [(14, 14, 20), (20, 9, 14), (14, 14, 14), (13, 0, 13)])
def test_large_rational_systems_whether_or_not_the_prime_misleads(nrows, rank, ncols):
    rng = Random(rank)
    M = sparse(bz.QQ, rng, nrows, rank) * sparse(bz.QQ, rng, rank, ncols)
    check_elimination(M)
    check_elimination(M * bz.diagonal_matrix(bz.QQ, [PRIME] + [1] * (ncols - 1)))
    check_elimination((M[:, 3] * PRIME).augment(M))
    check_elimination(bz.diagonal_matrix(bz.QQ, [PRIME] * (nrows - 2) + [1, 1]) * M)


def test_a_determinant_that_reaches_hadamards_bound():
    rows = [[(-1) ** (i & j).bit_count() * (2**31 - 1) for j in range(8)] for i in range(8)]
    check_elimination(bz.matrix(bz.QQ["s"], rows) * bz.QQ["s"]("s + 1"))


@pytest.mark.parametrize("length", [0, 1, 2, 33, 200])
def test_unpacking_undoes_packing_at_the_largest_coefficients(length):
    rng = Random(length)
    for _ in range(20):
        polynomial = fmpz_poly([rng.choice((-127, -1, 0, 1, 127)) for _ in range(length)])
        assert kronecker.pack(polynomial, 8) == polynomial(256)
        assert kronecker.unpack(polynomial(256), 8) == polynomial


@pytest.mark.parametrize("seed", range(60))
def test_forms_over_the_integers(seed):
    rng = Random(seed)
    nrows, rank, ncols = (rng.randint(0, 9) for _ in range(3))
    middle = bz.Matrix(
        bz.ZZ, [[bz.ZZ(rng.choice((1, 1, 2, 6)) * (i == j)) for j in range(rank)] for i in range(rank)], rank
    )
    M = sparse(bz.ZZ, rng, nrows, rank) * middle * sparse(bz.ZZ, rng, rank, ncols) * rng.choice((1, 1, 4))
    check_forms(M)


@pytest.mark.parametrize("ring", CONSTANT_RINGS[1:], ids=str)
def test_forms_over_prime_fields(ring):
    rng = Random(str(ring))
    for nrows, rank, ncols in [(0, 0, 3), (3, 0, 4), (3, 3, 3), (5, 2, 4), (4, 4, 7), (7, 4, 4), (13, 11, 14)]:
        M = sparse(ring, rng, nrows, rank) * sparse(ring, rng, rank, ncols)
        check_forms(M)
        check_forms((M[:, 1] * PRIME).augment(M))


@pytest.mark.parametrize("family", [dense, fractional, repeated, singular, unbalanced])
def test_determinants_modulo_primes(family):
    """The first prime divides an entry, or a leading coefficient. A high power calls for interpolation."""
    R, rng = bz.QQ["s"], Random(0)
    M, first = family(R, rng, 9, 9), 2**62 - 57
    for corner in 0, 10**60, R([1, 0, first]), R.gen() ** 40:
        N = M + bz.diagonal_matrix(R, [corner] + [0] * 8)
        assert modular.determinant(raw(N)) == kronecker.determinant(raw(N))
    pencil = bz.diagonal_matrix(R, [f"{k}*s/2" for k in range(1, 10)]) - dense(R, rng, 9, 9, 0) / 3
    assert modular.determinant(raw(pencil)) == kronecker.determinant(raw(pencil))


@pytest.mark.parametrize(("size", "height"), [(3, 2), (6, 9), (12, 1), (12, 999)])
def test_hermite_forms_from_two_systems_against_flints(size, height):
    rng, answered = Random(size), 0
    for _ in range(25):
        entries = [fmpz(rng.randint(-height, height) * (1 + (k < 2 * size))) for k in range(size**2)]
        if found := lattices.hermite(size, entries):
            assert tuple(map(fmpz_mat, found)) == fmpz_mat(size, size, entries).hnf(transform=True)
            answered += 1
    assert answered > 12


@pytest.mark.parametrize("exponents", [(0, 7, 14), (0, 1, 90), (0, 67, 301)], ids=str)
@pytest.mark.parametrize("shape", [(4, 4), (4, 5), (5, 4)], ids=str)
def test_high_powers_with_few_terms(shape, exponents):
    R, rng = bz.QQ["z"], Random(0)
    terms = [[f"{rng.randint(-2, 2)}/3 + z^{rng.choice(exponents)}" for _ in range(shape[1])] for _ in range(shape[0])]
    M = bz.matrix(R, terms)
    check_elimination(M)
    check_elimination(M[[0, 0, *range(2, shape[0])], :])


def test_forms_in_a_finer_unit_are_those_of_the_coarser_one():
    R = bz.QQ["z"]
    M = repeated(R, Random(3), 3, 4)
    fine, shifts = M.apply_map(lambda x: x(R.gen() ** 3)), [0, 5, 1, 0]

    def results():
        return fine.popov_form().form, fine.popov_form(shifts=shifts).form, fine.right_kernel_basis()

    found = results()
    with generic_only():
        assert found == results()
    check_forms(fine)
    assert M.apply_map(lambda x: x(R.gen() ** 400)).invariant_factors() == [
        x(R.gen() ** 400) for x in M.invariant_factors()
    ]


@pytest.mark.parametrize("outlier", ["10^1500*s + 1", "s^700 - 2"])
def test_entries_that_dwarf_the_others(outlier):
    R = bz.QQ["s"]
    M = dense(R, Random(0), 6, 6) + bz.diagonal_matrix(R, [outlier, 0, 0, 0, 0, 0])[::-1, :]
    check_elimination(M)
    assert M * M.adjugate() == bz.identity_matrix(R, 6) * M.det()


@pytest.mark.parametrize("family", [dense, fractional, unbalanced])
@pytest.mark.parametrize("shape", [(4, 4), (4, 6)], ids=str)
def test_echelon_forms_from_values(family, shape, monkeypatch):
    """A first column that vanishes at the point misleads the guess of the pivots."""
    monkeypatch.setattr(modular, "_PACKED_TIME", 1e9)
    R = bz.QQ["s"]
    M = family(R, Random(1), *shape) + bz.identity_matrix(R, shape[1])[:4, :]
    rows = kronecker.scaled(raw(M)).rows
    assert modular.echelon(rows, kronecker.minor_width(rows)) is not None
    check_elimination(M)
    check_elimination((M[:, 0] * (R.gen() - kronecker.POINT)).augment(M[:, 1:]))


def test_a_product_of_long_and_short_coefficients():
    R, rng = bz.QQ["s"], Random(0)
    a, b = dense(R, rng, 6, 9, 2) * 7**400, dense(R, rng, 9, 6, 3)
    with generic_only():
        expected = a * b
    assert a * b == expected == (b.T * a.T).T


def test_lifting_gives_the_solution_or_none():
    rng = Random(0)
    A, B = (fmpz_mat(5, k, [rng.randint(-(10**20), 10**20) for _ in range(5 * k)]) for k in (5, 3))
    X, d = solve_by_lifting(A, B)
    assert d and B * d == A * X
    assert solve_by_lifting(A * (2**62 - 57), B) is None
    assert solve_by_lifting(fmpz_mat([[17]]), fmpz_mat([[2, -1]])) is None  # the combination hides the denominator


def test_determinants_in_several_variables_that_interpolation_cannot_serve():
    rng, z = Random(0), bz.QQ["z"].gen()
    A, B = (bz.matrix(bz.QQ, [[rng.randint(1, 9) for _ in range(12)] for _ in range(12)]) for _ in range(2))
    assert A.change_ring(bz.QQ["s", "t"]).det() == A.det()
    assert (A * z**70 + B * z**71).det() == (A + B * z).det() * z**840
