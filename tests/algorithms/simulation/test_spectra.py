import dataclasses
import math

import numpy as np
import pytest
from delay_plants import dense_plant
from scipy import special

import bezout as bz

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(("a", "b", "delay"), [(0, -2, 1), (1, -1.5, 0.5), (-1, 3, 2), (0, -0.1, 1)])
def test_scalar_roots_are_branches_of_lamberts_function(a, b, delay):
    exact = a + special.lambertw(b * delay * math.exp(-a * delay), np.arange(-40, 40)) / delay
    exact = exact[(exact.real > -6) & (abs(exact.imag) < 40)]
    plant = bz.DelaySystem([[f"{a} + ({b})*z"]], [1], delay=delay)
    found = bz.characteristic_roots(plant, region=(-6, 3, -40, 40))
    assert found.count == len(found.roots) == len(exact)
    assert np.abs(np.subtract.outer(found.roots, exact)).min(axis=0).max() < 1e-10
    assert bz.stability(plant).abscissa == pytest.approx(exact.real.max())
    assert bz.characteristic_roots(plant).roots[0].real == pytest.approx(exact.real.max())


def test_a_double_root_on_the_edge_of_the_region():
    found = bz.characteristic_roots(bz.DelaySystem([["-z/e"]], [1], delay=1), region=(-2, 0, 0, 1))
    assert found.count == 2 and found.roots == pytest.approx([-1, -1], abs=1e-8)


def test_an_empty_region():
    assert bz.characteristic_roots(bz.DelaySystem([["-z"]], [1], delay=1), region=(0, 5, -9, 9)).roots.size == 0


def test_the_assigned_roots_are_found_without_the_laws_word(manitius_olbrot):
    plant, law = manitius_olbrot
    for given in (law, dataclasses.replace(law, characteristic=law.characteristic + 1)):
        assert bz.characteristic_roots(plant, given, region=(-3, 2, -9, 9)).roots == pytest.approx([-1, -1], abs=1e-8)


def scalar_loop(s, delay, gain=1):
    return (s - 1) * (1 + 2 * (1 - np.exp(1 - s)) / (s - 1)) + 2 * math.e * gain * np.exp(-delay * s)


@pytest.mark.parametrize(("delay", "gain"), [(1.1, 1), (1, 1.2), (math.pi / 3, 0.9)])
def test_the_loop_around_another_plant(scalar, delay, gain):
    found = bz.characteristic_roots(
        bz.DelaySystem([[1]], [f"{gain}*z"], delay=delay), scalar[1], region=(-2, 2, -30, 30)
    )
    edge = np.concatenate([np.linspace(a, b, 9999) for a, b in [(-2 - 30j, 2 - 30j), (2 - 30j, 2 + 30j)]])
    angles = np.unwrap(np.angle(scalar_loop(np.concatenate([edge, -edge]), delay, gain)))
    assert found.count == round((angles[-1] - angles[0]) / (2 * np.pi)) >= 4
    assert np.abs(scalar_loop(found.roots, delay, gain)).max() < 1e-9


def test_a_root_on_the_axis_gets_no_verdict():
    for entry in ("-pi/2*z", "z - 1", 0):
        assert bz.stability(bz.DelaySystem([[entry]], [1], delay=1)).stable is None


def test_the_margin_of_a_scalar_equation():
    """x' = -x - 2x(t - θ) is stable below θ = arccos(-1/2)/√3."""
    margin = bz.delay_margin(bz.DelaySystem([["-1 - 2*z"]], [1], delay="0.5"))
    assert (margin.lower, margin.lower_frequency) == (0, None)
    assert (margin.upper, margin.upper_frequency) == pytest.approx((math.acos(-0.5) / 3**0.5, 3**0.5))
    assert bz.delay_margin(bz.DelaySystem([["-2 + z"]], [1], delay=1)).margin == math.inf


def test_a_window_of_stability():
    """x'' + x = x(t - θ)/10 has roots on the axis at ω² = 1 ∓ 1/10, where ωθ is an even or an odd multiple of π."""
    margin = bz.delay_margin(bz.DelaySystem([[0, 1], ["-1 + z/10", 0]], [0, 1], delay=8))
    assert (margin.lower, margin.upper) == pytest.approx((2 * math.pi / 0.9**0.5, 3 * math.pi / 1.1**0.5))


def test_the_margin_of_the_predictor(scalar):
    margin = bz.delay_margin(*scalar)
    assert abs(scalar_loop(1j * margin.lower_frequency, margin.lower)) < 1e-8
    assert abs(scalar_loop(1j * margin.upper_frequency, margin.upper)) < 1e-8
    assert margin.margin == pytest.approx(1 - margin.lower)


@pytest.mark.parametrize("seed", [1, 3])
def test_stability_ends_at_the_margin(seed):
    plant = dense_plant(2, 1, seed)
    law = bz.assign_spectrum(plant, [-1, -2])
    upper = bz.delay_margin(plant, law).upper
    delays = [0.5 + share * (upper - 0.5) for share in (0.3, 0.7, 0.99, 1.01)]
    verdicts = [bz.stability(bz.DelaySystem(plant.A, plant.B, delay=delay), law).stable for delay in delays]
    assert verdicts == [True, True, True, False]


@pytest.mark.slow
def test_the_margin_of_a_law_with_high_gains():
    """A change δ adds 2·exp(12)·(exp(-sδ) - 1)·z to s + 1, which is -2·exp(12)·δ·s·z to first order."""
    plant = bz.DelaySystem([[1]], ["z"], delay=12)
    margin = bz.delay_margin(plant, bz.assign_spectrum(plant, [-1]))
    assert (12 - margin.lower, margin.upper - 12) == pytest.approx([math.exp(-12) / 2] * 2, rel=1e-4)
    assert not margin.shown and "rests on samples" in repr(margin)
    plant = bz.DelaySystem([[1]], ["z"], delay=20)
    with pytest.raises(bz.Undecided, match="too far"):
        bz.delay_margin(plant, bz.assign_spectrum(plant, [-1]))


def test_a_fast_stable_mode_does_not_lengthen_the_search():
    """With a lag of 10⁻⁶ the plant is nearly x' = -x(t - θ)."""
    plant = bz.DelaySystem([[-1e6, "1e6*z"], [-1, 0]], [0, 1], delay=1)
    assert bz.stability(plant).abscissa == pytest.approx(special.lambertw(-1).real, abs=1e-5)
    assert bz.delay_margin(plant).upper == pytest.approx(math.pi / 2, abs=1e-5)


def test_a_plant_without_delay_gets_one_at_its_input():
    pair = bz.StateSpace([[1]], [1])
    assert bz.delay_margin(pair, bz.place(pair, [-1])).margin == pytest.approx(math.pi / 3 / 3**0.5)


def test_bad_input(scalar):
    with pytest.raises(bz.InputError, match="only a stable loop"):
        bz.delay_margin(scalar[0])
    for region in [(1, 0, 0, 1), (0, 1), "wide", (0, 1, 0, math.nan)]:
        with pytest.raises(bz.InputError):
            bz.characteristic_roots(scalar[0], region=region)
    with pytest.raises(bz.Undecided, match="too far"):
        bz.characteristic_roots(bz.DelaySystem([["z"]], [1], delay=1), region=(-1, 1, -1e9, 1e9))
