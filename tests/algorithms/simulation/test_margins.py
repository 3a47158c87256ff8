import math
import pickle
import random

import numpy as np
import pytest
from shared_cases import CASES, needs_cases

import bezout as bz
from bezout.algorithms.simulation.characteristic import Characteristic, SampledCharacteristic
from bezout.algorithms.simulation.contours import Box, closed_tally
from bezout.algorithms.simulation.loops import loop_of
from bezout.algorithms.simulation.surfaces import ContinuousSurface, SampledSurface

pytestmark = pytest.mark.filterwarnings("error")


def diagonal(*entries):
    return [[entry if i == j else 0 for j in range(len(entries))] for i, entry in enumerate(entries)]


def plant_of(A, delay):
    return bz.DelaySystem(A, [1] * len(A), delay=delay)


def ends(margin):
    return margin.lower, margin.upper


def unstable_count(A0, A1, delay, nodes=24):
    """Of x' = A0·x + A1·x(t - delay), from the eigenvalues of its generator at Chebyshev's nodes."""
    n, x = len(A0), np.cos(np.pi * np.arange(nodes + 1) / nodes)
    weights = np.r_[2, np.ones(nodes - 1), 2] * (-1) ** np.arange(nodes + 1)
    D = np.outer(weights, 1 / weights) / (np.subtract.outer(x, x) + np.eye(nodes + 1))
    generator = np.kron((D - np.diag(D.sum(axis=1))) * 2 / delay, np.eye(n))
    generator[:n] = np.hstack([A0, np.zeros((n, n * (nodes - 1))), A1])
    return np.count_nonzero(np.linalg.eigvals(generator).real > 0)


def random_basis(size, rng):
    T = np.eye(size, dtype=int)
    for _ in range(2 * size):
        i, j = rng.sample(range(size), 2)
        T[i] += rng.choice([-1, 1]) * T[j]
    return T, np.linalg.inv(T).round().astype(int)


@pytest.mark.parametrize("seed", range(9))
def test_copies_in_any_basis_have_the_margin_of_one(seed):
    """Odd seeds couple the copies in a chain. Some plants are slowed by √2 or by π, for irrational data."""
    rng, copies = random.Random(seed), 3 if seed in (1, 4, 6) else 2
    stiffness, gain = rng.randint(20, 40), rng.randint(7, 9)
    A0, A1 = np.array([[0, 1], [-stiffness, -1]]), np.array([[0, 0], [gain, 0]])
    delay = round(
        rng.choice([0.5, 2.5]) * math.pi / stiffness**0.5, 2
    )  # in the first window of stability, or the second
    (T, inverse), chain = random_basis(2 * copies, rng), np.eye(copies, k=1, dtype=int) * (seed % 2)
    many = [T @ (np.kron(np.eye(copies, dtype=int), A) + np.kron(chain, [[1, 2], [-1, 1]])) @ inverse for A in (A0, A1)]
    scale, text = [(2**0.5, "sqrt(2)"), (1, "1"), (math.pi, "pi")][seed % 3]
    entries = [[f"({a} + ({b})*z)/{text}" for a, b in zip(*rows)] for rows in zip(*many)]
    one = bz.delay_margin(bz.DelaySystem({0: A0, delay: A1}, [0, 1], delay=delay))
    margin = bz.delay_margin(plant_of(entries, delay * scale))
    assert margin.shown and np.array(ends(margin)) / scale == pytest.approx(ends(one), abs=1e-8)
    for end, inwards in zip(ends(margin), (1e-3, -1e-3)):
        if end > 1e-8:
            counts = [unstable_count(A0, A1, end / scale + step) for step in (inwards, -inwards)]
            assert counts == [0, 2]


@pytest.mark.parametrize(
    ("entries", "upper"),
    [
        (["-1 - 2*z"] * 2, 2 * math.pi / 27**0.5),
        (["-z", "-1.0001*z", "-1.0002*z"], math.pi / 2.0004),
        (["-z", "-z"], math.pi / 2),
        (["-z*pi/3", "-z*(pi/3 + 1/10^7)"], math.pi / 2 / (math.pi / 3 + 1e-7)),
        (["-1 - z", "-1 + z/2"], math.inf),
        (["-pi - pi*z"], math.inf),
    ],
)
def test_equal_and_nearly_equal_channels(entries, upper):
    assert ends(bz.delay_margin(plant_of(diagonal(*entries), "0.5"))) == pytest.approx((0, upper), rel=1e-9)


def test_a_root_that_only_touches_the_axis_ends_stability():
    """|2 + s + s²|² - 7/4 is (ω² - 3/2)², and |5 + 2s + s²|² - 16 is (ω² - 3)²."""
    upper = bz.delay_margin(plant_of([[0, 1], ["-2 - sqrt(7)/2*z", -1]], "0.1")).upper
    assert upper == pytest.approx((math.pi - math.atan2(1.5**0.5, 0.5)) / 1.5**0.5)
    assert bz.delay_margin(plant_of([[0, 1], ["-5 - 4*z", -2]], "0.1")).upper == pytest.approx(2 * math.pi / 27**0.5)


