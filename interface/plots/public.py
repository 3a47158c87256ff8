"""Plots in the manner of python-control: each takes computed results, and returns a Matplotlib figure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bezout.plots.extra import require_matplotlib

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bezout.algorithms.simulation.results import Response, Roots


def response_plot(
    responses: Response | Sequence[Response],
    *,
    label: str | Sequence[str] | None = None,
    title: str | None = None,
    log: bool = False,
    ax: object = None,
) -> Figure:
    """Draw the states and inputs of one response from `simulate`, or of a list of them with a label for each.

    ``log`` draws the norms on a logarithmic scale, where a rate of decay is a slope. ``ax`` is a pair of axes, for
    states and inputs, or one for the states alone.

    >>> import bezout as bz
    >>> plant = bz.DelaySystem([[1]], ["z"], delay=1)
    >>> response = bz.simulate(plant, bz.assign_spectrum(plant, [-1]), history=[1], until=8)
    >>> bz.response_plot(response).savefig("response.png")
    """
    require_matplotlib()
    from bezout.plots.drawing import responses_figure

    return responses_figure(responses, label, title, log, ax)


def roots_plot(
    roots: Roots | Sequence[Roots],
    *,
    label: str | Sequence[str] | None = None,
    title: str | None = None,
    ax: object = None,
) -> Figure:
    """Draw the roots from `characteristic_roots`, or a list of such results with a label for each.

    A multiple root has its multiplicity beside it, and the unstable half plane is shaded. Where there are more roots
    than those drawn, a dotted line bounds the region that was searched.

    >>> import bezout as bz
    >>> plant = bz.DelaySystem([["-2*z"]], [1], delay=1)
    >>> before, after = (bz.characteristic_roots(plant, law) for law in (None, bz.assign_spectrum(plant, [-1])))
    >>> bz.roots_plot([before, after], label=["open loop", "closed loop"]).savefig("roots.png")
    """
    require_matplotlib()
    from bezout.plots.drawing import roots_figure

    return roots_figure(roots, label, title, ax)


def kernel_plot(law: object, *, title: str | None = None, ax: object = None) -> Figure:
    """Draw a law, or one element of ℰ: the kernels of its integrals, and its point gains as stems.

    ``ax`` is a pair of axes, for kernels and point gains, or one for the kernels alone.

    >>> import bezout as bz
    >>> bz.kernel_plot(bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1])).savefig("kernels.png")
    """
    require_matplotlib()
    from bezout.plots.drawing import kernels_figure

    return kernels_figure(law, title, ax)
