"""What divides an element, and how often: valuations, irreducibility, and squarefree parts in any characteristic."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from bezout.proofs.assumptions import is_collecting, unheard
from bezout.proofs.errors import InputError, MissingAbility

if TYPE_CHECKING:
    from bezout.rings.element import Element

    Powers = list[tuple[Element, int]]

# Frobenius's map comes round in a finite field. Elsewhere its values grow, and these end the search.
_MAX_ORBIT = 1_000
_MAX_ORBIT_TEXT = 2_000


def removed(x: Element, p: Element) -> tuple[int, Element]:
    """(k, x/p^k) for the largest k, where x is nonzero and p is neither zero nor a unit."""
    ring = x._ring
    if (quotient := ring.raw_divide(x._raw, p._raw)) is None:
        return 0, x
    pairs, rest = removed(ring.element(quotient), p * p)
    last = ring.raw_divide(rest._raw, p._raw)
    return (2 * pairs + 1, rest) if last is None else (2 * pairs + 2, ring.element(last))


def valuation(x: Element, p: object) -> int | float:
    ring = x._ring
    if p is None and ring._host and hasattr(ring, "_valuation"):
        return ring._valuation(x._raw)
    if ring.is_field() and hasattr(ring, "_split"):
        above, below = ring._split(x._raw)
        return valuation(above, p) - valuation(below, p)
    if isinstance(p, float) and p == math.inf:
        return -x.degree() if x else math.inf
    if p is None and hasattr(ring, "_list"):
        is_zero = ring._graded("a valuation").leading_ring().raw_is_zero
        power = next((k for k, c in enumerate(ring._list(x._raw)) if not is_zero(c)), None)
        if power is None:
            return math.inf
        x.coefficient(power)._assume_nonzero()
        return power
    if p is None:
        graded = ring._graded("a valuation without the argument p")
        p = graded.term(graded.leading_ring().one(), 1)
        if p is None:
            raise ring._lacks("a variable", "a valuation without the argument p")
    divisor = ring(p)
    if not divisor or divisor.is_unit():
        raise InputError(f"a valuation needs an element that is neither zero nor a unit of {ring}, not {divisor}")
    if not x:
        return math.inf
    power, rest = removed(x, divisor)
    if ring._parameters() and is_collecting():  # that p does not divide the rest
        if hasattr(ring, "raw_quo_rem"):
            (rest % divisor)._assume_nonzero()
        elif ring._has_gcd():
            rest.gcd(divisor)
    return power


def is_irreducible(x: Element) -> bool:
    ring = x._ring
    if x.is_zero() or x.is_unit():
        return False
    if hasattr(ring, "_is_irreducible"):
        return ring._is_irreducible(x._raw)
    is_polynomial = getattr(ring, "_is_polynomial_ring", False)
    if is_polynomial and x.degree() == 1:
        return True
    try:
        return [exponent for _, exponent in x.factor()] == [1]
    except MissingAbility:
        if is_polynomial and x.roots():  # the complex numbers have roots, though no `factor`
            return False
        raise


def squarefree_decomposition(x: Element) -> Powers:
    if x.is_zero():
        raise InputError("zero has no squarefree decomposition")
    ring = x._ring
    if ring._parameters() and getattr(ring, "_is_polynomial_ring", False):
        with unheard():
            parts = _collected(_squarefree_parts(x))
        if is_collecting():  # it holds wherever the degree stays and the roots stay apart
            x._assume_nonzero()
            if parts:
                math.prod((part for part, _ in parts), start=ring.one()).discriminant()._assume_nonzero()
        return parts
    return _collected(_squarefree_parts(x))


def _collected(powers: Powers) -> Powers:
    """One normalized part for each exponent, from coprime parts."""
    parts: dict[int, Element] = {}
    for part, exponent in powers:
        parts[exponent] = parts[exponent] * part if exponent in parts else part
    return [(parts[exponent].normalized(), exponent) for exponent in sorted(parts)]


def _squarefree_parts(x: Element) -> Powers:
    """A derivative lowers each exponent by one, except those that the characteristic divides (Musser)."""
    ring = x._ring
    if x.is_unit():
        return []
    if hasattr(ring, "_squarefree_parts") and (found := ring._squarefree_parts(x._raw)) is not None:
        return [(ring.element(part), int(exponent)) for part, exponent in found]
    try:
        rest = x.gcd(x.derivative())
    except MissingAbility:
        return _by_factoring(x)
    parts, radical, exponent = [], x._exact(rest), 1
    while not radical.is_unit():
        repeated = radical.gcd(rest)
        if not (part := radical._exact(repeated)).is_unit():
            parts.append((part, exponent))
        radical, rest, exponent = repeated, rest._exact(repeated), exponent + 1
    return parts if rest.is_unit() else parts + _unseen_parts(rest.normalized())


def _unseen_parts(x: Element) -> Powers:
    """Those of an element that divides its derivative: a polynomial in s^p, or a power of z in ℰ."""
    ring = x._ring
    p = next((k for k in range(2, x.degree() + 1) if not ring(k)), None)
    root = None if p is None else _root(x, p)
    if p is None or root is None:
        return _by_factoring(x)
    return [(part, p * exponent) for part, exponent in _squarefree_parts(root)]


def _by_factoring(x: Element) -> Powers:
    try:
        return x.factor()
    except MissingAbility:
        ability = "factorization, or a gcd and a derivative over a perfect field"
        raise x._ring._lacks(ability, "this squarefree decomposition") from None


def _root(x: Element, p: int) -> Element | None:
    """The p-th root in characteristic p, or None if none is found."""
    ring = x._ring
    if ring.is_field() and hasattr(ring, "_split"):
        above, below = (_root(part, p) for part in ring._split(x._raw))
        return None if above is None or below is None else ring(above) / ring(below)
    if getattr(ring, "_is_polynomial_ring", False):
        coefficients = x.coefficients()
        roots = [root for c in coefficients[::p] if (root := _root(c, p)) is not None]
        if len(roots) < len(coefficients[::p]) or any(c for k, c in enumerate(coefficients) if k % p):
            return None
        return ring._graded("a root")._from_coefficients(roots)
    if hasattr(ring, "_letters"):  # several variables
        return None
    root = x
    for _ in range(_MAX_ORBIT):
        if (power := root**p) == x:
            return root
        if len(str(root := power)) > _MAX_ORBIT_TEXT:
            break
    return None
