"""Change each mathematical field in turn. What the checker still proves must be true by the library's methods."""

import contextlib
import copy
import random
import re

import pytest
from certified import STRUCTURE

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


# Keys that a true claim does not determine: a basis of a given span, an entry that a rank or a refusal does not feel.
FREE = {
    "roots in a box": "box",
    "rank": "matrix",
    "det": "matrix",
    "charpoly": "A",
    "minpoly": "matrix",
    "is_controllable over a ring": "A B",
    "controllability_indices": "A B",
    "supremal_controllability_subspace": "basis invariant",
    "NotAssignable for an offset": "G",
    "NotAssignable for a dead time": "G",
    "NotControllable over GF(3)": "A B target",
    "solve_right": "A",
    "unimodular_completion": "completion",
    "minimal_interpolant_basis": "shifts",
    "class_indices": "A",
    "order_indices": "B",
    "assignable_counts": "A",
    "controllability_submodule": "A reachable",
    "assignable_polynomials": "rational exact",
    "assignable_polynomials by recursion": "exact",
    "controllability_matrix": "A",
    "controllability_tests": "coefficients B",
    "supremal_invariant_subspace": "basis",
    "controllability_subspaces": "A B basis coordinates",
    "compatible_subspaces": "subspaces",
    "compatible_subspaces that are not": "A B subspaces",
    "decouple_disturbance": "A C E measured invariant",
    "decouple_outputs": "C G subspaces",
    "NotControllable": "A B target",
    "NotControllable with a delay": "target",
    "NotControllable for a decay": "decay",
    "NotControllable for an observer": "target",
    "NotAssignable": "A rational target constraints",
    "NotAssignable by Rosenbrock": "A factors",
    "NotAssignable with one input": "factors",
    "NotAssignable for a disturbance": "A B C E",
    "NotAssignable for outputs": "A B C",
}
OTHER_WORDS = {"left": "right", "right": "left", "infinite": "unique", "proper": "monic denominator"}
OTHER_WORDS["monic denominator"] = "proper"


def changes_that_are_proved(name, chosen):
    """``chosen`` picks among the entries under each key of the inputs and the result."""
    original = STRUCTURE[name]().certificate().to_dict()
    assert bz.verify(original)
    for part in ("inputs", "result"):
        for top in (key for key in original[part] if key not in FREE.get(name, "").split()):
            for (*way, key), value in chosen(list(leaves(original[part][top], (part, top)))):
                data = holder = copy.deepcopy(original)
                for step in way:
                    holder = holder[step]
                if isinstance(value, int):
                    holder[key] = not value if isinstance(value, bool) else value + 1
                else:
                    holder[key] = OTHER_WORDS.get(value, f"({value}) + 1")
                with contextlib.suppress(bz.InputError):
                    if bz.verify(data):
                        yield (*way, key)


@pytest.mark.parametrize("name", STRUCTURE)
def test_a_claim_about_structure_fails_with_one_entry_changed(name):
    assert not list(changes_that_are_proved(name, lambda found: found[-1:]))


@pytest.mark.slow
@pytest.mark.parametrize("name", STRUCTURE)
def test_a_claim_about_structure_fails_with_any_entry_changed(name):
    assert not list(changes_that_are_proved(name, list))


def powers(key, *pairs):
    return [{key: x, "power": k} for x, k in pairs]


