"""Faster methods for particular rings, plugged in behind the generic algorithms."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Generic, ParamSpec, TypeVar, cast

from bezout.rings.ring import Ring

if TYPE_CHECKING:
    from bezout.modules.arithmetic import MatrixArithmetic

Applies = Callable[[Ring], bool]
P = ParamSpec("P")
T = TypeVar("T")

_generic_only: ContextVar[bool] = ContextVar("generic_only", default=False)


class Algorithm(Generic[P, T]):
    """Decorates a generic algorithm whose first argument is a matrix.

    ``@algorithm.method(applies)`` registers a method for the rings that ``applies`` accepts. A method takes the same
    arguments and keeps the same contract, or returns None to pass. The latest registration is tried first.
    """

    def __init__(self, generic: Callable[P, T]) -> None:
        self.generic = generic
        self._methods: list[tuple[Applies, Callable[P, T | None]]] = []
        functools.update_wrapper(self, generic)

    def method(self, applies: Applies) -> Callable[[Callable[P, T | None]], Callable[P, T | None]]:
        def register(function: Callable[P, T | None]) -> Callable[P, T | None]:
            self._methods.insert(0, (applies, function))
            return function

        return register

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        if not _generic_only.get():
            matrix = cast("MatrixArithmetic", args[0])
            for applies, function in self._methods:
                if applies(matrix._ring) and (result := function(*args, **kwargs)) is not None:
                    return result
        return self.generic(*args, **kwargs)


@contextmanager
def generic_only() -> Iterator[None]:
    """Run the generic algorithms alone, so that tests can compare them with the registered methods."""
    token = _generic_only.set(True)
    try:
        yield
    finally:
        _generic_only.reset(token)
