"""Polynomials in s and z as functions on the curve z = exp(-delay·s): Taylor coefficients, exact or enclosed."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Sequence
from typing import Any

from flint import acb, acb_poly, arb, ctx

from bezout.rings.formulas.formula import Formula, Z
from bezout.rings.formulas.functions import exp
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.scopes import split
from bezout.rings.formulas.symbols import integer_coefficients, root_balls


def derivative(x: Formula, delay: Formula) -> Formula:
    """d/ds along the curve."""
    return x.derivative(0) - delay * Z * x.derivative(1)


def _taylor_at_zero(x: Formula, length: int, delay: Formula) -> list[Formula]:
    """For a polynomial: one product of series for each power of z, which costs less than repeated derivatives."""
    x, delay = x.beside(delay)
    s, total = x.scope.context.gen(0), 0 * x.num
    for j, part in split(x.num % s**length, 1).items():
        series = sum((-j * delay.num * s) ** k / math.factorial(k) for k in range(length if j else 1))
        total += part * series % s**length
    terms = split(x.scope.reduced(total), 0)
    return [x.polynomial(terms.get(k, 0 * s)).lean() for k in range(length)]


def taylor(x: Formula, point: Formula, length: int, delay: Formula) -> list[Formula]:
    """The first Taylor coefficients of x at a point where its denominator does not vanish."""
    if length > 2 and not point and x.den.is_one() and delay.den.is_one():
        return _taylor_at_zero(x, length, delay)
    values = {0: point, 1: exp(-delay * point)}
    coefficients = []
    for order in range(length):
        coefficients.append(x.substitute(values) / math.factorial(order))
        x = derivative(x, delay) if order + 1 < length else x
    return coefficients


def series_quotient(a: Sequence[Any], b: Sequence[Any]) -> list[Any]:
    """The power series a/b, as long as a, for formulas or balls."""
    quotient: list[Any] = []
    for order, c in enumerate(a):
        for k in range(1, min(order + 1, len(b))):
            c = c - b[k] * quotient[order - k]
        quotient.append(c / b[0])
    return quotient


class Enclosure:
    """A polynomial in s and z, enclosed at the working precision. Its denominator is constant."""

    def __init__(self, x: Formula, delay: Formula) -> None:
        self.delay = delay.ball()
        scale = 1 / x.denominator().ball()
        rows: dict[int, list[acb]] = {}
        for (i, j), c in x.ball_terms().items():
            row = rows.setdefault(j, [])
            row += [acb(0)] * (i + 1 - len(row))
            row[i] = c * scale
        self.rows = {j: acb_poly(row) for j, row in rows.items()}

    def taylor(self, point: acb, length: int) -> list[acb]:
        if length > 2:
            series = self.series(point, length)
            return [series[k] for k in range(length)]
        coefficients = [acb(0)] * length
        for j, row in self.rows.items():
            rate = -j * self.delay
            scale = (rate * point).exp()
            for order in range(length):
                coefficients[order] += (row.derivative() + row * rate if order else row)(point) * scale
        return coefficients

    def series(self, point: acb, length: int) -> acb_poly:
        """The Taylor polynomial, in s - point."""
        total, shift = acb_poly(0), acb_poly([point, 1])
        for j, row in self.rows.items():
            local = row(shift).truncate(length) if length > 1 else acb_poly([row(point)])
            total += local * exponential_series(-j * self.delay, point, length) if j else local
        return total.truncate(length)


def exponential_series(rate: acb, point: acb, length: int) -> acb_poly:
    """The Taylor polynomial of exp(rate·s), in s - point."""
    return acb_poly(
        list(itertools.accumulate(range(1, length), lambda c, k: c * rate / k, initial=(rate * point).exp()))
    )


def enclose_roots(f: Formula) -> list[acb] | None:
    """Disjoint enclosures of the roots of a squarefree polynomial in s; None if the precision is too low for that."""
    rational = f.to_flint(0)
    if rational is not None:
        return root_balls(integer_coefficients(rational))
    if (evident := f.evident_roots()) is not None:
        balls = [root.ball() for root in evident]
        return None if any(a.overlaps(b) for a, b in itertools.combinations(balls, 2)) else balls
    precision = ctx.prec
    with working_precision(2 * precision):
        terms = f.ball_terms()
        polynomial = acb_poly([terms.get((i, 0), acb(0)) for i in range(f.degree(0) + 1)])
        if f.degree(0) == 1:
            return [-polynomial[0] / polynomial[1]]
        for shift in (0, acb(0.375, 0.625)):  # FLINT's iteration stalls on a root that is very near 0
            with contextlib.suppress(ValueError):
                roots = polynomial(acb_poly([shift, 1])).roots(tol=arb(2) ** -precision, maxprec=4 * precision)
                return [root + shift for root in roots]
        return None
