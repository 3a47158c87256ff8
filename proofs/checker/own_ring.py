"""Claims over a ring that the caller supplies. They are decided by its addition, multiplication and equality alone."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

from . import document
from .document import Document, Json
from .errors import BadFile, Refuted, clipped, require
from .names import legible
from .verdict import Verification

Member = Any  # whatever the ring computes on


class Arithmetic(NamedTuple):
    """``read`` gives the member that an entry of the file stands for, or raises `Refuted`.

    ``variable`` gives s if the ring is one of polynomials in s over a field, and otherwise None.
    """

    name: str
    read: Callable[[Json, str], Member]
    show: Callable[[Member], str]
    add: Callable[[Member, Member], Member]
    multiply: Callable[[Member, Member], Member]
    equal: Callable[[Member, Member], bool]
    variable: Callable[[], Member | None] = lambda: None


class _Table(NamedTuple):
    rows: list[list[Member]]
    width: int

    def turned(self, keep: bool = False) -> _Table:
        return self if keep else _Table([[row[j] for row in self.rows] for j in range(self.width)], len(self.rows))


class _Check:
    def __init__(self, data: Document, ring: Arithmetic) -> None:
        self.data, self.ring, self.steps = data, ring, list[str]()
        self.zero, self.one = ring.read(0, "zero"), ring.read(1, "one")
        self.statement, self.uncovered = f"the claim {data['claim']!r}", ""
        self.kind = "an integral domain"

    def parts(self, inputs: str, result: str, witnesses: str) -> Document:
        """The keys after a bar are optional."""
        given: Document = {}
        for name, keys in ("inputs", inputs), ("result", result), ("witnesses", witnesses):
            given |= document.keyed(self.data[name], name, *keys.split("|"))
        if given.get("side", "left") not in ("left", "right"):
            raise BadFile('"side" must be "left" or "right"')
        return given

    def members(self, data: Json, place: str) -> list[Member]:
        return [self.ring.read(x, f"an item of {place}") for x in document.listed(data, place)]

    def tables(self, given: Document, names: str, keep: bool = True) -> list[_Table]:
        found = []
        for name in names.split():
            rows, width = document.table(given[name], name)
            read = [[self.ring.read(x, f"{name}[{i}, {j}]") for j, x in enumerate(row)] for i, row in enumerate(rows)]
            found.append(_Table(read, width).turned(keep))
        return found

    def text(self, M: _Table) -> str:
        return f"[{'; '.join(', '.join(map(self.ring.show, row)) for row in M.rows)}]"

    def is_zero(self, x: Member) -> bool:
        return self.ring.equal(x, self.zero)

    def scalar(self, x: Member, n: int) -> _Table:
        return _Table([[x if i == j else self.zero for j in range(n)] for i in range(n)], n)

    def times(self, left: _Table, *others: _Table) -> _Table:
        add, multiply = self.ring.add, self.ring.multiply
        for right in others:
            require(left.width == len(right.rows), "the shapes of two matrices do not fit")
            columns = right.turned().rows
            rows = [[functools.reduce(add, map(multiply, row, c), self.zero) for c in columns] for row in left.rows]
            left = _Table(rows, right.width)
        return left

    def plus(self, left: _Table, right: _Table) -> _Table:
        require((len(left.rows), left.width) == (len(right.rows), right.width), "the shapes of two matrices do not fit")
        return _Table([list(map(self.ring.add, *rows)) for rows in zip(left.rows, right.rows)], left.width)

    def same(self, left: _Table, right: _Table, step: str) -> None:
        require((len(left.rows), left.width) == (len(right.rows), right.width), f"{step} fails: the shapes differ")
        for i, rows in enumerate(zip(left.rows, right.rows)):
            for j, is_equal in enumerate(map(self.ring.equal, *rows)):
                require(is_equal, f"{step} fails at entry [{i}, {j}]")
        self.steps.append(step)


def _bezout_identity(C: _Check) -> None:
    given = C.parts("a b", "gcd u v", "a_quotient b_quotient")
    x = {name: C.ring.read(entry, name) for name, entry in given.items()}
    C.statement = "{gcd} is a gcd of a = {a} and b = {b}, and equals u*a + v*b for u = {u} and v = {v}".format_map(
        {name: C.ring.show(value) for name, value in x.items()}
    )
    C.uncovered = "that the gcd is normalized"
    total = C.ring.add(C.ring.multiply(x["u"], x["a"]), C.ring.multiply(x["v"], x["b"]))
    require(C.ring.equal(total, x["gcd"]), "u*a + v*b = gcd fails")
    for name in "ab":
        require(C.ring.equal(C.ring.multiply(x[f"{name}_quotient"], x["gcd"]), x[name]), f"quotient*gcd = {name} fails")
    C.steps += ["u*a + v*b = gcd", "the gcd divides a and b"]


def _matrix_bezout_identity(C: _Check) -> None:
    given = C.parts("A B side", "gcd X Y", "quotient")
    is_right = given["side"] == "right"
    A, B, G, X, Y, Q = tables = C.tables(given, "A B gcd X Y quotient", is_right)
    a, b, g, x, y, _ = (C.text(M.turned(is_right)) for M in tables)
    identity = "X*A + Y*B = gcd" if is_right else "A*X + B*Y = gcd"
    C.statement = f"{identity} = {g} is a greatest common {given['side']} divisor of A = {a} and B = {b}"
    C.statement += f", for X = {x} and Y = {y}"
    C.uncovered = "that the gcd is normalized, or has independent lines"
    C.same(C.plus(C.times(X, A), C.times(Y, B)), G, identity)
    C.same(C.times(Q, G), _Table(A.rows + B.rows, A.width), "the division of A and B by the gcd")


def _equivalence(C: _Check, shape: str, witnesses: str = "", options: str = "") -> tuple[_Table, Document]:
    """A one-sided form is returned with rows as lines."""
    given = C.parts(f"matrix | {options}", "form left right", f"left_inverse right_inverse {witnesses}")
    M, form, left, right, *inverses = C.tables(given, "matrix form left right left_inverse right_inverse")
    row_wise = document.flag(given.get("row_wise", True), "row_wise")
    C.statement = f"left*matrix*right = {C.text(form)} is {shape} {C.text(M)}"
    C.statement += f", by {'rows' if row_wise else 'columns'}; " if options else "; "
    C.statement += f"left = {C.text(left)} and right = {C.text(right)} are unimodular"
    C.same(C.times(left, M, right), form, "left*matrix*right = form")
    for name, U, inverse in zip(("left", "right"), (left, right), inverses):
        require(len(U.rows) == U.width, f"{name} is not square")
        C.same(C.times(U, inverse), C.scalar(C.one, U.width), f"{name}*{name}_inverse = I")
    if options:
        name, idle = ("right", right) if row_wise else ("left", left)
        C.same(idle, C.scalar(C.one, idle.width), f"{name} = I")
    return form.turned(row_wise), given


def _smith_form(C: _Check) -> None:
    C.uncovered = "that the diagonal is normalized"
    form, given = _equivalence(C, "a Smith form of", "quotients")
    for i, row in enumerate(form.rows):
        require(all(i == j or C.is_zero(x) for j, x in enumerate(row)), f"the form is not diagonal: see row {i}")
    diagonal = [row[i] for i, row in enumerate(form.rows[: form.width])]
    quotients = C.members(given["quotients"], "quotients")
    require(len(quotients) == len(diagonal[1:]), "each entry of the diagonal after the first needs a quotient")
    for i, q in enumerate(quotients):
        is_multiple = C.ring.equal(C.ring.multiply(q, diagonal[i]), diagonal[i + 1])
        require(is_multiple, f"quotient*form[{i}, {i}] = form[{i + 1}, {i + 1}] fails")
    C.steps.append("the form is diagonal, and each entry divides the next")


def _require_advancing(C: _Check, pivots: list[int], width: int) -> None:
    """That of a zero line is the width."""
    require(all(a < b or a == b == width for a, b in itertools.pairwise(pivots)), "the pivots do not advance")
    C.steps.append("the pivots advance from line to line")


def _hermite_form(C: _Check) -> None:
    C.uncovered = "that the pivots are normalized, and reduce the earlier lines"
    form = _equivalence(C, "in echelon form, and equivalent to", options="row_wise")[0]
    pivots = [next((j for j, x in enumerate(row) if not C.is_zero(x)), form.width) for row in form.rows]
    _require_advancing(C, pivots, form.width)


def _leading_terms(C: _Check, M: _Table, given: Document) -> list[list[tuple[int, Member]]]:
    """The degree and the leading coefficient of each entry, from its terms. A constant is known by its inverse."""
    if (s := C.ring.variable()) is None:
        raise BadFile('the witness "terms" needs a ring of polynomials over a field')
    C.kind, (lines, width) = (
        f"a ring of polynomials in {C.ring.show(s)} over a field",
        document.table(given["terms"], "terms"),
    )
    require(len(lines) == len(M.rows) and (width == M.width or not lines), "the terms do not fit the matrix")

    def leading(x: Member, data: Json) -> tuple[int, Member]:
        terms, total = [C.members(term, "a term") for term in document.listed(data, "terms")], C.zero
        for term in reversed(terms):
            is_unit = len(term) == 2 and C.ring.equal(C.ring.multiply(*term), C.one)
            require(is_unit or not term and terms[-1], "a coefficient is not a unit with its inverse")
            total = C.ring.add(C.ring.multiply(total, s), term[0] if term else C.zero)
        require(C.ring.equal(total, x), f"{C.ring.show(x)} is not the sum of its terms")
        return len(terms) - 1, terms[-1][0] if terms else C.zero

    return [list(map(leading, *pair)) for pair in zip(M.rows, lines)]


def _require_popov(C: _Check, M: _Table, given: Document, is_weak: bool = False) -> None:
    listed = document.listed(given.get("shifts", [0] * M.width), "shifts")
    shifts = [document.whole(k, "each of the shifts", -(10**15), 10**15) for k in listed]
    C.statement += f"; the shifts are {shifts}" * any(shifts)
    require(len(shifts) == M.width, f"there must be {M.width} shifts")
    terms = _leading_terms(C, M, given)
    tops = ([(d + shifts[j], j) for j, (d, _) in enumerate(row) if d >= 0] for row in terms)
    _require_advancing(C, pivots := [max(top)[1] if top else M.width for top in tops], M.width)
    for i, j in ((i, j) for i, j in enumerate(pivots) if j < M.width and not is_weak):
        is_highest = all(k == i or row[j][0] < terms[i][j][0] for k, row in enumerate(terms))
        require(is_highest and C.ring.equal(terms[i][j][1], C.one), f"the pivot of line {i} is not monic and highest")
    C.steps += ["they are monic, and exceed the other lines in degree"] * (not is_weak)


def _graded_form(C: _Check) -> None:
    claim, witnesses = C.data["claim"], C.data["witnesses"]
    if not isinstance(witnesses, dict) or "terms" not in witnesses:
        C.uncovered = f"the conditions on degrees that make it a {claim}"
        _equivalence(C, "equivalent to", options="row_wise shifts")
    elif claim != "reduced form":
        _require_popov(C, *_equivalence(C, f"a {claim} of", "terms", "row_wise shifts"), claim != "popov form")
    else:
        form, given = _equivalence(C, "a reduced form of", "terms leading_inverse", "row_wise")
        lines = [(top, row) for row in _leading_terms(C, form, given) if (top := max([-1, *(d for d, _ in row)])) >= 0]
        C.statement += f"; the degrees are {[top for top, _ in lines]}"
        leading = _Table([[c if d == top else C.zero for d, c in row] for top, row in lines], form.width)
        product = C.times(leading, *C.tables(given, "leading_inverse"))
        C.same(product, C.scalar(C.one, len(lines)), "the leading matrix times its inverse = I")


def _basis(C: _Check, given: Document, in_columns: bool, space: str) -> list[_Table]:
    """The matrix, the basis, the projection on its span, the witness ``combination``, and ``scale`` times I."""
    M, N, L, X = C.tables(given, "matrix basis inverse combination", in_columns)
    C.statement = f"{C.text(N.turned(in_columns))} is a basis of {space} {C.text(M.turned(in_columns))}"
    if "terms" in given:
        C.statement += "; it is in Popov form, and so minimal" + " in shifted degree" * ("shifts" in given)
        _require_popov(C, N.turned(), given)
    else:
        C.uncovered = "that the basis is normalized, or has the least degrees"
    C.same(C.times(L, N), C.scalar(C.one, N.width), "inverse*basis = I" if in_columns else "basis*inverse = I")
    require(not C.is_zero(scale := C.ring.read(given["scale"], "scale")), "the scale is zero")
    return [M, N, C.times(N, L), X, C.scalar(scale, len(N.rows))]


def _kernel_basis(C: _Check) -> None:
    """X·M + d·N·L = d·I shows that M·v = 0 implies v = N·L·v."""
    given = C.parts("matrix side | shifts", "basis", "inverse combination scale | terms")
    M, N, projection, X, d = _basis(C, given, given["side"] == "right", f"the {given['side']} kernel of")
    C.same(C.times(M, N), _Table([[C.zero] * N.width for _ in M.rows], N.width), "the basis lies in the kernel")
    C.same(C.plus(C.times(X, M), C.times(d, projection)), d, "the basis spans the kernel")


def _minimal_basis(C: _Check) -> None:
    given = C.parts("matrix | shifts", "basis", "inverse combination scale | terms")
    M, N, projection, X, d = _basis(C, given, True, "the vectors in the rational span of the columns of")
    C.same(C.times(projection, M), M, "basis*inverse*matrix = matrix")
    C.same(C.times(M, X), C.times(d, N), "matrix*combination = scale*basis")


def _solution(C: _Check) -> None:
    given = C.parts("A B side", "X", "")
    (A, B, X), is_right = C.tables(given, "A B X"), given["side"] == "right"
    equation = "A*X = B" if is_right else "X*A = B"
    C.statement = f"X = {C.text(X)} solves {equation} for A = {C.text(A)} and B = {C.text(B)}"
    C.same(C.times(A, X) if is_right else C.times(X, A), B, equation)


def _rank(C: _Check) -> None:
    given = C.parts("matrix", "rank", "left right scale")
    (M, left, right), rank = C.tables(given, "matrix left right"), document.whole(given["rank"], "rank", 0, 1000)
    C.statement = f"{C.text(M)} has rank {rank}"
    require(not C.is_zero(scale := C.ring.read(given["scale"], "scale")), "the scale is zero")
    C.same(C.times(left, M, right), C.scalar(scale, rank), "left*matrix*right = scale*I")
    C.same(C.times(M, right, left, M), C.times(M, C.scalar(scale, M.width)), "matrix*right*left*matrix = scale*matrix")


def _characteristic(C: _Check, A: _Table) -> list[Member]:
    """The coefficients of det(xI + A) from the highest down, by Berkowitz's algorithm."""
    minus, found = C.ring.read(-1, "minus one"), [C.one]
    require(
        len(A.rows) == A.width and C.is_zero(C.ring.add(minus, C.one)), "the matrix is not square, or -1 is misread"
    )
    for k in range(A.width):
        block, v, column = _Table([row[:k] for row in A.rows[: k + 1]], k), [row[k] for row in A.rows], [C.one]
        for _ in range(k + 1):
            column.append(v[k])
            v = [row[0] for row in C.times(block, _Table([[C.ring.multiply(minus, x)] for x in v[:k]], 1)).rows]
        found = [functools.reduce(C.ring.add, map(C.ring.multiply, found, column[i::-1])) for i in range(k + 2)]
    return found


