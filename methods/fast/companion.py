"""A square matrix over GF(p)[s] as one constant matrix, the action of s modulo its rows. Any prime serves, 2 included.

Where the highest coefficients of the columns make a nonsingular matrix L, each column of P = L⁻¹·M is a power of s
times a unit vector, plus lower terms. The monomials below those powers are then a basis modulo the rows.
"""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import fmpz_mod_ctx, fmpz_mod_mat, fmpz_mod_poly_ctx, nmod_mat, nmod_poly

from bezout.methods.fast.linear import FlintMatrix, Poly, Scalar, Table, leading_columns

Monomial = tuple[int, int]  # (j, k) stands for s^k·e_j


class Step(NamedTuple):
    """``chosen``·W is replaced by s times ``rows``, which is ``weights``·W."""

    chosen: FlintMatrix
    weights: FlintMatrix
    rows: FlintMatrix


def column_degrees(rows: Table) -> list[int]:
    return [max(1, *map(len, column)) - 1 for column in zip(*rows)]


def flattened(rows: Table, degrees: Sequence[int]) -> list[Scalar]:
    """All coefficients, with each entry padded to the degree of its column."""
    found: list[Scalar] = []
    for row in rows:
        for x, degree in zip(row, degrees):
            found += x.coeffs()
            if len(x) <= degree:
                found += [0] * (degree + 1 - len(x))
    return found


