"""Spending the freedom of several inputs on a low sensitivity peak. Floating point proposes, and the gain is exact."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Literal

from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.eigenstructure import Subspace, block, feedback_near, structures
from bezout.algorithms.delay_free.gains import SIMPLE_BITS, height
from bezout.modules.construction import matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError, Undecided
from bezout.proofs.showing import shown
from bezout.rings.constants.words import rounded_roots
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

if TYPE_CHECKING:
    from bezout.algorithms.delay_free.tuning import Model

Preference = Literal["robust", "small"]

# Engineers accept a peak of about 2. Short gains are given up only above twice that, and for a larger advantage.
ACCEPTED_PEAK = 2.0
_ADVANTAGE, _ADVANTAGE_OVER_SHORT = 1.05, 1.5
# Rounding may raise the peak by this factor. The tolerances count in units of the eigenvectors' condition number.
_LOSS, _TOLERANCES = 1.01, (30, 2, 0.1, 1e-4)
_MAX_STATES, _MAX_CONDITION = 64, 1e13


def wants_robust(prefer: object) -> bool:
    if not isinstance(prefer, str) or prefer not in ("robust", "small"):
        raise InputError(f'prefer is "robust" or "small", not {shown(prefer)}')
    return prefer == "robust"


def goal(peak: float, bits: int) -> float:
    """The peak to get below, to be clearly better than a law with this one and numbers this long."""
    if bits > SIMPLE_BITS:
        return peak / _ADVANTAGE
    return peak / _ADVANTAGE_OVER_SHORT if peak > 2 * ACCEPTED_PEAK else 0.0


@contextlib.contextmanager
def proposing() -> Iterator[None]:
    """A block of floating-point work that may fail, and is then left without a word."""
    import numpy as np

    failures = (ArithmeticError, InputError, Undecided, np.linalg.LinAlgError)
    with contextlib.suppress(*failures), np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
        yield


def stable_poles(target: Element) -> list[complex] | None:
    """The distinct roots of a rational polynomial, if all lie to the left. Otherwise a peak says nothing."""
    roots = [root for root, _ in rounded_roots(target)]
    return roots if all(-math.inf < root.real < 0 for root in roots) else None


def has_freedom(chains: Chains) -> bool:
    return chains.field is QQ and len(chains.lengths) > 1 and chains.dimension <= _MAX_STATES


def tuned_feedback(chains: Chains, model: Model, choices: Sequence[Sequence[Element]], below: float) -> Matrix | None:
    """A feedback with one of these lists of elementary divisors where it acts, and a peak below a goal."""
    from bezout.algorithms.delay_free.tuning import proposed

    blocks = [[block(f) for f in divisors] for divisors in choices]
    proposal = proposed(model, [[J.to_numpy() for J in listed] for listed in blocks])
    if not (proposal.peak < below and proposal.condition < _MAX_CONDITION):
        return None
    weights, aims = [QQ(1 / scale) for scale in model.scales.tolist()], proposal.subspaces
    pairs = zip(blocks[proposal.structure], aims)
    subspaces = [Subspace(chains.sketch, J, matrix(QQ, V.tolist()), weights) for J, V in pairs]
    for tolerance in _TOLERANCES:
        F = feedback_near(chains, subspaces, min(0.2, tolerance / proposal.condition))
        bound = below if tolerance == _TOLERANCES[-1] else min(below, _LOSS * proposal.peak)
        if F is not None and model.peak(F.to_numpy()) < bound:
            return F
    return None


def more_robust(chains: Chains, F: Matrix, target: Element, divisors: Sequence[Element] | None = None) -> Matrix:
    """F, unless another feedback with this polynomial on the controllable subspace is clearly better.

    With ``divisors``, it keeps those elementary divisors there.
    """
    if not has_freedom(chains) or target.parent() is not QQ["s"] or F.is_zero():
        return F
    from bezout.algorithms.delay_free.tuning import Model

    with proposing():
        if poles := stable_poles(target):
            model = Model(chains, poles)
            if (below := goal(model.peak(F.to_numpy()), height(F))) > 1:
                choices = structures(target, chains.lengths) if divisors is None else [divisors]
                return tuned_feedback(chains, model, choices, below) or F
    return F
