"""The history and the reference of a neutral plant, for its equations in Hale's form."""

from __future__ import annotations

import numpy as np

from bezout.algorithms.simulation.operators import Operator
from bezout.algorithms.simulation.signals import Signal
from bezout.algorithms.systems.descriptors import hale_form
from bezout.algorithms.systems.plants import HigherOrderSystem


def _joined(first: Signal, second: Signal) -> Signal:
    def both(time: float) -> np.ndarray:
        return np.append(first(time), second(time))

    is_constant = first._function is None and second._function is None
    return Signal(both(0) if is_constant else both, first.size + second.size, "signal", "state and input")


def hale_signals(model: HigherOrderSystem, history: Signal, inputs: Signal, reference: Signal) -> list[Signal]:
    """Those of (ξ, x, u), from those of x and u. Of ξ only the value at 0 is ever read."""
    E = hale_form(model).E
    start = np.zeros(E.nrows())
    for i, row in enumerate(E.rows()):
        for j, operator in ((j, Operator.exact(x)) for j, x in enumerate(row) if x):
            start[i] += operator.weights @ history(-operator.delays)[:, j]
    resting = Signal(0, history.size, "reference", "state")
    return [Signal(start, len(start), "history", "state"), _joined(history, inputs), _joined(resting, reference)]
