"""The drawing behind `bezout.plots`. Importing this loads Matplotlib."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import cycle
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bezout.algorithms.simulation.loops import law_loop
from bezout.algorithms.simulation.operators import Operator
from bezout.algorithms.simulation.results import Response, Roots
from bezout.proofs.errors import InputError
from bezout.rings.pseudo.ring import Pseudopolynomial

LINES = ("-", "--", ":", "-.")
_MARKERS = ("x", "o", "+", "s", "^")
_MOST_LEGEND_ENTRIES = 14

Result = TypeVar("Result")


def literal(text: object) -> str:
    """A user's text, which Matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def _labelled(results: object, label: object, kind: type[Result], source: str) -> list[tuple[Result, str]]:
    listed = list(results) if isinstance(results, list | tuple) else [results]
    if not listed or not all(isinstance(result, kind) for result in listed):
        raise InputError(f"this plot takes the result of {source}, or a list of such results")
    if label is None:
        label = [str(k + 1) for k in range(len(listed))] if len(listed) > 1 else ""
    labels = list(label) if isinstance(label, list | tuple) else [label]
    if len(labels) != len(listed):
        raise InputError(f"there are {len(labels)} labels for {len(listed)} results")
    return [(result, literal(name)) for result, name in zip(listed, labels) if isinstance(result, kind)]


