"""Minimal kernel bases over QQ[s] in the usual cases, which need no system with all their coefficients for unknowns."""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod_mat

from bezout.methods.fast.companion import column_degrees
from bezout.methods.fast.elimination import raw
from bezout.methods.fast.kronecker import at_a_point, cleared
from bezout.methods.fast.linear import PRIME, Table, leading_columns, transposed
from bezout.methods.fast.quotient import quotient_by
from bezout.methods.fast.reduction import pivots
from bezout.modules.abilities import gcd_of
from bezout.modules.elimination import null_space
from bezout.modules.matrix import Matrix


def _of_one_row(M: Matrix, shifts: Sequence[int]) -> Matrix:
    """A kernel of rank at most 1 is spanned by minors over their gcd."""
    K = null_space(M.transpose()).transpose()
    if not K._rows:
        return K
    [(j, _)], common = pivots(K, shifts), gcd_of(M._ring, sorted(K._rows[0], key=lambda x: len(x._raw)))
    return K / (common * K[0, j].unit_part())


def _of_column_reduced(M: Matrix, rows: Table) -> Matrix | None:
    """The Popov basis [X, Y] of the left kernel of a column reduced matrix.

    Let P be the first rows that are column reduced by themselves, and Q the rest. Then Y is the Popov basis of the
    relations among the rows of Q modulo those of P. It holds the pivots, since X = -Y·Q·P⁻¹ has no higher degree.
    """
    degrees = column_degrees(rows)
    leading = nmod_mat([[x[degree] for x, degree in zip(row, degrees)] for row in rows], PRIME)
    first = leading_columns(*leading.transpose().rref())
    rest = [i for i in range(M.nrows()) if i not in first]
    if not rest or (quotient := quotient_by(M[first, :])) is None:
        return None
    if (Y := quotient.relations([0] * len(rest), quotient.classes(M[rest, :]))) is None:
        return None
    place = {i: k for k, i in enumerate(first + rest)}
    K = quotient.quotient(Y * -M[rest, :]).augment(Y)[:, [place[i] for i in range(M.nrows())]]
    return K if [j for j, _ in pivots(K)] == rest else None


def left_kernel(M: Matrix, shifts: Sequence[int]) -> Matrix | None:
    rows = transposed(cleared(transposed(raw(M)))[0])
    if (most := M.nrows() - at_a_point(rows).rank()) <= 1:
        return _of_one_row(M, shifts) if most else M._like([], M.nrows())
    return _of_column_reduced(M, rows) if len(set(shifts)) == 1 else None
