import copy
import pickle
import random

import numpy as np
import pytest
from scipy import special
from shared_cases import CASES, needs_cases

import bezout as bz
from bezout.algorithms.simulation import contours
from bezout.algorithms.stability.counts import root_count


def scalar(entry, delay=1):
    return bz.DelaySystem([[entry]], ["z"], delay=delay)


def counted(plant, law=None, decay=0):
    count = root_count(plant, law, decay)
    assert bz.verify(count.certificate()).status == "proved"
    return count.right, count.total - count.right


@pytest.mark.parametrize("seed", range(5))
def test_counts_agree_with_lamberts_function(seed):
    rng = random.Random(seed)
    a, decay = rng.randint(-150, 150) / 10, rng.randint(-5, 15) / 10
    roots = special.lambertw(a, np.arange(-40, 41))
    assert counted(scalar(f"{a}*z"), decay=decay) == (np.count_nonzero(roots.real > -decay), 0)


@pytest.mark.parametrize(
    ("entry", "decay", "expected"),
    [
        ("-pi/2*z", 0, (0, 2)),
        ("-5*pi/2*z", 0, (2, 2)),
        ("1 - z", 0, (0, 2)),
        ("-z/e", 1, (0, 2)),
        ("-(pi/2 + 1/10^12)*z", 0, (2, 0)),
        ("-(pi/2 - 1/10^12)*z", 0, (0, 0)),
        ("-300 - 200*z", 0, (0, 0)),
    ],
)
def test_roots_on_the_line_and_near_it(entry, decay, expected):
    assert counted(scalar(entry), decay=decay) == expected


def test_copies_and_plants_without_delay():
    assert counted(bz.DelaySystem([["-2*z", 1], [0, "-2*z"]], [0, 1], delay=1)) == (4, 0)
    oscillator = bz.StateSpace([[0, 1], [-2, 0]], [0, 1])
    assert [counted(oscillator, law) for law in (None, [[0, -1]], [[0, 1]])] == [(0, 2), (0, 0), (2, 0)]


@pytest.mark.parametrize(("entry", "delay"), [(1, 1), ("1.05", "1.1"), (1, "1.25"), (0, "1.5"), (0, 4)])
def test_a_law_with_integrals_on_its_own_plant_and_on_others(entry, delay):
    law, plant = bz.assign_spectrum(scalar(int(bool(entry))), [-1]), scalar(entry, delay)
    assert counted(plant, law) == (bz.characteristic_roots(plant, law, region=(0, 5, -30, 30)).count, 0)


def test_a_plant_with_a_distributed_delay():
    plant = scalar("-1 - 9*(1 - z)/s")
    assert counted(plant) == (bz.characteristic_roots(plant, region=(0, 5, -10, 10)).count, 0) == (2, 0)
    assert counted(plant, [["1/2"]])[1] == 0
    with pytest.raises(bz.InputError, match="distributed delays"):
        bz.stable_delays(plant)


def test_the_verdict_says_whether_it_is_proved():
    found = pickle.loads(pickle.dumps(bz.stability(scalar("-2*z"))))
    assert (found.stable, found.proved, found.unstable_roots, found.boundary_roots) == (False, True, 2, 0)
    assert bz.verify(found.certificate()) and "unstable, proved: 2 roots have" in repr(found)
    marginal = bz.stability(scalar("-pi/2*z"))
    assert (marginal.stable, marginal.proved, marginal.boundary_roots) == (None, True, 2)
    assert [bz.stability(scalar("-z"), decay=decay).stable for decay in ("0.31", "0.32")] == [True, False]
    estimated = bz.stability(scalar(1, "pi/3"), bz.assign_spectrum(scalar(1), [-1]))
    assert estimated.stable and not estimated.proved and estimated.unstable_roots is None
    with pytest.raises(bz.Undecided, match="not small multiples of one unit"):
        estimated.certificate()
    with pytest.raises(bz.InputError, match="decay must be a finite real number"):
        bz.stability(scalar("-z"), decay="I")


def test_a_count_that_rests_on_samples_says_so(monkeypatch):
    assert bz.characteristic_roots(scalar("-z"), region=(-1, 1, -2, 2)).shown
    monkeypatch.setattr(contours, "_MOST_BOUNDED", 0)
    roots = bz.characteristic_roots(scalar("-z"), region=(-1, 1, -2, 2))
    assert roots.count == 2 and not roots.shown and "rests on samples" in repr(roots)


@pytest.mark.parametrize(
    ("part", "change"),
    [
        ("result", {"right": 0}),
        ("result", {"on_line": 0}),
        ("inputs", {"A": [["-8*z"]]}),
        ("inputs", {"decay": "1/10"}),
        ("witnesses", {"on_line": []}),
        ("witnesses", {"strip": "2"}),
        ("witnesses", {"on_line": [{"root": "5*pi*I/2", "order": 2}]}),
        ("witnesses", {"on_line": [{"root": "5*pi*I/2", "order": 1}] * 2}),
    ],
)
def test_a_changed_certificate_is_not_proved(part, change):
    data = copy.deepcopy(root_count(scalar("-5*pi/2*z")).certificate().to_dict())
    data[part] |= change
    assert not bz.verify(data)


def test_the_checker_counts_complex_plants_and_refuses_a_wrong_determinant():
    claim = {"format": "bezout-certificate", "version": 1, "claim": "root count", "delay": 1}
    claim |= {"inputs": {"A": [["2*I*z"]], "B": [[1]], "decay": 1}}
    expected = int(np.count_nonzero(special.lambertw(2j, np.arange(-9, 10)).real > -1))
    assert [k for k in range(5) if bz.verify(claim | {"result": {"right": k, "on_line": 0}})] == [expected]
    data = root_count(scalar(1), bz.assign_spectrum(scalar(1), [-1])).certificate().to_dict()
    data["inputs"]["A"] = [[2]]
    assert bz.verify(data).status == "false"


@needs_cases
@pytest.mark.slow
@pytest.mark.parametrize(("name", "expected"), [("dense-20x3", (10, 0)), ("nlevp-time-delay", (2, 6))])
def test_larger_plants(name, expected):
    plant = bz.load(CASES / "design" / f"{name}.json")
    assert counted(plant) == expected
    assert bz.characteristic_roots(plant, region=(0.001, 30, -60, 60)).count == expected[0]
