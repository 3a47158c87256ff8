import pickle

import mpmath
import networkx
import pytest
import sympy
from laws import confirm, random_plant
from shared_cases import PLANTS

import bezout as bz
from bezout.algorithms.assignment.one_input import OneInput
from bezout.algorithms.assignment.pair import Pair
from bezout.methods.fast.annihilator import _annihilator
from bezout.modules.annihilators import annihilator

DELAY_PLANTS = [path for path in PLANTS if '"delay"' in path.read_text(encoding="utf-8")]


@pytest.mark.parametrize("path", DELAY_PLANTS, ids=lambda path: path.stem)
def test_published_plants(path):
    plant = bz.load(path)
    poles = [-1 + 2j, -1 - 2j, *[-2] * (plant.nstates - 2)]
    law = bz.assign_spectrum(plant, poles)
    confirm(law, poles)
    assert law.memory <= {"wood-berry": 7, "heat-exchanger": 40}.get(path.stem, plant.delay)


@pytest.mark.parametrize(
    ("n", "m", "seed"), [(1, 1, 0), (2, 1, 1), (2, 1, 2), (3, 1, 3), (2, 2, 4), (3, 2, 5), (3, 3, 6)]
)
def test_dense_random_plants(n, m, seed):
    poles = [-1, -1, -3][:n]
    confirm(bz.assign_spectrum(random_plant(seed, n, m), poles), poles)


@pytest.mark.parametrize(
    "A",
    [
        "[0 1; -2 -1]",
        "[0 1; 2 0]",
        "[1 1 0; 0 1 1; 0 0 1]",
        "[0 1 0; 0 0 1; 1 1 0]",
        "[0 1 0 0; -1 0 1 0; 0 0 0 1; 0 0 -1 0]",
        "[0 1; pi 0]",
        "[sqrt(2) 1; z log(2)]",
    ],
)
@pytest.mark.parametrize("b", ["z^2", "z + 3"])
def test_complex_repeated_and_irrational_modes(A, b):
    n = A.count(";") + 1
    poles = [-1 + 1j, -1 - 1j, -2, -2][:n]
    confirm(bz.assign_spectrum(bz.DelaySystem(A, [0] * (n - 1) + [b], delay="0.5"), poles), poles)


def test_irrational_poles_and_delay():
    law = bz.assign_spectrum(bz.DelaySystem("[0 1; z 1]", [0, "z"], delay="pi/4"), ["-sqrt(2)", "-pi"])
    assert law.characteristic == law.F.base_ring()("(s + sqrt(2))*(s + pi)")
    confirm(law)


def test_the_classical_predictor():
    """x' = x + u(t - 1) with its pole at -1 has u = -2(e·x + ∫ e^τ u(t - τ) dτ)."""
    law = bz.assign_spectrum(bz.DelaySystem([[1]], [["z"]], delay=1), [-1])
    ring = law.F.base_ring()
    assert law.F[0, 0] == ring("-2*e") and law.H[0, 0] == ring.from_time_domain(kernels=[(0, 1, "-2*exp(t)")])


def test_a_plant_controllable_over_the_ring_gets_point_delays():
    law = bz.assign_spectrum(bz.DelaySystem("[z 1 0; 0 z^2 1; 1 z 0]", [0, 0, 1], delay=1), [-1, -2, -3])
    assert law.H.is_zero() and law.exponentials == 0
    confirm(law, [-1, -2, -3])


def test_a_short_memory_can_be_put_before_point_delays():
    plant = bz.DelaySystem("[0 1 0; 0 0 1; 0 0 0]", [0, "z", 1], delay=1)
    points, short = (bz.assign_spectrum(plant, [-1, -2, -3], shortest=choice) for choice in (False, True))
    assert points.H.is_zero() and points.memory == 2 and short.memory == 1
    confirm(short, [-1, -2, -3])


def test_a_static_gain_comes_first():
    plant = bz.DelaySystem("[0 1; 2 0]", [["z", 0], ["1 + z", "1 - z"]], delay=1)
    assert bz.assign_spectrum(plant, [-1, -2]).memory == 1
    plant = bz.DelaySystem("[0 1; 2 0]", [["z", "z"], ["1 + z", "z"]], delay=1)
    law = bz.assign_spectrum(plant, [-1, -2])
    assert law.memory == 0
    confirm(law, [-1, -2])


def test_several_inputs_get_point_delays_by_deflation():
    law = bz.assign_spectrum(random_plant(2, 2, 2), [-1, -2])
    assert law.exponentials == 0
    confirm(law, [-1, -2])


@pytest.mark.parametrize(("n", "m", "seed"), [(2, 2, 0), (3, 2, 1), (3, 3, 2)])
def test_delayed_inputs_need_no_longer_memory(n, m, seed):
    plant = random_plant(seed, n, m, state_delay=0, input_delay=2)
    law = bz.assign_spectrum(plant, range(-n, 0))
    assert law.memory <= 1
    confirm(law, range(-n, 0))


