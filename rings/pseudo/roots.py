"""All the zeros of an element of ℰ in a region, as exact constants with their multiplicities."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from bezout.proofs.errors import InputError, MissingAbility, Undecided
from bezout.rings.constants.regions import Region, Zero, rightmost_first, zeros_within
from bezout.rings.formulas.decide import assume_nonzero, is_zero, precisions
from bezout.rings.formulas.division import as_polynomial, coprime_factors, leading_constant
from bezout.rings.formulas.formula import ZERO, Formula, S, Z
from bezout.rings.formulas.functions import conjugate, exp, sign
from bezout.rings.formulas.interpolation import Coefficient
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import has_real_coefficients, polynomial_roots, standard_form, symbols_behind
from bezout.rings.formulas.symbols import I
from bezout.rings.pseudo.bounds import reach, rounded
from bezout.rings.pseudo.chains import InfinitelyMany
from bezout.rings.pseudo.closed_forms import order_at, order_at_most
from bezout.rings.pseudo.isolation import Search
from bezout.rings.pseudo.squarefree import squarefree_parts
from bezout.rings.pseudo.winding import TOO_FAR, Blocked, Box, Winding

Parts = list[tuple[Formula, int]]

# How far a contour passes outside a region, as shares of the room there is. No simple number lies on it.
_SHARES = [fmpq(k * 7919 % 1009 + 1013, 2039) for k in range(1, 30)]


class _NeedsRegion(InputError, MissingAbility):
    """Without a region, ℰ lacks the ability to factor an element with infinitely many roots."""


def _boxes(winding: Winding, region: Region, is_mirrored: bool) -> Iterator[Box]:
    """Boxes that each hold the zeros in a region, or those in its upper half."""
    n, delay, room = winding.n, winding.delay, winding.scale / 32
    if region.ends is None:
        far, room = reach(n, delay, region.left, room)
        left = rounded(region.left, room / 8)
        right, bottom, top = max(far, left), fmpq(0) if is_mirrored else -far, far
    else:
        left, right, bottom, top = (rounded(side, room / 8) for side in (region.left, *region.ends))
    for a, b, c, d in zip(*(_SHARES[k:] for k in range(4))):
        yield Box(left - room * a, right + room * b, bottom - room * c, top + room * d)


def _mirrored(zeros: list[Zero]) -> Iterator[Zero]:
    """The zeros of a real function, from those that are not far below the real axis."""
    for point, order in zeros:
        mirror = conjugate(point)
        if (side := sign((point - mirror) / I)) >= 0:
            yield from [(point, order), (mirror, order)][: 1 + side]


def _zeros_near(n: Formula, delay: Formula, region: Region, known: list[Zero]) -> list[Zero]:
    """The zeros of a squarefree part with delays in a region, but for those that are known, and perhaps a few more."""
    n, delay = standard_form(n, delay)
    is_mirrored = region.ends is None and has_real_coefficients(n)
    if region.ends is None and n.degree(0) == 0:
        size = exp(-delay * region.left)
        if any(sign(w * conjugate(w) - size**2) <= 0 for w in polynomial_roots(n.substitute({1: S}))):
            raise InfinitelyMany("those of a factor without s repeat along a vertical line")
        return []
    winding = Winding(n, delay)
    for box in _boxes(winding, region, is_mirrored):
        if region.ends is None and n.top(0).is_constant() and winding.is_out_of_reach(box.left):
            raise InputError(TOO_FAR)
        try:
            total = winding.count(box)
        except Blocked:
            continue
        found = list(Search(winding, known).zeros(box, total))
        return list(_mirrored(found)) if is_mirrored else found
    raise Undecided(f"no contour around {region} was found that passes clear of the roots")


def _special_points(x: Formula) -> list[Zero]:
    """Points where a numerator is apt to vanish, closed under conjugation, with their orders in the denominator.

    They are 0, the roots of the denominator, and those at which the interpolants of x are defined.
    """
    moduli = {c.interpolant.f for c in symbols_behind(x) if isinstance(c, Coefficient)}
    factors = coprime_factors(x.denominator()) + [(f, 0) for f in sorted(moduli, key=Formula.key)]
    points = [(ZERO, 0)]
    for f, order in factors:
        roots = [root for g, _ in coprime_factors(f) for root in polynomial_roots(g)]
        points += [(root, order) for root in roots]
        points += [] if has_real_coefficients(f) else [(conjugate(root), 0) for root in roots]
    return rightmost_first(points)


def _orders(parts: Parts, point: Formula, least: int, delay: Formula) -> list[int]:
    """The order of each part at a point. Upper bounds are exact if they add up to what the product is known to have."""
    most = [order_at_most(n, point, delay) for n, _ in parts]
    if sum(order * power for order, (_, power) in zip(most, parts)) == least:
        return most
    return [order and order_at(n, point, delay) for order, (n, _) in zip(most, parts)]


def _other_roots(f: Formula, known: list[Zero]) -> list[Zero]:
    """The roots of a squarefree polynomial, but for some that are known."""
    roots = polynomial_roots(f)
    for precision in precisions(first=128):
        with working_precision(precision):
            others = [root for root in roots if not any(root.ball().overlaps(point.ball()) for point, _ in known)]
        if len(others) == len(roots) - len(known):
            return [(root, 1) for root in others]
    raise Undecided(f"cannot tell the roots of {f} apart")


def _of_polynomial(x: Formula, delay: Formula, region: Region | None) -> list[Zero]:
    """With parameters. The roots must have a closed form."""
    rows = [row for row in x.split(1).values() if not is_zero(row)]
    f = as_polynomial(rows[0], 0) if len(rows) == 1 else None
    if f is None:
        names = ", ".join(sorted(x.parameters() | delay.parameters()))
        raise InputError(f"the roots of {x} depend on its parameters: give them values with subs ({names})")
    return zeros_within(((root, k) for g, k in coprime_factors(f) for root in polynomial_roots(g)), region)


def zeros(x: Formula, delay: Formula, region: Region | None) -> list[Zero]:
    """The zeros of an entire x, rightmost first."""
    if is_zero(x):
        raise InputError("every number is a root of zero")
    if x.parameters() or delay.parameters():
        assume_nonzero(lead := leading_constant(x))
        if (x := x / lead).parameters() or delay.parameters() and x.degree(1) > 0:
            return _of_polynomial(x, delay, region)
    parts = [(n, power) for n, power in squarefree_parts(x.numerator()) if n != Z]
    if region is None and any(n.degree(1) > 0 for n, _ in parts):
        raise _NeedsRegion(f"{_named(x)} has infinitely many roots: give a half plane, as in right_of=0, or a box")
    found: list[Zero] = []
    known: list[list[Zero]] = [[] for _ in parts]
    for point, cancelled in _special_points(x):
        orders = _orders(parts, point, cancelled, delay)
        found.append((point, sum(order * power for order, (_, power) in zip(orders, parts)) - cancelled))
        for own, order in zip(known, orders):
            own += [(point, order)] * bool(order)
    for (n, power), own in zip(parts, known):
        try:
            others = _other_roots(n, own) if region is None or n.degree(1) == 0 else _zeros_near(n, delay, region, own)
        except InfinitelyMany as cause:
            raise InputError(f"{_named(x)} has infinitely many roots in {region}: {cause}. Give a box") from None
        found += [(point, order * power) for point, order in others]
    return zeros_within((zero for zero in found if zero[1]), region)


def _named(x: Formula) -> str:
    return text if len(x.num) <= 20 and len(text := str(x)) <= 120 else "the element"
