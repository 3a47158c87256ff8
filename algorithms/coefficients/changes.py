"""The module that holds every change of the characteristic polynomial by feedback."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from random import Random

from bezout.algorithms.coefficients.single_input import SingleInput, coefficient_rows
from bezout.algorithms.reachability import minors, ranks
from bezout.algorithms.reachability.divisors import is_ring_controllable, last_invariant_factor
from bezout.algorithms.reachability.fixed_modes import uncontrollable_polynomial
from bezout.algorithms.reachability.submodule import reachable_span
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ


def possible_changes(A: Matrix, B: Matrix) -> Matrix:
    """Independent rows that span every change of the coefficients by feedback. With one input, all of the span occurs.

    det [[sI - A, -B], [-F, I]] is det(sI - A) plus the other maximal minors of [sI - A, -B] times minors of F.
    """
    ring, n = A.base_ring(), A.nrows()
    if B.ncols() == 1:
        return SingleInput(A, B).basis
    if is_ring_controllable(A, B, kalman_matrix(A, B)):
        return identity_matrix(ring, n)
    changes = list(minors.minors_with_inputs(A, B, minors.characteristic(A)))
    if ranks.coefficient_field(A) is not QQ or not changes:
        return _row_basis(coefficient_rows(ring, changes, n))
    # The polynomial of the uncontrollable part divides every change, and the quotients have full rank.
    hidden = uncontrollable_polynomial(A, reachable_span(A, B))
    basis = _row_basis(coefficient_rows(ring, [x._exact(hidden) for x in changes], n - hidden.degree()))
    return coefficient_rows(ring, [hidden.parent()(list(row)) * hidden for row in basis.rows()], n)


def _triangular(rows: Iterable[Sequence[Element]], n: int, d: Element) -> list[list[Element]]:
    """Hermite's basis of the span of these rows and of d·I. It is kept reduced as the rows come in."""
    H = [list(row) for row in (identity_matrix(d.parent(), n) * d).rows()]

    def cancelled(row: list[Element], j: int) -> list[Element]:
        quotient = row[j] // H[j][j]
        return [(x - quotient * y) % d if y else x for x, y in zip(row, H[j])] if quotient else row

    for given in rows:
        row, changed = [x % d for x in given], 0
        for j in range(n):
            if (row := cancelled(row, j))[j]:
                g, u, v = H[j][j].xgcd(row[j])
                a, b, pairs = H[j][j]._exact(g), row[j]._exact(g), list(zip(H[j], row))
                H[j], row = [(u * x + v * y) % d for x, y in pairs], [(a * y - b * x) % d for x, y in pairs]
                changed = j + 1
        for i in reversed(range(changed)):
            for j in range(i + 1, n):
                if quotient := H[i][j] // H[j][j]:
                    H[i] = [x - quotient * y if y else x for x, y in zip(H[i], H[j])]
    return H


def _prime_by_prime(M: Matrix, d: Element) -> Matrix:
    """A basis of a span that holds d·I. Modulo one prime power of d, the numbers swell far less than modulo d."""
    n, rows = M.ncols(), []
    for prime, exponent in d.factor():
        cofactor = d._exact(power := prime**exponent)
        rows += [[x * cofactor for x in row] for row in _triangular(M.rows(), n, power)]
    return M._like(_triangular(rows, n, d), n)


def _row_basis(M: Matrix) -> Matrix:
    """A basis of the span of many rows.

    At full rank the span holds d·I, with d its last invariant factor. Starting from those rows keeps the others small.
    """
    ring, (count, n), rng = M.base_ring(), M.shape, Random(0)
    if count > n:
        multiple = ranks.gcd(*((ranks.random_matrix(ring, n, count, rng) * M).det() for _ in range(2)))
        if multiple and ranks.coefficient_field(M) is QQ:
            M = _prime_by_prime(M, multiple)
        elif multiple:
            d = last_invariant_factor(M.transpose(), multiple)
            M = (identity_matrix(ring, n) * d).stack(M.apply_map(lambda entry: entry % d))
    return M.transpose().image_basis().transpose()
