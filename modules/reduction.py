"""Reduction of rows over any ring with a degree (Wolovich; Loiseau 2001, Theorems 5 and 6 and Lemma 2)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from bezout.modules.abilities import has_degree, is_polynomial_ring, known_term, whole_numbers
from bezout.modules.dispatch import Algorithm
from bezout.modules.elimination import null_space, rank
from bezout.modules.hermite import hermite
from bezout.modules.worksheet import Worksheet
from bezout.proofs.errors import InputError
from bezout.proofs.showing import shown
from bezout.rings.domains import BezoutDomain, EuclideanDomain, RingWithDegree
from bezout.rings.element import Element

if TYPE_CHECKING:
    from bezout.modules.matrix import Matrix


def row_degrees(M: Matrix, shifts: tuple[int, ...]) -> list[int]:
    """The highest shifted degree in each row. A zero row has the degree of zero plus the least shift."""
    floor = M._ring._as(RingWithDegree, "a row or column degree")._degree_of_zero + min(shifts, default=0)
    return [max((x.degree() + shift for x, shift in zip(row, shifts) if x), default=floor) for row in M._rows]


def leading_matrix(M: Matrix, shifts: tuple[int, ...]) -> Matrix:
    """The leading coefficients of the entries that reach the shifted degree of their row."""
    ring = M._ring._as(RingWithDegree, "a leading matrix").leading_ring()
    rows = (
        [
            x.leading_coefficient() if x and x.degree() + shift == degree else ring.zero()
            for x, shift in zip(row, shifts)
        ]
        for row, degree in zip(M._rows, row_degrees(M, shifts))
    )
    return type(M)(ring, rows, M._ncols)


def is_reduced(M: Matrix, shifts: tuple[int, ...]) -> bool:
    return rank(leading_matrix(M, shifts)) == sum(map(any, M._rows))


@Algorithm
def reduced(M: Matrix) -> tuple[Matrix, Matrix]:
    """(form, left) with left·M = form, whose nonzero rows come first and have independent leading rows (Theorem 5).

    Each round lowers a degree, and the degrees of independent rows add up to no less than that of any of their maximal
    minors. Dependent rows could sink for ever where degrees are negative, so outside K[s] a Hermite form removes them.
    """
    ring = M._ring._as(RingWithDegree, "row or column reduction")
    ring.leading_ring()._as(EuclideanDomain, "row or column reduction")
    may_sink = not is_polynomial_ring(ring) and rank(M) < sum(map(any, M._rows))
    sheet = Worksheet(M)
    if may_sink and isinstance(ring, BezoutDomain):
        form, left = hermite(M)
        sheet, may_sink = Worksheet(form, left=left), False
    shifts = (0,) * M._ncols
    while True:
        form = sheet.form()
        nonzero = [i for i, row in enumerate(form._rows) if any(row)]
        dependencies = null_space(leading_matrix(form[nonzero, :], shifts).transpose())
        if not dependencies._ncols:
            sheet.arrange(nonzero)
            return sheet.form(), sheet.left()
        weights = {i: weight for i, weight in zip(nonzero, dependencies.columns()[0]) if weight}
        degrees = row_degrees(form, shifts)
        if may_sink and any(degrees[i] < 0 for i in weights):
            raise ring._lacks(BezoutDomain._ability, "reducing dependent vectors of negative degree")
        _lower_a_degree(sheet, weights, degrees)


def _lower_a_degree(sheet: Worksheet, weights: dict[int, Element], degrees: list[int]) -> None:
    """The leading rows cancel with these weights. Run Euclid's algorithm on the weights until one row is left."""
    ring = cast(RingWithDegree, sheet.ring)
    size = cast(EuclideanDomain, ring.leading_ring()).raw_size
    while len(weights) > 1:
        least = min(size(weight._raw) for weight in weights.values())
        for i in sorted((i for i in weights if size(weights[i]._raw) == least), key=lambda i: -degrees[i]):
            divisions = {j: weight.quo_rem(weights[i]) for j, weight in weights.items() if j != i}
            terms = {j: ring.term(q, degrees[i] - degrees[j]) for j, (q, _) in divisions.items() if q}
            if all(term is not None for term in terms.values()):
                break
        else:
            raise ring._lacks("elements of every degree, negative ones too", "reducing this matrix")
        for j, term in terms.items():
            sheet.add(i, j, cast(Element, term)._raw)
        weights = {i: weights[i]} | {j: remainder for j, (_, remainder) in divisions.items() if remainder}


def with_degrees(form: Matrix, left: Matrix, degrees: Sequence[int], line: str) -> tuple[Matrix, Matrix]:
    """Take a reduced form to one with these degrees (Theorem 6). ``line`` is the user's word, "row" or "column"."""
    ring = cast(RingWithDegree, form._ring)
    count = sum(map(any, form._rows))
    each = line if count == form.nrows() else f"nonzero {line} of the form"
    wanted = whole_numbers(degrees, count, "degrees", each)
    present = row_degrees(form, (0,) * form._ncols)[:count]
    if sum(wanted) != sum(present):
        raise InputError(
            f"the {line} degrees of a reduced form add up to {sum(present)} here, not to {shown(sum(wanted))}"
        )
    if sorted(wanted) != sorted(present) and not (has_degree(ring, -1) and has_degree(ring, 1)):
        raise InputError(
            f"over {ring} the {line} degrees of a reduced form are {sorted(present)} in some order: "
            "other degrees need elements of negative and of positive degree"
        )
    sheet = Worksheet(form, left=left)
    partner = dict(zip(*(sorted(range(count), key=side.__getitem__) for side in (wanted, present))))
    sheet.arrange([partner[i] for i in range(count)])
    present = [present[partner[i]] for i in range(count)]
    for i in range(count):
        for j in range(count):
            if (amount := min(wanted[i] - present[i], present[j] - wanted[j])) > 0:
                _move_degree(sheet, i, j, present[i] + amount - present[j], amount)
                present[i], present[j] = present[i] + amount, present[j] - amount
    return sheet.form(), sheet.left()


def _move_degree(sheet: Worksheet, i: int, j: int, gap: int, amount: int) -> None:
    """Raise row i and lower row j by ``amount`` (Lemma 2). ``gap`` is the new degree of i less the old one of j.

    With deg x = gap and deg(1 - xy) ≤ -amount, the rows a and b become a + x·b and (1 - xy)·b - y·a.
    """
    ring = cast(RingWithDegree, sheet.ring)
    power = known_term(ring, ring.leading_ring().one(), abs(gap))
    inverse = _near_inverse(power, 1 - amount)
    x, y = (power, inverse) if gap >= 0 else (inverse, power)
    sheet.add(i, j, x._raw)
    sheet.add(j, i, (-y)._raw)


def _near_inverse(x: Element, below: int) -> Element:
    """y with deg(1 - xy) < below, for x with the leading coefficient 1 (Lemma 1)."""
    ring = cast(RingWithDegree, x._ring)
    if type(x).quo_rem is not Element.quo_rem:  # the ring's own division to any depth
        return ring.one().quo_rem(x, below)[0]
    y = ring.zero()
    while (remainder := 1 - x * y) and remainder.degree() >= below:
        y += known_term(ring, remainder.leading_coefficient(), remainder.degree() - x.degree())
    return y
