"""A search for rational gains of low degree, for plants with several inputs and rational data.

With the degree of F bounded, det(sI - A - BF) = target is a system of equations in the coefficients of F, linear in
those of each row. It is solved modulo small primes, and the solutions are lifted.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator

from bezout.algorithms.reachability import minors
from bezout.methods.fast.lifting import Equations, Monomial
from bezout.modules.elimination import permutation_sign
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import scaled_minors
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import coefficient_ring, terms

_PRIMES = (2, 3, 5, 7, 11)
_MAX_RESIDUES = 60_000
_MAX_LIFTS = 500


def _equations(A: Matrix, B: Matrix, target: Element, degree: int) -> Equations:
    """In the coefficients of F by row, column and power. Each minor of -F multiplies one of [sI - A, -B]."""
    n, chi = A.nrows(), minors.characteristic(A)
    mismatch: dict[Monomial, dict[tuple[int, int], Element]] = {}

    def expanded(x: Element, delays: int) -> dict[tuple[int, int], Element]:
        return {(i, k + delays): c for i, a in terms(x).items() for k, c in terms(a).items()}

    for states, inputs, minor in scaled_minors(minors.numerators(A, B, chi), chi):
        for order in itertools.permutations(states) if minor else ():
            signed = minor * (permutation_sign(order) * (-1) ** len(order))
            for powers in itertools.product(range(degree + 1), repeat=len(order)):
                monomial = tuple((i * n + j) * (degree + 1) + k for i, j, k in zip(inputs, order, powers))
                mismatch[monomial] = expanded(signed, sum(powers))
    mismatch[()] = expanded(chi - target, 0)
    places = sorted({place for column in mismatch.values() for place in column})
    rows = ([column.get(place, QQ.zero()) for column in mismatch.values()] for place in places)
    return Equations(Matrix(QQ, rows, len(mismatch)), list(mismatch))


def _modular_solutions(A: Matrix, B: Matrix, target: Element) -> Iterator[tuple[Equations, list[int], int]]:
    """Equations for some degree, a solution modulo a prime, and that prime. The shortest enumerations come first."""
    n, m = B.shape
    degrees = range(_MAX_RESIDUES.bit_length())
    attempts = sorted((p ** ((m - 1) * n * (d + 1)), d, p) for d in degrees for p in _PRIMES)
    equations_for = functools.cache(lambda d: _equations(A, B, target, d))
    for _, d, p in itertools.takewhile(lambda attempt: attempt[0] <= _MAX_RESIDUES, attempts):
        equations, width = equations_for(d), n * (d + 1)
        if not equations.is_contradictory:
            solutions = equations.solutions_modulo(p, (m - 1) * width, width)
            yield from ((equations, x, p) for x in itertools.islice(solutions, _MAX_LIFTS // 4))


def small_gain(A: Matrix, B: Matrix, target: Element) -> Matrix | None:
    """A polynomial F that gives the target, or None, which proves nothing."""
    ring, (n, m) = B.base_ring(), B.shape
    if coefficient_ring(ring) is not QQ:
        return None
    for equations, x, p in itertools.islice(_modular_solutions(A, B, target), _MAX_LIFTS):
        if found := equations.lifted(x, p):
            length = len(found) // (m * n)
            entries = [ring(found[k : k + length]) for k in range(0, len(found), length)]
            return Matrix(ring, (entries[i * n : (i + 1) * n] for i in range(m)), n)
    return None
