"""A sampled controller at work, one sample after another."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bezout.algorithms.simulation.arguments import vector
from bezout.algorithms.simulation.results import Controller
from bezout.proofs.errors import InputError


class Terms(NamedTuple):
    """own[row] = Σ gain·w[column] as it was ``lag`` samples ago, for w = (own signals, measured ones, r).

    The last ``m`` of the own signals are u. None of them reads another's present value.
    """

    rows: np.ndarray
    columns: np.ndarray
    lags: np.ndarray
    gains: np.ndarray
    own: int
    m: int
    measured: int
    commands: int

    @property
    def width(self) -> int:
        return self.own + self.measured + self.commands

    @property
    def depths(self) -> np.ndarray:
        """How many past values of each signal are read."""
        depths = np.zeros(self.width, int)
        np.maximum.at(depths, self.columns, self.lags)
        return depths


def terms_of(controller: Controller) -> Terms:
    if controller.method != "sampled":
        raise InputError(f'only the method "sampled" has samples: the {controller.method} form is in continuous time')
    taps = controller._all_taps().transpose(1, 2, 0)
    if not np.isfinite(taps).all():
        raise InputError("the controller's taps are too large for floating point")
    own, measured = len(taps), controller._measured.shape[2]
    sizes = (own, controller.input_taps.shape[2], measured, taps.shape[1] - own - measured)
    rows, columns, lags = np.nonzero(taps)
    return Terms(rows, columns, lags, taps[rows, columns, lags], *sizes)


class Running:
    """A sampled controller with its memory. Each call takes one sample, and returns the u to hold until the next."""

    def __init__(self, controller: Controller) -> None:
        self._terms = terms_of(controller)
        self._measures = "state" if controller.output_taps is None else "output"
        self._commands = "output" if controller._tracks else "input"
        self.reset()

    def reset(self) -> None:
        """Back to rest, with every signal 0 in the past."""
        self._past, self._now = np.zeros((self._terms.depths.max() + 1, self._terms.width)), 0

    def __call__(self, measured: object, r: object = 0) -> np.ndarray:
        """``measured`` is y, or x for a law on the state. ``r`` is the set point, or for a law what is added to u."""
        terms, past = self._terms, self._past
        sample = vector(measured, terms.measured, "the measurement", self._measures)
        given = np.append(sample, vector(r, terms.commands, "r", self._commands))
        self._now = now = (self._now + 1) % len(past)
        past[now, terms.own :] = given
        past[now, : terms.own] = np.bincount(terms.rows, terms.gains * past[now - terms.lags, terms.columns], terms.own)
        return past[now, terms.own - terms.m : terms.own].copy()

    def __repr__(self) -> str:
        return f"running controller: call it with the {self._measures} and r, once in each period"
