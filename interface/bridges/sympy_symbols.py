"""SymPy's symbols and our names. Importing this module loads SymPy.

SymPy tells symbols of one name apart by their assumptions, and ``subs`` silently skips one that differs. Our variables
are their names alone. So a name goes out as the symbol that last came in under it.
"""

from __future__ import annotations

from collections.abc import Collection

import sympy

from bezout.proofs.errors import InputError
from bezout.rings.foreign import Foreign

_symbols: dict[str, Foreign] = {}


def symbol_named(name: str) -> Foreign:
    return _symbols[name] if name in _symbols else sympy.Symbol(name)


def admitted(symbol: Foreign, seen: dict[str, Foreign]) -> str:
    """Our name for a symbol that comes in. ``seen`` collects the symbols of one input."""
    name = "z" if symbol.name in ("∇", "nabla") else symbol.name
    if not symbol.is_commutative:
        raise InputError(f"the symbol {name} is noncommutative, and variables here commute")
    if symbol.is_real is False and name not in ("s", "z"):
        raise InputError(f"the symbol {name} is not real, and parameters are: write I*{name} with a real {name}")
    if seen.setdefault(symbol.name, symbol) != symbol:
        raise InputError(f"two different symbols are called {name}, and variables here go by their names: rename one")
    if name == symbol.name:
        _symbols[name] = symbol
    return name


def variable_names(expressions: Collection[Foreign]) -> set[str]:
    seen: dict[str, Foreign] = {}
    return {admitted(x, seen) for expression in expressions for x in expression.free_symbols if x.is_Symbol}
