"""The rank and the invariant factors of [B, AB, ...] over QQ[z], from the pair and without that matrix.

Locally at some primes, two steps suffice. A common factor of B divides every invariant factor. Once B has an entry that
is a unit, its column b is a basis vector, and modulo b there remains a pair with one state less, in which A·b takes the
place of b. Scaling A, or a column of B, by a unit changes nothing, so all entries stay integer polynomials.
"""

from __future__ import annotations

import itertools

from flint import fmpq_poly, fmpz_poly

from bezout.methods.fast.elimination import is_rational
from bezout.methods.fast.kronecker import cleared
from bezout.methods.fast.ranks import columns_at_a_point
from bezout.modules import ranks
from bezout.modules.elimination import echelon
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import Places
from bezout.rings.element import Element
from bezout.rings.words import variable_of

Columns = list[list[fmpz_poly]]
_ZERO, _ONE = fmpz_poly(), fmpz_poly([1])


def _content(columns: Columns) -> fmpz_poly:
    content = _ZERO
    for entry in sorted(filter(None, itertools.chain(*columns)), key=len):
        if (content := content.gcd(entry)) == _ONE:
            break
    return content or _ONE


def _part_at(x: fmpz_poly, primes: fmpz_poly) -> fmpz_poly:
    """The largest divisor of x that is made of these primes."""
    part = _ONE
    while (primes := primes.gcd(x)).degree() > 0:
        part, x = part * primes, x // primes
    return part


def _divided(columns: Columns, divisor: fmpz_poly) -> Columns:
    return columns if divisor == _ONE else [[x // divisor for x in column] for column in columns]


def _without_units(columns: Columns, primes: fmpz_poly) -> Columns:
    content = _content(columns)
    return _divided(columns, content // _part_at(content, primes))


def _modulo(A: Columns, B: Columns, i: int, j: int, primes: fmpz_poly) -> tuple[Columns, Columns]:
    """The pair modulo column j of B, whose entry i is a unit."""
    b = B[j]

    def projected(x: list[fmpz_poly]) -> list[fmpz_poly]:
        return [b[i] * x[k] - b[k] * x[i] for k in range(len(b)) if k != i]

    image = [sum((x * y for x, y in zip(row, b)), _ZERO) for row in zip(*A)]
    inputs = map(projected, [*B[:j], *B[j + 1 :], image])
    states = _without_units([projected(x) for x in A[:i] + A[i + 1 :]], primes)
    return states, [_without_units([x], primes)[0] for x in inputs]


def _pivot(B: Columns, primes: fmpz_poly) -> tuple[int, int, fmpz_poly]:
    """The place of a short entry that few of the primes divide, and the product of those that do."""
    places = sorted((len(x), x.height_bits(), i, j) for j, column in enumerate(B) for i, x in enumerate(column) if x)
    found = []
    for *_, i, j in places:
        found.append((i, j, shared := primes.gcd(B[j][i])))
        if shared == _ONE:
            break
    return min(found, key=lambda entry: entry[2].degree())


def _steps(A: Columns, B: Columns, primes: fmpz_poly) -> list[fmpz_poly]:
    """The ratio of each invariant factor to the one before. Primes that no one pivot serves part ways."""
    steps = []
    while B := list(filter(any, B)):
        steps.append(_part_at(_content(B), primes))
        if len(A) == 1:
            break
        B = _divided(B, steps[-1])
        i, j, shared = _pivot(B, primes)
        if shared != _ONE:
            branches = (_steps(A, B, part)[1:] for part in (shared, primes // shared))
            return steps + [x * y for x, y in zip(*branches, strict=True)]
        A, B = _modulo(A, B, i, j, primes)
    return steps


def _integer_pair(A: Matrix, B: Matrix) -> tuple[Columns, Columns]:
    n, flat = A.nrows(), cleared([[x._raw for column in A.columns() for x in column]])[0][0]
    return [flat[k * n : (k + 1) * n] for k in range(n)], cleared([[x._raw for x in b] for b in B.columns()])[0]


def _local_factors(A: Matrix, B: Matrix, multiple: Element) -> list[Element]:
    """The nonzero invariant factors, each without the primes that do not divide ``multiple``."""
    ring, primes = A.base_ring(), multiple._raw.numer()
    primes //= primes.gcd(primes.derivative())
    steps = _steps(*_integer_pair(A, B), primes)
    return [ring.element(fmpq_poly(x)).normalized() for x in itertools.accumulate(steps, fmpz_poly.__mul__)]


def _first_columns(A: Matrix, B: Matrix) -> Places:
    """The columns of [B, AB, ...] that are independent of those before them over QQ(z)."""
    (states, queue), places, found = _integer_pair(A, B), list(range(B.ncols())), []
    while queue and states:
        place = places.pop(0)
        if any(queue[0]):
            found.append(place)
            places.append(place + B.ncols())
            states, queue = _modulo(states, queue, _pivot(queue[:1], _ONE)[0], 0, _ONE)
        else:
            queue.pop(0)
    return tuple(found)


@ranks.krylov_columns.method(is_rational)
def _krylov_columns(K: Matrix, A: Matrix, B: Matrix) -> Places | None:
    if K.degree() <= 0:
        return None
    leading = tuple(range(K.nrows()))
    return leading if columns_at_a_point(K) == leading else _first_columns(A, B)


@ranks.krylov_factors.method(is_rational)
def _krylov_factors(K: Matrix, A: Matrix, B: Matrix, columns: Places) -> list[Element]:
    """Only the primes of one largest minor can occur."""
    ones, span = [K._ring.one()] * len(columns), K[:, columns]
    if K.degree() <= 0:
        return ones
    rows = columns_at_a_point(span.transpose())
    minor = span[rows, :].det() if len(rows) == len(columns) else echelon(span, reduced=False).denominator
    return _local_factors(A, B, minor) if minor.degree() else ones


@ranks.krylov_orders.method(is_rational)
def _krylov_orders(K: Matrix, A: Matrix, B: Matrix) -> list[int]:
    return [factor.degree() for factor in _local_factors(A, B, variable_of(K._ring))]
