import json
import math
from random import Random

import pytest
from pairs import random_case
from shared_cases import CASES, PLANTS, needs_cases

import bezout as bz
from bezout.reports.delay_free import render, report


def test_an_uncontrollable_pair():
    found = report(bz.StateSpace([[-1, 0], [0, -2]], [[1, 2], [0, 0]], [[1, 0]]))
    assert (found["controllable"], found["stabilizable"], found["input_rank"]) == (False, True, 1)
    assert found["uncontrollable_modes"]["roots"] == found["unobservable_modes"]["roots"] == ["-2"]
    assert found["controllability_subspaces"] == ["unique", "none"]
    assert "Modes that no feedback moves: -2" in render(found) and "B has rank 1" in render(found)


@pytest.mark.parametrize("seed", range(30))
def test_stabilizability_is_decided_from_the_polynomial(seed):
    rng = Random(seed)
    modes = [complex(rng.choice((-3, -2, -1, -1, -1, 0, 1)), rng.randint(-2, 2)) for _ in range(rng.randint(1, 4))]
    A = [[mode * (i == j) for j in range(len(modes))] for i, mode in enumerate(modes)]
    assert report(bz.StateSpace(A, [0] * len(A)))["stabilizable"] == all(mode.real < 0 for mode in modes)


@pytest.mark.parametrize("seed", range(15))
def test_zeros_are_those_of_the_system_matrix(seed):
    pair = random_case(Random(seed), outputs=1 + seed % 3)[0]
    system_matrix = pair.pencil().stack(pair.C.augment(bz.zero_matrix(bz.QQ, pair.C.nrows(), pair.ninputs)))
    zeros = math.prod(system_matrix.invariant_factors())
    found = report(pair)
    assert found["invariant_zeros"]["polynomial"] == str(zeros) and bz.supremal_invariant_subspace(pair).zeros == zeros
    assert found["controllability_subspace_dimension"] == bz.supremal_controllability_subspace(pair).dimension


def test_parameters():
    found = report(bz.StateSpace([["a", 0], [0, "b"]], ["k", 0], parameters="a, b, k"))
    assert found["stabilizable"] is None and found["assumptions"] == ["k != 0"]
    assert "undecided" in render(found) and "Assuming: k != 0" in render(found)


def test_higher_order():
    found = report(bz.HigherOrderSystem(["[1 -1; -1 -1]", "[0 1; 1 0]", "[1 0; 0 1]"], [1, 0]))
    assert found["plucker"] == {"rows": 5, "columns": 6, "rank": 4} and found["stabilizable"] is False
    assert "Plücker matrix: 5×6, rank 4" in render(found)


@needs_cases
def test_every_plant_without_delay():
    systems = {path.stem: bz.load(path) for path in PLANTS if "delay" not in json.loads(path.read_text())}
    reports = {name: json.loads(json.dumps(report(system))) for name, system in systems.items()}
    assert [name for name, found in reports.items() if "Controllable: yes" not in render(found)] == ["slicot-ab08nd"]
    published = json.loads((CASES / "plants" / "slicot-ab08nd.json").read_text())["published"]
    found = reports["slicot-ab08nd"]
    assert found["observability_indices"] == published["observability_indices"]
    assert found["unobservable_modes"]["roots"] == published["output_decoupling_zeros"]
    assert sorted(found["invariant_zeros"]["roots"]) == sorted(published["invariant_zeros"])
    assert found["controllability_indices"] == published["controllability_indices"]
    assert found["controllable_dimension"] == published["controllable_dimension"]
    assert found["uncontrollable_modes"]["roots"] == published["input_decoupling_zeros"]
    indices = [reports[name]["controllability_indices"] for name in ("j100-engine", "ammonia-reactor", "munro-reactor")]
    assert indices == [[10, 10, 10], [2, 2, 5], [2, 2]]


@pytest.mark.parametrize(
    "A, decimals",
    [
        ("[0 1; 2 0]", "-1.41421, 1.41421"),
        ("[0 1 0; 0 0 1; 2 0 0]", "-0.629961 + 1.09112*i, -0.629961 - 1.09112*i, 1.25992"),
        ("[pi 0; 0 1+i]", "1 + i, 3.14159"),
    ],
)
def test_modes_come_in_decimals_too(A, decimals):
    text = render(report(bz.StateSpace(A, [0] * (A.count(";") + 1))))
    assert f"In decimals, rounded to 6 digits: {decimals}\n" in text


def test_whole_numbers_need_no_decimals():
    assert "decimals" not in render(report(bz.StateSpace("[1 0; 0 -2]", [0, 0])))


def test_zeros_with_a_feedthrough():
    found = report(bz.minimal_realization([["(s + 3)*(s - 4)/((s + 1)*(s + 2))"]]))
    assert sorted(found["invariant_zeros"]["roots"]) == ["-3", "4"] and found["invariant_subspace_dimension"] == 2
    assert "Cx + Du = 0" in render(found)
