"""Methods with SageMath's names have its values."""

import itertools
import math
from contextlib import nullcontext
from random import Random

import pytest
from forms import awkward_matrices, random_matrix, with_blocks

import bezout as bz
from bezout.modules.dispatch import generic_only

pytest.importorskip("sage.all__sagemath_flint")
sage = pytest.importorskip("sage.all__sagemath_modules")

pytestmark = pytest.mark.slow
every_field = pytest.mark.parametrize("field", [bz.QQ, bz.GF(3), bz.GF(97)], ids=str)
both_ways = pytest.mark.parametrize("mode", [generic_only, nullcontext], ids=["generic", "dispatched"])


def assert_same(x, name, *arguments, **options):
    converted = (y.to_sage() if hasattr(y, "to_sage") else y for y in arguments)
    ours, theirs = getattr(x, name)(*arguments, **options), getattr(x.to_sage(), name)(*converted, **options)
    assert (ours.to_sage() if hasattr(ours, "to_sage") else ours) == theirs, (x, name, arguments, options)


@every_field
def test_entrywise_methods(field):
    rng = Random(0)
    for M in awkward_matrices(field["s"]):
        P = M.to_sage()
        assert M.T.to_sage() == P.T
        for name, row_wise in itertools.product(("coefficient_matrix", "truncate", "shift", "reverse"), (True, False)):
            degrees = [rng.randint(-2 * (name != "reverse"), 3) for _ in range(M.shape[not row_wise])]
            assert_same(M, name, 2, row_wise)
            assert_same(M, name, degrees, row_wise)
        if 0 not in M.shape:
            assert [x.to_sage() for x in M.row(-1) + M.column(0)] == [*P.row(-1), *P.column(0)]
            for name, *arguments in (["degree"], ["derivative"], ["derivative", 2], ["__call__", 2]):
                assert_same(M, name, *arguments)
            assert_same(M, "reverse", entry_wise=True)
            assert M.reverse().to_sage() == (P.reverse() if P else P)
            assert_same(M, "__call__", s=field["s"].to_sage()(5)[0])
        if M.is_square():
            assert_same(M, "trace")
            assert_same(M**0 + M.shift(1), "inverse_series_trunc", 7)


@every_field
@both_ways
def test_interpolants_and_relations(field, mode):
    """With repeated points SageMath's interpolants may fail to vanish, so its relation basis is the peer there."""
    rng, ring = Random(1), field["s"]
    for M, row_wise in itertools.product(awkward_matrices(ring), (True, False)):
        size, width = M.shape if row_wise else M.shape[::-1]
        options = {"shifts": [rng.randint(-3, 3) for _ in range(size)], "row_wise": row_wise, "normal_form": True}
        points = [[rng.randint(0, 2) for _ in range(rng.randint(0, 4))] for _ in range(width)]
        modulus = random_matrix(ring, rng, width, width) + bz.identity_matrix(ring, width).shift(1)
        with mode():
            if size and width:
                assert_same(M, "minimal_interpolant_basis", [0, 1, 2], **options)
                moduli = bz.diagonal_matrix(ring, [math.prod(ring.gen() - x for x in some) for some in points])
                theirs = M.to_sage().minimal_relation_basis(moduli.to_sage(), **options)
                assert M.minimal_interpolant_basis(points, **options).to_sage() == theirs
                if modulus.det():
                    assert_same(M, "minimal_relation_basis", modulus, **options)
            else:
                assert M.minimal_relation_basis(modulus, **options) == bz.identity_matrix(ring, size)
                assert M.minimal_interpolant_basis(points, **options) == bz.identity_matrix(ring, size)


@every_field
def test_division(field):
    """SageMath's `reduce` says whether a remainder exists. Where one quotient is singled out, ours is the same."""
    rng, ring, outcomes = Random(2), field["s"], set()
    for B in (M for seed in range(3) for M in awkward_matrices(ring, seed) if M):
        degrees = B.column_degrees()
        small = random_matrix(ring, rng, 2, B.ncols()).truncate(degrees, row_wise=False)
        for A in (random_matrix(ring, rng, 2, B.nrows()) * B + small, random_matrix(ring, rng, 2, B.ncols()).shift(2)):
            least = A.to_sage().reduce(B.to_sage(), shifts=[-d for d in degrees])
            exists = all(a < max(b, 0) for a, b in zip(least.column_degrees(), degrees))
            outcomes.add((exists, B.is_square()))
            if not exists:
                with pytest.raises(bz.InputError, match="no remainder"):
                    A.right_quo_rem(B)
                continue
            Q, rest = A.right_quo_rem(B)
            assert Q * B + rest == A and all(a < max(b, 0) for a, b in zip(rest.column_degrees(), degrees))
            assert tuple(A.T.left_quo_rem(B.T)) == (Q.T, rest.T)
            if B.rank() < A.stack(B).rank():
                assert rest.to_sage() == least
            elif B.is_square() and B.to_sage().is_reduced(row_wise=False, include_zero_vectors=False):
                assert (Q.to_sage(), rest.to_sage()) == A.to_sage().right_quo_rem(B.to_sage())
    assert outcomes >= {(True, True), (True, False), (False, False)}