def test_delayed_inputs_with_a_fixed_mode():
    plant = random_plant(103, 4, 1, 0.5, 0, 2)
    poles = [*bz.controllability(plant).fixed_modes, -1, -1, -1]
    law = bz.assign_spectrum(plant, poles)
    assert law.memory <= 1
    confirm(law)


def test_sparse_plants_hide_no_zero_from_the_law():
    """Some states need no integral here, which only a relation among the interpolants shows."""
    law = bz.assign_spectrum(random_plant(101, 5, 1, 0.5), [-1] * 5)
    plain = [x for x in law.F.rows()[0] if not x.time_domain().pieces]
    assert plain and all(x.raw.divides_by(0) for x in plain)
    for x in plain:
        gains = sum(point.gain.n(40) * mpmath.exp(-2 * point.delay.n(40)) for point in x.time_domain().points)
        assert abs(x.evaluate(2) / gains - 1) < 1e-12


def test_repeated_modes_behind_delayed_inputs():
    plant = bz.DelaySystem("[1 0 0; 0 1 0; 0 0 2]", [["z", 1], ["z^2", "z"], ["z", 0]], delay=1)
    with pytest.raises(bz.NotControllable):
        bz.assign_spectrum(plant, [-1, -2, -3])
    plant = bz.DelaySystem("[1 0 0; 0 1 0; 0 0 2]", [["z", 1], ["z^2", "2*z"], ["z", 0]], delay=1)
    law = bz.assign_spectrum(plant, [-1, -2, -3])
    assert law.memory <= 2
    confirm(law, [-1, -2, -3])


@pytest.mark.parametrize(
    ("A", "B", "modes", "poles"),
    [
        ("[0]", ["1 - z"], [0], [0]),
        ("[0 1; 0 0]", [0, "1 - z"], [0], [0, -1]),
        ("[0 1; 0 0]", [0, "(1 - z)^2"], [0, 0], [0, 0]),
        ("[-2 0; z 1]", [0, "z"], [-2], [-2, -5]),
        ("[1 0; 0 1]", [1, "z"], [1], [1, -1]),
        ("[1 1; 0 2]", ["1 - e*z", "z - e*z^2"], [1], [1, -1]),
        ("[0 1 0; -1 0 0; z 0 1]", [0, 0, "z"], [1j, -1j], [1j, -1j, -1]),
        ("[0 0; 0 1]", [["1 - z", 0], ["z", "z"]], [0], [0, -1]),
        ("[3]", [0], [3], [3]),
    ],
)
def test_fixed_modes_are_named_unless_they_are_asked_for(A, B, modes, poles):
    plant = bz.DelaySystem(A, B, delay=1)
    with pytest.raises(bz.NotControllable, match="cannot be moved") as caught:
        bz.assign_spectrum(plant, [-7] * plant.nstates)
    assert sorted(map(complex, caught.value.modes), key=str) == sorted(map(complex, modes), key=str)
    confirm(bz.assign_spectrum(plant, poles), poles)


def test_fixed_modes_on_the_imaginary_axis():
    plant = bz.DelaySystem("[0 1; -pi^2/4 0]", [0, "1 + z^2"], delay=1)
    with pytest.raises(bz.NotControllable) as caught:
        bz.assign_spectrum(plant, [-1, -2])
    assert set(caught.value.modes) == {bz.ConstantField()(text) for text in ("i*pi/2", "-i*pi/2")}
    confirm(bz.assign_spectrum(plant, ["i*pi/2", "-i*pi/2"]))


def test_infinitely_many_fixed_modes():
    with pytest.raises(bz.NotControllable, match="infinitely many modes, the zeros of s \\+ z"):
        bz.assign_spectrum(bz.DelaySystem("[-z 0; 1 0]", [0, 1], delay=1), [-1, -2])


@pytest.mark.parametrize(
    ("poles", "cause"),
    [([-1], "needs 2 poles, not 1"), ([-1, "-1+2j"], "conjugate"), ([-1, "2q"], "pole 2"), (-1, "list")],
)
def test_bad_poles(poles, cause):
    with pytest.raises(bz.InputError, match=cause):
        bz.assign_spectrum(random_plant(0, 2), poles)


def test_parameters():
    plant = bz.DelaySystem("[-a k*z; 0 0]", [0, 1], delay=1, parameters="a k")
    law = bz.assign_spectrum(plant, [-1, -2])
    assert "k != 0" in map(str, law.assumptions) and "exp(-a*τ)" in str(law)
    values = {"a": 3, "k": 5}
    F, H = ([[x.to_sympy().subs(values) for x in row] for row in M.rows()] for M in (law.F, law.H))
    confirm(bz.check_law(bz.DelaySystem("[-3 5*z; 0 0]", [0, 1], delay=1), F, H), [-1, -2])


