"""Whatever the library returns or raises can pass between processes."""

import pickle

import pytest

import bezout as bz

R, E = bz.QQ["s"], bz.PseudopolynomialRing("1/2")
M = bz.matrix(R, [["s", 1], [0, "s^2 + 1"]])
PAIR = bz.StateSpace([[0, 1, 0], [0, 0, 0], [0, 0, 1]], [[0, 0], [1, 0], [0, 1]], [[1, 0, 0], [0, 0, 1]])
PLANT = bz.DelaySystem([[1, 1], [0, 0]], [0, "z"], [1, 0], delay="1/2")
MODEL = bz.HigherOrderSystem([[[1]], [[2]], [[1]]], [1])
POLES = [-1, -2, -3]


def law():
    return bz.assign_spectrum(PLANT, [-1, -2])


def raised(function, *arguments):
    with pytest.raises(bz.BezoutError) as caught:
        function(*arguments)
    return caught.value


def calls(names, *arguments):
    return {
        f"{name}-{type(arguments[0]).__name__}": lambda f=name: getattr(bz, f)(*arguments) for name in names.split()
    }


def methods(names, *arguments):
    return {name: lambda f=name: getattr(M, f)(*arguments) for name in names.split()}


MAKERS = {
    **calls("controllability class_indices order_indices assignable_counts assignable_polynomials", PLANT),
    **calls("controllability_submodule controllable_decomposition observability transfer_matrix", PLANT),
    **calls("characteristic_roots stability", PLANT),
    **calls("brunovsky_form luenberger_form kalman_decomposition decouple_outputs", PAIR),
    **calls("supremal_controllability_subspace supremal_invariant_subspace coprime_fraction", PAIR),
    **calls("fundamental_series uncontrollable_modes", PAIR),
    **calls("companion_form controllability_tests plucker_matrix", MODEL),
    **calls("place assign_spectrum", PAIR, POLES),
    **calls("assign_spectrum observer", PLANT, [-1, -2]),
    **calls("controllability_subspaces", PAIR, 2),
    **methods("smith_form hermite_form popov_form column_reduced_form invariant_factors smith_mcmillan_form"),
    **methods("cokernel column_module right_kernel_basis elementary_divisors right_coprime_fraction"),
    **methods("left_xgcd right_quo_rem", M),
    "listing": lambda: bz.cyclic_listing(PAIR, germ=[1, 1]),
    "coefficients": lambda: bz.assign_coefficients(bz.DelaySystem([["z"]], [1], delay=1), "s + 2"),
    "realization": lambda: bz.minimal_realization(bz.transfer_matrix(PAIR)),
    "distributed realization": lambda: bz.minimal_realization(bz.matrix(E.fraction_field(), [["(1 - z)/s^2"]])),
    "certificate": lambda: law().certificate(),
    "verdict": lambda: bz.verify(law().certificate()),
    "time domain": lambda: law().H[0, 0].time_domain(),
    "response": lambda: bz.simulate(PLANT, law(), history=[1, 0], until=1),
    "controller": lambda: bz.implement(law(), step="0.1"),
    "quadrature": lambda: bz.quadrature_safety(law()),
    "margin": lambda: bz.delay_margin(PLANT, law()),
    "ring report": lambda: bz.check_ring(bz.GF(7), samples=2),
    "assumptions": lambda: bz.place(bz.StateSpace([[0]], ["k"], parameters="k"), [-1]).assumptions,
    "large prime": lambda: bz.GF(2**89 - 1)["s"].fraction_field()("1/(s + 2)"),
    "number field": lambda: bz.NumberField("x^3 - 2")["s"]("a*s"),
    "in SymPy": lambda: E("z").xgcd(E("s^3 + s + 1"))[1].to_sympy(),
    "not controllable": lambda: raised(bz.place, ([[1]], [0]), [-1]),
    "missing ability": lambda: raised(bz.ZZ["s"].gen().xgcd, 2),
}


@pytest.mark.parametrize("name", MAKERS)
def test_round_trip(name):
    value = MAKERS[name]()
    copy = pickle.loads(pickle.dumps(value))
    assert type(copy) is type(value) and repr(copy) == repr(value)
    if getattr(value, "_origin", None):
        assert len(copy.history()) == len(value.history())
    if isinstance(value, Exception):
        assert vars(copy) | {"_steps": ()} == vars(value) | {"_steps": ()}
        assert not getattr(value, "_steps", ()) or copy.certificate() == value.certificate()
