"""No value changes on its way in or out, whatever another library's settings are."""

import decimal
from random import Random

import control
import mpmath
import numpy as np
import pytest
import scipy.signal
import sympy
from sympy.physics import control as models
from sympy.polys.matrices import DomainMatrix

import bezout as bz
from bezout.bridges import sympy_symbols

K, F = bz.ConstantField(), bz.QQ["s"].fraction_field()
x, s = sympy.symbols("x s")


@pytest.fixture(autouse=True)
def own_symbols(monkeypatch):
    monkeypatch.setattr(sympy_symbols, "_symbols", {})


def test_close_roots_stay_apart():
    p = x**7 - 2 * (10**12 * x - 1) ** 2
    first, second = (K(sympy.CRootOf(p, k)) for k in (0, 1))
    assert first < K("1e-12") < second
    for root in (first, second):
        assert K(bz.NumberField(bz.QQ["x"](p), "a", near=root).gen()) == root
    for root in sympy.Poly(x**3 - x + 1).all_roots():
        assert complex(K(root)) == pytest.approx(complex(root.eval_approx(15)))


@pytest.mark.parametrize("digits", [3, 15, 60])
def test_mpmath_settings(digits):
    rng = Random(digits)
    floats = [
        0.1,
        2.0**52 + 1,
        1e30,
        0.5,
        2.0**-40,
        *(rng.uniform(-9, 9) * 10.0 ** rng.randint(-30, 9) for _ in range(50)),
    ]
    given = list(map(mpmath.mpf, floats))
    with mpmath.workdps(50):
        long = [mpmath.mpf(2**100 + 1), mpmath.mpf(2**100), mpmath.mpf("0.1"), mpmath.mpc("1e-400", 3)]
    with mpmath.workdps(digits):
        assert list(map(bz.QQ, given)) == [bz.QQ(repr(value)) for value in floats]
        assert list(map(K, long)) == [2**100 + 1, 2**100, K("1/10"), K("1e-400 + 3i")]
        assert bz.QQ(mpmath.pi) == bz.QQ("3.141592653589793")
        assert bz.matrix(K, [["1/3"]]).to_numpy()[0, 0] == float(K("1/3")) == 1 / 3


def test_numpy_and_decimal_settings():
    with np.printoptions(legacy="1.13", precision=2), decimal.localcontext(prec=2):
        assert bz.ZZ(np.float64(2**52 + 1)) == bz.ZZ(decimal.Decimal(2**52 + 1)) == 2**52 + 1
        assert bz.QQ(np.float32(1.2345678)) == bz.QQ("1.2345678")
        assert bz.matrix(F, control.tf(1, [1, 1 / 3]))[0, 0] == F("1/(s + 0.3333333333333333)")


@pytest.mark.parametrize(
    "value",
    [mpmath.inf, mpmath.nan, mpmath.ldexp(1, 10**12), np.float32("inf"), decimal.Decimal("sNaN"), np.ma.masked],
    ids=range(6),
)
def test_what_is_no_number(value):
    with pytest.raises(bz.InputError):
        bz.QQ(value)


@pytest.mark.parametrize(
    "k", [sympy.Symbol("k", positive=True), sympy.Dummy("k"), sympy.Dummy(), sympy.Symbol("k")], ids=range(4)
)
def test_symbols_come_back(k):
    gain = bz.place((sympy.Matrix([[k]]), [1]), [-1]).K
    assert gain.to_sympy().subs(k, 3)[0] == gain[0, 0].to_sympy().subs(k, 3) == 4


def test_symbols_that_are_refused():
    for entries, cause in [
        ([sympy.Symbol("k", commutative=False)], "noncommutative"),
        ([sympy.Symbol("k", imaginary=True)], "not real"),
        ([sympy.Dummy("k"), sympy.Dummy("k")], "two different symbols"),
    ]:
        with pytest.raises(bz.InputError, match=cause):
            bz.StateSpace([[0]], [entries])


def test_arrays_of_each_type():
    M = bz.matrix(bz.ZZ, [[2**60 + 1, -1]])
    assert np.array(M, dtype="int64").tolist() == np.array(M, dtype=object).tolist() == [[2**60 + 1, -1]]
    assert np.array(M, dtype=np.longdouble)[0, 0] == np.longdouble(2**60 + 1)
    for entry, dtype in [(2**63, "int64"), (-1, "uint8"), ("1/2", int), ("i", float), ("1e50", "float32")]:
        with pytest.raises(bz.InputError):
            np.array(bz.matrix(K, [[entry]]), dtype=dtype)
    with pytest.raises(bz.InputError, match="masked"):
        bz.matrix(bz.QQ, np.ma.array([[1, 2]], mask=[[0, 1]]))


def test_python_control_defaults(monkeypatch):
    monkeypatch.setitem(control.config.defaults, "control.default_dt", 0.1)
    monkeypatch.setitem(control.config.defaults, "statesp.remove_useless_states", True)
    for system in (bz.StateSpace([[0, 0], [0, 1]], [0, 1], [0, 1]), bz.minimal_realization("s^2/(s^2 + 1)")):
        theirs = system.to_control()
        assert theirs.isctime(strict=True) and theirs.nstates == 2
    assert theirs.D[0, 0] == 1


def test_transfer_functions():
    expected = bz.matrix(F, ["2*(s + 1)/(s^2 + 4)"])
    symbolic = models.TransferFunction(2 * x + 2, x**2 + 4, x)
    for model in [
        scipy.signal.TransferFunction([2, 2], [1, 0, 4]),
        scipy.signal.ZerosPolesGain([-1], [2j, -2j], 2),
        symbolic,
        models.Series(models.TransferFunction(2, s**2 + 4, s), models.TransferFunction(s + 1, 1, s)),
        models.TransferFunctionMatrix([[symbolic]]),
    ]:
        assert bz.transfer_matrix(model) == expected
    G = control.tf([2, 2], [1, 0, 4])
    assert bz.transfer_matrix([[G, 0], [1, G]]) == bz.matrix(F, [[expected[0, 0], 0], [1, expected[0, 0]]])
    assert bz.transfer_matrix([G] * 4).shape == (4, 1)
    assert bz.transfer_matrix(models.TransferFunction(sympy.exp(-2 * s), s, s)) == bz.transfer_matrix("exp(-2*s)/s")
    with pytest.raises(bz.InputError, match="discrete"):
        bz.transfer_matrix(scipy.signal.TransferFunction([1], [1, 2], dt=1))


def test_state_spaces():
    matrices = [[0, 1], [0, 0]], [[0], [1]], [[1, 0]], [[3]]
    for system in (models.StateSpace(*map(sympy.Matrix, matrices)), control.ssdata(control.ss(*matrices))):
        assert bz.matrix(bz.QQ, [[2, 3]]) == bz.place(system, [-1, -2]).K
        assert bz.transfer_matrix(system) == bz.matrix(F, ["3 + 1/s^2"])
    theirs = DomainMatrix.from_Matrix(sympy.Matrix([[s, 1 / s]]))
    assert bz.matrix(F, theirs) == bz.matrix(F, "[s 1/s]")


@pytest.mark.parametrize("delay", [None, 1])
def test_a_transfer_function_is_no_entry_of_a_plant(delay):
    for entry in ("1/(s + 1)", F("1/s"), bz.matrix(F, ["1/s"]), control.tf(1, [1, 1])):
        with pytest.raises(bz.InputError, match="minimal_realization"):
            bz.DelaySystem([[entry]], [1], delay=delay) if delay else bz.StateSpace([[entry]], [1])
