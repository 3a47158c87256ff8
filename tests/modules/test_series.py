from random import Random

import pytest
from forms import GF4, E, OwnPolynomials, random_matrix

import bezout as bz

R = bz.QQ["s"]
KINDS = [R, bz.GF(2)["s"], GF4()["s"], OwnPolynomials()]
every_kind = pytest.mark.parametrize("ring", KINDS, ids=str)


def test_rows_columns_and_the_transpose():
    M = bz.matrix(bz.ZZ, "[1 2; 3 4]")
    assert (M.row(-1), M.column(1), M.trace(), M.T) == ((3, 4), (2, 4), 5, bz.matrix(bz.ZZ, "[1 3; 2 4]"))
    assert bz.zero_matrix(R, 0, 2).column(1) == () and bz.zero_matrix(R, 0).trace() == 0
    with pytest.raises(IndexError, match="outside a 2×2 matrix"):
        M.row(2)
    with pytest.raises(bz.InputError, match="a whole number"):
        M.column([0])


@pytest.mark.parametrize("ring", [*KINDS, bz.GF(2**89 - 1)["s"], bz.ZZ["s"]], ids=str)
def test_series_agree_with_their_coefficients(ring):
    M, s = random_matrix(ring, Random(0), 2, 3), ring("s")
    terms = [M.coefficient_matrix(k).apply_map(lambda c: ring.term(c, 0), ring) for k in range(4)]
    assert terms[0] + terms[1] * s + terms[2] * s**2 + terms[3] * s**3 == M
    assert M.truncate(2) == terms[0] + terms[1] * s and M.truncate(2) + M.shift(-2).shift(2) == M
    assert M.reverse(1) == terms[0] * s + terms[1] and M.reverse(5).reverse(5) == M and M.reverse(-1) == 0
    assert M.derivative() == terms[1] + terms[2] * 2 * s + terms[3] * 3 * s**2
    assert M(0) == M.coefficient_matrix(0) and M(s=s) == M
    A = bz.matrix(ring, "[1 1; 0 1]") + M[:, :2].shift(1)
    assert (A * A.inverse_series_trunc(5)).truncate(5) == A**0


def test_coefficients_do_not_depend_on_the_lower_terms_that_a_ring_chooses():
    class Untidy(OwnPolynomials):
        def term(self, coefficient, degree):
            return super().term(coefficient, degree) + 1 if degree > 1 else super().term(coefficient, degree)

    assert Untidy()("2*s^3 + s^2 + 5").coefficients() == [5, 0, 1, 2]


def test_series_with_delays_are_taylor_series():
    M = bz.matrix(E, [["z", "(1 - z)/s"], [0, 1]])
    assert M.truncate(2) == bz.matrix(E, [["1 - s", "1 - s/2"], [0, 1]]) and M.truncate(0) == 0
    assert M.shift(-1)[0, :] == bz.matrix(E, [["(z - 1)/s", "(1 - z - s)/s^2"]])
    assert (M * M.inverse_series_trunc(4)).truncate(4) == M**0
    assert M.derivative(2)[0, 0] == M[0, 0] and M(s=0) == bz.matrix(bz.QQ, "[1 1; 0 1]")


def test_variables_by_name():
    ring = bz.QQ["z"]["s"]
    M, T = bz.matrix(ring, [["s^2*z^3", "z"]]), bz.matrix(ring.fraction_field(), ["s/(s + z)"])
    assert M(s="z", z=ring("s")) == bz.matrix(ring, [["z^2*s^3", "s"]]) and T(z=1, s=2)[0, 0] * 3 == 2
    assert M.derivative("z", 2, "s") == bz.matrix(ring, [["12*s*z", 0]]) and M.derivative(10**20) == 0
    assert T.derivative("z")[0, 0] == T.base_ring()("-s/(s + z)^2")
    assert bz.matrix(bz.ZZ["s"], ["1 + 2*s"]).inverse_series_trunc(3)[0, 0] == R("1 - 2*s + 4*s^2")


