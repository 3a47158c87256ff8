"""The constants of a certificate, as independent variables with a meaning in Coq."""

from __future__ import annotations

import functools
from collections import Counter
from dataclasses import dataclass, field

from flint import acb, fmpq, fmpq_poly, fmpz, fmpz_poly

from bezout.proofs.checker.errors import clipped
from bezout.proofs.checker.syntax import evaluate
from bezout.proofs.coq import enclosures
from bezout.proofs.coq.text import Refused
from bezout.proofs.coq.values import Field, S, Value, Z

CONSTANTS = ("parameter", "pi", "root", "log", "logarithm", "exp", "zero", "defined", "conjugate")
MAX_EXPONENT = 20_000
_MAX_BITS_TO_FACTOR, _MAX_TURN = 160, 30


class NotFormal(Refused):
    """An identity does not hold with the constants as unknowns. Another choice of constants may help."""


@dataclass(frozen=True)
class Symbol:
    """``kind`` is variable, coefficient (of an interpolant), auxiliary, turn, or one of `CONSTANTS`.

    A log is that of a prime, and a logarithm that of any positive argument. A conjugate is that of the symbol with
    this number. A zero is the simple zero of its ``function`` at its ``centre``. A turn is exp(iπ/number), and
    equals its argument.
    """

    kind: str
    name: str  # in Coq
    number: int = 0  # under a root or a logarithm
    argument: Value | None = None  # of a function, or the value of one that is defined
    is_real: bool = True
    function: Value | None = None
    centre: acb = field(default_factory=acb, compare=False)

    def is_opposite(self, other: Symbol) -> bool:
        return self.centre.conjugate(exact=True) == other.centre


@dataclass(frozen=True)
class Interpolant:
    """The polynomial with these coefficients agrees with a/q modulo f^order."""

    coefficients: list[int]
    a: Value
    q: Value
    f: Value
    order: int


@dataclass
class Plan:
    """What an attempt that failed has learnt: the unit of each kind of exponent, and square roots to adjoin."""

    units: dict[str, fmpq] = field(default_factory=dict)
    radicands: set[int] = field(default_factory=set)


