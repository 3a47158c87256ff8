"""Plants and controllers with finitely many states, in floating point."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from bezout.algorithms.frequency.kernels import Kernel
from bezout.algorithms.simulation.blocks import Block
from bezout.algorithms.simulation.cells import kernel_breaks
from bezout.algorithms.simulation.operators import Operator
from bezout.algorithms.simulation.running import Terms
from bezout.proofs.errors import InputError

_MOST_STATES = 5000


class Arrays(NamedTuple):
    A: np.ndarray
    B: np.ndarray
    C: np.ndarray
    D: np.ndarray


def _require_few(states: int, advice: str) -> None:
    if states > _MOST_STATES:
        raise InputError(f"that would take {states} states, and the limit is {_MOST_STATES}: {advice}")


def with_registers(terms: Terms) -> Arrays:
    """A sampled controller, from what it measures and r to u. Its states are the past values that it reads."""
    depths = terms.depths
    starts, n = np.cumsum(depths) - depths, int(depths.sum())
    _require_few(n, "take a longer step")
    present = np.eye(terms.width, n + terms.width - terms.own, n - terms.own)  # w, from the states and the inputs
    present[: terms.own] = 0
    places = np.where(terms.lags, starts[terms.columns] + terms.lags - 1, n + terms.columns - terms.own)
    present[terms.rows, places] = terms.gains
    following, outputs = np.eye(n, present.shape[1], -1), present[terms.own - terms.m : terms.own]
    following[starts[depths > 0]] = present[depths > 0]
    return Arrays(following[:, :n], following[:, n:], outputs[:, :n], outputs[:, n:])


def _breaks(operators: list[Operator]) -> list[float]:
    lags = (lag for op in operators for lag in (*op.delays, *(kernel_breaks(op.kernel) if op.kernel else ())))
    return sorted({0.0, *(float(f"{lag:.13g}") for lag in lags)})


def _moments(kernel: Kernel, start: float, end: float, degree: int) -> np.ndarray:
    """The integrals of the kernel against the Legendre polynomials of [start, end]."""
    nodes, weights = legendre.leggauss(degree + 10)
    total = np.zeros(degree + 1)
    for panel in kernel.panels:
        a, b = max(start, panel.start), min(end, panel.end)
        if a < b:
            lags = a + (b - a) * (nodes + 1) / 2
            basis = legendre.legvander((2 * lags - start - end) / (end - start), degree)
            total += (panel(lags) * weights) @ basis * (b - a) / 2
    return total


def with_pade(block: Block, degree: int) -> Arrays:
    """The past of a signal is a polynomial between each two of the lags at which it is read.

    Galerkin's equations for its Legendre coefficients pass the signal on by Padé's approximant of that degree. An
    integral is a sum of these coefficients, so its exponentials bring no modes, and its gain at s = 0 is exact.
    """
    width = block.size + block.measured + block.commands
    columns = [{i: op for (i, k), op in block.entries.items() if k == j} for j in range(width)]
    breaks = [_breaks(list(column.values())) for column in columns]
    added = degree * sum(len(lags) - 1 for lags in breaks)
    _require_few(added, "take a lower degree")
    # Rows: the new states and the block's signals. Columns: these, and its inputs.
    unit, rows, used = np.eye(added + width), np.zeros((added + block.size, added + width)), 0
    signs, k = (-1.0) ** np.arange(degree + 1), np.arange(degree + 1)
    derivative = np.triu(np.outer(4 * k + 2, np.ones(degree + 1)) * (np.add.outer(k, k) % 2))[:-1]
    for j, (column, lags) in enumerate(zip(columns, breaks)):
        passed = [unit[added + j]]
        for start, end in pairwise(lags):
            states = unit[used : used + degree]
            series = np.vstack([states, signs[-1] * (passed[-1] - signs[:-1] @ states)])
            rows[used : used + degree], used = -derivative @ series / (end - start), used + degree
            passed.append(series.sum(axis=0))
            for i, operator in column.items():
                rows[added + i] += _moments(operator.kernel, start, end, degree) @ series if operator.kernel else 0
        for i, operator in column.items():
            for delay, gain in zip(operator.delays, operator.weights):
                rows[added + i] += gain * passed[np.abs(np.subtract(lags, delay)).argmin()]
    n, size = added + block.order, added + block.size
    free = [*range(n), *range(size, added + width)]
    try:
        solved = np.linalg.solve(np.eye(size - n) - rows[n:, n:size], rows[n:, free])
    except np.linalg.LinAlgError:
        raise InputError(f"with Padé's approximants of degree {degree} the equations are singular") from None
    moving, outputs = rows[:n, free] + rows[:n, n:size] @ solved, solved[len(solved) - block.m :]
    return Arrays(moving[:, :n], moving[:, n:], outputs[:, :n], outputs[:, n:])
