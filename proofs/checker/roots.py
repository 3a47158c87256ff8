"""Rigorous enclosures of the roots of a polynomial. Floating point only proposes their centres."""

from __future__ import annotations

import cmath
import itertools
import math
from typing import Any, TypeVar

from sympy import ZZ

from .intervals import Ball, Imprecise, _shifted
from .vectors import Vector

_MAX_BITS = 2**22
Number = TypeVar("Number", bound=Any)  # complex numbers, balls or exact values


def horner(coefficients: list[Number], point: Number) -> Number:
    """Coefficients are listed from the constant term up, here and everywhere."""
    total = coefficients[-1]
    for c in reversed(coefficients[:-1]):
        total = total * point + c
    return total


def _circles(sizes: dict[int, float]) -> list[tuple[float, float]]:
    """The log₂ of each root's modulus, roughly, from Newton's polygon of those of the coefficients; and an angle."""
    found, i = list[tuple[float, float]](), min(sizes)
    while i < max(sizes):
        slope, j = max(((sizes[j] - sizes[i]) / (j - i), j) for j in sizes if j > i)
        found, i = found + [(-slope, 0.4 + 2.4 * i + 2 * math.pi * k / (j - i)) for k in range(j - i)], j
    return found


def _guesses(f: list[Ball], bits: int) -> list[Ball]:
    """Approximate roots, by Aberth's iteration in fixed point at rising precisions. Nothing rests on their accuracy."""
    sizes = {k: math.log2(c._size()) + c.exponent for k, c in enumerate(f) if c.re or c.im}
    if max(map(abs, sizes.values())) > _MAX_BITS:
        raise Imprecise
    circles, points = _circles(sizes), [Ball(bits, 0)] * min(sizes)
    for size, angle in circles:
        x = cmath.rect(2 ** (50 + size % 1), angle)
        points.append(Ball(bits, int(x.real), int(x.imag), 0, math.floor(size) - 50))
    for precision in (bits >> k for k in reversed(range(max(bits // 96, 1).bit_length()))):
        shift = precision + 16 - min(0, int(min(circles, default=(0,))[0]))
        low = int(min(sizes[min(sizes)], sizes[max(sizes)])) - shift - 16
        whole = [tuple(map(ZZ.dtype, _shifted(c.re, c.im, 0, low - c.exponent)[:2])) for c in reversed(f)]
        xs = [_shifted(x.re, x.im, 0, -shift - x.exponent)[:2] for x in points]
        waiting = list(range(min(sizes), len(xs)))
        for _ in range(100 + 2 * len(f) + precision):  # close roots part by about a bit a step
            for i in list(waiting):
                (a, b), re, im, p, q = map(ZZ.dtype, xs[i]), *[ZZ.zero] * 4
                for c, d in whole:  # f(x) = re + i·im, and f'(x) = p + i·q
                    p, q = (p * a - q * b >> shift) + re, (p * b + q * a >> shift) + im
                    re, im = (re * a - im * b >> shift) + c, (re * b + im * a >> shift) + d
                (a, b), norm = xs[i], p * p + q * q or 1
                u, v = int((re * p + im * q << shift) // norm), int((im * p - re * q << shift) // norm)
                modulus = math.log2(a * a + b * b or 1) / 2 - shift
                noise = max(size + k * modulus for k, size in sizes.items()) - low - precision
                if (abs(re) + abs(im)).bit_length() < noise:
                    waiting.remove(i)
                    is_real = b.bit_length() + norm.bit_length() / 2 < noise + shift + 4 and precision == bits
                    xs[i] = a - u, 0 if is_real and all(c.is_real for c in f) else b - v
                else:
                    xs[i] = _repelled(a, b, u, v, xs)
        points = [Ball(bits + 16, a, b, 0, -shift) for a, b in xs]
    return [x.centre(bits) for x in points]


def _repelled(a: int, b: int, u: int, v: int, others: list[tuple[int, int]]) -> tuple[int, int]:
    """x - step/(1 - t) for x = a + i·b and Newton's step u + i·v, where t sums step/(x - y) over the other points."""
    down = max((abs(u) + abs(v)).bit_length() - 100, 0)
    gaps = ((a - c >> down, b - d >> down) for c, d in others)
    t = complex(u >> down, v >> down) * sum(1 / complex(c, d) for c, d in gaps if 0 < abs(c) + abs(d) < 2**999)
    more = t / (1 - t or 1) * complex(u >> down, v >> down)
    return a - u - (int(more.real) << down), b - v - (int(more.imag) << down)


def isolate(f: list[Ball]) -> list[Ball]:
    """Disjoint balls, one around each root of a squarefree polynomial.

    Some root lies within n·|f(x)/f'(x)| of any x. If n such discs are disjoint, each holds exactly one. That root is
    real if f and the centre are.
    """
    n, lead = len(f) - 1, f[-1].inverse()
    if n == 1:
        return [-f[0] * lead]
    value, slope, balls = Vector.of(f), Vector.of([c * k for k, c in enumerate(f)][1:]), []
    for x in _guesses(f, lead.bits):
        powers = Vector.powers(x, n + 1)
        balls.append(x + (value.dot(powers) * slope.dot(powers).inverse() * n).around_zero())
    if len(balls) != n or not all((x - y).excludes_zero() for x, y in itertools.combinations(balls, 2)):
        raise Imprecise
    return balls


def nearest(balls: list[Ball], point: Ball) -> Ball:
    """The ball that is provably nearer to a point than all the others."""
    distances = [abs(ball - point) for ball in balls]
    for ball, distance in zip(balls, distances):
        if all(other is distance or (other - distance).is_positive() for other in distances):
            return ball
    raise Imprecise
