"""The methods for fields of rational functions. An answer must hold wherever its assumptions do."""

import itertools
import pickle
from random import Random

import pytest

import bezout as bz
from bezout.methods.fast import coprime, from_popov, grids, parameters
from bezout.modules.dispatch import generic_only
from bezout.modules.elimination import determinant
from bezout.rings.pseudo.substitution import Substitution

R = bz.ParameterField("a", "b")["s"]
ENTRIES = ["0", "1", "s", "a", "b - 1", "s - a", "s + b", "a*s + 1", "s + 1", "(a - b)*s^2", "s^2 - a", "s/(b + 1)"]


@pytest.fixture(autouse=True)
def at_every_size(monkeypatch):
    monkeypatch.setattr(parameters, "_SMALL", 1)


def drawn(seed, ring=R, entries=ENTRIES):
    rng = Random(seed)

    def matrix(nrows, ncols, choices=entries):
        return bz.matrix(ring, [[rng.choice(choices) for _ in range(ncols)] for _ in range(nrows)])

    if seed % 4 == 0:
        factors = bz.diagonal_matrix(ring, [rng.choice(entries[4:9]) for _ in range(2)] + [entries[5]])
        return matrix(3, 3, entries[:4]) * factors * matrix(3, 3, ["0", "1", "-1", entries[3]])
    return matrix(3, 2) * matrix(2, 3, entries[:5]) if seed % 4 == 1 else matrix(*rng.choice([(3, 3), (2, 3), (3, 2)]))


def plain(M):
    """Without the history, whose assumptions `subs` would enforce."""
    return bz.matrix(M.base_ring(), [[x.parent().element(x.raw) for x in row] for row in M.rows()])


def admitted(assumptions):
    for a, b in itertools.product((0, 1, 2), repeat=2):
        values = {"a": a, "b": b}
        if all(x.expression.subs(**values) for x in assumptions):
            yield values


SEEDS = [0, 1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 8))]


@pytest.mark.parametrize("seed", SEEDS)
def test_invariant_factors_and_ranks_hold_where_they_say(seed):
    M = drawn(seed)
    with generic_only():
        expected = M.invariant_factors()
    with bz.collect_assumptions() as assumed:
        rank = M.rank()
    assert (found := M.invariant_factors()) == expected and rank == len(expected)
    for values in admitted(found.assumptions):
        assert [R.element(x.raw).subs(**values) for x in found] == M.subs(**values).invariant_factors()
    assert all(M.subs(**values).rank() == rank for values in admitted(assumed))


@pytest.mark.parametrize("kind", ["hermite", "smith", "popov"])
@pytest.mark.parametrize("seed", SEEDS)
def test_forms_hold_where_they_say(seed, kind):
    M = drawn(seed)
    found = getattr(M, f"{kind}_form")()
    with generic_only():
        assert found.form == getattr(M, f"{kind}_form")().form == found.left * M * found.right
    parts = [plain(x) for x in (found.form, found.left, found.right)]
    for values in admitted(found.assumptions):
        form, left, right = (x.subs(**values) for x in parts)
        assert left.is_unimodular() and right.is_unimodular() and getattr(form, f"is_{kind}")()


@pytest.mark.parametrize("seed", [2, 3])
def test_a_single_relation_holds_where_it_says(seed):
    M = drawn(seed)[:2, :2].augment(bz.matrix(R, [["s + b"], ["a"]]))
    found = M.right_kernel_basis(shifts=[1, 0, 0])
    with generic_only():
        assert found == M.right_kernel_basis(shifts=[1, 0, 0])
    for values in admitted(found.assumptions):
        assert plain(found).subs(**values) == M.subs(**values).right_kernel_basis(shifts=[1, 0, 0])


@pytest.mark.parametrize("field", [bz.QQ["t"].fraction_field(), bz.ParameterField("b")["z"].fraction_field()])
@pytest.mark.parametrize("seed", [pytest.param(0, marks=pytest.mark.slow), 2])
def test_other_fields_of_functions(field, seed):
    names = list(field.names())
    M = drawn(seed, field["s"], [x.replace("a", names[0]).replace("b", names[-1]) for x in ENTRIES])
    calls = [M.invariant_factors, lambda: M.hermite_form().form, lambda: M.is_square() and M.det()]
    with generic_only():
        expected = [call() for call in calls]
    assert parameters.flat_of(M) and [call() for call in calls] == expected


def test_a_long_condition_is_stated_as_a_gcd(monkeypatch):
    monkeypatch.setattr(coprime, "_MAX_TERMS", 0)
    found = bz.matrix(R, "[s-a, 0; s-a, s-b]").invariant_factors()
    condition = next(x for x in pickle.loads(pickle.dumps(found.assumptions)) if "s" in str(x))
    assert str(condition).startswith("gcd(") and condition in found.assumptions and r"\gcd" in found._repr_latex_()
    assert condition.expression in (R("a - b"), R("b - a"))
    Substitution({"a": 1, "b": 2}, "ab").require(found.assumptions)
    with pytest.raises(bz.InputError, match="violates the assumption gcd"):
        Substitution({"a": 1, "b": 1}, "ab").require(found.assumptions)


def test_short_conditions_in_many_parameters_are_written_out():
    K = bz.ParameterField("m1 m2 m3 k1 k2 c")["s"]
    M = bz.matrix(
        K, "[m1*s^2+c*s+k1, -c*s-k1, 0, 1; -c*s-k1, m2*s^2+2*c*s+k1+k2, -c*s-k2, 0; 0, -c*s-k2, m3*s^2+c*s+k2, 0]"
    )
    found = M.invariant_factors()
    assert found == [1, 1, 1] and not any(isinstance(x, coprime.Coprime) for x in found.assumptions)
    values = {"m1": 1, "m2": 2, "m3": 3, "k1": 0, "k2": 1, "c": 1}  # without the first spring, s = 0 cannot be moved
    assert M.subs(**values).invariant_factors() != found and not all(
        x.expression.subs(**values) for x in found.assumptions
    )


def test_one_parameter_leaves_out_only_the_values_that_matter():
    K = bz.ParameterField("a")["s"]
    U = bz.matrix(K, "[1 2 s; 0 1 a; 0 0 1]")
    found = (U * bz.diagonal_matrix(K, [1, "s - a", "s - 3"]) * U.transpose()).invariant_factors()
    assert list(map(str, found.assumptions)) == ["a - 3 != 0"]


@pytest.mark.parametrize("names", ["x", "x, y", "x, y, t"])
def test_interpolated_minors(names):
    P, rng = bz.QQ["x, y, t"], Random(0)
    M = bz.matrix(
        P, [[sum(P(x) * rng.randint(-1, 1) for x in ["1/2", *names.split(",")]) for _ in "1234"] for _ in "1234"]
    )
    assert grids._by_interpolation(M, lambda M: [M.det()]) == [determinant.generic(M)]
    assert grids._by_interpolation(M[1:, :], grids._cofactors) == [
        M[1:, [k for k in range(4) if k != j]].det() * (-1) ** j for j in range(4)
    ]


def test_a_triangular_matrix_splits_once_its_columns_are_reversed():
    M = bz.matrix(R, [["s + a", "b", 0], [0, "s + a", "b"], [0, 0, "s + b"]])
    H, U, C = from_popov.split_hermite(M)
    assert bz.identity_matrix(R, 3)[:, ::-1] == C and U * M * C == H and H.diagonal() == [1, 1, M.det()]
