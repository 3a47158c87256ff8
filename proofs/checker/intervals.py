"""Discs that enclose complex numbers, on Python's integers. Each carries its own precision, so nothing is global."""

from __future__ import annotations

import cmath
import decimal
import math

PRECISIONS = (128, 512, 2048, 8192)


class Imprecise(Exception):
    """The working precision is too low for this step."""


def _shifted(re: int, im: int, radius: int, down: int) -> tuple[int, int, int]:
    """Division by 2^down. Rounding moves the centre by less than √2, and the radius by less than 1."""
    if down <= 0:
        return re << -down, im << -down, radius << -down
    return re >> down, im >> down, (radius >> down) + 3


def size_of(re: int, im: int) -> int:
    """At least the modulus of re + i·im."""
    a, b = abs(re), abs(im)
    return a + (b + 1 >> 1) if a > b else b + (a + 1 >> 1)


class Ball:
    """The numbers within ``radius`` of re + i·im, times 2^exponent. With ``is_real``, only the real ones."""

    __slots__ = ("bits", "exponent", "im", "is_real", "radius", "re")

    def __init__(self, bits: int, re: int, im: int = 0, radius: int = 0, exponent: int = 0, is_real: bool = True):
        excess = (abs(re) | abs(im) | radius).bit_length() - bits
        self.re, self.im, self.radius = _shifted(re, im, radius, excess)
        self.bits, self.exponent, self.is_real = bits, exponent + excess, is_real and not im

    def _size(self) -> int:
        return size_of(self.re, self.im)

    def __add__(self, other: Ball | int, sign: int = 1) -> Ball:
        x, y = self, other if isinstance(other, Ball) else Ball(self.bits, other)
        if not (y.re or y.im or y.radius):
            return x
        if not (x.re or x.im or x.radius):
            return y if sign > 0 else -y
        exponent = max(x.exponent, y.exponent)
        a, b, r = _shifted(x.re, x.im, x.radius, exponent - x.exponent)
        c, d, t = _shifted(y.re * sign, y.im * sign, y.radius, exponent - y.exponent)
        return Ball(max(x.bits, y.bits), a + c, b + d, r + t, exponent, x.is_real and y.is_real)

    def __neg__(self) -> Ball:
        return Ball(self.bits, -self.re, -self.im, self.radius, self.exponent, self.is_real)

    def __sub__(self, other: Ball | int) -> Ball:
        return self.__add__(other, -1)

    def __mul__(self, other: Ball | int) -> Ball:
        x = self
        if isinstance(other, int):
            return Ball(x.bits, x.re * other, x.im * other, x.radius * abs(other), x.exponent, x.is_real)
        y = other
        re, im = x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re
        radius = (size_of(x.re, x.im) + x.radius) * y.radius + size_of(y.re, y.im) * x.radius
        return Ball(max(x.bits, y.bits), re, im, radius, x.exponent + y.exponent, x.is_real and y.is_real)

    def __truediv__(self, n: int) -> Ball:
        """For a positive n."""
        up = n.bit_length()
        re, im, radius = ((part << up) // n for part in (self.re, self.im, self.radius))
        return Ball(self.bits, re, im, radius + 3 * any((re, im, radius)), self.exponent - up, self.is_real)

    def __pow__(self, n: int) -> Ball:
        """For a natural n."""
        if n < 2:
            return self if n else Ball(self.bits, 1)
        half = self ** (n // 2)
        return half * half * self if n % 2 else half * half

    def inverse(self) -> Ball:
        """Within r of c, the inverse is within r/(|c|·(|c| - r)) of 1/c."""
        norm, up = self.re**2 + self.im**2, 2 * self.bits
        if (least := math.isqrt(norm)) <= self.radius:
            raise Imprecise
        re, im = (self.re << up) // norm, (-self.im << up) // norm
        radius = (self.radius << up) // (least * (least - self.radius)) + 3
        return Ball(self.bits, re, im, radius, -self.exponent - up, self.is_real)

    def __abs__(self) -> Ball:
        return Ball(self.bits, math.isqrt(self.re**2 + self.im**2), 0, self.radius + 1, self.exponent)

    def conjugate(self) -> Ball:
        return Ball(self.bits, self.re, -self.im, self.radius, self.exponent, self.is_real)

    def real(self) -> Ball:
        return Ball(self.bits, self.re, 0, self.radius, self.exponent)

    def centre(self, bits: int) -> Ball:
        """One number near the centre."""
        x = Ball(bits, self.re, self.im, 0, self.exponent)
        return Ball(bits, x.re, x.im, 0, x.exponent)

    def around_zero(self) -> Ball:
        """A disc about 0 that holds this one."""
        return Ball(self.bits, 0, 0, self._size() + self.radius, self.exponent, self.is_real)

    def is_zero(self) -> bool:
        return not (self.re or self.im or self.radius)

    def excludes_zero(self) -> bool:
        return self.re**2 + self.im**2 > self.radius**2

    def is_positive(self) -> bool:
        """Whether the real part is."""
        return self.re > self.radius

    def magnitude(self) -> float:
        """A whole k such that the modulus is below 2^k; minus infinity for an exact 0."""
        size = self._size() + self.radius
        return size.bit_length() + self.exponent if size else -math.inf

    def __str__(self) -> str:
        """The centre in ten digits, without a part that the radius swamps."""
        context = decimal.Context(prec=20, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
        scale, short = context.power(2, self.exponent), decimal.Context(10, decimal.ROUND_HALF_EVEN, traps=[])
        re, im = (short.normalize(context.multiply(x * (abs(x) > self.radius), scale)) for x in (self.re, self.im))
        real, imaginary = (f"{x:f}" if abs(x.adjusted()) < 10 else f"{x:e}" for x in (re, im))
        return f"{real} + {imaginary}*sqrt(-1)".replace("+ -", "- ") if im else real


def pi(bits: int) -> Ball:
    """Machin's 16·atan(1/5) - 4·atan(1/239). Each term, and each series' tail, is off by less than 1."""
    total = error = 0
    for weight, n in ((16, 5), (-4, 239)):
        power, k = (1 << bits + 32) // n, 0
        while power:
            total += weight * (-1) ** k * (power // (2 * k + 1))
            power, k = power // (n * n), k + 1
        error += abs(weight) * (k + 1)
    return Ball(bits, total, 0, error, -bits - 32)


def exp(x: Ball) -> Ball:
    """Taylor's series at y = x/2^halvings, squared as often. For |y| < 1/2 the tail is below the last term."""
    if x.magnitude() > 60:
        raise Imprecise
    halvings = int(max(0, x.magnitude() + math.isqrt(x.bits)))
    bits = x.bits + halvings + 32
    y = Ball(bits, x.re, x.im, x.radius, x.exponent - halvings, x.is_real)
    total, term, k = y + 1, y, 1
    while term.magnitude() > -bits:
        k += 1
        term = term * y / k
        total += term
    total += term.around_zero()
    for _ in range(halvings):
        total *= total
        if total.radius > total._size():
            raise Imprecise
    return Ball(x.bits, total.re, total.im, total.radius, total.exponent, x.is_real)


def log(x: Ball) -> Ball:
    """The principal logarithm, away from its cut.

    For any y, one logarithm is y + log(1 + u) with u = x·exp(-y) - 1, and |log(1 + u) - u| ≤ |u|² if |u| ≤ 1/2.
    Newton's iteration only proposes y.
    """
    if not x.excludes_zero():
        raise Imprecise
    rough = x.centre(50)
    guess = cmath.log(complex(rough.re, math.copysign(rough.im, 1 if x.im >= 0 else -1)))
    real = guess.real + rough.exponent * math.log(2)
    y, bits = Ball(64, round(real * 2**60), round(guess.imag * 2**60), 0, -60), 16
    while bits < x.bits:
        bits *= 2
        y = y.centre(bits + 64)
        y = y + x.centre(bits + 64) * exp(-y) - 1
    y = y.centre(x.bits + 64)
    u = x * exp(-y) - 1
    if u.magnitude() > -1:
        raise Imprecise
    y = y + u + (u * u).around_zero()
    angle = Ball(y.bits, abs(y.im), 0, y.radius, y.exponent)
    if not y.is_real and not (pi(x.bits) - angle).is_positive():
        raise Imprecise
    return Ball(x.bits, y.re, y.im, y.radius, y.exponent, y.is_real)


def radical(p: int, n: int, bits: int) -> Ball:
    """exp(log(p)/n), for p = -1 or a natural p. Newton's iteration is far cheaper than the series.

    If p/y^n = 1 + u with |u| ≤ 1/2, some n-th root is within |y·u| of y. Two roots differ by over 1/n of their size.
    """
    low = PRECISIONS[0]
    y = rough = exp((Ball(low, 0, 1) * pi(low) if p == -1 else log(Ball(low, p))) / n)
    for halvings in reversed(range((bits // 64).bit_length())):
        y = y.centre((bits >> halvings) + 64)
        y = y + y * ((y**n).inverse() * p - 1) / n
    y = y.centre(bits + 64)
    u = (y**n).inverse() * p - 1
    y = y + (y * u).around_zero()
    if u.magnitude() > -1 or not (abs(rough) - abs(y - rough) * n).is_positive():
        raise Imprecise
    return Ball(bits, y.re, y.im, y.radius, y.exponent, y.is_real)
