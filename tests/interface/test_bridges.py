"""SymPy, NumPy, python-control and other processes, each against the real thing."""

import math
import pickle
import subprocess
import sys
from pathlib import Path

import control
import numpy as np
import pytest
import scipy.signal
import sympy

import bezout as bz
from bezout.algorithms.systems.adapters import as_system

s, z, k = sympy.symbols("s z k")
R = bz.QQ["s"]
A = np.array([[0, 1, 0], [0, 0, 1], [-0.1, 2.5, -3]])
B = np.array([[0], [0.3], [1.0]])
POLES = [-1, -2 + 0.5j, -2 - 0.5j]


class TestSympy:
    def test_expressions_go_in_and_out(self):
        E = bz.PseudopolynomialRing("1/2")
        for ring, x in [(R, s**2 / 3 - 1), (E, (1 - sympy.exp(-s / 2)) / s), (E, sympy.pi * s + sympy.sqrt(2))]:
            assert sympy.simplify(sympy.sympify(ring(x)) - x) == 0
        assert R(sympy.Poly(s**2 + 1)) == R(sympy.Symbol("s", real=True) ** 2 + 1) == R("s^2 + 1")
        assert R.gen() + s == R("2s") and R("s^2").gcd(s**3 + s) == R.gen()

    @pytest.mark.parametrize("kind", [sympy.Matrix, sympy.ImmutableMatrix, sympy.SparseMatrix])
    def test_matrices_go_in_and_out(self, kind):
        theirs = kind([[s, sympy.Rational(1, 3)], [0, s**2]])
        M = bz.matrix(R, theirs)
        assert sympy.sympify(M) == sympy.Matrix(M) == M.to_sympy() == theirs
        for product in (M * theirs, M @ theirs, theirs * M):
            assert sympy.sympify(product) == (theirs * theirs).expand()
        assert (M - theirs).is_zero() and M + theirs == 2 * M and M.stack(theirs).shape == (4, 2)
        assert sympy.sympify(theirs - 3 * M) == -2 * theirs

    def test_sympy_gets_exact_numbers_where_numpy_gets_floats(self):
        M = bz.matrix(bz.QQ, [["1/3"]])
        assert sympy.Matrix(M)[0].q == 3
        assert np.asarray(M).dtype == float

    def test_gains_and_histories_of_a_simulation(self):
        pair, F = bz.StateSpace([[0, 0], [0, 0]], [1, 0]), sympy.Matrix([[-1, 0]])
        for history in (sympy.Matrix([sympy.pi, sympy.pi]), sympy.pi, bz.ConstantField()("pi")):
            assert bz.simulate(pair, F, history, 1).x[:, -1] == pytest.approx([math.pi / math.e, math.pi])

    def test_symbols_are_parameters(self):
        plant = bz.DelaySystem(sympy.Matrix([[k * z]]), sympy.Matrix([1]), delay=sympy.Rational(1, 2))
        assert plant == bz.DelaySystem([["k*z"]], [1], delay=0.5, parameters="k")


