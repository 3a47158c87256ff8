"""Solving a loop's equations cell after cell, in floats or at a higher precision."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from flint import arb, arb_mat

from bezout.algorithms.simulation.cells import DOUBLE, Cells
from bezout.algorithms.simulation.loops import ILL_POSED, Loop
from bezout.proofs.errors import InputError
from bezout.rings.formulas.precision import working_precision

# From the tape and one cell's forcing to that cell's series.
Advance = Callable[[np.ndarray, np.ndarray], np.ndarray | list[arb]]


def _to_arb(values: np.ndarray) -> list[arb]:
    return [arb(value) for value in values.ravel().tolist()]


class Recurrence:
    """(I - present)·w[k] = past·(w[k-1], w[k-2], ...) + forcing[k]. It reads ``depth`` cells."""

    def __init__(self, loop: Loop, cells: Cells) -> None:
        self.cells, self.width = cells, loop.size * cells.p
        p, equations = cells.p, cells.equations(loop)
        self.depth = max(lag for blocks in equations.values() for lag in blocks)
        self.present = np.zeros((self.width, self.width), cells.dtype)
        for (i, j), blocks in equations.items():
            self.present[i * p : (i + 1) * p, j * p : (j + 1) * p] = blocks.get(0, 0)
        # The plant reads a few cells and the law many, so each has its own matrix, with the places that it reads.
        self.groups = []
        for rows in (range(loop.n), range(loop.n, loop.size)):
            used = {(lag, j) for (i, j), blocks in equations.items() if i in rows for lag in blocks if lag}
            place = {key: k for k, key in enumerate(sorted(used or {(1, 0)}, reverse=True))}
            past = np.zeros((len(rows), p, len(place), p), cells.dtype)
            for (i, j), blocks in equations.items():
                for lag in blocks.keys() - {0} if i in rows else ():
                    past[i - rows.start, :, place[lag, j]] = blocks[lag]
            starts = [(self.depth - lag) * self.width + j * p for lag, j in place]
            reads = np.add.outer(starts, np.arange(p)).ravel()
            self.groups.append((past.reshape(len(rows) * p, len(reads)), reads))

    def solve(self, history: np.ndarray, forcing: np.ndarray, jitter: bool = False) -> np.ndarray:
        """The series in each cell, by cell, signal and degree. ``jitter`` changes the last bit of the weights."""
        start = self.depth * self.width
        tape = np.concatenate([history.ravel(), forcing.ravel()])
        with working_precision(self.cells.bits), np.errstate(all="ignore"):
            if self.cells.bits == DOUBLE:
                advance = self._in_floats(jitter)
            else:
                advance, tape = self._in_balls(), np.array(_to_arb(tape), object)
            for k in range(0, forcing.size, self.width):
                now = slice(start + k, start + k + self.width)
                tape[now] = advance(tape[k:], tape[now])
        return tape[start:].astype(float).reshape(forcing.shape)

    def _in_floats(self, jitter: bool) -> Advance:
        random = np.random.default_rng(0)

        def shaken(M: np.ndarray) -> np.ndarray:
            return M * (1 + 2.0**-52 * random.integers(-1, 2, M.shape)) if jitter else M

        try:
            inverse = np.linalg.inv(np.eye(self.width) - shaken(self.present))
        except np.linalg.LinAlgError:
            raise InputError(ILL_POSED) from None
        (plant, first), (law, second) = ((shaken(past), reads) for past, reads in self.groups)
        return lambda tape, forcing: inverse @ (np.concatenate((plant @ tape[first], law @ tape[second])) + forcing)

    def _in_balls(self) -> Advance:
        """Midpoints only: radii would grow with every cell, whatever the solution does."""

        def matrix(M: np.ndarray) -> arb_mat:
            return arb_mat(*M.shape, _to_arb(M)).mid()

        def column(entries: list[arb]) -> arb_mat:
            return arb_mat(len(entries), 1, entries)

        identity = matrix(np.eye(self.width))
        inverse = (identity - matrix(self.present)).solve(identity, algorithm="approx")
        groups = [(matrix(past), reads) for past, reads in self.groups]

        def advance(tape: np.ndarray, forcing: np.ndarray) -> list[arb]:
            known = [entry for past, reads in groups for entry in (past * column(tape[reads].tolist())).entries()]
            return (inverse * (column(known) + column(forcing.tolist())).mid()).mid().entries()

        return advance
