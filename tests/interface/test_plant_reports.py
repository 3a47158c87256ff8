import json
import math

import pytest

from bezout import cli


@pytest.fixture
def analyze(tmp_path, capsys):
    def run(**plant):
        (tmp_path / "plant.json").write_text(json.dumps(plant))
        outputs = []
        for options in (["--json"], []):
            assert cli.main(["analyze", str(tmp_path / "plant.json"), *options]) == 0
            outputs.append(capsys.readouterr().out)
        return json.loads(outputs[0]), outputs[1]

    return run


def test_gains_and_dead_times(analyze):
    found, text = analyze(G=[["5*exp(-3.4*s)/(2*s + 1)", 1], [0, "exp(-0.7*s)/s"]])
    assert found["transfer"]["gains"] == [["5", "1"], ["0", None]]
    assert found["transfer"]["dead_times"] == [["3.4", "0"], [None, "0.7"]]
    assert "5 after 3.4" in text and "no path" in text and "feedthrough" in text


def test_a_neutral_plant(analyze):
    found, text = analyze(G="1/(s*(1 - exp(-2*s)/3) + 1)")
    assert found["type"] == "neutral" and found["chains"] == pytest.approx([-math.log(3) / 2], rel=1e-5)
    assert "design cannot" in text


def test_distributed_delays(analyze):
    found, text = analyze(A=[["(1 - z)/s", 1], [0, 2]], B=[1, 0], C=[1, 0], delay=1)
    assert (found["controllability"]["fixed_modes"], found["observability"]["spectral"]) == (["2"], True)
    assert "No feedback moves the zeros of s - 2" in text


def test_no_input(analyze):
    found, text = analyze(A={"0": -1, "1": 2})
    assert found["characteristic"] == "s - 2*z + 1" and "no input" in text
