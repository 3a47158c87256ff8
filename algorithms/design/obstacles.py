"""Peaks that no controller can keep, with the reason. Each bound is decided in exact arithmetic."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator

from bezout.algorithms.design.process import Process
from bezout.algorithms.design.tracking import Tracking
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import DivisionByZero, InputError, NotAssignable, Undecided
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
from bezout.rings.pseudo.words import cleared

Floor = tuple[Element, str]  # the square of a lower bound, and its reason


def _square(x: Element) -> Element:
    return x * x.conjugate()


def _place(x: Element) -> str:
    value = complex(x)
    return f"s = {value.real:.4g}" + f" ± {abs(value.imag):.4g}j" * (not x.is_real())


def _dead_time(process: Process) -> Element:
    """That of the quickest entry."""
    numerators = (cleared([x])[0][0] for x in entries(process.G) if x)
    steps = (next(k for k, c in enumerate(x.coefficients("z")) if c) for x in numerators)
    return process.ring.delay() * min(steps, default=0)


def _sensitivity_floors(tracking: Tracking) -> Iterator[Floor]:
    """S and T = I - S are analytic for Re s ≥ 0, so the maximum modulus principle bounds them by their fixed values."""
    process, K = tracking.found.process, ConstantField()
    if not process.has_feedthrough:
        yield K.one(), "the plant is strictly proper, so the sensitivity tends to 1 at high frequencies"
    unstable = [root for f in tracking.found.moved.elements() for root, k in f.roots(right_of=0) for _ in range(k)]
    delay = _dead_time(process)
    for pole in unstable:
        growth = process.ring.gens()[1](-(pole + pole.conjugate()) / 2 * delay / process.ring.delay())
        reason = f"the mode {_place(pole)} grows by {float(growth):.4g} during the dead time {float(delay):g}"
        yield (growth - 1) ** 2, f"{reason}, and I - S must reach that factor"
    if process.G.shape == (1, 1):
        with contextlib.suppress(InputError):  # infinitely many zeros
            for zero, _ in process.G[0, 0].roots(right_of=0):
                ratios = (_square(zero + pole.conjugate()) / _square(zero - pole) for pole in unstable)
                reason = f"the sensitivity is 1 at the plant's zero {_place(zero)}, and 0 at each unstable pole"
                yield math.prod(ratios, start=K.one()), reason


def _has_negative_eigenvalue(M: Matrix) -> bool:
    """For a Hermitian matrix, that is so exactly if det(s·I + M) has a negative coefficient."""
    return any(c + c.conjugate() < 0 for c in (-M).charpoly().coefficients())


def _gram(M: Matrix) -> Matrix:
    return M * M.apply_map(lambda x: x.conjugate()).transpose()


def _singular_values(M: Matrix) -> list[float]:
    import numpy as np

    return list(np.linalg.svd([[complex(x) for x in row] for row in M.rows()], compute_uv=False))


def _require_room_at_modes(tracking: Tracking, sensitivity_peak: Element, gain_peak: Element | None) -> None:
    """Without offset, K·S is a right inverse of the tracked rows of G at a mode. If they are square, that fixes S."""
    process, rows = tracking.found.process, list(tracking.outputs)
    for mode, _ in tracking.modes:
        try:
            G = process.G(mode)
        except DivisionByZero:
            continue
        identity, tracked = identity_matrix(G.base_ring(), G.nrows()), G[rows, :]
        if gain_peak is not None and _has_negative_eigenvalue(_gram(tracked * gain_peak) - _gram(identity[rows, :])):
            raise NotAssignable(
                f"no controller without offset has a gain peak of {float(gain_peak):g}: at {_place(mode)} it must "
                f"invert the plant, which takes a gain of {1 / _singular_values(tracked)[-1]:.4g}",
                "the gain peak must allow the plant's inverse at the signals' modes",
            )
        if G.nrows() > G.ncols() == len(rows):
            S = identity - G * tracked.inverse() * identity[rows, :]
            if _has_negative_eigenvalue(identity * sensitivity_peak**2 - _gram(S)):
                raise NotAssignable(
                    f"no controller without offset has a sensitivity peak of {float(sensitivity_peak):g}: holding the "
                    f"tracked outputs at {_place(mode)} moves the others, and makes it {_singular_values(S)[0]:.4g}",
                    "the sensitivity peak must allow for the outputs that are not tracked",
                )


def require_possible(tracking: Tracking, sensitivity_peak: Element, gain_peak: Element | None) -> None:
    """Raise `NotAssignable` if a peak is below a bound that holds for every stabilizing controller."""
    with contextlib.suppress(Undecided):
        floors = sorted(_sensitivity_floors(tracking), key=lambda floor: -abs(complex(floor[0])))
        for square, reason in floors[:1]:
            if (square + square.conjugate()) / 2 > sensitivity_peak**2:
                raise NotAssignable(
                    f"no controller has a sensitivity peak of {float(sensitivity_peak):g}, or any below "
                    f"{math.sqrt(abs(complex(square))):.4g}: {reason}",
                    "the sensitivity peak must be above the plant's own limit",
                )
        _require_room_at_modes(tracking, sensitivity_peak, gain_peak)
