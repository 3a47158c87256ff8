import json
import math

import pytest

from bezout.cli import main


def analyzed(plant, tmp_path, capsys):
    (path := tmp_path / "plant.json").write_text(json.dumps(plant))
    assert main(["analyze", str(path)]) == main(["analyze", str(path), "--json"]) == 0
    *text, data = capsys.readouterr().out.splitlines()
    return " ".join(text), json.loads(data)


def test_the_count_and_the_delays(tmp_path, capsys):
    text, data = analyzed({"delay": 2, "A": [["-z"]], "B": [1]}, tmp_path, capsys)
    assert "Unstable, proved: 2 roots have Re s > 0" in text and "stable for delays in [0, 1.5708)" in text
    assert data["stability"]["unstable_roots"] == 2 and data["stable_delays"]["exact_intervals"] == [["0", "1/2*pi"]]
    assert data["stable_delays"]["intervals"] == [[0, pytest.approx(math.pi / 2)]]


def test_a_symbol_for_the_delay_leaves_the_count_open(tmp_path, capsys):
    text, data = analyzed({"delay": "h", "parameters": ["h"], "A": [["-2 - z"]], "B": [1]}, tmp_path, capsys)
    assert "give values to the parameters h" in data["stability"]["undecided"]
    assert data["stable_delays"]["intervals"] == [[0, None]] and "stable for every delay" in text
