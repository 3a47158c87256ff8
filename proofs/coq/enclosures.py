"""Balls around constants. They find the precision and the approximate roots with which Coq's intervals will succeed."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_mpoly, fmpz

from bezout.proofs.coq.symbols import Symbols
from bezout.proofs.coq.text import Refused
from bezout.proofs.coq.values import S, Value, Z

_SPARE_BITS = 32


@contextmanager
def _precision(bits: int) -> Iterator[None]:
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


class _Balls:
    """Powers are repeated products, as in Coq, where a complex rectangle widens with each."""

    def __init__(self, K: Symbols, given: dict[int, acb] | None = None) -> None:
        self.K, self.powers = K, {i: [acb(1), x] for i, x in (given or {}).items()}

    def _symbol(self, index: int) -> acb:
        symbol = self.K.table[index]
        if symbol.argument is not None:
            return self.of(symbol.argument).exp()
        if symbol.kind == "parameter":
            return acb(index + 1).log().sqrt()  # a sample
        return (
            acb.pi()
            if symbol.kind == "pi"
            else acb(symbol.number).sqrt()
            if symbol.kind == "root"
            else acb(symbol.number).log()
        )

    def _power(self, index: int, k: int) -> acb:
        if index not in self.powers:
            self.powers[index] = [acb(1), self._symbol(index)]
        known = self.powers[index]
        while len(known) <= k:
            known.append(known[1] * known[-1])
        return known[k]

    def _polynomial(self, p: fmpq_mpoly) -> acb:
        terms = (math.prod((self._power(i, int(k)) for i, k in enumerate(m) if k), start=acb(c)) for m, c in p.terms())
        return sum(terms, acb(0))

    def of(self, x: Value) -> acb:
        return self._polynomial(x.top) / self._polynomial(self.K.expanded(x.bottom))


def _is_clear_of_zero(x: acb) -> bool:
    return any(abs(part.mid()) > 256 * part.rad() for part in (x.real, x.imag))


def bits_for_nonzero(K: Symbols, x: Value) -> int:
    for bits in (32 << k for k in range(8)):
        with _precision(bits):
            if _is_clear_of_zero(_Balls(K).of(x)):
                return bits + _SPARE_BITS
    raise Refused("it divides by a constant that intervals cannot tell from zero")


@dataclass(frozen=True)
class Localization:
    """Each root is within 1/closeness of a centre, which intervals of this many bits can show."""

    bits: int
    closeness: int
    centres: list[tuple[fmpq, fmpq]]


def localization(K: Symbols, f: Value, q: Value) -> Localization:
    """Squares around the roots of the monic f in which q(s, exp(-delay·s)) has no zero."""
    n = f.degree()
    with _precision(64):
        size = n * (
            2 + int(acb_poly([_Balls(K).of(c) for c in f.coefficients()]).root_bound().ceil().fmpz()).bit_length()
        )
    for k in (12 << k for k in range(6)):
        digits = n * k + size + _SPARE_BITS
        with _precision(2 * digits + 4 * _SPARE_BITS):
            try:
                roots = acb_poly([_Balls(K).of(c) for c in f.coefficients()]).roots(tol=arb(2) ** -digits)
            except ValueError:
                continue
            delay, square = _Balls(K).of(K.delay), acb(arb(0, arb(2) ** -k), arb(0, arb(2) ** -k))
            if all(
                _is_clear_of_zero(_Balls(K, {S: s, Z: (-delay * s).exp()}).of(q)) for s in (r + square for r in roots)
            ):
                centres = [(_rounded(r.real, digits), _rounded(r.imag, digits)) for r in roots]
                return Localization(digits + size + _SPARE_BITS, 2**k, centres)
    raise Refused("intervals cannot show that the denominator of an interpolant avoids the roots of its modulus")


def _rounded(x: arb, bits: int) -> fmpq:
    return fmpq((x.mid() * 2**bits).mid().floor().fmpz(), fmpz(2) ** bits)
