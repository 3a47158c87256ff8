import json
import pickle
from random import Random

import mpmath
import pytest
import sympy
from laws import random_plant
from second_method import as_function, assert_entire
from shared_cases import CASES, PLANTS, needs_cases

import bezout as bz

E = bz.PseudopolynomialRing(delay=1)
RATIONAL = bz.QQ["s"].fraction_field()
s = sympy.Symbol("s")
MEMORY = "(1 + (1 - z)/s)"


def values(M, point):
    return mpmath.matrix([[as_function(x, 50)(point) for x in row] for row in M.rows()])


def assert_realizes(system, T):
    """Compare values by mpmath, and test minimality through the pencils."""
    n, (A, B, C, D) = system.nstates, (M.change_ring(E) for M in (system.A, system.B, system.C, system.D))
    assert all(x.degree() <= 0 for M in (A, B, C, D) for row in M.rows() for x in row)
    with mpmath.workdps(50):
        point = mpmath.mpc("0.7", "1.3")
        found = values(D, point)
        if n:
            found += values(C, point) * (point * mpmath.eye(n) - values(A, point)) ** -1 * values(B, point)
        assert mpmath.mnorm(found - values(bz.matrix(E.fraction_field(), T), point)) < 1e-30
    shifted = bz.identity_matrix(E, n) * E("s") - A
    assert shifted.augment(B).invariant_factors() == shifted.stack(C).invariant_factors() == [1] * n


def hankel_rank(T, size):
    """The McMillan degree from SymPy's Markov parameters."""
    markov = [sympy.Matrix(*T.shape, lambda i, j, k=k: coefficient(T[i, j], k)) for k in range(1, 2 * size)]
    return sympy.Matrix(sympy.BlockMatrix([markov[i : i + size] for i in range(size)])).to_DM().rank()


def coefficient(x, k):
    above, below = sympy.fraction(sympy.cancel(x))
    return sympy.Poly(above * s**k, s, domain="QQ").quo(sympy.Poly(below, s, domain="QQ")).coeff_monomial(1)


@pytest.mark.parametrize(
    ("T", "poles"),
    [
        ([["1/(s*(s-1)^4)"], ["1/(s-1)^4"], ["s/(s-1)^4"], ["s^2/(s-1)^4"], ["s^3/(s-1)^4"]], "s*(s - 1)^4"),
        ([["1/s", 0], [0, "1/s"]], "s^2"),
        ([["1/s", "1/s"], ["1/s", "1/s"]], "s"),
        ("(s + 2)/(s + 1)", "s + 1"),
        ([[3, 0]], "1"),
        ([[0]], "1"),
    ],
)
def test_rational_matrices(T, poles):
    system = bz.minimal_realization(T)
    assert isinstance(system, bz.StateSpace) and system.A.charpoly() == bz.QQ["s"](poles)
    assert_realizes(system, T)


@pytest.mark.parametrize("seed", range(6))
def test_the_order_is_the_rank_of_the_hankel_matrix(seed):
    rng = Random(seed)
    terms = ["0", "1", "1/s", "1/(s + 1)", "s/(s + 1)", "2/s^2", "1/(s*(s + 1))"]
    T = bz.matrix(RATIONAL, [[rng.choice(terms) for _ in range(2 + seed % 2)] for _ in range(3 - seed % 3)])
    system = bz.minimal_realization(T)
    assert system.nstates == hankel_rank(T.to_sympy(), 3)
    assert_realizes(system, T)


def test_a_state_space_loses_its_hidden_modes():
    system = bz.minimal_realization(bz.StateSpace([[-1, 0, 0], [0, -2, 0], [0, 0, 5]], [1, 0, 1], [[1, 1, 0]]))
    assert system.nstates == 1
    assert_realizes(system, "1/(s + 1)")


@needs_cases
def test_faults_of_other_libraries():
    cases = [c for c in json.loads((CASES / "peer-faults.json").read_text()) if "realization" in c["operation"]]
    assert cases
    for case in cases:
        source = case["input"].get("transfer_matrix") or bz.StateSpace(**case["input"])
        assert bz.minimal_realization(source).nstates == case["right_answer"]["order"]


