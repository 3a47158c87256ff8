"""Sparse polynomials in any number of symbols, over QQ or GF(p).

A monomial is one integer, whose digits in base 2^30 are its exponents, so that monomials multiply by addition. The
coefficients are SymPy's integers over one denominator, so that a sum of products takes one gcd.
"""

from __future__ import annotations

import functools
import heapq
import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from sympy import GF, QQ, ZZ
from sympy.polys.rings import PolyRing

from .document import MAX_SYMBOLS
from .errors import Unsettled

Integer = Any  # an element of SymPy's ZZ
Coefficient = Any  # an element of SymPy's QQ or GF(p)
Foreign = Any  # an element of SymPy's ZZ or of one of its polynomial rings
MAX_PRODUCTS = 10**8
_WIDTH, _DIGIT, _ONE = 30, 2**30 - 1, ZZ(1)


def monomial(powers: Iterable[tuple[int, int]]) -> int:
    total = 0
    for i, k in powers:
        if k > _DIGIT:
            raise Unsettled("a degree is too high")
        total += k << _WIDTH * i
    return total


def powers_of(m: int) -> dict[int, int]:
    """The exponents that are not zero, by rising symbol."""
    found = []
    while m:
        i = (m.bit_length() - 1) // _WIDTH
        found.append((i, k := m >> _WIDTH * i))
        m -= k << _WIDTH * i
    return dict(reversed(found))


def _rank(m: int) -> list[tuple[int, int]]:
    """The lexicographic order, in which earlier symbols weigh more."""
    return [(-i, k) for i, k in powers_of(m).items()]


def _content(numbers: Iterable[Integer], common: Integer) -> Integer:
    for c in numbers:
        if common == 1:
            break
        common = ZZ.gcd(common, c) if not common or c % common else common
    return common


def common_multiple(numbers: Iterable[Integer]) -> Integer:
    return functools.reduce(lambda a, b: ZZ.lcm(a, b) if a % b else a, numbers, _ONE)


def domain_of(modulus: int) -> Any:
    return GF(modulus) if modulus else QQ


