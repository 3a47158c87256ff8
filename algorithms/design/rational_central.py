"""A factorization around a rational controller, for unstable roots that have no closed form.

Floating point proposes the controller, from a rational model of the plant. It is rounded, and its loop with the true
plant has a quasipolynomial for its determinant, whose roots are then counted exactly. No new constant arises.
"""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

from bezout.algorithms.design.factorization import Choice, Factorization, hidden_modes
from bezout.algorithms.design.observer_based import Gain, observer_rows
from bezout.algorithms.design.paces import decimal, longest_delay
from bezout.algorithms.design.process import Process, pole_factors
from bezout.algorithms.design.stable_fractions import (
    Factors,
    StableRows,
    factors_of,
    is_stable,
    least_multiple,
    product,
    unstable_roots,
)
from bezout.algorithms.realization.states import Quadruple
from bezout.modules.construction import identity_matrix, matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.rings.constants.words import with_roots
from bezout.rings.standard.numbers import QQ

if TYPE_CHECKING:
    from bezout.algorithms.design.approximants import Model

_MOST_ATTEMPTS, _DIGITS = 4, 5


def _pole_polynomial(process: Process, moving: Factors) -> Factors:
    """The unstable factors of the least common denominator of G's minors."""
    known = process.modes & Factors({f: k + 1 for f, k in moving.items()})
    if process.states is not None and known == moving:
        return moving
    minors = [x for size in range(2, min(process.G.shape) + 1) for x in process.G.minors(size)]
    found = least_multiple([moving, *(factors_of(x.denominator()) for x in minors)])
    return Factors({f: k for f, k in found.items() if f in moving})


def _controllers(process: Process, model: Model) -> tuple[StableRows, Matrix]:
    """The model's controller as [Y, X] and, in its right fraction Ỹ·X̃⁻¹, as [Ỹ; X̃]."""
    ring, (p, m) = process.ring, process.G.shape
    A, B, C, F, L = (matrix(QQ, [[decimal(x, _DIGITS) for x in row] for row in M]) for M in model)
    law, dual = (
        Gain(gain.change_ring(ring), zero_matrix(ring, gain.nrows()), factors_of(ring(closed.charpoly())))
        for gain, closed in ((F, A + B * F), (L.transpose(), A + L * C))
    )
    system = Quadruple(A, B, C, zero_matrix(QQ, p, m)).over(ring)
    return observer_rows(system, law, dual)[1], observer_rows(system.dual(), dual, law)[1].fractions().transpose()


def _residual(process: Process, right: Matrix, moved: Factors, choose: Choice) -> StableRows:
    """[D̃, -D̃·G]. For several outputs D̃ = (X̃ + G·Ỹ)⁻¹, which plainly is coprime to D̃·G."""
    G, ring, m = process.G, process.ring, process.ninputs
    if process.noutputs == 1:
        below = ring(with_roots(choose(moved)[0]))
        D_left = identity_matrix(G.base_ring(), 1) * product(ring, moved) / below
    else:
        D_left = (right[m:, :] + G * right[:m, :]).inverse()
    rows = D_left.augment(-D_left * G)
    return StableRows.over(rows, map(least_multiple, pole_factors(rows, "the residual")))


def by_approximation(process: Process, moving: Factors, choose: Choice) -> Factorization | None:
    """None if no model of modest order gives a stable loop."""
    from bezout.algorithms.design.approximants import proposed_models

    moved, p = _pole_polynomial(process, moving), process.noutputs
    if process.states is not None:
        hidden_modes(process, moved)
    roots = list(map(complex, unstable_roots(moved)))
    pace = max(1 / (2 * longest_delay(process)), *(1.5 * root.real for root in roots))
    for model in itertools.islice(proposed_models(process, roots, pace), _MOST_ATTEMPTS):
        central, right = _controllers(process, model)
        residual, rows = _residual(process, right, moved, choose), central.fractions()
        denominator = None if process.states is not None else residual.above[:, :p]
        determinant = (rows[:, p:] + rows[:, :p] * process.G).det() * process.determinant(denominator)
        fixed = factors_of(determinant.numerator())
        if all(map(is_stable, least_multiple([fixed, *central.below, *residual.below]))):
            fixed.subtract(factors_of(determinant.denominator()))
            return Factorization(process, residual, central, fixed, denominator, moved, None)
    return None
