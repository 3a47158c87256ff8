from random import Random

import pytest
from second_method import assert_entire
from shared_cases import PLANTS, needs_cases

import bezout as bz
from bezout.methods.pseudo.local import principal_part
from bezout.modules.dispatch import generic_only
from bezout.rings.formulas.interpolation import interpolants_in

E = bz.PseudopolynomialRing(delay=1)
BILINEAR = ("1", "s", "z", "s*z")
COINCIDING = ["0", "0", "1", "s", "z", "1 - z", "s*z", "s + 1", "s + z", "(1 - z)/s", "s^2 + 1", "s - 1 + z", "(s+1)*z"]


def dense(rng, nrows, ncols, terms=BILINEAR):
    def entry():
        return sum((rng.randint(-5, 5) * E(term) for term in terms), E(0))

    return bz.matrix(E, [[entry() for _ in range(ncols)] for _ in range(nrows)])


def coinciding(rng, nrows, ncols):
    """Entries that share factors, and zeros at s = 0."""
    return bz.matrix(E, [[rng.choice(COINCIDING) for _ in range(ncols)] for _ in range(nrows)])


def entries(*matrices):
    return [x for M in matrices for row in M.rows() for x in row]


def checked_forms(M):
    ring = M.base_ring()
    forms = M.hermite_form(), M.hermite_form(row_wise=False), M.smith_form()
    for found in forms:
        assert found.left * M * found.right == found.form
        assert found.left.is_unimodular() and found.right.is_unimodular()
        for x in entries(found.left, found.right):
            assert ring(ring.fraction_field()(x)) == x
    assert forms[0].form.is_hermite() and forms[1].form.is_hermite(row_wise=False) and forms[2].form.is_smith()
    assert [x for x in forms[2].form.diagonal() if x] == M.invariant_factors()
    return forms


@pytest.mark.parametrize(
    ("rows", "factors"),
    [
        ([["s - 1", 0], [0, "z"]], ["1", "(s - 1)*z"]),
        ([["s", 0], [0, "1 - z"]], ["s", "1 - z"]),
        ([["1 + z^2", "s + pi/2*z"]], ["s^2 + pi^2/4"]),
        ([["1 + z^2", 0], [0, "s + pi/2*z"]], ["s^2 + pi^2/4", "(1 + z^2)*(s + pi/2*z)/(s^2 + pi^2/4)"]),
        ([["s + log(2)", "(1 - z)/s"], ["s", "(2 - z)/(s + log(2))"]], ["1", "1"]),
        ([["1 + z^2", 0], ["s + pi/2*z", 0], [0, "s"], [0, "1 - z"]], ["1", "s*(s^2 + pi^2/4)"]),
        ([["s^2 + pi^2", 0], ["1 + z", 0], [0, "s - i*pi"]], ["s - i*pi", "s^2 + pi^2"]),
        ([["s^2 + 1", "z"], [0, "s^2 + 1"]], ["1", "(s^2 + 1)^2"]),
        ([[0, 0], [0, 0], [0, 0]], []),
    ],
)
def test_small_matrices_with_known_factors(rows, factors):
    M = bz.matrix(E, rows)
    checked_forms(M)
    assert M.invariant_factors() == [E(x).normalized() for x in factors]


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0)])
def test_empty_matrices(shape):
    M = bz.zero_matrix(E, *shape)
    checked_forms(M)
    assert M.left_kernel_basis() == bz.identity_matrix(E, shape[0])


@pytest.mark.parametrize(
    "terms",
    [
        BILINEAR,
        ("s", "1 - z", "s*z"),
        ("1", "s", "pi*z", "s*z"),
        ("1", "s", "z", "(1 - z)/s"),
        ("1", "s", "(1 - e*z)/(s - 1)"),
        ("1", "s", "sqrt(2)*z"),
    ],
)
@pytest.mark.parametrize("is_singular", [False, True])
def test_dense_matrices_nest_no_constants(terms, is_singular):
    rng = Random(1)
    M = dense(rng, 3, 2, terms) * dense(rng, 2, 3, ["1"]) if is_singular else dense(rng, 3, 3, terms)
    multipliers = entries(*(side for found in checked_forms(M) for side in (found.left, found.right)))
    assert {h.depth for x in multipliers for h in interpolants_in(x.raw)} <= {0}


def test_repairs_at_several_poles_fit_together():
    rng = Random(2)
    checked_forms(dense(rng, 3, 2) * dense(rng, 2, 3))


@pytest.mark.parametrize("shape", [(3, 3), (3, 2)])
def test_multipliers_are_entire_by_a_second_method(shape):
    for x in entries(dense(Random(3), *shape, ("1", "s", "z")).smith_form().left):
        assert_entire(x)


