"""What all reports share: exact values as text, questions that stay open, and the heading."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from bezout.algorithms.reachability.wording import clipped, counted, time_text
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, pseudopolynomials
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError, MissingAbility, Undecided

# A report or a part of one, as JSON holds it.
Report = dict[str, Any]
Answer = TypeVar("Answer")
WIDTH = 110


def texts(values: Iterable[object]) -> list[str]:
    return [str(value) for value in values]


def text_rows(M: Matrix) -> list[list[str]]:
    return [texts(row) for row in M.rows()]


def attempt(question: Callable[..., Answer], *arguments: object) -> Answer | str:
    """The answer, or the reason why there is none: one open question must not cost the others."""
    try:
        return question(*arguments)
    except (Undecided, InputError, MissingAbility) as error:
        return f"undecided: {error}"


def for_json(answer: Report | str) -> Report:
    """The outcome of an `attempt`. JSON has no infinity, so null stands for it."""
    if isinstance(answer, str):
        return {"undecided": answer.removeprefix("undecided: ")}
    return json.loads(json.dumps(answer), parse_constant=lambda _: None)


def wrapped(text: str, first: str = "  ") -> str:
    return textwrap.fill(text, WIDTH, initial_indent=first, subsequent_indent=" " * len(first), break_on_hyphens=False)


def outline(plant: DelaySystem | HigherOrderSystem, states: int) -> Report:
    return {
        "kind": type(plant).__name__,
        "name": str(plant.description["name"]) if "name" in plant.description else None,
        "states": states,
        "inputs": plant.ninputs,
        "delay": time_text(pseudopolynomials(plant).delay()),
        "parameters": list(plant.parameters),
    }


def heading(data: Report) -> str:
    name = "".join(c if c.isprintable() else " " for c in data["name"] or "Plant")
    sizes = f"{counted(data['states'], 'state')}, {counted(data['inputs'], 'input')}"
    return f"{clipped(name)}: {sizes}; z delays by {data['delay']}"
