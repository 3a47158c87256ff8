"""Gcds of minors, without listing the minors.

Call some k×k minors *witnesses* when their gcd is that of all k×k minors. At any prime, one witness then divides all
the others, and so can serve as a pivot. The minors that border the witnesses therefore hold witnesses of order k + 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bezout.methods.pseudo.determinant import expanded_determinant
from bezout.methods.pseudo.local import gcd_with_polynomial
from bezout.methods.pseudo.rows import Rows, cleared, exact, is_rational, weight
from bezout.rings.formulas.decide import assume_nonzero, is_zero
from bezout.rings.formulas.division import leading_constant, normalizing_constant
from bezout.rings.formulas.formula import ONE, ZERO, Formula
from bezout.rings.formulas.interpolation import interpolants_in
from bezout.rings.pseudo import gcd


class Minor:
    """The minor on some rows and columns, in that order. Those that border it come from Sylvester's identity."""

    def __init__(self, parent: Minor | None, i: int = 0, j: int = 0) -> None:
        self.parent, self._bordered = parent, dict[tuple[int, int], Formula]()
        self.rows: tuple[int, ...] = (*parent.rows, i) if parent else ()
        self.columns: tuple[int, ...] = (*parent.columns, j) if parent else ()
        self._numerator: Formula = parent._numerator_with(i, j) if parent else ONE
        self._scales: list[Formula] = parent._scales if parent else []
        self._scale: Formula = parent._scale * self._scales[i] if parent else ONE
        self.value = (self._numerator / self._scale).lean()

    @staticmethod
    def empty(A: Rows) -> Minor:
        """The minor of order 0. Rows are cleared of denominators, so that elimination divides only polynomials."""
        root = Minor(None)
        for i, (row, scale) in enumerate(map(cleared, A)):
            root._bordered |= {(i, j): x for j, x in enumerate(row)}
            root._scales.append(scale)
        return root

    def _numerator_with(self, i: int, j: int) -> Formula:
        if (i, j) not in self._bordered:
            assert self.parent is not None
            entry = self.parent._numerator_with
            cross = self._numerator * entry(i, j) - entry(i, self.columns[-1]) * entry(self.rows[-1], j)
            self._bordered[i, j] = exact(cross, self.parent._numerator).lean() if cross else ZERO
        return self._bordered[i, j]

    def bordered(self, rows: Iterable[int], columns: Sequence[int]) -> list[Minor]:
        """The minors with one more of these rows and columns that are not plainly zero, lightest first."""
        places = [(i, j) for i in rows if i not in self.rows for j in columns if j not in self.columns]
        found = [Minor(self, i, j) for i, j in places if self._numerator_with(i, j)]
        return sorted(found, key=lambda minor: weight(minor.value))

    def complement(self, i: int, j: int) -> Formula:
        """The entry of the Schur complement, times this minor."""
        return ZERO if i in self.rows else self._numerator_with(i, j) / (self._scale * self._scales[i])


class Divisor(NamedTuple):
    """The normalized gcd of the minors of one order, and witnesses for it."""

    value: Formula
    witnesses: list[Minor]


def normalized(x: Formula) -> Formula:
    lead = normalizing_constant(x)
    assume_nonzero(lead)
    return (x / lead).lean()


def is_unit(x: Formula) -> bool:
    """For a normalized x."""
    return x == ONE or is_zero(x - 1)


def common_divisor(g: Formula, x: Formula, delay: Formula) -> Formula:
    """The normalized gcd in ℰ of nonzero elements."""
    for one, other in ((g, x), (x, g)):
        if one.degree(1) == 0 and not one.divides_by(0):
            return ONE if one.is_constant() else normalized(gcd_with_polynomial(one, other, delay))
    ratio = gcd.quotient_if_any(x, g) if g.has_algebraic_numbers() else x / g
    return normalized(gcd.gcd(g, x, delay) if ratio is None or ratio.divides_by(0) or ratio.divides_by(1) else g)


def _divisor(candidates: Iterable[Minor], known: Formula, bound: Formula | None, delay: Formula) -> Divisor | None:
    """The gcd of minors that ``known`` divides, or None if all are zero. The search ends when it has fallen to that.

    ``bound`` is a multiple of the gcd. Starting from its square confines all questions to its zeros.
    """
    excess = None if bound is None else normalized(exact(bound**2, known))
    witnesses: list[Minor] = []
    for minor in candidates:
        if is_zero(minor.value):
            continue
        x = exact(minor.value, known)
        if x.parameters():
            assume_nonzero(leading_constant(x))
        lower = normalized(x) if excess is None else common_divisor(excess, x, delay)
        if excess is None or not witnesses or not is_zero(lower - excess):
            excess = lower
            witnesses.append(minor)
        if is_unit(excess):
            return Divisor(known, witnesses)
    return None if excess is None or not witnesses else Divisor((known * excess).lean(), witnesses)


def _bordering(divisor: Divisor, groups: Sequence[Sequence[int]], columns: Sequence[int]) -> Iterator[Minor]:
    seen = set()
    for rows in groups:
        for witness in divisor.witnesses:
            for minor in witness.bordered(rows, columns):
                key = frozenset(minor.rows), frozenset(minor.columns)
                if key not in seen:
                    seen.add(key)
                    yield minor


def _polynomial_determinant(A: Rows, ncols: int) -> Formula | None:
    """The determinant, if it is a nonzero polynomial in s and the entries hold constants. It bounds every divisor."""
    if len(A) != ncols or is_rational(A):
        return None
    found = expanded_determinant(A)
    return found if found and found.degree(1) == 0 and not found.divides_by(0) and not is_zero(found) else None


def leading_divisors(A: Rows, ncols: int, delay: Formula) -> list[Divisor]:
    """For k from 0 to the rank, the gcd of the k×k minors of the first k independent columns."""
    divisors, bound = [Divisor(ONE, [Minor.empty(A)])], _polynomial_determinant(A, ncols)
    for j in range(ncols):
        found = _divisor(_bordering(divisors[-1], [range(len(A))], [j]), divisors[-1].value, bound, delay)
        divisors += [found] if found else []
    return divisors


def determinantal_divisors(A: Rows, ncols: int, delay: Formula, bound: Formula | None = None) -> Iterator[Divisor]:
    """For k from 1 to the rank, the gcd of all k×k minors. Rows without interpolation constants go first."""
    plain = [i for i, row in enumerate(A) if not any(map(interpolants_in, row))]
    groups = [plain, *([i] for i in range(len(A)) if i not in plain)]
    last, factor, bound = Divisor(ONE, [Minor.empty(A)]), ONE, bound or _polynomial_determinant(A, ncols)
    while found := _divisor(_bordering(last, groups, range(ncols)), last.value * factor, bound, delay):
        last, factor = found, exact(found.value, last.value)
        yield found
