"""The gcd in ℰ of the maximal minors of [sI - A, -B]. Its zeros are the modes that no feedback moves.

It is a product. One factor is the characteristic polynomial of A on K(z)^n modulo the controllable part. The other is a
polynomial in s, whose roots lie where the curve z = exp(-delay·s) meets the zeros of the Kalman matrix's minors.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from bezout.algorithms.reachability import minors, ranks
from bezout.algorithms.reachability.ranks import formula_of
from bezout.algorithms.systems.plants import DelaySystem
from bezout.algorithms.systems.poles import modes_of
from bezout.modules.elimination import echelon
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import Assumption, assume, unheard
from bezout.proofs.errors import Undecided
from bezout.rings.constants.field import smallest_field
from bezout.rings.element import Element
from bezout.rings.formulas.curve import taylor
from bezout.rings.formulas.formula import ZERO, Formula, S
from bezout.rings.formulas.symbols import Algebraic, Parameter
from bezout.rings.formulas.valued import from_formula


def uncontrollable_polynomial(A: Matrix, span: Matrix) -> Element:
    """The characteristic polynomial of A modulo an invariant subspace of K(z)^n, given by independent columns."""
    ring, (n, rank) = A.base_ring()["s"], span.shape
    if rank == n:
        return ring.one()
    with unheard():
        reduced, scale, pivots, _ = echelon(ranks.lowered(span).transpose())
        free = [i for i in range(n) if i not in pivots]
        scaled = A[free, free] * scale - reduced[:, free].transpose() * A[pivots, free]
        coefficients = minors.characteristic(scaled).coefficients()
        return ring([c._exact(A.base_ring()(scale) ** (n - rank - k)) for k, c in enumerate(coefficients)])


def _order_at_zero(plant: DelaySystem) -> int:
    """The order at s = 0 of the gcd of the minors, from series that are longer than every invariant factor's order."""
    delay, P = formula_of(plant.delay), plant.pencil()
    K = smallest_field([delay, *(entry._raw for row in P.rows() for entry in row)])
    ring = K["s"]
    for length in (2**k for k in itertools.count()):
        series = (
            [ring([K.element(from_formula(K, c)) for c in taylor(entry._raw, ZERO, length, delay)]) for entry in row]
            for row in P.rows()
        )
        orders = [pivot.order for pivot in ranks.local_pivots(Matrix(ring, series, P.ncols()))]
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
    E, chi = plant._pseudopolynomials, minors.characteristic(plant.A)
    every = (E(x._exact(hidden)) for x in itertools.chain([chi], minors.minors_with_inputs(plant.A, plant.B, chi)))
    first = [E(divisor), *itertools.islice(every, 1 + plant.nstates)]
    yield from sorted(first, key=lambda x: (x._raw.degree(0) + x._raw.degree(1), len(x._raw.num)))
    yield from every


def _gcd_of_members(plant: DelaySystem, divisor: Element, hidden: Element) -> Element:
    common, postponed = plant._pseudopolynomials.zero(), []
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

    roots_of: Any = None

    def __str__(self) -> str:
        return f"{self.expression} != 0 at each root s != 0 of {self.roots_of}"

    __repr__ = __str__


def _assume_apart(divisor: Element, characteristic: Formula) -> None:
    """Record that the divisor is not zero at the modes of the controllable part, unless it always is at s = 0."""
    E = divisor.parent()
    for f in (characteristic.polynomial(f) for f, _ in characteristic.num.factor()[1] if f.degrees()[0] > 0):
        f = (f / f.top(0)).lean()
        if not f.parameters() and not divisor._raw.parameters():
            continue
        is_explicit = f.degree(0) == 1 and f.degree(1) == 0
        if value := divisor(E.element(S - f) if is_explicit else 0):
            value._assume_nonzero()
        if not is_explicit:
            assume(Apart("apart", divisor, roots_of=E.element(f)))


def fixed_factor(plant: DelaySystem, span: Matrix, divisor: Element) -> Element:
    """The gcd, from independent columns of the Kalman matrix and the gcd of its largest nonzero minors."""
    E, hidden = plant._pseudopolynomials, uncontrollable_polynomial(plant.A, span)
    ring: Any = divisor.parent()
    divisor = divisor._exact(ring.gen() ** ranks.valuation(divisor))
    if divisor.is_one():  # z = 0 is not on the curve
        return E(hidden)
    data = (plant.delay, *(entry for M in (plant.A, plant.B) for row in M.rows() for entry in row))
    if not all(isinstance(symbol, Algebraic | Parameter) for x in data for symbol in formula_of(x).symbols()):
        return E(hidden) * _gcd_of_members(plant, divisor, hidden)
    # At a root, both s and exp(-delay·s) are algebraic over the parameters, so s = 0 and z = 1 (Lindemann).
    if plant.parameters:
        _assume_apart(E(divisor), formula_of(minors.characteristic(plant.A)._exact(hidden)))
    if divisor(1):
        return E(hidden)
    return E(hidden) * E.gens()[0] ** (_order_at_zero(plant) - _vanishing_order(E(hidden)))


def describable_modes(factor: Element) -> tuple[Element, ...]:
    """The roots, with multiplicity, of the factors that are free of z, and s = 0 wherever the rest vanishes."""
    formula = formula_of(factor)
    if formula.degree(1) <= 0:
        with unheard():
            return tuple(modes_of(factor))
    content = formula.numerator()
    for part in formula.numerator().split(1).values():
        content = content.polynomial(content.num.gcd(part.num))
    ring = factor.parent()
    with unheard():
        at_zero = _vanishing_order(ring.element(formula / content))
        return tuple(modes_of(ring.element(content) * ring("s") ** at_zero))
