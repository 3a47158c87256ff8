"""The delay and the poles as symbols: rings, plants, verdicts, laws and their files."""

import json
import math
import pickle
from pathlib import Path

import pytest
import sympy

import bezout as bz
from bezout.cli import main

TUNNEL = Path(__file__).resolve().parents[3] / "examples" / "wind-tunnel-any-delay.json"


def texts(assumptions):
    return {str(x) for x in assumptions}


def test_the_gain_of_a_scalar_predictor():
    law = bz.assign_spectrum(bz.DelaySystem([["a"]], ["z"], delay="h", parameters="a h"), [-1])
    a, h = sympy.symbols("a h")
    assert sympy.expand(sympy.sympify(str(law.F[0, 0].to_sympy())) + (a + 1) * sympy.exp(a * h)) == 0
    assert str(law).startswith("u(t) = -(a + 1)*exp(a*h)*x(t)\n")
    assert texts(law.assumptions) == {"h > 0"}
    assert r"\text{provided } & h > 0" in law.latex()


@pytest.mark.parametrize(
    "plant",
    [
        lambda: bz.DelaySystem([["z"]], ["z^2"], delay="h"),
        lambda: bz.DelaySystem([["exp(-h*s)"]], ["exp(-2*h*s)"], parameters="h"),
        lambda: bz.DelaySystem([["exp(-h*s)"]], ["z^2"], delay="h"),
        lambda: bz.DelaySystem({"h": [[1]]}, {"2*h": [1]}, parameters="h"),
        lambda: bz.DelaySystem([["z"]], ["z^2"], delay=sympy.Symbol("h")),
        lambda: bz.DelaySystem([["z"]], ["z^2"], delay=bz.ParameterField("h")("h")),
    ],
)
def test_ways_to_state_the_delay(plant):
    plant = plant()
    assert (str(plant.delay), str(plant.A), str(plant.B), plant.parameters) == ("h", "[z]", "[z^2]", ("h",))


@pytest.mark.parametrize(
    ("B", "options", "cause"),
    [
        ("z", {"delay": "-h"}, "positive"),
        ("z", {"delay": "i*h"}, "positive"),
        ("z", {"delay": "5 ms"}, "leave units out"),
        ("z", {"delay": "0.5*s"}, "unknown name 's'"),
        ("exp(-h*s)", {}, 'list it under "parameters"'),
        ("exp(-h*s) + exp(-g*s)", {"parameters": "g h"}, "no common unit"),
        ("exp(-h*s) + exp(-s)", {"parameters": "h"}, "no common unit"),
        ("exp(-h*s)", {"delay": "2*h"}, "whole multiple"),
        ("exp(h*s)", {"parameters": "h"}, "advance"),
    ],
)
def test_bad_delays(B, options, cause):
    with pytest.raises(bz.InputError, match=cause):
        bz.DelaySystem([[0]], [B], **options)


def test_membership_and_gcds():
    E = bz.PseudopolynomialRing(delay="2*h", parameters="a")
    assert E("(1 - z)/s")(0) == E("2*h")
    assert E("(1 - exp(2*a*h)*z)/(s - a)").time_domain().pieces[0].end == E("2*h")
    with pytest.raises(bz.InputError, match="pole at s = 1"):
        E("(1 - e^2*z)/(s - 1)")  # which is entire for h = 1 alone
    assert E("h^2*s^2 + pi^2").gcd(E("1 - z")) == E("s^2 + pi^2/h^2")
    g, u, v = found = E("s^2 + 1").xgcd(E("1 - z"))
    assert g == 1 == u * E("s^2 + 1") + v * E("1 - z")
    assert "h > 0" in texts(found.assumptions)
    assert any(not x.expression.subs(h="pi") for x in found.assumptions)
    assert all(x.expression.subs(h=1) for x in found.assumptions)
    assert "2*h > 0" in bz.verify(found.certificate()).assumptions


def test_no_answer_comes_from_the_sample_value():
    E = bz.PseudopolynomialRing(delay="h")
    law = bz.assign_spectrum(plant := bz.DelaySystem([[1]], ["z"], delay="h"), [-1])
    for call in (
        lambda: E("s + z").roots(right_of=0),
        lambda: E("s + z").factor(right_of=0),
        lambda: E("z").evaluate(1),
        lambda: E("(1 - z)/s").time_domain().kernel(1),
        lambda: E.delay() < 2,
        lambda: bz.simulate(plant, law, until=1),
        lambda: bz.simulate(plant.subs(h=1), law, until=1),
        lambda: bz.delay_margin(plant, law),
    ):
        with pytest.raises(bz.InputError, match=r"give .*values.*\bh\b"):
            call()