def test_a_law_has_a_history_and_pickles():
    law = bz.assign_spectrum(random_plant(1, 2), [-1, -2])
    graph = law.history()
    assert networkx.is_directed_acyclic_graph(graph)
    assert {"spectrum assignment", "check of the law"} <= {data["label"] for _, data in graph.nodes(data=True)}
    assert pickle.loads(pickle.dumps(law)) == law


def test_observer():
    plant = bz.DelaySystem("[0 1; z -1]", [0, 1], [["z", 0]], delay=1)
    found = bz.observer(plant, [-2, -3])
    with mpmath.workdps(60):
        s = mpmath.mpc("0.4", "1.1")
        z = mpmath.exp(-s)
        L1, L2, H = (x.evaluate(s, 55) for x in (found.L[0, 0], found.L[1, 0], found.H[0, 0]))
        error = mpmath.matrix([[s, -1, -L1], [-z, s + 1, -L2], [-z, 0, 1 - H]])
        assert abs(mpmath.det(error) - (s + 2) * (s + 3)) < 1e-45
    assert "w(t) = ξ1(t - 1)" in str(found)
    with pytest.raises(bz.NotControllable, match="s = 0 cannot be seen"):
        bz.observer(bz.DelaySystem([[0]], [1], [["1 - z"]], delay=1), [-1])
    assert "+ u(t)" in str(bz.observer("(s + 3)/(s + 1)", [-2]))


@pytest.mark.parametrize(
    ("plant", "poles"),
    [
        (random_plant(1018, 4, 2, 0.5, 0, 2), [0, -1, -2, -3]),
        (random_plant(300, 5, 2, 0.3, 0, 1), [0, 1, -1, -2, -3]),
        (bz.DelaySystem("[0 0 0; 0 0 1; 0 0 0]", "[1-z 1-z 1; z^2 0 0; 0 0 0]", delay=1), [0, -1 + 1j, -1 - 1j]),
    ],
)
def test_fixed_modes_cost_no_memory_when_only_inputs_are_delayed(plant, poles):
    law = bz.assign_spectrum(plant, poles)
    confirm(law, poles)
    assert law.memory <= plant.delay * max(entry.degree() for row in plant.B.rows() for entry in row)


def test_a_sensitive_loop_is_printed_with_the_digits_that_keep_it_stable():
    law = bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=30), [-1])

    def determinant_at_zero(text):
        """With the printed gain f and the kernel -2·exp(τ) it is -(1 + 2·(exp(30) - 1)) - f, and should be 1."""
        with mpmath.workdps(50):
            return 1 - 2 * mpmath.exp(30) - mpmath.mpf(text.split("In decimals:\nu(t) = ")[1].split("*")[0])

    assert abs(determinant_at_zero(str(law)) - 1) < 0.01
    assert abs(determinant_at_zero(law.text(digits=6)) - 1) > 1 and "sensitive to rounding" in law.text(digits=6)
    assert "sensitive" not in str(bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1]))


@pytest.mark.parametrize(
    "poles", ["[-1 -2]", "-1 -2", "[-1; -2]", sympy.Matrix([-1, -2]), bz.matrix(bz.QQ, [[-1, -2]])]
)
def test_poles_as_in_matlab_or_in_a_matrix(poles):
    assert str(bz.assign_spectrum(random_plant(1, 2), poles).characteristic) == "s^2 + 3*s + 2"
    with pytest.raises(bz.InputError, match="needs 1 pole, not 2"):
        bz.assign_spectrum(random_plant(1, 1), poles)


@pytest.mark.parametrize("seed", range(12))
def test_the_modular_annihilator_agrees_with_linear_algebra(seed):
    plant = random_plant(seed, 3, density=(1, 0.5)[seed % 2], state_delay=seed % 3, input_delay=1 + seed % 4)
    pair = Pair(plant.A, plant.B / 7, bz.PseudopolynomialRing(delay="0.5"))
    g, p = OneInput(pair).gain(pair.ring("s^3 + 10^90*s + 1/3"))
    assert p.degree() > 0 and _annihilator(g, p, pair.A) == annihilator.generic(g, p, pair.A)


@pytest.mark.slow
@pytest.mark.parametrize(("A", "b"), [([["z"]], ["z^12"]), ([[0, 1], [-1, "-z"]], [0, "z^11"])])
def test_a_short_state_delay_behind_a_long_input_delay(A, b):
    plant = bz.DelaySystem(A, b, delay="0.1")
    pair = Pair(plant.A, plant.B, bz.PseudopolynomialRing(delay="0.1"))
    g, p = OneInput(pair).gain(pair.ring("s + 1") ** pair.n)
    assert _annihilator(g, p, pair.A) == annihilator.generic(g, p, pair.A)
    confirm(bz.assign_spectrum(plant, [-1] * pair.n), [-1] * pair.n, digits=500)  # roots of order 12 take 360


def test_poles_as_a_column_array():
    column = pytest.importorskip("numpy").array([[-1.5], [-2]])
    confirm(bz.assign_spectrum(random_plant(1, 2), column), [-1.5, -2])
