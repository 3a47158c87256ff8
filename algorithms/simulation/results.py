"""What floating-point work returns. These are estimates, unless a verdict on stability says that it is proved."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bezout.algorithms.reachability.wording import counted
from bezout.algorithms.services import as_control, write_c
from bezout.proofs.errors import Undecided

if TYPE_CHECKING:
    import os

    import numpy as np

    from bezout.algorithms.simulation.running import Running
    from bezout.algorithms.stability.counts import RootCount
    from bezout.proofs.certificate import Certificate
    from bezout.rings.foreign import Foreign

_ON_SAMPLES = "\nbounds would take too long here, so the count of the roots rests on samples"


def root_text(root: complex) -> str:
    return f"{root.real:.6g}" + (f"{root.imag:+.6g}j" if root.imag else "")


@dataclass(frozen=True, eq=False, repr=False)
class Response:
    """States ``x``, inputs ``u`` and outputs ``y`` (None without C), with one column for each time in ``t``.

    ``error`` estimates the largest error, relative to the size of the response around the same time.
    ``bits`` is the precision of the arithmetic: 53 unless the loop needed more. ``setpoint`` is what y was to follow.
    """

    t: np.ndarray
    x: np.ndarray
    u: np.ndarray
    y: np.ndarray | None
    error: float
    bits: int
    setpoint: np.ndarray | None = None
    _shows_output: bool = False

    def __repr__(self) -> str:
        return (
            f"Response at {len(self.t)} times from {self.t[0]:g} to {self.t[-1]:g}, in floating point, "
            f"with relative error about {self.error:.0e}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Roots:
    """The characteristic ``roots`` in a ``region`` (left, right, bottom, top): rightmost first, with multiplicity.

    ``count`` is the winding number of the characteristic function around the region. ``shown`` is False if it rests
    on samples, and not on bounds between them.
    """

    roots: np.ndarray
    count: int
    region: tuple[float, float, float, float]
    _are_all: bool = False
    shown: bool = True

    def __repr__(self) -> str:
        left, right, bottom, top = self.region
        listed = ", ".join([*map(root_text, self.roots[:12]), *["..."] * (self.count > 12)])
        return (
            f"{counted(self.count, 'root')} in {left:.4g} < Re s < {right:.4g}, "
            f"{bottom:.4g} < Im s < {top:.4g}, in floating point" + f":\n{listed}" * bool(listed)
        ) + _ON_SAMPLES * (not self.shown)


@dataclass(frozen=True, repr=False)
class Stability:
    """``abscissa`` is the largest real part of a root. ``stable`` is None when the rightmost root is on the axis.

    If the verdict is ``proved``, ``unstable_roots`` lie to the right of the axis and ``boundary_roots`` on it, with
    multiplicity. Otherwise these are None, and ``shown`` is False if a count rests on samples, and not on bounds.
    The abscissa is always in floating point, and is NaN if it was not found.
    """

    stable: bool | None
    abscissa: float
    proved: bool = False
    unstable_roots: int | None = None
    boundary_roots: int | None = None
    shown: bool = True
    _count: RootCount | None = field(default=None, compare=False)
    _doubt: str = field(default="", compare=False)

    def __bool__(self) -> bool:
        return bool(self.stable)

    def certificate(self) -> Certificate:
        """The numbers of roots, to check with `bezout.verify`. `Undecided` if they were not counted in balls."""
        if self._count is None:
            raise Undecided(
                "this verdict is in floating point, and has no certificate" + f": {self._doubt}" * bool(self._doubt)
            )
        return self._count.certificate()

    def __repr__(self) -> str:
        verdict = {None: "marginal", True: "stable", False: "unstable"}[self.stable]
        estimate = f"the roots reach Re s = {self.abscissa:.4g}, in floating point"
        if self._count is not None:
            proof = f"{'proved' if self.proved else 'on numerical evidence'}: {self._count}"
            return f"{verdict}, {proof}" + f"\n{estimate}" * (self.stable is not None and not math.isnan(self.abscissa))
        if self.stable is None:
            estimate = "the rightmost root lies on the boundary, as far as floating point can tell"
        return (
            f"{verdict}: {estimate}"
            + _ON_SAMPLES * (not self.shown)
            + f"\nnot proved: {self._doubt}" * bool(self._doubt)
        )


@dataclass(frozen=True, repr=False)
class DelayMargin:
    """The loop stays stable while the plant's delay moves from ``delay`` to anywhere between ``lower`` and ``upper``.

    At each limit a root reaches the imaginary axis at the given frequency, which is None where no root does.
    A plant with several delays has them all as multiples of ``delay``, so they change by the factors ``lower/delay``
    and ``upper/delay``. ``shown`` is False if the absence of a nearer limit rests on samples, and not on bounds.
    """

    delay: float
    lower: float
    upper: float
    lower_frequency: float | None
    upper_frequency: float | None
    shown: bool = True
    _delays: tuple[float, ...] = ()
    _omits_output: bool = False

    @property
    def margin(self) -> float:
        """The least change of the delay, up or down, that ends stability."""
        return min(self.upper - self.delay, math.inf if self.lower_frequency is None else self.delay - self.lower)

    def _range_text(self) -> str:
        is_plain = self._delays in ((), (self.delay,))
        if math.isinf(self.margin):
            return "stable for every " + ("delay of the plant" if is_plain else "common factor on the plant's delays")
        digits = 4 + max(0, math.ceil(math.log10(max(self.delay / self.margin, 1))))
        unit = 1 if is_plain else self.delay
        ends = f"from {self.lower / unit:.{digits}g} to {self.upper / unit:.{digits}g}"
        if is_plain:
            return f"delay margin {self.margin:.4g}: stable for plant delays {ends}, around {self.delay:g}"
        first, last = self._delays[0], self._delays[-1]
        own = f"delay, {first:g}" if first == last else f"delays, {first:g} to {last:g}"
        return f"delay margin {100 * self.margin / unit:.4g}%: stable for factors {ends} on the plant's {own}"

    def __repr__(self) -> str:
        lines = [f"{self._range_text()}, in floating point"]
        lines += ["bounds would take too long here, so that no limit is nearer rests on samples"] * (not self.shown)
        return "\n".join(lines + ["the delays in C lie outside this loop, and do not move"] * self._omits_output)


@dataclass(frozen=True, repr=False)
class QuadratureSafety:
    """Whether sums of point delays may replace the integrals of u, in continuous time and without a filter.

    ``gain`` is the spectral radius of ∫|H(τ)| dτ, and the law is ``safe`` if that is below 1. However fine a uniform
    rule is, it leaves roots with real parts near ``abscissa``, that of the rightmost zero of det(I - H(s)).
    """

    safe: bool
    gain: float
    abscissa: float

    def __bool__(self) -> bool:
        return self.safe

    def __repr__(self) -> str:
        if self.safe:
            return f"plain quadrature is safe: ∫|H| = {self.gain:.4g} is below 1"
        if self.abscissa >= 0:
            return f"plain quadrature is unsafe: however fine, it leaves roots near Re s = {self.abscissa:+.3g}"
        return (
            f"plain quadrature is unsafe: ∫|H| = {self.gain:.4g} is not below 1, so the least error in its nodes "
            "can make the loop unstable"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Controller:
    """A law with finitely many taps. Let v(t) = Σ state_taps[k]·x(t - k·step) + Σ input_taps[k]·u(t - k·step).

    By ``method``: "sampled" sets u = v at the multiples of ``step`` and holds it; "filtered" is u' = -cutoff·u + v;
    "trapezoid" is u = v at all times. ``stability`` is that of the loop as implemented.

    One that measures the output is sampled, and has states ξ of its own. Then ``state_taps`` act on ξ, ``output_taps``
    on y and ``reference_taps`` on r, and their sum with the taps on u is the column (ξ, u).
    """

    method: str
    step: float
    cutoff: float | None
    state_taps: np.ndarray
    input_taps: np.ndarray
    stability: Stability = field(default=Stability(None, math.nan))
    output_taps: np.ndarray | None = None
    reference_taps: np.ndarray | None = None
    _tracks: bool = False  # whether r is a set point, or is added to u

    @property
    def _measured(self) -> np.ndarray:
        return self.state_taps if self.output_taps is None else self.output_taps

    def _all_taps(self) -> np.ndarray:
        """By lag, the matrix on its own signals, then on those that it measures, and then on r."""
        import numpy as np

        if self.output_taps is not None and self.reference_taps is not None:
            return np.dstack([self.state_taps, self.input_taps, self.output_taps, self.reference_taps])
        direct = np.zeros_like(self.input_taps)
        direct[0] = np.eye(direct.shape[1]) * (self.cutoff or 1)
        return np.dstack([self.input_taps, self.state_taps, direct])

    @property
    def stable(self) -> bool | None:
        return self.stability.stable

    @property
    def _is_judged(self) -> bool:
        return self.stable is not None or not math.isnan(self.stability.abscissa)

    def start(self) -> Running:
        """The sampled controller at rest. Call the result once in each period: ``u = running(y, r)``."""
        from bezout.algorithms.simulation.running import Running

        return Running(self)

    def to_control(self) -> Foreign:
        """The sampled controller as a discrete system of python-control, from r and then y, or x, to u."""
        return as_control(self, 1)

    def to_c(self, path: str | os.PathLike[str], *, name: str = "controller") -> None:
        """Write the sampled controller as a C99 file that needs no library. Its identifiers begin with ``name``."""
        write_c(self, path, name)

    def arrays(self) -> dict[str, np.ndarray]:
        """Everything as named arrays, as `numpy.savez` and `scipy.io.savemat` take them."""
        import numpy as np

        names = ("method", "step", "cutoff", "state_taps", "input_taps", "output_taps", "reference_taps")
        present = {name: np.array(getattr(self, name)) for name in names if getattr(self, name) is not None}
        return {"format_version": np.array(1)} | present

    def __repr__(self) -> str:
        cutoff = "" if self.cutoff is None else f" and cutoff {self.cutoff:.4g}"
        size = counted(len(self.state_taps), "tap")
        if self.output_taps is not None and (count := self.state_taps.shape[2]):
            size += f" and {counted(count, 'state')}"
        verdict = self.stability if self._is_judged else "no plant was given, so no loop was judged"
        return f"{self.method} controller with {size}, step {self.step:.4g}{cutoff}\n{verdict}"
