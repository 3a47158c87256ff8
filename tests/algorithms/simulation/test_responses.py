import math
import pickle

import numpy as np
import pytest
from delay_plants import DELAY_PLANTS, dense_plant
from scipy import linalg
from shared_cases import needs_cases

import bezout as bz

pytestmark = pytest.mark.filterwarnings("error")


def final_rate(response):
    norms = np.linalg.norm(response.x, axis=0)
    return math.log(norms[-1] / norms[-101]) / (response.t[-1] - response.t[-101])


def test_the_method_of_steps_by_hand():
    response = bz.simulate(bz.DelaySystem([["-z"]], [1], delay=1), history=[1], until=9.5)
    exact = [sum((-(t - k + 1)) ** k / math.factorial(k) for k in range(int(t) + 2)) for t in response.t]
    assert np.abs(response.x[0] - exact).max() < 1e-9


def test_the_predictor_in_closed_form(scalar):
    response = bz.simulate(*scalar, history=[1], until=6)
    t = response.t
    assert response.x.shape == response.u.shape == (1, len(t))
    assert np.allclose(response.x[0], np.where(t < 1, np.exp(t), np.exp(2 - t)), rtol=1e-7, atol=0)
    assert np.allclose(response.u[0], -2 * np.exp(1 - t), rtol=1e-7, atol=0)


def test_the_integral_of_an_unstable_mode_does_not_drift(scalar):
    response = bz.simulate(*scalar, history=[1], until=500)
    assert response.x[0, -1] == pytest.approx(math.exp(-498), rel=1e-6, abs=0)


def test_a_history_that_is_a_solution_goes_on():
    plant = bz.DelaySystem([["-pi/2*z"]], [1], ["1 + z"], delay=1)
    response = bz.simulate(plant, history=lambda t: math.cos(math.pi * t / 2), until=12)
    angles = np.pi * response.t / 2
    assert np.abs(response.x[0] - np.cos(angles)).max() < 1e-7
    assert np.abs(response.y[0] - np.cos(angles) - np.sin(angles)).max() < 1e-7


def test_a_history_that_jumps_at_zero():
    response = bz.simulate(bz.DelaySystem([["-z"]], [1], delay=1), history=lambda t: t >= 0, times=[0, 0.5, 1.5])
    assert response.x[0] == pytest.approx([1, 1, 0.5])


def test_a_late_step_and_an_earlier_input():
    plant = bz.DelaySystem([[0]], ["z"], delay="0.33")
    response = bz.simulate(plant, reference=lambda t: 2.0 * (t >= 1), input_history=-1, until=3)
    exact = -np.minimum(response.t, 0.33) + 2 * np.maximum(response.t - 1.33, 0)
    assert np.abs(response.x[0] - exact).max() < 1e-9


def test_a_reference_reaches_the_state_through_the_assigned_pole(scalar):
    response = bz.simulate(*scalar, reference=3, until=5)
    assert np.abs(response.x[0] - 3 * (1 - np.exp(-np.maximum(response.t - 1, 0)))).max() < 1e-7


def test_static_feedback_against_the_matrix_exponential():
    A, B = np.array([[0, 1, 0], [0, 0, 1], [2, -1, 3]]), np.array([[0], [0], [1]])
    pair = bz.StateSpace(A, B)
    law = bz.place(pair, [-1, "-2+3j", "-2-3j"])
    F = np.array(law.F.rows(), dtype=float)
    for given in (law, law.F):
        response = bz.simulate(pair, given, [1, 0, -1], times=[0.3, 4])
        exact = np.array([linalg.expm((A + B @ F) * t) @ [1, 0, -1] for t in response.t]).T
        assert np.allclose(response.x, exact, atol=1e-8) and np.allclose(response.u, F @ exact, atol=1e-7)


def test_a_higher_order_system():
    response = bz.simulate(bz.HigherOrderSystem([[[8]], [[0]], [[2]]], [[1]]), history=[1, 0], until=10)
    assert np.abs(response.x[0] - np.cos(2 * response.t)).max() < 1e-7


@pytest.mark.parametrize("delay", ["1.1", "pi/3"])
def test_another_plant_against_its_differential_equation(scalar, delay):
    """With v = ∫exp(τ)·u(t - τ) dτ as a state the loop is a plant with point delays, good for a short time."""
    integrate = pytest.importorskip("scipy.integrate")
    plant = bz.DelaySystem([["0.9"]], ["1.05*z"], delay=delay)
    theta, pieces = float(plant.delay), []

    def u(t):
        found = [solution for start, solution in pieces if start <= t]
        return -2 * found[-1](t) @ [math.e, 1] if found else 0

    def right_side(t, w):
        return [0.9 * w[0] + 1.05 * u(t - theta), w[1] - 2 * w @ [math.e, 1] - math.e * u(t - 1)]

    breaks, state = sorted({i + j * theta for i in range(5) for j in range(5) if i + j * theta < 4} | {4}), [1.0, 0]
    for start, end in zip(breaks, breaks[1:]):
        run = integrate.solve_ivp(right_side, (start, end), state, "DOP853", dense_output=True, rtol=1e-11, atol=1e-12)
        pieces.append((start, run.sol))
        state = run.y[:, -1]
    response = bz.simulate(plant, scalar[1], [1], 4, tolerance=1e-4)
    assert abs(response.x[0, -1] - state[0]) < 3 * response.error + 1e-8


