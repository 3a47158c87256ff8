"""What the algorithms must deliver on a ring that obeys its laws. Each test takes the ring and a matrix."""

from __future__ import annotations

from bezout.modules.abilities import gcd_of, is_polynomial_ring
from bezout.modules.forms import NormalForm
from bezout.modules.laws import Law, being
from bezout.modules.matrix import Matrix
from bezout.rings.domains import BezoutDomain, ElementaryDivisorDomain, RingWithDegree
from bezout.rings.ring import Ring


def _is_equivalent(found: NormalForm) -> bool:
    is_identity = found.left * found.matrix * found.right == found.form
    return is_identity and found.left.is_unimodular() and found.right.is_unimodular()


def _adjugate(R: Ring, M: Matrix) -> bool:
    size = min(M.shape)
    square = M[:size, :size]
    return square * square.adjugate() == square._identity(size) * square.det()


def _rank(R: Ring, M: Matrix) -> bool:
    return any(M.minors(M.rank())) and not any(M.minors(M.rank() + 1))


def _hermite(R: Ring, M: Matrix) -> bool:
    return _is_equivalent(found := M.hermite_form()) and found.form.is_hermite()


def _divisors(R: Ring, M: Matrix) -> bool:
    gcds = [gcd_of(R, M.minors(k + 1)) for k in range(M.rank())]
    found = M.determinantal_divisors()
    return len(found) == len(gcds) and all(d.divides(g) and g.divides(d) for d, g in zip(found, gcds))


def _smith(R: Ring, M: Matrix) -> bool:
    return _is_equivalent(found := M.smith_form()) and found.form.is_smith()


def _kernel(R: Ring, M: Matrix) -> bool:
    K = M.right_kernel_basis()
    return (M * K).is_zero() and K.ncols() == M.ncols() - M.rank() and gcd_of(R, K.minors(K.ncols())).is_unit()


def _solve(R: Ring, M: Matrix) -> bool:
    B = M * M.transpose()
    return M * M.solve_right(B) == B


def _reduced(R: Ring, M: Matrix) -> bool:
    return _is_equivalent(found := M.column_reduced_form()) and found.form.is_reduced(row_wise=False)


def _popov(R: Ring, M: Matrix) -> bool:
    return _is_equivalent(found := M.popov_form()) and found.form.is_popov()


MATRIX_LAWS = (
    Law("adjugate: M·adj M = det M·I", being(Ring), _adjugate),
    Law("rank: it is the order of the largest nonzero minor", being(Ring), _rank),
    Law("Hermite form: left·M = form, in echelon shape, with a unimodular multiplier", being(BezoutDomain), _hermite),
    Law("determinantal divisors: they are the gcds of the minors", being(BezoutDomain), _divisors),
    Law("kernel: the basis is killed by M, has the right size and is saturated", being(BezoutDomain), _kernel),
    Law("solving: M·X = B is solved when B is a multiple of M", being(BezoutDomain), _solve),
    Law("Smith form: left·M·right = form, with unimodular multipliers", being(ElementaryDivisorDomain), _smith),
    Law("column reduction: M·right = form, with a leading matrix of full rank", being(RingWithDegree), _reduced),
    Law("Popov form: left·M = form, with a unimodular multiplier", is_polynomial_ring, _popov),
)
