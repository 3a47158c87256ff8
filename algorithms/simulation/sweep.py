"""The least change of the delay at which a surface's matrix is singular, by branch and bound.

A patch is a row (low ω, high ω, low p, high p). It is dropped when it holds no singular point, and halved otherwise.
Nothing depends on a sign, so roots that cross together, or touch the axis and return, keep their patch alive.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bezout.algorithms.simulation.bounds import drift, inverse_sizes
from bezout.algorithms.simulation.characteristic import log_det
from bezout.algorithms.simulation.contours import turn
from bezout.algorithms.simulation.surfaces import Surface

_RESOLUTION, _ROUGH_RESOLUTION = 1e-11, 1e-4

# For each patch, whether it may be dropped, and whether it is better halved in ω than in p.
Test = Callable[[Surface, np.ndarray], tuple[np.ndarray, np.ndarray]]


class Crossing(NamedTuple):
    change: float
    frequency: float | None


def _centres(patches: np.ndarray) -> tuple[np.ndarray, ...]:
    """ω and p, and the two radii."""
    low, high = patches[:, ::2].T, patches[:, 1::2].T
    return *(high + low) / 2, *(high - low) / 2


def by_bounds(surface: Surface, patches: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Shows that the matrix is invertible throughout, from its inverse at the centre and its derivatives."""
    w, p, *radii = _centres(patches)
    M = surface.matrix(w, p)
    inverses, slopes = inverse_sizes(M), surface.slopes(w, patches[:, 3], radii[0])
    along, across = (inverses @ slope * radius[:, None, None] for slope, radius in zip(slopes, radii))
    N = along + across
    shares = [np.einsum("kij,kji->k", part, N) for part in (along, across)]
    return np.isfinite(drift(1.02 * N + 1e-14 * inverses @ np.abs(M))), shares[0] > shares[1]


def expected_work(surface: Surface, high: float) -> float:
    """About how many patches `by_bounds` takes: some tens for each step in ω that it allows."""
    w, zero = np.linspace(0, high, 129)[1:], np.zeros(128)
    N = inverse_sizes(surface.matrix(w, zero)) @ surface.slopes(w, zero, zero)[0]
    return float(25 * high * np.sqrt(np.einsum("kij,kji->k", N, N)).mean())


def by_samples(surface: Surface, patches: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Estimates it: the patch is short beside each term's period, and log det hardly moves from centre to corners."""
    w, p, *radii = _centres(patches)
    turns = [rate * radius for rate, radius in zip(surface.rates(patches[:, 1], patches[:, 3]), radii)]
    ws, ps = np.vstack([patches.T[[0, 0, 1, 1]], w]), np.vstack([patches.T[[2, 3, 2, 3]], p])
    logs = log_det(surface.matrix(ws.ravel(), ps.ravel())).reshape(5, -1)
    along, across = (np.abs(turn(logs[a] - logs[b])).sum(0) for a, b in (([2, 3], [0, 1]), ([1, 3], [0, 2])))
    is_short = np.maximum(*turns) < 0.5
    is_level = (np.abs(turn(logs[:4] - logs[4])) < 0.55).all(axis=0)
    # Around a multiple root the corners may agree. Shapes then alternate, as the radii do.
    along, across = along + 1e-3 * radii[0] / w, across + 1e-3 * radii[1] / p
    return is_short & is_level, np.where(is_short, along > across, turns[0] > turns[1])


def _halves(patches: np.ndarray, in_frequency: np.ndarray) -> np.ndarray:
    rows, low = np.arange(len(patches)), np.where(in_frequency, 0, 2)
    first, second = patches.copy(), patches.copy()
    first[rows, low + 1] = second[rows, low] = (patches[rows, low] + patches[rows, low + 1]) / 2
    return np.vstack([first, second])


def first_crossing(surface: Surface, patches: np.ndarray, limit: float, test: Test, work: float) -> Crossing | None:
    """The first below the limit, or else the limit with no frequency. None if ``work`` patches do not settle it."""
    best = Crossing(limit, None)
    while True:
        least = surface.change(patches[:, 1], patches[:, 2])
        is_open = least < best.change * (1 - 10 * _RESOLUTION)
        patches, least = patches[is_open], least[is_open]
        if not len(patches):
            return best
        if work <= 0:
            return best if best.frequency and least.min() > best.change * (1 - _ROUGH_RESOLUTION) else None
        w, p, *radii = _centres(patches)
        sizes = np.array([radii[0] / w, radii[1] / p])
        # The lowest patches raise the bound from below, and the smallest lead to a crossing that prunes the rest.
        count = min(max(48, len(patches) // 3), 4096, 1 + 2**19 // surface.size**2)
        chosen = np.zeros(len(patches), bool)
        for keys, number in ((least, count), (sizes.max(axis=0), 24)):
            chosen[np.argpartition(keys, min(number, len(keys) - 1))[:number]] = True
        is_free, in_frequency = test(surface, patches[chosen])
        work -= max(200, len(is_free))
        is_narrow, is_low = sizes[:, chosen] < _RESOLUTION
        if (is_hit := is_narrow & is_low & ~is_free).any():
            found = zip(surface.change(w[chosen], p[chosen])[is_hit].tolist(), w[chosen][is_hit].tolist())
            best = min([best, *(Crossing(*pair) for pair in found)], key=lambda crossing: crossing.change)
        stays, in_frequency = ~is_free & ~is_hit, is_low | in_frequency & ~is_narrow
        patches = np.vstack([patches[~chosen], _halves(patches[chosen][stays], in_frequency[stays])])


def patches_above(low: float, high: float, least: float) -> np.ndarray:
    """For a continuous surface, the frequencies from low to high with every change from ``least`` on."""
    start = least * low
    if start >= 2 * math.pi:
        return np.empty((0, 4))
    edges = np.geomspace(start, 2 * math.pi, 2 + int(math.log2(2 * math.pi / start))) if start else [0, 2 * math.pi]
    return np.array([[low, high, a, b] for a, b in pairwise(edges)])
