"""The point delays of all the entries of a large matrix, summed at once."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bezout.algorithms.simulation.operators import power_sum

_MOST_SHARED = 16  # a longer sum keeps its own baby steps and giant steps


class Term(NamedTuple):
    """Σ gains[k]·exp(-unit·powers[k]·s), at these spots of the flattened matrix."""

    spots: np.ndarray
    unit: float
    powers: np.ndarray
    gains: np.ndarray


class Table:
    """Calls give arrays len(s) × size × size. No two terms share a spot."""

    def __init__(self, size: int, terms: Iterable[Term]) -> None:
        self.size, self._terms = size, list(terms)
        self._long = [term for term in self._terms if len(term.powers) > _MOST_SHARED]
        short = [term for term in self._terms if len(term.powers) <= _MOST_SHARED]
        self._delays = np.unique(np.concatenate([[0.0], *(term.unit * term.powers for term in short)]))
        self._spots = np.concatenate([np.zeros(0, int), *(term.spots for term in short)])
        self._gains, start = np.zeros((len(self._delays), len(self._spots))), 0
        for spots, unit, powers, gains in short:
            np.add.at(self._gains[:, start : start + len(spots)], self._delays.searchsorted(unit * powers), gains)
            start += len(spots)

    def __call__(self, s: np.ndarray) -> np.ndarray:
        M = np.zeros((len(s), self.size**2), np.result_type(s, float))
        M[:, self._spots] = np.exp(-np.outer(s, self._delays)) @ self._gains
        for spots, unit, powers, gains in self._long:
            M[:, spots] = power_sum(-unit * s, powers, gains)
        return M.reshape(len(s), self.size, self.size)

    def multipliers(self, most: int) -> np.ndarray | None:
        """The eigenvalues of w = table·w, where all terms have one unit; None if it takes more states than ``most``."""
        listed = [
            (*np.divmod(t.spots[k], self.size), t.powers[lag], t.gains[lag, k])
            for t in self._terms
            for lag, k in [t.gains.nonzero()]
        ]
        rows, columns, lags, gains = map(np.concatenate, zip(*listed))
        rows, columns, lags, gains = (part[np.isin(columns, rows)] for part in (rows, columns, lags, gains))
        depths = np.zeros(self.size, int)
        np.maximum.at(depths, columns, lags)
        starts, n = np.cumsum(depths) - depths, int(depths.sum())
        if n > most:
            return None
        both = np.zeros((self.size, n + self.size))  # on the past values, and then on the present ones
        both[rows, np.where(lags, starts[columns] + lags - 1, n + columns)] = gains
        following = np.eye(n, k=-1)
        following[starts[depths > 0]] = np.linalg.solve(np.eye(self.size) - both[:, n:], both[:, :n])[depths > 0]
        return np.linalg.eigvals(following)

    @cached_property
    def _slopes(self) -> Table:
        terms = (term._replace(gains=np.abs(term.gains) * term.unit * term.powers[:, None]) for term in self._terms)
        return Table(self.size, terms)

    @cached_property
    def _sizes(self) -> Table:
        return Table(self.size, (term._replace(gains=np.abs(term.gains)) for term in self._terms))

    def slopes(self, abscissa: np.ndarray) -> np.ndarray:
        """Bounds on the derivatives, to the right of each abscissa."""
        distinct, which = np.unique(abscissa, return_inverse=True)
        return self._slopes(distinct)[which]

    def rounding(self, s: np.ndarray) -> np.ndarray:
        distinct, which = np.unique(s.real, return_inverse=True)
        return 4e-16 * (self._sizes(distinct)[which] + np.abs(s)[:, None, None] * self._slopes(distinct)[which])
