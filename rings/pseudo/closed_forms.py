"""Zeros that can be written with the constants of their function. Rounded numbers propose them, and identities prove.

If Schanuel's conjecture holds, λ and exp(-delay·λ) are both algebraic over those constants only when delay·λ is a
rational combination of iπ and of the constants' exponents and logarithms. That takes in every multiple zero of a
squarefree function. So lattice reduction looks for such a combination; no answer rests on the conjecture.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence

from flint import acb, arb, fmpq, fmpz_mat

from bezout.proofs.errors import Undecided
from bezout.rings.formulas.curve import Enclosure
from bezout.rings.formulas.decide import as_rational, dyadic, precisions
from bezout.rings.formulas.formula import Formula, S
from bezout.rings.formulas.functions import exp, is_real, log
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import Root, polynomial_roots, symbols_behind
from bezout.rings.formulas.symbols import PI, Algebraic, Exp, I, Log
from bezout.rings.pseudo.zeros import vanishes

_BITS_OF_A_WEIGHT = 24


def order_at_most(n: Formula, point: Formula, delay: Formula) -> int:
    """The first power at which a ball shows a term of the Taylor series."""
    for precision in precisions(first=256):
        with working_precision(precision):
            series = Enclosure(n, delay).taylor(point.ball(), precision**2 // 2**14)
        if (order := next((k for k, c in enumerate(series) if not c.contains(0)), None)) is not None:
            return order
    raise Undecided(f"cannot bound the multiplicity of the root {point}")


def order_at(n: Formula, point: Formula, delay: Formula) -> int:
    """The multiplicity of a point as a zero of n."""
    orders = range(order_at_most(n, point, delay), 0, -1)
    return next((order for order in orders if vanishes(n, S - point, order, delay)), 0)


def _exponents_of(n: Formula, delay: Formula) -> list[Formula]:
    """iπ and the terms of the exponents and logarithms behind a function. Algebraic data seldom need any."""
    symbols = [x for x in symbols_behind(n, delay) if not isinstance(x, Algebraic)]
    found = [I * PI] * (bool(symbols) or n.degree(0) == 0) + [x.formula() for x in symbols if isinstance(x, Log)]
    found += [x.argument / x.argument.num.leading_coefficient() for x in symbols if isinstance(x, Exp)]
    return list(dict.fromkeys(found))


def _combination(enclose: Callable[[], acb], basis: Sequence[Formula]) -> Formula | None:
    """A combination of the basis, with short rational weights, that agrees with a number to many digits."""
    bits = 64 + _BITS_OF_A_WEIGHT * (len(basis) + 1)
    with working_precision(2 * bits + 64):
        values = [enclose(), *(x.ball() for x in basis)]
        if not basis or not all(value.is_finite() for value in values):
            return None
        rows = [
            [int(i == j) for j in range(len(values))] + [(dyadic(part) * 2**bits).floor() for part in (x.real, x.imag)]
            for i, x in enumerate(values)
        ]
        for row in fmpz_mat(rows).lll().tolist():
            residual = sum((x * weight for x, weight in zip(values, row)), acb(0))
            if row[0] and abs(residual) < arb(2) ** (-3 * bits // 2):
                return Formula.sum(x * fmpq(-weight, row[0]) for x, weight in zip(basis, row[1:])).lean()
    return None


def recognized(n: Formula, delay: Formula, enclose: Callable[[], acb]) -> tuple[Formula, int] | None:
    """A zero in closed form that is very near a number, and its multiplicity."""
    exponent = _combination(lambda: enclose() * delay.ball(), _exponents_of(n, delay))
    if exponent is None:
        return None
    point = (exponent / delay).lean()
    try:
        order = order_at(n, point, delay)
    except Undecided:
        return None
    return (point, order) if order else None


def simple_angle(w: Formula) -> Formula | None:
    """i·arg w, if that is shown to be a rational multiple of iπ."""
    angle = _combination(lambda: acb(0, w.ball().arg()), [I * PI])
    with contextlib.suppress(Undecided):
        if angle is not None and is_real(w * exp(-angle)):
            return angle
    return None


def _logarithm(w: Formula) -> Formula:
    """Some logarithm, with its angle as a multiple of π if it is one."""
    if not is_real(w) and (angle := simple_angle(w)) is not None:
        with contextlib.suppress(Undecided):
            rational = as_rational(turned := w * exp(-angle))
            return log(turned if rational is None else Formula.of(rational)) + angle
    return log(w)


def _as_logarithm(root: Root, n: Formula, delay: Formula) -> Formula | None:
    """A zero of a polynomial in z, from the root of that polynomial that z is there."""
    roots = polynomial_roots(n.substitute({1: S}))
    with working_precision(root.bits):
        exponent = -root.ball() * delay.ball()
        near = [w for w in roots if w.ball().overlaps(exponent.exp())]
    for value in map(_logarithm, near):
        with working_precision(root.bits):
            turns = (dyadic((exponent - value.ball()).imag / arb.pi()) + 1) / 2
            point = (-(value + 2 * I * PI * turns.floor()) / delay).lean()
            if root.holds(point.ball()):
                return point
    return None


def simplest_form(root: Root, n: Formula, delay: Formula) -> Formula:
    """A root of n in closed form, if one is in reach."""
    closed = recognized(n, delay, root.ball)
    with working_precision(root.bits):
        if closed is not None and root.holds(closed[0].ball()):
            return closed[0]
    logarithm = _as_logarithm(root, n, delay) if n.degree(0) == 0 else None
    return root.formula() if logarithm is None else logarithm
