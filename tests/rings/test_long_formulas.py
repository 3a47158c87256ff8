"""Text and LaTeX of formulas with many terms and many symbols."""

from __future__ import annotations

from random import Random

import pytest

import bezout as bz

E = bz.PseudopolynomialRing(delay="1/2")


@pytest.mark.parametrize("seed", range(4))
def test_text_reads_back(seed):
    rng, factors = Random(seed), ["s", "z^400", "sqrt(2)", "i", "pi", "2^(1/3)", *(f"exp({k}/7)" for k in range(-5, 9))]
    terms = (f"({rng.choice(['1', '-1', '2/3', '-11'])})*" + "*".join(rng.sample(factors, 3)) for _ in range(30))
    x = E(" + ".join(terms))
    assert E(str(x)) == x
    assert abs(complex(x.evaluate(1)) - complex(x.to_sympy().subs("s", 1))) < 1e-9


def test_long_latex_holds_every_term():
    x = E("(1 - z)/s") * E("2^(1/3)*s - 2/3*e + 1") + E(" + ".join(f"z^{k}" for k in range(3, 30))) - E("z^2")
    text = x._repr_latex_()
    assert text.startswith(r"$\frac{s e^{- \frac{29 s}{2}} + s e^{- 14 s}") and text.endswith("}{s}$")
    assert r" - s e^{- s} - \sqrt[3]{2} s e^{- \frac{s}{2}}" in text
    assert r"\left(\frac{2}{3} e - 1\right) e^{- \frac{s}{2}} - \frac{2}{3} e + 1}" in text
    table = bz.matrix(E, [[x, 1], ["s^2", 0]])._repr_latex_()
    assert table == rf"$\left[\begin{{array}}{{cc}}{text[1:-1]} & 1\\s^{{2}} & 0\end{{array}}\right]$"
