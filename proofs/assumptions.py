"""What a computation took for granted: parameters that do not vanish, and numerical evidence."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from bezout.proofs.errors import InputError, Undecided
from bezout.proofs.showing import shown


@dataclass(frozen=True)
class Assumption:
    """A statement that a result rests on and does not prove.

    ``kind`` is ``"nonzero"`` for an expression in parameters, ``"positive"`` for a delay that holds parameters, and
    ``"numerical"`` for a constant that was taken to be zero because it agrees with zero to ``digits`` decimal places.
    """

    kind: str
    expression: Any
    digits: int | None = None

    def __str__(self) -> str:
        if self.kind != "numerical":
            return f"{self.expression} {'>' if self.kind == 'positive' else '!='} 0"
        return f"{self.expression} = 0 (numerical evidence, {self.digits} digits)"

    __repr__ = __str__

    def __eq__(self, other: object) -> bool:
        """Evidence is compared as it is written: by value any two are equal, and only on further evidence."""
        if not isinstance(other, Assumption) or (self.kind, self.digits) != (other.kind, other.digits):
            return False
        if self.kind == "numerical":
            return str(self.expression) == str(other.expression)
        token = _digits.set(None)
        try:
            return bool(self.expression == other.expression)
        except Undecided:
            return False
        finally:
            _digits.reset(token)

    def __hash__(self) -> int:
        return hash((self.kind, self.expression, self.digits))

    def _implies(self, other: Assumption) -> bool:
        """Whether another assumption plainly adds nothing to this one."""
        return False

    def _holds_under(self, image: Callable[[Any], Any]) -> bool:
        """Whether it can hold once ``image`` has put in values for parameters. What remains of it is assumed."""
        if self.kind == "numerical":
            assume(self)
        elif value := image(self.expression):
            value._assume_nonzero()
        else:
            return False
        return True


_listeners: ContextVar[tuple[list[Assumption], ...]] = ContextVar("listeners", default=())
_muted: ContextVar[tuple[list[Assumption], ...]] = ContextVar("muted", default=())
_digits: ContextVar[int | None] = ContextVar("digits", default=None)


def assume(assumption: Assumption) -> None:
    """Report an assumption to every enclosing `collect_assumptions` block."""
    for found in _listeners.get() + (_muted.get() if assumption.kind == "numerical" else ()):
        if assumption not in found and not any(known._implies(assumption) for known in found):
            found[:] = [*(known for known in found if not assumption._implies(known)), assumption]


def is_collecting() -> bool:
    """Whether anybody would hear of an assumption."""
    return bool(_listeners.get())


@contextmanager
def collect_assumptions() -> Iterator[list[Assumption]]:
    """Gather the assumptions of a block. Results do this themselves; plain values such as a rank cannot.

    >>> import bezout as bz
    >>> with bz.collect_assumptions() as assumed:
    ...     bz.matrix(bz.ParameterField("a"), [[1, 1], [1, "a"]]).rank()
    2
    >>> assumed
    [a - 1 != 0]
    """
    found: list[Assumption] = []
    token = _listeners.set((*_listeners.get(), found))
    try:
        yield found
    finally:
        _listeners.reset(token)


@contextmanager
def unheard() -> Iterator[None]:
    """Drop the assumptions of a block whose outcome does not rest on them: a discarded attempt, or a cancellation.

    Numerical evidence is never dropped, since even a cancellation rests on it.
    """
    muted, token = _muted.set(_muted.get() + _listeners.get()), _listeners.set(())
    try:
        yield
    finally:
        _listeners.reset(token)
        _muted.reset(muted)


@contextmanager
def numerical_evidence(digits: int = 100) -> Iterator[list[Assumption]]:
    """Take an undecided constant to be zero when its first ``digits`` decimals are, and record that in results.

    >>> import bezout as bz
    >>> with bz.numerical_evidence(50) as assumed:
    ...     bz.ConstantField()("log(1 + sqrt(2)) + log(sqrt(2) - 1)") == 0
    True
    >>> assumed[0].kind
    'numerical'
    """
    if not isinstance(digits, int) or not 1 <= digits <= 100_000:
        raise InputError(f"digits must be a whole number from 1 to 100000, not {shown(digits)}")
    token = _digits.set(digits)
    try:
        with collect_assumptions() as found:
            yield found
    finally:
        _digits.reset(token)


def accepted_digits() -> int | None:
    """The digits of numerical evidence that the caller accepts, if any."""
    return _digits.get()
