"""Dependent columns, null spaces and normal forms over fields, all from the reduced echelon form."""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod_mat

from bezout.methods.fast.constant import is_constant_ring, reduced_form, to_flint, wrapped
from bezout.methods.fast.lifts import can_lift
from bezout.methods.fast.linear import PRIME, leading_columns, pivot_columns
from bezout.modules.dependence import Dependence, dependence
from bezout.modules.elimination import echelon, null_basis, null_space
from bezout.modules.hermite import hermite
from bezout.modules.matrix import Matrix
from bezout.modules.smith import invariant_factors, smith
from bezout.rings.constants.number_fields import NumberField
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.standard.numbers import QQ


def _is_prime_field(ring: Ring) -> bool:
    return is_constant_ring(ring) and ring.is_field()


def _has_fast_echelon(ring: Ring) -> bool:
    return _is_prime_field(ring) or isinstance(ring, NumberField) or ring.is_field() and can_lift(ring)


def _reduced_rows(M: Matrix) -> tuple[Matrix, list[int]]:
    """The nonzero rows of the reduced echelon form, and their pivots."""
    if not _is_prime_field(M._ring):
        found = echelon(M)
        return found.rows * (1 / found.denominator), list(found.pivots)
    form, rank = reduced_form(M, to_flint(M))
    return M._like(wrapped(M._ring, form.tolist()[:rank])), leading_columns(form, rank)


@dependence.method(lambda ring: ring is QQ)
def _dependence(M: Matrix) -> Dependence | None:
    """A prime proposes the pivots. They are independent, and solving proves that each column between them depends on
    earlier ones. Once the rank is full, later columns need no proof, and are solved for only on request.
    """
    if 0 in M.shape:
        return None
    residues = nmod_mat(to_flint(M).numer_denom()[0], PRIME)
    if not (pivots := leading_columns(*residues.rref())):
        return None
    is_full = len(pivots) == M.nrows()
    rows = range(M.nrows()) if is_full else leading_columns(*residues.transpose().rref())
    known: dict[int, Sequence[Element]] = dict(zip(pivots, M._identity(len(pivots))._rows))

    def weights(columns: Sequence[int]) -> Matrix:
        if missing := [j for j in columns if j not in known]:
            solved = to_flint(M[rows, pivots]).solve(to_flint(M[rows, missing]))
            known.update(zip(missing, wrapped(QQ, solved.transpose().tolist())))
        return M._like((known[j] for j in columns), len(pivots)).transpose()

    doubtful = [j for j in range(pivots[-1] if is_full else M.ncols()) if j not in pivots]
    W = weights(doubtful)
    is_echelon = not any(x for j in doubtful for i, x in zip(pivots, known[j]) if i > j)
    return Dependence(pivots, weights) if is_echelon and (is_full or M[:, pivots] * W == M[:, doubtful]) else None


@null_space.method(_is_prime_field)
def _null_space(M: Matrix) -> Matrix | None:
    """Each column ends in 1, which saves working out a minor."""
    return None if 0 in M.shape else null_basis(*_reduced_rows(M), M._ring.one())


@hermite.method(_has_fast_echelon)
def _hermite(M: Matrix) -> tuple[Matrix, Matrix] | None:
    if min(M.shape) < 3:
        return None
    both = _reduced_rows(M.augment(M._identity(M.nrows())))[0]
    return both[:, : M._ncols], both[:, M._ncols :]


@smith.method(_has_fast_echelon)
def _smith(M: Matrix) -> tuple[Matrix, Matrix, Matrix] | None:
    """The right multiplier picks the pivot columns of the Hermite form, and then a basis of its null space."""
    if (found := _hermite(M)) is None:
        return None
    form, left = found
    pivots = pivot_columns(form._rows)
    right = M._identity(M._ncols)[:, pivots].augment(null_basis(form, pivots, M._ring.one()))
    return form[:, pivots].augment(M[:, len(pivots) :] * 0), left, right


@invariant_factors.method(_has_fast_echelon)
def _invariant_factors(M: Matrix) -> list[Element]:
    return [M._ring.one()] * M.rank()
