"""Claims written by hand, bad files, and the checker's independence."""

import ast
import copy
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bezout as bz
from bezout.cli import main
from bezout.proofs.checker import document, intervals, roots

CHECKER = Path(__file__).resolve().parents[2] / "proofs" / "checker"
FROZEN = sorted((Path(__file__).parent / "frozen").glob("*.json"))


def claim(name, inputs, result, **rest):
    return {"format": "bezout-certificate", "version": 1, "claim": name, "inputs": inputs, "result": result, **rest}


def product(ring, matrix, *factors, **rest):
    return claim("factorization", {"matrix": matrix}, {"factors": list(factors)}, ring=ring, **rest)


def equality(left, right, **rest):
    return bz.verify(product("K", [[left]], [[right]], **rest))


def example_2(F, **target):
    """Loiseau 2001, Example 2."""
    definitions = [
        {"name": "gamma", "value": "2*e*(e - exp(-s))/(e - 1/e)"},
        {"name": "alpha", "value": "(1 + s*(1 - 2*(e - exp(-s))/(e - e^-1)*e^(-s + 1)))/(s^2 - 1)"},
        {"name": "beta", "value": "(s + 1 - gamma*z)/(s^2 - 1)"},
    ]
    result = {"F": F, "H": [["-alpha", "-beta"], ["-beta", "-alpha"]], **target}
    plant = {"A": [[0, 1], [1, 0]], "B": [["z", 0], [0, "z"]]}
    return bz.verify(claim("feedback law", plant, result, delay=1, definitions=definitions))


def test_loiseau_example_2_holds_as_corrected():
    assert example_2([["-gamma", 0], [0, "-gamma"]], invariant_factors=["s + 1", "s + 1"]).status == "proved"
    assert example_2([["-gamma", 0], [0, "-gamma"]], poles=[-1, -1]).status == "proved"


def test_loiseau_example_2_fails_as_printed():
    found = example_2([["-gamma", 0], [0, "gamma"]], invariant_factors=["s + 1", "s + 1"])
    assert found.status == "false" and "determinant of the closed loop" in found.failure and not found


def test_the_right_determinant_does_not_prove_the_invariant_factors():
    found = example_2([["-gamma", 0], [0, "-gamma"]], invariant_factors=[1, "(s + 1)^2"])
    assert found.status == "false" and "nullity 2, not 1" in found.failure


@pytest.mark.parametrize(
    ("F", "H", "failure"),
    [
        ("-2", "-2*(1 - z)/s", None),
        ("-2", "-2*(1 - z)/s^2", "H[0, 0] is not in E: it has a pole at s = 0"),
        ("-2/z", "0", "z in its denominator"),
        # Adding a multiple of (s, -z) keeps the determinant.
        ("-2 - s", "-2*(1 - z)/s + z", "F[0, 0] has degree 1"),
        ("-2 - (1 - z)", "-2*(1 - z)/s + z*(1 - z)/s", None),
        ("-2 - I*(1 - z)", "-2*(1 - z)/s + I*z*(1 - z)/s", "F[0, 0] is not real"),
        ("0", "-2*z", "H[0, 0] has degree 0"),
    ],
)
def test_a_law_must_be_entire_proper_and_real(F, H, failure):
    law = claim("feedback law", {"A": [[0]], "B": [["z"]]}, {"F": [[F]], "H": [[H]], "poles": [-2]}, delay=1)
    found = bz.verify(law)
    assert found if failure is None else found.status == "false" and failure in found.failure


def test_a_predictor_written_with_sines_and_a_symbolic_frequency():
    plant = {"A": [[0, "w"], ["-w", 0]], "B": [[0], ["z"]]}
    H = "-2*w*(s - z*(s*cos(w) - w*sin(w)))/(s^2 + w^2)"
    result = {"F": [["2*w*sin(w)", "-2*w*cos(w)"]], "H": [[H]], "poles": ["-w", "-w"]}
    law = claim("feedback law", plant, result, delay=1, parameters=["w"])
    assert bz.verify(law).status == "proved"
    assert bz.verify(law | {"delay": 2}).status == "false"
    assert bz.verify(law | {"delay": "w"}).status == "false"


def test_the_statement_of_a_basis_shows_both_matrices():
    inputs, witnesses = {"matrix": [["s", 1]], "side": "right"}, {"inverse": [[-1, 0]]}
    found = bz.verify(claim("kernel basis", inputs, {"basis": [[-1], ["s"]]}, ring="QQ[s]", witnesses=witnesses))
    assert found and found.statement.startswith("[-1; s] is a basis of the right kernel of [s, 1] over QQ[s]")


