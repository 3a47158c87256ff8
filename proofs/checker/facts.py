"""The few facts from which claims about structure are built, and the parts of a file that they are about."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable

from . import document
from .constants import S, Z
from .document import Json
from .errors import BadFile, Refuted, require
from .feedback import plant_matrix
from .linear import Matrix
from .reader import Reader
from .stability import characteristic
from .values import Value

Read = Callable[[Json, str], Value]


class Parts(dict[str, Json]):
    """The inputs, result and witnesses of one claim, by key. The keys after a bar are optional."""

    def __init__(self, R: Reader, inputs: str, result: str, witnesses: str = "") -> None:
        self.R = R
        for name, keys in ("inputs", inputs), ("result", result), ("witnesses", witnesses):
            self.update(R.part(name, *keys.split("|")))

    def __missing__(self, key: str) -> Json:
        raise BadFile(f"this claim needs the key {key!r}")

    def matrices(self, keys: str, read: Read | None = None) -> list[Matrix]:
        return [self.R.matrix(self[key], key, read) for key in keys.split()]

    def gains(self, keys: str) -> list[Matrix]:
        """Matrices that are free of s."""
        return [plant_matrix(self.R, self[key], key) for key in keys.split()]

    def listed(self, key: str) -> list[Json]:
        return document.listed(self[key], key)

    def elements(self, key: str, read: Read | None = None) -> list[Value]:
        return [(read or self.R.element)(x, f"an item of {key}") for x in self.listed(key)]

    def flag(self, key: str) -> bool:
        return document.flag(self[key], key)

    def whole(self, key: str) -> int:
        return document.whole(self[key], key, 0, 10**9)

    def wholes(self, key: str, least: int = 0, most: int = document.MAX_SIDE) -> list[int]:
        return wholes(self[key], key, least, most)


def wholes(data: Json, place: str, least: int = 0, most: int = document.MAX_SIDE) -> list[int]:
    return [document.whole(k, f"each of the {place}", least, most) for k in document.listed(data, place)]


def texts(values: Iterable[Value]) -> str:
    return f"({', '.join(x.text() for x in values)})"


def holds(R: Reader, is_true: object, fact: str) -> None:
    require(is_true, f"it is not true that {fact}")
    R.proved(fact)


def identity(R: Reader, left: Matrix, right: Matrix, fact: str) -> None:
    left.require_equal(right, fact)
    R.proved(fact)


def unit(M: Matrix, size: int) -> Matrix:
    return Matrix.identity(M.K, size)


def zeros(M: Matrix, height: int, width: int) -> Matrix:
    return Matrix(M.K, [[M.K.number(0)] * width] * height, width)


def rows(M: Matrix, chosen: Iterable[int]) -> Matrix:
    return M.T.columns(chosen).T


def is_zero(M: Matrix) -> bool:
    return not any(M.K.is_nonzero(x) for _, _, x in M.entries())


def parts_of(sizes: list[int]) -> list[range]:
    """Consecutive ranges of these lengths."""
    return [range(end - size, end) for size, end in zip(sizes, itertools.accumulate(sizes))]


def shifted(A: Matrix) -> Matrix:
    """sI - A."""
    return unit(A, A.height) * A.K.symbol(S) - A


def coefficient(M: Matrix, power: int, variable: int = S) -> Matrix:
    return M.map(lambda x: x.terms(variable).get(power, M.K.number(0)))


def kalman(A: Matrix, B: Matrix) -> Matrix:
    blocks = itertools.accumulate(range(A.height - 1), lambda block, _: A @ block, initial=B)
    return functools.reduce(Matrix.beside, blocks)


def classes(W: Matrix) -> list[int]:
    """The k for which M_k is not zero in W = M_0 + M_1·z + ..."""
    return sorted({k for _, _, x in W.entries() for k, c in x.terms(Z).items() if not W.K.is_zero(c)})


def new_columns(W: Matrix) -> dict[int, list[int]]:
    """For each class M_k that has any, its columns that are independent of those before them in [M_0, M_1, ...]."""
    basis, found = W.columns(()), {}
    for k in classes(W):
        both = basis.beside(coefficient(W, k, Z))
        pivots = both.echelon()[1]
        if len(pivots) > basis.width:
            found[k] = [j - basis.width for j in pivots[basis.width :]]
        basis = both.columns(pivots)
    return found


def is_free_of_z(*matrices: Matrix) -> bool:
    return not any(Z in x.symbols() for M in matrices for _, _, x in M.entries())


def in_z(R: Reader) -> Read:
    """Reads a polynomial in z."""
    return lambda formula, place: plant_matrix(R, [[formula]], place).rows[0][0]


def delay_text(R: Reader) -> str:
    return f"; z = exp(-delay*s) and delay = {R.K.show(R.delay)}" * (R.kind == "E")


# Over a ring


def divides(R: Reader, a: Value, b: Value) -> bool:
    try:
        R.require_divides(a, b, "")
    except Refuted:
        if R.K.has_parameters(a, b, R.delay):
            R.K.assumptions.append(f"{a.text()} does not divide {b.text()}, as for generic parameters")
        return False
    return True


def divides_minors(R: Reader, factor: Value, P: Matrix) -> None:
    for chosen in itertools.combinations(range(P.width), P.height):
        R.require_divides(factor, P.columns(chosen).det(), f"the fixed factor does not divide the minor {chosen}")


def has_left_inverse(R: Reader, M: Matrix, inverse: Matrix, name: str) -> None:
    (inverse @ M).require_equal(unit(M, M.width), f"the identity with the inverse of {name}")
    R.proved(f"{name} has a one-sided inverse over the ring")


def is_kernel_basis(R: Reader, M: Matrix, N: Matrix, inverse: Matrix, name: str) -> None:
    (M @ N).require_zero(f"the product with {name}")
    has_left_inverse(R, N, inverse, name)
    holds(R, M.has_rank_at_least(M.width - N.width), f"{name} is a basis of the kernel")


def has_invariant_factors(R: Reader, M: Matrix, factors: list[Value], left: Matrix, right: Matrix) -> None:
    """left·M·right = D and M = U·D·V over the ring, so the minors of M and of D generate the same ideals."""
    require(all(map(R.K.is_nonzero, factors)), "an invariant factor is zero")
    for a, b in itertools.pairwise(factors):
        R.require_divides(a, b, "the invariant factors do not divide each other in turn")
    upper = left @ M
    identity(R, upper @ right, Matrix.diagonal(R.K, factors), "left*matrix*right = diag(invariant factors)")
    for line, factor in [*zip(upper.rows, factors), *zip((M @ right).T.rows, factors)]:
        for x in () if R.is_unit(factor) else line:
            R.require_divides(factor, x, "an invariant factor does not divide its line")
    is_full = len(factors) == min(M.height, M.width)
    holds(R, is_full or M.rank() == len(factors), "the matrix is a multiple of that diagonal, on both sides")


def valuation(x: Value) -> int:
    """The lowest power of z in a nonzero polynomial."""
    return next(k for k, c in sorted(x.terms(Z).items()) if x.K.is_nonzero(c))


def orders_at_zero(M: Matrix) -> list[int]:
    """How often z divides each invariant factor over K[z]: Bareiss's elimination, with pivots of least valuation."""
    lines, last, totals = [list(row) for row in M.rows], M.K.number(1), [0]
    while True:
        places = [
            (min(k for k, c in x.terms(Z).items() if not M.K.is_zero(c)), i, j)
            for i, row in enumerate(lines)
            for j, x in enumerate(row)
            if not M.K.is_zero(x)
        ]
        if not places:
            return [b - a for a, b in itertools.pairwise(totals)]
        _, i, j = min(places)
        lead = lines.pop(i)
        lines = [[(lead[j] * x - row[j] * y).quotient(last, Z).cancelled() for x, y in zip(row, lead)] for row in lines]
        last = lead[j]
        totals.append(valuation(last))


