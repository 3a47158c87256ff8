"""Characteristic roots, the rightmost among them, and stability."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import TypeGuard

import numpy as np
from flint import acb, arb

from bezout.algorithms.simulation.arguments import reals
from bezout.algorithms.simulation.bounds import spectral_radius
from bezout.algorithms.simulation.characteristic import (
    Characteristic,
    SampledCharacteristic,
    recursion_taps,
    right_edge,
    root_radius,
)
from bezout.algorithms.simulation.contours import MOST_SAMPLES, Box, Entire, Tally, closed_tally, rightmost_first, zeros
from bezout.algorithms.simulation.factors import Product, factors_of
from bezout.algorithms.simulation.loops import ILL_POSED, Loop, loop_of, ported_loop
from bezout.algorithms.simulation.reading import has_observer, read_loop, reads_output
from bezout.algorithms.simulation.results import Controller, QuadratureSafety, Roots, Stability
from bezout.algorithms.stability.counts import root_count
from bezout.algorithms.stability.loops import real_number, real_ring
from bezout.algorithms.systems.adapters import as_first_order
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, are_distributed
from bezout.proofs.errors import InputError, Undecided
from bezout.rings.element import Element
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.balls import Enclosed, is_polynomial_in_s, precisions

_LARGEST_COMPANION = 2000


class Polynomial:
    """A characteristic function that is known to be a polynomial in s."""

    span = 0.0

    def __init__(self, polynomial: Element) -> None:
        self.degree, self.value = polynomial.degree(), Enclosed(polynomial)

    @cached_property
    def roots(self) -> np.ndarray:
        for precision in precisions(first=128):
            with working_precision(precision):
                listed = self.value.roots()
            if listed is not None:
                parts = [[0.0 if x.contains(0) else float(x) for x in (root.real, root.imag)] for root in listed]
                return rightmost_first(np.array([complex(*pair) for pair in parts], dtype=complex))
        raise Undecided("the roots of the characteristic polynomial cannot be told apart")

    def log(self, s: np.ndarray) -> np.ndarray:
        with working_precision(128 + 64 * self.degree):
            values = [self.value(acb(complex(point))).mid() for point in s]
            return np.array([-np.inf if value.is_zero() else complex(value.log()) for value in values], dtype=complex)

    def drift(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        shares = np.abs(b - a)[:, None] / np.abs(np.subtract.outer(a + b, 2 * self.roots))
        return -np.log(np.maximum(1 - shares, 1e-300)).sum(axis=1)


def _is_polynomial(claim: object) -> TypeGuard[Element]:
    return isinstance(claim, Element) and is_polynomial_in_s(claim)


def _claimed_polynomial(plant: object, law: object, loop: Loop) -> Element | None:
    """The law's own characteristic polynomial, or the plant's when no delay enters it."""
    if has_observer(law):
        parts = [getattr(part, "characteristic", None) for part in law]  # type: ignore[attr-defined]
        claim = math.prod(map(real_ring(as_first_order(plant)), parts)) if all(map(_is_polynomial, parts)) else None
    elif law is not None:
        claim = getattr(law, "characteristic", None)
    elif loop.span == 0 or loop.n <= 10:
        system = as_first_order(plant)
        claim = (system.pencil()[:, : loop.n]).det() if isinstance(system, DelaySystem) else system.A.charpoly()
    else:
        return None
    return claim if _is_polynomial(claim) else None


class Spectrum:
    """The roots of a loop. A polynomial stands for its determinant if their ratio is constant to 60 digits."""

    def __init__(self, loop: Loop, claim: Element | None = None) -> None:
        self.loop, self.is_shown = loop, True  # until a count rests on samples
        self.f: Entire = SampledCharacteristic(loop) if loop.sampling else Characteristic(loop)
        if claim is not None and claim.degree() > 0 and not loop.cycles and self._agrees(claim):
            self.f = Polynomial(claim)
        self.scale = 1 / self.f.span if self.f.span else 1.0

    @staticmethod
    def of(plant: object, law: object, ported: bool = False) -> Spectrum:
        plant, law = read_loop(plant, law)
        loop = ported_loop(plant, law) if ported else loop_of(plant, law)
        if isinstance(plant, HigherOrderSystem):
            return Spectrum(loop)
        spectrum = Spectrum(loop, _claimed_polynomial(plant, law, loop))
        has_point_delays = not loop.ports and not are_distributed(plant.A, plant.B)
        if loop.n > 1 and has_point_delays and not isinstance(spectrum.f, Polynomial):
            factors = factors_of(plant, law, loop)
            if any(count > 1 for _, count in factors):
                spectrum.f = Product(factors, loop.span)
        return spectrum

    def _agrees(self, claim: Element) -> bool:
        determinant = Characteristic(self.loop)
        for precision in precisions(first=512):
            with working_precision(precision):
                s = acb(-0.7310585786, 1.2020569031) / (self.loop.span or 1)
                first, second = (determinant.ball(point) / Enclosed(claim)(point) for point in (s, s * acb(0.5, 1)))
                ratio = first / second
                if ratio.is_finite() and (not ratio.contains(1) or ratio.rad() < arb(10) ** -60):
                    return ratio.contains(1)
        return False

    @cached_property
    def chain(self) -> float:
        """The real part that the roots of a neutral loop approach at high frequencies; -∞ for other loops."""
        if not self.loop.recursion:
            return -math.inf
        (step, taps), m = recursion_taps(self.loop, self.loop.cycles), self.loop.m
        if (len(taps) - 1) * m > _LARGEST_COMPANION:
            raise Undecided(f"the stability of a recursion with more than {_LARGEST_COMPANION} taps is not decided")
        if np.linalg.matrix_rank(taps[0]) < m:
            raise InputError(ILL_POSED)
        if len(taps) == 1:
            return -math.inf
        companion = np.eye((len(taps) - 1) * m, k=-m)
        companion[:m] = -np.linalg.solve(taps[0], np.hstack(list(taps[1:])))
        radius = spectral_radius(companion)
        return 0.0 if abs(radius - 1) < 1e-12 else float(np.log(radius) / step)

    @cached_property
    def _right(self) -> float:
        return right_edge(self.loop, max(self.chain, 0) + self.scale)

    def half_plane(self, abscissa: float) -> Box:
        """A box with every root to the right of the abscissa; for a sampled loop, one period of them."""
        right = max(self._right, abscissa + self.scale)
        if self.loop.sampling:
            height = math.pi / self.loop.sampling
            aside = 0.05 * min(self.scale, height)
            return Box(abscissa, right, aside - height, aside + height)
        height = max(root_radius(self.loop, abscissa), self.scale / 8)
        return Box(abscissa, right, -height, height)

    def _samples(self, abscissa: float) -> float:
        box = self.half_plane(abscissa)
        return 1.3 * (box.top - box.bottom) * (self.f.span or self.loop.span)

    def _tally(self, box: Box, careful: bool = True) -> Tally:
        found = closed_tally(self.f, box, careful)
        self.is_shown &= found.is_shown or not careful
        return found

    def right_of(self, abscissa: float, careful: bool = True) -> Tally:
        return self._tally(self.half_plane(abscissa), careful)

    def unstable_between(self, bottom: float, top: float) -> Tally:
        return self._tally(Box(0.0, self._right, bottom, top))

    def is_too_tall(self, abscissa: float) -> bool:
        """Whether the gains allow roots, to the right of the abscissa, at frequencies too high to search."""
        return self._samples(abscissa) > MOST_SAMPLES / 4

    def rightmost(self, wanted: int, most_samples: float = MOST_SAMPLES / 2) -> Tally:
        """A half plane with about ``wanted`` roots; with fewer if more lie out of reach, or on a neutral chain."""
        found = self._leftwards(wanted, most_samples, careful=False)
        if self._tally(found.box).number == found.number:
            return found
        return self._leftwards(wanted, most_samples, careful=True)

    def _leftwards(self, wanted: int, most_samples: float, careful: bool) -> Tally:
        floor = self.chain + (min(self.scale, -self.chain) if self.chain < 0 else self.scale) / 20
        inner, stride = max(-0.0137 * self.scale, floor), 0.7 * self.scale
        if self.is_too_tall(inner):  # come from the right, where half planes are cheap to search
            while self._samples(inner) > 2000 and inner < self._right:
                inner, stride = inner + stride, 1.3 * stride
        found, outer = self.right_of(inner, careful), self._right
        stride = max(0.7 * self.scale, (inner - max(floor, 0)) / 4)
        while found.number < wanted and inner > floor and inner * self.f.span > -600:
            further = max(inner - stride, floor)
            if self._samples(further) > (2000 if found.number else most_samples):
                if found.number or stride < self.scale / 10:
                    break
                stride /= 3
                continue
            try:
                found = self.right_of(further, careful)
            except Undecided:
                if not found.number and inner >= 0:
                    raise
                break
            outer, inner = inner, further
            stride = min(1.6 * stride, max(self.scale, further / 4) if further > 0 else math.inf)
        for _ in range(12):
            if found.number <= 2 * wanted + 4:
                break
            middle = self.right_of((inner + outer) / 2, careful)
            if middle.number >= wanted:
                found, inner = middle, middle.box.left
            else:
                outer = middle.box.left
        return found

    def abscissa(self) -> float:
        if isinstance(self.f, Polynomial):
            return float(self.f.roots[0].real)
        if self.loop.ports and isinstance(self.f, SampledCharacteristic) and self.f.abscissa is not None:
            return self.f.abscissa  # a controller's states make the matrix large, and contours slow
        # A filtered law has many taps, which make tall searches slow. Once it is shown unstable they stop early.
        is_hopeless = self.loop.cutoff and self.is_too_tall(0) and self.low_unstable_roots is not None
        found = self.rightmost(1, MOST_SAMPLES / 16) if is_hopeless else self.rightmost(1)
        if found.number:
            return float(zeros(self.f, found)[0].real)
        if self.chain >= 0 or found.box.left < min(0, self.chain + self.scale / 10):
            return self.chain
        if found.box.left < 0:
            return found.box.left
        if self.low_unstable_roots is not None:
            return float(zeros(self.f, self.low_unstable_roots)[0].real)
        reach = root_radius(self.loop, max(0, self.chain) + 1e-6 * self.scale)
        raise Undecided(f"the loop's gains allow unstable roots up to the frequency {reach:.3g}: too far to search")

    @cached_property
    def low_unstable_roots(self) -> Tally | None:
        """When the right half plane is too tall to search, a root at a low frequency still shows instability."""
        for height in self.scale * 4.0 ** np.arange(2, 7):
            with np.errstate(all="ignore"):
                found = self._tally(Box(1e-6 * self.scale, self._right, -height, height))
            if found.number:
                return found
        return None

    def stability(self, decay: float = 0.0) -> Stability:
        with np.errstate(all="ignore"):
            abscissa = self.abscissa()
        doubt = 0 if isinstance(self.f, Polynomial) else 1e-9 * self.scale
        return Stability(None if abs(abscissa + decay) <= doubt else abscissa < -decay, abscissa, shown=self.is_shown)

    def _default_tally(self) -> Tally:
        if isinstance(self.f, Polynomial):
            roots = self.f.roots
            extent = Box(roots.real.min(), max(roots.real.max(), 0), roots.imag.min(), roots.imag.max())
            room = (extent.size or 1) / 4
            return self._tally(Box(*np.add(extent, [-room, room, -room, room])))
        if math.isfinite(self.chain):
            height = 3 * math.pi / recursion_taps(self.loop, self.loop.cycles)[0]
            return self._tally(Box(min(self.chain, 0) - 1.1 * self.scale, self._right, -height, height))
        return self.rightmost(self.loop.n + (6 if self.loop.span and not self.loop.sampling else 0))

    def roots(self, region: object = None) -> Roots:
        with np.errstate(all="ignore"):
            found = self._default_tally() if region is None else self._tally(_checked_region(region))
            if isinstance(self.f, Polynomial):
                roots = self.f.roots[[found.box.holds(root) for root in self.f.roots]]
            else:
                roots = zeros(self.f, found)
        if len(roots) != found.number:
            raise Undecided(f"{len(roots)} roots were found where the argument principle counts {found.number}")
        left, right, bottom, top = map(float, found.box)
        are_all = found.number >= self.loop.order and (isinstance(self.f, Polynomial) or not self.loop.span)
        return Roots(roots, found.number, (left, right, bottom, top), are_all, found.is_shown)


def verdict(plant: object, law: object, decay: object) -> Stability:
    """The proved count decides where there is one. Floating point gives the abscissa, and otherwise the verdict too."""
    plant, law = read_loop(plant, law)
    spectrum, rate = Spectrum.of(plant, law), float(real_number(decay, "decay"))
    try:
        if isinstance(plant, HigherOrderSystem):
            raise Undecided("the plant is not of the form x' = Ax + Bu, and roots are counted for retarded loops only")
        if isinstance(law, Controller):
            raise Undecided("a controller's taps are floating-point numbers")
        if reads_output(law):
            return spectrum.stability(rate)
        count = root_count(plant, law, decay)
    except Undecided as doubt:
        return replace(spectrum.stability(rate), _doubt=str(doubt))
    try:
        abscissa = spectrum.stability().abscissa
    except Undecided:
        abscissa = math.nan
    if not count.total and abscissa >= -rate:  # floating point has not told the roots from the line
        abscissa = math.nan
    stable, on_line = False if count.right else None if count.total else True, count.total - count.right
    is_proved = all(assumption.kind != "numerical" for assumption in count.assumptions)
    return Stability(stable, abscissa, is_proved, count.right, on_line, _count=count)


def _checked_region(region: object) -> Box:
    limits = reals(region, "the region")
    if len(limits) != 4 or limits[0] >= limits[1] or limits[2] >= limits[3]:
        raise InputError("a region is (left, right, bottom, top), with left < right and bottom < top")
    return Box(*limits.tolist())


def quadrature_verdict(loop: Loop) -> QuadratureSafety:
    """Fine quadrature repeats the zeros of det(I - H) at high frequencies."""
    alone, norms = loop.law_alone(), np.zeros((loop.m, loop.m))
    for place, operator in alone.law.items():
        norms[place] = operator.mass
    gain = spectral_radius(norms)
    if gain == 0:
        return QuadratureSafety(True, 0.0, -math.inf)
    try:
        abscissa = Spectrum(alone).stability().abscissa
    except Undecided:
        abscissa = math.nan
    return QuadratureSafety(gain < 1 - 1e-12, gain, abscissa)
