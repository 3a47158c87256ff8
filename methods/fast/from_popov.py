"""Hermite and Smith forms over K[s], from a fast Popov form: for GF(p), number fields and rational functions."""

from __future__ import annotations

import functools
import itertools
from random import Random

from bezout.methods.fast.algebraic import is_over_numbers
from bezout.methods.fast.companion import column_degrees
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.extensions import field_of
from bezout.methods.fast.flat import has_functions
from bezout.methods.fast.parameters import flat_of, random_unimodular
from bezout.methods.fast.prime_fields import characteristic, columns_at_a_point, is_modular, is_worth_a_companion
from bezout.methods.fast.split_primes import images
from bezout.modules.hermite import hermite
from bezout.modules.matrix import Matrix
from bezout.modules.patterns import is_scattered, lines_of
from bezout.modules.popov import popov
from bezout.modules.smith import invariant_factors, smith
from bezout.proofs.assumptions import assume, collect_assumptions, unheard
from bezout.rings.element import Element
from bezout.rings.ring import Ring


def _is_served(ring: Ring) -> bool:
    return is_modular(ring) or is_over_numbers(ring) or has_functions(ring)


def _pays(M: Matrix) -> bool:
    """Nothing swells over a finite field, and Euclid's algorithm is as quick on a small matrix."""
    if is_modular(M._ring):
        return min(M.shape) >= 8 and is_worth_a_companion(column_degrees(raw(M)))
    return field_of(M) is not None or has_functions(M._ring) and flat_of(M) is not None


def _is_upper_triangular(M: Matrix) -> bool:
    """Then Euclid's algorithm has no gcd to take on the way to a Hermite form."""
    return all(j >= i for i, row in enumerate(lines_of(M)) for j in row)


