"""The claim that a law moves the roots right of a line, and leaves every root of the loop left of it.

The law is stated by the equations that determine it, and the proof is by structure. Let M = sI - A, and let p have the
k zeros of det M right of the line. By the Smith form of M at each zero, the rows w with w·M ≡ 0 modulo p are a space of
dimension k, which holds the rows of adj M. For a basis W of it and b ≡ W·B, multiplication by s gives
b/p = (sI - Λ)⁻¹·B̂ with det(sI - Λ) = p. So for L = K·W the loop has the determinant det M·det(sI - Λ - B̂K)/p.
If K·b·g ≡ p·g modulo f, then b·g/p modulo f spans an invariant subspace of Λ + B̂K on which it acts as s modulo f.
So if all these k equations for K are independent, then W is a basis, K is unique, and det(sI - Λ - B̂K) = Πf.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable

from . import document
from .clusters import Disc, Function, Modulus, Polynomial, Series, cluster, reduced, solved
from .constants import S, Z
from .curve import _product
from .document import Document, Json
from .errors import BadFile, Refuted, Unsettled, require
from .intervals import Ball, Imprecise
from .linear import Matrix, product
from .reader import Reader
from .stability import characteristic, count_roots, is_positive
from .values import Value
from .vectors import Vector

_MAX_ROOTS, _MAX_BITS = 500, 2**14
Table = list[list[Polynomial]]


def _total(terms: Iterable[list[Ball]]) -> list[Ball]:
    return functools.reduce(lambda a, b: [x + y for x, y in zip(a, b)], terms)


def _times(row: list[Series], columns: list[list[Vector]]) -> list[Series]:
    """A row of series times a matrix, whose columns are listed by their Taylor coefficients."""
    parts, orders = [Vector.of(part) for part in zip(*row)], range(len(row[0]))
    return [[_total([parts[i].dot(column[k - i])] for i in range(k + 1))[0] for k in orders] for column in columns]


class _Loop:
    def __init__(self, R: Reader, A: Matrix, B: Matrix, result: Document) -> None:
        self.R, self.K, self.A, self.B, self.chi = R, R.K, A, B, characteristic(A)
        witnesses = R.part("witnesses", "roots generators")
        self.roots = [
            (R.constant(data["near"], "a root"), document.whole(data["order"], "an order", 1, _MAX_ROOTS))
            for data in self._items(witnesses, "roots", "near order")
        ]
        self.generators = [
            (self._row(data["weights"], "weights", A.height), document.whole(data["length"], "a length", 1, _MAX_ROOTS))
            for data in self._items(witnesses, "generators", "weights length")
        ]
        self.blocks = [
            (self.polynomial(data["factor"], "a factor"), self._row(data["direction"], "a direction", B.width))
            for data in self._items(result, "blocks", "factor direction")
        ]
        if any(S in x.symbols() for row, _ in self.generators for x in row):
            raise BadFile("weights are constants")
        if self.K.has_parameters(*(near for near, _ in self.roots)):
            raise BadFile("a root is near a number, without parameters")

    def _items(self, part: Document, name: str, keys: str) -> list[Document]:
        return [document.keyed(item, f"an item of {name}", keys) for item in document.listed(part[name], name)]

    def polynomial(self, formula: Json, place: str) -> Value:
        K, x = self.K, self.R.value(formula, place)
        if Z in x.symbols() or K.of_kind(x.denominator(), "variable") or K.has_parameters(x):
            raise BadFile(f"{place} must be a polynomial in s, without parameters")
        if x.num.degree(S) > _MAX_ROOTS:
            raise BadFile(f"{place} has a degree above the limit of {_MAX_ROOTS}")
        require(K.is_real(x), f"{place} is not real")
        return x

    def _row(self, data: Json, place: str, length: int) -> list[Value]:
        row = [self.polynomial(x, f"an entry of {place}") for x in document.listed(data, place)]
        require(len(row) == length, f"{place} must have {length} entries")
        return row

    def balls(self, x: Value) -> Polynomial:
        return [self.K.ball(c) for c in x.coefficients(S)] or [Ball(self.K.bits, 0)]

    @functools.cached_property
    def _coefficients(self) -> list[Value]:
        """Those of det(xI - A) in x, from the second highest down to that of x."""
        is_distributed = any(S in x.symbols() for _, _, x in self.A.entries())
        return (self.A.characteristic() if is_distributed else self.chi.coefficients(S))[-2:0:-1]

    def _modal_rows(self, discs: list[Disc]) -> list[list[list[Series]]]:
        """For each disc, the series of the rows [w, w·B] for w = s^a·weights·adj(sI - A), by Horner's rule."""
        K, most, found = self.K, max(disc.order for disc in discs), []
        function = functools.partial(Function, length=most, delay=self.R.delay)
        matrices = [[list(map(function, column)) for column in M.T.rows] for M in (self.A, self.B)]
        coefficients = list(map(function, self._coefficients))
        for disc in discs:
            k, rows = disc.order, []
            A, B = (
                [[Vector.of(part) for part in zip(*(x.on(disc, k) for x in column))] for column in M] for M in matrices
            )
            scalars = [c.on(disc, k) for c in coefficients]

            def times_s(x: Series, s: Ball = disc.ball) -> Series:
                return [x[0] * s, *(b * s + a for a, b in zip(x, x[1:]))]

            for listed, length in self.generators:
                weights = [K.ball(x) for x in listed]
                w = term = [[x] + [x * 0] * (k - 1) for x in weights]
                for c in scalars:
                    term = [[a + b * weight for a, b in zip(x, c)] for x, weight in zip(_times(term, A), weights)]
                    w = [_total(pair) for pair in zip(map(times_s, w), term)]
                rows.append(w + _times(w, B))
                for _ in range(length - 1):
                    rows.append(list(map(times_s, rows[-1])))
            found.append(rows)
        return found

    def enclosed(self, line: Value) -> tuple[Polynomial, Table]:
        """p and [L, N], at the working precision."""
        K, n, delay = self.K, self.A.height, self.K.ball(self.R.delay)
        chi = Function(self.chi, 1 + max(order for _, order in self.roots), self.R.delay)
        discs = [cluster(chi, K.ball(near), order, delay) for near, order in self.roots]
        for disc in discs:
            if (K.ball(line) - disc.ball).is_positive():
                raise Unsettled(f"the root {disc.ball} among the witnesses is not right of the line")
            if not (disc.ball - K.ball(line)).is_positive():
                raise Imprecise
        modulus, equations = Modulus(discs, K.bits), list[tuple[Ball, ...]]()
        basis = [[modulus.remainder(list(x)) for x in zip(*row)] for row in zip(*self._modal_rows(discs))]
        for factor, direction in self.blocks:
            f, g = self.balls(factor), list(map(self.balls, direction))
            left = [_total(reduced(_product(b, x), f) for b, x in zip(row[n:], g)) for row in basis]
            equations += zip(*left, *(reduced(_product(modulus.p, x), f) for x in g))
        gain = zip(*solved(equations))
        return modulus.p, [
            [_total([c * weight for c in x] for x, weight in zip(column, weights)) for column in zip(*basis)]
            for weights in gain
        ]


