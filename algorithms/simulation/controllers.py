"""From a law with integrals to a controller with finitely many taps."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import matrix_balance

from bezout.algorithms.frequency.kernels import Kernel
from bezout.algorithms.simulation.arguments import positive
from bezout.algorithms.simulation.blocks import Block, block_of
from bezout.algorithms.simulation.cells import undelayed_rate
from bezout.algorithms.simulation.loops import Loop, closed_by, loop_of
from bezout.algorithms.simulation.operators import Entries, entries_of, memory_of
from bezout.algorithms.simulation.reading import own_plant, read_controller, read_loop, reads_output
from bezout.algorithms.simulation.results import Controller
from bezout.algorithms.simulation.robustness import searched
from bezout.algorithms.simulation.spectra import Spectrum, quadrature_verdict
from bezout.algorithms.stability.loops import Plant, law_matrix
from bezout.algorithms.systems.adapters import System, as_first_order, first_order_or_neutral
from bezout.modules.construction import identity_matrix
from bezout.proofs.errors import InputError, Undecided
from bezout.rings.constants.field import ConstantField

METHODS = ("sampled", "filtered", "trapezoid")
_MOST_TAPS, _MOST_TAPS_TRIED = 100_000, 2500
_KEPT_DECAY, _KEPT_PEAK = 0.5, 1.05


def _snapped(steps: np.ndarray) -> np.ndarray:
    return np.where(np.abs(steps - np.round(steps)) < 1e-9, np.round(steps), steps)


def _masses(kernel: Kernel, step: float, trapezoid: bool) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Lags and weights of a rule between each two taps: Gauss's, exact for the purpose, or the trapezoid's."""
    nodes, weights = (np.array([-1.0, 1.0]), np.ones(2)) if trapezoid else legendre.leggauss(10)
    stretches = [(float(piece.start), float(piece.end)) for piece in kernel.pieces]
    for start, end in stretches if trapezoid else [panel[:2] for panel in kernel.panels]:
        first, last = _snapped(np.array([start, end]) / step)
        edges = np.array([start, *(step * np.arange(math.floor(first) + 1, math.ceil(last))), end])
        halves = np.diff(edges)[:, None] / 2
        lags = edges[:-1, None] + halves * (nodes + 1)
        yield lags.ravel(), (kernel.within(start, end, lags) * halves * weights).ravel()


def _taps(entries: Entries, shape: tuple[int, int], step: float, method: str, held: range = range(0)) -> np.ndarray:
    """Signals are taken to be linear between taps, except those in the columns that are ``held``."""
    memory = memory_of(entries)
    if memory / step > _MOST_TAPS:
        raise InputError(f"a step of {step:g} and a memory of {memory:g} make more than {_MOST_TAPS} taps")
    taps = np.zeros((math.ceil(_snapped(np.array(memory / step))) + 2, *shape))
    for (i, j), operator in entries.items():
        spread = _masses(operator.kernel, step, method == "trapezoid") if operator.kernel else ()
        for lags, masses in [(operator.delays, operator.weights), *spread]:
            places = np.ceil(_snapped(lags / step)) if j in held else _snapped(lags / step)
            np.add.at(taps[:, i, j], places.astype(int), masses * (1 - places % 1))
            np.add.at(taps[:, i, j], places.astype(int) + 1, masses * (places % 1))
    return taps[:-1]


def _on_state(entries: Entries, loop: Loop, step: float, method: str, cutoff: float | None) -> Controller:
    rows = {(i - loop.n, j): operator for (i, j), operator in entries.items()}
    taps = _taps(rows, (loop.m, loop.size), step, method, loop.inputs if method == "sampled" else range(0))
    return Controller(method, step, cutoff, taps[:, :, : loop.n], taps[:, :, loop.n :])


def _on_output(block: Block, step: float) -> Controller:
    """Tustin's rule for the states. It keeps the gain at s = 0, and with it the action of an integrator."""
    size, order = block.size, block.order
    taps = _taps(block.entries, (size, size + block.measured + block.commands), step, "sampled")
    if order:
        taps = np.concatenate([taps, 0 * taps[:1]])
        taps[:, :order] = (taps + np.roll(taps, 1, axis=0))[:, :order] * step / 2
        taps[1, :order, :order] += np.eye(order)
    present = np.eye(size) - taps[0, :, :size]
    if np.linalg.cond(matrix_balance(present)[0]) > 1e13:
        raise InputError(f"the controller has a pole at 2/step = {2 / step:g}, where sampling fails: take another step")
    taps[0, :, :size] = 0
    own, u, y, r = np.split(np.linalg.solve(present, taps), [size - block.m, size, size + block.measured], axis=2)
    return Controller("sampled", step, None, own, u, output_taps=y, reference_taps=r, _tracks=block.tracks)


def _filtered(design: Plant, law: object, cutoff: float) -> Entries:
    """The right side of u' = -f·u + (s + f)(Fx + Hu), with x' taken from the plant.

    Before quadrature this loop has the law's own roots and -f. It is retarded, so fine quadrature moves them little.
    """
    M = law_matrix(law, design)
    ring, n = M.base_ring(), design.nstates
    s, pointwise = ring("s"), M.polynomial_part()
    if not pointwise[:, n:].is_zero():
        raise InputError("a recursive law has no filtered form: sample it")
    pencil = (identity_matrix(ring, n) * s - design.A).augment(-design.B)
    derived = M * (s + ring(ConstantField()(cutoff))) - pointwise[:, :n] * pencil
    return entries_of(derived, ring, n)


