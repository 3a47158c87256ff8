import mpmath
import pytest

from bezout.rings.formulas.decide import approximate, is_zero
from bezout.rings.formulas.formula import ONE, S, Z
from bezout.rings.formulas.interpolation import Interpolant
from bezout.rings.formulas.residues import without_linear_interpolants
from bezout.rings.pseudo.zeros import _norm

F, Q = S**9 - 2 * S**4 + S + 3, Z**2 + S * Z + 5


def coefficients(a, order=1):
    return Interpolant(a, Q, F, order, ONE).polynomial().split(0)


@pytest.mark.parametrize("order", [1, 2])
def test_an_interpolant_agrees_with_its_function(order):
    with mpmath.workdps(60):
        h = [approximate(c, 60) for _, c in sorted(coefficients(Z + S, order).items(), reverse=True)]

        def difference(s):
            z = mpmath.exp(-s)
            return mpmath.polyval(h, s) - (z + s) / (z**2 + s * z + 5)

        for root in mpmath.polyroots([1, 0, 0, 0, 0, -2, 0, 0, 1, 3]):
            assert all(abs(c) < 1e-40 for c in mpmath.taylor(difference, root, order - 1))


def test_linear_relations_are_decided_without_roots():
    first, second, rest = coefficients(Z), coefficients(S * Z), coefficients(S**2 * Q - 3 * Z)
    assert is_zero(second[0] + 3 * first[8]) and is_zero(second[4] - first[3] - 2 * first[8])
    assert is_zero(rest[2] + 3 * first[2] - 1) and is_zero(rest[5] + 3 * first[5])
    assert without_linear_interpolants(rest[2] + 3 * first[2]) == 1
    assert without_linear_interpolants(second[0] + 2 * first[8]) is None


def test_the_norm_is_the_product_over_the_roots():
    with mpmath.workdps(40):
        roots = mpmath.polyroots([1, 0, 0, -1, 3])
        expected = mpmath.fprod(mpmath.exp(-2 * s) + s * mpmath.exp(-s) + 5 for s in roots)
        assert abs(approximate(_norm(Q, S**4 - S + 3, ONE), 40) / expected - 1) < 1e-35
