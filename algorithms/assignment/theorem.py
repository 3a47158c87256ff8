"""Loiseau's Theorem 7 as the paper proves it, on the generic algorithms.

It gives a law for every spectrally controllable plant. The other constructions in this folder are special methods:
where they apply, they give a law with the same closed loop and, as a rule, a shorter memory.
"""

from __future__ import annotations

from collections.abc import Sequence

from bezout.algorithms.assignment.closing import Design, from_flat_output
from bezout.algorithms.assignment.pair import Pair
from bezout.modules.construction import diagonal_matrix
from bezout.proofs.derivation import note
from bezout.rings.element import Element


def theorem_7(pair: Pair, factors: Sequence[Element]) -> Design:
    """A law with these m invariant factors, for a spectrally controllable pair (Loiseau 2001, section 3)."""
    # A coprime fraction (sI - A)⁻¹·B = N·D⁻¹, and its Bézout identity X·N + Y·D = I (Theorem 2).
    kernel = pair.pencil.right_kernel_basis()
    N, D = kernel[: pair.n, :], kernel[pair.n :, :]
    _, X, Y = N.right_xgcd(D)
    # D·V is column reduced, with the degrees of the factors (Theorem 6) and the unimodular leading matrix L.
    reduced = D.column_reduced_form([factor.degree() for factor in factors])
    L, V = reduced.form.leading_matrix(row_wise=False).change_ring(pair.ring), reduced.right
    # [-F, I - H] = L·diag(factors)·V⁻¹·[X, Y] solves equation (4), and division by sI - A makes it proper.
    note("coprime fraction", "freeness of kernels over a Bézout domain", "P*[[N], [D]] == 0", N=N, D=D)
    note("Bézout identity", "Loiseau 2001, Theorem 2", "X*N + Y*D == I", X=X, Y=Y)
    identities, degrees = ("degrees(D*V) == κ", "unimodular(V)"), tuple(factor.degree() for factor in factors)
    note("column reduction", "Loiseau 2001, Theorem 6", *identities, V=V, κ=degrees)
    identities, diagonal = ("R == L*Λ*inv(V)*[X, Y]", "unimodular(L)"), diagonal_matrix(pair.ring, factors)
    note("imposing the factors", "Loiseau 2001, equation (4)", *identities, L=L, Λ=diagonal)
    return from_flat_output(L, factors, V.inverse() * X.augment(Y), pair, "Theorem 7")
