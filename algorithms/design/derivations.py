"""The stages of the laws that hold all that their construction used. They are noted when the history is asked for."""

from __future__ import annotations

import math

from bezout.algorithms.assignment.stages import note_duality
from bezout.algorithms.delay_free.companion import first_order
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.placement import Placement
from bezout.algorithms.design.stabilizer import StabilizingLaw, StabilizingObserver
from bezout.modules.construction import diagonal_matrix
from bezout.proofs.assumptions import unheard
from bezout.proofs.derivation import aside, conclude, note
from bezout.proofs.history import Step

_STRUCTURE = "the structure theorem of Wolovich and Falb"


def _placement(law: Placement) -> None:
    pair = first_order(law.system)
    chains, ring = chains_of(pair), law.characteristic.parent()
    note("the problem", "", A=pair.A, B=pair.B, ψ=law.characteristic)
    if chains.lengths:
        identities = "(s*I - A)*N == B*D", "degrees(D) == κ", "degrees(W*D) == κ"
        note("chains of integrators", _STRUCTURE, *identities, N=chains.N, D=chains.D, κ=chains.lengths, W=chains.B_m)
        Delta = chains.denominator_under(law.F)
        if chains.is_controllable:
            note("denominator of the closed loop", _STRUCTURE, "det(Δ) == ψ", "degrees(Δ) == κ", Δ=Delta)
        else:
            note("modes that stay", "Kalman's decomposition", "det(s*I - A) == ρ*det(W*D)", ρ=chains.fixed)
            note("denominator of the closed loop", _STRUCTURE, "ρ*det(Δ) == ψ", "degrees(Δ) == κ", Δ=Delta)
        conclude("W*(D - F*N) == Δ")
    conclude("det(s*I - A - B*F) == ψ")
    if law.invariant_factors:
        factors = diagonal_matrix(ring, law.invariant_factors)
        note("the invariant factors", "Rosenbrock's control structure theorem", "det(Ψ) == ψ", Ψ=factors)
        conclude("invariants(s*I - A - B*F, Ψ)")


def _stabilization(law: StabilizingLaw) -> None:
    (p, L, N), m = law._numerators, law.plant.ninputs
    q = math.prod((block.factor for block in law._blocks), start=p**0)
    note("the problem", "", "P == [s*I - A, -B]", "χ == det(s*I - A)", A=law.plant.A, B=law.plant.B, χ=law._open_loop)
    note("the roots that move", "the argument principle", "entire(χ/p)", p=p)
    modal = "entire(L*(s*I - A)/p)", "entire((N - L*B)/p)", f"det(p*I - N) == {f'p**{m - 1}*' * (m > 1)}q"
    note("a gain on their modes", "pole placement on the rows that sI - A annihilates modulo p", *modal, q=q, L=L, N=N)
    rows = "K == [0, I - N/p] - L*P/p", "det([[P], [K]]) == χ*q/p"
    note("distributed delays", "adding multiples of the plant's rows, which keeps the determinant", *rows)
    conclude("[-F, I - H] == K")


def note_stages(step: Step) -> None:
    """A law that was read from a file, or made by substitution, was not constructed in that step."""
    result = step.outputs.get("result")
    with unheard():
        if isinstance(result, Placement) and "pair" in step.inputs:
            _placement(result)
        elif isinstance(result, StabilizingLaw) and "decay" in step.inputs:
            _stabilization(result)
        elif isinstance(result, StabilizingObserver) and "decay" in step.inputs:
            with aside() as stages:
                _stabilization(result.dual)
            note_duality(result.plant, stages)
