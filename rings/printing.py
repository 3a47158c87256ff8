"""Sums of terms as text that the parser reads back."""

from __future__ import annotations

import re
from collections.abc import Iterable

from flint import fmpz

# Brackets and operators, but not the sign of an exponent.
_MARKS = re.compile(r"[(){}+*/]|(?<![0-9]e)-|-(?![0-9])")


def _has_outside_parentheses(text: str, signs: str) -> bool:
    depth = 0
    for found in _MARKS.finditer(text, text.startswith("-")):
        character = found[0]
        depth += (character in "({") - (character in ")}")
        if depth == 0 and character in signs:
            return True
    return False


def as_factor(text: str) -> str:
    return f"({text})" if _has_outside_parentheses(text, "+-") else text


def power(name: str, exponent: int) -> str:
    return "" if exponent == 0 else name if exponent == 1 else f"{name}^{fmpz(exponent)}"


def product(coefficient: str, monomial: str) -> str:
    return multiple(as_factor(coefficient) if monomial else coefficient, monomial)


def multiple(coefficient: str, monomial: str) -> str:
    """The product, for a coefficient that needs no parentheses."""
    if not monomial:
        return coefficient
    if coefficient in ("1", "-1"):
        return coefficient[:-1] + monomial
    return f"{coefficient}*{monomial}"


def signed_sum(terms: Iterable[str]) -> str:
    pieces: list[str] = []
    for term in terms:
        pieces.append(term if not pieces else f" - {term[1:]}" if term.startswith("-") else f" + {term}")
    return "".join(pieces) or "0"


def quotient(numerator: str, denominator: str) -> str:
    if denominator == "1":
        return numerator
    if denominator.startswith("-") or _has_outside_parentheses(denominator, "+-*/"):
        denominator = f"({denominator})"
    return f"{as_factor(numerator)}/{denominator}"
