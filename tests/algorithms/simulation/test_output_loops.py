"""Loops through the output: responses, roots, margins and frequency responses."""

import math
import pickle

import numpy as np
import pytest

import bezout as bz

LAG, PI = "exp(-s)/(s + 1)", "0.5 + 0.5/s"  # the loop's gain is exp(-s)/(2s)
WOOD_BERRY = [  # Wood and Berry 1973
    ["12.8*exp(-s)/(16.7*s+1)", "-18.9*exp(-3*s)/(21*s+1)"],
    ["6.6*exp(-7*s)/(10.9*s+1)", "-19.4*exp(-3*s)/(14.4*s+1)"],
]
LUYBEN = [["0.375*(1 + 1/(8.29*s))", 0], [0, "-0.075*(1 + 1/(23.6*s))"]]
BOYD = [["0.1535 + 0.021/s + 0.1714*s/(0.3*s + 1)", 0], [0, "-0.0692 - 0.0136/s - 0.1725*s/(0.3*s + 1)"]]


def test_the_margins_of_an_integrator_with_dead_time():
    found, w = bz.margins(LAG, PI), np.linspace(1, 1.3, 20001)
    assert (found.gain, found.gain_frequency) == pytest.approx((math.pi, math.pi / 2))
    assert (found.phase, found.phase_frequency) == pytest.approx((90 - math.degrees(0.5), 0.5))
    assert found.delay_factors == pytest.approx((0, math.pi))
    assert found.sensitivity_peak == pytest.approx(np.abs(1 / (1 + np.exp(-1j * w) / (2j * w))).max())
    assert repr(pickle.loads(pickle.dumps(found))).startswith("stable")


@pytest.mark.parametrize("seed", range(4))
def test_margins_and_steps_agree_with_python_control(seed):
    control = pytest.importorskip("control")
    a, b, c = np.random.default_rng(seed).integers(1, 9, 3).tolist()
    G, K = control.tf([a * b * c], np.poly([-a, -b, -c])), control.tf([1, 0.25], [1, 0])
    found, (gain, phase, distance, *_) = bz.margins(G, K), control.stability_margins(G * K)
    assert (found.gain, found.phase, found.sensitivity_peak) == pytest.approx((gain, phase, 1 / distance), 1e-5)
    response = bz.simulate(G, K, setpoint=1, disturbance=2, times=np.linspace(0, 5, 11))
    expected = control.step_response(control.feedback(G * K) + 2 * control.feedback(G, K), response.t).outputs
    assert response.y[0] == pytest.approx(expected, abs=1e-7)


def test_a_narrow_resonance_is_found():
    """It adds a circle of diameter 1/2 to the plant, within a millionth of the frequency 7."""
    plant = "1/(s + 1) - 1e-6*s/(s^2 + 2e-6*s + 49)"
    found, s = bz.margins(plant, 1), 1j * np.linspace(7 - 1e-5, 7 + 1e-5, 20001)
    expected = np.abs(1 / (1 + 1 / (s + 1) - 1e-6 * s / (s**2 + 2e-6 * s + 49))).max()
    assert expected > 1.8 and found.sensitivity_peak == pytest.approx(expected, 1e-4)
    assert found.gain_frequency == pytest.approx(7, abs=1e-5) and found.gain < 2.5


def test_two_crossings_that_nearly_meet_are_found():
    """The gain of k·s/(s + 1)² is above 1 only within 0.0015 of the frequency 1."""
    assert bz.margins("2.000002*s/(s + 1)^2", 1).phase_frequency == pytest.approx(1, abs=2e-3)
    assert bz.margins("1.999*s/(s + 1)^2", 1).phase == math.inf


@pytest.mark.parametrize("plant", ["exp(-s)", "exp(-s/50)", "exp(-s)*(9000*s + 1)/(9000*s + 2)"])
def test_a_loop_of_direct_terms_is_searched_over_a_whole_period(plant):
    found = bz.margins(plant, "0.5")
    assert (found.sensitivity_peak, found.gain_peak, found.gain) == pytest.approx((2, 1, 2), rel=1e-3)


