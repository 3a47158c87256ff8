"""Matrices over a field of fractions: coprime fractions and the Smith-McMillan form."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bezout.modules.abilities import is_polynomial_ring
from bezout.modules.divisors import labelled, turned
from bezout.modules.kernels import right_kernel
from bezout.modules.smith import smith
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.domains import BezoutDomain
from bezout.rings.element import Element

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


@dataclass(frozen=True, repr=False)
class CoprimeFraction(Result):
    """The matrix is numerator·denominator⁻¹ if ``side`` is "right", and denominator⁻¹·numerator if it is "left"."""

    numerator: Matrix
    denominator: Matrix
    side: str

    def __repr__(self) -> str:
        return labelled(f"{self.side} coprime fraction over {self.numerator._ring}", self, "numerator", "denominator")


@dataclass(frozen=True, repr=False)
class SmithMcMillanForm(Result):
    """``left * matrix * right == form``, with multipliers that are unimodular over the ring of numerators.

    The nonzero entries of ``form`` are ``numerators[i] / denominators[i]``, normalized and in lowest terms. Each
    numerator divides the next, and each denominator the one before.
    """

    form: Matrix
    left: Matrix
    right: Matrix
    matrix: Matrix
    numerators: tuple[Element, ...]
    denominators: tuple[Element, ...]

    def __repr__(self) -> str:
        return labelled(f"Smith-McMillan form over {self.left._ring}", self, "form")


def cleared_columns(M: Matrix) -> tuple[Matrix, list[Element]]:
    """N over the ring of numerators, and the least denominators d of the columns, with M = N·diag(d)⁻¹."""
    ring = M._ring.one().numerator()._ring
    split = [[(x.numerator(), x.denominator()) for x in column] for column in M.columns()]
    least = [functools.reduce(Element.lcm, (below for _, below in column), ring.one()) for column in split]
    columns = ([above * d._exact(below) for above, below in column] for column, d in zip(split, least))
    return type(M)(ring, columns, M.nrows()).transpose(), least


@recorded("coprime fraction", "Loiseau 2001, Theorem 2: a kernel basis has a left inverse")
def coprime_fraction(matrix: Matrix, side: str) -> CoprimeFraction:
    """With T = diag(d)⁻¹·P, the columns of [N; D] are a basis of the kernel of [diag(d), -P].

    Over K[s], shifts move all pivots into D, which is then in Popov form. Elsewhere D goes on top to the same end.
    """
    T = turned(matrix, side)
    T._ring.one().numerator()._ring._as(BezoutDomain, "a coprime fraction")
    cleared, d = cleared_columns(T.transpose())
    P, (height, width) = cleared.transpose(), T.shape
    diagonal = P._like(([x * e for e in row] for x, row in zip(d, P._identity(height)._rows)), height)
    if is_polynomial_ring(P._ring):
        excess = max((x.degree() - below.degree() for below, row in zip(d, P._rows) for x in row if x), default=0)
        basis = right_kernel(diagonal.augment(-P), (0,) * height + (max(excess, 0),) * width)
        N, D = basis[:height, :], basis[height:, :]
    else:
        basis = right_kernel((-P).augment(diagonal))
        N, D = basis[width:, :], basis[:width, :]
    return CoprimeFraction(turned(N, side), turned(D, side), side)


@recorded("Smith-McMillan form", "Loiseau 2001, Theorem 3, over a common denominator")
def smith_mcmillan_form(matrix: Matrix) -> SmithMcMillanForm:
    """The Smith form of d·T over the common denominator d."""
    matrix._ring.one().numerator()._ring._as(BezoutDomain, "the Smith-McMillan form")
    cleared, least = cleared_columns(matrix)
    d = functools.reduce(Element.lcm, least, cleared._ring.one())
    form, left, right = smith(cleared._like([x * d._exact(e) for x, e in zip(row, least)] for row in cleared._rows))
    field = cleared._ring.fraction_field()
    rows, multiplier = [list(row) for row in form.change_ring(field)._rows], list(left._rows)
    numerators, denominators = [], []
    for i, entry in enumerate(filter(None, form.diagonal())):
        common = entry.gcd(d)
        above, below = entry._exact(common), d._exact(common)
        unit = below.unit_part()._exact(above.unit_part())
        multiplier[i] = tuple(unit * x for x in multiplier[i])
        numerators.append(above.normalized())
        denominators.append(below.normalized())
        rows[i][i] = field(numerators[i]) / field(denominators[i])
    diagonal = type(form)(field, rows, form._ncols)
    return SmithMcMillanForm(diagonal, left._like(multiplier), right, matrix, tuple(numerators), tuple(denominators))
