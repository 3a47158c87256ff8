"""The variables of a MATLAB .mat file, as the keys and values of a plant file."""

from __future__ import annotations

import io
import warnings
from typing import Any

from bezout.proofs.errors import InputError
from bezout.rings.limits import check_shape

_OPTIONAL = ("c", "d", "hc", "delay", "parameters")


def _variables(content: bytes) -> dict[str, Any]:
    """A file that holds one struct stands for its fields. An optional variable that is [] counts as left out."""
    if content.startswith(b"MATLAB 7.3"):
        raise InputError("it is in MATLAB's format 7.3: save it again with the option -v7")
    try:
        from scipy.io import loadmat, whosmat
    except ImportError:
        raise InputError('a .mat file needs SciPy: run pip install ".[numeric]" in the checkout') from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for _, shape, _ in whosmat(io.BytesIO(content)):
                check_shape(shape)
            found = loadmat(io.BytesIO(content))
    except InputError:
        raise
    except Exception as error:  # SciPy meets a damaged file with errors of many types
        raise InputError(f"it is not a readable .mat file ({error}); save plain matrices, with -v7") from None
    variables = {name: value for name, value in found.items() if not name.startswith("__")}
    if len(variables) == 1 and (only := next(iter(variables.values()))).dtype.names and only.size == 1:
        variables = {name: only.flat[0][name] for name in only.dtype.names}
    for name, array in variables.items():
        _require_plain(array, name)
    return {name: array for name, array in variables.items() if all(array.shape) or name.lower() not in _OPTIONAL}


def _require_plain(array: Any, name: str, depth: int = 0) -> None:
    if array is None or array.dtype.kind not in "iufcUO" or depth > 3:
        raise InputError(f"{name} holds a struct, an object or nested cells: save plain matrices, as from ssdata")
    check_shape(array.shape)
    for part in array.flat if array.dtype.kind == "O" else ():
        _require_plain(part, name, depth + 1)


def _plain(array: Any) -> Any:
    """Nested lists, or the single number or text that a 1×1 array holds."""
    array = array.toarray() if hasattr(array, "toarray") else array

    def unpack(part: Any) -> Any:
        if getattr(part, "ndim", 0):
            return [unpack(inner) for inner in part] if part.dtype.kind != "O" else [cell(inner) for inner in part]
        return str(part).strip() if isinstance(part, str) else part

    def cell(part: Any) -> Any:
        return unpack(part) if part.dtype.kind == "O" else _plain(part)

    value = unpack(array)
    while array.size == 1 and isinstance(value, list) and len(value) == 1:
        value = value[0]
    return value


def _flat(array: Any) -> list[Any]:
    if array.dtype.kind == "O":
        return [_plain(part) for part in array.flat]
    return [_plain(array.reshape(-1)[k : k + 1]) for k in range(array.size)]


def _pages(array: Any, name: str, by_scipy: bool) -> list[Any] | None:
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


def _is_matrix(array: Any) -> bool:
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


def plant_document(content: bytes) -> dict[str, Any]:
    """A list of matrices under A goes with the delays ``hA``, or else with 0, 1, 2, ... times ``delay``."""
    variables = _variables(content)
    by_scipy = any(platform in content[:116] for platform in (b"Platform: posix", b"Platform: nt"))
    spelled = {name.lower(): name for name in variables}
    delays = {key[1]: _flat(variables.pop(spelled[key])) for key in ("ha", "hb", "hc") if key in spelled}
    document: dict[str, Any] = {}
    for name, array in variables.items():
        key, pages = name.lower(), _pages(array, name, by_scipy)
        if key in ("coefficients", "parameters") or key in delays and array.dtype.kind == "O":
            pages = pages or _flat(array)
        if key in ("a", "b", "c") and (pages or key in delays):
            pages = pages or [_plain(array)]
            document[name] = dict(zip(_times(name, len(pages), delays.pop(key, None), variables), pages))
        else:
            document[name] = pages or _plain(array)
    if delays:
        raise InputError(f"h{min(delays).upper()} lists delays, and there is no {min(delays).upper()}")
    if "parameters" in spelled:
        document[spelled["parameters"]] = " ".join(map(str, document[spelled["parameters"]]))
    _one_input_as_column(document)
    return document


def _times(name: str, count: int, listed: list[Any] | None, variables: dict[str, Any]) -> list[str]:
    if listed is None:
        unit = next((_plain(value) for key, value in variables.items() if key.lower() == "delay"), None)
        if unit is None and count > 1:
            raise InputError(f"{name} lists {count} matrices, so it needs their delays in h{name}, or a unit in delay")
        return ["0", *(f"{k}*({unit})" for k in range(1, count))]
    if len(listed) != count or len(set(map(str, listed))) != count:
        raise InputError(f"h{name} must hold {count} different delays, one for each matrix in {name}")
    return list(map(str, listed))
