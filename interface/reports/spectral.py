"""The report on a plant without a Kalman matrix: a neutral one, one with distributed delays, one without input."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator

import bezout
from bezout.algorithms.reachability.distributed import gcd_of_minors
from bezout.algorithms.reachability.fixed_modes import describable_modes
from bezout.algorithms.reachability.wording import clipped
from bezout.algorithms.systems.descriptors import characteristic_matrix, descriptor
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, are_distributed, pseudopolynomials
from bezout.modules.matrix import Matrix
from bezout.reports import transfer
from bezout.reports.findings import WIDTH, Report, heading, outline, texts
from bezout.rings.constants.words import rounded_roots
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

_MOST_STATES = 12  # for the determinant to be written out


def _full_rank(M: Matrix) -> Report:
    """Whether a wide matrix over ℰ has independent rows at every s, and otherwise where it has not."""
    factor = gcd_of_minors(M)
    modes = texts(describable_modes(factor)) if factor else []
    return {"spectral": factor.is_unit(), "fixed_factor": str(factor), "fixed_modes": modes}


def _chains(lead: Element, plant: DelaySystem | HigherOrderSystem) -> list[float] | None:
    """Each root ζ ≠ 0 of the leading coefficient draws a chain of roots to Re s = -log|ζ|/delay."""
    if plant.parameters or lead not in QQ["z"] or plant.delay is None:
        return None
    roots = (abs(root) for root, _ in rounded_roots(QQ["z"](lead)) if root)
    return sorted({float(f"{-math.log(size) / float(plant.delay):.6g}") + 0.0 for size in roots}, reverse=True)


def report(plant: DelaySystem | HigherOrderSystem) -> Report:
    ring = pseudopolynomials(plant)
    if isinstance(plant, HigherOrderSystem):
        E, A, B, C, _ = descriptor(plant)
        left, square = E.change_ring(ring) * ring("s") - A, characteristic_matrix(plant)
    else:
        A, B, C = plant.A, plant.B, plant.C
        left = square = plant.pencil()[:, : plant.nstates]
    with bezout.collect_assumptions() as assumed:
        chi = square.det() if isinstance(plant, HigherOrderSystem) or A.nrows() <= _MOST_STATES else None
        if chi is not None and not chi:
            raise bezout.InputError("the model is singular: its characteristic function is zero for every s")
        lead = None if chi is None or chi.is_monic() else chi.leading_coefficient()
        found = outline(plant, A.nrows()) | {
            "type": "retarded" if lead is None else "neutral" if lead.coefficient(0) else "advanced",
            "distributed": are_distributed(A, B, C, plant.D),
            "characteristic": None if chi is None else str(chi),
            "chains": None if lead is None else _chains(lead, plant),
            "controllability": _full_rank(left.augment(B)) if plant.ninputs else None,
            "observability": None if C is None else _full_rank(left.stack(C).transpose()),
            "transfer": transfer.report(plant),
        }
    return found | {"assumptions": texts(assumed)}


def _type_lines(data: Report) -> Iterator[str]:
    if data["characteristic"]:
        yield f"Characteristic function: {clipped(data['characteristic'], 300)}"
    if data["type"] == "advanced":
        yield "Advanced: the highest power of s comes only with a delay, so there are roots arbitrarily far right."
    elif data["type"] == "neutral":
        yield "Neutral: the highest power of s comes with delays too, so the roots form chains along vertical lines."
        if chains := data["chains"]:
            yield f"They approach Re s = {', '.join(f'{x:g}' for x in chains[:6])}, in floating point."
        yield "No strictly proper loop moves those lines, so design cannot go on. `bezout simulate` takes it."
    elif data["kind"] == "HigherOrderSystem":
        yield "Some equations hold no derivative. `bezout simulate` gives roots and stability; design cannot go on."
    elif not data["inputs"]:
        yield "There is no input, so no feedback moves a root."


def _verdict_lines(data: Report) -> Iterator[str]:
    takes_laws = data["kind"] == "DelaySystem"
    meanings = {
        "controllability": ("`bezout assign` can place any poles.", "No feedback moves"),
        "observability": ("`bezout.observer` can estimate the state at any rate.", "The output does not see"),
    }
    for name, (use, failure) in meanings.items():
        if (verdict := data[name]) and verdict["spectral"]:
            yield f"Spectral {name}: yes." + f" {use}" * takes_laws
        elif verdict:
            yield f"Spectral {name}: no. {failure} the zeros of {clipped(verdict['fixed_factor'])}."
    if data["distributed"] and data["inputs"]:
        yield "The other verdicts, and the indices, are defined for point delays only."


def render(data: Report) -> str:
    sections = [
        [heading(data)],
        *([textwrap.fill(x, WIDTH) for x in part(data)] for part in (_type_lines, _verdict_lines)),
    ]
    sections += [list(transfer.lines(data["transfer"]))] if data["transfer"] else []
    sections += [[f"The whole report holds if {', '.join(data['assumptions'])}."]] if data["assumptions"] else []
    return "\n\n".join("\n".join(lines) for lines in sections if lines)