def test_a_recursive_law():
    """u = -x + u(t - 1)/2 on an integrator: exp(-t) at first, and then x' = -x - exp(1 - t)/2."""
    F = bz.matrix(bz.QQ["z"].fraction_field(), [["-2/(2 - z)"]])
    response = bz.simulate(bz.DelaySystem([[0]], [1], delay=1), F, lambda t: t >= 0, times=[1.5])
    assert response.x[0, 0] == pytest.approx(math.exp(-1.5) - math.exp(-0.5) / 4)


@pytest.mark.parametrize(("n", "m", "seed"), [(3, 1, 2), (4, 1, 1), (3, 2, 1)])
def test_dense_plants_decay_with_the_slowest_pole(n, m, seed):
    plant = dense_plant(n, m, seed)
    response = bz.simulate(plant, bz.assign_spectrum(plant, range(-n, 0)), 1, 30)
    assert final_rate(response) == pytest.approx(-1, abs=1e-5)


@needs_cases
@pytest.mark.parametrize("path", DELAY_PLANTS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_published_plants_decay_with_the_slowest_pole(path):
    plant = bz.load(path)
    scale = 20 if path.stem == "heat-exchanger" else 1
    law = bz.assign_spectrum(plant, [f"-{k + 1}/{scale}" for k in range(plant.nstates)])
    assert final_rate(bz.simulate(plant, law, 1, 40 + 20 * scale)) == pytest.approx(-1 / scale, rel=1e-5)


def test_cancellation_beyond_doubles_takes_more_bits():
    plant = bz.DelaySystem([[1]], ["z"], delay=10)
    response = bz.simulate(plant, bz.assign_spectrum(plant, [-4]), [1], 40)
    assert response.bits > 53 and response.x[0, -1] == pytest.approx(math.exp(10 - 4 * 30), rel=1e-6, abs=0)


def test_a_tolerance_out_of_reach_is_reported(scalar):
    controller = bz.implement(scalar[1], step=0.3)
    with pytest.warns(RuntimeWarning, match="above the tolerance"):
        assert bz.simulate(scalar[0], controller, [1], 3, tolerance=1e-9).error > 1e-9


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_a_response_that_returns_to_zero():
    response = bz.simulate(bz.StateSpace([[0]], [1]), reference=lambda t: (t < 1) - (1 <= t < 2), until=4)
    assert np.abs(response.x[0] - np.maximum(1 - np.abs(response.t - 1), 0)).max() < 1e-12


@pytest.mark.parametrize("rate", [-9000, 9000])
@pytest.mark.slow
def test_a_kernel_with_a_mode_faster_than_the_cells(rate):
    """The kernel is a spike at lag 0 or 1, so that exp(-t) solves the loop when the point gain makes up for it."""
    E = bz.PseudopolynomialRing(delay=1)
    spike = E.from_time_domain({}, [(0, 1, f"9000*exp({rate}*t - {max(rate, 0)})")])
    F = bz.matrix(E, [[(spike(-1) - spike) / 4 - 1]])
    response = bz.simulate(bz.StateSpace([[0]], [1]), F, lambda t: math.exp(-t), 40)
    assert np.allclose(response.x[0], np.exp(-response.t), rtol=1e-6, atol=0)


def test_an_output_with_a_direct_term():
    lead = bz.minimal_realization(bz.matrix(bz.QQ["s"].fraction_field(), [["(s + 2)/(s + 1)"]]))
    response = bz.simulate(lead, reference=1, until=5)
    assert np.abs(response.y[0] - 2 + np.exp(-response.t)).max() < 1e-8


def test_a_response_pickles(scalar):
    response = bz.simulate(*scalar, history=lambda t: [1 + t], until=2)
    assert (pickle.loads(pickle.dumps(response)).x == response.x).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"history": [1, 2]}, "one for each state"),
        ({"history": lambda t: [1, 2]}, "one for each state"),
        ({"history": lambda t: math.nan}, "finite real"),
        ({"history": [1j]}, "finite real"),
        ({"history": None}, "finite real"),
        ({"reference": "soon"}, "soon"),
        ({"until": -1}, "positive"),
        ({"until": math.inf}, "finite"),
        ({"until": 1e12}, "shorter time"),
        ({"times": [2, 1]}, "ascend"),
        ({"tolerance": 0}, "positive"),
        ({"law": [-1]}, "expected a feedback law"),
        ({"law": bz.matrix(bz.QQ, [[1, 2]])}, "2 states"),
        ({"law": None, "history": 1, "until": 1000}, "outgrows"),
        ({"plant": bz.DelaySystem([["a"]], ["z"], delay=1, parameters="a")}, "parameters a"),
    ],
)
def test_bad_input(scalar, options, message):
    with pytest.raises(bz.InputError, match=message):
        bz.simulate(**{"plant": scalar[0], "law": scalar[1]} | options)


def test_a_matrix_is_a_constant_signal_though_it_can_be_called():
    response = bz.simulate(bz.StateSpace([[-1, 0], [0, -2]], [0, 1]), history=bz.matrix(bz.QQ, [[1], [3]]), times=[1])
    assert response.x[:, 0] == pytest.approx([math.exp(-1), 3 * math.exp(-2)])
