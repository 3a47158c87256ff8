"""The checks of laws without integrals that were not designed here: they come from a file, or from a substitution."""

from __future__ import annotations

import math

from bezout.algorithms.coefficients.recursive_law import RecursiveLaw
from bezout.algorithms.delay_free.companion import first_order
from bezout.algorithms.delay_free.placement import Placement
from bezout.algorithms.systems.plants import pseudopolynomials
from bezout.modules.words import entries
from bezout.rings.element import Element
from bezout.rings.words import assume_nonzero


def static_flaw(law: Placement) -> str | None:
    """What is wrong with a static law, or None when all that it claims is proved."""
    pair, target, factors = first_order(law.system), law.characteristic, law.invariant_factors
    closed = pair.A + pair.B * law.F
    if (found := closed.charpoly()) != target:
        return f"the characteristic polynomial is {found}, not {target}"
    if factors is None:
        return None
    if math.prod(factors, start=target**0) != target:
        return "the invariant factors do not multiply to it"
    chain = (closed**0 * target.parent()("s") - closed).invariant_factors()
    wanted = sorted((x for x in factors if not x.is_one()), key=Element.degree)
    return None if [x for x in chain if not x.is_one()] == wanted else "the closed loop has other invariant factors"


def recursive_flaw(law: RecursiveLaw) -> str | None:
    """The same for causal rational feedback."""
    for x in entries(law.F):
        if not x.denominator()(0) or x != x.conjugate():
            return f"the gain {x} is not real, or has a pole at z = 0"
        assume_nonzero(x.denominator()(0))
    found = pseudopolynomials(law.plant).fraction_field()((law.plant.A + law.plant.B * law.F).charpoly())
    return (
        None if found == law.characteristic else f"the characteristic polynomial is {found}, not {law.characteristic}"
    )
