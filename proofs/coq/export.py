"""From the JSON object of a certificate to the text of a Coq file."""

from __future__ import annotations

from bezout.proofs.checker import document
from bezout.proofs.checker.errors import BadFile, clipped
from bezout.proofs.coq import forms, loops
from bezout.proofs.coq.text import Refused
from bezout.proofs.errors import InputError

_LOOPS = ("feedback law", "observer", "static feedback")


def coq_text(certificate: object) -> str:
    """The file for a certificate that follows the format, and that the checker does not refute."""
    try:
        data = document.outline(certificate)
        if data["claim"] not in (*forms.CLAIMS, *_LOOPS):
            known = ", ".join((*forms.CLAIMS, *_LOOPS))
            raise Refused(f"its claim is {clipped(data['claim'])}, and only these are exported: {known}")
        return (loops if data["claim"] in _LOOPS else forms).export(data)
    except (BadFile, Refused) as error:
        raise InputError(f"cannot export the certificate to Coq: {error}") from None
