"""Matrices as NumPy's arrays. Importing this module loads NumPy."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Mapping, Sequence

import numpy

from bezout.modules.arithmetic import MatrixArithmetic
from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign
from bezout.rings.standard.numbers import QQ


def _long_double(x: Foreign) -> Foreign:
    sign, mantissa, exponent, _ = x._mpf_
    return numpy.ldexp(numpy.longdouble((-1) ** sign * int(mantissa)), max(-(2**20), min(exponent, 2**20)))


def _rounded(entries: Sequence[Element], dtype: Foreign) -> Foreign:
    """Without a dtype, in floats or, if an entry is not real, in complex numbers."""
    if dtype is None and all(x._ring is QQ for x in entries):
        with contextlib.suppress(OverflowError):
            return numpy.array([int(x._raw.p) / int(x._raw.q) for x in entries], float)
    try:
        values = [x.n(25) for x in entries]
    except InputError as error:
        raise InputError(f"only a matrix of numbers makes an array, and {error}") from None
    is_real = all(x.is_real() for x in entries)
    if dtype is not None and dtype.kind == "f" and not is_real:
        raise InputError(f"an entry is not real, so the matrix makes no array of {dtype}")
    dtype = numpy.dtype(float if is_real else complex) if dtype is None else dtype
    with numpy.errstate(all="ignore"):
        if dtype.char in "gG":
            values = [_long_double(x.real) + (1j * _long_double(x.imag) if dtype.kind == "c" else 0) for x in values]
        else:
            values = [float(x.real) if is_real else complex(x) for x in values]
        array = numpy.array(values).astype(dtype)
    if not numpy.isfinite(array).all():
        raise InputError("an entry is too large for floating point")
    return array


def _whole(entries: Sequence[Element], dtype: Foreign) -> Foreign:
    try:
        values = [int(x) for x in entries]
    except InputError as error:
        raise InputError(f"only a matrix of whole numbers makes an array of {dtype}, and {error}") from None
    bounds = numpy.iinfo(dtype)
    if not all(bounds.min <= value <= bounds.max for value in values):
        raise InputError(f"an entry does not fit in {dtype}: dtype=object keeps the exact entries")
    return numpy.array(values, dtype)


def to_array(M: MatrixArithmetic, dtype: Foreign = None) -> Foreign:
    """Floating point rounds. Any other dtype gets the exact entries, or an error."""
    entries = [entry for row in M.rows() for entry in row]
    dtype = None if dtype is None else numpy.dtype(dtype)
    if dtype is None or dtype.kind in "fc":
        array = _rounded(entries, dtype)
    elif dtype.kind in "iu":
        array = _whole(entries, dtype)
    else:
        array = numpy.array(entries, dtype=object).astype(dtype)
    return array.reshape(M.shape)


def requested_array(M: MatrixArithmetic, dtype: Foreign) -> Foreign:
    """The answer to ``M.__array__``. ``sympy.Matrix`` asks just as ``numpy.asarray`` does, and must get no floats."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("bezout."):
        frame = frame.f_back
    is_for_sympy = frame.f_globals.get("__name__", "").startswith("sympy.")
    return to_array(M, object if dtype is None and is_for_sympy else dtype)


def apply_ufunc(
    M: MatrixArithmetic, ufunc: Foreign, method: str, inputs: Sequence[Foreign], options: Mapping[str, Foreign]
) -> Foreign:
    """NumPy's scalars scale exactly. All else goes to floating point."""
    if ufunc is numpy.multiply and method == "__call__":
        other = inputs[1] if inputs[0] is M else inputs[0]
        if getattr(other, "ndim", 0) > 0:
            raise InputError("* is entrywise for an array and the matrix product here: use @, or .to_numpy()")
        if not options and not isinstance(other, MatrixArithmetic):
            return M.__rmul__(other[()] if hasattr(other, "ndim") else other)
    if any(isinstance(target, MatrixArithmetic) for target in options.get("out", ())):
        return NotImplemented
    arrays = (to_array(x) if isinstance(x, MatrixArithmetic) else x for x in inputs)
    return getattr(ufunc, method)(*arrays, **options)
