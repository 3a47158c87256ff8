"""Bode's and Nyquist's plots. Importing this loads Matplotlib."""

from __future__ import annotations

import math
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MultipleLocator
from scipy.ndimage import maximum_filter1d

from bezout.algorithms.simulation.arguments import reals
from bezout.algorithms.simulation.frequencies import Values, loop_gains, values_of
from bezout.plots.drawing import LINES, add_legend, axes_of, figure_of, literal
from bezout.proofs.errors import InputError

_MOST_POINTS = 20_000
_LOWEST_PHASE = -720  # degrees; a delay's phase falls without end


def _given(w: object) -> np.ndarray:
    frequencies = np.unique(reals(w, "w"))
    if len(frequencies) < 2 or frequencies[0] <= 0:
        raise InputError("w must hold at least two frequencies, all of them positive")
    return frequencies


def _bends(values: Values) -> tuple[float, float]:
    """A decade or so around the frequencies at which a response is no plain power of s."""
    w = np.geomspace(1e-8, 1e8, 65) * 1.0137
    logs = np.log(values(1j * w).reshape(len(w), -1))
    logs = logs[:, np.isfinite(logs).all(axis=0)]
    turns = np.abs(np.angle(np.exp(1j * (logs - logs[0]).imag))).max(axis=1, initial=0) > 0.3
    slopes = np.diff(logs.real, axis=0) / np.log(w[1] / w[0])
    bends = np.abs(slopes - slopes[-1]).max(axis=1, initial=0) > 0.3
    low = w[turns.argmax()] if turns.any() else 1.0
    high = w[np.flatnonzero(bends)[-1]] if bends.any() else low
    return low / 30, max(low, high if high < 1e6 else 10 * low) * 20


def _traced(values: Values, w: np.ndarray, least: float = 0) -> tuple[np.ndarray, np.ndarray]:
    """More frequencies, until neighbours differ by little wherever the response is above ``least``."""
    found = values(1j * w).reshape(len(w), -1)
    for _ in range(14):
        steps = np.nan_to_num(np.abs(np.log(found[1:] / found[:-1])), nan=0, posinf=0) * (np.abs(found[1:]) > least)
        # A step of whole turns looks small, so it is also cut beside a large one, and never in the middle.
        coarse = np.flatnonzero(maximum_filter1d(steps.max(axis=1), 3) > 0.15)[: _MOST_POINTS - len(w)]
        if not len(coarse):
            break
        middles = 0.57 * w[coarse] + 0.43 * w[coarse + 1]
        more = values(1j * middles).reshape(len(middles), -1)
        w, found = np.insert(w, coarse + 1, middles), np.insert(found, coarse + 1, more, axis=0)
    return w, np.where(np.isfinite(found), found, np.nan)


def _phase(curve: np.ndarray) -> np.ndarray:
    """In degrees and continuous, from a start between -270 and 90."""
    phase, is_known = np.full(len(curve), np.nan), np.isfinite(curve) & (curve != 0)
    angles = np.degrees(np.unwrap(np.angle(curve[is_known])))
    phase[is_known] = angles - 360 * (angles[:1] > 100)
    return phase


def bode_figure(systems: object, w: object, label: object, title: str | None, ax: object) -> Figure:
    if isinstance(label, list | tuple):
        if not isinstance(systems, list | tuple) or len(systems) != len(label):
            raise InputError(f"there are {len(label)} labels, so the systems must be a list of as many")
        named = [(values_of(system), literal(name)) for system, name in zip(systems, label)]
    else:
        named = [(values_of(systems), "" if label is None else literal(label))]
    with np.errstate(all="ignore"):
        if w is None:
            lows, highs = zip(*(_bends(values) for values, _ in named))
            w = np.geomspace(min(lows), max(highs), 400)
        frequencies = _given(w)
        traces = [(*_traced(values, frequencies), values(1j * frequencies[:1]).shape[1:]) for values, _ in named]
    axes, colors = axes_of(ax, 2, title), (f"C{k}" for k in cycle(range(10)))
    for (points, curves, shape), (_, name), style in zip(traces, named, cycle(LINES)):
        for (i, j), curve in zip(np.ndindex(shape), curves.T):
            if np.nan_to_num(curve).any():
                text, color = f"{name} {f'({i + 1}, {j + 1})' * (shape != (1, 1))}".strip(), next(colors)
                axes[0].loglog(points, np.where(curve, np.abs(curve), np.nan), style, color=color, label=text)
                for here in axes[1:]:
                    here.semilogx(points, _phase(curve), style, color=color)
    for here, meaning in zip(axes, ("gain", "phase, in degrees")):
        here.set(ylabel=meaning, xscale="log", xlim=frequencies[[0, -1]])
    for here in axes[1:]:
        if here.lines and here.dataLim.ymin < _LOWEST_PHASE:
            here.set_ylim(_LOWEST_PHASE, here.dataLim.ymax + 30)
        here.yaxis.set_major_locator(MultipleLocator(90 * math.ceil(np.ptp(here.get_ylim()) / 540)))
    axes[-1].set_xlabel("frequency, in radians per unit of time")
    add_legend(axes[0])
    return figure_of(axes[0])


def nyquist_figure(plant: object, controller: object, w: object, title: str | None, ax: object) -> Figure:
    values, highest = loop_gains(plant, controller)
    with np.errstate(all="ignore"):
        if w is None:
            low, high = _bends(values)
            w = np.append(0, np.geomspace(min(low, highest) / 100, min(high * 10, highest), 600))
        else:
            w = _given(w)
        _, curves = _traced(values, w, least=0.02)
    (here,) = axes_of(ax, 1, title)
    for k, curve in enumerate(curves.T):
        here.plot(curve.real, curve.imag, color=f"C{k}", label=f"at $u_{{{k + 1}}}$" * (curves.shape[1] > 1))
        here.plot(curve.real, -curve.imag, "--", color=f"C{k}", linewidth=0.7, alpha=0.6)
        at = min(np.nan_to_num(np.abs(1 + curve), nan=np.inf).argmin(), len(curve) - 2)
        tail, head = ((z.real, z.imag) for z in curve[at : at + 2])
        here.annotate("", head, tail, arrowprops={"arrowstyle": "-|>", "color": f"C{k}", "mutation_scale": 16})
    nearest = float(np.nanmin(np.abs(1 + curves)))
    here.add_patch(Circle((0, 0), 1, fill=False, color="gray", linestyle=":", linewidth=0.8))
    here.add_patch(Circle((-1, 0), nearest, color="C3", alpha=0.12, label=f"{nearest:.3g} from −1"))
    here.plot([-1], [0], "+", color="C3", markersize=10)
    seen = np.append(curves[np.abs(curves) < 3], [-1.3 - 1.1j, 1.1])
    height = 1.1 * np.abs(seen.imag).max()
    here.set(xlim=(seen.real.min() - 0.2, seen.real.max() + 0.2), ylim=(-height, height))
    here.set(xlabel="real part", ylabel="imaginary part", aspect="equal")
    add_legend(here)
    return figure_of(here)
