"""Modules that have moved since a release. Pickles name classes by their module, so the old names still import."""

from __future__ import annotations

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "rings.numbers": "rings.standard.numbers",
    "rings.polynomials": "rings.standard.polynomials",
    "rings.flint_polynomials": "rings.standard.flint_polynomials",
    "rings.fractions": "rings.standard.fractions",
    "rings.number_fields": "rings.constants.number_fields",
    "rings.symbolic": "bridges.sympy_expressions",
    "rings.constants.formula": "rings.formulas.formula",
    "rings.constants.symbols": "rings.formulas.symbols",
    "rings.constants.interpolation": "rings.formulas.interpolation",
    "algorithms.realization.systems": "algorithms.systems",
    "algorithms.systems.realizations": "algorithms.systems",
    "algorithms.reachability.coefficients": "algorithms.coefficients.assign",
    "algorithms.reachability.constraints": "algorithms.coefficients.constraints",
    "algorithms.reachability.recursive_law": "algorithms.coefficients.recursive_law",
}


class _Forwarder:
    """A finder and loader. It comes last, so it only sees names that no file answers to."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_moved = name.startswith("bezout.") and name.removeprefix("bezout.") in MOVED
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        present = importlib.import_module("bezout." + MOVED[module.__name__.removeprefix("bezout.")])
        vars(module).update({name: value for name, value in vars(present).items() if not name.startswith("__")})


sys.meta_path.append(_Forwarder())
