import json
import shutil
from pathlib import Path

import pytest

import bezout as bz
from bezout.cli import main

TUNNEL = str(Path(__file__).resolve().parents[2] / "examples" / "wind-tunnel.json")


def test_the_law_is_printed(capsys):
    assert main(["assign", TUNNEL, "--poles=-1,-2,-3"]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("u(t) = ") and "∫[0, 0.33]" in printed and "(s + 1)*(s + 2)*(s + 3)" in printed


def test_the_json_terms_rebuild_the_law(capsys):
    assert main(["assign", TUNNEL, "--poles=-1,-2+3j,-2-3j", "--json", "--digits=20"]) == 0
    terms = json.loads(capsys.readouterr().out)["terms"]
    law = bz.assign_spectrum(bz.load(TUNNEL), [-1, "-2+3j", "-2-3j"])
    for j, entry in enumerate(law.F.rows()[0], 1):
        own = [term for term in terms if (term["signal"], term["index"]) == ("x", j)]
        points = {term["delay"]: term["gain"] for term in own if "gain" in term}
        kernels = [(term["start"], term["end"], term["kernel"]) for term in own if "kernel" in term]
        assert abs((entry.parent().from_time_domain(points, kernels) - entry).evaluate(1)) < 1e-16


def test_latex_and_invariant_factors(capsys):
    assert main(["assign", TUNNEL, "--invariant-factors=(s+1)^3", "--latex"]) == 0
    assert r"\int_{0}^{0.33}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("option", "status", "cause"),
    [("--poles=-1", 2, "needs 3 poles"), ("--poles=-1,-2,j", 2, "conjugate"), ("--invariant-factors=s+1", 1, "sum")],
)
def test_exit_status(option, status, cause, capsys):
    assert main(["assign", TUNNEL, option]) == status
    assert cause in capsys.readouterr().err


def test_files_are_written_and_the_plant_is_never_overwritten(tmp_path, capsys):
    plant, law, certificate = (str(tmp_path / name) for name in ("plant.json", "law.json", "certificate.json"))
    shutil.copy(TUNNEL, plant)
    assert main(["assign", plant, "--poles=-1,-2,-3", "--certificate", plant]) == 2
    assert main(["assign", plant, "--poles=-1,-2,-3", "--certificate", certificate, "--save", law]) == 0
    assert bz.load(law) == bz.assign_spectrum(bz.load(plant), [-1, -2, -3])
    assert main(["verify", certificate]) == 0


@pytest.mark.parametrize(("good", "bad"), [("--certificate", "--save"), ("--save", "--certificate")])
def test_no_file_is_written_if_one_cannot_be(good, bad, tmp_path):
    options = [good, str(tmp_path / "a.json"), bad, str(tmp_path / "missing" / "b.json")]
    assert main(["assign", TUNNEL, "--poles=-1,-2,-3", *options]) == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [[], ["--latex"]])
def test_digits_apply_without_delays(options, tmp_path, capsys):
    plant = tmp_path / "plant.json"
    plant.write_text('{"A": [["0.123456789012345678901234567890123456789012345678901"]], "B": [[1]]}')
    assert main(["assign", str(plant), "--poles=-1", "--digits=9", *options]) == 0
    assert "1.12345679" in capsys.readouterr().out


def assigned(tmp_path, capsys, plant, *options):
    path = tmp_path / "plant.json"
    path.write_text(json.dumps(plant))
    assert main(["assign", str(path), *options]) == 0
    return capsys.readouterr().out


def test_a_law_says_how_fragile_it_is(tmp_path, capsys):
    """u = -2x on an integrator has a peak of 1, and bears delays up to π/4."""
    report = json.loads(assigned(tmp_path, capsys, {"A": [[0]], "B": [[1]]}, "--poles=-2", "--json"))
    assert report["sensitivity_peak"] == {"value": 1, "frequency": None} and not report["fragile"]
    assert report["delay_range"] == pytest.approx({"lower": 0, "upper": 0.7853981634})
    unstable = {"A": [[1]], "B": [["z"]], "delay": 1}
    assert "--decay" in (printed := assigned(tmp_path, capsys, unstable, "--poles=-1")) and "floating point" in printed
    assert "--decay" not in assigned(tmp_path, capsys, unstable | {"delay": "0.1"}, "--poles=-1")


@pytest.mark.parametrize(
    ("plant", "pole", "cause"),
    [({"A": [[0]]}, 1, "stable"), ({"A": [["a"]], "parameters": ["a"]}, -1, "parameters")],
)
def test_fragility_may_be_undecided(plant, pole, cause, tmp_path, capsys):
    report = json.loads(assigned(tmp_path, capsys, plant | {"B": [[1]]}, f"--poles={pole}", "--json"))
    assert cause in report["sensitivity_peak"]["undecided"] and cause in report["delay_range"]["undecided"]


def test_the_preference_reaches_the_design(tmp_path, capsys):
    plant = {"A": [[0, 1, 0], [0, 0, 90], [1, 0, 0]], "B": [[1, 0], [0, 0], [0, 1]]}
    robust, small = (
        json.loads(assigned(tmp_path, capsys, plant, "--poles=-1,-2,-3", "--json", f"--prefer={choice}"))
        for choice in ("robust", "small")
    )
    assert robust["sensitivity_peak"]["value"] < small["sensitivity_peak"]["value"] / 1.5
