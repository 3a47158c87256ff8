"""A pair (A, B) over K[z], or over ℰ with distributed delays, as the constructions of laws see it."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from random import Random

from bezout.algorithms.assignment.law import reach
from bezout.algorithms.assignment.stages import INNER_PENCIL
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.modules.construction import identity_matrix, matrix, zero_matrix
from bezout.modules.elimination import characteristic_coefficients, echelon
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.assumptions import unheard
from bezout.proofs.derivation import aside, embed, extend, note
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import parameters_of, powers


@dataclass(frozen=True)
class Pair:
    """``ring`` is ℰ, in which the law lies. ``is_whole`` says that the pair is the plant's, and no part or image."""

    A: Matrix
    B: Matrix
    ring: PseudopolynomialRing
    is_whole: bool = False

    @property
    def n(self) -> int:
        return self.A.nrows()

    @property
    def m(self) -> int:
        return self.B.ncols()

    @cached_property
    def kalman(self) -> Matrix:
        """[B, AB, ..., A^(n-1)·B]."""
        return kalman_matrix(self.A, self.B)

    @cached_property
    def independent(self) -> tuple[int, ...]:
        """The first columns of the Kalman matrix that are independent over K(z)."""
        return echelon(self.kalman, reduced=False).pivots

    def at(self, value: int) -> Pair:
        """The pair with z set to a number."""
        return Pair(
            self.A(value).change_ring(self.A.base_ring()), self.B(value).change_ring(self.B.base_ring()), self.ring
        )

    @cached_property
    def is_controllable_over_field(self) -> bool:
        """For a large pair, full rank at one value of z is far cheaper to show."""
        is_large = self.n > 6 and not parameters_of(self.ring) and reach(self.A, self.B) > 0
        return is_large and len(self.at(-1).independent) == self.n or len(self.independent) == self.n

    @cached_property
    def pencil(self) -> Matrix:
        """[sI - A, -B] over ℰ."""
        return (self.A**0 * self.ring.gens()[0] - self.A).augment(-self.B)

    @cached_property
    def _coefficients(self) -> list[Element]:
        """Those of det(xI - A), from the constant up."""
        with unheard():
            return characteristic_coefficients(self.A)

    @cached_property
    def characteristic(self) -> Element:
        """det(sI - A) in ℰ."""
        s = self.ring.gens()[0]
        return functools.reduce(lambda total, c: total * s + c, reversed(self._coefficients), self.ring.zero())

    def adjugate_times(self, M: Matrix) -> Matrix:
        """adj(sI - A)·M over ℰ for M over the ring of A, by the Cayley-Hamilton theorem and Horner's rule."""
        term, total = M * 0, zero_matrix(self.ring, *M.shape)
        if self.n and self.A.base_ring() is QQ["z"] and reach(self.A) == 0 and M.base_ring() in (QQ, QQ["z"]):
            M, z = M.change_ring(QQ["z"]), self.ring.gens()[1]
            delays = {k for x in entries(M) for k in powers(x)}
            return sum((self._rational_adjugate_times(M.coefficient_matrix(k)) * z**k for k in delays), total)
        for c in reversed(self._coefficients[1:]):
            term = self.A * term + M * c
            total = total * self.ring.gens()[0] + term.change_ring(self.ring)
        return total

    def _rational_adjugate_times(self, M: Matrix) -> Matrix:
        """The same in constant matrices, which become polynomials only at the end."""
        A, terms = self.A.change_ring(QQ), [M]
        for c in reversed(self._coefficients[1:-1]):
            terms.append(A * terms[-1] + M * QQ(c))
        rows = (zip(*lines) for lines in zip(*(term.rows() for term in reversed(terms))))
        return Matrix(self.ring, ([self.ring(QQ["s"](x)) for x in row] for row in rows), M.ncols())

    @cached_property
    def minors(self) -> list[Element]:
        """With one input, the w for which a row k under the pencil gives the determinant k·w."""
        return [*self.adjugate_times(self.B).columns()[0], self.characteristic]

    @cached_property
    def reachable_part(self) -> tuple[Pair, Matrix, Element]:
        """The pair that is controllable over K(z), the coordinates of its state, and the determinant of the rest."""
        rank = len(self.independent)
        T = self.kalman[:, self.independent].hermite_form().left
        A, B = T * self.A * T.inverse(), T * self.B
        return Pair(A[:rank, :rank], B[:rank, :], self.ring), T[:rank, :], self.ring(A[rank:, rank:].charpoly())

    def input_choices(self) -> Iterator[tuple[Matrix, Matrix]]:
        """Constant (V, F), simple ones first and then seeded random ones.

        In the inputs V·u, the first m - 1 are to be closed by the rows of F, and the last is left free.
        """
        n, m, ring, rng = self.n, self.m, self.A.base_ring(), Random(0)
        identity, idle = identity_matrix(ring, m), zero_matrix(ring, m - 1, n)
        for free in range(m):
            yield identity[[*range(free), *range(free + 1, m), free], :], idle
        if m == 1:
            return
        for trial in itertools.count():
            size = 1 + trial // 3
            weights = [1 if trial == 0 else rng.choice((1, -1)) * rng.randint(1, size + 1) for _ in range(m - 1)]
            V = identity[:, :-1].augment(matrix(ring, [*(-weight for weight in weights), 1]))
            F = matrix(ring, [[rng.randint(-size, size) for _ in range(n)] for _ in range(m - 1)])
            yield V, idle if trial < 3 else F

    def with_one_input(self, V: Matrix, F: Matrix) -> Pair:
        """Heymann's reduction, for one of the `input_choices`."""
        B = self.B * V.inverse()
        return Pair(self.A + B[:, :-1] * F, B[:, -1:], self.ring)


def joined_rows(V: Matrix, F: Matrix, row: Callable[[], Matrix | None]) -> Matrix | None:
    """The rows in (x, u) of a reduction to one input, from the reduced pair's row in (x, last input), if it has one."""
    with aside() as stages:
        last = row()
    if last is None:
        return None
    if F.nrows():
        inverse, identities = V.inverse(), ("[[U], [v]]*[J, j] == I", "A_1 == A + B*J*G", "B_1 == B*j", INNER_PENCIL)
        objects = {"U": V[:-1, :], "v": V[-1:, :], "G": F, "J": inverse[:, :-1], "j": inverse[:, -1:]}
        note("reduction to one input", "Heymann's lemma, with U u = G x", *identities, **objects)
        embed(stages, "ψ")
        note("back to all inputs", "the determinant of blocks", "R == [[[-G, U]], [R_1*diag(I, v)]]")
    else:
        extend(stages)
    return (-F).augment(V[:-1, :]).stack(last[:, :-1].augment(last[:, -1:] * V[-1:, :]))
