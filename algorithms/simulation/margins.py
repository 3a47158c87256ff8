"""How far the plant's delay may move before a root reaches the imaginary axis."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bezout.algorithms.simulation.bands import ANGLE, Band, bands_of
from bezout.algorithms.simulation.characteristic import Characteristic
from bezout.algorithms.simulation.contours import MOST_SAMPLES
from bezout.algorithms.simulation.loops import Loop, first_order_plant
from bezout.algorithms.simulation.operators import power_sum
from bezout.algorithms.simulation.results import DelayMargin
from bezout.algorithms.simulation.spectra import Polynomial, Spectrum
from bezout.algorithms.systems.plants import DelaySystem
from bezout.proofs.errors import InputError, Undecided


class Crossing(NamedTuple):
    change: float
    frequency: float | None


def _degree(loop: Loop) -> int:
    """A bound on the degree of the characteristic function in the plant's z."""
    return round(loop.span_of(loop.with_delay(1.0).plant))


class Axis:
    """The characteristic function at s = iω when the plant's delay is delay + sign·change."""

    def __init__(self, loop: Loop, delay: float, sign: int) -> None:
        self.loop, self.delay, self.sign = loop, delay, sign
        self._rest = Characteristic(replace(loop, plant={}))
        self.degree = _degree(loop)

    def values(self, frequencies: np.ndarray, changes: Any, rest: np.ndarray | None = None) -> np.ndarray:
        M = self.rest(frequencies) if rest is None else rest.copy()
        phases = -1j * frequencies * (self.delay + self.sign * changes)
        for (i, j), operator in self.loop.plant.items():
            M[:, i, j] -= power_sum(phases, operator.powers, operator.weights)
        return np.linalg.det(M)

    def rest(self, frequencies: np.ndarray) -> np.ndarray:
        """The part of the matrix that the plant's delay leaves alone."""
        return self._rest.matrix(1j * frequencies)

    def _polished(self, points: np.ndarray, mesh: np.ndarray) -> list[Crossing]:
        """Newton's method on the real and imaginary parts, from many (frequency, change) at once."""
        found = []
        for _ in range(12):
            here = self.values(*points.T)
            along, across = ((self.values(*(points + 1e-5 * side).T) - here) / 1e-5 for side in np.diag(mesh))
            steps = np.column_stack([_cross(across, here), _cross(here, along)]) / _cross(along, across)[:, None]
            points = points + steps * mesh
            settled = (np.abs(steps[:, 0]) < 1e-4) & (np.abs(steps[:, 1]) * mesh[1] < 1e-6 * points[:, 1])
            found += [Crossing(change, w) for w, change in points[settled].tolist() if w > 1e-3 * mesh[0]]
            points = points[~settled & (np.abs(steps) < 4).all(axis=1)]
            if not len(points):
                break
        return found

    def first_crossing(self, band: Band, change: float, reach: float, best: Crossing) -> Crossing:
        """March a band from one change to another, and seek zeros in the triangles of the mesh."""
        change = max(change, band.least)
        reach = min(reach, best.change, 2 * math.pi / band.low)  # beyond a full turn, crossings only repeat
        if change >= reach:
            return best
        frequencies = band.mesh(self.loop.span + self.degree * reach)
        mesh = np.array([frequencies[1] - frequencies[0], min(ANGLE / (band.high * self.degree), reach / 2)])
        rest = self.rest(frequencies)
        before = self.values(frequencies, change, rest)
        while change < min(reach, best.change):
            after = self.values(frequencies, change + mesh[1], rest)
            corners = np.column_stack([frequencies[:-1], np.full(len(frequencies) - 1, change)])
            lower, upper = _zero_in(before[:-1], before[1:], after[:-1]), _zero_in(after[1:], after[:-1], before[1:])
            starts = np.vstack([corners + lower * mesh, corners + (1 - upper) * mesh])
            starts = starts[starts[:, 1] < best.change + mesh[1]]
            if len(starts):
                best = min([best, *self._polished(starts, mesh)], key=lambda found: found.change)
            before, change = after, change + mesh[1]
        return best


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (a.conj() * b).imag


def _zero_in(corner: np.ndarray, along: np.ndarray, across: np.ndarray) -> np.ndarray:
    """Where the linear function with these values at (0, 0), (1, 0) and (0, 1) vanishes; NaN if far from them."""
    shares = np.column_stack([_cross(along, across), _cross(across, corner), _cross(corner, along)])
    shares /= shares.sum(axis=1, keepdims=True)
    return np.where((shares > -0.5).all(axis=1, keepdims=True), shares[:, 1:], np.nan)


