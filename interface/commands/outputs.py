"""What a command writes beside its answer: files, pictures and warnings."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from bezout.plots.extra import require_matplotlib
from bezout.proofs.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def require_distinct(**paths: str | None) -> None:
    seen: dict[str, str] = {}
    for role, path in paths.items():
        if path is not None and seen.setdefault(os.path.realpath(path), role) != role:
            raise InputError(f"the {role} would overwrite the {seen[os.path.realpath(path)]}, {path}")


def require_writable(*paths: str | None) -> None:
    """Refuse before the work, and before any one of the files is written."""
    for path in paths:
        if path is None:
            continue
        target = os.path.realpath(path)
        folder = os.path.dirname(target)
        if not os.path.isdir(folder):
            raise InputError(f"cannot write {path}: its folder does not exist")
        if os.path.exists(target) and not os.path.isfile(target):
            raise InputError(f"cannot write {path}: it is not a regular file")
        if not os.access(folder, os.W_OK | os.X_OK):
            raise InputError(f"cannot write {path}: permission denied")


def plot_format(path: str) -> str:
    require_matplotlib()
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in ("png", "svg", "pdf"):
        raise InputError(f"the name of a plot must end in .png, .svg or .pdf, and {path} does not")
    return ending


def picture_of(figure: Figure, ending: str) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format=ending, dpi=100)
    return picture.getvalue()


@contextlib.contextmanager
def relayed_warnings() -> Iterator[None]:
    """Each distinct warning of the block goes to stderr once, after it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"bezout: warning: {message}", file=sys.stderr)
