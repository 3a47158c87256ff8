"""One entry of a loop's equations: point delays and an integral, in floats and in balls."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from flint import acb, acb_poly, ctx

from bezout.algorithms.frequency.kernels import Kernel
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import Enclosed, ball, parameters_in
from bezout.rings.pseudo.ring import Pseudopolynomial, PseudopolynomialRing
from bezout.rings.ring import Ring
from bezout.rings.words import require_values

# An exact constant, or a float that stands for itself.
Number = Element | float


def require_numbers(parameters: Collection[str]) -> None:
    require_values(parameters, "floating-point work")


def as_ball(x: Number) -> acb:
    return ball(x) if isinstance(x, Element) else acb(float(x))


def as_float(x: Number) -> float:
    if not isinstance(x, Element):
        return float(x)
    value = x.n(17)
    if not abs(value) < 1e150:
        raise InputError("a gain or a delay is too large for floating point")
    return float(value.real)


def _first_powers(logarithms: np.ndarray, count: int) -> np.ndarray:
    """exp(k·x) for k < count, in rows. Doubling takes few exponentials, and loses few bits."""
    powers, done = np.ones((count, len(logarithms)), np.result_type(logarithms, float)), 1
    while done < count:
        np.multiply(powers[: min(done, count - done)], np.exp(done * logarithms), out=powers[done : 2 * done])
        done *= 2
    return powers


def power_sum(logarithms: np.ndarray, powers: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """Σ gains[k]·exp(powers[k]·x) at each x of ``logarithms``. Long sums take baby steps and giant steps."""
    if len(powers) <= 32:
        return np.tensordot(np.exp(np.outer(logarithms, powers)), gains, 1)
    stride = int(np.sqrt(powers.max())) + 1
    table = np.zeros((stride * stride, *gains.shape[1:]))
    table[powers] = gains
    baby, giant = _first_powers(logarithms, stride).T, _first_powers(stride * logarithms, stride).T
    inner = np.tensordot(baby, table.reshape(stride, stride, *gains.shape[1:]), (1, 1))
    return np.einsum("ij,ij...->i...", giant, inner)


@dataclass(frozen=True, eq=False)
class Operator:
    """Σ gains[k]·z^powers[k], plus the transform of a kernel, where z delays by ``unit``."""

    unit: Number
    powers: np.ndarray
    gains: Sequence[Number]
    kernel: Kernel | None = None
    source: Element | None = None  # the whole operator, if it has a kernel
    _points: dict[int, tuple[acb_poly, acb]] = field(default_factory=dict, init=False)

    @staticmethod
    def exact(element: Element) -> Operator:
        """From an element of ℰ."""
        ring = element.parent()
        assert isinstance(element, Pseudopolynomial) and isinstance(ring, PseudopolynomialRing)
        require_numbers(parameters_in(element) | parameters_in(ring.delay()))
        if not element.is_real():
            raise InputError(f"floating-point work needs real plants and laws, and {element} is not real")
        if element.degree() > 0:
            raise InputError(f"the law's entry {element} differentiates its signal")
        operator, unit = element.time_domain(), ring.delay()
        if as_float(unit) < 1e-100:
            raise InputError("the delay is too small for floating point: take a shorter unit of time")
        powers = np.array([round(float(point.delay) / as_float(unit)) for point in operator.points], dtype=int)
        kernel = Kernel(operator.pieces) if operator.pieces else None
        return Operator(unit, powers, [point.gain for point in operator.points], kernel, element if kernel else None)

    @staticmethod
    def of_taps(step: float, taps: np.ndarray) -> Operator:
        powers = np.flatnonzero(taps)
        return Operator(step, powers, taps[powers].tolist())

    def __neg__(self) -> Operator:
        if self.source is not None:
            return Operator.exact(-self.source)
        return Operator(self.unit, self.powers, [-gain for gain in self.gains])

    @cached_property
    def whole(self) -> Enclosed | None:
        return None if self.source is None else Enclosed(self.source)

    @cached_property
    def period(self) -> float:
        return as_float(self.unit)

    @cached_property
    def weights(self) -> np.ndarray:
        return np.array([as_float(gain) for gain in self.gains])

    @property
    def delays(self) -> np.ndarray:
        return self.period * self.powers

    @cached_property
    def memory(self) -> float:
        return max(self.delays.max(initial=0), float(self.kernel.pieces[-1].end) if self.kernel else 0)

    @property
    def mass(self) -> float:
        """The sum of the absolute gains, and the integral of the absolute kernel."""
        return float(np.abs(self.weights).sum() + (self.kernel.mass if self.kernel else 0))

    def transform(self, s: np.ndarray) -> np.ndarray:
        points = power_sum(-self.period * s, self.powers, self.weights)
        return points + self.kernel.transform(s) if self.kernel else points

    def slope(self, abscissa: np.ndarray, modulus: np.ndarray) -> np.ndarray:
        """A bound on the derivative of `transform`, to the right of the abscissa and beyond the modulus."""
        points = power_sum(-self.period * abscissa, self.powers, np.abs(self.weights) * self.delays)
        if not self.kernel:
            return points
        norm, variation = self.kernel.norm(), self.kernel.variation(0)
        at_zero = np.minimum(self.memory * norm, (self.memory * variation + norm) / np.maximum(modulus, 1e-150))
        return points + 1.05 * at_zero * np.exp(np.maximum(-abscissa, 0) * self.memory)

    def rounding(self, s: np.ndarray) -> np.ndarray:
        """An estimate from above of the error of `transform`."""
        abscissas, places = np.unique(s.real, return_inverse=True)
        points = power_sum(-self.period * abscissas, self.powers, np.abs(self.weights))
        size = points + (50 * self.kernel.norm(abscissas) if self.kernel else 0)
        return 4e-16 * size[places] * (1 + np.abs(s) * self.memory / (50 if self.kernel else 1))

    def ball(self, s: acb) -> acb:
        """The transform at the working precision. It is not finite where ``s`` meets an exponent of the kernel."""
        if self.whole:
            return self.whole(s)
        if ctx.prec not in self._points:
            gains = dict(zip(self.powers.tolist(), map(as_ball, self.gains)))
            self._points[ctx.prec] = acb_poly([gains.get(k, 0) for k in range(max(gains) + 1)]), as_ball(self.unit)
        polynomial, unit = self._points[ctx.prec]
        return polynomial((-unit * s).exp())


Entries = dict[tuple[int, int], Operator]


def entries_of(M: Matrix, ring: Ring, top: int = 0) -> Entries:
    places = (((top + i, j), entry) for i, row in enumerate(M.rows()) for j, entry in enumerate(row))
    return {place: Operator.exact(ring(entry)) for place, entry in places if not entry.is_zero()}


def tap_entries(step: float, taps: np.ndarray, top: int = 0) -> Entries:
    """From the matrices at the lags 0, step, 2·step, ..."""
    return {(top + i, j): Operator.of_taps(step, taps[:, i, j]) for i, j in np.argwhere(taps.any(0)).tolist()}


def memory_of(entries: Entries) -> float:
    return max((operator.memory for operator in entries.values()), default=0.0)


def wires(rows: Sequence[int], columns: Sequence[int]) -> Entries:
    return {place: Operator.of_taps(1.0, np.ones(1)) for place in zip(rows, columns)}
