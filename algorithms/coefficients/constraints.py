"""The conditions that every closed-loop characteristic polynomial meets."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bezout.algorithms.reachability.wording import clipped
from bezout.modules.construction import identity_matrix
from bezout.modules.elimination import null_space, solve_scaled
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings import printing
from bezout.rings.constants.words import polynomial_gcd
from bezout.rings.element import Element
from bezout.rings.words import assume_nonzero, assume_not_identically_zero, known_quotient, valuation, variable_of


@dataclass(frozen=True, repr=False)
class Constraint:
    """For s^n + ... + c1·s + c0: ``offset`` + Σ ``weights[i]``·ci is a multiple of ``modulus``, which may be zero."""

    weights: tuple[Element, ...]
    offset: Element
    modulus: Element

    def _remainder(self, target: Element) -> Element:
        value = sum((weight * target.coefficient(k) for k, weight in enumerate(self.weights)), self.offset)
        return value % self.modulus if self.modulus else value

    def __repr__(self) -> str:
        parts = [printing.product(str(weight), f"c{k}") for k, weight in enumerate(self.weights) if weight]
        total = printing.signed_sum([*parts, str(self.offset)] if self.offset else parts)
        return f"{total} is a multiple of {self.modulus}" if self.modulus else f"{total} = 0"


Congruence = tuple[list[Element], Element]


def _constraint(weights: Sequence[Element], modulus: Element, origin: Element) -> Constraint:
    """The constraint with these weights that the polynomial ``origin`` meets."""
    unit = next(weight for weight in weights if weight).unit_part()
    homogeneous = Constraint(
        tuple(known_quotient(weight, unit) for weight in weights), modulus.parent().zero(), modulus
    )
    return Constraint(homogeneous.weights, -homogeneous._remainder(origin), modulus)


def _simplified(system: list[Congruence]) -> list[Congruence]:
    """An equivalent system: a constant weight clears its coefficient wherever the modulus divides its own."""

    def reduced(weights: Iterable[Element], modulus: Element) -> Congruence:
        return [weight % modulus if modulus else weight for weight in weights], modulus

    system = sorted((reduced(*pair) for pair in system), key=lambda pair: (bool(pair[1]), -pair[1].degree()))
    for place in range(len(system)):
        lead, modulus = system[place]
        k = next((k for k, weight in enumerate(lead) if weight.degree() == 0), None)
        for other, (weights, divisor) in enumerate(system):
            if k is not None and other != place and weights[k] and divisor.divides(modulus):
                ratio = known_quotient(weights[k], lead[k])
                system[other] = reduced((x - ratio * y for x, y in zip(weights, lead)), divisor)
    return [pair for pair in system if any(pair[0])]


def _without_content(column: Sequence[Element]) -> Congruence:
    """The entries over their gcd, and the last of them apart."""
    with unheard():
        content = functools.reduce(polynomial_gcd, sorted(column, key=Element.degree))
        *entries, last = (known_quotient(entry, content) for entry in column)
    return entries, last


def _congruences(G: Matrix, rational: bool) -> list[Congruence]:
    """The columns of a right inverse of G, each as numerators and the part of their denominator that matters."""
    ring = G.base_ring()
    with unheard():
        solved = solve_scaled(G, identity_matrix(ring, G.nrows()))
    assert solved is not None
    inverse, scale = solved
    whole = variable_of(ring) ** valuation(scale) if rational else scale.normalized()
    assume_nonzero(scale.coefficient(whole.degree()))
    found = []
    for column in inverse.columns():
        weights, modulus = _without_content([*column, whole])
        if modulus == whole and G.is_square():  # it has the index of the whole module, and so implies the others
            found = [(weights, modulus)]
            break
        found.append((weights, modulus))
    return [pair for pair in found if pair[1].degree() > 0]


def constraints_on(origin: Element, G: Matrix, rational: bool) -> tuple[Constraint, ...]:
    """Constraints that hold exactly for ``origin`` plus a realizable combination of the independent rows of G."""
    zero = G.base_ring().zero()
    with unheard():
        equations = [(_without_content([*column, zero])[0], zero) for column in null_space(G).columns()]
    every = (_constraint(*pair, origin) for pair in _simplified(equations + _congruences(G, rational)))
    return tuple(sorted(every, key=lambda constraint: len(str(constraint))))


def breach(constraints: Sequence[Constraint], target: Element) -> tuple[Constraint, str] | None:
    """The first constraint that a target breaks, and how."""
    for constraint in constraints:
        with unheard():
            remainder = constraint._remainder(target)
        if remainder:
            assume_not_identically_zero(remainder)
            outcome = "leaves the remainder" if constraint.modulus else "gives"
            return constraint, f"{clipped(constraint, 300)}, but the target {outcome} {clipped(remainder)}"
    return None
