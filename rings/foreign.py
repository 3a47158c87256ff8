"""Which library a value comes from, told without importing that library."""

from __future__ import annotations

import functools
import numbers
from typing import Any, TypeAlias

from flint import fmpq, fmpz

# An object of SymPy, SageMath, NumPy, SciPy, mpmath, Matplotlib or python-control.
Foreign: TypeAlias = Any

# A type is of the first kind here that has the module of one of its bases.
_KINDS = {
    "model": ("control.iosys", "control.lti", "scipy.signal._ltisys", "sympy.physics.control.lti"),
    "sympy matrix": (
        "sympy.matrices.matrixbase",
        "sympy.matrices.expressions.matexpr",
        "sympy.polys.matrices.domainmatrix",
    ),
    "sympy": ("sympy.core.expr", "sympy.polys.polytools"),
    "sage": ("sage.structure.sage_object",),
}


@functools.cache
def _kind(cls: type) -> str:
    modules = {str(base.__module__) for base in cls.__mro__}
    return next((kind for kind, homes in _KINDS.items() if modules.intersection(homes)), "")


def _is(value: object, kind: str) -> bool:
    cls: type = type(value)
    return _kind(cls) == kind


def is_sympy(value: object) -> bool:
    """Whether the value is a scalar expression of SymPy."""
    return _is(value, "sympy")


def is_sage(value: object) -> bool:
    return _is(value, "sage")


def is_model(value: object) -> bool:
    """Whether the value is a state space or a transfer function of python-control, SciPy or SymPy."""
    return _is(value, "model")


def is_exact_matrix(value: object) -> bool:
    """Whether the value is a matrix of SymPy or SageMath."""
    return _is(value, "sympy matrix") or is_sage(value) and hasattr(value, "nrows")


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Number | fmpz | fmpq) or hasattr(value, "_mpf_") or hasattr(value, "_mpc_")
