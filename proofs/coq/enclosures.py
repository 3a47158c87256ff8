"""Balls around constants. They find the precision and the approximate roots with which Coq's intervals will succeed."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_mpoly, fmpq_poly, fmpz

from bezout.proofs.checker.errors import clipped
from bezout.proofs.checker.syntax import evaluate
from bezout.proofs.coq.text import Refused, decimal
from bezout.proofs.coq.values import S, Value, Z

if TYPE_CHECKING:
    from bezout.proofs.coq.symbols import Symbols

SPARE_BITS, CENTRE_BITS = 32, 1024


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


def square(radius: arb) -> acb:
    return acb(arb(0, radius.upper()), arb(0, radius.upper()))


class Balls:
    """Powers are repeated products, as in Coq, where a complex rectangle widens with each."""

    def __init__(self, K: Symbols) -> None:
        self.K, self.powers = K, dict[int, list[acb]]()

    def _symbol(self, index: int) -> acb:
        symbol = self.K.table[index]
        if symbol.function is not None:
            x = symbol.centre
            for _ in range(ctx.prec.bit_length()):
                x = (x - self.at(symbol.function, x) / self.slope(symbol.function, x)).mid()
            step = self.at(symbol.function, x) / self.slope(symbol.function, x)
            return x + square(1024 * abs(step) + arb(2) ** -ctx.prec)
        if symbol.argument is not None:
            x = self.of(symbol.argument)
            return x.exp() if symbol.kind == "exp" else x.log() if symbol.kind == "logarithm" else x
        if symbol.kind == "parameter":
            return acb(index + 1).log().sqrt()  # a sample
        number = acb(symbol.number)
        return acb.pi() if symbol.kind == "pi" else number.sqrt() if symbol.kind == "root" else number.log()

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

    def at(self, f: Value, s: acb) -> acb:
        """f(s, exp(-delay·s))"""
        for i in f.variables() - {S, Z}:
            self._power(i, 1)
        z = (-self.of(self.K.delay) * s).exp() if Z in f.variables() else acb(1)
        self.powers |= {S: [acb(1), s], Z: [acb(1), z]}
        return self.of(f)

    def slope(self, f: Value, s: acb) -> acb:
        return self.at(f.derivative() - self.K.delay * self.K.variable(Z) * f.derivative(Z), s)


class _Numbers:
    """The arithmetic that the parser of formulas calls."""

    def number(self, numerator: int, denominator: int = 1) -> acb:
        return acb(numerator) / denominator

    def named(self, name: str) -> acb:
        if name != "I":
            raise Refused(f"it says where a root lies by the name {clipped(name)}, and not by a number")
        return acb(0, 1)

    def call(self, function: str, argument: acb) -> acb:
        return getattr(argument, function)()

    def power(self, base: acb, exponent: int) -> acb:
        return base**exponent

    def sum(self, terms: list[acb]) -> acb:
        return sum(terms, acb(0))


def point(formula: object) -> acb:
    with precision(CENTRE_BITS):
        return evaluate(formula, _Numbers(), "the place of a root").mid()


def nearest_root(polynomial: fmpq_poly, near: acb) -> acb:
    with precision(CENTRE_BITS):
        return min((root.mid() for root, _ in polynomial.complex_roots()), key=lambda root: abs(root - near).mid())


def vanishing_at(K: Symbols, functions: Sequence[Value], centre: acb, digits: int = 200) -> list[Value]:
    """Those that may have a zero within about so many digits of the centre."""
    with precision(CENTRE_BITS):
        balls, s = Balls(K), centre + square((abs(centre) + int(centre == 0)) * arb(10) ** -digits)
        return [f for f in functions if balls.at(f, s).contains(0)]


def is_positive(K: Symbols, x: Value) -> bool:
    with precision(CENTRE_BITS):
        return Balls(K).of(x).real > 0


def is_clear_of_zero(x: acb) -> bool:
    return any(abs(part.mid()) > 256 * part.rad() for part in (x.real, x.imag))


def bits_for(K: Symbols, succeeds: Callable[[Balls], bool], failure: str, least: int = 32) -> int:
    for bits in (least << k for k in range(8)):
        with precision(bits):
            if succeeds(Balls(K)):
                return bits + SPARE_BITS
    raise Refused(failure)


def bits_for_nonzero(K: Symbols, x: Value) -> int:
    failure = "it divides by a constant that intervals cannot tell from zero"
    return bits_for(K, lambda balls: is_clear_of_zero(balls.of(x)), failure)


@dataclass(frozen=True)
class Localization:
    """Each root is within 1/closeness of a centre, which intervals of this many bits can show."""

    bits: int
    closeness: int
    centres: list[tuple[fmpq, fmpq]]


def localization(K: Symbols, f: Value, q: Value) -> Localization:
    """Squares around the roots of the monic f in which q(s, exp(-delay·s)) has no zero."""
    n = f.degree()
    with precision(64):
        size = n * (
            2 + int(acb_poly([Balls(K).of(c) for c in f.coefficients()]).root_bound().ceil().fmpz()).bit_length()
        )
    for k in (12 << k for k in range(6)):
        digits = n * k + size + SPARE_BITS
        with precision(2 * digits + 4 * SPARE_BITS):
            try:
                roots = acb_poly([Balls(K).of(c) for c in f.coefficients()]).roots(tol=arb(2) ** -digits)
            except ValueError:
                continue
            balls = Balls(K)
            if all(is_clear_of_zero(balls.at(q, r + square(arb(2) ** -k))) for r in roots):
                centres = [(_rounded(r.real, digits), _rounded(r.imag, digits)) for r in roots]
                return Localization(digits + size + SPARE_BITS, 2**k, centres)
    raise Refused("intervals cannot show that the denominator of an interpolant avoids the roots of its modulus")


def _rounded(x: arb, bits: int) -> fmpq:
    return fmpq((x.mid() * 2**bits).mid().floor().fmpz(), fmpz(2) ** bits)


def _decimal(x: arb, places: int) -> str:
    """In Coq's syntax for Q. Opposite numbers get the same digits."""
    digits = (abs(x.mid()) * fmpz(10) ** places + 0.5).mid().floor().fmpz()
    return decimal(fmpq(digits, fmpz(10) ** places) * (-1 if x.mid() < 0 else 1))


def _places(x: arb) -> int:
    return -int((x.log() / arb(10).log()).mid().floor().fmpz())


def isolation(K: Symbols, zeros: Sequence[int], bits: int) -> tuple[int, dict[int, tuple[str, str, str]]]:
    """A precision, and for each zero the disc that isolates it, a narrow disc, and the reciprocal of its slope."""
    found: dict[int, tuple[str, str, str]] = {}

    def is_isolated(balls: Balls, index: int) -> bool:
        f, r = K.table[index].function, balls.of(K.variable(index))
        assert f is not None
        for places in (12 << k for k in range(5) if r.real.rad() < arb(10) ** -(2 + (12 << k))):
            if is_clear_of_zero(slope := balls.slope(f, r + square(arb(10) ** -places * 2))):
                fine, m = _places(r.real.rad()), 1 / slope.mid()
                wide, narrow, inverse = (
                    f"{_decimal(x.real, k)} {_decimal(x.imag, k)}"
                    for x, k in ((r, places), (r, fine + 3), (m, max(0, _places(abs(m)) + 4)))
                )
                found[index] = (f"{wide} 1e-{places}", f"{narrow} 1e-{fine}", inverse)
                return True
        return False

    failure = "intervals cannot part one of its roots from another"
    return bits_for(K, lambda balls: all(is_isolated(balls, i) for i in zeros), failure, max(bits, 80)), found
