"""From a document to a verdict."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from . import algebra, claims, defined, delays, document, feedback, models, output, reach, stability, stabilization
from .document import Document, Json
from .errors import BadFile, Refuted, Unsettled, clipped
from .names import legible
from .reader import Reader
from .syntax import NAME

Check = Callable[[Reader], None]

OVER_A_RING: dict[str, Check] = {
    "bezout identity": algebra.bezout_identity,
    "matrix bezout identity": algebra.matrix_bezout_identity,
    "factorization": algebra.factorization,
    "smith form": algebra.smith_form,
    "hermite form": algebra.hermite_form,
    "popov form": algebra.popov_form,
    "weak popov form": algebra.weak_popov_form,
    "reduced form": algebra.reduced_form,
    "kernel basis": algebra.kernel_basis,
    "minimal basis": algebra.minimal_basis,
    **claims.OVER_A_RING,
}
# Each with the rings in which its formulas may be read: E with a delay, and K[s] without.
ABOUT_A_PLANT: dict[str, tuple[Check, tuple[str, ...]]] = {
    "feedback law": (feedback.feedback_law, ("E",)),
    "observer": (feedback.observer, ("E",)),
    "defined law": (defined.defined_law, ("E",)),
    "defined observer": (defined.defined_observer, ("E",)),
    "recursive feedback": (feedback.recursive_feedback, ("E",)),
    "output feedback": (output.output_feedback, ("E",)),
    "static feedback": (feedback.static_feedback, ("K[s]",)),
    "stable delays": (delays.stable_delays, ("E",)),
    "stabilization": (stabilization.stabilization, ("E",)),
    "stable observer": (stabilization.stable_observer, ("E",)),
    "root count": (stability.root_count, ("E",)),
    "controllability": (reach.controllability, ("E", "K[s]")),
    "observability": (reach.observability, ("E", "K[s]")),
    **claims.ABOUT_A_PLANT,
}


@dataclass(frozen=True, repr=False)
class Verification:
    """``status`` is "proved", "false" or "undecided". Only a proved one counts as true.

    The ``statement`` holds for the parameters that satisfy the ``assumptions``, and ends with each definition
    in use. ``steps`` are those that passed, ``numerical_evidence`` lists equalities that were seen and not proved, and
    ``failure`` says where the check stopped.
    """

    status: str
    claim: str
    statement: str
    steps: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    numerical_evidence: tuple[str, ...] = ()
    failure: str | None = None

    def __bool__(self) -> bool:
        return self.status == "proved"

    @property
    def exit_status(self) -> int:
        return {"proved": 0, "false": 1, "undecided": 3}[self.status]

    def __repr__(self) -> str:
        title = {"proved": "PROVED", "false": "FALSE", "undecided": "NOT PROVED"}[self.status]
        lines = [f"{title}: {self.statement}"]
        lines += [f"  assuming {text}" for text in self.assumptions]
        lines += [f"  checked: {text}" for text in self.steps]
        lines += [f"  on numerical evidence alone: {text}" for text in self.numerical_evidence]
        if self.failure:
            lines.append(f"  {'fails' if self.status == 'false' else 'stopped'}: {self.failure}")
        return "\n".join(lines)


def _procedure(data: Document) -> tuple[Check, Json]:
    claim = data["claim"]
    if not isinstance(claim, str) or claim not in OVER_A_RING | ABOUT_A_PLANT:
        raise BadFile(f"unknown claim {clipped(claim)}; the claims are: {', '.join(OVER_A_RING | ABOUT_A_PLANT)}")
    if claim in OVER_A_RING and "ring" not in data:
        raise BadFile(f'the claim {claim!r} needs a "ring"')
    if claim in OVER_A_RING and "model" in data:
        raise BadFile(f'the claim {claim!r} takes no "model"')
    if claim in OVER_A_RING:
        return OVER_A_RING[claim], data["ring"]
    (procedure, rings), ring = ABOUT_A_PLANT[claim], "E" if "delay" in data else "K[s]"
    if ring not in rings:
        raise BadFile(f'the claim {claim!r} {"takes no" if "delay" in data else "needs a"} "delay"')
    if "ring" in data and not (ring == "K[s]" and re.fullmatch(r"(GF|QQ|K)\(.*\)\[s\]", str(data["ring"]))):
        raise BadFile(f'the claim {claim!r} takes no "ring"' + ", or one such as GF(7)[s]" * (ring == "K[s]"))
    return procedure, data.get("ring", ring)


def _definitions(meanings: dict[str, Callable[[], str]], texts: list[str]) -> list[str]:
    """What each name in these texts means, and each name in those meanings, in the order of the file."""
    found: dict[Callable[[], str], str] = {}
    while texts and meanings:
        for name in set(re.findall(f"{NAME}|#?[0-9]+", texts.pop())):
            if name in meanings and meanings[name] not in found:
                texts.append(found.setdefault(meanings[name], meanings[name]()))
    return [found[meaning] for meaning in dict.fromkeys(meanings.values()) if meaning in found]


def _attempt(data: Document) -> Verification:
    procedure, ring = _procedure(data)
    reader, status, failure = Reader(data, ring), "proved", None
    try:
        reader.read_definitions()
        procedure(reader)
        models.restate(reader)
    except (Refuted, Unsettled) as error:
        status, failure = "false" if isinstance(error, Refuted) else "undecided", str(error)
    K = reader.K
    statement = reader.statement or f"the claim {data['claim']!r}"
    if "ring" in data and data["claim"] in ABOUT_A_PLANT:
        statement += f"; all is over the field {data['ring'].removesuffix('[s]')}"
    said = [statement, *reader.steps, *K.assumptions, *K.evidence, failure or ""]
    statement = legible("\n  where ".join([statement, *_definitions(K.meanings, said)]))
    steps, assumptions, evidence = (
        tuple(map(legible, dict.fromkeys(texts))) for texts in (reader.steps, K.assumptions, K.evidence)
    )
    status = "undecided" if evidence else status
    return Verification(status, data["claim"], statement, steps, assumptions, evidence, failure and legible(failure))


def check(data: Json) -> Verification:
    """Check the JSON value of a certificate. Raises `BadFile` if it does not follow the format."""
    try:
        data = document.outline(data)
        count = sum(len(d["names"]) if kind == "interpolant" else 1 for kind, d in document.definitions(data))
        if count + len(data["parameters"]) > document.MAX_SYMBOLS:
            raise BadFile(f"it needs more than the limit of {document.MAX_SYMBOLS} symbols")
        return _attempt(data)
    except RecursionError:
        raise BadFile("its lists or its definitions are nested too deeply") from None
