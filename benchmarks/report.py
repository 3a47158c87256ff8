"""The benchmark's Markdown tables."""

from __future__ import annotations

import importlib.metadata
import os
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

from cases import Case
from libraries import LIBRARIES
from measure import Measurement
from tasks import TASKS

Runs = dict[str, Measurement]  # by library


def version(distribution: str) -> str | None:
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return None


def machine(libraries: Iterable[str]) -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    processor = next((line.partition(":")[2].strip() for line in lines if "model name" in line), platform.machine())
    names = ["python-flint", *(LIBRARIES[name].distribution for name in libraries)]
    versions = ", ".join(f"{name} {version(name)}" for name in names)
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}; {versions}."


def table(heading: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join([f"### {heading}", "", lines[0], "|" + "---|" * len(header), *lines[1:], ""])


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def seconds(run: Measurement | None) -> str:
    if run is None or "seconds" not in run:
        return "–" if run is None else f"> {run['over']:g} s" if "over" in run else "fails"
    return f"{_rounded(run['seconds'])} s" if run["seconds"] >= 0.1 else f"{_rounded(1000 * run['seconds'])} ms"


def _bytes(count: int) -> str:
    unit, size = next(pair for pair in (("MB", 10**6), ("kB", 10**3), ("B", 1)) if count >= pair[1] or pair[1] == 1)
    return f"{_rounded(count / size)} {unit}"


def memory(run: Measurement | None) -> str:
    return _bytes(run["peak"]) if run and "peak" in run else "–"


def _multiplier(case: Case, run: Measurement | None) -> str:
    if not run or not run.get("size"):
        return "–"
    return _bytes(run["size"][0]) + ("" if case.ring == "ZZ" else f", degree {run['size'][1]}")


def disagreeing(runs: Runs) -> list[str]:
    """The libraries whose multipliers do not give their form, or whose answer is not ours."""
    ours = runs["bezout"].get("fingerprint")
    ended = {name: run for name, run in runs.items() if "fingerprint" in run}
    return [name for name, run in ended.items() if not run["holds"] or ours not in (None, run["fingerprint"])]


def _agreement(runs: Runs) -> str:
    if wrong := disagreeing(runs):
        return "**differs: " + ", ".join(LIBRARIES[name].title for name in wrong) + "**"
    return (
        "agree" if "fingerprint" in runs["bezout"] and sum("fingerprint" in run for run in runs.values()) > 1 else "–"
    )


def _ratio(runs: Runs) -> tuple[float, bool] | None:
    """The fastest peer's time over ours, and whether that is only a bound, since the peer was stopped."""
    peers = [run for name, run in runs.items() if name != "bezout" and "error" not in run]
    if not peers or "seconds" not in runs["bezout"]:
        return None
    best = min(peers, key=lambda run: run.get("seconds", run.get("over")))
    return best.get("seconds", best.get("over")) / runs["bezout"]["seconds"], "over" in best


def _standing(case: Case, runs: Runs) -> tuple[str, str]:
    if (ratio := _ratio(runs)) is None:
        return "–", "–" if case.target is None else f"{case.target:g}"
    shown = "> " * ratio[1] + _rounded(ratio[0])
    if case.target is None:
        return shown, "–"
    return shown, f"{case.target:g}" + (
        ", met" if ratio[0] >= case.target else ", open" if ratio[1] else ", **missed**"
    )


def matrices(results: dict[Case, Runs], libraries: Sequence[str]) -> str:
    header = ["Work", *(LIBRARIES[name].title for name in libraries)]
    times = (
        [case.title, *(seconds(runs.get(name)) for name in libraries), *_standing(case, runs), _agreement(runs)]
        for case, runs in results.items()
    )
    sizes = (
        [case.title, *(_multiplier(case, runs.get(name)) for name in libraries)]
        for case, runs in results.items()
        if runs["bezout"].get("size")
    )
    peaks = ([case.title, *(memory(runs.get(name)) for name in libraries)] for case, runs in results.items())
    return "\n".join(
        [
            table("Time", [*header, "Ratio", "Target", "Answers"], times),
            table("Size of the multipliers", header, sizes),
            table("Peak memory", header, peaks),
        ]
    )


def plants(heading: str, results: dict[str, Measurement]) -> str:
    rows = (
        [name, *run.get("shape", "––"), seconds(run), memory(run), run.get("outcome", "–")]
        for name, run in results.items()
    )
    return table(heading, ["Plant", "States", "Inputs", "Time", "Peak memory", "Outcome"], rows)


def tasks(results: dict[str, Measurement]) -> str:
    def verdict(target: float | None, run: Measurement) -> str:
        if target is None:
            return "–"
        return f"{target:g} s, " + ("met" if run.get("seconds", target) < target else "**missed**")

    rows = (
        [TASKS[name].title, seconds(run), memory(run), verdict(TASKS[name].target, run)]
        for name, run in results.items()
    )
    return table("Work without a peer", ["Work", "Time", "Peak memory", "Target"], rows)


def start_up(run: Measurement) -> str:
    row = ["`import bezout`", seconds(run), ", ".join(run.get("loaded", ["–"])) or "none"]
    return table("Import", ["Statement", "Time", "Large packages loaded"], [row])
