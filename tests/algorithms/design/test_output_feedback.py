import itertools
import json
import pickle

import numpy as np
import pytest
from loops import WOOD_BERRY, maps, peaks, square_errors, stays_stable
from shared_cases import CASES, needs_cases

import bezout as bz

E = bz.PseudopolynomialRing(delay=1)
s, z = E.gens()
CORNERS = list(itertools.product((0.9, 1.1), repeat=2))
TALL = [["1/(s + 1)"], ["exp(-s)/(s + 2)"]]


def loop_determinant(plant, c):
    A, B, C, D = (M.change_ring(E) for M in (plant.A, plant.B, plant.C, plant.D))
    return bz.block_matrix([[A**0 * s - A, -B], [c.Y * C, c.M + c.Y * D]]).det()


def offset(G, c, mode, rows=slice(None)):
    """The errors after set points and loads, close to a mode."""
    return max(abs(X[0, rows]).max() for X in maps(G, c, np.array([mode + 1e-4j]))[2:])


@pytest.mark.parametrize(
    ("plant", "wishes", "determinant"),
    [
        (([[0]], ["z"], [[1]]), {"poles": [-1], "observer_poles": [-2]}, "(s + 1)*(s + 2)"),
        (([[1]], ["z"], [[1]]), {"poles": [-1]}, "(s + 1)^2"),
        (([[0]], ["z"], [[1]]), {"poles": "-1+1j, -1-1j, -2"}, "(s^2 + 2*s + 2)*(s + 2)^2"),
        (([[-1]], ["z"], [[1]]), {"poles": "-1+1j, -1-1j", "observer_poles": [-3, -4]}, "(s^2+2*s+2)*(s+3)*(s+4)"),
        (([["z"]], ["z"], [[1]]), {"poles": [-1, -2, -3], "track": "ramp"}, "(s + 1)*(s + 2)*(s + 3)"),
        (([[-2, 0], [0, 1]], [0, "z"], [[1, 1]]), {"poles": [-2, -3], "observer_poles": [-2, -4]}, "(s+2)*(s+3)*(s+4)"),
        (([[0, 0], [0, -1]], [["z", 1], [1, "2*z"]], [[1, 0], [0, 1]]), {"poles": [-1, -2]}, "((s + 1)*(s + 2))^2"),
    ],
)
def test_the_poles_are_assigned_exactly(plant, wishes, determinant):
    plant = bz.DelaySystem(*plant, delay=1)
    c = bz.output_feedback(plant, **wishes)
    assert loop_determinant(plant, c) == c.characteristic == E(determinant)
    assert c.M(0).is_zero() and c.R(0) == c.Y(0) and bz.verify(c.certificate())


@pytest.mark.slow
def test_poles_where_the_exponentials_of_the_modes_are_related():
    G = [["2*exp(-s)/(4*s + 1)", "exp(-2*s)/(s + 1)"], ["-exp(-s/2)/(2*s + 1)", "exp(-s)/(5*s - 1)"]]
    c = bz.output_feedback(G, poles=[-1, -0.5, -0.6, -0.7])
    assert bz.stability(G, c).abscissa == pytest.approx(-0.5)


def test_a_step_of_the_set_point_excites_the_laws_poles_alone():
    c = bz.output_feedback("exp(-s)/(s - 1)", poles=[-2], observer_poles=[-5])
    G = z / E.fraction_field()(s - 1)
    assert G * c.R[0, 0] / (c.M[0, 0] + c.Y[0, 0] * G) == 2 * z / E.fraction_field()(s + 2)


def test_a_controller_prints_over_monic_denominators():
    """Y = 1 + (4e - 1)·s and M = ((s + 1)² - Y·z)/(s - 1) solve (s - 1)·M + z·Y = (s + 1)²."""
    text = str(bz.output_feedback("exp(-s)/(s - 1)", [-1]))
    assert "M = (s^2 + 2*s + 1 + (-9.87313*s - 1)*exp(-s))/(s - 1)" in text and "Y = 9.87313*s + 1" in text
    assert "Y = 0.339347*s + 0.04" in str(bz.output_feedback("exp(-5*s)/(s + 0.1)", [-0.2]))


