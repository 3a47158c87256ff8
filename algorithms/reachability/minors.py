"""The maximal minors of [sI - A, -B], as polynomials in s over K[z]."""

from __future__ import annotations

import math
from collections.abc import Iterator

from bezout.modules.matrix import Matrix
from bezout.modules.ranks import lowered, scaled_minors
from bezout.rings.element import Element


def characteristic(A: Matrix) -> Element:
    """det(sI - A) over K[z][s]."""
    return A.base_ring()["s"](lowered(A).charpoly().coefficients())


def numerators(A: Matrix, B: Matrix, chi: Element) -> Matrix:
    """adj(sI - A)·B, by Horner's rule. With one input, its coefficients are the matrix S of the paper's Appendix 2."""
    layers = [B]
    for c in chi.coefficients()[-2:0:-1]:
        layers.append(A * layers[-1] + B * c)
    ring = chi.parent()
    rows = ([ring([layer[i, j] for layer in reversed(layers)]) for j in range(B.ncols())] for i in range(B.nrows()))
    return Matrix(ring, rows, B.ncols())


def has_few_minors(n: int, m: int) -> bool:
    """Whether it is cheap to list them all, for n states and m inputs."""
    return m <= 1 or math.comb(n + m, m) <= 200


def minors_with_inputs(A: Matrix, B: Matrix, chi: Element) -> Iterator[Element]:
    """The nonzero maximal minors other than det(sI - A), up to sign, those with fewer columns of B first.

    By Jacobi's identity, a minor with k columns of B is a k×k minor of adj(sI - A)·B over chi^(k-1).
    """
    yield from (minor for *_, minor in scaled_minors(numerators(A, B, chi), chi) if minor)
