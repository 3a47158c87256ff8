"""How far the plant's delay may move before a root reaches the imaginary axis."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bezout.algorithms.simulation.bands import bands_of
from bezout.algorithms.simulation.characteristic import root_radius
from bezout.algorithms.simulation.condensed import Condensed
from bezout.algorithms.simulation.contours import MOST_SAMPLES
from bezout.algorithms.simulation.factors import companion, factors_of
from bezout.algorithms.simulation.loops import Loop
from bezout.algorithms.simulation.operators import memory_of
from bezout.algorithms.simulation.reading import read_loop
from bezout.algorithms.simulation.results import DelayMargin
from bezout.algorithms.simulation.sensitivities import LONGEST_STRETCH
from bezout.algorithms.simulation.spectra import Polynomial, Spectrum
from bezout.algorithms.simulation.surfaces import ContinuousSurface, SampledSurface, Surface, delay_degree
from bezout.algorithms.simulation.sweep import (
    Crossing,
    by_bounds,
    by_samples,
    expected_work,
    first_crossing,
    patches_above,
)
from bezout.algorithms.stability.loops import DELAY_IN_OUTPUT, Plant, require_point_delays
from bezout.algorithms.systems.adapters import as_first_order
from bezout.algorithms.systems.plants import DelaySystem
from bezout.proofs.errors import InputError, Undecided
from bezout.rings.element import Element
from bezout.rings.pseudo.crossings import crossings, distinct_factors

_LARGEST_FACTOR = 150  # its degrees in s and in z, multiplied; beyond this the search by bounds is faster
_WORK, _BRIEF_WORK = 400_000, 100_000


class Limits(NamedTuple):
    """The nearest crossings below and above the delay, and whether it is shown that none is nearer."""

    down: Crossing
    up: Crossing
    are_shown: bool = True


def _exact(factor: Element, delay: float) -> Limits | None:
    """None if the factor's crossings are out of the reach of exact arithmetic."""
    try:
        points = [point for part in distinct_factors(factor) for point in crossings(part, _LARGEST_FACTOR)]
    except Undecided:
        return None
    below, above, here = [Crossing(delay, None)], [Crossing(math.inf, None)], Fraction(delay)
    for point in points:
        k = (here - point.bounds(0)[0]) // point.period[0]
        above.append(Crossing(float(point.bounds(k + 1)[0] - here), point.frequency))
        if k >= 0:  # at the delay 0 a root may lie on the axis, and it ends stability there
            below.insert(0, Crossing(float(here - point.bounds(k)[0]), point.frequency))
    return Limits(_nearest(below), _nearest(above))


def _nearest(found: list[Crossing]) -> Crossing:
    return min(found, key=lambda crossing: crossing.change)


def _confirm(loop: Loop, delay: float, change: float, frequency: float) -> None:
    """Count the unstable roots just inside the limit.

    Where that is too far to go, count at low frequencies and around the crossing, which must show just outside it.
    """
    before, after = (Spectrum(loop.with_delay(max(delay + share * change, 0))) for share in (0.98, 1.02))
    if before.is_too_tall(0):
        near = (frequency - 100 * before.scale, frequency + 100 * before.scale)
        height = MOST_SAMPLES / 100 * before.scale
        is_confirmed = not before.unstable_between(-height, height).number
        is_confirmed &= before.unstable_between(*near).number == 0 < after.unstable_between(*near).number
    else:
        is_confirmed = not before.right_of(0).number
    if not is_confirmed:
        limit = delay + change
        raise Undecided(f"a count of the unstable roots does not confirm the crossing found at the delay {limit:.6g}")


