"""Polynomials in s that are coprime for generic values of their parameters, and values for which they stay so.

They do wherever some multiples s^k·p span all powers of s that those hold, 1 among them. That is the determinant of a
part of Sylvester's matrix, and with many polynomials far smaller than a resultant.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random

from flint import fmpq_mpoly, nmod_mat

from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.flat import Flat, degree
from bezout.methods.fast.grids import cofactors, degree_bounds
from bezout.methods.fast.linear import PRIME, leading_columns
from bezout.modules.matrix import Matrix
from bezout.modules.smith import invariant_factors
from bezout.proofs.assumptions import Assumption, assume
from bezout.proofs.typesetting import value_latex
from bezout.rings.constants.field import constant_element
from bezout.rings.element import Element
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.scopes import split
from bezout.rings.ring import Ring

Multiples = list[tuple[int, int]]  # (i, k) stands for s^k times polynomial i

_MAX_TERMS = 3000  # a condition that is longer is stated as a gcd


def _spanning(family: Sequence[fmpq_mpoly], seed: int = 0) -> Multiples:
    """The choice is made at a point modulo a prime, where a determinant that is not zero proves itself nonzero."""
    rng, count = Random(seed), family[0].context().nvars()
    point = {v: rng.randrange(2**30) for v in range(1, count)}
    values = [{int(powers[0]): c for powers, c in x.subs(point).terms()} for x in family]
    scales = [math.lcm(*(int(c.q) for c in x.values())) for x in values]
    supports = [set(split(x, 0)) for x in family]
    order = sorted(range(len(family)), key=lambda i: (sum(family[i].degrees()[1:]), len(family[i])))
    degrees = list(map(degree, family))
    for top in range(min(degrees), 2 * max(degrees) + 1):
        multiples = [(i, k) for i in order for k in range(top + 1 - degrees[i])]
        columns = [[int(values[i].get(d - k, 0) * scales[i]) for i, k in multiples] for d in range(top + 1)]
        chosen, powers = [], {0}
        for i, k in (multiples[place] for place in leading_columns(*nmod_mat(columns, PRIME).rref())):
            chosen.append((i, k))
            powers.update(k + d for d in supports[i])
            if len(chosen) == len(powers):
                return chosen
    return _spanning(family, seed + 1)


def _sylvester(ring: Ring, family: Sequence[fmpq_mpoly], multiples: Multiples) -> Matrix:
    """A column for each multiple, and a row for each power of s, from the constant up."""
    terms, zero = [split(x, 0) for x in family], ring._zero._raw
    powers = sorted({k + d for i, k in multiples for d in terms[i]})
    return Matrix(ring, wrapped(ring, [[terms[i].get(d - k, zero) for i, k in multiples] for d in powers]), len(powers))


def bezout_identity(ring: Ring, family: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Weights that combine nonzero coprime polynomials to one that is free of s, and not zero."""
    multiples, s = _spanning(family), family[0].context().gen(0)
    weights = [0 * s] * len(family)
    for (i, k), c in zip(multiples, cofactors(_sylvester(ring, family, multiples)[1:, :])):
        weights[i] = weights[i] + c._raw * s**k
    return weights


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Coprime(Assumption):
    """``polynomials`` have no common root, as where ``expression`` is not zero. That is expanded on request."""

    polynomials: Matrix | None = None

    def __init__(self, polynomials: Matrix) -> None:
        self.__dict__.update(kind="nonzero", digits=None, polynomials=polynomials)

    @cached_property  # type: ignore[misc]
    def expression(self) -> Element:
        assert self.polynomials is not None and (flat := Flat.of(self.polynomials)) is not None
        ring, (family,) = flat.matrix._ring, raw(flat.matrix)
        determinant = _sylvester(ring, family, _spanning(family)).det()._raw
        return constant_element(Formula(determinant, flat.scope.one, flat.scope).top(1).lean())

    def _listed(self, write: Callable[[Element], str]) -> str:
        assert self.polynomials is not None
        return ", ".join(map(write, self.polynomials._rows[0]))

    def __str__(self) -> str:
        return f"gcd({self._listed(str)}) = 1"

    __repr__ = __str__

    def _latex(self) -> str:
        return rf"\gcd\left({self._listed(value_latex)}\right) = 1"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Coprime) and self.polynomials == other.polynomials

    def __hash__(self) -> int:
        return hash(Coprime)

    def _holds_under(self, image: Callable[[Element], Element]) -> bool:
        assert self.polynomials is not None
        row = list(map(image, self.polynomials._rows[0]))
        return invariant_factors(Matrix(row[0]._ring, [row], len(row))) == [1]


def _short_determinant(S: Matrix) -> fmpq_mpoly | None:
    """±det S for a nonsingular S, unless it is long. With many parameters only an attempt shows that."""
    rows = raw(S)
    if math.prod(bound + 1 for bound in degree_bounds(rows).values()) <= _MAX_TERMS:
        return S.det()._raw
    previous, work = S._ring._one._raw, 0
    while rows:
        _, i, j = min((len(x), i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if x)
        lead = rows.pop(i)
        pivot = lead.pop(j)
        work += (len(pivot) + max(map(len, lead), default=0)) * sum(len(x) for row in rows for x in row)
        if work > 500 * _MAX_TERMS:
            return None
        factors = [row.pop(j) for row in rows]
        rows = [[(pivot * x - c * y) / previous for x, y in zip(row, lead)] for c, row in zip(factors, rows)]
        previous = pivot
    return previous if len(previous) <= _MAX_TERMS else None


def assume_coprime(flat: Flat, *families: Sequence[fmpq_mpoly]) -> None:
    """Record that some family has no common root. There may be several only if they hold a single parameter.

    Then the gcd of their conditions is a combination of them, and suffices.
    """
    ring, condition = flat.matrix._ring, 0 * flat.scope.one
    for polynomials in families:
        multiples = _spanning(family := [x for x in polynomials if x])
        if (determinant := _short_determinant(_sylvester(ring, family, multiples))) is None:
            row = flat.quotients([family[i] for i in sorted({i for i, _ in multiples})], flat.scope.one)
            return assume(Coprime(Matrix(flat.ring, [row], len(row))))
        if (condition := condition.gcd(determinant)).is_constant():
            break
    flat.assume_nonzero(condition)
