"""The formulas of a law that moves only some roots, from the equations that its certificate holds.

At a root r of order k, the rows w of adj(sI - A) and their multiples span k rows modulo (s - r)^k. The gain weighs
these, and L/p and N/p are the weighted sums of w/(s - r)^k and of w·B/(s - r)^k, reduced to their principal parts.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from flint import acb

from bezout.proofs.checker.document import Document
from bezout.proofs.coq import enclosures
from bezout.proofs.coq.symbols import Symbols
from bezout.proofs.coq.text import Refused
from bezout.proofs.coq.values import Rows, S, Value, Z, inverse, product

_MAX_TERMS = 300
_DIGITS = 40  # to which the place of a root is taken to be right


@dataclass(frozen=True)
class Root:
    """``factor`` is that of det(sI - A) which has it as a simple zero, unless there is no such one or several."""

    value: Value
    order: int
    factor: Value | None


def transposed(rows: Rows) -> Rows:
    return list(zip(*rows))


def placed(K: Symbols, factors: dict[Value, int], item: Document) -> Root:
    centre, order = enclosures.point(item["near"]), item["order"]
    found = enclosures.vanishing_at(K, list(factors), centre, _DIGITS)
    factor = found[0] if len(found) == 1 and factors[found[0]] == order else None
    for f in (f for f in found if f.degree() == 1 and Z not in f.variables()):
        return Root(K.variable(S) - f, order, factor)
    if factor is not None:
        return Root(K.zero_of(factor, centre), order, factor)
    if centre != 0 or not found:
        raise Refused("a root that it moves has no closed form, and is not placed as a simple zero of one factor")
    return Root(K.number(0), order, None)


def _taylor(K: Symbols, x: Value, root: Root) -> Value:
    """The polynomial that agrees with x to the order of the root."""
    shift = K.variable(S) - root.value
    if Z in x.variables():
        series = K.sum((-K.delay * shift) ** j / math.factorial(j) for j in range(root.order))
        x = x.substitute(Z, K.exp(-K.delay * root.value) * series)
    return x % shift**root.order


def _basis(K: Symbols, adjugate: Rows, root: Root) -> Rows:
    """The shortest rows that are independent, as far as balls can tell."""
    shift, basis, eliminated = K.variable(S) - root.value, [], list[tuple[int, list[acb]]]()
    rows = [[_taylor(K, x * shift**a, root) for x in row] for row in adjugate for a in range(root.order)]
    with enclosures.precision(enclosures.CENTRE_BITS):
        balls = enclosures.Balls(K)
        for row in sorted(rows, key=lambda row: sum(len(x.top) for x in row)):
            v = [balls.at(x, acb(k)) for x in row for k in range(root.order)]
            for j, pivot in eliminated:
                v = [x - y * v[j] / pivot[j] for x, y in zip(v, pivot)]
            if clear := [j for j, x in enumerate(v) if enclosures.is_clear_of_zero(x)]:
                basis.append(row)
                eliminated.append((clear[0], v))
    if len(basis) != root.order:
        raise Refused("intervals cannot find the eigenvectors of a root that it moves")
    return basis


def numerators(
    K: Symbols, roots: list[Root], blocks: list[tuple[Value, Rows]], A: Rows, B: Rows, chi: Value
) -> tuple[Rows, Rows, Rows]:
    """L, N, and N again with a name for each long entry of w·B."""
    n, m = len(A), len(B[0])
    if not roots:
        zeros = [[K.number(0)] * m] * m
        return [[K.number(0)] * n] * m, zeros, zeros
    adjugate = term = [[K.number(int(i == j)) for j in range(n)] for i in range(n)]
    for c in chi.coefficients()[-2:0:-1]:
        term = [[x + c * int(i == j) for j, x in enumerate(row)] for i, row in enumerate(product(term, A))]
        adjugate = [[x * K.variable(S) + y for x, y in zip(*pair)] for pair in zip(adjugate, term)]
    p = K.product((K.variable(S) - root.value) ** root.order for root in roots)
    W, WB, brief = list[list[Value]](), list[list[Value]](), list[list[Value]]()
    for root in roots:
        cofactor = K.product((K.variable(S) - other.value) ** other.order for other in roots if other is not root)
        for w in _basis(K, adjugate, root):
            b = [_taylor(K, x, root) for x in product([w], B)[0]]
            named = [
                K.defined(f"b{len(W) + 1}_{j}", x) if len(x.top) > 1 and root.order == 1 else x for j, x in enumerate(b)
            ]
            for rows, row in ((W, w), (WB, b), (brief, named)):
                rows.append([x * cofactor for x in row])
    equations = [
        [(x % f).terms().get(k, K.number(0)) for (x,) in (*product(brief, g), *product(g, [[p]]))]
        for f, g in blocks
        for k in range(f.degree())
    ]
    columns = transposed(equations)
    solved = product(columns[len(W) :], inverse(K, columns[: len(W)], _MAX_TERMS))
    gain = [[x and K.defined(f"k{i}_{j + 1}", x) for j, x in enumerate(row)] for i, row in enumerate(solved)]
    return product(gain, W), product(gain, WB), product(gain, brief)
