"""SymPy expressions in and out. Importing this module loads SymPy."""

from __future__ import annotations

import functools
import re
from collections.abc import Collection

import mpmath
import sympy
from flint import acb, arb, fmpq, fmpq_poly, fmpz
from sympy.printing.latex import LatexPrinter

from bezout.bridges.sympy_symbols import admitted, symbol_named
from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import InputError
from bezout.proofs.showing import as_text
from bezout.proofs.typesetting import name_latex
from bezout.rings import limits, printing
from bezout.rings.constants.field import ConstantField
from bezout.rings.foreign import Foreign
from bezout.rings.formulas.decide import approximate
from bezout.rings.formulas.formula import ZERO, Formula, S, Symbol, Z
from bezout.rings.formulas.functions import exact_roots
from bezout.rings.formulas.interpolation import Coefficient
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import Root
from bezout.rings.formulas.symbols import Algebraic, Exp, Log, Parameter, Pi
from bezout.rings.names import FUNCTIONS
from bezout.rings.text.floats import as_rational, mpmath_float
from bezout.rings.text.syntax import Node, parse

# The least limit that Python may be set to is 640 digits.
_PRINTABLE_BITS = 2000


class DefinedConstant(sympy.AtomicExpr):
    """An exact constant that SymPy has no name for. It answers ``evalf(n)`` for any n."""

    is_commutative = is_number = is_finite = is_complex = True
    __slots__ = ("symbol",)

    def __new__(cls, symbol: Symbol) -> Foreign:
        self = sympy.AtomicExpr.__new__(cls)
        self.symbol = symbol
        return self

    def __getnewargs__(self) -> tuple[Symbol]:
        return (self.symbol,)

    def _hashable_content(self) -> tuple[Foreign, ...]:
        return self.symbol.key

    def _eval_is_extended_real(self) -> bool | None:
        return self.symbol.is_real or None

    def _value(self, bits: int) -> Foreign:
        return approximate(self.symbol.formula(), bits * 10 // 33 + 3)

    def _eval_evalf(self, prec: int) -> Foreign:
        return sympy.Expr._from_mpmath(self._value(prec), prec)

    def _sympystr(self, printer: Foreign) -> str:
        return self.symbol.text()

    def _latex(self, printer: Foreign) -> str:
        if isinstance(self.symbol, Algebraic):
            polynomial = sympy.Poly(self.symbol.coefficients[::-1], sympy.Symbol("x")).as_expr()
            return rf"\operatorname{{root}}\left({latex(polynomial)}, {latex(self.evalf(6))}\right)"
        if isinstance(self.symbol, Root):
            function = formula_to_sympy(self.symbol.function, self.symbol.delay).subs("s", sympy.Symbol("x"))
            name = (
                sympy.latex(function) if self.symbol.function_text() else rf"f_{{\mathrm{{{self.symbol.key[1][:6]}}}}}"
            )
            return rf"\operatorname{{root}}\left({name}, {sympy.latex(self.evalf(6))}\right)"
        name, power = self.symbol.text()[1:].split("_")
        return rf"h_{{\mathrm{{{name}}},{power}}}"

    def _pythoncode(self, printer: Foreign) -> str:
        return f"({sympy.pycode(self.evalf(17))})"

    _numpycode = _lambdacode = _pythoncode

    def _mpmathcode(self, printer: Foreign) -> str:
        """For ``lambdify``: a literal with 200 digits, or more if mpmath's precision is higher at the time."""
        value = mpmath.mpmathify(self._value(max(700, 2 * mpmath.mp.prec)))
        real, imaginary = (printer._print(sympy.Expr._from_mpmath(part, 10**5)) for part in (value.real, value.imag))
        return real if self.symbol.is_real else f"({real} + 1j*{imaginary})"


def _rational(c: fmpq) -> Foreign:
    return sympy.Rational(int(c.p), int(c.q))


def _fraction(c: Foreign) -> fmpq:
    return fmpq(int(c.p), int(c.q))


def _symbol_to_sympy(symbol: Symbol) -> Foreign:
    if isinstance(symbol, Parameter):
        return symbol_named(symbol.key[1])
    if isinstance(symbol, Pi):
        return sympy.pi
    if isinstance(symbol, Exp | Log):
        return (sympy.exp if isinstance(symbol, Exp) else sympy.log)(formula_to_sympy(symbol.argument))
    if isinstance(symbol, Algebraic) and (radicand := symbol.radicand()) is not None:
        return sympy.root(_rational(radicand), len(symbol.coefficients) - 1)
    if isinstance(symbol, Coefficient) and symbol.parameters and symbol.interpolant.f.degree(0) <= 2:
        with unheard():
            closed = symbol.interpolant.closed_form
        if closed is not None:
            return formula_to_sympy(closed.split(0).get(symbol.power, ZERO))
    if symbol.parameters:
        return sympy.Function(symbol.text())(*map(symbol_named, sorted(symbol.parameters)))
    return DefinedConstant(symbol)


def formula_to_sympy(x: Formula, delay: Formula | None = None) -> Foreign:
    """With a delay, z becomes exp(-delay*s)."""
    x = x.lean()
    s = symbol_named("s")
    z = symbol_named("z") if delay is None else sympy.exp(-formula_to_sympy(delay) * s)
    symbols = [_symbol_to_sympy(symbol) for symbol in x.scope.symbols]

    def polynomial(part: Foreign) -> Foreign:
        groups: dict[tuple[int, int], list[Foreign]] = {}
        for powers, c in part.terms():
            factors = (symbol ** int(power) for symbol, power in zip(symbols, powers[2:]) if power)
            groups.setdefault((int(powers[0]), int(powers[1])), []).append(sympy.Mul(_rational(c), *factors))
        return sympy.Add(*(sympy.Mul(sympy.Add(*terms), s**i, z**j) for (i, j), terms in groups.items()))

    return polynomial(x.num) / polynomial(x.den)


def formula_latex(x: Formula, delay: Formula | None) -> str:
    """A long formula, term by term in its own order. SymPy would evaluate every constant to sort them."""

    @functools.cache
    def spell(y: int | Symbol, k: int) -> str:
        power = (formula_to_sympy((S, Z)[y], delay) if isinstance(y, int) else _symbol_to_sympy(y)) ** k
        text = latex(power)
        return rf"\left({text}\right)" if power.is_Add or text[0] in "-0123456789" else text

    def term(c: str, factors: list[str]) -> str:
        above, _, below = c.removeprefix("-").partition("/")
        number = rf"\frac{{{above}}}{{{below}}}" if below else above
        return "-" * c.startswith("-") + " ".join(factors if factors and number == "1" else [number, *factors])

    def polynomial(part: Formula) -> str:
        groups: dict[str, list[str]] = {}
        for c, constants, variables in part.written_terms(spell):
            groups.setdefault(" ".join(variables), []).append(term(c, constants))
        sums = ((printing.signed_sum(terms), key, len(terms) > 1) for key, terms in groups.items())
        return printing.signed_sum(
            rf"\left({c}\right) {key}" if key and many else c[:-1] + key if key and c in ("1", "-1") else f"{c} {key}"
            for c, key, many in sums
        ).rstrip()

    above = polynomial(x.numerator())
    return above if x.den.is_one() else rf"\frac{{{above}}}{{{polynomial(x.denominator())}}}"


def _root_of(expression: Foreign) -> Formula:
    """SymPy counts the real roots first, from the left. Another is the one root in SymPy's enclosure of it."""
    polynomial = fmpq_poly([_fraction(c) for c in reversed(expression.poly.all_coeffs())])
    roots, bits = exact_roots(Formula.from_flint(polynomial, 0)) or [], 2
    real = [ConstantField().element(root) for root in roots if root.is_plainly_real()]
    if expression.index < len(real):
        return sorted(real)[expression.index]._raw
    while len(roots) > 1:
        width = sympy.Rational(1, 2**bits)
        centre = map(_fraction, expression.eval_rational(width, width).as_real_imag())
        with working_precision(bits + 64 + polynomial.numer().height_bits()):
            box = acb(*(arb(part) + arb(0, _fraction(width)) for part in centre))
            roots = [root for root in roots if root.ball().overlaps(box)]
        bits *= 2
    return roots[0]


def sympy_tree(expression: Foreign, depth: int = 0, seen: dict[str, Foreign] | None = None) -> Node:
    """The syntax tree of a SymPy expression. A Float stands for the shortest decimal that rounds to it."""
    seen = {} if seen is None else seen
    if depth > limits.MAX_NESTING:
        raise InputError(f"it is nested deeper than the limit of {limits.MAX_NESTING}")
    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    if expression.is_Rational:
        return Node("number", value=_fraction(expression))
    if expression.is_Float:
        is_double = expression._prec == 53 and 1e-300 < abs(float(expression)) < 1e300
        return Node(
            "number", value=as_rational(float(expression)) if is_double else mpmath_float(expression, expression._prec)
        )
    if expression.is_Symbol:
        return Node("name", name=admitted(expression, seen), is_variable=True)
    if expression is sympy.E:
        return Node("call", (Node("number", value=fmpq(1)),), name="exp")
    if expression is sympy.pi or expression is sympy.I:
        return Node("name", name=str(expression))
    if isinstance(expression, DefinedConstant | sympy.CRootOf):
        formula = _root_of(expression) if isinstance(expression, sympy.CRootOf) else expression.symbol.formula()
        return Node("given", value=ConstantField().element(formula))
    kind = {sympy.Add: "sum", sympy.Mul: "product", sympy.Pow: "power"}.get(expression.func)
    name = getattr(expression.func, "__name__", "")
    if kind is None and (name not in FUNCTIONS or len(expression.args) != 1):
        is_finite = expression not in (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)
        raise InputError(f"{as_text(expression)} is not " + ("supported" if is_finite else "a finite number"))
    children = tuple(sympy_tree(argument, depth + 1, seen) for argument in expression.args)
    return Node(kind, children) if kind else Node("call", children, name=name)


def text_to_sympy(text: str, names: Collection[str] = ()) -> Foreign:
    """Text as a SymPy expression, through our own parser."""
    constants = {"pi": sympy.pi, "e": sympy.E, "E": sympy.E} | dict.fromkeys("ijI", sympy.I)

    def build(tree: Node) -> Foreign:
        parts = [build(child) for child in tree.children]
        if tree.kind == "number":
            return _rational(tree.value)
        if tree.kind == "name":
            return (
                constants[tree.name] if tree.name in constants and tree.name not in names else symbol_named(tree.name)
            )
        if tree.kind == "call":
            return getattr(sympy, tree.name)(*parts)
        if tree.kind in ("negative", "inverse"):
            return -parts[0] if tree.kind == "negative" else 1 / parts[0]
        return {"sum": sympy.Add, "product": sympy.Mul, "power": sympy.Pow}[tree.kind](*parts)

    return build(parse(text, names))


def polynomial_to_sympy(terms: dict[int, Foreign], variable: str) -> Foreign:
    return sympy.Add(*(c * symbol_named(variable) ** power for power, c in terms.items()))


def _printable(expression: Foreign) -> Foreign:
    """With plain symbols, and with symbols named by their digits for the integers that Python refuses to print."""
    images = {x: sympy.Symbol(x.name) for x in expression.atoms(sympy.Dummy)}
    for c in expression.atoms(sympy.Rational):
        if max(abs(c.p), c.q).bit_length() > _PRINTABLE_BITS:
            above, below = (sympy.Symbol(str(fmpz(n))) if n > 1 else 1 for n in (abs(c.p), c.q))
            images[c] = (1 if c > 0 else -1) * above / below
    return expression.xreplace(images) if images else expression


def expression_text(expression: Foreign) -> str:
    """An expression in our own notation."""
    printer = sympy.StrPrinter(sympy.StrPrinter._default_settings)
    return str(printer.doprint(_printable(expression).xreplace({sympy.E: sympy.Symbol("e")}))).replace("**", "^")


def latex(expression: Foreign) -> str:
    """LaTeX for an expression. Names hold only letters, digits and _, which cannot start a command.

    One _ inside a name starts a subscript. A name with any other, or with letters beyond ASCII, is set as written.
    """
    expression = _printable(sympy.sympify(expression, strict=True))
    odd = (x for x in expression.free_symbols if not re.fullmatch("[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)?", x.name))
    names = {x: x.name if x.name.isdigit() else name_latex(x.name) for x in odd}
    return str(LatexPrinter(LatexPrinter._default_settings | {"symbol_names": names}).doprint(expression))
