"""The claim that a plant is stable for exactly these values of its delay θ.

A witness lists rationals, the switches. Away from them no root lies on the imaginary axis, so the number of unstable
roots is constant from one to the next, and one count gives it.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from . import document, intervals
from .constants import S, Z
from .document import Json
from .errors import BadFile, Unsettled, require
from .intervals import PRECISIONS, Ball
from .linear import Matrix
from .reader import Reader
from .roots import horner
from .stability import characteristic, is_positive, loop_with_gain
from .values import Value
from .winding import zeros_right_of

_MAX_ARCS = 50_000


def _is_hurwitz(f: Value) -> bool:
    """Routh's test, for a real polynomial in s."""
    descending = f.coefficients(S)[::-1]
    upper, lower = descending[0::2], descending[1::2]
    while lower:
        if f.K.is_zero(lower[0]):
            return False
        ratio = (upper[0] / lower[0]).cancelled()
        if not is_positive(ratio):
            if is_positive(-ratio):
                return False
            raise Unsettled(f"cannot decide the sign of {ratio}")
        upper, lower = lower, [(x - ratio * y).cancelled() for x, y in zip(upper[1:], [*lower[1:], ratio * 0])]
    return True


def _resultant(a: list[Value], b: list[Value]) -> Value:
    """Up to sign, as the determinant of Bézout's matrix. The coefficients are equally many polynomials in s."""
    K, d = a[0].K, len(a) - 1
    a, b = ([c.substitute({S: K.symbol(Z)}) for c in p] for p in (a, b))
    rows = [[K.number(0)] * (d + 1)]
    for i in range(d):
        rows.append([a[j + 1] * b[i] - a[i] * b[j + 1] + rows[-1][j + 1] for j in range(d)] + [K.number(0)])
    bezout = Matrix(K, (row[:d] for row in rows[1:]), d)
    return characteristic(bezout).substitute({S: K.number(0)}).substitute({Z: K.symbol(S)})


