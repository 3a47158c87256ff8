"""One measurement in a process of its own, under a limit on its CPU time."""

from __future__ import annotations

import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import answers
import plants
import tasks
from cases import Case
from libraries import LIBRARIES

Measurement = dict[str, Any]  # has "seconds", or else "over" (the limit) or "error"


def measured(job: dict[str, Any]) -> Measurement:
    """Run a job in a new process. The child stops itself at ``job["limit"]``; the timeout is for one that is stuck."""
    command, patience = [sys.executable, __file__], 20 * job["limit"] + 60
    try:
        child = subprocess.run(command, input=json.dumps(job), capture_output=True, text=True, timeout=patience)
    except subprocess.TimeoutExpired:
        return {"error": f"no answer after {patience} s"}
    if child.returncode == -signal.SIGPROF:
        return {"over": job["limit"]}
    if child.returncode:
        return {"error": (child.stderr.strip().splitlines() or [f"exit status {child.returncode}"])[-1]}
    return json.loads(child.stdout.splitlines()[-1])


def _peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _timed(prepare: Callable[[], Callable[[], Any]], job: dict[str, Any]) -> tuple[Any, Measurement]:
    """The best of the runs that fit in ``job["budget"]``. The first is timed coarsely, as a timer is running."""
    call = prepare()
    signal.setitimer(signal.ITIMER_PROF, job["limit"])
    start = time.process_time()
    result = call()
    signal.setitimer(signal.ITIMER_PROF, 0)
    first, peak = time.process_time() - start, _peak_bytes()
    times: list[float] = []
    while first < job["budget"] and (not times or time.process_time() - start < job["budget"]):
        call = prepare()
        before = time.thread_time()
        call()
        times.append(time.thread_time() - before)
    return result, {"seconds": min(times, default=first), "peak": peak}


def _matrix_job(job: dict[str, Any]) -> Measurement:
    case = Case(*job["case"])
    library, rows = LIBRARIES[job["library"]](case), case.matrix(job["seed"])
    library.prepare(Case(case.work, 2, 3 if case.ncols > case.nrows else 2, ring=case.ring).matrix(0))()  # lazy imports
    result, figures = _timed(lambda: library.prepare(rows), job)
    answer = library.answer(result)
    return figures | {
        "fingerprint": answers.fingerprint(case, answer),
        "holds": answers.identity_holds(case, rows, answer),
        "size": None if case.ring == "QI" else answers.multiplier_size(answer),
    }


def _plant_job(job: dict[str, Any]) -> Measurement:
    def plant() -> Any:
        return plants.published(job["path"]) if "path" in job else plants.dense(*job["shape"], job["seed"])

    outcome, figures = _timed(lambda: plants.assignment(plant()), job)
    return figures | {"outcome": outcome, "shape": plants.shape(plant())}


def _task_job(job: dict[str, Any]) -> Measurement:
    import bezout as bz

    plants.load_everything()
    task = tasks.TASKS[job["name"]]
    # One run: a second would find the constants of the first.
    return _timed(lambda: task.prepare(bz, Path(job["path"]) if task.file else job["seed"]), job | {"budget": 0})[1]


def _import_job(job: dict[str, Any]) -> Measurement:
    code = (
        "import sys, time; start = time.process_time(); import bezout; print(time.process_time() - start);"
        "print(*sorted({'sympy', 'networkx', 'mpmath', 'numpy', 'scipy', 'matplotlib'} & set(sys.modules)))"
    )
    with tempfile.TemporaryDirectory() as cache:  # an installed package has its bytecode, so the first run writes it
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        command = [sys.executable, "-c", code]
        runs = [subprocess.check_output(command, text=True, env=environment).split() for _ in range(job["runs"])]
    return {"seconds": min(float(run[0]) for run in runs), "loaded": runs[0][1:]}


if __name__ == "__main__":
    request = json.load(sys.stdin)
    jobs = {"matrix": _matrix_job, "plant": _plant_job, "task": _task_job, "import": _import_job}
    print(json.dumps(jobs[request["kind"]](request)))
