"""Matrices over a number field K and over K[s], computed with over QQ and QQ[s].

Where the columns of a block share their shift, the blocks of a Popov matrix make a Popov matrix. Since that form is
unique, it is the one that the methods for QQ[s] find.
"""

from __future__ import annotations

from collections.abc import Sequence

from bezout.methods.fast.extensions import Extension, field_of, may_be_algebraic
from bezout.methods.fast.hermite import padded
from bezout.methods.fast.quotient import reduced_quotient
from bezout.methods.fast.reduction import is_steep
from bezout.modules import arithmetic, elimination, ranks
from bezout.modules.approximants import approximant_basis
from bezout.modules.dependence import Dependence, dependence
from bezout.modules.elimination import Echelon
from bezout.modules.kernels import left_kernel
from bezout.modules.matrix import Matrix
from bezout.modules.popov import Shifts, popov, weak_popov
from bezout.modules.reduction import is_reduced, reduced
from bezout.rings.element import Element
from bezout.rings.ring import Ring


def is_over_numbers(ring: Ring) -> bool:
    return may_be_algebraic(ring) and not ring.is_field()


def _repeated(numbers: Sequence[int], K: Extension) -> Shifts:
    return tuple(number for number in numbers for _ in range(K.degree))


def _of_blocks(M: Matrix, blocks: Matrix, K: Extension) -> Matrix:
    return K.extended(M._ring, blocks[:: K.degree, :])


@elimination.rank.method(may_be_algebraic)
def _rank(M: Matrix) -> int | None:
    return None if (K := field_of(M)) is None else K.restricted(M).rank() // K.degree


@arithmetic.product.method(is_over_numbers)
def _product(a: arithmetic.MatrixArithmetic, b: arithmetic.MatrixArithmetic) -> Sequence[Sequence[Element]] | None:
    if min(*a.shape, b._ncols) < 2 or (K := field_of(a, b)) is None:
        return None
    return K.extended(a._ring, K.restricted(a, 1) * K.restricted(b))._rows


@dependence.method(lambda ring: may_be_algebraic(ring) and ring.is_field())
def _dependence(M: Matrix) -> Dependence | None:
    if (K := field_of(M)) is None:
        return None
    found, e = dependence(K.restricted(M.transpose()).transpose()), K.degree

    def weights(columns: Sequence[int]) -> Matrix:
        return K.extended(M._ring, found.weights([e * j for j in columns]).transpose()).transpose()

    return Dependence([j // e for j in found.pivots[::e]], weights)


@elimination.echelon.method(may_be_algebraic)
def _echelon(M: Matrix, reduced: bool = True) -> Echelon | None:
    """The blocks of the reduced form make a reduced form. Its denominator changes to a minor over K."""
    if min(M.shape) < 6 or (K := field_of(M)) is None:
        return None
    e, (rows, denominator, columns, _) = K.degree, elimination.echelon(K.restricted(M))
    pivots, chosen = tuple(j // e for j in columns[::e]), tuple(range(M.nrows()))
    if not pivots:
        return None
    if len(pivots) < M.nrows():
        chosen = tuple(i // e for i in ranks.pivots(K.restricted(M[:, pivots]).transpose())[::e])
    minor = M[chosen, pivots].det()
    parts = rows._like((row[j : j + e] for row in rows._rows[::e] for j in range(0, len(row), e)), e)
    scaled = [x._exact(denominator) for row in (parts * K.restricted(M._like([[minor]], 1)))._rows for x in row]
    form = rows._like(scaled[start : start + rows._ncols] for start in range(0, len(scaled), rows._ncols))
    return Echelon(K.extended(M._ring, form), minor, pivots, chosen)


@left_kernel.method(is_over_numbers)
def _left_kernel(M: Matrix, shifts: Shifts | None) -> Matrix | None:
    if (K := field_of(M)) is None:
        return None
    return _of_blocks(M, left_kernel(K.restricted(M), shifts and _repeated(shifts, K)), K)


@approximant_basis.method(is_over_numbers)
def _approximant_basis(M: Matrix, orders: Shifts, shifts: Shifts) -> Matrix | None:
    if (K := field_of(M)) is None:
        return None
    return _of_blocks(M, approximant_basis(K.restricted(M), _repeated(orders, K), _repeated(shifts, K)), K)


@weak_popov.method(is_over_numbers)
@popov.method(is_over_numbers)
def _popov(M: Matrix, shifts: Shifts) -> tuple[Matrix, Matrix] | None:
    """A basis of the kernel completes any rows that give the form to a unimodular matrix."""
    if (K := field_of(M)) is None:
        return None
    blocks, shifts, e = K.restricted(M), _repeated(shifts, K), K.degree
    quotient, left, _ = reduced_quotient(blocks) if M.nrows() >= M._ncols and is_steep(blocks, shifts) else (None,) * 3
    if quotient and (form := quotient.relations(shifts, quotient.generators, e)) is not None:
        left = quotient.multiplied(form, left)
    else:
        form, left = popov(blocks, shifts)
        rank = sum(map(any, form._rows))
        form, left = form[:rank:e, :], left[:rank:e, :]
    if form.nrows() < M.nrows():
        left = left.stack(left_kernel(blocks, None)[::e, :])
    return padded(K.extended(M._ring, form), M.nrows()), K.extended(M._ring, left)


@reduced.method(is_over_numbers)
def _row_reduced(M: Matrix) -> tuple[Matrix, Matrix] | None:
    shifts = (0,) * M._ncols
    return None if field_of(M) is None or is_reduced(M, shifts) else _popov(M, shifts)