class _Factor:
    """A real polynomial p(s, z) with delays. Where s is imaginary and |z| = 1, its conjugate is p(-s, 1/z)."""

    def __init__(self, p: Value) -> None:
        K, terms = p.K, p.terms(Z)
        self.p, self.stride = p, math.gcd(*terms)
        self.rows = [terms.get(j, p * 0) for j in range(0, max(terms) + 1, self.stride)]
        mirrored = [c.substitute({S: -K.symbol(S)}) for c in reversed(self.rows)]
        resultant = _resultant(self.rows, mirrored).terms(S)
        if not resultant or not all(K.is_zero(c) for k, c in resultant.items() if k % 2):
            raise Unsettled(f"cannot find the frequencies at which {p} vanishes")
        in_square = K.polynomial({k // 2: c * (-1) ** (k // 2) for k, c in resultant.items() if k % 2 == 0}, S)
        factors = (Value(K, f) for f in K.factor(in_square.num)[1] if f != K.symbol(S).num)
        self.moduli = [c for f in factors if len(c := f.coefficients(S)) > 1]  # their roots are the ω²

    def _on_axis(self) -> Iterator[tuple[Ball, list[Ball]]]:
        """For each ω > 0 that may be a root, the rate stride·ω at which z^stride turns, and p at s = iω."""
        K = self.p.K
        for square in (root for modulus in self.moduli for root in K.root_balls(modulus)):
            if abs(square.im) <= square.radius and square.re >= -square.radius:
                w = intervals.exp(intervals.log(square.real()) / 2)
                rows = [[K.ball(c) for c in row.coefficients(S)] or [w * 0] for row in self.rows]
                yield w * self.stride, [horner(row, w * Ball(w.bits, 0, 1)) for row in rows]

    def avoids_axis(self, low: Value, high: Value | None, margin: Value) -> bool:
        """Whether it is shown that, for no delay between these, p has a zero iω with ω > 0. None is infinity."""
        K = self.p.K
        for rate, q in K.cached(self, lambda: list(self._on_axis())):
            # Angles, by their middles and half lengths. Each arc lies in the disc of that radius around its middle.
            arcs = [
                (rate * 0, rate**0 * 4)
                if high is None
                else (K.ball(low + high) * rate / 2, K.ball(high - low) * rate / 2)
            ]
            shortest = K.ball(margin) * rate / 2**10
            for _ in range(_MAX_ARCS):
                if not arcs:
                    break
                middle, half = arcs.pop()
                z, c = intervals.exp(middle * Ball(middle.bits, 0, -1)), list(q)
                for first, i in itertools.combinations(range(len(c)), 2):  # Taylor's shift, from the top
                    c[len(c) - 1 + first - i] += c[len(c) + first - i] * z
                if not c[0].excludes_zero() or (shortest - half).is_positive():
                    return False
                if not (abs(c[0]) * 2 - horner([abs(x) for x in c], abs(half))).is_positive():
                    arcs += [(middle - half / 2, half / 2), (middle + half / 2, half / 2)]
            if arcs:
                raise Unsettled("showing that no root lies on the imaginary axis takes too many steps")
        return True


def _stable_stretches(factors: list[_Factor], ends: list[Value], margin: Value) -> Iterator[tuple[Value, Value | None]]:
    """Those between consecutive ends. The first end is 0, and is kept clear of only if it is repeated."""
    for k, (low, high) in enumerate(itertools.pairwise(ends) if ends[1:] else [(ends[0], None)]):
        if k == 0 and high is not None and not high.num:
            continue
        K, first, last = low.K, low + margin if k else low, None if high is None else high - margin
        require(last is None or is_positive(last - first), "the switches must increase by more than twice the margin")
        for factor in factors:
            if not K.refine(lambda: factor.avoids_axis(first, last, margin), PRECISIONS[:2]):  # noqa: B023
                raise Unsettled(f"cannot show that no root is on the imaginary axis for delays just above {low}")
        inside = first if last is None else (first + last) / 2
        if not any(zeros_right_of(factor.p, inside, low * 0) for factor in factors):
            yield low, high


def _interval(R: Reader, data: Json) -> tuple[Value, Value | None]:
    if len(document.listed(data, "an interval")) != 2:
        raise BadFile("an interval has two ends")
    return R.constant(data[0], "an end"), None if data[1] == "infinity" else R.constant(data[1], "an end")


def stable_delays(R: Reader) -> None:
    K, result, witnesses = R.K, R.part("result", "intervals includes_zero"), R.part("witnesses", "margin switches")
    f, name = loop_with_gain(R, R.part("inputs", "A B", "F"))
    claimed = [_interval(R, data) for data in document.listed(result["intervals"], "intervals")]
    margin = R.constant(witnesses["margin"], "the margin")
    switches = [R.constant(x, "a switch") for x in document.listed(witnesses["switches"], "switches")]
    if K.has_parameters(f, *(end for ends in claimed for end in ends if end)) or not all(
        map(Value.is_rational, [margin, *switches])
    ):
        raise BadFile("the plant and the ends must be numbers, and the margin and the switches rationals")
    require(K.is_real(f) and is_positive(margin), "the plant must be real, and the margin positive")
    if switches and not is_positive(switches[-1] - margin * 1000):
        raise BadFile("the last switch must exceed 1000 times the margin, or the claim is about next to no delay")
    if K.of_kind(f.denominator(), "variable") or not K.is_zero(R.leading(f) - 1):
        raise BadFile("only the point delays of a retarded plant can vary")
    at_zero = document.flag(result["includes_zero"], "includes_zero")
    texts = ", ".join(f"({low.text()}, {'infinity' if high is None else high.text()})" for low, high in claimed)
    R.statement = (
        f"{name} with z = exp(-theta*s) has {'no' if at_zero else 'a'} zero with Re s >= 0 for theta = 0, and "
    )
    R.statement += f"for theta > 0 it has none exactly if theta lies in one of the intervals [{texts}]"
    if switches:
        R.statement += f"; this is for theta < {switches[-1].text()}, and not within {margin.text()} of the "
        R.statement += f"{len(switches)} switches {', '.join(x.text() for x in switches)}"
    require(_is_hurwitz(f.substitute({Z: K.number(1)})) == at_zero, "Routh's test at theta = 0 says otherwise")
    R.proved("Routh's test decides theta = 0")

    factors = [Value(K, p) for p in K.factor(f.num)[1] if p.degree(S) > 0]
    if not all(map(K.is_real, factors)):
        factors = [f.numerator()]
    fixed, moving = ([p for p in factors if bool(max(p.terms(Z))) == has_delays] for has_delays in (False, True))
    origin = f.substitute({S: K.number(0), Z: K.number(1)})  # f is positive far along the real axis
    if K.is_zero(origin) or is_positive(-origin) or not all(map(_is_hurwitz, fixed)):
        require(not claimed, "a root has Re s >= 0 whatever the delay")
        R.proved("a root has Re s >= 0 whatever the delay")
        return
    found = list(_stable_stretches([_Factor(p) for p in moving], [K.number(0), *switches], margin))
    R.proved("away from the switches no root is on the imaginary axis, and the roots are counted between any two")
    require(len(found) == len(claimed), f"there are {len(found)} intervals of stability")
    for shown, end in zip(itertools.chain(*found), itertools.chain(*claimed)):
        if shown is None or end is None:
            require(shown is end, "an infinite end is not as stated")
        else:
            is_near = is_positive(margin - end + shown) and is_positive(margin + end - shown)
            require(is_near and (shown.num or not end.num), f"the end {end} is not within the margin of {shown}")
    R.proved("the stable stretches are those stated")
