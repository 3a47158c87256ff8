"""``bezout analyze``: what can be done with a plant. The exit status is 0 whatever the verdicts."""

from __future__ import annotations

import argparse
import importlib
import json

import bezout


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", help="a plant file")


def run(arguments: argparse.Namespace) -> int:
    system = bezout.load(arguments.plant)
    if not isinstance(system, bezout.DelaySystem | bezout.StateSpace | bezout.HigherOrderSystem):
        raise bezout.InputError(f"{arguments.plant} holds a {type(system).__name__}, not a plant")
    kind = "delays" if isinstance(system, bezout.DelaySystem) else "delay_free"
    reporter = importlib.import_module(f"bezout.reports.{kind}")
    report = reporter.report(system)
    text = "" if arguments.json else reporter.render(report)
    if isinstance(system, bezout.DelaySystem):
        from bezout.reports import stability

        report |= stability.report(system)
        text += f"\n\n{stability.render(report)}"
    print(json.dumps({"format_version": 1} | report) if arguments.json else text)
    return 0
