"""Endless sequences that settle. Older pickles look for `Listing` here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self, SupportsIndex, TypeVar, overload

from bezout.proofs.listing import Listing

T = TypeVar("T")


class Settling(Listing[T]):
    """The start of an endless sequence that settles. An index past the end gives the value at which it stays."""

    _limit: T

    @classmethod
    def of(cls, start: Iterable[T], limit: T) -> Self:
        sequence = cls(start)
        sequence._limit = limit
        return sequence

    @overload
    def __getitem__(self, place: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, place: slice) -> tuple[T, ...]: ...
    def __getitem__(self, place: SupportsIndex | slice) -> T | tuple[T, ...]:
        is_beyond = isinstance(place, SupportsIndex) and place.__index__() >= len(self)
        return self._limit if is_beyond else tuple.__getitem__(self, place)
