"""The gcd in ℰ of the maximal minors of [sI - A, -B]. Its zeros are the modes that no feedback moves.

It is a product. One factor is the characteristic polynomial of A on K(z)^n modulo the controllable part. The other is a
polynomial in s, whose roots lie where the curve z = exp(-delay·s) meets the zeros of the Kalman matrix's minors.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from bezout.algorithms.reachability import minors
from bezout.algorithms.systems.plants import DelaySystem, pseudopolynomials
from bezout.modules.elimination import echelon
from bezout.modules.local import local_pivots
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import lowered
from bezout.modules.words import entries
from bezout.proofs.assumptions import Assumption, assume, unheard
from bezout.proofs.errors import Undecided
from bezout.proofs.typesetting import value_latex
from bezout.rings.constants.words import (
    closed_form_roots,
    evident_factors,
    factor_without_delay,
    field_of_coefficients,
    is_plainly_algebraic,
)
from bezout.rings.element import Element
from bezout.rings.words import assume_nonzero, cost, known_quotient, parameters_of, valuation, variable_of


def uncontrollable_polynomial(A: Matrix, span: Matrix) -> Element:
    """The characteristic polynomial of A modulo an invariant subspace of K(z)^n, given by independent columns."""
    ring, (n, rank) = A.base_ring()["s"], span.shape
    if rank == n:
        return ring.one()
    with unheard():
        reduced, scale, pivots, _ = echelon(lowered(span).transpose())
        free = [i for i in range(n) if i not in pivots]
        scaled = A[free, free] * scale - reduced[:, free].transpose() * A[pivots, free]
        coefficients = minors.characteristic(scaled).coefficients()
        return ring([known_quotient(c, A.base_ring()(scale) ** (n - rank - k)) for k, c in enumerate(coefficients)])


def _series(x: Element, length: int) -> list[Element]:
    """The first Taylor coefficients at s = 0."""
    derivatives = itertools.accumulate(range(1, length), lambda y, k: y.derivative() / k, initial=x)
    return [y(0) for y in derivatives]


def _order_at_zero(plant: DelaySystem) -> int:
    """The order at s = 0 of the gcd of the minors, from series that are longer than every invariant factor's order."""
    P = plant.pencil()
    ring = field_of_coefficients([plant.delay, *entries(P)])["s"]
    for length in (2**k for k in itertools.count()):
        series = Matrix(ring, ([ring(_series(x, length) if x else 0) for x in row] for row in P.rows()), P.ncols())
        orders = [pivot.order for pivot in local_pivots(series)]
        if len(orders) == plant.nstates and max(orders) < length:
            break
    return sum(orders)


def _vanishing_order(x: Element) -> int:
    order = 0
    while not x(0):
        x, order = x.derivative(), order + 1
    return order


def _members(plant: DelaySystem, divisor: Element, hidden: Element) -> Iterator[Element]:
    """Elements whose gcd is the second factor, with the simplest among the first."""
    E, chi = pseudopolynomials(plant), minors.characteristic(plant.A)
    maximal = itertools.chain([chi], minors.minors_with_inputs(plant.A, plant.B, chi))
    every = (E(known_quotient(minor, hidden)) for minor in maximal)
    first = [E(divisor), *itertools.islice(every, 1 + plant.nstates)]
    yield from sorted(first, key=lambda x: (x.degree() + x.degree("z"), cost(x)))
    yield from every


def _gcd_of_members(plant: DelaySystem, divisor: Element, hidden: Element) -> Element:
    common, postponed = pseudopolynomials(plant).zero(), []
    for member in _members(plant, divisor, hidden):
        try:
            common = common.gcd(member)
        except Undecided:
            postponed.append(member)
        if common.is_one():
            return common
    for member in postponed:
        common = common.gcd(member)
    return common


@dataclass(frozen=True, repr=False)
class Apart(Assumption):
    """``expression`` is not zero at any root s ≠ 0 of ``roots_of``. Algebraic values of the parameters meet it."""

    roots_of: Element | None = None

    def __str__(self) -> str:
        return f"{self.expression} != 0 at each root s != 0 of {self.roots_of}"

    __repr__ = __str__

    def _latex(self) -> str:
        function, f = map(value_latex, (self.expression, self.roots_of))
        return rf"{function} \neq 0 \text{{ at each root }} s \neq 0 \text{{ of }} {f}"

    def _holds_under(self, image: Callable[[Element], Element]) -> bool:
        assert self.roots_of is not None
        common = image(self.expression).gcd(image(self.roots_of))
        return bool(common) and common == common.parent()("s") ** _vanishing_order(common)


def _assume_apart(divisor: Element, characteristic: Element, delay: Element) -> None:
    """Record that the divisor is not zero at the modes of the controllable part, unless it always is at s = 0."""
    E = divisor.parent()
    for f, _ in evident_factors(characteristic):
        is_quadratic = parameters_of(delay.parent()) and f.degree() == 2 and f.degree("z") == 0
        modes = closed_form_roots(f) if is_quadratic else []
        if modes and (not f.coefficient(1) or modes[0].is_real()):
            for value in filter(None, map(divisor, modes)):
                assume_nonzero(value)
        elif parameters_of(field_of_coefficients([f, divisor, delay])):
            is_explicit = f.degree() == 1 and f.degree("z") == 0
            if value := divisor(-E(f.coefficient(0)) if is_explicit else 0):
                assume_nonzero(value)
            if not is_explicit:
                assume(Apart("apart", divisor, roots_of=E(f)))


def fixed_factor(plant: DelaySystem, span: Matrix, divisor: Element) -> Element:
    """The gcd, from independent columns of the Kalman matrix and the gcd of its largest nonzero minors."""
    E, hidden = pseudopolynomials(plant), uncontrollable_polynomial(plant.A, span)
    divisor = known_quotient(divisor, variable_of(divisor.parent()) ** valuation(divisor))
    if divisor.is_one():  # z = 0 is not on the curve
        return E(hidden)
    if not all(map(is_plainly_algebraic, [plant.delay, *entries(plant.A, plant.B)])):
        return E(hidden) * _gcd_of_members(plant, divisor, hidden)
    # At a root, both s and exp(-delay·s) are algebraic over the parameters, so s = 0 and z = 1 (Lindemann).
    if plant.parameters:
        _assume_apart(E(divisor), known_quotient(minors.characteristic(plant.A), hidden), plant.delay)
    if divisor(1):
        return E(hidden)
    return E(hidden) * E.gens()[0] ** (_order_at_zero(plant) - _vanishing_order(E(hidden)))


def describable_modes(factor: Element) -> tuple[Element, ...]:
    """The roots, with multiplicity, of the factors that are free of z, and s = 0 wherever the rest vanishes."""
    with unheard():
        content = factor_without_delay(factor)
        at_zero = _vanishing_order(known_quotient(factor, content))
        return tuple(closed_form_roots(content * factor.parent()("s") ** at_zero))
