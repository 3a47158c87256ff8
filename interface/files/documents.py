"""The content of a JSON or TOML file, however it was saved, with its numbers exactly as they were written."""

from __future__ import annotations

import json
import os
import re
from typing import Any

from bezout.proofs.errors import InputError
from bezout.rings import limits
from bezout.rings.text.syntax import quote


class Numeral(str):
    """A number of a file as its text, which no float has rounded."""


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            content = file.read(limits.MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(content) > limits.MAX_FILE_BYTES:
        raise InputError(f"it is larger than the limit of {limits.MAX_FILE_BYTES // 10**6} MB")
    return content


def decoded(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A legacy code page cannot be told from another."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} holds the byte {content[error.start]:#x}, which is not {error.encoding.upper()}: "
            "save the file as UTF-8"
        ) from None
    return re.sub("\r\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a\0")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quote(key)} appears twice")
        found[key] = value
    return found


def _integer(text: str) -> int | Numeral:
    return int(text) if len(text) < 100 else Numeral(text)


def _advice(before: str, after: str) -> str:
    if re.search(r"\d,$", before) and after[:1].isdigit() or before[-1:].isdigit() and re.match(r",\d", after):
        return "write decimals with a point (0.5)"
    if after.startswith(tuple("“”„‘’")):
        return 'use straight quotes, "'
    if after.startswith("```"):
        return "remove the Markdown fence"
    if after[:1].isspace() and not after[:1].isascii():
        return "replace the typeset space by a plain one"
    if after.startswith(("//", "/*", "#", "%")):
        return 'JSON has no comments, and those of TOML start with #; "note" holds remarks'
    if before.rstrip().endswith(",") and after.startswith(("]", "}")):
        return "remove the comma before it"
    return "keys, and entries other than plain numbers, go in double quotes, with commas between them"


def _syntax_error(language: str, text: str, line: int, column: int, cause: str) -> InputError:
    written = text.split("\n")[line - 1]
    before = "\n".join([*text.split("\n")[: line - 1], written[: column - 1]])
    near = quote(written[max(0, column - 25) : column + 25].strip())
    advice = _advice(before[-200:], written[column - 1 :])
    return InputError(f"it is not valid {language} at line {line}, column {column}, near {near} ({cause}): {advice}")


def _json(text: str) -> Any:
    try:
        return json.loads(
            text, parse_float=Numeral, parse_int=_integer, parse_constant=Numeral, object_pairs_hook=_without_repeats
        )
    except json.JSONDecodeError as error:
        raise _syntax_error("JSON", text, error.lineno, error.colno, error.msg) from None


def _toml(text: str) -> Any:
    import tomllib

    try:
        return tomllib.loads(text, parse_float=lambda number: Numeral(number.replace("_", "")))
    except tomllib.TOMLDecodeError as error:
        place = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error))
        is_repeat = re.search("overwrite|twice|immutable", str(error))
        if place is None or is_repeat:
            advice = '; a key appears once, and one with a point goes in quotes, as in "2.8"' if is_repeat else ""
            raise InputError(f"it is not valid TOML: {error}{advice}") from None
        raise _syntax_error("TOML", text, int(place[2]), int(place[3]), place[1]) from None
    except ValueError:  # Python's own limit on the digits of an integer
        raise InputError("an integer is too long for TOML: put it in quotes") from None


def _check_nesting(value: Any) -> None:
    level = [value]
    for _ in range(limits.MAX_NESTING):
        inside = (part for x in level for part in (x.values() if isinstance(x, dict) else x))
        level = [part for part in inside if isinstance(part, list | dict)]
    if level:
        raise RecursionError


def parsed(content: bytes, suffix: str) -> dict[str, Any]:
    """The table at the top of a file. Its first character tells JSON from TOML where the suffix does not."""
    text = decoded(content)
    if not text.strip():
        raise InputError("it is empty")
    is_json = text.lstrip().startswith("{") or suffix == ".json"
    try:
        document = _json(text) if is_json else _toml(text)
        if not isinstance(document, dict):
            raise InputError('it must hold an object with keys, such as {"A": [[0]], "B": [1]}')
        _check_nesting(document)
    except RecursionError:
        raise InputError(f"it is nested deeper than the limit of {limits.MAX_NESTING}") from None
    return document
