"""Recording: each result points to the step that made it, and each step to its inputs. There is no global log."""

from __future__ import annotations

import functools
import inspect
import weakref
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, NamedTuple, ParamSpec, TypeVar

from bezout.proofs.assumptions import Assumption, _listeners, assume
from bezout.proofs.errors import Refusal

P = ParamSpec("P")
T = TypeVar("T")
Stage = tuple[str, str, tuple[str, ...], dict[str, object]]  # see derivation.py

_ARITHMETIC = "matrix arithmetic"
_ARITHMETIC_RULE = "sums, products and blocks, whose given operands are not kept"
_MAX_MERGED_SOURCES = 16
_REPLAYED = {"Smith form", "Hermite form", "Popov form", "weak Popov form", "reduced form", "extended gcd"}


class Step:
    """One operation. ``parts`` are the steps that ran inside it; with a ``derivation``, the `last_form`."""

    __slots__ = ("_listed_in", "assumptions", "derivation", "inputs", "operation", "outputs", "parts", "theorem")
    _listed_in: weakref.ref[_Steps]

    def __init__(self, operation: str, theorem: str, inputs: dict[str, Any]) -> None:
        self.operation, self.theorem, self.inputs = operation, theorem, inputs
        self.outputs: dict[str, Any] = {}
        self.parts: list[Step] = []
        self.assumptions: tuple[Assumption, ...] = ()
        self.derivation: tuple[Stage, ...] = ()

    def _is_being_pickled(self) -> bool:
        return hasattr(self, "_listed_in") and self._listed_in() is not None

    def __getstate__(self) -> tuple[Any, ...]:
        """Earlier steps go first, oldest first, so that pickling a long chain does not recurse along it.

        The pickler keeps that list alive, which tells the steps in it that they need no list of their own.
        """
        earlier = _Steps() if self._is_being_pickled() else _Steps(steps_behind(self)[:-1])
        for step in earlier:
            step._listed_in = weakref.ref(earlier)
        inputs = {name: _portable(value) for name, value in self.inputs.items()}
        return (
            earlier,
            self.operation,
            self.theorem,
            inputs,
            self.outputs,
            self.parts,
            self.assumptions,
            self.derivation,
        )

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        _, self.operation, self.theorem, self.inputs, self.outputs, self.parts, self.assumptions = state[:7]
        self.derivation = state[7] if state[7:] else ()


def _portable(value: Any) -> Any:
    """A caller's argument that does not pickle, such as a generator, is replaced by its text."""
    import pickle

    if type(value) is tuple:
        items = tuple(map(_portable, value))
        return value if all(a is b for a, b in zip(items, value)) else items
    if not hasattr(value, "_origin") and not any(origins_in(value)):
        try:
            pickle.dumps(value)
        except (pickle.PicklingError, AttributeError, TypeError):
            return str(value)
    return value


class _Steps(list[Step]):
    """A list that can be referred to weakly."""


class Origin(NamedTuple):
    """Says of an object that it is the output ``name`` of ``step``."""

    step: Step
    name: str


_running: ContextVar[Step | None] = ContextVar("running", default=None)


@functools.lru_cache(maxsize=256)
def _is_plain(kind: type) -> bool:
    """Whether values of this type have no items or fields that could have an origin."""
    return kind not in (tuple, list) and not hasattr(kind, "__dataclass_fields__")


def origin_of(value: Any) -> Origin | None:
    return getattr(value, "_origin", None)


def origins_in(value: Any) -> Iterator[Origin]:
    """The origin of a value or, if it was put together by the caller, those of its items or fields."""
    if origin := getattr(value, "_origin", None):
        yield origin
    elif type(value) is tuple:
        for item in value:
            yield from origins_in(item)
    else:
        for name in getattr(value, "__dataclass_fields__", ()) if not isinstance(value, type) else ():
            yield from origins_in(getattr(value, name, None))


def stamped(value: Any, step: Step, name: str) -> Any:
    """Enter ``value`` as an output of ``step``, and return a copy that remembers it, if the type has room for that."""
    step.outputs[name] = value
    return value._with_origin(tuple.__new__(Origin, (step, name))) if hasattr(value, "_with_origin") else value


