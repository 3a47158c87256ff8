"""The report on a plant with delays: `report` gathers it as JSON data, and `render` words it."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

import bezout
from bezout.algorithms.reachability.indices import Indices
from bezout.algorithms.reachability.minors import has_few_minors
from bezout.algorithms.reachability.verdicts import NOTIONS, Controllability
from bezout.algorithms.reachability.wording import aligned, clipped, counted, stretches, time_text, vector_text
from bezout.algorithms.systems.plants import DelaySystem
from bezout.proofs.errors import Undecided
from bezout.reports import transfer
from bezout.reports.findings import WIDTH, Report, heading, outline, text_rows, texts, wrapped

_MAX_ROWS = 10


def _spectral(verdicts: Controllability) -> Report:
    try:
        factor = verdicts.fixed_factor
    except Undecided as doubt:
        return {"spectral": None, "fixed_factor": None, "fixed_modes": [], "undecided": str(doubt)}
    return {"spectral": verdicts.spectral, "fixed_factor": str(factor), "fixed_modes": texts(verdicts.fixed_modes)}


def _verdicts(verdicts: Controllability) -> Report:
    return {
        "euclidean": verdicts.euclidean,
        "over_field": verdicts.over_field,
        "over_ring": verdicts.over_ring,
        **_spectral(verdicts),
        "rank": verdicts.submodule.rank,
        "invariant_factors": texts(verdicts.submodule.invariant_factors),
        "unreachable_directions": text_rows(verdicts.unreachable_directions),
        "relations": text_rows(verdicts.relations),
        "conditions": {name: texts(assumed) for name, assumed in verdicts.conditions.items()},
    }


def _lists(indices: Indices) -> Report:
    return {"first": [list(row) for row in indices.first], "second": [list(row) for row in indices.second]}


def _assignment(plant: DelaySystem, over_ring: bool) -> Report | None:
    if not plant.nstates or not (over_ring or has_few_minors(plant.nstates, plant.ninputs)):
        return None
    found = bezout.assignable_polynomials(plant)
    return {
        "exact": found.exact,
        "constraints": texts(found.constraints),
        "free_coefficients": [list(found.free_coefficients(k)) for k in range(len(found.counts))],
    }


def report(plant: DelaySystem) -> Report:
    """Every verdict and index list. Exact values are text, and the lists are indexed by the power of z."""
    with bezout.collect_assumptions() as assumed:
        verdicts = bezout.controllability(plant)
        assert isinstance(verdicts, Controllability)
        module = verdicts.submodule
        found = outline(plant, plant.nstates) | {
            "controllability": _verdicts(verdicts),
            "observability": None if plant.C is None else _verdicts(bezout.observability(plant).dual),
            "transfer": transfer.report(plant),
            "least_delays": module.least_delays,
            "least_time": None if module.least_time is None else time_text(module.least_time),
            "reachable_subspace": text_rows(module.reachable_subspace().transpose()),
            "class_indices": _lists(bezout.class_indices(plant)),
            "order_indices": _lists(bezout.order_indices(plant)),
            "assignable_counts": list(bezout.assignable_counts(plant)),
            "coefficient_assignment": _assignment(plant, verdicts.over_ring),
        }
    return found | {"assumptions": texts(assumed)}


def _few(items: Sequence[str], most: int = 6) -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(clipped(item, 160) for item in items[:most]) + more


def _answer(verdict: bool | None) -> str:
    return "undecided" if verdict is None else "yes" if verdict else "no"


def _euclidean_meaning(data: Report) -> str:
    verdicts = data["controllability"]
    if not verdicts["euclidean"]:
        direction = vector_text(verdicts["unreachable_directions"][0])
        dimension = len(data["reachable_subspace"])
        return f"The states reached from rest have dimension {dimension}: w·x stays zero for w = {direction}."
    if not (k := data["least_delays"]):
        return "Any state can be reached, in as short a time as you like."
    return f"Any state can be reached in any time above {data['least_time']} ({counted(k, 'delay')}), not sooner."


def _field_meaning(data: Report) -> str:
    verdicts, n = data["controllability"], data["states"]
    if verdicts["over_field"]:
        return "The inputs act on every combination of present and delayed states."
    return (
        f"The controllable part has {verdicts['rank']} of the {n} states: from rest, w(z)·x stays zero for "
        f"w = {vector_text(verdicts['relations'][0])}."
    )


def _ring_meaning(data: Report) -> str:
    verdicts = data["controllability"]
    if verdicts["over_ring"]:
        return "State feedback with point delays can place any real poles."
    if not verdicts["over_field"]:
        return "It is not even controllable over the field."
    factors = [clipped(factor, 60) for factor in verdicts["invariant_factors"] if factor != "1"]
    plural = "s" * (len(factors) > 1)
    return (
        f"State feedback with point delays misses some spectra: [B, AB, ...] has the invariant factor{plural} "
        f"{_few(factors)}."
    )


def _stuck_modes(verdicts: Report) -> str:
    modes = f", among them s = {_few(list(dict.fromkeys(verdicts['fixed_modes'])))}" if verdicts["fixed_modes"] else ""
    return f"the zeros of {clipped(verdicts['fixed_factor'])}{modes}"


def _spectral_meaning(data: Report) -> str:
    verdicts = data["controllability"]
    if verdicts["spectral"] is None:
        return verdicts["undecided"]
    if verdicts["spectral"]:
        poles = "pole" if data["states"] == 1 else f"{data['states']} poles"
        return f"`bezout assign` can place any {poles}, using distributed delays where it must."
    return f"No feedback moves {_stuck_modes(verdicts)}."


def _controllability_lines(data: Report) -> Iterator[str]:
    verdicts = data["controllability"]
    meanings = (_euclidean_meaning, _field_meaning, _ring_meaning, _spectral_meaning)
    conditions = [verdicts["conditions"][name] for name in NOTIONS]
    are_shared = all(set(each) == set(conditions[0]) for each in conditions)
    yield "Controllability" + (f", if {_few(conditions[0])}" if are_shared and conditions[0] else "")
    for (name, title), meaning, assumed in zip(NOTIONS.items(), meanings, conditions):
        yield wrapped(meaning(data), f"  {title:16}{_answer(verdicts[name]):4} ")
        if assumed and not are_shared:
            yield wrapped(f"This holds if {_few(assumed)}.", " " * 23)


def _observability_lines(verdicts: Report) -> Iterator[str]:
    yield "Observability"
    yield "  " + ", ".join(f"{title}: {_answer(verdicts[name])}" for name, title in NOTIONS.items())
    if verdicts["spectral"] is False:
        yield wrapped(f"The output does not see {_stuck_modes(verdicts)}.")
    elif verdicts["spectral"]:
        yield "  The output sees every mode: `bezout.observer` can estimate the state at any rate."


def _table(heading: Sequence[str], rows: list[Sequence[str]]) -> str:
    if len(rows) > _MAX_ROWS:
        rows = [*rows[: _MAX_ROWS - 2], ["...", *[""] * (len(heading) - 1)], rows[-1]]
    return textwrap.indent(aligned([heading, *rows]), "  ")


def _class_lines(data: Report) -> Iterator[str]:
    rows: list[Sequence[str]] = []
    total = 0
    for k, (first, second) in enumerate(zip(*data["class_indices"].values())):
        total += sum(first)
        if any(first):
            rows.append((str(k), str(tuple(first)), str(tuple(second)), str(total)))
    yield "Class indices: the directions first reached after k delays, by power of A (first type) and by input (second)"
    yield _table(("k", "first type", "second type", "reached so far"), rows) if rows else "  No direction is reached."


def _order_lines(data: Report) -> Iterator[str]:
    counts, orders = data["assignable_counts"], list(zip(*data["order_indices"].values()))
    length = max(len(orders), len(counts))
    values = [(*orders[min(k, len(orders) - 1)], counts[min(k, len(counts) - 1)]) for k in range(length)]
    rows: list[Sequence[str]] = [
        (span, str(tuple(first)), str(tuple(second)), str(count)) for span, (first, second, count) in stretches(values)
    ]
    yield "Order indices: ranks in [B, AB, ...] cut off after z^k. Feedback may change them."
    yield _table(("k", "first type", "second type", "true count"), rows)
    yield "  Feedback keeps the true count. With one input, that many closed-loop coefficients of z^k are free."


def _constraint_line(constraint: str) -> str:
    """A constraint whole or, where a piece of it would mislead, the coefficients that it binds."""
    if len(constraint) <= 2 * WIDTH - 20:
        return textwrap.fill(constraint, WIDTH, initial_indent=" " * 4, subsequent_indent=" " * 8)
    expression, _, modulus = constraint.partition(" is a multiple of ")
    bound = _few(list(dict.fromkeys(re.findall(r"\bc\d+\b", expression))))
    outcome = f"a multiple of {clipped(modulus, 40)}" if modulus else "zero"
    return wrapped(f"a long expression in {bound} (see --json) is {outcome}", " " * 4)


def _assignment_lines(found: Report | None) -> Iterator[str]:
    yield "Coefficient assignment by u = F(z)x, with the target det(sI - A - BF) = c0(z) + c1(z)*s + ..."
    if found is None:
        yield "  Left out at this size: bezout.assignable_polynomials gives it."
        return
    constraints = found["constraints"]
    if constraints:
        yield "  A target can be assigned " + ("exactly when" if found["exact"] else "only if")
    elif found["exact"]:
        yield "  Every target can be assigned."
        return
    else:
        yield "  No linear constraint binds the target, but with several inputs the search for F can fail."
    yield from map(_constraint_line, constraints[:6])
    if len(constraints) > 6:
        yield f"    and {len(constraints) - 6} more"
    rows: list[Sequence[str]] = [
        (span, ", ".join(f"c{i}" for i in free) or "none") for span, free in stretches(found["free_coefficients"])
    ]
    yield _table(("k", "free at z^k" if found["exact"] else "free at z^k, at least"), rows)


def render(data: Report) -> str:
    """The report for a terminal. Long values are cut short here, and whole in the JSON."""
    sections: list[Iterable[str]] = [[heading(data)], _controllability_lines(data)]
    if data["transfer"]:
        sections.insert(1, transfer.lines(data["transfer"]))
    if data["observability"]:
        sections.append(_observability_lines(data["observability"]))
    if data["states"]:
        sections += [_class_lines(data), _order_lines(data), _assignment_lines(data["coefficient_assignment"])]
    if data["assumptions"]:
        sections.append([wrapped(f"The whole report holds if {_few(data['assumptions'], 10)}.", "")])
    return "\n\n".join("\n".join(lines) for lines in sections)
