"""The constants that Bézout identities create.

An interpolant is the polynomial h(s), of degree below that of f^k, that agrees with a(s, z)/q(s, z) on the curve
z = exp(-delay·s) to order k at each root of f. Its coefficients are symbols. They are real when the data are, need no
splitting field, and stay small where their closed forms would grow like determinants.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import acb, acb_poly, ctx

from bezout.rings import printing
from bezout.rings.formulas.curve import Enclosure, enclose_roots, series_quotient, taylor
from bezout.rings.formulas.division import common_denominator, common_factor, divide, euclid
from bezout.rings.formulas.formula import ONE, ZERO, Formula, S, Symbol, Z
from bezout.rings.formulas.functions import conjugate, exact_roots, exp
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.symbols import digest

_MAX_ROOTS_TO_EXPAND = 6
_MAX_TERMS_AT_ROOTS = 12
_MAX_EXPANDED_TERMS = 20_000
_MAX_SIZE_TO_INVERT = 40
_MAX_TERMS_TO_REDUCE = 40
_MAX_TERMS_AT_ZERO = 300  # more, since zeros at s = 0 are common, and new constants would hide them


@dataclass(frozen=True, eq=False)
class Interpolant:
    """a and q are polynomials in s and z, f is monic and squarefree, and q has no zero at a root of f."""

    a: Formula
    q: Formula
    f: Formula
    order: int
    delay: Formula

    def __reduce__(self) -> tuple[Any, ...]:
        return Interpolant, (self.a, self.q, self.f, self.order, self.delay)

    @cached_property
    def name(self) -> str:
        return digest(str(self.order), *(part.key() for part in self.parts()))

    @cached_property
    def length(self) -> int:
        return self.f.degree(0) * self.order

    @cached_property
    def is_real(self) -> bool:
        return all(x.is_plainly_real() or x.rests_on_roots() and conjugate(x) == x for x in self.parts())

    @cached_property
    def phase(self) -> Formula | None:
        """The constant that conjugation multiplies this by, if f is real, and a and q are real up to constants."""
        ratios = []
        for x in (self.a, self.q):
            c = min((c for _, c in x.by_powers([0, 1])), key=lambda c: len(c.num), default=ZERO) / x.denominator()
            with working_precision(256):
                may_be_zero = c.ball().contains(0)
            if may_be_zero or conjugate(x) * c - x * conjugate(c):
                return None
            ratios.append(conjugate(c) / c)
        return None if conjugate(self.f) - self.f else (ratios[0] / ratios[1]).lean()

    @cached_property
    def parameters(self) -> frozenset[str]:
        return frozenset().union(*(part.parameters() for part in self.parts()))

    @cached_property
    def rests_on_roots(self) -> bool:
        return self.f.rests_on_roots()

    @cached_property
    def roots(self) -> list[Formula] | None:
        return exact_roots(self.f)

    @cached_property
    def depth(self) -> int:
        """How deeply other interpolants are nested in the definition."""
        return max((1 + inner.depth for part in self.parts() for inner in interpolants_in(part)), default=0)

    def parts(self) -> tuple[Formula, ...]:
        return self.a, self.q, self.f, self.delay

    def mapped(self, image: Callable[[Formula], Formula]) -> Interpolant:
        return Interpolant(image(self.a), image(self.q), image(self.f), self.order, image(self.delay))

    def polynomial(self) -> Formula:
        return Formula.linear([Coefficient(self, power) for power in range(self.length)])

    def balls(self) -> list[acb]:
        """Hermite's formula on enclosures of the roots."""
        cached = self.__dict__.get("_balls", (0, []))
        if cached[0] < ctx.prec:
            cached = self.__dict__["_balls"] = (ctx.prec, self._enclose())
        return cached[1]

    def _enclose(self) -> list[acb]:
        roots, k = enclose_roots(self.f), self.order
        if roots is None:
            return [acb("nan", "nan")] * self.length
        a, q, f = (Enclosure(part, self.delay) for part in (self.a, self.q, self.f))
        total = acb_poly(0)
        for root in roots:
            shift = acb_poly([-root, 1])
            series = series_quotient(a.taylor(root, k), q.taylor(root, k))
            slope = f.taylor(root, k + 1)[1:]
            for _ in range(k):
                series = series_quotient(series, slope)
            total += (f.rows[0] // shift) ** k * acb_poly(series)(shift)
        coefficients = [total[power] for power in range(self.length)]
        return [acb(c.real) for c in coefficients] if self.is_real else coefficients

    @cached_property
    def closed_form(self) -> Formula | None:
        """Hermite's formula on exact roots, unless there are none or it would be huge."""
        if self.a.degree(1) <= 0 and self.q == ONE:
            return divide(self.a, self.f**self.order, 0)[1]
        count = self.f.degree(0)
        size = max(len(self.q.split(1)), 1) ** (count * self.order) * len(self.a.split(1)) * math.factorial(count)
        roots = self.roots if count <= _MAX_ROOTS_TO_EXPAND and size <= _MAX_EXPANDED_TERMS else None
        if roots is None:
            return None
        k, terms = self.order, []
        for root in roots:
            cofactor = divide(self.f, S - root, 0)[0] ** k
            series = series_quotient(taylor(self.a, root, k, self.delay), taylor(self.q, root, k, self.delay))
            series = series_quotient(series, taylor(cofactor, root, k, self.delay))
            terms.append(cofactor * Formula.sum(c * (S - root) ** power for power, c in enumerate(series)))
        return Formula.sum(terms)


class Coefficient(Symbol):
    """One coefficient of an interpolant."""

    rank = 6
    interpolant: Interpolant
    power: int

    def __new__(cls, interpolant: Interpolant, power: int) -> Coefficient:
        self = object.__new__(cls)
        self.interpolant, self.power = interpolant, power
        self.is_real, self.parameters = interpolant.is_real, interpolant.parameters
        self.rests_on_roots = interpolant.rests_on_roots
        return self.interned(f"{interpolant.name}_{power:05}")

    def __reduce__(self) -> tuple[Any, ...]:
        return Coefficient, (self.interpolant, self.power)

    def _enclose(self) -> acb:
        return self.interpolant.balls()[self.power]

    def roots_of(self, f: Formula) -> list[Formula] | None:
        """s^k less its interpolant at k roots is the modulus itself."""
        h = self.interpolant
        return h.roots if h.order == 1 and h.q == ONE and h.a == S**h.length and f == h.a - h.polynomial() else None

    def mapped(self, image: Callable[[Formula], Formula]) -> Coefficient:
        return Coefficient(self.interpolant.mapped(image), self.power)

    def mirrored(self, conjugate: Callable[[Formula], Formula]) -> Formula:
        phase = None if self.rests_on_roots or self.parameters else self.interpolant.phase
        return super().mirrored(conjugate) if phase is None else phase * self.formula()

    def text(self, exponent: int = 1) -> str:
        return printing.power(f"h{self.interpolant.name[:6]}_{self.power}", exponent)


def interpolants_in(x: Formula) -> list[Interpolant]:
    found = {symbol.interpolant.name: symbol.interpolant for symbol in x.symbols() if isinstance(symbol, Coefficient)}
    return list(found.values())


def expanded(x: Formula) -> Formula | None:
    """x without interpolants, in roots and exponentials; None when that is out of reach."""
    while found := interpolants_in(x):
        outer = max(found, key=lambda interpolant: interpolant.depth)
        h = outer.closed_form
        if h is None:
            return None
        used = [c for c in x.symbols() if isinstance(c, Coefficient) and c.interpolant.name == outer.name]
        degree = max(int(part.degrees()[x.scope.index[c]]) for c in used for part in (x.num, x.den))
        if (len(x.num) + len(x.den)) * (len(h.num) + len(h.den)) ** degree > 50 * _MAX_EXPANDED_TERMS:
            return None
        coefficients = h.split(0)
        x = x.substitute({c: coefficients.get(c.power, ZERO) for c in used})
    return x


def inverse_modulo(x: Formula, modulus: Formula) -> Formula:
    rational = x.to_flint(0), modulus.to_flint(0)
    if rational[0] is not None and rational[1] is not None:
        return Formula.from_flint(rational[0].xgcd(rational[1])[1], 0)
    return euclid(x, modulus, 0)[1]


def is_free_of_delays(a: Formula, q: Formula, f: Formula, modulus: Formula) -> bool:
    """Whether a/q is the quotient of the leading coefficients in z modulo a power of f, by which both are reduced."""
    if a.degree(1) != q.degree(1) or divide(a * q.top(1) - q * a.top(1), modulus, 0)[1]:
        return False
    return common_factor(q.top(1), f, 0).degree(0) == 0


def _inverse_would_swell(x: Formula, f: Formula, order: int) -> bool:
    """An inverse modulo f^order is a ratio of determinants, and is long if they hold transcendental constants."""
    if x.degree(0) == 0 or f.degree(0) == 1 or all(c.is_free or c.relation for c in (*x.symbols(), *f.symbols())):
        return False
    return (len(x.num) + len(f.num)) * f.degree(0) * order > _MAX_SIZE_TO_INVERT


def _needs_no_exponentials(h: Interpolant) -> bool:
    """Whether z is rational, or nearly so, at one or two roots. As symbols, such values would hide their relations."""
    if h.f.degree(0) > 2 or h.depth or h.parameters or not (h.f.symbols() or h.delay.symbols()):
        return False
    roots = exact_roots(h.f) if h.f.is_free() or h.f.degree(0) == 1 else None
    return roots is not None and all(exp(-h.delay * root).is_free() for root in roots)


def would_swell(a: Formula, q: Formula, f: Formula, order: int) -> bool:
    """Whether a/q modulo f^order is far shorter with constants of its own than it is when a and q are reduced."""
    parts = a, q, f
    if any(x.parameters() for x in parts):
        return False
    terms = sum(len(x.num) + len(x.den) - 1 for x in parts)
    if f.degree(0) > 2 and len(q.split(1)) > 1:
        return True
    if all(symbol.is_free or symbol.relation for x in parts for symbol in x.symbols()):
        return False
    return terms * order > (_MAX_TERMS_AT_ZERO if f == S else _MAX_TERMS_TO_REDUCE // min(f.degree(0), 2))


def named_interpolant(a: Formula, q: Formula, f: Formula, order: int, delay: Formula) -> Formula:
    """The interpolant of a/q with new constants, defined by the data as they are."""
    ratio = q.denominator() / a.denominator()
    a, q = a.numerator() * ratio.numerator(), q.numerator() * ratio.denominator()
    return Interpolant(a.lean(), q.lean(), f, order, delay).polynomial() if a else a


def interpolate(
    numerators: Sequence[Formula], q: Formula, f: Formula, order: int, delay: Formula, most_shared: int = 64
) -> list[Formula]:
    """For each a, the polynomial in s of degree below that of f^order that agrees with a/q modulo f^order.

    f is monic and squarefree. Neither q nor any denominator may vanish at a root of f.

    Up to ``most_shared`` symbols, the results share one interpolant for each power of z, so that every linear relation
    among them holds formally. At s = 0, and for a single delay at a single root, they are written out at once.
    """
    modulus = f**order

    def reduced(x: Formula) -> Formula:
        return divide(x, modulus, 0)[1].lean()

    common = common_denominator([*numerators, q])
    numerators, q = [a * common for a in numerators], q * common
    powers = {power for a in numerators for power in a.split(1)}
    is_long = f.rests_on_roots() and max((len(a.num) for a in numerators), default=0) > _MAX_TERMS_AT_ROOTS
    if is_long or len(q.split(1)) > 1 and f != S and len(powers) * modulus.degree(0) > most_shared:
        q = q.lean()  # one interpolant each, from data that are not reduced: that would swell their coefficients
        return Formula.together(
            [Interpolant(a.lean(), q, f, order, delay).polynomial() if a else a for a in numerators]
        )
    numerators, q = [reduced(a) for a in numerators], reduced(q)
    rows = q.split(1)
    if len(rows) == 1 and not _inverse_would_swell(rows[min(rows)], f, order):
        ((shift, factor),) = rows.items()
        inverse = inverse_modulo(factor, modulus)
        numerators, q = [reduced(a * inverse) for a in numerators], Z**shift

    @functools.cache
    def basis(power: int) -> Formula:
        lowest = min(power, min(rows))
        return single(Z ** (power - lowest), q / Z**lowest)

    def single(a: Formula, q: Formula) -> Formula:
        if not a or q == ONE and a.degree(1) == 0:
            return a
        interpolant = Interpolant(a, q, f, order, delay)
        if f == S or f.degree(0) == 1 and len(rows) == 1:
            root = S - f
            series = series_quotient(taylor(a, root, order, delay), taylor(q, root, order, delay))
            return Formula.sum(c * f**power for power, c in enumerate(series))
        closed = interpolant.closed_form if _needs_no_exponentials(interpolant) else None
        return interpolant.polynomial() if closed is None else closed.lean()

    if f == S:
        return [single(a, q) for a in numerators]
    return [reduced(Formula.sum(c * basis(power) for power, c in a.split(1).items())) for a in numerators]
