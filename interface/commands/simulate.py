"""``bezout simulate``: the open and closed loop in time, their roots, and how much error the law bears."""

from __future__ import annotations

import argparse
import io
import json
import math
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import bezout
from bezout.algorithms.simulation.results import DelayMargin, QuadratureSafety, Response, Roots, Stability
from bezout.algorithms.systems.poles import split_list
from bezout.commands.assign import add_target_options, design, require_distinct, require_writable
from bezout.plots.extra import require_matplotlib
from bezout.proofs.errors import InputError, Undecided
from bezout.proofs.storage import write_whole

_FORMATS = ("png", "svg", "pdf")

Answer = TypeVar("Answer")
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


def plot_format(path: str) -> str:
    require_matplotlib()
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in _FORMATS:
        raise InputError(f"the name of a plot must end in .png, .svg or .pdf, and {path} does not")
    return ending


def _horizon(plant: object, law: object) -> float:
    """Twice the memory and eight time constants, short of where the open loop outgrows floating point."""
    from bezout.algorithms.simulation.loops import loop_of

    memory = loop_of(plant, law).memory
    rates = [abs(root.real) or abs(root) for root in bezout.characteristic_roots(plant, law).roots if root]
    horizon, growth = 2 * memory + 8 / min(rates, default=0.4), bezout.stability(plant).abscissa
    return float(f"{min(horizon, 300 / growth if growth > 0 else math.inf):.2g}")


def attempt(question: Callable[[object, object], Answer], plant: object, law: object) -> Answer | str:
    """The answer, or the reason why there is none: one open question must not cost the others."""
    try:
        return question(plant, law)
    except (Undecided, InputError) as error:
        return f"undecided: {error}"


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


def fields_of(result: Verdict) -> object:
    """JSON has no infinity, so null stands for it."""
    if result is None or isinstance(result, str):
        return result and {"undecided": result.removeprefix("undecided: ")}
    fields = {name: value for name, value in vars(result).items() if not name.startswith("_")}
    fields |= {"margin": result.margin} if isinstance(result, DelayMargin) else {}
    return {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in fields.items()}


def _as_json(found: Study) -> dict[str, object]:
    roots, response = found.roots, found.response
    report = {name: fields_of(verdict) for name, verdict in found.verdicts.items()}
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


def _draw(studies: list[Study], law: object, title: str | None, ending: str) -> bytes:
    from bezout.plots.drawing import overview

    picture = io.BytesIO()
    figure = overview([found.response for found in studies], [found.roots for found in studies], law, title)
    figure.savefig(picture, format=ending, dpi=100)
    return picture.getvalue()


def run(arguments: argparse.Namespace) -> int:
    ending = None if arguments.plot is None else plot_format(arguments.plot)
    for path in (arguments.plant, arguments.actual):
        require_distinct(plant=path, plot=arguments.plot)
    require_writable(arguments.plot)
    nominal = bezout.load(arguments.plant)
    plant = nominal if arguments.actual is None else bezout.load(arguments.actual)
    law = design(nominal, arguments)
    until = _horizon(nominal, law) if arguments.until is None else arguments.until
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        studies = {"open_loop": _study(plant, None, until, arguments)}
        if law is not None:
            studies["closed_loop"] = _study(plant, law, until, arguments)
        if ending:
            title = getattr(plant, "description", {}).get("name")
            write_whole(arguments.plot, _draw(list(studies.values()), law, title, ending))
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"bezout: warning: {message}", file=sys.stderr)
    if arguments.json:
        print(json.dumps({"format_version": 1} | {name: _as_json(found) for name, found in studies.items()}))
    else:
        print("\n".join(_as_text(name, found) for name, found in studies.items()))
    return 0
