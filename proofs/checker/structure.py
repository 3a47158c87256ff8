"""Claims about the structure of one matrix: its invariants, its fractions, and its forms under similarity."""

from __future__ import annotations

import itertools

from . import document, facts
from .algebra import _require_unimodular, _side, _turned
from .constants import S
from .errors import require
from .facts import Parts, holds, identity, texts
from .linear import Matrix, product
from .primes import are_prime_powers, powers_of, powers_text, region_text
from .reader import Reader
from .values import Value


def _require_invariants(given: Parts, M: Matrix, factors: list[Value]) -> None:
    require(all(map(given.R.is_normalized, factors)), "an invariant factor is not normalized")
    facts.has_invariant_factors(given.R, M, factors, *given.matrices("left right"))


def invariant_factors(R: Reader) -> None:
    given = Parts(R, "matrix", "factors", "left right")
    (M,), factors = given.matrices("matrix"), given.elements("factors")
    R.statement = f"the nonzero invariant factors of {M} are {texts(factors)}, over {R.ring_text()}"
    _require_invariants(given, M, factors)


def determinantal_divisors(R: Reader) -> None:
    given = Parts(R, "matrix", "divisors", "factors left right")
    (M,), divisors, factors = given.matrices("matrix"), given.elements("divisors"), given.elements("factors")
    R.statement = f"the gcds of the k x k minors of {M}, for k from 1 to its rank, are {texts(divisors)}"
    R.statement += f", over {R.ring_text()}"
    _require_invariants(given, M, factors)
    are_products = all(R.K.is_zero(x - product(R.K, factors[: k + 1])) for k, x in enumerate(divisors))
    holds(R, are_products and len(divisors) == len(factors), "they are the products of the invariant factors")


def elementary_divisors(R: Reader) -> None:
    given = Parts(R, "matrix | right_of box", "divisors", "factors left right counts")
    (M,), factors = given.matrices("matrix"), given.elements("factors")
    lists = [powers_of(R, item) for item in given.listed("divisors")]
    R.statement = f"the elementary divisors of {M}{region_text(given)} are "
    R.statement += f"{powers_text([power for powers in lists for power in powers])}, over {R.ring_text()}"
    _require_invariants(given, M, factors)
    require(len(lists) == len(factors) == len(given.listed("counts")), "each invariant factor needs its list")
    for factor, powers, count in zip(factors, lists, given["counts"]):
        are_prime_powers(given, factor, powers, count)


def is_coprime_fraction(R: Reader, T: Matrix, N: Matrix, D: Matrix, inverse: Matrix) -> Value:
    """T = N·D⁻¹, with right coprime N and D. Gives det D."""
    identity(R, T @ D, N, "the matrix times the denominator is the numerator")
    holds(R, R.K.is_nonzero(determinant := D.det()), "the denominator is not singular")
    facts.has_left_inverse(R, N.above(D), inverse, "the numerator with the denominator")
    return determinant


def coprime_fraction(R: Reader) -> None:
    given = Parts(R, "matrix side", "numerator denominator", "inverse")
    side, (T,), (N, D, L) = (
        _side(given),
        given.matrices("matrix", R.fraction),
        given.matrices("numerator denominator inverse"),
    )
    R.statement = f"{T} = {'N*D^-1' if side == 'right' else 'D^-1*N'}, with the {side} coprime N = {N} and D = {D}"
    R.statement += f" over {R.ring_text()}"
    is_coprime_fraction(R, *(_turned(M, side == "right") for M in (T, N, D, L)))


