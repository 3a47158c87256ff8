"""The balls of a `DefinedLoop`: what is added to rational rows to make them entire, and to give them their factors.

Series in s - λ and polynomials in s are FLINT's. A zero that sparsity causes stays an exact zero.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from flint import acb, acb_mat, acb_poly, fmpq, fmpq_poly

from bezout.rings.formulas.curve import series_quotient
from bezout.rings.formulas.symbols import integer_coefficients, root_balls

Terms = dict[int, fmpq_poly]  # a polynomial in s and z, by the powers of z
Enclosed = dict[int, acb_poly]


class Singular(Exception):
    """At the working precision, a matrix that must have full rank is not shown to."""


def combined(pairs: Iterable[tuple[acb_poly, Terms]]) -> Enclosed:
    """The sum of the products."""
    total: Enclosed = {}
    for weight, x in pairs:
        for power, c in x.items() if weight.length() else ():
            total[power] = total.get(power, 0) + weight * acb_poly(c)
    return total


class _Near:
    """Series of one length at one point of the curve z = exp(-delay·s)."""

    def __init__(self, point: acb, length: int, delay: acb) -> None:
        self.shift, self.length, self._delay = acb_poly([point, 1]), length, delay
        self._delays = {0: acb_poly([1])}

    def times(self, a: acb_poly, b: acb_poly) -> acb_poly:
        return (a * b).truncate(self.length)

    def inverse(self, x: acb_poly) -> acb_poly:
        return acb_poly(series_quotient([acb(1), *[acb(0)] * (self.length - 1)], x.coeffs()))

    def polynomial(self, x: acb_poly) -> acb_poly:
        return x(self.shift).truncate(self.length) if self.length > 1 else acb_poly([x(self.shift[0])])

    def series(self, x: Enclosed) -> acb_poly:
        for power in x.keys() - self._delays.keys():
            rate = -power * self._delay
            terms = [(rate * self.shift[0]).exp()]
            for k in range(1, self.length):
                terms.append(terms[-1] * rate / k)
            self._delays[power] = acb_poly(terms)
        return sum((self.times(self.polynomial(c), self._delays[power]) for power, c in x.items()), acb_poly())

    def cancelling(self, columns: Sequence[Sequence[Enclosed]], row: Sequence[Enclosed]) -> list[acb_poly]:
        """The y with y·P + row = 0 in n independent ones among the columns of P. The sparsest are taken first."""
        n = len(columns[0])
        waiting = [{i: self.series(x) for i, x in enumerate((*column, c)) if x} for column, c in zip(columns, row)]
        steps = []
        for _ in range(n):
            waiting.sort(key=lambda equation: len(equation) - (n in equation))
            sizes = ([(x[0].abs_lower(), i) for i, x in equation.items() if i < n] for equation in waiting)
            found = next(((k, max(each)[1]) for k, each in enumerate(sizes) if each and max(each)[0] > 0), None)
            if found is None:
                raise Singular
            pivot, unknown = waiting.pop(found[0]), found[1]
            scale = -self.inverse(pivot.pop(unknown))
            steps.append((unknown, pivot := {i: self.times(x, scale) for i, x in pivot.items()}))
            for equation in waiting:
                if (weight := equation.pop(unknown, None)) is not None:
                    equation.update({i: equation.get(i, 0) + self.times(weight, x) for i, x in pivot.items()})
        y = {n: acb_poly([1])}
        for unknown, pivot in reversed(steps):
            y[unknown] = sum((self.times(y[i], x) for i, x in pivot.items()), acb_poly())
        return [y[i] for i in range(n)]


def _enclosed(row: Iterable[Terms]) -> list[Enclosed]:
    return [{power: acb_poly(c) for power, c in x.items() if c} for x in row]


def _real(x: acb_poly) -> acb_poly:
    return acb_poly([c.real for c in x.coeffs()])


def _upper_roots(f: fmpq_poly) -> Iterator[tuple[acb, int]]:
    """Each root that is real or has a positive imaginary part, and the number of roots that it stands for."""
    for root in root_balls(integer_coefficients(f)):
        if root.imag.is_zero() or root.imag > 0:
            yield root, 1 if root.imag.is_zero() else 2
        elif not root.imag < 0:
            raise Singular


def principal_parts(
    columns: Sequence[Sequence[Terms]],
    row: Sequence[Terms],
    d: fmpq_poly,
    factors: Sequence[tuple[fmpq_poly, int]],
    delay: acb,
) -> list[acb_poly]:
    """The Y, of degree below that of d, for which (row + Y·P)/d is entire. ``factors`` are those of d, over QQ."""
    P, total = list(map(_enclosed, columns)), [acb_poly()] * len(columns[0])
    for f, order in factors:
        modulus = f**order
        rest, enclosed = d // modulus, acb_poly(f)
        residues = _enclosed({power: c % modulus if order > 1 else c for power, c in x.items()} for x in row)
        part = [acb_poly()] * len(total)
        for root, count in _upper_roots(f):
            near, back = _Near(root, order, delay), acb_poly([-root, 1])
            others = (enclosed // back) ** order
            scale = near.inverse(near.times(near.polynomial(others), near.polynomial(acb_poly(rest)))) * count
            part = [x + near.times(y, scale)(back) * others for x, y in zip(part, near.cancelling(P, residues))]
        total = [x + _real(y) * acb_poly(rest) for x, y in zip(total, part)]
    return total


def null_row(
    columns: Sequence[Sequence[Terms]],
    row: Sequence[Terms],
    d: fmpq_poly,
    Y: Sequence[acb_poly],
    point: fmpq,
    delay: acb,
) -> list[acb]:
    """The y with y·P + (row + Y·P)/d = 0 at a point where there is one."""
    at = acb(point)
    y = _Near(at, 1, delay).cancelling(list(map(_enclosed, columns)), _enclosed(row))
    return [(x[0] - part(at)) / acb(d(point)) for x, part in zip(y, Y)]


def value_at(x: Terms, point: fmpq, delay: acb) -> acb:
    return sum(((-power * delay * acb(point)).exp() * acb(c(point)) for power, c in x.items()), acb(0))


def gains(points: Sequence[fmpq], b: Sequence[Sequence[acb]], factors: Sequence[acb_poly]) -> acb_mat:
    """The columns g_i for which factor j divides column j of I - Σ g_i·b_i/(s - λ_i), where λ_i are the points.

    That column over its factor is then -Σ g_i·b_ij/(factor(λ_i)·(s - λ_i)), whose expansion at infinity is known.
    """
    places = [(j, k) for j, factor in enumerate(factors) for k in range(factor.degree())]
    M = acb_mat([[row[j] * acb(x) ** k / factors[j](acb(x)) for x, row in zip(points, b)] for j, k in places])
    right = acb_mat([[-int(i == j and k + 1 == factors[j].degree()) for i in range(len(factors))] for j, k in places])
    solved = M.solve(right, nonstop=True)
    if not all(x.is_finite() for x in solved.entries()):
        raise Singular
    return solved.transpose()
