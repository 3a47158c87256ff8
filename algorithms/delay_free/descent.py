"""Lowering ‖F‖ by moving one closed-loop eigenvector at a time, in floating point. It proposes and decides nothing.

The eigenvector of a pole λ is x = N(λ)·g for any g, and F·x = D(λ)·g. Changing one g changes F by a matrix of rank
one, so the best g solves a small least-squares problem. Balls are used for their midpoints alone.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from random import Random
from typing import Any

from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq

from bezout.algorithms.delay_free.chains import Chains, block_slices, coefficient_columns, polynomial_columns
from bezout.methods.fast.constant import to_flint
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.formulas.precision import working_precision
from bezout.rings.standard.numbers import QQ

MAX_SWEEPS = 40


def precision(chains: Chains) -> Any:
    return working_precision(128 + 16 * chains.dimension)


def _adjoint(M: acb_mat) -> acb_mat:
    return M.conjugate().transpose()


def _norm(M: Any) -> arb:
    return sum((abs(x).mid() ** 2 for x in M.entries()), arb(0)).sqrt().mid()


def _parts(column: acb_mat, width: int) -> arb_mat:
    return arb_mat([[x.real, x.imag][:width] for x in column.entries()]).mid()


def _solved(M: acb_mat, right: acb_mat) -> acb_mat:
    return M.mid().solve(right.mid(), algorithm="approx").mid()


def _rounded(x: arb, digits: int) -> Element:
    mantissa, exponent = x.mid().man_exp()
    unit = fmpq(10) ** (math.ceil((mantissa.bit_length() + int(exponent)) * math.log10(2)) - digits)
    return QQ.element((mantissa * fmpq(2) ** int(exponent) / unit + fmpq(1, 2)).floor() * unit)


def _poles(target: Element, inputs: int) -> list[acb]:
    """The roots with no negative imaginary part. Those that repeat too often to have eigenvectors are parted."""
    poles = []
    for root, count in target._raw.complex_roots():
        gap = (abs(root) + 1).mid() / 2**16 if count > inputs else 0
        poles += [(root + gap * (2 * i + 1 - count)).mid() for i in range(count) if root.imag.mid() >= 0]
    return poles


class Descent:
    """``low`` and ``lead`` are the coefficients of D(s), with any multiple of ker B added. Y inverts X."""

    def __init__(self, chains: Chains, low: Matrix, lead: Matrix) -> None:
        self.chains = chains
        exact = (low, lead, chains.basis, chains.B_m)
        self.low, self.lead, self.basis, self.B_m = (arb_mat(to_flint(M)).mid() for M in exact)
        try:
            self.coordinates = self.basis.inv().mid()
        except (ValueError, ZeroDivisionError):  # P is not square, or too ill-conditioned
            self.coordinates = arb_mat(to_flint(chains.coordinates)).mid()

    def gain_of(self, denominator: Matrix) -> arb:
        coefficients = arb_mat(to_flint(coefficient_columns(denominator, self.chains.lengths)))
        return _norm((self.low - self.lead * coefficients) * self.coordinates)

    def _at(self, pole: acb) -> tuple[acb_mat, acb_mat]:
        """N(λ) and D(λ)."""
        lengths = self.chains.lengths
        S, top = acb_mat(sum(lengths), len(lengths)), acb_mat(len(lengths), len(lengths))
        for j, block in enumerate(block_slices(lengths)):
            top[j, j] = pole ** lengths[j]
            for l in range(lengths[j]):
                S[block.start + l, j] = pole**l
        return (acb_mat(self.basis) * S).mid(), (acb_mat(self.low) * S + acb_mat(self.lead) * top).mid()

    def _start(self, poles: list[acb], rng: Random) -> None:
        """Eigenvectors near random vectors. A complex pole takes two columns of X, the two parts of x."""
        self.slots: list[tuple[int, int, acb_mat, acb_mat]] = []
        self.directions: list[acb_mat] = []
        xs: list[list[arb]] = []
        us: list[list[arb]] = []
        for pole in poles:
            N, D = self._at(pole)
            width = 1 if pole.imag.is_zero() else 2
            aim = acb_mat([[acb(rng.gauss(0, 1), rng.gauss(0, 1) * (width - 1))] for _ in range(N.nrows())])
            g = _solved(_adjoint(N) * N, _adjoint(N) * aim)
            self.slots.append((len(xs), width, N, D))
            self.directions.append(g)
            xs += _parts(N * g, width).transpose().tolist()
            us += _parts(D * g, width).transpose().tolist()
        X = (self.coordinates * arb_mat(xs).transpose()).mid()
        self.Y = X.solve(self.coordinates, algorithm="approx").mid()
        self.F = (arb_mat(us).transpose() * self.Y).mid()

    def _improve(self, slot: int) -> None:
        """Minimize ‖F + (D - FN)·g·y‖ subject to y·N·g = 1, where y is the left eigenvector."""
        (start, width, N, D), g = self.slots[slot], self.directions[slot]
        rows = arb_mat([[self.Y[start + i, j] for j in range(self.Y.ncols())] for i in range(width)])
        y = acb_mat([[1]] if width == 1 else [[0.5, -0.5j]]) * acb_mat(rows)
        F, length = acb_mat(self.F), _norm(y)
        E, c = ((D - F * N) * length).mid(), (y * N).mid()
        gain, damping = _norm(self.F), N * (length / 2**20)
        gram = _adjoint(E) * E + (_adjoint(c) * c + _adjoint(damping) * damping) * gain**2
        step = _solved(gram, -_adjoint(E) * (F * _adjoint(y)) * (1 / length))
        for _ in range(4):
            moved = (g + step).mid()
            X, U = _parts(N * moved, width), _parts(D * moved, width)
            dual = (rows * X).mid().solve(rows, algorithm="approx").mid()
            trial = (self.F + (U - self.F * X) * dual).mid()
            if _norm(trial) < gain:
                shift = self.Y * X
                for i in range(width):
                    shift[start + i, i] -= 1
                self.F, self.Y, self.directions[slot] = trial, (self.Y - shift.mid() * dual).mid(), moved
                return
            step = step * 0.4

    def run(self, target: Element, goal: arb) -> Iterator[tuple[Matrix, arb]]:
        """If a gain below the goal is found: its denominator to more and more digits, each time with that gain."""
        chains = self.chains
        try:
            self._start(_poles(target, len(chains.lengths)), Random(0))
            for _ in range(MAX_SWEEPS):
                before = _norm(self.F)
                for slot in range(len(self.slots)):
                    self._improve(slot)
                if not _norm(self.F) < before * 0.98:
                    break
        except ZeroDivisionError:
            return
        gain, digits = _norm(self.F), 2
        coefficients = (self.B_m * (self.low - self.F * self.basis)).tolist()
        while gain < goal and digits < ctx.dps:
            rows = ([_rounded(x, digits) for x in row] for row in coefficients)
            yield chains.powers + polynomial_columns(Matrix(QQ, rows, chains.dimension), chains.lengths), gain
            digits += max(1, digits // 2)
