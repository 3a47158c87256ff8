"""The roots of a polynomial with algebraic coefficients, exactly."""

from __future__ import annotations

from flint import acb

from bezout.algorithms.systems.poles import modes_of
from bezout.proofs.errors import Undecided
from bezout.rings.constants.field import constant_element
from bezout.rings.element import Element
from bezout.rings.formulas.decide import precisions
from bezout.rings.formulas.division import coprime_factors
from bezout.rings.formulas.formula import Formula
from bezout.rings.formulas.functions import exact_roots, is_algebraic
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.valued import formula_of


def _among_roots_of_norm(f: Formula) -> list[Formula]:
    """The roots of a squarefree f are among those of its rational norm, and balls rule out all the others."""
    norm = (1 / f).denominator() if is_algebraic(f) else f
    if norm.to_flint(0) is None:
        return []
    candidates, terms = exact_roots(norm) or [], f.split(0)
    for precision in precisions():
        with working_precision(precision):
            values = (sum((c.ball() * x.ball() ** k for k, c in terms.items()), acb(0)) for x in candidates)
            candidates = [x for x, value in zip(candidates, values) if value.contains(0)]
        if len(candidates) == f.degree(0):
            return candidates
    raise Undecided(f"cannot tell the roots of {f} from those of its conjugates")


def exact_modes(polynomial: Element) -> list[Element]:
    """The roots with multiplicity: all of them for algebraic coefficients, and otherwise those in reach."""
    if len(modes := modes_of(polynomial)) < polynomial.degree():
        formula = formula_of(polynomial)
        assert formula is not None
        for f, count in coprime_factors(formula):
            if exact_roots(f) is None:
                modes += [constant_element(root) for root in _among_roots_of_norm(f) for _ in range(count)]
    return modes
