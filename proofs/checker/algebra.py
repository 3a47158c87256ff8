"""Claims about a ring: Bézout identities, factorizations, normal forms and bases."""

from __future__ import annotations

import functools

from . import document
from .document import Document, Json
from .errors import BadFile, Refuted, require
from .linear import Matrix
from .reader import Reader


def bezout_identity(R: Reader) -> None:
    given = R.part("inputs", "a b") | R.part("result", "gcd u v")
    R.part("witnesses", "")
    a, b, g, u, v = (R.element(given[key], key) for key in ("a", "b", "gcd", "u", "v"))
    R.statement = f"{g.text()} is the normalized gcd of a = {a.text()} and b = {b.text()}, and equals u*a + v*b "
    R.statement += f"for u = {u.text()} and v = {v.text()}, in {R.ring_text()}"
    R.proved(f"a, b, u, v and the gcd lie in {R.ring}")
    difference = u * a + v * b - g
    if not R.K.is_zero(difference):
        raise Refuted(f"u*a + v*b = gcd fails: the sides differ by {difference}")
    R.proved("u*a + v*b = gcd")
    R.require_divides(g, a, "the gcd does not divide a")
    R.require_divides(g, b, "the gcd does not divide b")
    require(R.is_normalized(g), "the gcd is not normalized")
    R.proved("the gcd divides a and b, and is normalized")


def matrix_bezout_identity(R: Reader) -> None:
    given = R.part("inputs", "A B side") | R.part("result", "gcd X Y") | R.part("witnesses", "quotient")
    side = _side(given)
    read = {key: R.matrix(given[key], key) for key in ("A", "B", "gcd", "X", "Y", "quotient")}
    A, B, G, X, Y, Q = (_turned(M, side == "right") for M in read.values())
    identity = "X*A + Y*B = gcd" if side == "right" else "A*X + B*Y = gcd"
    R.statement = f"{identity} = {read['gcd']} is a greatest common {side} divisor of A = {read['A']} and "
    R.statement += f"B = {read['B']}, for X = {read['X']} and Y = {read['Y']}, over {R.ring_text()}"
    (X @ A + Y @ B).require_equal(G, identity)
    R.proved(f"all entries lie in {R.ring}, and {identity}")
    (Q @ G).require_equal(A.above(B), "the division of A and B by the gcd")
    R.proved(f"the gcd is a {side} divisor of A and B")
    lines = "rows" if side == "right" else "columns"
    require(G.has_rank_at_least(G.height), f"the {lines} of the gcd are dependent")
    R.proved(f"the {lines} of the gcd are independent")


def factorization(R: Reader) -> None:
    M, result = R.matrix(R.part("inputs", "matrix")["matrix"], "matrix"), R.part("result", "factors", "unimodular")
    R.part("witnesses", "")
    factors = [R.matrix(data, f"factor {k}") for k, data in enumerate(document.listed(result["factors"], "factors"))]
    chosen = document.listed(result.get("unimodular", []), "unimodular")
    units = [document.whole(k, "the number of a factor", 0, len(factors) - 1) for k in chosen]
    R.statement = (
        f"{M} is the product of the {len(factors)} factors ({', '.join(map(str, factors))}) over {R.ring_text()}"
    )
    R.statement += "".join(f"; factor {k} is unimodular" for k in units) + ", counting from 0" * bool(units)
    R.proved(f"all entries lie in {R.ring}")
    functools.reduce(Matrix.__matmul__, factors, Matrix.identity(R.K, M.height)).require_equal(M, "product = matrix")
    R.proved("the product of the factors is the matrix")
    for k in units:
        _require_unimodular(R, factors[k], f"factor {k}")


def _side(given: Document) -> str:
    if given["side"] not in ("left", "right"):
        raise BadFile('"side" must be "left" or "right"')
    return given["side"]


def _turned(M: Matrix, keep: bool) -> Matrix:
    return M if keep else M.T


def _require_unimodular(R: Reader, U: Matrix, name: str) -> None:
    determinant = U.det()
    if not R.is_unit(determinant):
        raise Refuted(f"{name} is not unimodular: its determinant is {determinant}")
    R.proved(f"the determinant of {name} is a unit")


