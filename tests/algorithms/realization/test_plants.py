"""Transfer matrices as plants: which realization they stand for."""

import json
from random import Random

import pytest
from shared_cases import CASES, needs_cases

import bezout as bz
from bezout.algorithms.realization.plants import matrices_of, realized
from bezout.algorithms.realization.transfer import read_transfer


def is_in_real_time(system):
    """Whether the state is a sum of delayed derivatives of y and u: C, CA, … have a left inverse over K[z]."""
    rows = bz.block_matrix([[system.C * system.A**k] for k in range(system.nstates)])
    return rows.invariant_factors() == [1] * system.nstates


@pytest.mark.parametrize("seed", range(8))
def test_dead_times_give_states_in_real_time(seed):
    rng, below = Random(seed), ["s + 1", "s + 1", "s", "(s + 1)*(s + 2)", "s^2 + 1", "s^2"]
    G = [[f"z^{rng.randint(0, 3)}/({rng.choice(below)})" for _ in range(1 + seed % 2)] for _ in range(1 + seed % 3)]
    system = bz.minimal_realization(G, delay=1, real_time=True)
    assert is_in_real_time(system) and bz.transfer_matrix(system) == bz.transfer_matrix(G, delay=1)


def test_a_tall_matrix_is_brought_to_real_time():
    G = [[f"z^{2 + k % 2}*s^{k % 3}/(s^3 + z*s + 1)"] for k in range(5)]
    system = bz.minimal_realization(G, delay=1, real_time=True)
    assert system.nstates == 3 and is_in_real_time(system)


@pytest.mark.slow
@needs_cases
@pytest.mark.parametrize("path", sorted((CASES / "design").glob("*.json")), ids=lambda path: path.stem)
def test_published_plants_load(path):
    plant, stated = bz.load(path), json.loads(path.read_text())
    assert plant.description["name"] == stated["name"]
    if "G" in stated:
        assert read_transfer(plant) == bz.transfer_matrix(stated["G"])
        assert "neutral" in path.stem or is_in_real_time(plant) and plant.A.degree() <= 0


@pytest.mark.parametrize(
    "G",
    [
        "1/(s*(1 + z/2) + 1)",
        "(s + 1)/(s^2*(2 + z) + z)",
        "s/(s*(1 + z/2) + 1)",
        [["1/(1 - z/2)", "z/s"], ["1/(s*(1 - z/2))", 1]],
        "1/(1 + (1 - z)/s)",
    ],
)
def test_neutral_equations_hide_no_root(G):
    T = bz.transfer_matrix(G, delay=1)
    system, E = realized(T), bz.PseudopolynomialRing(delay=1)
    A0, A1 = system.coefficients
    assert bz.transfer_matrix(system) == T
    assert (A1.change_ring(E) * E("s") + A0).det().normalized() == bz.coprime_fraction(T).denominator.det().normalized()
    with pytest.raises(bz.InputError, match="no form x' = Ax"):
        bz.assign_spectrum(T, [-1])


@pytest.mark.parametrize(
    "plant",
    [
        "exp(-s)/(s + 1)",
        [["1/s", 2], [0, "exp(-s/2)"]],
        (0, "exp(-s)"),
        ([[0, 1], [0, 0]], [0, 1], [[1, 0]], 2),
        bz.HigherOrderSystem([1, "z", 2], "z", delay=3),
        bz.HigherOrderSystem([1, 0, 2], 1, [1, 1], D=1),
    ],
)
def test_the_matrices_over_the_ring_have_the_transfer_matrix(plant):
    A, B, C, D = system = matrices_of(plant)
    field = A.base_ring().fraction_field()
    found = C * system.characteristic_matrix().change_ring(field).inverse() * B + D
    assert found == (bz.transfer_matrix("exp(-s)/s") if plant == (0, "exp(-s)") else read_transfer(plant))


def test_a_complex_matrix_with_distributed_delays():
    T = bz.transfer_matrix("(1 - z)/(s*(s + i))", delay=1)
    assert bz.transfer_matrix(bz.minimal_realization(T)) == T
    with pytest.raises(bz.InputError, match="not real"):
        bz.minimal_realization("z/(s + i)", delay=1)
