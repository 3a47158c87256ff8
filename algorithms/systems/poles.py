"""Spectra: from the poles that a user asks for to a polynomial, and from a polynomial to its modes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import cast

from bezout.modules.matrix import Matrix
from bezout.modules.matrix_text import text_rows
from bezout.proofs.errors import InputError, MissingAbility
from bezout.proofs.showing import shown
from bezout.rings.constants.field import ConstantField, is_field_of_constants
from bezout.rings.constants.words import (
    closed_form_roots,
    has_constant_coefficients,
    in_smallest_field,
    is_closed_field,
    squarefree_factors,
    with_roots,
)
from bezout.rings.element import Element
from bezout.rings.ring import Ring
from bezout.rings.standard.numbers import QQ
from bezout.rings.text.unknowns import new_names


def split_list(text: str) -> list[str]:
    """The items of ``"-1, -2+3j"``, or of MATLAB's ``"[-1; -2]"`` and ``"[-1 -2]"``."""
    if text.lstrip().startswith("[") and "," not in text:
        return [item for row in text_rows(text) for item in row]
    return [item.strip() for item in text.strip().removeprefix("[").removesuffix("]").replace(";", ",").split(",")]


def read_poles(poles: object, parameters: Iterable[str] = (), field: Ring = QQ) -> list[Element]:
    """The poles as elements of a closed ``field``, or else as constants. They may lie outside a number field.

    A new name in a pole is a real parameter.
    """
    if isinstance(poles, str):
        poles = split_list(poles if "," in poles or "[" in poles else f"[{poles}]")  # "-1 -2" is not -3
    elif isinstance(shape := getattr(poles, "shape", None), tuple) and len(shape) == 2 and 1 in shape:
        poles = [cast(Matrix, poles)[i, j] for i in range(shape[0]) for j in range(shape[1])]
    if isinstance(poles, Mapping) or not isinstance(poles, Iterable):
        raise InputError(f"the poles must be a list of numbers, not {shown(poles)}")

    def read(place: int, pole: object) -> Element:
        try:
            if is_closed_field(field) and (not is_field_of_constants(field) or pole in field):
                return field(pole)
            return in_smallest_field(ConstantField((*parameters, *new_names(pole, tuple(parameters))))(pole))
        except InputError as error:
            raise InputError(f"pole {place}: {error}") from None

    return [read(place, pole) for place, pole in enumerate(poles, 1)]


def _require_conjugates(poles: Iterable[Element]) -> None:
    waiting = [in_smallest_field(pole) for pole in poles if not pole.is_real()]
    while waiting:
        pole = waiting.pop(0)
        if (mirror := pole.conjugate()) not in waiting:
            raise InputError(f"the pole {pole} lacks its conjugate {mirror}: a real law needs both, equally often")
        waiting.remove(mirror)


def target_polynomial(
    poles: object, count: int, parameters: Iterable[str] = (), real: bool = True, field: Ring = QQ
) -> Element:
    """The monic polynomial in s with these ``count`` roots: over a closed ``field``, or the smallest that holds it.

    Poles that lie in a closed field need no conjugates.
    """
    roots = read_poles(poles, parameters, field)
    if len(roots) != count:
        plural = "s" * (count != 1)
        raise InputError(f"the plant has {count} mode{plural}, so it needs {count} pole{plural}, not {len(roots)}")
    ring = field["s"]
    if is_closed_field(field) and all(root.parent() is field for root in roots):
        return math.prod((ring.gen() - root for root in roots), start=ring.one())
    if real:
        _require_conjugates(roots)
    target = with_roots(roots)
    return ring(target) if is_closed_field(field) and target in ring else target


def exact_modes(polynomial: Element) -> list[Element]:
    """All the roots if the coefficients are algebraic numbers, and else those in reach or in the closed field."""
    if not is_closed_field(polynomial.leading_coefficient().parent()):
        return closed_form_roots(polynomial)
    modes = []
    for f, count in coprime_pieces(polynomial):
        if f.degree() == 1 or has_constant_coefficients(f):
            modes += ([-f.coefficient(0)] if f.degree() == 1 else closed_form_roots(f)) * count
    return modes


def coprime_pieces(polynomial: Element) -> list[tuple[Element, int]]:
    """Monic factors over the polynomial's own field, with exponents. A field that cannot factor leaves it whole."""
    if not is_closed_field(polynomial.leading_coefficient().parent()):
        return squarefree_factors(polynomial)
    try:
        return polynomial.factor()
    except MissingAbility:
        return [(polynomial.normalized(), 1)] if polynomial.degree() else []
