"""Any value as text. Python refuses to print an integer of over 4,300 digits, and that setting is the user's."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction


def as_text(value: object, write: Callable[[object], str] = str) -> str:
    try:
        return write(value)
    except (ValueError, RecursionError):
        pass
    if isinstance(value, int):
        return f"{Decimal(value):f}"
    if isinstance(value, Fraction) or getattr(value, "is_Rational", False):
        parts = (int(getattr(value, name)) for name in ("numerator", "denominator"))
        return "/".join(map(as_text, parts)).removesuffix("/1")
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_text(key)}: {as_text(item)}" for key, item in value.items()) + "}"
    items = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(items, list | tuple):
        return f"[{', '.join(map(as_text, items))}]"
    return f"a {type(value).__name__} that is too long to print"


def shown(value: object) -> str:
    """A user's argument, for a message."""
    text = as_text(value, repr)
    return text if len(text) <= 200 else f"{text[:100]}... ({len(text)} characters)"
