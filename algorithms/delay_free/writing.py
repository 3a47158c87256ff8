"""Static laws as people read them: exact where that is short, and in labelled decimals otherwise."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bezout.algorithms.systems.plants import HigherOrderSystem
from bezout.modules.matrix import Matrix
from bezout.proofs.typesetting import assumption_latex, lines_latex, text_latex
from bezout.rings import printing
from bezout.rings.constants.words import field_of_coefficients, is_closed_field, is_plainly_rational
from bezout.rings.element import Element
from bezout.rings.services import latex
from bezout.rings.standard.numbers import QQ
from bezout.rings.text.kernel_forms import Latex, Text
from bezout.rings.text.words import check_digits
from bezout.rings.words import cost, parameters_of

if TYPE_CHECKING:
    from bezout.algorithms.delay_free.placement import Placement

_LONG_BITS = 40


def _entry(x: Element, style: Text) -> str:
    """Elements of a closed field are written in its own terms."""
    if is_closed_field(x.parent()):
        return latex(x.to_sympy()) if isinstance(style, Latex) else str(x)
    has_parameters = parameters_of(x.parent()) and parameters_of(field_of_coefficients([x]))
    return str(x) if has_parameters and not isinstance(style, Latex) else style.number(x)


def _entries(M: Matrix, style: Text) -> list[list[str]]:
    return [[_entry(x, style) for x in row] for row in M.rows()]


def _polynomial(f: Element, style: Text) -> str:
    """As it is, unless a rational coefficient is too long to read, as those from floating-point poles are."""
    coefficients = f.coefficients()
    if is_closed_field(coefficients[0].parent()) or not any(
        is_plainly_rational(c) and cost(QQ(c)) > _LONG_BITS for c in coefficients
    ):
        return str(f)
    terms = [printing.product(_entry(c, style), printing.power("s", k)) for k, c in enumerate(coefficients) if c]
    return printing.signed_sum(reversed(terms))


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["[" + "  ".join(map(str.rjust, row, widths)) + "]" for row in rows]


def _equation(law: Placement, index: str, derivative: str) -> tuple[str, dict[str, Matrix]]:
    """The right side of u = …, and the matrices that it names. The two templates write a subscript and an order."""
    if not isinstance(law.system, HigherOrderSystem):
        return "F x", {"F": law.F}
    gains = {"F" + index % j: M for j, M in enumerate(law.gains)}
    terms = (f"{name} q" + ("'" * j if j < 4 else derivative % j) for j, name in enumerate(gains))
    return "-" + " - ".join(terms), gains


def _rounding(digits: int) -> str:
    return f"Decimals are rounded to {digits} digits. Only the exact gains give exactly these poles."


def law_text(law: Placement, digits: int) -> str:
    check_digits(digits)
    side, matrices = _equation(law, "%d", "^(%d)")
    heading = Text(digits)
    if law.invariant_factors is None:
        goal = f"characteristic polynomial {_polynomial(law.characteristic, heading)}"
    else:
        goal = f"invariant factors {', '.join(_polynomial(f, heading) for f in law.invariant_factors)}"

    def tables(style: Text) -> list[str]:
        return [line for name, M in matrices.items() for line in (f"{name} =", *_table(_entries(M, style)))]

    style = Text(digits)
    lines = tables(style)
    if style.has_closed_forms:
        plain = Text(digits, closed_forms=False)
        if (decimals := tables(plain)) != [line.replace("I", "i") for line in lines]:
            style, lines = plain, [*lines, "In decimals:", *decimals]
    lines = [f"u = {side} gives the {goal}", *lines]
    lines += [_rounding(digits)] * (style.has_rounded or heading.has_rounded)
    return "\n".join(lines + [f"Assumes {assumption}" for assumption in law.assumptions])


def law_latex(law: Placement, digits: int) -> str:
    check_digits(digits)
    side, matrices = _equation(law, "_{%d}", "^{(%d)}")
    style, lines = Latex(digits), [f"u = {side}"]
    for name, M in matrices.items():
        body = r" \\ ".join(map(" & ".join, _entries(M, style)))
        lines.append(rf"{name} = \left[\begin{{array}}{{{'r' * max(M.ncols(), 1)}}}{body}\end{{array}}\right]")
    lines += [text_latex(_rounding(digits))] * style.has_rounded
    return lines_latex(lines + [text_latex("Assumes ") + assumption_latex(x) for x in law.assumptions])
