"""Writing and checking certificates, and saving laws and values. The writers and the checker load on first use."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from bezout.modules.matrix import Matrix
from bezout.proofs.certificate import Certificate, checked_path
from bezout.rings.element import Element

if TYPE_CHECKING:
    from bezout.certificates.laws import Law


def load_law(path: str | os.PathLike[str]) -> Law:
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


def certify(function: Callable[..., object], /, *arguments: object, **options: object) -> Certificate:
    """Call one of the library's functions or methods, and give the certificate of its answer or its refusal.

    This also serves where the answer is a bare value, such as a number, a boolean or an element.

    >>> import bezout as bz
    >>> bz.verify(bz.certify(bz.matrix(bz.ZZ, "[1 2; 2 4]").rank)).statement
    '[1, 2; 2, 4] has rank 1, over the fractions of ZZ'
    """
    from bezout.certificates.calls import certificate_of_call

    return certificate_of_call(function, arguments, options)


def certificate_of(result: object) -> Certificate:
    from bezout.certificates import factors, own_rings, refusals, stability, stabilization  # noqa: F401  (they register their writers)
    from bezout.certificates.writers import quietly

    return own_rings.certificate(result) or Certificate(quietly(result))


def save(saved: object, path: str | os.PathLike[str]) -> None:
    if isinstance(saved, Element | Matrix):
        from bezout.certificates import values

        values.save(saved, checked_path(path))
    else:
        from bezout.certificates import laws

        laws.save(saved, checked_path(path))
