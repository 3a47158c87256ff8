"""Registers the normal forms and bases over QQ[s] and GF(p)[s].

Nothing swells over GF(p), and Euclid's algorithm is the quicker way to Hermite and Smith forms there.
"""

from __future__ import annotations

from flint import fmpz_mat

from bezout.methods.fast import cyclic, euclid, hermite, invariants, kernels, relations, smith
from bezout.methods.fast.elimination import is_rational, raw
from bezout.methods.fast.kronecker import cleared
from bezout.methods.fast.reduction import is_steep, reduce_rows
from bezout.methods.fast.scalars import is_served
from bezout.methods.fast.sparse import hermite_by_columns
from bezout.modules.approximants import approximant_basis
from bezout.modules.hermite import hermite as hermite_form
from bezout.modules.kernels import left_kernel
from bezout.modules.matrix import Matrix
from bezout.modules.popov import Shifts, popov, weak_popov
from bezout.modules.reduction import is_reduced, reduced
from bezout.modules.smith import invariant_factors
from bezout.modules.smith import smith as smith_form
from bezout.rings.element import Element

SMALL = 40  # below so many coefficients the generic algorithms are as quick, and their multipliers are plainer
FEW = 48  # up to so many, Euclid's algorithm is the quickest way to a Hermite form
TINY = 4  # up to this size and a low degree, only the adjugate beats Euclid's algorithm


def _longest(M: Matrix) -> int:
    return max([len(x._raw) for row in M._rows for x in row] or [0])


def _is_small(M: Matrix) -> bool:
    return 0 in M.shape or M.nrows() * M._ncols * _longest(M) < SMALL


def _is_tiny(M: Matrix, longest: int) -> bool:
    return len(M._rows) <= TINY >= M._ncols and longest <= 8


def _degrees_fall(M: Matrix) -> bool:
    """Whether the determinant is far shorter than its terms. Remainders swell in other matrices."""
    values = [[x(2**20) for x in row] for row in cleared(raw(M))[0]]
    terms = sum(max(x.bit_length() for x in row) for row in values)
    return M.is_square() and 0 < 2 * fmpz_mat(values).det().bit_length() < terms


@hermite_form.method(is_served)
def _hermite(M: Matrix) -> tuple[Matrix, Matrix] | None:
    if len(M._rows) * M._ncols * (longest := _longest(M)) <= FEW or not is_rational(M._ring):
        return euclid.hermite(M)
    if _is_tiny(M, longest):
        return cyclic.by_adjugate(M) or (euclid.hermite_by_remainders if _degrees_fall(M) else euclid.hermite)(M)
    return hermite_by_columns(M, TINY) or hermite.hermite(M) or euclid.hermite(M)


@smith_form.method(is_rational)
def _smith(M: Matrix) -> tuple[Matrix, Matrix, Matrix] | None:
    if len(M._rows) * M._ncols * (longest := _longest(M)) < SMALL or 0 in M.shape:
        return None
    if _is_tiny(M, longest):
        found = smith.smith(M, reduce=False)
        return found or (euclid.smith(M) if M.is_square() and longest <= 3 or _degrees_fall(M) else None)
    return smith.smith(M)


@invariant_factors.method(is_rational)
def _invariant_factors(M: Matrix) -> list[Element] | None:
    return None if _is_small(M) else invariants.invariant_factors(M)


def _popov_of(M: Matrix, shifts: Shifts, tails: bool) -> tuple[Matrix, Matrix] | None:
    if _is_small(M):
        return None
    is_like_hermite = is_rational(M._ring) and M.nrows() >= M._ncols and is_steep(M, shifts)
    if is_like_hermite and (found := hermite.popov_by_change_of_order(M, shifts)):
        return found
    basis, left, kernel = reduce_rows(M, shifts, tails=tails)
    return hermite.padded(basis, M.nrows()), left.stack(kernel)


@popov.method(is_served)
def _popov(M: Matrix, shifts: Shifts) -> tuple[Matrix, Matrix] | None:
    return _popov_of(M, shifts, tails=True)


@weak_popov.method(is_served)
def _weak_popov(M: Matrix, shifts: Shifts) -> tuple[Matrix, Matrix] | None:
    return _popov_of(M, shifts, tails=False)


@reduced.method(is_served)
def _row_reduced(M: Matrix) -> tuple[Matrix, Matrix] | None:
    """A weak Popov form is reduced. A matrix that is reduced already is left as it is."""
    shifts = (0,) * M._ncols
    return None if _is_small(M) or is_reduced(M, shifts) else _popov_of(M, shifts, tails=False)


@left_kernel.method(is_served)
def _left_kernel(M: Matrix, shifts: Shifts | None) -> Matrix | None:
    if _is_small(M):
        return None
    shifts = shifts or (0,) * M.nrows()
    found = kernels.left_kernel(M, shifts) if is_rational(M._ring) else None
    return relations.left_kernel(M, shifts) if found is None else found


@approximant_basis.method(is_served)
def _approximant_basis(M: Matrix, orders: Shifts, shifts: Shifts) -> Matrix | None:
    return relations.approximants(M, orders, shifts) if M._rows and any(orders) else None
