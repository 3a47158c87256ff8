"""LaTeX for results and their parts. Text stays text, whatever characters it holds."""

from __future__ import annotations

import dataclasses
import unicodedata
from collections.abc import Mapping
from typing import Any

from bezout.proofs.assumptions import Assumption
from bezout.proofs.showing import as_text

# These are set in math mode, where notebooks and LaTeX agree on them.
_SIGNS = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\backslash ",
    "^": r"{}^\wedge ",
    "~": r"\sim ",
    "<": "<",
    ">": ">",
    "|": "|",
    "ℰ": r"\mathcal{E}",
    "·": r"\cdot ",
    "×": r"\times ",
    "←": r"\leftarrow ",
    "↔": r"\leftrightarrow ",
    "−": "-",
    "…": r"\ldots ",
    **{"≤": r"\leq ", "≥": r"\geq ", "≠": r"\neq ", "≈": r"\approx ", "±": r"\pm ", "→": r"\to ", "⇒": r"\Rightarrow "},
    **{"∫": r"\int ", "∑": r"\sum ", "√": r"\surd ", "∞": r"\infty ", "∇": r"\nabla ", "∈": r"\in ", "∩": r"\cap "},
    **{"⊂": r"\subset ", "⊕": r"\oplus ", "⟨": r"\langle ", "⟩": r"\rangle ", "‖": r"\Vert ", "′": r"{}^\prime "},
    **{"⋅": r"\cdot ", "≡": r"\equiv ", "─": "-", "\u0302": r"{}^\wedge ", "ς": r"\varsigma ", "µ": r"\mu "},
    **{c: f"{{}}^{{{plain}}}" for c, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿᵀ", "0123456789-+nT")},
    **{c: f"{{}}_{{{plain}}}" for c, plain in zip("₀₁₂₃₄₅₆₇₈₉", "0123456789")},
    **{
        c: "\\" + unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda") + " "
        for c in "αβγδεζηθικλμνξπρστυφχψω"
    },
    **{c: "\\" + unicodedata.name(c).split()[-1].title().replace("Lamda", "Lambda") + " " for c in "ΓΔΘΛΞΠΣΥΦΨΩ"},
}
# The letters beyond ASCII that pdflatex sets in its default font encoding.
_LETTERS = frozenset("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿČčĆćŁłŃńŘřŚśŠšŹźŻżŽžŐőŰű–—‘’“”")


def _settable(character: str) -> str:
    """Any other character loses its accent, or appears as its code point."""
    if not character.isprintable():
        return " "
    if character.isascii() or character in _LETTERS:
        return character
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", character)))
    return letters if letters and letters.isascii() else f"[U+{ord(character):04X}]"


def text_latex(text: str, font: str = "text") -> str:
    """One line of text, for math mode."""
    pieces, run = [], ""
    for character in text:
        if character in _SIGNS:
            pieces += [rf"\{font}{{{run}}}"] * bool(run) + [_SIGNS[character]]
            run = ""
        else:
            run += _settable(character)
    return "".join(pieces + [rf"\{font}{{{run}}}"] * bool(run))


def name_latex(name: str) -> str:
    """The name of a variable as it is written, as one group."""
    if name.isascii():
        return r"\mathit{" + name.replace("_", r"\_") + "}"
    return "{" + text_latex(name, "textit") + "}"


def lines_latex(lines: list[str], columns: str = "l") -> str:
    return rf"\begin{{array}}{{{columns}}}" + " \\\\\n".join("{}" + line for line in lines) + r"\end{array}"


def public_fields(value: Any) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(value) if not field.name.startswith("_"))
    return {name: getattr(value, name) for name in names}


def is_formula(value: object) -> bool:
    """Whether a value is an element or a matrix, or a tuple that holds one."""
    return any(map(is_formula, value)) if isinstance(value, tuple | list) else hasattr(value, "_sympy_")


def record_latex(record: Any) -> str:
    """A dataclass as a table of its fields. One without formulas, such as a verdict, appears as it prints."""
    shown = {k: x for k, x in public_fields(record).items() if x is not None and not isinstance(x, Mapping)}
    if not any(map(is_formula, shown.values())):
        return lines_latex([text_latex(line, "texttt") for line in repr(record).splitlines()])
    lines = [f"{text_latex(name.replace('_', ' '))}: & {value_latex(x)}" for name, x in shown.items()]
    lines += [f"{text_latex('assuming')}: & {assumption_latex(x)}" for x in getattr(record, "assumptions", ())]
    return lines_latex(lines, "ll")


def sequence_latex(result: Any) -> str:
    """A result that is a tuple or a list, above its assumptions."""
    assumed = [text_latex("assuming ") + assumption_latex(x) for x in result.assumptions]
    return lines_latex([value_latex(result), *assumed])


def assumption_latex(assumption: Assumption) -> str:
    if hasattr(assumption, "_latex"):
        return str(assumption._latex())
    if assumption.kind in ("nonzero", "positive"):
        return value_latex(assumption.expression) + (r" \neq 0" if assumption.kind == "nonzero" else " > 0")
    if assumption.kind != "numerical":
        return text_latex(str(assumption))
    return (
        value_latex(assumption.expression) + " = 0" + text_latex(f" (numerical evidence, {assumption.digits} digits)")
    )


def value_latex(value: object) -> str:
    if isinstance(value, tuple | list):
        return r"\left(" + r",\ ".join(map(value_latex, value)) + r"\right)"
    is_ours = hasattr(value, "_origin")  # what another library writes need not fit into a formula
    if is_ours and hasattr(value, "_repr_latex_") and (latex := value._repr_latex_()):
        return latex.strip().strip("$")
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return record_latex(value)
    if isinstance(value, bool):
        return text_latex("yes" if value else "no")
    lines = [text_latex(line) for line in as_text(value).splitlines()]
    return as_text(value) if isinstance(value, int) else lines[0] if len(lines) == 1 else lines_latex(lines)
