"""A certificate as a value, and the text of the JSON files that hold exact data."""

from __future__ import annotations

import json
import os
from typing import Any

from bezout.proofs.errors import InputError
from bezout.proofs.service import Service
from bezout.proofs.storage import write_whole

Document = dict[str, Any]  # a JSON object
write_coq: Service[[Document, str], None] = Service()


def checked_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file, not {type(path).__name__}")
    return os.fspath(path)


def _json_text(value: object, indent: str = "") -> str:
    """JSON with a line for each key, definition and row."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {_json_text(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in value) + f"\n{indent}]"
    return json.dumps(value)


def with_long_integers_as_text(value: object) -> object:
    """`json` refuses to write an integer of more than some thousands of digits."""
    from bezout.proofs.checker.syntax import digits_of

    if isinstance(value, dict):
        return {key: with_long_integers_as_text(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [with_long_integers_as_text(item) for item in value]
    return digits_of(value) if isinstance(value, int) and value.bit_length() > 1900 else value


def file_content(data: Document) -> bytes:
    from bezout.proofs.checker.document import MAX_BYTES

    content = (_json_text(data) + "\n").encode()
    if len(content) > MAX_BYTES:
        raise InputError(f"the file would take {len(content) >> 20} MB, and the limit is {MAX_BYTES >> 20} MB")
    return content


class Certificate:
    """A claim with its inputs and witnesses, made by ``result.certificate()``."""

    def __init__(self, data: Document) -> None:
        self._data = data

    def to_dict(self) -> Document:
        """A copy of the JSON object that `save` writes."""
        return json.loads(json.dumps(self._data))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON file that ``bezout verify`` checks."""
        write_whole(checked_path(path), file_content(self._data))

    def to_coq(self, path: str | os.PathLike[str]) -> None:
        """Write the claim as a theorem with its proof, in one file that ``coqc`` checks.

        This covers normal forms, Bézout identities and bases over ZZ, QQ and QQ[s], static feedback, and laws and
        observers with delays, those of `stabilize` included. Anything else raises `InputError` and writes nothing.

        >>> import bezout as bz
        >>> bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1]).certificate().to_coq("law.v")
        >>> "Theorem claim_holds" in open("law.v").read()
        True
        """
        write_coq(self._data, checked_path(path))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Certificate) and self._data == other._data

    def __repr__(self) -> str:
        return f"Certificate({self._data['claim']!r})"