def _swept(loop: Loop, delay: float, is_brief: bool, roots: np.ndarray | None = None) -> Limits:
    """With bounds between the samples while the work allows, and from samples alone after that."""
    high = math.pi / loop.sampling if loop.sampling else root_radius(loop, 0)
    found, are_shown, estimated = [], math.isfinite(high), None
    is_large = loop.ports and not loop.sampling and loop.size > 12 and high * loop.span < LONGEST_STRETCH
    condensed = Condensed(loop, delay, high) if is_large else None
    for sign, limit in ((-1, delay), (1, max(20 * delay, 2000 * loop.sampling) if loop.sampling else math.inf)):
        kind = SampledSurface if loop.sampling else ContinuousSurface
        surface: Surface = condensed.towards(sign) if condensed else kind(loop, delay, sign)
        whole = np.array([[0, high, 0, limit if loop.sampling else 2 * math.pi]])
        work = (_BRIEF_WORK if is_brief else _WORK) / max(1, surface.size / 12) ** 2
        are_shown = are_shown and expected_work(surface, high) < work
        crossing = first_crossing(surface, whole, limit, by_bounds, work) if are_shown else None
        if crossing is None:
            if is_brief:
                raise Undecided("a brief search does not show it; `bezout simulate` searches further")
            are_shown = False
            if not loop.sampling and estimated is None:
                estimated = np.vstack([patches_above(*band) for band in bands_of(loop, roots)])
            crossing = first_crossing(surface, whole if estimated is None else estimated, limit, by_samples, 2 * work)
            if crossing is None:
                raise Undecided("the search for the nearest crossing of the imaginary axis reached its limit on work")
            if crossing.frequency:
                _confirm(loop, delay, sign * crossing.change, crossing.frequency)
        found.append(crossing)
    if found[1].frequency is None and loop.sampling:
        raise Undecided(f"the sampled loop is stable up to the delay {delay + limit:.4g}, where the search ends")
    if found[1].frequency is None and not are_shown:
        raise Undecided("no delay was found that makes the loop unstable, but it is not shown that there is none")
    return Limits(found[0], found[1], are_shown)


def _limits(system: Plant, law: object, loop: Loop, delay: float, spectrum: Spectrum, is_brief: bool) -> list[Limits]:
    """Those of each distinct factor of the characteristic function, or of the whole."""
    if not delay_degree(loop):
        return [Limits(Crossing(delay, None), Crossing(math.inf, None))]
    # A law's own delays stay as they are, so with them the crossings are not algebraic.
    factors = [] if loop.ports or memory_of(loop.law) else factors_of(system, law, loop, int(not delay))
    exact = [_exact(factor, delay) for factor, _ in factors]
    if not factors or exact == [None] and factors[0][1] == 1:
        return [_swept(loop, delay, is_brief, spectrum.f.roots if isinstance(spectrum.f, Polynomial) else None)]
    return [
        found or _swept(companion(factor).with_delay(delay), delay, is_brief)
        for (factor, _), found in zip(factors, exact)
    ]


def margin(plant: object, law: object, is_brief: bool = False, is_stable: bool = False) -> DelayMargin:
    """A brief search gives only what bounds show within a smaller limit on work."""
    plant, law = read_loop(plant, law)
    system, spectrum = as_first_order(plant), Spectrum.of(plant, law)
    require_point_delays(system)
    if spectrum.loop.ports and any(operator.kernel for operator in spectrum.loop.plant.values()):
        raise InputError("a delay margin is for point delays, and the plant's output holds a distributed one")
    loop, delay = spectrum.loop, float(system.delay) if isinstance(system, DelaySystem) else 0.0
    delays = sorted({lag for operator in loop.plant.values() for lag in operator.delays.tolist() if lag})
    omits_output = bool(law is not None and not loop.ports and delay and system.C is not None and system.C.degree() > 0)
    if omits_output and not delays:
        raise InputError(DELAY_IN_OUTPUT)
    if not is_stable and not (verdict := spectrum.stability()).stable:
        raise InputError(f"only a stable loop has a delay margin, and this one is {verdict}")
    if not delay:
        inputs = {(i, j): replace(op, powers=op.powers + 1) for (i, j), op in loop.plant.items() if j in loop.inputs}
        loop = replace(loop, plant=loop.plant | inputs).with_delay(0.0)
    with np.errstate(all="ignore"):
        below, above, are_shown = zip(*_limits(system, law, loop, delay, spectrum, is_brief))
    down, up = _nearest(list(below)), _nearest(list(above))
    ends = (delay - down.change, delay + up.change, down.frequency, up.frequency)
    return DelayMargin(delay, *ends, all(are_shown), tuple(delays), omits_output)
