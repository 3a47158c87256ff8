"""Peaks that no controller can keep, with the reason. Each bound is decided in exact arithmetic."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator

import numpy as np

from bezout.algorithms.design.paces import decimal
from bezout.algorithms.design.stable_fractions import unstable_roots
from bezout.algorithms.design.tracking import Tracking
from bezout.algorithms.realization.transfer import steps_late
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import DivisionByZero, NotAssignable, Undecided
from bezout.rings.element import Element
from bezout.rings.pseudo.words import cleared
from bezout.rings.standard.numbers import QQ

Floor = tuple[Element, str]  # the square of a lower bound, and its reason


def _square(x: Element) -> Element:
    return x * x.conjugate()


def _place(x: Element) -> str:
    value = complex(x)
    return f"s = {value.real:.4g}" + f" ± {abs(value.imag):.4g}j" * (not x.is_real())


def _rational_below(above: Element, below: Element) -> Element:
    """A rational that is shown to be no more than the ratio of these reals. It spares the division of constants."""
    guess = decimal(abs(complex(above) / complex(below)) * (1 - 1e-9), 12)
    gap = above - below * guess
    return guess if gap + gap.conjugate() > 0 else guess * 0


def _sensitivity_floors(tracking: Tracking) -> Iterator[Floor]:
    """S and T = I - S are analytic for Re s ≥ 0, so the maximum modulus principle bounds them by their fixed values."""
    process = tracking.found.process
    if not process.has_feedthrough:
        yield QQ.one(), "the plant is strictly proper, so the sensitivity tends to 1 at high frequencies"
    unstable = unstable_roots(tracking.found.moved)
    steps = min((steps_late(x) for x in entries(process.G) if x), default=0)  # of the quickest entry
    for pole in unstable:
        rate = _rational_below(pole + pole.conjugate(), QQ(2))
        growth, time = min((process.ring.gens()[1] ** steps)(-rate), QQ(10**100)), float(process.ring.delay() * steps)
        reason = f"the mode {_place(pole)} grows by a factor of {float(growth):.4g} during the dead time {time:g}"
        yield _rational_below((growth - 1) ** 2, QQ.one()), f"{reason}, and I - S must reach that"
    if process.G.shape == (1, 1) and process.G and (above := cleared(entries(process.G))[0][0]).degree("z") == steps:
        for zero, _ in above.roots(right_of=0):
            ratios = (_rational_below(_square(zero + pole.conjugate()), _square(zero - pole)) for pole in unstable)
            reason = f"the sensitivity is 1 at the plant's zero {_place(zero)}, and 0 at each unstable pole"
            yield math.prod(ratios, start=QQ.one()), reason


def _has_negative_eigenvalue(M: Matrix) -> bool:
    """For a Hermitian matrix, that is so exactly if det(s·I + M) has a negative coefficient."""
    return any(c + c.conjugate() < 0 for c in (-M).charpoly().coefficients())


def _gram(M: Matrix) -> Matrix:
    return M * M.apply_map(lambda x: x.conjugate()).transpose()


def _singular_values(M: Matrix) -> list[float]:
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
        square, reason = max(_sensitivity_floors(tracking), default=(QQ.zero(), ""))
        if square > sensitivity_peak**2:
            raise NotAssignable(
                f"no controller has a sensitivity peak of {float(sensitivity_peak):g}, or any below "
                f"{math.sqrt(square):.4g}: {reason}",
                "the sensitivity peak must be above the plant's own limit",
            )
        _require_room_at_modes(tracking, sensitivity_peak, gain_peak)
