"""Finding every zero of a squarefree function in a box: count them, and halve the box until each is accounted for."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from functools import cached_property

from flint import acb, arb, ctx, fmpq

from bezout.proofs.errors import InputError, Undecided
from bezout.rings.constants.regions import Zero
from bezout.rings.formulas.curve import Enclosure, derivative
from bezout.rings.formulas.decide import dyadic, is_zero, precisions
from bezout.rings.formulas.division import coprime_factors
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import Root, has_real_coefficients, polynomial_roots, root_close_to
from bezout.rings.formulas.scopes import LONG
from bezout.rings.pseudo.closed_forms import order_at, recognized, simplest_form
from bezout.rings.pseudo.common_zeros import common_zeros
from bezout.rings.pseudo.winding import Blocked, Box, Winding

MAX_ROOTS = 2000
_STEPS_TO_PROPOSE = 25
# Where to cut a box. The middle comes first, since the segments of its sides are then known.
_RATIOS = [fmpq(1, 2), *(fmpq(1, 2) + fmpq((-1) ** k * k, 64) for k in range(1, 24))]
# After how many cuts that do not part some zeros to guess a closed form, to close in on them, and to take a gcd.
_CUTS_TO_GUESS, _CUTS_TO_ZOOM, _CUTS_TO_ELIMINATE = (8, 16, 32, 64), 32, 128


def _newton(f: Enclosure, box: Box, order: int, tolerance: arb) -> acb | None:
    """A point near which the derivative of this order seems to vanish, if the iteration stays around the box."""
    point = centre = box.centre().mid()
    for _ in range(12 + ctx.prec.bit_length()):
        *_, value, slope = f.taylor(point, order + 2)
        step = value / (slope * (order + 1))
        if not step.is_finite() or not abs(point - step - centre) < box.size:
            return None
        point = (point - step).mid()
        if value.contains(0) or abs(step) < tolerance:
            return point
    return None


def _deflated(f: Enclosure, point: acb, found: list[acb]) -> acb | None:
    """A further zero, if Newton's method on f over the s - x that are found soon settles. It is only a proposal."""
    for _ in range(_STEPS_TO_PROPOSE):
        value, slope = f.taylor(point, 2)
        step = value / (slope - value * sum((1 / (point - x) for x in found), acb(0)))
        if not step.is_finite():
            return None
        point = (point - step).mid()
        if abs(step) < abs(point) / 2**40:
            return point
    return None


def _lies_in(box: Box, point: Formula) -> bool:
    """For a zero of the function, which is not on the boundary of a box that was counted."""
    for precision in precisions(first=128):
        with working_precision(precision):
            clearances = box.clearances(point.ball())
        if any(c < 0 for c in clearances) or all(c > 0 for c in clearances):
            return all(c > 0 for c in clearances)
    raise Undecided(f"cannot locate the root {point}")


