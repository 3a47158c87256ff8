"""A doubly coprime factorization of a plant, as one square matrix that is invertible over the stable fractions.

    [Ñ and D̃, the residual:   D̃  -Ñ]   [ X̃  N]
    [one controller:          Y   X]   [-Ỹ  D]  = I,    G = D̃⁻¹·Ñ = N·D⁻¹.

Adding Q times the first block row to the second leaves the determinant alone, and gives every other controller
(Youla, Jabr and Bongiorno; Kučera). Both rows come from an observer and a law, for the modes that are to move.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bezout.algorithms.assignment.assign import assign_spectrum, observer
from bezout.algorithms.delay_free.placement import place
from bezout.algorithms.design.process import Process
from bezout.algorithms.design.stable_fractions import (
    Factors,
    StableRows,
    factors_of,
    is_polynomial,
    is_stable,
    least_multiple,
    product,
)
from bezout.algorithms.realization.minimal import minimal_realization, quadruple_of
from bezout.algorithms.realization.plants import matrices_of
from bezout.algorithms.realization.states import Quadruple
from bezout.algorithms.systems.plants import DelaySystem
from bezout.modules.construction import block_matrix, identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import NotControllable
from bezout.rings.constants.words import field_of_coefficients, is_written_with
from bezout.rings.element import Element
from bezout.rings.words import known_quotient

# From the factors of the modes that move, to the poles of the law and those of the observer.
Choice = Callable[[Factors], tuple[list[Element], list[Element]]]


class Gain(NamedTuple):
    """u = F x + H u over ℰ, and the factors of the determinant that it gives. For an observer, the dual."""

    F: Matrix
    H: Matrix
    factors: Factors


@dataclass(frozen=True)
class Factorization:
    """``residual`` is [D̃, -Ñ] and ``central`` is [Y, X], where X tends to I at infinity.

    A loop's determinant is the product of ``fixed`` and of the denominators of the controller's rows. For a plant
    without states it is that of the equations ``denominator``·(y - G·u) = 0 together with the controller's. If what
    moves is rational, then ``rest`` is the remainder of G.
    """

    process: Process
    residual: StableRows
    central: StableRows
    fixed: Factors
    denominator: Matrix | None
    moved: Factors
    rest: Matrix | None

    @cached_property
    def rows(self) -> StableRows:
        return self.residual.stack(self.central)


def _observer_based(system: Quadruple, law: Gain, dual: Gain) -> tuple[StableRows, StableRows]:
    """The estimate ξ and the residual w solve [sI - A, -L; -C, I - H]·[ξ; w] = [B·u; D·u - y], and u = F·ξ + H·u."""
    ring, (p, m), n = system.A.base_ring(), system.D.shape, system.A.nrows()
    identity, determinant = identity_matrix(ring, p), product(ring, dual.factors)
    error = block_matrix(
        [[system.characteristic_matrix(), -dual.F.transpose()], [-system.C, identity - dual.H.transpose()]]
    )
    solved = error.adjugate() * block_matrix([[zero_matrix(ring, n, p), system.B], [-identity, system.D]])
    own = zero_matrix(ring, m, p).augment(identity_matrix(ring, m) - law.H) * determinant
    residual, central = -solved[n:, :], own - law.F * solved[:n, :]
    return StableRows(residual, (dual.factors,) * p), StableRows(central, (dual.factors,) * m)


def _hidden_modes(process: Process, moved: Factors) -> Factors:
    """The modes of a plant with states that stay, because they are stable or because G does not show them."""
    ring = process.ring
    left = factors_of(known_quotient(product(ring, process.modes - moved), product(ring, moved - process.modes)))
    for factor in (factor for factor in left if not is_stable(factor)):
        modes = [root for root, order in factor.roots(right_of=0) for _ in range(order * left[factor])]
        raise NotControllable(
            f"no controller makes this plant stable: the unstable mode s = {modes[0]} is hidden, because the inputs "
            "do not reach it or the outputs do not show it",
            modes,
            factor ** left[factor],
        )
    return left


def _placed(A: Matrix, B: Matrix, poles: list[Element], process: Process) -> Gain:
    law, ring = place((A, B), poles), process.ring
    return Gain(law.F.change_ring(ring), law.H.change_ring(ring), factors_of(ring(law.characteristic)))


def _by_principal_parts(process: Process, moving: Factors, choose: Choice) -> Factorization:
    """G is a rational matrix with the poles that move, plus a rest that the controller subtracts from y.

    With no such poles this is internal model control, and otherwise the modified Smith predictor.
    """
    ring, G, (p, m) = process.ring, process.G, process.G.shape
    rational = G.apply_map(lambda x: x.principal_part(product(ring, moving))) if moving else G * 0
    staying = [least_multiple(row) - moving for row in process.poles]
    subtracted = StableRows.over(identity_matrix(G.base_ring(), p).augment(rational - G), staying)
    inputs = StableRows.whole(identity_matrix(ring, p + m)[p:, :])
    residual, central, law, moved, left = subtracted, inputs, Factors(), Factors(), identity_matrix(ring, p)
    if moving:
        plain = rational.change_ring(field_of_coefficients(entries(rational))["s"].fraction_field())
        part = minimal_realization(plain)
        moved = factors_of(ring(part.A.charpoly()))
    hidden = None if process.states is None else _hidden_modes(process, moved)
    if moving:
        poles, observer_poles = choose(moved)
        gain = _placed(part.A, part.B, poles, process)
        dual = _placed(part.A.transpose(), part.C.transpose(), observer_poles, process)
        rows = _observer_based(quadruple_of(part).over(ring), gain, dual)
        residual, central = (block * subtracted.stack(inputs) for block in rows)
        law = gain.factors
    if hidden is not None:
        return Factorization(process, residual, central, law + hidden, None, moved, G - rational)
    if moving:
        left = plain.left_coprime_fraction().denominator.change_ring(ring)
    equations = StableRows.whole(left) * subtracted
    fixed = sum(equations.below, law)
    return Factorization(process, residual, central, fixed, equations.above[:, :p], moved, G - rational)


def _by_laws(process: Process, choose: Choice) -> Factorization:
    """Every mode is moved, by a law and an observer with distributed delays."""
    ring, states = process.ring, process.states or matrices_of(process.G)
    system = DelaySystem(states.A, states.B, states.C, ring.delay())
    moved = factors_of(states.characteristic_matrix().det())
    poles, observer_poles = choose(moved)
    laws = assign_spectrum(system, poles), observer(system, observer_poles).dual
    gain, dual = (Gain(law.F, law.H, factors_of(law.characteristic)) for law in laws)
    residual, central = _observer_based(states, gain, dual)
    if process.states is not None:
        return Factorization(process, residual, central, gain.factors, None, moved, None)
    fixed = sum(residual.below[1:], gain.factors)
    return Factorization(process, residual, central, fixed, residual.above[:, : process.noutputs], moved, None)


def factorization(process: Process, choose: Choice, every_mode: bool = False) -> Factorization:
    """Move the unstable modes, or every one.

    Principal parts serve for finitely many poles, unless a residue's rank would hide among the roots of a long factor.
    """
    poles = least_multiple(factors for row in process.poles for factors in row)
    moving = Counter({f: k for f, k in poles.items() if every_mode or not is_stable(f)})
    is_plain = min(process.G.shape) == 1 or not any(is_written_with(x, "z") for x in entries(process.G))
    if all(is_polynomial(f) and (is_plain or f.degree() <= 2) for f in moving):
        return _by_principal_parts(process, moving, choose)
    return _by_laws(process, choose)
