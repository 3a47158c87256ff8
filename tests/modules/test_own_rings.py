"""A user's ring: conversion, coercion, the faults that `check_ring` must find, and the guards of the algorithms."""

from fractions import Fraction

import pytest
from forms import GF4, GaussianIntegers, KaplanskyIntegers

import bezout as bz

Z, L = bz.QQ["z"], bz.LaurentPolynomialRing()


class Laurent(bz.EuclideanDomain):
    def names(self):
        return {"z": self.element(L.gen())}

    def raw_from_int(self, n):
        return L(n)

    def raw_quo_rem(self, a, b):
        return a.quo_rem(b)

    def raw_size(self, a):
        return a.degree() - a.valuation()

    def raw_unit(self, a):
        return a.unit_part()


class Local(bz.EuclideanDomain):
    """The fractions whose denominators 3 does not divide."""

    def raw_from_int(self, n):
        return Fraction(n)

    def raw_size(self, a):
        return bz.QQ(a).valuation(3)

    def raw_quo_rem(self, a, b):
        return (a / b, Fraction(0)) if (a / b).denominator % 3 else (Fraction(0), a)

    def raw_unit(self, a):
        return a / Fraction(3) ** self.raw_size(a)


class Residues(bz.Ring):
    def __init__(self, n):
        self.n = n

    def raw_from_int(self, k):
        return k % self.n

    def raw_add(self, a, b):
        return (a + b) % self.n

    def raw_neg(self, a):
        return -a % self.n

    def raw_mul(self, a, b):
        return a * b % self.n

    def raw_divide(self, a, b):
        return next((q for q in range(self.n) if q * b % self.n == a), None)


class Shifts(bz.Ring):
    """2×2 matrices of integers, with no names and so no samples that would show that they do not commute."""

    def raw_from_int(self, n):
        return bz.identity_matrix(bz.ZZ, 2) * n

    def raw_divide(self, a, b):
        return quotient if b.det() and (quotient := a * b.inverse()).base_ring() is bz.ZZ else None


def variant(base, *arguments, **methods):
    return type("Variant", (base,), methods)(*arguments)


def test_conversion_through_names():
    plant = bz.DelaySystem([[0, 1], [0, 0]], ["z^2/2", "1 - z"], delay=1)
    B = plant.B.change_ring(Laurent())
    assert B[0, 0] == Laurent()("z*z/2") and B.change_ring(Z) == plant.B
    assert bz.QQ(Local()("1/2")) == bz.QQ("1/2") and L(Laurent()("1/z")) == L("1/z")
    assert bz.ConstantField()(GaussianIntegers()("2 + i")) == 2 + 1j
    assert bz.GF(4, "w")(GF4()("w")) == bz.GF(4, "w").gen() and GF4()(bz.GF(4, "w")("w^2")) == GF4()("w + 1")


def test_names_convert_nothing_that_would_change_its_meaning():
    assert Laurent()("1/z") not in Z and Z("z/3") not in Local() and bz.QQ["s"].gen() not in Laurent()
    assert bz.GF(7)(3) not in Laurent() and GF4()(1) not in bz.QQ and 1 / Local()(3) not in Local()
    assert bz.NumberField("i^2 - 2", "i").gen() not in GaussianIntegers()
    euler = variant(Laurent, names=lambda R: {"e": R.element(L.gen())}, raw_str=lambda R, a: str(a).replace("z", "e"))
    assert euler("e") not in bz.ConstantField() and bz.ConstantField()("e") not in euler


def test_the_hook_for_coercion():
    with pytest.raises(bz.InputError, match="no common ring"):
        Laurent()("1/z") * Z.gen()
    ring = variant(Laurent, raw_coercion=lambda R, source: L if source in (bz.QQ, Z) else None)
    assert Z.gen() * ring("1/z") == 1 and (bz.matrix(Z, [["z"]]) + bz.matrix(ring, [["1/z"]])).base_ring() is ring


def _polynomial_division(R, a, b):
    f, g = (Z.fraction_field()(x).numerator() for x in (a, b))
    return (a / b, L(0)) if b.is_unit() else tuple(map(L, f.quo_rem(g)))


def _rounded_in_floats(R, a, b):
    q = tuple(round(x / R.raw_size(b)) for x in R.raw_mul(a, (b[0], -b[1])))
    return q, R.raw_sub(a, R.raw_mul(q, b))


@pytest.mark.parametrize(
    ("ring", "method"),
    [
        (variant(Residues, 7, raw_neg=lambda R, a: -a), "raw_neg"),
        (variant(Residues, 7, raw_from_int=lambda R, n: n), "raw_from_int"),
        (variant(Local, raw_str=lambda R, a: str(abs(a))), "raw_str"),
        (variant(Local, raw_str=lambda R, a: str(-a)), "raw_str"),
        (variant(GaussianIntegers, raw_quo_rem=_rounded_in_floats), "raw_quo_rem"),
        (variant(Laurent, raw_quo_rem=_polynomial_division), "raw_quo_rem"),
        (variant(Local, raw_quo_rem=lambda R, a, b: (a / b, Fraction(0))), "raw_quo_rem"),
        (variant(Local, raw_divide=lambda R, a, b: a / b), "raw_divide"),
        (variant(Local, raw_divide=lambda R, a, b: None if a % b else a / b), "raw_divide"),
    ],
)
def test_the_method_at_fault_is_named(ring, method):
    assert bz.check_ring(ring, samples=6).failed_law.startswith(method)


def test_the_sound_version_passes():
    assert bz.check_ring(Local(), samples=4)


def test_the_input_that_is_shown_breaks_the_law():
    report = bz.check_ring(variant(KaplanskyIntegers, raw_kaplansky=lambda R, a, b, c: (1, 1)), samples=6)
    a, b, c = report.counterexample.values()
    assert report.failed_law.startswith("raw_kaplansky") and a.gcd(b).gcd(c) == 1 and a.gcd(b + c) != 1


@pytest.mark.parametrize("n", [12, 2 * 257, 257 * 3 * 2])
def test_zero_divisors_leave_the_determinant_right_and_forbid_elimination(n):
    for rows in ("[1 0 0 0; 0 2 0 0; 0 0 1 0; 0 0 0 3]", "[2 1 0 5; 4 3 3 1; 6 9 1 0; 8 0 7 3]"):
        M = bz.matrix(Residues(n), rows)
        assert M.det() == Residues(n)(bz.matrix(bz.ZZ, rows).det())
        with pytest.raises(bz.MissingAbility, match="without zero divisors"):
            M.inverse()


def test_a_large_determinant_with_zero_divisors():
    assert bz.diagonal_matrix(Residues(12), [1, 2, 1, 3, 5, 1, 1, 7, 1]).det() == 210 % 12


def test_entries_that_do_not_commute():
    x, y = (Shifts().element(bz.matrix(bz.ZZ, rows)) for rows in ("[1 1; 0 1]", "[1 0; 1 1]"))
    M = bz.matrix(Shifts(), [[x, 1], [2, y]])
    assert (M * y)[0, 0] == (M * M)[0, 1] * y - y * y == x * y != y * x
    for call in (M.det, M.rank, M.inverse, M.charpoly, M.adjugate):
        with pytest.raises(bz.MissingAbility, match="a·b = b·a"):
            call()
