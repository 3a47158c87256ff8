"""Short text for long values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from bezout.rings import printing
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

T = TypeVar("T")


def clipped(value: object, width: int = 100) -> str:
    """Text with its middle left out when it is long."""
    text = str(value)
    return text if len(text) <= width else f"{text[: width // 2 - 3]} ... {text[2 - width // 2 :]}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def vector_text(entries: Iterable[object]) -> str:
    return clipped(f"({', '.join(map(str, entries))})")


def stretches(values: Sequence[T], endless: bool = True) -> Iterator[tuple[str, T]]:
    """Each run of equal values, with its places: ``3``, ``3-7``, or ``3 on`` if the last value holds for ever."""
    starts = [k for k in range(len(values)) if k == 0 or values[k] != values[k - 1]]
    for first, stop in zip(starts, (*starts[1:], len(values))):
        places = str(first) if first + 1 == stop else f"{first}-{stop - 1}"
        yield f"{first} on" if endless and stop == len(values) else places, values[first]


def aligned(table: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*table)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def time_text(time: Element) -> str:
    """An exact time: as a decimal when it has at most nine places, and otherwise as a factor."""
    if time in QQ and (scaled := QQ(time) * 10**9).denominator().is_one():
        whole, part = divmod(int(scaled), 10**9)
        return f"{whole}.{part:09}".rstrip("0").rstrip(".")
    return printing.as_factor(str(time))
