"""The modes of a plant at some of its roots, and the law that moves them alone. All of this is exact.

Let p be the monic polynomial with those k roots of χ = det(sI - A). Call a row w of polynomials modal if w·(sI - A)
vanishes modulo p. Modulo p these rows form a space of dimension k, and the rows of adj(sI - A) generate it. For any
matrix L of modal rows and N ≡ L·B, the law

    F = L·(sI - A)/p,   H = (N - L·B)/p

is entire. Adding L/p times the plant's rows to the law's shows that the loop has the determinant χ·det(I - N/p), which
is χ·q/p for a monic q of degree k. Writing L = K·basis, it is that of the static gain K on a pair with k states. So q
has given factors f if (pI - N)·g ≡ 0 modulo each f for a vector g, and these k equations for K are independent.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.systems.plants import DelaySystem, pseudopolynomials
from bezout.methods.pseudo.at_roots import may_vanish
from bezout.modules.construction import identity_matrix, matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import Undecided
from bezout.rings.element import Element
from bezout.rings.pseudo.words import (
    defined_solution,
    delayed_terms,
    has_integrals,
    interpolants,
    polynomial_remainder,
    polynomial_terms,
    polynomial_with_roots,
    side_by_side,
    tidied,
)
from bezout.rings.words import is_plainly_zero, known_quotient


class Generator(NamedTuple):
    """The modal rows s^a·weights·adj(sI - A), for a below ``length``."""

    weights: tuple[int, ...]
    length: int


class Block(NamedTuple):
    """A monic factor f of q, and the vector g of polynomials with which the inputs take part in its motions."""

    factor: Element
    direction: tuple[Element, ...]


class Numerators(NamedTuple):
    """The polynomials of a law."""

    p: Element
    L: Matrix
    N: Matrix


class Modes:
    """Those at the roots with Re s ≥ -decay."""

    def __init__(self, plant: DelaySystem, decay: Element) -> None:
        self.plant, self.decay, self.ring = plant, decay, pseudopolynomials(plant)
        self._dual = Pair(plant.A.transpose(), plant.B, self.ring)
        self.characteristic = self._dual.characteristic
        self.roots: list[tuple[Element, int]] = self.characteristic.roots(right_of=-decay)
        self.count = sum(order for _, order in self.roots)
        self._rows: dict[tuple[int, ...], Matrix] = {}

    @cached_property
    def p(self) -> Element:
        return polynomial_with_roots(self.ring, self.roots)

    @cached_property
    def pencil(self) -> Matrix:
        return self.plant.pencil()

    @cached_property
    def B(self) -> Matrix:
        return self.plant.B.change_ring(self.ring)

    def reduced(self, M: Matrix, below: Element | None = None) -> Matrix:
        """M/below modulo p."""
        found = interpolants([tidied(x) for x in entries(M)], self.ring.one() if below is None else below, self.p)
        if found is None:
            raise Undecided("the input is not shown to act on every root that must move")
        width = M.ncols()
        return Matrix(self.ring, (found[i * width : (i + 1) * width] for i in range(M.nrows())), width)

    def driven(self, W: Matrix) -> Matrix:
        """W·B."""
        return Matrix(self.ring, map(side_by_side, W.rows()), W.ncols()) * self.B

    def _without_multiples(self, x: Element) -> Element:
        """0 for a multiple of p, as where a state does not act on the modes. Named constants would hide that zero."""
        return self.ring.zero() if may_vanish(x, self.roots) and self.p.divides(x) else x

    def row(self, weights: tuple[int, ...]) -> Matrix:
        """weights·adj(sI - A) modulo p."""
        if weights not in self._rows:
            column = matrix(self.ring, [[weight] for weight in weights])
            adjugate = self._dual.adjugate_times(column).transpose()
            self._rows[weights] = self.reduced(adjugate.apply_map(self._without_multiples))
        return self._rows[weights]

    def _coefficients(self, x: Element, f: Element) -> list[Element]:
        terms = polynomial_terms(polynomial_remainder(x, f))
        return [terms.get(power, self.ring.zero()) for power in range(f.degree())]

    def _gain(self, b: Matrix, blocks: Sequence[Block]) -> Matrix:
        """The K with K·b·g ≡ p·g modulo f, for each block."""
        m, both = b.ncols(), b.stack(identity_matrix(self.ring, b.ncols()) * self.p)
        equations: list[tuple[Element, ...]] = []
        for f, direction in blocks:
            images = entries(both * Matrix(self.ring, ([x] for x in direction), 1))
            equations += zip(*(self._coefficients(x, f) for x in images))
        solved = defined_solution([row[:-m] for row in equations], [row[-m:] for row in equations])
        if solved is None:
            raise Undecided("the equations for the gain are not shown to be independent")
        return Matrix(self.ring, solved, m).transpose()

    def numerators(self, generators: Sequence[Generator], blocks: Sequence[Block]) -> Numerators:
        """With one input N is p - q, and one division modulo p gives L."""
        if not self.count:
            return Numerators(self.p, self.B.transpose() * 0, zero_matrix(self.ring, self.B.ncols()))
        s, W = self.ring.gens()[0], matrix(self.ring, [entries(self.row(g.weights)) for g in generators])
        if W.nrows() == self.B.ncols() == 1:
            q = math.prod((block.factor for block in blocks), start=self.ring.one())
            return Numerators(self.p, self.reduced(W * -q, self.driven(W)[0, 0]), matrix(self.ring, [[self.p - q]]))
        places = range(len(generators))
        shifts = matrix(
            self.ring, [[s**a * int(i == j) for j in places] for i in places for a in range(generators[i].length)]
        )
        L = self.reduced(self._gain(self.reduced(shifts * self.driven(W)), blocks) * shifts * W)
        return Numerators(self.p, L, self.reduced(self.driven(L)))

    def _over_p(self, x: Element, p: Element) -> Element:
        """x/p for a column of L·P + [0, N]. Without a delay it is entire and rational, and so a constant."""
        if not has_integrals(x):
            terms, z = delayed_terms(x), self.ring.gens()[1]
            lowest = terms.pop(0, self.ring.zero())
            terms = {j: c for j, c in terms.items() if not is_plainly_zero(self._without_multiples(c))}
            if not terms:
                return tidied(polynomial_terms(lowest).get(self.count, self.ring.zero()))
            x = sum((c * z**j for j, c in terms.items()), lowest)
        return tidied(known_quotient(x, p))

    def _gains_in_row(self, L: Sequence[Element], N: Sequence[Element]) -> list[Element]:
        p, *ready = side_by_side([self.p, *L, *N])
        starts = [self.ring.zero()] * len(L) + ready[len(L) :]
        return [
            self._over_p(sum((w * x for w, x in zip(ready, column) if x), start), p)
            for column, start in zip(self.pencil.columns(), starts)
        ]

    def gains(self, L: Matrix, N: Matrix) -> tuple[Matrix, Matrix]:
        """F and H."""
        n, m = self.B.shape
        both = Matrix(self.ring, map(self._gains_in_row, L.rows(), N.rows()), n + m)
        return both[:, :n], both[:, n:]
