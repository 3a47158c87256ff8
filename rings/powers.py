"""Lists of primes or of roots, with their multiplicities."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

from bezout.proofs.certificate import Certificate
from bezout.proofs.errors import certificate_of

if TYPE_CHECKING:
    from bezout.rings.element import Element


class Powers(list[tuple["Element", int]]):
    """A list of pairs that remembers the question that it answers."""

    _question: tuple[str, Element, object, object] | None = None

    def _answering(self, claim: str, element: Element, right_of: object, box: object) -> Self:
        self._question = claim, element, right_of, box
        return self

    def certificate(self) -> Certificate:
        """The claim that the list is right and complete, to check with `bezout.verify`."""
        return certificate_of(self)