@pytest.mark.parametrize(
    ("A", "B", "lost"),
    [
        ([[0, 1], [-4, 0]], [0, "1 - z"], "3*pi"),
        ([[0, 1], [-1, 0]], [0, "1 + z"], "pi"),
        ([[1]], ["1 - 2*z"], "log(2)"),
        ([[0, 1], [-2, 2]], [0, "1 + exp(pi)*z"], "pi"),
        ([[0, 1, 0], [0, 0, 1], [1, -1, 1]], [0, 0, "1 - z"], "2*pi"),
    ],
)
def test_a_delay_that_loses_a_mode_is_excluded(A, B, lost):
    plant = bz.DelaySystem(A, B, delay="h")
    assert not bz.controllability(bz.DelaySystem(A, B, delay=lost)).spectral
    verdict, law = bz.controllability(plant), bz.assign_spectrum(plant, [-1] * len(A))
    assert verdict.spectral
    for assumed in (verdict.conditions["spectral"], law.assumptions):
        assert "h > 0" in texts(assumed)
        assert any(not x.expression.subs(h=lost) for x in assumed)
        assert all(x.expression.subs(h=1) for x in assumed)
    with pytest.raises(bz.InputError, match="violates the assumption"):
        law.subs(h=lost)


def test_a_mode_that_is_lost_for_every_delay():
    plant = bz.DelaySystem([[0]], ["1 - z"], [["z"]], delay="h")
    assert bz.controllability(plant).fixed_modes == (0,)
    assert bz.observability(plant).spectral
    assert r"\text{spectral} & \text{no} & \text{if }h > 0" in bz.controllability(plant).latex()
    assert r"\text{spectral} & \text{yes} & \text{if }h > 0" in bz.observability(plant).latex()
    with pytest.raises(bz.NotControllable):
        bz.assign_spectrum(plant, [-1])


def test_a_plant_with_distributed_delays_shows_its_conditions():
    plant = bz.DelaySystem([["(1 - z)/s"]], ["1 - 2*z"], delay="h")
    assert "spectral  yes, if h > 0, " in repr(bz.controllability(plant))


def test_the_wind_tunnel_with_everything_symbolic(tmp_path):
    law = bz.assign_spectrum(bz.load(TUNNEL), ["-r", "-p+i*q", "-p-i*q"])
    assert texts(law.assumptions) == {"h > 0", "a != 0", "k != 0", "omega != 0"}
    values = {"a": "1/1.964", "k": "-0.0117", "zeta": 0.8, "omega": 6, "h": 0.33, "p": 2, "q": 1, "r": 3}
    expected = bz.assign_spectrum(bz.load(TUNNEL.with_name("wind-tunnel.json")), [-3, -2 + 1j, -2 - 1j])
    assert (found := law.subs(values)).plant == expected.plant
    assert (found.F, found.H, found.assumptions) == (expected.F, expected.H, ())
    law.save(tmp_path / "law.json")
    for copy in (bz.load(tmp_path / "law.json"), pickle.loads(pickle.dumps(law))):
        assert copy == law and set(copy.assumptions) == set(law.assumptions)
    checked = bz.verify(law.certificate())
    assert checked.status == "proved" and "h > 0" in checked.assumptions
    assert "h is a real parameter" in checked.statement


def test_the_commands(capsys):
    assert main(["analyze", str(TUNNEL)]) == 0
    assert "h > 0" in capsys.readouterr().out
    assert main(["assign", str(TUNNEL), "--poles=-p,-p,-p", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["delay"] == report["memory"] == report["terms"][2]["end"] == "h"


def test_a_certificate_for_one_delay_is_false_for_every_delay():
    law = bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1])
    claim = law.certificate().to_dict() | {"delay": "h", "parameters": ["h"]}
    assert bz.verify(claim).status == "false"


def test_symbolic_poles_and_invariant_factors():
    p = sympy.Symbol("p")
    plant = bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], [[1, 0]], delay="h")
    assert bz.assign_spectrum(plant, [-p, -p]) == bz.assign_spectrum(plant, "-p, -p")
    assert (seen := bz.observer(plant, [-p, -p])).plant.parameters == ("h", "p")
    assert r"\text{provided } & h > 0" in seen.latex()
    law = bz.assign_invariant_factors(plant, ["s + p", "s + p"]).subs(p=2, h="1/2")
    assert [str(x) for x in law.closed_loop().invariant_factors()] == ["1", "1", "s + 2", "s + 2"]
    assert str(bz.place(bz.StateSpace([[0, 1], [0, 0]], [0, 1]), "-p+i*q, -p-i*q").K) == "[p^2 + q^2  2*p]"
    assert str(bz.place(bz.StateSpace([[0, 1], [0, 0]], [0, 1]), "s^2 + p*s + q").K) == "[q  p]"
    assert str(bz.assign_coefficients(bz.DelaySystem([["z"]], [1], delay="h"), "s + p").F) == "[-z - p]"
    with pytest.raises(bz.InputError, match="conjugate"):
        bz.assign_spectrum(plant, ["-p+i*q", "-p"])


def test_a_gain_in_sympy_takes_values():
    law = bz.assign_spectrum(bz.DelaySystem([[0, 1], [-1, 0]], [0, "z"], delay="h"), [-1, -2])
    gain = law.F[0, 0].to_sympy()
    assert complex(gain.subs(gain.free_symbols.pop(), 2)) == pytest.approx(3 * math.sin(2) - math.cos(2))


def test_a_parameter_may_be_called_tau():
    E = bz.PseudopolynomialRing(delay="tau")
    x = E.from_time_domain(kernels=[(0, "tau", "tau*t")])
    assert x(0) == E("tau^3/2")
    assert repr(x.time_domain()) == "∫[0, tau] tau*θ*u(t - θ) dθ"