def axes_of(ax: object, count: int, title: str | None) -> list[Axes]:
    """The user's axes, or a column of new ones that pyplot can show."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(count, sharex=True, layout="constrained")[1]
    axes = list(np.asarray(ax, dtype=object).ravel())
    if not 1 <= len(axes) <= count or not all(hasattr(one, "plot") for one in axes):
        raise InputError(f"ax must be Matplotlib axes, at most {count} of them")
    if title is not None:
        axes[0].set_title(literal(title))
    for one in axes:
        one.grid(True, alpha=0.3)
    return axes


def _html_once(figure: Figure) -> str | None:
    """A notebook asks for this as it shows a figure. Unless that is closed, the end of the cell shows it again."""
    from matplotlib import pyplot

    if "inline" in pyplot.get_backend():
        pyplot.close(figure)
    return Figure._repr_html_(figure)  # type: ignore[attr-defined]


def figure_of(ax: Axes) -> Figure:
    figure = ax.figure.figure  # that of a subfigure is the whole
    vars(figure)["_repr_html_"] = partial(_html_once, figure)
    return figure


def add_legend(ax: Axes) -> None:
    count = len(ax.get_legend_handles_labels()[1])
    if 0 < count <= _MOST_LEGEND_ENTRIES:
        ax.legend(fontsize="small", ncols=1 + (count - 1) // 5)


def _name(letter: str, index: int, count: int) -> str:
    return f"${letter}_{{{index + 1}}}$" if count > 1 else f"${letter}$"


def responses_figure(responses: object, label: object, title: str | None, log: bool, ax: object) -> Figure:
    labelled, axes = _labelled(responses, label, Response, "simulate"), axes_of(ax, 2, title)
    outputs = [response for response, _ in labelled if response.y is not None]
    shows_output = len(outputs) == len(labelled) and any(response._shows_output for response in outputs)
    if shows_output and not log and outputs[0].setpoint is not None:
        axes[0].plot(outputs[0].t, outputs[0].setpoint.T, color="gray", linewidth=0.8)
    for here, (letter, meaning) in zip(axes, [("y", "output") if shows_output else ("x", "state"), ("u", "input")]):
        for (response, name), style in zip(labelled, cycle(LINES)):
            signals = getattr(response, letter)
            if log and signals.any():
                norms = np.hypot.reduce(np.abs(signals), axis=0)
                here.semilogy(response.t, np.where(norms > 0, norms, np.nan), style, label=name)
            for k, signal in enumerate(() if log else signals):
                text = f"{_name(letter, k, len(signals))} {name}".strip()
                here.plot(response.t, signal, style, color=f"C{k}", label=text)
        here.set_ylabel(f"norm of the {meaning}" if log else meaning)
        here.margins(x=0)
        add_legend(here)
    axes[-1].set_xlabel("time")
    return figure_of(axes[0])


def roots_figure(roots: object, label: object, title: str | None, ax: object) -> Figure:
    labelled, (here,) = _labelled(roots, label, Roots, "characteristic_roots"), axes_of(ax, 1, title)
    for (found, name), marker in zip(labelled, cycle(_MARKERS)):
        (line,) = here.plot(found.roots.real, found.roots.imag, marker, fillstyle="none", mew=1.5, label=name)
        if not found._are_all:
            left, right, bottom, top = found.region
            here.fill([left, right, right, left], [bottom, bottom, top, top], fill=False, ls=":", ec=line.get_color())
        for root, count in Counter(found.roots.tolist()).items():
            if count > 1:
                place = {"xytext": (5, 5), "textcoords": "offset points"}
                here.annotate(str(count), (root.real, root.imag), color=line.get_color(), fontsize="small", **place)
    every = np.concatenate([[0], *(found.roots for found, _ in labelled)])
    width = np.ptp(every.real) or 1
    left, right = every.real.min() - width / 8, every.real.max() + width / 8
    height = 1.15 * np.abs(every.imag).max() or width / 2
    here.axvspan(0, right, color="C3", alpha=0.07, linewidth=0)
    here.axvline(0, color="black", linewidth=0.8)
    here.set(xlim=(left, right), ylim=(-height, height), xlabel="real part", ylabel="imaginary part")
    add_legend(here)
    return figure_of(here)


def _operators(law: object) -> list[tuple[str, Operator]]:
    if isinstance(law, Pseudopolynomial):
        return [("", Operator.exact(law))]
    loop = law_loop(law)

    def source(j: int) -> str:
        return _name("x", j, loop.n) if j < loop.n else _name("u", j - loop.n, loop.m)

    target = "" if loop.m == 1 else " → {}"
    return [(source(j) + target.format(_name("u", i - loop.n, loop.m)), op) for (i, j), op in loop.law.items()]


def _outline(operator: Operator) -> tuple[np.ndarray, np.ndarray]:
    """The graph of a kernel, which drops to zero at the ends of its support."""
    assert operator.kernel
    lags: list[float] = []
    values: list[float] = []
    for panel in operator.kernel.panels:
        if not lags or not np.isclose(lags[-1], panel.start, rtol=1e-12, atol=0):
            gap = [*lags[-1:], panel.start]
            lags, values = lags + gap, values + [0.0] * len(gap)
        here = np.linspace(panel.start, panel.end, 48)
        lags, values = lags + here.tolist(), values + panel(here).tolist()
    return np.array([*lags, lags[-1]]), np.array([*values, 0.0])


def kernels_figure(law: object, title: str | None, ax: object) -> Figure:
    operators, axes = _operators(law), axes_of(ax, 2, title)
    styles = cycle(LINES[:2])  # so that equal kernels do not hide each other
    for k, (name, operator) in enumerate(operators):
        if operator.kernel:
            axes[0].plot(*_outline(operator), next(styles), color=f"C{k}", label=name)
        for here in axes[1:] if len(operator.powers) else ():
            here.vlines(operator.delays, 0, operator.weights, color=f"C{k}", linewidth=1)
            here.plot(operator.delays, operator.weights, "os^v"[k // 10 % 4], color=f"C{k}", label=name)
    for here, meaning, absent in zip(axes, ("kernel", "point gain"), ("no integrals", "no point gains")):
        if not here.lines:
            here.text(0.5, 0.6, absent, ha="center", transform=here.transAxes, color="gray")
        here.axhline(0, color="black", linewidth=0.8)
        here.set_ylabel(meaning)
        add_legend(here)
    axes[-1].set_xlabel("lag τ")
    return figure_of(axes[0])


def overview(responses: Sequence[Response], roots: Sequence[Roots], law: object, title: str | None) -> Figure:
    """The open loop and, if there is a law, the closed loop after it, on one sheet that needs no display."""
    names = ["open loop", "closed loop"][: len(responses)]
    figure = Figure(figsize=(11, 6.2 if law is not None else 3.4), layout="constrained")
    axes = figure.subplots(len(responses), 3).ravel()
    responses_figure(responses[0], None, "Open loop", False, axes[0])
    responses_figure(responses, names, "Decay", True, axes[1])
    roots_figure(roots, names, "Characteristic roots", axes[2])
    if law is not None:
        responses_figure(responses[1], None, "Closed loop", False, axes[3:5])
        axes[3].set_xlabel("time")
        axes[4].set_title("Closed loop")
        kernels_figure(law, "Kernels of the law", axes[5])
    if title:
        figure.suptitle(literal(title))
    return figure
