"""Proving a constant zero from the equations that its roots solve.

A constant that is a polynomial in a root λ and in exp(-delay·λ) is the value at λ of a polynomial in s and z. It is
zero if that polynomial shares with the root's function the factor that vanishes at λ.
"""

from __future__ import annotations

import contextlib
import itertools
import math

from flint import fmpq

from bezout.proofs.errors import Undecided
from bezout.rings.formulas.curve import Enclosure, taylor
from bezout.rings.formulas.decide import is_provably_zero, precisions
from bezout.rings.formulas.division import common_factor, divide, trimmed
from bezout.rings.formulas.formula import ONE, Formula, S, Symbol, Z
from bezout.rings.formulas.functions import exp
from bezout.rings.formulas.interpolation import Coefficient
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import MAX_BITS_TO_SEPARATE, Root, symbols_behind
from bezout.rings.formulas.symbols import Exp

_MAX_FINER_UNIT = 1000


def roots_in(x: Formula) -> list[Root]:
    return [symbol for symbol in x.symbols() if isinstance(symbol, Root)]


def _all_vanish(x: Formula) -> bool:
    """Whether every coefficient of a polynomial in s and z is proved to be zero."""
    return all(is_provably_zero(c.lean()) for row in x.numerator().split(0).values() for c in row.split(1).values())


def _is_nonzero_at(n: Formula, root: Root, delay: Formula) -> bool:
    for precision in precisions(MAX_BITS_TO_SEPARATE, 128):
        with working_precision(precision):
            if not Enclosure(n.numerator(), delay).taylor(root.ball(), 1)[0].contains(0):
                return True
    return False


def _is_the_root(point: Formula, root: Root) -> bool:
    """Whether a constant is proved to lie in the root's disc and to solve its equation."""
    with working_precision(root.bits):
        ball = point.ball()
        if not root.holds(ball) or not ball.overlaps(root.ball()):
            return False
    return is_provably_zero(taylor(root.function, point, 1, root.delay)[0])


def _with_twins_merged(x: Formula) -> Formula | None:
    """x with one root in place of another, if it holds two that different functions define and that are equal."""
    exponentials = [symbol for symbol in x.symbols() if isinstance(symbol, Exp)]
    roots = {root for part in (x, *(e.argument for e in exponentials)) for root in roots_in(part)}
    for kept, other in itertools.combinations(sorted(roots, key=lambda root: (root.depth, root.key)), 2):
        if _is_the_root(kept.formula(), other):
            images: dict[Symbol, Formula] = {other: kept.formula()}
            moved = [e for e in exponentials if other in e.argument.symbols()]
            return x.substitute(images | {e: exp(e.argument.substitute(images)) for e in moved})
    return None


def _lifted(x: Formula, root: Root) -> tuple[Formula, int]:
    """(N, k) with x = N(λ, exp(-delay·λ/k)), up to a power of that exponential."""
    point = root.formula()
    exponentials = [e for e in x.symbols() if isinstance(e, Exp) and root in e.argument.symbols()]
    terms: list[tuple[fmpq, Formula]] = []
    for powers, c in x.by_powers(exponentials if root.function.degree(1) > 0 else []):
        exponent = Formula.sum(e.argument * k for e, k in zip(exponentials, powers) if k)
        steps = (-exponent.split(root).get(1, 0 * point) / root.delay).rational()
        steps = fmpq(0) if steps is None or steps.q > _MAX_FINER_UNIT else steps
        terms.append((steps, c.substitute({root: S}) * exp(exponent + root.delay * steps * point)))
    parts, lowest = math.lcm(*(int(steps.q) for steps, _ in terms)), min(steps for steps, _ in terms)
    return Formula.sum(c * Z ** int((steps - lowest) * parts) for steps, c in terms).numerator(), parts


def _equation(root: Root, others: list[Root]) -> Formula:
    """The root's function. Other roots of a polynomial are divided out, which gives the relations among them all."""
    n = root.function
    for other in others if n.degree(1) == 0 else ():
        if other is not root and other.function == root.function and _is_nonzero_at(S - other.formula(), root, ONE):
            n = divide(n, S - other.formula(), 0)[0]
    return n.numerator()


def _shares_the_zero(N: Formula, n: Formula, root: Root, delay: Formula, is_thorough: bool) -> bool:
    """Whether N vanishes at a zero of n. It does if it is a multiple of n, or of a factor whose cofactor does not."""
    variable = 0 if n.degree(0) > 0 and n.top(0).degree(1) == 0 else 1
    n = trimmed(n, variable)
    if is_thorough:
        if _all_vanish(N) or (shared := common_factor(n, N, variable)).degree(variable) == 0:
            return False
        if not _is_nonzero_at(divide(n, shared, variable)[0], root, delay):
            return False
        n = shared
    return _is_nonzero_at(n.top(variable), root, delay) and _all_vanish(divide(N, n, variable)[1])


def is_zero_by_equations(x: Formula) -> bool:
    """Whether the equations of its roots prove that a constant, a polynomial without interpolants, is zero."""
    roots = roots_in(x)
    if not roots:
        return False
    if (merged := _with_twins_merged(x)) is not None:
        return is_provably_zero(merged)
    root = max(roots, key=lambda root: (root.depth, root.key))
    N, parts = _lifted(x, root)
    n, delay = _equation(root, roots).substitute({1: Z**parts}), root.delay / parts
    if _shares_the_zero(N, n, root, delay, is_thorough=False):
        return True
    if N.degree(0) == 1 and N.degree(1) == 0 and _is_nonzero_at(N.top(0), root, delay):
        point = (S - N / N.top(0)).lean()
        return root not in symbols_behind(point) and _is_the_root(point, root)
    with contextlib.suppress(Undecided):
        return _shares_the_zero(N, n, root, delay, is_thorough=True)
    return False


def vanishes_at_defined_roots(n: Formula, f: Formula, order: int, delay: Formula) -> bool:
    """Whether the equations of defined roots prove that n vanishes so often at each root of a squarefree f."""
    if (points := f.evident_roots()) is None:
        return bool(roots_in(f) or roots_in(n)) and _all_vanish(divide(n, f**order, 0)[1])
    if order == 1 and isinstance(lowest := f.symbols()[0], Coefficient):  # multiples of a named f vanish at once
        n = n.substitute({lowest: lowest.formula() + f})
    return all(is_provably_zero(c) for x in points for c in taylor(n, x, order, delay))
