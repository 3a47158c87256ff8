"""Reading a file, and checking its outline. No mathematics happens here."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from typing import Any

from .errors import BadFile, clipped
from .names import defined_name

Json = Any  # a part of a file whose shape is yet to be checked
Document = dict[str, Json]

CERTIFICATE, LAW, VALUE, VERSION = "bezout-certificate", "bezout-law", "bezout-value", 1
MAX_BYTES = 64 * 2**20
MAX_SYMBOLS = 5000
MAX_SIDE = 1000


def _without_repeats(pairs: list[tuple[str, Json]]) -> Document:
    found: Document = {}
    for key, value in pairs:
        if key in found:
            raise BadFile(f"the key {clipped(key)} appears twice")
        found[key] = value
    return found


def read_file(path: str | os.PathLike[str]) -> Json:
    try:
        with open(path, "rb") as file:
            content = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise BadFile(f"cannot read it: {getattr(error, 'strerror', error)}") from None
    return parsed(content)


def _integer(text: str) -> int | str:
    return int(text) if len(text) < 600 else text


def parsed(content: bytes) -> Json:
    """JSON, in which a decimal stays text so that it is exact, and so does an integer too long for `int`."""
    if len(content) > MAX_BYTES:
        raise BadFile(f"it is larger than the limit of {MAX_BYTES // 2**20} MB")
    try:
        return json.loads(content, parse_float=str, parse_int=_integer, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise BadFile(f"it is truncated, or not JSON: {error}") from None
    except (ValueError, RecursionError):
        raise BadFile("it is not JSON text, or holds too deep a nesting") from None


def keyed(data: Json, place: str, required: str, optional: str = "") -> Document:
    """An object with these keys and no others, since a misspelt key would silently weaken the claim."""
    if not isinstance(data, dict):
        raise BadFile(f"{place} must be an object, not {clipped(data)}")
    known = required.split() + optional.split()
    for key in data:
        if key not in known:
            raise BadFile(f"unknown key {clipped(key)} in {place}; the keys there are: {', '.join(known) or 'none'}")
    for key in required.split():
        if key not in data:
            raise BadFile(f"the key {key!r} is missing from {place}")
    return data


def listed(data: Json, place: str) -> list[Json]:
    if not isinstance(data, list) or len(data) > MAX_SYMBOLS:
        raise BadFile(f"{place} must be a list of at most {MAX_SYMBOLS} items, not {clipped(data)}")
    return data


def whole(data: Json, place: str, least: int, most: int) -> int:
    if type(data) is not int or not least <= data <= most:
        raise BadFile(f"{place} must be a whole number from {least} to {most}, not {clipped(data)}")
    return data


def flag(data: Json, place: str) -> bool:
    if not isinstance(data, bool):
        raise BadFile(f"{place} must be true or false, not {clipped(data)}")
    return data


def table(data: Json, place: str) -> tuple[list[list[Json]], int]:
    """The rows of a matrix and its number of columns."""
    if isinstance(data, dict):
        return [], whole(keyed(data, place, "columns")["columns"], f"the columns of {place}", 0, MAX_SIDE)
    rows = [listed(row, f"a row of {place}") for row in listed(data, place)]
    width = len(rows[0]) if rows else 0
    if any(len(row) != width for row in rows) or max(width, len(rows)) > MAX_SIDE:
        raise BadFile(f"{place} must have rows of one length, and at most {MAX_SIDE} rows and columns")
    return rows, width


def require_version(data: Document) -> None:
    version = data.get("version")
    if type(version) is not int or version != VERSION:
        advice = ": a later release wrote it, so upgrade bezout" * (type(version) is int and version > VERSION)
        raise BadFile(f"its version is {clipped(version)}, and only version {VERSION} is known here{advice}")


def outline(data: Json) -> Document:
    """The top level, with the optional parts filled in."""
    if isinstance(data, dict) and data.get("format") == VALUE:
        raise BadFile("it holds an element or a matrix, and claims nothing: read it with bezout.load")
    if not isinstance(data, dict) or data.get("format") not in (CERTIFICATE, LAW):
        raise BadFile(f'it is not a certificate or a law: its "format" must be "{CERTIFICATE}" or "{LAW}"')
    require_version(data)
    optional = "ring delay parameters definitions assumptions witnesses notes model"
    keyed(data, "the file", "format version claim inputs result", optional)
    return {"witnesses": {}} | with_lists(data)


def with_lists(data: Document) -> Document:
    return data | {key: listed(data.get(key, []), key) for key in ("parameters", "definitions", "assumptions")}


def definitions(document: Document) -> Iterator[tuple[str, Document]]:
    """Each definition with its kind: value, root, zero, interpolant, solution or loop."""
    for data in document["definitions"]:
        if isinstance(data, dict):
            for name in listed(data["names"], "names") if "names" in data else [data.get("name", "_")]:
                defined_name(name)
        if isinstance(data, dict) and "root_of" in data:
            yield "root", keyed(data, "a root", "name root_of near")
        elif isinstance(data, dict) and "zero_of" in data:
            yield "zero", keyed(data, "a zero", "name zero_of delay near radius")
        elif isinstance(data, dict) and "modulus" in data:
            yield "interpolant", keyed(data, "an interpolant", "names numerator denominator modulus order delay")
        elif isinstance(data, dict) and "matrix" in data:
            yield "solution", keyed(data, "a solution", "names matrix right")
        elif isinstance(data, dict) and "loop" in data:
            yield "loop", keyed(data, "a loop", "name loop delay")
        else:
            yield "value", keyed(data, "a definition", "name value")
