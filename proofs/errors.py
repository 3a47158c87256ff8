"""The errors that the library raises."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from bezout.proofs.service import Service

if TYPE_CHECKING:
    from bezout.proofs.certificate import Certificate
    from bezout.proofs.history import Step

certificate_of: Service[[object], Certificate] = Service()


class BezoutError(Exception):
    """Base of every error that the library raises on purpose."""


class InputError(BezoutError, ValueError):
    """The input is malformed, ambiguous, or outside the domain of the operation."""


class DivisionByZero(InputError, ZeroDivisionError):
    """A divisor is zero."""


class MissingAbility(BezoutError, TypeError):
    """An algorithm needs an ability, named by ``ability``, that the ring lacks."""

    def __init__(self, message: str, ability: str = "") -> None:
        super().__init__(message)
        self.ability = ability


class Refusal(BezoutError):
    """An answer of "no". It keeps the recorded calls that it ended, innermost first."""

    _steps: tuple[Step, ...] = ()

    def certificate(self) -> Certificate:
        """The proof that what was asked is impossible, to check with `bezout.verify`.

        >>> import bezout as bz
        >>> try:
        ...     bz.place(bz.StateSpace([[1, 0], [0, 2]], [1, 0]), [-1, -2])
        ... except bz.NotControllable as error:
        ...     bz.verify(error.certificate()).status
        'proved'
        """
        return certificate_of(self)


class NotControllable(Refusal):
    """Some modes cannot be moved.

    ``modes`` lists those that have an exact description, with multiplicity. ``factor`` is the (pseudo)polynomial
    whose zeros are all of them; with delays there may be infinitely many.
    """

    def __init__(self, message: str, modes: Iterable[Any] = (), factor: Any = None) -> None:
        super().__init__(message)
        self.modes = tuple(modes)
        self.factor = factor


class NotAssignable(Refusal):
    """No feedback was returned for a target, because ``condition`` fails.

    ``proved`` is False when only the method failed, so that the target may still be within reach.
    """

    def __init__(self, message: str, condition: str = "", proved: bool = True) -> None:
        super().__init__(message)
        self.condition = condition or message
        self.proved = proved


class Undecided(BezoutError):
    """A question about ``constant`` could be neither proved nor refuted."""

    def __init__(self, message: str, constant: Any = None) -> None:
        super().__init__(message)
        self.constant = constant