def _swept(axis: Axis, bands: list[Band]) -> Crossing:
    """The first crossing in any band, small changes first."""
    best = Crossing(axis.delay if axis.sign < 0 else math.inf, None)
    searched, reach = 0.0, 4 * ANGLE / (bands[0].high * axis.degree)
    while searched < min(best.change, 2 * math.pi / bands[-1].low):
        for band in bands:
            best = axis.first_crossing(band, searched, reach, best)
        searched, reach = reach, 4 * reach
    return best


def _is_stable(loop: Loop, delay: float) -> bool:
    return Spectrum(loop.with_delay(delay)).right_of(0).number == 0


def _bisected(loop: Loop, delay: float, sign: int) -> Crossing:
    """For a sampled law: lengthen the change by steps until the loop is unstable, then halve the last step."""
    assert loop.sampling
    if sign < 0 and not delay:
        return Crossing(0.0, None)
    stable, change = 0.0, min(loop.sampling, delay or math.inf) / 8
    while _is_stable(loop, max(delay + sign * change, 0)):
        if sign < 0 and change >= delay:
            return Crossing(delay, None)
        if change > max(20 * delay, 2000 * loop.sampling):
            raise Undecided(f"the sampled loop was stable at each delay tried, up to {delay + change:.4g}")
        stable, change = change, min(1.4 * change, delay if sign < 0 else math.inf)
    while change - stable > 1e-4 * change:
        middle = (stable + change) / 2
        stable, change = (middle, change) if _is_stable(loop, delay + sign * middle) else (stable, middle)
    spectrum = Spectrum(loop.with_delay(delay + sign * change))
    return Crossing(stable, abs(spectrum.roots(spectrum.half_plane(0)).roots[0].imag))


def _confirm(axis: Axis, found: Crossing, thinned: bool) -> None:
    """Count the unstable roots just inside the limit.

    Where that is too far to go, count at low frequencies and around the crossing, which must show just outside it.
    """
    if found.frequency is None:
        return
    inside, limit, outside = (axis.delay + axis.sign * share * found.change for share in (0.98, 1, 1.02))
    if thinned:
        before, after = (Spectrum(axis.loop.with_delay(delay)) for delay in (inside, outside))
        near = (found.frequency - 100 * before.scale, found.frequency + 100 * before.scale)
        height = MOST_SAMPLES / 100 * before.scale
        is_confirmed = not before.unstable_between(-height, height).number
        is_confirmed &= before.unstable_between(*near).number == 0 < after.unstable_between(*near).number
    else:
        is_confirmed = _is_stable(axis.loop, inside)
    if not is_confirmed:
        raise Undecided(f"a count of the unstable roots does not confirm the crossing found at the delay {limit:.6g}")


def _crossings(loop: Loop, delay: float, spectrum: Spectrum) -> list[Crossing]:
    """The nearest crossings below and above the delay."""
    if loop.sampling:
        return [_bisected(loop, delay, sign) for sign in (-1, 1)]
    if not _degree(loop):
        return [Crossing(delay, None), Crossing(math.inf, None)]
    roots = spectrum.f.roots if isinstance(spectrum.f, Polynomial) else None
    thinned = roots is not None and spectrum.is_too_tall(0)
    bands, limits = bands_of(loop, roots, thinned), []
    for sign in (-1, 1):
        axis = Axis(loop, delay, sign)
        limits.append(_swept(axis, bands))
        _confirm(axis, limits[-1], thinned)
    return limits


def margin(plant: Any, law: Any) -> DelayMargin:
    system, spectrum = first_order_plant(plant), Spectrum.of(plant, law)
    verdict, loop = spectrum.stability(), spectrum.loop
    if not verdict.stable:
        raise InputError(f"only a stable loop has a delay margin, and this one is {verdict}")
    delay = float(system.delay) if isinstance(system, DelaySystem) else 0.0
    if not delay:
        inputs = {(i, j): replace(op, powers=op.powers + 1) for (i, j), op in loop.plant.items() if j >= loop.n}
        loop = replace(loop, plant=loop.plant | inputs).with_delay(0.0)
    with np.errstate(all="ignore"):
        down, up = _crossings(loop, delay, spectrum)
    return DelayMargin(delay, delay - down.change, delay + up.change, down.frequency, up.frequency)
