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

    The outputs take the place of the states if the loop had a set point, a disturbance, or a controller that measures
    them. ``log`` draws the norms on a logarithmic scale, where a rate of decay is a slope. ``ax`` is a pair of axes,
    the second for the inputs, or only the first.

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


def bode_plot(
    systems: object,
    w: object = None,
    *,
    label: str | Sequence[str] | None = None,
    title: str | None = None,
    ax: object = None,
) -> Figure:
    """Draw the gain and phase of what `frequency_response` takes, or of several such with a list as ``label``.

    ``w`` holds the frequencies, by default some decades around the poles, zeros and delays. Each entry of a matrix has
    its curve. ``ax`` is a pair of axes, for gain and phase, or one for the gain alone.

    >>> import bezout as bz
    >>> bz.bode_plot(["exp(-s)/(s + 1)", "1/(s + 1)"], label=["late", "prompt"]).savefig("bode.png")
    """
    require_matplotlib()
    from bezout.plots.frequency import bode_figure

    return bode_figure(systems, w, label, title, ax)


def nyquist_plot(
    plant: object, controller: object = 1, w: object = None, *, title: str | None = None, ax: object = None
) -> Figure:
    """Draw the gain of the loop around the point -1, and the circle that it touches there.

    With several inputs there is a curve for each, from the loop that is opened at that input alone.

    >>> import bezout as bz
    >>> bz.nyquist_plot("exp(-s)/(s + 1)", "0.5 + 0.5/s").savefig("nyquist.png")
    """
    require_matplotlib()
    from bezout.plots.frequency import nyquist_figure

    return nyquist_figure(plant, controller, w, title, ax)


def kernel_plot(law: object, *, title: str | None = None, ax: object = None) -> Figure:
    """Draw a law, or one element of ℰ: the kernels of its integrals, and its point gains as stems.

    ``ax`` is a pair of axes, for kernels and point gains, or one for the kernels alone.

    >>> import bezout as bz
    >>> bz.kernel_plot(bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1])).savefig("kernels.png")
    """
    require_matplotlib()
    from bezout.plots.drawing import kernels_figure

    return kernels_figure(law, title, ax)