@every_kind
def test_relations_are_those_that_division_leaves_no_remainder_of(ring):
    F, modulus = random_matrix(ring, Random(1), 3, 2), bz.matrix(ring, "[s^2 s^3+1; 1 s^2]")
    P = F.minimal_relation_basis(modulus, [0, 2, -1])
    assert P.is_popov(shifts=[0, 2, -1]) and (P * F).right_quo_rem(modulus).remainder == 0
    assert P.det() * F.right_gcd(modulus).det().normalized() == modulus.det().normalized()
    assert F.minimal_interpolant_basis([[0, 0], [0]]) == F.approximant_basis([2, 1])


def test_relations_over_other_rings():
    assert bz.matrix(bz.ZZ, [2, 3]).minimal_relation_basis([12]) == bz.matrix(bz.ZZ, "[3 2; 0 4]")
    F = bz.matrix(E, ["z", -1])
    P = F.minimal_interpolant_basis([0, 0, 1])
    assert P.det().normalized() == E("s^2*(s - 1)") and (P * F)(1) == 0 and (P * F).truncate(2) == 0


@every_kind
def test_division_by_any_shape_is_exact_when_it_can_be(ring):
    rng = Random(2)
    for shape in ((3, 2), (2, 3), (0, 2), (2, 0), (1, 1)):
        B = random_matrix(ring, rng, *shape)
        for divisor in (B, B.stack(B)):
            A = random_matrix(ring, rng, 2, divisor.nrows()) * divisor
            Q, rest = A.right_quo_rem(divisor)
            assert Q * divisor == A and rest == 0


def test_division_by_a_tall_matrix_with_delays():
    A, B = bz.matrix(E, ["s^2*z + 1"]), bz.matrix(E, ["s + z", "s^3"])
    Q, rest = A.right_quo_rem(B)
    assert Q * B + rest == A and rest.degree() < 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda M: M.truncate([1]), "one entry for each row: 2, not 1"),
        (lambda M: M.shift(1.5), "list of whole numbers"),
        (lambda M: M.shift(10**15), "too large for memory"),
        (lambda M: M.reverse(10**15), "too large for memory"),
        (lambda M: M.coefficient_matrix(1, "z"), "row_wise must be True or False"),
        (lambda M: M.inverse_series_trunc(0), "positive whole number"),
        (lambda M: M.inverse_series_trunc(3), "constant term has the determinant 0"),
        (lambda M: M(), "either a point"),
        (lambda M: M(M), "not at matrices"),
        (lambda M: M(t=1), "t is not a free variable"),
        (lambda M: M.change_ring(E).derivative("z"), "z is not a free variable"),
        (lambda M: M.derivative(-1), "natural number"),
        (lambda M: M.minimal_interpolant_basis([[1], 2]), "a list for each column"),
        (lambda M: M.minimal_interpolant_basis("12"), "must be a list"),
        (lambda M: M.minimal_interpolant_basis(["s"]), "cannot read 's'"),
        (lambda M: M.minimal_relation_basis("[s s; 1 1]"), "modulus is singular"),
        (lambda M: M.minimal_relation_basis("[s s]"), "must be 2×2"),
        (lambda M: M.left_quo_rem("[s; 0]"), "no remainder has lower row degrees"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(bz.InputError, match=message):
        call(bz.matrix(R, "[s 1; 0 1]"))


def test_missing_abilities():
    M = bz.matrix(bz.ZZ, "[1]")
    calls = [M.reverse, M.derivative, bz.matrix(E, "[s]").reverse, lambda: M.truncate(1), lambda: M.shift(1)]
    for call in (*calls, lambda: M.inverse_series_trunc(2), lambda: M.minimal_interpolant_basis([0])):
        with pytest.raises(bz.MissingAbility):
            call()
