"""Sparse matrices against the generic algorithms, and large ones against closed forms."""

import math
from random import Random

import pytest

import bezout as bz
from bezout.methods.fast import sparse
from bezout.modules import patterns
from bezout.modules.dispatch import generic_only
from bezout.modules.peeling import add_multiple
from bezout.modules.triangular import towards_diagonal
from bezout.rings.formulas import decide

PATTERNS = {
    "band": lambda i, j, rng: abs(i - j) == 1,
    "ring": lambda i, j, rng: abs(i - j) in (1, 9),
    "arrow": lambda i, j, rng: 0 in (i, j),
    "companion": lambda i, j, rng: j == i + 1 or i == 9,
    "blocks": lambda i, j, rng: i // 2 == j // 2 or j == i + 5,
    "diagonal": lambda i, j, rng: False,
    "random": lambda i, j, rng: rng.random() < 0.12,
}


def patterned(ring, name, shape, rng):
    """A pencil with repeated eigenvalues, some of whose rows are scaled or zero, in any order or in its own."""
    s = ring(6) if ring in (bz.ZZ, bz.QQ) else ring.gen()
    rows = [
        [
            s - rng.randint(0, 2) if i == j else rng.choice((1, -1, 2)) * PATTERNS[name](i, j, rng)
            for j in range(shape[1])
        ]
        for i in range(shape[0])
    ]
    M = bz.diagonal_matrix(ring, rng.choices([1, s, 0], [20, 2, 1], k=shape[0])) * bz.matrix(ring, rows)
    return M[tuple(rng.sample(range(size), size) for size in shape)] if rng.random() < 0.4 else M


@pytest.mark.parametrize("name", PATTERNS)
@pytest.mark.parametrize("ring", [bz.QQ["s"], bz.ZZ, bz.GF(3)["s"]], ids=str)
def test_forms_and_kernels(ring, name):
    rng = Random(f"{ring} {name}")
    for shape in (10, 10), rng.choice([(10, 12), (12, 10)]):
        M = patterned(ring, name, shape, rng)
        smith, hermite = M.smith_form(), M.hermite_form()
        found = hermite.form, M.invariant_factors(), M.rank(), M.left_kernel_basis()
        for result in smith, hermite:
            assert result.left * M * result.right == result.form
            assert result.left.is_unimodular() and result.right.is_unimodular()
        assert smith.form.is_smith() and list(filter(None, smith.form.diagonal())) == found[1]
        with generic_only():
            assert found == (M.hermite_form().form, M.invariant_factors(), M.rank(), M.left_kernel_basis())


@pytest.mark.parametrize("name", PATTERNS)
@pytest.mark.parametrize("ring", [bz.ZZ, bz.ZZ["z"]], ids=str)
def test_determinants_and_characteristic_polynomials(ring, name):
    M = patterned(ring, name, (10, 10), Random(name))
    N, x = M + bz.identity_matrix(ring, 10) * 7, M.charpoly()
    found = M.det(), N.det(), x(-7)
    assert M * M.adjugate() == bz.identity_matrix(ring, 10) * found[0]
    with generic_only():
        assert found == (M.det(), N.det(), N.det())


@pytest.mark.parametrize("seed", range(20))
def test_an_expansion_in_any_order_of_rows_and_columns(seed):
    rng = Random(seed)
    M = bz.matrix(bz.ZZ, [[rng.randint(-3, 3) for _ in range(5)] for _ in range(5)])
    assert patterns.expansion(bz.ZZ, patterns.lines_of(M), rng.sample(range(10), 10)) == M.det()


def chain_of(ring, size, diagonal, beside):
    return bz.matrix(ring, [[{0: diagonal, 1: beside}.get(abs(i - j), 0) for j in range(size)] for i in range(size)])


