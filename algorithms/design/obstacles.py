"""Peaks that no controller can keep, with the reason. Each bound is decided in exact arithmetic."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator

from bezout.algorithms.design.process import Process
from bezout.algorithms.design.tracking import Tracking
from bezout.modules.construction import identity_matrix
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


def _require_gain(tracking: Tracking, gain_peak: Element) -> None:
    """Without offset G·K·S is I at a mode, so K·S is no smaller than the inverse of G's least singular value."""
    G = tracking.found.process.G[list(tracking.outputs), :]
    for mode, _ in tracking.modes:
        with contextlib.suppress(DivisionByZero):
            value = G(mode)
            gram = value * value.apply_map(lambda x: x.conjugate()).transpose()
            # A Hermitian matrix has no negative eigenvalue exactly if det(s·I + it) has no negative coefficient.
            shifted = identity_matrix(gram.base_ring(), gram.nrows()) - gram * gain_peak**2
            if any((c + c.conjugate()) < 0 for c in shifted.charpoly().coefficients()):
                import numpy as np

                least = 1 / np.linalg.svd([[complex(x) for x in row] for row in value.rows()], compute_uv=False)[-1]
                raise NotAssignable(
                    f"no controller without offset has a gain peak of {float(gain_peak):g}: at {_place(mode)} it must "
                    f"invert the plant, which takes a gain of {least:.4g}",
                    "the gain peak must allow the plant's inverse at the signals' modes",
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
        if gain_peak is not None:
            _require_gain(tracking, gain_peak)
