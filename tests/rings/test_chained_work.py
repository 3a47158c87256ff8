"""Gcds, Bézout identities and forms of earlier results stay short, and long delays cost no more than short ones."""

from __future__ import annotations

import mpmath
import pytest

import bezout as bz
from bezout.rings.formulas.division import seem_coprime

E = bz.PseudopolynomialRing(delay=1)


def check_identity(a, b, g, u, v):
    """Formally, by values, and by membership, which the cofactors were not asked for when they were made."""
    assert u * a + v * b == g
    values = [x.evaluate("3/7", 30) for x in (u, a, v, b, g)]
    with mpmath.workdps(30):
        assert abs(values[0] * values[1] + values[2] * values[3] - values[4]) < 1e-20 * (1 + abs(values[0]))
    assert all(E.fraction_field()(x) in E for x in (u, v))


@pytest.mark.parametrize(
    "a, b, later",
    [
        ("s + 2*(1 - z)^2/s^2", "s^2 + 3*z", ["s^2 - z", "s + z"]),
        ("s - (1 - z)^2/s^2", "3 + (1 - e*z)/(s - 1)", ["s - (1 - z)^2/s^2", None]),
        ("s^2 + z", "s + (1 - z)^2/s^2", [None, "s*z + 2"]),
    ],
)
def test_three_identities_deep(a, b, later):
    a, b = E(a), E(b)
    for following in [*later, None]:
        g, u, v = a.xgcd(b)
        check_identity(a, b, g, u, v)
        assert g == 1 and len(u._raw.num) < 2000
        a, b = u, v if following is None else E(following)


def test_kernels_with_irrational_frequencies():
    a = E("s") + E.from_time_domain({}, [(0, 1, "exp(-t)*sin(2*t)")])
    b = E.from_time_domain({}, [(0, 1, "sin(sqrt(2)*t)")])
    g, u, v = a.xgcd(b)
    check_identity(a, b, g, u, v)
    assert g == 1 and u.is_real() and len(str(u)) < 40_000


def test_a_common_zero_where_the_denominators_vanish():
    w = E("(1 - e*z)/(s - 1)")
    assert (w * E("1 - e*z")).gcd(E("(s - 1)^3*(s + z)")) == E("s - 1")
    assert E("(s - 1)*s^2*(s + pi*z)").gcd(E("(1 - e*z)^2/(s - 1)") * E("(1 - z)^2/s")) == E("s*(s - 1)")


@pytest.mark.parametrize("common", ["1", "s + z^3", "sqrt(2) + z^173", "z"])
def test_balls_never_hide_a_factor_with_long_delays(common):
    a, b = (E(common) * E(text) for text in ("s^2 + e*z^400 + s*z^173", "s + pi*z^173"))
    assert seem_coprime(a._raw, b._raw, 1) == (common == "1")


def test_relations_among_exponentials_hold_beside_constants_without_a_closed_form():
    h = E.fraction_field()("1/(z + s + 3)").interpolant("s^3 + pi*s + 1")
    root = E("sqrt(pi)")
    assert (root * root - E("pi")) * h == 0 and (root * root - 3) * h != 0
    assert (root * root - E("pi")) * E("exp(1/(sqrt(pi) + 1))") == 0
