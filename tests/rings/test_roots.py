"""The zeros of elements of ℰ, against Lambert's function, qpmr and closed forms."""

import cmath
import random
from fractions import Fraction

import mpmath
import pytest

import bezout as bz

E, K = bz.PseudopolynomialRing(delay=1), bz.ConstantField()
s, z = E.gens()


def lambert(a, right_of, delay=1):
    """The roots of s + a·exp(-delay·s), rightmost first."""
    values = (mpmath.lambertw(-a * delay, k) / delay for k in range(-40, 41))
    return sorted((x for x in values if x.real >= right_of), key=lambda x: (-round(float(x.real), 9), -x.imag))


def exactly(*pairs):
    return [(K(root), order) for root, order in pairs]


@pytest.mark.parametrize("seed", range(8))
def test_lamberts_function(seed):
    rng = random.Random(seed)
    a, b = (Fraction(rng.randint(-400, 400), 97) for _ in range(2))
    b, delay = b * (seed % 2), Fraction(rng.randint(1, 9), 4)
    ring = bz.PseudopolynomialRing(delay=delay)
    found = ring(f"s + ({a} + {b}*I)*z").roots(right_of=-1 / delay)
    with mpmath.workdps(40):
        expected = lambert(mpmath.mpf(1) * a + mpmath.j * b, float(-1 / delay), mpmath.mpf(1) * delay)
        assert expected and [order for _, order in found] == [1] * len(expected)
        assert all(abs(root.n(35) - x) < 1e-30 for (root, _), x in zip(found, expected))


@pytest.mark.parametrize("side", [1, -1])
def test_close_roots_stay_apart(side):
    (first, one), (second, other) = E(f"s + (1/e + {side}e-24)*z").roots(right_of=-2)
    assert (one, other) == (1, 1) and first != second and first.is_real() == (side < 0)
    assert abs(complex(first - second)) == pytest.approx(2 * (2 * cmath.e * 1e-24) ** 0.5, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("text", "region", "expected"),
    [
        ("s + z/e", {"right_of": -3}, [(-1, 2)]),
        ("s + z/e", {"right_of": -1}, [(-1, 2)]),
        ("s + pi/2*z", {"right_of": 0}, [("I*pi/2", 1), ("-I*pi/2", 1)]),
        ("s + pi/2*z", {"right_of": 1e-40}, []),
        ("s - 2*log(2)*z", {"right_of": 0}, [("log(2)", 1)]),
        ("s^2 - 2*s + 2 - 2*z", {"right_of": 0}, [(0, 3)]),
        ("(s^2 - 2*s + 2 - 2*z)/s^2", {"right_of": -1}, [(0, 1)]),
        ("(1 - z)^2/s", {"box": (0, 0, -1, "2*pi")}, [("2*pi*I", 2), (0, 1)]),
        ("(1 - e*z)/(s - 1)", {"box": (-2, 2, -1, 7)}, [("1 + 2*pi*I", 1)]),
        ("1 + z + z^2", {"box": (-1, 1, 0, 5)}, [("4*pi*I/3", 1), ("2*pi*I/3", 1)]),
        ("3 + z", {"box": (-2, 2, 0, 5)}, [("I*pi - log(3)", 1)]),
        ("3 + z", {"right_of": -1}, []),
        ("(s^2 + 2)^2*(s + 2 + z)", {"right_of": 0}, [("sqrt(-2)", 2), ("-sqrt(-2)", 2)]),
        ("z^3*(s - 1)*(s + pi)", {}, [(1, 1), ("-pi", 1)]),
        ("s + 10^9 + z^50", {"right_of": 0}, []),
        ("s + 1 + s*z", {"right_of": 0}, []),
        ("s*(2 + z - z^2) + 5", {"right_of": 0}, []),
        ("s + 3 + s*z/2", {"right_of": "-log(2)"}, []),
        ("(s - I*log(2))*(s^3 + I*pi*s + 1)", {"box": (0, 0, 0.5, 1)}, [("I*log(2)", 1)]),
        ("7", {}, []),
    ],
    ids=str,
)
def test_closed_forms_and_boundaries(text, region, expected):
    assert str(E(text).roots(**region)) == str(exactly(*expected))


