"""The grammar of formulas. The arithmetic is the caller's."""

from __future__ import annotations

import decimal
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, Generic, Protocol, TypeVar

from .errors import BadFile, clipped

MAX_NESTING = 100
MAX_EXPONENT = 100_000
MAX_DIGITS = 1_000_000
MAX_POWER_TERMS, MAX_POWER_BITS = 10_000, 2**25
NAME = r"[^\W\d]\w*"
FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos")
_NAME = re.compile(NAME)
_TOKEN = re.compile(rf"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{{1,5}})?|{NAME}|\*\*|\S")


Whole = Callable[[str], int]  # `int`, or a quicker kind of integer that the arithmetic takes
V = TypeVar("V", bound=Any)  # values that multiply with ``*`` and change sign with ``-``


class Arithmetic(Protocol[V]):
    """What gives a formula its value."""

    def number(self, numerator: int, denominator: int = 1) -> V: ...
    def named(self, name: str) -> V: ...
    def call(self, function: str, argument: V, /) -> V: ...
    def power(self, base: V, exponent: int) -> V: ...
    def sum(self, terms: list[V]) -> V: ...


def limit_power(terms: int, degrees: Sequence[int], bits: int, exponent: int) -> None:
    """Refuse a power of a polynomial with this many terms, these degrees and coefficients of this many bits."""
    count = (
        1
        if terms == 1
        else min(math.comb(terms + exponent - 1, exponent), math.prod(d * exponent + 1 for d in degrees))
    )
    size = count * exponent * (bits + terms.bit_length())
    if count > MAX_POWER_TERMS or size > MAX_POWER_BITS or max(degrees) * exponent > MAX_EXPONENT:
        raise BadFile("a power is too large to multiply out")


def _integer(digits: str, whole: Whole) -> int:
    try:
        return whole(digits)
    except ValueError:  # Python refuses to convert long strings in one piece
        half = len(digits) // 2
        return _integer(digits[:-half], whole) * 10**half + _integer(digits[-half:], whole)


def digits_of(n: int) -> str:
    """Unlike `str`, this writes an integer of any length."""
    try:
        return str(n)
    except ValueError:
        return f"{decimal.Decimal(n):f}"


class _Parser(Generic[V]):
    def __init__(self, text: str, arithmetic: Arithmetic[V], whole: Whole) -> None:
        self.tokens = ["", *reversed(_TOKEN.findall(text))]
        self.arithmetic, self.whole, self.depth = arithmetic, whole, 0

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def expect(self, token: str) -> None:
        if self.take(token) is None:
            found = clipped(self.tokens[-1]) if self.tokens[-1] else "the end"
            raise BadFile(f"expected {repr(token) if token else 'an operator'}, not {found}")

    def sum(self) -> V:
        terms = [self.product()]
        while self.tokens[-1] in ("+", "-"):
            terms.append(self.product())
        return terms[0] if len(terms) == 1 else self.arithmetic.sum(terms)

    def product(self) -> V:
        value = self.factor(1)
        while operator := self.take("*", "/"):
            value = value * self.factor(1 if operator == "*" else -1)
        return value

    def factor(self, side: int) -> V:
        """A factor, or its inverse if ``side`` is -1."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise BadFile(f"it is nested deeper than the limit of {MAX_NESTING}")
        if sign := self.take("+", "-"):
            value = -self.factor(side) if sign == "-" else self.factor(side)
        else:
            value, exponent = self.atom(), 1
            if self.take("^", "**"):
                whole = self.whole_exponent()
                if whole is None:
                    value = self.arithmetic.call("exp", self.factor(1) * self.arithmetic.call("log", value))
                exponent = 1 if whole is None else whole
            if exponent < 0 > side:  # the two inversions must not cancel, since the value may be zero
                value, exponent = self.arithmetic.power(value, exponent), 1
            value = value if exponent * side == 1 else self.arithmetic.power(value, exponent * side)
        self.depth -= 1
        return value

    def whole_exponent(self) -> int | None:
        if len(token := self.tokens[-1]) < 6 and token.isascii() and token.isdigit():
            return int(self.tokens.pop())
        ahead = " ".join(self.tokens[:-5:-1]) + " "
        found = re.match(r"(- )?([0-9]+) |\( (- )?([0-9]+) \) ", ahead)
        if not found:
            return None
        del self.tokens[-found[0].count(" ") :]
        digits = found[2] or found[4]
        if len(digits) > 9 or int(digits) > MAX_EXPONENT:
            raise BadFile(f"an exponent is above the limit of {MAX_EXPONENT}")
        return -int(digits) if found[1] or found[3] else int(digits)

    def atom(self) -> V:
        token = self.tokens.pop()
        if "0" <= token < ":":  # it starts with a digit
            if len(token) > MAX_DIGITS:
                raise BadFile(f"a number has more than the limit of {MAX_DIGITS} digits")
            digits, _, exponent = token.replace("E", "e").partition("e")
            digits, _, decimals = digits.partition(".")
            value, shift = _integer(digits + decimals, self.whole), int(exponent or 0) - len(decimals)
            return self.arithmetic.number(value * 10 ** max(shift, 0), 10 ** max(-shift, 0))
        if token == "(" or token in FUNCTIONS:
            if token != "(":
                self.expect("(")
            inner = self.sum()
            self.expect(")")
            return inner if token == "(" else self.arithmetic.call(token, inner)
        if _NAME.fullmatch(token):
            return self.arithmetic.named(token)
        raise BadFile(f"unexpected {clipped(token)}" if token else "it ends where a number or a name should follow")


def evaluate(formula: object, arithmetic: Arithmetic[V], place: str, whole: Whole = int) -> V:
    """The value of a formula, which is text or a JSON number. ``place`` names it in messages."""
    if type(formula) not in (str, int):
        raise BadFile(f"{place} must be a formula, not {clipped(formula)}")
    parser = _Parser(str(formula), arithmetic, whole)
    try:
        value = parser.sum()
        parser.expect("")
    except BadFile as error:
        raise BadFile(f"cannot read {place}, {clipped(formula)}: {error}") from None
    return value
