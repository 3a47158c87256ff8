"""``bezout analyze``: what can be done with a plant. The exit status is 0 whatever the verdicts."""

from __future__ import annotations

import argparse
import importlib
import json

import bezout
from bezout.algorithms.systems.adapters import System, any_system, first_order_or_neutral
from bezout.algorithms.systems.plants import are_distributed


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", help="a plant file")


def _reporter_for(system: System) -> tuple[str, System]:
    """The name of a module of reports, and the plant as it takes it."""
    if isinstance(system, bezout.StateSpace) or system.delay is None:
        return "delay_free", system
    plant = first_order_or_neutral(system)
    is_plain = isinstance(plant, bezout.DelaySystem) and not are_distributed(plant.A, plant.B, plant.C, plant.D)
    return "delays" if is_plain and plant.ninputs else "spectral", plant


def run(arguments: argparse.Namespace) -> int:
    loaded = bezout.load(arguments.plant)
    is_transfer = (
        isinstance(loaded, bezout.Matrix) and loaded.base_ring().is_field() and "s" in loaded.base_ring().names()
    )
    if not (is_transfer or isinstance(loaded, System)):
        raise bezout.InputError(f"{arguments.plant} holds a {type(loaded).__name__}, not a plant")
    kind, system = _reporter_for(any_system(loaded))
    reporter = importlib.import_module(f"bezout.reports.{kind}")
    report = reporter.report(system)
    text = "" if arguments.json else reporter.render(report)
    if isinstance(system, bezout.DelaySystem) and system.nstates:
        from bezout.reports import stability

        report |= stability.report(system)
        heading, _, rest = text.partition("\n")
        text = f"{heading}\n{stability.render(report)}\n{rest}"
    print(json.dumps({"format_version": 1} | report) if arguments.json else text)
    return 0
