"""Laws and observers for plants with distributed delays and feedthrough."""

import mpmath
import pytest
from second_method import as_function

import bezout as bz

MEAN, FADING = "(1 - z)/s", "(1 - e*z)/(s - 1)"


def plant(*matrices, **more):
    return bz.DelaySystem(*matrices, delay=1, **more)


def assert_determinant(M, poles):
    with mpmath.workdps(40):
        s = mpmath.mpc("0.3", "0.8")
        found = mpmath.det(mpmath.matrix([[as_function(x, 40)(s) for x in row] for row in M.rows()]))
        assert abs(found - mpmath.fprod(s - pole for pole in poles)) < 1e-20


@pytest.mark.parametrize(
    ("A", "B", "poles"),
    [
        (1, MEAN, [-1]),
        (MEAN, "z", [-1]),
        ([[0, 1], [0, 0]], [0, FADING], [-1, -1]),
        ([[0, MEAN], [1, 0]], [0, 1], [-1, -2]),
        ([[1, 0], [0, 1]], [[MEAN, 0], [0, "z"]], [-1, -2]),
        ([[1, 0], [0, -2]], [MEAN, 0], [-1, -2]),
        ([[MEAN, 1], [0, -2]], [1, 0], [-1, -2]),
    ],
)
def test_spectra(A, B, poles):
    assert_determinant(bz.assign_spectrum(plant(A, B), poles).closed_loop(), poles)


def test_modes_that_cannot_move():
    """The mean over one second does not feel the frequency 2π."""
    for system in (plant([[MEAN, 1], [0, -2]], [1, 0]), plant([[0, "2*pi"], ["-2*pi", 0]], [0, MEAN])):
        with pytest.raises(bz.NotControllable, match="cannot be moved"):
            bz.assign_spectrum(system, [-1, -3])


@pytest.mark.slow
def test_invariant_factors():
    law = bz.assign_invariant_factors(plant([[0, MEAN], [1, 0]], [["z", 0], [0, 1]]), ["s + 1", "s + 1"])
    assert law.closed_loop()(-1).rank() == 2 and bz.verify(law.certificate()).status == "proved"


def test_the_predictor_evaluates_B_at_A():
    reduced = bz.predictor(plant(1, MEAN))
    assert reduced.pair.B[0, 0] == bz.ConstantField()("1 - 1/e")
    assert_determinant(reduced.law([["-2/(1 - 1/e)"]]).closed_loop(), [-1])


def test_files_and_certificates_keep_the_plant(tmp_path):
    system = plant(MEAN, "z", FADING, D="2*z")
    for law in (bz.assign_spectrum(system, [-1]), bz.observer(system, [-1])):
        law.save(tmp_path / "law.json")
        assert bz.load(tmp_path / "law.json").plant == system and bz.verify(law.certificate()).status == "proved"
    unforced = bz.observer(plant("-z", None, 1), [-1])
    unforced.save(tmp_path / "observer.json")
    assert bz.load(tmp_path / "observer.json").plant == unforced.plant
    static = bz.place(bz.StateSpace(0, 1, 1, 3), [-1])
    static.save(tmp_path / "static.json")
    assert bz.load(tmp_path / "static.json").system.D[0, 0] == 3


def test_an_observer_subtracts_the_feedthrough():
    observer = bz.observer(plant(1, 1, MEAN, D="2*z"), [-1])
    assert_determinant(observer.error_matrix(), [-1])
    assert "w(t) = 2*u(t - 1)" in str(observer)
