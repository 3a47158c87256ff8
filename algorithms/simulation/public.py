"""The public functions. Each loads NumPy and SciPy when it is called."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np

    from bezout.algorithms.simulation.results import (
        Controller,
        DelayMargin,
        QuadratureSafety,
        Response,
        Roots,
        Stability,
    )
    from bezout.algorithms.simulation.robustness import Margins


def simulate(
    plant: object,
    law: object = None,
    history: object = 0,
    until: object = None,
    *,
    reference: object = 0,
    input_history: object = 0,
    setpoint: object = None,
    disturbance: object = None,
    times: object = None,
    tolerance: float = 1e-6,
) -> Response:
    """Integrate the plant under u = F x + H u + reference, or under u = reference without a law, in floating point.

    ``law`` is a feedback law, a static gain or a controller from `implement`, and may have been designed for another
    plant. ``history`` gives x for t ≤ 0, ``input_history`` u for t < 0, and ``reference`` acts from 0 on: each is a
    vector, one number for all entries, or a function of time. The response is reported at ``times``, by default
    2001 of them up to ``until``, by default 20. Its error, relative to its size around each time, is estimated in
    ``.error``; a RuntimeWarning says so if that stays above ``tolerance``.

    ``law`` may also measure y: a controller from `output_feedback`, a transfer matrix K for u = K·(setpoint - y), or a
    pair (law, observer). It starts at rest. ``setpoint`` and ``disturbance`` act from 0 on, and the plant receives
    u + disturbance.

    >>> import bezout as bz
    >>> bz.simulate("exp(-s)/(s + 1)", "0.5 + 0.5/s", setpoint=1, times=[1, 2, 40]).y.round(4) + 0
    array([[0. , 0.5, 1. ]])
    >>> plant = bz.DelaySystem([[1]], ["z"], delay=1)
    >>> response = bz.simulate(plant, bz.assign_spectrum(plant, [-1]), history=[1], times=[0, 1, 2])
    >>> response.x.round(4)
    array([[1.    , 2.7183, 1.    ]])
    """
    from bezout.algorithms.simulation.responses import Signals, response

    return response(
        plant, law, Signals(history, input_history, reference, setpoint, disturbance), until, times, tolerance
    )


def characteristic_roots(plant: object, law: object = None, *, region: object = None) -> Roots:
    """The roots of a plant, or of its loop with a law or a controller, in floating point.

    ``region`` is (left, right, bottom, top), edges included. By default it holds the rightmost few roots, and all of
    a finite spectrum. The argument principle gives the count, and `Undecided` is raised unless that many are found.

    >>> import bezout as bz
    >>> bz.characteristic_roots(bz.DelaySystem([["-2*z"]], [1], delay=1), region=(-1, 1, -5, 5))
    2 roots in -1 < Re s < 1, -5 < Im s < 5, in floating point:
    0.172816+1.67369j, 0.172816-1.67369j
    """
    from bezout.algorithms.simulation.spectra import Spectrum

    return Spectrum.of(plant, law).roots(region)


def stability(plant: object, law: object = None, *, decay: object = 0) -> Stability:
    """Whether a plant, or its loop with a law or a controller, is exponentially stable: has no root with Re s ≥ -decay.

    For a retarded loop the roots are counted in ball arithmetic: the verdict is then ``proved``, and has a
    ``certificate()``. Otherwise it is in floating point, and prints the reason.

    >>> import bezout as bz
    >>> law = bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1])
    >>> found = bz.stability(bz.DelaySystem([[1]], ["z"], delay="1.3"), law)
    >>> found.stable, found.unstable_roots, bz.verify(found.certificate()).status
    (False, 4, 'proved')
    """
    from bezout.algorithms.simulation.spectra import verdict

    return verdict(plant, law, decay)


def delay_margin(plant: object, law: object = None) -> DelayMargin:
    """How far the plant's delay may move, with the law left as it is, before the loop is unstable. In floating point.

    All multiples of the delay move with it. A plant without delay is given one at its input.

    >>> import bezout as bz
    >>> bz.delay_margin(bz.DelaySystem([["-z"]], [1], delay=1))
    delay margin 0.5708: stable for plant delays from 0 to 1.5708, around 1, in floating point
    """
    from bezout.algorithms.simulation.margins import margin

    return margin(plant, law)


def margins(plant: object, controller: object) -> Margins:
    """Whether a loop is stable and, if so, its peaks and its margins of gain, phase and delay. In floating point.

    ``controller`` is anything that `simulate` takes. With several inputs, gain and phase change in one at a time.

    >>> import bezout as bz
    >>> found = bz.margins("exp(-s)/(s + 1)", "0.5 + 0.5/s")
    >>> found.stable, round(found.sensitivity_peak, 3), round(found.gain, 4), round(found.phase, 2)
    (True, 1.59, 3.1416, 61.35)
    """
    from bezout.algorithms.simulation.robustness import margins_of

    return margins_of(plant, controller)


def frequency_response(x: object, w: object) -> np.ndarray:
    """The values at s = i·w, as a complex array outputs × inputs × len(w). ``w`` is in radians per unit of time.

    ``x`` is a system, or any matrix over ℰ or its fractions. A controller stands for M⁻¹Y, and a law for (I - H)⁻¹F.
    A removable singularity has its limit, and a pole is infinite.

    >>> import bezout as bz
    >>> bz.frequency_response("(1 - exp(-2*s))/s", [0, 1]).round(4)
    array([[[2.    +0.j    , 0.9093-1.4161j]]])
    """
    from bezout.algorithms.simulation.frequencies import response_at

    return response_at(x, w)


def implement(
    law: object, *, method: str = "sampled", step: object = None, cutoff: object = None, plant: object = None
) -> Controller:
    """A controller with finitely many taps, and the stability of the loop that it closes, in floating point.

    ``method`` is "sampled" (a digital filter with a held output), "filtered" (taps behind a low-pass filter with the
    given ``cutoff``, in radians per unit of time) or "trapezoid" (plain quadrature, which warns if it is unsafe).
    Without ``step``, it is halved until the loop keeps half of the law's rate of decay. The verdict is for ``plant``,
    by default the law's own; an unstable loop also gives a RuntimeWarning.

    A controller that measures y is sampled, by default at a step that raises the sensitivity peak by 5% at most.

    >>> import bezout as bz
    >>> law = bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1])
    >>> bz.implement(law, step=0.1)
    sampled controller with 11 taps, step 0.1
    stable: the roots reach Re s = -1.111, in floating point
    """
    from bezout.algorithms.simulation.controllers import controller_for

    return controller_for(law, method, step, cutoff, plant)


def quadrature_safety(law: object) -> QuadratureSafety:
    """Whether plain quadrature of the law's integrals keeps the loop stable once it is fine enough.

    >>> import bezout as bz
    >>> bz.quadrature_safety(bz.assign_spectrum(bz.DelaySystem([[1]], ["z"], delay=1), [-1]))
    plain quadrature is unsafe: however fine, it leaves roots near Re s = +0.0751
    """
    from bezout.algorithms.simulation.loops import law_loop
    from bezout.algorithms.simulation.spectra import quadrature_verdict

    return quadrature_verdict(law_loop(law))
