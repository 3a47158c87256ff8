"""The names that variables may have, and the plain spelling of typeset text."""

from __future__ import annotations

import re
import unicodedata

from bezout.proofs.errors import InputError

FUNCTIONS = frozenset({"exp", "log", "ln", "sqrt", "sin", "cos", "tan", "sinh", "cosh"})
CONSTANTS = frozenset({"pi", "e", "E", "i", "j", "I"})
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("×·⋅∗∙", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", "")
    | {"∇": " nabla ", "▽": " nabla ", "π": " pi ", "√": " sqrt ", "{": "(", "}": ")"}
)


def _fraction_glyph(match: re.Match[str]) -> str:
    value = unicodedata.normalize("NFKC", match[2]).replace("⁄", "/")
    return f"({match[1] or 0}+{value})"


def plain_text(text: str) -> str:
    if text.isascii() and "{" not in text:
        return text
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: f"^({run[0].translate(_SUPERSCRIPTS)})", text)
    text = re.sub("([0-9]{0,20})([¼-¾⅐-⅞])", _fraction_glyph, text)
    return unicodedata.normalize("NFKC", text.translate(_SIGNS))


def checked_name(name: object) -> str:
    """A variable's name as the parser will see it."""
    plain = plain_text(name).strip() if isinstance(name, str) else ""
    if not re.fullmatch(r"[^\W\d]\w*", plain) or plain in FUNCTIONS:
        raise InputError(f"{name!r} cannot name a variable: use letters, digits and _, and no function's name")
    return "z" if plain == "nabla" else plain
