"""From a plant, a controller and signals as users give them to a response."""

from __future__ import annotations

import math
import warnings
from typing import NamedTuple

import numpy as np

from bezout.algorithms.simulation.arguments import positive, reals
from bezout.algorithms.simulation.characteristic import Characteristic
from bezout.algorithms.simulation.experiments import SAMPLES, Experiment, Feed, Run, converged
from bezout.algorithms.simulation.loops import loop_of, ported_loop
from bezout.algorithms.simulation.neutral import hale_signals
from bezout.algorithms.simulation.operators import entries_of
from bezout.algorithms.simulation.outputs import outputs
from bezout.algorithms.simulation.reading import (
    has_fraction,
    output_count,
    own_plant,
    read_loop,
    reads_output,
    state_count,
)
from bezout.algorithms.simulation.results import Controller, Response
from bezout.algorithms.simulation.signals import Signal
from bezout.algorithms.stability.loops import real_ring
from bezout.algorithms.systems.adapters import System
from bezout.algorithms.systems.descriptors import descriptor
from bezout.algorithms.systems.plants import HigherOrderSystem
from bezout.proofs.errors import InputError, Undecided


def _outputs(system: System, experiment: Experiment, run: Run, times: np.ndarray) -> np.ndarray | None:
    """y = Cx + Du, where x and u are the last of the loop's signals."""
    C, D = descriptor(system)[3:] if isinstance(system, HigherOrderSystem) else (system.C, system.D)
    if C is None or D is None:
        return None

    def trajectory(when: np.ndarray) -> np.ndarray:
        w, past = np.empty((experiment.loop.size, len(when))), when < 0
        w[:, past] = experiment.history(when[past])
        w[:, ~past] = experiment.values(run, when[~past])
        return w[len(w) - C.ncols() - D.ncols() :]

    return outputs(
        entries_of(C.augment(D), real_ring(system)), C.nrows(), trajectory, times, run.recurrence.cells.length
    )


def _chosen_times(times: object, until: object) -> np.ndarray:
    if times is None:
        return np.linspace(0, positive(20 if until is None else until, "until"), SAMPLES)
    chosen = reals(times, "times")
    if not len(chosen) or chosen[0] < 0 or chosen[-1] <= 0 or (np.diff(chosen) < 0).any():
        raise InputError("times must ascend from 0 or later, and end after 0")
    if until is not None and positive(until, "until") < chosen[-1]:
        raise InputError(f"the times go on to {chosen[-1]:g}, past until = {until}")
    return chosen


class Signals(NamedTuple):
    """As the user gave them. None stands for a set point or a disturbance that was not given."""

    history: object
    input_history: object
    reference: object
    setpoint: object
    disturbance: object


def _prefilter(system: System, law: object) -> np.ndarray:
    """The least gain from a set point to the reference under which the law's own plant comes to rest at it."""
    if law is None or isinstance(law, Controller):
        raise InputError(
            "a set point needs a controller that tracks one, or a law that is not sampled: give reference="
        )
    own = own_plant(law)
    loop = ported_loop(own if isinstance(own, System) and own.C is not None else system, law, commands=True)
    assert loop.ports
    y, M = loop.ports.y or loop.ports.x, Characteristic(loop).matrix(np.zeros(1, complex))[0].real
    gain = np.linalg.solve(M, np.eye(loop.size)[:, loop.ports.r])[y] if np.linalg.det(M) else np.zeros((len(y), 1))
    if len(y) != output_count(system) or np.linalg.matrix_rank(gain, 1e-12 * np.abs(gain).max()) < len(y):
        raise InputError(
            f"no constant reference holds the {len(y)} outputs at a set point: that takes as many inputs, and no zero "
            "or root of the loop at s = 0. Give reference=, or use output_feedback"
        )
    return np.linalg.pinv(gain)


def _experiment(system: System, law: object, given: Signals, times: np.ndarray) -> Experiment:
    n, m = state_count(system), system.ninputs
    history = Signal(given.history, n, "history", "state")
    inputs, reference = (Signal(getattr(given, name), m, name, "input") for name in ("input_history", "reference"))
    hale = hale_signals(system, history, inputs, reference) if isinstance(system, HigherOrderSystem) else None
    if n and not reads_output(law) and given.setpoint is None and given.disturbance is None:
        loop = loop_of(system, law)
        history, inputs, reference = hale or (history, inputs, reference)
        histories = [Feed(range(loop.n), history), Feed(loop.inputs, inputs)]
        return Experiment(loop, histories, [Feed(loop.inputs, reference)], times)
    loop = ported_loop(system, law, commands=True)
    assert loop.ports
    x, _, v, u, r = loop.ports
    tracks = has_fraction(law) or isinstance(law, System) or isinstance(law, Controller) and law._tracks
    if tracks and not reference.is_zero:
        raise InputError("this controller takes setpoint=, and disturbance= for what is added to u, but no reference=")
    histories = [Feed(x, history), Feed(v, inputs), *[Feed(u, inputs)] * (not tracks)]
    histories += [Feed(range(hale[0].size), hale[0])] if hale else []
    drives = [] if tracks else [Feed(r, reference)]
    if given.disturbance is not None:
        drives.append(Feed(v, Signal(given.disturbance, m, "disturbance", "input")))
    if given.setpoint is not None:
        setpoint = Signal(given.setpoint, len(r) if tracks else output_count(system), "setpoint", "output")
        drives.append(Feed(r, setpoint if tracks else setpoint.through(_prefilter(system, law))))
    return Experiment(loop, histories, drives, times)


def response(plant: object, law: object, given: Signals, until: object, times: object, tolerance: object) -> Response:
    system, law = read_loop(plant, law, given.setpoint is not None)
    accuracy, chosen = positive(tolerance, "tolerance"), _chosen_times(times, until)
    experiment = _experiment(system, law, given, np.linspace(0, chosen[-1], SAMPLES))
    run, gap = converged(experiment, accuracy)
    w = experiment.values(run, chosen)
    if not np.isfinite(w).all():
        last = chosen[np.isfinite(w).all(axis=0).argmin()]
        raise InputError(f"the response outgrows floating point near t = {last:.4g}: simulate a shorter time")
    if gap.of_peak > max(0.3, accuracy):
        raise Undecided("the simulation does not converge within its limit on work: try a shorter time")
    if gap.local > accuracy:
        message = (
            f"the simulation's error is about {gap.of_peak:.0e} of the response's peak, but in places {gap.local:.0e} "
            f"of its size there, which is above the tolerance {accuracy:g}"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    error = max(gap.local, 2**-52 * math.sqrt(len(run.series)))  # two runs may round alike
    if (ports := experiment.loop.ports) is None:
        x, u = np.split(w[len(w) - state_count(system) - system.ninputs :], [state_count(system)])
        return Response(chosen, x, u, _outputs(system, experiment, run, chosen), error, run.grid.bits)
    y = w[ports.y] if ports.y else None if given.setpoint is None else w[ports.x]
    wanted = (
        None if y is None or given.setpoint is None else Signal(given.setpoint, len(y), "setpoint", "output")(chosen).T
    )
    return Response(chosen, w[ports.x], w[ports.u], y, error, run.grid.bits, wanted, y is not None)
