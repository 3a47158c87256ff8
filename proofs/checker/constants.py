"""The symbols of a check. Each constant has a definition, an enclosure at any precision, and a conjugate."""

from __future__ import annotations

import contextlib
import functools
import math
import re
import zlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

from sympy import factorint

from . import intervals
from .document import MAX_SYMBOLS
from .errors import BadFile, Unsettled, require
from .intervals import PRECISIONS, Ball, Imprecise
from .polynomials import powers_of
from .roots import isolate, nearest
from .syntax import digits_of
from .values import Formal, Value

S, Z = 0, 1  # the first two symbols: the ring's variable, and the delay operator
MAX_ROOT_DEGREE = 360
_MAX_INLINE = 200  # characters of an exponential or a logarithm that prints without a name
T = TypeVar("T")


@dataclass
class Symbol:
    """``kind`` is variable, parameter, pi, algebraic, exp, log, interpolant or zero. ``conjugate`` is None if real.

    ``data`` holds the integer polynomial of an algebraic number, the argument of exp or log, or the definition.
    """

    kind: str
    enclose: Callable[[], Ball] | None = None
    conjugate: Callable[[], Value] | None = None
    data: Any = None
    has_parameters: bool = False


class Constants(Formal):
    def __init__(self, characteristic: int) -> None:
        super().__init__(characteristic)
        self.table: list[Symbol] = []
        self.meanings: dict[str, Callable[[], str]] = {}  # for each printed name that a reader cannot know
        self.bits = PRECISIONS[0]  # the working precision
        self._known: dict[Hashable, Value] = {}
        self._enclosed: dict[Hashable, Any] = {}

    def add(self, key: Hashable, text: str, symbol: Symbol) -> Value:
        """The symbol with this key, which is made if it is new."""
        if key not in self._known:
            if self.characteristic and symbol.kind != "variable":
                raise BadFile("there are no parameters or real constants over GF(p)")
            if (index := len(self.table)) >= MAX_SYMBOLS:
                raise BadFile(f"it needs more than the limit of {MAX_SYMBOLS} symbols")
            x = self._known[key] = self.symbol(index)
            self.table.append(symbol)
            self.texts.append("exp(1)" if text == "e" and text in self.texts else text)
            if symbol.kind == "algebraic":
                *lower, lead = symbol.data
                self.relations[index] = len(lower), self.sum(x**k * -c / lead for k, c in enumerate(lower) if c).num
        return self._known[key]

    def of_kind(self, x: Value, *kinds: str) -> list[int]:
        return sorted(i for i in x.symbols() if self.table[i].kind in kinds)

    def has_parameters(self, *values: Value) -> bool:
        return any(self.table[i].has_parameters for x in values for i in x.symbols())

    def is_plainly_real(self, *values: Value) -> bool:
        return all(self.table[i].conjugate is None for x in values for i in x.symbols())

    def conjugate(self, x: Value) -> Value:
        images = {i: image() for i in x.symbols() if (image := self.table[i].conjugate)}
        result = x.numerator().substitute(images)
        for f, k in x.den.items():
            result *= Value(self, f).substitute(images) ** -k
        return result

    # Enclosures

    def refine(self, attempt: Callable[[], T], precisions: tuple[int, ...] = PRECISIONS) -> T | None:
        """The first outcome, as the precision rises, that is not False. None if there is none."""
        outer = self.bits
        try:
            for self.bits in precisions:
                with contextlib.suppress(Imprecise):
                    if (outcome := attempt()) is not False:
                        return outcome
            return None
        finally:
            self.bits = outer

    def cached(self, key: Hashable, enclose: Callable[[], T]) -> T:
        if (key, self.bits) not in self._enclosed:
            self._enclosed[key, self.bits] = enclose()
        return self._enclosed[key, self.bits]

    def ball(self, x: Value) -> Ball:
        """An enclosure of a constant at the working precision. A parameter stands at a sample value."""
        total = Ball(self.bits, 0)
        for m, c in x.num.terms.items():
            total += math.prod((self._power(i, k) for i, k in powers_of(m).items()), start=Ball(self.bits, int(c)))
        total /= int(x.num.scale)
        for f, k in x.den.items():
            total *= self.ball(Value(self, f)).inverse() ** k
        return total

    def _power(self, i: int, k: int) -> Ball:
        enclose = self.table[i].enclose
        assert enclose is not None, "a variable has no enclosure"
        return self.cached((i, k), enclose if k == 1 else lambda: self._power(i, 1) ** k)

    def root_balls(self, coefficients: list[Value]) -> list[Ball]:
        if len(coefficients) > MAX_ROOT_DEGREE + 1:
            raise Unsettled(f"roots are enclosed only up to degree {MAX_ROOT_DEGREE}")
        key = ("roots", *(c.key() for c in coefficients))
        return self.cached(key, lambda: isolate([self.ball(c) for c in coefficients]))

    # The kinds of symbol

    def variable(self, name: str) -> Value:
        return self.add(("variable", name), name, Symbol("variable"))

    def parameter(self, name: str) -> Value:
        sample = 2**32 + 16 + zlib.crc32(name.encode())
        symbol = Symbol("parameter", lambda: Ball(self.bits, sample) / (2**32 + 15), has_parameters=True)
        self.meanings[name] = lambda: f"{name} is a real parameter"
        return self.add(("parameter", name), name, symbol)

    def pi(self) -> Value:
        return self.add("pi", "pi", Symbol("pi", lambda: intervals.pi(self.bits)))

    def root_of_minus_one(self, n: int) -> Value:
        """exp(iπ/n)."""
        if n == 1:
            return self.number(-1)

        def enclose() -> Ball:
            return Ball(self.bits, 0, 1) if n == 2 else intervals.radical(-1, n, self.bits)

        symbol = Symbol("algebraic", enclose, lambda: -(self.root_of_minus_one(n) ** (n - 1)), [1, *[0] * (n - 1), 1])
        return self.add(("radical", -1, n), "I" if n == 2 else f"exp(I*pi/{n})", symbol)

    def _radical(self, p: int, n: int) -> Value:
        """The positive n-th root of a natural number."""
        symbol = Symbol("algebraic", lambda: intervals.radical(p, n, self.bits), None, [-p, *[0] * (n - 1), 1])
        text = digits_of(p)
        return self.add(("radical", p, n), f"sqrt({text})" if n == 2 else f"({text}^(1/{n}))", symbol)

    def root(self, f: list[Value], near: Callable[[], Ball], text: str, place: Value | None = None) -> Value:
        """The root of a squarefree polynomial over QQ that is nearest to a point. A file gives that as ``place``."""

        def enclose() -> Ball:
            return nearest(self.root_balls(f), near())

        scale = math.lcm(*(int((c / f[-1]).num.LC.denominator) for c in f))
        integers = [int((c / f[-1] * scale).num.LC.numerator) for c in f]
        f = [self.number(c) for c in integers]
        twins = [i for i, x in enumerate(self.table) if x.kind == "algebraic" and x.data == integers]
        found = self.refine(lambda: (enclose(), [nearest(self.root_balls(f), self._power(i, 1)) for i in twins]))
        if found is None:
            raise Unsettled(f"cannot single out the root {text}: its polynomial must have one nearest, simple root")
        if len(f) == 2:
            return -f[0] / f[1]
        for i, ball in zip(twins, found[1]):
            if ball is found[0]:
                return self.symbol(i)
        if place is not None:
            terms = (digits_of(c) + f"*X^{k}" * (k > 0) for k, c in reversed(list(enumerate(integers))) if c)
            polynomial = re.sub(r"\b1\*|\^1\b", "", " + ".join(terms)).replace("+ -", "- ")
            meaning = f"{text} is the root of {polynomial} that is nearest to {self.show(place)}, about {found[0]}"
            self.meanings[text] = lambda: meaning
        mirror = functools.partial(self.root, f, lambda: near().conjugate(), f"conj({text})")
        return self.add(object(), text, Symbol("algebraic", enclose, None if found[0].is_real else mirror, integers))

    def split_exponent(self, x: Value) -> tuple[Value, Value]:
        """(factor, rest) with exp(x) = factor·exp(rest), by exp(iπ) = -1 and exp(log y) = y."""
        factor, x = self.number(1), x.cancelled()
        for powers, c in () if x.den else x.num.items():
            used = [self.table[i] for i in powers] if set(powers.values()) == {1} else []
            p, n = int(c.numerator), int(c.denominator)
            term = math.prod(map(self.symbol, powers), start=self.number(p, n))
            kinds = sorted(symbol.kind for symbol in used)
            if kinds == ["algebraic", "pi"] and n <= MAX_ROOT_DEGREE:
                if not (term - self.root_of_minus_one(2) * self.pi() * p / n).num:
                    factor, x = factor * self.root_of_minus_one(n) ** (p % (2 * n)), x - term
            elif kinds == ["log"] and abs(p // n) <= 1000:
                y = used[0].data
                factor, x = factor * self.power(y, p // n), x - term * n / p * (p // n)
                if y.is_rational() and 1 < n <= MAX_ROOT_DEGREE:
                    factor, x = factor * self._radical(int(y.num.LC.numerator), n) ** (p % n), x - term * (p % n) / p
        return factor, x

    def _applied(self, kind: str, x: Value) -> Value:
        def enclose() -> Ball:
            return getattr(intervals, kind)(self.ball(x))

        if (kind, x.key()) in self._known:
            return self._known[kind, x.key()]
        if self.refine(enclose) is None:
            raise Unsettled(f"cannot enclose {kind}({x})")
        mirror = None if self.is_plainly_real(x) else lambda: getattr(self, kind)(self.conjugate(x))
        text = formula = f"{kind}({self.show(x)})"
        if len(formula) > _MAX_INLINE:
            text = f"#{len(self.table)}"
            self.meanings[text] = lambda: f"{text} = {formula}"
        text = "e" if text == "exp(1)" else text
        return self.add((kind, x.key()), text, Symbol(kind, enclose, mirror, x, self.has_parameters(x)))

    def exp(self, x: Value) -> Value:
        factor, rest = self.split_exponent(x)
        return factor * self._applied("exp", rest) if rest.num else factor

    def log(self, x: Value) -> Value:
        """The principal logarithm. That of a rational is a sum of logarithms of natural numbers."""
        if self.has_parameters(x):
            raise BadFile("a logarithm or root of a parameter has no single value")
        require(x.num, "a formula takes the logarithm of zero")
        if self.is_plainly_real(x) and self.refine(lambda: (-self.ball(x)).is_positive(), (128, 2048)):
            return self.log(-x) + self.root_of_minus_one(2) * self.pi()
        for i in self.of_kind(x, "exp"):
            if self.table[i].conjugate is None and not (x - self.symbol(i)).num:
                return self.table[i].data
        if not x.is_rational():
            return self._applied("log", x)
        sides = (int(x.num.LC.numerator), 1), (int(x.num.LC.denominator), -1)
        factors = [(p, k * side) for n, side in sides for p, k in _small_factors(n).items()]
        return self.sum(self._applied("log", self.number(int(p))) * int(k) for p, k in factors)

    def sqrt(self, x: Value) -> Value:
        return self.exp(self.log(x) / 2) if x.num else x

    def cos(self, x: Value) -> Value:
        turn = self.root_of_minus_one(2) * x
        return (self.exp(turn) + self.exp(-turn)) / 2

    def sin(self, x: Value) -> Value:
        return self.cos(x - self.pi() / 2)


def _small_factors(n: int) -> dict[int, int]:
    """The product is checked, since SymPy's tables of primes and factors are shared between threads."""
    factors = factorint(n, limit=2**12) if n.bit_length() < 2000 else {}
    return factors if math.prod(p**k for p, k in factors.items()) == n else {n: 1}
