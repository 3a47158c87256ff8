"""The checker's enclosures, against Arb at a far higher precision."""

import random
import subprocess
import sys

import pytest
from flint import acb, arb, ctx, fmpz_poly

from bezout.proofs.checker import intervals, roots
from bezout.proofs.checker.intervals import Ball, Imprecise


@pytest.fixture(autouse=True)
def high_precision():
    before, ctx.prec = ctx.prec, 3000
    yield
    ctx.prec = before


def point(x, turn=0):
    """A point on the edge of a ball."""
    direction = (-1) ** turn if x.is_real else acb(0, turn).exp()
    return (acb(x.re, x.im) + x.radius * direction * (1 - arb(2) ** -40)) * arb(2) ** x.exponent


def holds(x, value):
    is_inside = abs(value / arb(2) ** x.exponent - acb(x.re, x.im)) < x.radius + arb(2) ** -1000
    return is_inside and (not x.is_real or abs(value.imag) < arb(2) ** -1000)


def random_ball(rng, bits):
    length, is_real = rng.choice([3, bits, 4 * bits]), rng.random() < 0.5
    re, im = (rng.getrandbits(length) * rng.choice([-1, 1]) + 1 for _ in "xy")
    radius = rng.choice([0, 1, 1 << length // 2, 1 << length - 3])
    return Ball(bits, re, 0 if is_real else im, radius, rng.choice([3, 0, -5, -300]) - length, is_real)


OPERATIONS = {
    "sum": (Ball.__sub__, acb.__sub__),
    "product": (lambda x, y: x * y * -3 / 7, lambda x, y: x * y * -3 / 7),
    "power": (lambda x, y: x**11, lambda x, y: x**11),
    "inverse": (lambda x, y: x.inverse(), lambda x, y: 1 / x),
    "modulus": (lambda x, y: abs(x), lambda x, y: acb(abs(x))),
    "exp": (lambda x, y: intervals.exp(x), lambda x, y: x.exp()),
    "log": (lambda x, y: intervals.log(x), lambda x, y: x.log()),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_an_operation_holds_the_images_of_the_edge(name):
    rng, (ours, theirs), count = random.Random(name), OPERATIONS[name], 0
    for turn in range(150):
        x, y = (random_ball(rng, 128) for _ in "xy")
        try:
            found = ours(x, y)
        except Imprecise:
            continue
        count += 1
        assert holds(found, theirs(point(x, turn), point(y, turn // 2)))
    assert count > 60


@pytest.mark.parametrize("name", ["exp", "log"])
def test_long_operands_near_short_numbers(name):
    for near in (1, 2, 4, 8):  # quarters
        for k in (1, 60, 127, 128, 129, 400):
            found = getattr(intervals, name)(Ball(128, (near << k) + 1, exponent=-k - 2))
            assert holds(found, getattr(acb(near + arb(2) ** -k) / 4, name)())
            assert found.radius * arb(2) ** found.exponent < arb(2) ** -115


def test_the_logarithm_keeps_to_its_side_of_the_cut():
    for side in (1, -1):
        x = Ball(512, -1 << 300, side)
        assert holds(intervals.log(x), point(x).log())
    for x in (Ball(128, -1), Ball(128, -1 << 60, 1, 2), Ball(128, 0)):
        with pytest.raises(Imprecise):
            intervals.log(x)


def test_pi_and_radicals():
    for bits in (128, 2048):
        assert holds(intervals.pi(bits), acb.pi())
        for p, n in ((-1, 3), (-1, 360), (4, 2), (10**50 + 1, 7)):
            found = intervals.radical(p, n, bits)
            assert holds(found, acb(p).root(n)) and found.radius < 16 and found.is_real == (p > 0)


def test_roots_that_agree_in_forty_digits_are_parted():
    f = fmpz_poly([0] * 7 + [1]) - 2 * fmpz_poly([-1, 10**12]) ** 2
    balls = roots.isolate([Ball(512, int(c)) for c in f.coeffs()])
    assert [sum(holds(ball, root) for ball in balls) for root, _ in f.complex_roots()] == [1] * 7
    assert sum(ball.is_real for ball in balls) == 3


def test_the_checker_has_no_mutable_state_and_leaves_mpmath_alone():
    script = """if 1:
        import mpmath, sympy, sys
        from bezout.proofs.checker import verdict

        def refuse(*_):
            raise AssertionError("a global precision was used")
        for context in (mpmath.mp, mpmath.iv):
            context.__class__ = type("Closed", (type(context),), {"__getattribute__": refuse, "__setattr__": refuse})

        def state():
            modules = [m for name, m in sys.modules.items() if name.startswith("bezout.proofs.checker")]
            return repr([{k: v for k, v in vars(m).items() if k != "__builtins__"} for m in modules])

        before = state()
        assert verdict.check({
            "format": "bezout-certificate", "version": 1, "claim": "factorization", "ring": "K",
            "definitions": [{"name": "r", "root_of": [-2, 0, 0, 1], "near": 1}],
            "inputs": {"matrix": [["r*log(pi)*cos(1)"]]}, "result": {"factors": [[["2^(1/3)*log(pi)*cos(-1)"]]]},
        })
        assert state() == before
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
