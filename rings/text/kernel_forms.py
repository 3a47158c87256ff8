"""Operators as people read them: real kernels, in closed form where that is short and in decimals otherwise."""

from __future__ import annotations

import copy
import functools
import re
from collections.abc import Callable
from typing import Any, cast

from flint import fmpq, fmpz

from bezout.proofs.assumptions import unheard
from bezout.proofs.service import Service
from bezout.rings import printing
from bezout.rings.element import Element
from bezout.rings.formulas.decide import approximate
from bezout.rings.formulas.division import coprime_factors
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.interpolation import interpolants_in
from bezout.rings.formulas.valued import formula_of
from bezout.rings.pseudo.radicals import in_radicals
from bezout.rings.pseudo.time_domain import KernelPiece, TimeDomain
from bezout.rings.pseudo.waves import Wave, exact_waves, rounded_waves
from bezout.rings.services import latex
from bezout.rings.words import require_values

real_sympy: Service[[Formula], Any] = Service()
# A constant as a rational times powers of SymPy expressions, in cos and sin where that makes them real.
real_factors: Service[[Formula, Callable[[Any], Any]], tuple[Any, list[tuple[Any, int]]]] = Service()
expression_text: Service[[Any], str] = Service()

_SHORT_FRACTION = 12
_PLAIN_DENOMINATOR = 3  # digits, beyond which a fraction needs its decimals beside it
_SHORT_CONSTANT = 40
_MOST_FIRST_BITS = 1024  # that a kernel starts with, because the one before it needed them
_MOST_CLOSED_MODES, _MOST_CLOSED_ORDER = 6, 8


