"""The certificates of our own results verify, and laws save and load exactly."""

import json
import pickle
import random
from pathlib import Path

import pytest
from shared_cases import PLANTS, needs_cases

import bezout as bz

FROZEN = Path(__file__).parents[1] / "proofs" / "frozen"
E, K = bz.PseudopolynomialRing(delay=1), bz.NumberField("x^3 - x - 1")
RINGS = [
    bz.ZZ,
    bz.GF(7),
    bz.QQ["s"],
    bz.GF(2)["x"],
    K["s"],
    bz.ParameterField("a"),
    bz.QQ["z"].fraction_field(),
    bz.GF(5)["z"].fraction_field()["s"],
    bz.ConstantField()["s"],
    E,
]


def proved(result):
    found = bz.verify(result.certificate())
    assert found.status == "proved", found
    return found


def random_plant(n, m, seed):
    rng = random.Random(seed)
    A, B = ([[f"{rng.randint(-3, 3)} + {rng.randint(-3, 3)}*z" for _ in range(k)] for _ in range(n)] for k in (n, m))
    return bz.DelaySystem(A, B, delay="0.5")


@pytest.mark.parametrize("ring", RINGS, ids=str)
@pytest.mark.parametrize("shape", ["wide", "singular", "empty"])
def test_forms_bases_and_identities(ring, shape):
    rng = random.Random(shape)
    M = bz.matrix(ring, [[ring.random_element(rng) for _ in range(3)] for _ in range(2)])
    M = {"wide": M, "singular": M[:, :1] * M[:1, :2], "empty": M[:0, :]}[shape]
    results = [M.smith_form(), M.hermite_form(), M.hermite_form(False), M.right_kernel_basis(), M.left_kernel_basis()]
    results += [M.saturation(), M.right_xgcd(M[:1, :]), ring.random_element(rng).xgcd(ring.random_element(rng))]
    if isinstance(ring, bz.RingWithDegree):
        results.append(M.column_reduced_form())
    if hasattr(ring, "variable_name"):
        shifts = list(range(M.ncols()))
        results += [
            M.popov_form(shifts=shifts),
            M.weak_popov_form(False),
            M.right_kernel_basis(shifts),
            M.minimal_basis(),
        ]
    for result in results:
        proved(result)


def test_a_minimal_basis_of_fractions():
    proved(bz.matrix(bz.QQ["s"].fraction_field(), "[1/s 1; 1/(s+1) s; 0 1/s]").minimal_basis())


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("s - 1", "z"),
        ("1 + z^2", "s + pi/2*z"),
        ("(s^2 + 1)^2", "z + 2"),
        ("s + log(2)", "2 - z"),
        ("s^3 - 2", "2^(1/3)*z + 1"),
        ("s^2 + e*s + I", "z + 1"),
        ("s^3 - sqrt(2)*s - 1", "z + 2"),
        ("(1 - 2*z)*s", "(1 - 2*z)*(s + z)"),
    ],
)
def test_bezout_identities_over_E(a, b):
    proved(E(a).xgcd(E(b)))


def test_an_interpolant_with_a_closed_form_beside_one_without():
    A = [["e", 1, "log(2)"], ["pi", "e", 0], ["pi", 2, "pi"]]
    proved(bz.controllability(bz.DelaySystem(A, ["1 - z", 0, 1], delay="sqrt(2)")))


def test_a_long_power_in_a_denominator_stays_within_the_limits():
    field = bz.ParameterField("a b c d f g h")
    x = field("a + b + c + d + f + g + h + 1") ** -9
    certificate = bz.matrix(field, [[x]]).left_kernel_basis().certificate()
    assert bz.verify(certificate).status == "proved"


def test_interpolants_inside_interpolants():
    proved(E("s^2 + 1").xgcd(E("z + 2"))[2].xgcd(E("s^2 + 1") * E("s^2 - 3") * E("z")))


@pytest.mark.parametrize(
    ("A", "B", "delay", "verdicts"),
    [
        ([[0, "z"], [1, 0]], [1, 0], 1, "yyyy"),
        ([[0]], ["z"], 1, "yyny"),
        ([[0]], ["1 - z"], 1, "yynn"),
        ([[0]], ["1 - 2*z"], 1, "yyny"),
        ([[0]], [["1 - z", "1 - z^2"]], 1, "yynn"),
        ([[0]], ["1 - z/2"], "pi", "yyny"),
        ([[1]], ["1 - e*z"], 1, "yynn"),
        ([[0, 1], [-1, 0]], [0, "1 - z"], "2*pi", "yynn"),
        ([["z", 0], [0, "z"]], [1, "z"], 1, "ynnn"),
        ([["z", 0], [0, 1]], [1, 0], 1, "nnnn"),
    ],
)
def test_verdicts_and_their_opposites(A, B, delay, verdicts):
    found = bz.controllability(bz.DelaySystem(A, B, delay=delay))
    proved(found)
    data = found.certificate().to_dict()
    assert list(data["result"].values()) == [letter == "y" for letter in verdicts]
    for name, verdict in data["result"].items():
        try:
            assert bz.verify(data | {"result": data["result"] | {name: not verdict}}).status == "false"
        except bz.InputError as error:
            assert "needs the witness" in str(error)


