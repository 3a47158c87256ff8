"""Constants that are zeros of f(s) = n(s, exp(-delay·s)), and what follows from f being zero there."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from .constants import S, Symbol, Z
from .curve import enclosed_taylor, taylor
from .errors import BadFile, Unsettled
from .intervals import Ball, Imprecise
from .values import Value

if TYPE_CHECKING:
    from .decide import Field

_MAX_FINER_UNIT, _MAX_TERMS_OF_A_REMAINDER = 1000, 2000


class Zero:
    """The only zero of f within r of c.

    If |1 - f'(s)/f'(c)| < 1/2 on that disc and |f(c)/f'(c)| < r/2, then s - f(s)/f'(c) contracts the disc into itself.
    So there is exactly one zero, and it is within 2·|f(p)/f'(c)| of any point p of the disc.
    """

    def __init__(self, K: Field, n: Value, delay: Value, centre: Value, radius: Value) -> None:
        self.K, self.n, self.delay, self.centre, self.radius = K, n.numerator(), delay, centre, radius
        if K.has_parameters(n, delay, centre) or not radius.is_rational() or not radius.num.LC > 0:
            raise BadFile("a zero is defined without parameters, and with a positive rational radius")
        if K.of_kind(n.denominator(), "variable") or not set(K.of_kind(n, "variable")) <= {S, Z}:
            raise BadFile("a zero is defined by a polynomial in s and z")
        if not K.is_real(delay) or not K.refine(lambda: K.ball(delay).is_positive()):
            raise BadFile("the delay of a zero must be positive")
        parts, self._is_comparing = (self.n, centre), False
        self.is_real = all(K.is_plainly_real(x) or K.is_proved_zero(x - K.conjugate(x)) for x in parts)

    def named(self, name: str) -> Value:
        K = self.K
        key = ("zero", *(x.key() for x in (self.n, self.delay, self.centre, self.radius)))
        if not K.refine(lambda: K.cached(key, self._is_isolated)):
            raise Unsettled(f"cannot show that the disc of {name} holds exactly one zero of its function")
        K.meanings[name] = lambda: (
            f"{name} is the only zero of {K.show(self.n)} within {K.show(self.radius)} of {K.show(self.centre)}, "
            f"for {K.texts[Z]} = exp(-({K.show(self.delay)})*{K.texts[S]})"
        )

        def mirror() -> Value:
            n, delay, centre = map(K.conjugate, (self.n, self.delay, self.centre))
            return Zero(K, n, delay, centre, self.radius).named(f"conj({name})")

        return K.add(key, name, Symbol("zero", self._enclose, None if self.is_real else mirror, self))

    def _around(self, point: Ball, distance: Ball, is_real: bool) -> Ball:
        disc = distance.around_zero()
        return point + Ball(disc.bits, 0, 0, disc.radius, disc.exponent, is_real)

    def _is_isolated(self) -> bool:
        f, c, r = enclosed_taylor(self.n, 2, self.delay), self.K.ball(self.centre), self.K.ball(self.radius)
        value, slope = f(c)
        variation = f(self._around(c, r, False))[1] * slope.inverse() - 1
        return (-abs(variation * 2) + 1).is_positive() and (r - abs(value * slope.inverse() * 2)).is_positive()

    def _enclose(self) -> Ball:
        K = self.K
        f, c = enclosed_taylor(self.n, 2, self.delay), K.ball(self.centre)
        point = c.centre(K.bits)
        for _ in range(K.bits.bit_length() + 4):  # Newton's iteration only proposes the point
            value, slope = f(point)
            if not value.excludes_zero():
                break
            point = (point - value * slope.inverse()).centre(K.bits)
        point = point.real() if self.is_real else point
        if not (K.ball(self.radius) - abs(point - c)).is_positive():
            raise Imprecise
        return self._around(point, f(point)[0] * f(c)[1].inverse() * 2, self.is_real)

    def is_at(self, point: Value) -> bool:
        """Whether a constant is shown to be this zero."""
        K = self.K
        is_near = K.refine(lambda: (K.ball(self.radius) - abs(K.ball(point - self.centre))).is_positive(), (512, 8192))
        if not is_near or self._is_comparing:  # the proof may lead back to this question
            return False
        self._is_comparing = True
        is_zero = K.is_proved_zero(taylor(self.n, point, 1, self.delay)[0])
        self._is_comparing = False
        return is_zero


def _lifted(c: Value, i: int) -> tuple[Value, int]:
    """(N, k) with c = N(λ, exp(-delay·λ/k)), up to a power of that exponential, where λ is symbol i."""
    K, point, zero = c.K, c.K.symbol(i), c.K.table[i].data
    exponentials = [j for j in K.of_kind(c, "exp") if i in K.table[j].data.symbols() and Z in zero.n.symbols()]
    terms = []
    for powers, coefficient in c.split(exponentials).items():
        exponent = K.sum(K.table[j].data * k for j, k in zip(exponentials, powers))
        ratio = (-exponent.derivative(i) / zero.delay).cancelled()
        is_simple = ratio.is_rational() and ratio.num.LC.denominator <= _MAX_FINER_UNIT and abs(ratio.num.LC) < 10**6
        steps = Fraction(int(ratio.num.LC.numerator), int(ratio.num.LC.denominator)) if is_simple else Fraction(0)
        rest = exponent + zero.delay * point * steps.numerator / steps.denominator  # any steps would be correct
        terms.append((steps, coefficient.substitute({i: K.symbol(S)}) * K.exp(rest)))
    parts, lowest = math.lcm(*(steps.denominator for steps, _ in terms)), min(steps for steps, _ in terms)
    return K.sum(x * K.symbol(Z) ** int((steps - lowest) * parts) for steps, x in terms).numerator(), parts


def _vanishes_with(N: Value, n: Value, point: Value, delay: Value) -> bool:
    """Whether N vanishes at a zero of n, since it is a multiple of n or of a factor whose cofactor does not vanish."""
    K = n.K

    def is_nonzero(x: Value) -> bool:
        return bool(K.refine(lambda: enclosed_taylor(x.numerator(), 1, delay)(K.ball(point))[0].excludes_zero()))

    variable = S if S in n.symbols() and Z not in n.coefficients(S)[-1].symbols() else Z
    above, g = N, n
    while not K.is_proved_zero(rest := above.remainder(g, variable).numerator()):
        if max(rest.terms(variable), default=0) == 0 or len(rest.num) > _MAX_TERMS_OF_A_REMAINDER:
            return False
        above, g = g, rest
    if not is_nonzero(g.coefficients(variable)[-1]):
        return False
    are_multiples = g is n or all(K.is_proved_zero(x.remainder(g, variable)) for x in (N, n))
    return are_multiples and (g is n or is_nonzero(n.quotient(g, variable)))


def vanishes_by_equations(c: Value) -> bool:
    """Whether a constant without interpolants is zero by the equation of the last zero that it holds."""
    K = c.K
    inner = (i for j in K.of_kind(c, "exp") for i in K.of_kind(K.table[j].data, "zero"))
    found = sorted({*K.of_kind(c, "zero"), *(i for i in inner if S not in K.table[i].data.n.symbols())})
    if not found:
        return False
    *others, i = found
    zero, point = K.table[i].data, K.symbol(i)
    (N, parts), n = _lifted(c, i), zero.n
    if not N.symbols() & {S, Z}:
        return not N.num
    for j in others if Z not in n.symbols() else ():  # other roots of one polynomial are divided out
        if K.table[j].data.n.key() == zero.n.key() and K.is_proved_zero(n.substitute({S: K.symbol(j)})):
            n = n.quotient(K.symbol(S) - K.symbol(j), S).numerator() if K.is_seen_nonzero(point - K.symbol(j)) else n
    if _vanishes_with(N, n.substitute({Z: K.symbol(Z) ** parts}), point, zero.delay / parts):
        return True
    if Z in N.symbols() or N.num.degree(S) != 1 or not K.is_seen_nonzero(slope := N.derivative(S)):
        return False
    return zero.is_at((K.symbol(S) * slope - N) / slope)
