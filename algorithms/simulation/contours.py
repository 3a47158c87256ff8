"""Counting and locating the zeros of an entire function that is real on the real axis, by the argument principle."""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

import numpy as np

from bezout.proofs.errors import Undecided

MOST_SAMPLES = 400_000
_MOST_ZEROS, _MOST_BOUNDED = 5000, 30_000


class Entire(Protocol):
    span: float  # far from its zeros, the argument turns at most about this fast

    def log(self, s: np.ndarray) -> np.ndarray:
        """A logarithm of the value at each point, on any branch."""

    def drift(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """A bound on how far the logarithm moves between the middle of each segment and any of its points."""


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @property
    def size(self) -> float:
        return max(self.right - self.left, self.top - self.bottom)

    @property
    def is_symmetric(self) -> bool:
        return self.bottom == -self.top

    def holds(self, s: complex) -> bool:
        return self.left <= s.real <= self.right and self.bottom <= s.imag <= self.top

    def widened(self, by: float) -> Box:
        return Box(self.left - by, self.right + 1.1 * by, self.bottom - 1.2 * by, self.top + 1.3 * by)

    def around(self, s: complex, radius: float) -> Box:
        """The part of the box that lies within a square."""
        left, right = max(self.left, s.real - radius), min(self.right, s.real + radius)
        return Box(left, right, max(self.bottom, s.imag - radius), min(self.top, s.imag + radius))

    def cut(self, fraction: float) -> tuple[Box, Box]:
        if self.right - self.left >= self.top - self.bottom:
            middle = self.left + fraction * self.size
            return self._replace(right=middle), self._replace(left=middle)
        middle = self.bottom + fraction * self.size
        return self._replace(top=middle), self._replace(bottom=middle)


class Tally(NamedTuple):
    """How many zeros a box holds, and roughly their sum. It ``is_shown`` if bounds rule out hidden turns."""

    box: Box
    number: int
    total: complex
    is_shown: bool = False


class OnContour(ArithmeticError):
    """A zero lies on a contour, as far as the arithmetic can tell."""


def turn(change: np.ndarray) -> np.ndarray:
    """A difference of logarithms, on the principal branch."""
    return change.real + 1j * ((change.imag + np.pi) % (2 * np.pi) - np.pi)


def _boundary(box: Box, span: float) -> np.ndarray:
    """Points along the edge, counterclockwise. Of a box that is symmetric in the real axis, the upper half."""
    left, right, bottom, top = box
    upright = 4 + (top - bottom) * span / 1.6
    if not upright < MOST_SAMPLES / 4:
        raise Undecided(f"the roots would have to be counted up to the frequency {max(top, -bottom):.3g}: too far")
    if box.is_symmetric:
        bottom, upright = 0.0, 1 + upright / 2
    corners = [complex(right, bottom), complex(right, top), complex(left, top), complex(left, bottom)]
    corners += [] if box.is_symmetric else corners[:1]
    counts = [int(upright), 4 + int(min((right - left) * span, 60))] * 2
    edges = [np.linspace(a, b, count, endpoint=False) for a, b, count in zip(corners, corners[1:], counts)]
    return np.concatenate([*edges, corners[-1:]])


def _is_level(f: Entire, middle: np.ndarray, half: np.ndarray, at_middle: np.ndarray) -> np.ndarray:
    """Whether log f hardly moves across a step. Each zero near the step makes |f| grow there, so none can cancel."""
    sides = f.log(np.concatenate([middle + 0.83j * half, middle - 0.71j * half])).reshape(2, -1)
    return (np.abs(turn(sides - at_middle)) < 1).all(axis=0)


def tally(f: Entire, box: Box, careful: bool = False) -> Tally:
    """∮ d log f and ∮ s·d log f over 2πi. A step is halved until log f changes by less than 1 on both of its halves.

    Zeros near a step can hide whole turns from that. A ``careful`` count halves on until a bound rules them out, or,
    once bounds have cost too much, until samples on both sides of the contour agree as well.
    """
    bounded, is_shown = 0, careful
    most_bounded = _MOST_BOUNDED / max(1, getattr(f, "size", 1) / 24) ** 3
    path = _boundary(box, f.span)
    on_path = f.log(path)
    a, b, at_a, at_b = path[:-1], path[1:], on_path[:-1], on_path[1:]
    winding, moment, center = 0.0, 0j, complex(box.left + box.right, box.bottom + box.top) / 2
    while len(a):
        middle = (a + b) / 2
        at_middle = f.log(middle)
        is_stuck = (np.abs(b - a) < 1e-14 * (np.abs(middle) + 1e-3 * box.size)).any() or len(a) > MOST_SAMPLES
        if is_stuck or not np.isfinite(at_a + at_middle + at_b).all():
            raise OnContour
        first, second = turn(at_middle - at_a), turn(at_b - at_middle)
        done = (np.abs(first) < 1) & (np.abs(second) < 1)
        if careful and done.any():
            bounded += int(done.sum())
            if bounded < most_bounded and np.abs(b - a).min() > 1e-12 * np.abs(middle).max():
                done[done] = f.drift(a[done], b[done]) < 3
            else:
                is_shown = False
                done[done] = _is_level(f, middle[done], (b - a)[done] / 2, at_middle[done])
        winding += (first + second)[done].imag.sum()
        moment += ((b - center) * (first + second) - (b - a) * (5 * first + second) / 6)[done].sum()
        a, b, at_a, at_b = (
            np.concatenate([x[~done], y[~done]])
            for x, y in ((a, middle), (middle, b), (at_a, at_middle), (at_middle, at_b))
        )
    if box.is_symmetric:
        winding, moment = 2 * winding, moment - moment.conjugate()
    number = round(winding / (2 * math.pi))
    return Tally(box, number, moment / (2j * math.pi) + number * center, is_shown)


def closed_tally(f: Entire, box: Box, careful: bool = True) -> Tally:
    """The tally of a box, widened a little if a zero lies on its edge."""
    for share in (0, 1e-7, 1e-5, 1e-3):
        try:
            return tally(f, box.widened(share * box.size), careful)
        except OnContour:
            continue
    raise Undecided("rounding hides the characteristic function on the edge of the region: choose a smaller one")


def _secant(f: Entire, found: Tally) -> complex | None:
    """The one zero in a box, if the secant method reaches it from the tally's estimate."""
    before, s = found.total + 1e-4 * found.box.size, found.total
    at_before, at_s = f.log(np.array([before, s]))
    for _ in range(14):
        step = 0 if np.isneginf(at_s.real) else (s - before) / (1 - np.exp(at_before - at_s))
        before, at_before, s = s, at_s, s - step
        if not found.box.holds(s):
            return None
        if abs(step) < 1e-11 * abs(s) + 1e-14 * found.box.size:
            return s if f.log(np.array([s + 1e-6 * (abs(s) + found.box.size)]))[0].real > at_before.real else None
        at_s = f.log(np.array([s]))[0]
    return None


def _narrowed(f: Entire, found: Tally) -> list[Tally] | None:
    """Smaller boxes with the same zeros: one around their mean if they cluster, or else two halves."""
    mean = found.total / found.number
    if 1 < found.number <= 40 and found.box.holds(mean):
        near = found.box.around(mean, min(found.box.size / 50, 1 / (f.span or 1e-300)))
        try:
            if (inner := tally(f, near)).number == found.number:
                return [inner]
        except OnContour:
            pass
    for fraction in (0.4871, 0.5639, 0.3917):
        first, second = found.box.cut(fraction)
        try:
            part = tally(f, first)
        except OnContour:
            continue
        if 0 <= part.number <= found.number:
            return [part, Tally(second, found.number - part.number, found.total - part.total)]
    return None


def _on_axes(s: complex, error: float) -> complex:
    return complex(*(part if abs(part) > error else 0.0 for part in (s.real, s.imag)))


def zeros(f: Entire, whole: Tally) -> np.ndarray:
    """Every zero that was counted, with multiplicity. Zeros that agree to ten digits are given as one multiple zero."""
    if not 0 <= whole.number <= _MOST_ZEROS:
        raise Undecided(f"the region holds {whole.number} roots, too many to locate: choose a smaller one")
    located: list[complex] = []
    waiting, floor = [whole], 1e-3 * min(whole.box.size, 1 / (f.span or 1e-300))
    while waiting:
        found = waiting.pop()
        if not found.number:
            continue
        mean = found.total / found.number
        scale, zero = abs(mean) + floor, _secant(f, found) if found.number == 1 else None
        if zero is not None:
            located.append(_on_axes(zero, 1e-11 * scale))
        elif found.box.size > 1e-10 * scale and (parts := _narrowed(f, found)):
            waiting += parts
        elif found.box.size < 1e-2 * scale and found.box.widened(found.box.size).holds(mean):
            located += [_on_axes(mean, found.box.size)] * found.number
        else:
            raise Undecided(f"the argument principle counts {found.number} roots near {mean:.4g} that were not found")
    return rightmost_first(np.array(located, dtype=complex))


def rightmost_first(roots: np.ndarray) -> np.ndarray:
    levels = [float(f"{root.real:.8g}") for root in roots]
    return roots[np.lexsort((-roots.imag, np.negative(levels)))]
