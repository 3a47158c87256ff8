"""The Jordan form over a field that holds the eigenvalues, by partial fractions on the cycles of the Frobenius form."""

from __future__ import annotations

import contextlib
import math
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from bezout.modules.abilities import natural_number
from bezout.proofs.errors import BezoutError, InputError, MissingAbility
from bezout.rings.element import Element
from bezout.rings.multiplicities import removed
from bezout.rings.ring import Ring

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix

# Ways to order eigenvalues, of which the first that applies is used: real numbers, residues, complex numbers, any.
_ORDERS: tuple[Callable[[Element], Any], ...] = (
    operator.neg,
    lambda x: int(-x),
    lambda x: (complex(-x).real, complex(-x).imag, str(x)),
)


class Chain(NamedTuple):
    """The columns of a Jordan block in the basis 1, s, s², … of its cycle, and the matching rows of the inverse."""

    columns: list[list[Element]]
    rows: list[list[Element]]


def _in_order(roots: list[tuple[Element, int]]) -> list[tuple[Element, int]]:
    """By rising multiplicity and then from the right, as in SageMath."""
    for order in _ORDERS:
        with contextlib.suppress(BezoutError, OverflowError):
            return sorted(roots, key=lambda root: (root[1], order(root[0])))  # noqa: B023
    return sorted(roots, key=lambda root: (root[1], str(root[0])))


def _roots(f: Element) -> list[tuple[Element, int]]:
    """Those in the field. The squarefree parts are often linear, which needs no factorization."""
    found = []
    for part, exponent in f.squarefree_decomposition():
        try:
            roots = [-part.coefficient(0)] if part.degree() == 1 else [root for root, _ in part.roots()]
        except MissingAbility:
            raise f._ring._lacks("factorization", "a Jordan form without the argument eigenvalues") from None
        found += [(root, exponent) for root in roots]
    return found


def found_eigenvalues(A: Matrix, characteristic: Element) -> list[Element]:
    """The distinct eigenvalues. Those on the diagonal are recognized in any field."""
    ring, rest, roots = characteristic._ring, characteristic, []
    for entry in A.diagonal():
        multiplicity, rest = removed(rest, ring([-entry, 1]))
        roots += [(entry, multiplicity)] * bool(multiplicity)
    others = _roots(rest)
    if sum(multiplicity for _, multiplicity in others) < rest.degree():
        missing = rest._exact(math.prod((ring([-x, 1]) ** k for x, k in others), start=ring.one()))
        raise InputError(
            f"the roots of {missing} are eigenvalues that do not lie in {A._ring}: "
            "give a base_ring that holds them, such as ConstantField(), or take the Frobenius form"
        )
    return [root for root, _ in _in_order(roots + others)]


def given_eigenvalues(field: Ring, characteristic: Element, eigenvalues: object) -> list[Element]:
    """The distinct ones among a user's pairs (eigenvalue, multiplicity), which must be those of the matrix."""
    pairs = list(eigenvalues) if isinstance(eigenvalues, Iterable) else None
    if pairs is None or not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InputError("eigenvalues must be a list of pairs (eigenvalue, multiplicity)")
    ring, roots = characteristic._ring, [(field(x), natural_number(k, "a multiplicity")) for x, k in pairs]
    powers = (ring([-x, 1]) ** k for x, k in roots)
    if sum(k for _, k in roots) != characteristic.degree() or math.prod(powers, start=ring.one()) != characteristic:
        raise InputError(f"the given eigenvalues are not the roots of the characteristic polynomial {characteristic}")
    listed = [x for x, k in roots if k]
    return [x for i, x in enumerate(listed) if x not in listed[:i]]


def chain(f: Element, root: Element) -> Chain:
    """The columns are f/(s - λ)^j. The rows are the coefficients of 1/(s - λ)^j in the partial fractions of s^i/f."""
    linear, zero = f._ring([-root, 1]), root._ring.zero()
    columns, cofactor = [], f
    while not (division := cofactor.quo_rem(linear))[1]:
        cofactor = division[0]
        columns.append(list(map(cofactor.coefficient, range(f.degree()))))
    taylor: list[Element] = []  # of the cofactor at λ, and then of s^i/cofactor
    for _ in columns:
        cofactor, value = cofactor.quo_rem(linear)
        taylor.append(value.coefficient(0))
    series = [1 / c for c in taylor[:1]]
    while len(series) < len(taylor):
        series.append(-series[0] * sum(map(operator.mul, taylor[1:], reversed(series)), zero))
    table = []
    for _ in range(f.degree()):
        table.append(series[::-1])
        series = [root * c + lower for c, lower in zip(series, (zero, *series))]
    return Chain(columns, list(map(list, zip(*table))))


def jordan_blocks(A: Matrix, blocks: Sequence[tuple[Element, int]]) -> Matrix:
    """A matrix like A, with these eigenvalues and sizes, and with ones above the diagonal."""
    diagonal = [(root, k > 0) for root, size in blocks for k in range(size)]
    rows = [[A._ring.zero()] * A._ncols for _ in A._rows]
    for i, (root, is_linked) in enumerate(diagonal):
        rows[i][i] = root
        if is_linked:
            rows[i - 1][i] = A._ring.one()
    return A._like(rows)


def is_jordan(M: Matrix) -> bool:
    return M.is_square() and all(
        i == j or not x or j == i + 1 and x.is_one() and M[i, i] == M[j, j]
        for i, row in enumerate(M._rows)
        for j, x in enumerate(row)
    )
