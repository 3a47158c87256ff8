"""Roots without a closed form, as constants.

Let f(s) = n(s, exp(-delay·s)). If |f'(s) - f'(c)| ≤ |f'(c)|/2 within r of c, and |f(c)| ≤ r·|f'(c)|/2, then
s - f(s)/f'(c) contracts that disc into itself. So f has exactly one zero there, and it is simple.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

from flint import acb, arb, ctx, fmpq

from bezout.proofs.errors import Undecided
from bezout.rings import printing
from bezout.rings.formulas.curve import Enclosure, enclose_roots
from bezout.rings.formulas.decide import approximate_ball, dyadic, is_provably_zero, precisions
from bezout.rings.formulas.division import (
    common_factor,
    coprime_factors,
    divide,
    formal_factors,
    leading_constant,
    monic,
    product,
)
from bezout.rings.formulas.formula import ONE, Formula, S, Symbol, Z
from bezout.rings.formulas.functions import conjugate, exact_roots, is_algebraic, is_real, sign
from bezout.rings.formulas.interpolation import Coefficient, Interpolant
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.solutions import Unknown
from bezout.rings.formulas.symbols import Exp, I, Log, digest

MAX_BITS_TO_SEPARATE = 4096
_MAX_SIZE_OF_NORM = 100
_MAX_PRINTED = 80  # characters of a function that a root prints with
# How far f' may vary in a new root's disc. It is far below 1/2, so that cruder arithmetic can repeat the proof.
_MARGIN = fmpq(1, 2**10)


class Root(Symbol):
    """The only zero of a polynomial in s and z within ``radius`` of ``centre``. Make it with `root_close_to`."""

    rank, rests_on_roots = 7, True
    function: Formula
    delay: Formula
    centre: Formula
    radius: fmpq
    depth: int  # how deeply other roots are nested in the definition

    def __new__(cls, function: Formula, delay: Formula, centre: Formula, radius: fmpq) -> Root:
        self = object.__new__(cls)
        self.function, self.delay, self.centre, self.radius = function.lean(), delay.lean(), centre.lean(), radius
        self.is_real = centre.is_plainly_real() and has_real_coefficients(function)
        self.depth = max((x.depth + 1 for x in symbols_behind(function, delay) if isinstance(x, Root)), default=0)
        return self.interned(f"{digest(function.key(), delay.key())}_{digest(centre.key(), str(radius))}")

    def __reduce__(self) -> tuple[object, ...]:
        return Root, (self.function, self.delay, self.centre, self.radius)

    def mapped(self, image: Callable[[Formula], Formula]) -> Root:
        return Root(image(self.function), image(self.delay), image(self.centre), self.radius)

    def roots_of(self, f: Formula) -> list[Formula] | None:
        quotient, remainder = divide(f, S - self.formula(), 0)
        others = None if remainder else exact_roots(quotient.lean()) if quotient.degree(0) > 0 else []
        return None if others is None else [self.formula(), *others]

    @property
    def bits(self) -> int:
        """A precision at which balls are far smaller than the disc."""
        return 2 * int(self.radius.height_bits()) + 128

    def holds(self, point: acb) -> bool:
        """Whether a ball lies in the disc."""
        return bool(abs(point - self.centre.ball()) < arb(self.radius))

    def _enclose(self) -> acb:
        """Newton's method proposes a point p of the disc, and the zero is within 2·|f(p)/f'(c)| of any such point."""
        with working_precision(ctx.prec + self.bits - 96):
            f, centre = Enclosure(self.function, self.delay), self.centre.ball()
            point = _polished(f, centre if self._cached[1] is None else self._cached[1])
            point = acb(point.real) if self.is_real else point
            error = 2 * abs(f.taylor(point, 1)[0] / f.taylor(centre, 2)[1])
            if not self.holds(point) or not error.is_finite():
                point, error = centre, arb(self.radius)
            spread = arb(0, error.upper())
            return point + (acb(spread) if self.is_real else acb(spread, spread))

    def function_text(self) -> str | None:
        """The function of x, unless it is long."""
        if len(self.function.num) > _MAX_PRINTED // 4:
            return None
        terms = (
            printing.product(
                str(c), "*".join(filter(None, (printing.power("x", i), self._exponential_text(j) if j else "")))
            )
            for i, row in sorted(self.function.split(0).items(), reverse=True)
            for j, c in sorted(row.split(1).items())
        )
        text = printing.signed_sum(terms)
        return text if len(text) <= _MAX_PRINTED else None

    def _exponential_text(self, power: int) -> str:
        return f"exp({printing.product(str(-self.delay * power), 'x')})"

    def text(self, exponent: int = 1) -> str:
        function = self.function_text() or f"f{self.key[1][:6]}"
        return printing.power(f"root({function}, {rounded_text(approximate_ball(self.ball, 64))})", exponent)


def rounded_text(ball: acb) -> str:
    """A point as Python writes numbers, without a part that may be zero."""
    real, imaginary = (0.0 if part.contains(0) else float(part) for part in (ball.real, ball.imag))
    return str(complex(real, imaginary) if imaginary else real).strip("()")


def has_real_coefficients(n: Formula) -> bool:
    """True only if that is proved."""
    if n.is_plainly_real():
        return True
    return all(is_provably_zero(c) for row in (n - conjugate(n)).split(0).values() for c in row.split(1).values())


def symbols_behind(*formulas: Formula) -> Iterator[Symbol]:
    """The symbols of some formulas and, at any depth, of their definitions; each once."""
    seen: set[Symbol] = set()
    waiting = list(formulas)
    while waiting:
        for x in waiting.pop().symbols():
            if x not in seen:
                seen.add(x)
                yield x
                if isinstance(x, Exp | Log):
                    waiting.append(x.argument)
                elif isinstance(x, Root):
                    waiting += [x.function, x.delay]
                elif isinstance(x, Coefficient):
                    waiting += x.interpolant.parts()
                elif isinstance(x, Unknown):
                    waiting += x.system.parts()


def _polished(f: Enclosure, point: acb) -> acb:
    """Newton's method from a good guess, until rounding stops it. The result is an exact point, and only a proposal."""
    point = point.mid()
    for _ in range(ctx.prec.bit_length() + 4):
        value, slope = f.taylor(point, 2)
        if value.contains(0) or slope.contains(0):
            break
        point = (point - value / slope).mid()
    return point


