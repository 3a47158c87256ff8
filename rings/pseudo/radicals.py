"""Square roots of expressions in parameters, for writing laws alone.

The constants have no √g, which has no single value. But whatever is symmetric in the roots of a quadratic is even in
the root of its discriminant. So a free symbol stands in for that root, and either value of it gives the true result.
"""

from __future__ import annotations

from bezout.rings.formulas.formula import ZERO, Formula, S
from bezout.rings.formulas.functions import exact_roots
from bezout.rings.formulas.interpolation import Coefficient, Interpolant, expanded
from bezout.rings.formulas.symbols import Parameter


class Radical(Parameter):
    """No arithmetic here knows that its square is the radicand."""

    radicand: Formula

    @staticmethod
    def of(radicand: Formula) -> Formula:
        symbol = Radical(f"sqrt({radicand})")
        assert isinstance(symbol, Radical)
        symbol.radicand = radicand
        return symbol.formula()


def splitting(f: Formula) -> Formula:
    """A quadratic in s without exact roots as (s - m)² - r², or (s - m)² + r² if it plainly oscillates."""
    if f.degree(0) != 2 or not f.parameters() or exact_roots(f) is not None:
        return f
    c, b, a = (f.split(0).get(power, ZERO) for power in range(3))
    middle = -b / (2 * a)
    square = (middle * middle - c / a).lean()
    side = -1 if all(coefficient < 0 for coefficient in square.num.coeffs()) else 1
    return a * ((S - middle) ** 2 - side * Radical.of(square * side) ** 2)


def _with_split_interpolants(x: Formula) -> Formula:
    def image(c: Coefficient) -> Formula:
        h = c.interpolant
        a, q = map(_with_split_interpolants, (h.a, h.q))
        return Coefficient(Interpolant(a, q, splitting(h.f), h.order, h.delay), c.power).formula()

    images = {c: image(c) for c in x.symbols() if isinstance(c, Coefficient) and c.parameters}
    return x.substitute(images) if images else x


def in_radicals(x: Formula) -> Formula | None:
    """x without interpolants, in roots, radicals and exponentials; None when that is out of reach."""
    return expanded(_with_split_interpolants(x))


def radical_part(x: Formula) -> Formula:
    """The terms of a sum that hold a radical."""
    return x - x.substitute({symbol: ZERO for symbol in x.symbols() if isinstance(symbol, Radical)})
