"""From a plant and a few wishes to a controller that measures only the output."""

from __future__ import annotations

import math

from bezout.algorithms.design.assigned import assigned
from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.obstacles import require_possible
from bezout.algorithms.design.process import process_of
from bezout.algorithms.design.routes import moving_unstable_modes
from bezout.algorithms.design.tracking import Tracking, read_outputs, read_signals, require_enough_inputs
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.showing import shown
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

_LOOSEST = 10**4  # a sensitivity peak that stands for no bound


def _peak(given: object, name: str) -> Element | None:
    if given is None or isinstance(given, float) and given == math.inf:
        return None
    try:
        if not isinstance(given, bool) and 0 < (value := ConstantField()(given)) < 10**100:
            return value
    except InputError:
        pass
    raise InputError(f"{name} must be a positive number, and not {shown(given)}")


@recorded("output feedback", "the parametrization of Youla and Kučera, and the internal model principle")
def output_feedback(
    plant: object,
    poles: object = None,
    observer_poles: object = None,
    track: object = "step",
    sensitivity_peak: object = 2,
    gain_peak: object = None,
    *,
    outputs: object = None,
) -> OutputFeedback:
    """A proper controller M·u = R·r - Y·y, proved to make the loop stable and to leave no offset.

    ``track`` names the set points and loads without offset: "step", "ramp", a sinusoid such as "sin(2*t)", a list of
    these, or None. ``outputs`` lists the places of the outputs that are to follow them, by default all.

    With ``poles`` and ``observer_poles``, at least one of each for each mode of the plant, the loop has exactly those
    poles, and the peaks play no part. Otherwise a floating-point search proposes the fastest loop that it finds within
    the peaks: ``sensitivity_peak`` bounds the map from a disturbance of y to y, and ``gain_peak`` that from noise to u.
    `NotAssignable` gives the reason if there is no such controller, and has ``proved`` False if only the search failed.

    >>> import bezout as bz
    >>> c = bz.output_feedback("exp(-s)/s", poles=[-1], observer_poles=[-2])
    >>> c.characteristic, c.M(0)
    (s^2 + 3*s + 2, [0])
    """
    limit, gain = _peak(sensitivity_peak, "sensitivity_peak") or QQ(_LOOSEST), _peak(gain_peak, "gain_peak")
    process = process_of(plant)
    signals, tracked = read_signals(process.ring, track), read_outputs(process, outputs)
    if not signals.is_one():
        require_enough_inputs(process, tracked)
    if poles is not None:
        return assigned(process, poles, observer_poles, signals, tracked)
    if observer_poles is not None:
        raise InputError("observer_poles needs poles too")
    from bezout.algorithms.design.tuning import tuned

    tracking = Tracking(moving_unstable_modes(process), signals, tracked)
    tracking.require_no_zero()
    require_possible(tracking, limit, gain)
    return tuned(tracking, float(limit), None if gain is None else float(gain))
