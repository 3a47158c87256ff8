"""QQ[s]^n modulo the rows of a nonsingular Popov matrix P, as a vector space with the action of s."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from bezout.methods.fast import cyclic
from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.generators import splitting_change
from bezout.methods.fast.kronecker import cleared, integer_product, is_dense
from bezout.methods.fast.linear import PRIME, FlintMatrix, Scalar, Table
from bezout.methods.fast.relations import Images, relation_basis, staircase
from bezout.methods.fast.scalars import Rationals, scalars_of, shadow_ring
from bezout.modules.matrix import Matrix
from bezout.rings.ring import Ring

Change: TypeAlias = fmpz_mat | None  # a unimodular change of the generators, if any


def _orbits(ring: Ring, generators: FlintMatrix, action: FlintMatrix) -> Images:
    known = [[scalars_of(ring).matrix(1, len(row), row)] for row in generators.tolist()]

    def image(i: int, k: int) -> list[Scalar]:
        while len(known[i]) <= k:
            known[i].append(known[i][-1] * action)
        return known[i][k].entries()

    return image


class Quotient:
    """The space has the monomials below the pivots for a basis.

    Row i of ``generators`` is the class of e_i, and ``action`` multiplies a row by s.
    """

    def __init__(self, P: Matrix) -> None:
        self.P, self.ring, self.size = P, P._ring, P._ncols
        self.degrees = [entry._raw.degree() for entry in P.diagonal()]
        self.dimension = dimension = sum(self.degrees)
        generators: list[fmpq] = []
        action: list[fmpq] = []
        for row, start, degree in zip(P._rows, itertools.accumulate(self.degrees, initial=0), self.degrees):
            orbit = [[0] * place + [1] + [0] * (dimension - place - 1) for place in range(start, start + degree)]
            orbit.append([-entry._raw[k] for entry, length in zip(row, self.degrees) for k in range(length)])
            generators += orbit[0]
            action += itertools.chain.from_iterable(orbit[1:])
        self.generators = fmpq_mat(self.size, dimension, generators)
        self.action = fmpq_mat(dimension, dimension, action)

    @cached_property
    def determinant(self) -> fmpq_poly:
        return self.action.charpoly() if self.dimension <= 4 * self.size else self.P.det()._raw

    @cached_property
    def _residues(self) -> tuple[nmod_mat, nmod_mat] | None:
        """The generators and the action modulo a prime, unless it divides a denominator."""
        try:
            return Rationals().residues(self.generators), Rationals().residues(self.action)
        except ZeroDivisionError:
            return None

    def splitting_change(self) -> Change:
        return None if self._residues is None else splitting_change(*self._residues)

    def relations(self, shifts: Sequence[int], change: Change = None) -> Matrix | None:
        """The shifted Popov basis of the relations among the generators, by the FGLM algorithm.

        The rows of ``change`` combine the generators first.
        """
        if self._residues is None:
            return None
        generators, modular = self.generators if change is None else change * self.generators, shadow_ring(self.ring)
        guide = _orbits(modular, Rationals().residues(generators), self._residues[1])
        degrees = staircase(modular, guide, self.dimension, shifts)
        image = _orbits(self.ring, generators, self.action)
        return relation_basis(self.ring, image, self.dimension, degrees, range(self.size), shifts)

    def hermite_form(self, change: Change = None) -> Matrix | None:
        """The Hermite form of P·change⁻¹, which is its Popov form for shifts that fall steeply."""
        if (form := self.cyclic_form(change)) is not None:
            return form
        return self.relations([-i * (self.dimension + 1) for i in range(self.size)], change)

    def cyclic_form(self, change: Change = None) -> Matrix | None:
        if self._inverse[1].degree() < self.dimension:
            return None
        column = cyclic.last_column(self._numerators(change), self._inverse[1])
        return None if column is None else cyclic.form_with(self.P, column)

    def _divided(self, polynomial: fmpq_poly) -> list[fmpq_mat] | None:
        """The coefficients of polynomial·P⁻¹, if that is a polynomial matrix, by long division from the top.

        Column j of P is s^degrees[j]·e_j plus lower terms, which ``tails`` holds by their distance from that degree.
        """
        n, degrees, rows = self.size, self.degrees, raw(self.P)
        tails = [
            fmpq_mat(n, n, [x[degree - t] if degree >= t else 0 for row in rows for x, degree in zip(row, degrees)])
            for t in range(1, max(degrees) + 1)
        ]
        found: list[fmpq_mat] = []
        for k in range(polynomial.degree() - min(degrees), -len(tails) - 1, -1):
            coefficient = fmpq_mat(n, n)
            for j, degree in enumerate(degrees):
                coefficient[j, j] = polynomial[k + degree] if k + degree >= 0 else 0
            for higher, tail in zip(reversed(found), tails):
                coefficient -= higher * tail
            if k < 0 and coefficient != fmpq_mat(n, n):
                return None
            found.append(coefficient)
        return found[::-1][len(tails) :]

    def _annihilators(self) -> Iterator[fmpq_poly]:
        """The largest invariant factor as a prime suggests it, and then the determinant."""
        determinant = self.determinant
        repeated = determinant.gcd(determinant.derivative())
        if repeated.degree() > 0 and self._residues is not None:
            minimal, guess = self._residues[1].minpoly(), determinant // repeated
            for prime, extra in repeated.factor()[1]:
                residue = nmod_poly(prime.numer(), PRIME)
                guess *= prime ** sum(minimal % residue ** (k + 2) == 0 for k in range(extra))
            yield guess
        yield determinant

    @cached_property
    def _inverse(self) -> tuple[Table, fmpz_poly]:
        """P⁻¹ as integer polynomials over one denominator, which divides the determinant."""
        polynomial, coefficients = next((f, found) for f in self._annihilators() if (found := self._divided(f)))
        n = self.size
        stacked = fmpq_mat(len(coefficients), n * n, [x for matrix in coefficients for x in matrix.entries()])
        numerators, scale = (stacked * polynomial.denom()).transpose().numer_denom()
        entries = list(map(fmpz_poly, numerators.tolist()))
        return [entries[i : i + n] for i in range(0, n * n, n)], polynomial.numer() * scale

    def _numerators(self, change: Change) -> Table:
        if change is None:
            return self._inverse[0]
        return integer_product([[fmpz_poly([c]) for c in row] for row in change.tolist()], self._inverse[0])

    def multiplied(self, H: Matrix, B: Matrix, change: Change = None) -> Matrix:
        """U·B, where U·P·change⁻¹ = H. The division is exact over the integers by a primitive divisor (Gauss)."""
        [entries], [scale] = cleared([[entry._raw for row in B._rows for entry in row]])
        right = [entries[i : i + B._ncols] for i in range(0, len(entries), B._ncols)]
        left, scales = cleared(raw(H))
        content = self._inverse[1].content()
        primitive = self._inverse[1] // content
        rows = []
        for line, factor in zip(integer_product(left, integer_product(self._numerators(change), right)), scales):
            rows.append([fmpq_poly(x // primitive, content * scale * factor) for x in line])
        return B._like(wrapped(self.ring, rows))


def quotient_by(P: Matrix) -> Quotient | None:
    """None unless P is square and not empty. At a high degree, Euclid's algorithm is quicker if P is tiny or sparse."""
    if not P._rows or not P.is_square():
        return None
    dimension = sum(entry._raw.degree() for entry in P.diagonal())
    is_cheap = dimension <= 20 * P._ncols or P._ncols > 3 and dimension <= 1000 and is_dense(raw(P))
    return Quotient(P) if is_cheap else None
