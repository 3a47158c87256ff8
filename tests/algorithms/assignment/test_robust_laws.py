import pickle

import numpy as np
import pytest
from laws import random_plant
from scipy.linalg import expm, solve_continuous_are
from scipy.optimize import approx_fprime

import bezout as bz
from bezout.algorithms.assignment import collocation
from bezout.algorithms.frequency.peaks import sensitivity_peak
from bezout.algorithms.frequency.response import Transform

A = "[0.3 1.7 0; -0.9 0.21 3.1; 1.3 0.5 -1.1]"
POLES = [-1, -2, -3]


def peak(law, poles=POLES):
    return sensitivity_peak(law.closed_loop(), law.plant.nstates, poles).value


def assert_determinant(law, poles):
    """By NumPy, on the transforms of the kernels."""
    s = np.array([0.3 + 0.7j, -1.4 + 2.9j, 0])
    assert np.allclose(np.linalg.det(Transform(law.closed_loop())(s)), np.polyval(np.poly(poles), s))


def assert_clearly_better(call, plant, target, poles=POLES):
    law, small = (call(plant, target, prefer=prefer) for prefer in ("robust", "small"))
    assert peak(law, poles) < peak(small, poles) / 1.05
    assert_determinant(law, poles)
    assert law.memory <= small.memory and bool(law.exponentials) <= bool(small.exponentials)
    return law


@pytest.mark.parametrize(
    ("A", "B"),
    [
        (A, "[z 0.1*z; 0 0.3*z; 0.2*z 0]"),  # one delay
        pytest.param(A, "[z 0.1*z z^3; 0 0.3*z 0; 0.2*z 0 z^3]", marks=pytest.mark.slow),  # a late input stays idle
        (A, "[1 0.1 z; 0 0.3 0; 0.2 0 z]"),  # a static gain
        (A, "[z+1 0.1; 0.1*z 0.3*z; 0.2*z 1]"),  # every mode feels both delays
        ("[0.3+z 31*z 1; -z 1 0; 0 z 2]", "[1 0 0; 0 1 0; 0 0 1]"),  # point delays
    ],
)
def test_the_peak_falls_and_the_order_of_preference_holds(A, B):
    assert_clearly_better(bz.assign_spectrum, bz.DelaySystem(A, B, delay="0.2"), POLES)


def test_a_transfer_matrix_with_integrators_gets_a_short_certificate():
    plant = bz.DelaySystem("[-0.1 0 0; 0 -0.3 0; 1 1 0]", "[1.1*z 0; 0 -0.7*z^2; 0 0]", delay=1)
    reduced = bz.predictor(plant)
    assert reduced.pair.B.base_ring() is bz.QQ
    law = reduced.law(bz.place(reduced.pair, POLES))
    assert_determinant(law, POLES)
    assert law.memory == 2 and bz.verify(law.certificate()).status == "proved"


def test_invariant_factors_and_observers():
    plant = bz.DelaySystem(A, "[z 0.1*z; 0 0.3*z; 0.2*z 0]", delay="0.2")
    law = assert_clearly_better(bz.assign_invariant_factors, plant, ["(s + 1)^2*(s + 3)"], [-1, -1, -3])
    assert bz.verify(law.certificate()).status == "proved"
    dual = bz.DelaySystem(plant.A.transpose(), [1, 0, 0], plant.B.transpose(), delay="0.2")
    assert_clearly_better(lambda *given, prefer: bz.observer(*given, prefer=prefer).dual, dual, POLES)


@pytest.mark.slow
def test_state_delays_use_every_input():
    plant = random_plant(7, 3, 2)
    law = assert_clearly_better(bz.assign_spectrum, plant, POLES)
    assert all(map(any, law.F.rows())) and peak(law) < 4


def test_the_gradient_of_a_reduction_agrees_with_differences():
    w = np.linspace(0.1, 30, 60)
    pencil, target = Transform(random_plant(1, 2, 3).pencil())(1j * w), (1j * w + 1) ** 2
    fit = collocation._Fit(pencil, target, collocation._basis(w, 0.5, 1, 6), 2, 1)
    x = np.random.default_rng(0).normal(size=6)
    assert np.allclose(fit.cost(x, 8)[1], approx_fprime(x, lambda y: fit.cost(y, 8)[0], 1e-7), rtol=1e-3, atol=1e-3)


def test_a_quadratic_regulator_becomes_the_classical_predictor():
    reduced = bz.predictor(bz.DelaySystem(A, "[z^2 0; 0 z^2; 0 0]", "[1 0 0]", delay="0.1"))
    a, b = reduced.pair.A.to_numpy(), reduced.pair.B.to_numpy()
    K = b.T @ solve_continuous_are(a, b, np.eye(3), np.eye(2))
    law = reduced.law(-K)
    assert np.array_equal(b, np.eye(3, 2)) and pickle.loads(pickle.dumps(reduced)) == reduced
    assert np.allclose(Transform(law.F)(np.zeros(1))[0], -K @ expm(0.2 * a))
    assert_determinant(law, np.linalg.eigvals(a - b @ K))


@pytest.mark.parametrize(("A", "B", "names"), [("[0 1; -2 -1]", "[z 0; 1 z^2]", ""), ("[a 1; 0 0]", "[0 1; z z]", "a")])
def test_a_predictor_with_constants_or_parameters(A, B, names):
    law = bz.predictor(bz.DelaySystem(A, B, delay=1, parameters=names)).law([[-1, -2], [0, 1]])
    assert law.closed_loop().det() == law.characteristic and law.characteristic.degree("z") == 0


def test_what_a_predictor_refuses():
    with pytest.raises(bz.InputError, match="A has delays"):
        bz.predictor(bz.DelaySystem([["z"]], ["z"], delay=1))
    reduced = bz.predictor(bz.DelaySystem([[0]], ["z"], delay=1))
    for F, cause in (([[1, 2]], "must be 1×1"), ([["i"]], "real"), ([["z"]], "F")):
        with pytest.raises(bz.InputError, match=cause):
            reduced.law(F)


@pytest.mark.slow
def test_a_large_plant_with_one_input_delay():
    rows = [[f"{-1 - i % 7}" if i == j else int(j == i + 1 or (i, j) == (5, 0)) for j in range(13)] for i in range(13)]
    plant = bz.DelaySystem(rows, [["z" if i == k else 0 for k in (5, 9, 12)] for i in range(13)], delay="0.1")
    poles = [-1.5 - k / 2 for k in range(13)]
    law = bz.assign_spectrum(plant, poles)
    assert_determinant(law, poles)
    assert peak(law, poles) < 2 and bz.verify(law.certificate()).status == "proved"


def test_many_different_delays_need_no_plain_law():
    """Two lags on each input, and an integrator of each output."""
    A = bz.diagonal_matrix(bz.QQ, ["-0.1", "-0.2", "-0.3", "-0.4", 0, 0]) + bz.zero_matrix(bz.QQ, 4, 6).stack(
        bz.matrix(bz.QQ, "[1 1 0 0 0 0; 0 0 1 1 0 0]")
    )
    poles = [-0.15, -0.25, -0.35, -0.45, -0.5, -0.55]
    law = bz.assign_spectrum(bz.DelaySystem(A, "[z 0; 0 -z^2; z^3 0; 0 -3*z^2; 0 0; 0 0]", delay="0.5"), poles)
    assert_determinant(law, poles)
    assert law.memory == 1.5 and law.exponentials == 5 and peak(law, poles) < 2