def _equivalence(R: Reader, name: str, options: str = "") -> tuple[Matrix, Document]:
    """Prove left·matrix·right = form with unimodular multipliers. A one-sided form is returned with rows as lines."""
    given = R.part("inputs", "matrix", options) | R.part("result", "form", "left right")
    R.part("witnesses", "")
    M, form = (R.matrix(given[key], key) for key in ("matrix", "form"))
    left, right = (
        R.matrix(given[key], key) if key in given else Matrix.identity(R.K, n)
        for key, n in (("left", M.height), ("right", M.width))
    )
    row_wise = document.flag(given.get("row_wise", True), "row_wise")
    name = f"{'row' if row_wise else 'column'}-wise {name}" if options else name
    R.statement = f"left*matrix*right = {form} is a {name} of {M} over {R.ring_text()}"
    R.statement += f"; left = {left} and right = {right} are unimodular"
    R.proved(f"all entries lie in {R.ring}")
    require((form.height, form.width) == (M.height, M.width), "the form does not have the shape of the matrix")
    (left @ M @ right).require_equal(form, "left*matrix*right = form")
    R.proved("left*matrix*right = form")
    if options:
        idle = right if row_wise else left
        idle.require_equal(Matrix.identity(R.K, idle.height), f"{'right' if row_wise else 'left'} = I")
    if M.height == M.width and R.K.is_nonzero(determinant := M.det()):
        ratio = R.member(form.det() / determinant, "det left * det right")
        if not R.is_unit(ratio):
            raise Refuted(f"the multipliers are not unimodular: the product of their determinants is {ratio}")
        R.proved("det form / det matrix is a unit, so both multipliers are unimodular")
    else:
        _require_unimodular(R, left, "left")
        _require_unimodular(R, right, "right")
    return _turned(form, row_wise), given


def smith_form(R: Reader) -> None:
    form = _equivalence(R, "Smith form")[0]
    for i, j, x in form.entries():
        require(i == j or R.K.is_zero(x), f"the form is not diagonal: see entry [{i}, {j}]")
    diagonal = [x for i, j, x in form.entries() if i == j]
    R.statement += f"; its diagonal is ({', '.join(x.text() for x in diagonal)})"
    for i, x in enumerate(diagonal):
        require(R.is_normalized(x), f"form[{i}, {i}] is not normalized")
        if i:
            R.require_divides(diagonal[i - 1], x, f"form[{i - 1}, {i - 1}] does not divide form[{i}, {i}]")
    R.proved("the form is diagonal, and its entries are normalized and each divide the next")


def _require_staircase(R: Reader, form: Matrix, pivots: list[int | None]) -> list[tuple[int, int]]:
    used = sorted({j for j in pivots if j is not None})
    require(pivots == used + [None] * pivots.count(None), "the pivots do not advance from line to line")
    for i, j in enumerate(used):
        R.leading(form.rows[i][j])
    return list(enumerate(used))


def hermite_form(R: Reader) -> None:
    form = _equivalence(R, "Hermite form", "row_wise")[0]
    R.statement += "; its pivots need not reduce the earlier lines" * (R.kind == "E")
    pivots = [next((j for j, x in enumerate(row) if not R.K.is_zero(x)), None) for row in form.rows]
    for i, j in _require_staircase(R, form, pivots):
        pivot = form.rows[i][j]
        require(R.is_normalized(pivot), f"the pivot of line {i} is not normalized")
        for x in (row[j] for row in form.rows[:i]):
            is_small = 0 <= x.num.LC < pivot.num.LC if R.kind == "integers" else R.degree(x) < R.degree(pivot)
            require(is_small or R.kind == "E", f"an entry in an earlier line is not reduced by the pivot of line {i}")
    R.proved(
        "the form is in echelon form with normalized pivots" + ", which reduce the earlier lines" * (R.kind != "E")
    )


def _integers(data: Json, place: str) -> list[int]:
    return [document.whole(k, f"each of the {place}", -(10**15), 10**15) for k in document.listed(data, place)]


def _shifts(R: Reader, given: Document, count: int) -> list[int]:
    shifts = _integers(given.get("shifts", [0] * count), "shifts")
    require(len(shifts) == count, f"there must be {count} shifts")
    R.statement += f"; the shifts are {shifts}" * any(shifts)
    return shifts


