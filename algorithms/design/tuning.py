"""From the search's proposal to an exact controller, whose peaks are measured again."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.family import controller_rows, member
from bezout.algorithms.design.maps import RowValues, Scales
from bezout.algorithms.design.paces import decimal
from bezout.algorithms.design.search import ROOMS, Limits, Proposal, Search
from bezout.algorithms.design.stable_fractions import StableRows
from bezout.algorithms.design.tracking import Tracking
from bezout.algorithms.frequency.peaks import Peak, largest_singular_values, peak
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import NotAssignable

_ROUNDING = 1e-3  # the change in a map of the loop that rounding may cause, relative to its peak


def _parameters(tracking: Tracking, proposal: Proposal, F: np.ndarray, digits: int) -> StableRows:
    """[Q, F] with short decimals, and then exactly without offset."""
    ring = tracking.found.process.ring
    s, coefficients = ring.gens()[0], np.tensordot(proposal.basis.numerators(), np.dstack([proposal.Q, F]), 1)
    rows = (
        [sum((s**k * decimal(c, digits) for k, c in enumerate(entry)), ring.zero()) for entry in row]
        for row in np.moveaxis(coefficients, 0, 2)
    )
    below = Counter(s + decimal(rate) for rate in proposal.basis.rates)
    return tracking.corrected(StableRows(Matrix(ring, rows, coefficients.shape[2]), (below,) * coefficients.shape[1]))


def _rounded(tracking: Tracking, search: Search, proposal: Proposal) -> StableRows:
    """With the fewest digits that leave the loop as it was proposed."""
    s, p, F = 1j * search.frequencies, proposal.Q.shape[2], search.feedforward(proposal)
    wanted = np.tensordot(proposal.basis(s), np.dstack([proposal.Q, F]), 1)
    maps, allowed = search.maps, min(_ROUNDING, search.limits.margins(search.share)[0] / 4)
    for digits in range(3, 16):
        parameters = _parameters(tracking, proposal, F, digits)
        values = RowValues(parameters)(s)
        Q, F_error = values[:, :, :p], (values - wanted)[:, :, p:]
        pairs = [(part(Q), part(wanted[:, :, :p])) for part in (maps.sensitivity, maps.load, maps.effort)]
        changes = [np.abs(a - b).max() / (np.abs(b).max() or 1) for a, b in pairs]
        if max(*changes, np.abs(maps.N @ F_error).max() / 3) < allowed:
            break
    return parameters


def _measured(search: Search, proposal: Proposal, parameters: StableRows) -> tuple[Peak, Peak]:
    """The peaks of the exact loop, on a grid that is four times as fine and reaches further."""
    values, scales, p = RowValues(parameters), search.scales, proposal.Q.shape[2]
    grid = scales.grid([*proposal.basis.rates, search.top], 96, 6000)

    def of(name: str) -> Peak:
        return peak(
            lambda w: largest_singular_values(getattr(scales.maps(1j * w), name)(values(1j * w)[:, :, :p])), grid
        )

    return of("sensitivity"), of("effort")


def _built(tracking: Tracking, search: Search, proposal: Proposal) -> OutputFeedback | None:
    """A peak that the coarser grid missed joins it, and the margin grows."""
    limits, found = search.limits, proposal
    for _ in range(6):
        parameters = _rounded(tracking, search, found)
        sensitivity, gain = _measured(search, found, parameters)
        if sensitivity.value <= limits.sensitivity and gain.value <= (limits.gain or np.inf):
            method = f"the least square error found within the peaks, with {search.room_text}"
            controller = tracking.promised(member(tracking.found, controller_rows(tracking.found, parameters), method))
            return replace(controller, sensitivity_peak=sensitivity.value, gain_peak=gain.value)
        search.share *= 1.6
        search.use(np.union1d(search.frequencies, [sensitivity.frequency, gain.frequency]))
        if (again := search.solved(found.basis, found)) is None:
            return None
        found = again
    return None


def _failure(tracking: Tracking, scales: Scales, limits: Limits) -> NotAssignable:
    """Say with which looser limits the search does find a loop."""
    looser = [] if limits.gain is None else [(Limits(limits.sensitivity, None), "without gain_peak")]
    for factor in (1.25, 1.5, 2, 4, 10, 100):
        value = float(decimal(max(limits.sensitivity, 1) * factor))
        looser.append((Limits(value, None), f"with sensitivity_peak={value:g}" + " alone" * (limits.gain is not None)))
    advice = next(
        (text for other, text in looser if Search(tracking, scales, other, ROOMS[-1]).first() is not None), None
    )
    asked = f"a sensitivity peak of at most {limits.sensitivity:g}"
    asked += "" if limits.gain is None else f" and a gain peak of at most {limits.gain:g}"
    return NotAssignable(
        f"the search found no controller with {asked}, which does not show that there is none. "
        + (f"It finds one {advice}" if advice else "With poles=… no search is needed"),
        "the search must find a loop within the peaks",
        proved=False,
    )


def tuned(tracking: Tracking, sensitivity_peak: float, gain_peak: float | None) -> OutputFeedback:
    """The fastest loop found within the peaks. Room for errors in the model is given up only if the peaks need it."""
    scales, limits = Scales(tracking), Limits(sensitivity_peak, gain_peak)
    with np.errstate(all="ignore"):
        for room in ROOMS[scales.process.G.shape == (1, 1) :]:
            search = Search(tracking, scales, limits, room)
            first = search.first()
            if first is not None and (controller := _built(tracking, search, search.improved(first))):
                return controller
        raise _failure(tracking, scales, limits)
