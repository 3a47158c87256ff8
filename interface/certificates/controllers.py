"""The certificate of an output feedback, and the file that restores it."""

from __future__ import annotations

import itertools

from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.process import Plant, process_of
from bezout.algorithms.design.stable_fractions import Factors
from bezout.algorithms.systems.plants import Description, first_order_system
from bezout.certificates.decoding import Decoder
from bezout.certificates.encoding import Encoder
from bezout.modules.words import entries
from bezout.proofs.certificate import Document
from bezout.proofs.checker import document
from bezout.proofs.checker.errors import BadFile
from bezout.proofs.errors import InputError
from bezout.rings.constants.words import field_of_coefficients, is_written_with
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import has_integrals
from bezout.rings.standard.numbers import QQ

CLAIM, PEAKS = "output feedback", ("sensitivity_peak", "gain_peak")


def _decay(factor: Element) -> Element | None:
    """The checker counts the zeros above and below a fraction's bar. Some may lie on the axis, so it keeps left."""
    if not has_integrals(factor):
        return None
    decays = (QQ(1) / 97**k for k in itertools.count(1))
    return next(decay for decay in decays if not factor.roots(right_of=-2 * decay))


def controller_document(controller: OutputFeedback, **extra: object) -> Document:
    process = process_of(controller.plant)
    inputs = {"G": process.G} if process.states is None else process.states._asdict()
    result = {name: getattr(controller, name) for name in ("M", "Y", "R", "signals", "tracked")}
    result["factors"] = [{"factor": f, "power": k, "decay": _decay(f)} for f, k in controller._factors]
    witnesses = {"denominator": controller._denominator, "model": controller._model}
    parts = {"inputs": inputs, "result": result, "witnesses": witnesses}
    head = {"delay": process.ring.delay()}
    return Encoder(process.ring).document(CLAIM, controller.assumptions, head, **parts, **extra)


def _plant(data: Document, read: Decoder, ring: PseudopolynomialRing, description: Description) -> Plant:
    """One that holds no delay loses the unit 1, which it was given for the claim."""
    field = ring.fraction_field()
    given = {name: read.matrix(field, rows, name) for name, rows in data["inputs"].items()}
    has_delay = ring.delay() != 1 or any(is_written_with(x, "z") for x in entries(*given.values()))
    if "G" in given:
        G = given["G"]
        return G if has_delay else G.change_ring(field_of_coefficients(entries(G))["s"].fraction_field())
    A, B, C, D = (given[name] for name in "ABCD")
    return first_order_system(A, B, C, ring.delay() if has_delay else None, D=D, description=description)


def _measured(notes: Document, name: str) -> float | None:
    try:
        return None if name not in notes else float(notes[name])
    except (TypeError, ValueError):
        raise BadFile(f"in the notes, {name} must be a number") from None


def restored(data: Document) -> OutputFeedback:
    """The controller of a file, once the checker has proved the file's claim."""
    from bezout.proofs.checker import verdict

    if not (found := verdict.check(data)):
        raise InputError(f"the controller's claim is {found.status}: {found.failure}")
    notes = document.keyed(data.get("notes", {}), "notes", "", " ".join(("method", "description", *PEAKS)))
    method, description = notes.get("method", ""), notes.get("description", {})
    if not isinstance(method, str) or not isinstance(description, dict):
        raise BadFile("in the notes, the method must be text and the description an object")
    read, result = Decoder(data), data["result"]
    ring = PseudopolynomialRing(read.constant(data["delay"], "the delay"))
    factors = Factors()
    for item in result["factors"]:
        factors[read.element(ring, item["factor"], "a factor")] += item["power"]
    witnesses = {f"_{name}": read.matrix(ring, rows, name) for name, rows in data["witnesses"].items()}
    return OutputFeedback(
        _plant(data, read, ring, description),
        read.matrix(ring, result["M"], "M"),
        read.matrix(ring, result["Y"], "Y"),
        read.matrix(ring, result["R"], "R"),
        read.element(ring, result["signals"], "the signals"),
        tuple(result["tracked"]),
        method,
        _measured(notes, "sensitivity_peak"),
        _measured(notes, "gain_peak"),
        tuple(factors.items()),
        **witnesses,
    )
