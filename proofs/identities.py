"""The identities of a derivation as text and as LaTeX. They are parsed, and never evaluated."""

from __future__ import annotations

import ast

from bezout.proofs.typesetting import text_latex

# Each as text, and as LaTeX.
FUNCTIONS = {
    "det": ("det({})", r"\det({})"),
    "charpoly": ("charpoly({})", r"\operatorname{{charpoly}}({})"),
    "inv": ("{}⁻¹", "{}^{{-1}}"),
    "total": ("(1, …, 1)·{}", r"(1, \ldots, 1)\,{}"),
    "entire": ("{} lies in ℰ", r"{}\text{{ lies in }}\mathcal{{E}}"),
    "unimodular": ("{} is unimodular", r"{}\text{{ is unimodular}}"),
    "stable": ("{} has no zero with Re s ≥ 0", r"{}\neq 0\text{{ for }}\operatorname{{Re}}s\geq 0"),
    "divides": ("{} divides {}", r"{}\mid {}"),
    "degrees": ("column degrees of {}", r"\text{{column degrees of }}{}"),
    "invariants": ("{} has the invariant factors of {}", r"{}\text{{ has the invariant factors of }}{}"),
    "value": ("{}({})", "{}({})"),
    "kalman": ("[{1}, {0}·{1}, …, {0}ⁿ⁻¹·{1}]", r"[{1},\ {0}{1},\ \ldots,\ {0}^{{n-1}}{1}]"),
}
_SIGNS = {ast.Add: " + ", ast.Sub: " - ", ast.Mult: "·", ast.Div: "/"}


def name_latex(name: str) -> str:
    stem, *indices = name.split("_")
    if len(stem) > 1:
        return text_latex(name.replace("_", " "))
    letters = stem if stem.isascii() else text_latex(stem)
    return letters + (f"_{{{text_latex(','.join(indices), 'mathrm')}}}" if indices else "")


def _written(node: ast.expr, latex: bool) -> str:
    def part(inner: ast.expr, *loose: type) -> str:
        is_loose = isinstance(inner, ast.BinOp | ast.UnaryOp) and isinstance(inner.op, loose)
        return f"({_written(inner, latex)})" if is_loose else _written(inner, latex)

    sums = (ast.Add, ast.Sub)
    match node:
        case ast.Name(name):
            return name_latex(name) if latex else name
        case ast.Constant(int(value)):
            return str(value)
        case ast.Compare(left, _, [right]):
            return f"{part(left)} = {part(right)}"
        case ast.UnaryOp(_, operand):
            return "-" + part(operand, *sums)
        case ast.Attribute(value, "T"):
            return part(value, ast.operator) + (r"^{\mathsf{T}}" if latex else "ᵀ")
        case ast.BinOp(left, ast.Pow(), right):
            return part(left, ast.operator) + (f"^{{{part(right)}}}" if latex else f"^{part(right, ast.operator)}")
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            return part(left) + _SIGNS[type(sign)] + part(right, *sums)
        case ast.BinOp(left, ast.Div(), right):
            return f"{part(left, *sums)}/{part(right, ast.operator)}"
        case ast.BinOp(left, ast.Mult(), right):
            return part(left, *sums) + (r"\," if latex else "·") + part(right, *sums, ast.USub)
        case ast.List(items):
            rows = [row.elts for row in items if isinstance(row, ast.List)] or [items]
            if not latex:
                return f"[{'; '.join(', '.join(map(part, row)) for row in rows)}]"
            return r"\begin{bmatrix}" + r"\\ ".join(" & ".join(map(part, row)) for row in rows) + r"\end{bmatrix}"
        case ast.Call(ast.Name("det"), [ast.List() as block]):
            return (r"\det" if latex else "det ") + part(block)
        case ast.Call(ast.Name(name), arguments) if name in FUNCTIONS:
            return FUNCTIONS[name][latex].format(*(part(x, *[ast.operator] * (name == "inv")) for x in arguments))
        case ast.Call(ast.Name(name) as function, arguments):
            written = r"\operatorname{diag}" if latex and name == "diag" else part(function)
            return f"{written}({', '.join(map(part, arguments))})"
    raise ValueError(f"no identity holds {type(node).__name__}")


def identity_text(identity: str) -> str:
    return _written(ast.parse(identity, mode="eval").body, False)


def identity_latex(identity: str) -> str:
    return _written(ast.parse(identity, mode="eval").body, True)
