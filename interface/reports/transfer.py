"""The part of a report that is about the map from inputs to outputs: dead times, steady-state gains, feedthrough."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

import bezout
from bezout.algorithms.reachability.wording import aligned, clipped, time_text
from bezout.algorithms.realization.transfer import steps_late
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem
from bezout.proofs.errors import DivisionByZero
from bezout.reports.findings import Report, texts
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

_MOST_STATES = 12


def _gain(x: Element) -> str | None:
    try:
        return str(x(0))
    except DivisionByZero:
        return None


def report(plant: DelaySystem | HigherOrderSystem) -> Report | None:
    """Tables of outputs by inputs. None stands for the dead time of a zero entry, and the gain at a pole."""
    if plant.C is None or plant.delay is None or not plant.ninputs or plant.B.nrows() > _MOST_STATES:
        return None
    rows = bezout.transfer_matrix(plant).rows()
    return {
        "matrix": list(map(texts, rows)),
        "dead_times": [[time_text(plant.delay * steps_late(x)) if x else None for x in row] for row in rows],
        "gains": [[_gain(x) for x in row] for row in rows],
        "feedthrough": bool(plant.D),
    }


def _gain_text(gain: str | None) -> str:
    if gain is None:
        return "a pole"
    if gain in QQ and len(exact := time_text(abs(QQ(gain)))) <= 12:
        return "-" * gain.startswith("-") + exact.strip("()")
    return f"about {float(QQ(gain)):.6g}" if gain in QQ else clipped(gain, 40)


def lines(found: Report) -> Iterator[str]:
    yield "From inputs to outputs: the gain at s = 0, which a stable plant settles to, and the dead time"
    table = [["", *(f"u{j}" for j in range(1, len(found["gains"][0]) + 1))]] if found["gains"] else [[""]]
    for i, row in enumerate(zip(found["gains"], found["dead_times"]), 1):
        cells = ("no path" if time is None else f"{_gain_text(gain)} after {time}" for gain, time in zip(*row))
        table.append([f"y{i}", *cells])
    yield textwrap.indent(aligned(table), "  ")
    if found["feedthrough"]:
        yield "  There is a feedthrough D: a jump in an input can make an output jump."
