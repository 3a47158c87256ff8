"""The laws that a ring's methods must obey, each as a statement and a test.

They are listed so that a law relies only on earlier ones. The first to fail therefore points at the faulty method.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from bezout.modules.abilities import gcd_of
from bezout.proofs.errors import InputError
from bezout.rings.domains import BezoutDomain, ElementaryDivisorDomain, EuclideanDomain, Field, RingWithDegree
from bezout.rings.element import Element
from bezout.rings.ring import Ring


class Law(NamedTuple):
    """``holds`` takes the ring and the objects that the statement speaks of, and is asked where ``applies`` says so.

    ``inputs`` makes those objects from a sample, for a law that does not speak of any three elements.
    """

    statement: str
    applies: Callable[[Ring], bool]
    holds: Callable[..., object]
    inputs: Callable[..., Iterable[tuple[Element, ...]]] | None = None


def being(ability: type) -> Callable[[Ring], bool]:
    return lambda ring: isinstance(ring, ability)


def defining(method: str) -> Callable[[Ring], bool]:
    return lambda ring: getattr(type(ring), method) is not getattr(Ring, method)


def _from_integers(R: Ring, *_: Element) -> bool:
    pairs = ((m, n) for m in range(-3, 4) for n in range(-3, 4))
    return R(0) != R(1) and all(R(m) + R(n) == R(m + n) and R(m) * R(n) == R(m * n) for m, n in pairs)


def _is_settled(x: Element) -> bool:
    """Whether adding 0 changes nothing. A raw value that was left unreduced shows here."""
    return x + 0 == x and hash(x + 0) == hash(x)


def _integers_are_settled(R: Ring, *_: Element) -> bool:
    """If sums are not settled either, the fault is left to the laws of raw_add."""
    return all(_is_settled(R(n)) or not _is_settled(R(n) + 0) for n in (-1, 2, 3, 1000))


def _inverts(R: Field, a: Element, b: Element, c: Element) -> bool:
    return not a or a * (inverse := R.element(R.raw_inverse(a.raw))) == 1 and _is_settled(inverse)


def _reads_back(R: Ring, a: Element, b: Element, c: Element) -> bool:
    if any(str(x) == str(a) and x != a for x in (-a, b)):
        return False
    try:
        return R(str(a)) == a
    except InputError:  # nothing obliges a ring to print what the parser knows
        return True


def _divides_with_remainder(R: Ring, a: Element, b: Element, c: Element) -> bool:
    return not b or (division := a.quo_rem(b))[0] * b + division[1] == a and all(map(_is_settled, division))


def _may_be_quotient(R: EuclideanDomain, q: Element | None, b: Element) -> bool:
    """A value outside the ring may be told only by its size."""
    return not q or R.raw_size(q.raw) >= 0 and R.raw_size((q * b).raw) >= R.raw_size(b.raw)


def _remainder_is_smaller(R: EuclideanDomain, a: Element, b: Element, c: Element) -> bool:
    return not b or not (r := a % b) or R.raw_size(r.raw) < R.raw_size(b.raw)


def _size_is_natural(R: EuclideanDomain, a: Element, b: Element, c: Element) -> bool:
    if not a or not b:
        return True
    size = R.raw_size(a.raw)
    return hasattr(size, "__index__") and 0 <= size <= R.raw_size((a * b).raw)


def _divide(R: Ring, a: Element, b: Element) -> Element | None:
    quotient = R.raw_divide(a.raw, b.raw)
    return None if quotient is None else R.element(quotient)


def _associates_agree(R: Ring, a: Element, b: Element, c: Element) -> bool:
    units = [-R.one(), b.unit_part(), *filter(Element.is_unit, (b, c, *R.names().values()))]
    return all((unit * a).normalized() == a.normalized() for unit in units) and R.one().normalized().is_one()


def _with_common_factor(R: Ring, a: Element, b: Element, c: Element) -> list[tuple[Element, Element]]:
    return [(x, y) for x, y in ((a, b), (a * c, b * c)) if x and y]


def _bezout_identity(R: BezoutDomain, a: Element, b: Element) -> bool:
    g, u, v = map(R.element, R.raw_xgcd(a.raw, b.raw))
    return u * a + v * b == g and all(map(_is_settled, (g, u, v)))


def _common_divisor(R: BezoutDomain, a: Element, b: Element) -> bool:
    g = R.element(R.raw_xgcd(a.raw, b.raw)[0])
    return g.divides(a) and g.divides(b)


def _gcds_agree(R: Ring, a: Element, b: Element) -> bool:
    g, h = a.gcd(b), a._xgcd(b)[0]
    return g.divides(h) and h.divides(g)


def residue(R: BezoutDomain, a: Element, b: Element) -> Element:
    return R.element(R.raw_residue(a.raw, b.raw))


def _residue_is_congruent(R: BezoutDomain, a: Element, b: Element, c: Element) -> bool:
    if not b:
        return True
    r = residue(R, a, b)
    return b.divides(a - r) and residue(R, r, b) == r and not residue(R, c * b, b)


def _coprime_triples(R: Ring, x: Element, y: Element, w: Element) -> Iterator[tuple[Element, ...]]:
    for a, b, c in ((x, y, w), (x * y, x, w), (x * w, w, x + 1)):
        if a and c:
            common = gcd_of(R, (a, b, c))
            yield a._exact(common), b._exact(common), c._exact(common)


def _kaplansky(R: ElementaryDivisorDomain, a: Element, b: Element, c: Element) -> bool:
    p, q = map(R.element, R.raw_kaplansky(a.raw, b.raw, c.raw))
    return (p * a).gcd(p * b + q * c).is_unit()


def _factors_multiply(R: Ring, a: Element, b: Element, c: Element) -> bool:
    if not a * b:
        return True
    factors = (a * b).factor()
    product = math.prod((prime**power for prime, power in factors), start=R.one())
    is_whole = product.divides(a * b) and (a * b).divides(product)
    return is_whole and all(not prime.is_unit() and (prime.divides(a) or prime.divides(b)) for prime, _ in factors)


def _leading_coefficients_multiply(R: RingWithDegree, a: Element, b: Element, c: Element) -> bool:
    x, y = a.leading_coefficient(), b.leading_coefficient()
    return x.parent() is R.leading_ring() and bool(x) == bool(a) and (a * b).leading_coefficient() == x * y


def _term_cancels(R: RingWithDegree, a: Element, b: Element, c: Element) -> bool:
    if not a:
        return True
    term = R.term(a.leading_coefficient(), a.degree())
    return term is not None and (term == a or (a - term).degree() < a.degree())


def _term_is_as_asked(R: RingWithDegree, a: Element, b: Element, c: Element) -> bool:
    coefficient = a.leading_coefficient() or R.leading_ring().one()
    terms = ((degree, R.term(coefficient, degree)) for degree in range(-2, 3))
    return all(t is None or (t.degree(), t.leading_coefficient()) == (degree, coefficient) for degree, t in terms)


_ANY, _BEZOUT, _EUCLID, _DEGREE = map(being, (Ring, BezoutDomain, EuclideanDomain, RingWithDegree))

# These are tried on large elements too, and on those that only division reaches.
ARITHMETIC_LAWS = (
    Law("raw_equal: a = a, and a + 1 differs from a", _ANY, lambda R, a, b, c: a == a and a + 1 != a),
    Law("raw_from_int: n + 0 = n", _ANY, _integers_are_settled),
    Law("raw_add: a + 0 = a and a + b = b + a", _ANY, lambda R, a, b, c: a + 0 == a and a + b == b + a),
    Law("raw_add: (a + b) + c = a + (b + c)", _ANY, lambda R, a, b, c: (a + b) + c == a + (b + c)),
    Law("raw_neg: a + (-a) = 0 and (-a) + 0 = -a", _ANY, lambda R, a, b, c: a + -a == 0 and -a + 0 == -a),
    Law("raw_sub: (a - b) + b = a and a - b = a + (-b)", _ANY, lambda R, a, b, c: (a - b) + b == a and a - b == a + -b),
    Law("raw_is_zero: it says whether a = 0", _ANY, lambda R, a, b, c: a.is_zero() == (a == 0)),
    Law("raw_mul: a·1 = a and a·b = b·a", _ANY, lambda R, a, b, c: a * 1 == a and a * b == b * a),
    Law("raw_mul: (a·b)·c = a·(b·c)", _ANY, lambda R, a, b, c: (a * b) * c == a * (b * c)),
    Law("raw_mul: (a + b)·c = a·c + b·c", _ANY, lambda R, a, b, c: (a + b) * c == a * c + b * c),
    Law("raw_from_int: it respects sums and products", _ANY, _from_integers),
    Law("raw_mul: a·b = 0 only if a = 0 or b = 0", _ANY, lambda R, a, b, c: not a or not b or a * b),
    Law(
        "raw_hash: equal elements have equal hashes",
        _ANY,
        lambda R, a, b, c: hash((a + b) - b) == hash(a) and _is_settled(-a) and _is_settled(a * b),
    ),
    Law("raw_str: it gives text", _ANY, lambda R, a, b, c: isinstance(R.raw_str(a.raw), str)),
    Law("raw_inverse: a·(1/a) = 1", being(Field), _inverts),
    Law("raw_quo_rem: a = q·b + r", _EUCLID, _divides_with_remainder),
    Law("raw_size: it is a natural number, and size(a) ≤ size(a·b)", _EUCLID, _size_is_natural),
    Law("raw_quo_rem: the remainder of a by b is zero or smaller than b", _EUCLID, _remainder_is_smaller),
    Law(
        "raw_quo_rem: the quotient q of a by b lies in the ring, so size(b) ≤ size(q·b)",
        _EUCLID,
        lambda R, a, b, c: not b or _may_be_quotient(R, a // b, b),
    ),
    Law("raw_divide: (a·b)/b = a", _ANY, lambda R, a, b, c: not b or _divide(R, a * b, b) == a),
    Law(
        "raw_divide: a/b is None, or (a/b)·b = a",
        _ANY,
        lambda R, a, b, c: not b or (q := _divide(R, a, b)) is None or q * b == a,
    ),
    Law(
        "raw_divide: a/b is None exactly when raw_quo_rem leaves a remainder",
        _EUCLID,
        lambda R, a, b, c: not b or (_divide(R, a, b) is None) == bool(a % b),
    ),
)

ELEMENT_LAWS = (
    Law(
        "raw_str: different elements have different texts, and a text that can be read gives a",
        defining("raw_str"),
        _reads_back,
    ),
    Law(
        "raw_unit: it gives a unit, so that raw_divide finds its inverse",
        _ANY,
        lambda R, a, b, c: a.unit_part().is_unit(),
    ),
    Law("raw_unit: associates have one normal form, which for 1 is 1", defining("raw_unit"), _associates_agree),
    Law("raw_xgcd: u·a + v·b = g", _BEZOUT, _bezout_identity, _with_common_factor),
    Law("raw_xgcd: g divides a and b", _BEZOUT, _common_divisor, _with_common_factor),
    Law("raw_gcd: it agrees with raw_xgcd up to a unit", _BEZOUT, _gcds_agree, _with_common_factor),
    Law(
        "raw_residue: it keeps the class of a modulo b, fixes residues, and is 0 for c·b",
        _BEZOUT,
        _residue_is_congruent,
    ),
    Law("raw_kaplansky: p·a and p·b + q·c are coprime", being(ElementaryDivisorDomain), _kaplansky, _coprime_triples),
    Law(
        "raw_factor: the factors of a·b are primes whose product is a·b, up to a unit",
        defining("raw_factor"),
        _factors_multiply,
    ),
    Law(
        "raw_degree: deg(a·b) = deg a + deg b",
        _DEGREE,
        lambda R, a, b, c: not a * b or (a * b).degree() == a.degree() + b.degree(),
    ),
    Law(
        "raw_degree: deg(a + b) ≤ max(deg a, deg b)",
        _DEGREE,
        lambda R, a, b, c: not (a and b and a + b) or (a + b).degree() <= max(a.degree(), b.degree()),
    ),
    Law(
        "raw_leading_coefficient: it lies in leading_ring and respects products",
        _DEGREE,
        _leading_coefficients_multiply,
    ),
    Law("term: it has the degree and the leading coefficient that were asked for", _DEGREE, _term_is_as_asked),
    Law("term: subtracting the leading term of a lowers its degree", _DEGREE, _term_cancels),
)
