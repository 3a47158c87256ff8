"""What follows from minors over K[s], for a field K of rational functions such as QQ(a, b) or QQ(z)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from random import Random

from flint import fmpq_mpoly

from bezout.methods.fast.coprime import assume_coprime
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.extensions import has_lone_powers
from bezout.methods.fast.flat import Flat, content, degree, has_functions, leading, primitive
from bezout.methods.fast.grids import cofactors, degree_bounds
from bezout.methods.fast.linear import Table, transposed
from bezout.modules import elimination
from bezout.modules.kernels import left_kernel
from bezout.modules.matrix import Matrix
from bezout.modules.patterns import is_scattered
from bezout.modules.popov import Shifts
from bezout.modules.smith import invariant_factors
from bezout.rings.element import Element
from bezout.rings.formulas.scopes import split
from bezout.rings.ring import Ring

_SMALL = 80  # terms times symbols: below it the generic algorithms are quick, and their assumptions are often plainer


def flat_of(M: Matrix) -> Flat | None:
    if 0 in M.shape or has_lone_powers(M) or (flat := Flat.of(M)) is None:
        return None
    terms = sum(len(x._raw) for row in flat.matrix._rows for x in row)
    return flat if terms * max(4 if min(M.shape) > 3 else 2, len(flat.scope.symbols)) >= _SMALL else None


@elimination.determinant.method(has_functions)
def _determinant(M: Matrix) -> Element | None:
    if M._ncols < 3 or (flat := flat_of(M)) is None:
        return None
    return flat.quotients([flat.matrix.det()._raw], math.prod(flat.scales))[0]


def random_unimodular(ring: Ring, n: int, size: int, rng: Random) -> Matrix:
    """Lower triangular, with ones on the diagonal and integers up to this size below it."""
    rows = ([ring(rng.randint(-size, size) if j < i else int(i == j)) for j in range(n)] for i in range(n))
    return Matrix(ring, rows, n)


def _largest_minor(F: Matrix) -> tuple[int, fmpq_mpoly]:
    """The rank, and a minor that shows it."""
    if F.is_square() and (determinant := F.det()):
        return F._ncols, determinant._raw
    found = elimination.echelon(F, reduced=False)
    return len(found.pivots), found.denominator._raw


@elimination.rank.method(has_functions)
def _rank(M: Matrix) -> int | None:
    """The rank holds wherever the shortest coefficient of one minor is not zero."""
    if (flat := flat_of(M)) is None:
        return None
    rank, minor = _largest_minor(flat.matrix)
    flat.assume_nonzero(min(split(minor, 0).values(), key=len))
    return rank


def _in_common(multiple: fmpq_mpoly, block: Table) -> fmpq_mpoly:
    return primitive(content([multiple, *itertools.chain(*block)]))


def _with_pivot(block: Table, divisor: fmpq_mpoly, multiple: fmpq_mpoly, rng: Random) -> Table:
    """Constant operations that bring to the corner an entry whose quotient by ``divisor`` is prime to ``multiple``."""
    places = sorted((degree(x), len(x), i, j) for i, row in enumerate(block) for j, x in enumerate(row) if x)
    for *_, i, j in places:
        if degree((block[i][j] / divisor).gcd(multiple)) == 0:
            return [[row[j], *row[:j], *row[j + 1 :]] for row in [block[i], *block[:i], *block[i + 1 :]]]
    for _ in ("rows", "columns"):
        first = block[0]
        for row in block[1:]:
            weight = rng.randint(-9, 9)
            first = [x + weight * y for x, y in zip(first, row)]
        block = transposed([first, *block[1:]])
    return _with_pivot(block, divisor, multiple, rng)


def _divisors(block: Table, rank: int, minor: fmpq_mpoly) -> Iterator[tuple[fmpq_mpoly, Table]]:
    """For k up to the rank, the gcd of all k×k minors, and some of them. ``minor`` is one of the largest.

    In Bareiss's elimination the entries are minors. Where each pivot is, at the roots of ``minor``, a divisor of all
    that are left, the steps are those towards a Smith form there. Elsewhere there are no invariant factors.
    """
    multiple, previous, rng = primitive(minor), minor**0, Random(0)
    for order in range(1, rank + 1):
        yield (divisor := _in_common(multiple, block)), block
        if order < rank and len(block) == len(block[0]) == 2:
            yield multiple, [[minor]]
            return
        if order < rank:
            (pivot, *lead), *rest = _with_pivot(block, divisor, multiple, rng)
            block = [[(pivot * x - factor * y) / previous for x, y in zip(row, lead)] for factor, *row in rest]
            previous = pivot


def _mixed(F: Matrix) -> Iterator[Table]:
    """With a single parameter, two matrices whose minors are others, to rule out values that are not special."""
    rng = Random(0)
    for _ in range(2 * (len(degree_bounds(raw(F)).keys() - {0}) == 1)):
        left, right = (random_unimodular(F._ring, size, 99, rng) for size in F.shape)
        yield raw(left.transpose() * F * right)


@invariant_factors.method(has_functions)
def _invariant_factors(M: Matrix) -> list[Element] | None:
    """At special values the gcds d_k of the minors can only gain factors, and their orders at a root are convex in k.

    So they all stay if none gains where the factors f_k rise: the minors over d_k must have no root in common with
    f_(k+1)/f_k, and for the last k none at all.
    """
    if (flat := flat_of(M)) is None or flat.is_heard() and is_scattered(M):
        return None
    rank, minor = _largest_minor(flat.matrix)
    divisors, blocks = zip(*_divisors(raw(flat.matrix), rank, minor))
    factors = [b / a for a, b in itertools.pairwise([flat.scope.one, *divisors])]
    if flat.is_heard():
        flat.assume_nonzero(*flat.scales, leading(divisors[-1]))
        rises = [b / a for a, b in itertools.pairwise(factors)] + [minor / divisors[-1]]
        runs = [blocks, *([block for _, block in _divisors(rows, rank, minor)] for rows in _mixed(flat.matrix))]
        for k, (divisor, rise) in enumerate(zip(divisors, rises)):
            if degree(rise) > 0 or k + 1 == rank:
                assume_coprime(flat, *([rise, *(x / divisor for row in run[k] for x in row)] for run in runs))
    return list(map(flat.monic, factors))


@left_kernel.method(has_functions)
def _left_kernel(M: Matrix, shifts: Shifts | None) -> Matrix | None:
    """A single relation among independent columns is the vector of their cofactors, without its common factor."""
    if M.nrows() != M._ncols + 1 or (flat := flat_of(M.transpose())) is None:
        return None
    if not any(minors := [x._raw for x in cofactors(flat.matrix)]):
        return None
    common = content(minors)
    row, shifts = [x / common for x in minors], shifts or (0,) * M.nrows()
    pivot = leading(row[max((degree(x) + shifts[j], j) for j, x in enumerate(row) if x)[1]])
    if flat.is_heard():
        flat.assume_nonzero(*flat.scales, pivot, min(split(common, 0).values(), key=len))
        assume_coprime(flat, row)
    return M._like([flat.quotients(row, pivot)], len(row))
