"""Predictors with a rational pair. Determinants are checked by NumPy, and identities by exact arithmetic over ℰ."""

import numpy as np
import pytest
from scipy.linalg import block_diag, expm

import bezout as bz
from bezout.algorithms.assignment import cascade, rational_pairs
from bezout.algorithms.assignment.assign import pair_of
from bezout.algorithms.assignment.mixing import by_mixing
from bezout.algorithms.assignment.predictor import must_integrate
from bezout.algorithms.frequency.response import Transform
from bezout.algorithms.frequency.softening import descended, soft_peak

SWING, S = [[0, 1], [-2, -1]], np.array([0.3 + 0.7j, -1.4 + 2.9j, 0.1])
TANGLED = "[z 0; 3*z^4 z^7; z^2 2*z^5; z^6 -z]"


def plant(blocks, B):
    return bz.DelaySystem(block_diag(*blocks).tolist(), B, delay="0.1")


def assert_determinant(law, poles):
    assert np.allclose(np.linalg.det(Transform(law.closed_loop())(S)), np.polyval(np.poly(poles), S))


@pytest.mark.parametrize(
    ("blocks", "B"),
    [
        ([SWING, [[-1]], [[2]]], TANGLED),
        ([SWING, SWING], "[z 0 z^2; 3*z^4 z^7 0; z^2 2*z^5 0; z^6 -z 1]"),  # no single input reaches both copies
        ([[[-1, 1], [0, -1]], [[0, 1], [0, 0]]], TANGLED),  # chains, one of them of integrators
        ([SWING, [[-3]], [[-4]]], "[0 z; z^3 0; 0 z^2; 0 0]"),  # a mode for one input alone, and a fixed one
        ([SWING, [[-3]]], "[0 0 z^4; z z^2 0; z^3 1 0]"),
    ],
)
def test_a_mixing_makes_the_pair_rational(blocks, B):
    pair = pair_of(plant(blocks, B))
    predicted = by_mixing(pair)
    B_hat, n = predicted.B_hat.change_ring(bz.QQ).to_numpy(), pair.n
    Z = predicted.pulled_back(bz.identity_matrix(bz.QQ, n + pair.m)[[0, n - 1, n, n + 1], :])
    assert all(x in pair.ring for row in Z.change_ring(pair.ring.fraction_field()).rows() for x in row)
    assert predicted.mixing.det() == 1
    T, P = Transform(predicted.mixing)(S), Transform(pair.pencil)(S)
    assert np.abs(T - np.eye(pair.m)).max() < 0.05
    motions = np.concatenate([np.linalg.solve(P[:, :, :n], -P[:, :, n:]), T * 0 + np.eye(pair.m)], axis=1)
    wanted = np.concatenate([np.linalg.solve(P[:, :, :n], B_hat @ T), T], axis=1)
    assert np.allclose(Transform(Z)(S) @ motions, wanted[:, [0, n - 1, n, n + 1]])


def test_chains_of_different_lengths_are_left_to_other_laws():
    system = plant([[[-1, 1], [0, -1]], [[-1]]], "[z 0; z^2 z^3; z^4 z]")
    assert by_mixing(pair_of(system)) is None
    assert_determinant(bz.assign_spectrum(system, [-2, -3, -4], prefer="small"), [-2, -3, -4])


@pytest.mark.slow
def test_invariant_factors_with_different_delays():
    rod = bz.DelaySystem("[-3 1 0 0; 1 -2 1 0; 0 1 -4 2; 0 0 2 -5]", "[z^3 0; 0 0; 0 z^40; 0 0]", delay="0.02")
    law = bz.assign_invariant_factors(rod, ["(s + 1)^2"] * 2)
    assert law.method == "predictor" and law.memory == bz.QQ("0.8")
    assert np.linalg.matrix_rank(Transform(law.closed_loop())(np.array([-1]))[0], tol=1e-8) == 4
    assert bz.verify(law.certificate()).status == "proved"


def test_fixed_modes_behind_delays():
    system = plant([SWING, [[-3]], [[-4]]], "[0 z; z^3 0; 0 z^2; 0 0]")
    law = bz.assign_spectrum(system, [-1, -2, -5, -4], prefer="small")
    assert_determinant(law, [-1, -2, -5, -4])
    assert law.memory == bz.QQ("0.2")
    with pytest.raises(bz.NotControllable, match="s = -4"):
        bz.assign_spectrum(system, [-1, -2, -5, -6])


def test_when_integrals_are_certain():
    pair = pair_of(plant([[[-1]], [[-2]]], "[1; z]"))
    assert must_integrate(pair, pair.ring("(s + 3)^2")) and not must_integrate(pair, pair.ring("(s + 3)*(s + 2)"))


def test_constants_for_each_row_give_the_classical_predictor(monkeypatch):
    """A repeated mode, a chain, a fixed mode, and a row that is zero."""
    monkeypatch.setattr(rational_pairs, "MAX_SIMPLE_STATES", 0)
    blocks = [SWING, [[-1]], [[-1]], [[-3, 1], [0, -3]], [[-5]]]
    system = plant(blocks, "[0 z 0; z 0 0; z 0 0; 0 z 0; 0 0 z; z 0 0; 0 0 0]")
    F = np.array([[1, -2, 0, 3, 1, 1, 2], [0, 0, 0, 0, 0, 0, 0], [-1, 1, 2, 0, 0, -4, 1]]) / 4
    law = bz.predictor(system).law(F)
    assert np.allclose(Transform(law.F)(S)[0], F @ expm(block_diag(*blocks) / 10))
    assert_determinant(law, np.linalg.eigvals(block_diag(*blocks) + system.B(1).to_numpy() @ F))


@pytest.mark.parametrize(("B", "memory"), [("[0 0; z z^2; 0 z^2]", "0.2"), ("[0 0; z z^2; z 0]", "0.1")])
def test_a_cascade(monkeypatch, B, memory):
    monkeypatch.setattr(cascade, "_MAX_STATES_AT_ONCE", 0)
    poles = [-1 + 1j, -1 - 1j, -4]
    law = bz.assign_spectrum(plant([SWING, [[-3]]], B), poles)
    assert law.method == "cascade of predictors" and law.memory == bz.QQ(memory)
    assert_determinant(law, poles)


def test_a_cascade_yields_if_the_poles_do_not_split(monkeypatch):
    monkeypatch.setattr(cascade, "_MAX_STATES_AT_ONCE", 0)
    poles = [-1 + 1j, -1 - 1j, -2 + 1j, -2 - 1j]
    law = bz.assign_spectrum(plant([SWING, [[-3]], [[-4]]], "[0 0; z z^2; z 0; 0 z^2]"), poles, prefer="small")
    assert law.method == "predictor"
    assert_determinant(law, poles)


@pytest.mark.parametrize("p", [2, 8, 100])
def test_the_soft_peak_is_a_norm_of_the_singular_values(p):
    rng = np.random.default_rng(p)
    values = (rng.normal(size=(9, 3, 3)) + 1j * rng.normal(size=(9, 3, 3))) * np.arange(1, 10)[:, None, None]
    assert np.isclose(np.exp(soft_peak(values, p)[0]), np.linalg.norm(np.linalg.svd(values)[1].ravel(), p))


def test_the_descent_follows_a_curved_valley():
    def cost(x):
        across, along = x[1] - x[0] ** 2, 1 - x[0]
        return 100 * across**2 + along**2, np.array([-400 * x[0] * across - 2 * along, 200 * across])

    assert np.allclose(descended(cost, np.array([-1.2, 1]), 100)[1], 1, atol=0.01)
