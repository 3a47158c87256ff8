"""From the JSON object of a certificate to the text of a Coq file."""

from __future__ import annotations

from bezout.proofs.checker import document
from bezout.proofs.checker.errors import clipped
from bezout.proofs.coq import forms
from bezout.proofs.coq.laws import Law
from bezout.proofs.coq.stabilization import Stabilization, symbols_needed
from bezout.proofs.coq.static import StaticFeedback
from bezout.proofs.coq.symbols import NotFormal, Plan, Symbols
from bezout.proofs.coq.text import Refused

_LOOPS: dict[str, type[Law | StaticFeedback]] = {
    "feedback law": Law,
    "observer": Law,
    "static feedback": StaticFeedback,
    "stabilization": Stabilization,
    "stable observer": Stabilization,
}
_SPARE_SYMBOLS, _MAX_ATTEMPTS = 32, 8


def coq_text(certificate: document.Document) -> str:
    """The file for a certificate that the checker has read and not refuted."""
    data = document.outline(certificate)
    if data["claim"] in forms.CLAIMS:
        return forms.export(data)
    if data["claim"] in _LOOPS and "ring" in data:
        raise Refused(f"its plant is over {clipped(data['ring'])}, and only real and complex ones are exported")
    if data["claim"] in _LOOPS:
        return _closed_loop(data)
    raise Refused(
        f"its claim is {clipped(data['claim'])}, and only these are exported: {', '.join((*forms.CLAIMS, *_LOOPS))}"
    )


def _closed_loop(data: document.Document) -> str:
    """Constants are first taken as the certificate has them, and then related more closely until identities hold."""
    names = sum(len(d["names"]) + 2 if kind == "interpolant" else 3 for kind, d in document.definitions(data))
    names += symbols_needed(data) if _LOOPS[data["claim"]] is Stabilization else 0
    plan, attempts = Plan(), 0
    while True:
        before, attempts = Plan(dict(plan.units), set(plan.radicands)), attempts + 1
        K = Symbols(len(data["parameters"]) + names + _SPARE_SYMBOLS, plan)
        try:
            return _LOOPS[data["claim"]](K, data).file()
        except NotFormal:
            if plan == before:
                plan.units |= K.common_units()
            if plan == before or attempts == _MAX_ATTEMPTS:
                raise
