import math
import pickle

import numpy as np
import pytest
from scipy import linalg, special

import bezout as bz

pytestmark = pytest.mark.filterwarnings("error")

# The rightmost zero of 1 + 2∫exp(τ - sτ) dτ, from (s + 1)·exp(s + 1) = 2e².
CHAIN = special.lambertw(2 * math.e**2, 1).real - 1


def held_loop(A, B, lag, controller):
    """The matrix that takes (x, u one step ago, u two steps ago, ...) one step on, for x' = Ax + Bu(t - lag·step)."""
    n, taps = len(A), controller.input_taps[1:, 0, 0]
    flow = linalg.expm(np.block([[np.array(A), np.array(B)], [np.zeros((1, n + 1))]]) * controller.step)
    M = linalg.block_diag(flow[:n, :n], np.eye(max(len(taps), lag), k=-1))
    M[:n, n + lag - 1] = flow[:n, n]
    M[n, : n + len(taps)] = [*controller.state_taps[0, 0], *taps]
    return M


@pytest.mark.parametrize("step", [0.05, 0.01, 0.004])
def test_the_trapezoid_rule_is_unstable_however_fine(scalar, step):
    with pytest.warns(RuntimeWarning, match="plain quadrature is unsafe"):
        controller = bz.implement(scalar[1], method="trapezoid", step=step)
    weights = -2 * step * np.exp(np.arange(0, 1 + step / 2, step))
    weights[[0, -1]] /= 2
    assert controller.input_taps[:, 0, 0] == pytest.approx(weights)
    assert controller.stable is False and controller.stability.abscissa == pytest.approx(CHAIN, abs=step / 2)


def test_the_trapezoid_rule_grows_at_high_frequencies(scalar):
    with pytest.warns(RuntimeWarning):
        controller = bz.implement(scalar[1], method="trapezoid", step=0.1)
    rightmost = bz.characteristic_roots(scalar[0], controller).roots[0]
    assert rightmost.real > CHAIN and rightmost.imag > 50
    u = bz.simulate(scalar[0], controller, [1], 60, tolerance=1e-3).u[0]
    assert np.abs(u[-200:]).max() > 10 * np.abs(u[200:400]).max()


def test_the_safety_of_quadrature(scalar):
    verdict = bz.quadrature_safety(scalar[1])
    assert not verdict.safe and (verdict.gain, verdict.abscissa) == pytest.approx((2 * (math.e - 1), CHAIN))
    gentle = bz.assign_spectrum(bz.DelaySystem([[0]], ["z"], delay=1), ["-1/2"])
    assert bz.quadrature_safety(gentle).safe and bz.implement(gentle, method="trapezoid").stable


@pytest.mark.parametrize("step", [0.5, 0.1, 0.004])
def test_the_sampled_predictor_has_the_pole_of_the_held_plant(scalar, step):
    assert bz.implement(scalar[1], step=step).stability.abscissa == pytest.approx(math.log(2 - math.exp(step)) / step)


@pytest.mark.parametrize(("delay", "stable"), [(2, True), (2.02, True), (2.1, False)])
@pytest.mark.slow
def test_the_verdict_and_the_response_are_those_of_the_held_loop(manitius_olbrot, delay, stable):
    plant = bz.DelaySystem(manitius_olbrot[0].A, manitius_olbrot[0].B, delay=delay)
    controller = bz.implement(manitius_olbrot[1], step=0.02)
    M, verdict = (
        held_loop([[0, 0], [1, 1]], [[1], [0]], round(delay / 0.02), controller),
        bz.stability(plant, controller),
    )
    assert verdict.stable is stable
    assert verdict.abscissa == pytest.approx(np.log(np.abs(np.linalg.eigvals(M)).max()) / 0.02)
    assert bz.simulate(plant, controller, [1, 0], 6).x[:, -1] == pytest.approx(np.linalg.matrix_power(M, 300)[:2, 0])


@pytest.mark.parametrize("method", ["sampled", "filtered"])
@pytest.mark.parametrize("case", ["scalar", "manitius_olbrot"])
def test_the_safe_forms_stabilize(request, case, method):
    plant, law = request.getfixturevalue(case)
    controller = bz.implement(law, method=method)
    assert controller.stable and controller.stability.abscissa < -0.5
    assert np.abs(bz.simulate(plant, controller, 1, 40).x[:, -1]).max() < 1e-6


