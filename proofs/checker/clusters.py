"""Remainders of entire functions modulo the polynomial p that has some zeros of f, in balls.

The zeros are known only to lie in small discs, so many in each. Whether they coincide there is never asked: a divided
difference at points of one disc is a mean of a Taylor coefficient over it (Hermite and Genocchi).
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from . import intervals
from .constants import S, Z
from .curve import _product, _scaled_derivatives, quotient
from .intervals import Ball, Imprecise
from .values import Value

Series = list[Ball]  # Taylor coefficients, each enclosed over a disc
Polynomial = list[Ball]


class Function:
    """An entire n(s, z)/d(s), with its first ``length`` Taylor coefficients at the working precision."""

    def __init__(self, x: Value, length: int, delay: Value) -> None:
        K, self._skip = x.K, min(x.denominator().terms(S))
        self._delay, self._zero = K.ball(delay), Ball(K.bits, 0)

        def tables(n: Value) -> list[dict[tuple[int, ...], Ball]]:
            derivatives = _scaled_derivatives(n, length + self._skip, delay)
            return [{at: K.ball(c) for at, c in part.split([S, Z]).items()} for part in derivatives]

        self._above, self._below = tables(x.numerator()), tables(x.denominator()) if x.den else None

    def on(self, disc: Disc, length: int) -> Series:
        """On a disc that holds 0, a power of s in the denominator cancels. No other pole may seem to be there."""
        skip = self._skip if disc.holds_zero else 0

        def series(tables: list[dict[tuple[int, ...], Ball]]) -> Series:
            parts = tables[skip : skip + length]
            return [sum((c * disc.monomial(*at) for at, c in table.items()), self._zero) for table in parts]

        return series(self._above) if self._below is None else quotient(series(self._above), series(self._below))


class Disc:
    def __init__(self, centre: Ball, radius: Ball, delay: Ball, order: int) -> None:
        spread = radius.around_zero()
        self.ball, self.order = centre + Ball(spread.bits, 0, 0, spread.radius, spread.exponent, False), order
        self.holds_zero = (radius - abs(centre)).is_positive()
        one = Ball(centre.bits, 1)
        self._bases, self._monomials = (self.ball, intervals.exp(-delay * self.ball)), {(0, 0): one}

    def monomial(self, i: int, j: int) -> Ball:
        if (i, j) not in self._monomials:
            s, z = self._bases
            self._monomials[i, j] = self.monomial(i, 0) * self.monomial(0, j) if i and j else s**i * z**j
        return self._monomials[i, j]


def cluster(f: Function, near: Ball, order: int, delay: Ball) -> Disc:
    """A disc with exactly ``order`` zeros: on its edge, that term of Taylor's formula outweighs those before it."""
    bits, centre = near.bits, near.centre(near.bits)
    tiny = Ball(bits, 1, 0, 0, min(0, int(max(near.magnitude(), -bits))) - bits)
    for _ in range(bits.bit_length() + 1):  # Newton's iteration only proposes the centre, and the sizes the radius
        *lower, top = f.on(Disc(centre, tiny, delay, order), order + 1)
        if not lower[-1].excludes_zero():
            break
        step = lower[-1] * (top * order).inverse()
        centre = (centre - step).centre(bits)
    *lower, top = f.on(Disc(centre, tiny, delay, order), order + 1)
    sizes = [(c.magnitude() - top.magnitude() + 3) / (order - i) for i, c in enumerate(lower)]
    radius = Ball(bits, 1, 0, 0, int(max(-bits, *sizes)) + 3) if top.excludes_zero() else tiny
    disc = Disc(centre, radius, delay, order)
    room = abs(f.on(disc, order + 1)[-1]) * radius**order
    if not sum((-abs(c) * radius**i for i, c in enumerate(lower)), room).is_positive():
        raise Imprecise
    return disc


class Modulus:
    """The monic polynomial ``p`` of the zeros in some disjoint discs."""

    def __init__(self, discs: list[Disc], bits: int) -> None:
        self._places = [i for i, disc in enumerate(discs) for _ in range(disc.order)]
        self._gaps = {
            (i, j): (b.ball - a.ball).inverse() for (i, a), (j, b) in itertools.combinations(enumerate(discs), 2)
        }
        one = Ball(bits, 1)
        factors = ([-discs[i].ball, one] for i in self._places)
        *self._newton, self.p = itertools.accumulate(factors, _product, initial=[one])

    def remainder(self, series: list[Series]) -> Polynomial:
        """Newton's formula, from a function's series on each disc."""
        places = self._places
        column = [series[i][0] for i in places]
        total = [column[0] * 0] * len(places)
        for step, basis in enumerate(self._newton):
            if step:
                column = [
                    series[i][step] if i == j else (b - a) * self._gaps[i, j]
                    for a, b, i, j in zip(column, column[1:], places, places[step:])
                ]
            total[: step + 1] = (x + c * column[0] for x, c in zip(total, basis))
        return total


def reduced(a: Polynomial, f: Polynomial) -> Polynomial:
    """a modulo a monic f."""
    degree = len(f) - 1
    a = a + [f[0] * 0] * (degree - len(a))
    while len(a) > degree:
        top = a.pop()
        a[len(a) - degree :] = (x - top * c for x, c in zip(a[len(a) - degree :], f))
    return a


def solved(equations: Iterable[Iterable[Ball]]) -> list[list[Ball]]:
    """The X with M·X = Y, from the rows of [M, Y]. That the elimination ends shows that M is nonsingular."""
    rows = list(map(list, equations))
    for j in range(len(rows)):
        i = max(range(j, len(rows)), key=lambda i: (rows[i][0].excludes_zero(), rows[i][0].magnitude()))
        rows[i], rows[j] = rows[j], rows[i]
        scale = rows[j][0].inverse()
        top = [x * scale for x in rows[j][1:]]
        used = [(k, x) for k, x in enumerate(top) if not x.is_zero()]
        for row in rows:
            factor = row.pop(0)
            for k, x in () if factor.is_zero() or row is rows[j] else used:
                row[k] -= factor * x
        rows[j] = top
    return rows
