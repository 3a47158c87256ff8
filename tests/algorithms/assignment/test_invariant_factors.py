import pytest
from laws import confirm, local_exponents, random_plant
from shared_cases import CASES, needs_cases

import bezout as bz

EXAMPLE_2 = bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], delay=1)
CHAINS = bz.DelaySystem("[0 1 0 0; 0 0 1 0; 0 0 0 0; 0 0 0 0]", "[0 0; 0 0; 1 0; 0 1]", delay=1)
GAMMA = "2*e*(e - z)/(e - 1/e)"
ALPHA, BETA = f"(1 + s*(1 - z*{GAMMA}))/(s^2 - 1)", f"(s + 1 - z*{GAMMA})/(s^2 - 1)"


def assigned(plant, factors, exponents):
    law = bz.assign_invariant_factors(plant, factors)
    confirm(law)
    assert local_exponents(law, -1, len(exponents)) == exponents
    return law


def test_loiseau_example_2():
    assert assigned(EXAMPLE_2, ["s + 1", "s + 1"], [2, 0]).memory == 1
    assigned(EXAMPLE_2, ["(s + 1)^2"], [1, 1])


def test_the_papers_law_holds_as_corrected_and_fails_as_printed():
    H = [[f"-{ALPHA}", f"-{BETA}"], [f"-{BETA}", f"-{ALPHA}"]]
    law = bz.check_law(EXAMPLE_2, [[f"-{GAMMA}", 0], [0, f"-{GAMMA}"]], H, invariant_factors=["s + 1", "s + 1"])
    assert law.memory == 2 and local_exponents(law, -1, 2) == [2, 0]
    with pytest.raises(bz.NotAssignable, match="determinant"):
        bz.check_law(EXAMPLE_2, [[f"-{GAMMA}", 0], [0, GAMMA]], H, invariant_factors=["s + 1", "s + 1"])
    with pytest.raises(bz.NotAssignable, match="invariant factors other than 1"):
        bz.check_law(EXAMPLE_2, law.F, law.H, invariant_factors=["(s + 1)^2"])


@pytest.mark.parametrize(
    ("F", "H", "cause"),
    [("-2", "-2/s", "pole at s = 0"), ("-2*s", "0", "degree 1"), ("-2", "z", "degree 0"), ("-2", "0", "determinant")],
)
def test_the_check_can_fail(F, H, cause):
    with pytest.raises(bz.NotAssignable, match=cause):
        bz.check_law(bz.DelaySystem([[0]], ["z"], delay=1), [[F]], [[H]], poles=[-2])


def test_beyond_rosenbrock():
    assert assigned(CHAINS, ["(s + 1)^2"] * 2, [2, 2, 0]).memory == 1
    assert assigned(CHAINS, ["s + 1", "(s + 1)^3"], [2, 1, 1]).memory == 0
    with pytest.raises(bz.NotAssignable, match="give the plant a delay"):
        bz.assign_invariant_factors(bz.StateSpace(CHAINS.A, CHAINS.B), ["(s + 1)^2"] * 2)


@needs_cases
def test_published_plants():
    showers, column = (bz.load(CASES / "plants" / f"{name}.json") for name in ("showers", "wood-berry"))
    assert assigned(showers, ["(s + 1)^2"] * 3, [3, 3]).exponentials == 0
    assert assigned(column, ["(s + 1)^2"] * 2, [2, 2]).memory == 7


@pytest.mark.parametrize(
    ("n", "m", "factors", "exponents"),
    [
        (2, 1, ["(s + 1)^2"], [1, 1]),
        (2, 2, ["s + 1", "s + 1"], [2, 0]),
        (2, 2, ["(s + 1)^2"], [1, 1]),
        (2, 3, ["s + 1", "s + 1"], [2, 0]),
        (3, 3, ["s + 1"] * 3, [3]),
    ],
)
@pytest.mark.slow
def test_random_plants(n, m, factors, exponents):
    assigned(random_plant(n + m, n, m), factors, exponents)


@pytest.mark.slow
def test_state_delays_behind_a_common_input_delay():
    plant = random_plant(1, 2, 2, input_delay=0)
    assigned(bz.DelaySystem(plant.A, plant.B * plant.A.base_ring()("z^2"), delay="0.5"), ["s + 1"] * 2, [2, 0])


def test_rank_deficient_inputs():
    assigned(bz.DelaySystem("[0 1; 0 0]", "[0 0; 1 2]", delay=1), ["s + 1", "s + 1"], [2, 0])
    assigned(bz.DelaySystem("[z 1; 1 0]", "[0 0; z 0]", delay=1), ["s + 1", "s + 1"], [2, 0])


@pytest.mark.parametrize(
    "factors",
    [["s + z", "s + z"], ["s^2 + z*s + 1"], ["s + (1 - z)/s"] * 2, ["(s - 1 + z)/s^2", "(s - 1 + z)*(s + 1)^4/s^2"]],
)
@pytest.mark.parametrize("A", ["[0 1; 1 0]", "[z 1; 0 -1]"])
def test_pseudopolynomial_factors(A, factors):
    law = bz.assign_invariant_factors(bz.DelaySystem(A, [["z", 0], [0, "z"]], delay=1), factors)
    confirm(law)
    if len(factors) == 2:
        ring, P = law.F.base_ring(), law.closed_loop()
        assert all(ring(factors[0]).divides(minor) for minor in P.minors(3))


@pytest.mark.parametrize(
    ("factors", "condition"),
    [
        (["s + 1"], "sum to the number of states"),
        (["s + 1", "s + 2"], "divide the next"),
        (["z*s^2"], "monic"),
        ([0, "s^2"], "monic"),
        (["s + i", "s + i"], "real"),
        (["(s - 1 + z)/s^2"] * 3, "at most 2"),
    ],
)
def test_the_failing_condition_is_named(factors, condition):
    with pytest.raises(bz.NotAssignable) as caught:
        bz.assign_invariant_factors(EXAMPLE_2, factors)
    assert condition in caught.value.condition


def test_spectral_controllability_is_needed():
    with pytest.raises(bz.NotAssignable, match="s = 0 cannot be moved") as caught:
        bz.assign_invariant_factors(bz.DelaySystem("[0 0; 0 1]", "[1-z 0; 0 1]", delay=1), ["s + 1", "s + 1"])
    assert isinstance(caught.value, bz.NotControllable) and caught.value.modes == (0,)


def test_delayed_inputs_beside_prompt_ones():
    """The delayed input acts on the head of the chain, so the chain's output sees it before the prompt one."""
    plant = bz.DelaySystem("[0 1 0; 0 0 1; 0 0 0]", "[z 0; 0 0; 0 1]", delay=1)
    assert assigned(plant, ["(s + 1)^3"], [1, 1, 1]).memory == 0
    assigned(plant, ["s + 1", "(s + 1)^2"], [2, 1])


def test_point_delays_are_found_by_deflation():
    law = bz.assign_invariant_factors(random_plant(7, 4, 3), ["s + 1", "(s + 1)^3"])
    assert law.exponentials == 0 and local_exponents(law, -1, 3) == [2, 1, 1]
