"""Reachability and pole assignment for a `RingSystem`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.morse import Deflation
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.algorithms.systems.over_rings import RingSystem
from bezout.algorithms.systems.poles import read_poles, split_list, target_polynomial
from bezout.modules.abilities import gcd_of
from bezout.modules.matrix import Matrix
from bezout.proofs.derivation import conclude, note
from bezout.proofs.errors import InputError, MissingAbility, NotAssignable, NotControllable, Undecided
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.domains import BezoutDomain, ElementaryDivisorDomain
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.standard.ideals import generate_everything
from bezout.rings.words import free_variable


@dataclass(frozen=True, repr=False)
class RingPlacement(Result):
    """The law u = Fx over the ring of the system, under which A + BF has the polynomial ``characteristic``."""

    system: RingSystem
    F: Matrix
    characteristic: Element

    @property
    def K(self) -> Matrix:
        """-F, for the convention u = -Kx."""
        return -self.F

    def __repr__(self) -> str:
        return f"u = Fx over {self.F.base_ring()}, with F =\n{self.F}\nCharacteristic polynomial: {self.characteristic}"


def is_reachable(system: RingSystem) -> bool:
    """Whether the columns of the Kalman matrix generate Rⁿ, as they do when its maximal minors generate R."""
    K, n = kalman_matrix(system.A, system.B), system.nstates
    ring = K.base_ring()
    if K.rank() < n:
        return False
    if isinstance(ring, BezoutDomain):
        return K.transpose().hermite_form().form[:n, :].is_unimodular()
    minors = [minor for minor in K.minors(n) if minor]
    if len(minors) == 1 or any(minor.is_unit() for minor in minors):
        return any(minor.is_unit() for minor in minors)
    try:
        verdict = gcd_of(ring, minors).is_unit() and generate_everything(minors)
    except MissingAbility:
        verdict = None
    if verdict is None:
        raise Undecided(f"cannot decide whether the maximal minors of the Kalman matrix generate {ring}")
    return verdict


def _listed_factors(polynomials: Ring, ring: Ring, poles: Iterable[object]) -> list[Element]:
    """A factor for each pole in the ring, and those of the polynomial of the others, such as conjugate pairs."""
    inside, outside = [], []
    for pole in poles:
        if pole in ring:
            inside.append(polynomials([-ring(pole), 1]))
        else:
            outside.append(pole)
    if not outside:
        return inside
    try:
        rest = target_polynomial(read_poles(outside), len(outside))
        return inside + [polynomials(f.coefficients()) for f in _split(rest)]
    except InputError as error:
        raise InputError(f"the pole {outside[0]} is not in {ring}, nor a root of a factor over it: {error}") from None


def _split(target: Element) -> list[Element]:
    try:
        return [prime for prime, exponent in target.factor() for _ in range(exponent)]
    except MissingAbility:
        return [target]


def _factors(ring: Ring, variable: str, poles: object) -> list[Element]:
    polynomials = ring[variable]
    if isinstance(poles, str | Element) and poles in polynomials and (target := polynomials(poles)).degree() > 0:
        if not target.is_monic():
            raise InputError(f"the characteristic polynomial must be monic, and {target} is not")
        return _split(target)
    if isinstance(poles, str):
        poles = split_list(poles if "," in poles or "[" in poles else f"[{poles}]")
    if isinstance(poles, dict) or not isinstance(poles, Iterable):
        raise InputError(f"the poles must be a list of elements of {ring}, or their polynomial in {variable}")
    return _listed_factors(polynomials, ring, poles)


@recorded("pole assignment over a ring", "Morse 1976")
def place_over_ring(system: RingSystem, poles: object) -> RingPlacement:
    A, B, ring = system.A, system.B, system.A.base_ring()
    variable = free_variable(ring)
    factors = _factors(ring, variable, poles)
    target = math.prod(factors, start=ring[variable].one())
    if target.degree() != system.nstates:
        raise InputError(f"the system needs as many poles as it has states: {system.nstates}, not {target.degree()}")
    note("the problem", "", A=A, B=B, ψ=target)
    if (F := Deflation().at_once(A, B, factors)) is None:
        if not is_reachable(system):
            raise NotControllable(f"the pair is not reachable: its Kalman matrix has no right inverse over {ring}")
        if not isinstance(ring, ElementaryDivisorDomain):
            raise MissingAbility(
                f"Morse's pole assignment needs Smith forms, which {ring} does not have", "Smith forms"
            )
        F = Deflation().gain(A, B, factors)
    if F is None:
        condition = f"the poles must lie in {ring}"
        raise NotAssignable(
            f"no feedback was found, and for Morse's theorem to promise one, {condition}", condition, False
        )
    spaces.require((A + B * F).charpoly(variable) == target, "the closed loop misses its poles")
    conclude("F == G")
    return RingPlacement(system, F, target)
