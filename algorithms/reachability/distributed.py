"""The one verdict that has a meaning for a plant with distributed delays: the spectral one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

from bezout.algorithms.reachability.fixed_modes import describable_modes
from bezout.algorithms.reachability.wording import clipped
from bezout.algorithms.systems.adapters import output_matrix
from bezout.algorithms.systems.plants import DelaySystem
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.result import Result
from bezout.rings.element import Element


@dataclass(frozen=True, repr=False)
class _SpectralVerdict(Result):
    plant: DelaySystem
    _factor: Element

    @property
    def spectral(self) -> bool:
        """Whether the pencil has full rank at every s."""
        return self._factor.is_unit()

    def __getattr__(self, name: str) -> NoReturn:
        if name in ("euclidean", "over_field", "over_ring"):
            raise AttributeError(f"{name} is defined for point delays; with distributed delays, read .spectral")
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def _text(self, title: str, modes: str) -> str:
        verdict = "yes" if self.spectral else f"no: {modes} at the zeros of {clipped(self._factor)}"
        verdict += f", if {', '.join(clipped(x, 200) for x in self.assumptions)}" * bool(self.assumptions)
        return f"{title}\n  spectral  {verdict}\n  The other verdicts are defined for point delays only."


class SpectralControllability(_SpectralVerdict):
    """``spectral`` and its witnesses, as in the controllability of a plant with point delays."""

    @property
    def fixed_factor(self) -> Element:
        """The gcd in ℰ of the maximal minors of [sI - A, -B]."""
        return self._factor

    @cached_property
    def fixed_modes(self) -> tuple[Element, ...]:
        """The zeros of `fixed_factor` that have an exact description."""
        return describable_modes(self._factor)

    @cached_property
    def spectral_inverse(self) -> Matrix | None:
        """A right inverse of ``plant.pencil()`` over ℰ, or None."""
        P = self.plant.pencil()
        return P.solve_right(identity_matrix(P.base_ring(), P.nrows())) if self.spectral else None

    def __repr__(self) -> str:
        return self._text("Controllability", "fixed modes")


class SpectralObservability(_SpectralVerdict):
    """``spectral``, and the modes that the output does not see."""

    @cached_property
    def hidden_modes(self) -> tuple[Element, ...]:
        """Those that have an exact description."""
        return describable_modes(self._factor)

    def __repr__(self) -> str:
        return self._text("Observability", "hidden modes")


def gcd_of_minors(P: Matrix) -> Element:
    return math.prod(P.invariant_factors(), start=P.base_ring().one())


def spectral_controllability(plant: DelaySystem) -> SpectralControllability:
    return SpectralControllability(plant, gcd_of_minors(plant.pencil()))


def spectral_observability(plant: DelaySystem) -> SpectralObservability:
    C = output_matrix(plant, "observability")
    return SpectralObservability(plant, gcd_of_minors(plant.pencil()[:, : plant.nstates].stack(C)))
