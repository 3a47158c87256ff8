"""Pole assignment over a principal ideal domain, by deflation (Morse, Automatica 12, 1976).

One factor of the target is placed on a direct summand of Rⁿ, and the quotient pair is again reachable. For a linear
factor s - λ such a summand always exists: modulo no prime do all the x with (A - λ)·x in Im B vanish, so the Smith
form of a basis of them starts with 1. For a factor of higher degree there may be none.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.modules.construction import block_matrix, zero_matrix
from bezout.modules.forms import NormalForm
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.derivation import aside, embed, note
from bezout.rings.element import Element
from bezout.rings.words import cost

_MORSE = "Morse's theorem, on a direct summand that the gain makes invariant"
PLACES = "charpoly(A + B*G) == ψ"
DEFLATES = "A_1*Θ == Θ*(A + B*Γ)", "B_1 == Θ*B", "charpoly(A + B*Γ) == φ*charpoly(A_1)", "ψ_1 == ψ/φ"


class Deflation:
    """The general algorithm. A subclass may know better ways for its ring, and may give up."""

    def gain(self, A: Matrix, B: Matrix, factors: Sequence[Element]) -> Matrix | None:
        """F for a reachable pair, such that det(sI - A - B·F) is the product of the monic factors."""
        if not self.takes_on(A, B):
            return None
        if (F := self.at_once(A, B, factors)) is not None:
            return F
        first, *others = sorted(factors, key=lambda factor: -factor.degree())
        k = first.degree()
        candidates = ((self.reduced(X), U) for X, U in self.invariant_columns(A, B, first))
        summand = next(((found, U) for found, U in candidates if found.form[:k, :].is_unimodular()), None)
        if summand is None:
            return None
        reduced, U = summand
        coordinates = reduced.left
        F, quotient = U * reduced.form[:k, :].inverse() * coordinates[:k, :], coordinates[k:, :]
        if not others:
            note("placing the last factor", _MORSE, PLACES, G=F)
            return F
        induced = quotient * (A + B * F) * coordinates.inverse()[:, k:]
        note("placing one factor", _MORSE, *DEFLATES, φ=first, Γ=F, Θ=quotient, A_1=induced)
        with aside() as stages:
            inner = self.gain(induced, quotient * B, others)
        embed(stages)
        note("adding the quotient's gain", "the block triangular form of the loop", "G == Γ + G_1*Θ", PLACES)
        gain = None if inner is None else F + inner * quotient
        return gain if gain is not None and self.accepts(gain) else None

    def invariant_columns(self, A: Matrix, B: Matrix, factor: Element) -> Iterator[tuple[Matrix, Matrix]]:
        """Solutions (X, U) of A·X + B·U = X·C, where C is the companion matrix of the factor, simple ones first."""
        (n, m), k, ring = B.shape, factor.degree(), A.base_ring()
        plant, state = A.augment(B), (A**0).augment(zero_matrix(ring, n, m))

        def companion(i: int, j: int) -> Element:
            return -ring(factor.coefficient(i)) if j == k - 1 else ring(int(i == j + 1))

        blocks = [[plant * int(i == j) - state * companion(i, j) for i in range(k)] for j in range(k)]
        basis = block_matrix(blocks).right_kernel_basis()
        columns = sorted((basis[:, j] for j in range(basis.ncols())), key=self.size)
        mixtures = (
            sum((column * weight**i for i, column in enumerate(columns[:count])), columns[0] * 0)
            for count in range(2, len(columns) + 1)
            for weight in (1, -1, 2)
        )
        for vector in itertools.chain(columns, mixtures, self.last_resorts(basis, n, k)):
            both = block_matrix([[vector[j * (n + m) : (j + 1) * (n + m), :] for j in range(k)]])
            yield both[:n, :], both[n:, :]

    def last_resorts(self, basis: Matrix, n: int, k: int) -> Iterable[Matrix]:
        """For k = 1, the combination that Morse's theorem promises."""
        yield basis * basis[:n, :].smith_form().right[:, :1]

    def at_once(self, A: Matrix, B: Matrix, factors: Sequence[Element]) -> Matrix | None:
        """Ackermann's formula, if one input alone reaches every state."""
        (n, m), ring, identity = B.shape, A.base_ring(), A**0
        if n == 0:
            note("no feedback", "the absence of modes to move", G=(F := zero_matrix(ring, m, 0)))
            return F
        for j in range(m):
            if (K := kalman_matrix(A, B[:, j])).is_unimodular():
                last, row = K.inverse()[-1, :], identity[:1, :] * 0
                for c in reversed(math.prod(factors[1:], start=factors[0]).coefficients()):
                    row = row * A - last * ring(c)
                v, identities = (zero_matrix(ring, m) ** 0)[:, j], ("w*kalman(A, B*v) == ε", "G == -v*w*ψ(A)", PLACES)
                note(
                    "one input reaches every state", "Ackermann's formula", *identities, v=v, w=last, ε=identity[-1, :]
                )
                return v * row
        return None

    def reduced(self, X: Matrix) -> NormalForm:
        """A form left·X whose rows beyond the rank are zero."""
        return X.hermite_form()

    def size(self, M: Matrix) -> int:
        return max((cost(x) for x in entries(M) if x), default=0)

    def takes_on(self, A: Matrix, B: Matrix) -> bool:
        return True

    def accepts(self, F: Matrix) -> bool:
        return True