def _first_independent_columns(M: Matrix) -> list[int]:
    """From the ranks of the first so many columns. They are asked for where the rank would stop rising if it could."""

    def between(start: int, low: int, stop: int, high: int) -> list[int]:
        if high - low in (0, stop - start):
            return list(range(start, start + high - low))
        middle = max(start + high - low, (start + stop) // 2 if start else 0)
        rank = M[:, :middle].rank()
        return between(start, low, middle, rank) + between(middle, rank, stop, high)

    with unheard():
        return between(0, 0, M._ncols, M.rank())


@hermite.method(_is_served)
def _hermite(M: Matrix) -> tuple[Matrix, Matrix] | None:
    """On independent columns it is the Popov form for shifts that fall by more than the degree of any minor.

    Columns that were guessed are right if the form comes out in echelon shape.
    """
    if not _pays(M) or _is_upper_triangular(M) and all(M.diagonal()):
        return None
    is_guess = is_modular(M._ring) and characteristic(M) > 1000
    if not (columns := columns_at_a_point(M) if is_guess else _first_independent_columns(M)):
        return None
    gap = 2 * sum(column_degrees(raw(M))) + 1
    form, left = popov(M[:, columns] if len(columns) < M._ncols else M, tuple(-gap * j for j in range(len(columns))))
    if rest := [j for j in range(M._ncols) if j not in columns]:
        place = {j: k for k, j in enumerate(columns + rest)}
        form = form.augment(left * M[:, rest])[:, [place[j] for j in range(M._ncols)]]
        if any(any(row[:j]) for row, j in itertools.zip_longest(form._rows, columns)):
            return None
    return form, left


def _splits(H: Matrix) -> bool:
    """Whether each pivot divides its row and the next pivot."""
    pivots = H.diagonal()
    return all(a.is_one() or all(map(a.divides, (b, *row))) for a, b, row in zip(pivots, pivots[1:], H._rows))


def split_hermite(P: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """(H, U, C) with U·P·C = H, for a nonsingular P, where H most likely leaves only columns to subtract.

    A random constant C achieves that (Kaltofen, Krishnamoorthy and Saunders), unless the field is small. Reversing the
    columns of a triangular P often does, and keeps it sparse.
    """
    n, ring, rng = P._ncols, P._ring, Random(0)
    is_small = is_modular(ring) and characteristic(P) < n
    first = P._identity(n)[:, :: -1 if _is_upper_triangular(P) else 1]
    for size in (0, 2, 9, 99):
        C = random_unimodular(ring, n, size, rng) if size else first
        with unheard(), collect_assumptions() as assumed:
            H, U = hermite(_times(P, C))
            with unheard():
                if is_small or _splits(H):
                    break
    for assumption in assumed:
        assume(assumption)
    return H, U, C


def _times(A: Matrix, B: Matrix) -> Matrix:
    """A product in which a factor may be the identity."""
    one = A._identity(A._ncols)
    return B if A.shape == one.shape and one == A else A if B.shape == one.shape and one == B else A * B


def nonsingular_part(M: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """(P, left, right) with left·M·right = diag(P, 0), by reducing only the sides that need it."""
    with unheard():
        rank, left, right = M.rank(), M._identity(M.nrows()), M._identity(M._ncols)
    if rank < M.nrows():
        form, left = popov(M, (0,) * M._ncols)
        M = form[:rank, :]
    if rank < M._ncols:
        form, right = (part.transpose() for part in popov(M.transpose(), (0,) * rank))
        M = form[:, :rank]
    return M, left, right


def smith_by_hermite(M: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    P, left, right = nonsingular_part(M)
    H, U, C = split_hermite(P)
    (form, rows, columns), r, zero = smith.generic(H), P._ncols, M._ring.zero()
    return (
        M._like([form[i, i] if i == j < r else zero for j in range(M._ncols)] for i in range(M.nrows())),
        _times(_times(rows, U), left[:r, :]).stack(left[r:, :]),
        _times(right[:, :r], _times(C, columns)).augment(right[:, r:]),
    )


@smith.method(_is_served)
def _smith(M: Matrix) -> tuple[Matrix, Matrix, Matrix] | None:
    return smith_by_hermite(M) if _pays(M) and not is_scattered(M) else None


def _are_coprime(M: Matrix, polynomials: list[Element]) -> bool:
    """True is a proof. A common factor would show modulo a prime, if the first nonzero one keeps its degree there."""
    polynomials = list(filter(None, polynomials))
    if not polynomials or (K := field_of(M)) is None and not is_modular(M._ring):
        return False
    row = M._like([polynomials], len(polynomials))
    first, *others = raw(row)[0] if K is None else images(K, row)
    return first.degree() == polynomials[0].degree() and functools.reduce(type(first).gcd, others, first).degree() == 0


def _from_few_minors(M: Matrix) -> list[Element] | None:
    """All factors but the last are 1 if the determinant is squarefree, or prime to some smaller minors."""
    size, ones = min(M.shape), [M._ring.one()] * min(M.shape)
    if not M.is_square():
        return ones if _are_coprime(M, [M[:size, :size].det(), M[-size:, -size:].det()]) else None
    if not (determinant := M.det()):
        return None
    known = [determinant, determinant.derivative()]
    corners = (
        M[rows, columns].det() for rows in (slice(1, None), slice(-1)) for columns in (slice(1, None), slice(-1))
    )
    if _are_coprime(M, known) or _are_coprime(M, [*known, *corners]):
        return [*ones[1:], determinant.normalized()]
    return None


@invariant_factors.method(lambda ring: is_modular(ring) or is_over_numbers(ring))
def _invariant_factors(M: Matrix) -> list[Element] | None:
    if not (_pays(M) if is_modular(M._ring) else field_of(M)):
        return None
    if found := _from_few_minors(M):
        return found
    P = nonsingular_part(M)[0]
    return (P.shape != M.shape and P._rows and _from_few_minors(P)) or invariant_factors.generic(split_hermite(P)[0])
