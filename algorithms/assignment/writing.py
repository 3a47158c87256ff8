"""Laws and observers as equations in time."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from bezout.algorithms.assignment.law import FeedbackLaw, Observer
from bezout.modules.construction import identity_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import Assumption
from bezout.rings import printing
from bezout.rings.text.kernel_forms import Latex, Text, terms_of
from bezout.rings.text.symbolic_forms import Symbolic
from bezout.rings.text.symbolic_latex import SymbolicLatex, with_tall_brackets
from bezout.rings.text.words import check_digits, factored, time_text

Equations = list[tuple[str, list[str]]]


def _names(style: Text, name: str, count: int) -> list[str]:
    return [style.signal(name, None if count == 1 else index + 1) for index in range(count)]


def _applied(style: Text, *parts: tuple[Matrix, str]) -> list[list[str]]:
    """For each row, the terms of the sum of matrices applied to named signals, integrals last."""
    rows: list[list[str]] = [[] for _ in range(parts[0][0].nrows())]
    for M, name in parts:
        for terms, row in zip(rows, M.rows()):
            for entry, signal in zip(row, _names(style, name, M.ncols())):
                terms += terms_of(entry.time_domain(), signal, style)
    return [sorted(terms, key=lambda term: style.tau in term) for terms in rows]


def _law_equations(law: FeedbackLaw, style: Text) -> Equations:
    sides = [f"{name}(t)" for name in _names(style, "u", law.H.nrows())]
    return list(zip(sides, _applied(style, (law.F, "x"), (law.H, "u"))))


def _observer_equations(observer: Observer, style: Text) -> Equations:
    plant, ring = observer.plant, observer.L.base_ring()
    assert plant.C is not None and plant.D is not None
    A, B, C, D = (M.change_ring(ring) for M in (plant.A, plant.B, plant.C, plant.D))
    xi = r"\xi" if isinstance(style, Latex) else "ξ"
    sides = [f"{name}'(t)" for name in _names(style, xi, A.nrows())]
    sides += [f"{name}(t)" for name in _names(style, "w", C.nrows())]
    rows = _applied(style, (A, xi), (B, "u"), (observer.L, "w"))
    rows += _applied(style, (C, xi), (D, "u"), (-identity_matrix(ring, C.nrows()), "y"), (observer.H, "w"))
    return list(zip(sides, rows))


def _lines(equations: Equations) -> list[str]:
    lines = []
    for side, terms in equations:
        lines.append(f"{side} = {terms[0] if terms else 0}")
        lines += [" " * len(side) + printing.signed_sum(["", term]) for term in terms[1:]]
    return lines


def _text(
    equations: Callable[[Text], Equations], digits: int, law: FeedbackLaw, assumptions: Iterable[Assumption]
) -> str:
    check_digits(digits)
    style = Symbolic(digits, law.plant.parameters)
    lines = _lines(equations(style))
    assumed = [f"Assumes {condition}" for condition in style.conditions(assumptions)]
    lines += style.definition_lines()
    has_rounded = style.has_rounded
    if style.has_closed_forms and not law.plant.parameters:
        plain = style.in_decimals()
        lines += ["", "In decimals:", *_lines(equations(plain))]
        has_rounded = plain.has_rounded
    lines.append("")
    if has_rounded:
        lines.append(f"Decimals are rounded; gains and kernels are right to {digits} digits.")
        if law._safe_digits > min(digits, 6):
            lines.append(f"The loop is sensitive to rounding: keep at least {law._safe_digits} digits.")
    return "\n".join(lines + _facts(law) + assumed)


def _facts(law: FeedbackLaw) -> list[str]:
    lines = law._spectrum_lines()
    if law.invariant_factors is not None:
        lines.append(f"Invariant factors: {', '.join(map(factored, law.invariant_factors))}")
    return [*lines, f"Memory: {time_text(law.memory)}. Exponentials: {law.exponentials}."]


def law_text(law: FeedbackLaw, digits: int) -> str:
    return _text(partial(_law_equations, law), digits, law, law.assumptions)


def observer_text(observer: Observer) -> str:
    return _text(
        partial(_observer_equations, observer), observer.dual._digits(None), observer.dual, observer.assumptions
    )


def _latex(equations: Callable[[Text], Equations], digits: int, law: FeedbackLaw | Observer) -> str:
    check_digits(digits)
    style, lines = SymbolicLatex(digits, law.plant.parameters), []
    for side, terms in equations(style):
        lines.append(f"{side} = {{}} & {terms[0] if terms else 0}")
        lines += ["&" + printing.signed_sum(["", term]) for term in terms[1:]]
    conditions = style.condition_lines(law.assumptions)
    if law.plant.parameters or conditions:
        lines = list(map(with_tall_brackets, lines + style.definition_lines() + conditions))
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def law_latex(law: FeedbackLaw, digits: int) -> str:
    return _latex(partial(_law_equations, law), digits, law)


def observer_latex(observer: Observer) -> str:
    return _latex(partial(_observer_equations, observer), observer.dual._digits(None), observer)
