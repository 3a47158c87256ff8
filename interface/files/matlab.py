"""The variables of a MATLAB .mat file, as the keys and values of a plant file."""

from __future__ import annotations

import io
import logging
import re
import warnings
from collections.abc import Collection
from typing import Any

from bezout.algorithms.systems.shapes import is_zero_table
from bezout.files.plants import KEYS
from bezout.modules.construction import table
from bezout.proofs.errors import InputError
from bezout.rings.constants.field import ConstantField
from bezout.rings.foreign import Foreign
from bezout.rings.limits import check_shape

_REQUIRED = ("a", "b", "coefficients")
_KEYS = {key.lower(): key for key in (*KEYS, "E", "hA", "hB", "hC", "hD")}
_WORDS_FOR_DELAY = ("tau", "theta", "h", "lag", "unit", "delays")
# To leave out Ad, B1, a neutral term or a sampling time might give another plant than the one that was meant.
_SUSPECT = re.compile(rf"h?[AB]_?(?:\d+|d\d*|h|tau)|hH|Ts|(?i:{'|'.join(_WORDS_FOR_DELAY)}|\w*_?delays?)")


def _variables(content: bytes) -> tuple[dict[str, Any], list[str]]:
    """The plant's variables or its struct's fields, without optional ones that are [], and the names of the others."""
    if content.startswith(b"MATLAB 7.3"):
        raise InputError("it is in MATLAB's format 7.3: save it again with the option -v7")
    from scipy.io import loadmat, whosmat

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            listed = {name: (shape, kind) for name, shape, kind in whosmat(io.BytesIO(content))}
            structs = [name for name, (_, kind) in listed.items() if kind == "struct"]
            wanted = [name for name in listed if _may_matter(name)]
            if len(structs) == 1 and not _holds_plant(listed):
                wanted += structs
            for name in wanted:
                check_shape(listed[name][0])
            found = loadmat(io.BytesIO(content), variable_names=wanted)
    except InputError:
        raise
    except Exception as error:  # SciPy meets a damaged file with errors of many types
        raise InputError(f"it is not a readable .mat file ({error}); save plain matrices, with -v7") from None
    variables = {name: found.get(name) for name in listed if not name.startswith("__")}
    if len(structs) == 1 and not _holds_plant(listed) and (only := found[structs[0]]).dtype.names and only.size == 1:
        del variables[structs[0]]
        variables |= {name: only.flat[0][name] for name in only.dtype.names}
    left_out = [name for name in variables if _is_stranger(name, variables)]
    kept = {name: array for name, array in variables.items() if name not in left_out}
    for name, array in kept.items():
        _require_plain(array, name)
    return {name: array for name, array in kept.items() if all(array.shape) or name.lower() in _REQUIRED}, left_out


def _holds_plant(names: Collection[str]) -> bool:
    return any(name.lower() in ("a", "coefficients") for name in names)


def _may_matter(name: str) -> bool:
    return name.lower() in _KEYS or bool(_SUSPECT.fullmatch(name))


def _is_stranger(name: str, names: Collection[str]) -> bool:
    """Whether a variable is no part of the plant. One that looks like a part stays, and is refused as unknown."""
    key = name.lower()
    if key == "g":  # beside A, it is mostly the matrix through which noise enters
        return name != "G" or _holds_plant(names)
    if key in _KEYS:
        return name != _KEYS[key] and (_KEYS[key] in names or key == "e" and "A" in names)
    is_delay_stated = any(other.lower() in ("delay", "ha", "hb") for other in names)
    return not _SUSPECT.fullmatch(name) or key in _WORDS_FOR_DELAY and is_delay_stated


def _require_plain(array: Foreign, name: str, depth: int = 0) -> None:
    if array is None or array.dtype.kind not in "iufcUO" or depth > 3:
        raise InputError(f"{name} holds a struct, an object or nested cells: save plain matrices, as from ssdata")
    check_shape(array.shape)
    for part in array.flat if array.dtype.kind == "O" else ():
        _require_plain(part, name, depth + 1)


def _plain(array: Foreign) -> Any:
    """Nested lists, or the single number or text that a 1×1 array holds."""
    array = array.toarray() if hasattr(array, "toarray") else array

    def unpack(part: Foreign) -> Any:
        if getattr(part, "ndim", 0):
            return [unpack(inner) for inner in part] if part.dtype.kind != "O" else [cell(inner) for inner in part]
        return str(part).strip() if isinstance(part, str) else part

    def cell(part: Foreign) -> Any:
        return unpack(part) if part.dtype.kind == "O" else _plain(part)

    value = unpack(array)
    while array.size == 1 and isinstance(value, list) and len(value) == 1:
        value = value[0]
    return value


def _flat(array: Foreign) -> list[Any]:
    if array.dtype.kind == "O":
        return [_plain(part) for part in array.flat]
    return [_plain(array.reshape(-1)[k : k + 1]) for k in range(array.size)]


