"""Methods for matrices over ℰ, registered with the generic algorithms on import."""

from __future__ import annotations

import math
from typing import Any

from bezout.methods.pseudo.determinant import expanded_determinant
from bezout.methods.pseudo.hermite import hermite_rows, is_residue
from bezout.methods.pseudo.kernel import kernel_rows
from bezout.methods.pseudo.loops import definition_of
from bezout.methods.pseudo.rows import Rows, is_rational, matrix_of, rows_of
from bezout.methods.pseudo.smith import factored, factors_from_determinant, factors_from_minors, smith_rows
from bezout.modules.elimination import determinant as _generic_determinant
from bezout.modules.elimination import rank, solve_scaled
from bezout.modules.hermite import hermite as _generic_hermite
from bezout.modules.hermite import is_hermite
from bezout.modules.kernels import left_kernel, solve
from bezout.modules.matrix import Matrix
from bezout.modules.smith import invariant_factors
from bezout.modules.smith import smith as _generic_smith
from bezout.rings.element import Element
from bezout.rings.formulas.decide import is_zero, tidied
from bezout.rings.formulas.formula import ZERO, Formula
from bezout.rings.formulas.interpolation import interpolants_in
from bezout.rings.pseudo.delays import assume_positive
from bezout.rings.pseudo.ring import PseudopolynomialRing


def _applies(ring: Any) -> bool:
    return isinstance(ring, PseudopolynomialRing)


def _delay(M: Matrix) -> Formula:
    ring: Any = M._ring
    assume_positive(ring._delay)
    return ring._delay


def _result(M: Matrix, rows: Rows, ncols: int) -> Matrix:
    """A matrix that was computed from M. Relations among M's constants may have left hidden zeros in it."""
    numbers = {x for row in rows_of(M) for entry in row for x in entry.symbols() if not x.parameters}
    if len(numbers) > 1:
        rows = [list(map(tidied, row)) for row in rows]
    return matrix_of(M._ring, rows, ncols)


@_generic_determinant.method(_applies)
def _determinant(M: Matrix) -> Element | None:
    found = expanded_determinant(rows_of(M))
    return None if found is None else M._ring.element(found)


@left_kernel.method(_applies)
def _left_kernel(M: Matrix, shifts: tuple[int, ...] | None) -> Matrix | None:
    if shifts is not None:
        return None
    return _result(M, kernel_rows(rows_of(M), M.ncols(), _delay(M)), M.nrows())


@_generic_hermite.method(_applies)
def _hermite(M: Matrix) -> tuple[Matrix, Matrix]:
    form, left = hermite_rows(rows_of(M), M.ncols(), _delay(M))
    return _result(M, form, M.ncols()), _result(M, left, M.nrows())


@is_hermite.method(_applies)
def _is_hermite(M: Matrix) -> bool:
    A = rows_of(M)
    pivots = ((i, next(j for j, x in enumerate(row) if x)) for i, row in enumerate(M.rows()) if any(row))
    return is_hermite.generic(M) and all(is_residue(A[k][j], A[i][j]) for i, j in pivots for k in range(i))


@_generic_smith.method(_applies)
def _smith(M: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    (m, n), ring = M.shape, M._ring
    factors, left, right = smith_rows(rows_of(M), n, _delay(M))
    form = [[factors[i] if i == j < len(factors) else ZERO for j in range(n)] for i in range(m)]
    return matrix_of(ring, form, n), _result(M, left, m), _result(M, right, n)


def _is_simpler(determinant: Formula, A: Rows) -> bool:
    """As with a closed loop, whose constants cancel in its determinant."""
    if determinant.degree(1) == 0 or not determinant.symbols():
        return True
    return not interpolants_in(determinant) and any(interpolants_in(x) for row in A for x in row)


@invariant_factors.method(_applies)
def _invariant_factors(M: Matrix) -> list[Element]:
    A, delay = rows_of(M), _delay(M)
    found = M.det()._raw if M.is_square() and not is_rational(A) else ZERO
    if found and _is_simpler(found, A) and not is_zero(found):
        return list(map(M._ring.element, factors_from_determinant(A, found, delay)))
    return list(map(M._ring.element, factors_from_minors(A, M.ncols(), delay)))


@solve.method(_applies)
def _solve(A: Matrix, B: Matrix) -> Matrix | None:
    """With dependent columns, decide on a basis of the image that is free of the constants of a Bézout identity."""
    r, ring = rank(A), A._ring
    scaled = solve_scaled(A, B) if 0 < r < A.ncols() else None
    if scaled is None:
        return None
    if (plain := scaled[0] / scaled[1])._ring is ring:
        return plain
    basis, X = factored(rows_of(A), _delay(A))
    Y = solve(matrix_of(ring, basis, r), B)
    return None if Y is None else matrix_of(ring, X, r) * Y


@_generic_determinant.method(_applies, first=True)
def _defined_determinant(M: Matrix) -> Element | None:
    definition = definition_of(M) or definition_of(M.transpose())
    return definition and math.prod(definition.factors, start=M._ring.one())


@invariant_factors.method(_applies, first=True)
def _defined_factors(M: Matrix) -> list[Element] | None:
    """Without points, they are known if the determinant is squarefree."""
    if (definition := definition_of(M) or definition_of(M.transpose())) is None:
        return None
    *others, last = definition.factors
    is_known = definition.points or last.gcd(last.derivative()).is_one()
    return [M._ring.one()] * (M.nrows() - len(others) - 1) + [*others, last] if is_known else None