def smith_mcmillan_form(R: Reader) -> None:
    given = Parts(R, "matrix", "form left right numerators denominators", "cofactors")
    (T, form), (left, right, W) = given.matrices("matrix form", R.fraction), given.matrices("left right cofactors")
    above, below = given.elements("numerators"), given.elements("denominators")
    R.statement = f"left*matrix*right = {form} is the Smith-McMillan form of {T} over {R.ring_text()}; its numerators "
    R.statement += (
        f"are {texts(above)} and its denominators {texts(below)}; left = {left} and right = {right} are unimodular"
    )
    require(len(above) == len(below) == W.height <= min(T.height, T.width), "the lists do not fit the matrix")
    require(all(R.K.is_nonzero(x) and R.is_normalized(x) for x in above + below), "a part is zero, or not normalized")
    diagonal = facts.zeros(T, T.height, T.width)
    for i, (a, b) in enumerate(zip(above, below)):
        diagonal.rows[i][i] = a / b
        facts.has_left_inverse(R, Matrix(R.K, [[a], [b]], 1), facts.rows(W, [i]), "each numerator with its denominator")
    for a, b in [*itertools.pairwise(above), *itertools.pairwise(below[::-1])]:
        R.require_divides(a, b, "the numerators or the denominators do not divide each other in turn")
    identity(R, form, diagonal, "form = diag(numerators/denominators)")
    identity(R, left @ T @ right, form, "left*matrix*right = form")
    _require_unimodular(R, left, "left")
    _require_unimodular(R, right, "right")


def _similar(given: Parts, name: str, sizes: list[int]) -> tuple[Matrix, Matrix]:
    """The form, and a zero matrix in which to build what it must be."""
    R, (M, form, left, right) = given.R, given.matrices("matrix form left right")
    R.statement = f"left*matrix*right = {form} is the {name} of {M} over {R.ring_text()}{R.statement}; "
    R.statement += f"left = {left} is the inverse of right = {right}"
    require(R.kind == "field", "similarity is over a field")
    require(M.height == M.width == right.width == sum(sizes) and all(sizes), "the blocks do not fit the matrix")
    identity(R, left @ right, facts.unit(M, M.height), "left*right = I")
    identity(R, M @ right, right @ form, "matrix*right = right*form")
    return form, facts.zeros(M, M.height, M.height)


def frobenius_form(R: Reader) -> None:
    given = Parts(R, "matrix", "form left right polynomials")
    lists = [
        [R.element(c, "a coefficient") for c in document.listed(f, "a polynomial")] for f in given.listed("polynomials")
    ]
    R.statement = f"; its polynomials have the coefficients {', '.join(map(texts, lists))}, constant term first"
    require(all(f and R.K.is_zero(f[-1] - 1) for f in lists), "a polynomial is not monic")
    sizes = [len(f) - 1 for f in lists]
    form, built = _similar(given, "Frobenius form", sizes)
    for f, block in zip(lists, facts.parts_of(sizes)):
        for i, c in zip(block, f):
            built.rows[i][block[-1]] = -c
        for i in block[1:]:
            built.rows[i][i - 1] = f[-1]
    identity(R, form, built, "form = diag(companion matrices)")
    polynomials = [R.K.polynomial(dict(enumerate(f)), S) for f in lists]
    are_multiples = all(R.K.is_zero(a.remainder(b, S)) for a, b in itertools.pairwise(polynomials))
    holds(R, are_multiples, "each polynomial is a multiple of the next")


def jordan_form(R: Reader) -> None:
    given = Parts(R, "matrix", "form left right eigenvalues sizes")
    values, sizes = given.elements("eigenvalues"), given.wholes("sizes")
    R.statement = f"; its blocks have the eigenvalues {texts(values)} and the sizes {sizes}"
    require(len(values) == len(sizes), "each block needs an eigenvalue and a size")
    form, built = _similar(given, "Jordan form", sizes)
    for value, block in zip(values, facts.parts_of(sizes)):
        for i in block:
            built.rows[i][i] = value
        for i in block[1:]:
            built.rows[i - 1][i] = R.number(1)
    identity(R, form, built, "form = diag(Jordan blocks)")


CLAIMS = {
    "invariant factors": invariant_factors,
    "determinantal divisors": determinantal_divisors,
    "elementary divisors": elementary_divisors,
    "coprime fraction": coprime_fraction,
    "smith-mcmillan form": smith_mcmillan_form,
    "frobenius form": frobenius_form,
    "jordan form": jordan_form,
}
