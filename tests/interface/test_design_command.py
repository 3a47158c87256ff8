import json

import pytest

import bezout as bz
from bezout.cli import main


@pytest.fixture(autouse=True)
def plants(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, G in {"plant": "exp(-s)/s", "lag": "1/(s + 1)", "zero": "s/(s + 1)^2", "hard": "exp(-s)/(s - 1)"}.items():
        (tmp_path / f"{name}.json").write_text(json.dumps({"name": r"$\odd$", "G": [[G]]}))


def test_the_report_and_the_files(capsys):
    assert main(["design", "plant.json", "--poles", "-1", "--json", "--save=c.json", "--certificate=proof.json"]) == 0
    report = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert (report["characteristic"], report["certificate"]) == ("s^2 + 2*s + 1", "proved")
    assert report["margins"]["stable"] and bz.verify("proof.json") and [[str(bz.load("c.json").Y[0, 0])]] == report["Y"]
    # The error is 1 during the dead time, and exp(-t) after it.
    assert report["steps"]["set_point"]["square_error"] == pytest.approx(1.5, rel=1e-2)
    assert report["steps"]["set_point"]["settling_time"] == pytest.approx(4.912, abs=0.05)


@pytest.mark.slow
def test_a_search_with_its_plot_and_its_program(capsys, tmp_path):
    pytest.importorskip("matplotlib")
    assert main(["design", "plant.json", "--gain-peak=1", "--plot=a.png", "--c=a.c", "--step=0.1"]) == 0
    text = capsys.readouterr().out
    assert "No offset for steps" in text and "phase margin" in text and len(text.splitlines()) < 30
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG") and (tmp_path / "a.c").stat().st_size


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["zero.json"], 1, "a zero at s = 0"),
        (["hard.json", "--sensitivity-peak=1.5"], 1, "any below 1.718"),
        (["lag.json", "--outputs=a"], 2, "whole numbers"),
        (["lag.json", "--step=1"], 2, "--c"),
        (["lag.json", "--track=stairs"], 2, "track is"),
        (["lag.json", "--save=lag.json"], 2, "overwrite"),
        (["lag.json", "--poles=-1", "--until=never"], 2, "never"),
    ],
)
def test_refusals(capsys, tmp_path, arguments, status, message):
    assert main(["design", *arguments, "--certificate=proof.json"]) == status
    assert message in capsys.readouterr().err and not (tmp_path / "proof.json").exists()