def _terminating(value: Any, most: int = _SHORT_FRACTION) -> str | None:
    """A rational as an exact decimal, if a short one exists."""
    places = next((k for k in range(most) if 10**k % value.q == 0), None)
    if places is None:
        return None
    figures = str(abs(value.p) * 10**places // value.q).rjust(places + 1, "0")
    return "-" * (value < 0) + (f"{figures[:-places]}.{figures[-places:]}" if places else figures)


def with_decimals(text: str) -> str:
    """A formula's text with its long fractions as exact decimals, where they end: those of floats do."""

    def decimal(found: re.Match[str]) -> str:
        is_long = len(found[0]) > _SHORT_FRACTION
        return is_long and _terminating(fmpq(fmpz(found[1]), fmpz(found[2])), 400) or found[0]

    return re.sub(r"(?<![\w^/.])(\d+)/(\d+)(?![\d^.])", decimal, text)


def _is_opaque(x: Formula) -> bool:
    return any(symbol.is_opaque for symbol in x.symbols())


def _written_out(x: Formula) -> Formula:
    """Without interpolants, if they are few and small. With parameters there are no decimals to fall back on."""
    length, terms = (4, 200) if x.parameters() else (2, 12)
    is_small = all(h.length <= length and len(h.a.num) + len(h.q.num) <= 12 for h in interpolants_in(x))
    with unheard():
        closed = in_radicals(x) if is_small and len(x.num) + len(x.den) <= terms else None
    return x if closed is None else closed


def _may_be_short(x: Formula) -> bool:
    """SymPy is slow to write a constant, and does not shorten its numbers much."""
    if len(x.num) + len(x.den) > 8 or interpolants_in(x):
        return False
    digits = sum(len(str(c)) for part in (x.num, x.den) for c in part.coeffs())
    return digits <= 3 * _SHORT_CONSTANT and "root(" not in str(x)


class _Worked:
    """What the entries of one text, and its two styles, need not work out again."""

    def __init__(self) -> None:
        self._operators: dict[int, TimeDomain] = {}
        self._factored = functools.cache(coprime_factors)
        self._waves: dict[int, tuple[KernelPiece, list[Wave]]] = {}
        self._precision = 256

    def operator(self, operator: TimeDomain) -> TimeDomain:
        if id(operator._raw) not in self._operators:
            twin = self._operators[id(operator._raw)] = copy.copy(operator)
            twin._factored = self._factored
        return self._operators[id(operator._raw)]

    def rounded_waves(self, piece: KernelPiece, style: Text) -> list[Wave]:
        if id(piece) not in self._waves:
            waves, digits, precision = rounded_waves(piece, style.digits, self._precision)
            self._precision, write = min(precision, _MOST_FIRST_BITS), functools.cache(style.rounded)
            written = [Wave(write(c, digits), k, write(a, digits), f, write(w, digits)) for c, k, a, f, w in waves]
            self._waves[id(piece)] = piece, written
        style.has_rounded |= bool(self._waves[id(piece)][1])
        return self._waves[id(piece)][1]


class Text:
    """A style of writing. It notes whether it has rounded anything, and whether it has used closed forms."""

    tau = "τ"

    def __init__(self, digits: int = 6, closed_forms: bool = True, fractions: bool = False) -> None:
        """Without closed forms, short fractions turn into decimals too, unless ``fractions`` keeps them."""
        self.digits, self.closed_forms, self.fractions = digits, closed_forms, closed_forms or fractions
        self.has_rounded = self.has_closed_forms = False
        self._short_forms: dict[Formula, Any] = {}
        self._worked = _Worked()

    def in_decimals(self) -> Text:
        """Plain text without closed forms, for what this plain text has written."""
        plain = Text(self.digits, closed_forms=False)
        plain._worked = self._worked
        return plain

    def short(self, x: Formula) -> Any:
        """Text or a SymPy expression, if the constant has a short exact form that this style uses."""
        if _is_opaque(x):
            return None
        if not x.symbols():
            return self._short_form(x)
        if x not in self._short_forms:
            self._short_forms[x] = self._short_form(x)
        return self._short_forms[x]

    def _short_form(self, x: Formula) -> Any:
        if x.rational() is None and (self.closed_forms or x.parameters()):
            x = _written_out(x)
        value = x.rational()
        if value is not None:
            forms = (_terminating(value), str(value) if self.fractions else None) if value.height_bits() < 64 else ()
            return next((form for form in forms if form and len(form) <= _SHORT_FRACTION), None)
        if x.parameters():
            return real_sympy(x)
        if self.closed_forms and _may_be_short(x):
            expression = real_sympy(x)
            return expression if len(expression_text(expression)) <= _SHORT_CONSTANT else None
        return None

    def exact(self, form: Any) -> str:
        if isinstance(form, str):
            self.has_closed_forms |= len(form.partition("/")[2]) > _PLAIN_DENOMINATOR
            return self.fraction(form)
        self.has_closed_forms |= not form.free_symbols
        return self.expression(form)

    def constant(self, x: Formula) -> str:
        form = self.short(x)
        return self.rounded(approximate(x, self.digits + 2), self.digits) if form is None else self.exact(form)

    def number(self, x: Element) -> str:
        """`constant`, for an element of a field of constants."""
        return self.constant(cast(Formula, formula_of(x)))

    def time(self, x: Formula) -> str:
        """A time, which a fast kernel needs to more digits than a gain: exact if it is rational."""
        value = x.rational()
        is_short = value is not None and value.height_bits() < 128
        if is_short and (text := _terminating(value, 40) or self.fractions and str(value)):
            return self.fraction(text)
        form, digits = self.short(x), self.digits + 6
        return self.rounded(approximate(x, digits + 2), digits) if form is None else self.exact(form)

    def rounded(self, value: Any, digits: int) -> str:
        import mpmath

        self.has_rounded = True
        if value.imag:
            parts = [self.rounded(value.real, digits), self.times(self.rounded(value.imag, digits), "i")]
            return printing.signed_sum(parts if value.real else parts[1:])
        mantissa, _, exponent = mpmath.nstr(value.real, digits, min_fixed=-5, max_fixed=digits + 1).partition("e")
        return self.scientific(mantissa.removesuffix(".0"), int(exponent)) if exponent else mantissa.removesuffix(".0")

    def fraction(self, text: str) -> str:
        return text

    def scientific(self, mantissa: str, exponent: int) -> str:
        return f"{mantissa}e{exponent}"

    def expression(self, form: Any) -> str:
        return expression_text(form)

    def times(self, coefficient: str, rest: str) -> str:
        return printing.product(coefficient, rest)

    def power(self, base: str, exponent: int) -> str:
        return printing.power(printing.as_factor(base), exponent)

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

    def signal(self, name: str, index: int | None) -> str:
        return name if index is None else f"{name}{index}"

    def integral(self, start: str, end: str, integrand: str) -> str:
        return f"∫[{start}, {end}] {integrand} d{self.tau}"

    def kernel(self, piece: KernelPiece) -> str:
        return printing.signed_sum(wave_terms(_written_waves(piece, self), piece, self))


class Latex(Text):
    tau = r"\tau"

    def fraction(self, text: str) -> str:
        above, _, below = text.lstrip("-").partition("/")
        return "-" * text.startswith("-") + rf"\frac{{{above}}}{{{below}}}" if below else text

    def scientific(self, mantissa: str, exponent: int) -> str:
        return rf"{mantissa} \cdot 10^{{{exponent}}}"

    def expression(self, form: Any) -> str:
        return latex(form)

    def times(self, coefficient: str, rest: str) -> str:
        if not rest or coefficient in ("1", "-1"):
            return printing.product(coefficient, rest)
        return rf"{printing.as_factor(coefficient)}\,{rest}"

    def power(self, base: str, exponent: int) -> str:
        return f"{printing.as_factor(base)}^{{{exponent}}}" if exponent > 1 else super().power(base, exponent)

    def call(self, function: str, argument: str) -> str:
        return f"e^{{{argument}}}" if function == "exp" else rf"\{function}({argument})"

    def signal(self, name: str, index: int | None) -> str:
        return name if index is None else f"{name}_{{{index}}}"

    def integral(self, start: str, end: str, integrand: str) -> str:
        return rf"\int_{{{start}}}^{{{end}}} {integrand}\,d{self.tau}"


def _written_waves(piece: KernelPiece, style: Text) -> list[Wave]:
    """Waves whose numbers are text."""
    parts = (piece._numerator, piece._delay, *(f for f, _ in piece._factors))
    require_values({name for x in parts for name in x.parameters()}, "a kernel in decimals")
    degrees = [f.degree(0) for f, _ in piece._factors]
    is_small = max(degrees) <= 2 and sum(degrees) <= _MOST_CLOSED_MODES and len(piece._numerator.num) <= 60
    is_small &= max(order for _, order in piece._factors) <= _MOST_CLOSED_ORDER or piece._numerator.is_free()
    exact = exact_waves(piece) if is_small and not _is_opaque(piece._numerator) else None
    if exact is not None:
        forms = [[style.short(x) for x in (wave.coefficient, wave.rate, wave.frequency)] for wave in exact]
        if all(form is not None for triple in forms for form in triple):
            return [
                Wave(style.constant(c), k, style.constant(rate), shape, style.constant(frequency))
                for c, k, rate, shape, frequency in exact
                if style.constant(c) != "0"
            ]
    return style._worked.rounded_waves(piece, style)


def wave_terms(waves: list[Wave], piece: KernelPiece, style: Text) -> list[str]:
    """The terms of a kernel, from waves whose numbers are text."""
    t = style.tau if piece._step == 0 else f"{style.tau} - {printing.as_factor(style.time(piece.start._raw))}"

    @functools.cache
    def call(function: str, c: str) -> str:
        return style.call(function, t if c == "1" else style.times(c, printing.as_factor(t)))

    terms = []
    for c, power, rate, shape, frequency in waves:
        factors = [style.power(t, power), call("exp", rate) if rate != "0" else "", shape and call(shape, frequency)]
        text = ""
        for factor in reversed([factor for factor in factors if factor]):
            text = style.times(factor, text)
        terms.append(style.times(c, text))
    return terms


def terms_of(operator: TimeDomain, signal: str, style: Text) -> list[str]:
    """The operator applied to a signal: its point terms, then its integrals."""
    terms, operator = [], style._worked.operator(operator)
    for delay, gain, derivative in operator.points:
        time = f"t - {printing.as_factor(style.time(delay._raw))}" if delay else "t"
        terms.append(style.times(style.constant(gain._raw), signal + "'" * derivative + f"({time})"))
    for piece in operator.pieces:
        kernel = style.kernel(piece)
        if kernel != "0":
            integrand = style.times(kernel, f"{signal}(t - {style.tau})")
            limits = style.time(piece.start._raw), style.time(piece.end._raw)
            terms.append("-" * integrand.startswith("-") + style.integral(*limits, integrand.removeprefix("-")))
    return terms
