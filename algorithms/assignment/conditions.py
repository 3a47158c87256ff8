"""With parameters: what a law assumes, read from the law and not from the search for it."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import ParamSpec

from bezout.algorithms.assignment.checks import flaw
from bezout.algorithms.assignment.law import FeedbackLaw
from bezout.algorithms.systems.plants import pseudopolynomials
from bezout.modules.words import entries
from bezout.proofs.assumptions import assume, collect_assumptions, unheard
from bezout.proofs.errors import BezoutError
from bezout.rings.pseudo.words import assume_defined

P = ParamSpec("P")


def assume_law_holds(law: FeedbackLaw) -> None:
    """The determinant is an identity in the parameters, so it holds wherever the plant and the law are defined.

    So does a factorization of the closed loop. Invariant factors without one rest on what their check assumes.
    """
    if law.plant.parameters:
        ring = pseudopolynomials(law.plant)
        data = entries(law.plant.A, law.plant.B, law.F, law.H, *law._factorization or ())
        assume_defined(map(ring, (*data, law.characteristic, *(law.invariant_factors or ()))))
        if law.invariant_factors is not None and law._factorization is None:
            flaw(law)


def assuming_only_its_needs(construction: Callable[P, FeedbackLaw]) -> Callable[P, FeedbackLaw]:
    """Drop what the construction of a law assumed on the way. A refusal keeps it."""

    @functools.wraps(construction)
    def run(*args: P.args, **kwargs: P.kwargs) -> FeedbackLaw:
        try:
            with unheard(), collect_assumptions() as assumed:
                law = construction(*args, **kwargs)
        except BezoutError:
            for assumption in assumed:
                assume(assumption)
            raise
        assume_law_holds(law)
        return law

    return run
