"""LaTeX for running text, in which long formulas break across lines and pages."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from bezout.proofs.typesetting import text_latex, value_latex

# About so many characters of a formula fill the line of an article.
_LINE = 70


def _width(latex: str) -> int:
    return len(re.sub(r"\\(left|right|frac|displaystyle)|[{}^_ ]|(?<=\\[a-zA-Z])[a-zA-Z]+", "", latex))


def _group_end(latex: str, start: int) -> int:
    depth = 0
    for found in re.finditer(r"\\.|[{}]", latex[start:]):
        if (depth := depth + (found[0] == "{") - (found[0] == "}")) == 0:
            return start + found.end()
    return len(latex)


def _breakable(latex: str) -> str:
    """TeX breaks a formula at its signs, but not inside a fraction, a sized bracket or a number."""
    place = 0
    while (place := latex.find(r"\frac{", place)) >= 0:
        middle = _group_end(latex, place + 5)
        end = _group_end(latex, middle)
        above, below = latex[place + 6 : middle - 1], latex[middle + 1 : end - 1]
        if max(_width(above), _width(below)) > _LINE // 3:
            latex = rf"{latex[:place]}({above})/\allowbreak({below}){latex[end:]}"
        place += 1
    return re.sub(r"\d{20}(?=\d)", r"\g<0>\\allowbreak ", re.sub(r"\\(left|right)(?=[()\[\]])", "", latex))


def words(text: str) -> str:
    return " ".join(f"${text_latex(word)}$" for word in text.split())


def notation(values: Iterable[object]) -> Iterator[str]:
    """What z and ℰ mean, if a plant with a delay is among these."""
    delays = {value_latex(delay) for x in values if hasattr(x, "ninputs") and (delay := getattr(x, "delay", None))}
    if len(delays) == 1:
        yield (
            rf"\noindent Here $z = e^{{-\theta s}}$ with $\theta = {delays.pop()}$, and $\mathcal{{E}}$ is the ring of "
            r"the fractions $n(s, z)/d(s)$ that are entire functions of $s$."
        )


def formulas(name: str, value: object) -> Iterator[str]:
    """``name = value`` in math mode. A matrix that is too wide or too tall goes entry by entry."""
    rows = value.rows() if hasattr(value, "ncols") and hasattr(value, "rows") else None
    if rows is None:
        yield f"{name} = {_breakable(value_latex(value))}"
        return
    cells = [[value_latex(x) for x in row] for row in rows]
    if sum(max(map(_width, column)) + 3 for column in zip(*cells)) <= _LINE and len(rows) <= 20:
        yield f"{name} = {value_latex(value)}"
    else:
        whole = name if len(name) == 1 else f"({name})"
        for i, row in enumerate(cells, 1):
            yield from (f"{whole}_{{{i},{j}}} = {_breakable(cell)}" for j, cell in enumerate(row, 1))
