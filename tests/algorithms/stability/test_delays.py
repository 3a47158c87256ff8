import math
import pickle
import random

import numpy as np
import pytest
from shared_cases import CASES, needs_cases

import bezout as bz

K = bz.ConstantField()
WINDOWS = [[0, 1], ["-1 - 0.2*z", "-0.1"]]


def plant_of(A, delay=1):
    return bz.DelaySystem(A, [1] * len(A), delay=delay)


def floats(found):
    return [float(end) for ends in found for end in ends]


def is_stable(A, delay, nodes=30):
    """By the eigenvalues of the generator at Chebyshev's nodes, with barycentric weights for each delay."""
    M = plant_of(A).A
    n, d, x = M.nrows(), M.degree(), np.cos(np.pi * np.arange(nodes + 1) / nodes)
    weights = np.r_[2, np.ones(nodes - 1), 2] * (-1) ** np.arange(nodes + 1)
    D = np.outer(weights, 1 / weights) / (np.subtract.outer(x, x) + np.eye(nodes + 1))
    generator = np.kron((D - np.diag(D.sum(axis=1))) * 2 / (d * delay), np.eye(n))
    generator[:n] = 0
    for k in range(d + 1):
        shares = 1 / weights / (1 - 2 * k / d - x + 1e-15)
        generator[:n] += np.kron(shares / shares.sum(), [[float(c.coefficient(k)) for c in row] for row in M.rows()])
    return np.linalg.eigvals(generator).real.max() < 0


def held_to_eigenvalues(A, up_to):
    found = bz.stable_delays(plant_of(A), up_to=up_to)
    ends = [end for end in floats(found) if 0 < end < up_to]
    for delay in [end * share for end in ends for share in (0.9999, 1.0001)] + [up_to * k / 3.01 for k in (1, 2, 3)]:
        assert is_stable(A, delay) == any(float(low) < delay < float(high) for low, high in found)
    return found


@pytest.mark.parametrize("seed", range(6))
def test_seeded_oscillators(seed):
    rng = random.Random(seed)
    a, b, c, d = (rng.randint(*span) / 20 for span in ((10, 40), (-8, 8), (-1, 3), (-3, 3)))
    held_to_eigenvalues([[0, 1], [f"-{a} + ({b})*z", f"-({c}) + ({d})*z^{1 + seed % 2}"]], 8)


@pytest.mark.parametrize(
    "A",
    [
        [[0, 1], ["-2 + z", "0.1"]],  # unstable without the delay
        [[0, 1], [-1, "-(1 + z)^2/4"]],  # a double root in z
        [["-z", "z/2"], ["-z/2", "-z"]],  # two values of z at one frequency
        [["-z^3 - 1/e"]],
        [[0, 1], ["-2 - sqrt(7)/2*z", -1]],  # a root touches the axis
    ],
)
def test_structured_plants(A):
    assert held_to_eigenvalues(A, 7)


@pytest.mark.parametrize(
    ("A", "ends", "includes_zero"),
    [
        ([["-z"]], ["0", "pi/2"], True),
        ([["-pi*z"]], ["0", "1/2"], True),
        ([["-1 - sqrt(2)*z"]], ["0", "3*pi/4"], True),
        ([[0, 1], ["z - 2", 0]], ["0", "pi/sqrt(3)"], False),
        ([["-z", 0, 0], [0, 0, 1], [0, -9, "-1 - z^2"]], ["0", "pi/6", "pi/6", "pi/2"], True),  # ω = 1 and 3 at π/2
        ([["1 - z"]], [], False),
        ([["-z", 0, 0], [0, 0, 1], [0, -1, 0]], [], False),  # ±i stay on the axis
    ],
)
def test_exact_ends(A, ends, includes_zero):
    found = bz.stable_delays(plant_of(A), up_to=math.inf)
    assert [end for pair in found for end in pair] == [K(end) for end in ends]
    assert found.complete and found.includes_zero == includes_zero


@pytest.mark.parametrize("entry", ["-2 - z", "-1 - z", "-pi - pi*z", -1])
def test_stable_for_every_delay(entry):
    found = bz.stable_delays(plant_of([[entry]]))
    assert found == [(0, math.inf)] and str(found) == "stable for every delay" and bz.verify(found.certificate())


def test_windows_and_their_copies():
    one = held_to_eigenvalues(WINDOWS, 7)
    assert floats(one)[2:] == pytest.approx([2.9467, 6.3413], abs=1e-4) and not one.complete
    two = [[0, 1, 0, 0], [*WINDOWS[1], 1, 0], [0, 0, 0, 1], [0, 0, *WINDOWS[1]]]
    assert pickle.loads(pickle.dumps(bz.stable_delays(plant_of(two), up_to=7))) == one
    assert plant_of(WINDOWS, one[1][0]).delay == one[1][0] < one[1][1]


def test_a_window_of_instability_too_narrow_for_floats():
    (_, high), (low, _) = bz.stable_delays(plant_of([[0, 1], ["-5 - (4 + 1/10^60)*z", -2]]), up_to=2)
    assert 0 < low - high < K("1/10^29")


def test_laws():
    assert bz.stable_delays(bz.StateSpace([[0]], [1]), [[-1]]) == [(0, K("pi/2"))]
    plant = bz.DelaySystem([[0]], ["z"], delay="h", parameters="h")
    assert bz.stable_delays(plant, [["-z"]]) == [(0, K("pi/4"))]
    plant = bz.DelaySystem([[0]], ["z"], delay=1)
    with pytest.raises(bz.InputError, match="sits in C"):
        bz.stable_delays(bz.DelaySystem([[0]], [1], [["z"]], delay=1), [[-1]])
    with pytest.raises(bz.InputError, match="delay_margin"):
        bz.stable_delays(plant, bz.assign_spectrum(plant, [-1]))


@pytest.mark.parametrize("up_to", [0, -1, "x", None, math.nan, True])
def test_a_bad_limit(up_to):
    with pytest.raises(bz.InputError, match="up_to must be"):
        bz.stable_delays(plant_of([["-z"]]), up_to=up_to)


def test_the_certificate_and_changes_to_it():
    data = bz.stable_delays(plant_of(WINDOWS), up_to=3).certificate().to_dict()
    assert bz.verify(data).status == "proved"
    first, second = data["result"]["intervals"]
    for part, change in [
        ("result", {"intervals": [first]}),
        ("result", {"intervals": [first, [second[0], "6.35"]]}),
        ("result", {"includes_zero": False}),
        ("witnesses", {"switches": data["witnesses"]["switches"][1:]}),
        ("witnesses", {"switches": []}),
    ]:
        assert not bz.verify(data | {part: data[part] | change})


@needs_cases
def test_the_platoon():
    found = bz.stable_delays(bz.load(CASES / "design" / "platoon-8.json"))
    assert floats(found) == pytest.approx([0, 0.41025], abs=1e-5) and found.complete
