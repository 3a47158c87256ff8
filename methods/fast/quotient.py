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
from bezout.methods.fast.kronecker import cleared, from_layers, integer_product, is_dense, times
from bezout.methods.fast.linear import PRIME, Scalar, Table
from bezout.methods.fast.reduction import reduce_rows
from bezout.methods.fast.relations import Images, relation_basis, staircase
from bezout.methods.fast.scalars import shadow_ring
from bezout.modules.matrix import Matrix

Change: TypeAlias = fmpz_mat | None  # a unimodular change of the generators, if any


def _orbits(generators: nmod_mat, action: nmod_mat) -> Images:
    known = [[nmod_mat(1, len(row), row, PRIME)] for row in generators.tolist()]

    def image(i: int, k: int) -> list[Scalar]:
        while len(known[i]) <= k:
            known[i].append(known[i][-1] * action)
        return known[i][k].entries()

    return image


def _integer_orbits(generators: fmpz_mat, step: fmpz_mat, growth: fmpz, degrees: Sequence[int]) -> Images:
    """The images under step/growth up to these degrees, all times one integer."""
    known = {}
    for i, row in enumerate(generators.tolist()):
        known[i, 0] = vector, scale = fmpz_mat(1, len(row), row), fmpz(1)
        for k in range(1, degrees[i] + 1):
            vector, scale = vector * step, scale * growth
            common = fmpz_poly([*vector.entries(), scale]).content()
            known[i, k] = vector, scale = (vector, scale) if common == 1 else (vector / common, scale // common)
    whole = functools.reduce(fmpz.lcm, (scale for _, scale in known.values()))
    return lambda i, k: (known[i, k][0] * (whole // known[i, k][1])).entries()


def _integral(M: Matrix) -> tuple[Table, fmpz]:
    """M times its common denominator, and that."""
    [entries], [scale] = cleared([[x._raw for row in M._rows for x in row]])
    return [entries[i : i + M._ncols] for i in range(0, len(entries), M._ncols)], scale


class Quotient:
    """The space has the monomials below the degrees of the columns for a basis.

    Row i of ``generators`` is the class of e_i, and ``action`` multiplies a row by s. Classes are integer rows, up to a
    factor that they share. ZeroDivisionError if the highest coefficients of the columns make a singular matrix L.
    """

    def __init__(self, P: Matrix) -> None:
        self.P, self.ring, self.size = P, P._ring, P._ncols
        self._rows, self._scale = _integral(P)
        self.degrees = column_degrees(self._rows)
        self.dimension = sum(self.degrees)
        identity = fmpz_mat([[int(i == j) for j in range(self.size)] for i in range(self.size)])
        self._over_leading, self._denominator = self._layer(self._rows, 0).solve(identity).numer_denom()  # L⁻¹

    def _layer(self, rows: Table, depth: int) -> fmpz_mat:
        """The coefficients that lie so far below the degrees of the columns of P."""
        places = [degree - depth for degree in self.degrees]
        return fmpz_mat([[x[k] if k >= 0 else 0 for x, k in zip(row, places)] for row in rows])

    def _lower_terms(self, rows: Table) -> fmpz_mat:
        terms = [x[k] for row in rows for x, degree in zip(row, self.degrees) for k in range(degree)]
        return fmpz_mat(len(rows), self.dimension, terms)

    @cached_property
    def _overflow(self) -> fmpz_mat:
        """Row j is the class of s^degrees[j]·e_j, times the denominator."""
        return -self._over_leading * self._lower_terms(self._rows)

    def classes(self, M: Matrix) -> fmpz_mat:
        """Those of rows that exceed the degree of no column."""
        rows = _integral(M)[0]
        return self._lower_terms(rows) * self._denominator + self._layer(rows, 0) * self._overflow

    @cached_property
    def generators(self) -> fmpz_mat:
        found = self.classes(self.P._identity(self.size))
        return found / (fmpz_poly(found.entries()).content() or 1)

    @cached_property
    def _step(self) -> fmpz_mat:
        """The action times the denominator."""
        step = fmpz_mat(self.dimension, self.dimension)
        for last, end, degree in zip(self._overflow.tolist(), itertools.accumulate(self.degrees), self.degrees):
            for place in range(end - degree + 1, end):
                step[place - 1, place] = self._denominator
            for place, x in enumerate(last if degree else ()):
                step[end - 1, place] = x
        return step

    @cached_property
    def action(self) -> fmpq_mat:
        return fmpq_mat(self._step) / self._denominator

    @cached_property
    def determinant(self) -> fmpq_poly:
        """Made monic."""
        is_small_popov = self._over_leading.is_one() and self.dimension <= 4 * self.size
        return self.action.charpoly() if is_small_popov else self.P.det().normalized()._raw

    @cached_property
    def _shadow(self) -> nmod_mat | None:
        """The action modulo a prime, unless that divides the denominator."""
        denominator = int(self._denominator % PRIME)
        return nmod_mat(self._step, PRIME) * pow(denominator, -1, PRIME) if denominator else None

    def splitting_change(self) -> Change:
        return None if self._shadow is None else splitting_change(nmod_mat(self.generators, PRIME), self._shadow)

    def relations(self, shifts: Sequence[int], classes: fmpz_mat, block: int = 1) -> Matrix | None:
        """The shifted Popov basis of the relations among some classes, by the FGLM algorithm.

        Of each ``block`` of rows, whose pivots must have one degree, only the first is worked out.
        """
        if self._shadow is None:
            return None
        guide = _orbits(nmod_mat(classes, PRIME), self._shadow)
        degrees = staircase(shadow_ring(self.ring), guide, self.dimension, shifts)
        if any(degree != degrees[i - i % block] for i, degree in enumerate(degrees)):
            return None
        image = _integer_orbits(classes, self._step, self._denominator, degrees)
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
    def _tails(self) -> list[fmpz_mat]:
        """Each lower layer of -P times L⁻¹, and times the denominator."""
        return [-self._layer(self._rows, t + 1) * self._over_leading for t in range(max(self.degrees))]

    def _divided(self, rows: Table, check: bool = False) -> tuple[Table, fmpz] | None:
        """rows·P⁻¹ as integer polynomials and a denominator, by long division from the top.

        That product is a polynomial. With ``check`` it need not be, and the answer is None then.
        """
        inverse, tails, denominator = self._over_leading * self._scale, self._tails, self._denominator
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
            layer = times(layer, part_of_inverse(*place) * scale)
            layer = sum(map(times, reversed(found), tails), layer)
            if k < 0 and not layer.is_zero():
                return None
            try:
                layer = layer if denominator == 1 else layer / denominator
            except DomainError:
                layer, missing = (fmpq_mat(layer) / denominator).numer_denom()
                found, scale = [earlier * missing for earlier in found], scale * missing
            found.append(layer)
        return from_layers(found[::-1][len(tails) if check else 0 :]), scale

    def _annihilators(self) -> Iterator[fmpq_poly]:
        """The largest invariant factor as a prime suggests it, and then the determinant."""
        determinant = self.determinant
        repeated = determinant.gcd(determinant.derivative())
        if repeated.degree() > 0 and self._shadow is not None:
            minimal, guess = self._shadow.minpoly(), determinant // repeated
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
        right, scale = _integral(B)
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
