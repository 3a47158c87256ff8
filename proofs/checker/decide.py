"""Whether a value is zero. An interval may prove that it is not; only an identity proves that it is."""

from __future__ import annotations

from collections.abc import Hashable

from .constants import Constants, S, Z
from .curve import interpolants_in
from .errors import Unsettled
from .intervals import PRECISIONS
from .values import Value
from .zeros import vanishes_by_equations

_INDEPENDENT = ("variable", "parameter", "pi")
_MAX_SEPARATION_BITS = 2**16
_EVIDENCE_DIGITS = 1000


class Field(Constants):
    """The arithmetic of one check, with its record of what was taken for granted."""

    def __init__(self, characteristic: int) -> None:
        super().__init__(characteristic)
        self.assumptions: list[str] = []
        self.evidence: list[str] = []
        self.apart: dict[Hashable, bool] = {}  # what `avoids_roots` has found

    def is_zero(self, x: Value) -> bool:
        """Whether x is zero identically in the variables and parameters."""
        x = x.numerator()
        if x.num.is_ground or all(self.table[i].kind in _INDEPENDENT for i in x.symbols()):
            return not x.num
        constants = self._constants_of(x)
        return not any(self._is_seen(c, PRECISIONS[:1]) for c in constants) and all(map(self._vanishes, constants))

    def is_proved_zero(self, x: Value) -> bool:
        """Like `is_zero`, but False where only evidence could be had: for a shortcut that may be declined."""
        return all(map(self._is_identically_zero, self._constants_of(x.numerator())))

    def is_nonzero(self, x: Value) -> bool:
        """The opposite of `is_zero`, for a step that rests on it: what the parameters must satisfy is recorded."""
        if self.is_zero(x):
            return False
        self.assume_nonzero(x)
        return True

    def is_seen_nonzero(self, c: Value) -> bool:
        """Whether an enclosure of a constant excludes zero."""
        return self._is_seen(c, PRECISIONS)

    def assume_nonzero(self, x: Value) -> None:
        if x.num.is_ground or not self.has_parameters(x.numerator()):
            return
        by_powers = x.numerator().split(self.of_kind(x, "variable"))
        constants = sorted((by_powers[powers] for powers in sorted(by_powers, reverse=True)), key=self.has_parameters)
        for f in self.factor(next(c for c in constants if not self.is_zero(c)).num)[1]:
            factor = Value(self, f)
            if self.has_parameters(factor) and not (len(f) == 1 and self.of_kind(factor, "exp")):
                self.assumptions.append(f"{self.show(factor)} != 0")

    def assume_apart(self, q: Value, f: Value, delay: Value) -> None:
        if self.has_parameters(q, f, delay) and not q.is_rational():
            curve = f" and {self.texts[Z]} = exp(-({self.show(delay)})*{self.texts[S]})" * (Z in q.symbols())
            self.assumptions.append(f"{self.show(q)} != 0 wherever {self.show(f)} = 0{curve}")

    def is_real(self, x: Value) -> bool:
        return self.is_plainly_real(x) or self.is_zero(x - self.conjugate(x))

    def _constants_of(self, x: Value) -> list[Value]:
        return sorted(x.split(self.of_kind(x, "variable")).values(), key=lambda c: len(c.num))

    def _is_seen(self, c: Value, precisions: tuple[int, ...]) -> bool:
        return bool(self.refine(lambda: self.ball(c).excludes_zero(), precisions))

    def _is_below(self, c: Value, exponent: int, precisions: tuple[int, ...]) -> bool:
        """Whether |c| is shown to be below 2^exponent."""
        return bool(self.refine(lambda: self.ball(c).magnitude() <= exponent, precisions))

    def _vanishes(self, c: Value) -> bool:
        if interpolants_in(c) and self._is_seen(c, PRECISIONS[1:3]):
            return False
        if self._vanishes_by_definitions(c):
            return True
        if self._is_seen(c, PRECISIONS[1:]):
            return False
        if not self._is_below(c, -(10**_EVIDENCE_DIGITS).bit_length(), PRECISIONS[-1:]):
            raise Unsettled(f"cannot decide whether {c} is zero")
        where = ", at one value of the parameters" * self.has_parameters(c)
        self.evidence.append(f"{c} = 0, to {_EVIDENCE_DIGITS} decimals{where}")
        return True

    def _vanishes_by_definitions(self, c: Value) -> bool:
        """Write out the interpolants, and show that what multiplies each distinct exponential is zero."""
        while found := interpolants_in(c):
            if all(map(self._is_identically_zero, c.split(self.of_kind(c, "interpolant")).values())):
                return True
            images = next((h.closed_form for h in reversed(found) if h.closed_form), None)
            if images is None:
                return False
            c = c.substitute(images).numerator()
        if vanishes_by_equations(c):
            return True
        exponentials = self.of_kind(c, "exp")
        if not exponentials:
            others = self.of_kind(c, "parameter", "pi", "log", "zero")
            return all(map(self._algebraic_vanishes, c.split(others).values()))
        groups: dict[Hashable, tuple[Value, list[Value]]] = {}
        for powers, coefficient in c.split(exponentials).items():
            factor, rest = self.split_exponent(self.sum(self.table[i].data * k for i, k in zip(exponentials, powers)))
            groups.setdefault(rest.key(), (rest, []))[1].append(coefficient * factor)
        left = [(rest, total) for rest, terms in groups.values() if (total := self.sum(terms)).num]
        while left:
            exponent = left[0][0]
            same = [self._is_identically_zero(exponent - rest) for rest, _ in left]
            if not self._is_identically_zero(self.sum(total for (_, total), kept in zip(left, same) if kept)):
                return False
            left = [group for group, kept in zip(left, same) if not kept]
        return True

    def _is_identically_zero(self, c: Value) -> bool:
        precisions = PRECISIONS[: 3 if interpolants_in(c) else 1]  # cheaper than writing them out in vain
        return not c.num or not self._is_seen(c, precisions) and self._vanishes_by_definitions(c.numerator())

    def _algebraic_vanishes(self, c: Value) -> bool:
        """Liouville: a nonzero algebraic integer, with D conjugates of size at most B, is at least B^(1-D)."""
        p = c.num.lowest()
        scale, height, degree = int(p.scale), int(sum(map(abs, p.terms.values()))).bit_length(), 1
        for i in c.symbols():
            polynomial = self.table[i].data
            height += c.num.degree(i) * (2 * max(map(abs, polynomial))).bit_length()
            degree *= len(polynomial) - 1
        bits = degree * height
        if bits > _MAX_SEPARATION_BITS:
            return False
        first = bits + height + 64
        if self._is_seen(c, tuple(cheaper for cheaper in PRECISIONS if 4 * cheaper < first)):
            return False
        first = 1 << first.bit_length()
        return self._is_below(c * scale, -bits, (first, 2 * first))
