"""Expansions at s = ∞, and division with a remainder of any low degree (Loiseau 2001, Lemma 1)."""

from __future__ import annotations

import math

from flint import fmpq, fmpq_mat

from bezout.rings.formulas.curve import taylor
from bezout.rings.formulas.division import divide, trimmed
from bezout.rings.formulas.formula import ZERO, Formula, S, Z


def degree(x: Formula) -> int:
    """The degree in s of a nonzero fraction."""
    return trimmed(x.numerator(), 0).degree(0) - trimmed(x.denominator(), 0).degree(0)


def truncated(x: Formula, y: Formula, lowest: int) -> Formula:
    """The terms of x/y at infinity down to s^lowest, for a monic y."""
    above, below = x.numerator() * y.denominator(), trimmed(x.denominator() * y.numerator(), 0)
    if (lead := below.top(0)).degree(1) > 0:  # its terms in z are zero, though not formally
        below -= (lead - trimmed(lead, 1)) * S ** below.degree(0)
    above, below = (above * S**-lowest, below) if lowest < 0 else (above, below * S**lowest)
    return divide(above, below, 0)[0] * S**lowest


def made_entire(x: Formula, k: int, delay: Formula) -> Formula:
    """x plus terms of degree below -k that cancel its pole at 0, which has order at most k and is its only one.

    The terms are (P + Q·z)/s^(2k) with deg P, deg Q < k: a Padé problem for exp, which always has one solution.
    They reach back one delay only.
    """
    if k <= 0 or not x.divides_by(0):
        return x
    wanted = taylor(x * S**k, ZERO, k, delay)
    series = [fmpq((-1) ** i, math.factorial(i)) for i in range(2 * k)]
    inverse = fmpq_mat([[series[k + i - j] for j in range(k)] for i in range(k)]).inv()
    Q = -Formula.sum(wanted[i] * inverse[j, i] * delay ** (j - k - i) * S**j for i in range(k) for j in range(k))
    P = -Formula.sum(c * S**i for i, c in enumerate(taylor(Q * Z, ZERO, k, delay)))
    return x + (P + Q * Z) / S ** (2 * k)


def pade_remainder(k: int, delay: Formula) -> Formula:
    """The simplest element of degree -k < 0: the error of exp's diagonal Padé approximant. It is not monic."""
    weights = [fmpq(math.factorial(2 * k - 2 - i), math.factorial(i) * math.factorial(k - 1 - i)) for i in range(k)]
    below, above = (Formula.sum((S * delay * side) ** i * w for i, w in enumerate(weights)) for side in (1, -1))
    return (above - below * Z) / (delay ** (k - 1) * S ** (2 * k - 1))


def quo_rem(x: Formula, y: Formula, below: int, delay: Formula) -> tuple[Formula, Formula]:
    lowest = min(0, below - degree(y))
    quotient = made_entire(truncated(x, y, lowest), -lowest, delay)
    return quotient, x - quotient * y
