"""Measure the sensitivity peaks of our laws beside those of SciPy's `place_poles`, and print Markdown.

FOLDER holds poles.json, which gives poles and an input delay for the plants in plants/, and design/dense-6x3.json.
A second table is for `stabilize`, with the rows "stabilize NAME". The exit status is 1 if a peak of ours is above
SciPy's or above its bound, or if a certificate fails.
"""

from __future__ import annotations

import argparse
import fnmatch
import json
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import expm
from scipy.signal import place_poles

import bezout as bz

PER_DECADE = 200
# With the decay, and the peak under the gain of least energy that mirrors the roots, where it was measured.
STABILIZED = [
    ("heat-exchanger", "0.02", 1.45),
    ("dense-6x3", "0.1", 2.3),
    ("dense-20x3", "0.1", 7.2),
    ("dense-60x3", "0", np.inf),
]
# Where [F, H] is taken from, as a function of an array of s.
Gains = Callable[[np.ndarray], np.ndarray]


class Row(NamedTuple):
    name: str
    plant: Any
    poles: list[str]


def with_integrators(plant: Any) -> Any:
    """The plant with the integral of each output as a further state."""
    ring, (p, n) = plant.A.base_ring(), plant.C.shape
    A = plant.A.stack(plant.C).augment(bz.zero_matrix(ring, n + p, p))
    return bz.DelaySystem(A, plant.B.stack(bz.zero_matrix(ring, p, plant.ninputs)), delay=plant.delay)


def rows(folder: Path) -> Iterator[Row]:
    for name, case in json.loads((folder / "poles.json").read_text(encoding="utf-8")).items():
        plant = bz.load(folder / "plants" / f"{name}.json")
        yield Row(name, plant, case["poles"])
        delayed = bz.DelaySystem(plant.A, plant.B * bz.QQ["z"].gen(), delay=case["input_delay"])
        yield Row(f"{name}, delayed", delayed, case["poles"])
    column = with_integrators(bz.load(folder / "plants" / "wood-berry.json"))
    yield Row("wood-berry, integrators", column, ["-0.07", "-0.08", "-0.1", "-0.12", "-0.14", "-0.16"])
    yield Row("dense-6x3", bz.load(folder / "design" / "dense-6x3.json"), [str(-k) for k in range(1, 7)])


def by_delay(plant: Any, M: Any) -> dict[float, np.ndarray]:
    if not isinstance(plant, bz.DelaySystem):
        return {0.0: M.to_numpy()}
    return {k * float(plant.delay): M.coefficient_matrix(k).to_numpy() for k in range(M.degree() + 1)}


def summed(terms: dict[float, np.ndarray], s: np.ndarray) -> np.ndarray:
    return sum(np.exp(-s * delay)[:, None, None] * M for delay, M in terms.items())


def peak(plant: Any, poles: list[complex], gains: Gains) -> float:
    """The largest singular value of (I - H - F·G)⁻¹·(I - H) on a dense grid, with G = (sI - A)⁻¹·B."""
    low, high = np.log10(min(map(abs, poles))) - 3, np.log10(max(map(abs, poles))) + 2
    s, (n, m) = 1j * np.logspace(low, high, round(PER_DECADE * (high - low))), plant.B.shape
    A, B = (summed(by_delay(plant, M), s) for M in (plant.A, plant.B))
    F, H = np.split(gains(s), [n], axis=2)
    S = np.linalg.solve(np.eye(m) - H - F @ np.linalg.solve(s[:, None, None] * np.eye(n) - A, B), np.eye(m) - H)
    return max(1.0, np.linalg.svd(S, compute_uv=False).max())


def exact_gains(law: Any) -> Gains:
    """Each entry's exact formula in ball arithmetic. The tables and grids that chose the law play no part."""
    from flint import acb

    from bezout.rings.formulas.precision import working_precision
    from bezout.rings.pseudo.balls import Enclosed

    entries = [[Enclosed(x) for x in row] for row in law.F.augment(law.H).rows()]

    def values(s: np.ndarray) -> np.ndarray:
        for bits in (256, 1024, 4096):
            with working_precision(bits):
                balls = [[[x(acb(point)) for x in row] for row in entries] for point in s.tolist()]
            if all(x.rad() < 1e-13 * (1e-9 + abs(x)) for M in balls for row in M for x in row):
                return np.array([[list(map(complex, row)) for row in M] for M in balls])
        raise ArithmeticError("the law cannot be evaluated")

    return values


