"""QQ[s]^n modulo the rows of a nonsingular, column reduced matrix P, as a vector space with the action of s."""

from __future__ import annotations

import collections
import functools
import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeAlias, cast

from flint import fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly
from flint.utils.flint_exceptions import DomainError

from bezout.methods.fast import cyclic
from bezout.methods.fast.companion import column_degrees
from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.generators import splitting_change
from bezout.methods.fast.kronecker import cleared, integer_product, is_dense
from bezout.methods.fast.linear import PRIME, Scalar, Table
from bezout.methods.fast.reduction import reduce_rows
from bezout.methods.fast.relations import Images, relation_basis, staircase
from bezout.methods.fast.scalars import Rationals, shadow_ring
from bezout.modules.matrix import Matrix

Change: TypeAlias = fmpz_mat | None  # a unimodular change of the generators, if any


def _orbits(generators: nmod_mat, action: nmod_mat) -> Images:
    known = [[nmod_mat(1, len(row), row, PRIME)] for row in generators.tolist()]

    def image(i: int, k: int) -> list[Scalar]:
        while len(known[i]) <= k:
            known[i].append(known[i][-1] * action)
        return known[i][k].entries()

    return image


def _integer_orbits(generators: fmpq_mat, action: fmpq_mat, degrees: Sequence[int]) -> Images:
    """The images up to these degrees, all times one integer."""
    (rows, first), (step, growth), known = generators.numer_denom(), action.numer_denom(), {}
    for i, row in enumerate(rows.tolist()):
        vector, scale = fmpz_mat(1, len(row), row), first
        for k in range(degrees[i] + 1):
            common = functools.reduce(fmpz.gcd, vector.entries(), scale)
            known[i, k] = vector, scale = vector / common, scale // common
            vector, scale = vector * step, scale * growth
    whole = functools.reduce(fmpz.lcm, (scale for _, scale in known.values()))
    return lambda i, k: (known[i, k][0] * (whole // known[i, k][1])).entries()


def _times(A: fmpz_mat, B: fmpz_mat) -> fmpz_mat:
    """From 33 rows on, FLINT's product would treat the short entries of B as if they were as long as those of A."""
    if min(A.nrows(), A.ncols()) <= 32:
        return A * B
    rows = A.tolist()
    return fmpz_mat([row for i in range(0, len(rows), 8) for row in (fmpz_mat(rows[i : i + 8]) * B).tolist()])


def _polynomials(layers: Sequence[fmpz_mat]) -> Table:
    """The matrix with these coefficients, from the constant up."""
    width, entries = layers[0].ncols(), [fmpz_poly(list(x)) for x in zip(*(layer.entries() for layer in layers))]
    return [entries[i : i + width] for i in range(0, len(entries), width)]


class Quotient:
    """The space has the monomials below the degrees of the columns for a basis.

    Row i of ``generators`` is the class of e_i, and ``action`` multiplies a row by s. ZeroDivisionError if the highest
    coefficients of the columns make a singular matrix L.
    """

    def __init__(self, P: Matrix) -> None:
        self.P, self.ring, self.size = P, P._ring, P._ncols
        self.degrees = column_degrees(raw(P))
        self.dimension = sum(self.degrees)
        self._leading_inverse = self._layer(P, 0).inv()

    def _layer(self, M: Matrix, depth: int) -> fmpq_mat:
        """The coefficients that lie so far below the degrees of the columns of P."""
        places = [degree - depth for degree in self.degrees]
        return fmpq_mat(*M.shape, [x._raw[k] if k >= 0 else 0 for row in M._rows for x, k in zip(row, places)])

    def _lower_terms(self, M: Matrix) -> fmpq_mat:
        terms = [x._raw[k] for row in M._rows for x, degree in zip(row, self.degrees) for k in range(degree)]
        return fmpq_mat(M.nrows(), self.dimension, terms)

    @cached_property
    def _overflow(self) -> fmpq_mat:
        """Row j is the class of s^degrees[j]·e_j."""
        return -self._leading_inverse * self._lower_terms(self.P)

    def classes(self, M: Matrix) -> fmpq_mat:
        """Those of rows that exceed the degree of no column."""
        return self._lower_terms(M) + self._layer(M, 0) * self._overflow

    @cached_property
    def generators(self) -> fmpq_mat:
        return self.classes(self.P._identity(self.size))

    @cached_property
    def action(self) -> fmpq_mat:
        entries, size = [], self.dimension
        for last, end, degree in zip(self._overflow.tolist(), itertools.accumulate(self.degrees), self.degrees):
            for place in range(end - degree + 1, end):
                entries += [0] * place + [1] + [0] * (size - place - 1)
            entries += last if degree else []
        return fmpq_mat(size, size, entries)

    @cached_property
    def determinant(self) -> fmpq_poly:
        """Made monic."""
        is_popov = self._leading_inverse.numer_denom()[0].is_one()
        return (
            self.action.charpoly() if is_popov and self.dimension <= 4 * self.size else self.P.det().normalized()._raw
        )

    @cached_property
    def _residues(self) -> tuple[nmod_mat, nmod_mat] | None:
        """The generators and the action modulo a prime, unless it divides a denominator."""
        try:
            return Rationals().residues(self.generators), Rationals().residues(self.action)
        except ZeroDivisionError:
            return None

    def splitting_change(self) -> Change:
        return None if self._residues is None else splitting_change(*self._residues)

    def relations(self, shifts: Sequence[int], classes: fmpq_mat, block: int = 1) -> Matrix | None:
        """The shifted Popov basis of the relations among some classes, by the FGLM algorithm.

        Of each ``block`` of rows, whose pivots must have one degree, only the first is worked out.
        """
        try:
            guide = _orbits(*map(Rationals().residues, (classes, self.action)))
        except ZeroDivisionError:
            return None
        degrees = staircase(shadow_ring(self.ring), guide, self.dimension, shifts)
        if any(degree != degrees[i - i % block] for i, degree in enumerate(degrees)):
            return None
        image = _integer_orbits(classes, self.action, degrees)
        return relation_basis(self.ring, image, self.dimension, degrees, range(0, len(shifts), block), shifts)

    def hermite_form(self, change: Change = None) -> Matrix | None:
        """The Hermite form of P·change⁻¹, which is its Popov form for shifts that fall steeply."""
        if (form := self.cyclic_form(change)) is not None:
            return form
        shifts = [-i * (self.dimension + 1) for i in range(self.size)]
        return self.relations(shifts, self.generators if change is None else change * self.generators)

    def cyclic_form(self, change: Change = None) -> Matrix | None:
        if self._inverse[1].degree() < self.dimension:
            return None
        *others, last = self._numerators(change)
        column = cyclic.last_column(last, lambda j: [row[j] for row in others], self._inverse[1])
        return None if column is None else cyclic.form_with(self.P, column)

    @cached_property
    def _recurrence(self) -> tuple[list[fmpz_mat], fmpz]:
        """L⁻¹, and each lower layer of -P times it, over one denominator."""
        factors = [-self._layer(self.P, t + 1) * self._leading_inverse for t in range(max(self.degrees))]
        split = [factor.numer_denom() for factor in (self._leading_inverse, *factors)]
        denominator = functools.reduce(fmpz.lcm, (d for _, d in split))
        return [numerator * (denominator // d) for numerator, d in split], denominator

    def _divided(self, rows: Table, check: bool = False) -> tuple[Table, fmpz] | None:
        """rows·P⁻¹ as integer polynomials and a denominator, by long division from the top.

        That product is a polynomial. With ``check`` it need not be, and the answer is None then.
        """
        (inverse, *tails), denominator = self._recurrence
        terms: dict[int, list[tuple[int, int, fmpz]]] = collections.defaultdict(list)
        for i, row in enumerate(rows):
            for j, x in enumerate(row):
                for k, c in enumerate(x.coeffs(), -self.degrees[j]) if x else ():
                    terms[k].append((i, j, c))
        found, scale, table = list[fmpz_mat](), fmpz(1), inverse.tolist()

        @functools.cache
        def part_of_inverse(*places: int) -> fmpz_mat:
            return fmpz_mat(len(places), self.size, [x for j in places for x in table[j]])

        for k in range(max([0, *terms]), -len(tails) - 1 if check else -1, -1):
            place = {j: p for p, j in enumerate({j for _, j, _ in terms[k]})}  # often one column
            layer = fmpz_mat(len(rows), len(place))
            for i, j, c in terms[k]:
                layer[i, place[j]] = c
            layer = _times(layer, part_of_inverse(*place) * scale)
            layer = sum(map(_times, reversed(found), tails), layer)
            if k < 0 and not layer.is_zero():
                return None
            try:
                layer = layer if denominator == 1 else layer / denominator
            except DomainError:
                layer, missing = (fmpq_mat(layer) / denominator).numer_denom()
                found, scale = [earlier * missing for earlier in found], scale * missing
            found.append(layer)
        return _polynomials(found[::-1][len(tails) if check else 0 :]), scale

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
        n, zero = self.size, fmpz_poly()
        for f in self._annihilators():
            if found := self._divided(
                [[f.numer() if i == j else zero for j in range(n)] for i in range(n)], check=True
            ):
                return found[0], f.numer() * found[1]
        raise AssertionError("the determinant annihilates the quotient")

    def _numerators(self, change: Change) -> Table:
        if change is None:
            return self._inverse[0]
        return integer_product([[fmpz_poly([c]) for c in row] for row in change.tolist()], self._inverse[0])

    def quotient(self, H: Matrix, change: Change = None) -> Matrix:
        """U with U·P = H·change, for rows of the module."""
        if change is not None:
            H *= H._like(wrapped(self.ring, [[fmpq_poly([c]) for c in row] for row in change.tolist()]))
        rows, scales = cleared(raw(H))
        rows, scale = cast(tuple[Table, fmpz], self._divided(rows))
        return H._like(wrapped(self.ring, [[fmpq_poly(x, scale * c) for x in row] for row, c in zip(rows, scales)]))

    def multiplied(self, H: Matrix, B: Matrix | None, change: Change = None) -> Matrix:
        """`quotient` times B, if any. The division is exact over the integers by a primitive divisor (Gauss)."""
        if B is None or not B._ncols:
            return self.quotient(H, change) if B is None else B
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
    """None unless P is square, column reduced and not empty, or if it is tiny or sparse and has a high degree.

    Euclid's algorithm is quicker then.
    """
    if not P._rows or not P.is_square():
        return None
    dimension = sum(column_degrees(raw(P)))
    try:
        is_cheap = dimension <= 20 * P._ncols or P._ncols > 3 and dimension <= 1000 and is_dense(raw(P))
        return Quotient(P) if is_cheap else None
    except ZeroDivisionError:
        return None


def reduced_quotient(M: Matrix) -> tuple[Quotient | None, Matrix | None, Matrix]:
    """The quotient by a basis of the rows, the multiplier that gives that basis unless it is M, and the left kernel."""
    if quotient := quotient_by(M):
        return quotient, None, M._like([])
    P, left, kernel = reduce_rows(M)
    return quotient_by(P), left, kernel
