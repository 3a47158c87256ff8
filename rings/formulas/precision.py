"""The working precision of balls. FLINT keeps one for the whole process, so threads take turns with it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

from bezout.rings.locks import LOCK


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    with LOCK, ctx.workprec(bits):
        yield
