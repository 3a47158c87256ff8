"""Faster methods for particular rings, plugged in behind the generic algorithms."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Generic, Literal, ParamSpec, TypeVar, cast

from bezout.rings.ring import Ring

if TYPE_CHECKING:
    from bezout.modules.arithmetic import MatrixArithmetic

Applies = Callable[[Ring], bool]
P = ParamSpec("P")
T = TypeVar("T")

_generic_only: ContextVar[bool] = ContextVar("generic_only", default=False)
_is_guarded: ContextVar[bool] = ContextVar("is_guarded", default=False)


class Algorithm(Generic[P, T]):
    """Decorates a generic algorithm whose first argument is a matrix.

    ``@algorithm.method(applies)`` registers a method for the rings that ``applies`` accepts. A method takes the same
    arguments and keeps the same contract, or returns None to pass. Later registrations are tried before earlier
    ones. Those marked ``first``, which split a problem or make it smaller, come before all others, and those marked
    ``last`` after them.

    ``needs`` is what a user's ring is first tested for: to be a commutative "domain", to "commute", or nothing.
    """

    def __init__(self, generic: Callable[P, T]) -> None:
        self.generic = generic
        self.needs: Literal["domain", "commute"] | None = "domain"
        self._methods: list[tuple[Applies, Callable[P, T | None]]] = []
        self._firsts = 0
        functools.update_wrapper(self, generic)

    def method(
        self, applies: Applies, first: bool = False, last: bool = False
    ) -> Callable[[Callable[P, T | None]], Callable[P, T | None]]:
        def register(function: Callable[P, T | None]) -> Callable[P, T | None]:
            self._methods.insert(0 if first else len(self._methods) if last else self._firsts, (applies, function))
            self._firsts += first
            return function

        return register

    def _methods_for(self, ring: Ring) -> list[Callable[P, T | None]]:
        """The ring keeps the list, until another method is registered."""
        state, key = vars(ring), (self, len(self._methods))
        try:
            return state["_methods_by_algorithm"][key]
        except KeyError:
            found = [function for applies, function in self._methods if applies(ring)]
            return state.setdefault("_methods_by_algorithm", {}).setdefault(key, found)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        matrix: MatrixArithmetic = args[0]  # type: ignore[assignment]
        if matrix._ring._is_users and self.needs and not _is_guarded.get():
            given = (cast("MatrixArithmetic", x) for x in args if hasattr(x, "_rows"))
            matrix._ring._require_laws((x for M in given for row in M._rows for x in row), self.needs == "domain")
            with _setting(_is_guarded):
                return self(*args, **kwargs)
        if not _generic_only.get():
            for function in self._methods_for(matrix._ring):
                if (result := function(*args, **kwargs)) is not None:
                    return result
        return self.generic(*args, **kwargs)


@contextmanager
def _setting(flag: ContextVar[bool]) -> Iterator[None]:
    token = flag.set(True)
    try:
        yield
    finally:
        flag.reset(token)


def generic_only() -> AbstractContextManager[None]:
    """Run the generic algorithms alone, so that tests can compare them with the registered methods."""
    return _setting(_generic_only)
