"""Laws as people read them: in decimals, and with parameters in cosh and sinh."""

import math
import re

import pytest
import sympy

import bezout as bz
from bezout.bridges.sympy_kernels import real_sympy
from bezout.rings.pseudo.radicals import in_radicals


def law_of(A, poles, **options):
    return bz.assign_spectrum(bz.DelaySystem(A, [0, "z"], delay=1, **options), poles)


def test_decimals_hold_no_fraction():
    text = str(law_of([[0, 1], [0, 0]], ["-2522/22095", -1]))
    decimals = text.partition("In decimals:")[2].partition("Closed-loop")[0]
    assert f"{2522 / 22095:.6g}*x1" in decimals and "/" not in decimals
    text = str(law_of([[0, 1], [0, 0]], [complex(-math.pi, math.e), complex(-math.pi, -math.e)]))
    assert "s^2 + 6.283185307179586*s + 17.2586605000200" in text and "/" not in text


@pytest.mark.parametrize(
    ("row", "wave"), [(["g", 0], "cosh(sqrt(g)*τ)"), (["-g", 0], "cos(sqrt(g)*τ)"), (["g", -4], "cosh(sqrt(g + 4)*τ)")]
)
def test_kernels_with_the_root_of_a_parameter(row, wave):
    """Against the law of the plant that has a value in the parameter's place, on both sides of zero."""
    law = law_of([[0, 1], row], [-1, -1], parameters="g")
    assert wave in str(law) and not re.search(r"h[0-9a-f]{6}_|\bI\b", str(law))
    kernel = law.H[0, 0].time_domain().pieces[0].to_sympy()
    gain = real_sympy(in_radicals(law.F[0, 1].raw))
    for g in (3, -5):
        special = law_of([[0, 1], [str(x).replace("g", f"({g})") for x in row]], [-1, -1])
        values = {x: g if x.name == "g" else 0.5 for x in kernel.free_symbols}
        assert complex(kernel.subs(values)) == pytest.approx(float(special.H[0, 0].time_domain().kernel(0.5)))
        assert complex(sympy.N(gain.subs(values))) == pytest.approx(float(special.F[0, 1]))
