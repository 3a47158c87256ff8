"""Functions on the curve z = exp(-delay·s): series, roots, interpolants, and membership in ℰ."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import sympy

from . import intervals
from .constants import S, Symbol, Z
from .errors import BadFile, Unsettled, require
from .intervals import Ball
from .roots import Number, horner
from .values import Value

if TYPE_CHECKING:
    from .decide import Field

MAX_ORDER = 2000

# Lists of coefficients, which are all values or all balls


def _product(a: list[Number], b: list[Number]) -> list[Number]:
    result = [a[0] * 0] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            result[i + j] = result[i + j] + x * y
    return result


def quotient(a: list[Number], b: list[Number]) -> list[Number]:
    """The power series a/b, as long as a."""
    scale = b[0].inverse()
    result: list[Number] = []
    for c in a:
        result.append(sum((-x * y for x, y in zip(b[1:], reversed(result))), c) * scale)
    return result


# Taylor coefficients of a polynomial n in s and z


def _require_order(length: int) -> None:
    if length > MAX_ORDER:
        raise Unsettled(f"zeros are examined only up to order {MAX_ORDER}")


def _scaled_derivatives(n: Value, length: int, delay: Value) -> list[Value]:
    _require_order(length)
    found = [n]
    for k in range(1, length):
        found.append((found[-1].derivative(S) - found[-1].derivative(Z) * (delay * n.K.symbol(Z))) / k)
    return found


def taylor(n: Value, point: Value, length: int, delay: Value) -> list[Value]:
    """Each coefficient of a power of z is shifted to the point, and multiplied by the series of that power."""
    _require_order(length)
    K, pairs, power = n.K, [[(n.K.one, n.K.number(0))] for _ in range(length)], functools.cache(point.__pow__)
    for (j,), row in n.split([Z]).items():
        delayed, terms = [K.exp(-delay * point) ** j if j else K.one], row.split([S]).items()
        for k in range(1, length if j else 0):
            delayed.append(delayed[-1] * delay * K.number(-j, k))
        for k in range(length):
            if found := [(c, power(i - k) * math.comb(i, k)) for (i,), c in terms if i == k or i > k and point.num]:
                for total, pair in zip(pairs[k:], itertools.product([K.dot(*zip(*found))], delayed)):
                    total.append(pair)
    return [K.dot(*zip(*total)) for total in pairs]


def enclosed_taylor(n: Value, length: int, delay: Value) -> Callable[[Ball], list[Ball]]:
    K = n.K
    tables = [{at: K.ball(c) for at, c in x.split([S, Z]).items()} for x in _scaled_derivatives(n, length, delay)]

    def at(s: Ball) -> list[Ball]:
        z = intervals.exp(-K.ball(delay) * s) if Z in n.symbols() else s
        return [sum((c * s**i * z**j for (i, j), c in table.items()), s * 0) for table in tables]

    return at


def series(x: Value, point: Value, length: int, delay: Value) -> list[Value]:
    """The Taylor coefficients of an entire fraction."""
    skip = order(x.denominator(), point, delay)
    return quotient(*(taylor(part, point, skip + length, delay)[skip:] for part in (x.numerator(), x.denominator())))


def order(g: Value, point: Value, delay: Value) -> int:
    """The multiplicity of a point as a root of a nonzero polynomial in s."""
    coefficients = taylor(g, point, max(g.terms(S)) + 1, delay)
    return next(k for k, c in enumerate(coefficients) if g.K.is_nonzero(c))


# The roots of a squarefree polynomial f in s


def _defined_roots(f: Value) -> list[Value] | None:
    """The roots of a product of the s - λ over zeros λ, or of s^k less the interpolant of s^k at k such roots."""
    K, s = f.K, f.K.symbol(S)
    for h in interpolants_in(f):
        if h.is_remainder and not (h.a - K.polynomial(dict(enumerate(h.symbols)), S) - f).num:
            return h.defined_roots if h.k == 1 and not (h.a - s ** len(h.symbols)).num else None
    zeros = [K.symbol(i) for i in K.of_kind(f, "zero")]
    fits = len(zeros) == f.num.degree(S) and not f.den
    return zeros if zeros and fits and math.prod((s - x for x in zeros), start=K.number(1)).num == f.num else None


def _is_complex(x: Value) -> bool:
    """Whether the coefficients in s and z are complex numbers, which a plant over another field need not have."""
    return not x.K.characteristic and set(x.K.of_kind(x, "variable")) <= {S, Z}


def exact_roots(f: Value) -> list[Value] | None:
    """The roots, if f has degree at most 2 or rational coefficients, or is made from zeros."""
    if defined := _defined_roots(f):
        return defined
    K, c = f.K, f.coefficients(S)
    if len(c) <= 2:
        return [(-c[0] / c[1]).cancelled()] if len(c) == 2 else []
    if len(c) == 3 and not (discriminant := c[1] * c[1] - c[0] * c[2] * 4).num and K.characteristic != 2:
        return [-c[1] / (c[2] * 2)] * 2
    if not _is_complex(f):
        return None
    if len(c) == 3:
        unit, factors = K.factor((discriminant.numerator() * discriminant.denominator()).num)
        square, rest = (Value(K, K.expand({p: divmod(k, 2)[i] for p, k in factors.items()})) for i in (0, 1))
        if K.has_parameters(rest):
            return None
        radical = square * K.sqrt(K.number(unit.numerator, unit.denominator)) * K.sqrt(rest)
        radical /= discriminant.denominator()
        return [((radical * side - c[1]) / (c[2] * 2)).cancelled() for side in (1, -1)]
    balls = K.refine(lambda: K.root_balls(c)) if all(x.is_rational() for x in c) else None
    roots = [K.root(c, functools.partial(x.centre, x.bits), f"root({f.text()}, {x})") for x in balls or ()]
    return roots if len({x.key() for x in roots}) == len(c) - 1 else None


def avoids_roots(n: Value, f: Value, delay: Value) -> bool:
    """True if n is shown not to vanish at any root of f."""
    if (key := (n.key(), f.key(), delay.key())) not in f.K.apart:
        is_algebraic = n.symbols() <= {S, Z if delay.num and delay.is_rational() else S} and f.symbols() <= {S}
        is_exact = is_algebraic and not n.den and not f.den
        f.K.apart[key] = _shares_no_root(n, f) if is_exact else _seen_to_avoid(n, f, delay)
    return f.K.apart[key]


def _shares_no_root(n: Value, f: Value) -> bool:
    """Over QQ. At a root other than 0, z is transcendental (Lindemann), so n vanishes only if its coefficients do."""
    K, origin = f.K, {S: f.K.number(0), Z: f.K.one}

    def dense(x: Value) -> sympy.Poly:
        return sympy.Poly.from_dict({(k,): c.num.LC for k, c in x.terms(S).items()}, sympy.Dummy(), domain=K.domain)

    shared = itertools.accumulate((dense(c).rep for c in (f, *n.terms(Z).values())), lambda a, b: a.gcd(b))
    return any(g.is_ground for g in shared) and any(x.substitute(origin).num for x in (n, f))


def _seen_to_avoid(n: Value, f: Value, delay: Value) -> bool:
    def attempt() -> bool:
        at = enclosed_taylor(n, 1, delay)
        return all(at(root)[0].excludes_zero() for root in roots())

    roots = functools.partial(f.K.root_balls, f.coefficients(S))
    return _is_complex(n) and _is_complex(f) and bool(f.K.refine(attempt, intervals.PRECISIONS[:3]))


class Interpolant:
    """The polynomial h(s), of degree below that of f^k, that agrees with a/q to order k at each root of f."""

    def __init__(self, K: Field, names: list[str], a: Value, q: Value, f: Value, k: int, delay: Value) -> None:
        self.K, self.names, self.a, self.q, self.f, self.k, self.delay = K, names, a, q, f, k, delay
        parts = a, q, f, delay
        for part, allowed in zip(parts, ({S, Z}, {S, Z}, {S}, set())):
            if K.of_kind(part.denominator(), "variable") or not set(K.of_kind(part, "variable")) <= allowed:
                raise BadFile("an interpolant is defined by polynomials in s and z, a polynomial in s, and a constant")
        self.modulus = f.coefficients(S)
        require(
            names and len(names) == k * (len(self.modulus) - 1), "an interpolant needs one name for each coefficient"
        )
        require(K.is_zero(self.modulus[-1] - 1), f"the modulus of {names[0]} is not monic")
        if not avoids_roots(f.derivative(S), f, delay):
            raise Unsettled(f"cannot show that the modulus of {names[0]} is squarefree")
        if not avoids_roots(q, f, delay):
            raise Unsettled(f"cannot show that the denominator of {names[0]} is not zero at the roots of {f}")
        K.assume_apart(q, f, delay)
        is_real = all(K.is_plainly_real(x) or K.is_proved_zero(x - K.conjugate(x)) for x in parts)
        self.first, has_parameters = len(K.table), K.has_parameters(*parts)  # conjugating may have added symbols
        self.depth: int = 1 + max((h.depth for x in parts for h in interpolants_in(x)), default=0)
        self.symbols = []
        for i, name in enumerate(names):
            mirror = None if is_real else functools.partial(self._conjugate, i)
            symbol = Symbol("interpolant", functools.partial(self._ball, i, is_real), mirror, self, has_parameters)
            self.symbols.append(K.add((self, i), name, symbol))
            K.meanings[name] = self.meaning

    def meaning(self) -> str:
        s, z = self.K.texts[S], self.K.texts[Z]
        h = " + ".join(name + f"*{s}" * (i > 0) + f"^{i}" * (i > 1) for i, name in enumerate(self.names))
        a, q, f, delay = map(self.K.show, (self.a, self.q, self.f, self.delay))
        return f"{h} agrees with ({a})/({q}) to order {self.k} at each root of {f}, for {z} = exp(-({delay})*{s})"

    def _hermite(
        self,
        f: list[Number],
        roots: list[Number],
        a: Callable[[Number], list[Number]],
        q: Callable[[Number], list[Number]],
    ) -> list[Number]:
        """The sum over the roots r of g^k·T, where g = f/(s - r), and T is a/(q·g^k) up to order k at r."""
        total = [f[0] * 0] * len(self.names)
        for r in roots:
            g = f[-1:]
            for c in f[-2:0:-1]:
                g.insert(0, c + r * g[0])
            shifted = [
                horner([c * math.comb(i, j) for i, c in enumerate(g)][j:], r) for j in range(min(self.k, len(g)))
            ]
            T = functools.reduce(quotient, [q(r), *[shifted] * self.k], a(r))
            term = T[-1:]
            for c in T[-2::-1]:
                term = _product(term, [-r, f[-1]])
                term[0] = term[0] + c
            total = [x + y for x, y in zip(total, functools.reduce(_product, [g] * self.k, term))]
        return total

    def _ball(self, i: int, is_real: bool) -> Ball:
        def enclose() -> list[Ball]:
            a, q = (enclosed_taylor(n, self.k, self.delay) for n in (self.a, self.q))
            return self._hermite([self.K.ball(c) for c in self.modulus], self.K.root_balls(self.modulus), a, q)

        ball = self.K.cached(self, enclose)[i]
        return ball.real() if is_real else ball

    @property
    def is_remainder(self) -> bool:
        return Z not in self.a.symbols() and not (self.q - 1).num

    @functools.cached_property
    def defined_roots(self) -> list[Value] | None:
        return _defined_roots(self.f)

    @functools.cached_property
    def closed_form(self) -> dict[int, Value] | None:
        """The coefficients in roots and exponentials, where that is affordable."""
        if self.is_remainder:
            terms = self.a.remainder(self.f**self.k, S).split([S])
            return {self.first + i: terms.get((i,), self.K.number(0)) for i in range(len(self.names))}
        count = len(self.modulus) - 1
        is_small = count <= 4 and len(self.q.terms(Z)) ** len(self.names) <= 2000
        roots = exact_roots(self.f) if is_small else None
        if roots is None:
            return None
        a, q = (functools.partial(taylor, n, length=self.k, delay=self.delay) for n in (self.a, self.q))
        return dict(enumerate(self._hermite(self.modulus, roots, a, q), self.first))

    @functools.cached_property
    def _mirror(self) -> Interpolant:
        a, q, f, delay = map(self.K.conjugate, (self.a, self.q, self.f, self.delay))
        return Interpolant(self.K, [f"conj({name})" for name in self.names], a, q, f, self.k, delay)

    def _conjugate(self, i: int) -> Value:
        return self._mirror.symbols[i]

    def constant_term(self) -> Value:
        """h_0 = h - h_1·s - h_2·s² - ..., in which the symbol of h_0 now stands for the whole of h."""
        return self.symbols[0] * 2 - self.K.polynomial(dict(enumerate(self.symbols)), S)

    def near_the_roots(self, k: int) -> Value:
        """h = a/q + f^order·w for some analytic w, which becomes a variable unless that term is 0 modulo f^k."""
        K, q, terms = self.K, self.q.num, self.q.numerator().split([Z])
        (shift,) = min(terms)  # it is split off, with the leading number, so that like denominators are seen to be so
        rest = K.polynomial({j - shift: c for (j,), c in terms.items()}, Z).num.over_lead_of(q)
        below = {f: k for f, k in ((rest, 1), (K.symbol(Z).num, shift)) if k and not f.is_ground}
        ratio = self.a * Value(K, self.q.denominator().num.over_lead_of(q), below)
        return ratio + self.f**self.k * self.K.variable(f"<{self.first}>") if self.k < k else ratio


def interpolants_in(x: Value) -> list[Interpolant]:
    return list(dict.fromkeys(x.K.table[i].data for i in x.K.of_kind(x, "interpolant")))


def _vanishes_by_definitions(n: Value, f: Value, k: int, delay: Value) -> bool:
    """Whether n is a multiple of f^k as a polynomial, once each interpolant is replaced by what it agrees with.

    Those that f holds are left alone: dividing by f needs their coefficients to remain constants.
    """
    K, modulus, done = f.K, f**k, set(interpolants_in(f))
    roots = _defined_roots(f)
    roots = roots if roots and avoids_roots(f.derivative(S), f, delay) else None

    def reduced(x: Value) -> Value:
        """At defined roots a remainder would only hide the multiples of their equations."""
        return (x if roots else x.remainder(modulus, S)).numerator()

    @functools.cache
    def fits(h: Interpolant) -> bool:
        return K.is_proved_zero(h.delay - delay) and K.is_proved_zero(h.f.remainder(f, S))

    if f.num.degree(S) == 1 and not done and not any(map(fits, interpolants_in(n))):
        return n.num.divided(modulus.num) is not None  # otherwise a series at the root is quicker, and decides
    while n.num.divided(modulus.num) is None:
        fitting = [h for h in interpolants_in(n) if h not in done and fits(h)]
        n = reduced(n) if not fitting or f.symbols() == {S} else n  # constants in f make a remainder swell
        if not fitting:
            if roots and k == 1 and (named := K.of_kind(f, "interpolant")):  # adding f changes nothing at its roots
                n = n.substitute({named[0]: K.symbol(named[0]) + f})
            return all(map(K.is_proved_zero, (c for x in roots for c in taylor(n, x, k, delay)) if roots else [n]))
        outer = [h for h in fitting if h.depth == max(h.depth for h in fitting)]
        done.update(outer)
        n = n.substitute({h.first: h.constant_term() for h in outer})
        if any(n.symbols() & set(range(h.first + 1, h.first + len(h.names))) for h in outer):
            n = reduced(n)
        n = n.substitute({h.first: h.near_the_roots(k) for h in outer}, cancel=True).numerator()
    return True


def _seen_not_to_vanish(n: Value, f: Value, k: int, delay: Value) -> bool:
    at = enclosed_taylor(n, k, delay)
    return any(c.excludes_zero() for root in f.K.root_balls(f.coefficients(S)) for c in at(root))


def pole(x: Value, delay: Value) -> str | None:
    """Where a fraction with no z in its denominator has a pole; None if it is entire."""
    K, n = x.K, x.numerator()
    factors = [(Value(K, f), k) for f, k in x.den.items() if f.degree(S) > 0]
    for f, k in factors:
        if max(f.terms(S)) == 0:
            continue
        is_apart = all(g is f or avoids_roots(g, f, delay) for g, _ in factors)
        if is_apart and _vanishes_by_definitions(n, f, k, delay):
            continue
        is_seen = functools.partial(_seen_not_to_vanish, n, f, k, delay)
        if f.num.degree(S) > 1 and K.refine(is_seen, (128, 512)):
            return f"a root of {f}"
        roots = exact_roots(f)
        if roots is None:
            raise Unsettled(f"cannot decide whether a function vanishes at the roots of {f}")
        for root in roots:
            needed = sum(order(g, root, delay) * power for g, power in ([(f, k)] if is_apart else factors))
            if not all(map(K.is_zero, taylor(n, root, needed, delay))):
                return f"s = {root}"
    return None