@pytest.mark.parametrize(
    ("formula", "is_entire"),
    [
        ("(1 - z)/s", True),
        ("(s - 1 + z)/s^2", True),
        ("(2 - z)/(s + log(2))", True),
        ("(1 + z^2)/(s^2 + pi^2/4)", True),
        ("(1 - z)^2/(s^2 + 4*pi^2)^2", True),
        ("(z - (exp(I) + exp(-I))/2 + s*(exp(I) - exp(-I))/(2*I))/(s^2 + 1)", True),
        ("(1 - z^2)/(1 - z)", True),
        ("(1 - e*z)/(s - 1)/(s - 1)", False),
        ("(1 - z)/s^2", False),
        ("(1 - z)/(s - 1)", False),
        ("(1 - z)/(s^2 + 4*pi^2)^2", False),
        ("z/(s^3 + s + 1)", False),
        ("(2 - z)/(s + log(2) + 1e-200)", False),
        # Each factor divides the numerator, and their product does not.
        ("(s^2 + 1)/(s^2 + 1)/(s - I)", False),
        ("(s - e^2)/(s - e^2)/(s - exp(2))", False),
    ],
)
def test_membership(formula, is_entire):
    found = bz.verify(product("E", [[formula]], [[formula]], delay=1))
    assert found.status == ("proved" if is_entire else "false")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(2)*sqrt(3)", "sqrt(6)"),
        ("exp(I*pi/3)", "1/2 + sqrt(-3)/2"),
        ("exp(1/2)^2*exp(1/3)", "e^(4/3)"),
        ("8^(1/3) + log(6)", "2 + log(2) + log(3)"),
        ("sqrt(1 + pi)^2", "1 + pi"),
        ("log(-e)", "1 + I*pi"),
        ("sin(pi/6) + cos(pi/4)", "1/2 + 1/sqrt(2)"),
        ("sin(2) + cos(I)", "2*sin(1)*cos(1) + (e + 1/e)/2"),
        ("-2^2 + 2^-1 + 1.5e1", "23/2"),
    ],
)
def test_identities_among_constants(left, right):
    assert equality(left, right).status == "proved"
    assert equality(left, right + " + 1e-500").status == "false"


def test_roots_are_told_apart_by_place():
    places = {"p": "1.3", "q": "-0.7 + 0.6*I", "r": "-0.7 - 0.6*I"}
    defined = [{"name": name, "root_of": [-1, -1, 0, 1], "near": near} for name, near in places.items()]
    assert equality("p + q + r", 0, definitions=defined) and equality("p*q*r", 1, definitions=defined)
    assert equality("p + 2*q", 0, definitions=defined).status == "false"
    assert equality("p", "p", definitions=[{"name": "p", "root_of": [-2, 0, 1], "near": 0}]).status == "undecided"


def test_root_enclosures_hold_the_roots():
    # Wilkinson's polynomial, whose roots are badly conditioned.
    f = [int(c) for c in bz.QQ["s"]("*".join(f"(s - {k})" for k in range(1, 16))).coefficients()]
    balls = roots.isolate([intervals.Ball(128, c) for c in f])
    assert sorted(k for k in range(20) for ball in balls if not (ball - k).excludes_zero()) == [*range(1, 16)]


def interpolant(**changes):
    parts = {"numerator": 1, "denominator": "z + 2", "modulus": "s^2 - 2", "order": 1, "delay": 1}
    return [{"names": ["h0", "h1"], **parts, **changes}]


def test_an_interpolant_has_its_closed_form():
    assert equality("h0 + sqrt(2)*h1", "1/(exp(-sqrt(2)) + 2)", definitions=interpolant())
    assert equality("h0 - sqrt(2)*h1", "1/(exp(-sqrt(2)) + 2)", definitions=interpolant()).status == "false"
    double = interpolant(modulus="s - 1", order=2, denominator=1, numerator="z")
    assert equality("h0", "2/e", definitions=double) and equality("h1", "-1/e", definitions=double)


def test_an_interpolant_gives_no_more_than_its_order_on_its_own_curve():
    def member(formula, **changes):
        return bz.verify(product("E", [[formula]], [[formula]], delay=1, definitions=interpolant(**changes))).status

    assert member("(1 - (h0 + h1*s)*(z + 2))/(s^2 - 2)") == "proved"
    assert member("(1 - (h0 + h1*s)*(z + 2))/(s^2 - 2)^2") == "false"
    assert member("(1 - (h0 + h1*s)*(z + 2))/(s^2 - 2)", delay=2) == "false"
    assert member("1", denominator="1 + z^2", modulus="s^2 + pi^2/4") == "undecided"