def _require_near(loop: _Loop, line: Value, p: Value, stated: Matrix, error: Value, names: list[str]) -> None:
    K = loop.K

    def attempt() -> bool:
        found, table = loop.enclosed(line) if loop.roots else ([Ball(K.bits, 1)], [])
        pairs = [("p", p, found)]
        pairs += [(names[j].format(i), x, table[i][j] if table else []) for i, j, x in stated.entries()]
        bound, is_near = K.ball(error), True
        for name, x, exact in pairs:
            given = loop.balls(x)
            for k in range(max(len(given), len(exact))):
                distance = abs(sum(exact[k : k + 1], bound * 0) - sum(given[k : k + 1], bound * 0))
                if (distance - bound).is_positive():
                    raise Refuted(f"the coefficient of s^{k} in {name} is off by {distance}")
                is_near = is_near and (bound - distance).is_positive()
        return is_near

    first = 256 + 8 * loop.A.height + 16 * sum(order for _, order in loop.roots)
    if not K.refine(attempt, tuple(first << k for k in range(6) if not k or first << k <= _MAX_BITS)):
        raise Unsettled("the roots could not be enclosed as listed, or the equations of the law are not independent")


def _prove(R: Reader, A: Matrix, B: Matrix, decay: Value, opening: str) -> None:
    K, result = R.K, R.part("result", "line blocks p L N error")
    (n, m), data = (B.height, B.width), [x for M in (A, B) for _, _, x in M.entries()]
    require(A.height == A.width == n and n and m, "the shapes of the plant's matrices do not fit")
    line, error = R.constant(result["line"], "the line"), R.constant(result["error"], "the error")
    if K.has_parameters(decay, line, error, *data):
        raise BadFile("roots are counted for numbers, without parameters")
    require(all(map(K.is_real, (decay, line, *data))), "the plant, the decay and the line must be real")
    require(all(S not in x.symbols() or R.degree(x) <= 0 for x in data), "the plant's matrices are not proper")
    loop = _Loop(R, A, B, result)
    p, (L, N) = loop.polynomial(result["p"], "p"), (R.matrix(result[x], x, loop.polynomial) for x in "LN")
    require((L.height, L.width, N.height, N.width) == (m, n, m, m), "the shapes of L and N do not fit the plant")
    k, q = sum(order for _, order in loop.roots), product(K, (f for f, _ in loop.blocks))
    blocks = ", ".join(f"({K.show(f)}, {Matrix(K, [g], m).T})" for f, g in loop.blocks)
    R.statement = (
        f"{opening} every zero of det [sI - A, -B; -F, I - H] has Re s < {K.show(-decay)}, for the law u = F x + H u "
        f"with F = L*(sI - A)/p and H = (N - L*B)/p. Here p is the monic polynomial of the {k} zeros of det(sI - A) "
        f"with Re s > {K.show(line)}, and L and N are the only matrices of polynomials of degree below {k} for which F "
        f"and H are entire and f divides (p*I - N)*g for each (f, g) in [{blocks}]. The determinant is "
        f"det(sI - A)*q/p, where q is the product of the f. F is proper, H is strictly proper, and both are real. To "
        f"within {K.show(error)} in each coefficient, p = {K.show(p)}, L = {L} and N = {N}; "
        f"z = exp(-delay*s) and delay = {K.show(R.delay)}"
    )
    require(is_positive(error), "the error is not positive")
    require(K.is_zero(line + decay) or is_positive(-decay - line), "the line lies right of Re s = -decay")
    for f, _ in loop.blocks:
        require(f.num and R.degree(f) > 0 and K.is_zero(f.coefficients(S)[-1] - 1), f"{f} is not monic, or is constant")
        require(count_roots(R, f, line, {}) == (0, 0), f"{f} has a root right of the line")
    R.proved("the roots of q lie left of the line")
    count, _ = count_roots(R, loop.chi, line, {})
    require(count == k, f"det(sI - A) has {count} zeros right of the line, not {k}")
    require(R.degree(q) == k, f"q has degree {R.degree(q)}, not {k}")
    require(sum(length for _, length in loop.generators) == k, f"the generators' lengths do not sum to {k}")
    R.proved(f"det(sI - A) has {k} zeros right of the line and none on it, by the argument principle")
    names = [f"L[{{}}, {j}]" for j in range(n)] + [f"N[{{}}, {j}]" for j in range(m)]
    _require_near(loop, line, p, L.beside(N), error, names)
    R.proved("in interval arithmetic, the equations for L and N are independent, and their solution is as stated")


def stabilization(R: Reader) -> None:
    given = R.part("inputs", "A B decay")
    A, B = (R.matrix(given[name], name) for name in "AB")
    _prove(R, A, B, R.constant(given["decay"], "the decay"), f"for A = {A} and B = {B},")


def stable_observer(R: Reader) -> None:
    given = R.part("inputs", "A C decay")
    A, C = (R.matrix(given[name], name) for name in "AC")
    opening = (
        f"for the plant with the matrix {A} and the output matrix {C}, let A and B be their transposes. The observer's "
        "gains are the transposes of F and H below, its error matrix is the transpose of their loop, and"
    )
    _prove(R, A.T, C.T, R.constant(given["decay"], "the decay"), opening)