def _isolates(f: Enclosure, centre: acb, radius: fmpq, margin: fmpq) -> bool:
    """The test above, with f'' bounded term by term."""
    value, slope = f.taylor(centre, 2)
    size, curvature = abs(centre) + radius, arb(0)
    for j, row in f.rows.items():
        rate = j * f.delay.real
        growth = (rate * (radius - centre.real)).exp()
        for i, c in enumerate(row.coeffs()):
            derivatives = i * (i - 1) * size ** max(i - 2, 0) + 2 * i * rate * size ** max(i - 1, 0)
            curvature += abs(c) * growth * (derivatives + rate**2 * size**i)
    return bool(curvature * radius < abs(slope) * margin and 2 * abs(value) < abs(slope) * radius)


def is_isolated(n: Formula, delay: Formula, centre: Formula, radius: fmpq) -> bool:
    """Whether these are shown to define a `Root`. The delay must be positive."""
    with working_precision(3 * int(radius.height_bits()) + 128):
        return is_real(delay) and sign(delay) > 0 and _isolates(Enclosure(n, delay), centre.ball(), radius, fmpq(1, 2))


def standard_form(n: Formula, delay: Formula) -> tuple[Formula, Formula]:
    """One way to write a function for all its constant multiples, and for all the units of its delay."""
    n = (n / leading_constant(n)).numerator()
    if n.degree(1) == 0:
        return n, ONE
    step = int(n.num.deflation_index()[0][1])
    rows = n.split(1).items()
    return (n, delay) if step <= 1 else (Formula.sum(c * Z ** (j // step) for j, c in rows), delay * step)


def root_close_to(n: Formula, delay: Formula, guess: acb) -> Root | None:
    """The simple zero that Newton's method finds from a good guess, if it finds one.

    The disc is given in as few decimals as will do, so that it depends on the zero and not on the guess.
    """
    n, delay = standard_form(n, delay)
    for digits in (12 * 2**k for k in itertools.count()):
        if 3 * digits > MAX_BITS_TO_SEPARATE:
            break
        with working_precision(max(ctx.prec, 8 * digits + 96)):
            f, scale = Enclosure(n, delay), fmpq(10) ** digits
            point = _polished(f, guess)
            real, imaginary = ((dyadic(part) * scale + fmpq(1, 2)).floor() / scale for part in (point.real, point.imag))
            if _isolates(f, acb(real, imaginary), 10 / scale, _MARGIN):
                return Root(n, delay, I * imaginary + real, 10 / scale)
    return None


def _hidden_factor(f: Formula) -> Formula | None:
    """A proper factor that algebraic numbers hide, and that the product of the conjugates of f shows."""
    degree = math.prod(symbol.relation.degree() for symbol in f.symbols() if symbol.relation is not None)
    if degree == 1 or degree * len(f.num) > _MAX_SIZE_OF_NORM:
        return None
    norm = f.norm()
    shared = (common_factor(f, norm.polynomial(g), 0) for g, _ in formal_factors(norm))
    return next((g for g in shared if 0 < g.degree(0) < f.degree(0)), None)


def polynomial_roots(f: Formula) -> list[Formula]:
    """All the roots of a squarefree polynomial in s, in closed form where `exact_roots` has one."""
    if (closed := exact_roots(f)) is not None:
        return closed
    if f.parameters():
        raise Undecided(f"the roots of {f} depend on parameters and have no closed form")
    if (g := _hidden_factor(f)) is not None:
        return [root for part in (g, divide(f, g, 0)[0]) for root in polynomial_roots(monic(part))]
    for precision in precisions(MAX_BITS_TO_SEPARATE, 128):
        with working_precision(precision):
            found = [root_close_to(f, ONE, ball) for ball in enclose_roots(f) or ()]
            roots = [root.formula() for root in found if root is not None]
            are_apart = not any(a.ball().overlaps(b.ball()) for a, b in itertools.combinations(roots, 2))
        if len(roots) == f.degree(0) and are_apart:
            return roots
    raise Undecided(f"{MAX_BITS_TO_SEPARATE} bits do not separate the roots of {f}")


def _without_conjugates(points: Sequence[Formula]) -> tuple[Formula, list[Formula]]:
    """The rational factors all of whose roots are among some numbers, and the other numbers.

    Algebraic ones become `Root`s, but for one or two surds: in a denominator they would bring in their conjugates.
    """
    groups: dict[Formula, list[Formula]] = {}
    for x in filter(is_algebraic, points):
        groups.setdefault(coprime_factors((S - x).norm())[0][0], []).append(x)
    whole = [f for f, xs in groups.items() if len(xs) == f.degree(0)]
    rest = [x for x in points if not is_algebraic(x)]
    parts = [(f, x) for f, xs in groups.items() if f not in whole for x in xs]
    for f, x in parts:
        is_short = len(parts) <= 2 and f.degree(0) == 2
        root = None if is_short else root_close_to(f, ONE, approximate_ball(x.ball, 256))
        rest.append(root.formula() if root is not None and _is_at(root, x) else x)
    return product((f, 1) for f in whole), rest


def _is_at(root: Root, x: Formula) -> bool:
    with working_precision(root.bits):
        return root.holds(x.ball())


def polynomial_with_roots(points: Sequence[Formula], delay: Formula) -> Formula:
    """The product of the s - λ over distinct numbers.

    Multiplied out, k roots would give it 2^k terms. So its coefficients are named, as those of the interpolant of s^k.
    """
    whole, points = _without_conjugates(points)
    defined = [point for point in points if point.rests_on_roots()]
    f, rest = (product((S - x, 1) for x in part) for part in (defined, [x for x in points if x not in defined]))
    lead = S ** len(defined)
    return whole * rest * (f if len(defined) < 2 else lead - Interpolant(lead, ONE, f.lean(), 1, delay).polynomial())