def _pages(array: Foreign, name: str, by_scipy: bool) -> list[Any] | None:
    """The matrices that a cell array or a 3-D array lists, if it is such a list."""
    if array.dtype.kind == "O" and 1 in array.shape and any(_is_matrix(part) for part in array.flat):
        return _flat(array)
    if array.ndim != 3:
        return None
    rows, columns, pages = array.shape
    if by_scipy and name.lower() in ("a", "coefficients") and columns == pages:  # a Python list has its index first
        if rows == columns > 1:
            raise InputError(f"{name} is a cube that SciPy saved, so its pages are ambiguous: use a cell array")
        return [_plain(page) for page in array]
    return [_plain(array[:, :, k]) for k in range(pages)]


def _is_matrix(array: Foreign) -> bool:
    return array.dtype.kind != "U" and max(array.shape) > 1


def _one_input_as_column(document: dict[str, Any]) -> None:
    """MATLAB has no flat lists, and SciPy saves one as a row. With several states, a row B is one input."""

    def column(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: column(page) for key, page in value.items()}
        return value[0] if isinstance(value, list) and len(value) == 1 else value

    states = next((value for key, value in document.items() if key.lower() in ("a", "coefficients")), None)
    first = next(iter(states.values())) if isinstance(states, dict) else states
    if (
        isinstance(first, list)
        and any(isinstance(part, list) for part in first)
        or isinstance(first, str)
        and ";" in first
    ):
        document |= {key: column(value) for key, value in document.items() if key.lower() == "b"}


def _without_trivial_parts(variables: dict[str, Any]) -> list[str]:
    """Take out E = I and a sampling time of 0. The result says what went."""
    spelled, notes, K = {name.lower(): name for name in variables}, [], ConstantField()
    if "e" in spelled:
        rows, size = table(_plain(variables.pop(spelled["e"])), "E")
        entries = ((x, int(i == j)) for i, row in enumerate(rows) for j, x in enumerate(row))
        if len(rows) != size or not all(x in K and K(x) == expected for x, expected in entries):
            raise InputError("E is not the identity, and plants here are x' = Ax + Bu: save E\\A and E\\B in its place")
        notes.append("E is left out, since it is the identity")
    if "Ts" in variables and not is_zero_table(_plain(variables.pop("Ts")), "Ts"):
        raise InputError("Ts is not 0, and plants here are in continuous time: if this one is too, remove Ts")
    return notes


def _by_delay(name: str, times: list[str], pages: list[Any]) -> dict[str, Any]:
    """Matrices with the same delay add up."""
    listed: dict[str, Any] = {}
    for time, page in zip(times, pages):
        if time in listed:
            (first, width), (second, other) = table(listed[time], name), table(page, name)
            if (len(first), width) != (len(second), other):
                raise InputError(f"{name} lists matrices of different shapes at the delay {time}")
            page = [[f"({_as_text(x)}) + ({_as_text(y)})" for x, y in zip(*rows)] for rows in zip(first, second)]
        listed[time] = page
    return listed


def _as_text(value: object) -> str:
    return value if isinstance(value, str) else str(ConstantField()(value))


def plant_document(content: bytes) -> dict[str, Any]:
    """A list of matrices under A goes with the delays ``hA``, or else with 0, 1, 2, ... times ``delay``."""
    variables, left_out = _variables(content)
    by_scipy = any(platform in content[:116] for platform in (b"Platform: posix", b"Platform: nt"))
    notes = [f"Left out, as no part of the plant: {', '.join(left_out)}"] if left_out else []
    notes += _without_trivial_parts(variables)
    spelled = {name.lower(): name for name in variables}
    delays = {key[1]: _flat(variables.pop(spelled[key])) for key in ("ha", "hb", "hc", "hd") if key in spelled}
    document: dict[str, Any] = {}
    for name, array in variables.items():
        key, pages = name.lower(), _pages(array, name, by_scipy)
        if key in ("coefficients", "parameters") or key in delays and array.dtype.kind == "O":
            pages = pages or _flat(array)
        if key in ("a", "b", "c", "d") and (pages or key in delays):
            pages = pages or [_plain(array)]
            document[name] = _by_delay(name, _times(name, len(pages), delays.pop(key, None), variables), pages)
        else:
            document[name] = pages or _plain(array)
    if delays:
        raise InputError(f"h{min(delays).upper()} lists delays, and there is no {min(delays).upper()}")
    if "parameters" in spelled:
        document[spelled["parameters"]] = " ".join(map(str, document[spelled["parameters"]]))
    _one_input_as_column(document)
    for note in notes:
        logging.getLogger("bezout").warning(note)
    if notes:
        key = spelled.get("note", "note")
        document[key] = ". ".join([str(document[key]), *notes] if key in document else notes)
    return document


def _times(name: str, count: int, listed: list[Any] | None, variables: dict[str, Any]) -> list[str]:
    if listed is None:
        unit = next((_plain(value) for key, value in variables.items() if key.lower() == "delay"), None)
        if unit is None and count > 1:
            raise InputError(f"{name} lists {count} matrices, so it needs their delays in h{name}, or a unit in delay")
        return ["0", *(f"{k}*({_as_text(unit)})" for k in range(1, count))]
    if len(listed) != count:
        raise InputError(f"h{name} must hold {count} delays, one for each matrix in {name}")
    try:
        return [str(ConstantField()(time)) for time in listed]
    except InputError as error:
        raise InputError(f"h{name}: {error}") from None
