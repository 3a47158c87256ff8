import json
import math

import pytest

from bezout.cli import main

pytest.importorskip("matplotlib")


@pytest.fixture(autouse=True)
def plants(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, more in {"plant": {"delay": 1}, "late": {"delay": 1.5}, "pair": {"B": [[1]]}}.items():
        (tmp_path / f"{name}.json").write_text(json.dumps({"name": r"$\odd$", "A": [[1]], "B": [["z"]]} | more))


def report(capsys, *arguments):
    assert main(["simulate", *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


def test_both_loops(capsys):
    found = report(capsys, "plant.json", "--poles=-1", "--until=5", "--history=2")
    assert (found["open_loop"]["roots"], found["closed_loop"]["roots"]) == ([[1, 0]], [[-1, 0]])
    assert found["open_loop"]["x"][0][-1] == pytest.approx(2 * math.exp(5))
    assert found["closed_loop"]["x"][0][-1] == pytest.approx(2 * math.exp(-3))
    assert found["closed_loop"]["quadrature"]["safe"] is False


def test_another_plant(capsys):
    closed = report(capsys, "plant.json", "--poles=-1", "--actual=late.json")["closed_loop"]
    assert closed["stability"]["stable"] is False and closed["delay_margin"] is None


def test_a_plant_without_delay(capsys):
    closed = report(capsys, "pair.json", "--poles=-1", "--reference=1/2", "--until=30")["closed_loop"]
    assert closed["x"][0][-1] == pytest.approx(0.5)
    assert closed["delay_margin"]["margin"] == closed["delay_margin"]["upper"] == pytest.approx(math.pi / 3 / 3**0.5)


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml")])
@pytest.mark.slow
def test_a_plot(tmp_path, capsys, name, start):
    assert main(["simulate", "plant.json", "--poles=-1", "--plot", name]) == 0
    assert (tmp_path / name).read_bytes().startswith(start)
    text = capsys.readouterr().out
    assert "delay margin" in text and "plain quadrature is unsafe" in text


def test_the_open_loop_alone(tmp_path, capsys):
    assert "closed_loop" not in report(capsys, "plant.json", "--plot=a.pdf")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    "option", ["--plot=a.txt", "--plot=absent/a.png", "--until=never", "--history=1,2", "--region=1,2", "--poles=-1,-2"]
)
def test_bad_input(capsys, option):
    assert main(["simulate", "plant.json", option]) == 2
    printed = capsys.readouterr()
    assert not printed.out and printed.err.startswith("bezout: ")
