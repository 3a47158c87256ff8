"""The search for a fast loop within given peaks, in floating point.

Q is a sum of orthonormal functions with real poles. For given poles the square errors are quadratic in its
coefficients and the peaks convex, so their best values are one convex problem. The poles are then moved while it pays.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bezout.algorithms.design.convex import Affine, Bound, Family, jacobian, minimized
from bezout.algorithms.design.maps import Scales
from bezout.algorithms.design.paces import decimal, plant_values
from bezout.algorithms.design.tracking import Tracking

MODEL_ERROR = 0.1  # of gains and delays, which the loop is to survive
_ENTRYWISE_GAIN = 0.9
_SETPOINT_PEAK = 1.05
_STEP, _WORTH = 2.5, 0.95  # by which the poles move, and the gain in cost that justifies a move or two more poles
_MOST_ORDER, _MOST_TRIALS = 10, 20
_SLOWEST = 3000  # the plant's pace over the slowest pole
_FIRST_BASES = ((4, 1 / 2, 3), (7, 1 / 10, 10), (10, 1 / 100, 40), (10, 1 / _SLOWEST, 1))  # poles, in units of the pace


class Basis(NamedTuple):
    """So many poles, spread evenly on a logarithmic scale. With ``is_biproper`` a constant joins them."""

    low: float
    high: float
    order: int
    is_biproper: bool

    @property
    def rates(self) -> list[float]:
        return [float(decimal(rate)) for rate in np.geomspace(self.low, self.high, self.order)]

    def __call__(self, s: np.ndarray) -> np.ndarray:
        """The functions of Takenaka and Malmquist, in columns."""
        columns, passed = [1 + 0 * s] * self.is_biproper, 1 + 0 * s
        for rate in self.rates:
            columns.append(passed * math.sqrt(2 * rate * self.high) / (s + rate))
            passed = passed * (s - rate) / (s + rate)
        return np.column_stack(columns)

    def numerators(self) -> np.ndarray:
        """Those of the functions over their common denominator, in columns, from the constant term up."""
        rates, polynomial = np.array(self.rates), np.polynomial.polynomial.polyfromroots
        columns = [polynomial(-rates)] * self.is_biproper
        for k, rate in enumerate(rates):
            columns.append(np.append(polynomial([*rates[:k], *-rates[k + 1 :]]) * math.sqrt(2 * rate * self.high), 0))
        return np.column_stack(columns)


class Proposal(NamedTuple):
    """The coefficients of Q, and the square errors: after a step of r or of y, after one of u, and of the input."""

    basis: Basis
    Q: np.ndarray
    errors: np.ndarray


@dataclass(frozen=True)
class Limits:
    sensitivity: float
    gain: float | None

    def margins(self, share: float) -> tuple[float, float]:
        """How far below each limit the search stays, for rounding and for what lies between its frequencies."""
        return share * max(self.sensitivity - 1, 0.01), share * (self.gain or 0) / 2


class Room(NamedTuple):
    """For errors in the model. ``gain`` bounds the loop around errors that are all alike: below 1 it stays stable."""

    gain: float | None
    is_entrywise: bool = False


ROOMS = (Room(0.6, is_entrywise=True), Room(0.6), Room(0.95), Room(None))


class Search:
    """One convex problem for each basis, on one grid of frequencies."""

    def __init__(self, tracking: Tracking, scales: Scales, limits: Limits, room: Room) -> None:
        self.scales, self.limits, self.room = scales, limits, room
        self.tracked = np.eye(scales.process.noutputs)[list(tracking.outputs)]
        self.shape, self.share = scales.process.G.shape[::-1], 0.012
        self.top = scales.fastest * (1 if limits.gain is None else 20)
        self.exponents = np.array([0.5, 0.5, 0.03 if limits.gain is None else 0.003])
        self.use(scales.grid([scales.pace / _SLOWEST * 3, self.top], 24, 400))

    def use(self, frequencies: np.ndarray) -> None:
        self.frequencies, self.maps = frequencies, self.scales.maps(1j * frequencies)
        (sensitivity, gain), limits = self.limits.margins(self.share), self.limits
        self.bounds = [Bound(self.maps.sensitivity, limits.sensitivity - sensitivity, sensitivity / 2)]
        self.bounds += [] if limits.gain is None else [Bound(self.maps.effort, limits.gain - gain, gain / 2)]
        self.bounds += self._robust_bounds()

    def _robust_bounds(self) -> Iterator[Bound]:
        """The small gain theorem around the model's errors. For separate errors, Perron's vector scales the inputs.

        Where those alone would upset the plant's inverse at low frequencies, no more is asked than is had there.
        """
        s, effort, room = 1j * self.frequencies, self.maps.effort, self.room
        G = plant_values(self.scales.process, s)
        stretches = (1 + MODEL_ERROR, 1 - MODEL_ERROR)[: 1 + bool(self.scales.delay)]
        errors = [(1 + MODEL_ERROR) * plant_values(self.scales.process, s, stretch) - G for stretch in stretches]
        if room.gain is not None:
            yield from (Bound(effort.between(error, self.maps.identity), room.gain, 0.02) for error in errors)
        if room.is_entrywise:
            sizes = np.abs(errors).max(axis=0) + 1e-300
            loop, v = np.abs(np.linalg.pinv(G)) @ sizes, 1 / sizes.max(axis=1)[:, :, None]
            for _ in range(12):
                v = loop @ v + MODEL_ERROR * v / 4
                v /= v.max(axis=1, keepdims=True)
            level = max(_ENTRYWISE_GAIN, 1.15 * float((loop[0] @ v[0] / v[0]).max()))
            scaled = effort.between(np.eye(self.shape[0]) / v, np.eye(self.shape[1]) * (sizes @ v))
            yield from [Bound(scaled, level, level / 50, by_rows=True)] * (level < 100)

    @property
    def room_text(self) -> str:
        errors = f"gains and delays that are {MODEL_ERROR:.0%} off"
        if self.room.gain is None:
            return f"no room found for {errors}"
        is_separate = self.shape == (1, 1) or any(bound.by_rows and bound.level < 0.98 for bound in self.bounds)
        return f"room for {errors}" + ", all alike" * (not is_separate)

    def _weights(self) -> tuple[np.ndarray, np.ndarray]:
        """Parseval's weights for the error after the signals, and for the input within the plant's band."""
        w, pace, modes = self.frequencies, self.scales.pace, self.scales.modes
        widths = np.gradient(np.minimum(w, w[-2])) / np.pi
        spectrum = 0 * w if any(not mode for mode, _ in modes) else 1 / (w**2 + (pace / 20) ** 2)
        for (mode, order), power in itertools.product(modes, range(max([0, *(k for _, k in modes)]))):
            spectrum += (power < order) * (pace / 4) ** (2 * power) / (w - mode.imag) ** (2 * power + 2)
        return widths * spectrum, widths / (w**2 + self.scales.fastest**2)

    def _rows(self, maps: Affine) -> Affine:
        return maps.between(self.tracked, np.eye(maps.base.shape[2]))

    def _family(self, basis: Basis, is_feedforward: bool = False) -> Family:
        """The parameters that leave no offset."""
        points, moments = self.scales.circles(basis.low)
        values = basis(1j * self.frequencies)
        rows = np.zeros((0, values.shape[1] * math.prod(self.shape) + 1))
        if len(points):
            maps, m = self.scales.maps(points), self.shape[0]
            inputs = np.broadcast_to(np.eye(m), (len(points), m, m))
            vanishing = Affine(np.zeros((len(points), *self.shape)), inputs, maps.identity)
            rows = jacobian(vanishing if is_feedforward else self._rows(maps.error), basis(points))
            rows = np.tensordot(moments, rows, 1).real.reshape(-1, rows.shape[2])
        return Family(values, self.shape, rows[:, :-1], -rows[:, -1])

    def cost(self, proposal: Proposal | None) -> float:
        """A product of powers of the errors, so that no choice of units favours one."""
        return math.inf if proposal is None else float(np.prod(proposal.errors**self.exponents))

    def solved(self, basis: Basis, like: Proposal | None) -> Proposal | None:
        """The best Q on a basis, with the errors weighed by their sizes in an earlier proposal."""
        family, (error, effort) = self._family(basis), self._weights()
        parts = (
            (self._rows(self.maps.sensitivity), error),
            (self._rows(self.maps.load), error),
            (self.maps.effort, effort),
        )
        terms = [family.square_error(*part) for part in parts]

        def errors_at(x: np.ndarray) -> np.ndarray:
            return np.array([np.sum((T @ np.append(x, 1)) ** 2) for T in terms]) + 1e-300

        # A slow loop can be a local minimum of the cost, so the first proposal all but ignores the input.
        sizes = errors_at(np.zeros(family.directions.shape[1])) * [1, 1, 1e6] if like is None else like.errors
        sizes = np.where(sizes > 1e-290, sizes, [np.sum(T**2) + 1e-300 for T in terms])
        x = minimized(family, np.vstack([T * k for T, k in zip(terms, np.sqrt(self.exponents / sizes))]), self.bounds)
        return None if x is None else Proposal(basis, family.coefficients(x), errors_at(x))

    def first(self) -> Proposal | None:
        """Any proposal within the bounds, from ever wider bases."""
        pace, is_biproper = self.scales.pace, not self.scales.process.has_feedthrough
        least = sum(order for _, order in self.scales.modes) - 1
        for count, low, high in _FIRST_BASES:
            basis = Basis(pace * low, min(pace * high, self.top), count + max(least, 0), is_biproper)
            if (found := self.solved(basis, None)) is not None:
                return self.solved(basis, found) or found
        return None

    def _neighbours(self, basis: Basis) -> Iterator[tuple[Basis, float]]:
        """Bases to try, each with the ratio of costs below which it is preferred.

        With no delay and no bound on the gain, more poles always buy speed. Then the fewest are taken.
        """
        low, high, count, _ = basis
        for a, b in ((low, high * _STEP), (low * _STEP, high), (low / _STEP, high), (low, high / _STEP)):
            if self.scales.pace / _SLOWEST <= a <= min(b, self.top):
                yield basis._replace(low=a, high=min(b, self.top)), _WORTH**0.3
        is_limited = bool(self.scales.delay) or self.limits.gain is not None
        if is_limited and count + 2 <= _MOST_ORDER:
            yield basis._replace(order=count + 2), _WORTH
        if count > 2 + sum(order for _, order in self.scales.modes):
            yield basis._replace(order=count - 2), 1 / _WORTH**0.9 if is_limited else 10

    def improved(self, best: Proposal) -> Proposal:
        """Descend through neighbouring bases, with a bounded number of trials."""
        tried = {tuple(best.basis.rates)}
        while len(tried) <= _MOST_TRIALS:
            fresh = ((basis, ratio) for basis, ratio in self._neighbours(best.basis) if tuple(basis.rates) not in tried)
            if (candidate := next(fresh, None)) is None:
                break
            tried.add(tuple(candidate[0].rates))
            found = self.solved(candidate[0], best)
            if found is not None and self.cost(found) < candidate[1] * self.cost(best):
                best = found
        return best

    def feedforward(self, proposal: Proposal) -> np.ndarray:
        """F for the least error after a set point, with hardly any resonance and no more input than noise causes."""
        maps, family = self.maps, self._family(proposal.basis, is_feedforward=True)
        Q = np.tensordot(family.basis, proposal.Q, 1)
        S, noise, (error, effort) = maps.sensitivity(Q), maps.effort(Q), self._weights()
        missed, inputs = self._rows(Affine(S, -maps.N, maps.identity)), Affine(noise, maps.D, maps.identity)
        response = self._rows(Affine(maps.identity - S, maps.N, maps.identity))
        sizes = np.sqrt(self.exponents / proposal.errors)
        cost = np.vstack(
            [family.square_error(missed, error) * sizes[0], family.square_error(inputs, effort) * sizes[2]]
        )
        gain = self.limits.gain or float(np.linalg.norm(noise, 2, axis=(1, 2)).max())
        for level in (_SETPOINT_PEAK, 1.25, self.limits.sensitivity + 1):
            x = minimized(family, cost, [Bound(response, level, 0.01), Bound(inputs, 0.99 * gain, 0.005 * gain)])
            if x is not None:
                return family.coefficients(x)
        return 0 * proposal.Q
