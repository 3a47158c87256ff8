"""Spectra: from the poles that a user asks for to a polynomial, and from a polynomial to its modes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

from bezout.modules.matrix_text import text_rows
from bezout.proofs.errors import InputError
from bezout.rings.constants.field import ConstantField, constant_element, smallest_field
from bezout.rings.element import Element
from bezout.rings.formulas.decide import as_rational, is_zero
from bezout.rings.formulas.division import coprime_factors
from bezout.rings.formulas.formula import ONE, Formula, S
from bezout.rings.formulas.functions import conjugate, exact_roots
from bezout.rings.formulas.valued import formula_of, from_formula


def split_list(text: str) -> list[str]:
    """The items of ``"-1, -2+3j"``, or of MATLAB's ``"[-1; -2]"`` and ``"[-1 -2]"``."""
    if text.lstrip().startswith("[") and "," not in text:
        return [item for row in text_rows(text) for item in row]
    return [item.strip() for item in text.strip().removeprefix("[").removesuffix("]").replace(";", ",").split(",")]


def read_poles(poles: Any, parameters: Iterable[str] = ()) -> list[Formula]:
    if isinstance(poles, str):
        poles = split_list(poles if "," in poles or "[" in poles else f"[{poles}]")  # "-1 -2" is not -3
    elif isinstance(shape := getattr(poles, "shape", None), tuple) and len(shape) == 2 and 1 in shape:
        poles = [poles[i, j] for i in range(shape[0]) for j in range(shape[1])]
    if isinstance(poles, Mapping) or not isinstance(poles, Iterable):
        raise InputError(f"the poles must be a list of numbers, not {poles!r}")
    values = []
    for place, pole in enumerate(poles, 1):
        known = (*parameters, *(pole.parent()._parameters() if isinstance(pole, Element) else ()))
        try:
            values.append(ConstantField(known)(pole)._raw)
        except InputError as error:
            raise InputError(f"pole {place}: {error}") from None
    return values


def _require_conjugates(values: list[Formula]) -> None:
    waiting = list(values)
    while waiting:
        pole = waiting.pop(0)
        mirror = conjugate(pole)
        if not is_zero(pole - mirror):
            partner = next((i for i, other in enumerate(waiting) if is_zero(other - mirror)), None)
            if partner is None:
                raise InputError(f"the pole {pole} lacks its conjugate {mirror}: a real law needs both, equally often")
            del waiting[partner]


def target_polynomial(poles: Any, count: int, parameters: Iterable[str] = (), real: bool = True) -> Element:
    """The monic polynomial in s with these ``count`` roots, over the smallest field that holds it."""
    values = read_poles(poles, parameters)
    if len(values) != count:
        plural = "s" * (count != 1)
        raise InputError(f"the plant has {count} mode{plural}, so it needs {count} pole{plural}, not {len(values)}")
    if real:
        _require_conjugates(values)
    terms = math.prod((S - value for value in values), start=ONE).split(0)
    rationals = {power: as_rational(c) for power, c in terms.items()}
    target = Formula.sum((c if rationals[k] is None else Formula.of(rationals[k])) * S**k for k, c in terms.items())
    ring = smallest_field([target])["s"]
    return ring.element(from_formula(ring, target))


def modes_of(polynomial: Element) -> list[Element]:
    """The roots of a nonzero polynomial in s, with multiplicity: all of them if it is rational, else those in reach."""
    formula = formula_of(polynomial)
    assert formula is not None
    found = [(root, k) for f, k in coprime_factors(formula) for root in exact_roots(f) or ()]
    return [constant_element(root) for root, k in found for _ in range(k)]