def test_a_window_of_instability_too_narrow_for_any_mesh():
    margin = bz.delay_margin(plant_of([[0, 1], ["-5 - (4 + 1/10^30)*z", -2]], "0.1"))
    assert margin.upper == pytest.approx(2 * math.pi / 27**0.5)
    assert bz.delay_margin(plant_of([[0, 1], ["-5 - (4 - 1/10^30)*z", -2]], "0.1")).margin == math.inf


def test_copies_under_a_law_with_integrals():
    plant = bz.DelaySystem(diagonal(1, 1, 1), diagonal("z", "z", "z"), delay=1)
    margin = bz.delay_margin(plant, bz.assign_spectrum(plant, [-1] * 3))
    assert margin.shown and ends(margin) == pytest.approx((0.80536, 1.1975), abs=5e-5)


@needs_cases
def test_the_platoon():
    assert bz.delay_margin(bz.load(CASES / "design" / "platoon-8.json")).upper == pytest.approx(0.41025, abs=1e-5)


def test_a_delay_in_the_output_is_outside_the_loop():
    plant = bz.DelaySystem([["-1/5"]], [1], [["2/5*z"]], delay=1)
    with pytest.raises(bz.InputError, match="sits in C, outside this loop"):
        bz.delay_margin(plant, -plant.C)
    assert bz.delay_margin(bz.DelaySystem([["-1/5"]], ["2/5*z"], delay=1), [[-1]]).upper == pytest.approx(6.046, 1e-4)
    assert "in C lie outside" in repr(bz.delay_margin(bz.DelaySystem([[-1]], ["z"], [["z"]], delay=1), [[-2]]))


def test_several_delays_change_by_a_factor():
    margin = bz.delay_margin(bz.DelaySystem({"0.3": diagonal(-1, 0), "0.5": diagonal(0, -1)}, [1, 1]))
    assert (margin.delay, margin.upper) == pytest.approx((0.1, math.pi / 10))
    assert "factors from 0 to 3.142 on the plant's delays, 0.3 to 0.5" in repr(pickle.loads(pickle.dumps(margin)))


@pytest.mark.parametrize("step", [None, 0.3])
def test_the_bounds_on_derivatives_hold(scalar, step):
    plant = bz.DelaySystem([["1 - z^2/3"]], ["z"], delay="1.1")
    loop = loop_of(plant, bz.implement(scalar[1], step=step) if step else scalar[1])
    surface, rng = (SampledSurface if step else ContinuousSurface)(loop, 1.1, 1), np.random.default_rng(0)
    w, p, h = rng.uniform(0, 10, 200), rng.uniform(0, 2, 200), np.full(200, 1e-6)
    for bound, moved in zip(surface.slopes(w, p + h, h), (surface.matrix(w + h, p), surface.matrix(w, p + h))):
        assert (np.abs(moved - surface.matrix(w, p)) <= 1.001e-6 * bound + 1e-13).all()
    there = (SampledCharacteristic if step else Characteristic)(loop.with_delay(1.1 + p[0] / (1 if step else w[0])))
    assert surface.matrix(w[:1], p[:1]) == pytest.approx(there.matrix(1j * w[:1]))


def test_double_roots_between_two_samples_are_counted():
    """Two double roots lie just inside an edge, where the samples on either side of them have equal values."""
    blocks = [np.array([[1e-6, w], [-w, 1e-6]]) for w in (1.5 - 0.125**0.5, 1.5 + 0.125**0.5) for _ in range(2)]
    A = sum(np.kron(np.diag(np.arange(4) == k), block) for k, block in enumerate(blocks))
    f, box = Characteristic(loop_of(bz.StateSpace(A, [1] * 8))), Box(0, 4, 1, 5)
    assert (closed_tally(f, box, careful=False).number, closed_tally(f, box).number) == (2, 4)


def test_the_gain_of_a_kernel_that_changes_sign():
    law = bz.assign_spectrum(bz.DelaySystem([[0, 1], [-49, 0]], [0, "z"], delay=1), ["-1/10 + 7*I", "-1/10 - 7*I"])
    lags = (np.arange(20000) + 0.5) / 20000
    kernel = 0.2 * np.cos(7 * lags) + 0.01 / 7 * np.sin(7 * lags)
    assert bz.quadrature_safety(law).gain == pytest.approx(np.abs(kernel).mean(), rel=1e-7)
    assert not bz.quadrature_safety(bz.assign_spectrum(bz.DelaySystem([[0]], ["z"], delay=1), [-1])).safe
