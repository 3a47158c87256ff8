"""Point delays alone, for a plant that is controllable over K[z]: Morse's deflation, with the ways of that ring.

The degrees in z grow at each step. So the search for a good law gives up at a bound on them and on the size of the
coefficients, and only a user who asks for point delays gets the algorithm without one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bezout.algorithms.assignment.closing import Design, as_feedback
from bezout.algorithms.assignment.flat import flat_design, luenberger_output, shared_out
from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.stages import CLOSES
from bezout.algorithms.delay_free.morse import Deflation
from bezout.algorithms.systems.plants import are_distributed
from bezout.modules.construction import identity_matrix
from bezout.modules.forms import NormalForm
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.derivation import aside, embed, note
from bezout.proofs.errors import NotAssignable
from bezout.rings.constants.words import is_plainly_rational, is_plainly_real, squarefree_factors
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.words import tidied, written_bits

_MAX_BITS = 300_000


@dataclass(frozen=True)
class DelayDeflation(Deflation):
    """The factors lie in ``ring``, which is ℰ."""

    ring: PseudopolynomialRing

    def at_once(self, A: Matrix, B: Matrix, factors: Sequence[Element]) -> Matrix | None:
        pair = Pair(A, B, self.ring)
        if (flat := luenberger_output(pair)) is None:
            return None
        note("the pencil", "", "P == [s*I - A, -B]")
        design = flat_design(flat, shared_out(factors, sorted(flat.degrees), self.ring), pair, "")
        F = -design.rows[:, : pair.n].change_ring(A.base_ring())
        note("the gain", "the absence of integrals", "[-G, I] == K", G=F)
        return F

    def reduced(self, X: Matrix) -> NormalForm:
        return X.popov_form()

    def size(self, M: Matrix) -> int:
        return reach(M)


@dataclass(frozen=True)
class BoundedDeflation(DelayDeflation):
    """It gives only gains of degree at most ``bound``."""

    bound: int

    def takes_on(self, A: Matrix, B: Matrix) -> bool:
        """Each further step multiplies both the degrees and the sizes."""
        pair = Pair(A, B, self.ring)
        is_short = reach(A, B) * max(1, pair.n // 2) <= self.bound
        return is_short and sum(map(written_bits, entries(pair.pencil))) <= _MAX_BITS

    def last_resorts(self, basis: Matrix, n: int, k: int) -> Iterable[Matrix]:
        return ()

    def accepts(self, F: Matrix) -> bool:
        return reach(F) <= self.bound


def is_controllable_over_ring(pair: Pair) -> bool:
    return pair.at(0).is_controllable_over_field and all(x.is_one() for x in pair.kalman.invariant_factors())


def real_factors(target: Element) -> list[Element]:
    factors = squarefree_factors(target)
    return (
        [f for f, count in factors for _ in range(count)] if all(is_plainly_real(f) for f, _ in factors) else [target]
    )


def point_delay_design(pair: Pair, target: Element, poles: Sequence[Element]) -> Design:
    """Morse's law, however far back it reaches. Each real pole is a factor of its own if the target's do not serve."""
    if are_distributed(pair.A, pair.B) or not is_controllable_over_ring(pair):
        condition = "the plant must have point delays, and be controllable over K[z]"
        raise NotAssignable(f"no law of point delays was found. For one to be certain, {condition}", condition, False)
    s, deflation = pair.ring.gens()[0], DelayDeflation(pair.ring)
    finest = [s - x if x.is_real() else (s - x) * (s - x.conjugate()) for x in poles if _is_upper(x)]
    design = deflated(pair, factors := real_factors(target), deflation)
    if design is None and len(finest) > len(factors):
        design = deflated(pair, list(map(tidied, finest)), deflation)
    if design is None:
        condition = "the poles must be real"
        raise NotAssignable(f"no law of point delays was found. For one to be certain, {condition}", condition, False)
    return design


def _is_upper(pole: Element) -> bool:
    return pole.is_real() or (pole - pole.conjugate()) * -1j > 0


def deflated(pair: Pair, factors: Sequence[Element], deflation: DelayDeflation) -> Design | None:
    if not all(map(is_plainly_rational, factors)):
        field = pair.ring.leading_ring()
        pair = Pair(pair.A.change_ring(field), pair.B.change_ring(field), pair.ring)
    with aside() as stages:
        F = deflation.gain(pair.A, pair.B, factors)
    if F is None:
        return None
    embed(stages, "A B P ψ")
    note("the gain as rows", "Schur's formula", "R == [-G_1, I]", CLOSES)
    return as_feedback((-F).augment(identity_matrix(F.base_ring(), pair.m)), pair, "deflation over K[z]")
