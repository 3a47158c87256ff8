"""The normal forms under similarity, as recorded results."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bezout.modules import jordan
from bezout.modules.abilities import checked_ring
from bezout.modules.divisors import labelled
from bezout.modules.frobenius import Cycle, companion_blocks, cycles, polynomials_over
from bezout.proofs.assumptions import unheard
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element
from bezout.rings.ring import Ring

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


@dataclass(frozen=True, repr=False)
class SimilarityForm(Result):
    """``left * matrix * right == form`` over a field, where ``left`` is the inverse of ``right``."""

    form: Matrix
    left: Matrix
    right: Matrix
    matrix: Matrix

    def __repr__(self) -> str:
        title = f"{type(self).__name__.removesuffix('Form')} form over {self.form._ring}\n{self.form}"
        return labelled(title, self)


@dataclass(frozen=True, repr=False)
class FrobeniusForm(SimilarityForm):
    """The blocks are the companion matrices of ``polynomials``, each of which is a multiple of the next."""

    polynomials: tuple[Element, ...]


@dataclass(frozen=True, repr=False)
class JordanForm(SimilarityForm):
    """``blocks`` has the eigenvalue and the size of each block. The columns of ``right`` are the Jordan chains."""

    blocks: tuple[tuple[Element, int], ...]


def _judged_by_the_answer(field: Ring) -> contextlib.AbstractContextManager[object]:
    """With parameters a form holds wherever it and both multipliers have values, whatever the work divided by."""
    return contextlib.nullcontext() if type(field)._assume_defined is Ring._assume_defined else unheard()


def _assume_defined(*matrices: Matrix) -> None:
    matrices[0]._ring._assume_defined(x._raw for M in matrices for row in M._rows for x in row)


def _joined(A: Matrix, parts: Sequence[Cycle]) -> Matrix:
    return A._like(itertools.chain(*rows) for rows in zip(*(part.basis._rows for part in parts)))


@recorded("Frobenius form", "the structure of modules over K[s]")
def frobenius_form(matrix: Matrix, variable: str | None) -> FrobeniusForm:
    matrix._require_square("the Frobenius form")
    A = matrix.change_ring(matrix._ring.fraction_field())
    with _judged_by_the_answer(A._ring):
        parts = cycles(A, polynomials_over(A._ring, variable))
        right = _joined(A, parts)
        left = right.inverse()
    polynomials = tuple(part.polynomial for part in parts)
    form = companion_blocks(A, polynomials)
    _assume_defined(form, left, right)
    return FrobeniusForm(form, left, right, matrix, polynomials)


@recorded("Jordan form", "the structure of modules over K[s], and partial fractions")
def jordan_form(matrix: Matrix, base_ring: Ring | None, eigenvalues: object) -> JordanForm:
    """The cycles are found over the field of the entries, which may be much smaller than that of the eigenvalues."""
    matrix._require_square("the Jordan form")
    own = matrix._ring.fraction_field()
    field = own if base_ring is None else checked_ring(base_ring, "base_ring").fraction_field()
    A, ring = matrix.change_ring(field), polynomials_over(field)
    small = matrix.change_ring(own) if field._map_from(own) else A
    with _judged_by_the_answer(field):
        parts = cycles(small, polynomials_over(small._ring))
        polynomials = [ring(part.polynomial.coefficients()) for part in parts]
        characteristic = math.prod(polynomials, start=ring.one())
        if eigenvalues is None:
            roots = jordan.found_eigenvalues(A, characteristic)
        else:
            roots = jordan.given_eigenvalues(field, characteristic, eigenvalues)
        blocks, left, right = _chains(A, _joined(small, parts), polynomials, roots)
    form = jordan.jordan_blocks(A, blocks)
    _assume_defined(form, left, right)
    return JordanForm(form, left, right, matrix, tuple(blocks))


def _chains(
    A: Matrix, basis: Matrix, polynomials: Sequence[Element], roots: Sequence[Element]
) -> tuple[list[tuple[Element, int]], Matrix, Matrix]:
    """The blocks and both multipliers, from a basis of cycles. Each eigenvector starts with 1."""
    zeros = [A._ring.zero()] * A._ncols
    starts = list(itertools.accumulate((f.degree() for f in polynomials), initial=0))
    blocks: list[tuple[Element, int]] = []
    columns: list[list[Element]] = []
    rows: list[list[Element]] = []
    for root in roots:
        for f, start, end in zip(polynomials, starts, starts[1:]):
            chain = jordan.chain(f, root)
            if not chain.columns:
                break
            blocks.append((root, len(chain.columns)))
            columns += (zeros[:start] + line + zeros[end:] for line in chain.columns)
            rows += (zeros[:start] + line + zeros[end:] for line in chain.rows)
    vectors, left = (A._like(columns) * basis.transpose())._rows, A._like(rows) * basis.inverse()
    scales: list[Element] = []
    for _, size in blocks:
        scales += [next(filter(None, vectors[len(scales)]))] * size
    right = A._like([x / scale for x in vector] for vector, scale in zip(vectors, scales)).transpose()
    return blocks, A._like([x * scale for x in row] for row, scale in zip(left._rows, scales)), right
