"""The delay of ℰ: a positive number, or an expression in parameters that is assumed to be positive."""

from __future__ import annotations

from collections.abc import Collection

from bezout.proofs.assumptions import Assumption, assume, is_collecting, unheard
from bezout.proofs.errors import InputError
from bezout.proofs.showing import as_text
from bezout.rings import services
from bezout.rings.constants.field import ConstantField, constant_element
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.formula import Formula, Symbol
from bezout.rings.formulas.functions import is_real, sign
from bezout.rings.formulas.symbols import Exp, Parameter, Pi
from bezout.rings.formulas.valued import formula_of


def looks_negative(x: Formula) -> bool:
    """Whether every term of the numerator has a minus sign. That proves nothing about parameters."""
    return all(c < 0 for c in x.num.coeffs())


def checked_delay(delay: object, parameters: Collection[str] = ()) -> Formula:
    """A name in the delay is a parameter, whether or not it is listed."""
    try:
        with unheard():
            value: Formula = ConstantField((*parameters, *services.new_names(delay, parameters)))(delay)._raw.minimal()
    except InputError as error:
        raise InputError(f"the delay is not a number: {error}") from None
    if not is_real(value) or (is_zero(value) or looks_negative(value) if value.parameters() else sign(value) <= 0):
        raise InputError(f"the delay must be a positive real number, not {as_text(delay)}")
    assume_positive(value)
    return value


def assume_positive(delay: Formula) -> None:
    if is_collecting() and delay.parameters():
        assume(Positive("positive", constant_element(delay / abs(delay.num.leading_coefficient()))))


class Positive(Assumption):
    """``expression`` is positive. It is a delay, up to a rational factor."""

    def _implies(self, other: Assumption) -> bool:
        """A product has no zero factor, and a sum of positive terms is not zero."""
        if other.kind != "nonzero":
            return False
        delay, x = formula_of(self.expression), formula_of(other.expression)
        if delay is None or x is None:
            return False

        def is_positive(symbol: Symbol) -> bool:
            if isinstance(symbol, Parameter):
                return symbol.formula() == delay
            return isinstance(symbol, Pi | Exp) and symbol.is_real

        is_factor = (delay.numerator() * delay.denominator() / x).den.is_one()
        return is_factor or all(map(is_positive, x.symbols())) and (looks_negative(x) or looks_negative(-x))
