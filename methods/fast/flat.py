"""A matrix over K[s], with K a field of rational functions, as one of FLINT's polynomials in s and the variables of K.

Fractions cost a gcd for each operation on each coefficient. Here denominators are cleared once, and return at the end.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence

from flint import fmpq_mpoly

from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.extensions import field_under
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import is_collecting
from bezout.rings.constants.field import FormulaField
from bezout.rings.element import Element
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.scopes import split
from bezout.rings.formulas.valued import from_formula, to_formula
from bezout.rings.ring import Raw, Ring
from bezout.rings.standard.flint_polynomials import RationalPolynomials
from bezout.rings.standard.fractions import FractionField
from bezout.rings.standard.numbers import QQ
from bezout.rings.standard.polynomials import PolynomialsOverField


def has_functions(ring: Ring) -> bool:
    """Whether the ring is K[s] for a field K that may hold rational functions."""
    return isinstance(ring, PolynomialsOverField) and isinstance(ring._base, FormulaField | FractionField)


def _is_in_one_variable(field: Ring) -> bool:
    return isinstance(field, FractionField) and type(field._inner) is RationalPolynomials


def _formula(field: Ring, c: Raw) -> Formula | None:
    """Variable 0 is kept for that of the polynomials."""
    if _is_in_one_variable(field):
        return Formula.from_flint(c[0], 1) / Formula.from_flint(c[1], 1)
    return None if "s" in field.names() else to_formula(field, c)


def lcm(polynomials: Iterable[fmpq_mpoly], one: fmpq_mpoly) -> fmpq_mpoly:
    return functools.reduce(lambda a, b: a if b.is_one() or a == b else a * (b / a.gcd(b)), polynomials, one)


def degree(x: fmpq_mpoly) -> int:
    return int(x.degrees()[0])


def leading(x: fmpq_mpoly) -> fmpq_mpoly:
    return x // x.context().gen(0) ** degree(x)


def content(polynomials: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
    """The gcd of some polynomials, not all zero. Short ones go first, and it reads no further than a unit."""
    common, *others = sorted(filter(None, polynomials), key=len)
    for x in others:
        if common.is_constant():
            break
        common = common.gcd(x)
    return common / common.leading_coefficient()


def primitive(x: fmpq_mpoly) -> fmpq_mpoly:
    """x without its factors that are free of s."""
    return x / content(split(x, 0).values())


class Flat:
    """``matrix`` is the given one with each row times its entry of ``scales``. Variable 0 of its ring is s."""

    def __init__(self, M: Matrix, coefficients: Sequence[Sequence[Formula]]) -> None:
        self.ring, self.field = M._ring, field_under(M._ring)
        self.scope = scope = Formula.together([c for x in coefficients for c in x] + [Formula.of(0)])[0].scope
        s, width, rows, self.scales = scope.context.gen(0), M._ncols, [], []
        for start in range(0, len(coefficients), width):
            row = [[c.within(scope) for c in x] for x in coefficients[start : start + width]]
            self.scales.append(scale := lcm((c.den for x in row for c in x), scope.one))
            rows.append([sum((c.num * (scale / c.den) * s**k for k, c in enumerate(x) if c), 0 * s) for x in row])
        ring = QQ[tuple(f"x{k}" for k in range(scope.context.nvars()))]
        self.matrix = Matrix(ring, wrapped(ring, rows), width)

    @staticmethod
    def of(M: Matrix) -> Flat | None:
        """None unless the coefficients hold variables, and nothing that could satisfy a relation."""
        field = field_under(M._ring)
        found = [[_formula(field, c) for c in x._raw] for row in M._rows for x in row]
        formulas = [[c for c in x if c is not None] for x in found]
        if list(map(len, found)) != list(map(len, formulas)) or not any(found):
            return None
        if any(
            symbol.relation is not None or not symbol.is_free for x in formulas for c in x for symbol in c.symbols()
        ):
            return None
        return Flat(M, formulas) if any(c.rational() is None for x in formulas for c in x) else None

    def _constant(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> Raw:
        """They are coprime."""
        lead = denominator.leading_coefficient()
        c = Formula(numerator / lead, denominator / lead, self.scope)
        if _is_in_one_variable(self.field):
            return c.numerator().to_flint(1), c.denominator().to_flint(1)
        return c if isinstance(self.field, FormulaField) else from_formula(self.field, c)

    def quotients(self, row: Iterable[fmpq_mpoly], denominator: fmpq_mpoly) -> list[Element]:
        """Polynomials over one that is free of s. Its few primes are tried, which is quicker than gcds."""
        primes, found = denominator.factor()[1], []
        for x in row:
            coefficients = [self.field._zero._raw] * (degree(x) + 1)
            for k, above in split(x, 0).items():
                below = denominator
                for prime, power in primes:
                    while power and not (division := divmod(above, prime))[1]:
                        above, below, power = division[0], below / prime, power - 1
                coefficients[k] = self._constant(above, below)
            found.append(self.ring.element(tuple(coefficients)))
        return found

    def monic(self, x: fmpq_mpoly) -> Element:
        return self.quotients([x], leading(x))[0]

    def is_heard(self) -> bool:
        return is_collecting() and any(symbol.parameters for symbol in self.scope.symbols)

    def assume_nonzero(self, *constants: fmpq_mpoly) -> None:
        if self.is_heard():
            for c in constants:
                self.field._assume_nonzero(self._constant(c, self.scope.one))
