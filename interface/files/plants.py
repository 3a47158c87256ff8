"""Plant files: which keys they have, and the system that they describe."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, TypeAlias

from bezout.algorithms.realization.minimal import NotRealizable
from bezout.algorithms.realization.plants import realized
from bezout.algorithms.realization.transfer import read_transfer
from bezout.algorithms.systems.adapters import System
from bezout.algorithms.systems.plants import Description, HigherOrderSystem, first_order_system
from bezout.files.documents import Numeral, parsed, read_bytes
from bezout.modules.construction import table
from bezout.proofs.errors import InputError
from bezout.rings.text.syntax import quote

if TYPE_CHECKING:
    from bezout.certificates.laws import Law
    from bezout.modules.matrix import Matrix
    from bezout.rings.element import Element

Loaded: TypeAlias = "System | Law | Element | Matrix"

_FORMAT, _VERSION = "bezout-plant", 1
_DESCRIPTION = ("name", "source", "note", "published")
KEYS = ("A", "B", "C", "D", "G", "coefficients", "delay", "parameters", "format", "version", *_DESCRIPTION)
_SPELLING = {key.lower(): key for key in KEYS}
_OTHER_WORDS = {
    **dict.fromkeys(("tau", "theta", "h", "τ", "θ", "lag", "unit"), "delay"),
    **dict.fromkeys(("description", "comment", "comments", "remark", "remarks"), "note"),
    **{"title": "name", "params": "parameters", "format_version": "version"},
}


def _unknown_key(written: str) -> InputError:
    import difflib

    key = written.strip().lower()
    near = [_OTHER_WORDS[key]] if key in _OTHER_WORDS else difflib.get_close_matches(key, _SPELLING, 1, 0.7)
    advice = f"did you mean {_SPELLING[near[0]]!r}?" if near else f"the keys are {', '.join(KEYS)}"
    return InputError(f"unknown key {quote(written)}: {advice}")


def _is_empty(value: object) -> bool:
    return isinstance(value, list) and all(map(_is_empty, value))


def _with_standard_keys(document: dict[str, Any]) -> dict[str, Any]:
    """Keys in either case. A null stands for a key that is left out, and so does MATLAB's [] if it may be."""
    found: dict[str, Any] = {}
    for written, value in document.items():
        key = _SPELLING.get(written.strip().lower())
        if key is None:
            raise _unknown_key(written)
        if key in found:
            raise InputError(f"the key {key!r} appears twice, once as {quote(written)}")
        found[key] = value
    optional = ("C", "D", "delay", "parameters")
    return {
        key: value for key, value in found.items() if value is not None and not (key in optional and _is_empty(value))
    }


def _stated(document: dict[str, Any], key: str, default: Any) -> Any:
    stated = (value for written, value in document.items() if written.strip().lower() == key and value is not None)
    return next(stated, default)


def _check_format(document: dict[str, Any]) -> None:
    """Before the keys, since a later version may have others."""
    kind, version = str(_stated(document, "format", _FORMAT)), str(_stated(document, "version", _VERSION))
    if "certificate" in kind:
        raise InputError("it is a certificate, not a plant or a law: check it with `bezout verify`")
    if kind != _FORMAT:
        raise InputError(f"its format is {quote(kind)}, and that of a plant file is {_FORMAT!r}")
    if version not in (f"{_VERSION}", f"{_VERSION}.0"):
        advice = "upgrade bezout" if version.isdigit() and version != "0" else '"version" is that of the file format'
        raise InputError(f"its version is {quote(version)}, and only version {_VERSION} is known here: {advice}")