def test_a_long_chain_has_chebyshevs_determinant_and_sparse_multipliers():
    R, n = bz.QQ["s"], 128
    M = chain_of(R, n, "s", -1)
    expected = sum((-1) ** k * math.comb(n - k, k) * R.gen() ** (n - 2 * k) for k in range(n // 2 + 1))
    found = M.smith_form()
    assert M.det() == expected == chain_of(bz.QQ, n, 0, 1).charpoly()
    assert found.form.diagonal() == [1] * (n - 1) + [expected] and found.left * M * found.right == found.form
    assert all(sum(map(len, patterns.lines_of(side))) < 12 * n for side in (found.left, found.right))


def test_a_pivot_that_holds_a_parameter_is_not_taken_for_granted():
    R = bz.ParameterField("a")["s"]
    assert not chain_of(R, 12, "s + a", 1).smith_form().assumptions
    assert sparse._peeled(chain_of(R, 10, "s", "a")) is None


def test_a_chain_with_delays():
    M = chain_of(bz.PseudopolynomialRing(delay=1), 12, "s - z", 1)
    found = M.smith_form()
    assert found.left * M * found.right == found.form and found.form.diagonal() == [1] * 11 + [M.det().normalized()]


def test_hermite_forms_by_columns_give_up_when_degrees_pile_up():
    R = bz.QQ["s"]
    assert sparse.hermite_by_columns(chain_of(R, 12, "s^2 + 3", 1)) is not None
    assert sparse.hermite_by_columns(chain_of(R, 12, "s^2 + 3", "s^2 + s + 5")) is None


@pytest.mark.parametrize("ring", [bz.QQ["s"], bz.GF(97)["s"]], ids=str)
def test_a_pencil_that_one_state_generates(ring):
    rows = [[f"{i + 1}*s - {i}" if i == j else (i + 2 * j) * (3 in (i, j)) for j in range(10)] for i in range(10)]
    M = bz.matrix(ring, rows)
    form, left, right = sparse._smith_by_similarity(M)
    assert form.diagonal() == [1] * 9 + [M.det().normalized()] and left * M * right == form
    assert sparse._smith_by_similarity(chain_of(ring, 10, "s", 0)) is None


def test_a_quotient_of_zero_leaves_no_entry():
    M = bz.matrix(bz.QQ["s"], "[s^2+1 0 0 0; s 0 0 0; 0 s^2 1 0; 0 s+1 0 0]")
    assert sparse.hermite_by_columns(M, 4)[0] == M.hermite_form().form
    line = {}
    add_multiple(bz.ZZ, line, bz.ZZ(0).raw, {3: bz.ZZ(1).raw})
    assert not line


@pytest.mark.parametrize("seed", range(4))
def test_block_triangular_matrices_without_a_unit(seed):
    """Blocks of size 1 or 2 with common factors, so that some couplings stay."""
    R, rng, size = bz.QQ["s"], Random(seed), 1 + seed % 2
    pool = ["s", "s + 1", "s - 2", "s^2 + 3", "2*s + 5"]
    rows = [[rng.choice(pool) if i // size == j // size or j == i + 2 else 0 for j in range(10)] for i in range(10)]
    M = bz.matrix(R, rows)[rng.sample(range(10), 10), :]
    found = M.smith_form()
    assert towards_diagonal(M) and found.form.is_smith() and found.left * M * found.right == found.form
    assert found.left.is_unimodular() and found.right.is_unimodular()


def test_a_characteristic_polynomial_decides_no_zero(monkeypatch):
    monkeypatch.setattr(decide, "MAX_BITS", 256)
    hidden = bz.ConstantField()("log(1 + sqrt(2)) + log(sqrt(2) - 1)")
    assert chain_of(hidden.parent(), 10, 0, hidden).charpoly().degree() == 10


def test_a_ring_that_chooses_its_own_residues():
    class Balanced(bz.EuclideanDomain):
        raw_from_int, raw_size, raw_quo_rem = map(staticmethod, (int, abs, divmod))

        def raw_residue(self, a, b):
            return (a + b // 2) % b - b // 2

    M = bz.matrix(Balanced(), [[{0: 5, 1: 4}.get(j - i, 0) for j in range(10)] for i in range(10)])
    assert M.hermite_form().form.is_hermite()


@pytest.mark.parametrize("ring", [bz.QQ, bz.GF(7)], ids=str)
def test_a_half_empty_matrix_of_numbers_is_left_to_flint(ring, monkeypatch):
    monkeypatch.setattr(sparse, "Peeled", None)
    monkeypatch.setattr(sparse, "add_multiple", None)
    M = bz.matrix(ring, [[int(j >= i) for j in range(12)] for i in range(12)])
    assert M.rank() == 12 and M.smith_form().form == M.hermite_form().form == M * M.inverse()
