"""Generating functions of the controllability subspaces inside a kernel (Stoyle and Vardulakis 1979, section 5)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains, coefficient_columns, polynomial_columns
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element


class Generators(NamedTuple):
    """Decoupling vectors N*(s) whose generating functions X*(s) = S(s)·N*(s) are a minimal basis, longest first.

    ``basis`` holds the coefficients of X*(s) in the plant's coordinates, ``lengths[i]`` of them for column i.
    """

    vectors: Matrix
    lengths: tuple[int, ...]
    basis: Matrix


def generators(chains: Chains, C: Matrix | None = None) -> Generators:
    """Theorems 7 and 8: the kernel of C·S(s), minimal when each component is weighted by its controllability index."""
    if C is None or (C * chains.basis).is_zero():
        return Generators(spaces.identity(chains.powers, len(chains.lengths)), chains.lengths, chains.basis)
    numerator = polynomial_columns(C * chains.basis, chains.lengths)
    vectors = numerator.right_kernel_basis(shifts=chains.lengths)
    degrees = (chains.powers * vectors).column_degrees()
    vectors = vectors[:, sorted(range(len(degrees)), key=lambda j: -degrees[j])]
    dimensions = tuple(sorted(degrees, reverse=True))
    return Generators(vectors, dimensions, coefficient_columns(chains.N * vectors, dimensions))


def spanning_weights(lengths: Sequence[int], dimension: int, s: Element) -> list[Element]:
    """Powers a_i(s) for which the stripes of R_d have rank d: each chain begins where the one before it ends."""
    weights, start = [], 0
    for k in lengths:
        weights.append(s ** min(start, dimension - k) if k <= dimension else 0 * s)
        start += k * (k <= dimension)
    return weights


def stripes(weights: Sequence[Sequence[Element]], lengths: Sequence[int], dimension: int, like: Matrix) -> Matrix:
    """The coefficients of S(s)·a(s), from the coefficients of each a_i: equation (29) of Vardulakis 1978."""
    ring = next((x.parent() for weight in weights for x in weight), like.base_ring())
    padding = [ring.zero()] * dimension
    rows = ([*padding[:l], *weight, *padding][:dimension] for weight, k in zip(weights, lengths) for l in range(k))
    return Matrix(ring, rows, dimension) if any(weights) else spaces.zeros(like, sum(lengths), dimension)
