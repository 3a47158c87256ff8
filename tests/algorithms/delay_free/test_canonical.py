import json
import pickle
from random import Random

import pytest
from pairs import P, Q, closed, integrators, krylov, random_case, rank
from shared_cases import CASES, needs_cases

import bezout as bz
from bezout.methods.fast.linear import PRIME


@pytest.mark.parametrize("seed", range(25))
def test_forms_of_scrambled_pairs(seed):
    pair, indices, modes = random_case(Random(seed), outputs=1 + seed % 2)
    n, r, s = pair.nstates, sum(indices), bz.QQ["s"].gen()
    assert bz.controllability_indices(pair) == indices
    assert bz.is_controllable(pair) == (not modes)
    assert sorted(bz.uncontrollable_modes(pair)) == sorted(modes)
    assert bz.controllability_matrix(pair) == krylov(pair.A, pair.B)

    form = bz.luenberger_form(pair)
    assert (form.A * form.T, form.B, form.C * form.T) == (form.T * pair.A, form.T * pair.B, pair.C)
    ends = [sum(form.blocks[: i + 1]) - 1 for i in range(len(indices))]
    chains, inner = integrators(indices[::-1]), [i for i in range(r) if i not in ends]
    assert form.A[inner, :r] == chains.A[inner, :] and form.B[inner, :].is_zero() and form.B[ends, :] == form.B_m
    assert form.B_m[:, form.inputs].diagonal() == [1] * len(ends)
    for i, k in enumerate(form.blocks):
        assert all(form.delta[i, j].degree() < min(k, l) for j, l in enumerate(form.blocks) if j != i)
    assert (s * form.S - form.A * form.S)[:r, :] == chains.B * form.delta

    form = bz.brunovsky_form(pair)
    assert form.T * closed(pair, form.F) == form.A * form.T and form.B == form.T * pair.B * form.G and form.G.det()
    assert form.A[:r, :r] == chains.A and form.A[:r, r:].is_zero() and form.A[r:, :r].is_zero()
    assert form.B[:r, : len(ends)] == chains.B and form.B[:, len(ends) :].is_zero() and form.B[r:, :].is_zero()

    series = bz.fundamental_series(pair)
    assert series.column_degrees() == [0] * (pair.ninputs - len(indices)) + list(indices)
    assert set(series.columns()) == set(pair.pencil().right_kernel_basis().columns())

    form = bz.kalman_decomposition(pair)
    a, b, c, d = form.sizes
    hidden, seen = [*range(a), *range(r, r + c)], [*range(a, r), *range(r + c, n)]
    assert form.A * form.T == form.T * pair.A and form.A[r:, :r].is_zero() and form.B[r:, :].is_zero()
    assert form.A[seen, hidden].is_zero() and form.C[:, hidden].is_zero()
    assert a + b == form.dimension == r and b + d == rank(krylov(pair.A.transpose(), pair.C.transpose()))


def test_structure_theorem_on_integrators():
    form = bz.luenberger_form(integrators((1, 3)))
    assert (form.blocks, form.inputs) == ((3, 1), (1, 0))
    assert P("[1 0; s 0; s^2 0; 0 1]") == form.S and form.delta == P("[s^3 0; 0 s]")


@pytest.mark.parametrize("B", [[0, 0], bz.zero_matrix(bz.QQ, 2, 0)])
def test_no_input_acts(B):
    pair = bz.StateSpace([[0, 1], [2, 0]], B, [[1, 0]])
    assert bz.controllability_indices(pair) == () and not bz.is_controllable(pair)
    assert all(mode**2 == 2 for mode in bz.uncontrollable_modes(pair))
    assert bz.luenberger_form(pair).A == bz.brunovsky_form(pair).A == bz.kalman_decomposition(pair).A == pair.A
    assert bz.fundamental_series(pair).ncols() == pair.ninputs
    assert bz.place(pair, ["sqrt(2)", "-sqrt(2)"]).F.is_zero()
    assert bz.place_invariant_factors(pair, ["s^2 - 2"]).F.is_zero()
    assert bz.supremal_controllability_subspace(pair).dimension == 0


def test_flat_input_column():
    assert bz.controllability_matrix(([[1, 1], [0, 1]], [1, 1])) == Q([[1, 2], [1, 1]])


def test_parameters_record_where_the_structure_changes():
    pair = bz.StateSpace([["a", 0], [0, "b"]], [1, 1], parameters="a, b")
    assert [str(assumption) for assumption in bz.luenberger_form(pair).assumptions] == ["a - b != 0"]


def test_a_constant_that_is_zero_in_disguise():
    pair = bz.StateSpace([["sqrt(2)*sqrt(3)", 0], [0, "sqrt(6)"]], [1, "pi"])
    assert bz.controllability_indices(pair) == (1,)


def test_results_pickle_and_have_a_history():
    form = bz.brunovsky_form(integrators((2, 1)))
    assert pickle.loads(pickle.dumps(form)) == form
    assert "Brunovský form" in {data["label"] for _, data in form.history().nodes(data=True)}


def test_a_delay_is_refused():
    with pytest.raises(bz.InputError, match="without delays"):
        bz.is_controllable(bz.DelaySystem([[0]], [["z"]], delay=1))


@needs_cases
def test_published_indices():
    expected = {"j100-engine": (10, 10, 10), "ammonia-reactor": (2, 2, 5), "munro-reactor": (2, 2)}
    for name, indices in expected.items():
        assert bz.controllability_indices(bz.load(CASES / "plants" / f"{name}.json")) == indices
    path = CASES / "plants" / "slicot-ab08nd.json"
    published, pair = json.loads(path.read_text())["published"], bz.load(path)
    assert list(bz.controllability_indices(pair)) == published["controllability_indices"]
    assert list(map(str, bz.uncontrollable_modes(pair))) == published["input_decoupling_zeros"]


@pytest.mark.parametrize(
    "A, B, indices",
    [
        ("[0 0; p 0]", "[1; 0]", (2,)),
        ("[0 0; 1 0]", "[1 0; 0 p]", (1, 1)),
        ("[0]", "[p]", (1,)),
        ("[0 0; 1/p 0]", "[1; 0]", (2,)),
    ],
)
def test_an_unlucky_prime_changes_nothing(A, B, indices):
    assert bz.controllability_indices((A.replace("p", str(PRIME)), B.replace("p", str(PRIME)))) == indices


def test_a_feedthrough_does_not_hide_the_outputs():
    control = pytest.importorskip("control")
    assert bz.kalman_decomposition(control.ss([[1, 0], [0, 2]], [[1], [1]], [[1, 0]], 2)).sizes == (1, 1, 0, 0)
