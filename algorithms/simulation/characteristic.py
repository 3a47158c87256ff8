"""The characteristic function of a loop, and bounds on where its roots can lie."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

import numpy as np
from flint import acb, acb_mat

from bezout.algorithms.simulation.bounds import drift, inverse_on_circle, inverse_sizes, spectral_radius
from bezout.algorithms.simulation.cells import Cells, plant_rate, terms_for
from bezout.algorithms.simulation.loops import Loop
from bezout.algorithms.simulation.operators import Entries
from bezout.algorithms.simulation.tables import Table, Term
from bezout.proofs.errors import Undecided
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.balls import precisions

_MOST_IN_BALLS, _MOST_MULTIPLIERS = 40_000, 2000


def _in_batches(function: Callable[[np.ndarray], np.ndarray], s: np.ndarray, size: int) -> np.ndarray:
    step = min(4096, 1 + 2**20 // size**2)
    return np.concatenate([function(s[k : k + step]) for k in range(0, len(s), step)])


def log_det(M: np.ndarray) -> np.ndarray:
    signs, logarithms = np.linalg.slogdet(M)
    return logarithms + 1j * np.angle(signs)


class Determinant(ABC):
    """The determinant of a matrix of entire functions."""

    size: int
    span: float

    @abstractmethod
    def matrix(self, s: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def slopes(self, abscissa: np.ndarray, modulus: np.ndarray) -> np.ndarray:
        """Entrywise bounds on the matrix's derivative, to the right of the abscissa and beyond the modulus."""

    def _log(self, s: np.ndarray) -> np.ndarray:
        return log_det(self.matrix(s))

    def log(self, s: np.ndarray) -> np.ndarray:
        return _in_batches(self._log, s, self.size)

    def _drift(self, segments: np.ndarray) -> np.ndarray:
        a, b = segments.T
        M, radius = self.matrix((a + b) / 2), np.abs(b - a) / 2
        slopes = self.slopes(np.minimum(a.real, b.real), np.abs(a + b) / 2 - radius)
        return drift(inverse_sizes(M) @ (slopes * radius[:, None, None] + 1e-14 * np.abs(M)))

    def drift(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return _in_batches(self._drift, np.column_stack([a, b]), self.size)


class Characteristic(Determinant):
    """det [[sI - A, -B], [-F, I - H]]: in floats where their error is below 1%, and in balls elsewhere."""

    def __init__(self, loop: Loop) -> None:
        self.loop, self.span, self.size = loop, loop.span, loop.size
        self._precise_left = _MOST_IN_BALLS
        self._precision = max([128, *(op.kernel.precision for op in loop.entries.values() if op.kernel)])
        self._entries = (
            loop.entries if loop.law or loop.ports else {(i, j): op for (i, j), op in loop.plant.items() if j < loop.n}
        )
        self._integrals = {place: operator for place, operator in self._entries.items() if operator.kernel}
        points = ((i * self.size + j, op) for (i, j), op in self._entries.items() if not op.kernel)
        terms = (Term(np.array([spot]), op.period, op.powers, op.weights[:, None]) for spot, op in points)
        self._table = Table(self.size, terms)

    def _diagonal(self, s: np.ndarray | acb, i: int) -> np.ndarray | acb | int:
        return s if i < self.loop.n else 1 if self.loop.cutoff is None else s + self.loop.cutoff

    def matrix(self, s: np.ndarray) -> np.ndarray:
        M = -self._table(s.astype(complex))
        for i in range(self.loop.size):
            M[:, i, i] += self._diagonal(s, i)
        for (i, j), operator in self._integrals.items():
            M[:, i, j] -= operator.transform(s)
        return M

    def slopes(self, abscissa: np.ndarray, modulus: np.ndarray) -> np.ndarray:
        bounds = self._table.slopes(abscissa) + np.diag(np.arange(self.size) < self.loop.order)
        for (i, j), operator in self._integrals.items():
            bounds[:, i, j] += operator.slope(abscissa, modulus)
        return bounds

    def ball(self, s: acb) -> acb:
        M = acb_mat(self.loop.size, self.loop.size)
        for i in range(self.loop.size):
            M[i, i] = self._diagonal(s, i)
        for place, operator in self._entries.items():
            M[place] -= operator.ball(s)
        return M.det()

    def _precise_log(self, s: complex) -> complex:
        for precision in precisions(16 * self._precision, self._precision):
            with working_precision(precision):
                # Far below the last bit of s, a step aside avoids 0/0 at the exponents of kernels.
                value = self.ball(acb(s) + acb(1, 0.3) * 2.0**-70 * (abs(s) + 2.0**-30))
                if value.is_finite() and value.rel_accuracy_bits() >= 20:
                    return complex(value.mid().log())
        raise Undecided(f"the characteristic function cannot be evaluated at {s:.6g}")

    def _log(self, s: np.ndarray) -> np.ndarray:
        M = self.matrix(s)
        errors = 4e-16 * np.abs(M) + self._table.rounding(s)
        for (i, j), operator in self._integrals.items():
            errors[:, i, j] += operator.rounding(s)
        logarithms = log_det(M)
        usable = np.isfinite(logarithms)
        usable[usable] = np.einsum("kij,kji->k", np.abs(np.linalg.inv(M[usable])), errors[usable]) < 1e-2
        self._precise_left -= int(np.count_nonzero(~usable))
        if self._precise_left < 0:
            raise Undecided("the characteristic function cancels beyond floating point at too many points")
        logarithms[~usable] = [self._precise_log(complex(point)) for point in s[~usable]]
        return logarithms


class SampledCharacteristic(Determinant):
    """The function whose zeros s give the multipliers exp(s·step) of a sampled law around the continuous plant.

    It is the determinant of the recurrence from one sampling period to the next, and has the period 2πi/step.
    """

    def __init__(self, loop: Loop, cells: Cells | None = None) -> None:
        assert loop.sampling
        self.step, self.span = loop.sampling, loop.span + loop.size * loop.sampling
        # At the ends of a cell the order of the method is twice the number of terms.
        terms = max(terms_for(plant_rate(loop) * self.step), min(loop.n, 16)) // 2 + 2
        self.cells = cells = cells or Cells(self.step, 1, terms)
        self.widths = [cells.p] * loop.first_held + [1] * (loop.size - loop.first_held)
        self.size = sum(self.widths)
        self.places = [slice(end - width, end) for end, width in zip(accumulate(self.widths), self.widths)]
        spots, sums = np.arange(self.size**2).reshape(self.size, self.size), []
        for (i, j), blocks in cells.equations(loop).items():
            gains = np.array(list(blocks.values()))[:, : self.widths[i], : self.widths[j]].reshape(len(blocks), -1)
            sums.append(Term(spots[self.places[i], self.places[j]].ravel(), self.step, np.array(list(blocks)), gains))
        self._table = Table(self.size, sums)

    def matrix(self, s: np.ndarray) -> np.ndarray:
        return np.eye(self.size, dtype=complex) - self._table(s)

    def slopes(self, abscissa: np.ndarray, modulus: np.ndarray) -> np.ndarray:
        return self._table.slopes(abscissa)

    @cached_property
    def abscissa(self) -> float | None:
        """From the eigenvalues of the recurrence, if it is small enough."""
        multipliers = self._table.multipliers(_MOST_MULTIPLIERS)
        return None if multipliers is None else float(np.log(np.abs(multipliers).max(initial=1e-300)) / self.step)


def recursion_taps(loop: Loop, operators: Entries) -> tuple[float, np.ndarray]:
    """The unit, and by its multiples the matrices of I minus the recursion's gains: these delayed, the rest not."""
    periods = {operator.period for operator in operators.values()}
    first = min(periods, default=1.0) or 1.0
    ratios = [Fraction(period / first).limit_denominator(1000) for period in periods]
    if any(abs(ratio * first - period) > 1e-12 * period for ratio, period in zip(ratios, periods)):
        raise Undecided("the loop is neutral, and the delays of plant and controller have no common unit")
    step = first / math.lcm(*(ratio.denominator for ratio in ratios))
    taps = np.zeros((round(max([0.0, *(op.delays.max() for op in operators.values())]) / step) + 1, loop.m, loop.m))
    taps[0] = np.eye(loop.m)
    for (i, j), operator in loop.recursion.items():
        kept = (operator.powers == 0) | ((i, j) in operators)
        lags = np.round(operator.delays[kept] / step).astype(int)
        np.subtract.at(taps[:, i - loop.n, j - loop.n], lags, operator.weights[kept])
    return step, taps


class RootBound:
    """To the right of an abscissa, a root s has |w| ≤ N(|s|)·|w| for a matrix N ≥ 0 that falls as |s| grows.

    A term -d·w_i without delay in the equation for w_i' counts as damping: the row is divided by |s + d|.
    """

    def __init__(self, loop: Loop, abscissa: float) -> None:
        self.loop, self.abscissa = loop, abscissa
        self.points, self.norms, self.variations = np.zeros((3, loop.size, loop.size))
        for place, operator in loop.entries.items():
            if place not in loop.cycles:  # what `recursion_taps` holds is solved for
                kept = (operator.powers > 0) | (place not in loop.recursion)
                self.points[place] = np.abs(operator.weights[kept]) @ np.exp(-abscissa * operator.delays[kept])
            if operator.kernel:
                self.norms[place] = operator.kernel.norm(abscissa)
                self.variations[place] = operator.kernel.variation(abscissa)
        self.damping = np.array([0.0] * loop.n + [loop.cutoff] * (loop.order - loop.n))
        for i in range(loop.n):
            if own := loop.entries.get((i, i)):
                self.damping[i] = max(0.0, -own.weights[own.powers == 0].sum())
                self.points[i, i] = max(0.0, self.points[i, i] - self.damping[i])
        self.solved = np.eye(loop.size)
        if loop.recursion:
            step, taps = recursion_taps(loop, loop.cycles)
            damped = taps * np.exp(-abscissa * step * np.arange(len(taps)))[:, None, None]
            self.solved[loop.n :, loop.n :] = inverse_on_circle(damped)

    def _gains(self, modulus: float) -> np.ndarray:
        N = self.solved @ (self.points + np.minimum(self.norms, self.variations / modulus))
        d = self.damping
        squares = np.maximum(modulus**2 + d**2 + 2 * d * self.abscissa, np.maximum(modulus - d, 1e-150) ** 2)
        N[: len(d)] /= np.sqrt(squares)[:, None]
        return N

    def excludes(self, modulus: float) -> bool:
        N = self._gains(modulus)
        return bool(np.isfinite(N).all() and spectral_radius(N) < 0.97)

    def inverse(self, modulus: float) -> np.ndarray | None:
        """Beyond the modulus, an entrywise bound on the response of w to terms in its algebraic rows."""
        if not self.excludes(modulus):
            return None
        return np.linalg.solve(np.eye(self.loop.size) - self._gains(modulus), self.solved)


def root_radius(loop: Loop, abscissa: float) -> float:
    """No root to the right of the abscissa has a modulus above this."""
    bound, low, high = RootBound(loop, abscissa), -30.0, 60.0
    if not bound.excludes(2**high):
        return np.inf
    while high - low > 0.05:
        middle = (low + high) / 2
        low, high = (low, middle) if bound.excludes(2**middle) else (middle, high)
    return 2**high


def right_edge(loop: Loop, start: float) -> float:
    """A real part, above the positive ``start``, that no root reaches."""
    edge = start
    while not RootBound(loop, edge).excludes(edge):
        edge *= 1.5
        if edge > 1e18:
            raise Undecided("no bound on the real parts of the roots was found")
    return edge
