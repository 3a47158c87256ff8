"""Point delays alone, for several inputs and a plant that is controllable over K[z], by deflation.

One factor of the target is placed on a direct summand of K[z]^n, and the quotient pair is again controllable over the
ring. For real poles this cannot fail for long (Morse's theorem), but the degrees in z grow at each step, so the search
gives up at a bound on them, and on the size of the coefficients.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from bezout.algorithms.assignment.flat import flat_design, luenberger_output, shared_out
from bezout.algorithms.assignment.law import entries, reach
from bezout.algorithms.assignment.pair import Pair
from bezout.modules.construction import block_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.pseudo.words import written_bits

_MAX_BITS = 300_000


def _invariant_columns(pair: Pair, factor: Element) -> Iterator[tuple[Matrix, Matrix]]:
    """Solutions (X, U) of A·X + B·U = X·C, where C is the companion matrix of the factor, by rising degree."""
    n, m, k, ring = pair.n, pair.m, factor.degree(), pair.A.base_ring()
    plant, state = pair.A.augment(pair.B), (pair.A**0).augment(zero_matrix(ring, n, m))

    def companion(i: int, j: int) -> Element:
        return -ring(factor.coefficient(i)) if j == k - 1 else ring(int(i == j + 1))

    blocks = [[plant * int(i == j) - state * companion(i, j) for i in range(k)] for j in range(k)]
    basis = block_matrix(blocks).right_kernel_basis()
    columns = sorted((basis[:, j] for j in range(basis.ncols())), key=reach)
    mixtures = (
        sum((column * weight**i for i, column in enumerate(columns[:count])), columns[0] * 0)
        for count in range(2, len(columns) + 1)
        for weight in (1, -1, 2)
    )
    for vector in itertools.chain(columns, mixtures):
        both = block_matrix([[vector[j * (n + m) : (j + 1) * (n + m), :] for j in range(k)]])
        yield both[:n, :], both[n:, :]


def polynomial_gain(pair: Pair, factors: Sequence[Element], bound: int) -> Matrix | None:
    """F over K[z], of degree at most ``bound``, for which det(sI - A - B·F) is the product of the factors."""
    if reach(pair.A, pair.B) * max(1, pair.n // 2) > bound or sum(map(written_bits, entries(pair.pencil))) > _MAX_BITS:
        return None  # each further step multiplies both
    flat, ring = luenberger_output(pair), pair.A.base_ring()
    if flat is not None:
        design = flat_design(flat, shared_out(factors, sorted(flat.degrees), pair.ring), pair, "")
        return -design.rows[:, : pair.n].change_ring(ring)
    first, *others = sorted(factors, key=lambda factor: -factor.degree())
    k = first.degree()
    candidates = ((X.popov_form(), U) for X, U in _invariant_columns(pair, first))
    summands = ((found, U) for found, U in candidates if reach(found.form) == 0 and found.form.rank() == k)
    if (summand := next(summands, None)) is None:
        return None
    reduced, U = summand
    coordinates = reduced.left
    F, quotient = U * reduced.form[:k, :].inverse() * coordinates[:k, :], coordinates[k:, :]
    if not others:
        return F
    A = quotient * (pair.A + pair.B * F) * coordinates.inverse()[:, k:]
    inner = polynomial_gain(Pair(A, quotient * pair.B, pair.ring), others, bound)
    gain = None if inner is None else F + inner * quotient
    return gain if gain is not None and reach(gain) <= bound else None
