"""Kernels in floating point.

The exponential terms of a kernel may cancel by many digits, so they are summed in balls. Only values leave as floats.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import acb, arb
from numpy.polynomial import legendre

from bezout.proofs.errors import Undecided
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.balls import ball, enclosed_modes, precisions
from bezout.rings.pseudo.time_domain import KernelPiece, Mode, mode_sum

_TERMS = 16
_FIT_NODES = -np.cos(np.pi * np.arange(_TERMS) / (_TERMS - 1))
_FIT = np.linalg.inv(legendre.legvander(_FIT_NODES, _TERMS - 1))
_NODES, _WEIGHTS = legendre.leggauss(28)
_AT_NODES = legendre.legvander(_NODES, _TERMS - 1)
_MOST_PANELS = 4096


class Panel(NamedTuple):
    """A stretch on which the kernel is one Legendre series, to 14 digits of its peak."""

    start: float
    end: float
    series: np.ndarray

    def __call__(self, lag: np.ndarray) -> np.ndarray:
        return legendre.legval((2 * lag - self.start - self.end) / (self.end - self.start), self.series)


class Kernel:
    """The kernel of a distributed delay. Finding its modes takes ``precision`` bits, and adding them ``summing``."""

    def __init__(self, pieces: Sequence[KernelPiece]) -> None:
        self.pieces = pieces
        self._modes: dict[int, list[list[Mode]]] = {}
        for precision in precisions(2**17, 128):
            self.precision = precision
            if self._peak_at(precision) is not None:
                break
        else:
            raise Undecided("the terms of a kernel cancel beyond the precision that is available")
        peaks = ((bits, self._peak_at(bits)) for bits in precisions(self.precision, 128))
        self.summing, self.peak = next((bits, peak) for bits, peak in peaks if peak is not None)

    def modes(self, more_bits: int = 0) -> list[list[Mode]]:
        """The modes of each piece; an empty list if the precision is too low to find them."""
        precision = self.precision + more_bits
        if precision not in self._modes:
            with working_precision(precision):
                self._modes[precision] = [enclosed_modes(piece) or [] for piece in self.pieces]
        return self._modes[precision]

    def _values(self, index: int, fractions: np.ndarray) -> list[acb]:
        piece, modes = self.pieces[index], self.modes()[index]
        length = ball(piece.end) - ball(piece.start)
        return [mode_sum(modes or None, length * float(fraction)) for fraction in fractions]

    def _peak_at(self, bits: int) -> float | None:
        """The largest of a few values, if sums at this precision give them to 80 bits of it."""
        with working_precision(bits):
            values = [v for k in range(len(self.pieces)) for v in self._values(k, np.array([0, 0.29, 0.61, 1]))]
            if not all(value.is_finite() for value in values):
                return None
            peak = max(abs(value).lower() for value in values)
            return float(peak) if all(value.rad() < peak * arb(2) ** -80 for value in values) else None

    @cached_property
    def rate(self) -> float:
        """The largest modulus of an exponent."""
        return max(abs(complex(rate)) for rate, _ in self.modes()[0])

    @cached_property
    def panels(self) -> list[Panel]:
        """The stretches on which the kernel does not vanish, in order."""
        if not self.peak < 1e150:
            raise Undecided("a kernel of the law is too large for floating point")
        panels: list[Panel] = []
        peak = self.peak
        for index, piece in enumerate(self.pieces):
            start, length, waiting = float(piece.start), float(piece.end) - float(piece.start), [(0.0, 1.0)]
            while waiting:
                a, b = waiting.pop()
                with working_precision(self.summing):
                    balls = self._values(index, a + (b - a) * (_FIT_NODES + 1) / 2)
                values = np.array([0.0 if value.contains(0) else float(value.real) for value in balls])
                series, peak = _FIT @ values, max(peak, np.abs(values).max())
                if np.abs(series[-2:]).max() > 2e-14 * peak * max(1, self.rate * length / 100):
                    waiting += [((a + b) / 2, b), (a, (a + b) / 2)]
                elif values.any():
                    panels.append(Panel(start + a * length, start + b * length, series))
                if len(panels) + len(waiting) > _MOST_PANELS:
                    raise Undecided("a kernel of the law varies too fast to be tabulated")
        return panels

    def within(self, start: float, end: float, lags: np.ndarray) -> np.ndarray:
        """The values at lags in [start, end]. At a jump on either limit they are taken from inside."""
        values, slack = np.zeros(lags.shape), 1e-12 * end
        for panel in self.panels:
            if start < (panel.start + panel.end) / 2 < end:
                here = (panel.start - slack <= lags) & (lags <= panel.end + slack)
                values[here] = panel(lags[here])
        return values

    @cached_property
    def _table(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        starts, ends, series = map(np.array, zip(*self.panels))
        return (starts + ends) / 2, (ends - starts) / 2, series

    def transform(self, s: np.ndarray) -> np.ndarray:
        """The Laplace transform: Gauss's rule on a panel that is short beside 1/|s|, and a recurrence on the others."""
        middles, halves, series = self._table
        a = np.outer(s, halves)
        short = np.abs(a) < _TERMS
        integrals = np.empty_like(a)
        weighted = (series @ _AT_NODES.T * _WEIGHTS)[np.nonzero(short)[1]]
        integrals[short] = (np.exp(-np.outer(a[short], _NODES + 1)) * weighted).sum(axis=1)
        if not short.all():
            integrals[~short] = _legendre_integrals(a[~short], series[np.nonzero(~short)[1]])
        return (integrals * np.exp(-np.outer(s, middles - halves))) @ halves

    @cached_property
    def _masses(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The measures |kernel| and |d kernel|, jumps included, each as lags and masses."""
        middles, halves, series = self._table
        grid = np.linspace(-1, 1, 33)
        lags, values = middles[:, None] + np.outer(halves, grid), legendre.legval(grid, series.T)
        gaps = np.append(~np.isclose(lags[1:, 0], lags[:-1, -1], rtol=1e-12, atol=0), True)
        after = np.where(gaps, 0, values[:, -1])
        before = np.append(0, after[:-1])
        steps = np.abs(np.diff(np.column_stack([before, values, after])))
        nodes = middles[:, None] + np.outer(halves, _NODES)
        sizes = np.abs(series @ _AT_NODES.T) * np.outer(halves, _WEIGHTS)
        return nodes.ravel(), sizes.ravel(), np.column_stack([lags, lags[:, -1]]).ravel(), steps.ravel()

    def norm(self, abscissa: float | np.ndarray = 0.0) -> np.ndarray:
        """∫|kernel(τ)|·exp(-abscissa·τ) dτ, to about three digits."""
        lags, sizes = self._masses[:2]
        return np.exp(-np.multiply.outer(abscissa, lags)) @ sizes

    @cached_property
    def mass(self) -> float:
        """∫|kernel(τ)| dτ to rounding: each panel is integrated between the roots of its series."""
        total = 0.0
        for start, end, series in self.panels:
            roots = legendre.legroots(legendre.legtrim(series, 1e-14 * np.abs(series).max())).real
            edges = np.unique([-1, 1, *np.clip(roots, -1, 1)])
            total += np.abs(np.diff(legendre.legval(edges, legendre.legint(series)))).sum() * (end - start) / 2
        return float(total)

    def variation(self, abscissa: float) -> float:
        """The like norm of the kernel's derivative. It bounds |s·transform(s)| to the right of the abscissa."""
        lags, steps = self._masses[2:]
        return float(np.exp(-abscissa * lags) @ steps)


def _legendre_integrals(a: np.ndarray, series: np.ndarray) -> np.ndarray:
    """∫ Σ series_k·P_k(x)·exp(-a·(x + 1)) dx over [-1, 1]. The recurrence is stable while k < |a|."""
    far = np.exp(-2 * a)
    previous = (1 - far) / a
    current = (previous - 1 - far) / a
    total = series[:, 0] * previous + series[:, 1] * current
    for k in range(2, _TERMS):
        previous, current = current, previous + (2 * k - 1) / a * current
        total += series[:, k] * current
    return total
