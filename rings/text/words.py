"""Short text for elements, for the messages and results of algorithms."""

from __future__ import annotations

from typing import cast

from bezout.rings import printing
from bezout.rings.element import Element
from bezout.rings.formulas.decide import bits_for
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.valued import formula_of
from bezout.rings.text.kernel_forms import Text, with_decimals


def check_digits(digits: int) -> None:
    bits_for(digits)


def time_text(time: Element) -> str:
    return Text().time(cast(Formula, formula_of(time)))


def factored(x: Element) -> str:
    """An element of ℰ, as a product where it plainly is one."""
    return with_decimals(_product(x))


def _product(x: Element) -> str:
    formula: Formula = x._raw
    if not formula.has_only_parameters() or not formula.den.is_one() or formula.is_constant():
        return str(x)
    factors = [(formula.polynomial(f / f.leading_coefficient()), int(k)) for f, k in formula.num.factor()[1]]
    factors.sort(key=lambda pair: (pair[0].degree(0), abs(pair[0].num.coeffs()[-1]) * (len(pair[0].num) > 1)))
    if [k for _, k in factors] == [1]:
        return str(x)
    text = "*".join(printing.power(printing.as_factor(str(f)), k) for f, k in factors)
    return printing.product(str(formula.num.leading_coefficient()), text)
