"""The values of the parameters at which an element of ℰ has a value.

Wherever its constants are defined they are continuous in the parameters. So an identity that holds for generic values
holds there too, whatever was divided by on the way to it.
"""

from __future__ import annotations

from collections.abc import Iterable

from bezout.proofs.errors import Undecided
from bezout.rings.formulas.decide import assume_nonzero
from bezout.rings.formulas.division import coprime_factors, leading_constant
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.interpolation import Coefficient
from bezout.rings.formulas.symbols import Exp
from bezout.rings.pseudo.zeros import has_no_common_zero


def assume_defined(values: Iterable[Formula]) -> None:
    """Record that denominators keep their degree and their distinct roots, and that each constant has a value."""
    waiting, seen = list(values), set[object]()
    for x in waiting:
        if (below := x.denominator().lean()).parameters() and below not in seen:
            seen.add(below)
            assume_nonzero(leading_constant(below))
            coprime_factors(below)
        for symbol in x.symbols():
            if isinstance(symbol, Exp) and symbol.parameters and symbol not in seen:
                seen.add(symbol)
                waiting.append(symbol.argument)
            elif isinstance(symbol, Coefficient) and symbol.parameters and (h := symbol.interpolant).name not in seen:
                seen.add(h.name)
                waiting += h.parts()
                coprime_factors(h.f)
                if not has_no_common_zero([h.q.numerator()], h.f, h.delay):
                    raise Undecided(f"cannot state when {h.q} is nonzero at the roots of {h.f}")
