"""The unit of which all the delays of a plant are whole multiples."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from bezout.modules.construction import table
from bezout.proofs.errors import InputError
from bezout.proofs.showing import as_text
from bezout.rings import limits
from bezout.rings.constants.field import ConstantField
from bezout.rings.constants.words import has_constant_coefficients, in_smallest_field, is_written_with
from bezout.rings.element import Element
from bezout.rings.foreign import is_sympy
from bezout.rings.pseudo.ring import DelayFunction
from bezout.rings.pseudo.words import is_written_negative, ring_of
from bezout.rings.ring import Ring
from bezout.rings.standard.numbers import QQ
from bezout.rings.text.reading import evaluate, is_euler, tree_of
from bezout.rings.text.syntax import Node, quote
from bezout.rings.words import parameters_of

# Matrices as a user gives them, by name.
Named = Mapping[str, object]


def _advised(error: InputError) -> str:
    return str(error) + '. If it is a parameter, list it under "parameters"' * ("unknown name" in str(error))


def _is_negative(time: Element) -> bool:
    """With parameters, the way that it is written tells a delay from an advance."""
    return is_written_negative(time) if parameters_of(time.parent()) else time < 0


def listed_delay(key: object, name: str, parameters: Iterable[str] = ()) -> Element:
    """The delay that a key of ``{0: A0, 2.8: A1}`` stands for."""
    try:
        delay = in_smallest_field(ConstantField(parameters)(key))
    except InputError as error:
        raise InputError(f"{name} lists a delay that is not a number: {_advised(error)}") from None
    if not delay.is_real() or _is_negative(delay):
        raise InputError(f"{name} lists the delay {as_text(key)}, and a delay is a real number that is not negative")
    return delay


def _exponents(tree: Node, ring: Ring) -> Iterator[Node]:
    if tree.kind == "call" and tree.name == "exp" or tree.kind == "power" and is_euler(tree.children[0], ring):
        yield tree.children[-1]
    else:
        for child in tree.children:
            yield from _exponents(child, ring)


def _delays_in_entry(entry: object, ring: Ring) -> Iterator[Element]:
    if isinstance(entry, DelayFunction) and is_written_with(entry, "z"):
        yield ring_of(entry).delay()
    elif isinstance(entry, str) and not entry.lstrip("-").replace(".", "").isdigit() or is_sympy(entry):
        for exponent in _exponents(tree_of(entry, ("z", *ring.names())), ring):
            slope = in_smallest_field(ring(evaluate(exponent, ring)).coefficient(1))
            if not slope.is_real():
                raise InputError(f"the delay {-slope} is not a real number")
            yield -slope if _is_negative(slope) else slope


def _names_z(entry: object) -> bool:
    def walk(tree: Node) -> bool:
        return tree.kind == "name" and tree.name in ("z", "nabla") or any(map(walk, tree.children))

    if isinstance(entry, Element):
        return not isinstance(entry, DelayFunction) and has_constant_coefficients(entry) and is_written_with(entry, "z")
    return walk(tree_of(entry, ("s", "z")))


def free_variables(entry: object) -> set[str]:
    """Which of "s", "z" and "delay" an entry shows, where the s of a delay exp(-h·s) does not count as "s"."""

    def walk(tree: Node) -> set[str]:
        if tree.kind == "name":
            return {"z" if tree.name == "nabla" else tree.name} & {"s", "z"}
        found = {name for child in tree.children for name in walk(child)}
        return (
            {"delay"} if found and (tree.kind == "call" or tree.kind == "power" and walk(tree.children[1])) else found
        )

    if isinstance(entry, Element):
        if not has_constant_coefficients(entry):
            return {"s"} & set(entry.parent().names())
        is_fraction = entry.parent().is_field() and "s" in entry.parent().names()
        return {name for name in "sz" if is_written_with(entry, name)} | ({"s"} if is_fraction else set())
    try:
        return walk(tree_of(entry, ("s", "z")))
    except InputError:  # reading the entry reports it
        return {"s"} if isinstance(entry, str) and re.search(r"\bs\b", entry) else set()


def _tables(matrices: Named) -> Iterator[tuple[str, list[Sequence[object]]]]:
    """The rows of matrices that may be listed by delay, each with its name for a message."""
    for name, data in matrices.items():
        parts = (
            {f"{name} at delay {as_text(key)}": M for key, M in data.items()}
            if isinstance(data, Mapping)
            else {name: data}
        )
        yield from ((label, table(part, label)[0]) for label, part in parts.items())


def all_entries(matrices: Named) -> list[object]:
    return [entry for _, rows in _tables(matrices) for row in rows for entry in row]


def _placed_entries(matrices: Named) -> Iterator[tuple[str, object]]:
    for label, rows in _tables(matrices):
        for i, row in enumerate(rows, 1):
            yield from ((f"{label}, row {i}, column {j}", entry) for j, entry in enumerate(row, 1))


def stated_delays(matrices: Named, parameters: Iterable[str]) -> list[Element]:
    """The delays that are given as times: in the keys of listed matrices, and in entries such as exp(-0.5*s)."""
    ring = ConstantField(parameters)["s"]
    keys = [(key, name) for name, data in matrices.items() if isinstance(data, Mapping) for key in data]
    delays = [listed_delay(key, name, parameters_of(ring)) for key, name in keys]
    for place, entry in _placed_entries(matrices):
        try:
            delays += [delay for delay in _delays_in_entry(entry, ring) if delay]
        except InputError as error:
            shown = f"cannot read {quote(entry)}: " if isinstance(entry, str) else ""
            raise InputError(f"{place}: {shown}{_advised(error)}") from None
    return delays


def needs_unit(matrices: Named) -> str | None:
    """The place of the first entry that holds a z whose delay it does not tell."""
    for place, entry in _placed_entries(matrices):
        with contextlib.suppress(InputError):  # reading the entry reports it
            if _names_z(entry):
                return place
    return None


def common_unit(matrices: Named, parameters: Iterable[str]) -> Element:
    """The greatest common divisor of the stated delays; 1 if they are all zero."""
    stated = stated_delays(matrices, parameters)
    if place := needs_unit(matrices):
        raise InputError(f'{place} holds z, so the system needs "delay": the time by which z delays')
    if not stated:
        raise InputError("a delay system needs its delay: the time by which z delays")
    return greatest_unit(stated)


def greatest_unit(stated: Iterable[Element]) -> Element:
    """The greatest time of which all these are whole multiples; 1 if they are all zero."""
    delays = [delay for delay in dict.fromkeys(stated) if delay] or [QQ.one()]
    for delay in delays:
        if delay / delays[0] not in QQ:
            raise InputError(f"the delays {delays[0]} and {delay} have no common unit: their ratio must be rational")
    ratios = [QQ(delay / delays[0]) for delay in delays]
    step = QQ.one() / math.lcm(*(int(ratio.denominator()) for ratio in ratios))
    if max(ratios) / step > limits.MAX_DEGREE:
        raise InputError(
            f"the common unit of the delays is {delays[0] * step}, so the longest is above the limit of "
            f"{limits.MAX_DEGREE} units: round them, or write them as fractions such as '1/3'"
        )
    return in_smallest_field(delays[0] * step)
