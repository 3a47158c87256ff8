"""The closed-loop maps along the whole imaginary axis, as Chebyshev series on panels.

A narrow peak needs a root of the loop near the axis. However small its residue, such a root leaves a logarithm in
log |det|, whose series then converges slowly at any distance from the nodes. So a panel is halved until that series has
converged, and those of the maps too. Peaks and crossings are then found on the series, and not among samples.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from bezout.algorithms.simulation.bounds import solved_stack
from bezout.algorithms.simulation.characteristic import Characteristic, RootBound, SampledCharacteristic
from bezout.algorithms.simulation.loops import Loop
from bezout.proofs.errors import Undecided

_TERMS = 24
_NODES = chebyshev.chebpts1(_TERMS)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))
_ACCURACY, _MOST_ROUNDING = 1e-8, 1e-3
_TURN = 24  # the most that the fastest term turns on a panel, in radians
_MOST_IN_OCTAVE, _WINDOWS, _MOST_PANELS = 256, 16, 20_000
LONGEST_STRETCH = _TURN * (_MOST_IN_OCTAVE - 1)  # times the span; one that is no longer is not thinned


class Maps(NamedTuple):
    """Arrays with a matrix in their last two axes.

    ``returned`` leads from a load at the plant's input to -u, and so is I minus the sensitivity there. ``output`` leads
    from a disturbance of y to y, and ``noise`` from that to u.
    """

    returned: np.ndarray
    output: np.ndarray
    noise: np.ndarray


@dataclass(frozen=True)
class Panels:
    """``series`` has the axes panel, degree, row and column."""

    ends: np.ndarray
    series: Maps

    def frequencies(self, places: np.ndarray, x: np.ndarray) -> np.ndarray:
        low, high = self.ends[places].T
        return low + (high - low) * np.where(x < -1 + 1e-6, 0, x + 1) / 2


class Axis:
    """The maps of a stable loop with ports. Those of a sampled loop are taken at the instants of sampling."""

    def __init__(self, loop: Loop) -> None:
        assert loop.ports
        self.loop, self.ports, self.is_whole = loop, loop.ports, True  # until an octave is thinned
        self.f = SampledCharacteristic(loop) if loop.sampling else Characteristic(loop)
        places = self.f.places if isinstance(self.f, SampledCharacteristic) else [[i] for i in range(loop.size)]
        unit = np.eye(self.f.size)
        self._into = np.array([unit[places[j]][0] for j in (*self.ports.v, *self.ports.y)]).T
        self._from = np.array([unit[places[i]].sum(axis=0) for i in (*self.ports.u, *self.ports.y)])
        self._panels_left = _MOST_PANELS

    def _split(self, both: np.ndarray) -> Maps:
        m = len(self.ports.u)
        return Maps(-both[..., :m, :m], both[..., m:, m:], both[..., :m, m:])

    def _values(self, frequencies: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        found = []
        for batch in np.array_split(frequencies, 1 + len(frequencies) * self.f.size**2 // 2**20):
            M = self.f.matrix(1j * batch)
            found.append((np.linalg.slogdet(M)[1], self._from @ solved_stack(M, self._into[None])))
        logarithms, values = map(np.concatenate, zip(*found))
        return logarithms, values

    def at(self, frequencies: ArrayLike) -> Maps:
        values = self._values(np.ravel(frequencies))[1]
        return self._split(values if np.ndim(frequencies) else values[0])

    def _fitted(self, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The series on these panels, and the relative size of their last terms."""
        nodes = ends[:, :1] + np.diff(ends) * (_NODES + 1) / 2
        logarithms, values = self._values(nodes.ravel())
        series = np.einsum("dn,knij->kdij", _FIT, values.reshape(*nodes.shape, *values.shape[1:]))
        tails = np.abs(logarithms.reshape(nodes.shape) @ _FIT[-4:].T).max(axis=1) / 1000
        for part in self._split(np.abs(series)):
            sizes = part.max(axis=(2, 3), initial=0)
            tails = np.maximum(tails, sizes[:, -4:].max(axis=1) / (sizes.max(axis=1) + 1e-9))
        return series, np.nan_to_num(tails, nan=np.inf)

    def panels(self, ends: np.ndarray) -> Panels:
        """Halved until they converge, or until halving no longer helps with what is plainly rounding."""
        found, before = [], np.full(len(ends), np.inf)
        while len(ends):
            self._panels_left -= len(ends)
            if self._panels_left < 0:
                raise Undecided("the loop's frequency response is not resolved in floating point: its terms cancel")
            series, tails = self._fitted(ends)
            is_done = (tails < _ACCURACY) | (tails < _MOST_ROUNDING / 1000) & (tails > before / 3)
            found.append((ends[is_done], series[is_done]))
            (low, high), before = ends[~is_done].T, np.tile(tails[~is_done], 2)
            ends = np.column_stack([np.append(low, (low + high) / 2), np.append((low + high) / 2, high)])
        all_ends, all_series = map(np.concatenate, zip(*found))
        return Panels(all_ends, self._split(all_series))

    def cut(self, low: float, high: float) -> np.ndarray:
        """Panels that follow the ripple of the delays. Where these are too many, windows of them."""
        count = 1 + int((high - low) * self.f.span / _TURN)
        if count <= _MOST_IN_OCTAVE or self.loop.sampling:
            return np.array(list(pairwise(np.linspace(low, high, count + 1))))
        self.is_whole = False
        starts = np.linspace(low, high, _WINDOWS, endpoint=False)
        return np.column_stack([starts, starts + _TURN / self.f.span])

    def stretches(self, first: float) -> Iterator[tuple[Panels, Maps | None]]:
        """From 0 up by octaves, each with entrywise bounds on the maps beyond it, where the gains give any."""
        if self.loop.sampling:
            yield self.panels(self.cut(0, math.pi / self.loop.sampling)), None
            return
        bound, low, high = RootBound(self.loop, 0), 0.0, first
        while high * self.f.span < 1e9 and high < 1e15 * first:
            yield self.panels(self.cut(low, high)), self.beyond(bound, high)
            low, high = high, 2 * high
        self.is_whole = False

    def beyond(self, bound: RootBound, frequency: float) -> Maps | None:
        inverse = bound.inverse(frequency)
        return None if inverse is None else Maps(*map(np.abs, self._split(self._from @ inverse @ self._into)))


