"""Checking a certificate. Pickles of the first release look for the class `Certificate` here."""

from __future__ import annotations

import contextlib
import json
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from bezout.proofs.certificate import Certificate, Document, checked_path, with_long_integers_as_text
from bezout.proofs.checker.errors import BadFile
from bezout.proofs.errors import InputError

if TYPE_CHECKING:
    from bezout.proofs.checker.verdict import Verification


@contextlib.contextmanager
def refusing(failure: str) -> Iterator[None]:
    """Whatever is wrong with a file becomes an `InputError` that begins with these words."""
    try:
        yield
    except (BadFile, InputError) as error:
        raise InputError(f"{failure}: {error}") from None
    except RecursionError:
        raise InputError(f"{failure}: its lists or its definitions are nested too deeply") from None


def verify(
    certificate: Certificate | Document | str | os.PathLike[str], *, plant: object = None, ring: object = None
) -> Verification:
    """Check a certificate, its JSON object or its file with the independent checker.

    The answer is true only if the claim is proved. Its ``status`` is "proved", "false" or "undecided", and it prints
    the statement, the assumptions and the step that fails. A file that breaks the format raises `InputError`.

    With a ``plant`` in any form, the answer is false unless the claim is about exactly that plant. A saved certificate
    over a ring of your own needs that ``ring``.

    >>> import bezout as bz
    >>> claim = {"format": "bezout-certificate", "version": 1, "claim": "bezout identity", "ring": "E", "delay": 1,
    ...          "inputs": {"a": "s - 1", "b": "z"}, "result": {"gcd": 1, "u": "(1 - 3*z)/(s - 1)", "v": 3}}
    >>> bz.verify(claim).failure
    'u is not in E: it has a pole at s = 1'
    """
    from bezout.proofs.checker import document, verdict

    source = certificate._data if isinstance(certificate, Certificate) else certificate
    with refusing(f"cannot check {'the certificate' if isinstance(source, dict) else checked_path(source)}"):
        data = document.parsed(_content(source)) if isinstance(source, dict) else document.read_file(source)
        if isinstance(data, dict) and isinstance(data.get("ring"), dict) and "own" in data["ring"]:
            from bezout.certificates import own_rings

            found = own_rings.check(data, ring, certificate)
        elif ring is not None:
            raise InputError("it is not over a ring of your own, so it takes no ring")
        else:
            found = verdict.check(data)
        if plant is None:
            return found
        from bezout.certificates.same_plant import about

        return about(plant, data, found)


def _content(data: Document) -> bytes:
    try:
        return json.dumps(with_long_integers_as_text(data)).encode()
    except (TypeError, ValueError) as error:
        raise BadFile(f"it is not JSON: {error}") from None