def test_the_double_root_of_the_nlevp_problem():
    """The problem time_delay of the NLEVP collection, which is built to have it."""
    last = [
        "-324*pi^2*(5*pi+4)/(5*(8+5*pi)) - 81*pi^2*(40*pi+32+25*pi^2)/(10*(8+5*pi))*z",
        "-9*pi^2*(13+5*pi)/(8+5*pi) - 45*pi^2/(8+5*pi)*z",
        "-2*(65*pi+32)/(5*(8+5*pi)) - (260*pi+128+225*pi^2)/(10*(8+5*pi))*z",
    ]
    found = (s**3 - sum(E(c) * s**k for k, c in enumerate(last))).roots(right_of=0)
    assert found[2:] == exactly(("9*pi*I/2", 1), ("3*pi*I", 2), ("-3*pi*I", 2), ("-9*pi*I/2", 1))


@pytest.mark.parametrize(
    ("A", "delay"),
    [  # Verheyden's example, and the two neurons of Shayer and Campbell
        ("[-1+3*z, 3*z, 3*z, 3*z; 0, 1-1.5*z, 0, 0; 0, 0, -10+3*z, -4-5*z; 0, 5*z, 4+5*z, -10+5*z]", 1),
        ("[-0.5-z^15, z^2; 2.34*z^2, -0.5-z^15]", 0.1),
    ],
)
def test_against_qpmr(A, delay):
    peer, np = pytest.importorskip("qpmr"), pytest.importorskip("numpy")
    ring = bz.PseudopolynomialRing(delay=delay)
    A = bz.matrix(ring, A)
    x = (A**0 * ring("s") - A).det()
    rows = {j: c for j, c in enumerate(x.coefficients("z")) if c}
    table = np.array([[float(ring(c).coefficient(i)(0)) for i in range(A.nrows() + 1)] for c in rows.values()])
    expected = peer.qpmr(table, delay * np.array(list(rows), float), region=(-1, 2, -0.1, 9), ds=0.05, e=1e-7)[0]
    found = [complex(root) for root, _ in x.roots(box=(-1, 2, -0.1, 9))]
    assert len(found) == len(expected) > 3 and all(min(abs(expected - root)) < 1e-6 for root in found)


def test_repeated_factors_that_no_formula_shows():
    first, second = E("s + sqrt(2)*z"), E("s - sqrt(2)*z + sqrt(3)")
    (upper, _), (lower, _) = first.roots(right_of=-0.5)
    ((real, _),) = second.roots(right_of=-0.5)
    assert (first**2 * second).roots(right_of=-0.5) == [(upper, 2), (lower, 2), (real, 1)]


def test_a_long_delay():
    found = bz.PseudopolynomialRing(delay="1/10")("s + z^300").roots(right_of=0)
    assert [complex(root) for root, _ in found] == pytest.approx(list(map(complex, lambert(1, 0, 30))))


def test_the_roots_of_a_bezout_cofactor():
    """u·x + v·y = 1 makes v·y equal to 1 at each root of u."""
    x, y = s**2 + s + 1, s + 1 - 2 * z
    _, u, v = x.xgcd(y)
    found = u.roots(right_of=-1)
    assert len(found) == 2 and all(complex((v * y)(root)) == pytest.approx(1) for root, _ in found)


def test_neutral_and_advanced_elements():
    found = E("s*z + 1").roots(box=(0, 5, 0, 12))
    assert [complex(-root) for root, _ in found] == pytest.approx([complex(mpmath.lambertw(1, k)) for k in (-2, -1)])
    ((root, _),) = E("s - 1 + s*z").roots(right_of=0)
    assert float(root) == pytest.approx(float(mpmath.findroot(lambda x: x - 1 + x * mpmath.exp(-x), 1)))
    ((root, _),) = E("s*(1 + z) + 1 - z").roots(box=(0, 0, 1, 5))
    assert root + root.conjugate() == 0 and complex(root).imag == pytest.approx(3.673194406304)
    assert len(E("s*(1 - z/2) - 1").roots(right_of=0)) == 1


