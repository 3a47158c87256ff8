"""How many digits a law must be written with for its loop to survive the rounding.

An error Δ in [F, H] changes the closed-loop determinant by the share tr(M⁻¹·Δ), to first order. While that is below 1
along the imaginary axis, a stable loop stays stable (Rouché). The estimate samples it, and only ever chooses digits.
"""

from __future__ import annotations

import math

from flint import acb, acb_mat, arb

from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.formulas.curve import Enclosure
from bezout.rings.formulas.decide import precisions
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.words import ring_of

_SAMPLES = 12


def _points(characteristic: Formula, delay: Formula, steps: int) -> list[acb]:
    """Beside the imaginary axis, from below the slowest motion of the loop to above its fastest."""
    terms = {i: abs(c).upper() for (i, j), c in characteristic.ball_terms().items() if not j and not c.contains(0)}
    powers = sorted(terms)
    rates = [(terms[i] / terms[j]).log() / (j - i) for i, j in zip(powers, powers[1:])]
    rates += [(count / delay.ball().real).log() for count in (arb(3), 1 / arb(steps or 1))]
    low, high = min(map(float, rates)) - 1, max(map(float, rates)) + 1
    return [acb(0.01, 1) * arb(low + (high - low) * k / (_SAMPLES - 1)).exp().mid() for k in range(_SAMPLES)]


def _amplification(rows: list[list[Formula]], n: int, points: list[acb], delay: Formula) -> arb:
    """Each entry of the law is taken to err in proportion to its largest value."""
    parts = [[[Enclosure(part, delay) for part in (x.numerator(), x.denominator())] for x in row] for row in rows]
    values = [acb_mat([[a.taylor(s, 1)[0] / b.taylor(s, 1)[0] for a, b in row] for row in parts]) for s in points]
    places = [(i, j) for i in range(n, len(rows)) for j in range(len(rows))]
    sizes, largest = dict.fromkeys(places, arb(0)), arb(0)
    for M in values:
        sizes = {(i, j): size.max(abs(M[i, j] - int(i == j))) for (i, j), size in sizes.items()}
    for M in values:
        inverse = M.solve(M**0, nonstop=True)
        largest = largest.max(sum((abs(inverse[j, i]) * size for (i, j), size in sizes.items()), arb(0)))
    return largest


def lost_digits(M: Matrix, n: int, determinant: Element) -> int:
    """About how many digits fewer the determinant of M has than the rows of M below the first n."""
    rows = [[entry._raw for entry in row] for row in M.rows()]
    delay, steps = ring_of(determinant)._delay, max(0, M[n:, :].degree("z"))
    if delay.parameters() or any(x.parameters() for row in rows for x in row):
        return 0
    for precision in precisions(2**14, 256):
        with working_precision(precision):
            points = _points(determinant._raw.numerator(), delay, steps)
            factor = _amplification(rows, n, points, delay) + 1
            if factor.is_finite() and factor.rel_accuracy_bits() > 4:
                return round(float(factor.log()) / math.log(10))
    return 0