# Over a field, where a matrix stands for the span of its columns


def basis_of(V: Matrix) -> Matrix:
    return V.T.echelon()[0].T


def contains(V: Matrix, W: Matrix) -> bool:
    return is_zero(annihilator(V) @ W)


def annihilator(V: Matrix) -> Matrix:
    """Rows whose kernel is the span."""
    return V.T.kernel().T


def meet(V: Matrix, W: Matrix) -> Matrix:
    """A basis of the intersection, for independent columns V."""
    return V @ (annihilator(W) @ V).kernel()


def is_basis(V: Matrix, W: Matrix) -> bool:
    """Whether the columns of V are a basis of the span of W."""
    return V.rank() == V.width == W.rank() == V.beside(W).rank()


def coordinates(V: Matrix, W: Matrix) -> Matrix:
    """X with V·X = W, for independent columns V."""
    solved, pivots = V.beside(W).echelon()
    require(pivots == list(range(V.width)), "columns that must be a basis are dependent, or span too little")
    return solved.columns(range(V.width, solved.width))


def growth(A: Matrix, B: Matrix) -> list[Matrix]:
    """Bases of 0, im B, im B + A·im B, ..., for as long as they grow."""
    found = [B.columns(())]
    while (larger := basis_of(B.beside(A @ found[-1]))).width > found[-1].width:
        found.append(larger)
    return found


def reached(A: Matrix, B: Matrix) -> Matrix:
    return growth(A, B)[-1]


def fixed_polynomial(A: Matrix, B: Matrix) -> Value:
    """The characteristic polynomial of A modulo the subspace that the inputs reach."""
    W = reached(A, B).T.kernel()
    return characteristic(coordinates(W, A.T @ W))
