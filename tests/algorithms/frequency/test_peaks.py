import math

import numpy as np
import pytest
from laws import random_plant

import bezout as bz
from bezout.algorithms.frequency.peaks import frequency_grid, peak, sensitivity_peak
from bezout.algorithms.frequency.response import Transform

E = bz.PseudopolynomialRing(delay="0.5")


def test_values_agree_with_balls_where_exponentials_cancel():
    law = bz.assign_spectrum(random_plant(3, 3), [-1, -2, -3])
    extra = bz.matrix(E, [["s^2*z + pi", "(1 - z)^6/s^6", 0, "(1 - exp(1/2)*z)/(s - 1)"]])
    M, points = law.F.augment(law.H).stack(extra), np.array([1e-7j, 0.3j, 1 + 1e-9j, 40j, 1e4j])
    transform = Transform(M)
    expected = np.array([[[complex(x.evaluate(complex(s), 20)) for x in row] for row in M.rows()] for s in points])
    assert np.allclose(transform(points), expected, rtol=1e-8, atol=1e-13)
    assert (np.abs(transform(points) - expected) <= 4 * transform.error(points)).all()


def test_a_narrow_resonance_is_found():
    damping = 1e-4
    grid = frequency_grid([complex(-damping, math.sqrt(1 - damping**2))], 0)
    found = peak(lambda w: 1 / np.abs(1 - w**2 + 2j * damping * w), grid)
    assert found == pytest.approx((1 / (2 * damping), 1), rel=1e-4)


def test_the_peak_of_a_predicted_integrator():
    law, w = bz.assign_spectrum(bz.DelaySystem([[0]], ["z"], delay=1), [-2]), np.linspace(0, 20, 100_000)
    expected = np.abs(1 - 2 * np.exp(-1j * w) / (1j * w + 2)).max()
    assert sensitivity_peak(law.closed_loop(), 1, [-2]).value == pytest.approx(expected, rel=1e-5)


def test_a_peak_that_rounding_hides_is_undecided():
    law = bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=40), [-1])
    with pytest.raises(bz.Undecided, match="cancel"):
        sensitivity_peak(law.closed_loop(), 1, [-1])


def test_parameters_are_refused():
    with pytest.raises(bz.InputError, match="parameters a"):
        Transform(bz.DelaySystem([["a"]], ["z"], delay=1, parameters="a").pencil())
