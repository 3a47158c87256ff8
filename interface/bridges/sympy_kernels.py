"""Real constants and the kernels of distributed delays as SymPy expressions. Importing this module loads SymPy."""

from __future__ import annotations

from collections.abc import Callable

import sympy

from bezout.bridges.sympy_expressions import DefinedConstant, formula_to_sympy
from bezout.proofs.errors import InputError
from bezout.rings.foreign import Foreign
from bezout.rings.formulas.formula import ONE, ZERO, Formula, Symbol
from bezout.rings.formulas.functions import is_real
from bezout.rings.formulas.symbols import Exp
from bezout.rings.pseudo.radicals import Radical, radical_part
from bezout.rings.pseudo.time_domain import KernelPiece, TimeDomain
from bezout.rings.pseudo.waves import exact_waves

_MAX_TERMS_TO_FACTOR = 300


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


def _roots_of_radicals(x: Formula) -> dict[Foreign, Foreign]:
    arguments = [symbol.argument for symbol in x.symbols() if isinstance(symbol, Exp)]
    radicals = {r for part in (x, *arguments) for r in part.symbols() if isinstance(r, Radical)}
    return {
        formula_to_sympy(r.formula()): sympy.sqrt(formula_to_sympy(r.radicand))
        for r in sorted(radicals, key=Radical.text)
    }


def real_sympy(x: Formula) -> Foreign:
    """A constant in SymPy. Complex exponentials that only serve to write a real number become cos and sin."""
    if x.parameters():
        c, factors = real_factors(x)
        return sympy.Mul(c, *(f**k for f, k in factors))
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


def _without_squared_radicals(x: Formula) -> Formula:
    for r in (symbol for symbol in x.symbols() if isinstance(symbol, Radical)):
        above, below = (
            Formula.sum(c * r.radicand ** (k // 2) * r.formula() ** (k % 2) for k, c in part.split(r).items())
            for part in (x.numerator(), x.denominator())
        )
        x = above / below
    return x


def _waves_about(x: Formula, centre: Formula) -> Foreign:
    """A polynomial over exp(centre), in cosh and sinh of its radicals, and in cos and sin."""
    groups: dict[Foreign, Foreign] = {}
    for angle, c in _by_angle(x).items():
        for function in (sympy.cosh, sympy.sinh):
            factor, wave = function(formula_to_sympy(angle - centre)).as_independent(sympy.Function, as_Add=False)
            groups[wave] = groups.get(wave, 0) + factor * formula_to_sympy(c)
    return sympy.Add(*(sympy.factor_terms(sympy.powsimp(sympy.expand(c))) * wave for wave, c in groups.items()))


def _centre(x: Formula) -> Formula:
    angles = _by_angle(x)
    return Formula.sum(angles) / len(angles)


def real_factors(
    x: Formula, name: Callable[[Foreign], Foreign] = lambda root: root
) -> tuple[Foreign, list[tuple[Foreign, int]]]:
    """A constant as a rational times powers, with one exponential last. ``name`` may abbreviate a radical."""
    if not x:
        return sympy.Integer(0), []
    x = _without_squared_radicals(x)
    parts, waving = [], {1: ONE, -1: ONE}
    for side, whole in ((1, x.numerator()), (-1, x.denominator())):
        unit, factors = whole.num.factor() if len(whole.num) <= _MAX_TERMS_TO_FACTOR else (1, [(whole.num, 1)])
        parts.append((formula_to_sympy(Formula.of(unit)), side))
        for f, k in ((whole.polynomial(f), int(k)) for f, k in factors):
            if any(map(_is_angle, f.symbols())):
                waving[side] *= f**k
            else:
                parts.append((sympy.powsimp(formula_to_sympy(f)), k * side))
    centre = _centre(waving[-1] if waving[-1] != ONE or is_real(x) else waving[1])
    parts += [(_waves_about(waving[side], centre if side == 1 or waving[-1] != ONE else ZERO), side) for side in waving]
    if waving[-1] == ONE and centre:
        parts.append((sympy.exp(formula_to_sympy(centre)), 1))
    return _gathered(parts, {r: name(root) for r, root in _roots_of_radicals(x).items()})


def _gathered(
    parts: list[tuple[Foreign, int]], roots: dict[Foreign, Foreign]
) -> tuple[Foreign, list[tuple[Foreign, int]]]:
    number, exponent, powers = sympy.Integer(1), sympy.Integer(0), dict[Foreign, int]()
    for part, k in parts:
        for factor in sympy.Mul.make_args(sympy.factor_terms(part, clear=True)):
            base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            if base.is_Add and base.as_ordered_terms()[0].could_extract_minus_sign():
                base, number = -base, number * (-1) ** (k * int(power) % 2)
            if base.is_Rational or base is sympy.I:
                number *= base ** (k * power)
            elif isinstance(base, sympy.exp):
                exponent += base.exp * k * power
            else:
                powers[base] = powers.get(base, 0) + k * int(power)
    c, imaginary = number.as_coeff_Mul()
    ordered = sorted(powers.items(), key=lambda pair: (bool(pair[0].has(sympy.Function)), bool(pair[0].is_Add)))
    factors = [(imaginary, 1), *ordered, (sympy.exp(exponent), 1)]
    return c, [(f.xreplace(roots), k) for f, k in factors if f != 1 and k]
