"""The delays for which a plant is stable. Between two crossings of the axis, the count of unstable roots stays."""

from __future__ import annotations

import heapq
import itertools
import math
import sys
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from bezout.algorithms.stability.loops import (
    characteristic_of,
    point_gain,
    real_number,
    shows_states,
    with_variable_delay,
)
from bezout.algorithms.systems.plants import DelaySystem
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError, Undecided
from bezout.proofs.history import recorded
from bezout.proofs.result import Derived
from bezout.proofs.showing import shown
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
from bezout.rings.pseudo.counts import count_zeros
from bezout.rings.pseudo.crossings import LARGEST, Crossing, at_delay, crossings, distinct_factors

Interval = tuple[Element, Element | float]
_MOST_SWITCHES = 20_000


def decimal_text(end: Element | float, digits: int) -> str:
    """An end in decimals, which may lie beyond the range of floats."""
    if isinstance(end, float) or not end or sys.float_info.min < float(end) < math.inf:
        return f"{float(end):.{digits}g}"
    import mpmath

    return str(mpmath.nstr(end.n(digits + 2).real, digits))


class StableDelays(list[Interval], Derived):
    """The pairs (low, high) of exact ends, in order. An end belongs to no interval, except 0 if ``includes_zero``.

    They are all the intervals that start below ``up_to``. If the list is ``complete``, no other starts later.
    """

    includes_zero: bool
    complete: bool
    up_to: float
    _loop: tuple[DelaySystem, Matrix | None]

    def __str__(self) -> str:
        reach = "" if self.complete else f" up to {self.up_to:g}"
        if not self:
            return f"stable for no delay{reach}"
        if isinstance(self[0][1], float):
            return "stable for every delay"
        texts = [f"({decimal_text(low, 6)}, {decimal_text(high, 6)})" for low, high in self]
        texts[0] = "[("[not self.includes_zero] + texts[0][1:]
        shown = texts if len(texts) <= 8 else [*texts[:6], f"{len(texts) - 7} more", texts[-1]]
        return f"stable for delays in {', '.join(shown)}, and for no other{reach}"


class Switch(NamedTuple):
    """Crossings, each with its number, whose delays balls do not tell apart. The next comes after ``free_until``."""

    members: list[tuple[Crossing, int]]
    low: Fraction
    high: Fraction
    free_until: Fraction


def switches(found: list[Crossing]) -> Iterator[Switch]:
    """In the order of their delays, without end unless there is none."""
    waiting = sorted((crossing.bounds(0), index, 0) for index, crossing in enumerate(found))
    while waiting:
        members, (low, high) = [], waiting[0][0]
        while waiting[0][0][0] <= high:
            (_, end), index, k = waiting[0]
            heapq.heapreplace(waiting, (found[index].bounds(k + 1), index, k + 1))
            members.append((found[index], k))
            high = max(high, end)
        yield Switch(members, low, high, waiting[0][0][0])


def _unstable_roots(factors: list[Element], delay: Fraction) -> int:
    counts = (count_zeros(at_delay(factor, delay), ConstantField().zero()) for factor in factors)
    return sum(count.right + sum(order for _, order in count.on_line) for count in counts)


def _recounted(factors: list[Element], switch: Switch) -> int:
    """At a short rational between a switch and the next."""
    room = switch.free_until - switch.high
    return _unstable_roots(factors, (switch.high + room / 2).limit_denominator(math.ceil(8 / room)))


def _steps(switch: Switch, before: int, factors: list[Element]) -> Iterator[tuple[tuple[Crossing, int], int]]:
    """Each distinct delay of a switch, and the number of unstable roots after it. Order matters only near stability."""
    jumps = [crossing.jump for crossing, _ in switch.members]
    known = [jump for jump in jumps if jump is not None]
    if len(known) == len(jumps) and (len(jumps) == 1 or before + sum(min(jump, 0) for jump in known) > 0):
        yield switch.members[0], before + sum(known)
        return
    exact = sorted(switch.members, key=_delay) if len(jumps) > 1 else switch.members
    groups = [list(group) for _, group in itertools.groupby(exact, key=_delay)] if len(jumps) > 1 else [exact]
    if len(known) < len(jumps):
        if len(groups) > 1:
            raise Undecided(f"several roots cross the axis at delays too near to {float(switch.low):.6g}")
        yield exact[0], _recounted(factors, switch)
        return
    for group in groups:
        before += sum(crossing.jump or 0 for crossing, _ in group)
        yield group[0], before


