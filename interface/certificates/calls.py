"""Certificates for calls whose answer is a bare value. Each states that value, or something that shows it at once."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.supremal import supremal_controllability_subspace
from bezout.algorithms.systems.over_rings import as_ring_system
from bezout.certificates import certificate_of
from bezout.certificates.delay_free import of_pair
from bezout.certificates.matrices import intersection
from bezout.certificates.own_rings import is_known, over_any_ring
from bezout.certificates.reachability import reachability
from bezout.certificates.writers import _over
from bezout.modules.construction import identity_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import independent_columns
from bezout.modules.submodules import QuotientModule, Submodule
from bezout.proofs.assumptions import unheard
from bezout.proofs.certificate import Certificate
from bezout.proofs.errors import InputError, Refusal
from bezout.proofs.history import Step
from bezout.rings.element import Element


def _rank(rank: int, M: Matrix | Submodule | QuotientModule) -> Certificate:
    if not isinstance(M, Matrix):
        return _rank(rank, M.generators) if isinstance(M, Submodule) else certificate_of(M)
    ring, witnesses = M.base_ring(), {}
    if not is_known(ring):
        left = identity_matrix(ring, M.nrows())[independent_columns(M.transpose()), :]
        columns = identity_matrix(ring, M.ncols())[:, independent_columns(left * M)]
        solved = solve_scaled(left * M * columns, identity_matrix(ring, rank))
        assert solved is not None
        witnesses = {"left": left, "right": columns * solved[0], "scale": solved[1]}
    return over_any_ring(ring, "rank", inputs={"matrix": M}, result={"rank": rank}, witnesses=witnesses)


def _determinant(determinant: Element, M: Matrix) -> Certificate:
    return over_any_ring(M.base_ring(), "determinant", inputs={"matrix": M}, result={"determinant": determinant})


def _characteristic(f: Element, M: Matrix, *_: object) -> Certificate:
    parts = {"inputs": {"A": M}, "result": {"coefficients": f.coefficients()}}
    return over_any_ring(M.base_ring(), "characteristic polynomial", **parts)


def _minimal(f: Element, M: Matrix, *_: object) -> Certificate:
    parts = {"inputs": {"matrix": M}, "result": {"coefficients": f.coefficients()}}
    return Certificate(_over(f.leading_coefficient().parent(), Step("", "", {}), "minimal polynomial", **parts))


def _solves(A: Matrix, X: Matrix, B: Matrix) -> Certificate:
    return over_any_ring(X.base_ring(), "solution", inputs={"A": A, "B": B, "side": "right"}, result={"X": X})


def _row(*entries: Element) -> Matrix:
    return Matrix(entries[0].parent(), [entries], len(entries))


def _inverse_mod(u: Element, x: Element, modulus: object) -> Certificate:
    a, m = x._pair(modulus)
    return _solves(_row(a, m), _row(u, (1 - a * u).exact_div(m) if m else m).transpose(), _row(u**0))


def _lcm(multiple: Element, x: Element, other: object) -> Certificate:
    a, b = x._pair(other)
    return Certificate(intersection(Step("", "", {}), _row(a), _row(b), _row(multiple)))


def _is_controllable(verdict: bool, system: object) -> Certificate:
    if over_ring := as_ring_system(system):
        return Certificate(reachability(over_ring, verdict))
    asked = Step("", "", {"system": system})
    return Certificate(of_pair(as_pair(system), asked, "controllability", {"euclidean": verdict}))


# By name, from the answer and the arguments.
_WRITERS: dict[str, Callable[..., Certificate]] = {
    "rank": _rank,
    "det": _determinant,
    "is_unimodular": lambda _, M: _determinant(M.det(), M) if M.is_square() else _rank(M.rank(), M),
    "charpoly": _characteristic,
    "minpoly": _minimal,
    "inverse": lambda X, M: _solves(M, X, M**0),
    "minimal_indices": lambda _, M: certificate_of(M.minimal_basis()),
    "is_left_coprime": lambda _, A, B: certificate_of(A.left_xgcd(B)),
    "is_right_coprime": lambda _, A, B: certificate_of(A.right_xgcd(B)),
    "gcd": lambda _, a, b: certificate_of(a.xgcd(b)),
    "divides": lambda _, a, b: certificate_of(a.xgcd(b)),
    "lcm": _lcm,
    "inverse_mod": _inverse_mod,
    "is_irreducible": lambda _, x: certificate_of(x.factor()),
    "squarefree_decomposition": lambda _, x: certificate_of(x.factor()),
    "is_controllable": _is_controllable,
    "is_controllability_subspace": lambda _, pair, V: certificate_of(supremal_controllability_subspace(pair, inside=V)),
}


def certificate_of_call(
    function: Callable[..., Any], arguments: tuple[object, ...], options: dict[str, object]
) -> Certificate:
    if not inspect.isroutine(function) or not (function.__module__ or "").startswith("bezout."):
        raise InputError(
            "certify takes one of bezout's functions or methods and then its arguments, as in certify(M.rank)"
        )
    try:
        answer = function(*arguments, **options)
    except Refusal as refusal:
        return refusal.certificate()
    if function.__name__ in _WRITERS:
        owner = [function.__self__] if inspect.ismethod(function) else []
        with unheard():
            return _WRITERS[function.__name__](
                answer, *owner, *inspect.signature(function).bind(*arguments, **options).args
            )
    if not hasattr(answer, "certificate"):
        raise InputError(f"{function.__name__} has no certificate: it is an estimate, or follows by arithmetic alone")
    return certificate_of(answer)