def test_numerical_evidence_never_passes(tmp_path, capsys):
    data = product("K", [["log(1 + sqrt(2))"]], [["-log(sqrt(2) - 1)"]])
    found = bz.verify(data)
    assert found.status == "undecided" and not found and len(found.numerical_evidence) == 1
    (tmp_path / "c.json").write_text(json.dumps(data))
    assert main(["verify", str(tmp_path / "c.json")]) == 3
    assert "on numerical evidence alone" in capsys.readouterr().out


def test_assumptions_are_found_and_not_taken_from_the_file():
    inputs, result = {"a": "s - a", "b": "s - k"}, {"gcd": 1, "u": "1/(k - a)", "v": "1/(a - k)"}
    found = bz.verify(claim("bezout identity", inputs, result, ring="K[s]", parameters=["a", "k"]))
    assert found and found.assumptions == ("a - k != 0",) and "assuming a - k != 0" in str(found)
    assert equality(1, 1, parameters=["a"], assumptions=["a - a"]).status == "false"


@pytest.mark.parametrize(
    ("name", "ring", "matrix", "result", "failure"),
    [
        ("smith form", "ZZ", [[2, 0], [0, 3]], {"form": [[2, 0], [0, 3]]}, "does not divide"),
        ("smith form", "ZZ", [[1]], {"form": [[2]], "left": [[2]]}, "not unimodular"),
        ("smith form", "ZZ", [[2]], {"form": [[1]], "left": [["1/2"]]}, "not in ZZ"),
        ("smith form", "ZZ", [[-2]], {"form": [[-2]]}, "not normalized"),
        ("smith form", "QQ[s]", [[1, 0]], {"form": [[1, 0]], "right": [[1, 0], [0, "s"]]}, "not unimodular"),
        ("smith form", "GF(2)[s]", [[1]], {"form": [["s^2"]], "left": [["s^2"]]}, "not unimodular"),
        ("smith form", "E", [[1]], {"form": [["z"]], "left": [["z"]]}, "not unimodular"),
        (
            "smith form",
            "E",
            [["s", 0], [0, "1 - 2*z"]],
            {"form": [["s", 0], [0, "1 - 2*z"]]},
            "pole",
        ),
        ("hermite form", "ZZ", [[1, 3], [0, 2]], {"form": [[1, 3], [0, 2]]}, "not reduced"),
        ("hermite form", "QQ[s]", [[0, 1], [1, 0]], {"form": [[0, 1], [1, 0]]}, "do not advance"),
        ("popov form", "QQ[s]", [["s", 1], ["s", "s"]], {"form": [["s", 1], ["s", "s"]]}, "does not exceed"),
        ("reduced form", "QQ[s]", [["s", 1], ["s", 2]], {"form": [["s", 1], ["s", 2]]}, "leading matrix"),
    ],
)
def test_a_true_product_is_not_enough(name, ring, matrix, result, failure):
    found = bz.verify(claim(name, {"matrix": matrix}, result, ring=ring, **({"delay": 1} if ring == "E" else {})))
    assert found.status == "false" and failure in found.failure


def test_a_basis_must_be_saturated_and_complete():
    def kernel(basis, inverse):
        inputs = {"matrix": [[1, 0, 0]], "side": "right"}
        return bz.verify(claim("kernel basis", inputs, {"basis": basis}, ring="QQ[s]", witnesses={"inverse": inverse}))

    assert kernel([[0, 0], [1, 0], [0, 1]], [[0, 1, 0], [0, 0, 1]])
    assert "larger" in kernel([[0], [1], [0]], [[0, 1, 0]]).failure
    assert "not in QQ[s]" in kernel([[0, 0], ["s", 0], [0, 1]], [[0, "1/s", 0], [0, 0, 1]]).failure


def test_a_factorization_from_a_paper():
    # Loiseau 2001 gives this matrix as unimodular.
    M = [["s + log(2)", "(1 - z)/s"], ["s", "(2 - z)/(s + log(2))"]]
    data = product("E", M, M, delay=1)
    data["result"]["unimodular"] = [0]
    assert bz.verify(data)
    data["result"]["factors"].append([[1, 0], [0, 2]])
    assert "entry [0, 1]" in bz.verify(data).failure


