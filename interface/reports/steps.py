"""A loop's responses to a unit step in each set point and at each input, in floating point."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

import bezout
from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.paces import rough_roots
from bezout.algorithms.simulation.results import Response
from bezout.proofs.errors import Undecided

_BAND = 0.02  # of the largest error, within which a response has settled
_MOST_HORIZONS = 4


@dataclass(frozen=True, repr=False)
class Steps:
    """``errors`` holds r - y for the tracked outputs: for each kind of step, an array steps × outputs × times."""

    responses: dict[str, list[Response]]
    errors: dict[str, np.ndarray]

    def _figures(self, kind: str) -> dict[str, float | None]:
        t, errors = self.responses[kind][0].t, self.errors[kind]
        sizes = np.abs(errors).max(axis=1)
        outside = np.flatnonzero((sizes > _BAND * sizes.max(axis=1, keepdims=True)).any(axis=0))
        squares = (errors**2).sum(axis=(0, 1))
        return {
            "until": float(t[-1]),
            "settling_time": None if len(t) - 1 in outside else float(t[outside.max(initial=-1) + 1]),
            "square_error": float(np.diff(t) @ (squares[1:] + squares[:-1]) / 2),
            "largest_input": max(float(np.abs(response.u).max()) for response in self.responses[kind]),
        }

    def figures(self) -> dict[str, dict[str, float | None]]:
        return {kind.replace(" ", "_"): self._figures(kind) for kind in self.responses}

    def __repr__(self) -> str:
        lines = []
        for kind in self.responses:
            until, time, error, effort = self._figures(kind).values()
            settling = (
                f"not within {_BAND:.0%} by t = {until:g}" if time is None else f"within {_BAND:.0%} by t = {time:.3g}"
            )
            lines.append(f"{kind + ' steps':<17} {settling}, square error {error:.3g}, largest input {effort:.3g}")
        return "\n".join(lines)


def _simulated(controller: OutputFeedback, until: object) -> Steps:
    (m, p), plant = controller.Y.shape, controller.plant
    rows = list(controller.tracked or range(p))
    followed = [bezout.simulate(plant, controller, setpoint=r, until=until, tolerance=1e-3) for r in np.eye(p)[rows]]
    loaded = [bezout.simulate(plant, controller, disturbance=d, until=until, tolerance=1e-3) for d in np.eye(m)]
    errors = {
        "set point": np.array([r[:, None] - response.y for r, response in zip(np.eye(p)[rows], followed)]),
        "load": -np.array([response.y for response in loaded]),
    }
    return Steps({"set point": followed, "load": loaded}, {kind: e[:, rows] for kind, e in errors.items()})


def steps_of(controller: OutputFeedback, until: object) -> Steps | str:
    """The responses, or the reason why there are none. Without ``until`` the horizon grows until they settle."""
    rates = [abs(root) for factor, _ in controller._factors for root in rough_roots(factor) if root] or [1.0]
    horizon = float(f"{10 * float(controller.memory) + 15 / float(np.median(rates)):.1g}")
    try:
        for _ in range(_MOST_HORIZONS):
            steps = _simulated(controller, horizon if until is None else until)
            times = [figures["settling_time"] for figures in steps.figures().values()]
            is_settled = all(time is not None and time < 0.8 * horizon for time in times)
            if until is not None or is_settled or controller.signals(0):
                break
            horizon *= 2
    except Undecided as error:
        return f"undecided: {error}"
    return steps
