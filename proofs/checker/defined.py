"""The claim about a law that is stated by the equations that determine it. The proof is by structure.

In the inputs v = J·(x, u), let P₁ be the pencil P with the last input alone, and let det [P₁; k] = φ. Where P₁ has full
rank, k is a combination of its rows plus an analytic row. So one strictly proper Y(s) makes k + Y·P₁ entire, and the
determinant stays. The rows v_j = 0 for the other inputs, and multiples of them in the last row, give a law K₁.

If φ has the simple roots λ_i, with null rows (y_i, b_i) of [P; K₁], then K = K₁ - Σ g_i·(y_i·P + b_i·K₁)/(s - λ_i) is
entire too. Away from the λ_i its loop is equivalent to R = I - Σ g_i·b_i/(s - λ_i). If ψ_j divides column j of R, and
the degrees of the ψ_j sum to that of φ, then det R = Πψ_j/φ, and the ψ_j are the invariant factors.
"""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Hashable, Iterable

from . import curve, document, feedback
from .clusters import Series, solved
from .constants import S, Z
from .document import Json
from .errors import BadFile, Refuted, Unsettled, require
from .intervals import Ball, Imprecise
from .linear import Matrix, product
from .polynomials import Polynomial
from .reader import Reader
from .roots import horner
from .values import Value
from .vectors import Derivatives, Vector

_PRECISIONS = tuple(256 << k for k in range(7))
Line = list[Ball]


def _dot(a: Iterable[Ball], b: Iterable[Ball]) -> Ball:
    return functools.reduce(Ball.__add__, map(Ball.__mul__, a, b))


def _times(a: Series, b: Series) -> Series:
    return [_dot(a[: k + 1], b[k::-1]) for k in range(len(a))]


