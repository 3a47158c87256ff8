from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

import bezout as bz

POINT = "1/3 + 2*i/5"


def at(T):
    return np.array([[complex(x(bz.ConstantField()(POINT))) for x in row] for row in bz.transfer_matrix(T).rows()])


def random_process(rng, p, m, unit):
    def entry():
        top = rng.choice(["1", "-2", "(s + 3)/8"])
        return f"{top}*exp(-{rng.randint(0, 2)}*{unit}*s)/(s + {rng.randint(0, 3)})"

    return [[entry() for _ in range(m)] for _ in range(p)]


@pytest.mark.parametrize("seed", [0, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 3))])
def test_values_across_units_of_delay(seed):
    rng, p, m = Random(seed), 1 + seed % 2, 1 + seed // 2
    G, H, K = random_process(rng, p, m, "1/2"), random_process(rng, p, m, "1/5"), random_process(rng, m, p, "1/3")
    assert at(bz.series(G, K)) == pytest.approx(at(K) @ at(G))
    assert at(bz.parallel(G, bz.minimal_realization(H))) == pytest.approx(at(G) + at(H))
    loop = at(G) @ at(K)
    assert at(bz.feedback(bz.minimal_realization(G), K)) == pytest.approx(np.linalg.solve(np.eye(p) + loop, loop))


def test_smiths_predictor_takes_the_delay_out_of_the_loop():
    E = bz.PseudopolynomialRing(delay=2)
    M, Y, R = (bz.matrix(E, [[x]]) for x in ("1 + 3*(1 - z)/s", 3, 1))
    assert bz.feedback("exp(-2*s)/s", SimpleNamespace(M=M, Y=Y, R=R)) == bz.transfer_matrix("z/(s + 3)", delay=2)


def test_a_law_on_the_state_keeps_the_zeros():
    plant = bz.DelaySystem(1, "z", 1, delay="1/2", D=2)
    assert bz.feedback(plant, bz.assign_spectrum(plant, [-3])) == bz.transfer_matrix("(z + 2*s - 2)/(s + 3)", delay=0.5)
    pair = bz.StateSpace(1, 1)
    assert bz.feedback(pair, bz.place(pair, [-3])) == bz.transfer_matrix("1/(s + 3)")


def test_one_gain_acts_on_each_channel_and_text_borrows_from_the_plant():
    assert bz.feedback([["1/s", 0], [0, "2/s"]], 3) == bz.transfer_matrix([["3/(s + 3)", 0], [0, "6/(s + 6)"]])
    plant = bz.DelaySystem("a", "z", delay=2, parameters="a")
    assert bz.series(plant, "a*z") == bz.transfer_matrix("a*z^2/(s - a)", delay=2, parameters="a")
    field = bz.GF(5)["s"].fraction_field()
    assert bz.feedback(1 / field("s"), field(2))[0, 0] == 2 / field("s + 2")


@pytest.mark.parametrize(
    ("plant", "controller", "reason"),
    [
        (1, -1, "zero for every s"),
        ("s/(s + 1)", -1, "tends to 0"),
        ("exp(-s)", "s + 1", "only with a delay"),
        ("exp(-s)/s", "exp(-sqrt(2)*s)", "no common unit"),
        ([["1/s", 1]], [[1, 1]], "reads 2 outputs and sets 1 inputs"),
    ],
)
def test_loops_that_make_no_sense(plant, controller, reason):
    with pytest.raises(bz.InputError, match=reason):
        bz.feedback(plant, controller)


def test_shapes_must_fit():
    with pytest.raises(bz.InputError, match="system 2 has 2 inputs"):
        bz.series([["1/s", 1]] * 3, [["1/s", 1]])
    with pytest.raises(bz.InputError, match="system 2 is 1×2"):
        bz.parallel("1/s", [["1/s", 1]])


@pytest.mark.parametrize(
    ("dead_time", "powers"),
    [(2, "z z; z z"), ([2, 4], "z z^2; z z^2"), ([[2], [0]], "z z; 1 1"), ("[0 2; 4 6]", "1 z; z^2 z^3")],
)
def test_dead_times_for_a_model_that_has_none(dead_time, powers):
    found = bz.transfer_matrix([["1/s"] * 2] * 2, dead_time=dead_time)
    assert found * found.base_ring()("s") == bz.transfer_matrix(f"[{powers}]", delay=2)