def series_values(series: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Each panel's series at its row of points."""
    return np.einsum("knd,kd...->kn...", chebyshev.chebvander(x, _TERMS - 1), series)


def highest(panels: Panels, series: np.ndarray) -> tuple[float, float]:
    """The largest singular value of a series of matrices, and its frequency."""
    x = np.tile(-np.cos(np.linspace(0, np.pi, 3 * _TERMS)), (len(series), 1))
    gains = np.linalg.norm(series_values(series, x), 2, axis=(2, 3))
    padded = np.pad(gains, ((0, 0), (1, 1)))
    places, ks = np.nonzero((gains >= padded[:, :-2]) & (gains >= padded[:, 2:]) & (gains >= 0.9 * gains.max()))
    low, high = x[0, np.maximum(ks - 1, 0)], x[0, np.minimum(ks + 1, x.shape[1] - 1)]
    for _ in range(5):
        x = np.linspace(low, high, 9, axis=1)
        gains = np.linalg.norm(series_values(series[places], x), 2, axis=(2, 3))
        best, step = x[np.arange(len(x)), gains.argmax(axis=1)], (high - low) / 8
        low, high = np.maximum(best - step, low), np.minimum(best + step, high)
    return float(gains.max()), float(panels.frequencies(places, best)[gains.max(axis=1).argmax()])


def level_points(series: np.ndarray, scales: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The panels and points at which real series vanish, or touch 0 to within their accuracy."""
    places: list[int] = []
    points: list[float] = []
    for k in np.flatnonzero(np.abs(series[:, 0]) <= np.abs(series[:, 1:]).sum(axis=1) + 10 * _ACCURACY * scales):
        roots = chebyshev.chebroots(chebyshev.chebtrim(series[k], 1e-14 * scales[k]))
        x = np.append(np.clip(roots.real[(np.abs(roots.real) < 1.01) & (np.abs(roots.imag) < 0.01)], -1, 1), [-1, 1])
        x = x[np.abs(chebyshev.chebval(x, series[k])) <= 10 * _ACCURACY * scales[k]]
        places, points = places + [int(k)] * len(x), points + x.tolist()
    return np.array(places, int), np.array(points)