def _matrix(data: Any, name: str) -> Any:
    """A matrix or a list of them by delay. TOML reads the bare key 2.8 as a table 2 with a key 8, which is undone."""
    if not isinstance(data, dict):
        rows, ncols = table(data, name)
        if not rows or not ncols:
            raise InputError(f"{name} is empty")
        return data
    listed = {}
    for key, value in data.items():
        if key.strip().lower() in _SPELLING:
            raise InputError(f"the key {quote(key)} stands among the delays of {name}: in TOML, put it above [{name}]")
        is_dotted = isinstance(value, dict) and value and key.lstrip("-").isdigit()
        for time, M in {f"{key}.{rest}": M for rest, M in value.items()}.items() if is_dotted else [(key, value)]:
            if time in listed:
                raise InputError(f"{name} lists the delay {time} twice")
            listed[time] = _matrix(M, f"{name} at delay {time}")
    return listed


def _described(value: Any) -> Any:
    """Plain data that prints, pickles and goes back into JSON."""
    if isinstance(value, dict):
        return {_described(key): _described(part) for key, part in value.items()}
    if isinstance(value, list):
        return [_described(part) for part in value]
    if isinstance(value, Numeral) and abs(float(value)) < float("inf") or isinstance(value, float):
        return float(value)
    return value if value is None or isinstance(value, int) else str(value).encode(errors="replace").decode()


def _from_transfer_matrix(data: dict[str, Any], parameters: Any, description: Description) -> System | Matrix:
    if others := [key for key in "BCD" if key in data]:
        raise InputError(f'"G" is the whole plant, and takes no "{others[0]}"')
    if isinstance(data["G"], dict):
        raise InputError('G must be a list of rows: write its dead times into the entries, as in "exp(-2*s)/(s + 1)"')
    T = read_transfer(_matrix(data["G"], "G"), data.get("delay"), parameters)
    try:
        system = realized(T)
    except NotRealizable:
        return T
    system.description.update(description)  # type: ignore[attr-defined]
    return system


def _plant(document: dict[str, Any]) -> System | Matrix:
    _check_format(document)
    data = _with_standard_keys(document)
    if len(forms := [key for key in ("A", "coefficients", "G") if key in data]) != 1:
        found = f'both "{forms[0]}" and "{forms[1]}"' if forms else "neither"
        raise InputError(
            'it must have "A", "coefficients" for a higher-order model, or "G" for a transfer matrix, '
            f"and it has {found}"
        )
    parameters, description = data.get("parameters", ()), {k: _described(data[k]) for k in _DESCRIPTION if k in data}
    if isinstance(parameters, dict):
        raise InputError('"parameters" lists names that stay symbolic, as in ["a", "k"]; values go into the entries')
    if "G" in data:
        return _from_transfer_matrix(data, parameters, description)
    given = {name: _matrix(data[name], name) for name in "ABCD" if name in data}
    given |= {"delay": data.get("delay"), "parameters": parameters, "description": description}
    if "A" in data:
        return first_order_system(**given)
    coefficients = data["coefficients"]
    if isinstance(coefficients, list):
        coefficients = [_matrix(M, f"A{k}") for k, M in enumerate(coefficients)]
    return HigherOrderSystem(coefficients, **given)


def load(path: str | os.PathLike[str]) -> Loaded:
    """The `DelaySystem`, `StateSpace` or `HigherOrderSystem` of a JSON, TOML or MATLAB .mat file.

    A transfer matrix, under the key "G", comes as its minimal realization, or as the matrix itself if it has none.
    It also reads the law, element or matrix that ``.save(path)`` wrote, and proves again what the file claims.

    >>> import bezout as bz
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "plant.json")
    ...     _ = file.write_text('{"delay": 0.5, "A": "[0 1; 0 0]", "B": [0, "z"]}')
    ...     bz.load(file).B
    [0]
    [z]
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    suffix = os.path.splitext(path)[1].lower()
    try:
        content = read_bytes(path)
        if content.startswith(b"MATLAB") or suffix == ".mat":
            from bezout.files.matlab import plant_document

            return _plant(plant_document(content))
        document = parsed(content, suffix)
        if document.get("format") not in ("bezout-law", "bezout-value"):
            return _plant(document)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None
    from bezout.certificates import laws, values

    return (laws if document["format"] == "bezout-law" else values).load(os.fspath(path))