@pytest.mark.parametrize(
    ("T", "order"),
    [
        ("z/(s + 1)", 1),
        ("(s*z + 1)/(s + z)", 1),
        ([["z/(s + z)", "1/(s + z)"], ["z^2/(s + z)", "z/(s + z)"]], 1),
        ([["z/(s + 1)", "z^3/(s + 2)"], ["z^7/(s + 3)", "z^3/(s + 4)"]], 4),
        ("1/(s + sqrt(2)*z)", 1),
        ("z", 0),
    ],
)
def test_point_delays_where_they_suffice(T, order):
    system = bz.minimal_realization(T, delay=1)
    assert system.A.base_ring() is not E and system.nstates == order
    assert_realizes(system, T)


@pytest.mark.parametrize(
    ("T", "order"),
    [
        ("1/(s + (1 - z)/s)", 1),
        ("(1 - z)/s^2", 1),
        ("(1 - z)/s", 0),
        ("(1 - e*z)/(s^2 - 1)", 1),
        ("(1 + z^2)/((s + pi/2*z)*(s + 1)^2)", 1),
        ([["1/(s + 1)", "(1 - z)/(s*(s + 1))"]], 1),
        ([["1/(s + 1)", "(1 - z)/s"], [0, "z"]], 1),
        ([["z", "s*z/(s - 1)", "(1 - e*z)/(s - 1)"], ["z^2/s", "(1 - z)^2/s^3", "(1 - z)/(s*(s + 1)^2)"]], 4),
        ([["1/(s^3 + z)", 0], [0, f"1/{MEMORY}"]], 3),
        ([[f"1/{MEMORY}", 0], [0, "1/(s + 1)"]], 1),
    ],
)
def test_distributed_delays_where_they_must(T, order):
    system = bz.minimal_realization(T, delay=1)
    assert system.nstates == order and system.A.base_ring() is E
    assert_realizes(system, T)
    for M in (system.A, system.B, system.C, system.D):
        for row in M.rows():
            for x in row:
                assert_entire(x)


@pytest.mark.parametrize(
    ("T", "condition", "degree"),
    [
        ("(1 + z^2)/(s + pi/2*z)", "nonnegative degree", -1),
        ("s^2*z/(s + 1)", "proper", 1),
        ("1/(s + s*z/2 + 1)", "monic denominator", 1),
        ("1/(s*z)", "monic denominator", 1),
        (f"1/{MEMORY}", "enough states", 0),
        ([[f"1/{MEMORY}", 0], [0, f"1/((s + 1)*{MEMORY})"]], "enough states", 1),
    ],
)
def test_obstructions(T, condition, degree):
    with pytest.raises(bz.NotRealizable, match=f"degree {degree}") as caught:
        bz.minimal_realization(T, delay=1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.condition, error.degree) == (condition, degree)


def test_an_improper_rational_matrix():
    with pytest.raises(bz.NotRealizable, match="row 1, column 2"):
        bz.minimal_realization([["1/s", "s"]])


@pytest.mark.parametrize("seed", range(20))
def test_random_plants_with_hidden_modes(seed):
    rng = Random(seed)
    n, m, p = rng.randint(2, 4), rng.randint(1, 2), rng.randint(1, 2)
    terms = ["0", "0", "1", "-1", "z", "1 - z", "1 - z"]
    A, B, C = ([[rng.choice(terms) for _ in range(b)] for _ in range(a)] for a, b in ((n, n), (n, m), (p, n)))
    plant = bz.DelaySystem(A, B, C, delay=1)
    T = bz.transfer_matrix(plant)
    order = bz.coprime_fraction(plant, side="left").denominator.det().degree()
    try:
        system = bz.minimal_realization(plant)
    except bz.NotRealizable as error:
        assert error.degree == order < min(m, p)
    else:
        assert system.nstates == order <= n
        assert_realizes(system, T)


@needs_cases
@pytest.mark.parametrize("path", [path for path in PLANTS if '"delay"' in path.read_text()], ids=lambda path: path.stem)
def test_published_plants_keep_point_delays(path):
    plant = bz.load(path)
    system = bz.minimal_realization(bz.transfer_matrix(plant))
    assert isinstance(system, bz.DelaySystem)
    assert system.A.charpoly() == bz.minimal_realization(plant).A.charpoly()


def test_a_dense_plant_is_recovered_from_its_transfer_matrix():
    dense, other = (random_plant(seed, 5, 2, delay=1) for seed in (0, 1))
    plant = bz.DelaySystem(dense.A, dense.B, other.B.transpose(), delay=1)
    T = bz.transfer_matrix(plant)
    system = bz.minimal_realization(T)
    assert isinstance(system, bz.DelaySystem) and system.A.charpoly() == plant.A.charpoly()
    assert_realizes(system, T)


