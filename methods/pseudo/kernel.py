"""Bases of kernels over ℰ, with as few constants as the matrix allows.

The kernel over K[s, z] is free. A basis of it is a basis over ℰ unless it loses rank at a point of the curve
z = exp(-delay·s), and each such point is divided out.
"""

from __future__ import annotations

import functools

from bezout.methods.pseudo.local import has_no_zero, parted, principal_part
from bezout.methods.pseudo.minors import Minor, common_divisor, is_unit, leading_divisors, normalized
from bezout.methods.pseudo.polynomial_kernel import polynomial_kernels
from bezout.methods.pseudo.rows import (
    Row,
    Rows,
    added,
    adjugate,
    block,
    combination,
    core,
    exact,
    times,
    transposed,
    weight,
)
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.division import coprime_factors, normalizing_constant
from bezout.rings.formulas.formula import ZERO, Formula


def kernel_rows(A: Rows, ncols: int, delay: Formula) -> Rows:
    """A basis of {x : x·A = 0}."""
    size, rest, left, _ = core(A, ncols)
    candidates = (_saturated(rows, delay) for rows in polynomial_kernels(rest, ncols - size))
    basis = next((rows for rows in candidates if rows is not None), None)
    assert basis is not None
    return [_scaled(row) for row in times(basis, left[size:])]


def _scaled(row: Row) -> Row:
    """The first nonzero entry is normalized, unless that would put a symbol into the denominators."""
    lead = normalizing_constant(next(x for x in row if not is_zero(x)))
    return [x / lead for x in row] if all(symbol.relation is not None for symbol in lead.symbols()) else row


def _primitive(row: Row, delay: Formula) -> Row:
    first, *others = sorted((x for x in row if not is_zero(x)), key=weight)
    common = functools.reduce(lambda g, x: common_divisor(g, x, delay), others, normalized(first))
    return [exact(x, common) for x in row]


def _saturated(basis: Rows, delay: Formula) -> Rows | None:
    """A basis over ℰ; None if there are several rows, and the gcd of their maximal minors is zero or holds z."""
    if len(basis) <= 1:
        return [_primitive(row, delay) for row in basis]
    divisors = leading_divisors(transposed(basis), len(basis), delay)
    excess = divisors[-1].value
    if len(divisors) <= len(basis) or excess.degree(1) > 0:
        return None
    for f, order in [] if is_unit(excess) else coprime_factors(excess):
        for _ in range(order):
            basis = _divided_at(basis, f, delay)
    return basis


def _divided_at(basis: Rows, f: Formula, delay: Formula) -> Rows:
    """Replace one row by a combination that vanishes at the roots of f, divided by f."""
    minor, everything = Minor.empty(basis), range(len(basis[0]))
    while True:
        candidates = minor.bordered(range(len(basis)), everything)
        pivot = next((c for c in candidates if has_no_zero(c.value, f, delay)), None)
        if pivot is None:
            break
        minor = pivot
    i = next(i for i in range(len(basis)) if i not in minor.rows)
    values = [c.value for c in minor.bordered([i], everything)]
    if any(common_divisor(f, x, delay).degree(0) < f.degree(0) for x in values):
        return functools.reduce(lambda rows, factor: _divided_at(rows, factor, delay), parted(f, values, delay), basis)
    row = [x / f if x else ZERO for x in basis[i]]
    if minor.rows:
        inverse, determinant = adjugate(block(basis, minor.rows, minor.columns))
        for k, share in zip(minor.rows, combination([row[j] for j in minor.columns], inverse)):
            row = added(row, -principal_part(share, determinant, f, delay), basis[k])
    return [*basis[:i], row, *basis[i + 1 :]]
