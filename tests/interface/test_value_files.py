"""Elements and matrices save as text, and load exactly."""

import json
import random
import re
from pathlib import Path

import pytest

import bezout as bz
from bezout.cli import main

FROZEN = Path(__file__).parent / "frozen" / "matrix.value.json"
E = bz.PseudopolynomialRing(delay=1)
RINGS = [
    bz.ZZ,
    bz.QQ,
    bz.GF(7),
    bz.ZZ["x"],
    bz.QQ["z"]["s"],
    bz.GF(5)["z"].fraction_field()["s"],
    bz.NumberField("x^3 - 2", "c1", near="-1 - I")["s"],
    bz.NumberField("i^2 + 1", "i"),
    bz.ParameterField("a e")["s"].fraction_field(),
    bz.ConstantField("k")["z"],
    bz.PseudopolynomialRing(delay="sqrt(2)", parameters="τ"),
    E.fraction_field(),
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "value.json"


def restored(x, path):
    x.save(path)
    y = bz.load(path)
    assert type(y) is type(x) and y == x
    assert y.parent() is x.parent() if isinstance(x, bz.Element) else y.base_ring() is x.base_ring()
    return y


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_values_come_back_in_their_own_ring(ring, path):
    rng = random.Random(0)
    M = bz.matrix(ring, [[ring.random_element(rng), 0], [ring.random_element(rng), 10**5000 + 1]])
    for x in (M, M[:0, :], M[:, :0], M[0, 0], *ring.names().values()):
        restored(x, path)


def test_the_constants_of_identities_come_back(path):
    g, u, v = E("s^3 - s - 1").xgcd(E("z + 2"))
    assert restored(u, path) * E("s^3 - s - 1") + restored(v, path) * E("z + 2") == g
    restored(v(1), path)


def test_assumptions_come_back(path):
    F = bz.assign_spectrum(bz.DelaySystem([[0]], ["k*z"], delay=1, parameters="k"), [-2]).F
    assert F.assumptions and restored(F, path).assumptions == F.assumptions


def test_a_file_of_version_1_still_loads():
    M = bz.load(FROZEN)
    ring = bz.PseudopolynomialRing(delay="1/2", parameters="k")
    assert M.base_ring() is ring and M[0, 0] * ring("s^2 + 1") + M[0, 1] * ring("z + 2") == 1
    assert M[1, :] == bz.matrix(ring, [["k*(1 - z)/s", "2^(1/3)*log(3) + pi"]])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2, "new": 1}, "version is 2.*upgrade"),
        ({"matrix": [["(1 - z)/s^2"]]}, "pole at s = 0"),
        ({"matrix": [["1/z"]]}, "not in ℰ"),
        ({"matrix": [["1/(sqrt(2)^2 - 2)"]]}, "divides by zero"),
        ({"matrix": [["__import__('os')"]]}, "unknown name"),
        ({"ring": {"kind": "E", "delay": 1, "parameters": ["k"]}}, "not in ℰ"),
        ({"ring": {"kind": "E", "delay": "1/2", "parameters": []}}, "not in"),
        ({"ring": "ZZ", "matrix": [["1/2"]]}, "not in ZZ"),
        ({"ring": "GF(6)"}, "prime"),
        ({"ring": {"kind": "polynomials", "variable": "s", "over": "QQ"}}, "list the coefficients"),
        ({"ring": {"kind": "fractions", "of": {"kind": ["E"]}}}, "unknown ring"),
        ({"element": 1}, "either"),
        ({"matrx": 1}, "unknown key"),
    ],
)
def test_a_file_is_not_trusted(changes, message, path):
    path.write_text(json.dumps(json.loads(FROZEN.read_text()) | changes))
    with pytest.raises(bz.InputError, match=message):
        bz.load(path)


def test_a_failure_leaves_the_earlier_file(path):
    class Own(type(bz.ZZ)):
        pass

    E.one().save(path)
    for x, message in ((Own()(1), "no file format"), (bz.zero_matrix(bz.ZZ, 1, 1001), "at most 1000")):
        with pytest.raises(bz.InputError, match=message):
            x.save(path)
    assert bz.load(path) == 1 and list(path.parent.iterdir()) == [path]


def test_a_value_is_no_plant_law_or_certificate(capsys):
    with pytest.raises(bz.InputError, match="bezout.load"):
        bz.load_law(FROZEN)
    for command in (["verify"], ["analyze"], ["assign", "--poles=-1"]):
        assert main([*command, str(FROZEN)]) == 2 and re.search("(a|not|transfer) [Mm]atrix", capsys.readouterr().err)
