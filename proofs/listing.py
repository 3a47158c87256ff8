"""Tuples that have a history."""

from __future__ import annotations

from typing import Generic, Self, TypeVar

from bezout.proofs.history import Origin, Step
from bezout.proofs.result import Derived

T = TypeVar("T")


class Listing(tuple[T, ...], Derived, Generic[T]):
    """A tuple that a recorded function returns, with its ``history()`` and ``assumptions``."""

    def _made_by(self, step: Step) -> Self:
        step.outputs["result"] = tuple(self)
        return self._with_origin(Origin(step, "result"))
