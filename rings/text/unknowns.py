"""The names that a delay, a pole or a value brings along as parameters of its own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.foreign import is_sage, is_sympy
from bezout.rings.names import CONSTANTS, plain_text
from bezout.rings.text.reading import tree_of
from bezout.rings.text.syntax import Node, quote

_VARIABLES = ("s", "z", "sz", "zs", "nabla")
_NO_VALUES = ("nan", "inf", "infinity", "oo", "none", "null", "true", "false")


def _names(tree: Node) -> Iterator[str]:
    if tree.kind == "name" and (tree.is_variable or tree.name not in CONSTANTS):
        yield tree.name
    for child in tree.children:
        yield from _names(child)


def new_names(value: object, known: Collection[str] = ()) -> tuple[str, ...]:
    """The parameters of an element, or the unknown names in text or an expression. What cannot be read has none.

    A name right after a number is more likely a unit or a slip than a parameter, as in "5 ms", and is refused.
    """
    if isinstance(value, Element):
        return value._ring._parameters()
    if not (isinstance(value, str) or is_sympy(value) or is_sage(value)):
        return ()
    try:
        found = set(_names(tree_of(value, ("s", "z", *known))))
    except InputError:
        return ()
    names = sorted(x for x in found if x not in known and x not in _VARIABLES and x.lower() not in _NO_VALUES)
    for name in names if isinstance(value, str) else ():
        if re.search(rf"(?<![\w.])[0-9.]+(?:[eE][-+]?[0-9]+)?\s*{name}\b", plain_text(str(value))):
            advice = "leave units out, and write * between a number and a new parameter"
            raise InputError(f"cannot read {quote(str(value))}: unknown name {quote(name)}; {advice}")
    return tuple(names)