SYMBOLIC = bz.DelaySystem([["-a", "k*z"], [0, 0]], [0, 1], [[1, 0]], "0.33", parameters="a k")
EXAMPLE_2 = bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], delay=1, description={"name": "Example 2"})
CHAINS = bz.StateSpace("[0 1 0 0; 0 0 0 0; 0 0 0 1; 0 0 0 0]", "[0 0; 1 0; 0 0; 0 1]", "[1 0 1 0]")
LAWS = {
    "interpolants": lambda: bz.assign_spectrum(random_plant(3, 1, 0), [-1, "-1+2j", "-1-2j"]),
    "two inputs": lambda: bz.assign_spectrum(random_plant(3, 2, 1), [-1, -1, -1]),
    "factors": lambda: bz.assign_invariant_factors(EXAMPLE_2, ["s + 1", "s + 1"]),
    "factors with interpolants": lambda: bz.assign_invariant_factors(random_plant(2, 2, 2), ["s + 1", "s + 1"]),
    "factors with delays": lambda: bz.assign_invariant_factors(EXAMPLE_2, ["s + 2 + z", "s + 2 + z"]),
    "parameters": lambda: bz.assign_spectrum(SYMBOLIC, [-1, -2]),
    "constants": lambda: bz.assign_spectrum(bz.DelaySystem([["2^(1/3)"]], ["pi*z"], delay="log(2)"), ["-sqrt(2)"]),
    "algebraic modulus": lambda: bz.assign_spectrum(
        bz.DelaySystem([["sqrt(2)", "z"], [1, 1]], ["1 + z", "z"], delay="0.5"), [-1, -1]
    ),
    "fixed mode": lambda: bz.assign_spectrum(bz.DelaySystem([[0, 0], [0, 1]], ["1 - z", "z"], delay=1), [0, -1]),
    "coefficients": lambda: bz.assign_coefficients(bz.DelaySystem([["z"]], [1], delay=1), "s + 2*z"),
    "recursive": lambda: bz.assign_coefficients(bz.DelaySystem([["z"]], ["2 + z"], delay=1), "s + 1", rational=True),
    "observer": lambda: bz.observer(SYMBOLIC, [-3, -3]),
    "static": lambda: bz.place(CHAINS, [-1, -1, "-1+j", "-1-j"]),
    "static factors": lambda: bz.place_invariant_factors(CHAINS, ["s^2 + 1", "s^2 + 1"]),
    "static parameters": lambda: bz.place(bz.StateSpace([["a", 1], [0, 0]], [0, "k"], parameters="a k"), [-1, "-a"]),
    "second order": lambda: bz.place(bz.HigherOrderSystem([[["I"]], [[1]], [[2]]], [[1]]), [-1, "-I"]),
}


@pytest.mark.parametrize("name", LAWS)
def test_laws_verify_and_load_exactly(name, tmp_path):
    law, path = LAWS[name](), tmp_path / "law.json"
    law.save(path)
    assert bz.verify(path).status == "proved"
    loaded = bz.load_law(path)
    assert type(loaded) is type(law) and loaded == law and str(loaded).startswith(str(law)[:200])
    assert set(law.assumptions) <= set(loaded.assumptions)
    assert loaded.certificate().to_dict()["result"] == law.certificate().to_dict()["result"]
    assert pickle.loads(pickle.dumps(law)).certificate() == law.certificate()


def test_a_law_from_elsewhere_has_a_certificate():
    for factor in ("s + 1", "s + 2 + z"):
        law = bz.assign_invariant_factors(EXAMPLE_2, [factor] * 2)
        proved(bz.check_law(EXAMPLE_2, law.F, law.H, invariant_factors=[factor] * 2))


def test_assumptions_on_parameters_are_stated():
    assert "k != 0" in proved(bz.assign_spectrum(SYMBOLIC, [-1, -2])).assumptions
    assert "k != 0" in proved(bz.controllability(SYMBOLIC)).assumptions
    pair = bz.StateSpace("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]", "[0 1 a]", parameters="a")
    proved(bz.supremal_controllability_subspace(pair))