def standing_for(given: object, value: T) -> T:
    """Another spelling of a given object, with its history."""
    origin = origin_of(given)
    return value._with_origin(origin) if origin and hasattr(value, "_with_origin") else value


def recorded(operation: str, theorem: str = "", restates: bool = False) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Record the calls of a function as steps: its arguments, its outputs, its assumptions and its inner steps.

    A step takes on the assumptions of its arguments, unless it ``restates`` them itself.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        names = tuple(inspect.signature(function).parameters)

        @functools.wraps(function)
        def run(*args: P.args, **kwargs: P.kwargs) -> T:
            inputs = dict(zip(names, args), **kwargs)
            step, outer = Step(operation, theorem, inputs), _running.get()
            assumed: list[Assumption] = []
            running, listening = _running.set(step), _listeners.set((*_listeners.get(), assumed))
            try:
                for name, value in inputs.items():
                    if _is_plain(type(value)) and getattr(value, "_origin", None) is None:  # type: ignore[arg-type]
                        continue
                    if type(value) is list:
                        value = inputs[name] = _snapshot(value)
                    for origin in () if restates else origins_in(value):
                        for assumption in origin.step.assumptions:
                            assume(assumption)
                result: Any = function(*args, **kwargs)
            except Refusal as error:
                error._steps += (Step(operation, theorem, inputs),)  # the question, without the work
                raise
            finally:
                _listeners.reset(listening)
                _running.reset(running)
            step.assumptions = tuple(assumed)
            if step.derivation:
                step.parts = last_form(step.parts)
            if outer is not None:
                outer.parts.append(step)
            return result._made_by(step) if hasattr(result, "_made_by") else stamped(result, step, "result")

        return run

    return decorate


def by_arithmetic(value: T, *operands: Any) -> T:
    """Link a value to the computed operands that it comes from, unless a recorded operation is doing the arithmetic.

    Successive arithmetic merges into one step, which forgets what lay between, so that a long loop keeps nothing.
    """
    if _running.get() is not None:
        return value
    direct = {origin: x for x in operands if (origin := origin_of(x))}
    merged: dict[Any, Any] = {}
    for origin, x in direct.items():
        sources = origin.step.inputs.values() if origin.step.operation == _ARITHMETIC else (x,)
        merged |= {source._origin: source for source in sources if source._origin}
    kept = merged if len(merged) <= _MAX_MERGED_SOURCES else direct
    step = Step(_ARITHMETIC, _ARITHMETIC_RULE, {f"operand {k}": x for k, x in enumerate(kept.values(), 1)})
    for assumption in (assumption for origin in kept for assumption in origin.step.assumptions):
        step.assumptions += (assumption,) * (assumption not in step.assumptions)
    return stamped(value, step, "result")


def _snapshot(value: Any) -> Any:
    """Freeze lists, so that a caller's later changes do not rewrite the history."""
    return tuple(map(_snapshot, value)) if type(value) is list else value


def last_form(steps: list[Step]) -> list[Step]:
    """The last normal form or gcd among these steps and their parts, if there is one: what ``replay`` shows."""
    found = ([step] if step.operation in _REPLAYED else last_form(step.parts) for step in reversed(steps))
    return next(filter(None, found), [])


def steps_behind(last: Step, parts: Callable[[Step], list[Step]] = lambda step: step.parts) -> list[Step]:
    """A step and all that led to it, each after those that it rests on. Each ended before the next, so none recurs."""

    def earlier(step: Step) -> Iterator[Step]:
        yield from (origin.step for value in step.inputs.values() for origin in origins_in(value))
        yield from parts(step)

    ordered, seen, path = [], {last}, [(last, earlier(last))]
    while path:
        following = next((step for step in path[-1][1] if step not in seen), None)
        if following is None:
            ordered.append(path.pop()[0])
        else:
            seen.add(following)
            path.append((following, earlier(following)))
    return ordered
