"""Spectrum assignment with one input.

Over the field K(z), Ackermann's formula gives the gain g(z) with det(sI - A + b·g) = ψ. If g is a polynomial, that is
the law. If not, any row Y(s, z) leaves the determinant alone when Y·[sI - A, -b] is added to [g, 1]. One choice of Y
trades the poles in z for poles at the roots of a polynomial r(s), and interpolation there removes those.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from bezout.algorithms.assignment.pair import Pair
from bezout.algorithms.assignment.repair import principal_parts, repaired, row_over
from bezout.methods.fast.annihilator import annihilator
from bezout.modules.construction import matrix
from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import null_space, solve_scaled
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.element import Element
from bezout.rings.formulas.division import coprime_factors, product
from bezout.rings.formulas.formula import ZERO, Formula, S
from bezout.rings.formulas.interpolation import interpolate
from bezout.rings.formulas.valued import from_formula
from bezout.rings.pseudo.zeros import has_no_common_zero, vanishes
from bezout.rings.standard.numbers import QQ


def _lowest_terms(row: Matrix, denominator: Element) -> tuple[Matrix, Element]:
    common = denominator
    with unheard():
        for entry in row.rows()[0]:
            common = common.gcd(entry)
    common *= denominator._exact(common).unit_part()
    return row.apply_map(lambda entry: entry._exact(common)), denominator._exact(common)


def _first_dependence(M: Matrix) -> list[Element] | None:
    """The weights, ending in 1, under which the fewest leading columns of a constant matrix sum to zero."""
    kernel = null_space(M)
    return M.base_ring()["s"](kernel.columns()[0]).normalized().coefficients() if kernel.ncols() else None


@Algorithm
def _first_relation(g: Matrix, p: Element, A: Matrix) -> list[Element]:
    """The coefficients of the monic r of least degree for which g·r(A)/p is a polynomial.

    The remainders of g·A^k modulo p lie in a space of finite dimension over K, so they become dependent.
    """
    field, count = p.leading_coefficient().parent(), A.nrows() + 1
    remainders = [g.apply_map(lambda entry: entry % p)]
    while True:
        while len(remainders) < count:
            remainders.append((remainders[-1] * A).apply_map(lambda entry: entry % p))
        table = [[entry.coefficients() for entry in row.rows()[0]] for row in remainders]
        places = sorted({(j, k) for row in table for j, entry in enumerate(row) for k in range(len(entry))})
        rows = [[row[j][k] if k < len(row[j]) else field.zero() for row in table] for j, k in places]
        equations = Matrix(field, (row for row in rows if not all(x._is_plainly_zero() for x in row)), count)
        for some in (equations[:count, :], equations):  # the first few usually imply the others
            r = _first_dependence(some)
            if r is None:
                break
            if some is equations or (equations[:, : len(r)] * matrix(field, r)).is_zero():
                return r
        count = max(count + 1, min(2 * count, p.degree() + 1)) if count <= p.degree() else 2 * count


@_first_relation.method(lambda ring: ring.leading_ring() is QQ)
def _first_rational_relation(g: Matrix, p: Element, A: Matrix) -> list[Element] | None:
    r = annihilator([x._raw for x in g.rows()[0]], [[x._raw for x in column] for column in A.columns()], p._raw)
    return None if r is None else [QQ.element(c) for c in r.coeffs()]


@dataclass(frozen=True)
class OneInput:
    """Ackermann's formula and its repair, for a pair with one input that is controllable over K(z)."""

    pair: Pair

    @cached_property
    def _flat_output(self) -> tuple[Matrix, Element]:
        """The last row of the inverse of the Kalman matrix, as a row and a denominator."""
        n = self.pair.A.nrows()
        solved = solve_scaled(self.pair.kalman.transpose(), self.pair.A._identity(n)[:, n - 1 :])
        assert solved is not None
        return _lowest_terms(solved[0].transpose(), solved[1])

    def native_part(self, target: Element) -> Element:
        """The factors of a target whose coefficients lie in the plant's own field. Keeping to it is much faster."""
        ring, polynomials = self.pair.ring, self.pair.A.base_ring().leading_ring()["s"]  # type: ignore[attr-defined]
        if from_formula(polynomials, target._raw) is not None:
            return target
        factors = coprime_factors(target._raw)
        return ring.element(product((f, k) for f, k in factors if from_formula(polynomials, f) is not None))

    def gain(self, target: Element) -> tuple[Matrix, Element]:
        """Ackermann's gain for a polynomial in s, as a row and a denominator."""
        w, p = self._flat_output
        polynomials, g = self.pair.A.base_ring(), w * 0
        coefficients = target._raw.split(0)
        for power in reversed(range(target.degree() + 1)):
            g = g * self.pair.A + w * polynomials(self.pair.ring.element(coefficients.get(power, ZERO)))
        return _lowest_terms(g, p)

    def row(self, target: Element) -> Matrix | None:
        """A row over ℰ that makes ``target`` the determinant when it is put under the pencil; None if there is none.

        ``target`` is a polynomial in s of degree below n, or a monic one of degree n.
        """
        n, ring = self.pair.n, self.pair.ring
        native = self.native_part(target)
        if native.degree() < target.degree():
            inner = self.row(native)
            return None if inner is None else inner * target._exact(native)
        g, p = self.gain(target)
        static = g.change_ring(ring).augment(matrix(ring, [[p * int(target.degree() == n)]]))
        if p.degree() == 0:
            return static
        r = _first_relation(g, p, self.pair.A)
        a = self._divided_difference(g, p, r)
        r_of_s, p_of_z = (ring(x)._raw for x in (r[0].parent()["s"](r), p))
        cleared = (static * ring.element(r_of_s) - a * self.pair.pencil).apply_map(lambda x: x._exact(ring(p)))
        row = cleared.apply_map(lambda x: ring.element(x._raw / r_of_s))
        return self._repaired(row, a, p_of_z, r_of_s, target)

    def _divided_difference(self, g: Matrix, p: Element, r: list[Element]) -> Matrix:
        """g·(r(s) - r(A))/(sI - A) modulo p, by Horner's rule."""
        g = g.apply_map(lambda entry: entry % p)
        coefficient, terms = g, []
        for power in reversed(range(len(r) - 1)):
            terms.append([self.pair.ring(entry)._raw * S**power for entry in coefficient.rows()[0]])
            coefficient = (coefficient * self.pair.A + g * r[power]).apply_map(lambda entry: entry % p)
        return Matrix(
            self.pair.ring, [[self.pair.ring.element(Formula.sum(column)) for column in zip(*terms)]], g.ncols()
        )

    def _repaired(self, row: Matrix, a: Matrix, p: Formula, r: Formula, target: Element) -> Matrix | None:
        """row + Y·pencil, for the strictly proper Y that makes it entire. Where p is not zero, Y·r agrees with a/p."""
        ring, delay = self.pair.ring, self.pair.ring._delay
        parts = []
        for f, order in coprime_factors(r):
            if has_no_common_zero([p.numerator()], f, delay):
                h = interpolate([x._raw for x in a.rows()[0]], p * r / f**order, f, order, delay)
                part: Matrix | None = row_over(ring, h, f**order)
            else:
                fixed = next(k for k in range(target.degree() + 2) if not vanishes(target._raw, f, k + 1, delay))
                part = principal_parts(row, self.pair.pencil, f, order + fixed)
            if part is None:
                return None
            parts.append(part)
        return repaired(row, parts, self.pair.pencil)
