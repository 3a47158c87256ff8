"""Coefficient assignment with one input (Sename, Lafay and Rabah 1995, Appendix 2).

The feedback f subtracts f·S from the coefficients of det(sI - A), where S holds those of adj(sI - A)·b.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from bezout.algorithms.reachability import minors
from bezout.algorithms.reachability.operations import adapted_basis
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import independent_columns
from bezout.modules.words import entries
from bezout.rings.element import Element
from bezout.rings.ring import Ring


def coefficient_rows(ring: Ring, polynomials: Sequence[Element], n: int) -> Matrix:
    """A row for each polynomial, with its coefficients of 1, s, ..., s^(n-1)."""
    return Matrix(ring, ([x.coefficient(k) for k in range(n)] for x in polynomials), n)


def compression(M: Matrix) -> Matrix:
    """T such that the rows of T·M are a basis of the module that those of M span."""
    span = M[:, independent_columns(M)]
    return adapted_basis(span).inverse()[: span.ncols(), :]


def is_causal(F: Matrix) -> bool:
    """Whether no entry has a pole at z = 0, so that the feedback needs no future values."""
    return all(entry.denominator().coefficient(0) for entry in entries(F))


class SingleInput:
    """A pair (A, b) over K[z]."""

    def __init__(self, A: Matrix, b: Matrix) -> None:
        self.characteristic = minors.characteristic(A)
        self.generators = minors.numerators(A, b, self.characteristic).columns()[0]
        self.S = coefficient_rows(A.base_ring(), self.generators, A.nrows())

    @cached_property
    def _compression(self) -> Matrix:
        return compression(self.S)

    @cached_property
    def basis(self) -> Matrix:
        """Independent rows whose combinations are the changes that feedback makes."""
        return self._compression * self.S

    def feedback(self, target: Element, rational: bool) -> Matrix | None:
        """A row f that gives the target, over K[z] or causal over K(z), or None if there is none."""
        change = coefficient_rows(self.S.base_ring(), [self.characteristic - target], self.S.ncols())
        solved = solve_scaled(self.basis.transpose(), change.transpose())
        if solved is None:
            return None
        scaled, scale = solved
        if not rational and not all(scale.divides(entry) for entry in scaled.columns()[0]):
            return None
        f = scaled.transpose() * self._compression / scale
        return f if is_causal(f) else None
