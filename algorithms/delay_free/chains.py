"""The integrator chains of a pair (A, B), on which every canonical form rests.

Scanning b₁ … b_m, Ab₁ … Ab_m, … for the first dependent vector of each input gives the basis [N(s); D(s)] of
ker [sI - A, -B] with D in Popov form. The coefficients of N are Luenberger's basis P, so that N = P·S(s).
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property

from bezout.algorithms.delay_free import spaces
from bezout.methods.fast.ackermann import Ackermann, integer_bits, rounded_solution
from bezout.modules.construction import diagonal_matrix
from bezout.modules.dependence import Dependence, dependence
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import assume, collect_assumptions, unheard
from bezout.rings.element import Element
from bezout.rings.ring import common_ring
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import coefficient_ring

Label = tuple[int, int]  # (l, j) stands for A^l·b_j

# A pair is long beyond so many states, and so many bits in the square of the determinant of its chains' vectors.
_FEW_STATES, _LONG_BITS = 12, 6000


def block_slices(lengths: Sequence[int]) -> list[slice]:
    return [slice(end - k, end) for k, end in zip(lengths, itertools.accumulate(lengths))]


def polynomial_columns(coefficients: Matrix, lengths: Sequence[int]) -> Matrix:
    """coefficients·S(s), where S is block diagonal with the columns (1, s, …, s^(k-1)) for k in lengths."""
    ring, blocks = coefficients.base_ring()["s"], block_slices(lengths)
    return Matrix(ring, ([ring(row[block]) for block in blocks] for row in coefficients.rows()), len(blocks))


def coefficient_columns(M: Matrix, lengths: Sequence[int]) -> Matrix:
    """The first coefficients of each column of M, constant first: the inverse of `polynomial_columns`."""
    rows = ([x.coefficient(l) for x, k in zip(row, lengths) for l in range(k)] for row in M.rows())
    return Matrix(coefficient_ring(M.base_ring()), rows, sum(lengths))


def coefficients_at(M: Matrix, powers: Sequence[int]) -> Matrix:
    """In each column of M, the coefficient of one power of s."""
    rows = ([x.coefficient(k) for x, k in zip(row, powers)] for row in M.rows())
    return Matrix(coefficient_ring(M.base_ring()), rows, len(powers))


def _scan(A: Matrix, B: Matrix) -> tuple[list[Label], Matrix, Dependence]:
    """Enough columns of the Kalman matrix to show where each input's chain ends, and their echelon form."""
    labels, growing = [(0, j) for j in range(B.ncols())], list(range(B.ncols()))
    vectors, newest, level, rank = B, B, 0, B.ncols()
    while True:
        for _ in range(max(A.nrows() - rank, 0) // len(growing) + 1 if growing else 0):
            newest, level = A * newest, level + 1
            vectors, labels = vectors.augment(newest), labels + [(level, j) for j in growing]
        with unheard(), collect_assumptions() as heard:
            found = dependence(vectors)
        alive = [i for i, j in enumerate(growing) if labels.index((level, j)) in found.pivots]
        if not alive:
            for assumption in heard:
                assume(assumption)
            return labels, vectors, found
        growing, newest, rank = [growing[i] for i in alive], newest[:, alive], len(found.pivots)


class Chains:
    """The structure of any pair. ``lengths`` descend, as in the papers, and ``inputs`` drive those chains."""

    def __init__(self, A: Matrix, B: Matrix) -> None:
        self.field = common_ring(A.base_ring(), B.base_ring())
        self.A, self.B = A.change_ring(self.field), B.change_ring(self.field)
        self._labels, self._vectors, self._echelon = _scan(self.A, self.B)
        self._independent = [self._labels[j] for j in self._echelon.pivots]
        self._reach = [sum(j == i for _, j in self._independent) for i in range(B.ncols())]
        self.inputs = sorted((j for j, k in enumerate(self._reach) if k), key=lambda j: -self._reach[j])
        self.lengths = tuple(self._reach[j] for j in self.inputs)
        self.dimension = len(self._independent)
        self.is_controllable = self.dimension == A.nrows()

    def _weights(self, columns: Sequence[int]) -> Matrix:
        return self._echelon.weights(columns)

    def _relations(self, inputs: Sequence[int]) -> Matrix:
        """For each input j, the column d(s) that says how A^k·b_j depends on the vectors before it."""
        ends = [self._labels.index((self._reach[j], j)) for j in inputs]
        weights = -self._weights(ends)
        ring, place = self.field["s"], {label: i for i, label in enumerate(self._independent)}
        rows = (
            [ring([*(weights[place[l, i], c] for l in range(k)), int(i == j)]) for c, j in enumerate(inputs)]
            for i, k in enumerate(self._reach)
        )
        return Matrix(ring, rows, len(inputs))

    @cached_property
    def D(self) -> Matrix:
        """lead·diag(s^k) + low·S(s), with one row for each input and one column for each chain."""
        return self._relations(self.inputs)

    @cached_property
    def lead(self) -> Matrix:
        return coefficients_at(self.D, self.lengths)

    @cached_property
    def low(self) -> Matrix:
        return coefficient_columns(self.D, self.lengths)

    @cached_property
    def idle(self) -> Matrix:
        """A basis of ker B."""
        return self._relations([j for j, k in enumerate(self._reach) if not k]).change_ring(self.field)

    @cached_property
    def basis(self) -> Matrix:
        """P, by Horner's rule: the coefficients of a column of N obey x_(l-1) = A·x_l + B·d_l."""
        columns = [self.B[:, :0]]
        forcing, tops = self.B * self.low, self.B * self.lead
        for j, block in enumerate(block_slices(self.lengths)):
            chain = [tops[:, j]]
            for l in range(block.stop - 1, block.start, -1):
                chain.append(self.A * chain[-1] + forcing[:, l])
            rest = self.A * chain[-1] + forcing[:, block.start]
            spaces.require(rest.is_zero() or isinstance(self, Sketch), "(sI - A)N is not BD")
            columns += reversed(chain)
        return spaces.beside(columns)

    @cached_property
    def N(self) -> Matrix:
        return polynomial_columns(self.basis, self.lengths)

    @cached_property
    def coordinates(self) -> Matrix:
        """A left inverse of P."""
        return spaces.left_inverse(self.basis)

    @cached_property
    def powers(self) -> Matrix:
        """diag(s^k)."""
        ring = self.field["s"]
        return diagonal_matrix(ring, [ring("s") ** k for k in self.lengths])

    # Pairs whose exact D and N would have thousands of digits, as those of floats do

    @cached_property
    def is_long(self) -> bool:
        if self.field is not QQ or not self.is_controllable or self.dimension <= _FEW_STATES:
            return False
        return integer_bits(self.A) * sum(k * k for k in self.lengths) > _LONG_BITS

    @cached_property
    def sketch(self) -> Chains:
        """The chains to choose a denominator by: these, or rounded ones if these are long."""
        return Sketch(self) if self.is_long else self

    @cached_property
    def ackermann(self) -> Ackermann:
        return Ackermann(self.A, self.B[:, self.inputs], self.lengths)

    # The part that no input reaches

    @cached_property
    def subspace(self) -> Matrix:
        """The controllable subspace, in reduced echelon form."""
        return spaces.identity(self.A, self.dimension) if self.is_controllable else spaces.span(self.basis)

    @cached_property
    def fixed_part(self) -> Matrix:
        """The map that A induces modulo the controllable subspace, in the basis `spaces.complement`."""
        if self.is_controllable:
            return self.A[:0, :0]
        rest = spaces.complement(self.subspace)
        return spaces.solution(self.subspace.augment(rest), self.A * rest)[self.dimension :, :]

    @cached_property
    def fixed(self) -> Element:
        """The monic polynomial whose roots no feedback moves."""
        return self.fixed_part.charpoly()

    @cached_property
    def splitting(self) -> tuple[Matrix, Matrix]:
        """(Q, W) with A·Q + B·W = Q·fixed_part: a complement that a feedback makes invariant, and its inputs."""
        rest = spaces.complement(self.subspace)
        if self.is_controllable:
            return rest, self.low[:, :0]
        coupling = self.coordinates * (self.A * rest - rest * self.fixed_part)
        shifts, remainders = [coupling[:0, :]], [coupling[:0, :]]
        for block in block_slices(self.lengths):
            shift = spaces.zeros(rest, 1, rest.ncols())
            for l in range(block.start, block.stop):
                shifts.append(shift)
                shift = shift * self.fixed_part - coupling[l, :]
            remainders.append(shift)
        tilt = spaces.above(shifts)
        return rest + self.basis * tilt, self.low * tilt + self.lead * spaces.above(remainders)

    def inputs_for(self, denominator: Matrix) -> Matrix:
        """F·P for the feedbacks with D - F·N = lead·denominator, which has leading column matrix I."""
        return self.low - self.lead * coefficient_columns(denominator, self.lengths)

    def denominator_under(self, F: Matrix) -> Matrix:
        """δ_F(s) = B_m·(D - F·N) of the structure theorem: the closed loop on the controllable subspace."""
        return self.powers + polynomial_columns(self.B_m * (self.low - F * self.basis), self.lengths)

    @cached_property
    def B_m(self) -> Matrix:
        """The rows of B, in Luenberger's coordinates, at the ends of the chains."""
        return spaces.inverse(self.lead.augment(self.idle))[: len(self.lengths), :]


class Sketch(Chains):
    """The same chains with rounded relations. They may choose among denominators, and decide nothing."""

    def __init__(self, exact: Chains) -> None:
        given = "field A B inputs lengths dimension is_controllable idle _labels _vectors _echelon _independent _reach"
        vars(self).update({name: getattr(exact, name) for name in given.split()})

    def _weights(self, columns: Sequence[int]) -> Matrix:
        independent = self._vectors[:, list(self._echelon.pivots)]
        return rounded_solution(independent, self._vectors[:, list(columns)], 128 + 8 * self.dimension)