# False claims that keep their identities: each lacks only minimality, maximality, completeness or an obstacle.
FORGED = [
    ("roots in a box", {"box": ["-1/2", 1, -7, 7]}, "no other zeros"),
    ("roots in a box", {"box": [0, 1, 1, 7]}, "outside the region"),
    ("roots in a box", {"box": [-1, 1, -1, 7], "roots": powers("root", ("0", 1), ("2*pi*I", 1))}, "no other zeros"),
    ("rank", {"rank": 3}, "rank"),
    ("rank", {"rank": 1}, "rank"),
    ("minpoly", {"coefficients": [-8, 12, -6, 1]}, "independent"),
    ("is_controllable over a ring", {"reachable": True}, "units"),
    ("controllability_indices", {"indices": [3]}, "dimensions"),
    ("uncontrollable_modes", {"modes": []}, "these zeros"),
    ("supremal_controllability_subspace", {"basis": [[], [], []]}, "Wonham"),
    ("supremal_controllability_subspace", {"components": []}, "each component"),
    ("NotAssignable for an offset", {"G": [["1/(s + 1)"]]}, "every condition"),
    ("NotAssignable for an offset", {"G": [["1/(s + 1)"]], "denominator": [["s*(s + 1)"]]}, "not coprime"),
    ("NotAssignable for an offset", {"signals": "s^2 + 1"}, "not a root"),
    ("NotAssignable for an offset", {"tracked": []}, "every condition"),
    ("NotAssignable for a gain", {"gain_peak": 10}, "every condition"),
    ("NotAssignable for a dead time", {"sensitivity_peak": "e - 1"}, "every condition"),
    ("NotAssignable for a dead time", {"poles": [5]}, "no pole"),
    ("NotAssignable for a zero", {"sensitivity_peak": 3}, "every condition"),
    ("NotAssignable for a zero", {"sensitivity_peak": 4, "poles": [2, 2]}, "order 2"),
    ("NotAssignable for a zero", {"poles": [-2]}, "left of"),
    ("NotAssignable with one input", {"factors": ["(s + 1)^2", 1]}, "every condition"),
    (
        "invariant_factors over E",
        {"factors": ["s"], "left": [[1, 0]], "right": [[1], [0]]},
        "multiple of that diagonal",
    ),
    ("factor", {"factors": powers("prime", ("s^2 + 1", 1), ("(s - 1)^2", 1))}, "prime"),
    ("factor", {"factors": powers("prime", ("s^2 + 1", 1), ("s - 1", 1), ("s - 1", 1))}, "twice"),
    ("factor in E", {"factors": powers("prime", ("s^2 + 1", 1), ("s", 1))}, "product"),
    (
        "factor in E",
        {"element": "(s^2 + 1)*(s - 5)", "right_of": -1, "factors": powers("prime", ("s^2 + 1", 1), ("s - I", 1))},
        "beside a pair",
    ),
    ("roots", {"roots": powers("root", ("-1", 1))}, "linear factor"),
    ("roots in a half plane", {"roots": []}, "no other zeros"),
    ("coprime_fraction", {"numerator": [["1 - z"]], "denominator": [["s^2"]]}, "inverse"),
    (
        "right_quo_rem",
        {"quotient": [[0, 0]] * 3, "remainder": [["s^2", "s"], ["s^2 + s", "2*s"], ["s", "s^3"]]},
        "too high",
    ),
    ("approximant_basis", {"basis": [["s^3", 0], [0, "s^3"]], "quotient": [["1 + s + s^2/2"], [-1]]}, "inverse"),
    ("cokernel", {"rank": 2, "torsion": [2]}, "diag"),
    ("class_indices", {"first": [[0, 0], [1, 0]], "second": [[0], [1]]}, "indices are"),
    ("assignable_polynomials", {"constraints": []}, "shapes"),
    ("assignable_polynomials", {"constraints": [{"weights": [0, 1], "offset": 1, "modulus": "z^2"}]}, "minor"),
    ("assignable_polynomials", {"free": [[], [0], [0, 1]]}, "free coefficients"),
    ("kalman_decomposition", {"sizes": [0, 3, 0, 0], "dimension": 3, "fixed_factor": 1}, "reached"),
    ("supremal_invariant_subspace", {"basis": [[], [], []], "zeros": 1}, "Wonham"),
    ("controllability_subspaces", {"count": "none", "basis": [[], [], []]}, "count"),
    ("compatible_subspaces that are not", {"subspaces": [[[1], [1]], [[1], [2]]]}, "no solution"),
    ("compatible_listings", {"compatible": False, "F": None, "polynomials": None}, "no solution"),
    ("minimal_realization", {"G": [["1/s"]], "A": [[0, 0], [0, 0]], "B": [[1], [0]], "C": [[1, 0]]}, "controllable"),
    ("minimal_realization with a delay", {"G": [["(1 - z)/s"]], "A": [[0]], "B": [["1 - z"]], "C": [[1]]}, "rank 0"),
    ("NotControllable", {"target": "(s - 3)*s^2"}, "divide the target"),
    ("NotControllable", {"factor": 1, "modes": [], "target": None}, "no zero"),
    ("NotControllable for a decay", {"decay": -1}, "left of that line"),
    ("NotAssignable", {"target": "s^2 + (z - 1)*s + z^2"}, "target breaks"),
    ("NotAssignable by Rosenbrock", {"factors": ["s", "s^3"]}, "every condition"),
    ("NotAssignable with one input", {"factors": ["(s + 1)^2"]}, "every condition"),
    ("NotAssignable for a disturbance", {"E": [[1], [-1], [0]]}, "does not lie"),
    ("NotAssignable for outputs", {"C": [[1, 0], [0, 1]], "dimensions": [1, 1]}, "fewer dimensions"),
    ("NotRealizable", {"condition": "nonnegative degree"}, "negative"),
]


@pytest.mark.parametrize(("name", "changes", "failure"), FORGED)
def test_a_false_claim_with_true_identities_is_refuted(name, changes, failure):
    data = STRUCTURE[name]().certificate().to_dict()
    for key, value in changes.items():
        part = next((data[part] for part in ("result", "witnesses") if key in data.get(part, ())), data["inputs"])
        part[key] = value
        if value is None:
            del part[key]
    found = bz.verify(data)
    assert found.status == "false" and failure in found.failure


def test_a_refusal_assumes_the_degree_that_it_rests_on():
    data = STRUCTURE["NotAssignable with one input"]().certificate().to_dict() | {"parameters": ["a"]}
    data["inputs"]["factors"] = ["a*s^3 + s^2"]
    assert bz.verify(data).assumptions == ("a != 0",)


@pytest.mark.parametrize("A", ["[-z^2]", "[0 1; -2+z 0]", "[-z-z^2/2]"])
def test_an_end_of_the_stable_delays_is_proved_exactly(A):
    A = bz.matrix(E, A)
    data = bz.stable_delays(bz.DelaySystem(A, A[:, :1], delay=1), up_to=1).certificate().to_dict()
    assert (found := bz.verify(data)) and "not within" not in found.statement
    end = data["result"]["intervals"][0]
    end[1] = f"{end[1]} + 1e-30"
    assert "none of the frequencies" in bz.verify(data).failure
    del data["witnesses"]["frequencies"]
    assert re.search("not within|theta < ", bz.verify(data).statement)


def test_stable_delays_are_complete_only_if_no_interval_follows():
    plant = bz.DelaySystem("[0 1; -1-z/2 -1/10]", [0, 1], delay=1)
    first = bz.stable_delays(plant, up_to=3)
    assert len(first) == 1 < len(bz.stable_delays(plant, up_to=6))
    assert "this is for theta <" in bz.verify(first.certificate()).statement
    assert (
        bz.verify(bz.stable_delays(bz.DelaySystem([["-z"]], [1], delay=1), up_to=2).certificate()).statement[-1] == "]"
    )
