"""Hermite forms over QQ[s] without Euclid's algorithm on the entries.

Row reduction of the first independent columns gives a nonsingular Popov matrix P, a multiplier and the kernel. The
Hermite form H of P is another basis of the same relations. Everything else is H·P⁻¹ times a known matrix.
"""

from __future__ import annotations

from collections.abc import Sequence

from bezout.methods.fast import cyclic, kronecker
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.linear import leading_columns
from bezout.methods.fast.quotient import reduced_quotient
from bezout.modules.matrix import Matrix


def padded(M: Matrix, nrows: int) -> Matrix:
    return M._like(M._rows + ((M._ring.zero(),) * M._ncols,) * (nrows - M.nrows()))


def _is_echelon(form: Matrix, columns: Sequence[int]) -> bool:
    return not any(any(row[:j]) for row, j in zip(form._rows, columns))


def hermite(M: Matrix) -> tuple[Matrix, Matrix] | None:
    """The pivot columns are guessed at a point. They were right if the form comes out in echelon shape."""
    if found := cyclic.by_adjugate(M):
        return found
    columns = leading_columns(*kronecker.at_a_point(kronecker.cleared(raw(M))[0]).rref())
    rest = [j for j in range(M._ncols) if j not in columns]
    if not columns:
        return None
    (quotient, left, kernel), others = reduced_quotient(M[:, columns]), M[:, rest]
    if quotient is None or (H := quotient.hermite_form()) is None or not (kernel * others).is_zero():
        return None
    place = {j: k for k, j in enumerate(columns + rest)}
    form = H.augment(quotient.multiplied(H, others if left is None else left * others))
    form = form[:, [place[j] for j in range(M._ncols)]]
    if not _is_echelon(form, columns):
        return None
    return padded(form, M.nrows()), quotient.multiplied(H, left).stack(kernel)


def popov_by_change_of_order(M: Matrix, shifts: Sequence[int]) -> tuple[Matrix, Matrix] | None:
    """Shifts far apart make a Popov form like Hermite's, and the same method serves for independent columns."""
    quotient, left, kernel = reduced_quotient(M)
    if quotient is None or (form := quotient.relations(shifts, quotient.generators)) is None:
        return None
    return padded(form, M.nrows()), quotient.multiplied(form, left).stack(kernel)