@pytest.mark.parametrize("method", ["sampled", "filtered"])
def test_fine_steps_approach_a_law_with_integrals_of_the_state(method):
    plant = bz.DelaySystem([["-z", "-z"], [0, "1 - 0.9*z"]], [0, 1], delay=2)
    law = bz.assign_spectrum(plant, [-1, -2])
    controller = bz.implement(law, method=method, step=0.005)
    assert controller.stability.abscissa == pytest.approx(-1, abs=0.06)
    settled = [bz.simulate(plant, given, reference=1, until=25).x[:, -1] for given in (law, controller)]
    assert settled[1] == pytest.approx(settled[0], abs=1e-3)


def test_the_filtered_verdict_is_a_root_of_its_arrays(scalar):
    controller = bz.implement(scalar[1], method="filtered", step=0.07, cutoff=5)
    s, arrays = bz.characteristic_roots(scalar[0], controller).roots[0], controller.arrays()
    delays = np.exp(-s * arrays["step"] * np.arange(len(arrays["state_taps"])))
    F, H = (delays @ arrays[name][:, 0, 0] for name in ("state_taps", "input_taps"))
    assert abs((s - 1) * (s + arrays["cutoff"] - H) - F * np.exp(-s)) < 1e-9
    assert s.real == pytest.approx(controller.stability.abscissa)


def test_the_roots_of_a_sampled_loop(scalar):
    pair = bz.StateSpace([[1]], [1])
    for plant, law in (scalar, (pair, bz.place(pair, [-1]))):
        found = bz.characteristic_roots(plant, bz.implement(law, step=0.1))
        assert found.roots == pytest.approx([10 * math.log(2 - math.exp(0.1))])


def test_a_step_that_is_too_long_is_reported():
    pair = bz.StateSpace([[1]], [1])
    with pytest.warns(RuntimeWarning, match="unstable"):
        controller = bz.implement(bz.place(pair, [-1]), step=1.2)
    assert controller.stability.abscissa == pytest.approx(math.log(math.exp(1.2) - 2) / 1.2)


@pytest.mark.slow
def test_the_margin_of_a_fine_sampled_law_nears_the_laws(scalar):
    exact, sampled = (bz.delay_margin(scalar[0], law) for law in (scalar[1], bz.implement(scalar[1], step=0.02)))
    assert (sampled.lower, sampled.upper) == pytest.approx((exact.lower, exact.upper), abs=0.01)


def test_arrays_can_be_saved(scalar, tmp_path):
    controller = pickle.loads(pickle.dumps(bz.implement(scalar[1], step=0.25)))
    np.savez(tmp_path / "taps.npz", **controller.arrays())
    with np.load(tmp_path / "taps.npz") as saved:
        assert saved["format_version"] == 1 and saved["method"] == "sampled"
        assert saved["input_taps"].ravel() == pytest.approx([0, *(-2 * np.diff(np.exp(np.linspace(0, 1, 5))))])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "simpson"}, "one of"),
        ({"cutoff": 3}, "filtered"),
        ({"step": 0}, "positive"),
        ({"step": 1e-9}, "taps"),
        ({"method": "filtered", "cutoff": -1}, "positive"),
        ({"plant": bz.StateSpace([[0, 1], [0, 0]], [0, 1])}, "the plant has 2 states"),
    ],
)
def test_bad_input(scalar, options, message):
    with pytest.raises(bz.InputError, match=message):
        bz.implement(scalar[1], **options)


@pytest.mark.slow
def test_a_filtered_form_that_no_step_makes_stable_is_refused():
    law = bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=20), [-1])
    with pytest.raises(bz.Undecided, match="unstable at every step"):
        bz.implement(law, method="filtered")


@pytest.mark.parametrize("gain", [[[-2]], np.array([[-2.0]])])
def test_a_gain_may_be_a_list_of_rows_or_an_array(gain):
    plant = bz.DelaySystem([[1]], ["z"], delay="0.1")
    assert bz.delay_margin(plant, gain).upper == pytest.approx(math.pi / 3**1.5)  # |iω - 1| = 2 at ω = √3
    assert bz.implement(gain, plant=plant).stable
