"""The benchmark's command, and that its comparison of answers can fail."""

import importlib
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[3] / "benchmarks"
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the benchmark needs POSIX timers")


def run(*arguments):
    return subprocess.run([sys.executable, FOLDER / "run.py", *arguments], capture_output=True, text=True)


@pytest.fixture
def load(monkeypatch):
    before = set(sys.modules)
    monkeypatch.syspath_prepend(FOLDER)
    yield importlib.import_module
    for name in {path.stem for path in FOLDER.glob("*.py")} - before:
        sys.modules.pop(name, None)


def test_a_row_runs_beside_sympy():
    done = run("smith-4x4", "--quick", "--peers", "sympy")
    assert done.returncode == 0, done.stderr
    row = next(line for line in done.stdout.splitlines() if line.startswith("| Smith form with multipliers, 4 × 4"))
    assert row.endswith("| agree |")


def test_a_call_is_stopped_at_the_limit():
    assert "| > 0.01 s |" in run("smith-32x32", "--limit", "0.01").stdout


def test_an_unknown_row_is_refused():
    done = run("smyth")
    assert done.returncode == 2 and "no row matches smyth" in done.stderr


def test_a_changed_answer_or_multiplier_is_noticed(load):
    answers, case = load("answers"), load("cases").Case("hermite", 3, 3)
    library, rows = load("libraries").Bezout(case), case.matrix(0)
    answer = library.answer(library.prepare(rows)())

    def summary():
        return {"fingerprint": answers.fingerprint(case, answer), "holds": answers.identity_holds(case, rows, answer)}

    right = summary()
    answer.left[0][0].append((1, 1))
    wrong_multiplier = summary()
    answer.left[0][0].pop()
    answer.value[0][2].append((1, 1))
    runs = {"bezout": right, "sage": wrong_multiplier, "pari": summary(), "sympy": right}
    assert load("report").disagreeing(runs) == ["sage", "pari"]
