"""The certificate of an output feedback, and the file that restores it."""

from __future__ import annotations

from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.process import process_of
from bezout.certificates.encoding import Encoder
from bezout.proofs.certificate import Document

CLAIM = "output feedback"


def controller_document(controller: OutputFeedback, **extra: object) -> Document:
    process = process_of(controller.plant)
    inputs = {"G": process.G} if process.states is None else process.states._asdict()
    result = {name: getattr(controller, name) for name in ("M", "Y", "R", "signals", "tracked")}
    result["factors"] = [{"factor": f, "power": k} for f, k in controller._factors]
    witnesses = {"denominator": controller._denominator, "model": controller._model}
    parts = {"inputs": inputs, "result": result, "witnesses": witnesses}
    head = {"delay": process.ring.delay()}
    return Encoder(process.ring).document(CLAIM, controller.assumptions, head, **parts, **extra)
