"""Writing and checking certificates, and saving laws. The writers and the checker load on first use."""

from __future__ import annotations

import os
from typing import Any

from bezout.certificates.certificate import Certificate, checked_path


def load_law(path: str | os.PathLike[str]) -> Any:
    """Read a law or an observer that ``.save(path)`` wrote, and prove again what it claims.

    Raises `InputError` if the file is malformed or the claim is false.

    >>> import bezout as bz
    >>> law = bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1])
    >>> law.save("law.json")
    >>> bz.load_law("law.json") == law
    True
    """
    from bezout.certificates.laws import load

    return load(checked_path(path))


def certificate_of(result: Any) -> Certificate:
    from bezout.certificates.writers import quietly

    return Certificate(quietly(result))


def save_law(law: Any, path: str | os.PathLike[str]) -> None:
    from bezout.certificates.laws import save

    save(law, checked_path(path))
