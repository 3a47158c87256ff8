"""Number fields as vector spaces over QQ, however their elements are written.

Over a field of degree e, each entry of a matrix becomes the e×e block that multiplies by it. The rows of blocks span
the same module as the rows of the matrix.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import cast

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from bezout.methods.fast.constant import wrapped
from bezout.methods.fast.linear import Scalar
from bezout.modules.arithmetic import MatrixArithmetic
from bezout.modules.matrix import Matrix
from bezout.rings.constants.field import FormulaField
from bezout.rings.constants.number_fields import NumberField
from bezout.rings.element import Element
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.scopes import Scope, scope_of
from bezout.rings.ring import Raw, Ring
from bezout.rings.standard.numbers import QQ
from bezout.rings.standard.polynomials import PolynomialsOverField

Vectors = list[list[Scalar]]

_SMALL = 40  # below so many coefficients the generic algorithms are as quick, and their multipliers are plainer
_MAX_DEGREE, _MAX_DEGREE_OF_CONSTANTS = 24, 4  # the blocks grow with the field, and only polynomials swell enough


@dataclass(frozen=True)
class Extension:
    """QQ(θ), with the minimal polynomial of the algebraic integer θ.

    ``coordinates`` takes raw values to their coefficients of 1, θ, θ², …, and ``values`` takes them back.
    """

    modulus: fmpq_poly
    coordinates: Callable[[Sequence[Raw]], Vectors]
    values: Callable[[Vectors], list[Raw]]

    @property
    def degree(self) -> int:
        return int(self.modulus.degree())

    def restricted(self, M: MatrixArithmetic, count: int | None = None) -> Matrix:
        """Row e·i + k holds the coordinates of θ^k times row i. With ``count``, only for k below it."""
        ring, entries = QQ if M._ring.is_field() else QQ["s"], [coefficients(x) for row in M._rows for x in row]
        vectors, nothing = iter(self.coordinates([c for entry in entries for c in entry])), [()] * self.degree
        lists = (list(zip(*itertools.islice(vectors, len(x)))) or nothing for x in entries)
        parts = [[fmpq(*x) if ring is QQ else fmpq_poly(list(x)) for x in entry] for entry in lists]
        (constant, *relation), rows = self.modulus.coeffs()[:-1], []
        for start in range(0, len(parts), M._ncols):
            row = parts[start : start + M._ncols]
            for k in range(count or self.degree):
                if k:
                    row = [[x[-1] * -constant, *(y - x[-1] * c for y, c in zip(x, relation))] for x in row]
                rows.append([part for x in row for part in x])
        return Matrix(ring, wrapped(ring, rows), self.degree * M._ncols)

    def extended(self, ring: Ring, M: Matrix) -> Matrix:
        """The matrix over K or K[s] whose rows have the rows of M for their coordinates."""
        e, ncols = self.degree, M._ncols // self.degree
        entries = [list(map(coefficients, row[j : j + e])) for row in M._rows for j in range(0, len(row), e)]
        values = iter(self.values([list(v) for parts in entries for v in itertools.zip_longest(*parts, fillvalue=0)]))
        found = (from_coefficients(ring, list(itertools.islice(values, max(map(len, x))))) for x in entries)
        return Matrix(ring, (list(itertools.islice(found, ncols)) for _ in M._rows), ncols)


def coefficients(x: Element) -> Sequence[Raw]:
    """Those of a polynomial, as raw values. A constant is its own."""
    return x._ring._list(x._raw) if isinstance(x._ring, PolynomialsOverField) else (x._raw,)


def from_coefficients(ring: Ring, raws: Sequence[Raw]) -> Element:
    return ring.element(ring._make(raws) if isinstance(ring, PolynomialsOverField) else raws[0])


def field_under(ring: Ring) -> Ring:
    return ring._base if isinstance(ring, PolynomialsOverField) else ring


def may_be_algebraic(ring: Ring) -> bool:
    """Whether the ring is K or K[s] for a field that `field_of` knows."""
    return isinstance(field_under(ring), NumberField | FormulaField)


def has_lone_powers(M: MatrixArithmetic) -> bool:
    """Whether some entry is of a high degree with few terms. Linear algebra would pay for the degree."""
    if not isinstance(ring := M._ring, PolynomialsOverField):
        return False
    return any(len(x._raw) > 32 and len(x._raw) > 4 * len(ring._terms(x._raw)) for row in M._rows for x in row)


def field_of(*matrices: MatrixArithmetic) -> Extension | None:
    """A number field that holds the coefficients, unless its degree is high or the matrices are tiny."""
    ring, raws = matrices[0]._ring, [c for M in matrices for row in M._rows for x in row for c in coefficients(x)]
    field, limit = field_under(ring), _MAX_DEGREE_OF_CONSTANTS if ring.is_field() else _MAX_DEGREE
    if len(raws) < _SMALL or not may_be_algebraic(ring) or any(map(has_lone_powers, matrices)):
        return None
    if not isinstance(field, NumberField):
        return _of_formulas(raws, limit)
    modulus = field._polynomial if any(len(x) > 1 for x in raws) else fmpq_poly([0, 1])
    return _number_field(modulus) if modulus.degree() <= limit else None


def _in_powers(
    powers: fmpq_mat, read: Callable[[Raw], list[Scalar]], write: Callable[[list[Scalar]], Raw]
) -> Extension:
    """The rows of ``powers`` are 1, θ, …, θ^e as ``read`` gives them."""
    *lower, highest = powers.tolist()
    basis, e = fmpq_mat(lower), len(lower)
    inverse = basis.inv()
    is_plain = all(x == (i == j) for i, row in enumerate(lower) for j, x in enumerate(row))

    def changed(vectors: Vectors, change: fmpq_mat) -> Vectors:
        return vectors if is_plain or not vectors else (fmpq_mat(vectors) * change).tolist()

    return Extension(
        fmpq_poly([*(fmpq_mat(1, e, highest) * -inverse).entries(), 1]),
        lambda raws: changed(list(map(read, raws)), inverse),
        lambda vectors: list(map(write, changed(vectors, basis))),
    )


def _number_field(modulus: fmpq_poly) -> Extension:
    e, theta = modulus.degree(), fmpq_poly([0, modulus.denom()])

    def read(x: fmpq_poly) -> list[Scalar]:
        return x.coeffs() + [0] * (e - len(x))

    return _in_powers(fmpq_mat([read(theta**k % modulus) for k in range(e + 1)]), read, fmpq_poly)


def _of_formulas(formulas: Sequence[Formula], limit: int) -> Extension | None:
    symbols = {symbol for scope in {x.scope for x in formulas} for symbol in scope.symbols}
    if any(symbol.relation is None for symbol in symbols):
        symbols = {symbol for x in formulas for symbol in x.symbols()}
    if any(symbol.relation is None for symbol in symbols) or not all(x.den.is_one() for x in formulas):
        return None
    scope = scope_of(tuple(sorted(symbols, key=lambda symbol: symbol.key)))
    degrees = [degree for _, degree, _, _ in sorted(scope.relations, key=lambda relation: relation.variable)]
    if not scope.is_field or math.prod(degrees) > limit:
        return None
    monomials = [(0, 0, *powers) for powers in itertools.product(*map(range, degrees))]

    def vector(x: fmpq_mpoly) -> list[Scalar]:
        if len(x) == len(monomials):  # FLINT's exponents are slow to read
            return x.coeffs()[::-1]
        terms = x.to_dict()
        return [terms.get(powers, 0) for powers in monomials]

    def read(x: Formula) -> list[Scalar]:
        return vector(scope.reduced(x.within(scope).num))

    def write(v: list[Scalar]) -> Formula:
        return Formula(scope.context.from_dict({powers: c for powers, c in zip(monomials, v) if c}), scope.one, scope)

    return _in_powers(_primitive_powers(scope, len(monomials), vector), read, write)


def _primitive_powers(scope: Scope, degree: int, vector: Callable[[fmpq_mpoly], list[Scalar]]) -> fmpq_mat:
    """The powers up to ``degree`` of an algebraic integer that generates the field of a scope."""
    relations = (cast(fmpq_poly, symbol.relation) for symbol in scope.symbols)
    integers = [x * relation.denom() for x, relation in zip(scope.context.gens()[2:], relations)]
    for base in itertools.count(1):
        theta, powers = sum((x * base**k for k, x in enumerate(integers)), 0 * scope.one), [scope.one]
        while len(powers) <= degree:
            powers.append(scope.reduced(powers[-1] * theta))
        if (found := fmpq_mat(list(map(vector, powers)))).rank() == degree:
            break
    return found