def test_a_smaller_controllability_subspace_is_not_the_largest():
    plant = {"A": [[0, 0], [0, 0]], "B": [[1, 0], [0, 1]], "C": [[0, 0]]}
    data = claim("controllability subspace", plant, {"basis": [[1], [0]]}, witnesses={"F": [[0, 0], [0, 0]]})
    assert bz.verify(data).status == "false"
    data["inputs"]["C"] = [[0, 1]]
    assert bz.verify(data)


GOOD = product("QQ[s]", [["s^2"]], [["s"]], [["s"]])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "version is 2"),
        ({"version": True}, "version is True"),
        ({"format": "other"}, "not a certificate"),
        ({"claim": "magic"}, "unknown claim"),
        ({"ring": "GF(6)"}, "not a ring"),
        ({"delay": 1}, "delay"),
        ({"reslt": 1}, "unknown key 'reslt'"),
        ({"result": {"factors": [], "unimodullar": [0]}}, "unknown key 'unimodullar'"),
        ({"inputs": {}}, "'matrix' is missing"),
        ({"inputs": {"matrix": [[1], [1, 2]]}}, "rows of one length"),
        ({"inputs": {"matrix": [[None]]}}, "must be a formula"),
        ({"inputs": {"matrix": [["2 s"]]}}, "expected an operator"),
        ({"inputs": {"matrix": [["q"]]}}, "unknown name 'q'"),
        ({"inputs": {"matrix": [["__import__('os')"]]}}, "unknown name"),
        ({"inputs": {"matrix": [["s^1000000000000"]]}}, "limit"),
        ({"inputs": {"matrix": [["s^(10^12)"]]}}, "constant"),
        ({"inputs": {"matrix": [["(s + 1)^99999"]]}}, "too large"),
        ({"inputs": {"matrix": [["(9^99999)^99999"]]}}, "too large"),
        ({"inputs": {"matrix": [["(" * 500 + "s" + ")" * 500]]}}, "nested"),
        ({"parameters": ["s"]}, "already in use"),
    ],
)
def test_bad_documents(changes, message):
    with pytest.raises(bz.InputError, match=message):
        bz.verify(GOOD | changes)


def test_bad_files_and_exit_statuses(tmp_path, capsys):
    path, text = tmp_path / "c.json", json.dumps(GOOD)

    def run(content, *flags):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return main(["verify", str(path), *flags]), capsys.readouterr()

    assert run(text)[0] == run(text.encode("utf-16"))[0] == run(text.encode("utf-8-sig"))[0] == 0
    status, printed = run(text.replace("s^2", "s^3"), "--json")
    assert status == 1 and json.loads(printed.out)["status"] == "false"
    for content, message in [
        (text[:-9], "truncated"),
        ("", "truncated"),
        (b"\xff\xfe\xfd", "not JSON"),
        ("[" * 100_000, "nesting"),
        (text[:-1] + ', "ring": "ZZ"}', "twice"),
    ]:
        status, printed = run(content)
        assert status == 2 and message in printed.err
    os.truncate(path, document.MAX_BYTES + 1)
    assert main(["verify", str(path)]) == 2 and "larger than the limit" in capsys.readouterr().err
    assert main(["verify", str(tmp_path)]) == main(["verify", str(tmp_path / "absent")]) == 2


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_values_of_the_wrong_type_get_a_clear_error(path, tmp_path):
    original, outcomes = json.loads(path.read_text()), set()
    for k, (*way, last) in enumerate(list(places(original))[1:]):
        data = holder = copy.deepcopy(original)
        for key in way:
            holder = holder[key]
        holder[last] = [None, [], {}, "", 0, [[]], True][k % 7]
        (tmp_path / "c.json").write_text(json.dumps(data))
        for read in (bz.verify, bz.load_law):
            try:
                read(tmp_path / "c.json")
            except bz.BezoutError as error:
                outcomes.add(type(error))
    assert bz.InputError in outcomes


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_files_of_version_1_still_verify(path):
    assert bz.verify(path)


def test_the_checker_imports_only_the_standard_library_and_sympy():
    for path in CHECKER.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom):
                assert node.level <= 1
                names = [] if node.level else [node.module]
            assert {name.split(".")[0] for name in names} <= {*sys.stdlib_module_names, "sympy"}


def test_a_copy_of_the_checker_runs_without_the_library_or_flint(tmp_path):
    shutil.copytree(CHECKER, tmp_path / "checker")
    for name in ("bezout", "flint", "gmpy2"):
        (tmp_path / f"{name}.py").write_text("raise ImportError")
    for name in ("feedback-law", "smith-form-modular"):
        command = [sys.executable, "-m", "checker", str(FROZEN[0].with_stem(name))]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0 and done.stdout.startswith("PROVED"), done.stderr