@every_field
@both_ways
def test_similarity(field, mode):
    rng = Random(3)
    for count in (1, 2, 3, 4, 5):
        A = with_blocks(field, [(rng.randint(-1, 2), rng.randint(1, 3)) for _ in range(count)], rng)
        for M in (A, random_matrix(field, rng, count, count), bz.zero_matrix(field, count - 1)):
            with mode():
                assert_same(M, "minpoly", "s")
                polynomials = [f.to_sage().list() for f in M.frobenius_form().polynomials]
            assert polynomials[::-1] == M.to_sage().rational_form(format="invariants")
        with mode():
            assert A.jordan_form().form.to_sage() == A.to_sage().jordan_form()


def test_the_frobenius_form_of_integer_matrices():
    A = with_blocks(bz.ZZ, [(1, 2), (1, 1), (2, 1), (2, 1), (1, 1)], Random(4))
    assert A.frobenius_form().form.to_sage() == A.to_sage().frobenius_form()


@every_field
def test_elements(field):
    rng, ring = Random(5), field["s"]
    few = [ring.random_element(rng) for _ in range(6)]
    samples = [*few, ring(0), ring("s^3 + 2"), *(a**k * b**2 for k, (a, b) in enumerate(itertools.pairwise(few), 1))]
    for f in samples:
        assert_same(f, "discriminant")
        assert_same(f, "is_irreducible")
        if f:
            assert_same(f, "valuation")
            assert {x.to_sage(): k for x, k in f.roots()} == dict(f.to_sage().roots())
            parts = {k: part.monic() for part, k in f.to_sage().squarefree_decomposition()}
            assert {k: part.to_sage() for part, k in f.squarefree_decomposition()} == parts
        for g in samples:
            assert_same(f, "resultant", g)
            if f and g.degree() > 0:
                assert_same(f, "valuation", g)
                if f.gcd(g) == 1:
                    assert_same(f, "inverse_mod", g)


def test_roots_in_other_rings():
    for text in ("(2*s - 1)^2*(s + 3)*s^3", "(s^5 - s - 1)^2*(s^2 + 2)", "(s^2 - 2)*(10^6*s - 1414213)", "7"):
        f = bz.QQ["s"](text)
        assert {int(x): k for x, k in f.roots(bz.ZZ)} == dict(f.to_sage().roots(sage.ZZ))
        ours, theirs = f.roots(bz.ConstantField()), f.to_sage().roots(sage.ComplexField(100))
        assert len(ours) == len(theirs)
        assert all(any(k == m and abs(complex(x) - complex(y)) < 1e-12 for x, k in ours) for y, m in theirs)


def test_integers():
    for a, b in itertools.product(map(bz.ZZ, (-12, -7, 1, 5, 48)), map(bz.ZZ, (2, 4, 7, 9))):
        assert_same(a, "valuation", b)
        assert_same(a, "is_irreducible")
        if a.gcd(b) == 1:
            assert_same(a, "inverse_mod", -b)


def test_the_warnings_of_the_manual():
    f, M = bz.QQ["s"]("s^2/2 + 3"), bz.matrix(bz.QQ["s"], "[s s; 0 s^2-s; 0 0]")
    g, P = f.to_sage(), M.to_sage()
    assert [c.to_sage() for c in f.coefficients()] == g.list() != g.coefficients()
    assert (f.denominator(), g.denominator()) == (1, 2)
    assert [x.to_sage() for x in M.invariant_factors()] == [x.monic() for x in P.elementary_divisors() if x]
    assert M.hermite_form().form[:2, :].to_sage() == P.hermite_form(False)
    assert P.popov_form(True)[0] == M.popov_form().form.to_sage()
    assert sage.matrix(sage.ZZ, [1, 2]) == bz.matrix(bz.ZZ, [1, 2]).T.to_sage()
    N = bz.matrix(bz.ZZ, "[4 6]")
    assert N.T.saturation().T.to_sage() == N.to_sage().saturation()
    assert N.to_sage().solve_right(sage.matrix([1])).base_ring() is sage.QQ
    assert (bz.ZZ(7) % -2, sage.ZZ(7) % -2) == (1, -1)
