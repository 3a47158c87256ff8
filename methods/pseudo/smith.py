"""The Smith form over ℰ (Loiseau 2001, Theorem 3), invariant factors, and linear equations."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from random import Random

from bezout.methods.pseudo.hermite import hermite_rows
from bezout.methods.pseudo.kernel import kernel_rows
from bezout.methods.pseudo.minors import (
    Divisor,
    common_divisor,
    determinantal_divisors,
    is_unit,
    leading_divisors,
    normalized,
)
from bezout.methods.pseudo.rows import Rows, added, adjugate, block, core, exact, identity, times, transposed
from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import Undecided
from bezout.rings.formulas.curve import derivative
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.formula import ONE, ZERO, Formula

_MAX_MIXTURES = 60


def _ratios(divisors: list[Formula]) -> list[Formula]:
    return [normalized(exact(high, low)) for low, high in zip([ONE, *divisors], divisors)]


def factors_from_minors(A: Rows, ncols: int, delay: Formula) -> list[Formula]:
    size, rest, _, _ = core(A, ncols)
    return [ONE] * size + _ratios([d.value for d in determinantal_divisors(rest, ncols - size, delay)])


def factors_from_determinant(A: Rows, determinant: Formula, delay: Formula) -> list[Formula]:
    """The derivative of a determinant is a combination of the smaller minors, so only its multiple zeros matter."""
    determinant = normalized(determinant)
    repeated = ONE if is_unit(determinant) else common_divisor(determinant, derivative(determinant, delay), delay)
    if is_unit(repeated):
        return [ONE] * (len(A) - 1) + [determinant]
    size, rest, _, _ = core(A, len(A))
    divisors = itertools.islice(determinantal_divisors(rest, len(rest), delay, repeated), len(rest) - 1)
    return [ONE] * size + _ratios([*(d.value for d in divisors), determinant])


def smith_rows(A: Rows, ncols: int, delay: Formula) -> tuple[list[Formula], Rows, Rows]:
    """The invariant factors, and U and V for which U·A·V is diagonal with them."""
    size, rest, left, right = core(A, ncols)
    divisors = list(determinantal_divisors(rest, ncols - size, delay))
    if not divisors:
        return [ONE] * size, left, right
    if len(divisors) == ncols - size:
        U, V = _independent_columns(rest, divisors, delay)
    elif len(divisors) == len(rest):
        V, U = map(transposed, _independent_columns(transposed(rest), divisors, delay, flipped=True))
    else:
        tall, completion = _without_dependent_columns(rest, delay)
        U, V = _independent_columns(tall, list(determinantal_divisors(tall, len(divisors), delay)), delay)
        V = _on_columns(completion, V, 0)
    factors = [ONE] * size + _ratios([d.value for d in divisors])
    return factors, left[:size] + times(U, left[size:]), _on_columns(right, V, size)


def _on_columns(A: Rows, V: Rows, start: int) -> Rows:
    """A with the columns from ``start`` on multiplied by V, as many as V has rows."""
    end = start + len(V)
    return [row[:start] + times([row[start:end]], V)[0] + row[end:] for row in A]


def _without_dependent_columns(A: Rows, delay: Formula) -> tuple[Rows, Rows]:
    """(A', V) with V unimodular and A·V = [A', 0]. A' has independent columns, and none of the constants of V."""
    null = kernel_rows(transposed(A), len(A), delay)
    W = kernel_rows(transposed(null), len(null), delay)
    divisors = leading_divisors(transposed(W), len(W), delay)
    assert is_unit(divisors[-1].value)
    chosen = divisors[-1].witnesses[0].rows
    inverse, determinant = adjugate(block(W, range(len(W)), chosen))
    tall = [[exact(x, determinant) for x in row] for row in times(block(A, range(len(A)), chosen), inverse)]
    return tall, transposed(hermite_rows(transposed(W), len(W), delay, divisors)[1])


def _mixtures(first: tuple[int, ...]) -> Iterator[Rows]:
    """Constant unimodular matrices: a permutation that puts these columns first, then ever wilder ones."""
    size, rng = len(first), Random(0)
    permutation = block(identity(size), range(size), first)
    yield permutation
    for reach in range(2, _MAX_MIXTURES):
        lower = identity(size)
        for j, i in itertools.combinations(range(size), 2):
            lower[i][j] = Formula.of(rng.randint(-reach // 2, reach // 2) if reach > 2 else 1)
        yield times(permutation, lower)


def _independent_columns(A: Rows, divisors: list[Divisor], delay: Formula, flipped: bool = False) -> tuple[Rows, Rows]:
    """Kaplansky's step for all columns at once.

    For most constant G, the Hermite form of A·G has the invariant factors on its diagonal. Each then divides its row.
    """
    size, witness = len(divisors), divisors[-1].witnesses[0]
    for G in _mixtures(witness.rows if flipped else witness.columns):
        mixed = times(A, G)
        with unheard():
            leading = leading_divisors(mixed, size, delay)[1:]
        if all(is_zero(found.value - wanted.value) for found, wanted in zip(leading, divisors)):
            break
    else:
        raise Undecided("no small constant change of columns brings the invariant factors to the diagonal")
    H, U = hermite_rows(mixed, size, delay)
    columns = transposed(G)
    for i, j in itertools.combinations(range(size), 2):
        columns[j] = added(columns[j], -exact(H[i][j], H[i][i]) if H[i][j] else ZERO, columns[i])
    return U, transposed(columns)


def factored(A: Rows, delay: Formula) -> tuple[Rows, Rows]:
    """(A', X) with A·X = A', where the independent columns of A' span the same module as those of the nonzero A."""
    tall, V = _without_dependent_columns(A, delay)
    return tall, [row[: len(tall[0])] for row in V]
