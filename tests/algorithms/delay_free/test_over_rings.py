"""Reachability and Morse's pole assignment over rings."""

import math
import pickle
from random import Random

import pytest
from forms import GaussianIntegers, KaplanskyIntegers

import bezout as bz

LAURENT = bz.LaurentPolynomialRing()


def assert_poles(system, F, poles):
    """By determinants at more points than the degree."""
    ring, closed = system.A.base_ring(), system.A + system.B * F
    assert F.base_ring() is ring
    for x in range(system.nstates + 1):
        assert (closed**0 * x - closed).det() == math.prod(x - ring(pole) for pole in poles)


@pytest.mark.parametrize(
    "ring",
    [bz.ZZ, bz.QQ["z"], bz.GF(2)["z"], LAURENT, bz.CausalRationalRing(), GaussianIntegers(), KaplanskyIntegers()],
    ids=str,
)
def test_every_reachable_pair_gets_its_poles(ring):
    rng = Random(3)
    draws = ([[ring.random_element(rng) for _ in range(5)] for _ in range(3)] for _ in range(50))
    systems = (bz.RingSystem([row[:3] for row in rows], [row[3:] for row in rows]) for rows in draws)
    system, poles = next(filter(bz.is_controllable, systems)), [-1, -1, ring.random_element(rng)]
    assert_poles(system, bz.place(system, poles).F, poles)


def test_a_pair_whose_plain_combinations_all_fail():
    """Modulo each of 2, 3, 5, 7 and 11 one input is lost, and the state needs both."""
    system = bz.RingSystem([[0, 0], [1, 0]], [[1, 0], [0, 2310]], ring=bz.ZZ)
    assert_poles(system, bz.assign_spectrum(system, [3, 8]).F, [3, 8])
    system = bz.RingSystem([[0]], [[30, 42, 70, 105]], ring=bz.ZZ)
    law = pickle.loads(pickle.dumps(bz.place(system, [1])))
    assert_poles(law.system, law.F, [1])


def test_reachability_depends_on_the_ring():
    plant = bz.DelaySystem([[0, "z"], [0, 0]], [0, "1 - z"], delay=1)
    rings = bz.QQ["z"], LAURENT, bz.CausalRationalRing(), bz.QQ["z"].fraction_field()
    assert [bz.is_controllable(bz.RingSystem(plant.A, plant.B, ring=R)) for R in rings] == [False, False, False, True]
    pair = plant.A.change_ring(LAURENT), bz.matrix(LAURENT, [0, 1])
    assert bz.is_controllable(pair) and bz.StateSpace(*pair) == bz.RingSystem(*pair)
    assert bz.controllability_matrix(pair) == bz.matrix(LAURENT, "[0 z; 1 0]")
    assert bz.place(pair, ["-1+2j", "-1-2j"]).K == bz.place(pair, "s^2 + 2*s + 5").K == bz.matrix(LAURENT, "[5/z 2]")


@pytest.mark.parametrize(
    ("ring", "B", "verdict"),
    [
        (bz.QQ["x", "y"], ["x", "y"], False),
        (bz.QQ["x", "y"], ["x^2", "1 - x*y"], True),
        (bz.GF(3)["x", "y"], ["x^2 + y", "x*y - 1", "y^3 + 1"], False),
        (bz.ZZ["x"], ["x", 2], False),
        (bz.ZZ["x"], ["2*x + 1", 4], True),
    ],
)
def test_reachability_without_bezout_identities(ring, B, verdict):
    assert bz.is_controllable(bz.RingSystem([[0]], [B], ring=ring)) is verdict


def test_refusals():
    pair = bz.matrix(GaussianIntegers(), [[0]]), [2]
    for call, cause in [
        (lambda: bz.place(pair, [1]), "not reachable"),
        (lambda: bz.place(pair, [1, 2]), "as many poles"),
        (lambda: bz.place(pair, ["1/2"]), "is not in"),
        (lambda: bz.brunovsky_form(pair), "has only"),
        (lambda: bz.RingSystem([[0]], [1]), "name it"),
        (lambda: bz.assign_spectrum(bz.DelaySystem([[0]], ["z"], delay=1), [-1], point_delays=True), r"over K\[z\]"),
    ]:
        with pytest.raises(bz.BezoutError, match=cause):
            call()


@pytest.mark.parametrize("poles", [[-1, -2, -3], [-1, "-1+1j", "-1-1j"]])
def test_point_delays_where_the_search_prefers_integrals(poles):
    plant = bz.DelaySystem("[0 1 0; 2 0 1; 1 1 0]", "[z 1; 1+z z; 2 z^2]", delay=1)
    law = bz.assign_spectrum(plant, poles, point_delays=True, prefer="small")
    assert law.exponentials == 0 and law.H.is_zero()
    closed = plant.A + plant.B * law.F.change_ring(plant.A.base_ring())
    assert closed.charpoly() == math.prod(bz.QQ["s"].gen() - bz.ConstantField()(pole) for pole in poles)
