"""The module that holds every change of the characteristic polynomial by feedback."""

from __future__ import annotations

from bezout.algorithms.coefficients.single_input import SingleInput, coefficient_rows
from bezout.algorithms.reachability import minors
from bezout.algorithms.reachability.fixed_modes import uncontrollable_polynomial
from bezout.algorithms.reachability.submodule import is_ring_controllable, reachable_span
from bezout.modules.construction import identity_matrix
from bezout.modules.kernels import compressed_rows
from bezout.modules.matrix import Matrix
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import coefficient_ring, known_quotient


def possible_changes(A: Matrix, B: Matrix) -> Matrix:
    """Independent rows that span every change of the coefficients by feedback. With one input, all of the span occurs.

    det [[sI - A, -B], [-F, I]] is det(sI - A) plus the other maximal minors of [sI - A, -B] times minors of F.
    """
    ring, n = A.base_ring(), A.nrows()
    if B.ncols() == 1:
        return SingleInput(A, B).basis
    if is_ring_controllable(A, B):
        return identity_matrix(ring, n)
    changes = list(minors.minors_with_inputs(A, B, minors.characteristic(A)))
    if coefficient_ring(A.base_ring()) is not QQ or not changes:
        return compressed_rows(coefficient_rows(ring, changes, n))
    # The polynomial of the uncontrollable part divides every change, and the quotients have full rank.
    hidden = uncontrollable_polynomial(A, reachable_span(A, B))
    basis = compressed_rows(coefficient_rows(ring, [known_quotient(x, hidden) for x in changes], n - hidden.degree()))
    return coefficient_rows(ring, [hidden.parent()(list(row)) * hidden for row in basis.rows()], n)