def test_a_delay_that_makes_exponentials_algebraic():
    ring = bz.PseudopolynomialRing(delay="pi")
    M = bz.matrix(ring, [["s^2 + 1", "z"], ["1 + z", "s"], [0, "(1 + z)/(s^2 + 1)"]])
    checked_forms(M)
    assert M.invariant_factors() == [1, ring("s^2 + 1")]


@pytest.mark.parametrize("seed", range(25))
def test_coinciding_entries_against_all_minors(seed):
    rng = Random(seed)
    m, n = rng.randint(1, 4), rng.randint(1, 3)
    M = coinciding(rng, m, n) if seed % 3 else coinciding(rng, m, 2) * coinciding(rng, 2, n)
    checked_forms(M)
    with generic_only():
        expected = M.invariant_factors()
    assert M.invariant_factors() == expected


@pytest.mark.parametrize("seed", range(6))
def test_the_hermite_form_depends_on_the_row_module_alone(seed):
    rng = Random(seed)
    M = coinciding(rng, 3, 3) if seed % 2 else dense(rng, 3, 3)
    Q = (
        bz.matrix(E, [["s + log(2)", "(1 - z)/s", 0], ["s", "(2 - z)/(s + log(2))", 0], [0, 0, 1]])
        if seed < 2
        else M**0
    )
    Q *= bz.matrix(E, [[1, "z", 0], [0, 1, "(1 - z)/s"], [0, 0, 2]]) * bz.matrix(
        E, [[0, 1, 0], [1, "s", 0], ["z", 0, 1]]
    )
    assert (Q * M).hermite_form().form == M.hermite_form().form


@needs_cases
@pytest.mark.parametrize("path", [path for path in PLANTS if '"delay"' in path.read_text()], ids=lambda path: path.stem)
def test_pencils_of_published_plants(path):
    plant = bz.load(path)
    assert checked_forms(plant.pencil())[2].form.diagonal() == [1] * plant.nstates


@pytest.mark.parametrize(("states", "inputs"), [(3, 1), (3, 2), (4, 2), (4, 3)])
def test_the_kernel_of_a_pencil_is_polynomial(states, inputs):
    rng = Random(states + inputs)
    P = bz.DelaySystem(dense(rng, states, states, "1z"), dense(rng, states, inputs, "1z"), delay=1).pencil()
    W = P.right_kernel_basis()
    assert (P * W).is_zero() and W.ncols() == inputs
    assert all(x in bz.QQ["z"]["s"] for x in entries(W))
    assert W[states:, :].det().normalized() == P[:, :states].det()


def test_a_pencil_without_rank_drops_has_a_polynomial_inverse():
    rng = Random(6)
    P = bz.DelaySystem(dense(rng, 4, 4, "1z"), dense(rng, 4, 2, "1z"), delay=1).pencil()
    assert all(x in bz.QQ["z"]["s"] for x in entries(checked_forms(P)[1].right))


def test_pivots_are_normalized_as_in_the_ring():
    M = bz.matrix(E, [["s*(2 - 3*z)", 1], [0, "2*z - 1"]])
    assert checked_forms(M)[0].form.diagonal() == [x.normalized() for x in M.diagonal()]


@pytest.mark.parametrize("seed", range(15))
def test_kernels_are_saturated(seed):
    M = coinciding(Random(seed), 4, 1 + seed % 2)
    W = M.left_kernel_basis()
    assert (W * M).is_zero() and W.nrows() == 4 - M.rank()
    with generic_only():
        assert W.invariant_factors() == [1] * W.nrows()


@pytest.mark.parametrize(
    "rows",
    [
        [["s - 2^(1/3)", "-2^(1/3)", "-z"], [0, "s - 1", -1]],
        [["s + sqrt(2)", "sqrt(2)", "z", "2 + 2*z"], ["sqrt(2)", "s", "sqrt(2)*z", 0]],
        [["s - 1", "sqrt(2)", "z"], ["sqrt(2)", "s + sqrt(3)", 0]],
    ],
)
def test_pencils_with_algebraic_numbers(rows):
    P, identity = bz.matrix(E, rows), bz.identity_matrix(E, 2)
    X, W = P.solve_right(identity), P.right_kernel_basis()
    assert identity == P * X and (P * W).is_zero() and W.invariant_factors() == [1] * (P.ncols() - 2)
    for x in entries(X, W):
        assert_entire(x, 150)


def test_a_kernel_that_is_larger_than_for_a_parameter_in_the_constant_s_place():
    M = bz.matrix(E, [["sqrt(2)*s + z", "2*s + sqrt(2)*z", "(sqrt(2)*s + z)*(s + 1)"]])
    W = M.right_kernel_basis()
    assert (M * W).is_zero() and W.invariant_factors() == [1, 1]


