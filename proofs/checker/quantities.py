"""Claims about one number or polynomial of a matrix, which the checker works out again, and about pairs over a ring."""

from __future__ import annotations

from . import facts
from .errors import require
from .facts import Parts, holds, texts
from .linear import Matrix
from .reader import Reader


def rank(R: Reader) -> None:
    given = Parts(R, "matrix", "rank")
    (M,), stated = given.matrices("matrix"), given.whole("rank")
    R.statement = f"{M} has rank {stated}, over the fractions of {R.ring_text()}"
    is_full = stated == min(M.height, M.width)
    holds(R, M.has_rank_at_least(stated) if is_full else M.rank() == stated, "elimination finds that rank")


def determinant(R: Reader) -> None:
    given = Parts(R, "matrix", "determinant")
    (M,), stated = given.matrices("matrix"), R.element(given["determinant"], "the determinant")
    R.statement = f"{M} has the determinant {stated.text()}, over {R.ring_text()}"
    holds(R, R.K.is_zero(M.det() - stated), "the determinant is as stated")


def characteristic_polynomial(R: Reader) -> None:
    given = Parts(R, "A | B", "coefficients | F")
    (A,), stated = given.matrices("A"), given.elements("coefficients")
    R.statement = f"the characteristic polynomial of {A}"
    if "B" in given or "F" in given:
        B, F = given.matrices("B F")
        R.statement = f"for A = {A}, B = {B} and F = {F}, the characteristic polynomial of A + BF"
        A += B @ F
    R.statement += f" has the coefficients {texts(stated)}, constant term first, over {R.ring_text()}"
    require(A.height == A.width == len(stated) - 1, "the matrix must be square, with one row less than coefficients")
    found = A.characteristic() if A.height else [R.number(1)]
    holds(R, all(R.K.is_zero(a - b) for a, b in zip(found, stated)), "the coefficients are as stated")


def minimal_polynomial(R: Reader) -> None:
    given = Parts(R, "matrix", "coefficients")
    (M,), stated = given.matrices("matrix"), given.elements("coefficients")
    R.statement = f"the minimal polynomial of {M} has the coefficients {texts(stated)}, constant term first"
    R.statement += f", over {R.ring_text()}"
    require(0 < len(stated) <= M.height + 1 == M.width + 1, "the matrix must be square, and bounds the degree")
    require(R.K.is_zero(stated[-1] - 1), "the polynomial is not monic")
    power, lines = facts.unit(M, M.height), []
    for _ in stated:
        lines.append([x for _, _, x in power.entries()])
        power = power @ M
    powers = Matrix(R.K, lines, M.height**2)
    (Matrix(R.K, [stated], len(stated)) @ powers).require_zero("the polynomial at the matrix")
    holds(R, powers.has_rank_at_least(len(stated) - 1), "it vanishes at the matrix, whose lower powers are independent")


def reachability(R: Reader) -> None:
    given = Parts(R, "A B", "reachable | matrix", "factors left right")
    (A, B), factors = given.matrices("A B"), given.elements("factors")
    R.statement = f"for A = {A}, B = {B}, the columns of [B, AB, ...] {'' if given.flag('reachable') else 'do not '}"
    R.statement += f"generate every state over {R.ring_text()}"
    require(A.height == A.width == B.height, "A must be square, with as many rows as B")
    W = facts.kalman(A, B)
    if "matrix" in given:
        (stated,) = given.matrices("matrix")
        R.statement += f"; that matrix is {stated}"
        facts.identity(R, stated, W, "matrix = [B, AB, ...]")
    facts.has_invariant_factors(R, W, factors, *given.matrices("left right"))
    are_units = len(factors) == A.height and all(map(R.is_unit, factors))
    holds(
        R, are_units == given["reachable"], "they do if there is an invariant factor for each state, and all are units"
    )


CLAIMS = {
    "rank": rank,
    "determinant": determinant,
    "characteristic polynomial": characteristic_polynomial,
    "minimal polynomial": minimal_polynomial,
    "reachability": reachability,
}
