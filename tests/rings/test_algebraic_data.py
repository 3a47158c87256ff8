"""Data in algebraic numbers and their exponentials is decided."""

from random import Random

import mpmath
import pytest
from second_method import as_function, assert_entire

import bezout as bz

K = bz.ConstantField()
E = bz.PseudopolynomialRing(delay=1)
s, z = E.gens()
NUMBERS = ["sqrt(2)", "i", "2^(1/3)", "sqrt(2) + sqrt(3)", "2^(1/4) + sqrt(2)", "2^(1/13)"]


def roots(polynomial):
    return [root for root, _ in (1 / E(polynomial)).poles()]


def vanishing_at(a, ring=E):
    """s - a, and 1 - exp(θa)·z. Both have a simple zero at a."""
    return ring(f"s - ({a})"), ring(f"1 - exp(({a})*{ring.delay()})*z")


@pytest.mark.parametrize("delay", ["1", "sqrt(3)"])
@pytest.mark.parametrize("a", NUMBERS)
def test_a_common_zero_is_found_with_its_order(a, delay):
    ring = bz.PseudopolynomialRing(delay)
    (s, z), (line, wave) = ring.gens(), vanishing_at(a, ring)
    assert (line * z).gcd(wave + line * s) == line
    assert (line**2 * (s + z)).gcd(wave**2 + line**3) == line**2


def test_common_zeros_at_two_roots_of_a_quartic():
    a, b = [r for r in roots("s^4 - s - 1") if r.is_real()]
    waves = [1 - z / z(x) for x in (a, b)]
    assert E("s^4 - s - 1").gcd(waves[0] * waves[1]) == (s - a) * (s - b)
    assert ((s - a) * (s - b)).divides(waves[0] * waves[1]) and not ((s - a) ** 2).divides(waves[0] * waves[1])


def test_conjugates_in_a_denominator_are_no_common_zeros():
    line, wave = vanishing_at("2^(1/4) + sqrt(2)")
    assert (wave / line).gcd(s + z) == 1


@pytest.mark.parametrize("a", NUMBERS[:1])
def test_cofactors_are_entire_by_mpmath(a):
    (line, wave), rng = vanishing_at(a), Random(a)
    x, y = rng.choice([wave / line, wave / line + 1]), rng.choice([line * (s + 1), s + z, line * z])
    g, u, v = x.xgcd(y)
    with mpmath.workdps(120):
        values = [as_function(t)(mpmath.mpc(3, 1) / 7) for t in (u, x, v, y, g)]
        assert abs(values[0] * values[1] + values[2] * values[3] - values[4]) < 1e-80
    assert_entire(u, 150)
    assert_entire(v, 150)
    one, p, q = u.xgcd(v)
    assert p * u + q * v == one == 1 and E(E.fraction_field()(p)) == p


@pytest.mark.parametrize("a", ["2^(1/3)", "2^(1/4) + sqrt(2)"])
def test_cofactors_are_proved_by_the_checker(a):
    line, wave = vanishing_at(a)
    assert bz.verify((wave / line).xgcd(s + z).certificate())


def test_a_factor_that_cancels_through_a_relation_among_exponentials():
    assert E("(s^3 + exp(1/2)^2*s + 1)*z/(s^3 + e*s + 1)") == z


def test_forms_with_an_apparent_pole_at_an_algebraic_number():
    w = E("(1 - exp(-sqrt(2))*z)/(s + sqrt(2))")
    assert str(bz.matrix(E, [[z, w + 1], [z, s * z + 3]]).hermite_form().left[0, 1]) == "0"
    M = bz.matrix(E, [["s + sqrt(2)", "s + sqrt(2)"], [0, w], ["s + sqrt(2)*z", z]])
    found = M.smith_form()
    assert found.left * M * found.right == found.form and found.form.diagonal() == [1, 1]
    assert found.left.is_unimodular() and all(E(E.fraction_field()(x)) == x for row in found.left.rows() for x in row)


def test_poles_with_algebraic_coefficients_are_named():
    f = E("s^3 + sqrt(2)*s + 1")
    poles = (1 / f).poles()
    assert [k for _, k in poles] == [1, 1, 1] and all(f(r) == 0 for r, _ in poles)
    assert sum(r for r, _ in poles) == 0


def test_dependent_numbers_cancel_in_products():
    assert str(K("2^(1/4)") * K("2^(1/4) + sqrt(2)") - K("2^(1/4)*sqrt(2)")) == "sqrt(2)"
    a, b, c = roots("s^3 - s - 1")
    assert str(a * b * c) == "1"
    assert mpmath.almosteq((1 / (a - b)).n(), 1 / (a.n() - b.n()), 1e-12)


def test_kernels_over_two_delays_are_coprime():
    x, y = (E.from_time_domain(kernels=[(0, 2, kernel)]) for kernel in ("exp(-t)*sin(2*t)", "sin(sqrt(2)*t)"))
    assert (s + x).gcd(y) == 1


def test_a_cofactor_meets_its_partner_again():
    b = E("s + (1 - z)^2/s^2")
    u = E("s^2 + z").xgcd(b)[1]
    g, p, q = u.xgcd(b)
    assert p * u + q * b == g == 1
