"""Degrees and coefficients in z, polynomial parts, interpolants, poles, and functions of a matrix."""

from random import Random

import mpmath
import numpy as np
import pytest
import scipy.linalg

import bezout as bz

E = bz.PseudopolynomialRing(delay="1/2")
T = E.fraction_field()
s, z = E.gens()


@pytest.mark.parametrize("seed", range(6))
def test_parts_add_up(seed):
    rng = Random(seed)
    x = E.random_element(rng) * E.random_element(rng) + E("(1 - exp(-1)*z)/(s + 2)")
    assert sum(c * z**k for k, c in enumerate(x.coefficients(z))) == x
    assert len(x.coefficients("z")) == x.degree("z") + 1 and x.coefficient(1, "z") == x.coefficients("z")[1]
    whole = x.polynomial_part()
    assert (x - whole).degree() < 0 and sum(c * s**k for k, c in enumerate(whole.coefficients("s"))) == whole


def test_a_hidden_zero_adds_no_degree():
    assert E("1 + (sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))*z^4").degree("z") == 0
    assert E(0).degree("z") == -1 and E(0).coefficients("z") == []


def test_nested_polynomials_and_fractions():
    x = bz.QQ["z"]["s"]("s^2*z + 3*z^4 + s")
    assert (x.degree("s"), x.degree("z"), x.coefficient(1, "z")) == (2, 4, bz.QQ["s"]("s^2"))
    assert x.coefficients("z") == [bz.QQ["s"](text) for text in ("s", "s^2", 0, 0, 3)]
    assert bz.GF(5)["s"].fraction_field()("(s^2 + 1)/(s + 1)").polynomial_part() == bz.GF(5)["s"]("s - 1")
    for call in (lambda: x.degree("t"), lambda: z.degree("t"), lambda: T("1/(1 + z)").degree("z")):
        with pytest.raises(bz.InputError):
            call()


@pytest.mark.parametrize(
    "text",
    ["z/(s^2*(s + 1))", "(1 - z)/s^3", "(s + z^2)/((s^2 + s + 1)^2*(s - 3))", "z/(s^3 - s - 1)", "1/(s - sqrt(2))"],
)
def test_without_its_principal_part_a_function_is_entire(text):
    x = T(text)
    part = x.principal_part()
    assert x not in E and x - part in E and part.degree("z") == 0 and not part.polynomial_part()


def test_poles_and_residues():
    x = T("(1 - z)/(s^2*(s - 2))")
    assert x.poles() == [(2, 1), (0, 1)] and (1 / z).poles() == []
    assert x.principal_part(0) == T("-1/4/s") and x.principal_part(5) == 0
    endless = 1 / (1 - z)
    assert endless.principal_part(0) == 2 / s and endless.principal_part("s^2 + 16*pi^2") == T("4*s/(s^2 + 16*pi^2)")
    with pytest.raises(bz.InputError, match="infinitely many"):
        endless.poles()


def test_an_interpolant_has_the_same_derivatives():
    h = T("(1 - z)/(s*(s + 2*z))").interpolant("s^2*(s - 1)")
    with mpmath.workdps(30):
        wanted = mpmath.taylor(lambda t: mpmath.hyp1f1(1, 2, -t / 2) / 2 / (t + 2 * mpmath.exp(-t / 2)), 0, 1)
    assert h.degree() == 2 and [float(h(0)), float(h.derivative()(0))] == pytest.approx([float(c) for c in wanted])
    with pytest.raises(bz.InputError, match="has a pole"):
        T("z/s").interpolant("s")


@pytest.mark.parametrize(
    "rows", [[[0, 1], [-2, -1]], [[1, 1, 0], [0, 1, 0], [0, 0, 1]], [[0, 1, 0], [0, 0, 1], [1, 1, 0]]]
)
def test_a_function_of_a_matrix(rows):
    A, array = bz.matrix(bz.QQ, rows), np.array(rows)
    assert np.allclose(z(A).to_numpy(), scipy.linalg.expm(-array / 2))
    assert np.allclose(array @ E("(1 - z)/s")(A).to_numpy(), np.eye(len(rows)) - scipy.linalg.expm(-array / 2))
    assert bz.QQ["s"].fraction_field()("1/(s + 3)")(A) == (A + A**0 * 3).inverse()


def test_matrices_of_polynomials():
    M = bz.matrix(bz.QQ["z"], "[1+z z^2; 0 2]")
    assert M(2) == bz.matrix(bz.QQ, "[3 4; 0 2]") and M.coefficient_matrix(1) == bz.matrix(bz.QQ, "[1 0; 0 0]")
    assert M.degree() == 2 and M[:0, :].degree() == -1
    assert bz.matrix(E, [["s + (1 - z)/s"]]).polynomial_part() == bz.matrix(E, [[s]])
