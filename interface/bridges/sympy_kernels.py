"""Real constants and the kernels of distributed delays as SymPy expressions. Importing this module loads SymPy."""

from __future__ import annotations

from typing import Any

import sympy

from bezout.bridges.sympy_expressions import DefinedConstant, formula_to_sympy
from bezout.proofs.errors import InputError
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.functions import is_real
from bezout.rings.pseudo.time_domain import KernelPiece, TimeDomain
from bezout.rings.pseudo.waves import exact_waves


def real_sympy(x: Formula) -> Any:
    """A constant in SymPy. Complex exponentials that only serve to write a real number become cos and sin."""
    expression = formula_to_sympy(x)
    if x.is_plainly_real() or x.parameters() or expression.has(DefinedConstant) or not is_real(x):
        return expression
    return sympy.expand(sympy.expand(expression).as_real_imag()[0])


def exact_kernel(piece: KernelPiece) -> Any:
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


def piecewise_kernel(operator: TimeDomain) -> Any:
    t = sympy.Symbol("t")
    cases = [(p.to_sympy(), (t >= p.start.to_sympy()) & (t < p.end.to_sympy())) for p in operator.pieces]
    return sympy.Piecewise(*cases, (0, True))
