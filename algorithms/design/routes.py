"""Which factorization suits a plant, and where its unstable modes go if nobody says."""

from __future__ import annotations

from collections import Counter

from bezout.algorithms.design.factorization import Choice, Factorization
from bezout.algorithms.design.observer_based import by_laws, by_principal_parts
from bezout.algorithms.design.paces import decimal, longest_delay, rough_roots
from bezout.algorithms.design.process import Process
from bezout.algorithms.design.rational_central import by_approximation
from bezout.algorithms.design.stable_fractions import Factors, is_stable, total_degree
from bezout.proofs.errors import NotAssignable
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
from bezout.rings.pseudo.words import is_polynomial

_MOST_GROWTH = 3  # the exponent by which a stable mode may swell a predictor's kernel
_MOST_MODES = 4  # that are all moved unasked


def _mirrored(process: Process) -> Choice:
    """Each mode goes to about its mirror image, and no nearer to the axis than the plant's own pace."""

    def choose(modes: Factors) -> tuple[list[Element], list[Element]]:
        roots = [root for factor in modes.elements() for root in rough_roots(factor)]
        others = [abs(root) for f in process.every_pole for root in rough_roots(f) if root]
        delay, unit = longest_delay(process), ConstantField()("I")
        least = 1 / (2 * delay) if delay else min(others, default=1.0)
        poles = [unit * decimal(root.imag) - decimal(max(abs(root.real), least)) for root in roots]
        return poles, poles

    return choose


def _has_principal_parts(process: Process, moving: Factors) -> bool:
    """They serve for finitely many poles, unless a residue's rank would hide among the roots of a long factor."""
    is_plain = min(process.G.shape) == 1 or not longest_delay(process)
    return all(is_polynomial(f) and (is_plain or f.degree() <= 2) for f in moving)


def moving_every_mode(process: Process, choose: Choice) -> Factorization:
    if _has_principal_parts(process, process.every_pole):
        return by_principal_parts(process, process.every_pole, choose)
    return by_laws(process, choose)


def moving_unstable_modes(process: Process) -> Factorization:
    """Stable modes that share a factor with an unstable one move too, if that is harmless or nothing else serves."""
    poles, choose = process.every_pole, _mirrored(process)
    moving = Counter({f: k for f, k in poles.items() if not is_stable(f)})
    growths = (-root.real * longest_delay(process) for f in moving for root in rough_roots(f))
    if _has_principal_parts(process, moving) and all(growth < _MOST_GROWTH for growth in growths):
        return by_principal_parts(process, moving, choose)
    if (found := by_approximation(process, moving, choose)) is not None:
        return found
    if total_degree(poles) > _MOST_MODES:
        raise NotAssignable(
            "no first stabilizing controller was found: no rational model of modest order stands for this plant well "
            "enough. That does not show that there is none: `stabilize` moves the unstable roots by the state",
            "the search must find a stabilizing controller",
            proved=False,
        )
    return moving_every_mode(process, choose)
