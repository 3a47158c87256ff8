"""Coq accepts the exports, and rejects them with one number changed. `pytest -m slow` runs these."""

import re
import shutil
import subprocess

import pytest
from coq_cases import FORMS, HEADLINE, LAWS, STATIC

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")]

CLAIM, LEMMAS, PROOF = (f"(* ===== {title} ===== *)" for title in ("2. The claim", "3. Lemmas", "4. The proof"))
PRINT = "Print Assumptions claim_holds."
# The classical reals, and the machine integers under Bignums, as Coq's standard library declares them.
AXIOMS = r"(ClassicalDedekindReals|FunctionalExtensionality|Classical_Prop|Uint63|PrimInt63)\.\w+"
AXIOMS += "|classic|functional_extensionality_dep"
# The first is a number of the plant as the reader sees it. The others also change what the proof computes with.
CHANGES = {
    "wind_tunnel": ("[0; -36; -48/5]", "[0; -37; -48/5]"),
    "wood_berry": ("-97/72*", "-98/72*"),
    "loiseau": (" + 1)^2", " + 2)^2"),
    "double_integrator": ("(5*", "(6*"),
    "smith_form": ("[[-8*s^2", "[[-7*s^2"),
}
# A disc that misses the root, and a line with a root of the loop to its right
FALSE_CLAIMS = [("cube_root", "1.259921049895 ", "1.259921049897 "), ("moved_pair", "-1/10", "-11/10")]


def exported(result, folder):
    result.certificate().to_coq(folder / "theorem.v")
    return (folder / "theorem.v").read_text()


def without_lemmas(source):
    return source.split(CLAIM)[1].split(LEMMAS)[0] + source.split(PROOF)[1].replace(PRINT, "")


def coqc(source, folder):
    (folder / "theorem.v").write_text(source)
    return subprocess.run(["coqc", "theorem.v"], cwd=folder, capture_output=True, text=True, timeout=600)


def assert_proved(outcome):
    assert (outcome.returncode, outcome.stderr) == (0, "")
    heading, *axioms = re.findall(r"^[^\s:]+", outcome.stdout, re.MULTILINE)
    assert heading == "Axioms" and axioms
    assert [name for name in axioms if not re.fullmatch(AXIOMS, name)] == []


@pytest.mark.parametrize("name", HEADLINE)
def test_coq_accepts_the_file_with_no_axioms_but_its_own(name, tmp_path):
    assert_proved(coqc(exported(HEADLINE[name](), tmp_path), tmp_path))


@pytest.mark.parametrize("name", HEADLINE)
def test_coq_rejects_the_proof_with_one_number_changed(name, tmp_path):
    source = exported(HEADLINE[name](), tmp_path)
    (before, rest), (old, new) = source.split(CLAIM), CHANGES[name]
    claim, lemmas, proof = re.split(f"{re.escape(LEMMAS)}|{re.escape(PROOF)}", rest)
    assert old in claim
    changed = before + claim.replace(old, new) + lemmas + proof.replace(old, new)
    outcome = coqc(changed, tmp_path)
    last_qed = changed[: changed.rindex("Qed.")].count("\n") + 1
    assert outcome.returncode == 1 and f"line {last_qed}," in outcome.stderr


@pytest.mark.parametrize("cases", [LAWS, STATIC, FORMS], ids=["laws", "static", "forms"])
def test_coq_accepts_each_kind_of_claim(cases, tmp_path):
    """To save time, one whole file is followed by the other claims, which share its lemmas."""
    sources = {name: exported(make(), tmp_path) for name, make in cases.items()}
    whole, *others = sorted(sources.values(), key=lambda x: x.index(LEMMAS) - x.index(PROOF))
    source = whole.replace(PRINT, "")
    for k, other in enumerate(others):
        source += f"Module Case{k}.{without_lemmas(other)}End Case{k}.\n"
    for k, (name, old, new) in enumerate(change for change in FALSE_CLAIMS if change[0] in cases):
        assert old in sources[name].split(LEMMAS)[0]
        changed = without_lemmas(sources[name]).replace(old, new).replace("Qed.", "Fail Qed. Abort.")
        source += f"Module False{k}.{changed}End False{k}.\n"
    theorems = ", ".join(["claim_holds", *(f"Case{k}.claim_holds" for k in range(len(others)))])
    assert_proved(coqc(f"{source}Definition all_claims := ({theorems}).\nPrint Assumptions all_claims.\n", tmp_path))
