"""The bands of frequency in which a change of the plant's delay may bring a root to the imaginary axis."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bezout.algorithms.simulation.bounds import spectral_radius
from bezout.algorithms.simulation.characteristic import Characteristic, root_radius
from bezout.algorithms.simulation.contours import MOST_SAMPLES
from bezout.algorithms.simulation.loops import Loop
from bezout.proofs.errors import Undecided

ANGLE = 0.25  # the most that a term of the determinant turns between neighbours on a mesh
_MOST_WINDOWS, _SAMPLES_IN_WINDOWS = 32, 20_000  # in one octave
# Of frequency times span. Beyond it, a float does not resolve the change of the delay that matters.
_LARGEST_PHASE = 1e8
_MOST_UNTHINNED = 20_000


class Band(NamedTuple):
    """No root lies between these frequencies while the delay changes by less than ``least``."""

    low: float
    high: float
    least: float = 0.0

    def mesh(self, span: float) -> np.ndarray:
        return np.linspace(self.low, self.high, 24 + int((self.high - self.low) * span / ANGLE))


def _least_change(loop: Loop, band: Band) -> float:
    """The small-gain theorem: a change δ moves a term g·z^k of the plant by at most |g|·min(2, kωδ).

    The inverse of the loop's matrix is bounded from samples, so the loop must have no root near the band.
    """
    slopes, ranges = np.zeros((2, loop.size, loop.size))
    for place, operator in loop.plant.items():
        slopes[place], ranges[place] = np.abs(operator.weights) @ np.array([operator.powers, operator.powers > 0]).T
    frequencies = band.mesh(loop.span)
    inverses = np.abs(np.linalg.inv(Characteristic(loop).matrix(1j * frequencies)))
    if spectral_radius(inverses.max(axis=0) @ (2 * ranges)) < 0.95:
        return math.inf
    return 0.95 / spectral_radius((inverses * frequencies[:, None, None]).max(axis=0) @ slopes)


def _windows(loop: Loop, octave: Band) -> list[Band]:
    """Some periods of the delay, spread over the octave. From one period to the next, only powers of 1/s change."""
    period = 2 * math.pi / min(operator.period for operator in loop.delayed)
    count = min(_MOST_WINDOWS, max(1, int(_SAMPLES_IN_WINDOWS * ANGLE / (period * loop.span))))
    if count * period >= octave.high - octave.low:
        return [octave]
    return [Band(low, low + period) for low in np.linspace(octave.low, octave.high, count, endpoint=False).tolist()]


def bands_of(loop: Loop, spectrum: np.ndarray | None) -> list[Band]:
    """Octaves, from the highest frequency that the gains allow. ``spectrum`` holds all roots, if they are few.

    Far above such roots and the exponents of the kernels, an octave may be thinned to windows.
    """
    high, far = root_radius(loop, 0), math.inf
    if spectrum is not None:
        far = 4 * max([np.abs(spectrum).max(), *(op.kernel.rate for op in loop.law.values() if op.kernel)])
    thinned = spectrum is not None and high * loop.span > _MOST_UNTHINNED
    swept = min(high, 2 * far) if thinned else high
    if not (swept * loop.span / ANGLE <= 4 * MOST_SAMPLES and high * loop.span <= _LARGEST_PHASE):
        raise Undecided(f"the loop's gains allow roots on the axis up to the frequency {high:.3g}: too far to search")
    octaves = math.ceil(math.log2(max(high * loop.span, 1)))
    bands = [Band(0, high / 2**octaves)]
    for k in range(octaves):
        octave = Band(high / 2 ** (k + 1), high / 2**k)
        if octave.low < far:
            bands.append(octave)
        else:
            parts = _windows(loop, octave) if thinned else [octave]
            bands += [part._replace(least=_least_change(loop, part)) for part in parts]
    return bands
