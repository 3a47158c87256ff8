"""Closed-loop denominators: square polynomial matrices whose column degrees are the controllability indices."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from random import Random

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.chains import Chains, coefficients_at
from bezout.algorithms.systems.poles import coprime_pieces
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.element import Element


def centre(polynomial: Element) -> Element:
    """The mean of the roots of a monic polynomial, or 0 if their number is 0 in the field."""
    degree = polynomial.degree()
    count = polynomial.leading_coefficient() * degree
    return -polynomial.coefficient(degree - 1) / count if count else count


def _pieces(target: Element) -> list[Element]:
    """Monic factors of the target over its own field, with multiplicity. Those of a real target are real."""
    with unheard():
        pieces = [f for f, k in coprime_pieces(target) for _ in range(k)]
    return [target] if reading.is_real(target) and not reading.is_real(*pieces) else pieces


def _linked(polynomial: Element, room: Sequence[int]) -> list[list[Element]]:
    """A matrix with this determinant and these column degrees: a companion matrix in s - a, a the mean root."""
    ring = polynomial.parent()
    t = ring("s") - centre(polynomial)
    rows = [[t**k if i == j else ring.zero() for j, k in enumerate(room)] for i in range(len(room))]
    used = [j for j, k in enumerate(room) if k]
    for j, following in itertools.pairwise(used):
        rows[j][following] = -ring.one()
        polynomial, rows[used[-1]][j] = polynomial.quo_rem(t ** room[j])
    if used:
        rows[used[-1]][used[-1]] = polynomial
    return rows


def _dealt(pieces: Sequence[Element], lengths: Sequence[int], one: Element) -> tuple[Matrix, list[int]]:
    """Deal the factors out to the chains. Those that fit in none link the chains that have room left."""
    room, diagonal, left_over = list(lengths), [one] * len(lengths), []
    for piece in sorted(pieces, key=lambda piece: -piece.degree()):
        j = room.index(max(room))
        if piece.degree() <= room[j]:
            room[j], diagonal[j] = room[j] - piece.degree(), diagonal[j] * piece
        else:
            left_over.append(piece)
    rows = ([x * d for x, d in zip(row, diagonal)] for row in _linked(math.prod(left_over, start=one), room))
    return Matrix(one.parent(), rows, len(room)), room


def with_determinant(chains: Chains, target: Element, deals: int) -> Iterator[Matrix]:
    """Denominators with this determinant: block diagonal, or keeping one triangle of the open loop's couplings."""
    pieces, rng = _pieces(target), Random(0)
    for _ in range(deals):
        M, room = _dealt(pieces, chains.lengths, target.parent().one())
        yield M
        opened = (chains.B_m * chains.D).change_ring(target.parent())
        order = rng.sample(range(len(room)), len(room))
        for sign in (1, -1):
            level = [0 if k else sign * (place + 1) for k, place in zip(room, order)]
            rows = ([opened[i, j] if a < b else M[i, j] for j, b in enumerate(level)] for i, a in enumerate(level))
            yield Matrix(M.base_ring(), rows, len(room))
        rng.shuffle(pieces)


def _transferred(M: Matrix, donor: int, receiver: int, power: Element) -> Matrix:
    """Add a multiple of the receiver's row to the donor's, and reduce that row by the receiver's column."""
    rows = [list(row) for row in M.rows()]
    rows[donor] = [x + power * y for x, y in zip(rows[donor], rows[receiver])]
    for j in range(len(rows)):
        if j != receiver:
            quotient = rows[donor][j] // rows[donor][receiver]
            for row in rows:
                row[j] -= quotient * row[receiver]
    return Matrix(M.base_ring(), rows, M.ncols())


def with_column_degrees(M: Matrix, lengths: Sequence[int], shift: Element) -> Matrix:
    """Rosenbrock's construction: move the column degrees of a diagonal block to ``lengths``.

    The block is the square one on the left of M, and its degrees descend and majorize the lengths. Other columns
    follow the row operations. The block keeps its invariant factors, and ends with leading column matrix I. Moving one
    unit of degree always works, but doubles the digits, so the largest move that works is taken.
    """
    degrees, s, size = [x.degree() for x in M.diagonal()], M.base_ring()("s") - shift, len(lengths)
    while degrees != list(lengths):
        j = next(j for j, k in enumerate(lengths) if degrees[j] > k)
        i = next(i for i, k in enumerate(lengths) if degrees[i] < k)
        for units in range(min(degrees[j] - lengths[j], lengths[i] - degrees[i]), 0, -1):
            moved = _transferred(M, j, i, s**units)
            wanted = [d + units * ((l == i) - (l == j)) for l, d in enumerate(degrees)]
            if moved[:, :size].column_degrees() == wanted:
                break
        M, degrees = spaces.inverse(coefficients_at(moved[:, :size], wanted)) * moved, wanted
    return M
