"""The proof that no controller keeps a peak or leaves no offset: the points at which the loop's maps are fixed."""

from __future__ import annotations

import inspect

from bezout.algorithms.design.output_feedback import _LOOSEST, _peak, output_feedback
from bezout.algorithms.design.process import Process, process_of
from bezout.algorithms.design.tracking import read_outputs, read_signals
from bezout.certificates.encoding import Encoder
from bezout.modules.construction import identity_matrix
from bezout.modules.words import entries
from bezout.proofs.certificate import Document
from bezout.proofs.history import Step
from bezout.rings.element import Element
from bezout.rings.pseudo.words import cleared
from bezout.rings.standard.numbers import QQ


def _unstable(x: Element) -> list[Element]:
    return [root for root, order in x.roots(right_of=0) for _ in range(order)]


def _poles_and_zeros(process: Process) -> Document:
    fraction = process.G.right_coprime_fraction()
    N, D = fraction.numerator, fraction.denominator
    has_few_zeros = N.shape == (1, 1) and sum(map(bool, cleared([process.G[0, 0]])[0][0].coefficients("z"))) == 1
    return {"denominator": D, "poles": _unstable(D.det()), "zeros": _unstable(N[0, 0]) if has_few_zeros else None}


def _modes(process: Process, signals: Element) -> Document:
    """Away from the poles, any common denominator is a coprime one."""
    modes, below = [mode for mode, _ in signals.roots()], cleared(entries(process.G))[1]
    if all(map(below, modes)):
        return {"denominator": identity_matrix(process.ring, process.ninputs) * below, "modes": modes}
    return {"denominator": process.G.right_coprime_fraction().denominator, "modes": modes}


def no_controller(step: Step, condition: str) -> Document:
    """Only the wishes that the condition is about are stated, which makes the claim stronger."""
    call = inspect.signature(output_feedback).bind(**step.inputs)
    call.apply_defaults()
    given, process = call.arguments, process_of(step.inputs["plant"])
    inputs: Document = {"G": process.G}
    for name in ("sensitivity_peak", "gain_peak"):
        if name.replace("_", " ") in condition:
            inputs[name] = _peak(given[name], name) or QQ(_LOOSEST)
    if "own limit" in condition:
        witnesses = _poles_and_zeros(process)
    else:
        signals = read_signals(process.ring, given["track"])
        inputs |= {"signals": signals, "tracked": read_outputs(process, given["outputs"])}
        witnesses = _modes(process, signals)
    parts = {"inputs": inputs, "result": {"exists": False}, "witnesses": witnesses}
    return Encoder(process.ring).document("no controller", (), {"delay": process.ring.delay()}, **parts)
