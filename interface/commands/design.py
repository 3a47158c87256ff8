"""``bezout design``: from a plant file to a proved controller, its margins and its responses to steps."""

from __future__ import annotations

import argparse
import json

import bezout
from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.writing import equations, promises
from bezout.algorithms.simulation.robustness import Margins
from bezout.algorithms.systems.poles import split_list
from bezout.commands.outputs import picture_of, plot_format, relayed_warnings, require_distinct, require_writable
from bezout.proofs.errors import InputError
from bezout.proofs.storage import write_whole
from bezout.reports.findings import attempt, for_json, text_rows
from bezout.reports.steps import Steps, steps_of
from bezout.rings.text.words import check_digits

_MOST_LINES = 14  # of equations, in a report that fits a screen


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", help="a plant file")
    parser.add_argument("--sensitivity-peak", metavar="X", default="2", help="the most that it may be (default 2)")
    parser.add_argument("--gain-peak", metavar="X", help="the most gain from sensor noise to u (default: no bound)")
    parser.add_argument("--track", metavar="LIST", default="step", help="step (default), ramp, sin(2*t), or none")
    parser.add_argument("--outputs", metavar="LIST", help="the outputs to track, counted from 0 (default: all)")
    parser.add_argument("--poles", metavar="LIST", help="assign these poles in place of a search, as in --poles=-1,-2")
    parser.add_argument("--observer-poles", metavar="LIST", help="those of the observer (default: the same)")
    parser.add_argument("--digits", type=int, metavar="N", help="print the controller, however long, to N digits")
    parser.add_argument("--until", metavar="TIME", help="the horizon (default: long enough to see the loop settle)")
    parser.add_argument("--plot", metavar="FILE", help="draw the responses and the loop in a .png, .svg or .pdf file")
    parser.add_argument("--certificate", metavar="FILE", help="write a certificate for `bezout verify`")
    parser.add_argument("--save", metavar="FILE", help="write the exact controller, for `bezout.load`")
    parser.add_argument("--c", metavar="FILE", help="write the sampled controller in C99")
    parser.add_argument("--step", metavar="TIME", help="its sampling period (default: one that keeps the peak)")


def _places(text: str | None) -> list[int] | None:
    try:
        return None if text is None else [int(item) for item in split_list(text)]
    except ValueError:
        raise InputError("--outputs lists whole numbers, as in --outputs=0,2") from None


def _drawn(controller: OutputFeedback, steps: Steps | str, title: str | None, ending: str) -> bytes:
    from matplotlib.figure import Figure

    from bezout.plots.drawing import literal

    figure = Figure(figsize=(14, 7.5), layout="constrained")
    axes = figure.subplots(2, 3)
    if isinstance(steps, Steps):
        for column, (name, responses) in enumerate(steps.responses.items()):
            labels = [f"step {k + 1}" * (len(responses) > 1) for k in range(len(responses))]
            bezout.response_plot(responses, label=labels, title=f"Unit steps in the {name}", ax=axes[:, column])
    bezout.nyquist_plot(controller.plant, controller, title="The loop", ax=axes[0, 2])
    bezout.bode_plot(controller, title="The controller, from y to u", ax=axes[1, 2])
    figure.suptitle(literal(title or ""))
    return picture_of(figure, ending)


def _as_text(controller: OutputFeedback, digits: int | None, status: str, measured: list[object]) -> str:
    lines = "\n".join(equations(controller, digits or 6)).splitlines()
    if digits is None and len(lines) > _MOST_LINES:
        lines = ["M·u = R·r - Y·y is too long to show: --digits=6 prints it, and --save writes it exactly."]
    lines = [line for line in (*lines, *promises(controller)) if line]
    floating = "\n".join(map(str, measured)).replace(", in floating point", "").splitlines()
    head = f"Controller: {controller.method}"
    parts = [head, *lines, f"Certificate: {status}, by the independent checker."], ["In floating point", *floating]
    return "\n".join("\n  ".join(part) for part in parts)


def _as_json(controller: OutputFeedback, status: str, margins: Margins | str, steps: Steps | str) -> dict[str, object]:
    report: dict[str, object] = {"format_version": 1, "delay": str(controller.M.base_ring().delay())}  # type: ignore[attr-defined]
    report |= {name: text_rows(getattr(controller, name)) for name in "MYR"}
    report |= {name: str(getattr(controller, name)) for name in ("characteristic", "signals", "memory", "method")}
    report |= {"tracked": controller.tracked, "order": controller.order, "certificate": status}
    names = ("stable", "sensitivity_peak", "gain_peak", "gain", "gain_factors", "phase", "delay_factors")
    return report | {
        "margins": for_json(margins if isinstance(margins, str) else {name: getattr(margins, name) for name in names}),
        "steps": for_json(steps if isinstance(steps, str) else steps.figures()),
    }


def run(arguments: argparse.Namespace) -> int:
    ending = None if arguments.plot is None else plot_format(arguments.plot)
    paths = {"certificate": arguments.certificate, "controller": arguments.save, "plot": arguments.plot}
    require_distinct(plant=arguments.plant, **paths, **{"C file": arguments.c})
    require_writable(*paths.values(), arguments.c)
    if arguments.digits is not None:
        check_digits(arguments.digits)
    if arguments.step is not None and arguments.c is None:
        raise InputError("--step is the sampling period of the file that --c writes")
    plant = bezout.load(arguments.plant)
    wishes = arguments.poles, arguments.observer_poles, arguments.track, arguments.sensitivity_peak, arguments.gain_peak
    controller = bezout.output_feedback(plant, *wishes, outputs=_places(arguments.outputs))
    certificate, name = controller.certificate(), getattr(plant, "description", {}).get("name")
    verification = bezout.verify(certificate)
    with relayed_warnings():
        margins, steps = attempt(bezout.margins, plant, controller), steps_of(controller, arguments.until)
        sampled = None if arguments.c is None else bezout.implement(controller, step=arguments.step)
        picture = _drawn(controller, steps, name, ending) if ending else None
    if sampled is not None:
        sampled.to_c(arguments.c)
    if picture is not None:
        write_whole(arguments.plot, picture)
    if arguments.save is not None:
        controller.save(arguments.save)
    if arguments.certificate is not None:
        certificate.save(arguments.certificate)
    if arguments.json:
        period = {} if sampled is None else {"step": sampled.step}
        print(json.dumps(_as_json(controller, verification.status, margins, steps) | period, indent=2))
    else:
        measured: list[object] = [margins, steps, *([] if sampled is None else [sampled])]
        print(_as_text(controller, arguments.digits, verification.status, measured))
    return verification.exit_status
