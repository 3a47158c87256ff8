"""Good coordinates for a module of rows modulo a polynomial p. They serve floating point, and decide nothing.

Rows s^a·w are ill-conditioned as they come. So they are balanced at a high precision, and only then rounded.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from flint import arb, arb_mat

from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import Undecided
from bezout.rings.element import Element
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.balls import ball, precisions
from bezout.rings.pseudo.words import polynomial_terms

_MAX_BITS, _MAX_DOUBLINGS, _ACCURACY = 2**14, 200, 1e-20


class Balanced(NamedTuple):
    """A basis W with s·W = A·W + p·``leading``. ``lengths`` says how many rows s^a·w each generator w has added."""

    lengths: list[int]
    A: list[list[float]]
    leading: list[list[float]]


def _coefficients(x: Element, count: int) -> list[arb]:
    terms = polynomial_terms(x)
    return [ball(terms[power]).real if power in terms else arb(0) for power in range(count)]


def _flat(M: arb_mat) -> arb_mat:
    return arb_mat([M.entries()])


def _orthonormal(x: arb_mat, earlier: list[arb_mat], metric: arb_mat | int = 1) -> arb_mat | None:
    """One step of Gram and Schmidt on a matrix's entries. None unless x is seen to be independent of the others."""
    weighted = _flat(x * metric).transpose()
    for y in earlier:
        x = x - y * (_flat(y) * weighted)[0, 0]
    square = (_flat(x * metric) * _flat(x).transpose())[0, 0]
    return x / square.sqrt() if square > 0 else None


def _basis(generators: Iterable[Matrix], times_s: arb_mat) -> tuple[list[int], list[arb_mat]]:
    """Orthonormal rows. Each is held as a matrix, with a line of coefficients for each entry."""
    k, lengths, basis = times_s.nrows(), list[int](), list[arb_mat]()
    for w in generators:
        x = arb_mat([_coefficients(entry, k) for entry in entries(w)])
        while len(basis) < k and (unit := _orthonormal(x, basis)) is not None:
            basis.append(unit)
            x = unit * times_s
        lengths.append(len(basis) - sum(lengths))
        if len(basis) == k:
            break
    return lengths, basis


def _gramian(A: arb_mat, B: arb_mat, size: float) -> arb_mat:
    """The X with A·X + X·Aᵀ = B·Bᵀ, for eigenvalues to the right and of about this size, by Smith's doubling."""
    inverse = (A + A**0 * size).solve(A**0, algorithm="approx").mid()
    C, start = (inverse * (A - A**0 * size)).mid(), inverse * B
    X = start * start.transpose() * (2 * size)
    for _ in range(_MAX_DOUBLINGS):
        X, C = (X + C * X * C.transpose()).mid(), (C * C).mid()
        if all(abs(c) < arb(2) ** -_MAX_BITS for c in C.entries()):
            break
    return X


def _attempt(generators: Iterable[Matrix], p: Element, inputs: int, shift: float, size: float) -> Balanced | None:
    k = p.degree()
    last = [-c for c in _coefficients(p, k)]
    times_s = arb_mat([[int(j == i + 1) for j in range(k)] for i in range(k - 1)] + [last])
    lengths, basis = _basis(generators, times_s)
    if len(basis) < k:
        return None
    A = arb_mat([(x * times_s).entries() for x in basis]) * arb_mat([x.entries() for x in basis]).transpose()
    leading = [x.transpose().tolist()[-1] for x in basis]
    B, shifted = arb_mat([row[-inputs:] for row in leading]).mid(), (A + A**0 * shift).mid()
    X, rows = _gramian(shifted, B, size), list[arb_mat]()
    for row in (A**0).tolist():
        if (unit := _orthonormal(arb_mat([row]), rows, X)) is None:
            return None
        rows.append(unit.mid())
    T = arb_mat([row.entries() for row in rows])
    shifted, square = T * (A + A**0 * shift) * X * T.transpose(), T * B * (T * B).transpose()
    if not all(abs(c) < square.trace() * _ACCURACY for c in (shifted + shifted.transpose() - square).entries()):
        return None
    parts = shifted - A**0 * shift, T * arb_mat(leading)
    return Balanced(lengths, *([list(map(float, row)) for row in M.tolist()] for M in parts))


def balanced(
    generators: Callable[[], Iterable[Matrix]], p: Element, inputs: int, shift: float, size: float
) -> Balanced:
    """For a module of dimension deg p, a basis with (A + shift) + (A + shift)ᵀ = B·Bᵀ.

    B is the last ``inputs`` columns of ``leading``, and (A, B) must be controllable. The roots of p lie strictly to
    the right of -shift, and about ``size`` away from it.
    """
    for precision in precisions(_MAX_BITS, 512):
        with working_precision(precision):
            if (found := _attempt(generators(), p, inputs, shift, size)) is not None:
                return found
    raise Undecided(f"{_MAX_BITS} bits do not tell the modes that must move apart")
