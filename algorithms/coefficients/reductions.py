"""From several inputs to one (Sename, Lafay and Rabah 1995, section 5).

A reduction u = F0·x + g·v leaves the pair (A + B·F0, B·g). What that pair reaches, the plant reaches. The converse
fails, so a few reductions are tried, and then the target is split into factors that smaller plants take on.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from random import Random

from bezout.algorithms.coefficients.single_input import SingleInput, compression
from bezout.algorithms.coefficients.small_gains import small_gain
from bezout.algorithms.delay_free.morse import DEFLATES, PLACES
from bezout.algorithms.reachability import fixed_modes, minors
from bezout.algorithms.reachability.operations import adapted_basis
from bezout.algorithms.reachability.submodule import is_ring_controllable, reachable_span
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.modules.construction import block_matrix, identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import independent_columns, minors_divisor, random_matrix
from bezout.modules.words import entries
from bezout.proofs.derivation import aside, embed, extend, note
from bezout.rings.constants.words import evident_factors
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import coefficient_ring, known_quotient

_MAX_SUBPROBLEMS = 40
_MAX_DIVISORS = 40
_RANDOM_TRIES = 4
# Each split by a factor multiplies degrees and digits. Beyond these sizes the search gives up.
_MAX_DEGREE_SUM = 400
_MAX_DIGITS = 30_000
# Bounds on the sum of the degrees in a chain that is to be closed, and on the digits of its last link.
_MAX_CHAIN_DEGREE = 20
_MAX_LINK_DIGITS = 500_000
# A gain with more digits than this for each entry is kept only if no small one turns up.
_BULKY = 100

_PAPER, _TRIANGULAR = "Sename, Lafay and Rabah 1995", "the block triangular form of the loop"

Reduction = tuple[Matrix, Matrix]  # F0 and g
Split = tuple[Matrix, Matrix, Element]  # a basis, a gain on its first states, and the factor that this places


def independent_inputs(B: Matrix) -> Matrix:
    """V such that B·V has independent columns and the same image over K[z] as B."""
    return compression(B.transpose()).transpose()


def _restricted(A: Matrix, B: Matrix, span: Matrix) -> tuple[Matrix, Matrix, Matrix, Matrix]:
    """The pair on the subspace that it controls, a basis that starts there, and the coordinates on that subspace."""
    U, r = adapted_basis(span), span.ncols()
    top = U.inverse()[:r, :]
    return top * A * U[:, :r], top * B, U, top


def _digits(*matrices: Matrix) -> int:
    return sum(len(str(entry)) for entry in entries(*matrices))


def _linked_chains(A: Matrix, B: Matrix) -> Reduction | None:
    """Join the chains of Luenberger's controller form into one, if that form exists over K[z]."""
    K, (n, m) = kalman_matrix(A, B), B.shape
    columns = independent_columns(K)
    if len(columns) < n or not K[:, columns].is_unimodular():
        return None
    inverse = K[:, columns].inverse()
    ends = [max(column for column in columns if column % m == j) for j in range(m)]
    first = [inverse[columns.index(end), :] for end in ends]
    last = block_matrix([[row * A ** (end // m)] for row, end in zip(first, ends)])
    links = block_matrix([[row] for row in (*first[1:], last[m - 1, :] * A)])
    mixing = (last * B).inverse()
    return mixing * (links - last * A), mixing[:, m - 1]


def likely_reductions(A: Matrix, B: Matrix) -> Iterator[Reduction]:
    """Pairs (F0, g) for a B with independent columns: one input, the controller form, then generic constants."""
    ring, (n, m) = B.base_ring(), B.shape
    inputs, nothing, rng = identity_matrix(ring, m), zero_matrix(ring, m, n), Random(0)
    yield from ((nothing, inputs[:, j]) for j in range(m))
    if m == 1:
        return
    for j in range(m):
        turn = inputs[:, [*range(j, m), *range(j)]]
        if linked := _linked_chains(A, B * turn):
            yield turn * linked[0], turn * linked[1]
    yield nothing, Matrix(ring, [[ring.one()]] * m, 1)
    for _ in range(_RANDOM_TRIES):
        yield random_matrix(ring, m, n, rng), random_matrix(ring, m, 1, rng)


def _last_link(A: Matrix, B: Matrix, g: Matrix) -> Matrix | None:
    """A gain that changes only the last vector x of the chain B·g, A·B·g, ..., to make its determinant least.

    The other vectors span the kernel of a row w, and an input u makes the determinant w·(x + B·u). Beside g there
    remain m - 1 entries of w·B. If they are coprime, as two in general are, the determinant becomes 1.
    """
    K, n = kalman_matrix(A, B * g), A.nrows()
    first, last = K[:, :-1], K[:, -1]
    if sum(first[:, j].degree() for j in range(n - 1)) > _MAX_CHAIN_DEGREE or not _is_direct_summand(first):
        return None
    w = first.left_kernel_basis()
    determinant, modulus = (w * last)[0, 0], functools.reduce(Element.gcd, (w * B).rows()[0])
    if not modulus or not (least := determinant % modulus or modulus).divides(modulus):
        return None
    u = (w * B).solve_right(Matrix(B.base_ring(), [[least - determinant]], 1))
    return u * first.solve_left(identity_matrix(B.base_ring(), n - 1)[-1, :])


def closed_chains(A: Matrix, B: Matrix, digits: int = _MAX_DIGITS) -> Iterator[Reduction]:
    """Reductions by `_last_link` with at most so many digits. Constants that are not rational would swell in it."""
    ring, (n, m), rng = B.base_ring(), B.shape, Random(0)
    if n < 2 or coefficient_ring(B.base_ring()) is not QQ:
        return
    starts = [(zero_matrix(ring, m, n), identity_matrix(ring, m)[:, j]) for j in range(m)]
    starts += [(random_matrix(ring, m, n, rng), random_matrix(ring, m, 1, rng)) for _ in range(2)]
    for F0, g in starts:
        if (link := _last_link(A + B * F0, B, g)) is not None and _digits(link) <= digits:
            yield F0 + link, g


def _single_links(B: Matrix) -> Iterator[Reduction]:
    """Reductions that feed one state to one input, and keep another input free."""
    states, inputs = (identity_matrix(B.base_ring(), size) for size in B.shape)
    for (i, j), k in itertools.product(itertools.permutations(range(B.ncols()), 2), range(B.nrows())):
        yield inputs[:, i] * states[k, :], inputs[:, j]


def _factors(target: Element) -> list[tuple[Element, int]]:
    """Monic factors of the target with their exponents, the largest first."""
    return sorted(evident_factors(target), key=lambda pair: -pair[0].degree())


def _divisors(target: Element, degree: int) -> Iterator[Element]:
    factors = _factors(target)
    for powers in itertools.product(*(range(k + 1) for _, k in factors)):
        if sum(f.degree() * k for (f, _), k in zip(factors, powers)) == degree:
            yield math.prod((f**k for (f, _), k in zip(factors, powers)), start=target.parent().one())


def _splits_by_input(A: Matrix, B: Matrix, target: Element, rational: bool) -> Iterator[Split]:
    """The paper's decomposition: one input gives a factor of the target to the part that it controls."""
    for j in range(B.ncols()):
        span = reachable_span(A, B[:, j])
        if (r := span.ncols()) < A.nrows():
            A1, b1, U, _ = _restricted(A, B[:, j], span)
            part = SingleInput(A1, b1)
            for factor in itertools.islice(_divisors(target, r), _MAX_DIVISORS):
                if (f := part.feedback(factor, rational)) is not None:
                    yield U, identity_matrix(B.base_ring(), B.ncols())[:, j] * f, factor


def _chain_equations(A: Matrix, B: Matrix, factor: Element) -> Matrix:
    """A·X + B·W = X·C for the companion matrix C of a factor, as equations in (x_1, w_1, x_2, w_2, ...)."""
    ring, (n, m), d = A.base_ring(), B.shape, factor.degree()
    state, both = identity_matrix(ring, n).augment(zero_matrix(ring, n, m)), A.augment(B)

    def block(k: int, i: int) -> Matrix:
        companion = -factor.coefficient(i) if k == d - 1 else ring(int(i == k + 1))
        return both * int(i == k) - state * companion

    return block_matrix([[block(k, i) for i in range(d)] for k in range(d)])


def _is_direct_summand(X: Matrix) -> bool:
    columns = independent_columns(X.transpose())
    return len(columns) == X.ncols() and minors_divisor(X.transpose(), columns).is_one()


def _combinations(solutions: Matrix, n: int, d: int) -> Iterator[Matrix]:
    ring, rng = solutions.base_ring(), Random(0)
    yield from (solutions[:, j] for j in range(solutions.ncols()))
    yield from (solutions * random_matrix(ring, solutions.ncols(), 1, rng) for _ in range(_RANDOM_TRIES))
    if d == 1:  # over the ring, the first invariant factor is 1, so this one never fails there
        yield solutions * solutions[:n, :].smith_form().right[:, 0]


def _splits_by_factor(A: Matrix, B: Matrix, target: Element) -> Iterator[Split]:
    """Morse's step: make a direct summand invariant, with one factor of the target as its characteristic polynomial."""
    (n, m), degree, digits = B.shape, A.augment(B).degree(), _digits(A, B)
    for factor, _ in _factors(target):
        d = factor.degree()
        if d < n and n * d * degree <= _MAX_DEGREE_SUM and d * digits <= _MAX_DIGITS:
            for vector in _combinations(_chain_equations(A, B, factor).right_kernel_basis(), n, d):
                chain = block_matrix([[vector[k * (n + m) : (k + 1) * (n + m), :] for k in range(d)]])
                if _is_direct_summand(chain[:n, :]):
                    yield chain[:n, :].unimodular_completion(), chain[n:, :], factor
                    break


def morse_applies(A: Matrix, B: Matrix, target: Element) -> bool:
    """Whether Morse's theorem promises a gain: a pair controllable over K[z], and a target with linear factors."""
    return all(factor.degree() == 1 for factor, _ in _factors(target)) and is_ring_controllable(A, B)


def in_inputs(V: Matrix, solve: Callable[[], Matrix | None]) -> Matrix | None:
    """The gain for the inputs V·u, as one for u."""
    if V.is_square() and V == V**0:
        return solve()
    with aside() as stages:
        F = solve()
    if F is None:
        return None
    note("independent inputs", "a basis of the image of B over K[z]", "B_1 == B*V", V=V)
    embed(stages, "A ψ")
    note("back to all inputs", "substitution", "G == V*G_1")
    return V * F


def find_gain(A: Matrix, B: Matrix, target: Element, rational: bool) -> Matrix | None:
    """F with det(sI - A - BF) = target, for a B with independent columns. With several, None proves nothing."""
    with aside() as stages:
        F = _Search(rational).feedback(A, B, target)
    is_wanting = B.ncols() > 1 and (F is None or _digits(F) > _BULKY * math.prod(B.shape))
    if is_wanting and (small := small_gain(A, B, target)) is not None:
        note("a gain of low degree", "Hensel's lemma, on the equations for its coefficients", PLACES, G=small)
        return small
    extend(stages)
    return F


class _Search:
    """A bounded search for F with det(sI - A - BF) = target. Finding none proves nothing, and notes no stage."""

    def __init__(self, rational: bool) -> None:
        self._rational, self._left = rational, _MAX_SUBPROBLEMS

    def feedback(self, A: Matrix, B: Matrix, target: Element) -> Matrix | None:
        V = independent_inputs(B)
        if V.ncols():
            return in_inputs(V, lambda: self._with_independent_inputs(A, B * V, target))
        if minors.characteristic(A) != target:
            return None
        F = zero_matrix(B.base_ring(), *reversed(B.shape))
        note("no feedback", "the absence of modes to move", PLACES, G=F)
        return F

    def _with_independent_inputs(self, A: Matrix, B: Matrix, target: Element) -> Matrix | None:
        if B.ncols() == 1:
            return self._with_one_input(A, B, target)
        span = reachable_span(A, B)
        if span.ncols() < A.nrows():
            return self._on_controllable_part(A, B, target, span)
        F = self._by_reduction(A, B, target, likely_reductions(A, B))
        if F is None:
            F = self._by_splitting(A, B, target)
        if F is None and self._left > 0:
            F = self._by_reduction(A, B, target, _single_links(B))
        return self._by_reduction(A, B, target, closed_chains(A, B, _MAX_LINK_DIGITS)) if F is None else F

    def _with_one_input(self, A: Matrix, b: Matrix, target: Element) -> Matrix | None:
        pair = SingleInput(A, b)
        if (f := pair.feedback(target, self._rational)) is not None:
            N = Matrix(pair.characteristic.parent(), ([x] for x in pair.generators), 1)
            identities = "χ == charpoly(A)", "(s*I - A)*N == χ*B"
            note("what the input changes", "Cramer's rule", *identities, χ=pair.characteristic, N=N)
            note("matching the coefficients", f"{_PAPER}, Appendix 2", "G*N == χ - ψ", PLACES, G=f)
        return f

    def _on_controllable_part(self, A: Matrix, B: Matrix, target: Element, span: Matrix) -> Matrix | None:
        hidden = fixed_modes.uncontrollable_polynomial(A, span)
        if not hidden.divides(target):
            return None
        A1, B1, U, top = _restricted(A, B, span)
        with aside() as stages:
            F = self.feedback(A1, B1, known_quotient(target, hidden))
        if F is None:
            return None
        identities = "Θ*U == I", "A*U == U*A_1", "B == U*B_1", "charpoly(A) == ρ*charpoly(A_1)", "ψ_1 == ψ/ρ"
        objects = {"U": U[:, : A1.nrows()], "Θ": top, "A_1": A1, "B_1": B1, "ρ": hidden}
        note("the controllable part", "Kalman's decomposition over K[z]", *identities, **objects)
        embed(stages)
        note("back to the whole state", _TRIANGULAR, "G == G_1*Θ", PLACES)
        return F * top

    def _by_reduction(self, A: Matrix, B: Matrix, target: Element, reductions: Iterator[Reduction]) -> Matrix | None:
        for F0, g in reductions:
            with aside() as stages:
                f = self._with_one_input(A + B * F0, B * g, target)
            if f is not None:
                note("reduction to one input", f"{_PAPER}, section 5", "A_1 == A + B*Γ", "B_1 == B*g", Γ=F0, g=g)
                embed(stages, "ψ")
                note("adding that input's gain", "substitution", "G == Γ + g*G_1")
                return F0 + g * f
        return None

    def _by_splitting(self, A: Matrix, B: Matrix, target: Element) -> Matrix | None:
        """In the basis U, a gain on the first states has placed one factor. The quotient takes the others."""
        splits = itertools.chain(_splits_by_input(A, B, target, self._rational), _splits_by_factor(A, B, target))
        while self._left > 0 and (split := next(splits, None)):
            self._left -= 1
            U, first, factor = split
            inverse, d = U.inverse(), factor.degree()
            quotient = inverse[d:, :] * A * U[:, d:], inverse[d:, :] * B
            if A.nrows() - d > 2 and _digits(*quotient) > max(_MAX_DIGITS, _digits(A, B)):
                return None
            with aside() as stages:
                rest = self.feedback(*quotient, known_quotient(target, factor))
            if rest is not None:
                gain = first * inverse[:d, :]
                objects = {"φ": factor, "Γ": gain, "Θ": inverse[d:, :], "A_1": quotient[0]}
                note("placing one factor", f"{_PAPER}, section 5; Morse 1976", *DEFLATES, **objects)
                embed(stages)
                note("adding the quotient's gain", _TRIANGULAR, "G == Γ + G_1*Θ", PLACES)
                return gain + rest * inverse[d:, :]
        return None
