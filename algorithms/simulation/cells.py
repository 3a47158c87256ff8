"""A loop on a grid of equal cells, with each signal a Legendre series in each cell.

The discontinuous Galerkin method replaces 1/s by a matrix hJ inside a cell and a carry between cells. Every operator
of the loop is then the same function of that matrix as it is of 1/s (convolution quadrature). So the terms that cancel
in the exact loop cancel here too, at all frequencies, and an integral is a finite sum with no state of its own.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cached_property

import numpy as np
from flint import acb, acb_mat, acb_poly, arb, ctx
from numpy.polynomial import legendre

from bezout.algorithms.frequency.kernels import Kernel
from bezout.algorithms.simulation.bounds import spectral_radius
from bezout.algorithms.simulation.loops import Loop
from bezout.algorithms.simulation.operators import Number, Operator, as_ball, as_float
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.time_domain import Mode

DOUBLE = 53

# By lag, the matrix that takes a signal's series that many cells ago to its part of the present series.
Blocks = dict[int, np.ndarray]
Bases = tuple[list[list[acb]], list[list[acb]]]


def _integration(p: int) -> acb_mat:
    """Integration from the start of [0, 1], with the last term chosen to make the end value exact."""
    J = acb_mat(p, p)
    J[0, 0] = acb(1) / 2
    for k in range(p):
        part = acb(1) / (4 * k + 2)
        J[min(k + 1, p - 1), k] += part
        if k:
            J[k - 1, k] = -part
    return J


class Cells:
    """Cells of length unit/count that hold ``p`` coefficients: floats, or FLINT's numbers when ``bits`` is above 53."""

    def __init__(self, unit: Number, count: int, p: int, bits: int = DOUBLE) -> None:
        self.unit, self.count, self.p, self.bits = unit, count, p, bits
        self.length = as_float(unit) / count
        self.dtype = float if bits == DOUBLE else object
        self._bases: dict[Hashable, Bases] = {}

    def _array(self, M: acb_mat) -> np.ndarray:
        entries = M.real.entries()
        values = list(map(float, entries)) if self.bits == DOUBLE else [entry.mid() for entry in entries]
        return np.array(values, dtype=self.dtype).reshape(M.nrows(), M.ncols())

    def _h(self) -> acb:
        return as_ball(self.unit) / self.count

    @cached_property
    def _gauss(self) -> tuple[np.ndarray, np.ndarray]:
        nodes, weights = legendre.leggauss(self.p)
        return (nodes + 1) / 2, weights / 2

    @property
    def nodes(self) -> np.ndarray:
        return self._gauss[0]

    def basis(self, fractions: np.ndarray) -> np.ndarray:
        return legendre.legvander(2 * fractions - 1, self.p - 1)

    def projection(self, start: float = 0, end: float = 1) -> np.ndarray:
        """From the values at the nodes of [start, end] to the series of a function that vanishes outside it."""
        weights = self._gauss[1] * (end - start)
        return (2 * np.arange(self.p) + 1)[:, None] * self.basis(start + (end - start) * self.nodes).T * weights

    def shift(self, delay: float) -> Blocks:
        """A point delay. One that is no multiple of the cell reads two cells."""
        steps = delay / self.length
        if abs(steps - round(steps)) <= 1e-13 * (1 + steps):
            return {round(steps): np.eye(self.p)}
        lag, part = int(steps), steps % 1
        recent = self.projection(part, 1) @ self.basis((1 - part) * self.nodes)
        return {lag: recent, lag + 1: self.projection(0, part) @ self.basis(1 - part + part * self.nodes)}

    def _fast_mode(self, rate: acb) -> Bases:
        """1/(s - rate), projected exactly: a cell's series cannot follow this exponential, so hJ would not serve."""
        p, h = self.p, self._h()
        D = acb_mat([[4 * a + 2 if b > a and (b - a) % 2 else 0 for b in range(p)] for a in range(p)]) / h
        at_start, at_end, growth = acb_mat([[(-1) ** k for k in range(p)]]), acb_mat([[1] * p]), (rate * h).exp()
        moments = (at_end * growth - at_start) * (D + D**0 * rate).inv()
        exponential = acb_mat([[(2 * k + 1) * moment / h] for k, moment in enumerate(moments.entries())])
        particular = (D - D**0 * rate).inv()
        inside = particular - exponential * at_start * particular
        return [inside.entries()], [(exponential * (at_end - at_start * growth) * particular).entries()]

    def _mode_basis(self, rate: acb, order: int) -> Bases:
        """1/(s - rate)^(k+1) for k < order, flattened: inside one cell, and from one cell to the next."""
        key = (rate.real.mid().man_exp(), rate.imag.mid().man_exp(), order, ctx.prec)
        if key not in self._bases and order == 1 and abs(complex(rate)) * self.length > self.p / 2:
            self._bases[key] = self._fast_mode(rate)
        if key not in self._bases:
            p, h = self.p, self._h()
            hJ = _integration(p) * h
            G = (hJ**0 - hJ * rate).inv()
            Q, first = hJ * G, acb_mat([[int(k == 0)] for k in range(p)])
            inside, columns, rows = [Q], [G * first], [first.transpose() * G * h]
            while len(inside) < order:
                inside, columns, rows = [*inside, inside[-1] * Q], [*columns, Q * columns[-1]], [*rows, rows[-1] * Q]
            across = [sum((columns[i] * rows[k - i] for i in range(k + 1)), acb_mat(p, p)) for k in range(order)]
            self._bases[key] = [M.entries() for M in inside], [M.entries() for M in across]
        return self._bases[key]

    def _piece(self, modes: list[Mode], cells: int) -> np.ndarray:
        """The blocks for the lags 0 to ``cells`` of a kernel that ends there."""
        h, terms = self._h(), []
        inside: list[list[acb]] = []
        across: list[list[acb]] = []
        for rate, coefficients in modes:
            if all(c.contains(0) for c in coefficients):
                continue
            growth, polynomial = [(rate * h * k).exp() for k in range(cells + 1)], acb_poly(coefficients)
            for _ in coefficients:
                terms.append([factor * polynomial(h * k) for k, factor in enumerate(growth)])
                polynomial = polynomial.derivative()
            bases = self._mode_basis(rate, len(coefficients))
            inside, across = inside + bases[0], across + bases[1]
        if not terms:
            return np.empty((0, self.p, self.p))
        values = list(zip(*terms))
        first = acb_mat(values[:1]) * acb_mat(inside)
        middle = [acb_mat(values[:-2]) * acb_mat(across)] if cells > 1 else []
        last = acb_mat(values[-2:-1]) * acb_mat(across) - acb_mat(values[-1:]) * acb_mat(inside)
        return np.vstack([self._array(M) for M in (first, *middle, last)]).reshape(-1, self.p, self.p)

    def _kernel(self, kernel: Kernel) -> Iterator[tuple[int, np.ndarray]]:
        more_bits = self.bits - DOUBLE + 64 * int(kernel.rate * self.length / 16)
        with working_precision(kernel.summing + more_bits):
            found = []
            for piece, modes in zip(kernel.pieces, kernel.modes(more_bits)):
                first, last = (round(float(time) / self.length) for time in (piece.start, piece.end))
                found.append(enumerate(self._piece(modes, last - first), first))
        return (pair for pairs in found for pair in pairs)

    def _kernel_off_grid(self, kernel: Kernel) -> Iterator[tuple[int, np.ndarray]]:
        """A plant's kernel may end inside a cell. It is then a sum of point delays, by Gauss's rule in each cell."""
        nodes, weights = legendre.leggauss(self.p + 4)
        for panel in kernel.panels:
            inside = np.arange(int(panel.start / self.length) + 1, math.ceil(panel.end / self.length)) * self.length
            for a, b in itertools.pairwise([panel.start, *inside, panel.end]):
                delays = a + (b - a) * (nodes + 1) / 2
                for delay, mass in zip(delays, panel(delays) * weights * (b - a) / 2):
                    yield from ((lag, mass * block) for lag, block in self.shift(delay).items())

    def _gains(self, operator: Operator) -> np.ndarray | list[arb]:
        return operator.weights if self.bits == DOUBLE else [as_ball(gain).real for gain in operator.gains]

    def _operator(self, operator: Operator) -> Blocks:
        blocks: Blocks = defaultdict(lambda: np.zeros((self.p, self.p), self.dtype))
        for delay, gain in zip(operator.delays, self._gains(operator)):
            for lag, block in self.shift(delay).items():
                blocks[lag] += np.multiply(block.astype(self.dtype), np.array(gain, self.dtype))
        if operator.kernel:
            steps = np.array(kernel_breaks(operator.kernel)) / self.length
            fits = (np.abs(steps - np.round(steps)) <= 1e-13 * (1 + steps)).all()
            for lag, block in self._kernel(operator.kernel) if fits else self._kernel_off_grid(operator.kernel):
                blocks[lag] += block
        return blocks

    @cached_property
    def _carry(self) -> np.ndarray:
        """From a series to the constant with its end value."""
        return np.outer(np.arange(self.p) == 0, np.ones(self.p)).astype(self.dtype)

    def _sampled(self, operator: Operator, reads_state: bool) -> Blocks:
        """A state is sampled as the end of the cell before; an input that is held is its own first coefficient."""
        block = self._carry if reads_state else self._carry * (np.arange(self.p) == 0)
        return {int(k) + reads_state: block * gain for k, gain in zip(operator.powers, operator.weights)}

    def integration(self) -> np.ndarray:
        with working_precision(self.bits + 11):
            return self._array(_integration(self.p) * self._h())

    def equations(self, loop: Loop) -> dict[tuple[int, int], Blocks]:
        """The loop as w_i[k] = Σ blocks[i, j][lag]·w_j[k - lag]. A sampled law needs cells of one sampling period."""
        equations: dict[tuple[int, int], Blocks] = {}
        hJ = self.integration()
        with working_precision(self.bits + 11):
            for (i, j), operator in loop.entries.items():
                blocks = (
                    self._sampled(operator, j < loop.first_held) if loop.sampling and i >= loop.first_held else None
                )
                blocks = blocks or self._operator(operator)
                equations[i, j] = {lag: hJ @ block if i < loop.order else block for lag, block in blocks.items()}
            for i in range(loop.order):
                own = equations.setdefault((i, i), {})
                own[1] = own.get(1, 0) + self._carry
                if i >= loop.n:
                    own[0] = own.get(0, 0) - hJ * loop.cutoff
        return equations


def kernel_breaks(kernel: Kernel) -> list[float]:
    return [float(time) for piece in kernel.pieces for time in (piece.start, piece.end)]


def plant_rate(loop: Loop) -> float:
    """The spectral radius of the plant's gains in absolute value: about the fastest that it moves alone."""
    sizes = np.zeros((loop.size, loop.size))
    for place, operator in loop.plant.items():
        sizes[place] = operator.mass
    return spectral_radius(sizes[: loop.n, : loop.n])


def undelayed_rate(loop: Loop) -> float:
    """The fastest mode of the loop without its delayed terms: how it moves just after a jump."""
    M, n = np.zeros((loop.size, loop.size)), loop.n
    for place, operator in loop.entries.items():
        M[place] = operator.weights[operator.powers == 0].sum()
    A = M[:n, :n] + M[:n, n:] @ np.linalg.lstsq(np.eye(loop.m) - M[n:, n:], M[n:, :n])[0]
    return spectral_radius(A)


def terms_for(stretch: float) -> int:
    """How many coefficients follow exp(stretch·t) on [0, 1] to about eight digits; at most 32."""
    return next((p for p in range(3, 32) if (stretch / 4) ** p / math.factorial(p) < 1e-8), 32)
