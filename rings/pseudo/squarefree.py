"""A polynomial in s and z as a product of squarefree parts: in s alone, in z alone, and with neither as a factor."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from bezout.rings.formulas.decide import as_rational, is_provably_zero
from bezout.rings.formulas.division import common_factor, coprime_factors, divide, formal_factors, trimmed
from bezout.rings.formulas.formula import Formula, S, Z
from bezout.rings.formulas.interpolation import interpolants_in


def plainly_written(n: Formula) -> Formula:
    """A polynomial without its terms that are zero, and with rationals for interpolants that equal them."""
    if n.is_free():
        return n
    terms = []
    for (i, j), c in n.by_powers([0, 1]):
        if not is_provably_zero(c):
            rational = as_rational(c) if interpolants_in(c) else None
            terms.append((c if rational is None else rational) * S**i * Z**j)
    return trimmed(trimmed(Formula.sum(terms), 0), 1)


def _cofactor(n: Formula, factor: Formula, variable: int) -> Formula:
    return plainly_written(divide(n, factor, variable)[0].numerator())


def _content(n: Formula, variable: int) -> Formula:
    """The largest factor in this variable alone."""
    first, *others = sorted(n.split(1 - variable).values(), key=lambda c: c.degree(variable))
    for c in others:
        if first.degree(variable) > 0:
            first = common_factor(first, c, variable)
    return first


def _primitive(n: Formula, variable: int) -> Formula:
    content = _content(n, variable)
    return _cofactor(n, content, variable) if content.degree(variable) > 0 else n


def _hidden_parts(n: Formula) -> Iterator[tuple[Formula, int]]:
    """What gcds find in a formal factor, through the relations among its constants."""
    if n.degree(1) == 0:
        yield from coprime_factors(n)
    elif n.degree(0) == 0:
        yield from ((f.substitute({0: Z}).numerator(), k) for f, k in coprime_factors(n.substitute({1: S})))
    else:
        for variable in (0, 1):
            if (content := _content(n, variable)).degree(variable) > 0:
                yield from _hidden_parts(content)
                yield from _hidden_parts(_cofactor(n, content, variable))
                return
        variable = int(n.degree(1) < n.degree(0))
        repeated = common_factor(n, n.derivative(variable), variable)
        if repeated.degree(variable) == 0:
            yield n, 1
        else:
            for part in (repeated, _cofactor(n, repeated, variable)):
                yield from _hidden_parts(_primitive(plainly_written(part), 1 - variable))


def squarefree_parts(n: Formula) -> list[tuple[Formula, int]]:
    """Parts with their exponents, whose product is n up to a constant. They need not be coprime."""
    parts: Counter[Formula] = Counter()
    n = plainly_written(n) if interpolants_in(n) else n
    for factor, power in formal_factors(n):
        f = plainly_written(n.polynomial(factor).lean()).numerator()
        if not f.is_constant():
            is_irreducible = f.is_free() and not f.has_algebraic_numbers()
            for part, k in [(f, 1)] if is_irreducible else _hidden_parts(f):
                parts[part] += k * int(power)
    return list(parts.items())
