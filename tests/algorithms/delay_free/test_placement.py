import math
from random import Random

import pytest
from pairs import Q, closed, integrators, pencil_factors, random_case, random_matrix, scrambled
from shared_cases import CASES, needs_cases

import bezout as bz
from bezout.algorithms.delay_free import descent

R = bz.QQ["s"]
s = R.gen()


@pytest.mark.parametrize("seed", range(30))
def test_any_poles_on_any_pair(seed):
    rng = Random(seed)
    pair, indices, poles = random_case(rng)
    target = math.prod((s - mode for mode in poles), start=R(1))
    while len(poles) < pair.nstates:
        a, b = rng.randint(1, 2), rng.randint(0, 2) * (len(poles) + 1 < pair.nstates)
        poles += [complex(-a, b), complex(-a, -b)] if b else [-a]
        target *= (s + a) ** 2 + b**2 if b else s + a
    law = bz.place(pair, poles, prefer="small" if seed % 4 else "robust")
    assert closed(pair, law.F).charpoly() == law.characteristic == target and law.K == -law.F


def test_cases_on_which_numerical_placement_has_failed():
    assert Q([[600, 40]]) == bz.place(([[0, 1], [100, 0]], [0, 1]), ["-20+10*I", "-20-10*I"]).K
    pair = bz.StateSpace("[0 0 0; 1 -1 0; 0 1 -20]", "[1 0; 0 1; 0 0]")
    assert bz.controllability_indices(pair) == (1, 2)
    F = bz.place(pair, ["-40", "-40.1", "-39"]).F
    assert closed(pair, F).charpoly() == R("s^3 + 1191/10*s^2 + 47279/10*s + 62556")


def test_a_mode_that_stays_is_named():
    with pytest.raises(bz.NotControllable, match="s = -2 cannot be moved") as caught:
        bz.place(([[-1, 0], [0, -2]], [1, 0]), [-3, -4])
    assert caught.value.modes == (-2,)


@pytest.mark.parametrize("poles, message", [([-1], "needs 2 poles"), ([-1, "1j"], "conjugate"), (3, "list")])
def test_bad_poles(poles, message):
    with pytest.raises(bz.InputError, match=message):
        bz.place(integrators((2,)), poles)


@pytest.mark.parametrize(
    "A, poles, parameters",
    [
        ("[0 1 0; 0 0 1; 1 2 3]", ["-pi", "-1+sqrt(3)*i", "-1-sqrt(3)*i"], ""),
        ("[0 1 0; 0 0 1; 1 2 3]", ["-pi+i", "-pi-i", "-e"], ""),
        ("[0 1 0; i 0 1; 1 2 pi]", ["-1+i", -2, -2], ""),
        ("[0 a 0; 0 0 1; 1 2 k]", ["-k", -1, -1], "a, k"),
    ],
)
def test_other_fields(A, poles, parameters):
    pair = bz.StateSpace(A, "[0 0; 1 1; 0 1]", parameters=parameters)
    ring = bz.ConstantField(parameters)["s"]
    law = bz.place(pair, poles)
    assert closed(pair, law.F).charpoly() == math.prod(ring.gen() - ring(pole) for pole in poles)
    assert list(map(str, law.assumptions)) == (["a != 0"] if parameters else [])


def test_poles_in_place_need_no_gain():
    assert bz.place(("[-1 5 2; 0 -2 7; 0 0 -3]", "[1 0; 2 1; 1 1]"), [-3, -2, -1]).F.is_zero()


@needs_cases
@pytest.mark.parametrize("name", ["ammonia-reactor", "distillation-11", "drum-boiler", "l1011", "munro-reactor"])
def test_plants(name):
    pair = bz.load(CASES / "plants" / f"{name}.json")
    F = bz.place(pair, [-k - 1 for k in range(pair.nstates)], prefer="small").F
    assert closed(pair, F).charpoly() == math.prod(s + k + 1 for k in range(pair.nstates))


def partitions(n, largest=None):
    if not n:
        yield ()
    for first in range(min(n, largest or n), 0, -1):
        yield from ((first, *rest) for rest in partitions(n - first, first))


@pytest.mark.parametrize("blocks", [(3, 1), (2, 2, 1), (4, 1, 1), (2, 2, 2)])
def test_rosenbrock_condition_is_exact(blocks):
    pair = scrambled(Random(1), blocks, idle=1)
    for degrees in partitions(sum(blocks)):
        factors = [(s + 1) ** d for d in reversed(degrees)]
        if all(sum(degrees[:k]) >= sum(blocks[:k]) for k in range(1, len(blocks) + 1)):
            assert pencil_factors(closed(pair, bz.place_invariant_factors(pair, factors, prefer="small").F)) == factors
        else:
            with pytest.raises(bz.NotAssignable) as caught:
                bz.place_invariant_factors(pair, factors)
            assert caught.value.proved


