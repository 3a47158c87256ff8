"""The delay of ℰ: a positive number, or an expression in parameters that is assumed to be positive."""

from __future__ import annotations

from collections.abc import Callable, Collection

from bezout.proofs.assumptions import Assumption, assume, is_collecting, unheard
from bezout.proofs.errors import InputError
from bezout.proofs.showing import as_text
from bezout.rings import services
from bezout.rings.constants.field import ConstantField, constant_element
from bezout.rings.element import Element
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.functions import is_real, sign
from bezout.rings.formulas.symbols import Exp, I, Pi
from bezout.rings.formulas.valued import formula_of


def looks_negative(x: Formula) -> bool:
    """Whether every term of the numerator has a minus sign. That proves nothing about parameters."""
    return all(c < 0 for c in x.num.coeffs())


def _may_be_positive(x: Formula) -> bool:
    return is_real(x) and (not is_zero(x) and not looks_negative(x) if x.parameters() else sign(x) > 0)


def checked_delay(delay: object, parameters: Collection[str] = ()) -> Formula:
    """A name in the delay is a parameter, whether or not it is listed."""
    try:
        with unheard():
            value: Formula = ConstantField((*parameters, *services.new_names(delay, parameters)))(delay)._raw.minimal()
    except InputError as error:
        raise InputError(f"the delay is not a number: {error}") from None
    if not _may_be_positive(value):
        raise InputError(f"the delay must be a positive real number, not {as_text(delay)}")
    assume_positive(value)
    return value


def assume_positive(delay: Formula) -> None:
    if is_collecting() and delay.parameters():
        assume(Positive("positive", constant_element(delay / abs(delay.num.leading_coefficient()))))


class Positive(Assumption):
    """``expression`` is positive. It is a delay, up to a rational factor."""

    def _holds_under(self, image: Callable[[Element], Element]) -> bool:
        value = formula_of(image(self.expression))
        assert value is not None
        if holds := _may_be_positive(value):
            assume_positive(value)
        return holds

    def _implies(self, other: Assumption) -> bool:
        delay, x = formula_of(self.expression), formula_of(other.expression) if other.kind == "nonzero" else None
        return delay is not None and x is not None and _is_plainly_nonzero(x, delay)


def _is_plainly_nonzero(x: Formula, delay: Formula) -> bool:
    """Whether a polynomial in symbols is not zero for any positive delay, by how it is written.

    It may be a factor of the delay; a sum on the unit circle in which one term outweighs the rest; exp(c·delay) - 1 for
    a real number c; or a sum of terms of one sign.
    """
    if (delay.numerator() * delay.denominator() / x).den.is_one():
        return True
    x = x.minimal()
    symbols, terms = x.scope.symbols, [powers[2:] for powers in x.num.monoms()]
    if not x.is_constant():
        return False
    if not x.is_plainly_real():
        sizes = [abs(c) for c in x.num.coeffs()]
        return all(isinstance(y, Exp) and is_real(y.argument * I) for y in symbols) and 2 * max(sizes) > sum(sizes)
    if all(isinstance(symbol, Exp) for symbol in symbols) and x.num.coeffs() in ([1, -1], [-1, 1]):
        rate = Formula.sum(y.argument * int(j - k) for y, j, k in zip(symbols, *terms) if isinstance(y, Exp)) / delay
        return not rate.parameters() and not is_zero(rate)
    unsigned = [i for i, y in enumerate(symbols) if not isinstance(y, Pi | Exp) and y.formula() != delay]
    return (
        (looks_negative(x) or looks_negative(-x))
        and all(powers[i] % 2 == 0 for powers in terms for i in unsigned)
        and any(not any(powers[i] for i in unsigned) for powers in terms)
    )
