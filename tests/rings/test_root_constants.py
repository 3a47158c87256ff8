"""A root as a constant, and the primes of ℰ."""

import math
import pickle

import mpmath
import pytest

import bezout as bz
from bezout.rings.pseudo.words import interpolants, polynomial_with_roots

E, K = bz.PseudopolynomialRing(delay=1), bz.ConstantField()
s, z = E.gens()
x = s + z
(upper, _), (lower, _) = x.roots(right_of=-1)


@pytest.mark.parametrize(
    ("text", "delay"),
    [("s + z", 1), ("pi*(s + z)*(s + 7)", 1), ("s + z^2", "1/2"), ("(s + z)*(s + sqrt(2)*I*z)*(s - I*z + 9)", 1)],
)
def test_a_root_is_the_same_however_it_is_found(text, delay):
    ((root, _),) = bz.PseudopolynomialRing(delay=delay)(text).roots(box=(-0.33, -0.3, 1.3, 1.4))
    assert root == upper and hash(root) == hash(upper) and root != lower and x(root) == 0


def test_relations_between_roots():
    assert E("s - 1 + e*z").roots(right_of=0)[0][0] == upper + 1
    assert bz.PseudopolynomialRing(delay=2)("2*s + z").roots(right_of=-0.2)[0][0] == upper / 2
    assert upper.conjugate() == lower and not upper.is_real() and (upper * lower).is_real()
    roots = [root for root, _ in E("s^3 + pi*s + 1").roots()]
    assert sum(roots) == 0 and math.prod(roots) == -1 and roots[2].is_real() and roots[2] < 0


def test_a_real_root_of_a_complex_function():
    ((root, _),) = E("(s - z)*(s + sqrt(-2)*z)*(s + I)").roots(box=(0.5, 0.6, 0, 0))
    assert root.is_real() and float(root) == pytest.approx(float(mpmath.lambertw(1)))


def test_the_right_derivatives_vanish():
    y = x**2 * (s + 1)
    assert y(upper) == 0 and y.derivative()(upper) == 0 and y.derivative().derivative()(upper) != 0
    assert (x + E("1e-400"))(upper) != 0


def test_values_and_text():
    with mpmath.workdps(310):
        assert abs(upper.n(300) - mpmath.lambertw(-1)) < mpmath.mpf(10) ** -299
    assert str(upper) == "root(x + exp(-x), -0.31813150520476413+1.3372357014306895j)"
    assert K(upper.to_sympy()) == upper and complex(upper.to_sympy().evalf(20)) == pytest.approx(complex(upper))
    assert "x + e^{- x}" in upper._repr_latex_()


def test_division_and_bezout_identities():
    pair = (s - upper) * (s - lower)
    assert x / (s - upper) in E and x / pair in E and x / (s - upper) ** 2 not in E and (x + 1) / pair not in E
    assert (x / (s - upper)).roots(right_of=-1) == [(lower, 1)] and (x * z).gcd(pair * s) == pair
    g, u, v = (x / pair).xgcd(pair)
    assert g == 1 and u * (x / pair) + v * pair == 1 and u.is_real() and u in E and v in E


def test_a_root_is_stored(tmp_path):
    y = x / (s - upper)
    y.save(tmp_path / "y.json")
    assert bz.load(tmp_path / "y.json") == y == pickle.loads(pickle.dumps(y))
    text = (tmp_path / "y.json").read_text()
    (tmp_path / "moved.json").write_text(text.replace('"s + z"', '"s + 2*z"'))
    with pytest.raises(bz.InputError, match="exactly one zero"):
        bz.load(tmp_path / "moved.json")


def test_rows_over_a_polynomial_with_named_coefficients():
    M = bz.matrix(E, "[s - 2 + z, 4 - z, 1; z - 3, s - 2, z; 1 - z, z, s - 7]")
    chi = M.det()
    found = chi.roots(right_of=0)
    p = polynomial_with_roots(E, found)
    assert len(found) >= 3 and p.is_real() and p.roots() == found and p.divides(chi) and not p.divides(chi + 1)
    W = bz.matrix(E, [interpolants([(1 + s * z) ** 2 * a for a in M.adjugate().rows()[0]], E(1), p)])
    row = [entry / p for entry in (W * M).rows()[0]]
    assert all(entry.parent() == E for entry in row) and not p.divides(W[0, 0] * s)
    assert bz.verify(row[0].xgcd(1).certificate()).status == "proved"


@pytest.mark.parametrize(
    ("text", "region", "degrees"),
    [
        ("2*z^2*(s^2 + 1)^2*(s - 3)", {}, [(1, 1), (2, 2), (0, 2)]),
        ("s^3 - 2", {}, [(1, 1), (2, 1)]),
        ("s^7 - s - 1", {}, [(1, 1), (2, 1), (2, 1), (2, 1)]),
        ("(s^3 - 2)^2*(s + 3 + z)", {"right_of": 0}, [(1, 2)]),
        ("s^3 + pi*s + 1", {}, [(2, 1), (1, 1)]),
        ("(s^2 + 1)*(s - 2*I)", {}, [(1, 1)] * 3),
        ("3*z*(s + z)^2*(s - z)", {"right_of": -1}, [(1, 1), (2, 2)]),
        ("(1 - z)/s", {"box": (-1, 1, -7, 13)}, [(1, 1), (2, 1)]),
    ],
    ids=str,
)
def test_factors(text, region, degrees):
    y = E(text)
    factors = y.factor(**region)
    assert [(prime.degree(), power) for prime, power in factors] == degrees
    assert math.prod(prime**power for prime, power in factors) * factors.cofactor == y
    assert factors.cofactor.roots(**region) == [] and (region or factors.cofactor.is_unit())
    assert pickle.loads(pickle.dumps(factors)).cofactor == factors.cofactor


def test_real_primes_are_written_plainly():
    assert str(E("(s^4 + 1)*(s^2 + s + pi)").factor()) == str(
        [(E(text), 1) for text in ("s^2 - sqrt(2)*s + 1", "s^2 + s + pi", "s^2 + sqrt(2)*s + 1")]
    )


def test_the_kernel_of_a_real_quotient_is_real():
    operator = (x / ((s - upper) * (s - lower))).time_domain()
    assert "cos" in str(operator) and "*i" not in str(operator)


def test_elementary_divisors():
    U, pair = bz.matrix(E, "[1, (1 - z)/s; z, 1 + z*(1 - z)/s]"), (s - upper) * (s - lower)
    M = U * bz.diagonal_matrix(E, [s + 1, (s + 1) ** 2 * (s**2 + 1)]) * U.transpose()
    assert M.elementary_divisors() == [(s + 1, 1), (s**2 + 1, 1), (s + 1, 2)]
    M = U * bz.diagonal_matrix(E, [x * (s - 1), x**2 * (s + 5)])
    assert M.elementary_divisors(right_of=-1) == [(pair, 1), (s - 1, 1), (pair, 2)]
    with pytest.raises(bz.InputError, match="infinitely many"):
        M.elementary_divisors()
    M = bz.diagonal_matrix(E, ["s - I", "s^2 + 1"])
    assert M.elementary_divisors() == [(E("s - I"), 1), (E("s - I"), 1), (E("s + I"), 1)]
    with pytest.raises(bz.InputError, match="in ℰ only"):
        bz.matrix(bz.ZZ, [[4]]).elementary_divisors(right_of=0)
