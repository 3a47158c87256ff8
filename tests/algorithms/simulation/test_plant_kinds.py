"""Roots and responses of neutral plants, of those with distributed delays, and of transfer matrices."""

import mpmath
import numpy as np
import pytest

import bezout as bz

# x' = x/4 - x(t - 1)/3 + 3x'(t - 1)/4 - x'(t - 2)/2, from the examples of tdcpy
NEUTRAL = bz.HigherOrderSystem(["z/3 - 1/4", "1 - 3*z/4 + z^2/2"], 1, 1, delay=1)
MEAN = "(1 - z)/s"


def test_the_roots_of_a_neutral_plant_are_zeros():
    def chi(s, gain=0):
        return s * (1 - 0.75 * mpmath.exp(-s) + mpmath.exp(-2 * s) / 2) - 0.25 + mpmath.exp(-s) / 3 - gain

    for law, gain in ((None, 0), ([[-1]], -1)):
        roots = bz.characteristic_roots(NEUTRAL, law, region=(-1, 1, -8, 8)).roots
        turns = np.unwrap([float(mpmath.arg(chi(s, gain))) for s in contour(-1, 1, 8)])
        assert len(roots) == round((turns[-1] - turns[0]) / (2 * np.pi)) > 0
        assert max(abs(chi(root, gain)) for root in roots) < 1e-8


def contour(left, right, top):
    corners = [right - top * 1j, right + top * 1j, left + top * 1j, left - top * 1j, right - top * 1j]
    return np.concatenate([np.linspace(a, b, 60) for a, b in zip(corners, corners[1:])])


@pytest.mark.parametrize(("gain", "stable"), [("1/2", True), (2, False)])
def test_the_chain_decides(gain, stable):
    verdict = bz.stability(f"1/(s*(1 + {gain}*exp(-s)) + 1/10)")
    assert verdict.stable is stable and not verdict.proved and (stable or verdict.abscissa >= np.log(2) - 1e-9)


def test_a_neutral_response_by_the_method_of_steps():
    """With the history 1 + t, x' = x/4 - t/3 + 1/4 on [0, 1]."""
    t = np.array([0, 0.4, 1])
    response = bz.simulate(NEUTRAL, history=lambda t: 1 + t, times=t)
    assert response.x[0] == pytest.approx(4 * t / 3 + 13 / 3 - 10 / 3 * np.exp(t / 4), rel=1e-7)
    assert response.y == pytest.approx(response.x) and response.u.shape == (1, 3)


@pytest.mark.parametrize(
    ("G", "expected"),
    [
        ("1/(1 - exp(-s)/2)", [1, 1.5]),
        ("1/(1 + (1 - exp(-s))/s)", [np.exp(-0.5), np.exp(-1.5) + np.exp(-0.5) / 2]),
        ("(1 - exp(-s))/s^2", [1 / 8, 1]),
        ("2 + exp(-s)/(s + 1)", [2, 3 - np.exp(-0.5)]),
        (bz.DelaySystem(0, 1, MEAN, delay=1, D=MEAN), [1 / 8 + 1 / 2, 2]),
    ],
)
def test_step_responses(G, expected):
    assert bz.simulate(G, reference=1, times=[0.5, 1.5]).y[0] == pytest.approx(expected, rel=1e-6)


def test_a_distributed_plant_is_a_plant_with_one_more_state():
    """w = ∫ x over the last h obeys w' = x - x(t - h). The law's delay does not divide the plant's."""
    law, t = bz.check_law(bz.DelaySystem(0, 1, delay=1), [["-z/2"]]), [0.5, 3]
    plant = bz.DelaySystem(f"-{MEAN}", 1, delay="sqrt(2)/2")
    wider = bz.DelaySystem([[0, -1], ["1 - z", 0]], [1, 0], delay="sqrt(2)/2")
    same = bz.check_law(bz.DelaySystem("[0 0; 0 0]", [1, 0], delay=1), [["-z/2", 0]])
    expected = bz.simulate(wider, same, history=[1, 0.5**0.5], times=t, tolerance=1e-4).x[0]
    assert bz.simulate(plant, law, history=1, times=t, tolerance=1e-4).x[0] == pytest.approx(expected, abs=2e-4)


def test_a_plant_without_input():
    plant = bz.DelaySystem("-z", delay=1)
    assert bz.simulate(plant, history=1, times=[1, 1.5]).x[0] == pytest.approx([0, -3 / 8], abs=1e-9)
    assert bz.stability(plant).abscissa == pytest.approx(float(mpmath.lambertw(-1).real))


def test_an_advanced_plant_is_refused():
    with pytest.raises(bz.InputError, match="present from the past"):
        bz.simulate(bz.HigherOrderSystem([1, "z"], delay=1))
