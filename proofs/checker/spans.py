"""Claims about equations over a ring, and about the modules that columns span."""

from __future__ import annotations

from . import document, facts
from .algebra import _require_popov, _require_unimodular, _side, _turned
from .constants import S, Z
from .errors import BadFile, require
from .facts import Parts, holds, identity, texts
from .linear import Matrix, product
from .reader import Reader


def solution(R: Reader) -> None:
    given = Parts(R, "A B side", "X")
    is_right, (A, B, X) = _side(given) == "right", given.matrices("A B X")
    equation = "A*X = B" if is_right else "X*A = B"
    R.statement = f"X = {X} solves {equation} for A = {A} and B = {B}, over {R.ring_text()}"
    identity(R, A @ X if is_right else X @ A, B, equation)


def division(R: Reader) -> None:
    given = Parts(R, "A B side", "quotient remainder")
    is_right, read = _side(given) == "right", given.matrices("A B quotient remainder")
    equation, line = ("A = Q*B + R", "column") if is_right else ("A = B*Q + R", "row")
    R.statement = "{} for A = {}, B = {}, Q = {} and R = {}".format(equation, *read)
    R.statement += f", over {R.ring_text()}; each nonzero {line} of R has a lower degree than that of B"
    require(R.kind in ("polynomials", "E"), "division needs a ring with a degree")
    A, B, Q, rest = (_turned(M, is_right) for M in read)
    identity(R, Q @ B + rest, A, equation)
    for column, divisor in zip(rest.T.rows, B.T.rows):
        if not all(map(R.K.is_zero, column)):
            require(
                any(R.degree(x) > max(map(R.degree, column)) and R.leading(x) for x in divisor),
                f"a {line} of R is too high",
            )
    R.proved("the remainder has the lower degrees")
    if B.height == B.width and R.K.is_nonzero(determinant := B.det()):
        R.statement += f", and {'R*B^-1' if is_right else 'B^-1*R'} is strictly proper"
        R.leading(determinant)
        minors = (
            Matrix(R.K, [*B.rows[:k], row, *B.rows[k + 1 :]], B.width).det()
            for row in rest.rows
            for k in range(B.width)
        )
        holds(
            R, all(R.degree(x) < R.degree(determinant) for x in minors), "by Cramer's rule, the rest is strictly proper"
        )


def completion(R: Reader) -> None:
    M, U = Parts(R, "matrix", "completion").matrices("matrix completion")
    R.statement = f"{U} is unimodular and starts with {M}, over {R.ring_text()}"
    require(U.height == U.width == max(M.height, M.width), "the completion does not fit the matrix")
    identity(R, facts.rows(U, range(M.height)).columns(range(M.width)), M, "the corner of the completion = matrix")
    _require_unimodular(R, U, "the completion")


def _span_alike(given: Parts, G: Matrix, V: Matrix) -> None:
    forth, back = given.matrices("forth back")
    (G @ forth).require_equal(V, "generators*forth = basis")
    (V @ back).require_equal(G, "basis*back = generators")
    given.R.proved("each set of columns is a combination of the other")


def image_basis(R: Reader) -> None:
    given = Parts(R, "matrix", "basis", "forth back")
    M, V = given.matrices("matrix basis")
    R.statement = f"the columns of {V} are a basis of the module that those of {M} span, over {R.ring_text()}"
    _span_alike(given, M, V)
    holds(R, V.has_rank_at_least(V.width), "the basis is independent")


def intersection(R: Reader) -> None:
    given = Parts(R, "first second", "generators", "kernel inverse forth back")
    G, H, V, N, inverse = given.matrices("first second generators kernel inverse")
    R.statement = f"the columns of {V} span the intersection of the column modules of {G} and {H}, over {R.ring_text()}"
    facts.is_kernel_basis(R, G.beside(H), N, inverse, "the matrix of common combinations")
    _span_alike(given, G @ facts.rows(N, range(G.width)), V)


def quotient_module(R: Reader) -> None:
    given = Parts(R, "module submodule", "rank torsion", "basis forth back relations left right")
    G, H, V, relations = given.matrices("module submodule basis relations")
    rank, torsion = given.whole("rank"), given.elements("torsion")
    R.statement = f"the column module of {G} modulo that of {H} has rank {rank} and the torsion {texts(torsion)}, "
    R.statement += f"whose items are not units and each divide the next, over {R.ring_text()}"
    _span_alike(given, G, V)
    holds(R, V.has_rank_at_least(V.width), "the basis is independent")
    identity(R, V @ relations, H, "basis*relations = submodule")
    require(all(R.is_normalized(x) and not R.is_unit(x) for x in torsion), "a factor is a unit, or not normalized")
    require(rank + len(torsion) <= V.width, "the module has fewer generators")
    factors = [R.number(1)] * (V.width - rank - len(torsion)) + torsion
    facts.has_invariant_factors(R, relations, factors, *given.matrices("left right"))


def _modulus(given: Parts, row_wise: bool) -> tuple[Matrix, str]:
    R, s = given.R, given.R.K.symbol(S)
    if sum(key in given for key in ("modulus", "orders", "points")) != 1:
        raise BadFile('the inputs need one of "modulus", "orders" and "points"')
    if "modulus" in given:
        (M,) = given.matrices("modulus")
        return _turned(M, row_wise), f"lies in the {'row' if row_wise else 'column'} module of {M}"
    require(R.kind in ("polynomials", "E"), "orders and points need a ring with a variable")
    if "orders" in given:
        orders = given.wholes("orders", 0, 10**5)
        return Matrix.diagonal(R.K, [s**k for k in orders]), f"vanishes at 0, entry by entry, to the orders {orders}"
    lists = [[R.element(x, "a point") for x in document.listed(item, "points")] for item in given.listed("points")]
    require(all(not x.symbols() & {S, Z} for points in lists for x in points), "a point is not a constant")
    moduli = [product(R.K, (s - x for x in points)) for points in lists]
    return Matrix.diagonal(
        R.K, moduli
    ), f"vanishes, entry by entry, at the points {', '.join(map(texts, lists))}, with multiplicity"


def relation_basis(R: Reader) -> None:
    given = Parts(R, "matrix row_wise | modulus orders points shifts", "basis", "quotient inverse")
    row_wise, read = given.flag("row_wise"), given.matrices("matrix basis quotient inverse")
    (F, P, Q, inverse), (modulus, condition) = (_turned(M, row_wise) for M in read), _modulus(given, row_wise)
    lines, image = ("rows", "p*M") if row_wise else ("columns", "M*p")
    R.statement = f"for M = {read[0]}, the {lines} of {read[1]} are a basis, over {R.ring_text()}, of the p "
    R.statement += f"for which {image} {condition}"
    holds(
        R, modulus.height == modulus.width and modulus.has_rank_at_least(modulus.width), "the modulus is not singular"
    )
    require(P.height == P.width == F.height, "the basis does not fit the matrix")
    facts.is_kernel_basis(R, F.above(modulus).T, P.beside(-Q).T, inverse.T, "[basis, -quotient]")
    if R.kind == "polynomials":
        R.statement += "; it is in Popov form, and so minimal"
        _require_popov(R, P, given)
    else:
        require("shifts" not in given, "shifts need a ring of polynomials")


CLAIMS = {
    "solution": solution,
    "division": division,
    "completion": completion,
    "image basis": image_basis,
    "intersection": intersection,
    "quotient module": quotient_module,
    "relation basis": relation_basis,
}
