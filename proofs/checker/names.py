"""Which names a file may introduce, and how they print, so that none can pass for another."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection

from .errors import BadFile, clipped
from .syntax import FUNCTIONS, NAME

_PLAIN = "A-Za-z0-9_αβγδεζηθικλμνξρστυφχψωΓΔΘΛΞΣΦΨΩ"
_FAMILIAR = ("s", "z", "pi", "e", "i", "j", "inf", "infinity", "oo", "nan", *FUNCTIONS)
# Letters of other scripts, by the Latin ones that they imitate. One that is missing here still prints as an escape.
_IMITATIONS = {
    "a": "аɑ", "c": "сϲᴄ", "d": "ԁ", "e": "еҽ", "g": "ɡց", "h": "һ", "i": "іıɩӏɪ", "j": "јϳȷ", "k": "к", "n": "ո",
    "o": "оοօᴏ", "p": "р", "q": "ԛ", "s": "ѕꜱƽ", "u": "ս", "v": "ѵᴠ", "w": "ԝ", "x": "х", "y": "у", "z": "ᴢꮓ",
    "A": "АΑ", "B": "ВΒ", "C": "С", "E": "ЕΕ", "H": "НΗ", "I": "ІΙӀǀ", "J": "Ј", "K": "КΚ", "M": "МΜ", "N": "Ν",
    "O": "ОΟ", "P": "РΡ", "S": "ЅՏᏚ", "T": "ТΤ", "X": "ХΧ", "Y": "Υ", "Z": "ΖᏃ", "pi": "πᴨпℼ", "": "\u115f\u1160",
}  # fmt: skip
_LATIN = {ord(letter): latin for latin, letters in _IMITATIONS.items() for letter in letters}


def _look(name: str) -> str:
    return unicodedata.normalize("NFKC", name).translate(_LATIN)


def _is_familiar(name: str) -> bool:
    return _look(name).replace("ρ", "p").replace("pι", "pi").lower() in _FAMILIAR


def new_name(name: object, taken: Collection[str]) -> str:
    if not isinstance(name, str) or not re.fullmatch(NAME, name) or name in FUNCTIONS or name in taken:
        raise BadFile(f"{clipped(name)} is not a name, or is already in use")
    return name


def defined_name(name: object, taken: Collection[str] = ()) -> str:
    """The name of a definition: plain letters, and nothing that a reader already knows in any case."""
    name = free_name(name, taken)
    if _is_familiar(name):
        raise BadFile(f"{clipped(name)} cannot be defined: it is, or looks like, a name that is already in use")
    if not re.fullmatch(f"[{_PLAIN}]+", name):
        raise BadFile(f"{clipped(name)} cannot be defined: use ASCII, and Greek letters that look like no Latin one")
    return name


def free_name(name: object, taken: Collection[str], reserved: Collection[str] = ()) -> str:
    """The name of a parameter or a variable. It may be in any script, if it imitates no other name."""
    name = new_name(new_name(name, taken), reserved)
    look = _look(name)
    imitates = not name.isascii() and (_is_familiar(name) or not look or not name.isidentifier())
    if imitates or look in taken or any(not other.isascii() and _look(other) == look for other in taken):
        raise BadFile(f"{clipped(name)} looks like a name or a formula that is already in use")
    return name


def legible(text: str) -> str:
    """Text of the checker's own making, in which each letter outside the plain alphabet is an escape."""
    return re.sub(f"[^\\n -~{_PLAIN}]", lambda found: ascii(found[0])[1:-1], text)