class _Near:
    """Series of one length at one point."""

    def __init__(self, loop: _Loop, point: Ball, length: int) -> None:
        self.loop, self.point, self.length, self.zero = loop, point, length, point * 0
        self._powers, self._factors = functools.cache(functools.partial(Vector.powers, point)), dict[Hashable, Vector]()
        self._inverse = functools.cache(self._inverse_power)

    def numerator(self, x: Value, length: int = 0) -> Series:
        if x.num.is_ground:
            return [x.K.cached(x.num, lambda: x.K.ball(x.numerator()))] + [self.zero] * (self.length - 1)
        f = self.loop.derivatives(x)
        if f.delays not in self._factors:
            self._factors[f.delays] = f.factors(-self.point)
        return [f[k].times(self._powers(f.length)).dot(self._factors[f.delays]) for k in range(length or self.length)]

    def _inverse_power(self, g: Polynomial, k: int, is_root: bool) -> Series:
        """That of 1/g^k, or at a root of g, of ((s - root)/g)^k."""
        if k > 1:
            return _times(self._inverse(g, k // 2, is_root), self._inverse(g, k - k // 2, is_root))
        below = self.numerator(Value(self.loop.K, g), self.length + is_root)[is_root:]
        return curve.quotient([self.zero + 1, *[self.zero] * (self.length - 1)], below)

    def series(self, x: Value, f: Polynomial | None = None) -> Series:
        """That of x. At a simple root of a factor f of denominators, that of x·(s - root)^length."""
        found = functools.reduce(_times, (self._inverse(g, k, g == f) for g, k in x.den.items()), self.numerator(x))
        return found if f is None else ([self.zero] * (self.length - x.den.get(f, 0)) + found)[: self.length]

    def values(self, M: Matrix) -> list[Line]:
        return [[self.series(x)[0] for x in row] for row in M.rows]

    def cancelling(self, row: list[Series] | None) -> list[Line]:
        """The coefficients of the y with y·P₁ + row = 0. That it returns shows that P₁ has full rank here.

        The last equation is added to the others with arbitrary weights, which leaves a square system.
        """
        n = self.loop.P_1.height
        weights = [pow(self.point.bits + 3, j + 1, 101) for j in range(n)]

        def squared(line: list[Series]) -> list[Series]:
            return [[a + b * weight for a, b in zip(x, line[n])] for x, weight in zip(line, weights)]

        columns = list(zip(*(squared(list(map(self.numerator, line))) for line in self.loop.P_1.rows)))
        right = squared(row) if row else [[] for _ in range(n)]
        if self.length == 1:  # no inverse is needed
            rows = ([x[0] for x in column] + [-x for x in c] for column, c in zip(columns, right))
            return list(map(list, zip(*solved(rows))))
        unit = [[self.zero + int(i == j) for i in range(n)] for j in range(n)]
        inverse, y = solved([x[0] for x in column] + tail for column, tail in zip(columns, unit)), list[Line]()
        used = [[(i, x) for i, x in enumerate(column) if not all(map(Ball.is_zero, x[1:]))] for column in columns]
        for k in range(self.length):
            known = [
                -sum((y[j][i] * x[k - j] for i, x in column for j in range(k)), c[k]) for column, c in zip(used, right)
            ]
            y.append([_dot(line, known) for line in inverse])
        return y


class _Loop:
    def __init__(self, R: Reader, A: Matrix, B: Matrix, data: Json) -> None:
        self.R, self.K, (n, m) = R, R.K, (B.height, B.width)
        parts = document.keyed(data, "the loop", "inputs row mixing points")
        self.J = R.matrix(parts["inputs"], "inputs", R.constant)
        self.row, self.mixing, self.points = (
            [read(x, f"an item of {name}") for x in document.listed(parts[name], name)]
            for name, read in (("row", R.value), ("mixing", R.element), ("points", R.constant))
        )
        counts = self.J.height, self.J.width, len(self.row), len(self.mixing), len(self.points) or n
        require(n and counts == (m, n + m, n + 1, m - 1, n), "the parts of the loop do not fit the plant")
        given = [*(x for M in (A, B, self.J) for _, _, x in M.entries()), *self.row, *self.mixing, *self.points]
        if any(not x.symbols() <= {S, Z} or Z in x.denominator().symbols() for x in given):
            raise BadFile("the plant and the loop must be rational, without z in a denominator")
        echelon, pivots = self.J.columns(range(n, n + m)).beside(Matrix.identity(R.K, m)).echelon()
        require(pivots == list(range(m)), "the inputs are not independent")
        self.solving = echelon.columns(range(m, 2 * m))
        B = B @ self.solving
        self.A, self.b = A - B @ self.J.columns(range(n)), B.columns([m - 1])
        self.P, self.P_1 = feedback.pencil(R, self.A, B), feedback.pencil(R, self.A, self.b)
        self.poles = functools.reduce(Counter.__or__, (Counter(x.den) for x in self.row))
        if any(k > curve.MAX_ORDER for x in given for k in x.den.values()):
            raise Unsettled(f"zeros are examined only up to order {curve.MAX_ORDER}")

    def derivatives(self, x: Value) -> Derivatives:
        """Those of the numerator."""

        def enclose() -> Derivatives:
            rows = {j: list(map(self.K.ball, c.coefficients(S))) for (j,), c in x.numerator().split([Z]).items()}
            return Derivatives(rows, self.K.ball(self.R.delay))

        return self.K.cached(("derivatives", x.num), enclose)

    def principal_parts(self, is_wanted: bool) -> list[tuple[Ball, list[Line]]]:
        """Each pole, with the coefficients of Y there from the highest order down. The data are real."""
        found = []
        for f, order in self.poles.items():
            for root in self.K.root_balls(Value(self.K, f).coefficients(S)):
                if not root.is_real and abs(root.im) <= root.radius:
                    raise Imprecise
                if root.im >= 0:
                    near = _Near(self, root, order if is_wanted else 1)
                    y = near.cancelling([near.series(x, f) for x in self.row] if is_wanted else None)
                    mirrored = root.conjugate(), [list(map(Ball.conjugate, line)) for line in y]
                    found += [(root, y)] if root.is_real else [(root, y), mirrored]
        return found

    def enclosed(self, factors: list[Value], at: Value | None) -> list[Line]:
        """[-F, I - H] at a point. Without one, it only shows that the law exists."""
        K, n, m = self.K, self.P.height, self.J.height
        parts, zero = self.principal_parts(bool(at or self.points)), Ball(K.bits, 0)

        def Y(point: Ball) -> Line:
            total = [zero] * n
            for root, y in parts:
                step = (point - root).inverse()
                total = [x + horner(list(c[::-1]), step) * step for x, c in zip(total, zip(*y))]
            return total

        null_rows, points = [], list(map(K.ball, self.points))
        for point in points:
            near = _Near(self, point, 1)
            y = list(map(Ball.__sub__, near.cancelling(list(map(near.series, self.row)))[0], Y(point)))
            driven = near.values(self.P.columns(range(n, n + m - 1)).T)
            null_rows.append([*y, *(-_dot(y, b) - near.series(c)[0] for b, c in zip(driven, self.mixing)), zero + 1])
        equations = []
        for j, factor in enumerate(factors if points else ()):
            f = list(map(K.ball, factor.coefficients(S)))
            line = [row[n + j] * horner(f, point).inverse() for row, point in zip(null_rows, points)]
            for k in range(2, len(f) + 1):
                equations.append(line + [zero - int(i == j and k == len(f)) for i in range(m)])
                line = list(map(Ball.__mul__, line, points))
        gains = solved(equations)
        if at is None:
            return []
        near = _Near(self, K.ball(at), 1)
        P, (row, mixing) = near.values(self.P), ([near.series(x)[0] for x in line] for line in (self.row, self.mixing))
        row = [x + _dot(y, column) for y in [Y(near.point)] for x, column in zip(row, near.values(self.P_1.T))]
        rows = [[zero + int(i == n + j) for i in range(n + m)] for j in range(m - 1)] + [[*row[:n], *mixing, row[n]]]
        columns = list(zip(*P, *rows))
        for gain, null_row, point in zip(gains, null_rows, points):
            mode = [_dot(null_row, column) * (near.point - point).inverse() for column in columns]
            rows = [[x - g * y for x, y in zip(line, mode)] for line, g in zip(rows, gain)]
        change = Matrix.identity(K, n + m).columns(range(n)).T.above(self.J)
        rows = [[_dot(line, column) for column in near.values(change.T)] for line in rows]
        return [[_dot(line, column) for column in zip(*rows)] for line in near.values(self.solving)]


def _is_near(found: list[Line], stated: Matrix, error: Value) -> bool:
    K, bound = stated.K, stated.K.ball(error)
    distances = [(i, j, abs(found[i][j] - K.ball(x))) for i, j, x in stated.entries()]
    for i, j, distance in distances:
        if (distance - bound).is_positive():
            raise Refuted(f"entry [{i}, {j}] of the stated value is off by {distance}")
    return all((bound - distance).is_positive() for _, _, distance in distances)


def _prove(R: Reader, A: Matrix, B: Matrix, opening: str) -> None:
    K, result, (n, m) = R.K, R.part("result", "loop characteristic", "invariant_factors value"), (B.height, B.width)
    R.part("witnesses", "")
    loop = _Loop(R, A, B, result["loop"])
    row, mixing, points = (Matrix(K, [line], len(line)) for line in (loop.row, loop.mixing, loop.points))
    law = (
        f"{opening} let v = J*(x, u) with J = {loop.J}, and let P1 be [sI - A, -B] in x and the last v alone. Take the "
        f"law that sets the other v to 0, and whose last row has {mixing} for these and k + Y*P1 for the rest, where "
        f"k = {row} and Y(s) is the only strictly proper row that makes it entire and has no pole "
        "where k has none. "
    )
    if loop.points:
        law += (
            f"Add the only constant multiples of its loop's modal rows at s = {points} after which the j-th of the "
            "factors below, ones included, divides column j of the new return difference. "
        )
    law += "Written as u = F x + H u, the closed loop [sI - A, -B; -F, I - H]"
    target, factors = feedback._targets(R, result, law)
    R.statement += f"; F is proper, H is strictly proper, and both are real, over {R.ring_text()}"
    listed = [*[K.number(1)] * m, *(factors or [target])]
    if any(Z in x.symbols() or S in x.denominator().symbols() for x in listed) or K.has_parameters(R.delay, *listed):
        raise BadFile("the determinant and the factors must be polynomials in s, and there are no parameters")
    listed, rest = listed[-m:], listed[:-m]
    require(all(K.is_zero(x - 1) for x in rest), "there are more factors than inputs")
    require(all(map(K.is_real, listed)) and all(map(R.is_normalized, listed)), "a factor is not real and monic")
    require(R.degree(target) == n, f"the determinant does not have degree {n}")
    for x, most in (*((x, 0) for x in loop.row), *((x, -1) for x in (loop.row[n] - 1, *loop.mixing))):
        require(not x.num or x.num.degree(S) - x.denominator().num.degree(S) <= most, "the row has too high a degree")
    first = product(K, (K.symbol(S) - x for x in loop.points)) if loop.points else target
    feedback._require_determinant(R, loop.A, loop.b, -row.columns(range(n)), row.columns([n]), first, "det [P1; k]")
    require(len({x.key() for x in loop.points}) == len(loop.points), "the points are not distinct")
    if factors and not loop.points and not curve.avoids_roots(target.derivative(S).numerator(), target, R.delay):
        raise Unsettled("invariant factors with a multiple root need the points")
    at, stated, error = None, Matrix(K, [], 0), K.number(1)
    if "value" in result:
        given = document.keyed(result["value"], "the value", "at rows error")
        at, error = (R.constant(given[name], name) for name in ("at", "error"))
        stated = R.matrix(given["rows"], "rows", R.constant)
        if not (at.is_rational() and error.is_rational() and stated.is_rational()):
            raise BadFile("the value, its place and its error must be rational")
        require((stated.height, stated.width) == (m, n + m), "the value does not fit the plant")
        R.statement += f". At s = {K.show(at)}, [-F, I - H] is within {K.show(error)} of {stated} in each entry"
    if not K.refine(lambda: _is_near(loop.enclosed(listed, at), stated, error), _PRECISIONS):
        raise Unsettled("cannot show that P1 has full rank at the poles of k, and that the equations are independent")
    R.proved("in interval arithmetic, P1 has full rank at the poles of k, and the law's equations are independent")


def defined_law(R: Reader) -> None:
    A, B = feedback.pair(R, R.part("inputs", "A B"))
    _prove(R, A, B, f"for A = {A} and B = {B},")


def defined_observer(R: Reader) -> None:
    given = R.part("inputs", "A C")
    A, C = (feedback.plant_matrix(R, given[name], name) for name in "AC")
    require(A.height == A.width == C.width, "A must be square, with as many columns as C")
    opening = (
        f"for the plant with the matrix {A} and the output matrix {C}, let A and B be their transposes. The observer's "
        "gains are the transposes of F and H below, and its error matrix is the transpose of their loop. Now"
    )
    _prove(R, A.T, C.T, opening)
