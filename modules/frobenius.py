"""The Frobenius form over any field K. The matrix makes Kⁿ a K[s]-module, and a Smith form splits that into cycles."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from bezout.modules.dependence import dependence
from bezout.modules.krylov import krylov
from bezout.modules.smith import smith
from bezout.rings.element import Element
from bezout.rings.ring import Ring

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix

# The largest entries of the vectors that start the chains, in each attempt. Unit vectors give the plainest answer,
# and vectors in general position need no Smith form.
_HEIGHTS = (0, 2, 100)


class Cycle(NamedTuple):
    """The columns w, Aw, … of ``basis`` span an invariant subspace, on which A has this minimal polynomial."""

    polynomial: Element
    basis: Matrix


def polynomials_over(field: Ring, variable: str | None = None) -> Ring:
    """K[s], or polynomials in another letter if K has an s of its own."""
    letters = itertools.chain("sx", (f"x{k}" for k in itertools.count(1)))
    return field[next(name for name in letters if name not in field.names()) if variable is None else variable]


def _starts(A: Matrix, height: int) -> Iterator[Matrix]:
    """Columns that span the whole space."""
    size, rng = A.nrows(), Random(height)
    for _ in range(size if height else 0):
        yield A._like(([A._ring(rng.randint(1, height))] for _ in range(size)), 1)
    identity = A._identity(size)
    yield from (identity[:, i] for i in range(size))


def _chains(A: Matrix, ring: Ring, height: int) -> Iterator[tuple[Matrix, list[Element]]]:
    """Add v, Av, … to a basis for as long as they are independent, for one v after another.

    Each chain gives the basis so far and its relation: polynomials t_i with Σ t_i(A)·v_i = 0, the last of them monic.
    """
    size, basis, ends, guess = A.nrows(), A[:, :0], [0], A.nrows()
    for v in _starts(A, height):
        if (known := ends[-1]) == size:
            return
        for length in (min(guess, size - known), size - known):
            columns = basis.augment(krylov(A, v, length + 1))
            pivots, weights = dependence(columns)
            if len(pivots) < columns._ncols:
                break
        if len(pivots) > known:
            basis, ends, guess = columns[:, : len(pivots)], [*ends, len(pivots)], len(pivots) - known
            line = list((-weights([len(pivots)])).columns()[0])
            yield basis, [ring(line[a:b] + [1] * (b == ends[-1])) for a, b in itertools.pairwise(ends)]


def _splits(rows: Sequence[list[Element]]) -> bool:
    """Whether the last relation is a multiple of its last entry, as is the last entry of the one before."""
    *others, last = rows[-1]
    return all(map(last.divides, others + [row[-1] for row in rows[-2:-1]]))


def _presentation(A: Matrix, ring: Ring) -> tuple[Matrix, list[list[Element]], bool]:
    """A basis of chains, their triangular relations, and whether those all split."""
    for height in _HEIGHTS:
        basis, rows, is_split = A, [], True
        for basis, relation in _chains(A, ring, height):  # noqa: B007
            rows.append(relation)
            if not (is_split := is_split and _splits(rows)) and height != _HEIGHTS[-1]:
                break
        if is_split:
            break
    return basis, rows, is_split


def _coordinates(generator: list[Element], rows: Sequence[list[Element]]) -> list[Element]:
    """Those of Σ g_i(A)·v_i in the basis of chains."""
    found: list[Element] = []
    for relation in reversed(rows):
        *generator, last = generator
        quotient, remainder = last.quo_rem(relation[-1])
        if quotient:
            generator = [g - quotient * t for g, t in zip(generator, relation)]
        found[:0] = map(remainder.coefficient, range(relation[-1].degree()))
    return found


def cycles(A: Matrix, ring: Ring) -> list[Cycle]:
    """A direct sum in which each polynomial is a multiple of the next. ``ring`` is K[s].

    If U·T·V = D for the relations T, then the rows of V⁻¹ = D⁻¹·U·T are generators whose relations are D.
    """
    basis, rows, is_split = _presentation(A, ring)
    if len(rows) == 1:
        return [Cycle(rows[0][0], basis)]
    T = type(A)(ring, (row + [ring.zero()] * (len(rows) - len(row)) for row in rows), len(rows))
    polynomials = T.diagonal()
    if not is_split:
        form, left, _ = smith(T)
        polynomials, T = form.diagonal()[::-1], (left * T)[::-1, :]
    kept = [(f, row) for f, row in zip(polynomials, T._rows) if f.degree() > 0]
    weights = A._like(_coordinates([x._exact(f) for x in row], rows) for f, row in kept)
    generators = basis * weights.transpose()
    return [Cycle(f, krylov(A, generators[:, j], f.degree())) for j, (f, _) in enumerate(kept)]


def companion_blocks(A: Matrix, polynomials: Sequence[Element]) -> Matrix:
    """A matrix like A, whose blocks have ones below the diagonal and the negated coefficients in the last column."""
    rows, start = [[A._ring.zero()] * A._ncols for _ in A._rows], 0
    for f in polynomials:
        end = start + f.degree()
        for i, c in zip(range(start, end), f.coefficients()):
            rows[i][end - 1] = -c
            if i > start:
                rows[i][i - 1] = A._ring.one()
        start = end
    return A._like(rows)


def is_frobenius(M: Matrix) -> bool:
    if not M.is_square():
        return False
    A, size = M.change_ring(M._ring.fraction_field()), M._ncols
    ring, ends = polynomials_over(A._ring), [i for i in range(size + 1) if i in (0, size) or not A[i, i - 1]]
    polynomials = [ring([*(-A[i, b - 1] for i in range(a, b)), 1]) for a, b in itertools.pairwise(ends)]
    return companion_blocks(A, polynomials) == A and all(map(Element.divides, polynomials[1:], polynomials))
