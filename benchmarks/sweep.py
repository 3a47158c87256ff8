"""Take seeded, sparse, physically shaped plants through a law, its text, its certificate and the checker.

Each plant runs in a process of its own. The exit status is 1 if one fails: an error, "undecided", or a certificate
that the checker does not accept.
"""

from __future__ import annotations

import argparse
import json
import math
import multiprocessing
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing.connection import Connection
from random import Random
from typing import Any, NamedTuple

import plants
import report

import bezout as bz

LONGEST = 40
STAGES = ("law", "text", "certificate", "checker")
Entries = dict[tuple[int, int], str]


def _rate(rng: Random) -> str:
    """Four digits, between 0.1 and 4."""
    return f"{0.1 * 40 ** rng.random():.4g}"


def _late(rng: Random, chance: float = 1) -> str:
    return f"{_rate(rng)}*z^{rng.randint(1, LONGEST)}" if rng.random() < chance else _rate(rng)


def _heads(n: int, m: int) -> list[int]:
    return [n * j // m for j in range(m)]


def lags(rng: Random, n: int, m: int) -> tuple[Entries, Entries]:
    """A process model: each state is a lag behind one input, with a dead time of its own."""
    return {(i, i): f"-{_rate(rng)}" for i in range(n)}, {(i, i % m): _late(rng, 0.9) for i in range(n)}


def tanks(rng: Random, n: int, m: int) -> tuple[Entries, Entries]:
    """Vessels in series. Some of the pipes between them are long."""
    A = {(i, i): f"-{_rate(rng)}" for i in range(n)} | {(i + 1, i): _late(rng, 0.3) for i in range(n - 1)}
    return A, {(i, j): _late(rng, 0.8) for j, i in enumerate(_heads(n, m))}


def recycle(rng: Random, n: int, m: int) -> tuple[Entries, Entries]:
    """Vessels in series, with a delayed return from one of them to itself or to an earlier one."""
    A = {(i, i): f"-{_rate(rng)}" for i in range(n)} | {(i + 1, i): _rate(rng) for i in range(n - 1)}
    source = rng.randrange(n)
    place = rng.randint(0, source), source
    A[place] = f"{A.get(place, 0)} + {_late(rng)}"
    return A, {(i, j): _late(rng, 0.6) for j, i in enumerate(_heads(n, m))}


def rod(rng: Random, n: int, m: int) -> tuple[Entries, Entries]:
    """Conduction along a rod, with heaters that act late."""
    links = [float(_rate(rng)) for _ in range(n + 1)]
    A = {(i, i): f"-{links[i]} - {links[i + 1]}" for i in range(n)}
    A |= {place: str(links[i + 1]) for i in range(n - 1) for place in ((i, i + 1), (i + 1, i))}
    return A, {(i, j): _late(rng) for j, i in enumerate(_heads(n, m))}


def _bodies(rng: Random, n: int, m: int) -> tuple[Entries, Entries]:
    """Positions and damped velocities, with late forces. An odd state is the lag of the first actuator."""
    A = {(i, i + 1): "1" for i in range(0, n - 1, 2)} | {(i, i): f"-{_rate(rng)}/4" for i in range(1, n, 2)}
    B = {(2 * i + 1, j): _late(rng, 0.8) for j, i in enumerate(_heads(n // 2, m))}
    if n % 2:
        A |= {(1, n - 1): _rate(rng), (n - 1, n - 1): f"-{_rate(rng)}"}
        B[n - 1, 0] = B.pop((1, 0))
    return A, B


def masses(rng: Random, n: int, m: int) -> tuple[Entries, Entries]:
    """A chain of masses and springs."""
    (A, B), count = _bodies(rng, n, m), n // 2
    springs = [_rate(rng) for _ in range(count)] + ["0"]
    A |= {(2 * i + 1, 2 * i): f"-{springs[i]} - {springs[i + 1]}" for i in range(count)}
    for i in range(1, count):
        A[2 * i + 1, 2 * i - 2] = A[2 * i - 1, 2 * i] = springs[i]
    return A, B


def platoon(rng: Random, n: int, m: int) -> tuple[Entries, Entries]:
    """Vehicles that follow the one ahead, whose position some of them see late."""
    A, B = _bodies(rng, n, m)
    for i in range(2, n - 1, 2):
        A |= {(i + 1, i): f"-{_rate(rng)}", (i + 1, i - 2): _late(rng, 0.6)}
    return A, B


def network(rng: Random, n: int, m: int) -> tuple[Entries, Entries]:
    """Vessels on a tree, with up to two more pipes between any of them. Those are usually long."""
    A = {(i, i): f"-{_rate(rng)}" for i in range(n)}
    A |= {(i, rng.randint(max(0, i - 2), i - 1)): _late(rng, 0.25) for i in range(1, n)}
    for _ in range(rng.randint(0, 2)):
        place = rng.randrange(n), rng.randrange(n)
        A[place] = f"{A.get(place, 0)} + {_late(rng, 0.7)}"
    return A, {(i, j): _late(rng, 0.8) for j, i in enumerate(_heads(n, m))}


def reactors(rng: Random, n: int, m: int) -> tuple[Entries, Entries]:
    """Vessels in series, a third of which have a delayed return of their own."""
    A = {(i, i): f"-{_rate(rng)}" + (f" + {_late(rng)}" if rng.random() < 0.35 else "") for i in range(n)}
    A |= {(i + 1, i): _late(rng, 0.2) for i in range(n - 1)}
    return A, {(i, j): _late(rng, 0.8) for j, i in enumerate(_heads(n, m))}


SHAPES: list[Callable[[Random, int, int], tuple[Entries, Entries]]] = [lags, tanks, recycle, rod, masses, platoon]


class Problem(NamedTuple):
    """It asks for ``factors`` if there are any, and otherwise for ``poles``."""

    shape: str
    plant: bz.DelaySystem
    poles: list[str]
    factors: list[str]

    def law(self) -> bz.FeedbackLaw:
        if self.factors:
            return bz.assign_invariant_factors(self.plant, self.factors)
        return bz.assign_spectrum(self.plant, self.poles)

    @property
    def title(self) -> str:
        return f"{self.shape} {self.plant.nstates}x{self.plant.ninputs}, {'factors' if self.factors else 'poles'}"


def problem(seed: int, index: int) -> Problem:
    """Half of the plants with several inputs ask for invariant factors: powers of s + 1 of nearly equal degrees."""
    rng, shape = Random(f"{seed} {index}"), SHAPES[index % len(SHAPES)]
    n = rng.randint(2, 12)
    m = rng.randint(1, min(3, n // 2 if shape in (masses, platoon) else n))
    A, B = (
        [[entries.get((i, j), "0") for j in range(width)] for i in range(n)]
        for entries, width in zip(shape(rng, n, m), (n, m))
    )
    plant = bz.DelaySystem(A, B, delay=rng.choice(["0.02", "0.05", "0.1"]))
    poles = [f"-{k + 2}/4" for k in range(n)]
    if rng.random() < 0.3:
        poles[-2:] = "-1 + I", "-1 - I"
    factors = [f"(s + 1)^{(n + j) // m}" for j in range(m)] if m > 1 and rng.random() < 0.5 else []
    return Problem(shape.__name__, plant, poles, factors)


def _stages(task: Problem) -> Iterator[None]:
    """A proved refusal takes the same way as a law."""
    try:
        result: Any = task.law()
    except (bz.NotControllable, bz.NotAssignable) as refusal:
        result = refusal
    yield
    str(result)
    yield
    text = json.dumps(result.certificate().to_dict())
    yield
    if not (verdict := bz.verify(json.loads(text))):
        raise AssertionError(f"the checker says: {verdict}")
    yield


def _child(seed: int, index: int, limit: float, parent: Connection) -> None:
    task = problem(seed, index)
    signal.setitimer(signal.ITIMER_PROF, limit)
    start = time.process_time()
    try:
        for _ in _stages(task):
            parent.send(time.process_time() - start)
            start = time.process_time()
    except Exception as error:
        parent.send(f"{type(error).__name__}: {str(error)[:200]}")


class Run(NamedTuple):
    """``times`` are those of the stages that ended."""

    number: int
    title: str
    times: list[float]
    error: str

    @property
    def total(self) -> float:
        return sum(self.times) if len(self.times) == len(STAGES) else math.inf


def run(seed: int, limit: float, index: int) -> Run:
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(seed, index, limit, theirs))
    child.start()
    theirs.close()
    heard: list[Any] = []
    try:
        while True:
            heard.append(ours.recv())
    except EOFError:
        child.join()
    error = heard.pop() if heard and isinstance(heard[-1], str) else ""
    if child.exitcode and child.exitcode != -signal.SIGPROF:
        error = f"exit status {child.exitcode}"
    found = Run(index, problem(seed, index).title, heard, error)
    print(index, found.title, *(f"{t:.2f}" for t in heard), _ending(found), file=sys.stderr, flush=True)
    return found


def _ending(found: Run) -> str:
    return found.error or ("" if found.total < math.inf else f"stopped in the {STAGES[len(found.times)]}")


def summary(runs: list[Run], limit: float) -> str:
    """A plant that failed or was stopped counts as the slowest."""
    runs = sorted(runs, key=lambda found: found.total)

    def shown(found: Run) -> str:
        ended = {"seconds": found.total} if found.total < math.inf else {"over": limit}
        return "fails" if found.error else report.seconds(ended)

    ranks = (math.ceil(share * len(runs)) - 1 for share in (0.5, 0.99, 1))
    quick = sum(found.total < 5 for found in runs)
    row = [len(runs), *(shown(runs[rank]) for rank in ranks), quick, sum(bool(found.error) for found in runs)]
    slowest = [
        [found.number, found.title, shown(found), _ending(found) or ", ".join(f"{t:.1f}" for t in found.times)]
        for found in runs[:-11:-1]
    ]
    return "\n".join(
        [
            report.table("Sweep", ["Plants", "Median", "99th percentile", "Worst", "Under 5 s", "Failed"], [row]),
            report.table("The slowest plants", ["Number", "Problem", "Time", ", ".join(STAGES).capitalize()], slowest),
        ]
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, metavar="NUMBER", help="these plants alone")
    parser.add_argument("--count", type=int, default=500, help="the number of plants (500)")
    parser.add_argument("--limit", type=float, default=60, metavar="SECONDS", help="CPU time for a plant (60)")
    parser.add_argument("--jobs", type=int, default=1, help="plants at a time (1)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--tangled", action="store_true", help="harder shapes, with delays on several paths or loops")
    options = parser.parse_args()
    if min(options.count, options.limit, options.jobs) <= 0:
        parser.error("--count, --limit and --jobs must be positive")
    if options.tangled:
        SHAPES[:] = network, reactors  # the processes below inherit the list
    plants.load_everything()
    with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("fork")) as pool:
        runs = list(pool.map(partial(run, options.seed, options.limit), options.numbers or range(options.count)))
    print(report.machine(["bezout"]), summary(runs, options.limit), sep="\n\n")
    return int(any(found.error for found in runs))


if __name__ == "__main__":
    sys.exit(main())
