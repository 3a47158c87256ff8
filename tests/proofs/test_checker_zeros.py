"""Certificates whose constants are zeros of functions."""

import pytest

import bezout as bz

E = bz.PseudopolynomialRing(delay=1)
s, z = E.gens()
OMEGA = {"name": "w", "zero_of": "s - z", "delay": 1, "near": "0.567143", "radius": "1e-5"}


def claim(entry, **changes):
    """That an entry lies in ℰ."""
    matrix = [[entry]]
    head = {"format": "bezout-certificate", "version": 1, "claim": "factorization", "ring": "E", "delay": 1}
    return head | {"definitions": [OMEGA | changes], "inputs": {"matrix": matrix}, "result": {"factors": [matrix]}}


@pytest.mark.parametrize(
    ("function", "other"),
    [("s + z", "s + z"), ("s^2 + 2*z^2", "s + sqrt(-2)*z"), ("s^2 + 2*z^2", "s - sqrt(-2)*z"), ("s^3 + pi*s + 1",) * 2],
)
def test_bezout_identities_with_roots(function, other):
    prime = E(function).factor(right_of=-1)[0][0]
    assert bz.verify(E(other).xgcd(prime * (s - 2)).certificate()).status == "proved"


@pytest.mark.parametrize(
    ("entry", "changes", "status"),
    [
        ("(s - z)/(s - w)", {}, "proved"),
        ("(s - z)^2/(s - w)^2", {}, "proved"),
        ("(s - z)/(s - w)", {"zero_of": "s - z^2", "delay": "1/2"}, "proved"),
        ("(s - z)/(s - w)", {"zero_of": "s^2 - z^2"}, "proved"),
        ("(1 - z^2)/(s - w)", {"zero_of": "1 + z", "near": "3.14159*I"}, "proved"),
        ("(w - pi*I)/s", {"zero_of": "1 + z", "near": "3.14159*I"}, "proved"),
        ("(s + z)/(s - w)", {"zero_of": "s^2 - z^2"}, "false"),
        ("(s - z)/(s - w)^2", {}, "false"),
        ("(s - z + 1e-300)/(s - w)", {}, "false"),
        ("(s - z)/(s - w)", {"delay": "1.0000001"}, "false"),
        ("1", {"near": "0.5672"}, "undecided"),
        ("1", {"radius": "9"}, "undecided"),
        ("1", {"zero_of": "(s - z)^2"}, "undecided"),
        ("1", {"zero_of": "0"}, "undecided"),
    ],
    ids=str,
)
def test_a_definition_is_proved_and_used(entry, changes, status):
    assert bz.verify(claim(entry, **changes)).status == status


@pytest.mark.parametrize("changes", [{"radius": 0}, {"radius": "pi"}, {"zero_of": "1/s"}, {"delay": 0}], ids=str)
def test_a_malformed_definition(changes):
    with pytest.raises(bz.InputError, match="zero"):
        bz.verify(claim("1", **changes))
