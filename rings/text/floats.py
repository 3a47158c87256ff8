"""Python's and other libraries' real numbers as rationals. Nothing here prints one, so no print setting matters."""

from __future__ import annotations

import bisect
import math
import numbers
from decimal import Decimal

from flint import fmpq, fmpz

from bezout.proofs.errors import InputError
from bezout.rings import limits
from bezout.rings.foreign import Foreign, is_sage
from bezout.rings.text.syntax import decimal

_DOUBLE = 53
_DIGITS_PER_BIT = math.log10(2)


def _not_finite(value: Foreign) -> InputError:
    return InputError(f"{float(value)} is not a finite number")


def binary_float(mantissa: int, exponent: int, bits: int) -> fmpq:
    """The shortest decimal that rounds to mantissa·2^exponent at this precision.

    A whole number stays as it is, unless that decimal is short enough to be what somebody wrote, as 1e30 is.
    """
    if not mantissa:
        return fmpq(0)
    size = mantissa.bit_length() + exponent
    if max(abs(size), bits) * _DIGITS_PER_BIT > limits.MAX_DIGITS:
        raise InputError(f"the number has more than the limit of {limits.MAX_DIGITS} digits")
    x, half = fmpq(mantissa) * fmpq(2) ** exponent, fmpq(2) ** (size - bits - 1 - (mantissa.bit_count() == 1))
    highest = math.ceil(size * _DIGITS_PER_BIT)

    def rounded(digits: int) -> fmpq:
        unit = fmpq(10) ** (highest - digits)
        return (x / unit + fmpq(1, 2)).floor() * unit

    digits = bisect.bisect(range(int(bits * _DIGITS_PER_BIT) + 5), False, key=lambda k: abs(rounded(k) - x) < half)
    return x if x.q == 1 and digits >= int(bits * _DIGITS_PER_BIT) else rounded(digits)


def mpmath_float(value: Foreign, bits: int = _DOUBLE) -> fmpq:
    """An mpf does not know its precision, so it counts as a double unless it has more bits."""
    sign, mantissa, exponent, length = value._mpf_
    if not mantissa and exponent:
        raise _not_finite(value)
    return binary_float((-1) ** sign * int(mantissa), int(exponent), max(bits, int(length)))


def _decimal_text(value: Foreign) -> str:
    if isinstance(value, Decimal):
        if not value.is_finite():
            raise _not_finite("nan" if value.is_nan() else value)
        return Decimal.__str__(value)
    if not isinstance(value, float) and hasattr(value, "dtype"):
        import numpy

        if not numpy.isfinite(value):
            raise _not_finite(value)
        return str(numpy.format_float_scientific(value, unique=True))
    if not math.isfinite(value):
        raise _not_finite(value)
    return repr(float(value))


def as_rational(value: Foreign) -> fmpq:
    """A real number, exactly. A float stands for the shortest decimal that rounds to it: 0.1 is 1/10."""
    if isinstance(value, bool):
        raise InputError(f"{str(value).lower()} is a truth value, not a number")
    if isinstance(value, int | fmpz | fmpq):
        return fmpq(value)
    if isinstance(value, numbers.Integral):
        return fmpq(int(value))
    if isinstance(value, numbers.Rational):
        parts: list[Foreign] = [value.numerator, value.denominator]
        return fmpq(*(int(part() if callable(part) else part) for part in parts))
    if is_sage(value) and hasattr(value, "exact_rational"):
        if value.is_NaN() or value.is_infinity():
            raise _not_finite(value)
        sign, mantissa, exponent = value.sign_mantissa_exponent()
        if value.prec() != _DOUBLE or abs(exponent) > 960:
            return binary_float(int(sign * mantissa), int(exponent), int(value.prec()))
    elif hasattr(value, "_mpf_"):
        is_constant = callable(value)  # such as mpmath.pi, which would follow the global precision
        return mpmath_float(value(prec=_DOUBLE) if is_constant else value)
    return decimal(_decimal_text(value))