def _require_popov(R: Reader, form: Matrix, given: Document, is_weak: bool = False) -> None:
    require(R.kind == "polynomials", "a Popov form needs a ring of polynomials")
    shifts, degrees = _shifts(R, given, form.width), [[R.degree(x) for x in row] for row in form.rows]
    tops = [[(d + shifts[j], j) for j, d in enumerate(row) if d >= 0] for row in degrees]
    pivots = _require_staircase(R, form, [max(top)[1] if top else None for top in tops])
    for i, j in () if is_weak else pivots:
        require(R.is_normalized(form.rows[i][j]), f"the pivot of line {i} is not monic")
        is_highest = all(k == i or row[j] < degrees[i][j] for k, row in enumerate(degrees))
        require(is_highest, f"the pivot of line {i} does not exceed the other lines in degree")
    R.proved(
        "the pivots advance from line to line" + ", are monic, and exceed the other lines in degree" * (not is_weak)
    )


def popov_form(R: Reader) -> None:
    _require_popov(R, *_equivalence(R, "Popov form", "row_wise shifts"))


def weak_popov_form(R: Reader) -> None:
    _require_popov(R, *_equivalence(R, "weak Popov form", "row_wise shifts"), is_weak=True)


def reduced_form(R: Reader) -> None:
    form, given = _equivalence(R, "reduced form", "row_wise degrees")
    require(R.kind in ("polynomials", "E"), "a reduced form needs a ring with a degree")
    lines = [row for row in form.rows if not all(map(R.K.is_zero, row))]
    degrees = [max(map(R.degree, row)) for row in lines]
    R.statement += f"; the degrees are {degrees}"
    if "degrees" in given:
        require(_integers(given["degrees"], "degrees") == degrees, f"the degrees of the form are {degrees}")
    leading = ([R.leading(x) if R.degree(x) == d else x * 0 for x in row] for row, d in zip(lines, degrees))
    require(Matrix(R.K, leading, form.width).has_rank_at_least(len(lines)), "the leading matrix lacks full rank")
    R.proved("the leading matrix of the nonzero lines has full rank")


def _saturated_basis(R: Reader, given: Document, in_columns: bool, space: str) -> tuple[Matrix, Matrix]:
    """The basis in columns, with its left inverse. Over K[s] it is in Popov form, so minimal by Forney's theorem."""
    basis = R.matrix(R.part("result", "basis")["basis"], "basis")
    R.statement = f"{basis} is a basis of {space} over {R.ring_text()}"
    N = _turned(basis, in_columns)
    L = _turned(R.matrix(R.part("witnesses", "inverse")["inverse"], "inverse"), in_columns)
    (L @ N).require_equal(Matrix.identity(R.K, N.width), "inverse*basis = I" if in_columns else "basis*inverse = I")
    R.proved(f"the basis has a one-sided inverse over {R.ring}, so it is independent and saturated")
    if R.kind == "polynomials":
        R.statement += "; it is in Popov form, and so minimal" + " in shifted degree" * ("shifts" in given)
        _require_popov(R, N.T, given)
    else:
        require("shifts" not in given, "shifts need a ring of polynomials")
    return N, L


def kernel_basis(R: Reader) -> None:
    given = R.part("inputs", "matrix side", "shifts")
    is_right, M = _side(given) == "right", R.matrix(given["matrix"], "matrix")
    N = _saturated_basis(R, given, is_right, f"the {given['side']} kernel of {M}")[0]
    M = _turned(M, is_right)
    (M @ N).require_zero("matrix*basis" if is_right else "basis*matrix")
    require(M.has_rank_at_least(M.width - N.width), "the kernel is larger than the span of the basis")
    R.proved(f"the basis lies in the kernel, which has rank {N.width}")


def minimal_basis(R: Reader) -> None:
    given = R.part("inputs", "matrix", "shifts")
    M = R.matrix(given["matrix"], "matrix", R.fraction)
    N, L = _saturated_basis(R, given, True, f"the vectors in the rational span of the columns of {M}")
    (N @ (L @ M)).require_equal(M, "basis*inverse*matrix = matrix")
    require(M.has_rank_at_least(N.width), "the basis spans more than the columns do")
    R.proved(f"the basis and the columns span the same rational space, of dimension {N.width}")
