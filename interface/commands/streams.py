"""Standard output that survives any encoding."""

from __future__ import annotations

import codecs
import io
import json
import os
import sys
import unicodedata

_SPELLINGS = {
    **dict.fromkeys("−–—─", "-"),
    **dict.fromkeys("·⋅", "*"),
    **{"⟨": "<", "⟩": ">", "‖": "||", "←": "<-", "↔": "<->", "≡": "==", "÷": "/", "∩": "cap", "⊂": "in", "\u0302": "^"},
    **{"×": "x", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "→": "->", "⇒": "=>", "′": "'", "’": "'"},
    **{"∫": "integral", "∑": "sum", "√": "sqrt", "∞": "inf", "∇": "nabla", "∈": "in", "⊕": "(+)", "λ": "lambda"},
}


def _spelled(character: str) -> str:
    """ASCII for a character. The last resort is its JSON escape, so that JSON stays valid."""
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and "LETTER" in name:
        return name.split()[-1].lower() if "SMALL" in name else name.split()[-1].title()
    plain = unicodedata.normalize("NFKD", character).replace("−", "-").encode("ascii", "ignore").decode()
    if "DOT ABOVE" in name:
        return plain + "'"
    return plain if plain.strip() and not set(plain) & set('"\\') else json.dumps(character)[1:-1]


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, spelled = error.object, []
    for k in range(error.start, error.end):
        is_raised, was_raised = ("SUPERSCRIPT" in unicodedata.name(c, "") for c in (text[k], text[k - 1 : k] or " "))
        spelled.append("^" * (is_raised and not was_raised) + _spelled(text[k]))
    return "".join(spelled), error.end


def tolerate_any_encoding() -> None:
    """Spell out the characters that stdout and stderr cannot encode: θ as theta, ≤ as <=."""
    codecs.register_error("bezout-spelling", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="bezout-spelling")


def silence(descriptor: int) -> None:
    """Discard all further output to a descriptor, including what Python flushes as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