@pytest.mark.parametrize("lags", [1, 2])
def test_a_derivative_without_a_filter(lags):
    found, s = bz.margins(f"exp(-s)/(s + 1)^{lags}", "0.7 + 0.5/s + 0.2*s"), 1j * np.linspace(0.01, 9, 9000)
    L = np.exp(-s) / (s + 1) ** lags * (0.7 + 0.5 / s + 0.2 * s)
    assert found.sensitivity_peak == pytest.approx(np.abs(1 / (1 + L)).max(), rel=1e-5)
    assert found.gain == pytest.approx(1 / abs(L[np.argmax(L.imag > 0)]), rel=1e-3) and found.gain_peak == math.inf


def test_the_rightmost_root_under_a_derivative_is_the_loops_own():
    assert bz.margins("1/s^2", "42 + 13*s").stability.abscissa == pytest.approx(-6)


def test_a_controller_with_a_recursion():
    found, s = bz.margins(LAG, "0.1/(1 - 0.8*exp(-s))"), 1j * np.linspace(0, 3, 3001)
    L = np.exp(-s) / (s + 1) * 0.1 / (1 - 0.8 * np.exp(-s))
    assert found.sensitivity_peak == pytest.approx(np.abs(1 / (1 + L)).max(), rel=1e-5)


def test_a_pure_dead_time_in_open_loop():
    assert bz.simulate("2*exp(-s)", reference=1, input_history=3, times=[0.5, 2]).y[0] == pytest.approx([6, 2])


def test_the_report_says_how_a_matrix_was_read():
    assert "read as F" in str(bz.margins(([[-1]], [[1]]), [[2]])) and "read as" not in str(bz.margins(LAG, 9))


def test_an_unstable_loop_has_no_margins():
    found = bz.margins("exp(-s)/s", 2)
    assert (found.stable, found.sensitivity_peak) == (False, math.inf) and math.isnan(found.gain)
    assert bz.margins("1/(s - 1)", "(s - 1)/(s + 1)").stable is False  # the cancelled pole counts


def test_the_margins_of_a_law_on_the_state(scalar):
    plant, law = scalar
    found = bz.margins(plant, law)
    assert found.gain == found.gain_factors[0] == pytest.approx(1 - 1 / (2 * math.e))
    for share, stable in ((0.99, True), (1.01, False)):
        scaled = bz.DelaySystem([[1]], [f"{share * found.gain_factors[1]:.4f}*z"], delay=1)
        assert bz.stability(scaled, law).stable is stable


@pytest.mark.slow
@pytest.mark.parametrize(("K", "table"), [(LUYBEN, (2.1, 0.54, 19.3, 1015)), (BOYD, (1.40, 0.74, 11.7, 494))])
def test_published_controllers_on_wood_berry(K, table):
    plant, K = bz.minimal_realization(WOOD_BERRY), bz.minimal_realization(K)
    found, errors = bz.margins(plant, K), []
    for name in ("setpoint", "disturbance"):
        responses = [(bz.simulate(plant, K, until=400, **{name: step}), step) for step in np.eye(2)]
        missed = [(r.y.T - step * (name == "setpoint"), r.t) for r, step in responses]
        errors.append(sum(np.trapezoid((e**2).sum(axis=1), t) for e, t in missed))
    assert (found.sensitivity_peak, found.gain_peak, *errors) == pytest.approx(table, 0.01)


def test_a_controller_on_its_own_plant_and_on_another():
    c = bz.output_feedback("exp(-s)/(s - 1/4)", poles=[-1], observer_poles=["-1/2"])
    assert set(bz.characteristic_roots(c.plant, c).roots) == {-0.5, -1}
    late = np.linspace(1, 6, 6)
    assert bz.simulate(c.plant, c, setpoint=1, times=late).y[0] == pytest.approx(1 - np.exp(1 - late), abs=1e-6)
    actual = "1.1*exp(-1.1*s)/(s - 1/4)"
    assert bz.stability(actual, c).stable
    assert bz.simulate(actual, c, setpoint=1, disturbance=0.3, until=60).y[0, -1] == pytest.approx(1, abs=1e-4)