class Polynomial:
    """The sum of the c·m over the items (m, c) of ``terms``, divided by a positive ``scale``. No c is zero."""

    _TOP_BITS = (1 << _WIDTH * MAX_SYMBOLS) // _DIGIT << _WIDTH - 1  # two monomials without these add with no carry

    def __init__(self, terms: dict[int, Integer], scale: Integer, modulus: int) -> None:
        if modulus:
            inverse = pow(int(scale), -1, modulus)
            terms, scale = {m: rest for m, c in terms.items() if (rest := c * inverse % modulus)}, _ONE
        self.terms, self.scale, self.modulus = terms, scale, modulus
        self._used = functools.reduce(operator.or_, terms, 0)
        self.is_ground = not self._used
        if self._used & self._TOP_BITS:
            raise Unsettled("a degree is too high")

    def new(self, terms: dict[int, Integer], scale: Integer) -> Polynomial:
        return Polynomial(terms, scale, self.modulus)

    def lowest(self) -> Polynomial:
        """With the least scale."""
        if (common := _content(self.terms.values(), self.scale)) == 1:
            return self
        return self.new({m: c // common for m, c in self.terms.items()}, self.scale // common)

    @functools.cached_property
    def _key(self) -> frozenset[tuple[int, Integer]]:
        p = self.lowest()
        return frozenset([*p.terms.items(), (-1, p.scale)])

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self._key == other._key

    def __len__(self) -> int:
        return len(self.terms)

    @functools.cached_property
    def symbols(self) -> frozenset[int]:
        return frozenset(powers_of(self._used))

    def degree(self, i: int) -> int:
        """It is -1 for zero."""
        place = _DIGIT << _WIDTH * i
        return max((m & place for m in self.terms), default=-1) >> _WIDTH * i

    def _coefficient(self, c: Integer) -> Coefficient:
        return GF(self.modulus)(c) if self.modulus else QQ.dtype(c, self.scale)

    def items(self, most: int | None = None) -> list[tuple[dict[int, int], Coefficient]]:
        """Exponents and coefficients, the leading term first."""
        chosen = sorted(self.terms, key=_rank, reverse=True)[:most]
        return [(powers_of(m), self._coefficient(self.terms[m])) for m in chosen]

    @functools.cached_property
    def LC(self) -> Coefficient:
        return self._coefficient(self.terms[max(self.terms, key=_rank)] if self.terms else 0)

    def scaled(self, numerator: Integer, denominator: Integer = 1) -> Polynomial:
        if denominator < 0:
            numerator, denominator = -numerator, -denominator
        return self.new({m: c * numerator for m, c in self.terms.items() if numerator}, self.scale * denominator)

    def over_lead_of(self, other: Polynomial) -> Polynomial:
        return self.scaled(other.scale, other.terms[max(other.terms, key=_rank)])

    def derivative(self, i: int) -> Polynomial:
        shift = _WIDTH * i
        terms = {m - (1 << shift): c * k for m, c in self.terms.items() if (k := m >> shift & _DIGIT)}
        return self.new(terms, self.scale)

    def split(self, symbols: Iterable[int]) -> dict[int, Polynomial]:
        """The coefficients as a polynomial in these symbols, by monomial."""
        places, parts = monomial((i, _DIGIT) for i in symbols), defaultdict[int, dict[int, Integer]](dict)
        for m, c in self.terms.items():
            parts[m & places][m & ~places] = c
        return {m: self.new(terms, self.scale) for m, terms in parts.items()}

    def rewritten(self, i: int, degree: int, image: Polynomial) -> Polynomial:
        """With symbol i to this degree replaced by an image of lower degree in it, as often as that goes."""
        p, place, step = self, _DIGIT << _WIDTH * i, degree << _WIDTH * i
        while p._used & place >= step and (high := {m - step: c for m, c in p.terms.items() if m & place >= step}):
            low = p.new({m: c for m, c in p.terms.items() if m & place < step}, p.scale)
            p = dot([(low, p.new({0: _ONE}, _ONE)), (p.new(high, p.scale), image)], p.modulus)
        return p

    def __mul__(self, other: Polynomial) -> Polynomial:
        if len(other.terms) != 1:
            return other * self if len(self.terms) == 1 else dot([(self, other)], self.modulus)
        ((n, b),) = other.terms.items()
        return Polynomial({m + n: a * b for m, a in self.terms.items()}, self.scale * other.scale, self.modulus)

    def divided(self, other: Polynomial) -> Polynomial | None:
        """The quotient, if there is no remainder. By Gauss's lemma a primitive divisor leaves whole coefficients."""
        content, p = _content(other.terms.values(), ZZ.zero), self.modulus
        (top, lead), *lower = sorted(((m, c // content) for m, c in other.terms.items()), reverse=True)
        rest, waiting, quotient = dict(self.terms), sorted(-m for m in self.terms), {}
        inverse = pow(int(lead), -1, p) if p else 0
        while waiting:
            m = -heapq.heappop(waiting)
            c, left = (rest.pop(m) * inverse % p, 0) if p else divmod(rest.pop(m), lead)
            if left or c and (m < top or (m - top) & self._TOP_BITS):  # a borrow sets a top bit
                return None
            for n, b in lower if c else ():
                if (k := m - top + n) not in rest:
                    heapq.heappush(waiting, -k)
                rest[k] = rest.get(k, 0) - c * b
            if c:
                quotient[m - top] = c * other.scale
        return self.new(quotient, self.scale * content).lowest()


def dot(pairs: Iterable[tuple[Polynomial, Polynomial]], modulus: int) -> Polynomial:
    """The sum of the products."""
    listed = [(p.terms, q.terms, p.scale * q.scale) for p, q in pairs]
    scale, total = common_multiple(own for _, _, own in listed), dict[int, Integer]()
    for p, q, own in listed:
        if len(p) * len(q) > MAX_PRODUCTS:
            raise Unsettled(f"a product of {len(p)} by {len(q)} terms is too large")
        short, long, factor = (p, q, scale // own) if len(p) < len(q) else (q, p, scale // own)
        for m, a in short.items():
            a *= factor
            for n, b in long.items():
                n += m
                total[n] = total[n] + a * b if n in total else a * b
    return Polynomial({m: c for m, c in total.items() if c}, scale, modulus).lowest()


# Two homomorphisms into rings of SymPy's, each with its way back

Bridge = tuple[Any, Callable[[Polynomial], Foreign], Callable[[Foreign], Polynomial]]  # a domain, there, and back


def by_sympy(symbols: Iterable[int], modulus: int) -> Bridge:
    used = sorted(symbols) or [0]
    ring = PolyRing([f"x{i}" for i in used], domain_of(modulus))

    def there(p: Polynomial) -> Foreign:
        return ring.from_dict({tuple(powers.get(i, 0) for i in used): c for powers, c in p.items()})

    def back(x: Foreign) -> Polynomial:
        scale, x = x.clear_denoms() if not modulus else (1, x)
        return Polynomial({monomial(zip(used, powers)): ZZ(int(c)) for powers, c in x.items()}, ZZ(scale), modulus)

    return ring.to_domain(), there, back


def by_integers(rows: list[list[Polynomial]], modulus: int) -> Bridge | None:
    """For sums of principal minors of a matrix with whole coefficients, unless they may be sparse or huge.

    The symbols become powers of 2 so high that the coefficients can be read as digits (Kronecker).
    """
    monomials = [powers_of(m) for m in {m for row in rows for p in row for m in p.terms} | {0}]
    steps = {i: math.gcd(*(powers.get(i, 0) for powers in monomials)) for i in set().union(*monomials)}
    places, count = {}, 1
    for i, step in steps.items():
        places[i], count = count, count * (1 + sum(max(0, *(p.degree(i) for p in row)) for row in rows) // step)
    bound = math.prod(1 + sum(abs(c) for p in row for c in p.terms.values()) for row in rows)
    size = int(bound).bit_length() // 8 + 1  # in bytes, with room for a sign
    if len(steps) > 2 or count * size > 2**23 or count > 4 * math.comb(len(rows) + len(monomials) - 1, len(rows)):
        return None
    slots = [0]
    for i, end in zip(places, [*list(places.values())[1:], count]):
        slots = [m + monomial([(i, k * steps[i])]) for k in range(end // places[i]) for m in slots]
    shifts, half = {m: 8 * size * k for k, m in enumerate(slots)}, 1 << 8 * size - 1

    def back(x: Foreign) -> Polynomial:
        raised = int(x) + int.from_bytes(half.to_bytes(size, "little") * count, "little")
        digits = raised.to_bytes(size * count, "little")
        found = (int.from_bytes(digits[k * size : (k + 1) * size], "little") - half for k in range(count))
        return Polynomial({m: ZZ(c) for m, c in zip(slots, found) if c}, _ONE, modulus)

    return ZZ, lambda p: ZZ(sum(c << shifts[m] for m, c in p.terms.items())) // p.scale, back
