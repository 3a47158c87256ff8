"""Rigorous enclosures of the roots of a polynomial. Floating point only proposes their centres."""

from __future__ import annotations

import cmath
import contextlib
import itertools
import math
from typing import Any, TypeVar

import mpmath

from .intervals import Ball, Imprecise

Number = TypeVar("Number", bound=Any)  # complex numbers, balls or exact values


def horner(coefficients: list[Number], point: Number) -> Number:
    """Coefficients are listed from the constant term up, here and everywhere."""
    total = coefficients[-1]
    for c in reversed(coefficients[:-1]):
        total = total * point + c
    return total


def _guesses(balls: list[Ball], bits: int) -> list[Ball]:
    """Approximate roots, by Durand and Kerner's iteration in a context of its own. Nothing rests on their accuracy."""
    floats = mpmath.MPContext()
    floats.prec = bits
    n, start = len(balls) - 1, None
    scale = (balls[0].exponent - balls[-1].exponent) // n if balls[0].excludes_zero() else 0  # roots of size about 1
    f = [floats.mpc(c.re, c.im) * floats.ldexp(1, c.exponent + k * scale) for k, c in enumerate(balls)]
    with contextlib.suppress(ArithmeticError, ValueError):
        rough = [complex(c / f[-1]) for c in f]
        points = [cmath.rect(abs(rough[0]) ** (1 / n) or 1, 0.4 + 2 * math.pi * k / n) for k in range(n)]
        for _, i in itertools.product(range(100), range(n)):
            points[i] -= horner(rough, points[i]) / math.prod(points[i] - y for y in points[:i] + points[i + 1 :])
        start = [floats.mpc(x) + floats.mpc(0, k + 1) / 2**60 for k, x in enumerate(points)]
        start = start if all(map(cmath.isfinite, points)) else None
    try:
        steps = 100 + 10 * n + min(bits, 2048) // 2  # close roots part by about a bit a step
        roots = floats.polyroots(f[::-1], maxsteps=steps, extraprec=bits, roots_init=start)
    except (floats.NoConvergence, ZeroDivisionError):
        raise Imprecise from None
    found = []
    for x in roots:
        exponent = int(floats.mag(x)) - bits if x else 0
        re, im = (int(floats.ldexp(part, -exponent)) for part in (x.real, x.imag))
        found.append(Ball(bits, re, im, 0, exponent + scale).centre(bits))
    return found


def isolate(f: list[Ball]) -> list[Ball]:
    """Disjoint balls, one around each root of a squarefree polynomial.

    Some root lies within n·|f(x)/f'(x)| of any x. If n such discs are disjoint, each holds exactly one. That root is
    real if f and the centre are.
    """
    n, lead = len(f) - 1, f[-1].inverse()
    if n == 1:
        return [-f[0] * lead]
    slope = [c * k for k, c in enumerate(f)][1:]
    balls = [x + (horner(f, x) * horner(slope, x).inverse() * n).around_zero() for x in _guesses(f, lead.bits)]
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
