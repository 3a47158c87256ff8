"""Change each mathematical field in turn. What the checker still proves must be true by the library's methods."""

import copy
import random

import pytest

import bezout as bz
from bezout.certificates.decoding import Decoder
from bezout.proofs.checker.document import outline
from bezout.rings.formulas.valued import from_formula

R, E = bz.QQ["s"], bz.PseudopolynomialRing(delay=1)
M = bz.matrix(R, "[s^2 s+1 1; s 2 s]")
PLANT = bz.DelaySystem([[0, 1], [-1, 0]], [0, "z + 2"], delay=1)
TWO = bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], delay=1)
PAIR = bz.StateSpace("[0 1 0; 0 0 0; 0 0 1]", "[0 0; 1 0; 0 1]", "[0 1 -1]")
RESULTS = {
    "smith over ZZ": bz.matrix(bz.ZZ, "[4 6; 2 8]").smith_form,
    "smith": M.smith_form,
    "smith over E": bz.matrix(E, [["s - 1", 0], [0, "z"]]).smith_form,
    "hermite": M.hermite_form,
    "popov": lambda: M.popov_form(shifts=[0, 1, 0]),
    "kernel": lambda: M.right_kernel_basis([0, 0, 1]),
    "minimal": M.transpose().minimal_basis,
    "xgcd": lambda: E("s^2 + 1").xgcd(E("z + 2")),
    "xgcd with a root": lambda: E("s - 2^(1/3)").xgcd(E("z")),
    "verdicts": lambda: bz.controllability(PLANT),
    "over the ring": lambda: bz.controllability(bz.DelaySystem([[0, "z"], [1, 0]], [1, 0], delay=1)),
    "fixed mode": lambda: bz.controllability(bz.DelaySystem([[1]], ["1 - e*z"], delay=1)),
    "subspace": lambda: bz.supremal_controllability_subspace(PAIR),
    "spectrum": lambda: bz.assign_spectrum(PLANT, [-1, -2]),
    "factors": lambda: bz.assign_invariant_factors(TWO, ["s + 1", "s + 1"]),
    "static": lambda: bz.place_invariant_factors(PAIR, ["s + 1", "(s + 1)^2"]),
}


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            if key not in ("format", "version", "claim", "name", "names"):
                yield from leaves(value[key], (*path, key))
    else:
        yield path, value


def changed(key, value, rng):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + rng.choice([1, 2, -3])
    if key in ("ring", "side"):
        return {"ZZ": "QQ", "QQ[s]": "QQ(s)", "E": "K[s]", "right": "left"}[value]
    if key == "near":
        return f"({value})*exp(2*I)"
    return rng.choice(["({}) + 1", "({}) - 1e-40", "2*({}) - 3", "({})*2 + s", "1/7 - ({})"]).format(value)


def is_true(data):
    read, given, claim = Decoder(outline(data)), data["inputs"] | data["result"], data["claim"]
    delay = read.constant(data["delay"], "") if "delay" in data else None
    ring = {"ZZ": bz.ZZ, "QQ": bz.QQ, "QQ[s]": R, "QQ(s)": R.fraction_field()}.get(data.get("ring"))
    ring = ring or (bz.PseudopolynomialRing(delay) if delay else R)

    def element(text):
        return ring.element(from_formula(ring, read.formula(text, "")))

    def matrix(name, default=None):
        return bz.matrix(ring, [list(map(element, row)) for row in given[name]]) if name in given else default

    A, B, C, F, N = map(matrix, ("A", "B", "C", "F", "matrix"))
    if claim == "bezout identity":
        a, b, g, u, v = map(element, given.values())
        return u * a + v * b == g == a.gcd(b)
    if claim.endswith("form"):
        form, left, right = matrix("form"), matrix("left"), matrix("right", bz.identity_matrix(ring, N.ncols()))
        options = {key: given[key] for key in ("row_wise", "shifts") if key in given}
        is_form = getattr(form, f"is_{claim.split()[0]}")(**options)
        return is_form and left * N * right == form and left.is_unimodular() and right.is_unimodular()
    if claim.endswith("basis"):
        return matrix("basis") == (N.right_kernel_basis(given["shifts"]) if "side" in given else N.minimal_basis())
    plant = bz.DelaySystem(A, B, delay=delay) if delay else bz.StateSpace(A, B, C)
    if claim == "controllability":
        return all(getattr(bz.controllability(plant), name) == value for name, value in data["result"].items())
    if claim == "controllability subspace":
        basis, largest = matrix("basis"), bz.supremal_controllability_subspace(plant).basis
        return basis.rank() == basis.ncols() == largest.ncols() == basis.augment(largest).rank()
    loop = bz.check_law(plant, F, matrix("H")).closed_loop() if delay else A**0 * R.gen() - A - B * F
    factors = [element(x) for x in given.get("invariant_factors", ())]
    has_factors = not factors or loop.invariant_factors()[-len(factors) :] == sorted(factors, key=bz.Element.degree)
    return loop.det() == element(given["characteristic"]) and has_factors


@pytest.mark.parametrize("name", RESULTS)
def test_a_changed_certificate_fails_unless_it_is_still_true(name):
    original, rng = RESULTS[name]().certificate().to_dict(), random.Random(name)
    assert bz.verify(original) and is_true(original)
    survivors, fields = [], list(leaves(original))
    for (*way, key), value in fields:
        data = holder = copy.deepcopy(original)
        for step in way:
            holder = holder[step]
        holder[key] = changed(key, value, rng)
        try:
            is_proved = bool(bz.verify(data))
        except bz.InputError:
            is_proved = False
        if is_proved:
            assert is_true(data), (way, key, holder[key])
            survivors.append((*way, key))
    assert len(survivors) < len(fields)
