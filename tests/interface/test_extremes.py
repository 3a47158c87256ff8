"""Input that is huge, long or concurrent gets an answer or a clear error, and never ends the interpreter."""

import math
import os
import shutil
import subprocess
import sys
import threading
from fractions import Fraction

import pytest
import sympy

import bezout as bz
from bezout.rings.formulas.precision import working_precision

HUGE, LONG = 10**12, 7 * 10**5000 + 1
DIGITS = "7" + "0" * 4999 + "1"
K, R, E = bz.ConstantField(), bz.QQ["s"], bz.PseudopolynomialRing(1)
GAUSS = bz.NumberField("i^2 + 1", "i")
posix = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


@pytest.mark.parametrize(
    ("ring", "text"),
    [
        *((bz.ZZ, "2"), (bz.QQ, "1/2"), (R, "s"), (R, "s + 1"), (R, "2"), (bz.GF(2)["s"], "s + 1"), (bz.ZZ["s"], "s")),
        *((R.fraction_field(), "1/s"), (GAUSS, "1 + i"), (K, "sqrt(2)"), (K, "2*pi"), (E, "s + z"), (E, "(1 - z)/s")),
    ],
    ids=str,
)
def test_powers_beyond_memory(ring, text):
    for exponent in (HUGE, -LONG):
        for base in (ring(text), bz.matrix(ring, [[text]])):
            with pytest.raises(bz.InputError, match="too large for memory"):
                base**exponent


def test_huge_powers_that_fit():
    for n in (HUGE, 10**400):
        for x in (bz.ZZ(-1), bz.QQ(1), R(-1), K("i"), GAUSS("i"), bz.GF(5)(2), bz.GF(5)["s"](3)):
            assert x**n == 1 and x ** (n + 1) == x
        assert R(0) ** n == 0 and (E("z") ** n).degree("z") == n
        assert bz.matrix(bz.ZZ, "[1 1; 0 1]") ** n == bz.matrix(bz.ZZ, [[1, n], [0, 1]])
        assert (bz.matrix(R, "[0 s; 0 0]") ** n).is_zero()
    assert (R("s") ** 10**6).degree() == 10**6 and (R("s + 1") ** 100).coefficient(50) == math.comb(100, 50)


@pytest.mark.parametrize(
    "call",
    [
        lambda n: bz.zero_matrix(R, n),
        lambda n: bz.zero_matrix(R, 0, n),
        lambda n: bz.identity_matrix(R, n),
        lambda n: bz.identity_matrix(R, -n),
        lambda n: R.term(1, n),
        lambda n: bz.GF(2 * n),
        lambda n: bz.PseudopolynomialRing(-n),
        lambda n: (E("s") ** n)(2),
        lambda n: R(E("s") ** n),
        lambda n: (E("z") ** n - 1) / E("z - 1"),
        lambda n: bz.matrix(R, "[s 1; 1 s]").approximant_basis(n),
        lambda n: bz.matrix(R, "[s 1; 1 s]").approximant_basis(-n),
    ],
)
def test_huge_sizes_and_orders(call):
    for n in (HUGE, LONG):
        with pytest.raises(bz.InputError):
            call(n)


def test_long_numbers_are_written_in_full():
    for x in (bz.ZZ(LONG), bz.QQ(-1) / LONG, R("s") * LONG + 1, E("z") / LONG, K("pi") ** LONG, bz.matrix(R, [LONG])):
        assert DIGITS in str(x) and DIGITS in x._repr_latex_()
    for entry in (LONG, Fraction(LONG, 3), sympy.Integer(LONG)):
        law = bz.place(([[entry]], [1]), [-entry])
        assert DIGITS[:3000] in law.history().text() and "0" * 4000 in law._repr_latex_() + law.history().latex()
    assert DIGITS in str(bz.assign_spectrum(bz.DelaySystem([["k"]], ["z"], delay=1, parameters="k"), [-LONG]))


def test_messages_say_what_to_do():
    with pytest.raises(bz.InputError, match=r"charpoly\('x'\)"):
        bz.matrix(R, ["s"]).charpoly()
    with pytest.raises(bz.InputError, match="a power of one"):
        bz.GF(12)


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_while_another_thread_holds_the_locks():
    import signal

    holding, done = threading.Event(), threading.Event()

    class Slow(bz.ConstantField):
        def raw_from_int(self, n):
            with working_precision(99):
                holding.set()
                done.wait()
            return super().raw_from_int(n)

    thread = threading.Thread(target=Slow().zero)
    thread.start()
    holding.wait()
    if (child := os.fork()) == 0:
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(20)
            os._exit(0 if K("pi") > 3 and bz.GF(1009).zero() == 0 else 1)
        finally:
            os._exit(1)
    done.set()
    thread.join()
    assert os.waitpid(child, 0)[1] == 0


SCRIPT = """
import signal, sys, threading
from bezout.cli import main
sys.argv[1:] = ["verify", "absent.json"]
thread = threading.Thread(target=lambda: print(main()))
thread.start(), thread.join()
try:
    print(main())
finally:
    print(signal.getsignal(signal.SIGINT) is signal.getsignal(signal.SIGUSR1))
"""


@posix
def test_the_command_inside_a_script(tmp_path):
    start = "import signal; signal.signal(2, print); signal.signal(signal.SIGUSR1, print)"
    done = subprocess.run([sys.executable, "-c", start + SCRIPT], capture_output=True, text=True, cwd=tmp_path)
    assert done.stdout.split() == ["2", "2", "True"]


def test_copies_of_a_history_keep_its_objects():
    found = bz.matrix(bz.ZZ, "[4 6; 2 2]").hermite_form()
    graph = found.history(detailed=True)
    for twin in (
        graph.copy(),
        graph.subgraph(graph),
        graph.subgraph(graph).copy(),
        graph.reverse(),
        graph.edge_subgraph(graph.edges),
    ):
        assert twin.value(0) == found.matrix and twin.replay() == found.form
    with pytest.raises(bz.InputError, match="no object"):
        graph.subgraph([1]).value(0)


def test_a_long_history_fits_a_notebook_and_pdflatex(tmp_path):
    plant = bz.DelaySystem([["θ", 1], [0, 0]], [0, "z"], delay=1, parameters="θ")
    graph = bz.assign_spectrum(plant, "−1, −2").history()
    formulas = [graph._repr_latex_(), *graph._repr_html_().split("</div>")]
    assert max(map(len, formulas)) < 5120 and len(formulas) > len(graph)
    text = graph.latex() + bz.controllability(plant).history().latex()
    assert all(ord(c) < 256 for c in text)
    if shutil.which("pdflatex"):
        document = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}${text}$\end{{document}}"
        (tmp_path / "h.tex").write_text(document, encoding="utf-8")
        subprocess.run(["pdflatex", "-halt-on-error", "h.tex"], cwd=tmp_path, stdin=subprocess.DEVNULL, check=True)