class Search:
    """``known`` lists distinct zeros with their multiplicities. They are counted, and not reported."""

    def __init__(self, winding: Winding, known: list[Zero]) -> None:
        self.winding, self.n, self.delay, self.known = winding, winding.n, winding.delay, known

    def _simple_zero(self, box: Box) -> Root | None:
        winding = self.winding
        with working_precision(winding.bits):
            guess = _newton(winding.enclosure, box, 0, arb(min(box.size, winding.scale)) / 2**30)
            if guess is None or any(c < 0 for c in box.clearances(guess)):
                return None
            root = root_close_to(self.n, self.delay, guess)
        return root if root is not None and _lies_in(box, root.formula()) else None

    def _middle(self, box: Box, count: int) -> acb:
        """Where the zeros of a box would be if they were one, at the working precision."""
        point = _newton(Enclosure(self.n, self.delay), box, count - 1, arb(2) ** (32 - ctx.prec))
        return acb("nan") if point is None else point

    @cached_property
    def _multiple_zeros(self) -> list[Zero]:
        """Those of gcd(n, n') in ℰ, which is a polynomial."""
        with contextlib.suppress(Undecided):
            factors = coprime_factors(common_zeros(self.n, derivative(self.n, self.delay), self.delay))
            return [(x, order_at(self.n, x, self.delay)) for f, _ in factors for x in polynomial_roots(f)]
        return []

    def _in_a_cluster(self, box: Box, count: int, known: list[Zero], cuts: int) -> list[Zero]:
        """New zeros in closed form, in a box whose zeros have stayed together."""
        guess = recognized(self.n, self.delay, lambda: self._middle(box, count)) if cuts in _CUTS_TO_GUESS else None
        found = self._multiple_zeros if cuts >= _CUTS_TO_ELIMINATE else [guess] if guess else []
        return [(x, k) for x, k in found if _lies_in(box, x) and not any(is_zero(x - y) for y, _ in known)]

    def _zoomed(self, box: Box, count: int, cuts: int) -> Box | None:
        """A box with the same zeros that is as small as so many more cuts would make it."""
        size = box.size / 2 ** (cuts // 2)
        with working_precision(self.winding.bits + cuts):
            middle = self._middle(box, count)
            if not all(c > size for c in box.clearances(middle)):
                return None
        x, y = dyadic(middle.real), dyadic(middle.imag)
        inner = Box(x - size * 13 / 32, x + size * 19 / 32, y - size * 11 / 32, y + size * 21 / 32)
        with contextlib.suppress(Blocked):
            return inner if self.winding.count(inner) == count else None
        return None

    def _halves(self, box: Box, count: int) -> Iterator[tuple[Box, int]]:
        for ratio in _RATIOS:
            first, second = box.cut(ratio)
            with contextlib.suppress(Blocked):
                part = self.winding.count(first)
                return iter([(first, part), (second, count - part)])
        raise Undecided("no cut was found that passes clear of the roots")

    def _proposed(self, box: Box, wanted: int) -> list[Root]:
        """Simple zeros that Newton's method finds from the left side of a box. Each saves a long function many cuts."""
        winding, seen, roots = self.winding, list[acb](), list[Root]()
        height, is_real = box.bottom + winding.scale, has_real_coefficients(self.n)
        with working_precision(winding.bits):
            while len(roots) < wanted and height < box.top:
                point = _deflated(winding.enclosure, acb(box.left, height).mid(), seen)
                if point is None or not all(c > 0 for c in box.clearances(point)):
                    height += (height - box.bottom) / 2
                if point is None:
                    continue
                is_paired = is_real and abs(point.imag) > abs(point) / 2**30
                for x in [point, point.conjugate()][: 1 + is_paired]:
                    seen.append(x)
                    if all(c > 0 for c in box.clearances(x)):
                        root = root_close_to(self.n, self.delay, x)
                        others = [y.ball() for y in roots] + [y.ball() for y, _ in self.known]
                        if root is None or any(map(root.ball().overlaps, others)) or not _lies_in(box, root.formula()):
                            return roots
                        roots.append(root)
        return roots

    def zeros(self, whole: Box, total: int) -> Iterator[Zero]:
        """The other zeros of a box that holds ``total`` in all."""
        if total > MAX_ROOTS:
            raise InputError(f"the region holds more roots than the limit of {MAX_ROOTS}: take a smaller one")
        wanted = total - sum(k for x, k in self.known if _lies_in(whole, x))
        proposed = self._proposed(whole, wanted) if len(self.n.num) > LONG else []
        yield from ((simplest_form(root, self.n, self.delay), 1) for root in proposed)
        waiting = [(whole, total, self.known + [(root.formula(), 1) for root in proposed], 0)]
        while waiting:
            box, count, known, cuts = waiting.pop()
            known = [zero for zero in known if _lies_in(box, zero[0])]
            if count > max(1, sum(k for _, k in known)):
                yield from (found := self._in_a_cluster(box, count, known, cuts))
                known += found
            if count == sum(k for _, k in known):
                continue
            if count == 1 and (root := self._simple_zero(box)) is not None:
                yield simplest_form(root, self.n, self.delay), 1
                continue
            if count > 1 and cuts and cuts % _CUTS_TO_ZOOM == 0 and (inner := self._zoomed(box, count, cuts)):
                waiting.append((inner, count, known, 2 * cuts))
                continue
            for half, part in self._halves(box, count):
                if part:
                    waiting.append((half, part, known, cuts + 1 if part == count else 0))