def test_a_result_that_rests_on_numerical_evidence_is_not_proved():
    field = bz.ConstantField()
    with bz.numerical_evidence(50):
        found = bz.matrix(field, [[1, "log(1 + sqrt(2))"], [1, "-log(sqrt(2) - 1)"]]).hermite_form()
        certificate = found.certificate()
    assert bz.verify(certificate).status == "undecided"


@needs_cases
@pytest.mark.parametrize("path", PLANTS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_the_shared_plants(path):
    plant = bz.load(path)
    n = plant.B.nrows() * getattr(plant, "order", 1)
    fixed = () if isinstance(plant, bz.DelaySystem) else bz.uncontrollable_modes(plant)
    proved(bz.assign_spectrum(plant, [*fixed, *range(len(fixed) - n, 0)]))
    if not isinstance(plant, bz.HigherOrderSystem):
        proved(bz.controllability(plant))
    if isinstance(plant, bz.StateSpace) and plant.C is not None:
        proved(bz.supremal_controllability_subspace(plant))


def test_law_files_of_version_1_still_load():
    law = bz.load_law(FROZEN / "feedback-law.json")
    assert law.characteristic == E("(s + 1)^2") and law.plant.description == {"name": "Oscillator behind a delay"}
    assert bz.matrix(E, [["2*sin(1)", "-2*cos(1)"]]) == law.F  # the predictor: (0, -2)·exp(A)
    assert bz.matrix(bz.ConstantField(), [["-2^(1/3) - 1"]]) == bz.load_law(FROZEN / "static-feedback.json").F
    assert bz.matrix(E, [["-2*e"]]) == bz.load_law(FROZEN / "observer.json").L


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("feedback-law", lambda d: d["result"].update(characteristic="s^2"), "determinant"),
        ("feedback-law", lambda d: d["result"].update(H=[["1/s"]]), "not in ℰ"),
        ("feedback-law", lambda d: d["result"].update(H=[["1/(e^2 - exp(1/2)^4)"]]), "divides by zero"),
        ("feedback-law", lambda d: d["result"].update(invariant_factors=["s + 1", "s + 1"]), "invariant factors"),
        ("feedback-law", lambda d: d["definitions"][0].update(denominator="s^2 + 1"), "not shown to be nonzero"),
        ("feedback-law", lambda d: d["definitions"][0].update(modulus="s^2"), "squarefree"),
        ("feedback-law", lambda d: d["definitions"][0].update(delay="2"), "not in ℰ"),
        ("feedback-law", lambda d: d.update(version=2), "version is 2"),
        ("static-feedback", lambda d: d["result"].update(F=[["0"]]), "characteristic polynomial"),
        ("observer", lambda d: d["result"].update(L=[["-5"]]), "determinant"),
        ("smith-form-modular", lambda d: None, "holds no law"),
    ],
)
def test_a_loaded_law_is_not_trusted(name, change, message, tmp_path):
    data = json.loads((FROZEN / f"{name}.json").read_text())
    change(data)
    (tmp_path / "law.json").write_text(json.dumps(data))
    with pytest.raises(bz.InputError, match=message):
        bz.load_law(tmp_path / "law.json")


def test_what_has_no_certificate_says_so(tmp_path):
    M = bz.matrix(bz.ZZ, "[1 2; 3 4]")
    for result in (M, M.smith_form().left, CHAINS):
        with pytest.raises(bz.InputError, match="no certificate"):
            result.certificate()
    with pytest.raises(bz.InputError, match="only laws"):
        M.smith_form().save(tmp_path / "form.json")
    with pytest.raises(bz.InputError, match="cannot write"):
        M.smith_form().certificate().save(tmp_path / "absent" / "form.json")


def test_a_plant_over_a_finite_field_is_not_certified_as_one_over_the_numbers(tmp_path):
    law = bz.place((bz.matrix(bz.GF(7), "[0 1; 3 0]"), [0, 1]), [-1, -2])
    data = law.certificate().to_dict()
    assert "over the field GF(7)" in bz.verify(data, plant=law.system).statement and "real" not in repr(bz.verify(data))
    assert not bz.verify(data, plant=bz.StateSpace("[0 1; 3 0]", [0, 1])) and not bz.verify(data | {"ring": "GF(5)[s]"})
    for write in (law.save, law.certificate().to_coq):
        with pytest.raises(bz.InputError, match="real (or|and) complex"):
            write(tmp_path / "law")
