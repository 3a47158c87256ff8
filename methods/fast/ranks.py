"""Independent columns over QQ[z], found at a point modulo a prime."""

from __future__ import annotations

import itertools

from flint import nmod_mat

from bezout.methods.fast.elimination import is_rational, raw
from bezout.methods.fast.kronecker import at_a_point, cleared
from bezout.methods.fast.linear import leading_columns
from bezout.modules import ranks
from bezout.modules.matrix import Matrix
from bezout.modules.ranks import Places


def _at_a_point(M: Matrix) -> nmod_mat:
    return at_a_point(cleared(raw(M))[0])


def columns_at_a_point(M: Matrix) -> Places:
    """The first columns that are independent at one point, and so independent."""
    return tuple(leading_columns(*_at_a_point(M).rref())) if min(M.shape) else ()


def _has_its_rank_at_the_point(M: Matrix) -> bool:
    """Only the rows that take part in a relation at the point can have a higher rank elsewhere."""
    relations, count = _at_a_point(M).transpose().nullspace()
    rows = [i for i, weights in enumerate(relations.tolist()) if any(weights)]
    involved = M[rows, [j for j, column in enumerate(M[rows, :].columns()) if any(column)]]
    return involved.rank() == len(rows) - count


@ranks.pivots.method(is_rational)
def _pivots(M: Matrix) -> Places | None:
    """`columns_at_a_point`, if the rank stays put wherever they skip a column."""
    columns = columns_at_a_point(M)
    stops = columns if len(columns) == M.nrows() else [*columns, M.ncols()]
    gaps = (stop for before, stop in itertools.pairwise([-1, *stops]) if stop > before + 1)
    return columns if all(_has_its_rank_at_the_point(M[:, :stop]) for stop in gaps) else None
