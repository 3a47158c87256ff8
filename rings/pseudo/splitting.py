"""Splitting a polynomial f(s) at whose roots some functions do not all behave alike.

Let the delay θ be algebraic, and n = Σ c(s)·exp(β)·z^k with algebraic β and coefficients. At an algebraic zero r of n,
either every c(r) is zero or two of the exponents β - kθr agree (Lindemann and Weierstrass). Zeros of the first kind are
found by gcds, and those of the second kind lie in the field of the data. So no root needs a closed form.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from bezout.proofs.errors import Undecided
from bezout.rings.formulas.curve import Enclosure
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.division import common_factor, divide, monic
from bezout.rings.formulas.formula import Formula, S
from bezout.rings.formulas.functions import exact_roots
from bezout.rings.formulas.interpolation import expanded, interpolants_in
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.symbols import Exp

_MAX_PAIRS = 50_000


def _moduli(x: Formula) -> Iterator[Formula]:
    for h in interpolants_in(x):
        yield h.f
        for part in h.parts():
            yield from _moduli(part)


def _coefficients(n: Formula) -> Iterator[Formula]:
    """The polynomials in s that multiply the powers of z, and their derivatives, for zeros of any order."""
    for c in n.split(1).values():
        while c.degree(0) > 0:
            yield c
            c = c.derivative(0)


def _meeting_exponents(n: Formula, f: Formula, delay: Formula) -> Iterator[Formula]:
    """s - r, for the r that balls allow as roots of f and at which two exponents of n agree."""
    exponentials = [x for x in n.symbols() if isinstance(x, Exp)]
    terms = sorted(powers for powers, _ in n.by_powers([1, *exponentials]))
    pairs = itertools.islice(itertools.combinations(terms, 2), _MAX_PAIRS)
    for steps, *powers in sorted({tuple(b - a for a, b in zip(*pair)) for pair in pairs}):
        if steps:
            root = Formula.sum(x.argument * k for x, k in zip(exponentials, powers)) / (delay * steps)
            with working_precision(256):
                is_possible = Enclosure(f, delay).taylor(root.ball(), 1)[0].contains(0)
            if is_possible:
                yield S - root


def _suspects(f: Formula, functions: Sequence[Formula], delay: Formula) -> Iterator[Formula]:
    for x in (f, *functions):
        yield from _moduli(x)
    for n in functions:
        yield from _meeting_exponents(n, f, delay)
    for n in functions:
        yield from _coefficients(n)
    for n in functions:
        if interpolants_in(n) and (written_out := expanded(n)) is not None:
            yield from _meeting_exponents(written_out.numerator(), f, delay)


def halves(f: Formula, g: Formula) -> list[Formula]:
    """The monic gcd of f and g and its cofactor in f, or nothing if one of them is 1."""
    if is_zero(g) or not 0 < (shared := common_factor(f, g, 0)).degree(0) < f.degree(0):
        return []
    return [monic(shared), monic(divide(f, shared, 0)[0])]


def split_by_zeros(f: Formula, functions: Sequence[Formula], delay: Formula) -> list[Formula]:
    """Two monic factors of f that part some zeros of the functions from its other roots, or nothing."""
    if any(x.parameters() for x in (f, *functions)):
        return []
    return next(filter(None, (halves(f, g) for g in _suspects(f, [n.numerator() for n in functions], delay))), [])


def linear_factors(f: Formula) -> list[Formula]:
    """The last resort, for relations such as exp(iπ) = -1."""
    roots = exact_roots(f)
    if roots is None:
        raise Undecided(f"cannot decide whether a function vanishes at the roots of {f}, which have no closed form")
    return [S - root for root in roots]


def pieces(f: Formula, functions: Sequence[Formula], delay: Formula) -> list[Formula]:
    """Two or more monic factors whose product is f, at whose roots the functions do not all behave alike."""
    return split_by_zeros(f, functions, delay) or linear_factors(f)