def test_the_delay_margin_of_a_loop_with_many_states():
    plant = [[f"exp(-{k}*s)/(s + {k})" if j == k else 0 for j in (1, 2, 3)] for k in (1, 2, 3)]
    K = [[f"(s + {k})/(4*s)" if j == k else 0 for j in (1, 2, 3)] for k in (1, 2, 3)]
    assert bz.delay_margin(plant, K).upper == pytest.approx(2 * math.pi / 3)


def test_a_law_with_an_observer():
    plant = bz.DelaySystem([[1]], ["z"], [[2]], delay=1)
    pair = bz.assign_spectrum(plant, [-1]), bz.observer(plant, [-2])
    assert bz.characteristic_roots(plant, pair).roots.tolist() == [-1, -2]
    assert bz.simulate(plant, pair, setpoint=3, times=[2]).y[0, 0] == pytest.approx(3 - 3 / math.e)
    assert bz.simulate(plant, pair, history=1, until=30).y[0, -1] == pytest.approx(0, abs=1e-9)


def test_a_plant_without_states_and_a_neutral_loop():
    assert bz.simulate("exp(-s)", "0.3 + 0.4/s", setpoint=1, times=[0.5, 1.5]).y[0] == pytest.approx([0, 0.5])
    assert bz.stability("exp(-s)", 2).abscissa == pytest.approx(math.log(2))


def test_a_constant_matrix_is_a_gain_on_the_state_where_there_is_one():
    plant = bz.StateSpace([[-1]], [1], [[1]])
    assert bz.stability(plant, [[3]]).abscissa == pytest.approx(2)
    assert bz.stability(plant, 3).abscissa == bz.stability("1/(s + 1)", [[3]]).abscissa == pytest.approx(-4)
    assert bz.simulate(plant, [[3]], setpoint=1).y[0, -1] == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bz.margins(LAG, "1 + s^2"), "filter"),
        (lambda: bz.margins("exp(-s)", "1 + s"), "filter"),
        (lambda: bz.simulate(LAG, "1 + s"), "filter"),
        (lambda: bz.feedback(LAG, bz.implement(PI, step=1)), "no sampled controller"),
        (lambda: bz.margins(LAG, [["1/s", "1/s"]]), "reads 2 outputs"),
        (lambda: bz.margins(LAG, None), "give a controller"),
        (lambda: bz.margins("(s + 2)/(s + 1)", -1), "do not determine"),
        (lambda: bz.simulate(LAG, PI, reference=1), "setpoint="),
        (lambda: bz.simulate(LAG, PI, setpoint=[1, 2]), "one for each output"),
        (lambda: bz.simulate(LAG, setpoint=1), "reference="),
        (lambda: bz.frequency_response(LAG, [math.nan]), "finite real"),
        (lambda: bz.frequency_response(bz.DelaySystem([["a"]], ["z"], delay=1, parameters="a"), [1]), "parameters a"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(bz.InputError, match=message):
        call()


def test_frequency_responses_at_singular_points():
    values = bz.frequency_response([["1/s", "(1 - exp(-s))^2/s", "(s - 1 + exp(-s))/s^2/(s + 1)"]], [0, 1e-9])
    assert values.shape == (1, 3, 2) and np.isinf(values[0, 0, 0])
    assert values[0, 1:].ravel() == pytest.approx([0, 1e-9j, 0.5, 0.5], rel=1e-7, abs=0)
    hidden = bz.StateSpace([[0, 0], [0, -1]], [0, 1], [[1, 1]])
    assert bz.frequency_response(hidden, [0, 1])[0, 0] == pytest.approx([1, 0.5 - 0.5j])
    assert bz.frequency_response("1/(s - 2*j)", 1)[0, 0] == pytest.approx([1j])


def test_frequency_responses_of_systems_and_laws(scalar):
    (plant, law), s = scalar, 1j * np.linspace(-30, 30, 1001)
    assert bz.frequency_response(plant, s.imag)[0, 0] == pytest.approx(np.exp(-s) / (s - 1))
    H = -2 * (1 - np.exp(1 - s)) / (s - 1)
    assert bz.frequency_response(law.H, s.imag)[0, 0] == pytest.approx(H)
    assert bz.frequency_response(law, s.imag)[0, 0] == pytest.approx(-2 * math.e / (1 - H))
