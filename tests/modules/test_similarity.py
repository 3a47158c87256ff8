import math
import pickle
from random import Random

import pytest
from forms import GF4, E, GaussianIntegers, random_matrix, with_blocks

import bezout as bz
from bezout.modules import frobenius
from bezout.modules.dispatch import generic_only

FIELDS = [bz.QQ, bz.GF(2), bz.GF(2**89 - 1), GF4(), bz.NumberField("i^2 + 1", "i")]
BLOCKS = [[(0, 1)], [(0, 1)] * 3, [(1, 2), (1, 2)], [(0, 3), (0, 1), (1, 1)], [(1, 1), (0, 2), (1, 2), (0, 1)]]


def assert_similar(found, A):
    assert found.left * A * found.right == found.form and found.matrix == A
    assert found.left * found.right == bz.identity_matrix(bz.ZZ, A.nrows()).apply_map(int, found.form.base_ring())


def samples(field):
    rng = Random(0)
    yield from (bz.zero_matrix(field, 0), bz.diagonal_matrix(field, [0, 1, 1, 0, 1]))
    yield from (with_blocks(field, blocks, rng) for blocks in BLOCKS)
    yield from (random_matrix(field, rng, size, size) for size in (2, 3, 4))


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_the_frobenius_form_has_the_invariant_factors_of_the_pencil(field):
    for A in samples(field):
        found, ring = A.frobenius_form(), field["s"]
        factors = (bz.identity_matrix(ring, A.nrows()) * ring.gen() - A).invariant_factors()
        assert list(found.polynomials) == [f for f in reversed(factors) if f != 1]
        assert_similar(found, A)
        assert found.form.is_frobenius() and A.is_frobenius() == (found.form == A)
        with generic_only():
            generic = A.minpoly()
        assert A.minpoly() == generic == math.prod(factors[-1:])


def test_unlucky_vectors_leave_the_work_to_the_smith_form(monkeypatch):
    expected = {A: A.frobenius_form().form for A in samples(bz.QQ)}
    monkeypatch.setattr(frobenius, "_HEIGHTS", (0,))
    for A, form in expected.items():
        assert_similar(found := A.frobenius_form(), A)
        assert found.form == form


@pytest.mark.slow
def test_all_matrices_of_size_3_over_the_smallest_field_fall_into_14_classes():
    """There are q³ + q² + q classes."""
    forms = set()
    for bits in range(512):
        A = bz.matrix(bz.GF(2), [[bits >> 3 * i + j & 1 for j in range(3)] for i in range(3)])
        assert_similar(found := A.frobenius_form(), A)
        assert A.minpoly() == found.polynomials[0]
        forms.add(found.form)
    assert len(forms) == 14


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_the_jordan_form_finds_hidden_blocks(field):
    for blocks in BLOCKS:
        A = with_blocks(field, blocks, Random(1))
        found = A.jordan_form()
        assert_similar(found, A)
        assert found.form.is_jordan() and sorted(map(str, found.blocks)) == sorted(map(str, blocks))
    assert bz.zero_matrix(field, 0).jordan_form().blocks == ()


def test_eigenvalues_in_a_larger_field():
    A = bz.matrix(bz.ZZ, "[0 1 1 0; -1 0 0 1; 0 0 0 1; 0 0 -1 0]")
    with pytest.raises(bz.InputError, match=r"roots of s\^4 \+ 2\*s\^2 \+ 1 are eigenvalues that do not lie in QQ"):
        A.jordan_form()
    K = bz.NumberField("i^2 + 1", "i")
    assert_similar(found := A.jordan_form(K), A)
    assert found.blocks == ((K("i"), 2), (K("-i"), 2))
    assert A.jordan_form(K, eigenvalues=[("-i", 2), ("i", 2)]).blocks == found.blocks[::-1]
    assert A.jordan_form(bz.ConstantField()).blocks == found.blocks
    assert A.jordan_form(bz.GF(2)).blocks == ((1, 2), (1, 2))
    assert pickle.loads(pickle.dumps(found)) == found and "Jordan form" in str(found.history())


def test_eigenvalues_without_a_closed_form():
    A = bz.matrix(bz.QQ, "[0 1 0; 0 0 1; 1 1 0]")
    assert_similar(found := A.jordan_form(bz.ConstantField()), A)
    assert float(found.blocks[0][0]) == pytest.approx(1.324717957244746)  # the plastic number


def test_a_field_that_cannot_factor_is_told_the_eigenvalues():
    A = bz.matrix(GF4(), "[0 1; 1 1]")
    with pytest.raises(bz.MissingAbility, match="without the argument eigenvalues needs factorization"):
        A.jordan_form()
    assert_similar(A.jordan_form(eigenvalues=[("w", 1), ("w + 1", 1)]), A)
    for wrong in ([("w", 2)], [("w", 10**30)], ["w"], 3):
        with pytest.raises(bz.InputError, match="not the roots|list of pairs"):
            A.jordan_form(eigenvalues=wrong)


def test_with_parameters_the_answer_says_where_it_holds():
    K = bz.ParameterField("a", "b")
    assert bz.matrix(K, "[a 0; 0 b]").jordan_form().assumptions == ()
    for text, assumed in (("[a 1; 0 b]", "a - b != 0"), ("[a b; 0 a]", "b != 0")):
        A = bz.matrix(K, text)
        assert_similar(found := A.jordan_form(), A)
        assert list(map(str, found.assumptions)) == [assumed]
    assert list(map(str, bz.matrix(K, "[a 0; 0 b]").frobenius_form().assumptions)) == ["a - b != 0"]
    with bz.collect_assumptions() as heard:
        assert bz.matrix(K, "[a 0; b a]").minpoly() == K["s"]("(s - a)^2")
    assert list(map(str, heard)) == ["b != 0"]


@pytest.mark.parametrize(("ring", "x"), [(bz.QQ["s"], "s"), (GaussianIntegers(), "1 + i"), (E, "(1 - z)/s")], ids=str)
def test_over_rings_that_are_not_fields(ring, x):
    A, t = bz.matrix(ring, [[x, 0, 1], [0, x, 0], [0, 0, 0]]), ring["t"].gen()
    assert A.minpoly("t") == t * (t - ring(x)) and A.minpoly("t").parent() is ring["t"]
    assert_similar(A.frobenius_form(), A)
    assert_similar(A.jordan_form(), A)


def test_predicates_and_errors():
    for text in ("[1 1; 0 2]", "[1 2; 0 1]", "[1 0; 1 1]", "[1 0]"):
        assert not bz.matrix(bz.QQ, text).is_jordan()
    for text in ("[1 0; 0 2]", "[1 0 0; 0 0 -1; 0 1 2]", "[0 1; 2 0]", "[1 0]"):
        assert not bz.matrix(bz.QQ, text).is_frobenius()
    for name in ("trace", "minpoly", "frobenius_form", "jordan_form"):
        with pytest.raises(bz.InputError, match="needs a square matrix"):
            getattr(bz.matrix(bz.QQ, "[1 0]"), name)()
    with pytest.raises(bz.InputError, match="base_ring must be a ring"):
        bz.matrix(bz.QQ, "[1]").jordan_form(True)
