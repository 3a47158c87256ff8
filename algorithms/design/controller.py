"""Controllers that measure the output."""

from __future__ import annotations

from dataclasses import dataclass, field

from bezout.algorithms.assignment.law import reach
from bezout.algorithms.design.process import Plant
from bezout.algorithms.design.stable_fractions import Factors, product
from bezout.algorithms.services import as_control
from bezout.modules.matrix import Matrix
from bezout.proofs.result import Result
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign
from bezout.rings.pseudo.words import ring_of


@dataclass(frozen=True, repr=False)
class OutputFeedback(Result):
    """The controller M·u = R·r - Y·y over ℰ, under which the loop around ``plant`` is internally stable.

    No entry has a higher degree than its row of M, and the leading coefficients of those rows form a matrix that is
    invertible without an advance. So u is a proper and causal function of the set point r and the output y.

    The loop's poles are zeros of `characteristic`. The outputs ``tracked`` have no offset for any set point and load
    whose modes are roots of ``signals``: s for steps, s² for ramps, and 1 if none is promised. ``sensitivity_peak``
    and ``gain_peak`` are measured in floating point by a search, and are None if there was none. ``method`` names the
    construction in words, which may change.
    """

    plant: Plant = field(compare=False)
    M: Matrix
    Y: Matrix
    R: Matrix
    signals: Element
    tracked: tuple[int, ...] = ()
    method: str = ""
    sensitivity_peak: float | None = field(default=None, compare=False)
    gain_peak: float | None = field(default=None, compare=False)
    # The stable factors of the characteristic function, with their exponents.
    _factors: tuple[tuple[Element, int], ...] = field(default=(), compare=False)
    # For a plant without states, a matrix over ℰ whose product with the transfer matrix is over ℰ.
    _denominator: Matrix | None = field(default=None, compare=False)
    # W with W·M = 0 and W·Y = the tracked rows of I, modulo the signals. None if M itself is 0 there.
    _model: Matrix | None = field(default=None, compare=False)

    @property
    def characteristic(self) -> Element:
        """det(M + Y·G), times det(sI - A) or a denominator of the transfer matrix G."""
        return product(self.M.base_ring(), Factors(dict(self._factors)))

    @property
    def order(self) -> int:
        """The number of the controller's states, beside what its delays remember."""
        return sum(self.M.row_degrees())

    @property
    def memory(self) -> Element:
        """How far back in time the controller reaches."""
        return ring_of(self.signals).delay() * reach(self.M, self.Y, self.R)

    def to_control(self, pade: int = 6) -> Foreign:
        """The python-control system from r and then y to u, with Padé's approximant of this degree for each delay."""
        return as_control(self, pade)

    def text(self, *, digits: int = 6) -> str:
        """The controller with its numbers rounded to ``digits`` digits, and what is known of its loop."""
        from bezout.algorithms.design.writing import controller_text

        return controller_text(self, digits)

    def __repr__(self) -> str:
        return self.text()