def test_rosenbrock_forbids_what_distributed_delays_allow():
    with pytest.raises(bz.NotAssignable, match="degree 2, below 3"):
        bz.place_invariant_factors(integrators((3, 1)), ["(s+1)^2", "(s+1)^2"])


def test_factors_may_be_text_with_ones_and_constants():
    pair = integrators((2, 2, 1))
    law = bz.place_invariant_factors(pair, "1, 2*s + 2*pi, (s + pi)*(s^3 - 2)")
    assert pencil_factors(closed(pair, law.F)) == list(law.invariant_factors) and len(law.invariant_factors) == 2


@pytest.mark.parametrize("fixed", ["[0]", "[0 0; 0 0]", "[0 1; 0 0]", "[0 1 0; 0 0 0; 0 0 0]"])
@pytest.mark.parametrize("blocks", [(1,), (2,), (1, 1), (2, 1)])
def test_uncontrollable_pairs_against_a_search(blocks, fixed):
    """Whatever nilpotent structure a search over sparse feedbacks meets is assigned, and nothing else is."""
    chains, fixed = integrators(blocks), Q(fixed)
    r, u = chains.nstates, fixed.nrows()
    A = bz.block_matrix([[chains.A, bz.zero_matrix(bz.QQ, r, u)], [bz.zero_matrix(bz.QQ, u, r), fixed]])
    pair, rng = bz.StateSpace(A, chains.B.stack(bz.zero_matrix(bz.QQ, u, len(blocks)))), Random(0)
    loops = {closed(pair, random_matrix(rng, len(blocks), r + u, (0, 0, 1))) for _ in range(400)}
    met = {tuple(pencil_factors(M)) for M in loops if M.charpoly() == s ** (r + u)}
    other, assigned = scrambled(rng, blocks, fixed), set()
    for degrees in partitions(r + u):
        factors = [s**d for d in reversed(degrees)]
        try:
            F = bz.place_invariant_factors(other, factors, prefer="small").F
        except bz.NotAssignable:
            continue
        assert pencil_factors(closed(other, F)) == factors
        assigned.add(tuple(factors))
    assert met == assigned


@pytest.mark.parametrize("seed", range(15))
def test_factors_of_a_random_loop_are_assigned(seed):
    rng = Random(seed)
    pair = random_case(rng)[0]
    form = bz.brunovsky_form(pair)
    sparse = random_matrix(rng, pair.ninputs, pair.nstates, (0, 0, 0, 0, 1, -1))
    factors = pencil_factors(form.A + form.B * sparse)
    assert pencil_factors(closed(pair, bz.place_invariant_factors(pair, factors).F)) == factors


@pytest.mark.parametrize(
    "factors, condition", [(["s+1", "s+2"], "divide"), (["s"], "add up"), ([], "add up"), (["s+i", "s+i"], "real")]
)
def test_factors_that_no_matrix_has(factors, condition):
    with pytest.raises(bz.NotAssignable, match=condition):
        bz.place_invariant_factors(integrators((1, 1)), factors)


@pytest.mark.parametrize("factors, message", [([0, "s^2"], "zero"), (2, "list"), (["1/s"], "cannot read")])
def test_bad_factors(factors, message):
    with pytest.raises(bz.InputError, match=message):
        bz.place_invariant_factors(integrators((1, 1)), factors)


@needs_cases
@pytest.mark.filterwarnings("ignore:Convergence")
def test_gains_are_no_larger_than_those_of_scipy():
    signal, numpy = pytest.importorskip("scipy.signal"), pytest.importorskip("numpy")
    pair = bz.load(CASES / "plants" / "drum-boiler.json")
    poles = [-5, -4.5 + 1j, -4.5 - 1j, -0.4, -0.3, -0.14, -0.03, -0.02, -0.01]
    A, B, F = (numpy.array(M.rows(), dtype=float) for M in (pair.A, pair.B, bz.place(pair, poles, prefer="small").F))
    assert numpy.linalg.norm(F) < numpy.linalg.norm(signal.place_poles(A, B, poles).gain_matrix)


@pytest.mark.parametrize(
    "blocks, degrees", [((10, 10, 10), (1, 29)), ((5, 5, 5, 5, 5), (1, 7, 17)), ((6,) * 4, (10, 14))]
)
def test_long_moves_of_degree_do_not_swell(blocks, degrees):
    pair, factors = integrators(blocks), [math.prod(s + k + 1 for k in range(d)) for d in degrees]
    F = bz.place_invariant_factors(pair, factors, prefer="small").F
    assert pencil_factors(closed(pair, F)) == factors and max(len(str(x)) for row in F.rows() for x in row) < 300


