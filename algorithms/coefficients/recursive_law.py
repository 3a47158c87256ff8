"""Causal rational feedback, which runs as a recursion on past inputs."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bezout.algorithms.reachability.wording import time_text
from bezout.algorithms.systems.plants import DelaySystem
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.proofs.result import Result
from bezout.rings import printing
from bezout.rings.element import Element
from bezout.rings.words import known_quotient, terms


def recursion(row: Sequence[Element]) -> tuple[list[Element], Element]:
    """A row over K(z) without a pole at 0, as numerators over a denominator whose constant term is 1."""
    with unheard():
        common = functools.reduce(Element.lcm, (entry.denominator() for entry in row))
        common = known_quotient(common, common.parent()(common.coefficient(0)))
        return [entry.numerator() * known_quotient(common, entry.denominator()) for entry in row], common


@dataclass(frozen=True, repr=False)
class RecursiveLaw(Result):
    """u = F x, where F is over K(z) and has no pole at z = 0. ``characteristic`` is det(sI - A - BF), in ℰ.

    The recursion brings modes of its own, the zeros of `denominators` at z = exp(-delay·s). They are stable only if
    these polynomials have no root with |z| ≤ 1.
    """

    plant: DelaySystem
    F: Matrix
    characteristic: Element

    @property
    def denominators(self) -> tuple[Element, ...]:
        """For each input, the least common denominator of its row of F, with constant term 1."""
        return tuple(recursion(row)[1] for row in self.F.rows())

    def _terms(self, gain: Element, signal: str) -> Iterator[str]:
        for k, c in terms(gain).items():
            moment = f"t - {time_text(self.plant.delay * k)}" if k else "t"
            yield printing.product(str(c), f"{signal}({moment})")

    def __repr__(self) -> str:
        lines = []
        for i, row in enumerate(self.F.rows(), 1):
            name = "u" if self.F.nrows() == 1 else f"u{i}"
            numerators, denominator = recursion(row)
            parts = [term for j, gain in enumerate(numerators, 1) for term in self._terms(gain, f"x{j}")]
            lines.append(f"{name}(t) = {printing.signed_sum([*parts, *self._terms(1 - denominator, name)])}")
            if not denominator.is_one():
                lines.append(f"  The recursion is stable only if {denominator} has no root with |z| <= 1.")
        return "\n".join(lines)
