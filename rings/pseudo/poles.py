"""A function on the curve z = exp(-delay·s) near finitely many points: its interpolant, and its principal parts."""

from __future__ import annotations

from collections.abc import Sequence

from bezout.proofs.errors import DivisionByZero
from bezout.rings.formulas.division import coprime_factors, monic, trimmed
from bezout.rings.formulas.formula import ONE, ZERO, Formula
from bezout.rings.formulas.interpolation import interpolate
from bezout.rings.pseudo.gcd import gcd, quotient, regular
from bezout.rings.pseudo.zeros import has_no_common_zero


def coprime_parts(x: Formula, delay: Formula) -> tuple[Formula, Formula]:
    """A numerator and a denominator of the nonzero x that are coprime in ℰ."""
    common = gcd(x.numerator(), x.denominator(), delay)
    return quotient(x.numerator(), common), quotient(x.denominator(), common)


def interpolants(numerators: Sequence[Formula], below: Formula, f: Formula, delay: Formula) -> list[Formula] | None:
    """For each a, the polynomial of degree below that of f that agrees with a/below at the roots of f, as often as
    they occur. The numerators and ``below`` lie in ℰ. None unless ``below`` is shown to have no zero at these roots.
    """
    f, totals = monic(trimmed(f, 0)), [ZERO] * len(numerators)
    for g, order in coprime_factors(f):
        *above, q = (regular(x, g, order, delay) for x in (*numerators, below))
        if not has_no_common_zero([q.numerator()], g, delay):
            return None
        others = quotient(f, g**order)
        totals = [total + h * others for total, h in zip(totals, interpolate(above, q * others, g, order, delay))]
    return totals


def interpolant(x: Formula, f: Formula, delay: Formula) -> Formula:
    """The same for one fraction, which may be written as 0/0 at the roots."""
    found = interpolants([x.numerator()], x.denominator(), f, delay) if x else [ZERO]
    if found is None:
        above, below = coprime_parts(x, delay)
        found = interpolants([above], below, f, delay)
    if found is None:
        raise DivisionByZero(f"{x} has a pole at a root of {f}")
    return found[0].lean()


def pole_polynomial(x: Formula, among: Formula | None, delay: Formula) -> Formula | None:
    """The monic polynomial whose roots are the poles of x, or those of them that are roots of ``among``.

    None if they are infinitely many, as they are once the denominator has two powers of z.
    """
    below = coprime_parts(x, delay)[1] if x else ONE
    if among is None:
        parts = [part for part in trimmed(below, 1).split(1).values() if trimmed(part, 0)]
        return monic(trimmed(parts[0], 0)) if len(parts) == 1 else None
    found = ONE
    while (shared := trimmed(gcd(below, among, delay), 0)).degree(0) > shared.denominator().degree(0):
        found, below = found * shared, quotient(below, shared)
    return monic(found)