def test_a_simple_plant_gets_simple_gains():
    pair = bz.StateSpace("[1 2 0; 0 1 3; 1 0 1]", "[1 0; 0 1; 1 1]")
    F = bz.place(pair, [-1, -2, -3]).F
    assert closed(pair, F).charpoly() == (s + 1) * (s + 2) * (s + 3)
    assert max(len(str(x)) for row in F.rows() for x in row) <= 6


def test_the_search_repeats():
    pair = scrambled(Random(3), (3, 3, 2))
    assert bz.place(pair, range(-8, 0)).F == bz.place(pair, range(-8, 0)).F


def test_a_wrong_proposal_decides_nothing(monkeypatch):
    pair = scrambled(Random(3), (3, 3, 2))
    monkeypatch.setattr(descent, "proposed_feedback", lambda chains, target: [[0.01] * 8] * 3)
    assert closed(pair, bz.place(pair, [-1] * 8).F).charpoly() == (s + 1) ** 8


def test_long_fractions_print_as_labelled_decimals():
    law = bz.place(([[0]], [7654321]), ["-1234567/11"])
    assert Q([["-1234567/84197531"]]) == law.F
    assert "[-0.0146627]" in str(law) and "rounded to 6 digits" in str(law)
    assert "[-0.0147]" in law.text(digits=3) and "-0.0147" in law.latex(digits=3) and "rounded" in law.latex()
    short = bz.place(([[0]], [3]), [-1])
    assert str(short).endswith("[-1/3]") and r"-\frac{1}{3}" in short.latex()
    with pytest.raises(bz.InputError):
        law.text(digits=0)


def test_floating_point_poles_print_as_decimals():
    law = bz.place(integrators((2,)), [-(2**0.5), -(3**0.5)])
    assert "polynomial s^2 + 3.14626*s + 2.44949\n" in str(law) and "rounded" in str(law)


def test_a_polynomial_may_stand_for_its_roots():
    pair = bz.StateSpace([[0]], [1], parameters="k2s")
    assert bz.place(pair, "s + k2s").F == bz.place(pair, "-k2s").F
    assert Q([[5, 2, 0]]) == bz.place(integrators((3,)), s**3 + 2 * s + 5).K


def test_closed_forms_and_assumptions_are_printed():
    assert "ecimals" not in str(bz.place(([["i"]], [1]), [-3]))
    assert str(bz.place(([[0]], [1]), ["-pi"])).count("[-pi]\nIn decimals:\nF =\n[-3.14159]") == 1
    assert str(bz.place(bz.StateSpace([[0]], ["k"], parameters="k"), [-1])).endswith("[-1/k]\nAssumes k != 0")


def test_a_static_law_reads_like_one_with_delays():
    law = bz.assign_spectrum(integrators((2, 1)), [-1, -2, -3])
    assert law.H.shape == (2, 2) and law.H.is_zero() and law.memory == 0


def test_a_refusal_with_parameters_is_generic():
    pair = bz.StateSpace("[0 0; 0 a]", [1, 0], [[0, 1]], parameters="a")
    for call, wish in [
        (bz.place, [-1, -2]),
        (bz.place_invariant_factors, ["s^2"]),
        (bz.decouple_outputs, None),
        (bz.decouple_disturbance, [1, "a"]),
    ]:
        with pytest.raises((bz.NotControllable, bz.NotAssignable), match=r"^for generic values of a, "):
            call(pair, wish)


@pytest.mark.parametrize(
    "fixed, factors, message",
    [
        ("[0 0; 0 0]", ["s^5"], "does not divide 1"),
        ("[0 0; 0 0]", ["s"] * 5, "5 factors"),
        ("[0 0; 0 1]", ["s^2", "s^2*(s - 1)"], "no multiple of s.2"),
    ],
)
def test_a_refusal_names_its_condition(fixed, factors, message):
    pair = scrambled(Random(0), (3,), fixed)
    with pytest.raises(bz.NotAssignable, match=message):
        bz.place_invariant_factors(pair, factors)


@pytest.mark.parametrize("constant", ["i", "sqrt(2)"])
def test_the_modes_that_stay_may_be_given_back_as_poles(constant):
    A = [[0, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [constant, 1, 0, 2, 0], [1, 0, 0, 0, 3]]
    pair = bz.StateSpace(A, [0, 0, 0, 0, 1])
    law = bz.place(pair, [*bz.uncontrollable_modes(pair), -1])
    assert (pair.A + pair.B * law.F).charpoly() == pair.A[:4, :4].charpoly() * bz.QQ["s"]("s + 1")
