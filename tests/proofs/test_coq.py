"""What the export to Coq writes and refuses. These tests need no Coq; test_coq_compiles.py does."""

import json
import re

import pytest
from coq_cases import FORMS, HEADLINE, LAWS, STATIC, law, loiseau_plant, s, stabilized

import bezout as bz
from bezout.cli import main


def exported(certificate, folder):
    certificate.to_coq(folder / "theorem.v")
    return (folder / "theorem.v").read_text(encoding="ascii")


def claim_of(source):
    return " ".join(source.split("2. The claim")[1].split("3. Lemmas")[0].split())


QUICK = (
    {name: LAWS[name] for name in ("complex_rates_with_intervals", "logarithm", "observer", "sixth_of_a_turn")}
    | STATIC
    | FORMS
)


@pytest.mark.parametrize("name", QUICK)
def test_a_file_has_one_theorem_and_takes_nothing_on_trust(name, tmp_path):
    source = exported(QUICK[name]().certificate(), tmp_path)
    assert source.count("Theorem ") == 1 and source.endswith("Print Assumptions claim_holds.\n")
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture|Unset)\b|[$]|Left out", source)
    assert source.count("(*") == source.count("*)")


def test_the_claim_shows_the_plant_and_the_poles(tmp_path):
    claim = claim_of(exported(HEADLINE["wind_tunnel"]().certificate(), tmp_path))
    assert "let theta : R := (33/100)%R in" in claim
    assert "let A (z : C) := rows [[-250/491; -117/19640*z; 0]; [0; 0; 1]; [0; -36; -48/5]] in" in claim
    loop = "closed_loop 3 s (A (delay theta s)) (B (delay theta s)) (F s) (H s)"
    assert f"(forall s : C, det 4 ({loop}) = (s + 1)*(s + 2)*(s + 3))" in claim
    assert "exists F H" in claim and "operator theta 1 F" in claim and "operator theta 0 H" in claim


@pytest.mark.parametrize("make", [HEADLINE["loiseau"], LAWS["printed_law"]])
def test_invariant_factors_are_stated_with_or_without_witnesses(make, tmp_path):
    source = exported(make().certificate(), tmp_path)
    assert "(diagonal [1; 1; s + 1; s + 1])" in claim_of(source) and "Left out" not in source


def test_the_file_says_what_it_leaves_out(tmp_path):
    squarefree = bz.assign_invariant_factors(loiseau_plant(), ["(s + 1)*(s + 2)"]).certificate().to_dict()
    squarefree.pop("witnesses", None)
    assert "Left out of the claim: the invariant factors" in exported(bz.Certificate(squarefree), tmp_path)
    assert "Left out of the claim: that the gains are real" in exported(
        law([["cos(1)"]], ["z"]).certificate(), tmp_path
    )
    source = exported(stabilized([["1 - z"]], [1], poles=[-1, -2]).certificate(), tmp_path)
    assert "Left out of the claim: that the roots which have not moved" in source and "line <= Re s" not in claim_of(
        source
    )


def test_an_algebraic_number_is_the_only_root_in_a_disc(tmp_path):
    claim = claim_of(exported(law([["2^(1/3)"]], ["z"]).certificate(), tmp_path))
    assert "exists r1 : R, only_zero (fun s => s^3 - 2) 1.259921049895 0 1e-12 r1 /\\" in claim
    assert "let A (z : C) := rows [[r1]] in" in claim and "is_real F" in claim


def test_a_law_that_moves_some_roots_is_claimed_stable(tmp_path):
    """The roots of s + 2·exp(-s) are the values of Lambert's W at -2."""
    source = exported(LAWS["moved_pair"]().certificate(), tmp_path)
    claim = claim_of(source)
    for y in ("1.673686413741", "(-1.673686413741)"):
        assert f"(fun s => let z := delay theta s in s + 2*z) 0.17281600284 {y} 1e-12" in claim
    assert "let line : R := (-1/10)%R in" in claim and "forall s : C, line <= Re s -> det 2 (closed_loop 1 s" in claim
    assert "is_real F" in claim and "Left out" not in source


def test_parameters_become_hypotheses_and_their_names_stay_in_comments(tmp_path):
    data = law([[1]], ["Qed*ω*z"], parameters="Qed ω").certificate().to_dict()
    data["notes"] = {"description": '*) Axiom trouble : False. (* "'}
    source = exported(bz.Certificate(data), tmp_path)
    claim = claim_of(source)
    assert "(* p1 is the parameter Qed. *) (* p2 is the parameter <U+03C9>. *) forall p1 p2 : R," in claim
    assert "p1 <> 0 :> C ->" in claim and claim.count("Qed") == 1 and "trouble" not in source
    x = bz.QQ["Admitted"].gen()
    source = exported((x**2).xgcd(x + 1).certificate(), tmp_path)
    assert source.count("Admitted") == 1 and "(* s is the variable Admitted. *)" in source


def false_identity():
    data = (s**2).xgcd(s + 1).certificate().to_dict()
    data["result"]["u"] = "2"
    return bz.Certificate(data)


@pytest.mark.parametrize(
    "make, reason",
    [
        (lambda: bz.controllability(loiseau_plant()).certificate(), "its claim is 'controllability'"),
        (lambda: bz.matrix(bz.GF(7), [[1, 2]]).smith_form().certificate(), r"its ring is 'GF\(7\)'"),
        (lambda: bz.PseudopolynomialRing(delay=1)("s").xgcd(1).certificate(), "its ring is 'E'"),
        (lambda: stabilized([[1]], ["(1 - z)/s"], poles=[-1]).certificate(), "a plant with distributed delays"),
        (lambda: law([["log(2 + cos(1))"]], ["z"]).certificate(), "not written as a positive number"),
        (
            lambda: stabilized(
                [[k * (j == k) for j in range(7)] for k in range(7)], [1] * 7, poles=[-1] * 7
            ).certificate(),
            "moves 7 roots",
        ),
        (false_identity, "the checker finds it false"),
    ],
)
def test_what_cannot_be_exported_is_refused_by_name(make, reason, tmp_path):
    (tmp_path / "theorem.v").write_text("earlier")
    with pytest.raises(bz.InputError, match=f"cannot export the certificate to Coq: .*{reason}"):
        make().to_coq(tmp_path / "theorem.v")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_name_that_coqc_would_not_take_is_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match="coqc takes only names like"):
        FORMS["gcd"]().certificate().to_coq(tmp_path / "a-b.v")


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    found = HEADLINE["double_integrator"]()
    found.save("law.json")
    assert main(["verify", "law.json", "--coq", "law.v", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["status"] == "proved"
    assert (tmp_path / "law.v").read_text() == exported(found.certificate(), tmp_path)

    false_identity().save("false.json")
    bz.controllability(loiseau_plant()).certificate().save("verdict.json")
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["verify", "false.json", "--coq", "out.v"]) == 1
    for file, out in (("verdict.json", "out.v"), ("law.json", "law.json"), ("law.json", "no/out.v"), ("none", "out.v")):
        assert main(["verify", file, "--coq", out]) == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files
