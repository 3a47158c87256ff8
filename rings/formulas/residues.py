"""Linear relations among the coefficients of interpolants, found by writing a combination as a sum of residues."""

from __future__ import annotations

from bezout.rings.formulas.division import divide
from bezout.rings.formulas.formula import ZERO, Formula, S, Z
from bezout.rings.formulas.interpolation import Coefficient, interpolants_in, inverse_modulo, is_free_of_delays


def _residue_sum(a: Formula, q: Formula, modulus: Formula) -> Formula | None:
    """The sum of the residues of a/(q·modulus) at the roots of the monic modulus, if a/q is free of z modulo it."""
    a, q = (divide(part, modulus, 0)[1] for part in (a, q))
    if not a:
        return ZERO
    if not is_free_of_delays(a, q, modulus, modulus):
        return None
    h = divide(a.top(1) * inverse_modulo(q.top(1), modulus), modulus, 0)[1]
    return h.split(0).get(modulus.degree(0) - 1, ZERO)


def _symmetric_residue_sum(a: Formula, q: Formula, modulus: Formula) -> Formula | None:
    """The same for roots that come in pairs ±r. The residues of an even function cancel, so the odd part decides."""
    parity = (-1) ** modulus.degree(0)
    if modulus.substitute({0: -S}) != modulus * parity:
        return None
    scale = Z ** max(a.degree(1), q.degree(1))
    mirrored_a, mirrored_q = (part.substitute({0: -S, 1: 1 / Z}) * scale for part in (a, q))
    return _residue_sum((a * mirrored_q - mirrored_a * q * parity) / 2, q * mirrored_q, modulus)


def without_linear_interpolants(c: Formula) -> Formula | None:
    """A constant without its outermost interpolants, if it is linear in them and they cancel as functions of z.

    With m the modulus, coefficient k of h is the sum of the residues of (m // s^(k+1))·h/m. So a combination of
    coefficients of interpolants that share m and q is the sum of the residues of A/(q·m) for one polynomial A.
    """
    outer = max(interpolants_in(c), key=lambda h: h.depth)
    definition, modulus = (outer.q, outer.f, outer.order, outer.delay), outer.f**outer.order
    group = {h.name: h for h in interpolants_in(c) if (h.q, h.f, h.order, h.delay) == definition}
    symbols = [x for x in c.symbols() if isinstance(x, Coefficient) and x.interpolant.name in group]
    slopes = [c.derivative(c.scope.index[symbol]) for symbol in symbols]
    if any(set(slope.symbols()) & set(symbols) for slope in slopes):
        return None
    weights = dict.fromkeys(group, ZERO)
    for symbol, slope in zip(symbols, slopes):
        weights[symbol.interpolant.name] += slope.lean() * divide(modulus, S ** (symbol.power + 1), 0)[0]
    A = divide(Formula.sum(weight * group[name].a for name, weight in weights.items()), modulus, 0)[1]
    rest = c - Formula.sum(slope * symbol.formula().within(c.scope) for symbol, slope in zip(symbols, slopes))
    for method in (_residue_sum, _symmetric_residue_sum):
        if (total := method(A, outer.q, modulus)) is not None:
            return (rest + total).lean()
    return None