def _determinant(C: _Check) -> None:
    given = C.parts("matrix", "determinant", "")
    (M,), stated = C.tables(given, "matrix"), C.ring.read(given["determinant"], "the determinant")
    C.statement = f"{C.text(M)} has the determinant {C.ring.show(stated)}"
    C.same(_Table([_characteristic(C, M)[-1:]], 1), C.scalar(stated, 1), "det matrix = determinant")


def _characteristic_polynomial(C: _Check) -> None:
    given = C.parts("A | B", "coefficients | F", "")
    if ("B" in given) != ("F" in given):
        raise BadFile('"B" and "F" go together')
    (A,), stated = C.tables(given, "A"), C.members(given["coefficients"], "coefficients")
    C.statement = f"the characteristic polynomial of {C.text(A)}"
    if "B" in given:
        B, F = C.tables(given, "B F")
        C.statement = "for A = {}, B = {} and F = {}, the characteristic polynomial of A + BF".format(
            *map(C.text, (A, B, F))
        )
        A = C.plus(A, C.times(B, F))
    C.statement += f" has the coefficients ({', '.join(map(C.ring.show, stated))}), constant term first"
    found = _characteristic(C, C.times(A, C.scalar(C.ring.read(-1, "minus one"), A.width)))
    C.same(_Table([found[::-1]], len(found)), _Table([stated], len(stated)), "the determinant = the polynomial")