class Symbols(Field):
    """The arithmetic that the parser of formulas calls."""

    def __init__(self, size: int, plan: Plan) -> None:
        super().__init__(size)
        self.plan, self.table = plan, [Symbol("variable", "s"), Symbol("variable", "z")]
        self.names, self.interpolants = {"s": self.variable(S)}, list[Interpolant]()
        self.exponents: dict[str, list[fmpq]] = {}
        self._exponentials: dict[str, dict[fmpq, int]] = {}
        self.delay = self.number(0)
        self.delayed: dict[int, int] = {}  # for a zero r, the constant exp(-delay·r)
        for radicand in sorted(plan.radicands):
            self.root(radicand)

    def add(self, symbol: Symbol) -> int:
        if symbol not in self.table:
            if len(self.table) == self.context.nvars():
                raise Refused("it needs too many constants")
            self.table.append(symbol)
        return self.table.index(symbol)

    def of_kind(self, *kinds: str) -> list[int]:
        return [i for i, symbol in enumerate(self.table) if symbol.kind in kinds]

    def is_real(self, x: Value) -> bool:
        return all(self.table[i].is_real for i in x.variables())

    def has_parameters(self, x: Value) -> bool:
        symbols = (self.table[i] for i in x.variables())
        return any(y.kind == "parameter" or y.argument and self.has_parameters(y.argument) for y in symbols)

    def require_closed_form(self, x: Value, place: str) -> None:
        if x.variables() & set(self.of_kind("coefficient")):
            raise Refused(f"{place} depends on the coefficients of an interpolant")

    def read(self, formula: object, place: str) -> Value:
        return evaluate(formula, self, place).cancelled()

    def named(self, name: str) -> Value:
        if name in self.names:
            return self.names[name]
        if name not in ("pi", "e", "I"):
            raise Refused(f"the name {clipped(name)} is not defined")
        return self.pi() if name == "pi" else self.root(-1) if name == "I" else self.exp(self.number(1))

    def power(self, base: Value, exponent: int) -> Value:
        if abs(exponent) > MAX_EXPONENT:
            raise Refused(f"it needs an exponent above {MAX_EXPONENT}")
        return base**exponent

    def call(self, function: str, x: Value) -> Value:
        x, shift = x.cancelled(), self.number(1)
        if function == "exp" and self.delay and x.degree() == 1 and not x.poles():
            steps = (-x.terms()[1] / self.delay).rational()
            if steps is not None and steps.q == 1:
                x, shift = x.terms().get(0, self.number(0)), self.power(self.variable(Z), int(steps.p))
        if not x.is_constant():
            raise Refused(f"it applies {function} to a variable")
        self.require_closed_form(x, f"the argument of {function}")
        if function in ("sin", "cos"):
            up, down = (self.exp(self.root(-1) * x * sign) for sign in (1, -1))
            return (up + down) / 2 if function == "cos" else (down - up) * self.root(-1) / 2
        if function == "exp":
            return self.exp(x) * shift
        if (number := x.rational()) is None:
            return self._logarithm(x) if function == "log" else self.exp(self._logarithm(x) / 2)
        if function == "log" and number <= 0:
            raise Refused("it takes the logarithm of a negative number")
        if function == "sqrt":
            return self.root(int(number.p * number.q)) / int(number.q)
        return self.sum(self._log(p) * (k * sign) for n, sign in ((number.p, 1), (number.q, -1)) for p, k in _primes(n))

    def pi(self) -> Value:
        return self.variable(self.add(Symbol("pi", "PI")))

    def _log(self, p: int) -> Value:
        return self.variable(self.add(Symbol("log", f"(ln {p})", p)))

    def _logarithm(self, x: Value) -> Value:
        if not self.is_real(x) or self.has_parameters(x) or not enclosures.is_positive(self, x):
            raise Refused("it takes a root or the logarithm of a constant that is not written as a positive number")
        known = self.of_kind("logarithm")
        for i in known:
            if (argument := self.table[i].argument) and not argument - x:
                return self.variable(i)
        return self.variable(self.add(Symbol("logarithm", f"l{len(known) + 1}", argument=x)))

    def root(self, n: int) -> Value:
        """The square root of an integer, from those of primes and of -1."""
        x = self.number(int(n != 0))
        for p, k in _primes(n):
            if k % 2:
                if not self.has_root(p) and set(self.of_kind("zero")) & set(self.algebraic):
                    self.plan.radicands.add(p)
                    raise NotFormal("it has too many square roots beside other algebraic numbers")
                index = self.add(Symbol("root", "Ci" if p < 0 else f"(sqrt {p})", p, is_real=p > 0))
                self.algebraic[index], x = (2, self.number(p).top), x * self.variable(index)
            x *= p ** (k // 2)
        return x

    def has_root(self, n: int) -> bool:
        return all(k % 2 == 0 or any(self.table[i].number == p for i in self.algebraic) for p, k in _primes(n))

    def _zero(self, f: Value, centre: acb) -> int:
        is_real = centre.imag == 0 and self.is_real(f)
        return self.add(Symbol("zero", f"r{len(self.of_kind('zero')) + 1}", is_real=is_real, function=f, centre=centre))

    def root_of(self, polynomial: fmpq_poly, near: acb) -> Value:
        """Its nearest root, defined by its least polynomial over the algebraic numbers at hand."""
        centre, s = enclosures.nearest_root(polynomial, near), self.variable(S)
        rational = [self.sum(s**k * c for k, c in enumerate(f.coeffs())) for f, _ in polynomial.factor()[1]]
        f, *_ = enclosures.vanishing_at(self, rational, centre)
        f, *_ = enclosures.vanishing_at(self, f.split(), centre)
        if f.degree() == 1:
            return s - f
        r = self.variable(index := self._zero(f, centre))
        self.algebraic[index] = (f.degree(), (r ** f.degree() - f.substitute(S, r)).top)
        return r

    def zero_of(self, f: Value, centre: acb) -> Value:
        """A simple zero of a monic polynomial in s and z."""
        r = self.variable(index := self._zero(f, centre))
        name, is_real = f"c{len(self.of_kind('exp')) + 1}", self.table[index].is_real
        self.delayed[index] = self.add(Symbol("exp", name, argument=-self.delay * r, is_real=is_real))
        self.relations[index] = (f.degree(), f.substitute(S, r).substitute(Z, self.variable(self.delayed[index])))
        return r

    def defined(self, name: str, x: Value) -> Value:
        return self.variable(self.add(Symbol("defined", name, argument=x.cancelled(), is_real=False)))

    def exp(self, x: Value) -> Value:
        return self.product(self.power(self.exponential(i), k) for i, k in self.exp_factors(x).items())

    def exponential(self, index: int) -> Value:
        """The variable itself for an exponential, x for log x, the imaginary unit for pi, and the value of a turn."""
        symbol = self.table[index]
        values = {"log": self.number(symbol.number), "exp": self.variable(index)}
        return values.get(symbol.kind) or symbol.argument or self.root(-1)

    def _turn(self, n: int) -> int:
        if known := [i for i in self.of_kind("turn") if self.table[i].number == n]:
            return known[0]
        value = self.root_of(fmpq_poly(fmpz_poly.cyclotomic(2 * n)), acb(fmpq(1, n)).exp_pi_i())
        return self.add(Symbol("turn", "", n, value))

    def exp_factors(self, x: Value) -> Counter[int]:
        """exp(x) as the product of ``exponential(i)^k``. Each term of x is a multiple of one known exponent."""
        x, found = x.cancelled(), Counter[int]()
        for zero, index in self.delayed.items():
            steps = (-x / self.delay / self.variable(zero)).rational() if zero in x.variables() else None
            if steps is not None and steps.q == 1:
                return Counter({index: int(steps.p)})
        for powers, size in x.top.terms():
            direction = Value(self, self.context.from_dict({powers: 1}), x.bottom).cancelled()
            used = [self.table[i] for i in direction.variables()]
            is_plain = not direction.bottom and direction.top.total_degree() == len(used)
            if is_plain and [symbol.kind for symbol in used] in (["log"], ["logarithm"]) and size.q == 1:
                found[self.add(used[0])] += int(size.p)
            elif is_plain and {symbol.name for symbol in used} == {"Ci", "PI"} and size.q <= 2:
                found[self.of_kind("pi")[0]] += int((2 * size).p)
            elif is_plain and {symbol.name for symbol in used} == {"Ci", "PI"} and size.q <= _MAX_TURN:
                found[self._turn(int(size.q))] += int(size.p)
            else:
                index, k = self._multiple(direction, size)
                found[index] += k
        return found

    def _multiple(self, direction: Value, size: fmpq) -> tuple[int, int]:
        key = self._spelled(direction)
        self.exponents.setdefault(key, []).append(size)
        known = self._exponentials.setdefault(key, {})
        unit = max((u for u in known if (size / u).q == 1), default=self.plan.units.get(key, abs(size)))
        if (size / unit).q != 1:
            unit = abs(size)
        if unit not in known:
            name = f"c{len(self.of_kind('exp')) + 1}"
            known[unit] = self.add(Symbol("exp", name, argument=direction * unit, is_real=self.is_real(direction)))
        return known[unit], int((size / unit).p)

    def _spelled(self, x: Value) -> str:
        """A key that is the same in every attempt."""
        parts = (x.top, self.expanded(x.bottom))
        return str(
            [
                sorted((sorted((self.table[i].name, k) for i, k in enumerate(m) if k), c) for m, c in p.terms())
                for p in parts
            ]
        )

    def common_units(self) -> dict[str, fmpq]:
        """With these, exp(1/2)^2 and exp(1) are one monomial."""
        return {key: functools.reduce(fmpq.gcd, sizes, fmpq(0)) for key, sizes in self.exponents.items()}

    def split(self, f: Value) -> list[Value]:
        """The factors of an irreducible polynomial in s over the algebraic numbers at hand."""
        if f.degree() == 2 and (found := self.discriminant(f)) and self.has_root(found[0]):
            (_, b, a), root = f.coefficients(), self.root(found[0]) * found[1]
            return [self.variable(S) + (b + root * sign) / (a * 2) for sign in (1, -1)]
        return f.split()

    def discriminant(self, f: Value) -> tuple[int, Value] | None:
        """(n, x) if the discriminant of a quadratic is n·x² for an integer n."""
        c, b, a = f.coefficients()
        unit, factors = (b * b - a * c * 4).top.factor()
        if any(k % 2 for _, k in factors):
            return None
        return int(unit.p * unit.q), self.product(Value(self, g) ** int(k // 2) for g, k in factors) / int(unit.q)


def _primes(n: int | fmpz) -> list[tuple[int, int]]:
    """With -1 for a negative number. A long number may keep a composite factor."""
    size = abs(fmpz(n))
    factors = size.factor() if size.bit_length() <= _MAX_BITS_TO_FACTOR else size.factor_smooth(20)
    return [(-1, 1)] * (n < 0) + [(int(p), int(k)) for p, k in factors]