class Companion:
    """The matrices with given column degrees. Each is held as W, whose rows list the coefficients of its rows.

    FLINT's matrices have no slices, so parts of them are taken by products with matrices of zeros and ones.
    """

    def __init__(self, modulus: int | fmpz_mod_ctx, degrees: Sequence[int]) -> None:
        self.modulus, self.degrees, self.size, self.dimension = modulus, degrees, len(degrees), sum(degrees)
        self.width = self.dimension + self.size
        is_small = isinstance(modulus, int)
        self._kind = nmod_mat if is_small else fmpz_mod_mat
        self.polynomial = (lambda x: nmod_poly(x, modulus)) if is_small else fmpz_mod_poly_ctx(modulus)
        n, D = self.size, self.dimension
        self._starts = starts = list(itertools.accumulate(degrees, initial=0))
        self._places = [start + j + k for j, start in enumerate(starts[:-1]) for k in range(degrees[j])]
        self._top = self.ones(self.width, n, ((starts[j + 1] + j, j) for j in range(n)))
        self._low = self.ones(self.width, D, zip(self._places, range(D)))
        self._overflow = self.ones(D, n, ((starts[j + 1] - 1, j) for j in range(n) if degrees[j]))
        self._step = self.ones(D, D, ((k - 1, k) for a, b in itertools.pairwise(starts) for k in range(a + 1, b)))

    def matrix(self, nrows: int, ncols: int, entries: list[Scalar]) -> FlintMatrix:
        return self._kind(nrows, ncols, entries, self.modulus)

    def ones(self, nrows: int, ncols: int, places: Iterable[tuple[int, int]]) -> FlintMatrix:
        A = self._kind(nrows, ncols, self.modulus)
        for place in places:
            A[place] = 1
        return A

    def held(self, rows: Table) -> FlintMatrix:
        return self.matrix(len(rows), self.width, flattened(rows, self.degrees))

    def leading(self, W: FlintMatrix) -> FlintMatrix:
        return W * self._top

    def action(self, W: FlintMatrix, inverse: FlintMatrix) -> FlintMatrix:
        """It multiplies a row by s. ``inverse`` is L⁻¹."""
        return self._step - self._overflow * (inverse * W * self._low)

    @functools.cached_property
    def _times_s(self) -> FlintMatrix:
        return self.ones(self.width, self.width, ((k, k + 1) for k in self._places))

    def regular(self, W: FlintMatrix, limit: int) -> tuple[FlintMatrix, list[Step]] | None:
        """V·M with a nonsingular L, and the steps that make V. None if that takes more rows than ``limit``.

        Each step multiplies by s the combinations of rows that vanish in L, so det V is a power of s. Its degree
        exceeds the dimension only if M is singular.
        """
        n, power, steps = self.size, 0, list[Step]()
        while (L := self.leading(W)).det() == 0:
            form, rank = L.transpose().rref()
            pivots = leading_columns(form, rank)
            free = sorted(set(range(n)) - set(pivots))
            if (power := power + len(free)) > limit:
                return None
            chosen = self.ones(len(free), n, enumerate(free))
            weights = chosen - chosen * form.transpose() * self.ones(n, n, enumerate(pivots))
            steps.append(Step(chosen, weights, rows := weights * W))
            W += chosen.transpose() * (rows * self._times_s - chosen * W)
        return W, steps

    def determinant(self, W: FlintMatrix) -> Poly:
        if (found := self.regular(W, self.dimension)) is None:
            return self.polynomial([])
        L, power = self.leading(found[0]), sum(step.rows.nrows() for step in found[1])
        return (self.action(found[0], L.inv()).charpoly() * L.det()).right_shift(power)

    def popov(
        self, W: FlintMatrix, steps: Sequence[Step], shifts: Sequence[int], B: Sequence[FlintMatrix]
    ) -> tuple[Table, Table]:
        """The shifted Popov form H of M, and H·M⁻¹·B. M is given by `regular`, and B by its coefficients.

        That product is a polynomial, so few terms of P⁻¹·L⁻¹·V·B at infinity suffice. With the action A, the classes G
        of the unit vectors and the overflow E, they come from P⁻¹ = C + G·(sI − A)⁻¹·E, where C marks the degrees 0.
        """
        n, inverse, zero = self.size, self.leading(W).inv(), B[0] * 0
        for chosen, weights, _ in steps:
            B = [x + chosen.transpose() * (weights * y - chosen * x) for x, y in zip([*B, zero], [zero, *B])]
        C = self.ones(n, n, ((j, j) for j in range(n) if not self.degrees[j]))
        G = self.ones(n, self.dimension, ((j, self._starts[j]) for j in range(n) if self.degrees[j]))
        A, G = self.action(W, inverse), G - C * inverse * W * self._low
        H, monomials, images = self._relations(A, G, shifts, self._modulo([step.rows * self._low for step in steps]))
        state, whole = self._overflow * zero, list[Table]()
        for layer in reversed(B):
            layer = inverse * layer
            if (term := G * state + C * layer) != zero or whole:
                whole.append(term.tolist())
            state = A * state + self._overflow * layer
        fraction, product = dict(zip(monomials, (images * state).tolist())), dict[int, list[Poly]]()
        for j, column in enumerate(zip(*H)):
            depth = column[j].degree()
            layers = [fraction[j, k] for k in reversed(range(depth))] + [layer[j] for layer in reversed(whole)]
            series = [self.polynomial(list(terms)) for terms in zip(*layers)]
            for i, h in enumerate(column) if series else ():
                if not h.is_zero():
                    row = [(h * y).right_shift(depth) for y in series] if depth else series
                    product[i] = list(map(operator.add, product[i], row)) if i in product else row
        return H, [product[i] for i in range(n)]

    def _modulo(self, parts: Sequence[FlintMatrix]) -> FlintMatrix:
        """Independent columns that take just the span of these independent rows to zero."""
        D, count = self.dimension, sum(part.nrows() for part in parts)
        form = self.matrix(count, D, [x for part in parts for x in part.entries()]).rref()[0]
        pivots = leading_columns(form, count)
        free = self.ones(D, D - count, zip(sorted(set(range(D)) - set(pivots)), range(D)))
        return free - self.ones(D, count, zip(pivots, range(count))) * (form * free)

    def _relations(
        self, A: FlintMatrix, G: FlintMatrix, shifts: Sequence[int], projection: FlintMatrix
    ) -> tuple[Table, list[Monomial], FlintMatrix]:
        """The Popov basis of the relations, some monomials that include all below its pivots, and their classes."""
        n, (D, rank), lowest = self.size, (self.dimension, projection.ncols()), min(shifts)
        orbits = [[row] for row in G.tolist()]
        last = [self.matrix(1, D, orbit[0]) for orbit in orbits]
        limits = [-(-rank // shifts.count(lowest)) if shift == lowest else 0 for shift in shifts]
        while True:
            for j, orbit in enumerate(orbits):
                while len(orbit) <= limits[j]:
                    last[j] *= A
                    orbit.append(last[j].entries())
            monomials = [(j, k) for j in range(n) for k in range(limits[j] + 1)]
            monomials.sort(key=lambda monomial: (monomial[1] + shifts[monomial[0]], monomial[0]))
            images = self.matrix(len(monomials), D, list(itertools.chain(*(orbits[j][k] for j, k in monomials))))
            form, found = (images * projection if rank < D else images).transpose().rref()
            row_of = {monomials[place]: i for i, place in enumerate(leading_columns(form, found))}
            degrees = [next(k for k in itertools.count() if (j, k) not in row_of) for j in range(n)]
            if all(map(int.__le__, degrees, limits)):
                break
            limits = [d if d <= limit else min(2 * d, rank) for d, limit in zip(degrees, limits)]
        steps = {j: [row_of[j, k] for k in range(degree)] for j, degree in enumerate(degrees) if degree}
        H, form = [[self.polynomial([])] * n for _ in range(n)], -form
        for i, degree in enumerate(degrees):
            place = monomials.index((i, degree))
            for j, lines in steps.items():
                H[i][j] = self.polynomial([form[line, place] for line in lines])
            H[i][i] = H[i][i] + self.polynomial([0] * degree + [1])
        return H, monomials, images