def _steps(loop: Loop, rate: float) -> Iterator[float]:
    """Halving steps that divide the delay, from one that is short beside the loop's motion."""
    delayed, memory, step = loop.delayed, loop.memory, 1 / (8 * rate)
    if delayed:
        step = min(step, memory / 8)
        step = delayed[0].period / math.ceil(delayed[0].period / max(step, memory / 256))
    for _ in range(14):
        yield step
        step /= 2
        if memory / step > _MOST_TAPS_TRIED:
            return


def _first_adequate(candidates: Iterator[Controller], around: Loop, abscissa: float, may_skip: bool) -> Controller:
    """The first that keeps half of the law's rate of decay, or else the last that could be judged.

    Where a full verdict is slow, one unstable root at a low frequency is enough to pass a candidate over.
    """
    judged = None
    for candidate in candidates:
        spectrum = Spectrum(closed_by(around, candidate))
        try:
            if may_skip and spectrum.is_too_tall(0) and spectrum.low_unstable_roots is not None:
                continue
            judged = replace(candidate, stability=spectrum.stability())
        except Undecided:
            if judged is None:
                raise
            break
        if abscissa >= 0 or judged.stability.abscissa <= _KEPT_DECAY * abscissa or judged.method == "trapezoid":
            break
    if judged is None:
        gain = max(np.abs(candidate.state_taps).max(), np.abs(candidate.input_taps).max())
        raise Undecided(
            f"the filtered loop is unstable at every step tried, down to {candidate.step:g}: taps as large as "
            f'{gain:.2g} need a far shorter one. Use the method "sampled", slower poles, or a step of your own'
        )
    return judged


def design_plant(law: object, plant: object) -> Plant:
    """The plant that a law was made for, or ``plant`` if the law does not say."""
    law_matrix(law)
    design = getattr(law, "plant", getattr(law, "system", plant))
    if design is None:
        raise InputError("a bare matrix F needs its plant: pass plant=")
    return as_first_order(design)


def _sampled_output(law: object, step: object, system: System | None) -> Controller:
    """Without a step, the first that raises the sensitivity peak on the controller's own plant by little."""
    own = own_plant(law)
    design = system if own is None else first_order_or_neutral(own)
    block = block_of(law)
    if design is None:
        if step is None:
            raise InputError("a bare transfer matrix needs step=, or plant= to choose the step and judge the loop")
        return _on_output(block, positive(step, "the step"))
    if step is None:
        nominal = Spectrum.of(design, law)
        if not (verdict := nominal.stability()).stable:
            raise InputError(f"no step can be chosen, since the loop is {verdict}")
        peak = searched(nominal).peaks[1].value
        for h in _steps(nominal.loop, undelayed_rate(nominal.loop) / 4 or nominal.scale):
            sampled = Spectrum.of(design, controller := _on_output(block, h))
            if searched(sampled).peaks[1].value <= _KEPT_PEAK * peak and sampled.stability():
                break
    else:
        sampled = Spectrum.of(design, controller := _on_output(block, positive(step, "the step")))
    judged = sampled if system is None or system is design else Spectrum.of(system, controller)
    return replace(controller, stability=judged.stability())


def _warned(controller: Controller) -> Controller:
    if not controller.stable and controller._is_judged:
        message = f"the loop with the {controller.method} controller is {controller.stability}"
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    return controller


def controller_for(law: object, method: str, step: object, cutoff: object, plant: object) -> Controller:
    if method not in METHODS:
        raise InputError(f"the method is one of {', '.join(METHODS)}, not {method!r}")
    if cutoff is not None and method != "filtered":
        raise InputError('only the method "filtered" has a cutoff')
    if isinstance(law, Controller):
        raise InputError("this controller is implemented already")
    system, law = (None, read_controller(law, None)) if plant is None else read_loop(plant, law)
    if reads_output(law):
        if method != "sampled":
            raise InputError('a controller that measures the output takes the method "sampled"')
        return _warned(_sampled_output(law, step, system))
    design = design_plant(law, plant)
    nominal = Spectrum.of(design, law)
    loop, roots = nominal.loop, nominal.roots().roots[: design.nstates]
    rate, entries = float(np.abs(roots).max(initial=0)) or nominal.scale, loop.law
    abscissa = nominal.stability().abscissa
    corner = None
    if method == "filtered":
        corner = float(f"{2 * abs(abscissa) or rate:.2g}") if cutoff is None else positive(cutoff, "the cutoff")
        entries = _filtered(design, law, corner)
    steps = _steps(loop, rate) if step is None else [positive(step, "the step")]
    candidates = (_on_state(entries, loop, h, method, corner) for h in steps)
    abscissa = max(abscissa, -(corner or math.inf))
    around = loop if plant is None else loop_of(plant)
    controller = _first_adequate(candidates, around, abscissa, step is None and method == "filtered")
    if method == "trapezoid" and not (safety := quadrature_verdict(loop)):
        warnings.warn(f'{safety}. Use the method "sampled" or "filtered"', RuntimeWarning, stacklevel=3)
        return controller
    return _warned(controller)