def test_point_delays_with_parameters_state_their_assumptions():
    system = bz.minimal_realization([["z/(s + a)", "1/(s + a)"], ["a*z/(s + a)", "1/(s + a)"]], delay=1, parameters="a")
    assert system.nstates == 2 and "a - 1 != 0" in map(str, system.assumptions)


def test_a_minimal_plant_keeps_its_matrices():
    plant = bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], [[1, 0]], delay="0.5")
    system = bz.minimal_realization(plant)
    assert (system.A, system.B, system.C, system.delay) == (plant.A, plant.B, plant.C, plant.delay)


def test_coprime_fractions_of_the_paper():
    fraction = bz.coprime_fraction("(1 + z^2)/(s + pi/2*z)", delay=1)
    assert fraction.denominator[0, 0].normalized() == E("(s + pi/2*z)/(s^2 + pi^2/4)")
    plant = bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], delay=1)
    right, left = bz.coprime_fraction(plant), bz.coprime_fraction(plant, side="left")
    assert (plant.pencil() * right.numerator.stack(right.denominator)).is_zero()
    assert right.denominator.invariant_factors() == left.denominator.invariant_factors() == [1, E("s^2 - 1")]
    assert left.denominator * bz.transfer_matrix(plant) == left.numerator


def test_every_kind_of_input():
    expected = bz.transfer_matrix("z^2/(s + z)", delay="0.5")
    text = "exp(-s)/(s + exp(-0.5*s))"
    for source in (expected, expected[0, 0], [[expected[0, 0]]], text, expected.to_sympy(), expected[0, 0].to_sympy()):
        system = bz.minimal_realization(source)
        assert system.delay == expected.base_ring().delay() and bz.transfer_matrix(system) == expected
    model = bz.HigherOrderSystem([[[2]], [[3]], [[1]]], [1])
    assert bz.minimal_realization(model).A.charpoly() == bz.QQ["s"]("s^2 + 3*s + 2")


def test_python_control_keeps_its_direct_term():
    control = pytest.importorskip("control")
    for source in (control.tf([2, 3], [1, 1]), control.ss([[-1, 0], [0, 4]], [[1], [0]], [[1, 1]], [[2]])):
        system = bz.minimal_realization(source)
        assert_realizes(system, "2 + 1/(s + 1)")
        assert system.to_control().D[0, 0] == 2


def test_parameters_history_and_pickling():
    system = bz.minimal_realization("(s + a)/((s + 1)*(s + 2))", parameters="a")
    assert system.nstates == 2 and {"a - 1 != 0", "a - 2 != 0"} <= set(map(str, system.assumptions))
    assert "minimal realization" in {label for _, label in system.history().nodes(data="label")}
    for found in (system, bz.minimal_realization("z/s", delay=1), bz.minimal_realization("(1 - z)/s^2", delay=1)):
        assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ("z/s", {}, "needs delay"),
        ("1/(s + k)", {}, "unknown name"),
        (None, {}, "list of rows"),
        ({0: [[1]]}, {}, "list of rows"),
        ("1/(s - s)", {}, "division by zero"),
        (bz.matrix(bz.GF(7)["s"].fraction_field(), ["1/s"]), {"delay": 1}, "real or complex"),
        (bz.StateSpace([[0]], [1]), {"delay": 1}, "its own delay"),
    ],
)
def test_bad_input(source, options, words):
    with pytest.raises(bz.InputError, match=words):
        bz.minimal_realization(source, **options)


def test_a_delay_that_delays_nothing_is_pointed_out():
    assert "adds no dead time" in str(bz.minimal_realization("1/(s + 2)", delay=2))
    assert "dead time" not in str(bz.minimal_realization("z/(s + 2)", delay=2))
    with pytest.warns(UserWarning, match="adds no dead time"):
        system = bz.minimal_realization(pytest.importorskip("control").tf(1, [1, 2]), delay=2)
    assert system.A.degree() == system.B.degree() == system.C.degree() == 0


@pytest.mark.parametrize("text, delayed", [("2*exp(-s)/(5*s + 1)", "2/5*z"), ("(1 - exp(-s))/s^2", "(1 - z)/s")])
def test_dead_times_stay_in_the_output_unless_real_time_is_asked_for(text, delayed):
    plain, prompt = (bz.minimal_realization(text, real_time=choice) for choice in (False, True))
    assert plain.C[0, 0] == prompt.B[0, 0] == bz.PseudopolynomialRing(delay=1)(delayed)
    assert plain.B[0, 0] == prompt.C[0, 0] == 1
    assert bz.verify(prompt.certificate()).status == "proved"
