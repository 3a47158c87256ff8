"""How fragile a law is: its sensitivity peak and the range of delays that it bears, in floating point."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from bezout.algorithms.assignment.law import FeedbackLaw
from bezout.algorithms.delay_free.companion import first_order
from bezout.algorithms.delay_free.placement import Placement
from bezout.algorithms.delay_free.robust import ACCEPTED_PEAK
from bezout.algorithms.design.stabilizer import StabilizingLaw
from bezout.modules.construction import identity_matrix
from bezout.proofs.errors import InputError
from bezout.reports.findings import attempt, for_json
from bezout.rings.pseudo.balls import is_polynomial_in_s

if TYPE_CHECKING:
    from bezout.algorithms.frequency.peaks import Peak
    from bezout.algorithms.simulation.results import DelayMargin


# A law is poor if the plant's delay may not move by this share.
_ACCEPTED_SHARE = 0.1
_MAX_SIZE_FOR_DELAYS = 16  # states and inputs


class Fragility(NamedTuple):
    """Where there is no figure, text gives the reason."""

    peak: Peak | str
    delays: DelayMargin | str

    @property
    def is_poor(self) -> bool:
        is_high = not isinstance(self.peak, str) and self.peak.value > ACCEPTED_PEAK
        return is_high or not isinstance(self.delays, str) and self.delays.margin < _ACCEPTED_SHARE * self.delays.delay

    def text(self, advice: str) -> str:
        """``advice`` is added for a poor law."""
        peak, delays = map(str, self)
        if not isinstance(self.peak, str):
            value, frequency = self.peak
            peak = f"{value:.3g}" + f", at the frequency {frequency:.3g}" * math.isfinite(frequency)
        if not isinstance(self.delays, str):
            delays = str(self.delays).replace(", in floating point", "").replace("\n", "; ")
        lines = [f"Sensitivity peak at the plant's input: {peak}", f"Range of delays: {delays}"]
        return "\n  ".join(["Fragility, in floating point", *lines, *[advice] * (self.is_poor and bool(advice))])

    def report(self) -> dict[str, object]:
        peak, delays = self
        ends = delays if isinstance(delays, str) else {"lower": delays.lower, "upper": delays.upper}
        summit = peak if isinstance(peak, str) else peak._asdict()
        return {"sensitivity_peak": for_json(summit), "delay_range": for_json(ends), "fragile": self.is_poor}


def fragility(law: FeedbackLaw | Placement) -> Fragility:
    """The work is bounded, so a large or sensitive loop may be left undecided."""
    import numpy as np

    from bezout.algorithms.frequency.peaks import sensitivity_peak
    from bezout.algorithms.simulation.margins import margin
    from bezout.algorithms.simulation.operators import require_numbers
    from bezout.algorithms.simulation.spectra import Polynomial, Spectrum

    plant = law.plant if isinstance(law, FeedbackLaw) else first_order(law.system)

    def peak() -> Peak:
        require_numbers(plant.parameters)
        if isinstance(law, StabilizingLaw) and law.decay >= 0:
            roots = np.array([complex(pole) for pole in law.poles])  # the others cancel in the sensitivity
        elif is_polynomial_in_s(law.characteristic):
            roots = Polynomial(law.characteristic).roots
        else:
            roots = Spectrum.of(plant, law).roots().roots
        if (rightmost := roots.real.max(initial=-1)) >= 0:
            raise InputError(
                "the loop is not stable" if rightmost else "a pole lies on the imaginary axis, or too near"
            )
        rows = (-law.F).augment(identity_matrix(law.H.base_ring(), plant.ninputs) - law.H)
        return sensitivity_peak(plant.pencil().stack(rows), plant.nstates, list(set(roots.tolist())))

    if plant.nstates + plant.ninputs > _MAX_SIZE_FOR_DELAYS:
        doubt = "undecided: the loop is too large for a brief search; `bezout simulate` searches further"
        return Fragility(attempt(peak), doubt)
    return Fragility(attempt(peak), attempt(lambda: margin(plant, law, is_brief=True)))
