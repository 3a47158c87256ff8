import pickle

import pytest
import sympy

import bezout as bz
from bezout.algorithms.systems.adapters import as_state_space, as_system

A0, A1, B = [[0, 1], [0, 0]], [[0, 0], [3, 0]], [0, 1]


def test_matrices_listed_by_delay():
    plant = bz.DelaySystem({0: A0, 2.8: A1, 6.5: A0}, {1.5: B})
    assert plant == bz.DelaySystem([[0, "1 + z^65"], ["3*z^28", 0]], [0, "z^15"], delay="1/10")


@pytest.mark.parametrize(
    ("first", "second", "unit", "powers"),
    [(2, 6, 2, (1, 3)), ("1/3", 0.5, "1/6", (2, 3)), ("pi", "3*pi/2", "pi/2", (2, 3)), (0.1, 0.3, 0.1, (1, 3))],
)
def test_the_unit_is_the_greatest(first, second, unit, powers):
    expected = bz.DelaySystem([[f"z^{powers[0]}"]], [f"z^{powers[1]}"], delay=unit)
    assert bz.DelaySystem({first: [[1]]}, {second: [1]}) == expected
    assert bz.DelaySystem([[f"exp(-({first})*s)"]], [f"e^(-({second})*s)"]) == expected
    assert bz.DelaySystem({first: [[1]]}, [f"exp(-s*({second}))"]) == expected


def test_delays_in_sympy_expressions_and_in_elements():
    s, k = sympy.symbols("s k")
    plant = bz.DelaySystem(sympy.Matrix([[k * sympy.exp(-0.5 * s)]]), [bz.PseudopolynomialRing("0.75")("z")])
    assert plant == bz.DelaySystem([["k*z^2"]], ["z^3"], delay="0.25", parameters="k")


def test_a_stated_unit_is_kept():
    assert bz.matrix(bz.QQ["z"], [["z^5"]]) == bz.DelaySystem({1: [["z"]]}, [1], delay="0.25").A


def test_a_sweep_may_reach_zero_delay():
    assert as_state_space(bz.DelaySystem(A0, {0: B})) == bz.StateSpace(A0, B)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((A0, B), "needs its delay"),
        ((A0, [0, "z"]), 'B, row 2, column 1 holds z, so the system needs "delay"'),
        (({1: A0}, [0, "∇"]), "holds z"),
        (({1: A0}, bz.matrix(bz.QQ["z"], [0, "z"])), "holds z"),
        (({1: A0}, {"sqrt(2)": B}), "no common unit"),
        (({0.1: A0}, {0.1 + 0.2: B}), "round them"),
        (({-1: A0}, B), "not negative"),
        (({"0,5": A0}, B), "comma"),
        (({0.5: A0, "1/2": A1}, B), "twice"),
        (({0: A0, 1: [[1]]}, B), "A at delay 1 is 1×1"),
        (({}, {1: B}), "A is empty"),
        (({0.3: A0}, B, None, 0.2), "A at delay 0.3: the delay 3/10 is not a whole multiple"),
        ((A0, [0, "exp(s)"]), "advance"),
        ((A0, [0, "exp(-h*s)"]), "B, row 2, column 1: .* unknown name 'h'"),
        ((A0, [0, "s"], None, 1), "holds s"),
        ((A0, [0, "i"], None, 1), "not real"),
        ((A0, B, None, 0), "positive"),
        (([[1, 2]], B, None, 1), "square"),
        ((A0, [[0, 1]], None, 1), "as a column"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(bz.InputError, match=cause):
        bz.DelaySystem(*arguments)


def test_a_pair_is_a_system():
    assert as_system((A0, B)) == bz.StateSpace(A0, B)
    assert as_system((A0, {2: B})) == bz.DelaySystem(A0, [0, "z"], delay=2)
    with pytest.raises(bz.InputError, match="without delays"):
        as_state_space((A0, {2: B}))
    with pytest.raises(bz.InputError, match="only a DelaySystem"):
        bz.StateSpace(A0, {2: B})


def test_systems_pickle():
    for system in (
        bz.DelaySystem({"pi": [["k*e"]]}, [1], parameters="k"),
        bz.StateSpace(A0, B, [1, "sqrt(2)"]),
        bz.HigherOrderSystem([A0, A1], [0, "i"]),
    ):
        assert pickle.loads(pickle.dumps(system)) == system


def test_only_A_is_needed():
    plant = bz.DelaySystem("-z", delay=1)
    assert (plant.B.shape, plant.C, plant.D) == ((1, 0), None, None)
    assert bz.matrix(bz.QQ, [[3, 4]]) == bz.StateSpace(A0, [[1, 0], [0, 1]], [1, 0], [3, 4]).D
    assert bz.StateSpace(A0, B, [1, 0], 0) == bz.StateSpace(A0, B, [1, 0]) != bz.StateSpace(A0, B, [1, 0], 1)
    with pytest.raises(bz.InputError, match="D is 2×1, and must be 1×1"):
        bz.StateSpace(A0, B, [1, 0], [1, 2])


def test_distributed_delays():
    E = bz.PseudopolynomialRing("1/2")
    plant = bz.DelaySystem("(1 - exp(-s))/s", {0.5: 1}, E.from_time_domain(kernels=[(0, 0.5, "t")]))
    assert bz.matrix(E, "(1 - z^2)/s") == plant.A and plant.B.base_ring() is E
    with pytest.raises(bz.InputError, match="defined for point delays"):
        bz.class_indices(plant)
    assert bz.controllability(bz.DelaySystem(0, "z", "(1 - z)/s", delay=1)).over_field
    for entry in ("z/s", "(1 - z)*s", "1/(s + z)"):
        with pytest.raises(bz.InputError, match="transfer function"):
            bz.DelaySystem(entry, delay=1)


def test_delays_in_a_higher_order_system():
    model = bz.HigherOrderSystem([{0: 6, 0.5: 2}, "4*exp(-s)", 2], 2, 1, D=1)
    assert bz.companion_form(model) == bz.DelaySystem("[0 1; -3-z -2z^2]", B, [1, 0], delay=0.5, D=1)
    with pytest.raises(bz.InputError, match="add it to A0"):
        bz.HigherOrderSystem([1, "(1 - z)/s"], delay=1)


def test_what_is_a_transfer_matrix_and_what_a_pair():
    assert as_system([["1/s", 0], [0, "1/s"]]).ninputs == 2
    assert as_system(["1/s", "2/s"]).C.shape == (2, 1)
    assert as_system([["exp(-s)", 1], [0, 1]]).nstates == 0
    assert as_system([[0], ["exp(-s)"]]) == bz.DelaySystem(0, "z", delay=1)
    with pytest.raises(bz.InputError, match="cannot read"):
        as_system("1/(s + 1")
