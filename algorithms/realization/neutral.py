"""Equations for a transfer matrix that has no states in the usual sense: neutral systems, and integral equations."""

from __future__ import annotations

import itertools

from bezout.algorithms.realization.minimal import NotRealizable, checked, require_proper
from bezout.algorithms.realization.states import on_derivatives
from bezout.algorithms.systems.plants import HigherOrderSystem
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.words import parameters_of


def implicit_realization(T: Matrix) -> HigherOrderSystem:
    """A1·x' + A0·x = Bu, y = Cx, with the poles of T for its roots.

    With T = R·P⁻¹ coprime, P·ξ = u and y = R·ξ, the state x holds the derivatives of each ξ_j below the degree of
    column j. If y needs the next derivatives, x holds them too, and P·ξ = u is then no differential equation in x.
    """
    fraction = T.right_coprime_fraction()
    reduced, determinant = fraction.denominator.column_reduced_form(), fraction.denominator.det().normalized()
    P, R = reduced.form, fraction.numerator * reduced.right
    ring, degrees = P.base_ring(), P.column_degrees()
    assert isinstance(ring, PseudopolynomialRing)
    require_proper(T, determinant)
    if not (lead := determinant.leading_coefficient()).coefficient(0):
        message = f"the denominator leads with {lead}, which vanishes at z = 0, so the output needs the future"
        raise NotRealizable(f"no realization: {message}", "monic denominator", determinant)
    if min(degrees) < 0:
        message = f"the coprime denominator has a column of degree {min(degrees)}: give the plant as A, B, C and D"
        raise NotRealizable(f"no minimal realization: {message}", "nonnegative degree", determinant)
    if R.shape == (1, 1) and R[0, 0].is_unit():  # so that the state is y, y', …
        P, R = P / R[0, 0], R**0
    is_strict = min(degrees) > 0 and all(x.degree() < d for row in R.rows() for x, d in zip(row, degrees) if x)
    counts = [d + (not is_strict) for d in degrees]
    n, m, last = sum(counts), len(counts), [end - 1 for end in itertools.accumulate(counts)]
    identity, inner = identity_matrix(ring, n), [i for i in range(n) if i not in last]
    lead_terms = P.leading_matrix(row_wise=False).change_ring(ring) * identity[last, :]
    A1 = identity[inner, :].stack(lead_terms if is_strict else zero_matrix(ring, m, n))
    A0 = (-identity[[i + 1 for i in inner], :]).stack(on_derivatives(P, counts))
    C = on_derivatives(R, counts)
    system = HigherOrderSystem([A0, A1], identity[:, n - m :], C, ring.delay(), parameters=parameters_of(ring))
    return checked(system, T)
