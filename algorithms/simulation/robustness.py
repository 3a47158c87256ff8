"""The peaks of a loop's sensitivities, and its margins in gain, phase and delay."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bezout.algorithms.simulation.characteristic import RootBound, recursion_taps
from bezout.algorithms.simulation.margins import margin
from bezout.algorithms.simulation.operators import memory_of
from bezout.algorithms.simulation.reading import ImproperController, read_loop, reads_output, with_derivative
from bezout.algorithms.simulation.results import Controller, Stability
from bezout.algorithms.simulation.sensitivities import Axis, Maps, Panels, highest, level_points, series_values
from bezout.algorithms.simulation.spectra import Spectrum
from bezout.algorithms.systems.plants import HigherOrderSystem
from bezout.proofs.errors import InputError, Undecided

_WIDEST = 1e6  # a factor on the gain beyond this counts as infinite, and one below its inverse as 0
# How far the bound beyond the last frequency may exceed a peak. That of noise often nears its limit only as 1/ω.
_SETTLED, _NOISE_SETTLED = 1e-3, 0.03
_MOST_SAMPLED = 10  # signals of a sampled loop whose delays are searched
_NO_RANGE = (math.nan, math.nan)
_READ_AS_F = "the matrix was read as F in u = F x: for u = K (r - y), give the plant as a transfer matrix"


class Extreme(NamedTuple):
    value: float
    frequency: float | None = None


def _at(frequency: float | None) -> str:
    return "" if frequency is None else f" at ω = {frequency:.4g}"


@dataclass(frozen=True, repr=False)
class Margins:
    """How far a loop is from instability, in floating point. An unstable one has infinite peaks, and NaN for margins.

    ``sensitivity_peak`` is the largest singular value, over frequency, of the map from a disturbance of y to y, and
    ``input_sensitivity_peak`` that from a load to the plant's input; for a law on the state both are the second.
    ``gain_peak`` is that from sensor noise to u, and None for such a law.

    The loop stays stable when any one input is scaled by a factor between the ``gain_factors``, or turned by less than
    ``phase`` degrees; and when all the plant's delays are scaled by one factor between the ``delay_factors``.
    ``shown`` is False if the highest frequencies were searched only in windows.
    """

    stability: Stability
    sensitivity_peak: float = math.inf
    input_sensitivity_peak: float = math.inf
    gain_peak: float | None = math.inf
    gain_factors: tuple[float, float] = _NO_RANGE
    phase: float = math.nan
    delay_factors: tuple[float, float] = _NO_RANGE
    sensitivity_frequency: float | None = None
    gain_frequency: float | None = None
    phase_frequency: float | None = None
    shown: bool = True
    _inputs: int = field(default=1, compare=False)
    _delay_doubt: str = field(default="", compare=False)
    _is_bare_gain: bool = field(default=False, compare=False)

    @property
    def stable(self) -> bool | None:
        return self.stability.stable

    @property
    def gain(self) -> float:
        """The one of the ``gain_factors`` that is nearer to 1 in ratio: below 1 if a loss of gain is the danger."""
        low, high = self.gain_factors
        return low if low and low * high > 1 else high

    def _lines(self) -> dict[str, str]:
        each = ", in any one input" * (self._inputs > 1)
        peak = f"{self.sensitivity_peak:.4g}{_at(self.sensitivity_frequency)}"
        if self.gain_peak is None:
            peak += ", at the input, for feedback of the state"
        elif not math.isclose(self.input_sensitivity_peak, self.sensitivity_peak, rel_tol=1e-3):
            peak += f"; at the input {self.input_sensitivity_peak:.4g}"
        gains, delays = (f"factors from {a:.4g} to {b:.4g}" for a, b in (self.gain_factors, self.delay_factors))
        return {
            "sensitivity peak": peak,
            "gain peak": "" if self.gain_peak is None else f"{self.gain_peak:.4g}, from noise to u",
            "gain margin": f"{self.gain:.4g}{_at(self.gain_frequency)}: {gains}{each}",
            "phase margin": f"{self.phase:.4g}°{_at(self.phase_frequency)}{each}",
            "delay margin": f"undecided: {self._delay_doubt}"
            if self._delay_doubt
            else f"{delays} on the plant's delays",
        }

    def __repr__(self) -> str:
        if not self.stable:
            return f"{self.stability}\nonly a stable loop has margins" + f"\n{_READ_AS_F}" * self._is_bare_gain
        lines = [f"{name:<17} {text}" for name, text in self._lines().items() if text]
        lines += ["the highest frequencies were searched in windows only"] * (not self.shown)
        return "\n".join([str(self.stability), *lines])


def _norm(M: np.ndarray) -> float:
    return float(np.linalg.norm(M, 2)) if M.size else 0.0


def _sensitivities(maps: Maps) -> tuple[np.ndarray, ...]:
    return np.eye(len(maps.returned)) - maps.returned, maps.output, maps.noise


class Search:
    """The extremes so far. A factor k on one input puts a root on the axis where its returned map is 1/(1 - k)."""

    def __init__(self, axis: Axis) -> None:
        self.axis, self.m = axis, len(axis.ports.u)
        self.peaks, self._ends = [Extreme(0.0)] * 3, Maps(*(0 * M.real for M in axis.at(0.0)))
        self.low, self.high, self.phase = Extreme(0.0), Extreme(math.inf), Extreme(math.inf)

    def _add_factors(self, t: np.ndarray, frequencies: np.ndarray) -> None:
        for k, frequency in zip((1 - 1 / t.real).tolist(), frequencies.tolist()):
            if 1 < k < min(self.high.value, _WIDEST):
                self.high = Extreme(k, frequency)
            if max(self.low.value, 1 / _WIDEST) < k < 1:
                self.low = Extreme(k, frequency)

    def _add_peak(self, k: int, found: Extreme) -> None:
        self.peaks[k] = max(self.peaks[k], found, key=lambda peak: peak.value)

    def add(self, panels: Panels) -> None:
        returned, output, noise = panels.series
        sensitivity = np.eye(self.m) * (np.arange(returned.shape[1]) == 0)[:, None, None] - returned
        for k, series in enumerate((sensitivity, output, noise)):
            if series.size and np.linalg.norm(np.abs(series).sum(axis=1), axis=(1, 2)).max() > self.peaks[k].value:
                self._add_peak(k, Extreme(*highest(panels, series)))
        for t in np.einsum("kdii->ikd", returned):
            sizes, shifted = np.abs(t).sum(axis=1), t.real - (np.arange(t.shape[1]) == 0) / 2
            matters = np.flatnonzero(
                sizes * (min(self.high.value, _WIDEST) - 1) > 1 if self.high.value > 2 else sizes > 1
            )
            places, x = level_points(t.imag[matters], sizes[matters])
            places = matters[places]
            self._add_factors(series_values(t[places], x[:, None])[:, 0], panels.frequencies(places, x))
            places, x = level_points(shifted, sizes)
            turns = np.degrees(np.abs(np.angle(1 - 1 / series_values(t[places], x[:, None])[:, 0])))
            found = map(Extreme, turns.tolist(), panels.frequencies(places, x).tolist())
            self.phase = min([self.phase, *found], key=lambda extreme: extreme.value)

    @cached_property
    def _period(self) -> float:
        """Delays on paths of direct terms make the maps repeat at last, with this period. 0 if they have a limit."""
        delayed = {place: operator for place, operator in self.axis.loop.recursion.items() if operator.powers.any()}
        try:
            return 2 * math.pi / recursion_taps(self.axis.loop, delayed)[0] if delayed else 0.0
        except Undecided:
            return math.inf

    def add_infinity(self) -> None:
        if self.axis.loop.sampling or self._period:
            return
        self._ends = Maps(*(M.real for M in self.axis.at(1e100)))
        for k, M in enumerate(_sensitivities(self._ends)):
            self._add_peak(k, Extreme(_norm(M), math.inf))
        self._add_factors(np.diag(self._ends.returned), np.full(self.m, math.inf))

    @cached_property
    def _limits(self) -> Maps | None:
        return self.axis.beyond(RootBound(self.axis.loop, 0), 1e100)

    def is_settled(self, bounds: Maps, width: float) -> bool:
        """Whether nothing can matter where the maps are within these bounds.

        Or else the bounds have all but converged, and the last stretch, of this width, has shown all that repeats.
        """
        limits, t = self._limits if width >= self._period else None, np.diag(bounds.returned).max()
        if limits is not None and all(np.allclose(a, b, _SETTLED, 0.1 / _WIDEST) for a, b in zip(bounds, limits)):
            return True
        reaches = (_norm(M) + _norm(b - abs(end)) for M, end, b in zip(_sensitivities(self._ends), self._ends, bounds))
        slacks = (_SETTLED, _SETTLED, _NOISE_SETTLED)
        are_low = (reach <= peak.value * (1 + slack) for reach, peak, slack in zip(reaches, self.peaks, slacks))
        return t < 0.5 and t * (min(self.high.value, _WIDEST) - 1) < 1 and all(are_low)


def searched(spectrum: Spectrum) -> Search:
    search = Search(axis := Axis(spectrum.loop))
    with np.errstate(all="ignore"):
        search.add_infinity()
        for panels, bounds in axis.stretches(spectrum.scale):
            search.add(panels)
            if bounds is not None and search.is_settled(bounds, np.ptp(panels.ends)):
                break
    return search


def _delay_factors(plant: object, law: object, spectrum: Spectrum) -> tuple[tuple[float, float], str]:
    if not memory_of(spectrum.loop.plant):
        return (0.0, math.inf), ""
    if isinstance(plant, HigherOrderSystem):
        return _NO_RANGE, "the delays of a neutral plant are not searched"
    if spectrum.loop.sampling and spectrum.loop.size > _MOST_SAMPLED:
        return _NO_RANGE, "the search is long for a sampled loop of this size, and is left to `delay_margin`"
    try:
        found = margin(plant, law, is_stable=True)
    except (Undecided, InputError) as doubt:
        return _NO_RANGE, str(doubt)
    return (found.lower / found.delay, found.upper / found.delay), ""


def _of_derivative(plant: object, law: object) -> Margins:
    """The same loop with a proper controller has a further root at -rate, which must not be the rightmost."""
    for rate in (4**k for k in range(16)):
        loop = with_derivative(plant, law, rate)
        if Spectrum.of(*loop).stability().abscissa > -0.9 * rate:
            return replace(margins_of(*loop), gain_peak=math.inf)
    raise Undecided("the roots of the loop lie too far to the left")


def margins_of(plant: object, law: object) -> Margins:
    if law is None:
        raise InputError("margins are those of a loop: give a controller, or 1 for the plant under u = r - y")
    try:
        plant, law = read_loop(plant, law)
    except ImproperController:
        return _of_derivative(plant, law)
    spectrum = Spectrum.of(plant, law, ported=True)
    if not (verdict := spectrum.stability()).stable:
        return Margins(
            verdict, _is_bare_gain=not (reads_output(law) or hasattr(law, "F") or isinstance(law, Controller))
        )
    search = searched(spectrum)
    (at_input, at_output, noise), low, high = search.peaks, search.low, search.high
    measures_output = bool(search.axis.ports.y)
    peak, (delays, doubt) = at_output if measures_output else at_input, _delay_factors(plant, law, spectrum)
    nearer = low if low.value and low.value * high.value > 1 else high
    peaks = (peak.value, at_input.value, noise.value if measures_output else None)
    frequencies = (peak.frequency, nearer.frequency, search.phase.frequency)
    ranges = ((low.value, high.value), search.phase.value, delays)
    return Margins(verdict, *peaks, *ranges, *frequencies, search.axis.is_whole, search.m, doubt)
