"""Text as people write it, parsed into a tree. Nothing is evaluated here."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from bezout.proofs.errors import InputError
from bezout.rings import limits
from bezout.rings.names import FUNCTIONS, plain_text


class Node(NamedTuple):
    """``kind`` is number, name, call, sum, product, negative, inverse, power, or given for a ready element.

    ``is_variable`` marks a name that another library holds for a variable, and so is never e, i or pi.
    """

    kind: str
    children: tuple[Node, ...] = ()
    name: str = ""
    value: Any = None
    is_variable: bool = False


NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"({NUMBER})|([^\W\d]\w*)|(?:\.(?=[*/^]))?(\*\*|[-+*/^()])|(\S)")
# Spellings with two readings, and what to write in their place.
_AMBIGUOUS = {
    r"(?<![\w.])[0-9.]+(?: +[eE] *[-+−]|[eE] +[-+−]|[eE][-+−] ) *[0-9]": "write 2e-3 without spaces, or 2*e - 3",
    r"(?<![\w.^])[0-9]+·(?!10 ?[\^⁰¹²³⁴-⁹⁻])[0-9]": "write decimals with a point (0.5), and products with *",
    r"[.][0-9]*[¼-¾⅐-⅞]|[0-9]\s+[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹][⁄∕/][⁰¹²³⁴-⁹₀-₉]": "write the fraction with / and plain digits",
    r"(?<![\w.])[0-9.]+[₀-₉]|[ʰ-˿ᴬ-ᶿⁱⁿ⁽⁾]": "write the exponent with ^",
}


def quote(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def decimal(text: str) -> fmpq:
    """The exact value of a decimal such as ``-1.5e-3``."""
    mantissa, _, power = text.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("+").partition(".")
    if len(power) > 8 or len(mantissa) + abs(int(power or 0)) > limits.MAX_DIGITS:
        raise InputError(f"the number {quote(text)} has more than the limit of {limits.MAX_DIGITS} digits")
    return fmpq(fmpz(whole + fraction)) * fmpq(10) ** (int(power or 0) - len(fraction))


def _tokens(text: str, names: Collection[str]) -> list[tuple[str, str]]:
    tokens: list[tuple[str, str]] = []
    for pattern, advice in _AMBIGUOUS.items():
        if found := re.search(pattern, text):
            raise InputError(f"{quote(found[0])} is ambiguous: {advice}")
    for number, name, sign, stray in _TOKEN.findall(plain_text(text).strip()):
        if stray == ",":
            raise InputError("a comma is ambiguous: write decimals with a point (0.5), and no thousands separator")
        if stray:
            raise InputError(f"unexpected character {stray!r}")
        if number:
            tokens.append(("number", number))
        elif sign:
            tokens.append(("^" if sign == "**" else sign, sign))
        elif name not in names and len(name) == 2 and set(name) == {"s", "z"} and {"s", "z"} <= set(names):
            tokens += [("name", letter) for letter in name]
        else:
            tokens.append(("function" if name in FUNCTIONS and name not in names else "name", name))
    return [*tokens, ("end", "")]


class _Parser:
    def __init__(self, tokens: list[tuple[str, str]]) -> None:
        self.tokens, self.position, self.depth = tokens, 0, 0

    def peek(self) -> str:
        return self.tokens[self.position][0]

    def take(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1][1]

    def sum(self) -> Node:
        terms = [self.product()]
        while self.peek() in ("+", "-"):
            terms.append(self.product())
        return terms[0] if len(terms) == 1 else Node("sum", tuple(terms))

    def product(self) -> Node:
        factors = [self.signed()]
        while (kind := self.peek()) in ("*", "/", "name", "function", "(", "number"):
            if kind == "number":
                raise InputError(f"an operator is missing before {self.take()}")
            if kind in ("*", "/"):
                self.take()
            elif factors[-1].kind == "inverse":
                raise InputError("a product without * after a division is ambiguous: write a/b*c or a/(b*c)")
            factors.append(Node("inverse", (self.signed(),)) if kind == "/" else self.signed())
        return factors[0] if len(factors) == 1 else Node("product", tuple(factors))

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            raise InputError(f"it is nested deeper than the limit of {limits.MAX_NESTING}")
        if self.peek() in ("+", "-"):
            node = Node("negative", (self.signed(),)) if self.take() == "-" else self.signed()
        else:
            node = self.atom()
            if self.peek() == "^":
                self.take()
                node = Node("power", (node, self.signed()))
                is_bare = self.tokens[self.position - 1][0] != ")" and self.peek() in ("name", "function", "(")
                if is_bare and node.children[0].name in ("e", "E"):
                    raise InputError("it is ambiguous where the exponent of e ends: write exp(...)")
        self.depth -= 1
        return node

    def atom(self) -> Node:
        kind, text = self.peek(), self.take()
        if kind == "number":
            return Node("number", value=decimal(text))
        if kind == "name":
            return Node("name", name=text)
        if kind == "function":
            if self.peek() not in ("(", "number", "name"):
                raise InputError(f"{text} needs an argument in parentheses")
            bare = self.peek() != "("
            argument = self.atom()
            if bare and self.peek() in ("name", "^"):
                raise InputError(f"the argument of {text} is ambiguous: put it in parentheses")
            return Node("call", (argument,), name=text)
        if kind == "(":
            inner = self.sum()
            if self.peek() != ")":
                raise InputError("a closing parenthesis is missing")
            self.take()
            return inner
        raise InputError(f"unexpected {text!r}" if text else "it ends where a number or a name should follow")


def parse(text: str, names: Collection[str] = ()) -> Node:
    """Parse an expression. ``names`` are the variables in use, which take precedence over function names."""
    if len(text) > limits.MAX_TEXT_LENGTH:
        raise InputError(f"it is longer than the limit of {limits.MAX_TEXT_LENGTH} characters")
    parser = _Parser(_tokens(text, names))
    if parser.peek() == "end":
        raise InputError("it is empty")
    tree = parser.sum()
    if parser.peek() != "end":
        raise InputError(f"unexpected {parser.take()!r}")
    return tree
