"""A search for rational gains of low degree, for plants with several inputs and rational data.

With the degree of F bounded, det(sI - A - BF) = target is a system of equations in the coefficients of F, linear in
those of each row. Modulo a small prime, every value of the other rows is tried and the last row is solved for.
Hensel's lemma then lifts a solution, which counts only if its fractions satisfy the equations exactly.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpz_mat, nmod_mat

from bezout.algorithms.reachability import minors, ranks
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

_PRIMES = (2, 3, 5, 7, 11)
_MAX_RESIDUES = 60_000
_MAX_LIFTS = 500
_MAX_HEIGHT = 10**5

# A product of distinct unknowns, by their places in rising order.
Monomial = tuple[int, ...]


def _determinant(rows: list[list[Any]]) -> Any:
    if len(rows) == 1:
        return rows[0][0]
    return sum((-1) ** j * x * _determinant([r[:j] + r[j + 1 :] for r in rows[1:]]) for j, x in enumerate(rows[0]))


def _mismatch(A: Matrix, B: Matrix, target: Element, degree: int) -> Any:
    """det(sI - A - BF) - target, in s, z and the coefficients of F by row, column and power.

    The closed loop is det(chi·I - F·adj(sI - A)·B) / chi^(m-1), with chi the open loop.
    """
    (n, m), chi = B.shape, minors.characteristic(A)
    context = fmpq_mpoly_ctx.get(("x", 2 + m * n * (degree + 1)), "lex")
    s, z, *unknowns = context.gens()

    def expanded(x: Element) -> Any:
        parts = (c._raw * s**i * z**k for i, a in ranks.terms(x).items() for k, c in ranks.terms(a).items())
        return sum(parts, context.constant(0))

    supply, open_loop = iter(unknowns), expanded(chi)
    F = [[sum(next(supply) * z**k for k in range(degree + 1)) for _ in range(n)] for _ in range(m)]
    N = [[expanded(x) for x in column] for column in minors.numerators(A, B, chi).columns()]
    loop = [[open_loop * int(i == j) - sum(f * x for f, x in zip(F[i], N[j])) for j in range(m)] for i in range(m)]
    return _determinant(loop) / open_loop ** (m - 1) - expanded(target)


def _pivots(M: Any) -> list[int]:
    reduced, rank = M.rref()
    return [next(j for j, x in enumerate(row) if x) for row in reduced.tolist()[:rank]]


class _Equations:
    """``matrix`` times the ``monomials`` is zero. The rows stay independent modulo every prime."""

    def __init__(self, mismatch: Any) -> None:
        rows: dict[tuple[int, int], dict[Monomial, Any]] = {}
        for (i, k, *powers), c in mismatch.terms():
            rows.setdefault((i, k), {})[tuple(j for j, power in enumerate(powers) if power)] = c
        self.monomials = [*sorted({monomial for row in rows.values() for monomial in row} - {()}), ()]
        reduced, rank = fmpq_mat([[row.get(key, 0) for key in self.monomials] for row in rows.values()]).rref()
        independent = fmpq_mat(reduced.tolist()[:rank]).numer_denom()[0]
        self.is_contradictory = not any(independent.tolist()[-1][:-1])
        content = fmpq_mat(independent.transpose().hnf().tolist()[:rank]).transpose()
        self.matrix = content.solve(fmpq_mat(independent)).numer_denom()[0]

    def at(self, x: Sequence[Any]) -> list[Any]:
        kind = fmpz_mat if isinstance(x[0], int) else fmpq_mat
        values = [math.prod(map(x.__getitem__, monomial)) for monomial in self.monomials]
        return list((self.matrix * kind(len(values), 1, values)).entries())

    def solutions_modulo(self, p: int, tried: int, solved: int) -> Iterator[list[int]]:
        """A solution for each value of the first unknowns that has one. The equations are linear in the others."""
        zero = functools.partial(nmod_mat, self.matrix.nrows(), solved + 1, p)
        pencil: dict[Monomial, Any] = {}
        for monomial, column in zip(self.monomials, self.matrix.transpose().tolist()):
            is_free = not monomial or monomial[-1] < tried
            block = pencil.setdefault(monomial if is_free else monomial[:-1], zero())
            for i, c in enumerate(column):
                block[i, solved if is_free else monomial[-1] - tried] = c
        for first, M in _substitutions(pencil, tried, p):
            reduced, rank = M.rref()
            if not rank or any(reduced[rank - 1, j] for j in reversed(range(solved))):
                last = {j: -int(reduced[i, solved]) for i, j in enumerate(_pivots(reduced))}
                yield [*first, *(_balanced(last.get(j, 0), p) for j in range(solved))]

    def lifted(self, x: list[int], p: int) -> list[Any] | None:
        """A rational solution that is x modulo p. The unknowns that the equations leave free keep their values."""
        residual, places = self.at(x), range(len(x) - 1, -1, -1)
        steps = (self.at([*x[:j], x[j] + 1, *x[j + 1 :]]) for j in places)
        slopes = [[a - b for a, b in zip(step, residual)] for step in steps]
        moving, binding = _pivots(nmod_mat(slopes, p).transpose()), _pivots(nmod_mat(slopes, p))
        inverse = nmod_mat(len(moving), len(moving), [slopes[j][i] for i in binding for j in moving], p).inv()
        modulus = p
        while modulus < 4 * _MAX_HEIGHT**2 and any(residual):
            digits = inverse * nmod_mat(len(binding), 1, [residual[i] // modulus for i in binding], p)
            for j, digit in zip(moving, digits.entries()):
                x[places[j]] -= _balanced(int(digit), p) * modulus
            modulus, residual = modulus * p, self.at(x)
            if any(value % modulus for value in residual):
                return None
        fractions = [_fraction(value, modulus) if any(residual) else fmpq(value) for value in x]
        return None if any(self.at(fractions)) else fractions


def _substitutions(pencil: dict[Monomial, Any], count: int, p: int) -> Iterator[tuple[tuple[int, ...], Any]]:
    """Each value of the first unknowns modulo p, small ones first, with the matrix that it gives."""
    if not count:
        yield (), pencil[()]
        return
    for value in sorted(range(-((p - 1) // 2), p // 2 + 1), key=abs):
        rest: dict[Monomial, Any] = {}
        for monomial, M in pencil.items():
            if monomial and monomial[-1] == count - 1:
                monomial, M = monomial[:-1], M * value
            rest[monomial] = rest[monomial] + M if monomial in rest else M
        yield from (((*first, value), M) for first, M in _substitutions(rest, count - 1, p))


def _balanced(value: int, modulus: int) -> int:
    return modulus // 2 - (modulus // 2 - value) % modulus


def _fraction(value: int, modulus: int) -> Any:
    """The fraction of small height with this residue, if there is one."""
    denominator = Fraction(value, modulus).limit_denominator(_MAX_HEIGHT).denominator
    return fmpq(_balanced(value * denominator, modulus), denominator)


def _modular_solutions(A: Matrix, B: Matrix, target: Element) -> Iterator[tuple[_Equations, list[int], int]]:
    """Equations for some degree, a solution modulo a prime, and that prime. The shortest enumerations come first."""
    n, m = B.shape
    degrees = range(_MAX_RESIDUES.bit_length())
    attempts = sorted((p ** ((m - 1) * n * (d + 1)), d, p) for d in degrees for p in _PRIMES)
    equations_for = functools.cache(lambda d: _Equations(_mismatch(A, B, target, d)))
    for _, d, p in itertools.takewhile(lambda attempt: attempt[0] <= _MAX_RESIDUES, attempts):
        equations, width = equations_for(d), n * (d + 1)
        if not equations.is_contradictory:
            solutions = equations.solutions_modulo(p, (m - 1) * width, width)
            yield from ((equations, x, p) for x in itertools.islice(solutions, _MAX_LIFTS // 4))


def small_gain(A: Matrix, B: Matrix, target: Element) -> Matrix | None:
    """A polynomial F that gives the target, or None, which proves nothing."""
    ring: Any = A.base_ring()
    if ring.base_ring() is not QQ:
        return None
    n, m = B.shape
    for equations, x, p in itertools.islice(_modular_solutions(A, B, target), _MAX_LIFTS):
        if found := equations.lifted(x, p):
            supply = map(QQ.element, found)
            entries = [ring(list(itertools.islice(supply, len(found) // (m * n)))) for _ in range(m * n)]
            return Matrix(ring, (entries[i * n : (i + 1) * n] for i in range(m)), n)
    return None