def _delay(member: tuple[Crossing, int]) -> Element:
    return member[0].delay(member[1])


def _point_of_no_return(found: list[Crossing]) -> float:
    """A number of unstable roots from which 0 is never reached again.

    In any span of delays, a crossing comes as often as its period fits, to within one. So if on average more roots come
    than go, the number falls by at most the sum of the jumps.
    """
    jumps = [(crossing.jump, crossing.period) for crossing in found if crossing.jump is not None]
    if len(jumps) < len(found):
        return math.inf
    if all(jump >= 0 for jump, _ in jumps):
        return 1
    is_growing = sum(jump / (longest if jump > 0 else shortest) for jump, (shortest, longest) in jumps) > 0
    return sum(abs(jump) for jump, _ in jumps) + 1 if is_growing else math.inf


def _sweep(factors: list[Element], found: list[Crossing], up_to: float) -> tuple[list[Interval], bool]:
    """The intervals, and whether there is no further one."""
    upcoming, hopeless = switches(found), _point_of_no_return(found)
    if any(crossing.starts_at_zero for crossing in found):
        unstable = _recounted(factors, next(upcoming))
    else:
        unstable = _unstable_roots(factors, Fraction(0))
    intervals, start = list[Interval](), ConstantField().zero()
    if not found:
        return [] if unstable else [(start, math.inf)], True
    for switch in itertools.islice(upcoming, _MOST_SWITCHES):
        if unstable >= hopeless or unstable and switch.low >= up_to:
            return intervals, unstable >= hopeless
        for member, after in _steps(switch, unstable, factors):
            if not unstable:
                intervals.append((start, _delay(member)))
            if not (unstable := after):
                if switch.low >= up_to:
                    return intervals, False
                start = _delay(member)
    raise InputError(f"roots cross the axis over {_MOST_SWITCHES} times before the delay {up_to:g}: lower up_to")


def factors_that_move(x: Element) -> list[Element] | None:
    """The distinct factors with delays; None if a root is unstable whatever the delay, as a real one is if x(0) ≤ 0."""
    factors = distinct_factors(x)
    if not x(0) > 0 or _unstable_roots([factor for factor in factors if not factor.degree("z")], Fraction(0)):
        return None
    return [factor for factor in factors if factor.degree("z")]


def intervals_within(plant: object, law: object, up_to: object, largest: int) -> StableDelays:
    """`Undecided` if the degrees in s and z of a factor multiply to more than ``largest``."""
    exact = None if isinstance(up_to, float) and up_to == math.inf else real_number(up_to, "up_to")
    if exact is not None and not exact > 0:
        raise InputError(f"up_to must be positive, not {shown(up_to)}")
    limit = math.inf if exact is None else max(float(exact), sys.float_info.min)
    system = with_variable_delay(plant, law is not None)
    F = None if law is None else point_gain(system, law, shows_states(plant))
    factors = factors_that_move(characteristic_of(system, F))
    found = [crossing for factor in factors or () for crossing in crossings(factor, largest)]
    intervals, is_complete = ([], True) if factors is None else _sweep(factors, found, limit)
    result = StableDelays(intervals)
    result.includes_zero = bool(result) and not result[0][0] and not any(c.starts_at_zero for c in found)
    result.complete, result.up_to, result._loop = is_complete, limit, (system, F)
    return result


@recorded("stable delays", "the crossings of the imaginary axis, from a resultant, and the argument principle")
def stable_delays(plant: object, law: object = None, up_to: object = 20) -> StableDelays:
    """Every interval of the plant's delay that starts below ``up_to`` and on which it is exponentially stable.

    The ends are exact constants, but for ``math.inf``. All multiples of the delay move with it. ``law`` is a gain
    without delays, or a matrix in z, whose delays move too. For a law that keeps delays of its own, use `delay_margin`.

    >>> import bezout as bz
    >>> found = bz.stable_delays(bz.DelaySystem([["-z"]], [1], delay=1))
    >>> found, found.includes_zero, found.complete
    ([(0, 1/2*pi)], True, True)
    """
    return intervals_within(plant, law, up_to, LARGEST)
