"""Claims that a list holds all the prime factors of an element, or all its roots in a half plane or a box."""

from __future__ import annotations

import itertools

from sympy import Poly, Symbol, isprime

from . import curve, document
from .constants import S, Z
from .document import Json
from .errors import BadFile, Unsettled, require
from .facts import Parts, holds
from .linear import product
from .reader import Reader
from .stability import count_roots, require_root, sign
from .values import Value
from .winding import zeros_in_box

Powers = list[tuple[Value, int]]


def powers_of(R: Reader, data: Json, key: str = "prime") -> Powers:
    items = (document.keyed(item, f"a {key}", f"{key} power") for item in document.listed(data, f"the {key}s"))
    return [(R.element(x[key], f"a {key}"), document.whole(x["power"], "a power", 1, 10**5)) for x in items]


def powers_text(powers: Powers) -> str:
    return "[" + ", ".join(f"({p.text()})^{k}" for p, k in powers) + "]"


def region_text(given: Parts) -> str:
    if "right_of" in given and "box" in given:
        raise BadFile('the inputs have either "right_of" or "box"')
    if "box" in given:
        return " that vanish where {} <= Re s <= {} and {} <= Im s <= {}".format(*(x.text() for x in _box(given)))
    if "right_of" in given:
        return f" that vanish where Re s >= {given.R.constant(given['right_of'], 'right_of').text()}"
    return ""


def _box(given: Parts) -> list[Value]:
    if len(sides := given.elements("box", given.R.constant)) != 4:
        raise BadFile("a box is [left, right, bottom, top]")
    return sides


def _is_prime(R: Reader, p: Value, x: Value) -> bool:
    """In ℰ, a real x keeps its conjugate roots together."""
    K = R.K
    if R.kind == "integers":
        if (n := int(p.num.LC.numerator)) >= 2**64:
            K.assumptions.append(f"{n} is prime, as the Baillie-PSW test suggests")
        return bool(isprime(n))
    if R.kind == "field" or Z in p.symbols() or S in p.denominator().symbols():
        return R.kind == "E" and K.is_zero(p - K.symbol(Z))
    c = p.coefficients(S)
    if len(c) <= 2:
        return len(c) == 2
    if R.kind == "E":
        if len(c) > 3 or not K.is_real(p) or not K.is_real(x / R.leading(R.leading(x), Z)) or K.has_parameters(p):
            return False
        R.statement += "; conjugate roots stay together" * ("stay together" not in R.statement)
        return sign(c[0] * c[2] * 4 - c[1] * c[1]) > 0
    if R.ring.startswith("K") or not all(map(Value.is_rational, c)):
        raise Unsettled(f"the checker tests irreducibility over QQ and GF(p), and not that of {p}")
    return bool(Poly([a.num.LC for a in c[::-1]], Symbol("s"), domain=K.domain).is_irreducible)


def _count_in_box(R: Reader, x: Value, sides: list[Value], known: int) -> int:
    """A zero on a side blocks the count. Then a wider box must hold no more than those that are known."""
    left, right, bottom, top = sides
    require(sign(right - left) >= 0 <= sign(top - bottom), "the sides of the box are not in order")
    for bits in (0, 12, 40, 160):
        room, i = R.number(bits and 1, 2**bits), R.K.root_of_minus_one(2)
        (a, b), (c, d) = (left - room, right + room), ((bottom - room) * i, (top + room) * i)
        corners = [a + c, b + c, b + d, a + d]
        above, below = (zeros_in_box(n, R.delay, corners, bits + 16) for n in (x.numerator(), x.denominator()))
        if above is not None and below is not None and (not bits or above - below == known):
            return above - below
    raise Unsettled("there are other zeros in the box, or very near it")


