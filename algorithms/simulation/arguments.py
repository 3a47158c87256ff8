"""Checks on the floating-point arguments of public functions."""

from __future__ import annotations

import math
from typing import cast

import numpy as np

from bezout.proofs.errors import InputError
from bezout.rings.constants.field import ConstantField


def real(value: object, name: str) -> float:
    """A finite float, from a number or from text such as ``"1/3"``."""
    try:
        number = complex(ConstantField()(value) if isinstance(value, str) else cast(complex, value))
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if isinstance(value, bool) or number.imag or not math.isfinite(number.real):
        raise InputError(f"{name} must be a finite real number, not {value!r}")
    return number.real


def positive(value: object, name: str) -> float:
    number = real(value, name)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {value!r}")
    return number


def _entries(values: object) -> np.ndarray:
    return np.asarray(rows() if callable(rows := getattr(values, "rows", None)) else values, dtype=object)


def reals(values: object, name: str) -> np.ndarray:
    """The entries of a number, list, array or matrix, in a flat array."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu" and np.isfinite(values).all():
        return values.astype(float).ravel()
    return np.array([real(entry, f"each entry of {name}") for entry in _entries(values).ravel()])


def vector(values: object, size: int, name: str, meaning: str) -> np.ndarray:
    """``size`` numbers. A lone number stands for all of them."""
    entries = reals(values, name)
    if _entries(values).ndim == 0:
        return np.repeat(entries, size)
    if len(entries) != size:
        raise InputError(f"{name} must have {size} entries, one for each {meaning}, and has {len(entries)}")
    return entries