def test_a_principal_part_at_a_root_whose_conjugate_is_a_root_of_the_denominator():
    """q is 0/0 at √2 as written. Its value there is 1/(2√2) times the slope of its numerator, which is 1."""
    F = E.fraction_field()
    a, q, f = (F(x).raw for x in ("1/(s - sqrt(2))", "(1 - exp(sqrt(2))*z)/(s^2 - 2)", "s - sqrt(2)"))
    assert F.element(principal_part(a, q, f, E(1).raw)) == F("2*sqrt(2)/(s - sqrt(2))")


@pytest.mark.parametrize("seed", range(4))
def test_kernels_with_factors_that_only_a_relation_shows(seed):
    M = dense(Random(seed), 3, 1, ("1", "sqrt(2)", "s", "sqrt(2)*z", "s*z"))
    W = M.left_kernel_basis()
    assert (W * M).is_zero()
    with generic_only():
        assert W.invariant_factors() == [1, 1]


@pytest.mark.parametrize("column", [["s", "1 - z", "s*z"], ["1 + z^2", "s + pi/2*z", "z*(s + pi/2*z)"]])
def test_a_kernel_that_loses_rank_on_the_curve(column):
    M = bz.matrix(E, column)
    W = M.left_kernel_basis()
    assert (W * M).is_zero()
    with generic_only():
        assert W.invariant_factors() == [1, 1]
    for x in entries(W):
        assert_entire(x)


@pytest.mark.parametrize("factors", [("s + 1", "s + 1"), ("1", "(s + 1)^2"), ("s + z", "s + z")])
def test_invariant_factors_behind_interpolation_constants(factors):
    rng = Random(4)
    U = dense(rng, 3, 3, ("1", "s", "z")).hermite_form().left
    assert any(interpolants_in(x.raw) for x in entries(U))
    V = bz.matrix(E, [[1, "s", 0], [0, 1, "z"], [0, 0, 1]])
    M = U * bz.diagonal_matrix(E, [1, *factors]) * V
    assert M.invariant_factors() == [1, *map(E, factors)]


def test_equations_with_dependent_columns():
    A = dense(Random(5), 2, 3, ("1", "s", "z"))
    assert A * A.solve_right([1, "z"]) == bz.matrix(E, [1, "z"])
    row = bz.matrix(E, [["s*(s - 1)", "z*(1 - z)"]])
    X = row.solve_right([["s"]])
    assert (row * X)[0, 0] == E("s")
    for x in entries(X):
        assert_entire(x)
    with pytest.raises(bz.InputError):
        row.solve_right([[1]])


def test_parameters_are_recorded():
    ring = bz.PseudopolynomialRing(delay=1, parameters="a")
    found = bz.matrix(ring, ["s", "a - z"]).hermite_form()
    assert found.form == bz.matrix(ring, [1, 0])
    assert "a - 1 != 0" in map(str, found.assumptions)


@pytest.mark.parametrize("size", [1, 2, 4])
def test_determinants_agree_with_the_generic_ones(size):
    M = coinciding(Random(size), size, size) + dense(Random(size), size, size, ["1", "pi*z"])
    with generic_only():
        expected = M.det()
    assert M.det() == expected


@pytest.mark.parametrize("pivot", ["s + 1", "z", "s*z + 2", "(1 - z)/s"])
@pytest.mark.parametrize("above", ["1", "s", "z", "s*z^2", "(1 - z)/s", "1 + (1 - z)^2/s"])
def test_only_the_canonical_form_is_hermite(above, pivot):
    M = bz.matrix(E, [[1, above], [0, E(pivot).normalized()]])
    form = M.hermite_form().form
    assert form.is_hermite() and M.is_hermite() == (form == M)
    assert not (bz.matrix(E, [[1, "(1 - z)/s"], [0, 1]]) * form).is_hermite()


@pytest.mark.parametrize("is_multiple", [True, False])
def test_determinants_with_interpolants_in_several_lines(is_multiple):
    rng = Random(7)
    h = next(x for x in entries(bz.matrix(E, ["s^2 + s + 1", "z + 2"]).hermite_form().left) if interpolants_in(x.raw))
    M, rest = dense(rng, 4, 4), dense(rng, 1, 4)
    M += bz.matrix(E, [0, 0, h, h * E("s")]) * M[:1, :]
    M += bz.matrix(E, [0, 0, 0, 0 if is_multiple else h]) * rest
    with generic_only():
        expected = M.det()
    assert M.det() == expected and bool(interpolants_in(expected.raw)) != is_multiple


@pytest.mark.parametrize("constant", ["e", "log(2)", "pi"])
def test_one_transcendental_number_leaves_a_kernel_polynomial(constant):
    plant = bz.DelaySystem([[0, "z", 1], [constant, 0, "z"], [1, 1, "-z"]], [[1, "z"], ["z", 0], [2, 1]], delay=1)
    W = plant.pencil().right_kernel_basis()
    assert (plant.pencil() * W).is_zero() and W[3:, :].det().normalized() == plant.pencil()[:, :3].det()
    assert not any(x.raw.divides_by(0) or interpolants_in(x.raw) for x in entries(W))
