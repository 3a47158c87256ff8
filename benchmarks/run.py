"""Time bezout beside SageMath, PARI and SymPy on the same seeded input, compare the answers, and print Markdown.

Progress goes to standard error. The exit status is 1 if an answer differs or bezout fails, whatever the times are.
"""

from __future__ import annotations

import argparse
import fnmatch
import sys
from pathlib import Path
from typing import Any

import cases
import plants
import report
import tasks
from libraries import LIBRARIES
from measure import Measurement, measured

PEERS = [name for name in LIBRARIES if name != "bezout"]


def _limit(text: str) -> float:
    if not 0 < float(text) < 10**5:
        raise argparse.ArgumentTypeError("a limit lies between 0 and 100000 seconds")
    return float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    files = f"where to look for {', '.join(task.file for task in tasks.TASKS.values() if task.file)}"
    parser.add_argument("rows", nargs="*", metavar="ROW", help="names or patterns such as 'smith-*' (default: all)")
    parser.add_argument("--list", action="store_true", help="print the names of the rows and stop")
    parser.add_argument("--quick", action="store_true", help="small matrices and plants, to check that answers agree")
    parser.add_argument("--peers", nargs="*", choices=PEERS, help="the peers to run (default: those installed)")
    parser.add_argument("--plants", type=Path, metavar="FOLDER", help="time assignment on the plant files here too")
    parser.add_argument("--files", type=Path, nargs="*", default=[], metavar="FOLDER", help=files)
    parser.add_argument("--limit", type=_limit, default=60, metavar="SECONDS", help="CPU time for our call (60)")
    parser.add_argument("--peer-limit", type=_limit, default=20, metavar="SECONDS", help="CPU time for a peer's (20)")
    parser.add_argument("--seed", type=int, default=0)
    return parser


def _jobs(options: argparse.Namespace) -> dict[str, dict[str, Any]]:
    jobs: dict[str, dict[str, Any]] = {}
    for case in cases.QUICK if options.quick else cases.FULL:
        jobs[case.name] = {"kind": "matrix", "case": case}
    for states, inputs in plants.QUICK if options.quick else plants.FULL:
        jobs[f"assign-{states}x{inputs}"] = {"kind": "plant", "shape": (states, inputs)}
    for path in sorted(options.plants.iterdir()) if options.plants else ():
        if path.suffix in (".json", ".toml"):
            jobs[f"plant-{path.stem}"] = {"kind": "plant", "path": str(path)}
    for name, task in {} if options.quick else tasks.TASKS.items():
        if (file := tasks.found(task.file, options.files)) or not task.file:
            jobs[name] = {"kind": "task", "name": name, "path": str(file)}
    jobs["import"] = {"kind": "import", "runs": 2 if options.quick else 7}
    return jobs


def _run(label: str, job: dict[str, Any], options: argparse.Namespace) -> Measurement:
    limit = options.peer_limit if job.get("library") in PEERS else options.limit
    run = measured(job | {"seed": options.seed, "limit": limit, "budget": 0.05 if options.quick else 0.5})
    print(f"{label}: {run.get('error') or report.seconds(run)}", file=sys.stderr, flush=True)
    return run


def _selected(parser: argparse.ArgumentParser, options: argparse.Namespace) -> dict[str, dict[str, Any]]:
    if options.plants and not options.plants.is_dir():
        parser.error(f"{options.plants} is not a folder")
    jobs = _jobs(options)
    for pattern in options.rows:
        if not fnmatch.filter(jobs, pattern):
            parser.error(f"no row matches {pattern}; --list names them")
    return {name: job for name, job in jobs.items() if any(fnmatch.fnmatch(name, p) for p in options.rows or "*")}


def main() -> int:
    parser = _parser()
    options = parser.parse_args()
    jobs = _selected(parser, options)
    if options.list:
        print(*jobs, sep="\n")
        return 0
    installed = [name for name in PEERS if report.version(LIBRARIES[name].distribution)]
    for name in set(options.peers or ()) - set(installed):
        parser.error(f"{LIBRARIES[name].distribution} is not installed")
    libraries = ["bezout", *(installed if options.peers is None else options.peers)]

    matrices: dict[cases.Case, report.Runs] = {}
    others: dict[str, Measurement] = {}
    for name, job in jobs.items():
        if case := job.get("case"):
            able = [
                library for library in libraries[: None if case.has_peers else 1] if LIBRARIES[library].offers(case)
            ]
            matrices[case] = {each: _run(f"{name}, {each}", job | {"library": each}, options) for each in able}
        else:
            others[name] = job | _run(name, job, options)

    print(report.machine(libraries), end="\n\n")
    if matrices:
        print(report.matrices(matrices, libraries))
    for prefix, heading in (("assign-", "Assignment on dense plants"), ("plant-", "Assignment on published plants")):
        if runs := {name.removeprefix("plant-"): run for name, run in others.items() if name.startswith(prefix)}:
            print(report.plants(heading, runs))
    if runs := {name: run for name, run in others.items() if name in tasks.TASKS}:
        print(report.tasks(runs))
    if "import" in others:
        print(report.start_up(others["import"]))
    ours = [runs["bezout"] for runs in matrices.values()] + list(others.values())
    return int(any("error" in run for run in ours) or any(map(report.disagreeing, matrices.values())))


if __name__ == "__main__":
    sys.exit(main())