class TestArrays:
    @pytest.mark.parametrize(
        "system",
        [
            (A, B),
            (A, B.ravel()),
            (A.astype("float32"), B.astype("float32")),
            control.ss(A, B, np.eye(3), 0),
            control.ss(A, B, [[1, 0, 0]], 2),
            scipy.signal.StateSpace(A, B, [[1, 0, 0]], [[0]]),
        ],
    )
    def test_gains_agree_with_python_control(self, system):
        K = bz.place(system, np.array(POLES)).K
        assert K == bz.place((A.tolist(), B.tolist()), POLES).K
        np.testing.assert_allclose(np.asarray(K), control.place(A, B, POLES), rtol=1e-9)
        np.testing.assert_allclose(np.poly(A - B @ K), np.poly(POLES), rtol=1e-9)

    def test_arithmetic_with_arrays_is_in_floating_point(self):
        M, X = bz.matrix(bz.QQ, [["1/4", 1], [0, 2]]), np.array([[1, 2], [3, 4]])
        F = np.array([[0.25, 1], [0, 2]])
        for ours, theirs in [(X @ M, X @ F), (M @ X, F @ X), (M - X, F - X), (X + M, X + F), (np.abs(-M), F)]:
            assert ours.dtype == float and (ours == theirs).all()
        assert np.float64(0.5) * M == M * np.int64(1) / 2
        assert (control.ss(M, M[:, 0], M[0, :], 0).A == F).all()
        with pytest.raises(bz.InputError, match="use @"):
            X * M

    def test_what_makes_an_array(self):
        K = bz.ConstantField()
        assert np.asarray(bz.matrix(K, [["pi", "cos(1)"]])).tolist() == [[math.pi, math.cos(1)]]
        assert np.asarray(bz.matrix(K, [[1, "i"]])).tolist() == [[1, 1j]]
        assert np.asarray(bz.zero_matrix(bz.QQ, 0, 3)).shape == (0, 3)
        for M in (bz.matrix(R, [["s"]]), bz.matrix(bz.GF(7), [[1]]), bz.matrix(bz.QQ, [["1e400"]])):
            with pytest.raises(bz.InputError):
                np.asarray(M)

    def test_discrete_time_is_refused(self):
        for system in (control.ss(A, B, np.eye(3), 0, 0.1), scipy.signal.StateSpace(A, B, [[1, 0, 0]], [[0]], dt=1)):
            with pytest.raises(bz.InputError, match="discrete time"):
                bz.place(system, POLES)
        with pytest.raises(bz.InputError, match="discrete time"):
            bz.matrix(R.fraction_field(), control.tf([1], [1, 2], True))

    def test_an_output_with_feedthrough_is_not_taken_for_cx(self):
        assert bz.matrix(bz.QQ, [[1, 0, 0]]) == as_system(control.ss(A, B, [[1, 0, 0]], 0)).C
        assert as_system(control.ss(A, B, [[1, 0, 0]], 2)) == bz.StateSpace(A, B, [1, 0, 0], 2)
        with pytest.raises(bz.InputError, match="feedthrough"):
            bz.supremal_controllability_subspace(control.ss(A, B, [[1, 0, 0]], 2))

    def test_an_array_without_axes_is_a_number(self):
        assert bz.DelaySystem([[1]], ["z"], delay=np.array(0.1, "float32")).delay == bz.QQ("1/10")

    def test_python_control_gets_no_complex_system(self):
        with pytest.raises(bz.InputError, match="not real"):
            bz.StateSpace([["1 + j"]], [1]).to_control()

    def test_to_control_and_transfer_functions(self):
        back = bz.StateSpace(A, B, [1, 0, 0]).to_control()
        assert (back.A == A).all() and (back.B == B).all() and back.isctime(strict=True)
        G = control.tf([[[1, 0.5], [2]]], [[[1, 3, 2], [1, 0]]])
        assert bz.matrix(R.fraction_field(), G) == bz.matrix(R.fraction_field(), [["(s+0.5)/(s^2+3s+2)", "2/s"]])


def test_the_sweep_runs_on_a_process_pool():
    script = Path(__file__).resolve().parents[2] / "examples" / "sweep.py"
    lines = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout.splitlines()
    predictor_gains = [-2 * math.exp(k / 2) for k in range(1, 7)]
    assert [float(line.split()[-1]) for line in lines] == pytest.approx(predictor_gains, abs=1e-4)


def test_constants_unpickle_in_a_fresh_process():
    E = bz.PseudopolynomialRing("pi/2", "k")
    x, y = E("s^3 + s + 1"), E("z + log(2)*sqrt(3)")
    check = "import pickle, sys; x, y, (g, u, v) = pickle.load(sys.stdin.buffer); print(u*x + v*y == g == 1)"
    done = subprocess.run([sys.executable, "-c", check], input=pickle.dumps((x, y, x.xgcd(y))), capture_output=True)
    assert done.stdout.strip() == b"True"


def test_a_missing_python_control_comes_with_advice(monkeypatch):
    monkeypatch.setitem(sys.modules, "control", None)
    with pytest.raises(ImportError, match="pip install"):
        bz.StateSpace([[1]], [1]).to_control()
