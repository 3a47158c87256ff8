"""The Hermite form over ℰ, without constants inside constants.

Over the principal ideal domain K(s)[z] there is a Hermite form P·A with the diagonal that ℰ asks for. Its multiplier P
has poles, but no new constant. There is exactly one upper triangular T with a unit diagonal and strictly proper
functions of s above it for which T·P is entire. Then T·P·A is the Hermite form over ℰ, and det(T·P) = det P formally.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bezout.methods.pseudo.identities import small_left_inverse, unit_combination
from bezout.methods.pseudo.kernel import kernel_rows
from bezout.methods.pseudo.local import has_no_zero, parted, principal_part
from bezout.methods.pseudo.minors import Divisor, Minor, leading_divisors
from bezout.methods.pseudo.rows import Row, Rows, added, adjugate, block, combination, dot, exact, identity, times
from bezout.proofs.errors import Undecided
from bezout.rings.formulas.conjugates import pole_factors
from bezout.rings.formulas.decide import is_zero
from bezout.rings.formulas.division import divide, trimmed
from bezout.rings.formulas.formula import ONE, ZERO, Formula
from bezout.rings.pseudo.expansion import degree

_MAX_EXTRA_MINORS = 8


class Test(NamedTuple):
    """P·y for an analytic column y that row k maps to q, which has no zero near, and that later rows map to zero."""

    images: Row
    q: Formula


def hermite_rows(A: Rows, ncols: int, delay: Formula, divisors: Sequence[Divisor] = ()) -> tuple[Rows, Rows]:
    """(H, U) with U·A = H. ``divisors`` are the `leading_divisors` of A, if they are at hand."""
    divisors = divisors or leading_divisors(A, ncols, delay)
    rank, pivots = len(divisors) - 1, divisors[-1].witnesses[0].columns
    kernel = kernel_rows(block(A, range(len(A)), pivots), rank, delay) if rank < len(A) else []
    P, form = _form_with_poles(A, divisors)
    poles = pole_factors([x for row in P for x in row], beside=[x for row in A for x in row])
    tests = [pair for f, _ in poles for pair in _tests(P, kernel, form, divisors, f, delay)]
    T = [_repair(row, i, tests, delay) for i, row in enumerate(identity(len(A))[:rank])]
    return times(T, form) + [[ZERO] * ncols for _ in kernel], times(T, P + kernel) + kernel


def is_residue(x: Formula, pivot: Formula) -> bool:
    """Whether x may stand above the pivot: its quotient in K(s)[z] is a strictly proper function of s alone."""
    t = trimmed(divide(x, pivot, 1)[0], 1)
    return not t or t.degree(1) == 0 and degree(t) < 0


def _form_with_poles(A: Rows, divisors: Sequence[Divisor]) -> tuple[Rows, Rows]:
    """The nonzero rows of the Hermite form over K(s)[z], and the rows of a multiplier that make them."""
    rank, pivots = len(divisors) - 1, divisors[-1].witnesses[0].columns
    diagonal = [exact(high.value, low.value) for low, high in zip(divisors, divisors[1:])]
    units = next((k for k, h in enumerate(diagonal) if trimmed(h, 1).degree(1) > 0), rank)
    P = []
    if units:
        inverse = _left_adjugate(A, divisors[units], rank < len(A))
        P = [[exact(x * h, divisors[units].value) for x in row] for row, h in zip(inverse, diagonal)]
    for k in range(units, rank):
        row = _left_adjugate(A, divisors[k + 1], rank < len(A), last_only=True)[0]
        P.append([exact(x, divisors[k].value) for x in row])
    form = times(P, A)
    for i, row in enumerate(form):
        row[: pivots[i] + 1] = [ZERO] * pivots[i] + [diagonal[i]]
    for i in reversed(range(rank)):
        for k in range(max(i + 1, units), rank):
            factor = -divide(form[i][pivots[k]], diagonal[k], 1)[0]
            P[i], form[i] = added(P[i], factor, P[k]), added(form[i], factor, form[k])
    return P, form


def _left_adjugate(A: Rows, divisor: Divisor, fewest_poles: bool, last_only: bool = False) -> Rows:
    """X over K(s)[z] with X·A = divisor·I on the columns of the witnesses: a combination of adjugates."""
    columns = divisor.witnesses[0].columns
    minors = {frozenset(minor.rows): (minor.rows, minor.value) for minor in divisor.witnesses}
    if len(minors) > 1:
        minors = {frozenset(rows): (rows, value) for rows, value in _neighbours(A, divisor.witnesses[0])} | minors
    weights = unit_combination([exact(value, divisor.value) for _, value in minors.values()], fewest_poles)
    if not last_only and divisor.value == ONE and len(A) > len(columns) and not any(w.divides_by(0) for w in weights):
        small = small_left_inverse(block(A, range(len(A)), columns), max(len(w.num) for w in weights))
        if small is not None:
            return small
    X = [[ZERO] * len(A) for _ in columns[-1 if last_only else 0 :]]
    for (rows, value), weight in zip(minors.values(), weights):
        if weight:
            inverse, determinant = adjugate(block(A, rows, columns))
            weight *= exact(value, determinant)
            for total, row in zip(X, inverse[-len(X) :]):
                for i, x in zip(rows, row):
                    total[i] += weight * x
    return X


def _neighbours(A: Rows, minor: Minor) -> list[tuple[tuple[int, ...], Formula]]:
    """Up to sign, the lightest nonzero minors that differ from this one in one row (Cramer's rule)."""
    inverse, found = adjugate(block(A, minor.rows, minor.columns))[0], []
    for i in set(range(len(A))) - set(minor.rows):
        for k, value in enumerate(combination([A[i][j] for j in minor.columns], inverse)):
            if not is_zero(value):
                found.append(((*minor.rows[:k], i, *minor.rows[k + 1 :]), value))
    return sorted(found, key=lambda pair: len(pair[1].num))[:_MAX_EXTRA_MINORS]


def _repair(row: Row, i: int, tests: list[tuple[Formula, list[Test]]], delay: Formula) -> Row:
    """Complete row i of T. Since row i of T·P maps each test column to an analytic function, T[i][k] has the opposite
    poles of what the rows before k contribute, over q."""
    for k in range(i + 1, len(row)):
        columns = ((f, *found[k - 1]) for f, found in tests)
        row[k] = -Formula.sum(
            principal_part(a, q, f, delay, t) for f, images, q in columns for a, t in zip(images[:k], row)
        )
    return row


def _tests(
    P: Rows, kernel: Rows, form: Rows, divisors: Sequence[Divisor], f: Formula, delay: Formula
) -> list[tuple[Formula, list[Test]]]:
    """A test for each row but the first, at the roots of f or, failing that, at those of its factors."""
    found = [_test_column(P, form, divisors, k, f, delay) for k in range(1, len(P))]
    found += _kernel_tests(P, kernel, divisors[-1], f, delay)
    if all(found):
        return [(f, list(filter(None, found)))]
    if f.degree(0) == 1:
        raise Undecided(f"cannot find a minor that is not zero at the root of {f}")
    minors = [exact(w.value, divisor.value) for divisor in divisors for w in divisor.witnesses]
    return [pair for factor in parted(f, minors, delay) for pair in _tests(P, kernel, form, divisors, factor, delay)]


def _pivot_at(divisor: Divisor, f: Formula, delay: Formula) -> Minor | None:
    return next((w for w in divisor.witnesses if has_no_zero(exact(w.value, divisor.value), f, delay)), None)


def _test_column(P: Rows, form: Rows, divisors: Sequence[Divisor], k: int, f: Formula, delay: Formula) -> Test | None:
    """The k-th pivot column of A serves as y if it can, so that the constants depend on the form alone."""
    j = divisors[-1].witnesses[0].columns[k]
    if has_no_zero(form[k][j], f, delay):
        return Test([row[j] for row in form], form[k][j])
    pivot = _pivot_at(divisors[k], f, delay)
    if pivot is None:
        return None
    y = [exact(pivot.complement(i, j), divisors[k + 1].value) for i in range(len(P[0]))]
    return Test([dot(row, y) for row in P], exact(pivot.value, divisors[k].value))


def _kernel_tests(P: Rows, kernel: Rows, divisor: Divisor, f: Formula, delay: Formula) -> list[Test | None]:
    """The maximal minors of the kernel are the complementary ones of A, over their gcd."""
    pivot = _pivot_at(divisor, f, delay) if kernel else None
    if pivot is None:
        return [None] * len(kernel)
    others = [i for i in range(len(P[0])) if i not in pivot.rows]
    inverse, q = adjugate(block(kernel, range(len(kernel)), others))
    return [Test(list(column), q) for column in zip(*times(block(P, range(len(P)), others), inverse))]
