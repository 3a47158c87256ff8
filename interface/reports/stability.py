"""The part of the report on a plant with delays that is about stability. Its effort is bounded."""

from __future__ import annotations

import math
from collections.abc import Iterator

from bezout.algorithms.stability.counts import root_count
from bezout.algorithms.stability.delays import intervals_within
from bezout.algorithms.stability.loops import characteristic_of, in_one_unit
from bezout.algorithms.systems.plants import DelaySystem
from bezout.proofs.errors import Undecided
from bezout.reports.findings import Report, attempt, for_json, wrapped
from bezout.rings.pseudo.crossings import distinct_factors

# The degrees in s and in z of a factor of the characteristic function, multiplied.
_LARGEST_TO_COUNT, _LARGEST_TO_CROSS = 2000, 150
_REACH = 20  # delays are searched up to this, or this many times the plant's own if that is more


def _count(plant: DelaySystem) -> Report:
    factors = distinct_factors(characteristic_of(in_one_unit(plant, None)[0], None))
    if any(x.degree() * x.degree("z") > _LARGEST_TO_COUNT for x in factors):
        raise Undecided("left out at this size; bezout.stability tries it")
    count = root_count(plant)
    on_axis = count.total - count.right
    return {"stable": not count.total, "unstable_roots": count.right, "boundary_roots": on_axis, "text": str(count)}


def _delays(plant: DelaySystem) -> Report:
    up_to = _REACH if plant.parameters else _REACH * max(1, float(plant.delay))
    found = intervals_within(plant, None, up_to, _LARGEST_TO_CROSS)
    finite = [[end if not isinstance(end, float) else None for end in ends] for ends in found]
    if math.inf in (up_to, *(float(end) for ends in finite for end in ends if end is not None)):
        raise Undecided("the delays lie beyond the range of floats; bezout.stable_delays gives them")
    return {
        "intervals": [[None if end is None else float(end) for end in ends] for ends in finite],
        "exact_intervals": [[None if end is None else str(end) for end in ends] for ends in finite],
        "includes_zero": found.includes_zero,
        "complete": found.complete,
        "up_to": found.up_to,
        "text": str(found),
    }


def report(plant: DelaySystem) -> Report:
    """An infinite end is None. A question that stays open has the key "undecided" alone, with the reason."""
    return {"stability": for_json(attempt(_count, plant)), "stable_delays": for_json(attempt(_delays, plant))}


def _sentences(data: Report) -> Iterator[str]:
    count, delays = data["stability"], data["stable_delays"]
    if "undecided" in count:
        yield f"Stability is undecided: {count['undecided']}."
    else:
        verdict = "Stable" if count["stable"] else "Unstable" if count["unstable_roots"] else "Marginal"
        yield f"{verdict}, proved: {count['text']}."
    if delays != count:
        answer = delays.get("text") or f"undecided: {delays['undecided']}"
        yield f"As the delay varies: {answer}."


def render(data: Report) -> str:
    return wrapped(" ".join(_sentences(data)), "")
