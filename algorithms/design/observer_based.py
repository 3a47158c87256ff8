"""Factorizations from an observer and a law, for the modes that are to move."""

from __future__ import annotations

from typing import NamedTuple

from bezout.algorithms.assignment.assign import assign_spectrum, observer
from bezout.algorithms.assignment.defined import written_out
from bezout.algorithms.delay_free.placement import place
from bezout.algorithms.design.factorization import Choice, Factorization, hidden_modes
from bezout.algorithms.design.process import Process
from bezout.algorithms.design.stable_fractions import Factors, StableRows, factors_of, least_multiple, product
from bezout.algorithms.realization.minimal import minimal_realization, quadruple_of
from bezout.algorithms.realization.plants import matrices_of
from bezout.algorithms.realization.states import Quadruple
from bezout.algorithms.realization.transfer import as_rational
from bezout.algorithms.systems.plants import DelaySystem
from bezout.modules.construction import block_matrix, identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.derivation import depth, embed, note, stages_of
from bezout.rings.element import Element


class Gain(NamedTuple):
    """u = F x + H u over ℰ, and the factors of the determinant that it gives. For an observer, the dual."""

    F: Matrix
    H: Matrix
    factors: Factors


def observer_rows(system: Quadruple, law: Gain, dual: Gain) -> tuple[StableRows, StableRows]:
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


def _placed(A: Matrix, B: Matrix, poles: list[Element], process: Process) -> Gain:
    law, ring = place((A, B), poles), process.ring
    return Gain(law.F.change_ring(ring), law.H.change_ring(ring), factors_of(ring(law.characteristic)))


def by_principal_parts(process: Process, moving: Factors, choose: Choice) -> Factorization:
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
        plain = as_rational(rational)
        part = quadruple_of(minimal_realization(plain, real_time=True))
        moved = factors_of(ring(part.A.charpoly()))
    hidden = None if process.states is None else hidden_modes(process, moved)
    if moving:
        poles, observer_poles = choose(moved)
        gain = _placed(part.A, part.B, poles, process)
        dual = _placed(part.A.transpose(), part.C.transpose(), observer_poles, process)
        reason = "a minimal realization of the principal part"
        note("the modes that move", reason, "T == C*inv(s*I - A)*B", T=rational, A=part.A, B=part.B, C=part.C)
        for title, name, found, loop in (("a law", "F", gain, "B*F"), ("an observer", "J", dual, "J.T*C")):
            objects = {name: found.F, f"ψ_{name}": product(ring, found.factors)}
            note(f"{title} for them", "pole placement", f"det(s*I - A - {loop}) == ψ_{name}", **objects)
        rows = observer_rows(part.over(ring), gain, dual)
        residual, central = (block * subtracted.stack(inputs) for block in rows)
        law = gain.factors
    if hidden is not None:
        return Factorization(process, residual, central, law + hidden, None, moved, G - rational)
    if moving:
        left = plain.left_coprime_fraction().denominator.change_ring(ring)
    equations = StableRows.whole(left) * subtracted
    fixed = sum(equations.below, law)
    return Factorization(process, residual, central, fixed, equations.above[:, :p], moved, G - rational)


def by_laws(process: Process, choose: Choice) -> Factorization:
    """Every mode is moved, by a law and an observer with distributed delays."""
    ring, states = process.ring, process.states or matrices_of(process.G)
    system = DelaySystem(states.A, states.B, states.C, ring.delay())
    moved = factors_of(states.characteristic_matrix().det())
    poles, observer_poles = choose(moved)
    with written_out():
        designed, estimator = assign_spectrum(system, poles), observer(system, observer_poles)
    embed(stages_of(designed))
    embed(stages_of(estimator), shift=depth(stages_of(designed)) + 2)
    laws = designed, estimator.dual
    gain, dual = (Gain(law.F, law.H, factors_of(law.characteristic)) for law in laws)
    residual, central = observer_rows(states, gain, dual)
    if process.states is not None:
        return Factorization(process, residual, central, gain.factors, None, moved, None)
    fixed = sum(residual.below[1:], gain.factors)
    return Factorization(process, residual, central, fixed, residual.above[:, : process.noutputs], moved, None)
