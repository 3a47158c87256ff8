"""Conversion between two rings that know nothing of each other but the names of their elements."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from bezout.proofs.errors import InputError

if TYPE_CHECKING:
    from bezout.rings.element import Element
    from bezout.rings.ring import Ring

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*|(?<=[0-9])(?![eE][-+]?[0-9])[^\W\d]\w*")


def _has_imaginary_unit(ring: Ring, name: str) -> bool:
    return name in ("i", "I") and name in ring and ring(name) ** 2 == -1


def _is_shared(name: str, *rings: Ring) -> bool:
    """A user's e or j is no constant of ours, though the parser would take it for one."""
    is_named = all(name in ring._reading_ring().names() or name in ring.names() for ring in rings)
    return is_named or all(_has_imaginary_unit(ring, name) for ring in rings)


def by_names(value: Element, target: Ring) -> Element | None:
    """The element that is written as ``value`` is, if that text stands for ``value`` and can mean the same here."""
    source, text = value._ring, str(value)
    names = set(_NAME.findall(text))
    if not all(_is_shared(name, source, target) for name in names):
        return None
    try:
        if source._is_users and source(text) != value:
            return None
        relations = (relation for relation in source._relations() if names.issuperset(_NAME.findall(relation)))
        return None if any(map(target, relations)) else target(text)
    except InputError:
        return None
