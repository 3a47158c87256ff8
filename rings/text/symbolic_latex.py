"""Operators with parameters in LaTeX, in lines that fit a page."""

from __future__ import annotations

import re
from collections.abc import Iterable

from bezout.proofs.assumptions import Assumption
from bezout.proofs.typesetting import assumption_latex
from bezout.rings import printing
from bezout.rings.constants.field import formula_to_sympy
from bezout.rings.formulas.symbols import Parameter
from bezout.rings.text.kernel_forms import Latex
from bezout.rings.text.symbolic_forms import Symbolic


def with_tall_brackets(line: str) -> str:
    """Plain parentheses grow around a fraction or a sum."""
    pieces, opened = re.split(r"(\\left\(|\\right\)|[()])", line), list[int]()
    for i, piece in enumerate(pieces):
        if piece == "(":
            opened.append(i)
        elif piece == ")" and opened and re.search(r"\\(frac|sum)", "".join(pieces[(start := opened.pop()) : i])):
            pieces[start], pieces[i] = r"\left(", r"\right)"
    return "".join(pieces)


class SymbolicLatex(Symbolic, Latex):
    width = 56

    def _spelled(self, name: str) -> str:
        return name

    def _letter(self, name: str) -> str:
        return self.expression(formula_to_sympy(Parameter(name).formula(), None))

    def length(self, text: str) -> int:
        """About the width in letters."""
        return len(re.sub(r"\\(left|right|frac|,)|[{}^_ ]", "", re.sub(r"\\(?!left|right|frac)[a-zA-Z]+", "x", text)))

    def quotient(self, above: list[str], below: list[str]) -> str:
        top, bottom = (r"\,".join(map(printing.as_factor, x)) if len(x) > 1 else x[0] for x in (above, below))
        return top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"

    def root_sum(self, polynomial: str, root: str, terms: str) -> str:
        return rf"\sum_{{{polynomial} = 0}} {printing.as_factor(terms)}"

    def definition_lines(self) -> list[str]:
        lines = []
        for name, terms, f, order in self.definitions:
            first, *rest = self.packed(terms)
            place = rf"\text{{at each root of }} {f}" + rf"\text{{, to order {order}}}" * (order > 1)
            lines += [f"{name} = {first}", *(rf"\qquad {{}}{line}" for line in rest + [place] * bool(f))]
        return [("& " if i else r"\text{where } & ") + line for i, line in enumerate(lines)]

    def _condition_text(self, assumption: Assumption, parts: tuple[str, str, str] | None) -> str:
        if parts is None:
            return assumption_latex(assumption)
        relation = r"\neq" if parts[1] == "!=" else ">"
        return f"{parts[0]} {relation} 0" + rf"\text{{ at each root of }} {parts[2]}" * bool(parts[2])

    def condition_lines(self, assumptions: Iterable[Assumption]) -> list[str]:
        lines: list[str] = []
        for text in self.conditions(assumptions):
            if lines and self.length(lines[-1] + text) <= self.width - 12:
                lines[-1] += rf",\quad {text}"
            else:
                lines.append(text)
        return [("& " if i else r"\text{provided } & ") + x + "," * (i + 1 < len(lines)) for i, x in enumerate(lines)]
