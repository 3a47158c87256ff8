"""Powers that fit in memory. FLINT ends the interpreter when it runs out, so one that does not is refused in time.

A bound cannot tell (-1)^n or a rotation from 2^n. So where the bound is too high, the power is taken by squaring, and
the growth that is seen on the way says how large it will be.
"""

from __future__ import annotations

import math
import pickle
import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from flint import (
    fmpq,
    fmpq_mpoly,
    fmpq_poly,
    fmpz,
    fmpz_mod,
    fmpz_mod_poly,
    fq_default,
    fq_default_poly,
    nmod,
    nmod_poly,
)

from bezout.rings.element import Element
from bezout.rings.formulas.formula import Formula
from bezout.rings.limits import check_memory, fits_in_memory
from bezout.rings.ring import Raw

T = TypeVar("T", bound=Any)

_WORD = 8
# Below this many bytes, the size of a value says little about its growth.
_TELLING = 2**14
# Multiplying takes a few times the room of the product.
_ROOM = 4


def _height(part: fmpq_mpoly) -> int:
    return max((c.height_bits() for c in part.coeffs()), default=0)


def _bytes(raw: Raw) -> int:
    if isinstance(raw, fmpz | int):
        return _WORD + raw.bit_length() // 8
    if isinstance(raw, fmpq):
        return _bytes(raw.p) + _bytes(raw.q)
    if isinstance(raw, fmpq_poly):
        numerator = raw.numer()
        if numerator.height_bits() < 64:
            return _WORD * len(raw) + _bytes(raw.denom())
        return sum(map(_bytes, numerator.coeffs())) + _bytes(raw.denom())
    if isinstance(raw, nmod | fmpz_mod):
        return _WORD
    if isinstance(raw, nmod_poly | fmpz_mod_poly):
        return len(raw) * _bytes(fmpz(raw.modulus()))
    if isinstance(raw, fq_default):
        return _WORD * len(raw.to_list())
    if isinstance(raw, fq_default_poly):
        return len(raw) * _bytes(raw.leading_coefficient())
    if type(raw).__name__.endswith("_mpoly") and hasattr(raw, "coeffs"):
        return sum(_WORD + _bytes(c) for c in raw.coeffs())
    if isinstance(raw, Formula):
        return sum(_WORD + c.height_bits() // 8 for part in (raw.num, raw.den) for c in part.coeffs())
    if isinstance(raw, tuple | list):
        return sum(map(_bytes, raw))
    try:
        return len(pickle.dumps(raw))
    except (pickle.PicklingError, AttributeError, TypeError):
        return max(sys.getsizeof(raw), sum(map(_bytes, getattr(raw, "__dict__", {}).values())))


def _bound(raw: Raw, n: int) -> float:
    """On the bytes of the n-th power, for the values that FLINT raises to a power faster than squaring does."""
    if isinstance(raw, fmpz | fmpq):
        return n * raw.height_bits() / 4
    if isinstance(raw, fmpq_poly):
        return (n * len(raw)) * n * (raw.numer().height_bits() + raw.denom().bit_length() + len(raw).bit_length()) / 8
    if isinstance(raw, nmod | fmpz_mod | nmod_poly | fmpz_mod_poly):
        return n * _bytes(raw)
    if not isinstance(raw, Formula):
        return math.inf
    total = 0
    for part in (raw.num, raw.den):
        if (length := len(part)) and not part.is_one():
            terms = math.prod(n * int(degree) + 1 for degree in part.degrees()) if length > 1 else 1
            terms = min(terms, math.comb(n + length - 1, length - 1)) if min(n, length) < 200 else terms
            total += terms * (2 * _WORD + n * (_height(part) + length.bit_length()) // 8)
    return math.inf if raw.scope.relations and total > _TELLING else total


def by_squaring(x: T, n: int, entries: Callable[[T], Iterable[Element]], transient: int) -> T:
    """x^n for n ≥ 1. Up to the exponent ``transient``, growth may still stop, as that of a unipotent matrix does."""
    power, reached, earlier = x, 1, 0
    for bit in bin(n)[3:]:
        sizes = [_bytes(entry._raw) for entry in entries(power)]
        largest = max(sizes, default=0)
        if largest > _TELLING and earlier:
            is_steady = reached > 2 * transient and largest > 1.5 * earlier
            order = math.log(largest / earlier) / math.log(reached / (reached // 2))
            doublings = math.log2(n) - math.log2(reached) if is_steady else 1
            check_memory(_ROOM * sum(sizes) * 2 ** min(max(order, 0) * doublings, 200), "this power")
        elif largest > _TELLING:
            check_memory(2 * _ROOM * sum(sizes), "this power")
        power = power * power * x if bit == "1" else power * power
        reached, earlier = 2 * reached + int(bit), largest
    return power


def _is_modest(raw: Raw, n: int) -> bool:
    """The common cases, told at no cost."""
    if type(raw) is Formula:
        return n <= 64 and len(raw.num) + len(raw.den) <= 5
    return n <= 64 and (type(raw) is fmpq_poly or type(raw) is tuple) and len(raw) <= 100


def element_power(x: Element, n: int) -> Element:
    if _is_modest(x._raw, n) or n < 2**31 and fits_in_memory(_ROOM * _bound(x._raw, n)):
        return x._ring.element(x._ring._raw_power(x._raw, n))
    return by_squaring(x, n, lambda power: [power], 0)
