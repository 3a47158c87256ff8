"""Tuples that have a history."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, Self, SupportsIndex, TypeVar, overload

from bezout.proofs.history import Origin, Step
from bezout.proofs.result import Derived

T = TypeVar("T")


class Listing(tuple[T, ...], Derived, Generic[T]):
    """A tuple that a recorded function returns, with its ``history()`` and ``assumptions``."""

    def _made_by(self, step: Step) -> Self:
        step.outputs["result"] = tuple(self)
        return self._with_origin(Origin(step, "result"))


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
