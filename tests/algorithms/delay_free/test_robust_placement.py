import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.signal import place_poles

import bezout as bz
from bezout.algorithms.delay_free import tuning
from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.eigenstructure import structures
from bezout.algorithms.frequency.response import Transform

s = bz.QQ["s"].gen()
# Munro's chemical reactor, 1979.
A = bz.matrix(
    bz.QQ, "[1.38 -0.2077 6.715 -5.676; -0.5814 -4.29 0 0.675; 1.067 4.273 -6.654 5.893; 0.048 4.273 1.343 -2.104]"
)
B = bz.matrix(bz.QQ, "[0 0; 5.679 0; 1.136 -3.146; 1.136 0]")
REACTOR, POLES = bz.StateSpace(A, B), [-0.08891, -2.402, -6.081, -10.41]


def peak(pair, F):
    A, B, w = pair.A.to_numpy(), pair.B.to_numpy(), np.logspace(-4, 4, 800)
    loop = np.asarray(F, float) @ np.linalg.solve(1j * w[:, None, None] * np.eye(len(A)) - A, B[None])
    return np.linalg.norm(np.linalg.inv(np.eye(B.shape[1]) - loop), 2, axis=(1, 2)).max()


def test_the_peak_is_below_that_of_scipy_and_does_not_depend_on_the_units_of_the_states():
    theirs = peak(REACTOR, -place_poles(A.to_numpy(), B.to_numpy(), POLES).gain_matrix)
    T = bz.diagonal_matrix(bz.QQ, ["1e-7", 1, "1e6", 300])
    F = bz.place(bz.StateSpace(T * A * T.inverse(), T * B), POLES).F * T
    assert peak(REACTOR, F) < 1.05 < theirs and peak(REACTOR, bz.place(REACTOR, POLES, prefer="small").F) > 1.5


@pytest.mark.parametrize("target", [(s + 1) ** 4, (s**2 + s + 1) ** 2, (s**3 + 4 * s**2 + 3 * s + 1) * (s + 1)])
def test_repeated_complex_and_irrational_poles(target):
    F, small = (bz.place(REACTOR, target, prefer=prefer).F for prefer in ("robust", "small"))
    assert (A + B * F).charpoly() == target and peak(REACTOR, F) < peak(REACTOR, small) / 1.05


def test_a_fixed_mode_and_a_redundant_input():
    coupled = A.augment(bz.matrix(bz.QQ, [1, 2, 0, 1])).stack(bz.matrix(bz.QQ, "[0 0 0 0 -3]"))
    pair = bz.StateSpace(coupled, B.augment(B[:, 0] * 2).stack(bz.zero_matrix(bz.QQ, 1, 3)))
    law = bz.place(pair, [*POLES, -3])
    assert (pair.A + pair.B * law.F).charpoly() == law.characteristic and peak(pair, law.F) < 1.05


def test_invariant_factors_are_kept():
    factors = [s + 1, (s + 1) ** 2 * (s + 9)]
    F, small = (bz.place_invariant_factors(REACTOR, factors, prefer=prefer).F for prefer in ("robust", "small"))
    assert (A**0 * s - A - B * F).invariant_factors()[2:] == factors and peak(REACTOR, F) < peak(REACTOR, small) / 1.05


def test_jordan_chains_follow_rosenbrocks_condition():
    assert structures((s + 1) ** 4, (2, 2)) == [[(s + 1) ** 2] * 2, [(s + 1) ** 4]]
    assert structures((s + 1) ** 4, (3, 1)) == [[(s + 1) ** 4]]


def test_the_gradient_agrees_with_differences():
    E = bz.PseudopolynomialRing(delay="0.3")
    drive, readout = Transform(B * E("z")), Transform(bz.matrix(E, "[z 0 1 0 1 0; 0 2 0 z z 1]"))
    model = tuning.Model(Chains(A, B), [-1, -2], drive, readout)
    family = tuning._Family(model, [np.array([[-1.0, 1], [0, -1]]), np.array([[-2.0, 1], [-1, -2]])])
    x = np.random.default_rng(0).normal(size=8)
    assert np.allclose(family.cost(x, 8, 0.1)[1], approx_fprime(x, lambda y: family.cost(y, 8, 0.1)[0]), atol=1e-4)


@pytest.mark.parametrize(
    ("pair", "poles"),
    [
        (bz.StateSpace("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]"), [-1, -2, -3]),
        (REACTOR, [1, -1, -2, -3]),
        (bz.StateSpace("[a 1 0; 0 0 1; 1 0 0]", "[0 0; 1 0; 0 1]", parameters="a"), [-1, -2, -3]),
        (bz.StateSpace(bz.matrix(bz.GF(7), "[1 1 0; 0 2 1; 1 0 0]"), "[0 0; 1 0; 0 1]"), [1, 2, 3]),
    ],
)
def test_short_gains_unstable_loops_and_other_fields_keep_the_small_answer(pair, poles):
    assert bz.place(pair, poles).F == bz.place(pair, poles, prefer="small").F


@pytest.mark.parametrize("call", [bz.place, bz.assign_spectrum])
def test_an_unknown_preference(call):
    with pytest.raises(bz.InputError, match='"robust" or "small", not'):
        call(REACTOR, POLES, prefer="fast")


def test_without_freedom_nothing_is_loaded_for_the_search():
    code = (
        "import sys, bezout as bz; bz.place(bz.StateSpace('[0 1; 2 0]', [0, 1]), [-1, -2]);"
        "bz.assign_spectrum(bz.DelaySystem('[0 1; 2 0]', [0, 'z'], delay=1), [-1, -2]); print('numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
