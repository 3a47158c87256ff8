"""The stages of a construction, which it notes in the running step as it goes.

A stage is plain data: a title, a theorem, its identities, and the objects that it introduces. An identity is written
in Python's syntax, and never evaluated. One whose left side is a new name defines that name, which spares storing it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from bezout.proofs.history import Stage, Step, _running, last_form, origin_of
from bezout.proofs.identities import FUNCTIONS
from bezout.proofs.service import Service

# For a result that holds all that its construction used: note the stages now.
on_request: Service[[Step], None] = Service()

WORDS = frozenset(["s", "z", "I", *FUNCTIONS, "diag"])
_NAME = re.compile(r"(?<![.\w])([^\W\d]\w*?)(?:_(\d+))?\b")


def names_in(identity: str) -> list[str]:
    return [found[0] for found in _NAME.finditer(identity) if found[0] not in WORDS]


def extend(stages: Iterable[Stage]) -> None:
    if (step := _running.get()) is not None:
        step.derivation += tuple(stages)


def note(title: str, theorem: str, *identities: str, **objects: object) -> None:
    """The objects leave their own histories behind."""
    bare = {name: x._with_origin(None) if origin_of(x) else x for name, x in objects.items()}  # type: ignore[attr-defined]
    extend([(title, theorem, identities, bare)])


def conclude(*identities: str) -> None:
    """Say how the fields of the result follow from the stages."""
    note("", "", *identities)


@contextmanager
def aside() -> Iterator[list[Stage]]:
    """Gather the stages of a block, and keep them out of the derivation until they prove to belong."""
    scratch, stages = Step("", "", {}), list[Stage]()
    token = _running.set(scratch)
    try:
        yield stages
    finally:
        _running.reset(token)
        stages += scratch.derivation
        if (outer := _running.get()) is not None:
            outer.parts += last_form(scratch.parts)


def embed(stages: Iterable[Stage], shared: str = "", shift: int = 1) -> None:
    """Take in the derivation for a smaller problem. Its names get a higher index, except those that are shared."""
    kept = WORDS.union(shared.split())

    def renamed(text: str) -> str:
        return _NAME.sub(lambda x: x[0] if x[0] in kept else f"{x[1]}_{int(x[2] or 0) + shift}", text)

    extend(
        (title, theorem, tuple(map(renamed, identities)), {renamed(name): x for name, x in objects.items()})
        for title, theorem, identities, objects in stages
        if title
    )


def depth(stages: Iterable[Stage]) -> int:
    """The highest index in use."""
    return max((int(x[2] or 0) for stage in stages for text in stage[2] for x in _NAME.finditer(text)), default=0)


def stages_of(result: object) -> tuple[Stage, ...]:
    origin = origin_of(result)
    return origin.step.derivation if origin else ()


def derivation(step: Step) -> tuple[Stage, ...]:
    if step.derivation:
        return step.derivation
    with aside() as stages:
        on_request(step)
    return tuple(stages)