_CLAIMS: dict[str, Callable[[_Check], None]] = {
    "bezout identity": _bezout_identity,
    "matrix bezout identity": _matrix_bezout_identity,
    "smith form": _smith_form,
    "hermite form": _hermite_form,
    **dict.fromkeys(("popov form", "weak popov form", "reduced form"), _graded_form),
    "kernel basis": _kernel_basis,
    "minimal basis": _minimal_basis,
    "solution": _solution,
    "rank": _rank,
    "determinant": _determinant,
    "characteristic polynomial": _characteristic_polynomial,
}


def check(data: Json, ring: Arithmetic) -> Verification:
    """Check a certificate whose ``ring`` is ``{"own": name}``. The name is compared, and never looked up."""
    data = document.keyed(data, "the file", "format version claim ring inputs result", "witnesses notes")
    data = document.outline(data)
    claim, name = data["claim"], document.keyed(data["ring"], "the ring", "own", "built")["own"]
    if not isinstance(claim, str) or claim not in _CLAIMS:
        raise BadFile(f"over a ring of your own the claims are {', '.join(_CLAIMS)}, and not {clipped(claim)}")
    if name != ring.name:
        raise BadFile(f"it is over {clipped(name)}, and the ring that was passed is {ring.name}")
    C, failure = _Check(data, ring), None
    try:
        _CLAIMS[claim](C)
    except Refuted as error:
        failure = legible(str(error))
    statement = f"{C.statement}, over {name}" + f"\n  not covered: {C.uncovered}" * bool(C.uncovered)
    trusted = (
        f"that {name} is {C.kind}: its own addition, multiplication and equality are trusted, "
        "and so is its reading of the entries"
    )
    status = "false" if failure else "proved"
    return Verification(status, claim, legible(statement), tuple(C.steps), (legible(trusted),), (), failure)
