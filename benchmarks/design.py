"""Compare output feedback with published controllers on the Wood-Berry column, and time it on plant files.

In the comparison peaks come from `margins` and errors from `simulate`, for every controller alike. The exit status is 1
if ours loses, or if a plant's loop is unproved, has a peak above 2 or keeps an offset.
"""

from __future__ import annotations

import argparse
import dataclasses
import itertools
import json
import re
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

import bezout as bz

WOOD_BERRY = Path(__file__).resolve().parents[1] / "examples" / "wood-berry.json"
PUBLISHED = {
    "Luyben 1986, PI": ("0.375*(1 + 1/(8.29*s))", "-0.075*(1 + 1/(23.6*s))"),
    "Boyd, Hast and Åström 2016, diagonal PID": (
        "0.1535 + 0.0210/s + 0.1714*s/(0.3*s + 1)",
        "-0.0692 - 0.0136/s - 0.1725*s/(0.3*s + 1)",
    ),
}


def square_errors(plant: Any, controller: Any, until: float) -> list[float]:
    """Integrals over time, summed over the outputs and over unit steps in each set point, or at each input."""
    times, totals = np.linspace(0, until, 12001), [0.0, 0.0]
    for k, step in itertools.product((0, 1), np.eye(2)):
        y = bz.simulate(plant, controller, times=times, **{("setpoint", "disturbance")[k]: step}).y
        squares = ((y - step[:, None] * (1 - k)) ** 2).sum(axis=0)
        totals[k] += np.diff(times) @ (squares[1:] + squares[:-1]) / 2
    return totals


def comparison() -> bool:
    plant, errors = bz.load(WOOD_BERRY), {}
    controllers: dict[str, Any] = {name: [[a, "0"], ["0", b]] for name, (a, b) in PUBLISHED.items()}
    ours = bz.output_feedback(plant, sensitivity_peak=1.4, gain_peak=0.74)
    controllers |= {"`output_feedback`": ours, "Its feedback alone, with R = Y": dataclasses.replace(ours, R=ours.Y)}
    print("| Controller | Sensitivity peak | Gain peak | Square error, set points | Square error, loads |")
    print("|---|---|---|---|---|")
    for name, controller in controllers.items():
        found, errors[name] = bz.margins(plant, controller), square_errors(plant, controller, 600)
        figures = (
            f"{found.sensitivity_peak:.2f} | {found.gain_peak:.2f} | {errors[name][0]:.1f} | {errors[name][1]:,.0f}"
        )
        print(f"| {name} | {figures} |", flush=True)
    return all(errors["`output_feedback`"][k] < errors[name][k] for name in PUBLISHED for k in (0, 1))


def offset(G: list[list[str]], controller: Any, gain: str, stretch: str) -> float:
    """What is left of r - y long after steps in all set points and loads, with every gain and delay scaled."""
    scaled = [[f"{gain}*({re.sub(r'exp[(]-', f'exp(-{stretch}*', x)})" for x in row] for row in G]
    until = 40 * float(controller.memory) + 200
    return float(
        abs(
            bz.simulate(scaled, controller, setpoint=1, disturbance=0.1, until=until, tolerance=1e-4).y[:, -1] - 1
        ).max()
    )


def survey(folder: Path) -> bool:
    print("\n| Plant | CPU seconds | With its proof | Order | Sensitivity peak | Gain peak | Offset, 10% off |")
    print("|---|---|---|---|---|---|---|")
    is_good = True
    for path in (path for path in sorted(folder.glob("*.json")) if "G" in json.loads(path.read_text())):
        start, plant = time.process_time(), bz.load(path)
        try:
            c = bz.output_feedback(plant)
        except bz.NotAssignable as error:
            print(f"| {path.stem} | Refused: {error.condition} | | | | | |", flush=True)
            continue
        designed, is_proved = time.process_time() - start, bool(bz.verify(c.certificate()))
        proved, G = time.process_time() - start, json.loads(path.read_text())["G"]
        worst = max(offset(G, c, *corner) for corner in itertools.product(("0.9", "1.1"), repeat=2))
        figures = f"{c.order} | {c.sensitivity_peak:.3f} | {c.gain_peak:.2f} | {worst:.0e}"
        print(f"| {path.stem} | {designed:.1f} | {proved:.1f} | {figures} |", flush=True)
        is_good &= is_proved and c.sensitivity_peak <= 2 and worst < 1e-3
    return is_good


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=Path, metavar="FOLDER", help="also design for each transfer matrix here")
    plants = parser.parse_args().plants
    sys.exit(0 if all([comparison(), plants is None or survey(plants)]) else 1)
