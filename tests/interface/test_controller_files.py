"""The certificate of an output feedback: true ones are proved, and each false variant fails for its own reason."""

import copy
import json

import pytest

import bezout as bz

# Smith's predictor for exp(-s)/(s + 1), written out: M + Y·G = s + 2.
SMITH = {
    "format": "bezout-certificate",
    "version": 1,
    "claim": "output feedback",
    "delay": 1,
    "inputs": {"G": [["z/(s + 1)"]]},
    "result": {
        "M": [["s + 2 - 2*z"]],
        "Y": [["2*s + 2"]],
        "R": [["2"]],
        "signals": "s",
        "tracked": [0],
        "factors": [{"factor": "s + 1", "power": 1}, {"factor": "s + 2", "power": 1}],
    },
    "witnesses": {"denominator": [["s + 1"]]},
}
STATES = {"A": [[-1]], "B": [["z"]], "C": [[1]], "D": [[0]]}


def factors(*texts):
    return [{"factor": text, "power": 1} for text in texts]


def variant(inputs=None, witnesses=None, **result):
    data = copy.deepcopy(SMITH)
    data["result"] |= result
    return data | {
        "inputs": inputs or data["inputs"],
        "witnesses": data["witnesses"] if witnesses is None else witnesses,
    }


def test_the_claim_holds_for_a_transfer_matrix_and_for_states():
    assert "internally stable" in bz.verify(SMITH).statement
    assert bz.verify(SMITH) and bz.verify(variant(STATES, {}))


CANCELLING = {"M": [["s + 2 - 2*z"]], "Y": [["2*s - 2"]], "R": [["-2"]], "factors": factors("s + 2")}
PROPORTIONAL = {"M": [[1]], "R": [[1]], "tracked": []}
HIDDEN = {"A": [[-1, 0], [0, 1]], "B": [["z"], [0]], "C": [[1, 0]], "D": [[0]]}


@pytest.mark.parametrize(
    ("data", "failure"),
    [
        (variant({"G": [["z^2/(s + 1)"]]}), "the determinant of the loop is"),
        (variant(STATES | {"D": [[1]]}, {}), "the determinant of the loop is"),
        (variant({"G": [["z/(s - 1)"]]}, {"denominator": [[1]]}, **CANCELLING), "has a pole at s = 1"),
        (variant({"G": [["z/(s - 1)"]]}, {"denominator": [["s - 1"]]}, **CANCELLING), "the determinant of the loop"),
        (variant(HIDDEN, {}, factors=factors("s + 1", "s + 2", "s - 1")), "has a zero with Re s >= 0"),
        (variant(factors=factors("s^2 + 1")), "has a zero with Re s >= 0"),
        (variant(factors=factors("s^3 + s^2 + s + 2")), "has a zero with Re s >= 0"),
        (variant(Y=[[3]], factors=factors("s + 1 + 3*z"), **PROPORTIONAL), "has a zero with Re s >= 0"),
        (variant(factors=factors("s*z + 1")), "not monic"),
        (variant(M=[["s + 2 - z"]], Y=[["s + 1"]], R=[[1]]), "of M does not vanish"),
        (variant(R=[[3]]), "of R - Y does not vanish"),
        (variant(signals="s^2"), "of M does not vanish"),
        (variant(witnesses={"denominator": [["s + 1"]], "model": [[1]]}), "of model*Y - I does not vanish"),
        (variant(R=[["s^2 + 2"]]), "R[0, 0] has degree 2"),
        (variant(R=[["2 + I*s"]]), "not real"),
        (variant(Y=[[1, 1]], R=[[1, 1]]), "shapes"),
        (variant({"G": [["s"]]}), "G[0, 0] has degree 1"),
        (
            variant({"G": [[1]]}, {"denominator": [[1]]}, Y=[["1 - z"]], factors=[], **PROPORTIONAL | {"M": [["z"]]}),
            "advance",
        ),
        (variant({"G": [["-s/(s + 1)"]]}, Y=[[1]], factors=[], **PROPORTIONAL), "not well posed"),
    ],
)
def test_false_variants(data, failure):
    found = bz.verify(data)
    assert found.status == "false" and failure in found.failure


def test_a_factor_must_keep_its_decay():
    slow, fast = ([{"factor": f, "power": 1, "decay": decay} for f in ("s + 1", "s + 2")] for decay in ("1/2", 1))
    assert bz.verify(variant(factors=slow)) and "Re s >= -1" in bz.verify(variant(factors=fast)).failure
    assert "not negative" in bz.verify(variant(factors=[{"factor": "s - 1", "power": 1, "decay": -2}])).failure


def test_a_stable_factor_with_delays():
    assert bz.verify(variant(Y=[[1]], factors=factors("s + 1 + z"), **PROPORTIONAL))


@pytest.mark.parametrize(
    "plant",
    [
        bz.transfer_matrix([["exp(-s/2)/(s - 1)", "1/(s - 1)"]]),
        bz.transfer_matrix("1/s"),
        bz.StateSpace([[1]], [1], [[2]], [[1]]),
        bz.DelaySystem([["z"]], ["z"], [[2]], delay=1, description={"name": "a plant"}),
    ],
    ids=range(4),
)
def test_a_saved_controller_comes_back(plant, tmp_path):
    c = bz.output_feedback(plant, [-1])
    c.save(tmp_path / "c.json")
    loaded = bz.load(tmp_path / "c.json")
    assert (loaded, loaded.plant, str(loaded)) == (c, plant, str(c))
    assert bz.verify(tmp_path / "c.json") and bz.verify(loaded.certificate())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (variant(R=[[3]]), "claim is false"),
        (SMITH | {"notes": {"gain_peak": "low"}}, "must be a number"),
        (SMITH | {"version": 2}, "later release"),
    ],
)
def test_a_spoiled_file_is_refused(data, message, tmp_path):
    (tmp_path / "c.json").write_text(json.dumps(data | {"format": "bezout-law"}))
    with pytest.raises(bz.InputError, match=message):
        bz.load(tmp_path / "c.json")