def test_a_feedthrough_takes_one_more_pole():
    plant = bz.DelaySystem([[0]], [1], [[1]], delay=1, D=[["z"]])
    c = bz.output_feedback(plant, [-1], [-2, -3])
    assert loop_determinant(plant, c) == (s + 1) * (s + 2) * (s + 3) and c.M.leading_matrix() == c.M(0) ** 0


@pytest.mark.parametrize(
    ("track", "signals"),
    [
        (None, "1"),
        ("ramps", "s^2"),
        (2, "s^2 + 4"),
        ("step, sin(t/2)", "s^3 + s/4"),
        (["cos(3*t)", "s^2 + 9"], "s^2 + 9"),
    ],
)
def test_the_signals(track, signals):
    c = bz.output_feedback("1/(s + 1)", [-1], track=track)
    assert c.signals == E(signals) and c.signals.divides(c.M[0, 0])


@pytest.mark.parametrize(
    ("G", "wishes", "modes"),
    [
        ([["exp(-s/4)/(s - 1)"]], {}, [0]),
        ([["exp(-s)/(1000*s + 1)"]], {"sensitivity_peak": 1.3}, []),
        pytest.param([["exp(-2*s)/(s + 1)", "exp(-s)/s"]], {"gain_peak": 1}, [0], marks=pytest.mark.slow),
        pytest.param(TALL, {"outputs": [0]}, [0], marks=pytest.mark.slow),
        pytest.param([["exp(-s/5)/(s - 1 + exp(-s/5)/2)"]], {}, [0], marks=pytest.mark.slow),
        pytest.param([["exp(-s)/(s^2 + 100*s - 10)"]], {"gain_peak": 1000}, [], marks=pytest.mark.slow),
        pytest.param([["exp(-s)/(s + 1)"]], {"track": ["ramp", 0.5]}, [0, 0.5j], marks=pytest.mark.slow),
    ],
)
def test_the_search_keeps_its_peaks(G, wishes, modes):
    c = bz.output_feedback(G, **wishes)
    sensitivity, gain = peaks(G, c)
    assert sensitivity <= wishes.get("sensitivity_peak", 2) and gain <= wishes.get("gain_peak", np.inf)
    assert (c.sensitivity_peak, c.gain_peak) == pytest.approx((sensitivity, gain), rel=5e-3)
    assert all(offset(G, c, mode, list(c.tracked)) < 1e-2 for mode in modes)
    assert all(stays_stable(G, c, *corner) for corner in CORNERS)
    assert square_errors(G, c)[0] < 5 or "outputs" in wishes  # a few dead times, however slow the plant
    assert bz.verify(c.certificate()) and pickle.loads(pickle.dumps(c)) == c


@pytest.mark.slow
def test_wood_berry_beats_the_optimized_pid():
    """That of Boyd, Hast and Åström 2016 has the errors 11.7 and 494 at these peaks."""
    c = bz.output_feedback(WOOD_BERRY, sensitivity_peak=1.4, gain_peak=0.74)
    (sensitivity, gain), (setpoints, loads) = peaks(WOOD_BERRY, c), square_errors(WOOD_BERRY, c)
    assert sensitivity <= 1.4 and gain <= 0.74 and setpoints < 8 and loads < 350
    assert all(stays_stable(WOOD_BERRY, c, *corner) for corner in CORNERS)
    assert len(str(c).splitlines()) < 20


def test_the_printed_form_is_the_controller():
    c = bz.output_feedback("exp(-s)/(s + 1)", gain_peak=2)
    q, Q, F = (E(line.split(" = ")[1]) for line in c.text(digits=15).replace("\n    ", " ").splitlines()[1:4])
    G = z / E.fraction_field()(s + 1)
    assert (q - Q * G) * c.Y[0, 0] == Q * c.M[0, 0] and F * c.Y[0, 0] == Q * c.R[0, 0]


