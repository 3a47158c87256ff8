"""``bezout simulate``: the open and closed loop in time, their roots, and how much error the law bears."""

from __future__ import annotations

import argparse
import json
import math
from dataclasses import dataclass

import bezout
from bezout.algorithms.simulation.results import DelayMargin, QuadratureSafety, Response, Roots, Stability
from bezout.algorithms.systems.poles import split_list
from bezout.commands.assign import add_target_options, design
from bezout.commands.outputs import picture_of, plot_format, relayed_warnings, require_distinct, require_writable
from bezout.proofs.storage import write_whole
from bezout.reports.findings import Report, attempt, for_json

Verdict = Stability | DelayMargin | QuadratureSafety | str | None  # text says why there is none


@dataclass(frozen=True)
class Study:
    roots: Roots
    response: Response
    verdicts: dict[str, Verdict]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", help="a plant file")
    add_target_options(parser)
    parser.add_argument("--plot", metavar="FILE", help="draw responses, roots and kernels in a .png, .svg or .pdf file")
    parser.add_argument("--until", metavar="TIME", help="the horizon (default: long enough to see the loop settle)")
    parser.add_argument("--history", metavar="LIST", default="1", help="the state up to time 0 (default: all 1)")
    parser.add_argument("--reference", metavar="LIST", default="0", help="a constant added to the input (default 0)")
    parser.add_argument("--region", metavar="LIST", help="where to find roots, as in --region=-5,1,-20,20")
    parser.add_argument("--actual", metavar="FILE", help="run the law on this plant, in place of the design's")


def _numbers(text: str) -> str | list[str]:
    items = split_list(text)
    return items[0] if len(items) == 1 else items


def _horizon(plant: object, law: object) -> float:
    """Twice the memory and eight time constants, short of where the open loop outgrows floating point."""
    from bezout.algorithms.simulation.loops import loop_of

    memory = loop_of(plant, law).memory
    rates = [abs(root.real) or abs(root) for root in bezout.characteristic_roots(plant, law).roots if root]
    horizon, growth = 2 * memory + 8 / min(rates, default=0.4), bezout.stability(plant).abscissa
    return float(f"{min(horizon, 300 / growth if growth > 0 else math.inf):.2g}")


def _study(plant: object, law: object, until: object, arguments: argparse.Namespace) -> Study:
    history, reference = _numbers(arguments.history), _numbers(arguments.reference)
    region = None if arguments.region is None else split_list(arguments.region)
    roots = bezout.characteristic_roots(plant, law, region=region)
    verdicts: dict[str, Verdict] = {"stability": attempt(bezout.stability, plant, law)}
    response = bezout.simulate(plant, law, history, until, reference=reference)
    if law is not None:
        is_stable = getattr(verdicts["stability"], "stable", False)
        verdicts["delay_margin"] = attempt(bezout.delay_margin, plant, law) if is_stable else None
        verdicts["quadrature"] = bezout.quadrature_safety(law)
    return Study(roots, response, verdicts)


def _fields(result: Verdict) -> Report | None:
    if result is None or isinstance(result, str):
        return None if result is None else for_json(result)
    fields = {name: value for name, value in vars(result).items() if not name.startswith("_")}
    return for_json(fields | ({"margin": result.margin} if isinstance(result, DelayMargin) else {}))


def _as_json(found: Study) -> dict[str, object]:
    roots, response = found.roots, found.response
    report: Report = {name: _fields(verdict) for name, verdict in found.verdicts.items()}
    report |= {"roots": [[root.real, root.imag] for root in roots.roots], "region": roots.region}
    return report | {"error": response.error} | {name: getattr(response, name).tolist() for name in "txu"}


def _as_text(name: str, found: Study) -> str:
    response, quadrature = found.response, found.verdicts.get("quadrature")
    first, last = (math.hypot(*response.x[:, k]) for k in (0, -1))
    lines = [found.verdicts["stability"], found.roots]
    lines += [f"|x| goes from {first:.4g} to {last:.4g} at t = {response.t[-1]:g}; relative error {response.error:.0e}"]
    lines += [found.verdicts.get("delay_margin"), quadrature if getattr(quadrature, "gain", 0) else None]
    text = "\n".join(str(line) for line in lines if line is not None).replace(", in floating point", "")
    return "\n  ".join([f"{name.replace('_', ' ').capitalize()}, in floating point", *text.splitlines()])


def run(arguments: argparse.Namespace) -> int:
    ending = None if arguments.plot is None else plot_format(arguments.plot)
    for path in (arguments.plant, arguments.actual):
        require_distinct(plant=path, plot=arguments.plot)
    require_writable(arguments.plot)
    nominal = bezout.load(arguments.plant)
    plant = nominal if arguments.actual is None else bezout.load(arguments.actual)
    law = design(nominal, arguments)
    until = _horizon(nominal, law) if arguments.until is None else arguments.until
    with relayed_warnings():
        studies = {"open_loop": _study(plant, None, until, arguments)}
        if law is not None:
            studies["closed_loop"] = _study(plant, law, until, arguments)
        if ending:
            from bezout.plots.drawing import overview

            responses, roots = zip(*((found.response, found.roots) for found in studies.values()))
            figure = overview(responses, roots, law, getattr(plant, "description", {}).get("name"))
            write_whole(arguments.plot, picture_of(figure, ending))
    if arguments.json:
        print(json.dumps({"format_version": 1} | {name: _as_json(found) for name, found in studies.items()}))
    else:
        print("\n".join(_as_text(name, found) for name, found in studies.items()))
    return 0
