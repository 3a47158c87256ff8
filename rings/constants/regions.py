"""Closed half planes and boxes of the complex plane, and the roots that lie in them."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flint import acb, arb

from bezout.proofs.errors import InputError, Undecided
from bezout.rings.constants.field import ConstantField, constant_element
from bezout.rings.formulas.decide import approximate_ball, is_zero, precisions
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.functions import conjugate, is_real, sign
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import MAX_BITS_TO_SEPARATE, rounded_text
from bezout.rings.formulas.symbols import I

# A root with its multiplicity.
Zero = tuple[Formula, int]


def _real_number(value: object, name: str) -> Formula:
    try:
        number: Formula = ConstantField()(value)._raw
    except InputError as error:
        raise InputError(f"{name} must be a real number: {error}") from None
    if not is_real(number):
        raise InputError(f"{name} must be a real number, not {value}")
    return number


@dataclass(frozen=True)
class Region:
    """The s with Re s ≥ left; in a box, also with Re s ≤ right and bottom ≤ Im s ≤ top, which ``ends`` lists."""

    left: Formula
    ends: tuple[Formula, Formula, Formula] | None = None

    def __str__(self) -> str:
        if self.ends is None:
            return f"Re s ≥ {self.left}"
        right, bottom, top = self.ends
        return f"{self.left} ≤ Re s ≤ {right}, {bottom} ≤ Im s ≤ {top}"

    def _sides(self) -> Iterator[tuple[Formula, Formula]]:
        """Pairs (u, b) for the conditions Re(u·s) ≥ b."""
        yield Formula.of(1), self.left
        if self.ends is not None:
            right, bottom, top = self.ends
            yield from ((Formula.of(-1), -right), (-I, bottom), (I, -top))

    def _clearances(self, point: Formula, bits: int) -> list[arb]:
        with working_precision(bits):
            return [(u.ball() * point.ball() - b.ball()).real for u, b in self._sides()]

    def holds(self, point: Formula) -> bool:
        if point.parameters():
            raise InputError(f"whether the root {point} lies in {self} depends on the parameters: give them values")
        for bits in (128, 512):
            clearances = self._clearances(point, bits)
            if any(clearance < 0 for clearance in clearances):
                return False
        doubtful = (side for side, clearance in zip(self._sides(), clearances) if not clearance >= 0)
        try:
            return all(sign(u * point + conjugate(u * point) - 2 * b) >= 0 for u, b in doubtful)
        except Undecided:
            where = rounded_text(approximate_ball(point.ball, 64))
            message = f"cannot decide whether the root near {where} lies in {self}: it is on the boundary or very near"
            raise Undecided(f"{message}. Move the boundary a little", constant_element(point)) from None


def region_of(right_of: object, box: object) -> Region | None:
    """The region that a user's arguments state; None for the whole plane."""
    if box is None:
        return None if right_of is None else Region(_real_number(right_of, "right_of"))
    if right_of is not None:
        raise InputError("give either right_of or box, not both")
    sides = list(box) if isinstance(box, Iterable) and not isinstance(box, str | dict | set) else []
    if len(sides) != 4:
        raise InputError(f"a box is (left, right, bottom, top), not {box!r}")
    left, right, bottom, top = (_real_number(side, "a side of the box") for side in sides)
    if sign(right - left) < 0 or sign(top - bottom) < 0:
        raise InputError("a box is (left, right, bottom, top), with left ≤ right and bottom ≤ top")
    return Region(left, (right, bottom, top))


def rightmost_first(zeros: Iterable[Zero]) -> list[Zero]:
    """Sorted by real part and then from the top, with equal roots joined and their multiplicities added."""

    @functools.cache
    def ball(index: int, bits: int) -> acb:
        with working_precision(bits):
            return listed[index][0].ball()

    def order(i: int, j: int) -> int:
        """Real parts that balls do not separate count as equal, which affects the order alone."""
        for bits in precisions(MAX_BITS_TO_SEPARATE, 128):
            a, b = ball(i, bits), ball(j, bits)
            if not a.real.overlaps(b.real):
                return -1 if a.real > b.real else 1
            if bits >= 512 and not a.imag.overlaps(b.imag):
                return -1 if a.imag > b.imag else 1
            if bits == 512 and is_zero(listed[i][0] - listed[j][0]):
                break
        return 0

    listed, joined = list(zeros), list[tuple[int, int]]()
    for index in sorted(range(len(listed)), key=functools.cmp_to_key(order)):
        if joined and order(joined[-1][0], index) == 0 and is_zero(listed[joined[-1][0]][0] - listed[index][0]):
            first, count = joined.pop()
            simpler = min(first, index, key=lambda i: max((x.rank for x in listed[i][0].symbols()), default=0))
            joined.append((simpler, count + listed[index][1]))
        else:
            joined.append((index, listed[index][1]))
    return [(listed[index][0], count) for index, count in joined]


def zeros_within(zeros: Iterable[Zero], region: Region | None) -> list[Zero]:
    return rightmost_first(zero for zero in zeros if region is None or region.holds(zero[0]))
