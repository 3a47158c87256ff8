"""Real constants and the kernels of distributed delays as SymPy expressions. Importing this module loads SymPy."""

from __future__ import annotations

import sympy

from bezout.bridges.sympy_expressions import DefinedConstant, formula_to_sympy
from bezout.proofs.errors import InputError
from bezout.rings.foreign import Foreign
from bezout.rings.formulas.formula import ZERO, Formula, Symbol
from bezout.rings.formulas.functions import is_real
from bezout.rings.formulas.symbols import Exp
from bezout.rings.pseudo.radicals import Radical, radical_part
from bezout.rings.pseudo.time_domain import KernelPiece, TimeDomain
from bezout.rings.pseudo.waves import exact_waves


def _is_angle(symbol: Symbol) -> bool:
    """Whether the symbol is an exponential that comes with its inverse: of a radical, or of an imaginary number."""
    return isinstance(symbol, Exp) and (not symbol.is_real or bool(radical_part(symbol.argument)))


def _by_angle(x: Formula) -> dict[Formula, Formula]:
    """A polynomial as Σ coefficient·exp(angle)."""
    terms = [(ZERO, x)]
    for symbol in x.symbols():
        if isinstance(symbol, Exp) and _is_angle(symbol):
            terms = [(angle + k * symbol.argument, c) for angle, part in terms for k, c in part.split(symbol).items()]
    return {angle: Formula.sum(c for other, c in terms if other == angle) for angle, _ in terms}


def _in_waves(x: Formula) -> Foreign:
    """A constant with parameters, in cosh and sinh of its radicals, and in cos and sin."""
    arguments = [symbol.argument for symbol in x.symbols() if isinstance(symbol, Exp)]
    radicals = {r for part in (x, *arguments) for r in part.symbols() if isinstance(r, Radical)}
    if not radicals and not any(map(_is_angle, x.symbols())):
        return formula_to_sympy(x)
    roots = {formula_to_sympy(r.formula()): sympy.sqrt(formula_to_sympy(r.radicand)) for r in radicals}
    above, below = _by_angle(x.numerator()), _by_angle(x.denominator())
    centre = Formula.sum(below) / len(below)

    def written(terms: dict[Formula, Formula]) -> Foreign:
        groups: dict[Foreign, Foreign] = {}
        for angle, c in terms.items():
            for function in (sympy.cosh, sympy.sinh):
                factor, wave = function(formula_to_sympy(angle - centre)).as_independent(sympy.Function, as_Add=False)
                groups[wave] = groups.get(wave, 0) + factor * formula_to_sympy(c)
        parts = (
            sympy.factor_terms(sympy.expand(c.xreplace(roots))) * wave.xreplace(roots) for wave, c in groups.items()
        )
        return sympy.Add(*parts)

    divisor = written(below)
    return sympy.Add(*(term / divisor for term in sympy.Add.make_args(written(above))))


def real_sympy(x: Formula) -> Foreign:
    """A constant in SymPy. Complex exponentials that only serve to write a real number become cos and sin."""
    if x.parameters():
        return _in_waves(x)
    expression = formula_to_sympy(x)
    if x.is_plainly_real() or expression.has(DefinedConstant) or not is_real(x):
        return expression
    return sympy.expand(sympy.expand(expression).as_real_imag()[0])


def exact_kernel(piece: KernelPiece) -> Foreign:
    waves = exact_waves(piece)
    if waves is None:
        raise InputError("the kernel's rates have no closed form; its values are available from .kernel(t)")
    t = sympy.Symbol("t") - piece.start.to_sympy()
    return sympy.Add(
        *(
            real_sympy(wave.coefficient)
            * t**wave.power
            * sympy.exp(real_sympy(wave.rate) * t)
            * (getattr(sympy, wave.shape)(real_sympy(wave.frequency) * t) if wave.shape else 1)
            for wave in waves
        )
    )


def piecewise_kernel(operator: TimeDomain) -> Foreign:
    t = sympy.Symbol("t")
    cases = [(p.to_sympy(), (t >= p.start.to_sympy()) & (t < p.end.to_sympy())) for p in operator.pieces]
    return sympy.Piecewise(*cases, (0, True))
