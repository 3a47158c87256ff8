"""The reference construction, and the special methods against it."""

import pytest
from laws import confirm, local_exponents, random_plant

import bezout as bz
from bezout.algorithms.assignment import search
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.targets import read_factors
from bezout.algorithms.assignment.theorem import theorem_7


def plant(A, B):
    return bz.DelaySystem(A, B, delay=1)


def reference(plant, factors):
    E, n = plant.pencil().base_ring(), plant.nstates
    rows = theorem_7(Pair(plant.A, plant.B, E), read_factors(plant, factors)).rows
    return bz.check_law(plant, -rows[:, :n], rows[:, n:] ** 0 - rows[:, n:], invariant_factors=factors)


@pytest.mark.parametrize(
    ("method", "plant", "factors"),
    [
        ("Ackermann's formula", random_plant(1, 2), ["(s + 1)*(s + 2)"]),
        ("predictor", plant("[0 1 0; 0 0 1; 0 0 0]", [0, "z", 1]), ["(s + 1)*(s + 2)*(s + 3)"]),
        ("predictor", plant("[0 1; 1 0]", "[z 0; 0 z]"), ["s + 1", "s + 1"]),
        ("predictor", plant("[0 1; 1 0]", "[z 0; 0 z]"), ["s + z", "s + z"]),
        ("Brunovský form over K[z]", plant("[z 1 0; 0 0 0; 1 0 z]", "[0 0; 1 0; 0 1]"), ["s + 1", "(s + 1)^2"]),
        ("the undelayed inputs", plant("[0 1; 2 0]", "[z z; 1+z z]"), ["(s + 1)*(s + 2)"]),
        ("deflation over K[z]", random_plant(2, 2, 2), ["(s + 1)*(s + 2)"]),
        ("unimodular completion", plant("[z 1; 1 0]", "[0 0; z 0]"), ["s + 1", "s + 1"]),
    ],
)
def test_each_special_method_gives_the_closed_loop_of_the_reference(method, plant, factors):
    """Two laws differ, but they take the plant's motions to denominators (4) that are equivalent over ℰ."""
    special = bz.assign_invariant_factors(plant, factors, shortest=method == "predictor")
    general = reference(plant, factors)
    assert special.method == method
    motions = plant.pencil().right_kernel_basis()
    first, second = ((law.closed_loop() * motions)[plant.nstates :, :] for law in (special, general))
    assert first.invariant_factors() == second.invariant_factors() == list(special.invariant_factors)


def test_the_reference_by_a_second_method():
    chains = plant("[0 1 0 0; 0 0 1 0; 0 0 0 0; 0 0 0 0]", "[0 0; 0 0; 1 0; 0 1]")
    law = reference(chains, ["(s + 1)^2"] * 2)
    confirm(law, [-1] * 4, digits=120)
    assert local_exponents(law, -1, 3) == [2, 2, 0]


def test_the_reference_answers_when_no_special_method_does(monkeypatch):
    monkeypatch.setattr(search, "flat_outputs", lambda pair, degrees: iter(()))
    law = bz.assign_invariant_factors(plant("[z 1; 1 0]", "[0 0; z 0]"), ["s + 1", "s + 1"])
    assert law.method == "Theorem 7" and bz.verify(law.certificate()).status == "proved"