@pytest.mark.parametrize(
    ("plant", "wishes", "message"),
    [
        ("s*exp(-s)/(s + 1)^2", {}, "a zero at s = 0"),
        ("s*exp(-s)/(s + 1)^2", {"poles": [-1, -2]}, "a zero at s = 0"),
        ([["1/(s + 1)", "1/(s + 2)"], ["2*exp(-s)/(s + 1)", "1/(s + 1)"]], {}, "its rank is 1 and not 2"),
        ("(s^2 + 4)/(s + 1)^3", {"track": "sin(2*t)"}, "a zero at s = 2\\*I"),
        (TALL, {}, "1 input cannot hold 2 outputs"),
        (TALL, {"outputs": [1]}, "makes it 2.236"),
        ("1/(s + 1)", {"sensitivity_peak": 0.9}, "tends to 1"),
        ("exp(-2*s)/(s - 1)", {}, "any below 6.389"),
        ("(1 - s)/((s - 2)*(s + 1))", {}, "any below 3"),
        ("exp(-s)/(s + 2)", {"gain_peak": 1.9}, "a gain of 2"),
    ],
)
def test_an_impossible_wish_gets_its_reason(plant, wishes, message):
    with pytest.raises(bz.NotAssignable, match=message) as caught:
        bz.output_feedback(plant, **wishes)
    assert caught.value.proved


@pytest.mark.slow
def test_a_search_that_fails_says_so():
    with pytest.raises(bz.NotAssignable, match="does not show.*finds one with sensitivity_peak=") as caught:
        bz.output_feedback("exp(-s)/(s - 1)")
    assert not caught.value.proved


@pytest.mark.slow
def test_several_outputs_with_delays_in_the_state():
    plant = bz.DelaySystem([[0, 1], ["-1 - 3*z", "-z/2"]], [[1, 0], [0, "z"]], [[1, 0], [0, 1]], delay=1)
    c = bz.stabilizing_controllers(plant).controller("1/(s + 1)")
    assert loop_determinant(plant, c) == c.characteristic and bz.verify(c.certificate())


def test_a_peak_may_be_left_unbounded():
    assert bz.output_feedback("1/s", [-1], sensitivity_peak=None, gain_peak=np.inf) == bz.output_feedback("1/s", [-1])


def test_a_neutral_plant():
    with pytest.raises(bz.NotAssignable, match="neutral"):
        bz.output_feedback("1/(s + s*exp(-s)/2 + 1)")


@pytest.mark.parametrize(("B", "C"), [([0, "z"], [[1, 1]]), ([1, "z"], [[0, 1]])])
def test_hidden_modes(B, C):
    with pytest.raises(bz.NotControllable, match="unstable mode s = 1 is hidden") as caught:
        bz.output_feedback(bz.DelaySystem([[1, 0], [0, -1]], B, C, delay=1))
    assert caught.value.modes == (1,)
    with pytest.raises(bz.NotControllable, match="the poles must include them"):
        bz.output_feedback(bz.DelaySystem([[-2, 0], [0, -1]], B, C, delay=1), [-3, -4])


@pytest.mark.parametrize(
    ("wishes", "message"),
    [
        ({"poles": [-1]}, "needs at least 2"),
        ({"poles": [-1, 0]}, "negative real parts"),
        ({"poles": [-1, "-1+1j"]}, "conjugate"),
        ({"observer_poles": [-1, -2]}, "needs poles too"),
        ({"track": "stairs"}, "track is"),
        ({"track": "s + 1"}, "imaginary axis"),
        ({"outputs": [1]}, "from 0 to 0"),
        ({"outputs": np.array([[0, 0]])}, "from 0 to 0"),
        ({"sensitivity_peak": "high"}, "positive number"),
        ({"gain_peak": -1}, "positive number"),
    ],
)
def test_bad_wishes(wishes, message):
    with pytest.raises(bz.InputError, match=message):
        bz.output_feedback("exp(-s)/(s + 1)^2", **wishes)


@pytest.mark.parametrize(
    ("plant", "message"),
    [
        ("s + 1", "not proper"),
        ("exp(s)/(s + 1)", "causal|advance|negative"),
        ("I/(s + 1)", "real"),
        (bz.DelaySystem([["a"]], ["z"], [[1]], delay=1, parameters="a"), "give values"),
    ],
    ids=range(4),
)
def test_bad_plants(plant, message):
    with pytest.raises(bz.InputError, match=message):
        bz.output_feedback(plant)


@pytest.mark.slow
@needs_cases
@pytest.mark.parametrize("name", ["pi-dead-time", "vinante-luyben", "mixed-feedthrough", "shell-fractionator"])
def test_published_plants(name):
    path = CASES / "design" / f"{name}.json"
    G, c = json.loads(path.read_text())["G"], bz.output_feedback(bz.load(path))
    assert peaks(G, c)[0] <= 2 and all(stays_stable(G, c, *corner) for corner in CORNERS)
    assert bz.verify(c.certificate())
