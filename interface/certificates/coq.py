"""Writing a certificate as a theorem for Coq."""

from __future__ import annotations

import contextlib
import dataclasses
import warnings
from pathlib import Path

from bezout.algorithms.assignment.law import FeedbackLaw
from bezout.certificates.certificate import refusing, verify
from bezout.proofs.certificate import Document
from bezout.proofs.checker import document
from bezout.proofs.checker.verdict import Verification
from bezout.proofs.coq.export import coq_text
from bezout.proofs.errors import BezoutError, InputError
from bezout.proofs.storage import write_whole


def write(data: Document, path: str, verification: Verification | None = None) -> None:
    """The checker goes first, so that a false or malformed certificate is refused in its words."""
    verification = verify(data) if verification is None else verification
    with refusing("cannot export the certificate to Coq"):
        if verification.failure:
            raise InputError(f"the checker finds it {verification.status}: {verification.failure}")
        content = coq_text(data)
    if data["claim"] == "feedback law" and "invariant_factors" in data["result"] and not data.get("witnesses"):
        with contextlib.suppress(BezoutError):
            content = _with_smith_form(data) or content
    write_whole(path, content)
    if not (Path(path).stem.isidentifier() and Path(path).suffix == ".v"):
        warnings.warn(f"rename {path}: coqc takes only names like wind_tunnel.v, without hyphens", stacklevel=3)


def _with_smith_form(data: Document) -> str | None:
    """The checker settles some invariant factors by ranks, and Coq needs the multipliers of a Smith form."""
    from bezout.certificates.laws import restored
    from bezout.certificates.writers import quietly

    factors = [f"({x})" for x in data["result"]["invariant_factors"]]
    result = {"characteristic": "*".join(factors)} | {key: x for key, x in data["result"].items() if key != "poles"}
    law = restored(document.outline(data | {"result": result, "notes": {}}))
    assert isinstance(law, FeedbackLaw)
    if law.characteristic.gcd(law.characteristic.derivative()).is_one():
        return None
    found = law.closed_loop().smith_form()
    return coq_text(quietly(dataclasses.replace(law, _factorization=(found.left.inverse(), found.right.inverse()))))
