import contextlib
import json

import pytest
from certified import STRUCTURE, TWO

import bezout as bz
from bezout.cli import main

A, B, C = "[0 1; z -1]", "[0; z]", "[1 0]"
PLANT = bz.DelaySystem(A, B, C, delay=1)
MODEL = bz.HigherOrderSystem([[[6]], [[4]], [[2]]], [[1]], [[1]])
DELAYED = bz.HigherOrderSystem([[["z"]], [[0]], [[2]]], [[1]], [[1]], delay=1)


@pytest.mark.parametrize(
    "ask", [bz.controllability, bz.observability, bz.stability, lambda plant: bz.observer(plant, [-1, -2])]
)
def test_only_the_same_plant_passes(ask):
    certificate = ask(PLANT).certificate()
    assert bz.verify(certificate, plant=bz.DelaySystem("[0 1; z^2 -1]", "[0; exp(-s)]", C, delay="0.5"))
    for other, place in [
        (bz.DelaySystem("[0 z; 1 -1]", B, C, delay=1), "A[0, 1] is 1 in the certificate, and z"),
        (bz.DelaySystem(A, B, C, delay=2), "A[1, 0]"),
        (bz.DelaySystem(A, B, C, delay="pi"), "A[1, 0]"),
        (bz.DelaySystem("[0 1; z -1 + 10^-40]".replace(" + ", "+"), B, C, delay=1), "A[1, 1]"),
        (bz.StateSpace([[0]], [[1]], [[1]]), "A is 2×2"),
    ]:
        found = bz.verify(certificate, plant=other)
        assert found.exit_status == 1 and place in found.failure


def test_observability_is_stated_as_asked():
    data = bz.observability(PLANT).certificate().to_dict()
    assert "A = [0, 1; z, -1], C = [1, 0] is Euclidean observable" in bz.verify(data).statement
    data["inputs"]["C"] = [[0, 0]]
    assert bz.verify(data).status == "false"


@pytest.mark.parametrize("model", [MODEL, DELAYED])
@pytest.mark.parametrize(
    "ask", [bz.controllability, bz.observability, bz.stability, lambda model: bz.assign_spectrum(model, [-1, -2])]
)
def test_a_model_is_stated_as_asked(model, ask):
    data = ask(model).certificate().to_dict()
    found = bz.verify(data, plant=model)
    assert found and "A2 q'' + A1 q' + A0 q" in found.statement and bz.verify(data, plant=bz.companion_form(model))
    other = bz.HigherOrderSystem([*model.coefficients[:2], [[3]]], [[1]], [[1]], model.delay)
    assert "A2[0, 0] is 2" in bz.verify(data, plant=other).failure
    data.get("model", data["inputs"])["coefficients"][2] = [[3]]
    assert bz.verify(data).status == "false"


def test_a_controller_for_a_transfer_matrix_does_not_cover_hidden_modes():
    certificate = bz.output_feedback("exp(-s)/s", poles=[-1], observer_poles=[-2]).certificate()
    assert bz.verify(certificate, plant="2*exp(-s)/(2*s)")
    assert bz.verify(certificate, plant=bz.DelaySystem([[0]], ["z^2"], [[1]], delay="1/2"))
    assert "G[0, 0]" in bz.verify(certificate, plant="exp(-2*s)/s").failure
    assert "2 states" in bz.verify(certificate, plant=bz.DelaySystem("[0 0; 0 1]", "[z; 0]", C, delay=1)).failure


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    bz.assign_spectrum(bz.DelaySystem([["a"]], ["z"], delay="h", parameters="a"), [-1]).save("law.json")
    bz.ZZ(4).xgcd(6).certificate().save("gcd.json")
    for gain, status in (("z", 0), ("2*z", 1)):
        (tmp_path / "p.json").write_text(json.dumps({"A": [["a"]], "B": [gain], "delay": "h", "parameters": ["a"]}))
        assert main(["verify", "law.json", "--plant", "p.json"]) == status
    assert "the plants differ: B[0, 0]" in capsys.readouterr().out
    assert main(["verify", "gcd.json", "--plant", "p.json"]) == main(["verify", "law.json", "--plant", "law.json"]) == 2


@pytest.mark.parametrize("ask", [bz.coprime_fraction, bz.minimal_realization])
def test_claims_about_a_transfer_matrix(ask):
    certificate = ask([["1/s", "1/(s + 1)"]]).certificate()
    assert bz.verify(certificate, plant=[["1/s", "2/(2*s + 2)"]])
    assert "G is 1×2" in bz.verify(certificate, plant=[["1/s"], ["1/(s + 1)"]]).failure


def plant_in(result):
    steps = getattr(result, "_steps", None) or [getattr(getattr(result, "_origin", None), "step", None)]
    return next((x for step in steps[::-1] if step for x in step.inputs.values() if hasattr(x, "ninputs")), None)


def changed(plant, name):
    """With 1 added to the last entry of A or B."""
    is_model = isinstance(plant, bz.HigherOrderSystem)
    parts = {"A": plant.coefficients[0] if is_model else plant.A, "B": plant.B}
    rows = [list(row) for row in parts[name].rows()]
    rows[-1][-1] += 1
    parts[name] = bz.matrix(parts[name].base_ring(), rows)
    A, delay = [parts["A"], *plant.coefficients[1:]] if is_model else parts["A"], getattr(plant, "delay", None)
    return type(plant)(A, parts["B"], plant.C, **({} if delay is None else {"delay": delay}))


@pytest.mark.slow
@pytest.mark.parametrize("name", STRUCTURE)
def test_every_claim_about_a_plant_tells_it_from_another(name):
    result = STRUCTURE[name]()
    data, plant = result.certificate().to_dict(), plant_in(result)
    if plant is None:
        with contextlib.suppress(bz.InputError):
            assert not bz.verify(data, plant=bz.StateSpace([[17]], [1], [[1]]))
        return
    assert bz.verify(data, plant=plant)
    for matrix in {"A", "B"} & {key[0].replace("c", "A") for key in data["inputs"]}:
        assert bz.verify(data, plant=changed(plant, matrix)).exit_status == 1


def test_a_claim_in_units_of_the_delay_needs_the_same_unit():
    finer = bz.DelaySystem([["-z^2"]], ["z^2"], delay="1/2")
    for ask in bz.class_indices, bz.stable_delays:
        certificate = ask(bz.DelaySystem([["-z"]], ["z"], delay=1)).certificate()
        assert "units of 1/2" in bz.verify(certificate, plant=finer).failure


def test_a_subspace_is_no_output_and_a_decoupling_needs_no_direct_term():
    assert bz.verify(bz.supremal_controllability_subspace(TWO, inside=[1, 0]).certificate(), plant=TWO)
    direct = bz.StateSpace(TWO.A, TWO.B, TWO.C, D="[0 1; 0 0]")
    assert "direct term" in bz.verify(bz.decouple_outputs(TWO).certificate(), plant=direct).failure
