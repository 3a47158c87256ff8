"""Resultants and discriminants over any integral domain, by the subresultant sequence (Collins, Brown)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bezout.proofs.assumptions import unheard

if TYPE_CHECKING:
    from bezout.rings.element import Element

    Coefficients = list[Element]  # from the constant term up; the last is not zero


def _trimmed(f: Coefficients) -> Coefficients:
    while f and not f[-1]:
        f = f[:-1]
    return f


def pseudo_remainder(f: Coefficients, g: Coefficients) -> Coefficients:
    """The remainder of lc(g)^(deg f - deg g + 1)·f by g."""
    for offset in reversed(range(len(f) - len(g) + 1)):
        top, f = f[-1], [g[-1] * c for c in f[:-1]]
        f[offset:] = [c - top * d for c, d in zip(f[offset:], g)]
    return _trimmed(f)


def _by_subresultants(f: Coefficients, g: Coefficients) -> Element:
    """The resultant of nonzero polynomials. Each division is exact, and leaves minors of Sylvester's matrix."""
    sign = lead = minor = f[-1].parent().one()
    if len(f) < len(g):
        f, g, sign = g, f, sign if len(f) % 2 or len(g) % 2 else -sign
    while len(g) > 1:
        gap, sign = len(f) - len(g), sign if len(f) % 2 or len(g) % 2 else -sign
        divisor = lead * minor**gap
        f, g, lead = g, [c._exact(divisor) for c in pseudo_remainder(f, g)], g[-1]
        minor = (lead**gap)._exact(minor ** (gap - 1)) if gap else minor
    if not g:
        return sign.parent().zero()
    return sign * (g[0] ** (len(f) - 1))._exact(minor ** max(len(f) - 2, 0))


def _resultant(f: Coefficients, g: Coefficients) -> Element:
    """With parameters it holds wherever the degrees do, whatever the remainders do."""
    f[-1]._assume_nonzero()
    g[-1]._assume_nonzero()
    with unheard():
        return _by_subresultants(f, g)


def resultant(a: Element, b: Element, variable: Element | str | None) -> Element:
    if variable is None and a and b and hasattr(a._ring, "_resultant"):
        return a._ring._resultant(a._raw, b._raw)
    f, g = a.coefficients(variable), b.coefficients(variable)
    return _resultant(f, g) if f and g else a.coefficient(0, variable).parent().zero()


def discriminant(x: Element, variable: Element | str | None) -> Element:
    """±Res(f, f')/lc(f), where f' counts as having the degree n - 1. In characteristic p it may fall short of that."""
    if variable is None and hasattr(x._ring, "_resultant") and (slope := x.derivative()):
        n, k, lead, value = x.degree(), slope.degree(), x.leading_coefficient(), resultant(x, slope, None)
    else:
        f = x.coefficients(variable)
        if not (g := _trimmed([power * c for power, c in enumerate(f)][1:])):
            return x.coefficient(0, variable).parent().zero()
        n, k, lead, value = len(f) - 1, len(g) - 1, f[-1], _resultant(f, g)
    value = (value * lead ** (n - 1 - k))._exact(lead)
    return -value if n % 4 > 1 else value
