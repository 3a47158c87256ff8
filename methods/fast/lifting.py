"""Small rational solutions of equations that are linear in each unknown, and jointly in the last few.

Modulo a small prime, every value of the first unknowns is tried and the last are solved for. Hensel's lemma then lifts
a solution, which counts only if its fractions satisfy the equations exactly.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat

from bezout.methods.fast.constant import to_flint
from bezout.methods.fast.linear import leading_columns
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ

_MAX_HEIGHT = 10**5

# A product of distinct unknowns, by their places in rising order.
Monomial = tuple[int, ...]


class Equations:
    """``matrix`` times the ``monomials`` is zero. The rows stay independent modulo every prime."""

    def __init__(self, system: Matrix, monomials: Sequence[Monomial]) -> None:
        """``system`` is nonzero and over QQ, with a column for each monomial. The empty monomial comes last."""
        self.monomials = monomials
        reduced, rank = to_flint(system).rref()
        independent = fmpq_mat(reduced.tolist()[:rank]).numer_denom()[0]
        self.is_contradictory = not any(independent.tolist()[-1][:-1])
        content = fmpq_mat(independent.transpose().hnf().tolist()[:rank]).transpose()
        self.matrix = content.solve(fmpq_mat(independent)).numer_denom()[0]

    def at(self, x: Sequence[int | fmpq]) -> list[fmpz | fmpq]:
        kind = fmpz_mat if isinstance(x[0], int) else fmpq_mat
        values = [math.prod(map(x.__getitem__, monomial)) for monomial in self.monomials]
        return list((self.matrix * kind(len(values), 1, values)).entries())

    def solutions_modulo(self, p: int, tried: int, solved: int) -> Iterator[list[int]]:
        """A solution for each value of the first unknowns that has one. The equations are linear in the others."""
        zero = functools.partial(nmod_mat, self.matrix.nrows(), solved + 1, p)
        pencil: dict[Monomial, nmod_mat] = {}
        for monomial, column in zip(self.monomials, self.matrix.transpose().tolist()):
            is_free = not monomial or monomial[-1] < tried
            block = pencil.setdefault(monomial if is_free else monomial[:-1], zero())
            for i, c in enumerate(column):
                block[i, solved if is_free else monomial[-1] - tried] = c
        for first, M in _substitutions(pencil, tried, p):
            reduced, rank = M.rref()
            if not rank or any(reduced[rank - 1, j] for j in reversed(range(solved))):
                last = {j: -int(reduced[i, solved]) for i, j in enumerate(leading_columns(reduced, rank))}
                yield [*first, *(_balanced(last.get(j, 0), p) for j in range(solved))]

    def lifted(self, x: list[int], p: int) -> list[Element] | None:
        """A rational solution that is x modulo p. The unknowns that the equations leave free keep their values."""
        residual, places = self.at(x), range(len(x) - 1, -1, -1)
        steps = (self.at([*x[:j], x[j] + 1, *x[j + 1 :]]) for j in places)
        slopes = [[a - b for a, b in zip(step, residual)] for step in steps]
        moving, binding = (leading_columns(*M.rref()) for M in (nmod_mat(slopes, p).transpose(), nmod_mat(slopes, p)))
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
        return None if any(self.at(fractions)) else list(map(QQ.element, fractions))


def _substitutions(pencil: dict[Monomial, nmod_mat], count: int, p: int) -> Iterator[tuple[tuple[int, ...], nmod_mat]]:
    """Each value of the first unknowns modulo p, small ones first, with the matrix that it gives."""
    if not count:
        yield (), pencil[()]
        return
    for value in sorted(range(-((p - 1) // 2), p // 2 + 1), key=abs):
        rest: dict[Monomial, nmod_mat] = {}
        for monomial, M in pencil.items():
            if monomial and monomial[-1] == count - 1:
                monomial, M = monomial[:-1], M * value
            rest[monomial] = rest[monomial] + M if monomial in rest else M
        yield from (((*first, value), M) for first, M in _substitutions(rest, count - 1, p))


def _balanced(value: int, modulus: int) -> int:
    return modulus // 2 - (modulus // 2 - value) % modulus


def _fraction(value: int, modulus: int) -> fmpq:
    """The fraction of small height with this residue, if there is one."""
    denominator = Fraction(value, modulus).limit_denominator(_MAX_HEIGHT).denominator
    return fmpq(_balanced(value * denominator, modulus), denominator)
