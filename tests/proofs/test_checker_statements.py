"""What the checker prints is true as a person reads it, in any thread and for numbers of any length."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import bezout as bz

LONG = "1" + "0" * 4999 + "7"


def claim(name, inputs, result, **rest):
    return {"format": "bezout-certificate", "version": 1, "claim": name, "inputs": inputs, "result": result, **rest}


def equality(left, right, ring="K", **rest):
    return claim("factorization", {"matrix": [[left]]}, {"factors": [[[right]]]}, ring=ring, **rest)


def root(name, polynomial=(-2, 0, 1), near=1):
    return {"name": name, "root_of": list(polynomial), "near": near}


def test_a_hidden_zero_is_no_unit_in_any_thread():
    c = "log(1/4 + pi/2^400) + log(4) - log(1 + 4*pi/2^400)"
    false = claim("bezout identity", {"a": c, "b": 0}, {"gcd": 1, "u": f"1/({c})", "v": 0}, ring="K")
    true, interval = equality("sqrt(2)*sqrt(3)", "sqrt(6)"), sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(4) as pool:
            statuses = [found.status for found in pool.map(bz.verify, [false, true, true] * 2)]
    finally:
        sys.setswitchinterval(interval)
    assert statuses == ["undecided", "proved", "proved"] * 2


LOOK_ALIKES = ["s", "z", "pi", "I", "\u0455", "\uff5a", "\U0001d467", "π", "p\u0456", "\u0399", "\u212f", "s²", "ехр"]


@pytest.mark.parametrize("name", [*LOOK_ALIKES, "a\nPROVED", "a\x1b[2K", "a\u202e", "a\u200b", "\u3164"], ids=ascii)
def test_a_name_cannot_imitate_another(name):
    interpolant = {"names": [name], "numerator": 1, "denominator": 1, "modulus": "s", "order": 1, "delay": 1}
    definitions = [root(name), {"name": name, "value": 1}, interpolant]
    for rest in [{"parameters": [name]}, *({"definitions": [definition]} for definition in definitions)]:
        with pytest.raises(bz.InputError, match="already in use") as caught:
            bz.verify(equality(1, 1, **rest))
        assert str(caught.value).isascii() and str(caught.value).isprintable()


def test_z_cannot_be_defined_for_a_plant_without_a_delay():
    data = claim("controllability", {"A": [[0]], "B": [["1 - z"]]}, {"spectral": True}, definitions=[root("z")])
    with pytest.raises(bz.InputError, match="cannot be defined"):
        bz.verify(data)


def test_names_in_other_scripts():
    assert "τ is a real parameter" in bz.verify(equality("τ", "τ", parameters=["τ"])).statement
    assert "[\\u0436]" in bz.verify(equality("ж", "ж", parameters=["ж"])).statement
    for data in (equality(1, 1, parameters=["a", "\u0430"]), equality(1, 1, "QQ[\u0455]")):
        with pytest.raises(bz.InputError, match="looks like"):
            bz.verify(data)


def test_the_statement_shows_the_law_and_a_misleading_definition():
    result = {"F": [[0]], "H": [[0]], "characteristic": "s + sqrt2"}
    data = claim("feedback law", {"A": [[1]], "B": [["z"]]}, result, delay=1)
    found = bz.verify(data | {"definitions": [root("sqrt2", [-2, -2, 1, 1], -1)]})
    assert found and "F = [0] and H = [0]" in found.statement
    assert "where sqrt2 is the root of X^3 + X^2 - 2*X - 2 that is nearest to -1, about -1" in found.statement
    found = bz.verify(data | {"definitions": [{"name": "sqrt2", "value": -1}]})
    assert found and "determinant s - 1" in found.statement and "sqrt2" not in str(found)


def test_definitions_are_shown_through_other_definitions():
    h = {"names": ["h0"], "numerator": "exp(r)", "denominator": "z", "modulus": "s - k", "order": 1, "delay": 2}
    definitions = [root("idle", [-3, 0, 1]), root("q", [-5, 0, 1]), root("r", near="q"), h]
    lines = bz.verify(equality("h0", "h0", parameters=["k"], definitions=definitions)).statement.splitlines()
    assert [line.split()[1] for line in lines[1:]] == ["k", "q", "r", "h0"]
    assert "(exp(r))/(<z>) to order 1 at each root of <s> - k, for <z> = exp(-(2)*<s>)" in lines[-1]


def test_nested_functions_do_not_print_at_exponential_length():
    steps = [{"name": f"c{k + 2}", "value": f"exp(-c{k} - c{k + 1})"} for k in range(30)]
    definitions = [{"name": "c0", "value": 1}, {"name": "c1", "value": 2}, *steps]
    found = bz.verify(equality("c31", "c31", definitions=definitions))
    assert found and len(found.statement) < 10_000 and "where #" in found.statement


def test_nothing_in_a_statement_is_cut_short():
    a = " + ".join(f"s^{k}" for k in range(12, 1, -1)) + f" + {LONG}"
    assert a in bz.verify(equality(a, a, "QQ[s]")).statement
    assert (
        a in bz.verify(claim("bezout identity", {"a": a, "b": 0}, {"gcd": a, "u": 1, "v": 0}, ring="QQ[s]")).statement
    )


@pytest.mark.parametrize("side", ["left", "right"])
def test_the_lines_of_a_gcd_are_independent(side):
    def turned(M):
        return M if side == "right" else [list(line) for line in zip(*M)]

    result = {"gcd": turned([["s"], ["s + 1"]]), "X": turned([[1], [0]]), "Y": turned([[0], [1]])}
    inputs, witnesses = {"A": [["s"]], "B": [["s + 1"]], "side": side}, {"quotient": [[1, 0], [0, 1]]}
    found = bz.verify(claim("matrix bezout identity", inputs, result, ring="QQ[s]", witnesses=witnesses))
    assert found.status == "false" and "dependent" in found.failure


def test_a_rational_span_holds_no_foreign_constant():
    data = claim("minimal basis", {"matrix": [["pi"]]}, {"basis": [[1]]}, witnesses={"inverse": [[1]]})
    assert bz.verify(data | {"ring": "ZZ"}).status == "false" and bz.verify(data | {"ring": "K[s]"})


def test_long_numbers_in_every_place(tmp_path):
    n = 10**5000 + 7
    assert bz.verify(equality(n, LONG, "ZZ")) and bz.verify(equality(n, n + 1, "ZZ")).status == "false"
    (tmp_path / "c.json").write_text(json.dumps(equality("?", LONG, "GF(7)[s]")).replace('"?"', LONG))
    assert bz.verify(tmp_path / "c.json")
    for formula in (f"sqrt({LONG})", f"log({LONG})", f"exp(1/{LONG})", f"(s^2 - 1/{LONG})/(s^2 - 1/{LONG})"):
        assert bz.verify(equality(formula, formula, "E", delay=LONG))
    assert bz.verify(equality(f"1/(a*k + {LONG})", f"2/(2*a*k + 2*{LONG})", parameters=["a", "k"]))
    assert bz.verify(equality("r^2", -n, definitions=[root("r", [n, 0, 1], "1e2500*I")]))
    assert bz.verify(equality("r^2", f"2/{LONG}*{LONG}", definitions=[root("r", [-2 * n, 0, n])]))
    assert bz.verify(equality(f"exp({LONG})", 1)).status == "undecided"
    with pytest.raises(bz.InputError, match="version"):
        bz.verify(equality(1, 1) | {"version": n})


@pytest.mark.parametrize("delay", [None, 1])
def test_laws_with_long_numbers_save_load_and_verify(delay, tmp_path):
    n = 10**5000 + 7
    plant = bz.DelaySystem([[0]], ["z"], delay=1) if delay else bz.StateSpace([[n]], [1], description={"n": n})
    law = bz.assign_spectrum(plant, [-n])
    law.save(tmp_path / "law.json")
    assert bz.load(tmp_path / "law.json").F == law.F and LONG in bz.verify(tmp_path / "law.json").statement


@pytest.mark.parametrize("depth", [400, 900, 5000])
def test_deep_nesting_is_a_bad_file(depth, tmp_path):
    deep = 1
    for _ in range(depth):
        deep = [deep]
    with pytest.raises(bz.InputError):
        bz.verify(equality(deep, 1))
    law = claim("static feedback", {"A": "?", "B": [[1]]}, {"F": [[0]], "characteristic": "s"})
    (tmp_path / "c.json").write_text(json.dumps(law).replace('"?"', "[" * depth + "]" * depth))
    for read in (bz.verify, bz.load_law):
        with pytest.raises(bz.InputError):
            read(tmp_path / "c.json")
