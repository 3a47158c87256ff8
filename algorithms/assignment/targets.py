"""The invariant factors that a user asks for, held against the conditions of Loiseau's Theorem 7."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from bezout.algorithms.systems.plants import DelaySystem, pseudopolynomials, with_parameters
from bezout.algorithms.systems.poles import split_list
from bezout.proofs.errors import InputError, NotAssignable
from bezout.rings.element import Element
from bezout.rings.text.unknowns import new_names


def _refusal(condition: str, detail: str) -> NotAssignable:
    return NotAssignable(f"no feedback gives these invariant factors: {condition}, but {detail}", condition)


def read_factors(plant: DelaySystem, factors: object) -> tuple[Element, ...]:
    """One normalized factor for each input. Factors equal to 1 may be left out."""
    if isinstance(factors, str):
        factors = split_list(factors)
    if isinstance(factors, Mapping) or not isinstance(factors, Iterable):
        raise InputError(f"the invariant factors must be a list, not {factors!r}")
    factors, chain = list(factors), []
    ring = pseudopolynomials(with_parameters(plant, (x for f in factors for x in new_names(f, plant.parameters))))
    for place, given in enumerate(factors, 1):
        try:
            factor = ring(given)
        except InputError as error:
            raise InputError(f"invariant factor {place}: {error}") from None
        if not factor.is_monic():
            raise _refusal("each factor must be monic", f"{factor} leads with {factor.leading_coefficient()}")
        if not factor.normalized().is_real():
            raise _refusal("each factor must be real", f"{factor} is not")
        chain.append(factor.normalized())
    for lower, higher in zip(chain, chain[1:]):
        if not lower.divides(higher):
            hint = " (list the smallest first)" if higher.divides(lower) else ""
            raise _refusal("each factor must divide the next", f"{lower} does not divide {higher}{hint}")
    chain = [factor for factor in chain if not factor.is_one()]
    m, n, total = plant.ninputs, plant.nstates, sum(factor.degree() for factor in chain)
    if len(chain) > m:
        condition = f"at most {m} may differ from 1, one for each input"
        if total != n or len(chain) > m + sum(not x.is_unit() for x in plant.pencil().invariant_factors()):
            raise _refusal(condition, f"{len(chain)} do")
        message = (
            f"no law was built: {condition}. Fixed modes may add factors, so this does not show that there is none"
        )
        raise NotAssignable(message, condition, proved=False)
    if total != n:
        raise _refusal(f"the degrees must sum to the number of states, {n}", f"they sum to {total}")
    return (*[ring.one()] * (m - len(chain)), *chain)
