"""Which library a value comes from, told without importing that library."""

from __future__ import annotations

import functools
import numbers
from typing import Any

from flint import fmpq, fmpz


@functools.cache
def _library(kind: type) -> str:
    """Which library a type belongs to, found without importing any."""
    modules = [str(base.__module__) for base in kind.__mro__]
    if "sympy.core.expr" in modules or "sympy.polys.polytools" in modules:
        return "sympy"
    return "sage" if "sage.structure.sage_object" in modules else ""


def is_sympy(value: Any) -> bool:
    kind: type = type(value)
    return _library(kind) == "sympy"


def is_sage(value: Any) -> bool:
    kind: type = type(value)
    return _library(kind) == "sage"


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Number | fmpz | fmpq) or hasattr(value, "_mpf_") or hasattr(value, "_mpc_")
