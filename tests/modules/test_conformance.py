import pytest
from forms import BezoutIntegers, E, GaussianIntegers, KaplanskyIntegers

import bezout as bz
from bezout.modules import matrix_laws


@pytest.mark.parametrize(
    "ring", [bz.ZZ, bz.GF(2), bz.GF(3)["s"], bz.QQ["s"], bz.ZZ["s"], E, BezoutIntegers(), KaplanskyIntegers()], ids=str
)
def test_sound_rings_pass(ring):
    report = bz.check_ring(ring)
    assert report and report.failed_law is None
    assert any(law.startswith("Smith") for law in report.laws) == isinstance(ring, bz.ElementaryDivisorDomain)


def broken(base, *arguments, **methods):
    return type("Broken", (base,), methods)(*arguments)


def polynomials(**methods):
    return broken(type(bz.QQ["s"]), bz.QQ, "s", **methods)


@pytest.mark.parametrize(
    ("ring", "law"),
    [
        (broken(GaussianIntegers, raw_neg=lambda R, a: (-a[0], a[1])), "raw_neg"),
        (broken(BezoutIntegers, raw_mul=lambda R, a, b: a * b + (a > 1 and b > 1)), "raw_mul"),
        (
            broken(GaussianIntegers, raw_mul=lambda R, a, b: (a[0] * b[0], a[0] * b[1] + a[1] * b[0])),
            "raw_mul: a·b = 0 only if",
        ),
        (
            broken(GaussianIntegers, raw_size=lambda R, a: 1, raw_quo_rem=lambda R, a, b: ((0, 0), a)),
            "raw_quo_rem: the",
        ),
        (broken(GaussianIntegers, raw_quo_rem=lambda R, a, b: ((0, 0), (0, 0))), "raw_quo_rem: a = q·b + r"),
        (broken(GaussianIntegers, raw_size=lambda R, a: -1), "raw_size"),
        (broken(GaussianIntegers, raw_unit=lambda R, a: (1 if a > (0, 0) else -1, 0)), "raw_unit: associates"),
        (broken(GaussianIntegers, raw_unit=lambda R, a: a), "raw_unit: it gives a unit"),
        (broken(GaussianIntegers, raw_factor=lambda R, a: []), "raw_factor"),
        (broken(GaussianIntegers, raw_random=lambda R, rng: 1 / 0), "raw_from_int, names and raw_random"),
        (broken(BezoutIntegers, raw_divide=lambda R, a, b: None), "raw_divide: (a·b)/b"),
        (broken(BezoutIntegers, raw_xgcd=lambda R, a, b: (1, 1, 1)), "raw_xgcd: u·a + v·b = g"),
        (broken(BezoutIntegers, raw_xgcd=lambda R, a, b: (a, 1, 0)), "raw_xgcd: g divides"),
        (broken(BezoutIntegers, raw_gcd=lambda R, a, b: 1), "raw_gcd"),
        (broken(BezoutIntegers, raw_residue=lambda R, a, b: 0), "raw_residue"),
        (broken(KaplanskyIntegers, raw_kaplansky=lambda R, a, b, c: (1, 0)), "raw_kaplansky"),
        (broken(bz.GF, 7, raw_inverse=lambda R, a: a), "raw_inverse"),
        (polynomials(raw_degree=lambda R, a: len(a)), "raw_degree"),
        (polynomials(term=lambda R, c, k: R.gen() ** abs(k)), "term"),
    ],
)
def test_the_broken_law_is_named(ring, law):
    report = bz.check_ring(ring)
    assert not report and report.failed_law.startswith(law) and law in repr(report)


def test_an_exception_is_reported_with_its_law():
    report = bz.check_ring(broken(BezoutIntegers, raw_xgcd=lambda R, a, b: [][0]))
    assert isinstance(report.error, IndexError) and "raised IndexError" in repr(report)
    assert report.failed_law.startswith("raw_xgcd")


def test_given_elements_are_tried():
    ring = broken(BezoutIntegers, raw_neg=lambda R, a: a if a == 10**30 + 7 else -a)
    assert bz.check_ring(ring) and bz.check_ring(ring, elements=[10**30 + 7]).counterexample["a"] == 10**30 + 7


def test_a_wrong_normal_form_is_reported(monkeypatch):
    monkeypatch.setattr(matrix_laws.Matrix, "smith_form", matrix_laws.Matrix.hermite_form)
    report = bz.check_ring(bz.ZZ)
    assert report.failed_law.startswith("Smith form") and "M = [[" in repr(report)


def test_notes_say_when_forms_are_not_unique():
    assert "Hermite forms are not unique" in repr(bz.check_ring(BezoutIntegers()))
    assert bz.check_ring(GaussianIntegers()).notes == ()


def test_a_class_is_not_a_ring():
    with pytest.raises(bz.InputError, match=r"call GaussianIntegers\(\)"):
        bz.check_ring(GaussianIntegers)


def test_popov_pivots_are_monic_whichever_associate_the_ring_prefers():
    class Indifferent(bz.EuclideanDomain, bz.RingWithDegree):
        """Polynomials over GF(5) with the required methods alone, so without raw_unit."""

        def names(self):
            return {"x": self.element(inner.gen())}

        def raw_from_int(self, n):
            return inner(n)

        def raw_quo_rem(self, a, b):
            return a.quo_rem(b)

        def raw_degree(self, a):
            return a.degree()

        raw_size = raw_degree

        def leading_ring(self):
            return bz.GF(5)

        def raw_leading_coefficient(self, a):
            return a.leading_coefficient()

        def term(self, coefficient, degree):
            return None if degree < 0 else self.element(inner.term(coefficient, degree))

    inner, text = bz.GF(5)["x"], "[2*x^2 x+1; 3 4*x]"
    assert bz.check_ring(Indifferent())
    assert str(bz.matrix(Indifferent(), text).popov_form().form) == str(bz.matrix(inner, text).popov_form().form)