def scipy_gains(plant: Any, poles: list[complex]) -> Gains | None:
    """`place_poles` on the classical predictor p, for which p(t) = x(t + h) if h is the one delay."""
    states, inputs = by_delay(plant, plant.A), {h: B for h, B in by_delay(plant, plant.B).items() if B.any()}
    if len(states) > 1:
        return None
    A, shortest = states[0.0], min(inputs)
    X, B_hat = expm(A * shortest), sum(expm(A * (shortest - h)) @ B for h, B in inputs.items())
    with warnings.catch_warnings(action="ignore"):
        K = -place_poles(A, B_hat, poles).gain_matrix

    def values(s: np.ndarray) -> np.ndarray:
        H = K @ np.linalg.solve(s[:, None, None] * np.eye(len(A)) - A, B_hat - X @ summed(inputs, s))
        return np.concatenate([np.broadcast_to(K @ X, (len(s), *K.shape)), H], axis=2)

    return values


def timed_peak(plant: Any, poles: list[complex], design: Callable[[], Any]) -> tuple[float, float, Any]:
    start = time.process_time()
    law = design()
    seconds = time.process_time() - start
    return peak(plant, poles, exact_gains(law)), seconds, law


def large_plant(states: int = 60, inputs: int = 3) -> Any:
    """Dense and seeded, with a delay in every entry. The diagonal is shifted so that few roots are unstable."""
    rng, (z,) = Random(1), bz.QQ["z"].gens()

    def entry(share: int) -> Any:
        return bz.QQ(rng.randint(-9, 9)) / 10 + z * bz.QQ(rng.randint(-9, 9)) / share

    A = [[entry(40) - bz.QQ("3.3") * int(i == j) for j in range(states)] for i in range(states)]
    return bz.DelaySystem(A, [[entry(10) for _ in range(inputs)] for _ in range(states)], delay="0.5")


def stabilizations(folder: Path, patterns: list[str]) -> bool:
    """The table for `stabilize`, and whether each certificate was proved and each peak within its bound."""
    print("\n| Plant | States × inputs | Decay | Roots moved | Peak | Seconds | Seconds to verify |")
    print("|---|---|---|---|---|---|---|")
    holds = True
    for name, decay, bound in STABILIZED:
        if not any(fnmatch.fnmatch(f"stabilize {name}", pattern) for pattern in patterns):
            continue
        plant = large_plant() if name == "dense-60x3" else bz.load(next(folder.glob(f"*/{name}.json")))
        start = time.process_time()
        law = bz.stabilize(plant, decay)
        certificate, made = law.certificate(), time.process_time()
        is_proved, checked = bool(bz.verify(certificate)), time.process_time()
        found = peak(plant, [complex(pole) for pole in law.poles], exact_gains(law))
        holds &= is_proved and found <= bound
        cells = [name, f"{plant.nstates} × {plant.ninputs}", decay, str(len(law.moved)), f"{found:.3g}"]
        print(f"| {' | '.join(cells)} | {made - start:.1f} | {checked - made:.1f} |", flush=True)
    return holds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("rows", nargs="*", default=["*"], metavar="ROW", help="patterns such as 'drum*' (default: all)")
    options, status = parser.parse_args(), 0
    print('| Plant | States × inputs | Peak | Seconds | Inputs used | SciPy | `prefer="small"` |')
    print("|---|---|---|---|---|---|---|")
    for name, plant, listed in rows(options.folder):
        if not any(fnmatch.fnmatch(name, pattern) for pattern in options.rows):
            continue
        poles, assign = [complex(pole) for pole in listed], partial(bz.assign_spectrum, plant, listed)
        ours, seconds, law = timed_peak(plant, poles, assign)
        small = timed_peak(plant, poles, partial(assign, prefer="small"))[0]
        theirs = (gains := scipy_gains(plant, poles)) and peak(plant, poles, gains)
        status |= bool(theirs and ours > theirs)
        used = sum(map(any, law.F.rows()))
        figures = [
            "–" if x is None else f"{x:.3g}" if x < 1000 else f"{float(f'{x:.3g}'):,.0f}" for x in (ours, theirs, small)
        ]
        cells = [name, f"{plant.nstates} × {plant.ninputs}", figures[0], f"{seconds:.1f}", str(used), *figures[1:]]
        print(f"| {' | '.join(cells)} |", flush=True)
    return status | (not stabilizations(options.folder, options.rows))


if __name__ == "__main__":
    sys.exit(main())