def _are_all_zeros(given: Parts, x: Value, factors: Powers, count: Json) -> None:
    """The powers of some polynomials in s have all the zeros of x in a closed region, and each has one there."""
    R, count = given.R, document.keyed(count, "a count", "", "strip on_line" * ("right_of" in given))
    sides = _box(given) if "box" in given else [R.constant(given["right_of"], "right_of")]
    if R.kind != "E":
        raise BadFile("a half plane or a box needs the ring E")
    require(not any(Z in f.symbols() for f, _ in factors), "z vanishes nowhere")
    are_numbers = all(map(R.K.is_real, sides)) and not R.K.has_parameters(x, R.delay, *sides)
    require(are_numbers, "a region needs numbers, and real sides")
    known, i = 0, R.K.root_of_minus_one(2)
    for f, k in factors:
        if (roots := curve.exact_roots(f)) is None:
            raise Unsettled(f"the roots of {f} have no closed form")
        gaps = (
            (r, [(y - side) * (-1) ** j for j, (y, side) in enumerate(zip([r, r, -i * r, -i * r], sides))])
            for r in roots
        )
        inside = [root for root, clearances in gaps if all(sign(gap) >= 0 for gap in clearances)]
        require(inside, f"{roots[0]} lies outside the region")
        for root in inside:
            require_root(R, x, root, k)
        known += k * len(inside)
    total = _count_in_box(R, x, sides, known) if "box" in given else sum(count_roots(R, x, sides[0], count))
    holds(R, total == known, "the argument principle counts no other zeros")


def _are_distinct(R: Reader, powers: Powers) -> None:
    holds(R, all(R.K.is_nonzero(a - b) for (a, _), (b, _) in itertools.combinations(powers, 2)), "none is listed twice")


def are_prime_powers(given: Parts, x: Value, powers: Powers, count: Json) -> None:
    R = given.R
    require(R.K.is_nonzero(x), "zero has no factors")
    holds(R, all(R.is_normalized(p) and _is_prime(R, p, x) for p, _ in powers), "each factor is a normalized prime")
    _are_distinct(R, powers)
    if R.kind == "E" and any(R.degree(p) == 2 for p, _ in powers):
        require(all(R.K.is_real(p) for p, _ in powers), "a complex prime stands beside a pair, and may divide it")
    if region_text(given):
        return _are_all_zeros(given, x, powers, count)
    document.keyed(count, "a count", "")
    whole = product(R.K, (R.power(p, k) for p, k in powers))
    lead = R.number(1 if x.num.LC > 0 else -1) if R.kind == "integers" else R.leading(R.leading(x), Z)
    holds(R, R.K.is_zero(whole * lead - x), "the product of the prime powers is the element, but for a unit")


def prime_factors(R: Reader) -> None:
    given = Parts(R, "element | right_of box", "factors", "| count")
    x, powers = R.element(given["element"], "the element"), powers_of(R, given["factors"])
    R.statement = f"the prime powers in {x.text()}{region_text(given)} are {powers_text(powers)}, in {R.ring_text()}"
    are_prime_powers(given, x, powers, given.get("count", {}))


def roots(R: Reader) -> None:
    given = Parts(R, "element | right_of box", "roots", "| count")
    x, found = R.element(given["element"], "the element"), powers_of(R, given["roots"], "root")
    listed = ", ".join(f"{root.text()} of order {k}" for root, k in found) or "none"
    where = region_text(given).replace("that vanish where", "with")
    R.statement = f"the roots of {x.text()}{where} are: {listed}; in {R.ring_text()}"
    require(R.kind in ("polynomials", "E") and R.K.is_nonzero(x), "roots are those of a nonzero function")
    require(not any(root.symbols() & {S, Z} for root, _ in found), "a root is not a constant")
    factors = [(R.K.symbol(S) - root, k) for root, k in found]
    _are_distinct(R, found)
    if region_text(given):
        return _are_all_zeros(given, x, factors, given.get("count", {}))
    whole = product(R.K, (R.power(f, k) for f, k in factors))
    R.require_divides(whole, x, "the roots do not have these orders")
    rest = R.member(x / whole, "the cofactor")
    if R.K.is_zero(rest - R.leading(R.leading(rest), Z) * R.K.symbol(Z) ** max(rest.terms(Z))):
        return R.proved("what remains has no root")
    if R.kind == "E" or R.ring.startswith("K") or not all(map(Value.is_rational, c := rest.coefficients(S))):
        raise Unsettled(f"the checker cannot show that {rest} has no root in the field")
    R.statement += "; roots outside its field of coefficients do not count"
    primes = Poly([a.num.LC for a in c[::-1]], Symbol("s"), domain=R.K.domain).factor_list()[1]
    holds(R, all(p.degree() > 1 for p, _ in primes), "what remains has no linear factor")


CLAIMS = {"prime factors": prime_factors, "roots": roots}
