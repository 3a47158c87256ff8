"""The reduced row echelon form over a field, with as little work and as few assumptions as will do."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from flint import nmod_mat

from bezout.methods.fast.constant import to_flint, wrapped
from bezout.methods.fast.linear import PRIME, leading_columns
from bezout.methods.fast.one_symbol import over_rationals
from bezout.modules import elimination
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.rings.element import Element
from bezout.rings.standard.numbers import QQ


class Reduced:
    """``pivots`` are the first independent columns of M, and `weights` express other columns in them.

    Over QQ a prime proposes the pivots. They are independent, and exact solving proves that each column between them
    depends on earlier ones. Once the rank is full, later columns need no proof, and are solved for only on request.
    A small number field, such as that of complex data, is treated as a vector space over QQ.
    """

    def __init__(self, M: Matrix) -> None:
        self._M = M
        self._known: dict[int, tuple[Element, ...]] = {}
        self._image: Reduced | None = None
        if M.base_ring() is not QQ and (found := over_rationals(M)) is not None:
            self._image, self._powers = Reduced(found[0]), found[1]
            self.pivots: Sequence[int] = [j // len(self._powers) for j in self._image.pivots[:: len(self._powers)]]
        elif M.base_ring() is not QQ or not self._guess():
            self._eliminate()

    def _eliminate(self) -> None:
        """The form holds wherever the last pivot is nonzero, whatever the earlier ones do."""
        with unheard():
            found = elimination.echelon(self._M)
        self.pivots = found.pivots
        free = [j for j in range(self._M.ncols()) if j not in found.pivots]
        self._known = dict(zip(free, (found.rows[:, free] * (1 / found.denominator)).columns()))

    def _guess(self) -> bool:
        M = self._M
        if 0 in M.shape:
            return False
        self._residues = nmod_mat(to_flint(M).numer_denom()[0], PRIME)
        self.pivots = pivots = leading_columns(*self._residues.rref())
        if not pivots:
            return False
        is_full = len(pivots) == M.nrows()
        doubtful = [j for j in range(pivots[-1] if is_full else M.ncols()) if j not in pivots]
        W = self.weights(doubtful)
        is_echelon = not any(x for j, column in zip(doubtful, W.columns()) for i, x in zip(pivots, column) if i > j)
        return is_echelon and (is_full or M[:, pivots] * W == M[:, doubtful])

    @functools.cached_property
    def _rows(self) -> list[int]:
        """Rows on which the pivot columns are independent modulo the prime."""
        return leading_columns(*self._residues.transpose().rref())

    def weights(self, columns: Sequence[int]) -> Matrix:
        """W with M[:, pivots]·W = M[:, columns], for columns that are not pivots."""
        if self._image is not None:
            d = len(self._powers)
            W = self._image.weights([d * j for j in columns])
            return functools.reduce(Matrix.__add__, (W[k::d, :] * power for k, power in enumerate(self._powers)))
        M, missing = self._M, [j for j in columns if j not in self._known]
        if missing:
            solved = to_flint(M[self._rows, self.pivots]).solve(to_flint(M[self._rows, missing]))
            self._known.update(zip(missing, map(tuple, wrapped(QQ, solved.transpose().tolist()))))
        return M._like((self._known[j] for j in columns), len(self.pivots)).transpose()
