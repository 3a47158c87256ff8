"""Whether some polynomials have 1 as a combination, in rings that have no Bézout identity."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence

from bezout.rings.element import Element
from bezout.rings.standard.factorial import Tower
from bezout.rings.standard.numbers import GF, QQ, ZZ

Term = tuple[tuple[int, ...], Element]


def _has_one(ring: Tower, generators: Sequence[Element]) -> bool:
    """Buchberger's algorithm over a field, in the graded order. It stops at the first constant."""

    def leading(f: Element) -> Term:
        powers, c = max(ring._monomials(f._raw).items(), key=lambda term: (sum(term[0]), term[0]))
        return powers, ring._scalars.element(c)

    def multiple(pair: tuple[tuple[int, ...], Element], powers: Sequence[int], c: Element) -> Element:
        """The multiple of a monic basis element that has this leading term."""
        return pair[1] * ring.element(ring._from_monomials({tuple(map(int.__sub__, powers, pair[0])): c._raw}))

    basis: list[Term] = []
    waiting, one = list(generators), ring._scalars.one()
    while waiting := sorted(filter(None, waiting), key=lambda f: sum(leading(f)[0])):
        f = waiting.pop(0)
        while f:
            powers, c = leading(f)
            if (divisor := next((pair for pair in basis if all(map(int.__le__, pair[0], powers))), None)) is None:
                break
            f -= multiple(divisor, powers, c)
        if not f:
            continue
        if not any(powers):
            return True
        new = powers, f * ring(1 / c)
        for old in (pair for pair in basis if any(map(min, pair[0], powers))):
            top = list(map(max, old[0], powers))
            waiting.append(multiple(old, top, one) - multiple(new, top, one))
        basis.append(new)
    return False


def _over_integers(generators: Sequence[Element], variable: str) -> bool:
    """A Bézout identity over ℚ gives an integer in the ideal, and only its primes can be in the way."""
    common, cofactors = QQ[variable].zero(), list[Element]()
    for f in generators:
        common, u, v = common._xgcd(QQ[variable](f))
        cofactors = [*(u * x for x in cofactors), v]
    if not common.is_unit():
        return False
    integer = ZZ(math.lcm(*(int(c.denominator()) for x in cofactors for c in x.coefficients())))
    images = ([GF(int(p))[variable](f) for f in generators] for p, _ in integer.factor())
    return all(functools.reduce(Element.gcd, image).is_unit() for image in images)


def generate_everything(generators: Sequence[Element]) -> bool | None:
    """Decided for polynomials over a field, and for ℤ[s]. Elsewhere None."""
    ring = generators[0].parent()
    if not isinstance(ring, Tower):
        return None
    if ring._scalars.is_field():
        return _has_one(ring, generators)
    return _over_integers(generators, ring._letters[0]) if ring._scalars is ZZ and len(ring._letters) == 1 else None