@pytest.mark.parametrize(
    ("text", "region", "cause"),
    [
        ("s + z", {}, "infinitely many roots: give a half plane"),
        ("s*z + 1", {"right_of": 9}, "advanced type"),
        ("s*(1 - 2*z) + 1", {"right_of": 0}, "tends to the line Re s = 0.693"),
        ("s + (s + 1)*z", {"right_of": 0}, "from within"),
        ("s + I + s*z", {"right_of": 0}, "from within"),
        ("s*(1 + z) + 1 - z", {"right_of": 0}, "lies on the boundary"),
        ("(1 - z)/s", {"right_of": 0}, "vertical line"),
        ("s + z", {"right_of": -(10**6)}, "too far"),
        ("0", {"right_of": 0}, "root of zero"),
        ("s", {"right_of": "I"}, "real number"),
        ("s", {"box": (0, 1, 2)}, "left, right, bottom, top"),
        ("s", {"box": (1, 0, 0, 1)}, "left ≤ right"),
        ("s", {"box": (0, 1, 0, 1), "right_of": 0}, "not both"),
        ("s", {"ring": 0}, "right_of="),
    ],
    ids=str,
)
def test_what_is_refused(text, region, cause):
    with pytest.raises(bz.InputError, match=cause):
        E(text).roots(**region)


def test_an_undecided_root_on_the_boundary_is_named():
    hidden_zero = "log(1 + sqrt(2)) + log(sqrt(2) - 1)"
    with pytest.raises(bz.Undecided, match="root near 1j lies in Re s ≥"):
        E("s - I").roots(right_of=hidden_zero)


def test_closeness_alone_makes_no_multiple_root():
    with pytest.raises(bz.Undecided, match="near -1.* one multiple root"):
        E("s + z/e + z*(log(1 + sqrt(2)) + log(sqrt(2) - 1))").roots(right_of=-2)


def test_parameters():
    ring = bz.PseudopolynomialRing(delay=1, parameters="a")
    assert ring("z*(s - a)^2").roots() == [(ring("a"), 2)] and len(ring("a*(s - z)").roots(right_of=0)) == 1
    for text in ("s + a*z", "s - a"):
        with pytest.raises(bz.InputError, match="parameters"):
            ring(text).roots(right_of=0)


def test_poles_in_a_half_plane():
    x = E.fraction_field()("(s - 1)/((s - z)^2*(s^3 + pi*s + 1))")
    assert [order for _, order in x.poles(right_of=0)] == [2, 1, 1] and x.roots() == [(1, 1)]
    assert len((x * (s - z) ** 2).poles()) == 3


@pytest.mark.parametrize(
    ("base", "text", "expected"),
    [  # as SageMath gives them, up to order
        (bz.QQ, "s^2 - 2", []),
        (bz.QQ, "(s - 1)^2*(s + 3)*(2*s - 1)", [(1, 2), ("1/2", 1), (-3, 1)]),
        (bz.ZZ, "(s - 1)^2*(s + 3)*(2*s - 1)", [(1, 2), (-3, 1)]),
        (bz.GF(5), "s^2 + 1", [(3, 1), (2, 1)]),
        (bz.NumberField("i^2 + 1", "i"), "s^4 - 1", [(1, 1), ("i", 1), ("-i", 1), (-1, 1)]),
        (K, "(s^2 - 2)*(s - pi)^2", [("pi", 2), ("sqrt(2)", 1), ("-sqrt(2)", 1)]),
    ],
    ids=str,
)
def test_the_roots_of_a_polynomial_lie_in_its_base_ring(base, text, expected):
    found = base["s"](text).roots()
    assert found == [(base(root), order) for root, order in expected] and all(x.parent() == base for x, _ in found)


def test_what_has_no_roots_in_a_region():
    with pytest.raises(bz.InputError, match="not complex numbers"):
        bz.GF(5)["s"]("s").roots(right_of=0)
    with pytest.raises(bz.MissingAbility):
        bz.ZZ(3).roots()
